"""Runs `webhook` jobs on threads beside a pool's own work, so that a slow receiver takes no process from it."""

import logging
import threading
import time

from celery import signals
from redis import RedisError

from airsel.settings import Settings, read_settings
from airsel.workers.runner import run_claimed
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import WEBHOOKS, Job
from airsel.workers.webhooks.handler import WebhookSettings

_THREADS = 64
_LOOK_EVERY_S = 2  # for jobs that came with no notice, as from a restore
_PAUSE_S = 0.5

log = logging.getLogger(__name__)


def prepare(settings: Settings) -> None:
    """Check the settings, and have each pool process start a courier."""
    read_settings(WebhookSettings)

    def start(**_: object) -> None:
        threading.Thread(target=_serve, args=[JobStore(settings)], daemon=True).start()

    signals.worker_process_init.connect(start, weak=False)


def _serve(store: JobStore) -> None:
    free = threading.Semaphore(_THREADS)

    def run(job: Job) -> None:
        try:
            run_claimed(store, job)
        finally:
            free.release()

    while True:
        try:
            with store.redis.pubsub() as notices:
                notices.subscribe(f"airsel:waiting:{WEBHOOKS}")
                while True:
                    notices.get_message(timeout=_LOOK_EVERY_S)
                    while job := _claim(store, free):
                        threading.Thread(target=run, args=[job], daemon=True).start()
        except RedisError:
            time.sleep(_PAUSE_S)  # the worker's own log says that Redis is away
        except Exception:  # nothing would start this thread again
            log.exception("The courier raised an error")
            time.sleep(_LOOK_EVERY_S)


def _claim(store: JobStore, free: threading.Semaphore) -> Job | None:
    """Take a job once there is a thread for it, and not before, since nothing would keep its lease."""
    with free:
        job = store.claim(WEBHOOKS)
    return job if job and free.acquire() else None
