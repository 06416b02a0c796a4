"""Who may send a large body. The server shows the app the headers of one first, and reads the rest only on a 100."""

from enum import Enum, auto

from flask import Response, abort, request
from werkzeug.exceptions import ServiceUnavailable

from airsel.services.access.callers import require_key

BODY = "airsel.body"  # the key of a `Body` in the WSGI environment
SMALL_BODY_BYTES = 256 * 1024  # as much as any form but an upload's may have; anyone may send this much


class Body(Enum):
    """What the server has done with a request's body."""

    READ = auto()
    UNREAD = auto()
    NO_ROOM = auto()


def is_withheld() -> bool:
    """Whether the request has come without its body, so that no view may run."""
    return request.environ.get(BODY, Body.READ) is not Body.READ


def answer_headers(*, needs_caller: bool) -> Response:
    """Return a 100 if the body may come, or raise the refusal. The request is counted when it comes back whole."""
    if request.routing_exception:
        raise request.routing_exception
    if not needs_caller or request.method in ("GET", "HEAD"):
        abort(413, f"The body is over the limit of {SMALL_BODY_BYTES // 1024} kB.")
    require_key()
    if request.environ[BODY] is Body.NO_ROOM:
        raise ServiceUnavailable("The server has no room for another upload. Try again shortly.", retry_after=30)
    return Response(status=100)
