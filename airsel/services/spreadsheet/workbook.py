"""Reads the sheets of an XLSX workbook, a row at a time.

The XML is read here because calamine builds a dense grid, which one far-away cell makes gigabytes large, and hides
number formats and formulas that were never calculated; openpyxl is slow and has no bound on what it unpacks.
"""

import math
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

from airsel.services.spreadsheet.cells import (
    Line,
    Merge,
    RawCell,
    Sheet,
    Style,
    Styled,
    Unreadable,
    date_cell,
    dated,
    read_style,
)
from airsel.services.spreadsheet.limits import (
    MAX_READ_COLUMNS,
    MAX_UNPACKED_BYTES,
    SpreadsheetError,
    too_large_unpacked,
    too_many_columns,
)
from airsel.services.spreadsheet.package import Handler, Package, damaged
from airsel.services.spreadsheet.text_file import SAVE_AS

_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})")
_TRUE = ("1", "true")
_LAST_ROW = 1_048_576
# More of either cannot be in use in a sheet within the limits.
_MAX_STRINGS = 2_000_000
_MAX_RECORDS = 200_000
_UNCALCULATED = "Holds a formula that was never calculated. Open the workbook, recalculate it and save it again."


class _Records(Handler):
    """Collects the attributes of the named elements."""

    def __init__(self, *names: str) -> None:
        self.names = names
        self.found: defaultdict[str, list[dict[str, str]]] = defaultdict(list)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in self.names:
            self.found[name].append({key.rpartition(":")[2]: value for key, value in attributes.items()})
            if len(self.found[name]) > _MAX_RECORDS:
                raise damaged()


class _Styles(Handler):
    """Collects the style of each cell format."""

    def __init__(self) -> None:
        self.styles: dict[str, Style | None] = {}
        self._codes: dict[int, str] = {}
        self._section = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            self._section = name
        elif name == "numFmt" and self._section == "numFmts":
            self._codes[int(attributes["numFmtId"])] = attributes["formatCode"]
        elif name == "xf" and self._section == "cellXfs":
            format_id = int(attributes.get("numFmtId", 0))
            self.styles[str(len(self.styles))] = read_style(format_id, self._codes.get(format_id))
        if len(self.styles) + len(self._codes) > _MAX_RECORDS:
            raise damaged()


class _Strings(Handler):
    """Collects shared strings: their runs joined, their phonetic guides left out."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self._runs: list[str] = []

    def end(self, name: str, text: str) -> None:
        if name == "t":
            self._runs.append(text)
        elif name == "rPh":
            self._runs.pop()
        elif name == "si":
            self.strings.append(_clean("".join(self._runs)))
            self._runs.clear()
            if len(self.strings) > _MAX_STRINGS:
                raise too_large_unpacked()


class Workbook:
    """The sheets of a workbook, and what they share."""

    def __init__(self, data: bytes) -> None:
        self._package = package = Package(data)
        if "xl/workbook.xml" not in package.parts:
            kind = "an OpenDocument file" if "mimetype" in package.parts else "an archive or another kind of document"
            raise SpreadsheetError(f"The file is {kind}, not an .xlsx workbook. {SAVE_AS}")
        book, links = _Records("sheet", "workbookPr", "calcPr"), _Records("Relationship")
        package.parse("xl/workbook.xml", book)
        package.parse("xl/_rels/workbook.xml.rels", links)
        strings, styles, paths = _Strings(), _Styles(), {}
        for link in links.found["Relationship"]:
            kind = link.get("Type", "").rpartition("/")[2]
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            if kind == "worksheet":
                paths[link.get("Id")] = path
            elif kind in ("sharedStrings", "styles") and path.lower() in package.parts:
                package.parse(path, styles if kind == "styles" else strings)
        sheets = [sheet for sheet in book.found["sheet"] if sheet.get("id") in paths]
        self.paths = {sheet.get("name", ""): paths[sheet.get("id")] for sheet in sheets}
        self.visible = [sheet.get("name", "") for sheet in sheets if sheet.get("state", "visible") == "visible"]
        self.strings, self.styles = strings.strings, styles.styles
        is_1904 = any(record.get("date1904") in _TRUE for record in book.found["workbookPr"])
        self.epoch = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
        # A program that writes formulas without calculating them stores 0 and asks for this.
        self.uncalculated = any(record.get("fullCalcOnLoad") in _TRUE for record in book.found["calcPr"])

    def sheet(self, name: str) -> Sheet:
        """Return a sheet, as yet unread."""
        handler = _Rows(self)
        return Sheet(self._lines(name, handler), merges=handler.merges)

    def _lines(self, name: str, handler: "_Rows") -> Iterator[Line]:
        for _ in self._package.stream(self.paths[name], handler):
            yield from handler.lines
            handler.lines.clear()


class _Rows(Handler):
    """Collects the rows of a sheet. An empty cell costs nothing, wherever it is."""

    def __init__(self, book: Workbook) -> None:
        self.lines: list[Line] = []
        self.merges: list[Merge] = []
        self._book = book
        self._row, self._column, self._characters = 0, -1, 0
        self._cells: list[RawCell] = []
        self._attributes: dict[str, str] = {}
        self._runs: list[str] = []
        self._formula: str | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._runs, self._formula = attributes, [], None
            place = attributes.get("r")
            self._column = _column_index(place.rstrip("0123456789")) if place else self._column + 1
        elif name == "row":
            number = int(attributes.get("r", self._row + 1))
            if not self._row < number <= _LAST_ROW:
                raise damaged()
            self._row, self._column, self._cells = number, -1, []
        elif name == "mergeCell" and (span := _RANGE.fullmatch(attributes["ref"])) and span[2] != span[3]:
            self.merges.append(Merge(_column_index(span[1]), int(span[2]), int(span[3])))
            if len(self.merges) > _MAX_RECORDS:
                raise damaged()

    def end(self, name: str, text: str) -> None:
        if name == "v" or name == "t":
            self._runs.append(text)
        elif name == "c":
            if (self._runs or self._formula is not None) and (cell := self._read()) != "":
                self._place(cell)
        elif name == "f":
            self._formula = text
        elif name == "rPh":
            self._runs.pop()
        elif name == "row" and self._cells:
            self.lines.append((self._row, self._cells))
            self._cells = []

    def _place(self, cell: RawCell) -> None:
        if self._column >= MAX_READ_COLUMNS:
            raise too_many_columns(f"cell {self._attributes.get('r', f'in row {self._row}')[:20]}")
        gap = self._column - len(self._cells)
        if gap < 0:
            raise damaged()
        self._cells += [""] * gap
        self._cells.append(cell)
        # One shared string can stand in every cell, and each copy is stored.
        if isinstance(cell, str):
            self._characters += len(cell)
            if self._characters > MAX_UNPACKED_BYTES:
                raise too_large_unpacked()

    def _read(self) -> RawCell:
        kind, text = self._attributes.get("t", "n"), "".join(self._runs)
        if self._formula is not None and ((not text and kind != "str") or (text == "0" and self._book.uncalculated)):
            return Unreadable(f"={self._formula}", _UNCALCULATED)
        if not text:
            return ""
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "n":
            return self._number(float(text))
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return error_cell(text[:20])
        return dated(text[:30]) if kind == "d" else _clean(text)

    def _number(self, value: float) -> RawCell:
        if not math.isfinite(value):
            return error_cell("#NUM!")
        style = self._book.styles.get(self._attributes.get("s", "0"))
        if style:
            return date_cell(value, self._book.epoch) if style.date else Styled(value, style)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value


def error_cell(shown: str) -> Unreadable:
    """Return the cell of a formula that failed."""
    return Unreadable(shown, f"Holds the spreadsheet error {shown}. Mend its formula or type the value.")


@lru_cache(maxsize=20_000)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged()
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(reversed(letters))) - 1


def _clean(text: str) -> str:
    return (_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text).strip()
