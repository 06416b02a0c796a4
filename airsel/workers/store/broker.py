"""Uses Celery only to wake workers. The jobs themselves are in the job store.

A message says only "take the next job of this queue", so a duplicate is harmless. If messages are lost, a queue has
fewer messages than waiting jobs, and the workers' periodic sweep (the reaper, in `worker.py`) sends the missing ones.

Celery's Redis keys begin with `airsel.` and are not backed up. The job store's keys begin with `airsel:`.
"""

import logging
import socket
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import OperationalError
from kombu.transport import redis as redis_transport
from redis import RedisError
from redis.connection import parse_url

from airsel.workers.store.jobs import QUEUES

TASK = "airsel.run_next"
CONTROL_CHANNEL = "airsel.pidbox"  # Celery derives this name from `control_exchange`

# These make the kernel drop a connection whose peer has been silent for 10 s. By default it would retry at pauses of
# up to two minutes, and never probe an idle connection. A busy or frozen Redis is not dropped: its kernel answers.
_TCP_OPTIONS = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 5, "TCP_USER_TIMEOUT": 10_000}
KEEPALIVE = {
    "socket_keepalive": True,
    "socket_keepalive_options": {getattr(socket, name): n for name, n in _TCP_OPTIONS.items() if hasattr(socket, name)},
}

log = logging.getLogger(__name__)


def message_list(queue: str) -> str:
    """Return Celery's name for a queue, which is also the key of its list of messages."""
    return f"airsel.{queue}"


def broker_url(redis_url: str) -> str:
    """Convert a redis-py URL to Celery's form, which puts the database and the login in other places.

    >>> broker_url("unix:///run/redis.sock?db=2&password=a;b")
    'redis+socket://:a%3Bb@/run/redis.sock?virtual_host=2'
    >>> broker_url("rediss://airsel:secret@redis.example.com?db=4")
    'rediss://airsel:secret@redis.example.com/4?ssl_cert_reqs=required'
    """
    url, options = urlsplit(redis_url), parse_url(redis_url)
    user, password = (quote(options.get(name, ""), safe="") for name in ("username", "password"))
    login, database = f"{user}:{password}@" if user or password else "", options.get("db", 0)
    if url.scheme == "unix":
        return f"redis+socket://{login}{quote(options['path'])}?virtual_host={database}"
    tls = {name: value for name, value in options.items() if name.startswith("ssl_")}
    if url.scheme == "rediss":
        tls.setdefault("ssl_cert_reqs", "required")  # Celery would otherwise accept any certificate
    return f"{url.scheme}://{login}{url.netloc.rpartition('@')[2]}/{database}?{urlencode(tls)}".removesuffix("?")


class _Channel(redis_transport.Channel):
    """Stores kombu's bookkeeping under Airsel's own keys. By default kombu shares those keys with other apps."""

    # A dead worker's job is queued again when its lease lapses, so kombu need not track unacknowledged messages.
    ack_emulation = do_restore = False
    keyprefix_queue = "airsel.binding.%s"
    keyprefix_binding_deadlines = "airsel.binding_deadlines"
    keyprefix_binding_permanent = "airsel.binding_permanent.%s"
    fanout_prefix = False
    _kept: Any = None

    def _create_client(self, asynchronous: bool = False) -> Any:
        # kombu builds a new client for each command, which is slower than the command. One client can be reused,
        # since the connection pool holds all the state.
        create: Any = super()._create_client
        if asynchronous:
            return create(asynchronous)
        if self._kept is None or self._kept.connection_pool is not self.pool:
            self._kept = create()
        return self._kept


class _Transport(redis_transport.Transport):
    Channel = _Channel
    can_parse_url = True  # the channel parses a Unix socket's URL itself


class _Celery(Celery):  # type: ignore[misc]
    """A Celery app that always uses Airsel's broker, even if CELERY_BROKER_URL is set for another app."""

    def _connection(self, url: str, **options: Any) -> Any:
        connection = super()._connection(self.conf.airsel_broker_url, **options)
        # The pool builds new connections from these two attributes. A socket URL's `redis+` prefix would override
        # our transport class, so it is cleared.
        connection.transport_cls, connection.uri_prefix = _Transport, None
        return connection


def celery_app(redis_url: str, **transport_options: Any) -> Celery:
    """Return an app with the options that senders and workers must agree on."""
    app = _Celery("airsel", broker=broker_url(redis_url), set_as_current=False)
    app.conf.update(
        airsel_broker_url=broker_url(redis_url),
        task_ignore_result=True,
        control_exchange="airsel",
        broker_transport_options={"priority_steps": [0], **KEEPALIVE, **transport_options},
    )
    return app


class Bell:
    """Sends the messages that wake workers, and gives up within a second if Redis does not accept them."""

    def __init__(self, redis_url: str) -> None:
        self._app = celery_app(redis_url, socket_timeout=1, socket_connect_timeout=1, max_retries=0)
        self._app.conf.update(task_publish_retry=False, broker_pool_limit=64)

    def ring(self, queues: Iterable[str]) -> None:
        """Send one message to each queue named. The jobs are already stored, so a failure only delays them."""
        try:
            for queue in queues:
                self._app.send_task(
                    TASK, (queue,), queue=message_list(queue), time_limit=QUEUES[queue], ignore_result=True
                )
        except (OperationalError, RedisError, RuntimeError, OSError):
            log.warning("Could not wake a worker; the reaper will")
