"""Runs the app under gunicorn."""

import logging
import socket
from ipaddress import ip_address
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from airsel.services import access
from airsel.services.api.messages import MAX_WAITERS
from airsel.services.api.problems import problem
from airsel.services.app import create_app
from airsel.services.hosting.processes import die_with_parent, listen
from airsel.settings import Settings

# Threads that callers who wait for a job can never take.
_FREE_THREADS = 16
# gunicorn skips less than this of a body that was refused unread, and otherwise drops the connection.
_SKIPPABLE_BYTES = 64 * 1024


class _RootLogger(Logger):  # type: ignore[misc]
    """Hands gunicorn's warnings to the JSON log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.WARNING)


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Flask, listener: socket.socket, processes: int) -> None:
        self._app = app
        self._options = {
            "bind": f"fd://{listener.detach()}",
            "workers": processes,
            "worker_class": "gthread",
            "threads": MAX_WAITERS + _FREE_THREADS,
            "limit_request_line": 8190,
            "graceful_timeout": 3,
            "control_socket_disable": True,
            "logger_class": _RootLogger,
            "post_fork": lambda server, worker: die_with_parent(),
            "pre_request": _close_after_a_long_body,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app


def _close_after_a_long_body(worker: Any, request: Any) -> None:
    """Announce the close, or the caller sends its next request on a connection that is about to be dropped."""
    headers = dict(request.headers)
    if "TRANSFER-ENCODING" in headers or int(headers.get("CONTENT-LENGTH", 0)) >= _SKIPPABLE_BYTES:
        request.force_close()


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    response = problem(status, message or reason, headers={"Connection": "close"})
    util.write_nonblock(client, f"HTTP/1.1 {response.status}\r\n{response.headers}".encode() + response.get_data())


def serve(settings: Settings, host: str, port: int) -> None:
    """Serve until told to stop."""
    util.write_error = _write_problem  # gunicorn has no setting for the page with which it refuses faulty HTTP
    app = create_app(settings)
    with listen(host, port) as listener:
        with app.app_context():
            access.prepare(exposed=not ip_address(listener.getsockname()[0]).is_loopback)
        _Server(app, listener, settings.web_processes).run()
