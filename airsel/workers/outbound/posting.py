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
    """The message can follow the server's name, as "could not be reached", and quotes nothing."""


def post(
    url: str, body: bytes, headers: Mapping[str, str], *, timeout_s: float, ca_file: str | None, read_bytes: int = 0
) -> Answer:
    """Return the answer, with so much of its body. Connecting has `timeout_s`, and so has all that follows."""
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
        # A socket's timeout is for each read, which a server that drips its answer would never reach.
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
        socket.socket.shutdown(connected, socket.SHUT_RDWR)  # beneath any TLS, whose state belongs to the reader
