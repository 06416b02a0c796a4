"""`airsel serve`: a listening socket, and the processes that answer on it."""

import resource
import signal
import socket
from contextlib import suppress
from dataclasses import replace
from functools import partial
from ipaddress import ip_address

from flask import Flask

from airsel.services import access
from airsel.services.app import create_app
from airsel.services.hosting.connections import HttpServer, HttpSettings
from airsel.services.hosting.processes import Fork, Supervisor, listen
from airsel.services.hosting.spool import Spool
from airsel.settings import Settings, read_settings
from airsel.workers.memory import tune_collector
from airsel.workers.store.health import check_at_start
from airsel.workers.store.job_store import stopping

_FILES_PER_CONNECTION = 3  # its socket, a temporary file and a connection to Redis


def serve(settings: Settings, host: str, port: int) -> None:
    """Serve until told to stop."""
    http = _within_open_files(read_settings(HttpSettings))
    app = create_app(settings)
    check_at_start(settings)
    with Supervisor() as supervisor, listen(host, port) as listener:
        with app.app_context():
            access.prepare(exposed=not ip_address(listener.getsockname()[0]).is_loopback)
        tune_collector()
        answer = partial(_answer, app, listener, http, Spool(http.max_spool_mb, settings.web_processes))
        supervisor.start(*(Fork(f"web {n + 1}", partial(answer, n)) for n in range(settings.web_processes)))
        supervisor.watch()


def _answer(app: Flask, listener: socket.socket, settings: HttpSettings, spool: Spool, number: int) -> None:
    spool.join(number)
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    HttpServer(app, listener, settings, spool).serve(until=stopping.is_set)


def _within_open_files(settings: HttpSettings) -> HttpSettings:
    """Raise the limit on open files for `max_connections`. Return the settings, with fewer connections if needed."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _FILES_PER_CONNECTION * (settings.max_connections + 100)
    if not 0 <= soft < wanted:  # no limit is a negative number on Linux
        return settings
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < wanted else wanted, hard))
    allowed = resource.getrlimit(resource.RLIMIT_NOFILE)[0] // _FILES_PER_CONNECTION
    return replace(settings, max_connections=min(settings.max_connections, allowed))
