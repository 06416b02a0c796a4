"""Runs a batch on this machine's cores, with no server, by the same code as the workers."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from datetime import date
from functools import partial
from typing import NamedTuple

from airsel.enquiries.records import Row, Table
from airsel.pdf_templates import SheetStyle
from airsel.workers.batches.digests import failed, unanswered
from airsel.workers.batches.sheets_zip import Segment, render_segment
from airsel.workers.batches.side_process import SideProcess
from airsel.workers.batches.sizing import Sized, size_rows

_RETRIES = 3
_NO_SHEETS = Segment(b"", [])


class ChunkOrder(NamedTuple):
    """The options that apply to every chunk of a batch."""

    table: Table
    issued: date
    style: SheetStyle | None  # None for no sheets
    keep_results: bool


class Finished(NamedTuple):
    """A finished chunk: its sized rows, and its segment of sheets.zip."""

    sized: list[Sized]
    segment: Segment


class _Attempt(NamedTuple):
    rows: list[Row]
    after_crash: bool = False


_Sizer = SideProcess[_Attempt, Finished]


def run_chunks(
    order: ChunkOrder, chunks: Iterable[list[Row]], stopped: Callable[[], bool]
) -> Generator[Finished, None, None]:
    """Yield each finished chunk, in order. Once `stopped()` is true, rows that have not begun are marked `not_run`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    sizers = [_Sizer(partial(_work, order)) for _ in range(cores)]
    rest, busy = iter(chunks), deque[tuple[_Sizer, list[Row]]]()

    def feed(sizer: _Sizer) -> None:
        if not stopped() and (rows := next(rest, None)):
            sizer.begin(_Attempt(rows))
            busy.append((sizer, rows))

    try:
        for sizer in sizers:
            feed(sizer)
        while busy:
            sizer, rows = busy.popleft()
            finished = sizer.answer() or _retry(sizer, rows)
            feed(sizer)
            yield finished
    finally:
        for sizer in sizers:
            sizer.close()
    for rows in rest:
        yield Finished([Sized(unanswered(row, "not_run")) for row in rows], _NO_SHEETS)


def _retry(sizer: _Sizer, rows: list[Row]) -> Finished:
    for _ in range(_RETRIES):
        sizer.begin(_Attempt(rows, after_crash=True))
        if finished := sizer.answer():
            return finished
    message = "The process working on this row died at every attempt. Run it again."
    return Finished([Sized(failed(row, message)) for row in rows], _NO_SHEETS)


def _work(order: ChunkOrder, attempt: _Attempt) -> Finished:
    sized = size_rows(order.table, attempt.rows, after_crash=attempt.after_crash)
    segment = render_segment(sized, order.issued, order.style) if order.style else _NO_SHEETS
    return Finished(sized if order.keep_results else [Sized(each.digest) for each in sized], segment)
