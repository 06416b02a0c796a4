"""The `export` job, which builds one file of a batch."""

from collections.abc import Iterable, Iterator

import orjson

from airsel.workers import printing
from airsel.workers.batches.building import build
from airsel.workers.batches.exports import NO_ROOM, Piece
from airsel.workers.batches.sheets_zip import Entry, directory
from airsel.workers.batches.stored import StoredBatch, present
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome
from airsel.workers.store.monitor import free_bytes

prepare = printing.prepare


def run(job: Job, store: JobStore) -> JobOutcome:
    """Store the file in pieces, and list the pieces in the output `index`."""
    batch, name = StoredBatch.above(store, job), job.id.partition("-")[2]
    if name == "sheets.zip":  # the `sheets` jobs, which are this job's parts, have rendered the segments
        pieces, entries = _segments(store, job)
        if len(pieces) != batch.chunk_count:  # an attempt that failed has deleted some
            raise JobFailed("Some sheets were lost.")
        pieces += _store(store, job, [directory(entries, batch.issued)])
    else:
        pieces = list(_store(store, job, build(batch, name, store.settings)))
    return JobOutcome({"index": orjson.dumps(list(map(tuple, pieces)))})


def on_failure(job: Job, store: JobStore) -> JobOutcome:
    """Delete the segments of an unfinished archive, to free their memory."""
    for part in store.children(job, "sheets"):
        store.delete(part)
    return JobOutcome()


def require_room(store: JobStore, data: bytes) -> None:
    """Raise JobFailed if storing `data` would fill Redis."""
    if len(data) > free_bytes(store.redis):
        raise JobFailed(NO_ROOM)


def _store(store: JobStore, job: Job, file: Iterable[bytes]) -> Iterator[Piece]:
    for number, data in enumerate(file):
        require_room(store, data)
        if not store.write(job, str(number), data):
            raise JobFailed("Another worker has taken over.")
        yield Piece.of(job, str(number), data)


def _segments(store: JobStore, job: Job) -> tuple[list[Piece], list[Entry]]:
    pieces, entries = [], []
    for part in store.children(job, "sheets"):
        if part.status != "done":
            raise JobFailed(part.error)
        piece, listed = orjson.loads(present(store.output(part, "contents")))
        pieces.append(Piece(*piece))
        entries += listed
    return pieces, entries
