"""Revising a batch.

A function that makes a revision raises Superseded if another revision was made first, NotReady if the previous revision
is still being sized, or RequestError, Overloaded, KeyReused or TooManyRequests. In each case nothing is stored.
"""

from collections.abc import Callable, Mapping

import orjson

from airsel.enquiries.inputs import request_of
from airsel.enquiries.records import Table
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, mail, uploads
from airsel.services.actions.revisions.comparison import RowChange, compare, side
from airsel.services.actions.revisions.edits import apply_edits, read_edits
from airsel.services.actions.revisions.lines import lines_for
from airsel.services.actions.revisions.revision import (
    CHANGES,
    Earlier,
    RevisionRow,
    RowPair,
    by_reference,
    new_revision,
)
from airsel.services.actions.selections import NoSuchJob
from airsel.workers.batches.quote import with_email_note
from airsel.workers.batches.stored import KIND, StoredBatch, file_name, present
from airsel.workers.store.job_store import Idempotency, JobStore, Superseded
from airsel.workers.store.jobs import Job, NewJob

__all__ = ["RowChange", "Superseded", "compare", "lines_for"]

_WAIT_S = 10  # for the previous revision to be sized
_NAMES = ("reference", "customer")


def revise(
    store: JobStore, job: Job, edits: object, options: Mapping[str, str] = {}, idempotency_key: str | None = None
) -> Job:
    """Make the next revision by edits: `{"add": [request], "replace": {row: request}, "remove": [row]}`.

    The edits `columns` and `units` answer a question about the file for every row.

    `options` are a new `reference` or `customer`, and `email`.
    """
    checked = read_edits(edits)
    if not (any(checked) or any(_names(options).values())):
        raise RequestError({"request": ["Nothing would change: give add, replace or remove."]})
    once = uploads.idempotency(idempotency_key, _canonical([job.id, edits, _names(options)]), options)
    return _revise(store, job, options, once, lambda earlier: apply_edits(earlier, checked))


def revise_with_file(
    store: JobStore, job: Job, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Make the next revision from a file, with the options of an upload. Also raises SpreadsheetError."""
    once = uploads.idempotency(idempotency_key, _canonical([job.id, _names(options)]) + data, options)
    _after_sizing(store, job)  # wait now, before taking the lock that would hold up other large uploads
    with uploads.reading(store, job.owner, data, name, options) as batch:
        table = with_email_note(batch.table, batch.rows())

        def rows(earlier: Earlier) -> tuple[Table, list[RowPair]]:
            return table, by_reference(earlier, (RevisionRow(table, row) for row in batch.rows()))

        return _revise(store, job, options, once, rows, name=file_name(name))


def revisions(store: JobStore, job: Job) -> list[Job]:
    """Return the batch's revisions that are still stored, oldest first."""
    return store.revisions(job)


@batches.unless_deleted()
def changes(store: JobStore, job: Job) -> list[RowChange]:
    """Return the rows that were changed or added since the revision before, and then those that were removed."""
    if job.previous is None:
        return []
    batch = StoredBatch(store, job)
    found: list[RowChange] = list(map(orjson.loads, present(store.output(job, CHANGES)).splitlines()))
    standing = {change["row"] or 0: change for change in found if change["change"] != "removed"}
    for index in set(map(batch.chunk_of, standing)):
        for row, digest, _ in batch.stored_rows(index):
            if change := standing.get(row["row"]):
                change.update({"reference": digest["reference"], "after": side(request_of(batch.table, row), digest)})
    return found


@batches.unless_deleted()
def _revise(
    store: JobStore,
    job: Job,
    options: Mapping[str, str],
    once: Idempotency | None,
    rows: Callable[[Earlier], tuple[Table, list[RowPair]]],
    name: str = "",
) -> Job:
    names, recipients = _names(options), mail.read_addresses(options.get("email"))
    latest = store.latest(job)
    # Look for a repeat only after reading `latest`. In the other order, a first attempt that is stored between the two
    # reads would make its own repeat fail as Superseded.
    if once and (first := store.repeated(job.owner, NewJob(KIND), once)):
        return first
    if not (latest and latest.id == job.id):
        raise Superseded(latest)
    earlier = Earlier(batch := StoredBatch(store, _after_sizing(store, job)))
    table, pairs = rows(earlier)
    revision = new_revision(
        earlier,
        pairs,
        table,
        name=name or batch.name,
        reference=names["reference"] or job.reference,
        customer=names["customer"] or batch.manifest.get("customer", ""),
        email=[*recipients],
    )
    return mail.submit(store, job.owner, revision, once, recipients)


def _after_sizing(store: JobStore, job: Job) -> Job:
    """Wait briefly for a batch to end, and return its record. Raises NotReady if it is still being sized."""
    with batches.patience(_WAIT_S) as seconds:
        now = job if job.ended else store.wait(job, seconds)
    if now is None:
        raise NoSuchJob
    if not now.ended:
        message = f"Revision {now.revision} is still being sized. Revise it when it has ended, or cancel it first."
        raise batches.NotReady(message, later=True)
    return now


def _names(options: Mapping[str, str]) -> dict[str, str]:
    names = {name: (options.get(name) or "").strip() for name in _NAMES}
    if long := [name for name, text in names.items() if len(text) > uploads.MAX_REFERENCE]:
        raise RequestError({name: [f"Longer than the limit of {uploads.MAX_REFERENCE:,} characters."] for name in long})
    return names


def _canonical(value: object) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS)
