"""What a caller can do with batches, for the API and the portal alike. Every look-up is by owner."""

import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from airsel.enquiries.records import describe_question
from airsel.services.actions import mail
from airsel.services.actions.selections import NoSuchJob
from airsel.workers.batches import exports
from airsel.workers.batches.digests import FAULTY, Digest
from airsel.workers.batches.exports import DOWNLOADS, EXPORTS, ExportFailed, File
from airsel.workers.batches.quote import unused_columns
from airsel.workers.batches.stored import KIND, Deleted, StoredBatch
from airsel.workers.batches.tally import Tally
from airsel.workers.store.job_store import JobStore, Page
from airsel.workers.store.jobs import Job

__all__ = ["DOWNLOADS", "EXPORTS", "FAULTY", "ExportFailed", "File"]

EXPORT_WAIT_S = 50  # within the minute after which proxies commonly give up

_waiters = threading.BoundedSemaphore(8)  # per process, since each waiting request holds one of the server's threads


class NotReady(Exception):
    """The batch or its file is not ready. `later` says whether asking again later can succeed."""

    def __init__(self, message: str, *, later: bool) -> None:
        super().__init__(message)
        self.later = later


@contextmanager
def unless_deleted() -> Iterator[None]:
    """Raise NoSuchJob if the batch is deleted while the block reads it."""
    try:
        yield
    except Deleted as error:
        raise NoSuchJob from error


def find(store: JobStore, owner: str, job_id: str) -> Job:
    """Return a batch's record, or raise NoSuchJob."""
    if job := store.get(owner, KIND, job_id):
        return job
    raise NoSuchJob


def history(
    store: JobStore,
    owner: str,
    *,
    limit: int,
    cursor: str | None = None,
    reference: str = "",
    q: str = "",
    latest: bool = False,
) -> Page:
    """Return one page of the owner's batches, newest first; with `latest`, only the latest revision of each.

    `q` holds words to find in the batch's reference or file name, or in any row's reference, customer or model.
    """

    def terms_of(job: Job) -> list[str]:
        with suppress(Deleted):
            return list(StoredBatch(store, job).terms())
        return []

    return store.page(
        owner, KIND, limit=limit, cursor=cursor, reference=reference, q=q, terms_of=terms_of, latest=latest
    )


def cancel(store: JobStore, owner: str, job_id: str) -> Job:
    """Stop a batch, keep its finished rows, and return its record. A batch that has ended is left as it is."""
    if not (job := find(store, owner, job_id)).ended:
        store.cancel(job)
    return find(store, owner, job_id)


def delete(store: JobStore, owner: str, job_id: str, *, all_revisions: bool = False) -> None:
    """Remove a batch with its rows, results, files and mail, or raise NoSuchJob. Other revisions lose nothing."""
    job = find(store, owner, job_id)
    for each in reversed(store.revisions(job)) if all_revisions else [job]:
        mail.delete(store, each)


@unless_deleted()
def summary(store: JobStore, job: Job) -> dict[str, Any]:
    """Return a batch's status and counts."""
    return _summary(store, StoredBatch(store, job))


def summaries(store: JobStore, jobs: Iterable[Job]) -> list[dict[str, Any]]:
    """Return the summary of each batch that has not been deleted since it was listed."""
    found = []
    for job in jobs:
        with suppress(NoSuchJob):
            found.append(summary(store, job))
    return found


@unless_deleted()
def describe(store: JobStore, job: Job) -> dict[str, Any]:
    """Return a batch's summary, how its file was read, and the delivery status of its mail."""
    batch = StoredBatch(store, job)
    return _summary(store, batch) | {
        "error": job.error,
        "notes": batch.table["notes"],
        "questions": [
            {
                "column": each["column"],
                "field": each["field"],
                "question": describe_question(each),
                "answer": each["answer"],
            }
            for each in batch.table.get("questions", ())
        ],
        "unused_columns": unused_columns(batch.table),
        "email": mail.delivery(store, job),
    }


def _summary(store: JobStore, batch: StoredBatch) -> dict[str, Any]:
    job = batch.job
    return {
        "id": job.id,
        "status": job.status,
        **batch.counts,
        "reference": job.reference or None,
        "name": batch.name or None,
        "customer": batch.customer or None,
        "revision": job.revision,
        "previous": job.previous,
        "latest": (store.latest(job) or job).id,
        "created_at": job.created,
        "finished_at": job.finished,
    }


@unless_deleted()
def tally(store: JobStore, job: Job) -> Tally:
    """Return the totals of a batch that has ended: its price, and its parts."""
    return Tally(StoredBatch(store, job).digests())


@unless_deleted()
def rows(
    store: JobStore, job: Job, after: int = 0, limit: int = 100, statuses: Collection[str] = ()
) -> tuple[list[Digest], int | None]:
    """Return a page of the rows numbered above `after`, and the `after` for the next page, or None if none follows."""
    found = list(islice(StoredBatch(store, job).digests(after, statuses), limit + 1))
    return found[:limit], found[limit - 1]["row"] if found[limit:] else None


@unless_deleted()
def row(store: JobStore, job: Job, number: int) -> tuple[Digest, bytes | None]:
    """Return a row's digest, and its result as JSON if it has one. Raises NoSuchJob if there is no such row."""
    if sized := StoredBatch(store, job).row(number):
        return sized.digest, sized.result or None
    raise NoSuchJob


def export(store: JobStore, job: Job, name: str, wait_s: float = EXPORT_WAIT_S) -> File | None:
    """Return the batch's file `name`, one of `DOWNLOADS`, or None if it is still being built after `wait_s`.

    Raises NotReady, ExportFailed or Overloaded.
    """
    if not job.ended:
        raise NotReady(f"The batch is {job.status}. Its files come when it has ended or been cancelled.", later=True)
    return _fetch(store, job, name, wait_s)


def row_sheet(store: JobStore, job: Job, number: int, wait_s: float = EXPORT_WAIT_S) -> File | None:
    """Return a row's PDF sheet, or None if it is still being built after `wait_s`. Raises as `export` and `row` do."""
    digest, result = row(store, job, number)
    if result is None:
        status = digest["status"]
        raise NotReady(f"Row {number} has no sheet: its status is {status}.", later=status == "pending")
    return _fetch(store, job, exports.row_sheet_name(number), wait_s)


@unless_deleted()
def _fetch(store: JobStore, job: Job, name: str, wait_s: float) -> File | None:
    with patience(wait_s) as seconds:
        return exports.fetch(store, job, name, seconds)


@contextmanager
def patience(wait_s: float) -> Iterator[float]:
    """Yield the seconds that the block may wait for the workers: `wait_s`, or 0 if too many requests are waiting."""
    may_wait = _waiters.acquire(blocking=False)
    try:
        yield wait_s if may_wait else 0
    finally:
        if may_wait:
            _waiters.release()
