"""Holds the rows of a table between passes."""

import pickle
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from airsel.enquiries.cells import Line, Merge, RawCell, cell_at, text_of
from airsel.enquiries.limits import MAX_UNPACKED_BYTES, too_large_unpacked

_CELL_BYTES = 20  # about what a cell takes unpacked, beside its text


class PackedLines:
    """A list of rows, each kept pickled to save memory: as objects, the short cells of a 20 MB file take 600 MB."""

    def __init__(self) -> None:
        self.width = 0  # up to the last column that holds anything
        self.numbers: list[int] = []
        self._packed: list[bytes] = []
        self._merged: defaultdict[int, list[tuple[int, RawCell]]] = defaultdict(list)

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Line]:
        for position, number in enumerate(self.numbers):
            cells = pickle.loads(self._packed[position])
            for column, value in self._merged.get(position, ()):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
            yield number, cells

    def filled_in(self, number: int) -> set[int]:
        """Return the columns in which `fill` gave a row the value of a cell above."""
        return (
            {column for column, _ in self._merged.get(bisect_left(self.numbers, number), ())} if self._merged else set()
        )

    def append(self, line: Line) -> None:
        """Add the next row."""
        number, cells = line
        self.numbers.append(number)
        self._packed.append(pickle.dumps(cells))
        self.width = next((end for end in range(len(cells), self.width, -1) if cells[end - 1] != ""), self.width)

    def fill(self, merges: list[Merge]) -> None:
        """Give a value that is merged down a column to each row that it covers."""
        size = 0
        for column, first_row, last_row in merges:
            first, end = bisect_left(self.numbers, first_row), bisect_right(self.numbers, last_row)
            if first >= end or self.numbers[first] != first_row:
                continue
            if (value := cell_at(pickle.loads(self._packed[first]), column)) == "":
                continue
            size += (end - first) * (len(text_of(value)) + _CELL_BYTES)
            if size > MAX_UNPACKED_BYTES:
                raise too_large_unpacked()
            entry = column, value
            for position in range(first + 1, end):
                self._merged[position].append(entry)
