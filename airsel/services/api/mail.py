"""The state of a job's mail, and the routes that send it again."""

from typing import Any, get_args

from flask import Response, g, request
from marshmallow import Schema, fields, validate

from airsel.selection.validation.loading import RequestError, RequestSchema
from airsel.services.actions import mail
from airsel.services.actions.selections import NoSuchJob
from airsel.services.api.messages import IdempotencyHeaderSchema, awaited, json_body, json_response, wait_asked
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.context import current_caller, current_store
from airsel.settings import read_settings
from airsel.workers.mail.records import RecipientStatus
from airsel.workers.mail.settings import MailLimits

blueprint = Blueprint("mail", __name__, url_prefix="/v1", description="Send a sheet or a quote by email.")
blueprint.record_once(lambda _: read_settings(MailLimits))  # a faulty setting stops the start


class RecipientSchema(Schema):
    """What became of a message to one address."""

    address = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf(get_args(RecipientStatus)))
    detail = fields.String(required=True, allow_none=True, metadata={"description": "The reason, in words."})


class MailMessageSchema(Schema):
    """One message."""

    status = fields.String(
        required=True,
        validate=validate.OneOf([*get_args(RecipientStatus), "partial"]),
        metadata={
            "description": "`sent`: the mail server accepted it. `saved`: no server is set, so it was written to a "
            "file and not sent. `partial`: the recipients' outcomes differ. `replaced`: a resend took its place."
        },
    )
    recipients = fields.List(fields.Nested(RecipientSchema), required=True)
    message_id = fields.String(required=True, allow_none=True, metadata={"description": "Its Message-ID header."})
    attempts = fields.Integer(required=True)
    next_attempt_at = fields.DateTime(required=True, allow_none=True)
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class DeliverySchema(MailMessageSchema):
    """The latest message about a job."""

    earlier = fields.List(
        fields.Nested(MailMessageSchema),
        required=True,
        metadata={"description": f"The messages before it, newest first, {mail.MAX_EARLIER} at most."},
    )


class ResendSchema(Schema):
    """Whom to send to. Without `email`, the addresses of the last message."""

    email = RequestSchema().fields["email"]


_RESEND: dict[str, Any] = {
    "parameters": [PREFER],
    "requestBody": {
        "required": False,
        "content": {"application/json": {"schema": ResendSchema, "example": {"email": "buyer@example.com"}}},
    },
    "responses": {
        200: content("The message ended within the wait that was asked for.", DeliverySchema),
        202: content("The message is queued. The job's `email` follows it.", DeliverySchema),
        **problems(400, 404, 409, 413, 415, 422, 503),
    },
}


@blueprint.operation("POST", "/selections/<job_id>/email", headers=IdempotencyHeaderSchema, **_RESEND)
def mail_selection(job_id: str, idempotency_key: str | None = None) -> Response:
    """Send a selection's sheet, again or for the first time."""
    return _resend("selection", job_id, idempotency_key)


@blueprint.operation("POST", "/batches/<job_id>/email", headers=IdempotencyHeaderSchema, **_RESEND)
def mail_batch(job_id: str, idempotency_key: str | None = None) -> Response:
    """Send a batch's summary and workbook, again or for the first time."""
    return _resend("batch", job_id, idempotency_key)


def _resend(kind: str, job_id: str, idempotency_key: str | None) -> Response:
    store = current_store()
    job = store.get(current_caller(), kind, job_id)
    message = job and mail.resend(store, job, _given_addresses(), idempotency_key)
    if not (job and message):
        raise NoSuchJob
    ended = awaited(message).ended
    g.job_id = job.id
    delivery = mail.delivery(store, job)
    if delivery is None:
        raise NoSuchJob
    return json_response(delivery, 200 if ended and wait_asked() else 202)


def _given_addresses() -> object:
    if not (request.content_length or "Transfer-Encoding" in request.headers):
        return None
    body = json_body()
    if not isinstance(body, dict):
        raise RequestError({"request": ['Must be an object, such as {"email": "buyer@example.com"}.']})
    # A misspelt field must not send the message to the old addresses.
    if unknown := {name[:100]: ["Unknown field. The only one is email."] for name in body if name != "email"}:
        raise RequestError(unknown)
    return body.get("email")
