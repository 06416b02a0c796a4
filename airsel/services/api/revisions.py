"""The revisions of a batch, and what each has changed."""

from typing import Any, get_args

from flask import Response
from marshmallow import Schema, fields, validate

from airsel.selection.inputs.examples import load_examples
from airsel.services.actions import batches, revisions
from airsel.services.actions.revisions.comparison import Kind
from airsel.services.actions.uploads import parse_body
from airsel.services.api import batch_schemas as schemas
from airsel.services.api.batches import ACCEPTED, accepted, find, not_ready
from airsel.services.api.messages import IdempotencyHeaderSchema, awaited, json_response
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.api.problems import MEDIA_TYPE, ProblemSchema, problem
from airsel.services.api.upload_schemas import BatchOptionsSchema, UploadSchema
from airsel.services.api.uploads import received
from airsel.services.context import current_store

blueprint = Blueprint(
    "revisions", __name__, url_prefix="/v1/batches", description="Revise a batch, and list what has changed."
)
blueprint.register_error_handler(batches.NotReady, not_ready)


class EditsSchema(Schema):
    """Edits of a batch's rows. A faulty request does not stop the revision: its row gets the status `invalid`."""

    add = fields.List(
        fields.Dict(), allow_none=True, metadata={"description": "Requests to add as rows, with new numbers."}
    )
    replace = fields.Dict(
        values=fields.Dict(),
        allow_none=True,
        metadata={"description": "Whole requests that replace rows, keyed by row number."},
    )
    remove = fields.List(
        fields.Integer(), allow_none=True, metadata={"description": "The numbers of the rows to remove."}
    )
    columns = fields.Dict(
        values=fields.String(),
        allow_none=True,
        metadata={"description": "What each column holds, keyed by its letter or header."},
    )
    units = fields.String(
        allow_none=True, metadata={"description": "The units of numbers that have none: `us` or `si`."}
    )


class ConflictSchema(ProblemSchema):
    """Why a batch cannot be revised."""

    latest = fields.String(allow_none=True, metadata={"description": "The id of the revision to edit instead."})


_SIDE = ("row", "status", "unit", "arrangement", "quantity", "unit_price", "line_price", "currency")
_ROW = schemas.RowSummarySchema().fields
SideSchema = Schema.from_dict(
    {name: _ROW[name] for name in _SIDE}
    | {"inputs": fields.Raw(required=True, allow_none=True, metadata={"description": "The row's request."})},
    name="ChangeSide",
)


class FieldChangeSchema(Schema):
    """An input that differs, as text. `before` or `after` is null if that revision does not give the input."""

    field = fields.String(required=True)
    label = fields.String(required=True)
    before = fields.String(required=True, allow_none=True)
    after = fields.String(required=True, allow_none=True)


class RowChangeSchema(Schema):
    """A row that was added, removed or changed."""

    change = fields.String(required=True, validate=validate.OneOf(get_args(Kind)))
    row = fields.Integer(
        required=True,
        metadata={"description": "The row's number in this revision, or its last number if it was removed."},
    )
    reference = fields.String(required=True, allow_none=True)
    before = fields.Nested(SideSchema, required=True, allow_none=True)
    after = fields.Nested(SideSchema, required=True, allow_none=True)
    inputs = fields.List(fields.Nested(FieldChangeSchema), required=True, data_key="fields")


class RowChangesSchema(Schema):
    """What has changed since the revision before."""

    items = fields.List(fields.Nested(RowChangeSchema), required=True)


class RevisionsSchema(Schema):
    """The revisions of a batch that are still stored, oldest first."""

    items = fields.List(fields.Nested(schemas.BatchSummarySchema), required=True)


@blueprint.operation(
    "POST",
    "/<job_id>/revisions",
    query=BatchOptionsSchema,
    headers=IdempotencyHeaderSchema,
    parameters=[PREFER],
    requestBody={
        "required": True,
        "content": {
            "application/json": {"schema": EditsSchema, "example": {"add": [load_examples()["press-brake"]]}},
            "multipart/form-data": {"schema": UploadSchema},
        },
    },
    responses=ACCEPTED
    | {409: content("The batch has a later revision, or is being sized.", ConflictSchema, MEDIA_TYPE)},
)
def revise_batch(job_id: str, idempotency_key: str | None = None, **options: Any) -> Response:
    """Make the next revision, by edits or from a file whose rows are matched by reference.

    Rows that have not changed are not sized again. A 409 with `latest` means that another revision was made first.
    The reference and the customer stay as they were unless they are given.
    """
    store, job = current_store(), find(job_id)
    try:
        with received(options) as upload:
            if upload.name is None:
                job = revisions.revise(store, job, parse_body(upload.data), upload.options, idempotency_key)
            else:
                job = revisions.revise_with_file(store, job, upload.data, upload.name, upload.options, idempotency_key)
    except revisions.Superseded as error:
        return problem(409, str(error), latest=error.latest)
    return accepted(job)


@blueprint.operation(
    "GET", "/<job_id>/revisions", responses={200: content("The revisions.", RevisionsSchema), **problems(404)}
)
def list_revisions(job_id: str) -> Response:
    """List all stored revisions of this batch, oldest first."""
    return json_response(
        {"items": batches.summaries(current_store(), revisions.revisions(current_store(), find(job_id)))}
    )


@blueprint.operation(
    "GET",
    "/<job_id>/changes",
    parameters=[PREFER],
    responses={200: content("The changes; none for a first revision.", RowChangesSchema), **problems(404)},
)
def list_changes(job_id: str) -> Response:
    """List the rows that were added, removed or changed since the revision before."""
    return json_response({"items": revisions.changes(current_store(), awaited(find(job_id)))})
