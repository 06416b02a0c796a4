"""How a batch lies in the job store.

The `batch` job's payload is its manifest. Its parts are `chunk` jobs, `<batch id>-<index>`: each has some rows as its
payload, and as outputs their `digests` and their `results`, a line of JSON for each row, compressed together.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import TypedDict

import orjson
import zstandard

from airsel.workers.batches.digests import ANSWERED, Digest, all_counts, count_statuses, unanswered
from airsel.workers.batches.rows import Row, Table
from airsel.workers.batches.sizing import Sized, chunks
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, NewJob, Outcome

KIND = "batch"
_FEW_ROWS = 200


class Deleted(JobFailed):
    """The batch was deleted while it was being read."""

    def __init__(self) -> None:
        super().__init__("The batch was deleted.")


class Manifest(TypedDict):
    """What is stored once for a batch."""

    name: str  # of the uploaded file
    email: list[str]
    table: Table
    total: int
    first_rows: list[int]  # of each chunk


def new_batch(table: Table, rows: Iterable[Row], total: int, *, name: str, reference: str, email: list[str]) -> NewJob:
    """Return the job that sizes some rows."""
    job = NewJob(KIND, reference=reference)
    manifest: Manifest = {"name": name, "email": email, "table": table, "total": total, "first_rows": []}
    parts = []
    for index, chunk in enumerate(chunks(rows, total)):
        manifest["first_rows"].append(chunk[0]["row"])
        # Packed at once, since every chunk is in memory until the batch is stored.
        payload = zstandard.compress(orjson.dumps(chunk))
        parts.append(NewJob("chunk", payload, id=f"{job.id}-{index}", queue=queue_for(total)))
    return replace(job, payload=orjson.dumps(manifest), parts=parts)


def queue_for(total: int) -> str:
    """Return the queue for work on the rows of a batch. A small one, which someone is waiting for, overtakes others."""
    return "exports" if total <= _FEW_ROWS else "batch"


def chunk_rows(store: JobStore, chunk: Job) -> list[Row]:
    """Return the rows that a chunk was given."""
    rows: list[Row] = orjson.loads(zstandard.decompress(present(store.payload(chunk))))
    return rows


def chunk_outcome(sized: Sequence[Sized]) -> Outcome:
    """Return what a chunk stores."""
    digests = [each.digest for each in sized]
    outputs = {"digests": orjson.dumps(digests), "results": b"\n".join(each.result for each in sized)}
    return Outcome(outputs, counts=count_statuses(digests))


def present(data: bytes | None) -> bytes:
    """Return stored data that must be there unless the batch has been deleted."""
    if data is None:
        raise Deleted
    return data


class StoredBatch:
    """Reads a batch, a chunk at a time. Any method may raise `Deleted`."""

    def __init__(self, store: JobStore, job: Job) -> None:
        self._store, self.job = store, job
        self.manifest: Manifest = orjson.loads(present(store.payload(job)))
        self.name, self.table = self.manifest["name"], self.manifest["table"]
        self.chunk_count = len(self.manifest["first_rows"])
        self.counts = all_counts(self.manifest["total"], job.counts, ended=job.ended)
        self.issued: date = job.created.astimezone().date()

    @classmethod
    def above(cls, store: JobStore, job: Job) -> "StoredBatch":
        """Return the batch of a chunk or an export. Their ids begin with the batch's."""
        if batch := store.get(job.owner, KIND, job.id.partition("-")[0]):
            return cls(store, batch)
        raise Deleted

    def records(self) -> Iterator[tuple[Row, Digest]]:
        """Yield each row with its digest."""
        for chunk in map(self._chunk, range(self.chunk_count)):
            yield from zip(chunk_rows(self._store, chunk), self._digests(chunk), strict=True)

    def digests(self, after: int = 0, statuses: Collection[str] = ()) -> Iterator[Digest]:
        """Yield the digests of the rows below a row number: all, or those with one of some statuses."""
        for chunk in map(self._chunk, range(self.chunk_of(after), self.chunk_count)):
            for digest in self._digests(chunk):
                if digest["row"] > after and (not statuses or digest["status"] in statuses):
                    yield digest

    def sized(self, index: int) -> list[Sized]:
        """Return the digests and results of one chunk."""
        chunk = self._chunk(index)
        digests = self._digests(chunk)
        if not any(digest["status"] in ANSWERED for digest in digests):
            return list(map(Sized, digests))
        return list(map(Sized, digests, present(self._store.output(chunk, "results")).split(b"\n")))

    def row(self, number: int) -> Sized | None:
        """Return the row that has this number in the spreadsheet, if there is one."""
        return next((each for each in self.sized(self.chunk_of(number)) if each.digest["row"] == number), None)

    def chunk_of(self, number: int) -> int:
        """Return the index of the chunk in which a row would be."""
        return max(bisect_right(self.manifest["first_rows"], number) - 1, 0)

    def _chunk(self, index: int) -> Job:
        if chunk := self._store.get(self.job.owner, "chunk", f"{self.job.id}-{index}"):
            return chunk
        raise Deleted

    def _digests(self, chunk: Job) -> list[Digest]:
        if stored := self._store.output(chunk, "digests"):
            return list(orjson.loads(stored))
        return [unanswered(row, "not_run" if self.job.ended else "pending") for row in chunk_rows(self._store, chunk)]
