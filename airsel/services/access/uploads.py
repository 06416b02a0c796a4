"""Decides who may send a large body.

The HTTP server first passes the app the headers alone, and reads the body only if the app answers 100 Continue.
"""

from enum import Enum, auto

from flask import Response, abort, request
from werkzeug.exceptions import ServiceUnavailable

from airsel.services.access.callers import require_key

BODY = "airsel.body"  # the key of a `Body` in the WSGI environment
SMALL_BODY_BYTES = 256 * 1024  # anyone may send this much, which is enough for every form but an upload


class Body(Enum):
    """What the server has done with a request's body."""

    READ = auto()
    UNREAD = auto()
    NO_ROOM = auto()


def is_withheld() -> bool:
    """Whether the server has passed on the request without its body, in which case no view may run."""
    return request.environ.get(BODY, Body.READ) is not Body.READ


def answer_headers(*, needs_caller: bool) -> Response:
    """Return 100 Continue if the caller may send the body, or raise the HTTP error that refuses it.

    The request counts against the rate limit later, when the server passes it on with its body.
    """
    if request.routing_exception:
        raise request.routing_exception
    if not needs_caller or request.method in ("GET", "HEAD"):
        abort(413, f"The body is over the limit of {SMALL_BODY_BYTES // 1024} kB.")
    require_key()
    if request.environ[BODY] is Body.NO_ROOM:
        raise ServiceUnavailable("The server has no room for another upload. Try again shortly.", retry_after=30)
    return Response(status=100)
