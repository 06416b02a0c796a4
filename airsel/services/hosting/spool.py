"""The cap on the bytes of uploads that wait in the temporary folder."""

import mmap
import threading


class Spool:
    """Counts the bytes of each request body. If it is made before a fork, all the processes share one total."""

    def __init__(self, megabytes: int, processes: int = 1) -> None:
        self._limit = megabytes * 2**20
        # Each process writes only its own total, so none can die holding a lock that the others need.
        self._totals, self._process = memoryview(mmap.mmap(-1, 8 * processes)).cast("q"), 0
        self._sizes: dict[object, int] = {}
        self._lock = threading.Lock()

    def join(self, process: int) -> None:
        """Count this process's bytes in slot `process`. The slot is zeroed, since a dead process's uploads are gone."""
        self._process, self._totals[process] = process, 0

    def hold(self, body: object, size: int) -> bool:
        """Count a body at its new size. Return False if that passes the cap; the body must then be released."""
        with self._lock:
            self._totals[self._process] += size - self._sizes.get(body, 0)
            self._sizes[body] = size
            return sum(self._totals) <= self._limit

    def release(self, body: object) -> None:
        """Stop counting a body, if it was counted."""
        with self._lock:
            self._totals[self._process] -= self._sizes.pop(body, 0)
