"""The floor: a Celery task that does nothing, on a server set up like the service's own."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from celery import Celery

from airsel.workers.store.job_store import connect
from tests.support.service import Stack, wait_for


def _nothing() -> None:
    pass


def celery_app(url: str) -> Celery:
    """Return an app with Celery's defaults."""
    app = Celery("noop", broker=url, backend=url, set_as_current=False)
    app.task(name="noop", shared=False)(_nothing)
    return app


class Floor:
    """A running no-op worker."""

    def __init__(self, url: str) -> None:
        self._app, self._redis = celery_app(url), connect(url, 10)
        self._task = self._app.tasks["noop"]
        self._task.delay().get(timeout=60)

    def round_trip_s(self, count: int) -> float:
        """Return the median time from sending a task to holding its result."""
        times = []
        for _ in range(count):
            started = time.perf_counter()
            self._task.delay().get(timeout=60)
            times.append(time.perf_counter() - started)
        return median(times)

    def tasks_per_s(self, count: int) -> float:
        """Return the rate of tasks that are sent back to back and keep no result."""
        started = time.perf_counter()
        for _ in range(count):
            self._task.apply_async(ignore_result=True)
        wait_for(lambda: not self._redis.llen("celery"))
        self._task.delay().get(timeout=60)
        return count / (time.perf_counter() - started)


@contextmanager
def floor(stack: Stack, appendfsync: str) -> Iterator[Floor]:
    """Start a server and a worker with a process for each core."""
    server = stack.redis("--appendfsync", appendfsync)
    worker = stack.run(sys.executable, "-m", __name__, redis_url=stack.redis_url)
    try:
        yield Floor(stack.redis_url)
    finally:
        worker.kill()
        server.kill()


if __name__ == "__main__":
    celery_app(os.environ["AIRSEL_REDIS_URL"]).worker_main(["worker", "--without-mingle", "--loglevel", "error"])
