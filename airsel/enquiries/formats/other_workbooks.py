"""Reads .xls and .ods workbooks: values come from calamine in a child process, and formats from the module `marks`."""

import json
import struct
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from heapq import merge
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from airsel.enquiries.cells import Line, NumberStyle, RawCell, Sheet, column_letter, full_style, number_cell
from airsel.enquiries.formats.marks import Marks
from airsel.enquiries.formats.package import damaged
from airsel.enquiries.limits import (
    MAX_READ_COLUMNS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
    SpreadsheetError,
    over_limit,
)

_MEMORY_BYTES = 512 * MEGABYTE
_TIME_S = 30
_ADVICE = "Delete any cells far below or beside the table, or save it as .xlsx."
_DATE, _TIME = full_style(0, "yyyy-mm-dd"), full_style(0, "h:mm:ss")


class OtherWorkbook:
    """The sheets of an .xls or .ods workbook."""

    def __init__(self, data: bytes, read_marks: Callable[[], dict[str, Marks]]) -> None:
        self._about: dict[str, dict[str, Any]] = {}
        self._rows: dict[str, list[bytes]] = {}
        rows: list[bytes] = []
        for line in _values(data).splitlines():
            if line.startswith(b"{"):
                about = json.loads(line)
                self._about[about["name"]] = about
                rows = self._rows[about["name"]] = []
            else:
                rows.append(line)
        try:
            self._marks = read_marks()
        except SpreadsheetError:
            raise
        except (OSError, ValueError, LookupError, struct.error) as error:
            raise damaged() from error
        self.names = list(self._about)
        self.visible = [name for name, about in self._about.items() if about["visible"]]

    def sheet(self, name: str) -> Sheet:
        """Return a sheet, as yet unread."""
        marks = self._marks.get(name) or Marks()
        for (top, left), (bottom, right) in self._about[name]["merges"]:
            marks.sheet.merge(top + 1, left, bottom + 1, right)
        return replace(marks.sheet, lines=_lines(self._rows[name], marks))


def _values(data: bytes) -> bytes:
    # -P keeps this folder, whose modules have common names, off the child's path.
    program = Path(__file__).with_name("calamine_child.py")
    command = [sys.executable, "-P", str(program), str(_MEMORY_BYTES), str(MAX_UNPACKED_BYTES)]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=_TIME_S)
    except subprocess.TimeoutExpired as error:
        raise over_limit(f"{_TIME_S} s for reading it", _ADVICE) from error
    if b"PasswordError" in child.stderr:
        raise SpreadsheetError("The workbook has a password. Save it without one.")
    if child.returncode < 0 or b"MemoryError" in child.stderr:
        raise over_limit(f"{_MEMORY_BYTES // MEGABYTE} MB of memory for reading it", _ADVICE)
    if child.returncode:
        raise damaged()
    return child.stdout


def _lines(rows: list[bytes], marks: Marks) -> Iterator[Line]:
    # A row may hold nothing but an error, which calamine does not see.
    empty: list[Any] = [[number, []] for number in sorted(marks.cells)]
    for number, same in groupby(merge(map(json.loads, rows), empty, key=itemgetter(0)), key=itemgetter(0)):
        marked = marks.cells.get(number, {})
        found = {column: _cell(value, marked.get(column)) for _, values in same for column, value in values}
        found |= {column: mark for column, mark in marked.items() if not isinstance(mark, NumberStyle)}
        filled = [column for column, cell in found.items() if cell != ""]
        if max(filled, default=0) >= MAX_READ_COLUMNS and not marks.sheet.too_wide:
            marks.sheet.too_wide.append(f"cell {column_letter(max(filled))}{number}")
        if filled:
            yield number, [found.get(column, "") for column in range(min(max(filled) + 1, MAX_READ_COLUMNS))]


def _cell(value: str | float | list[float], mark: NumberStyle | RawCell | None) -> RawCell:
    style = mark if isinstance(mark, NumberStyle) else None
    if isinstance(value, list):
        return number_cell(value[0], style if style and style.date else _DATE if value[0] >= 1 else _TIME)
    if isinstance(value, str):
        return value.strip()
    return value if isinstance(value, bool) else number_cell(value, style)
