"""The `export` job, which builds one file of a batch."""

import re
from collections.abc import Iterator
from io import BytesIO
from tempfile import TemporaryFile
from typing import BinaryIO

import orjson

from airsel.pdf_templates import render_sheet
from airsel.workers import printing
from airsel.workers.batches.exports import NO_ROOM, Piece
from airsel.workers.batches.files import TABLES, write_file
from airsel.workers.batches.quote import Quote
from airsel.workers.batches.sheets_zip import Entry, directory
from airsel.workers.batches.stored import StoredBatch, present
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, Outcome
from airsel.workers.store.monitor import free_bytes

_PIECE_BYTES = 2**21

prepare = printing.prepare


def run(job: Job, store: JobStore) -> Outcome:
    """Store the file in pieces, and the list of them."""
    batch, name = StoredBatch.above(store, job), job.id.partition("-")[2]
    style = printing.sheet_style(store.settings)
    pieces: list[Piece] = []
    if name in TABLES:
        title = batch.job.reference or batch.name or f"Batch {batch.job.id[:8]}"
        with TemporaryFile() as file:
            write_file(name, Quote(title, batch.issued, batch.table, batch.records), style, file)
            pieces += _store(store, job, file)
    elif number := re.search("[0-9]+", name):
        row = batch.row(int(number[0]))
        sheet = render_sheet(orjson.loads(present(row.result if row else None)), issued=batch.issued, style=style)
        pieces += _store(store, job, BytesIO(sheet))
    else:
        pieces, entries = _segments(store, job)
        if len(pieces) != batch.chunk_count:  # an attempt that failed has deleted some
            raise JobFailed("Some sheets were lost.")
        pieces += _store(store, job, BytesIO(directory(entries, batch.issued)))
    return Outcome({"index": orjson.dumps(list(map(tuple, pieces)))})


def on_failure(job: Job, store: JobStore) -> Outcome:
    """Give back the room that an unfinished archive takes."""
    for part in store.children(job, "sheets"):
        store.delete(part)
    return Outcome()


def require_room(store: JobStore, data: bytes) -> None:
    """Fail the job rather than let it fill Redis."""
    if len(data) > free_bytes(store.redis):
        raise JobFailed(NO_ROOM)


def _store(store: JobStore, job: Job, file: BinaryIO) -> Iterator[Piece]:
    file.seek(0)
    for number, data in enumerate(iter(lambda: file.read(_PIECE_BYTES), b"")):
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
