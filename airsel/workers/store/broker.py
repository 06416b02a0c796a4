"""Celery as the bell that wakes a worker.

A message says only "take the next job of this queue". One that is repeated finds nothing to do, and lost ones show
as a queue with fewer messages than waiting jobs, which the reaper makes up.
"""

import logging
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from airsel.workers.store.jobs import QUEUES

TASK = "airsel.run_next"

log = logging.getLogger(__name__)


def message_list(queue: str) -> str:
    """Return Celery's name for a queue, which is also the key of its list of messages."""
    return f"airsel.{queue}"


def broker_url(redis_url: str) -> str:
    """Spell a redis-py address as Celery wants it.

    >>> broker_url("unix:///run/redis.sock?db=2")
    'redis+socket:///run/redis.sock?virtual_host=2'
    >>> broker_url("rediss://redis.example.com/0")
    'rediss://redis.example.com/0?ssl_cert_reqs=required'
    """
    url = urlsplit(redis_url)
    scheme, query = url.scheme, dict(parse_qsl(url.query))
    if scheme == "rediss":
        query.setdefault("ssl_cert_reqs", "required")  # Celery would otherwise accept any certificate
    if scheme == "unix":
        scheme, query = "redis+socket", {"virtual_host": query.get("db", "0")}
    return f"{scheme}://{url.netloc}{url.path}?{urlencode(query)}".removesuffix("?")


def celery_app(redis_url: str, **transport_options: Any) -> Celery:
    """Return an app with the options that senders and workers must agree on."""
    app = Celery("airsel", broker=broker_url(redis_url), set_as_current=False)
    app.conf.update(task_ignore_result=True, broker_transport_options={"priority_steps": [0], **transport_options})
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
