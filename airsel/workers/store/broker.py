"""Celery as the bell that wakes a worker.

A message says only "take the next job of this queue". One that is repeated finds nothing to do, and lost ones show
as a queue with fewer messages than waiting jobs, which the reaper makes up.

Its keys begin with `airsel.`, and no backup needs them; the store's begin with `airsel:`.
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
CONTROL_CHANNEL = "airsel.pidbox"  # Celery makes this of `control_exchange`

# The kernel ends a connection whose other machine has been silent for 10 s. By itself it would retry at pauses of up
# to two minutes, and never check an idle one. A Redis that is merely busy or frozen still has its kernel answer for it.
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
    """Spell a redis-py address as Celery wants it, which has other places for the database and the login.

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
    """Keeps kombu's own records under our name. By default it shares them with every other app in the database."""

    # The lease and the reaper bring back what a worker dies with, so kombu need not write down each message in hand.
    ack_emulation = do_restore = False
    keyprefix_queue = "airsel.binding.%s"
    keyprefix_binding_deadlines = "airsel.binding_deadlines"
    keyprefix_binding_permanent = "airsel.binding_permanent.%s"
    fanout_prefix = False
    _kept: Any = None

    def _create_client(self, asynchronous: bool = False) -> Any:
        # kombu makes a client for each command, which takes longer than the command. Its pool holds all the state.
        create: Any = super()._create_client
        if asynchronous:
            return create(asynchronous)
        if self._kept is None or self._kept.connection_pool is not self.pool:
            self._kept = create()
        return self._kept


class _Transport(redis_transport.Transport):
    Channel = _Channel
    can_parse_url = True  # the channel reads the address of a socket itself


class _Celery(Celery):  # type: ignore[misc]
    """Keeps to its own broker, where Celery would prefer another app's CELERY_BROKER_URL."""

    def _connection(self, url: str, **options: Any) -> Any:
        connection = super()._connection(self.conf.airsel_broker_url, **options)
        # A pool makes its connections anew from these, and the `redis+` of a socket would outrank the class.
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
    """Sends the messages, and gives up within a second if Redis does not take them."""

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
