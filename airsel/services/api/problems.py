"""Errors as RFC 9457 problem documents. A view raises an exception; this module chooses the status and message."""

import errno
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import orjson
from flask import Flask, Response
from marshmallow import Schema, fields
from redis import RedisError
from werkzeug.exceptions import HTTPException

from airsel.cad import NoEnvelope
from airsel.enquiries import SpreadsheetError
from airsel.quotes.quote import NoSuchLine, NotAllowed, NotNow
from airsel.selection.validation.loading import RequestError
from airsel.services.actions.quoting.editing import Outdated
from airsel.services.actions.selections import NoSuchJob
from airsel.services.context import current_store
from airsel.services.strict_json import BadJson
from airsel.workers.store.health import explain
from airsel.workers.store.job_store import KeyReused, Overloaded, OverQuota
from airsel.workers.store.quote_store import NoSuchQuote

MEDIA_TYPE = "application/problem+json"

log = logging.getLogger(__name__)


class ProblemSchema(Schema):
    """An RFC 9457 problem document."""

    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.Dict(
        keys=fields.String(),
        values=fields.List(fields.String()),
        metadata={"description": "With a 422: the messages of every faulty field, such as `speed` or `loads.0.mass`."},
    )


def problem(status: int, detail: str, *, headers: Mapping[str, str] | None = None, **members: Any) -> Response:
    """Return a problem document."""
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail, **members}
    return Response(orjson.dumps(body), status, headers, mimetype=MEDIA_TYPE)


def unavailable(reason: str, retry_after_s: int = 5) -> Response:
    """Return a 503."""
    return problem(503, f"{reason} Try again shortly.", headers={"Retry-After": str(retry_after_s)})


def register_problems(app: Flask) -> None:
    """Answer every error with a problem document."""
    handlers = {
        HTTPException: _http_error,
        BadJson: lambda error: problem(400, str(error)),
        NoSuchJob: lambda error: problem(404, "There is no job with this id."),
        NoSuchQuote: lambda error: problem(404, "There is no quote with this id."),
        NoSuchLine: lambda error: problem(404, str(error)),
        NoEnvelope: lambda error: problem(409, str(error)),
        NotAllowed: lambda error: problem(403, str(error)),
        NotNow: lambda error: problem(
            409, str(error), headers={"Retry-After": "2"} if error.later else None, **error.details
        ),
        Outdated: lambda error: problem(412, str(error), headers={"ETag": f'"{error.version}"'}),
        SpreadsheetError: lambda error: problem(413, str(error)),
        RequestError: lambda error: _invalid(error.errors),
        KeyReused: lambda error: _invalid({"Idempotency-Key": ["This key was used for a different request."]}),
        Overloaded: lambda error: problem(503, str(error), headers={"Retry-After": "30"}),
        OverQuota: lambda error: problem(429, str(error), headers={"Retry-After": "60"}),
        RedisError: _redis_error,
        Exception: _unexpected,
    }
    for kind, handler in handlers.items():
        app.register_error_handler(kind, handler)


def _invalid(errors: Mapping[str, list[str]]) -> Response:
    return problem(422, "The request has faults; `errors` lists them by field.", errors=errors)


def _http_error(error: HTTPException) -> Response:
    # webargs groups its messages by location: query, headers or form.
    if by_location := getattr(error, "data", {}).get("messages"):
        return _invalid({name: _flat(texts) for errors in by_location.values() for name, texts in errors.items()})
    headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    return problem(error.code or 500, error.description or "", headers=headers)


def _flat(messages: Any) -> list[str]:
    """Return a field's messages as one list. For a repeated parameter, marshmallow gives a dict keyed by position."""
    if isinstance(messages, dict):
        return list(dict.fromkeys(text for each in messages.values() for text in _flat(each)))
    return list(messages)


def _redis_error(error: RedisError) -> Response:
    cause = explain(error, current_store().settings)
    log.warning("Redis is unavailable", extra={"data": {"exception": type(error).__name__, "cause": cause}})
    return unavailable(f"The job store is not available. {cause}".strip())


def _unexpected(error: Exception) -> Response:
    log.error("A request raised an error", exc_info=error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return unavailable("The server's disk is full.", retry_after_s=30)
    return problem(500, "An internal error stopped the request. The service's log has it.")
