"""Callers that write HTTP by hand, and so can stop anywhere in it."""

import json
import socket
from contextlib import ExitStack, contextmanager
from http.client import HTTPResponse


@contextmanager
def callers(port, data, number=1):
    with ExitStack() as sockets:
        opened = [sockets.enter_context(socket.create_connection(("127.0.0.1", port), 20)) for _ in range(number)]
        for each in opened:
            each.sendall(data)
        yield opened


def answer(connection):
    response = HTTPResponse(connection)
    response.begin()
    return response.status, json.loads(response.read())
