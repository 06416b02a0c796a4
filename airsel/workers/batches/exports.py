"""Asks the workers for a batch's files, and reads them back.

A file is an `export` job, `<batch id>-<file name>`, that is dropped some time after its last use. Its bytes are outputs
of that job or of its parts. The list of them is stored only as the job ends, so a file is whole or it is not there.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import orjson

from airsel.settings import between, read_settings, setting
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
EXPORTS = ("results.csv", "results.xlsx", "sheets.zip", "summary.pdf")
NO_ROOM = "The job store has no room for this file. Delete old batches, or give Redis more memory."

_STORED_BYTES_PER_SHEET, _STORED_BYTES_PER_LINE = 15_000, 300


@dataclass(frozen=True)
class ExportSettings:
    """How long a built file is kept after its last use."""

    export_minutes: float = setting(60.0, between(0.01, 525_600.0))


class ExportFailed(Exception):
    """The file could not be built, or went while it was being read. Asking again builds it anew."""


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


def row_sheet_name(number: int) -> str:
    """Return the name under which `fetch` gives one row's sheet."""
    return f"row-{number}.pdf"


def fetch(store: JobStore, batch: Job, name: str, wait_s: float = 0) -> File | None:
    """Return one of `EXPORTS`, of a batch that has ended, or a row's sheet; None if it is still being built.

    Raises ExportFailed, Deleted, or Overloaded if there is no room for it.
    """
    export: Job | None = store.get(batch.owner, "export", f"{batch.id}-{name}") or _order(store, batch, name)
    if export and not export.ended and wait_s:
        export = store.wait(export, wait_s)
    if export is None or not export.ended:
        return None
    if export.status == "done":
        index = store.output(export, "index")
        return File(store, export, index) if index else None
    store.delete(export)
    if export.status == "cancelled":
        return None
    raise Overloaded(NO_ROOM) if export.error == NO_ROOM else ExportFailed(export.error)


def _order(store: JobStore, job: Job, name: str) -> Job:
    batch, export_id = StoredBatch(store, job), f"{job.id}-{name}"
    parts: list[NewJob] = []
    size = batch.counts["total"] * _STORED_BYTES_PER_LINE if name in EXPORTS else _STORED_BYTES_PER_SHEET
    if name == "sheets.zip":
        size = batch.counts["done"] * _STORED_BYTES_PER_SHEET
        queue = queue_for(batch.counts["total"])
        parts = [NewJob("sheets", b"%d" % n, id=f"{export_id}-{n}", queue=queue) for n in range(batch.chunk_count)]
    # Half of the room at most: a file that can be built again must not shut out new jobs.
    if 2 * size > free_bytes(store.redis):
        raise Overloaded(NO_ROOM)
    keep_s = read_settings(ExportSettings).export_minutes * 60
    if export := store.attach(job, NewJob("export", parts=parts, id=export_id, keep_s=keep_s)):
        return export
    raise Deleted
