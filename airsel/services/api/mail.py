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
from airsel.workers.mail.records import BATCH_FILES, RecipientStatus
from airsel.workers.mail.settings import MailLimits

blueprint = Blueprint("mail", __name__, url_prefix="/v1", description="Email a selection's sheet or a batch's files.")
# Read now, so that a faulty setting stops the app from starting.
blueprint.record_once(lambda _: read_settings(MailLimits))


class RecipientSchema(Schema):
    """What became of a message to one address."""

    address = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf(get_args(RecipientStatus)))
    detail = fields.String(
        required=True,
        allow_none=True,
        metadata={"description": "The reason for the status, such as the mail server's reply."},
    )


class MailMessageSchema(Schema):
    """One email, with its delivery status."""

    status = fields.String(
        required=True,
        validate=validate.OneOf([*get_args(RecipientStatus), "partial"]),
        metadata={
            "description": "`sent`: the mail server accepted it. `saved`: no server is set, so it was written to a "
            "file and not sent. `partial`: the recipients' outcomes differ. `replaced`: a resend took its place."
        },
    )
    recipients = fields.List(fields.Nested(RecipientSchema), required=True)
    message = fields.String(
        required=True, allow_none=True, metadata={"description": "The sender's own words, which open the message."}
    )
    attach = fields.List(
        fields.String(),
        required=True,
        allow_none=True,
        metadata={"description": "The names of the files that were asked for; null for the default files."},
    )
    message_id = fields.String(
        required=True, allow_none=True, metadata={"description": "The email's Message-ID header."}
    )
    attempts = fields.Integer(required=True)
    next_attempt_at = fields.DateTime(required=True, allow_none=True)
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class DeliverySchema(MailMessageSchema):
    """The latest email about a selection, batch or offer, with the emails before it."""

    earlier = fields.List(
        fields.Nested(MailMessageSchema),
        required=True,
        metadata={"description": f"Earlier messages, newest first, {mail.MAX_EARLIER} at most."},
    )


class ResendSchema(Schema):
    """What to send, and to whom. Without `email`, whatever is not given is as in the last message."""

    email = RequestSchema().fields["email"]
    message = fields.String(
        allow_none=True,
        validate=validate.Length(max=mail.MAX_MESSAGE),
        metadata={"description": "Your own words, as plain text. They open the message."},
    )


class BatchResendSchema(ResendSchema):
    """What to send, and to whom. Without `email`, whatever is not given is as in the last message."""

    attach = fields.List(
        fields.String(validate=validate.OneOf(BATCH_FILES)),
        allow_none=True,
        validate=validate.Length(min=1),
        metadata={
            "description": "The files to attach. Default: summary.pdf and results.xlsx. With quote.pdf, "
            "the message is worded for a customer."
        },
    )


def mail_operation(schema: type[Schema]) -> dict[str, Any]:
    """Return the OpenAPI arguments of `Blueprint.operation` for a route that sends mail."""
    return {
        "headers": IdempotencyHeaderSchema,
        "parameters": [PREFER],
        "requestBody": {
            "required": False,
            "content": {"application/json": {"schema": schema, "example": {"email": "buyer@example.com"}}},
        },
        "responses": {
            200: content("Sending ended within the `Prefer: wait`. See `status` for the outcome.", DeliverySchema),
            202: content(
                "The message is queued. The `email` of the selection, batch or offer tracks it.", DeliverySchema
            ),
            **problems(400, 404, 409, 413, 415, 422, 503),
        },
    }


@blueprint.operation("POST", "/selections/<job_id>/email", **mail_operation(ResendSchema))
def mail_selection(job_id: str, idempotency_key: str | None = None) -> Response:
    """Send a selection's sheet, again or for the first time."""
    return _resend("selection", job_id, idempotency_key)


@blueprint.operation("POST", "/batches/<job_id>/email", **mail_operation(BatchResendSchema))
def mail_batch(job_id: str, idempotency_key: str | None = None) -> Response:
    """Send a batch's quote.pdf, summary or workbook, again or for the first time."""
    return _resend("batch", job_id, idempotency_key)


def _resend(kind: str, job_id: str, idempotency_key: str | None) -> Response:
    store = current_store()
    job = store.get(current_caller(), kind, job_id)
    if job is None:
        raise NoSuchJob
    given = mail_fields()
    message = mail.resend(
        store, job, given.get("email"), idempotency_key, message=given.get("message"), attach=given.get("attach")
    )
    if message is None:
        raise NoSuchJob
    ended = awaited(message).ended
    g.job_id = job.id
    delivery = mail.delivery(store, job)
    if delivery is None:
        raise NoSuchJob
    return json_response(delivery, 200 if ended and wait_asked() else 202)


def mail_fields(names: tuple[str, ...] = ("email", "message", "attach")) -> dict[str, object]:
    """Return the fields of a mail request's JSON body; none if there is no body. A field not in `names` is a 422."""
    if not (request.content_length or "Transfer-Encoding" in request.headers):
        return {}
    body = json_body()
    if not isinstance(body, dict):
        raise RequestError({"request": ['Must be an object, such as {"email": "buyer@example.com"}.']})
    # A misspelt field must not send the message to the old addresses.
    if unknown := [name[:100] for name in body if name not in names]:
        raise RequestError(
            {name: [f"Unknown field. There are {', '.join(names[:-1])} and {names[-1]}."] for name in unknown}
        )
    return body
