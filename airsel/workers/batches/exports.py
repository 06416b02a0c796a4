"""Asks the workers for a batch's files, and reads them back.

A file is built by an `export` job, `<batch id>-<file name>`, which is deleted some time after the file's last use. The
bytes are outputs of that job or of its parts. Their index is stored only as the job ends, so no partial file is served.
When the store has no room for a file, the process that asks for it builds it, and nothing is stored.
"""

import threading
import time
import weakref
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import NamedTuple

import orjson
from redis import ResponseError

from airsel.settings import between, read_settings, setting
from airsel.workers.batches.building import build, pieces_of
from airsel.workers.batches.stored import Deleted, StoredBatch, queue_for
from airsel.workers.store.job_store import JobStore, Overloaded
from airsel.workers.store.jobs import Job, NewJob
from airsel.workers.store.monitor import free_bytes

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    "pdf": "application/pdf",
}
EXPORTS = ("results.csv", "results.xlsx", "sheets.zip", "summary.pdf")  # the command line writes these too
DOWNLOADS = (*EXPORTS, "quote.pdf")
NO_ROOM = "The job store has no room for this file, and several others are being built outside it. Try again shortly."

_STORED_BYTES_PER_SHEET, _STORED_BYTES_PER_LINE = 15_000, 300
_SILENCE_S = 30  # how long an unstored archive is built before sending starts, in the hope of knowing its size

_builders = threading.BoundedSemaphore(4)  # limits the unstored files that one process builds at once
_printing = threading.Lock()  # one document is rendered at a time, since documents share their fonts


@dataclass(frozen=True)
class ExportSettings:
    """How long a built file is kept after its last use."""

    export_minutes: float = setting(60.0, between(0.01, 525_600.0))


class ExportFailed(Exception):
    """The file could not be built, or was deleted while it was being read. Asking again rebuilds it."""


class _NoRoom(Exception):
    """The store cannot take the file."""


class Piece(NamedTuple):
    """Locates one piece of a file: the job and the output that hold its bytes."""

    kind: str
    job_id: str
    output: str
    size: int
    crc: int

    @classmethod
    def of(cls, job: Job, output: str, data: bytes) -> "Piece":
        """Return the piece for `data`, which is stored as this output of this job."""
        return cls(job.kind, job.id, output, len(data), zlib.crc32(data))


class File:
    """A built file in the store. Its bytes are not loaded until `pieces()` is read."""

    growing = False  # whether more than `size` bytes will come

    def __init__(self, store: JobStore, export: Job, index: bytes) -> None:
        self._store, self._export = store, export
        self._pieces = [Piece(*each) for each in orjson.loads(index)]
        self.batch_id, _, self.name = export.id.partition("-")
        self.media_type = MEDIA_TYPES[self.name.rpartition(".")[2]]
        self.size = sum(piece.size for piece in self._pieces)

    def pieces(self) -> Iterator[bytes]:
        """Yield the bytes, a few megabytes at a time. Raises ExportFailed if the file is deleted or rebuilt midway."""
        for piece in self._pieces:
            self._store.keep(self._export)
            job = self._store.get(self._export.owner, piece.kind, piece.job_id)
            data = self._store.output(job, piece.output) if job else None
            if data is None or zlib.crc32(data) != piece.crc:
                raise ExportFailed("The file was deleted while it was being read.")
            yield data


class UnstoredFile(File):
    """A file built in this process and not stored. If sheets.zip takes long, the rest is built as it is read.

    It holds a place among `_builders` until its building ends, and raises Overloaded if none is free.
    """

    def __init__(self, store: JobStore, batch: Job, name: str) -> None:
        self.batch_id, self.name, self.media_type = batch.id, name, MEDIA_TYPES[name.rpartition(".")[2]]
        self._source = build(StoredBatch(store, batch), name, store.settings)
        if not _builders.acquire(blocking=False):
            raise Overloaded(NO_ROOM)
        # A finalizer runs once at most, and also if the file is dropped unread, as it is by a HEAD request.
        self._release = weakref.finalize(self, _builders.release)
        try:
            self._start = TemporaryFile()  # noqa: SIM115  (`pieces` closes it)
            deadline = time.monotonic() + _SILENCE_S
            for data in self._rest():
                self._start.write(data)
                if name == "sheets.zip" and time.monotonic() > deadline:
                    self.growing = True
                    break
            self.size = self._start.tell()
        finally:
            if not self.growing:
                self._release()

    def pieces(self) -> Iterator[bytes]:
        """Yield the bytes. This can be done only once."""
        try:
            with self._start:
                yield from pieces_of(self._start)
            yield from self._rest()
        finally:
            self._release()

    def _rest(self) -> Iterator[bytes]:
        while True:
            with _printing:
                data = next(self._source, None)
            if data is None:
                return
            yield data


def row_sheet_name(number: int) -> str:
    """Return the name under which `fetch` gives one row's sheet."""
    return f"row-{number}.pdf"


def fetch(store: JobStore, batch: Job, name: str, wait_s: float = 0) -> File | None:
    """Return a file of an ended batch: one of `DOWNLOADS`, or a row's sheet. Return None while it is being built.

    Raises ExportFailed or Deleted, or Overloaded if the store is full and this process is busy building other files.
    """
    with suppress(_NoRoom):
        return _stored(store, batch, name, wait_s)
    return UnstoredFile(store, batch, name)


def _stored(store: JobStore, batch: Job, name: str, wait_s: float) -> File | None:
    export: Job | None = store.get(batch.owner, "export", f"{batch.id}-{name}") or _order(store, batch, name)
    if export and not export.ended:
        if free_bytes(store.redis) < 0:  # the store has since filled, so the workers may be unable to write
            raise _NoRoom
        export = store.wait(export, wait_s) if wait_s else export
    if export is None or not export.ended:
        return None
    if export.status == "done":
        index = store.output(export, "index")
        return File(store, export, index) if index else None
    store.delete(export)
    if export.status == "cancelled":
        return None
    raise _NoRoom if export.error == NO_ROOM else ExportFailed(export.error)


def _order(store: JobStore, job: Job, name: str) -> Job:
    batch, export_id = StoredBatch(store, job), f"{job.id}-{name}"
    parts: list[NewJob] = []
    size = batch.counts["total"] * _STORED_BYTES_PER_LINE if name in DOWNLOADS else _STORED_BYTES_PER_SHEET
    if name == "sheets.zip":
        size = batch.counts["done"] * _STORED_BYTES_PER_SHEET
        queue = queue_for(batch.counts["total"])
        parts = [NewJob("sheets", b"%d" % n, id=f"{export_id}-{n}", queue=queue) for n in range(batch.chunk_count)]
    # Use at most half of the free memory: a file that can be rebuilt must not shut out new jobs.
    if 2 * size > free_bytes(store.redis):
        raise _NoRoom
    keep_s = read_settings(ExportSettings).export_minutes * 60
    try:
        if export := store.attach(job, NewJob("export", parts=parts, id=export_id, keep_s=keep_s)):
            return export
    except ResponseError as error:  # Redis refuses writes, as it does with a full disk
        raise _NoRoom from error
    raise Deleted
