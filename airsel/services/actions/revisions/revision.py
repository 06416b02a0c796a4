"""Builds a revision: pairs its rows with the previous revision's, lists the changes, and reuses unchanged results."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import orjson

from airsel.catalog import default_catalog
from airsel.enquiries.inputs import request_of, text_field
from airsel.enquiries.records import Row, RowError, Table, load_row
from airsel.selection.validation.loading import Request
from airsel.services.actions.revisions.comparison import RowChange, changed_fields, side
from airsel.workers.batches.digests import ANSWERED, Digest
from airsel.workers.batches.sizing import chunks
from airsel.workers.batches.stored import KIND, Manifest, Place, StoredBatch, kept, new_chunk, queue_for, sole
from airsel.workers.store.jobs import NewJob

CHANGES = "changes"


class RevisionRow:
    """A row of the new or the previous revision. It is held as JSON: objects take thirty times the file's size."""

    def __init__(self, table: Table, row: Row) -> None:
        self.table, self.number, self.packed = table, row["row"], orjson.dumps(row)
        self.reference = text_field(row["request"], "reference").casefold()
        self.customer, self.duty = (text_field(row["request"], name) for name in ("customer", "duty"))
        # A doubt about a cell becomes a question in the result, so rows with different doubts cannot share a result.
        self.doubts = [(each["message"], each["assumed"]) for each in row.get("doubts", ())]
        self.asked_once = [each for each in row.get("doubts", ()) if "answer" in each]
        self.has_unread_text = bool(row.get("unread"))
        given = [row["request"], table["decimal"], [(each["field"], each["message"]) for each in row["faults"]]]
        self.given = orjson.dumps(given, option=orjson.OPT_SORT_KEYS)

    @property
    def row(self) -> Row:
        """The row, unpacked from its JSON."""
        row: Row = orjson.loads(self.packed)
        return row

    @property
    def inputs(self) -> Any:
        """The row's request, in the form that the JSON API takes."""
        return request_of(self.table, self.row)

    @cached_property
    def request(self) -> Request | None:
        """The row's validated request, or None if it is invalid."""
        with suppress(RowError):
            return load_row(self.table, self.row, default_catalog())
        return None


class EarlierLine(RevisionRow):
    """A row of the previous revision, with its digest and the `place` where its result is stored, if it has one."""

    def __init__(self, table: Table, row: Row, digest: Digest, place: Place | None) -> None:
        super().__init__(table, row)
        self._digest, self.status, self.place = orjson.dumps(digest), digest["status"], place

    @property
    def digest(self) -> Digest:
        """The summary of the row's outcome: its status, unit and prices."""
        digest: Digest = orjson.loads(self._digest)
        return digest


class Earlier:
    """The previous revision of a batch, with its rows by chunk and by row number."""

    def __init__(self, batch: StoredBatch) -> None:
        self.batch = batch
        self.chunks = {
            chunk_id: [EarlierLine(batch.table, *each) for each in batch.stored_rows(index)]
            for index, chunk_id in enumerate(batch.chunk_ids)
        }
        self.lines = {line.number: line for lines in self.chunks.values() for line in lines}
        self.last_row = batch.manifest.get("last_row") or max(self.lines)


@dataclass
class RowPair:
    """A row of the new revision, and the matching row of the previous revision, if any."""

    new: RevisionRow
    old: EarlierLine | None = None

    @cached_property
    def same(self) -> bool:
        """Whether the new row makes the same request as the old row, even if it is written differently."""
        new, old = self.new, self.old
        if old is None or (new.doubts, new.has_unread_text) != (old.doubts, old.has_unread_text):
            return False
        if new.given == old.given:
            return True
        return new.request == old.request and bool(
            new.request or not changed_fields(old.inputs, new.inputs, None, None)
        )

    @property
    def keeps(self) -> EarlierLine | None:
        """The old row, if its stored result can be reused for the new row; otherwise None."""
        return self.old if self.old and self.old.place and self.same else None


# The keys by which rows are matched, strictest first. A reference alone is the weakest: it may be blank, or shared by
# several rows, such as a press's clutch and brake.
_LIKENESSES: tuple[Callable[[RevisionRow], Hashable], ...] = (
    lambda line: line.given,
    lambda line: line.request and repr(line.request),
    lambda line: (line.reference, line.duty),
    lambda line: line.reference,
)


def by_reference(earlier: Earlier, lines: Iterable[RevisionRow]) -> list[RowPair]:
    """Pair each row of a new file with a row of the previous revision. Rows that match equally are paired in order."""
    pairs, left = [RowPair(line) for line in lines], dict(earlier.lines)
    for likeness in _LIKENESSES:
        if not (left and (single := [pair for pair in pairs if pair.old is None])):
            break
        alike: defaultdict[Hashable, deque[EarlierLine]] = defaultdict(deque)
        for line in left.values():
            alike[likeness(line)].append(line)
        for pair in single:
            if (key := likeness(pair.new)) and alike[key]:
                pair.old = left.pop(alike[key].popleft().number)
    return pairs


def new_revision(
    earlier: Earlier,
    pairs: Sequence[RowPair],
    table: Table,
    *,
    name: str,
    reference: str,
    customer: str,
    email: list[str],
) -> NewJob:
    """Return the job that stores `pairs` as the next revision. It borrows unchanged chunks and results."""
    job = NewJob(KIND, reference=reference, revises=earlier.batch.job.id)
    queue = queue_for(sum(not pair.keeps for pair in pairs))
    chunk_ids, first_rows, parts, statuses, borrows = list[str](), [], [], Counter[str](), set[str]()
    for chunk_id, group in _groups(earlier, pairs, table):
        standing = [old for pair in group if (old := pair.old if chunk_id else pair.keeps)]
        statuses.update(line.status for line in standing)
        borrows.update(line.place.chunk for line in standing if line.place)
        if chunk_id:
            borrows.add(chunk_id)
        else:
            parts.append(new_chunk(f"{job.id}-{len(chunk_ids)}", list(map(_to_store, group)), queue))
        chunk_ids.append(chunk_id or parts[-1].id)
        first_rows.append(group[0].new.number)
    manifest: Manifest = {
        "name": name,
        "email": email,
        "table": table,
        "total": len(pairs),
        "first_rows": first_rows,
        "customer": customer,
        "rows_customer": sole(pair.new.customer for pair in pairs),
        "chunks": chunk_ids,
        "kept": statuses,
        "last_row": max(earlier.last_row, pairs[-1].new.number),
    }
    changes = b"\n".join(map(orjson.dumps, _changes(earlier, pairs)))
    return replace(
        job, payload=orjson.dumps(manifest), parts=parts, outputs={CHANGES: changes}, borrows=sorted(borrows)
    )


def _groups(earlier: Earlier, pairs: Sequence[RowPair], table: Table) -> Iterator[tuple[str | None, Sequence[RowPair]]]:
    """Yield the rows in chunks, each with the id of an identical earlier chunk to reuse, or None if it is new."""
    before = earlier.batch.table
    fits = table["columns"][: len(before["columns"])] == before["columns"] and all(
        table.get(name) == before.get(name) for name in ("decimal", "sources")
    )
    starts = {
        lines[0].number: (chunk_id, lines)
        for chunk_id, lines in earlier.chunks.items()
        if fits and all(line.status in (*ANSWERED, "invalid") for line in lines)
    }

    def own(some: Any) -> Iterator[tuple[None, Any]]:
        return ((None, group) for group in chunks(some, len(pairs)))

    at = loose = 0
    while at < len(pairs):
        chunk_id, lines = starts.get(pairs[at].new.number, (None, []))
        group = pairs[at : at + len(lines)]
        if chunk_id and [(pair.old, pair.new.packed) for pair in group] == [(line, line.packed) for line in lines]:
            yield from own(pairs[loose:at])
            yield chunk_id, group
            at = loose = at + len(group)
        else:
            at += 1
    yield from own(pairs[loose:])


def _to_store(pair: RowPair) -> Any:
    old, row = pair.keeps, pair.new.row
    return kept(pair.new.table, row, old.digest, old.place) if old and old.place else row


def _changes(earlier: Earlier, pairs: Sequence[RowPair]) -> Iterator[RowChange]:
    """Yield the changes without their `after` side and its reference, which are known once the rows are sized."""
    for pair in pairs:
        new, old = pair.new, pair.old
        if not pair.same:
            yield {
                "change": "changed" if old else "added",
                "row": new.number,
                "reference": None,
                "before": side(old.inputs, old.digest) if old else None,
                "after": None,
                "fields": changed_fields(old.inputs, new.inputs, old.request, new.request) if old else [],
            }
    for number in sorted(earlier.lines.keys() - {pair.old.number for pair in pairs if pair.old}):
        old = earlier.lines[number]
        yield {
            "change": "removed",
            "row": number,
            "reference": old.digest["reference"],
            "before": side(old.inputs, old.digest),
            "after": None,
            "fields": [],
        }
