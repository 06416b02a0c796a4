"""What a caller can do with batches, for the API and the portal alike. Every look-up is by owner."""

import hashlib
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import islice
from typing import Any

import orjson

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import mail
from airsel.services.actions.selections import NoSuchJob
from airsel.services.spreadsheet import Batch, read_requests, read_spreadsheet
from airsel.services.spreadsheet.limits import MEGABYTE, over_limit
from airsel.services.strict_json import parse_json
from airsel.workers.batches import exports
from airsel.workers.batches.digests import FAULTY, Digest
from airsel.workers.batches.exports import EXPORTS, ExportFailed, File
from airsel.workers.batches.quote import unused_columns, with_email_note
from airsel.workers.batches.stored import KIND, Deleted, StoredBatch, new_batch
from airsel.workers.store.job_store import Idempotency, JobStore, Page
from airsel.workers.store.jobs import Job

__all__ = ["EXPORTS", "FAULTY", "ExportFailed", "File"]

EXPORT_WAIT_S = 50  # within the minute after which proxies commonly give up
READING_OPTIONS = ("encoding", "decimal", "sheet")
MAX_REFERENCE = 2000
_MAX_JSON_VALUES = 2_000_000

_large_upload = threading.Lock()
_waiters = threading.BoundedSemaphore(8)  # in one process: each holds one of the server's threads


class NotReady(Exception):
    """There is no such file: not yet if `later`, or else never."""

    def __init__(self, message: str, *, later: bool) -> None:
        super().__init__(message)
        self.later = later


@contextmanager
def _unless_deleted() -> Iterator[None]:
    try:
        yield
    except Deleted as error:
        raise NoSuchJob from error


def submit_file(
    store: JobStore, owner: str, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Read a spreadsheet and queue its rows. `options` are `email`, `reference` and the `READING_OPTIONS`, as typed.

    Raises SpreadsheetError, RequestError, Overloaded, KeyReused or TooManyRequests, with nothing queued.
    """
    with _turn(data):
        batch = read_spreadsheet(data, name, **{option: options.get(option) for option in READING_OPTIONS})
        return _submit(store, owner, batch, name, options, _once(idempotency_key, data, options))


def submit_json(
    store: JobStore, owner: str, data: bytes, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Queue a JSON list of requests. Raises BadJson, or as `submit_file` does."""
    # Millions of empty objects would fit the size limit, and fill the memory before their rows could be counted.
    if sum(map(data.count, b",[{")) > _MAX_JSON_VALUES:
        raise over_limit(f"{_MAX_JSON_VALUES:,} JSON values")
    with _turn(data):
        requests = parse_json(data)
        once = _once(idempotency_key, orjson.dumps(requests, option=orjson.OPT_SORT_KEYS), options)
        return _submit(store, owner, read_requests(requests), "", options, once)


def _turn(data: bytes) -> AbstractContextManager[object]:
    """Let large uploads be read one at a time, since each takes many times its size in memory."""
    return _large_upload if len(data) > MEGABYTE else nullcontext()


def _once(key: str | None, data: bytes, options: Mapping[str, str]) -> Idempotency | None:
    if not key:
        return None
    given = [options.get(name) or "" for name in ("email", "reference", *READING_OPTIONS)]
    return Idempotency(key, hashlib.sha256(data).digest() + orjson.dumps(given))


def _submit(
    store: JobStore, owner: str, batch: Batch, name: str, options: Mapping[str, str], once: Idempotency | None
) -> Job:
    reference = (options.get("reference") or "").strip()
    if len(reference) > MAX_REFERENCE:
        raise RequestError({"reference": [f"Longer than the limit of {MAX_REFERENCE:,} characters."]})
    recipients = mail.read_addresses(options.get("email"))
    name = name.replace("\\", "/").rpartition("/")[2][:255]
    table = with_email_note(batch.table, batch.rows())
    job = new_batch(table, batch.rows(), batch.total, name=name, reference=reference, email=[*recipients])
    return mail.submit(store, owner, job, once, recipients)


def find(store: JobStore, owner: str, job_id: str) -> Job:
    """Return a batch's record, or raise NoSuchJob."""
    if job := store.get(owner, KIND, job_id):
        return job
    raise NoSuchJob


def history(store: JobStore, owner: str, *, limit: int, cursor: str | None = None, reference: str = "") -> Page:
    """Return one page of the owner's batches, newest first."""
    return store.page(owner, KIND, limit=limit, cursor=cursor, reference=reference)


def cancel(store: JobStore, owner: str, job_id: str) -> Job:
    """Stop a batch, keep the rows that are finished, and return its record. One that has ended is left as it is."""
    if not (job := find(store, owner, job_id)).ended:
        store.cancel(job)
    return find(store, owner, job_id)


def delete(store: JobStore, owner: str, job_id: str) -> None:
    """Remove a batch with its rows, results, files and mail, or raise NoSuchJob."""
    mail.delete(store, find(store, owner, job_id))


@_unless_deleted()
def summary(store: JobStore, job: Job) -> dict[str, Any]:
    """Return a batch's status and counts."""
    return _summary(StoredBatch(store, job))


@_unless_deleted()
def describe(store: JobStore, job: Job) -> dict[str, Any]:
    """Return a batch's summary, how its file was read, and how its mail went."""
    batch = StoredBatch(store, job)
    return _summary(batch) | {
        "error": job.error,
        "notes": batch.table["notes"],
        "unused_columns": unused_columns(batch.table),
        "email": mail.delivery(store, job),
    }


def _summary(batch: StoredBatch) -> dict[str, Any]:
    job = batch.job
    return {
        "id": job.id,
        "status": job.status,
        **batch.counts,
        "reference": job.reference or None,
        "name": batch.name or None,
        "created_at": job.created,
        "finished_at": job.finished,
    }


@_unless_deleted()
def rows(
    store: JobStore, job: Job, after: int = 0, limit: int = 100, statuses: Collection[str] = ()
) -> tuple[list[Digest], int | None]:
    """Return a page of the rows below a row number, and the `after` of the next page if there is one."""
    found = list(islice(StoredBatch(store, job).digests(after, statuses), limit + 1))
    return found[:limit], found[limit - 1]["row"] if found[limit:] else None


@_unless_deleted()
def row(store: JobStore, job: Job, number: int) -> tuple[Digest, bytes | None]:
    """Return a row's digest, and its result as JSON if it has one. Raises NoSuchJob if there is no such row."""
    if sized := StoredBatch(store, job).row(number):
        return sized.digest, sized.result or None
    raise NoSuchJob


def export(store: JobStore, job: Job, name: str, wait_s: float = EXPORT_WAIT_S) -> File | None:
    """Return one of `EXPORTS`; None if it is still being built. Raises NotReady, ExportFailed or Overloaded."""
    if not job.ended:
        raise NotReady(f"The batch is {job.status}. Its files come when it has ended or been cancelled.", later=True)
    return _fetch(store, job, name, wait_s)


def row_sheet(store: JobStore, job: Job, number: int, wait_s: float = EXPORT_WAIT_S) -> File | None:
    """Return a row's sheet, as `export` does a file."""
    digest, result = row(store, job, number)
    if result is None:
        status = digest["status"]
        raise NotReady(f"Row {number} has no sheet: its status is {status}.", later=status == "pending")
    return _fetch(store, job, exports.row_sheet_name(number), wait_s)


@_unless_deleted()
def _fetch(store: JobStore, job: Job, name: str, wait_s: float) -> File | None:
    may_wait = _waiters.acquire(blocking=False)
    try:
        return exports.fetch(store, job, name, wait_s * may_wait)
    finally:
        if may_wait:
            _waiters.release()
