"""A child process that works on one item at a time, and whose death at any moment is noticed.

`ProcessPoolExecutor` will not do: its processes share a pipe and a lock, so it waits for ever on a process that is
killed halfway through an answer, or on one that had only just started when another died.
"""

import os
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe, Process, parent_process
from multiprocessing.connection import Connection
from threading import Thread
from typing import Generic, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class SideProcess(Generic[Item, Answer]):
    """Runs `work(item)` in a child process, which is started for the first item and restarted after it dies."""

    def __init__(self, work: Callable[[Item], Answer]) -> None:
        self._work = work
        self._running: tuple[Process, Connection] | None = None

    def begin(self, item: Item) -> None:
        """Hand over an item. Take its `answer` before handing over the next."""
        _, pipe = self._running = self._running or self._start()
        with suppress(ConnectionError):  # `answer` reports the death
            pipe.send(item)

    def answer(self) -> Answer | None:
        """Wait for the answer, or return None if the process has died."""
        if self._running:
            with suppress(EOFError, OSError):
                answer: Answer = self._running[1].recv()
                return answer
        self.close()
        return None

    def close(self) -> None:
        """End the process, whatever it is doing."""
        if self._running:
            (process, pipe), self._running = self._running, None
            process.kill()
            process.join()
            pipe.close()

    def _start(self) -> tuple[Process, Connection]:
        ours, theirs = Pipe()
        with theirs:  # only the child may keep this end, so that its death closes the pipe
            process = Process(target=_serve, args=(self._work, theirs), daemon=True)
            process.start()
        return process, ours


def _serve(work: Callable[[Item], Answer], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
