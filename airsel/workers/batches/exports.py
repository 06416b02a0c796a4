"""Asks the workers for a batch's files, and reads them back.

A file is an `export` job, `<batch id>-<file name>`, that is dropped some time after its last use. Its bytes are outputs
of that job or of its parts. The list of them is stored only as the job ends, so a file is whole or it is not there.
When the store has no room for a file, the process that asks for it builds it, and nothing is stored.
"""

import threading
import time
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
_SILENCE_S = 30  # for which a file is built ahead of its first byte, so that its size can be told

_builders = threading.BoundedSemaphore(4)  # in one process
_printing = threading.Lock()  # documents share their fonts


@dataclass(frozen=True)
class ExportSettings:
    """How long a built file is kept after its last use."""

    export_minutes: float = setting(60.0, between(0.01, 525_600.0))


class ExportFailed(Exception):
    """The file could not be built, or went while it was being read. Asking again builds it anew."""


class _NoRoom(Exception):
    """The store cannot take the file."""


class Piece(NamedTuple):
    """Where some of a file's bytes are: in which output of which job."""

    kind: str
    job_id: str
    output: str
    size: int
    crc: int

    @classmethod
    def of(cls, job: Job, output: str, data: bytes) -> "Piece":
        """Describe an output."""
        return cls(job.kind, job.id, output, len(data), zlib.crc32(data))


class File:
    """A file that is built. It stays in the store until `pieces()` is read."""

    growing = False  # whether more than `size` bytes will come

    def __init__(self, store: JobStore, export: Job, index: bytes) -> None:
        self._store, self._export = store, export
        self._pieces = [Piece(*each) for each in orjson.loads(index)]
        self.batch_id, _, self.name = export.id.partition("-")
        self.media_type = MEDIA_TYPES[self.name.rpartition(".")[2]]
        self.size = sum(piece.size for piece in self._pieces)

    def pieces(self) -> Iterator[bytes]:
        """Yield the bytes, a few megabytes at a time. Raises ExportFailed rather than yield those of another build."""
        for piece in self._pieces:
            self._store.keep(self._export)
            job = self._store.get(self._export.owner, piece.kind, piece.job_id)
            data = self._store.output(job, piece.output) if job else None
            if data is None or zlib.crc32(data) != piece.crc:
                raise ExportFailed("The file was deleted while it was being read.")
            yield data


class UnstoredFile(File):
    """A file that this process builds. Of an archive that takes long, the rest is built as it is read."""

    def __init__(self, store: JobStore, batch: Job, name: str) -> None:
        self.batch_id, self.name, self.media_type = batch.id, name, MEDIA_TYPES[name.rpartition(".")[2]]
        self._source = build(StoredBatch(store, batch), name, store.settings)
        self._start = TemporaryFile()  # noqa: SIM115  (`pieces` closes it)
        deadline = time.monotonic() + _SILENCE_S
        for data in self._rest():
            self._start.write(data)
            if name == "sheets.zip" and time.monotonic() > deadline:
                self.growing = True
                break
        self.size = self._start.tell()

    def pieces(self) -> Iterator[bytes]:
        """Yield the bytes, once."""
        with self._start:
            yield from pieces_of(self._start)
        yield from self._rest()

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
    """Return one of `DOWNLOADS`, of a batch that has ended, or a row's sheet; None if it is still being built.

    Raises ExportFailed, Deleted, or Overloaded if there is no room for it and this process is busy with others.
    """
    with suppress(_NoRoom):
        return _stored(store, batch, name, wait_s)
    if not _builders.acquire(blocking=False):
        raise Overloaded(NO_ROOM)
    try:
        return UnstoredFile(store, batch, name)
    finally:
        _builders.release()


def _stored(store: JobStore, batch: Job, name: str, wait_s: float) -> File | None:
    export: Job | None = store.get(batch.owner, "export", f"{batch.id}-{name}") or _order(store, batch, name)
    if export and not export.ended:
        if free_bytes(store.redis) < 0:  # it has filled since the order, and the workers may be unable to write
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
    # Half of the room at most: a file that can be built again must not shut out new jobs.
    if 2 * size > free_bytes(store.redis):
        raise _NoRoom
    keep_s = read_settings(ExportSettings).export_minutes * 60
    try:
        if export := store.attach(job, NewJob("export", parts=parts, id=export_id, keep_s=keep_s)):
            return export
    except ResponseError as error:  # Redis refuses writes, as it does with a full disk
        raise _NoRoom from error
    raise Deleted
