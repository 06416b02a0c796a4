"""Reading requests and writing responses, in the same way on every route."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import orjson
from flask import Response, abort, g, request
from marshmallow import EXCLUDE, Schema, fields, validate
from redis import RedisError
from werkzeug.exceptions import RequestEntityTooLarge

from airsel.services.actions.selections import NoSuchJob
from airsel.services.actions.uploads import parse_body
from airsel.services.context import current_store
from airsel.services.strict_json import MAX_REQUEST_KB
from airsel.workers.store.job_store import CURSOR_PATTERN
from airsel.workers.store.jobs import Job

MAX_WAIT_S = 30
MAX_WAITERS = 48  # per process; further requests are answered at once, as if their wait had run out

_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,9})"?\s*(?:$|[,;])', re.IGNORECASE)
_waiters = threading.BoundedSemaphore(MAX_WAITERS)


class IdempotencyHeaderSchema(Schema):
    """The header that makes a request safe to repeat."""

    class Meta:
        unknown = EXCLUDE

    idempotency_key = fields.String(
        data_key="Idempotency-Key",
        validate=validate.Length(1, 255),
        metadata={
            "description": "Makes a retry safe: a repeat with the same key and body is not carried out again. "
            "The same key with another body gets a 422. A key lasts as long as its job or quote."
        },
    )


class PageQuerySchema(Schema):
    """The query of a list of jobs."""

    reference = fields.String(
        validate=validate.Length(max=2000),
        metadata={"description": "List only jobs whose reference contains this text, in any letter case."},
    )
    limit = fields.Integer(load_default=50, validate=validate.Range(1, 200))
    cursor = fields.String(
        validate=validate.Regexp(CURSOR_PATTERN, error="Not a cursor: use the `next` address of a page."),
        metadata={"description": "Where the page starts. It comes in the previous page's `next` address."},
    )


def json_body(most_kb: int = MAX_REQUEST_KB) -> Any:
    """Return the request's JSON, or refuse it with 400, 413 or 415."""
    if not request.is_json:
        abort(415, "Send the body as application/json.")
    # Allow one byte more, to detect excess: a body of unknown length is silently truncated at the limit.
    request.max_content_length = most_kb * 1024 + 1
    try:
        data = request.get_data(cache=False)
    except RequestEntityTooLarge:
        data = None
    if data is None or len(data) > most_kb * 1024:
        abort(413, f"The body is over the limit of {most_kb} kB.")
    return parse_body(data)


def json_response(body: object, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """Return a JSON response. Stored JSON that is wrapped in `orjson.Fragment` is sent without being parsed."""
    data = orjson.dumps(body, option=orjson.OPT_UTC_Z | orjson.OPT_APPEND_NEWLINE)
    return Response(data, status, headers, mimetype="application/json")


def wait_asked() -> int:
    """Return the seconds that the `Prefer` header asks to wait, within the limit."""
    wish = _WAIT.search(request.headers.get("Prefer", ""))
    return min(int(wish[1]), MAX_WAIT_S) if wish else 0


@contextmanager
def waiting() -> Iterator[int]:
    """Yield the seconds that the block may wait: as `Prefer` asks, or 0 if too many requests are waiting.

    A Redis failure in the block only ends the wait, since the caller must still get the id of its stored job.
    """
    may_wait = wait_asked() > 0 and _waiters.acquire(blocking=False)
    try:
        with suppress(RedisError):
            yield wait_asked() if may_wait else 0
    finally:
        if may_wait:
            _waiters.release()


def awaited(job: Job) -> Job:
    """Return the job after any wait that the `Prefer` header asks for, and name it in the request's log line."""
    g.job_id = job.id
    latest: Job | None = job
    if not job.ended:
        with waiting() as seconds:
            latest = current_store().wait(job, seconds) if seconds else job
    if latest is None:
        raise NoSuchJob
    return latest
