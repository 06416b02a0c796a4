"""/v1/selections: sizing one machine, and fetching its result, sheet and CAD envelope."""

from contextlib import suppress
from typing import Any, get_args

import orjson
from flask import Response, g, url_for
from marshmallow import Schema, fields, validate
from redis import RedisError

from airsel.cad import of_result
from airsel.selection.inputs.examples import load_examples
from airsel.selection.report.result_schema import ResultSchema
from airsel.selection.validation.loading import RequestSchema
from airsel.services.actions import mail, selections
from airsel.services.api.envelopes import ENVELOPE, envelope_response
from airsel.services.api.mail import DeliverySchema
from airsel.services.api.messages import (
    IdempotencyHeaderSchema,
    PageQuerySchema,
    awaited,
    json_body,
    json_response,
    wait_asked,
)
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.api.problems import problem
from airsel.services.context import current_caller, current_store
from airsel.workers.store.jobs import Job, Status

blueprint = Blueprint("selections", __name__, url_prefix="/v1/selections", description="Size one clutch or brake.")


class SearchSchema(PageQuerySchema):
    """The query of a list of jobs, with a search."""

    q = fields.String(
        validate=validate.Length(max=2000),
        metadata={
            "description": "Words to find in the reference, customer or model. Letter case and accents are ignored."
        },
    )


class AcceptedSchema(Schema):
    """A job that has been stored."""

    id = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf([s for s in get_args(Status) if s != "cancelled"]))


class SelectionSummarySchema(AcceptedSchema):
    """A selection in a list."""

    reference = fields.String(required=True, allow_none=True)
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class SelectionJobSchema(SelectionSummarySchema):
    """A selection in full."""

    error = fields.String(required=True, allow_none=True, metadata={"description": "Why the job failed."})
    request = fields.Dict(required=True, metadata={"description": "The request as it was sent."})
    result = fields.Nested(ResultSchema, required=True, allow_none=True)
    email = fields.Nested(DeliverySchema, required=True, allow_none=True)


class SelectionPageSchema(Schema):
    """Selections, newest first."""

    items = fields.List(fields.Nested(SelectionSummarySchema), required=True)
    next = fields.String(required=True, allow_none=True, metadata={"description": "The address of the next page."})


_LOCATION = {"headers": {"Location": {"description": "The selection's address.", "schema": {"type": "string"}}}}
_REQUEST = {
    "required": True,
    "content": {"application/json": {"schema": RequestSchema, "example": load_examples()["press-brake"]}},
}


@blueprint.operation(
    "POST",
    "",
    headers=IdempotencyHeaderSchema,
    parameters=[PREFER],
    requestBody=_REQUEST,
    responses={
        200: content("The job ended within the wait that was asked for.", SelectionJobSchema) | _LOCATION,
        202: content("The job is stored, and will end `done` or `failed`.", AcceptedSchema) | _LOCATION,
        **problems(400, 404, 413, 415, 422, 503),
    },
)
def submit_selection(idempotency_key: str | None = None) -> Response:
    """Ask for a selection."""
    job = awaited(selections.submit(current_store(), current_caller(), json_body(), idempotency_key))
    headers = {"Location": url_for(".get_selection", job_id=job.id)}
    if job.ended and wait_asked():
        with suppress(RedisError):  # the caller must learn the id of a job that is stored
            return json_response(_in_full(job), 200, headers)
    return json_response({"id": job.id, "status": job.status}, 202, headers)


@blueprint.operation(
    "POST",
    "/preview",
    requestBody=_REQUEST,
    responses={200: content("The result.", ResultSchema), **problems(400, 413, 415, 422)},
)
def preview_selection() -> Response:
    """Get a result at once. Nothing is stored or mailed."""
    return json_response(selections.preview(json_body()))


@blueprint.operation(
    "GET",
    "",
    query=SearchSchema,
    responses={200: content("One page of selections.", SelectionPageSchema), **problems(422, 503)},
)
def list_selections(**query: Any) -> Response:
    """List your selections, newest first."""
    jobs, query["cursor"] = selections.history(current_store(), current_caller(), **query)
    following = query["cursor"] and url_for(".list_selections", **query)
    return json_response({"items": [_summary(job) for job in jobs], "next": following})


@blueprint.operation(
    "GET",
    "/<job_id>",
    parameters=[PREFER],
    responses={200: content("The selection, in any status.", SelectionJobSchema), **problems(404, 503)},
)
def get_selection(job_id: str) -> Response:
    """Read a selection's status, request and result."""
    return json_response(_in_full(awaited(selections.find(current_store(), current_caller(), job_id))))


@blueprint.operation(
    "GET",
    "/<job_id>/sheet.pdf",
    parameters=[PREFER],
    responses={200: content("The sheet.", media_type="application/pdf"), **problems(404, 409, 503)},
)
def get_sheet(job_id: str) -> Response:
    """Download the selection sheet."""
    job = awaited(selections.find(current_store(), current_caller(), job_id))
    if not job.ended:
        return problem(409, f"The selection is {job.status}; it has no sheet yet.", headers={"Retry-After": "1"})
    if job.status != "done":
        return problem(409, f"The selection has no sheet. {job.error}")
    headers = {"Content-Disposition": f'inline; filename="airsel-{job.id[:8]}.pdf"'}
    return Response(selections.sheet_pdf(current_store(), job), headers=headers, mimetype="application/pdf")


@blueprint.operation(
    "GET", "/<job_id>/envelope.step", parameters=[PREFER], responses={200: ENVELOPE, **problems(404, 409, 503)}
)
def get_envelope(job_id: str) -> Response:
    """Download a STEP solid of the space that the selected unit takes, bored for the request's shaft."""
    job = awaited(selections.find(current_store(), current_caller(), job_id))
    if not job.ended:
        return problem(409, f"The selection is {job.status}; it has no envelope yet.", headers={"Retry-After": "1"})
    if job.status != "done":
        return problem(409, f"The selection has no envelope. {job.error}")
    return envelope_response(of_result(orjson.loads(selections.result_json(current_store(), job))))


@blueprint.operation(
    "DELETE", "/<job_id>", responses={204: {"description": "The selection is deleted."}, **problems(404, 503)}
)
def delete_selection(job_id: str) -> Response:
    """Delete a selection with its request, result, sheet and mail."""
    selections.delete(current_store(), current_caller(), job_id)
    g.job_id = job_id
    return Response(status=204)


def _summary(job: Job) -> dict[str, Any]:
    return {
        "id": job.id,
        "status": job.status,
        "reference": job.reference or None,
        "created_at": job.created,
        "finished_at": job.finished,
    }


def _in_full(job: Job) -> dict[str, Any]:
    store = current_store()
    return _summary(job) | {
        "error": job.error,
        "request": orjson.Fragment(selections.request_json(store, job)),
        "result": orjson.Fragment(selections.result_json(store, job)) if job.status == "done" else None,
        "email": mail.delivery(store, job),
    }
