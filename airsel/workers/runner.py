"""Takes one job through its life cycle: claim it, keep its lease while the handler runs, record how it ended."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from redis import RedisError

from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import KINDS, Job, JobFailed, JobOutcome, RetryLater

log = logging.getLogger(__name__)


def run_next(store: JobStore, queue: str) -> None:
    """Run the next job of a queue, if it has one."""
    try:
        if job := store.claim(queue):
            run_claimed(store, job)
    except RedisError:
        log.warning("Redis is unavailable; the job will wait")


def run_claimed(store: JobStore, job: Job) -> None:
    """Run a job that has just been claimed."""
    started = time.monotonic()
    try:
        with _lease_kept(store, job):
            status = _attempt(store, job)
    except RedisError:
        log.warning("Redis is unavailable; the job will run again", extra={"data": {"job": job.id}})
        return
    data = {"job": job.id, "kind": job.kind, "status": status, "attempt": job.attempts}
    level = logging.ERROR if status == "failed" else logging.INFO
    log.log(level, "Job ran", extra={"data": data | {"ms": round((time.monotonic() - started) * 1000, 1)}})


def _attempt(store: JobStore, job: Job) -> str:
    """Run the handler and return the status that was recorded, or "superseded" if the claim had been lost."""
    if job.attempts > store.settings.max_attempts:
        return _fail(store, job, "The job was given up: its worker died or ran out of time at every attempt.")
    try:
        outcome = import_module(KINDS[job.kind].module).run(job, store)
        return _record(store, "done", lambda: store.finish(job, outcome))
    except RetryLater as request:
        reason, delay_s = str(request), request.delay_s
        return _record(store, "queued", lambda: store.retry(job, reason, delay_s))
    except JobFailed as error:
        return _fail(store, job, str(error))
    except RedisError:
        raise
    except Exception:
        log.exception("The handler raised an error", extra={"data": {"job": job.id}})
        return _fail(store, job, "An internal error stopped the job. The service's log has it under the job's id.")


def _fail(store: JobStore, job: Job, error: str) -> str:
    outcome = JobOutcome()
    # After twice the allowed attempts, the `on_failure` hook itself must be killing workers, so it is skipped.
    if job.attempts <= 2 * store.settings.max_attempts:
        try:
            if hook := getattr(import_module(KINDS[job.kind].module), "on_failure", None):
                outcome = hook(job, store)
        except RedisError:
            raise
        except Exception:
            log.exception("The failure hook raised an error", extra={"data": {"job": job.id}})
    return _record(store, "failed", lambda: store.finish(job, outcome, error))


def _record(store: JobStore, status: str, write: Callable[[], bool]) -> str:
    """Call `write` to record a job's outcome, and return `status`, or "superseded" if the claim was lost.

    The write is retried for as long as a lease lasts, so that a restart of Redis does not waste finished work.
    """
    deadline = time.monotonic() + store.settings.lease_seconds
    while True:
        try:
            return status if write() else "superseded"
        except RedisError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


@contextmanager
def _lease_kept(store: JobStore, job: Job) -> Iterator[None]:
    over = threading.Event()

    def keep() -> None:
        while not over.wait(store.settings.lease_seconds / 4):
            with suppress(RedisError):
                store.renew(job)

    threading.Thread(target=keep, daemon=True).start()
    try:
        yield
    finally:
        over.set()
