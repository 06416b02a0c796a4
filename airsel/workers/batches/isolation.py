"""Runs work in child processes, so that an item that crashes or hangs its process fails alone."""

import os
import pickle
import signal
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_TIME_LIMIT_S = 30


def map_isolated(
    work: Callable[[Item], Answer], items: Sequence[Item], on_death: Callable[[Item], Answer]
) -> list[Answer]:
    """Return `work(item)` for each item, run in child processes, or `on_death(item)` if the item crashes or hangs."""
    if len(items) == 1:
        # Try twice, so that an item is not blamed when something else killed the process.
        return _in_child(work, items) or _in_child(work, items) or [on_death(items[0])]
    if (answers := _in_child(work, items)) is not None:
        return answers
    half = len(items) // 2
    return map_isolated(work, items[:half], on_death) + map_isolated(work, items[half:], on_death)


def _in_child(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer] | None:
    # Use os.fork, since multiprocessing does not let a pool process have children.
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        code = 1
        try:
            os.close(reading)
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(_TIME_LIMIT_S)
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump([work(item) for item in items], pipe)
            code = 0
        finally:
            os._exit(code)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    return pickle.loads(data) if os.waitpid(child, 0)[1] == 0 else None
