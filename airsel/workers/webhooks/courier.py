"""Runs `webhook` jobs on threads within the pool's processes, so that a slow receiver never occupies a process."""

import logging
import threading
import time
from collections import Counter
from contextlib import suppress

from celery import signals
from redis import RedisError

from airsel.settings import Settings, read_settings
from airsel.workers.runner import run_claimed
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import WEBHOOKS, Job
from airsel.workers.webhooks.handler import POSTS_PER_CALLER, WebhookSettings

_CROWDED = 64  # once this many posts are in flight, each caller is limited to one
_LOOK_EVERY_S = 2  # poll for jobs that were queued without a pub/sub notice, as by a restore
_PAUSE_S = 0.5

log = logging.getLogger(__name__)


def prepare(settings: Settings) -> None:
    """Check the settings, and have each pool process start a courier."""
    read_settings(WebhookSettings)

    def start(**_: object) -> None:
        threading.Thread(target=_Courier(JobStore(settings)).serve, daemon=True).start()

    signals.worker_process_init.connect(start, weak=False)


class _Courier:
    """Posts webhooks, each on a thread. It claims a job only when it can post at once; the rest stay in the queue."""

    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._open: Counter[str] = Counter()  # the number of posts in flight, by caller
        self._lock = threading.Lock()

    def serve(self) -> None:
        while True:
            try:
                with self._store.redis.pubsub() as notices:
                    notices.subscribe(f"airsel:waiting:{WEBHOOKS}")
                    while True:
                        notices.get_message(timeout=_LOOK_EVERY_S)
                        self._start_posts()
            except RedisError:
                time.sleep(_PAUSE_S)  # the worker's own log says that Redis is away
            except Exception:  # nothing would start this thread again
                log.exception("The courier raised an error")
                time.sleep(_LOOK_EVERY_S)

    def _start_posts(self) -> None:
        with self._lock:
            while job := self._store.claim(WEBHOOKS, passing_over=self._busy_callers()):
                threading.Thread(target=self._post, args=[job], daemon=True).start()
                self._open[job.owner] += 1

    def _busy_callers(self) -> list[str]:
        most = POSTS_PER_CALLER if self._open.total() < _CROWDED else 1
        return [caller for caller, posts in self._open.items() if posts >= most]

    def _post(self, job: Job) -> None:
        try:
            run_claimed(self._store, job)
        finally:
            with self._lock:
                self._open[job.owner] -= 1
        with suppress(RedisError):
            self._start_posts()
