"""Ends every wait for a job when the process is told to stop, so that its callers are still answered."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

stopping = threading.Event()

_cut_waits: ContextVar[int | None] = ContextVar("cut_waits", default=None)  # in this `until_stopped` block


class _WaitingAgain(Exception):
    """A block began another wait after one was cut short."""


@contextmanager
def until_stopped(seconds: float) -> Iterator[float]:
    """Yield how long the block may wait. A wait that is cut short returns; a loop that then waits again is left."""
    token = _cut_waits.set(0)
    try:
        with suppress(_WaitingAgain):
            yield 0 if stopping.is_set() else seconds
    finally:
        _cut_waits.reset(token)


def cut_short() -> bool:
    """Return whether the wait in hand must end now."""
    if not stopping.is_set():
        return False
    if earlier := _cut_waits.get():
        raise _WaitingAgain
    if earlier == 0:
        _cut_waits.set(1)
    return True
