"""One request as it arrives: waitress's parser, with limits on its lines, its pace and its body."""

import logging
import time
from typing import Any

from waitress.parser import HTTPRequestParser, ParsingError
from waitress.utilities import Error

from airsel.enquiries import MAX_UPLOAD_BYTES
from airsel.services.access.uploads import SMALL_BODY_BYTES, Body
from airsel.services.hosting.spool import Spool

MAX_BODY_BYTES = MAX_UPLOAD_BYTES + 2**20  # above the limit of every route
_MAX_LINE_BYTES = 8190
_LONG_ADDRESS = "The address is over 8 kB."
_MIN_BYTES_PER_S = 1000

log = logging.getLogger(__name__)


class IncomingRequest(HTTPRequestParser):  # type: ignore[misc]
    """A small body is read at once. A large one is read once the app has admitted it, and while the spool has room."""

    error: Any
    body_rcv: Any
    expect_continue: bool
    cut_short = False  # whether the request is answered before all of it has been read
    body_state = Body.READ
    stands_for: "IncomingRequest | None" = None  # in a copy made by `headers_alone`, the original request

    def __init__(self, adj: Any, spool: Spool) -> None:
        super().__init__(adj)
        self.command, self.path = "GET", "/"  # for a refusal that comes before the first line has been read
        self._spool, self._begun = spool, time.time()
        self._head, self._admitted = b"", False

    def received(self, data: bytes) -> int:
        """Take some bytes, and return how many of them belong to this request."""
        if self._admitted and not self._spool.hold(self, self._size_with(data)):
            self._answer_unread(Body.NO_ROOM)
            return len(data)
        try:
            used: int = super().received(data)
        except OSError as error:
            log.error("An upload could not be written to the temporary folder", exc_info=error)
            self.refuse(503, f"The server could not store the body: {error.strerror}.")
        if self.error and self.error.code == 431 and b"\n" not in (self.header_plus + data)[:_MAX_LINE_BYTES]:
            self.refuse(414, _LONG_ADDRESS)
        if self.error and self.error.code == 413:
            # Pass it on with no body: the route refuses it by its Content-Length, and names the route's own limit.
            self.headers["CONTENT_LENGTH"] = str(self.content_length or MAX_BODY_BYTES)
            self._answer_unread(Body.READ)
        if self.error or self.cut_short:
            self.cut_short, self.expect_continue = True, False
            return len(data)
        if self.completed or self.needs_admission:
            self.expect_continue = False  # waitress would send a 100, and then wait for a body even if there is none
        return used

    @property
    def needs_admission(self) -> bool:
        """Whether the app must see the headers before any more of the body is read."""
        if self._admitted or self.completed:
            return False
        # Outside the API, a chunked body may be a small form. It is read first, so that the portal can show the form
        # filled in if it refuses the request.
        may_be_upload = self.chunked and self.command == "POST" and self.path.startswith("/v1/")
        return bool(may_be_upload or max(self.content_length, self.body_bytes_received) > SMALL_BODY_BYTES)

    def headers_alone(self) -> "IncomingRequest":
        """Return a copy with no body, for the app to admit or refuse."""
        copy = IncomingRequest(self.adj, self._spool)
        copy.parse_header(self._head)
        copy.stands_for = self
        copy._answer_unread(Body.UNREAD)
        return copy

    def admit(self) -> None:
        """Allow the rest of the body to be read."""
        self._admitted = True
        self.expect_continue = self.version == "1.1" and self.headers.get("EXPECT", "").lower() == "100-continue"

    def close(self) -> None:
        """Delete the body, and release its space in the spool."""
        super().close()
        self._spool.release(self)

    def _size_with(self, data: bytes) -> int:
        return int(min(self.body_bytes_received + len(data), self.content_length or MAX_BODY_BYTES))

    def _answer_unread(self, state: Body) -> None:
        """Have the app answer with none of the body, and the connection closed afterwards."""
        self.close()
        self.headers["CONNECTION"] = "close"
        self.body_rcv, self.body_state, self.error, self.expect_continue = None, state, None, False
        self.completed = self.cut_short = True

    def parse_header(self, header_plus: bytes) -> None:
        """Read the first line and the headers."""
        self._head = header_plus
        first, *others = header_plus.split(b"\r\n")
        if len(first) > _MAX_LINE_BYTES:
            self.refuse(414, _LONG_ADDRESS)
        elif any(len(line) > _MAX_LINE_BYTES for line in others):
            self.refuse(431, "A header is over 8 kB.")
        else:
            try:
                super().parse_header(header_plus)
            except ValueError as error:
                raise ParsingError("The address or the Content-Length cannot be read.") from error
            if self.headers.get("X_FORWARDED_PROTO") == "https":
                self.url_scheme = "https"  # a caller who lies only makes its own cookies stricter

    def refuse(self, status: int, detail: str) -> None:
        """End the request with a problem document, without passing it to the app."""
        self.error = Error(detail)
        self.error.code, self.completed, self.cut_short = status, True, True

    def behind_s(self, now: float) -> float:
        """Return the seconds by which the request lags behind an upload at the slowest rate that is allowed."""
        return float(now - self._begun - self.body_bytes_received / _MIN_BYTES_PER_S)
