"""A Celery worker for some queues. Its reaper calls `JobStore.sweep` every second, to recover and expire jobs."""

import logging
import os
import socket
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from celery import Celery, bootsteps, signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from redis import RedisError

from airsel.settings import Settings
from airsel.workers.memory import tune_collector
from airsel.workers.runner import run_next
from airsel.workers.store.broker import TASK, celery_app, message_list
from airsel.workers.store.health import check_at_start, explain
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import KINDS
from airsel.workers.webhooks import courier

_SWEEP_INTERVAL_S = 1.0
_BACKGROUND_NICENESS = 5

log = logging.getLogger(__name__)


class ReconnectingConsumer(Consumer):  # type: ignore[misc]
    """A consumer that outlives a restart of Redis and is back at work soon after it."""

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        # Celery 5.7.0 closes a channel by reading the reply to its BRPOP, and exits when the server has gone.
        for channel in self.connection.transport.channels:
            channel._in_poll = None
        # Celery warns about a default that Airsel sets on purpose: running jobs go on when the connection is lost.
        with warnings.catch_warnings(action="ignore", category=CPendingDeprecationWarning):
            super().on_connection_error_after_connected(exc)

    def ensure_connected(self, conn: Any) -> Any:
        # Retry at most 2 s apart. Celery's own pauses grow to half a minute.
        def report(error: Exception, pause_s: float) -> None:
            cause = explain(error, self.app.conf.airsel_settings)
            log.warning("Redis is unavailable; trying again", extra={"data": {"cause": cause}})

        conn.ensure_connection(report, interval_start=0.5, interval_step=0.5, interval_max=2, callback=maybe_shutdown)
        self.first_connection_attempt = False
        return conn


def run_worker(settings: Settings, queues: Sequence[str]) -> int:
    """Run jobs from `queues`, which are in order of priority, until told to stop. Return the exit code."""
    app = _app(settings)
    check_at_start(settings)
    for kind in KINDS.values():
        # Before the fork, so that a replaced pool process is ready at once.
        if kind.queue in queues and (prepare := getattr(import_module(kind.module), "prepare", None)):
            prepare()
    if "mail" in queues:
        courier.prepare(settings)
    tune_collector()
    _use_our_log()
    if "singles" not in queues:
        signals.worker_process_init.connect(lambda **_: os.nice(_BACKGROUND_NICENESS), weak=False)
    worker = app.Worker(
        hostname=f"airsel.worker-{os.getpid()}@{socket.gethostname()}",  # Celery starts a Redis key with this name
        queues=[message_list(queue) for queue in queues],
        concurrency=settings.concurrency,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def _use_our_log() -> None:
    signals.setup_logging.connect(lambda **_: None, weak=False)  # a receiver keeps Celery from setting up its own
    logging.getLogger("multiprocessing").handlers = logging.root.handlers[:]  # the pool turns propagation off
    # Celery's warning advises passing --uid, an option that this command does not have.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges", SecurityWarning)


def _app(settings: Settings) -> Celery:
    # A socket timeout on the broker, or turning remote control off, makes the worker stall after Redis has frozen.
    app = celery_app(settings.require_redis_url(), queue_order_strategy="priority")
    app.conf.update(
        airsel_settings=settings,
        # With these settings a worker takes a message only when it has a free process.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        task_reject_on_worker_lost=True,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        worker_consumer=f"{__name__}:ReconnectingConsumer",
    )
    store = JobStore(settings)

    def task(queue: str) -> None:
        run_next(store, queue)

    app.task(name=TASK, shared=False)(task)
    app.steps["worker"].add(_reaper(JobStore(settings, timeout_s=1)))
    app.set_current()
    return app


def _reaper(store: JobStore) -> type:
    def sweep() -> None:
        try:
            for job_id in store.sweep():
                log.warning("A lease lapsed; the job is queued again", extra={"data": {"job": job_id}})
        except RedisError as error:
            cause = explain(error, store.settings)
            log.warning("Redis is unavailable; the sweep is put off", extra={"data": {"cause": cause}})

    class Reaper(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.components:Timer",)

        def start(self, worker: Any) -> None:
            worker.timer.call_repeatedly(_SWEEP_INTERVAL_S, sweep)

    return Reaper
