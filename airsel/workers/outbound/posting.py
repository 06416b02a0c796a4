"""One HTTP POST, straight to its address: no redirect is followed, and no proxy is used."""

import socket
import ssl
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPSConnection
from typing import NamedTuple
from urllib.parse import urlsplit

from airsel.workers.outbound.addresses import trusting


class Answer(NamedTuple):
    """What the server said."""

    status: int
    headers: HTTPMessage
    body: bytes


class NoAnswer(Exception):
    """The POST got no response. The message completes a sentence such as "The receiver …", and quotes no data."""


def post(
    url: str, body: bytes, headers: Mapping[str, str], *, timeout_s: float, ca_file: str | None, read_bytes: int = 0
) -> Answer:
    """POST `body`, and return the response with up to `read_bytes` of its body. Raises NoAnswer.

    Connecting may take `timeout_s`, and the rest of the exchange another `timeout_s` in all.
    """
    parts = urlsplit(url)
    connection = (
        HTTPSConnection(parts.netloc, timeout=timeout_s, context=trusting(ca_file))
        if parts.scheme == "https"
        else HTTPConnection(parts.netloc, timeout=timeout_s)
    )
    with closing(connection):
        try:
            connection.connect()
        except ssl.SSLCertVerificationError as error:
            raise NoAnswer("has a certificate that is not trusted") from error
        except OSError as error:
            raise NoAnswer("could not be reached") from error
        # A socket's timeout applies to each read, so a server that sends its answer slowly would never trigger it.
        deadline = threading.Timer(timeout_s, _cut, [connection.sock])
        deadline.daemon = True
        deadline.start()
        try:
            target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
            connection.request("POST", target, body, {"User-Agent": "Airsel", **headers})
            with connection.getresponse() as response:
                return Answer(response.status, response.headers, response.read(read_bytes))
        except (OSError, HTTPException) as error:
            raise NoAnswer("did not answer in time, or broke off") from error
        finally:
            deadline.cancel()


def _cut(connected: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(connected, socket.SHUT_RDWR)  # bypass TLS, whose state the reading thread owns
