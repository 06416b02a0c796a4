"""Runs a batch on this machine's cores, with no server, by the same code as the workers."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from datetime import date
from multiprocessing import parent_process
from threading import Thread
from typing import NamedTuple

from airsel.pdf_templates import SheetStyle
from airsel.workers.batch_rows import Row, Table
from airsel.workers.batches.archive import Segment, render_segment
from airsel.workers.batches.digests import unanswered
from airsel.workers.batches.sizing import Sized, size_rows


class Order(NamedTuple):
    """What to make of every chunk."""

    table: Table
    issued: date
    style: SheetStyle | None  # None for no sheets
    keep_results: bool


class Finished(NamedTuple):
    """A chunk, with what was made of it."""

    sized: list[Sized]
    segment: Segment


def run_chunks(order: Order, chunks: Iterable[list[Row]], stopped: Callable[[], bool]) -> Iterator[Finished]:
    """Yield every chunk, in order. Once `stopped()` is true, those that have not begun come as `not_run`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    rest, waiting, pool = iter(chunks), deque[tuple[list[Row], Future[Finished]]](), _pool(cores)
    try:
        while True:
            # Only a few at a time, so that memory does not grow with the batch.
            while len(waiting) <= cores and not stopped() and (rows := next(rest, None)):
                waiting.append((rows, _submit(pool, order, rows)))
            if not waiting:
                break
            rows, future = waiting.popleft()
            try:
                yield future.result()
            except BrokenProcessPool:
                # It takes all the chunks in hand with it, and does not say which was to blame.
                pool.shutdown()
                pool = _pool(cores)
                lost = [rows, *(each for each, _ in waiting)]
                waiting.clear()
                yield from pool.map(_work, [order] * len(lost), lost, [True] * len(lost))
    finally:
        pool.shutdown(cancel_futures=True)
    for rows in rest:
        yield Finished([Sized(unanswered(row, "not_run")) for row in rows], Segment(b"", []))


def _pool(cores: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(cores, initializer=_follow_parent)


def _submit(pool: ProcessPoolExecutor, order: Order, rows: list[Row]) -> Future[Finished]:
    try:
        return pool.submit(_work, order, rows)
    except BrokenProcessPool as error:
        lost = Future[Finished]()
        lost.set_exception(error)
        return lost


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even by SIGKILL."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=watch, daemon=True).start()


def _work(order: Order, rows: list[Row], after_crash: bool = False) -> Finished:
    sized = size_rows(order.table, rows, after_crash=after_crash)
    segment = render_segment(sized, order.issued, order.style) if order.style else Segment(b"", [])
    return Finished(sized if order.keep_results else [Sized(each.digest) for each in sized], segment)
