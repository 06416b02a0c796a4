"""One process's HTTP connections, on waitress.

Waitress's event loop reads a whole request before a thread gets it, and sends the response as fast as the caller takes
it, so a slow caller costs only a socket. This module adds deadlines, a graceful stop and refusals as problem documents.
It also lets the app accept or refuse a large request by its headers, before the body is read.
"""

import logging
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer
from waitress.task import ErrorTask, WSGITask

from airsel.services.access import uploads
from airsel.services.api.messages import MAX_WAITERS
from airsel.services.api.problems import problem
from airsel.services.hosting.incoming import MAX_BODY_BYTES, IncomingRequest
from airsel.services.hosting.spool import Spool
from airsel.settings import between, setting

_THREADS = MAX_WAITERS + 16  # so that `Prefer: wait` requests can never take every thread
_TICK_S = 0.25
_GRACE_S = 3

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HttpSettings:
    """How many connections a process keeps open and for how long, and the cap on spooled uploads."""

    http_timeout_seconds: float = setting(30.0, between(0.1, 3600.0))
    # Longer than a load balancer's usual 60 s, or the balancer may send a request just as the connection is closed.
    keep_alive_seconds: float = setting(75.0, between(0.1, 86400.0))
    max_connections: int = setting(1000, between(10, 100_000))
    max_spool_mb: int = setting(256, between(MAX_BODY_BYTES // 2**20, 1_000_000))  # for all processes together


class _RefusalTask(ErrorTask):  # type: ignore[misc]
    def execute(self) -> None:
        error = self.request.error
        response = problem(error.code, error.body, headers={"Retry-After": "30"} if error.code == 503 else None)
        self.status = response.status
        self.response_headers.extend(response.headers)
        self.set_close_on_finish()
        self.write(response.get_data())


class _Answer(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> Any:
        environ = super().get_environment()
        environ[uploads.BODY] = self.request.body_state
        return environ

    def finish(self) -> None:
        if self.request.stands_for and self.status.startswith("100"):
            self.request.stands_for.admit()  # waitress then sends the 100, if the caller expects one
        else:
            super().finish()


class _Connection(HTTPChannel):  # type: ignore[misc]
    task_class = _Answer
    error_task_class = _RefusalTask
    request: IncomingRequest | None
    close_when_flushed: bool
    last_activity: float
    _cut_short = False
    _hung_up = False  # we have shut down our side of the socket, but the caller may still be sending

    def parser_class(self, adj: Any) -> IncomingRequest:
        return IncomingRequest(adj, self.server.spool)

    def received(self, data: bytes) -> None:
        super().received(data)
        with self.requests_lock:
            if self.request and self.request.needs_admission:
                # Admission may wait for Redis, so it runs on a thread. Waitress reads no more until that task is done.
                self.requests.append(self.request.headers_alone())
                if len(self.requests) == 1:
                    self.server.add_task(self)

    def service(self) -> None:
        self._cut_short = self.requests[0].cut_short
        super().service()

    def handle_write(self) -> None:
        if not (self._cut_short and self.close_when_flushed):
            super().handle_write()
        elif self.total_outbufs_len:
            self._flush_some()
        else:
            # Closing a socket with bytes unread resets it, and the caller would never see the refusal.
            self.close_when_flushed, self._hung_up = False, True
            self._drop_request()
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)

    def handle_read(self) -> None:
        if self._hung_up:
            self.recv(self.adj.recv_bytes)
        else:
            super().handle_read()

    def handle_close(self) -> None:
        if self.total_outbufs_len:  # the request's log line shows only the status, and not that sending failed
            log.warning("An answer was cut off", extra={"data": {"silent_s": round(time.time() - self.last_activity)}})
        super().handle_close()
        self._drop_request()

    def _drop_request(self) -> None:
        """Free the spool space of a request whose body will never be complete."""
        if request := self.request:
            request.close()

    def _flush_outbufs_below_high_watermark(self) -> None:
        # A large file is read from Redis no faster than the caller takes it. That blocks this thread, so add a spare.
        if self.total_outbufs_len > self.adj.outbuf_high_watermark:
            with self.server.spare_thread():
                super()._flush_outbufs_below_high_watermark()

    @property
    def busy(self) -> bool:
        """Whether the connection has a request that is being read, worked on or answered."""
        return bool(self.requests or self.total_outbufs_len or (self.request and not self._hung_up))

    def expire(self, now: float, settings: HttpSettings) -> None:
        """End the connection if the caller has let its time run out. No limit runs while the app is at work."""
        silent_s, limit_s = now - self.last_activity, settings.http_timeout_seconds
        if self.total_outbufs_len or self._hung_up or self.close_when_flushed:
            if silent_s > limit_s:
                self.handle_close()
        elif self.requests:
            self.last_activity = now
        elif self.request:
            if max(silent_s, self.request.behind_s(now)) > limit_s:
                self.last_activity = now
                self.request.refuse(408, "The request arrived too slowly, and nothing was done. Send it again.")
                self.received(b" ")  # makes waitress notice that the request is complete
        elif silent_s > settings.keep_alive_seconds:
            self.handle_close()


class HttpServer(TcpWSGIServer):  # type: ignore[misc]
    """Serves an app on a listening socket, which other processes may share."""

    channel_class = _Connection

    def __init__(self, app: Flask, listener: socket.socket, settings: HttpSettings, spool: Spool | None = None) -> None:
        super().__init__(
            app,
            _sock=listener,
            sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
            bind_socket=False,
            ident="airsel",
            threads=_THREADS,
            connection_limit=2 * settings.max_connections,  # `_turn` closes idle connections before this is reached
            max_request_header_size=2**16,
            max_request_body_size=MAX_BODY_BYTES,
            recv_bytes=2**16,
            outbuf_high_watermark=2**20,
            outbuf_overflow=2**26,  # high enough that no response is buffered on disk
            log_socket_errors=False,
            clear_untrusted_proxy_headers=False,  # a service with no keys detects a proxy by these, and refuses it
        )
        self.spool = spool or Spool(settings.max_spool_mb)
        self._settings, self._next_expiry = settings, 0.0
        self._spares, self._spares_lock = 0, threading.Lock()
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # or it logs each request that waits for a thread

    def serve(self, until: Callable[[], bool]) -> None:
        """Serve until `until()` is true, then give the requests in progress a few seconds to finish."""
        while not until():
            self._turn()
        wasyncore.dispatcher.close(self)  # close the listening socket, but not the connections
        deadline = time.monotonic() + _GRACE_S
        while time.monotonic() < deadline and any(each.busy for each in self._connections()):
            self._turn()

    def maintenance(self, now: float) -> None:
        """Do nothing. `_turn` enforces the deadlines, since waitress's own miss a caller that has stopped reading."""

    @contextmanager
    def spare_thread(self) -> Iterator[None]:
        """Add a thread to the pool while the block runs, to make up for the current thread being blocked."""
        self._add_threads(1)
        try:
            yield
        finally:
            self._add_threads(-1)

    def _add_threads(self, number: int) -> None:
        with self._spares_lock:
            self._spares += number
            self.task_dispatcher.set_thread_count(_THREADS + self._spares)

    def _connections(self) -> list[_Connection]:
        return list(self.active_channels.values())

    def _turn(self) -> None:
        wasyncore.poll2(_TICK_S, self._map)
        if len(self.active_channels) > self._settings.max_connections:
            waiting = [each for each in self._connections() if each.total_outbufs_len or not each.requests]
            if waiting:
                min(waiting, key=lambda each: each.last_activity).handle_close()
        if (now := time.time()) >= self._next_expiry:
            self._next_expiry = now + _TICK_S
            for connection in self._connections():
                connection.expire(now, self._settings)
