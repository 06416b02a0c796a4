"""How a batch is laid out in the job store.

The `batch` job's payload is its manifest. Its parts are `chunk` jobs, `<batch id>-<index>`: each has some rows as its
payload, and as outputs their `digests` and their `results`, a line of JSON for each row, compressed together.

A revision reuses ("borrows") each earlier chunk in which nothing has changed. In a new chunk, an unchanged row is
marked `kept`: the payload holds its digest and the location of its earlier result, and the outputs have no line for it.
A revision's `changes` output holds all that it shows about the previous revision, since that one may be deleted.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, NotRequired, TypedDict

import orjson
import zstandard

from airsel.enquiries.inputs import text_field
from airsel.enquiries.records import Row, Table, describe_unread, questions_of
from airsel.selection.result import Question
from airsel.workers.batches.digests import ANSWERED, Digest, all_counts, count_statuses, unanswered
from airsel.workers.batches.sizing import Sized, chunks
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome, NewJob
from airsel.workers.terms import request_terms

KIND = "batch"
FEW_ROWS = 200


class Deleted(JobFailed):
    """The batch was deleted while it was being read."""

    def __init__(self) -> None:
        super().__init__("The batch was deleted.")


class Manifest(TypedDict):
    """The `batch` job's payload: the facts that are stored once for the whole batch."""

    name: str  # of the uploaded file
    email: list[str]
    table: Table
    total: int
    first_rows: list[int]  # the number of the first row of each chunk
    customer: NotRequired[str]  # as the caller named it for the batch
    rows_customer: NotRequired[str]  # the customer that the rows name, if they name exactly one
    # Only a revision has these:
    chunks: NotRequired[list[str]]  # the id of each chunk, since some belong to earlier revisions
    kept: NotRequired[dict[str, int]]  # the number of rows that were not sized again, by status
    last_row: NotRequired[int]  # the highest row number in this or any earlier revision


class Place(NamedTuple):
    """Locates a row's result: a chunk's id, and a line of that chunk's `results` output."""

    chunk: str
    line: int


class StoredRow(NamedTuple):
    """A row, its digest and its result's location, which a revision can reuse. `place` is None without a result."""

    row: Row
    digest: Digest
    place: Place | None


def new_batch(
    table: Table, rows: Iterable[Row], total: int, *, name: str, reference: str, email: list[str], customer: str = ""
) -> NewJob:
    """Return a `batch` job whose parts size the rows, a chunk each."""
    job, parts, customers = NewJob(KIND, reference=reference), [], set[str]()
    manifest: Manifest = {"name": name, "email": email, "table": table, "total": total, "first_rows": []}
    for index, chunk in enumerate(chunks(rows, total)):
        manifest["first_rows"].append(chunk[0]["row"])
        customers.update(text_field(row["request"], "customer") for row in chunk)
        parts.append(new_chunk(f"{job.id}-{index}", chunk, queue_for(total)))
    manifest |= {"customer": customer, "rows_customer": sole(customers)}
    return replace(job, payload=orjson.dumps(manifest), parts=parts)


def new_chunk(chunk_id: str, rows: Sequence[Mapping[str, Any]], queue: str) -> NewJob:
    """Return a `chunk` job, which sizes its rows except for those marked `kept`."""
    # Compressed now, since every chunk stays in memory until the batch is stored.
    return NewJob("chunk", zstandard.compress(orjson.dumps(rows)), id=chunk_id, queue=queue)


def kept(table: Table, row: Row, digest: Digest, place: Place) -> dict[str, Any]:
    """Return a row for `new_chunk`, marked `kept` so that it reuses the earlier result at `place`."""
    if row.get("doubts"):
        digest = orjson.loads(_reworded(orjson.dumps(digest), questions_of(table, row)))
    return {
        **row,
        "kept": [digest | {"row": row["row"], "unread": [*map(describe_unread, row.get("unread", ()))]}, *place],
    }


def _reworded(document: bytes, questions: Sequence[Question]) -> bytes:
    """Return a digest or result, as JSON, with its first questions reworded to match `questions`.

    A question about a cell cites the cell's position, which may differ between revisions.
    """
    for old, new in zip(orjson.loads(document)["questions"], questions, strict=False):
        document = document.replace(orjson.dumps(old["question"])[1:-1], orjson.dumps(new["question"])[1:-1])
    return document


def file_name(sent: str) -> str:
    """Return the name of an upload without any folder."""
    return sent.replace("\\", "/").rpartition("/")[2][:255]


def sole(texts: Iterable[str]) -> str:
    """Return the only distinct text that is not blank; an empty string if there are none or several."""
    different = set(texts) - {""}
    return different.pop() if len(different) == 1 else ""


def queue_for(total: int) -> str:
    """Return the queue for work on `total` rows. A small batch, which someone is waiting for, gets higher priority."""
    return "exports" if total <= FEW_ROWS else "batch"


def chunk_rows(store: JobStore, chunk: Job) -> list[Row]:
    """Return the rows that a chunk was given to size."""
    return [row for row in _all_rows(store, chunk) if "kept" not in row]


def _all_rows(store: JobStore, chunk: Job) -> Any:
    return orjson.loads(zstandard.decompress(present(store.payload(chunk))))


def chunk_outcome(sized: Sequence[Sized]) -> JobOutcome:
    """Return what a chunk stores."""
    digests = [each.digest for each in sized]
    outputs = {"digests": orjson.dumps(digests), "results": b"\n".join(each.result for each in sized)}
    return JobOutcome(outputs, counts=count_statuses(digests))


def present(data: bytes | None) -> bytes:
    """Return data read from the store. Raise Deleted if it is None, which means that the batch has been deleted."""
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
        self.chunk_ids = self.manifest.get("chunks") or [f"{job.id}-{index}" for index in range(self.chunk_count)]
        sized = Counter(job.counts) + Counter(self.manifest.get("kept", {}))
        self.counts = all_counts(self.manifest["total"], sized, ended=job.ended)
        self.issued: date = job.created.astimezone().date()

    @classmethod
    def above(cls, store: JobStore, job: Job) -> "StoredBatch":
        """Return the batch of a chunk or an export. Their ids begin with the batch's."""
        if batch := store.get(job.owner, KIND, job.id.partition("-")[0]):
            return cls(store, batch)
        raise Deleted

    @property
    def title(self) -> str:
        """The batch's title in its exported files."""
        return self.job.reference or self.name or f"Batch {self.job.id[:8]}"

    @property
    def customer(self) -> str:
        """Whom the batch is for, if that is known."""
        return self.manifest.get("customer") or self.manifest.get("rows_customer", "")

    def records(self) -> Iterator[tuple[Row, Digest]]:
        """Yield each row with its digest."""
        for index in range(self.chunk_count):
            yield from ((row, digest) for row, digest, _ in self.stored_rows(index))

    def digests(self, after: int = 0, statuses: Collection[str] = ()) -> Iterator[Digest]:
        """Yield the digests of the rows numbered higher than `after`. If `statuses` are given, yield only such rows."""
        for index in range(self.chunk_of(after), self.chunk_count):
            # Read only the `digests` output where that is enough. A revision has its `kept` digests in the payload.
            stored = None if self.job.previous else self._store.output(self._chunk(self.chunk_ids[index]), "digests")
            for digest in orjson.loads(stored) if stored else (each.digest for each in self.stored_rows(index)):
                if digest["row"] > after and (not statuses or digest["status"] in statuses):
                    yield digest

    def stored_rows(self, index: int) -> list[StoredRow]:
        """Return the rows of one chunk."""
        chunk = self._chunk(self.chunk_ids[index])
        sized, found = enumerate(orjson.loads(self._store.output(chunk, "digests") or "[]")), []
        for row in _all_rows(self._store, chunk):
            if "kept" in row:
                digest, *place = row.pop("kept")
                found.append(StoredRow(row, digest, Place(*place)))
            else:
                line, digest = next(sized, None) or (0, unanswered(row, "not_run" if self.job.ended else "pending"))
                found.append(StoredRow(row, digest, Place(chunk.id, line) if digest["status"] in ANSWERED else None))
        return found

    def stored_row(self, number: int) -> StoredRow | None:
        """Return the row that has this number in the spreadsheet, if there is one."""
        return next((each for each in self.stored_rows(self.chunk_of(number)) if each.row["row"] == number), None)

    def sized(self, index: int) -> list[Sized]:
        """Return the digests and results of one chunk."""
        return self._with_results(self.stored_rows(index))

    def row(self, number: int) -> Sized | None:
        """Return the digest and result of the row that has this number, if there is one."""
        found = self.stored_row(number)
        return self._with_results([found])[0] if found else None

    def chunk_of(self, number: int) -> int:
        """Return the index of the chunk that would hold the row with this number."""
        return max(bisect_right(self.manifest["first_rows"], number) - 1, 0)

    def terms(self) -> Iterator[str]:
        """Yield the batch's search terms."""
        yield from (self.name, self.customer)
        for row, digest in self.records():
            yield from request_terms(row["request"])
            yield from (digest["unit"] or "", digest["part_number"] or "")

    def _chunk(self, chunk_id: str) -> Job:
        if chunk := self._store.get(self.job.owner, "chunk", chunk_id):
            return chunk
        raise Deleted

    def _with_results(self, rows: Sequence[StoredRow]) -> list[Sized]:
        places, results = {each.place for each in rows if each.place}, dict[Place | None, bytes]()
        for chunk_id in {place.chunk for place in places}:
            lines = present(self._store.output(self._chunk(chunk_id), "results")).split(b"\n")
            results |= {place: lines[place.line] for place in places if place.chunk == chunk_id}
        for each in rows:
            if self.job.previous and each.place and each.row.get("doubts"):
                results[each.place] = _reworded(results[each.place], each.digest["questions"])
        return [Sized(each.digest, results.get(each.place, b"")) for each in rows]
