"""Reads the sheets of an XLSX workbook, a row at a time.

The XML is read here because calamine builds a dense grid, which one far-away cell makes gigabytes large, and hides
number formats and formulas that were never calculated; openpyxl is slow and has no bound on what it unpacks.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

from airsel.enquiries.cells import (
    EPOCH,
    UNCALCULATED,
    Line,
    NumberStyle,
    RawCell,
    Sheet,
    Unreadable,
    dated,
    error_cell,
    full_style,
    number_cell,
)
from airsel.enquiries.formats.comments import read_comments
from airsel.enquiries.formats.package import Handler, Package, damaged
from airsel.enquiries.formats.text_file import PASTE, SAVE_AS
from airsel.enquiries.limits import (
    MAX_READ_COLUMNS,
    MAX_UNPACKED_BYTES,
    SpreadsheetError,
    too_large_unpacked,
)
from airsel.enquiries.records import column_index

_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_TRUE = ("1", "true")
_LAST_ROW = 1_048_576
# A sheet within the upload limits cannot use more shared strings or records than these.
_MAX_STRINGS = 2_000_000
_MAX_RECORDS = 200_000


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
    """Collects the number style of each cell format, and which formats have a strikethrough font."""

    def __init__(self) -> None:
        self.styles: dict[str, NumberStyle | None] = {}
        self.struck: set[str] = set()
        self._fonts, self._struck_fonts = 0, set[str]()
        self._codes: dict[int, str] = {}
        self._section = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
            self._section = name
        elif name == "numFmt" and self._section == "numFmts":
            self._codes[int(attributes["numFmtId"])] = attributes["formatCode"]
        elif name == "font":
            self._fonts += 1
        elif self._section == "fonts" and _strikes(name, attributes):
            self._struck_fonts.add(str(self._fonts - 1))
        elif name == "xf" and self._section == "cellXfs":
            if attributes.get("fontId") in self._struck_fonts:
                self.struck.add(str(len(self.styles)))
            format_id = int(attributes.get("numFmtId", 0))
            self.styles[str(len(self.styles))] = full_style(format_id, self._codes.get(format_id))
        if len(self.styles) + len(self._codes) + self._fonts > _MAX_RECORDS:
            raise damaged()


class _Strings(Handler):
    """Collects shared strings: their runs joined, their phonetic guides left out."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self.struck: set[int] = set()  # the indexes of strings that are partly or wholly struck through
        self._runs: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if _strikes(name, attributes):
            self.struck.add(len(self.strings))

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
    """An XLSX workbook: its sheets, and the strings and styles that they share."""

    def __init__(self, data: bytes) -> None:
        self._package = package = Package(data)
        if "xl/workbook.xml" not in package.parts:
            if "word/document.xml" in package.parts or "content.xml" in package.parts:
                raise SpreadsheetError(f"The file is a text document. {PASTE}")
            raise SpreadsheetError(f"The file is an archive or another kind of document, not a workbook. {SAVE_AS}")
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
        self.names = list(self.paths)
        self.visible = [sheet.get("name", "") for sheet in sheets if sheet.get("state", "visible") == "visible"]
        self.strings, self.styles = strings.strings, styles.styles
        self.struck_strings, self.struck_styles = strings.struck, styles.struck
        is_1904 = any(record.get("date1904") in _TRUE for record in book.found["workbookPr"])
        self.epoch = datetime(1904, 1, 1) if is_1904 else EPOCH
        # A program that writes formulas without calculating them stores 0 and sets fullCalcOnLoad.
        self.uncalculated = any(record.get("fullCalcOnLoad") in _TRUE for record in book.found["calcPr"])

    def sheet(self, name: str) -> Sheet:
        """Return a sheet, as yet unread."""

        def lines() -> Iterator[Line]:
            handler = _Rows(self, sheet)
            for _ in self._package.stream(self.paths[name], handler):
                yield from handler.lines
                handler.lines.clear()
            read_comments(self._package, self.paths[name], sheet)

        sheet = Sheet(lines())
        return sheet


class _Rows(Handler):
    """Collects the rows of a sheet. An empty cell costs nothing, wherever it is."""

    def __init__(self, book: Workbook, sheet: Sheet) -> None:
        self.lines: list[Line] = []
        self._book, self._sheet = book, sheet
        self._row, self._column, self._characters = 0, -1, 0
        self._cells: list[RawCell] = []
        self._attributes: dict[str, str] = {}
        self._runs: list[str] = []
        self._formula: str | None = None
        self._struck = self._hidden = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._runs, self._formula, self._struck = attributes, [], None, False
            place = attributes.get("r")
            self._column = _column_index(place.rstrip("0123456789")) if place else self._column + 1
        elif name == "row":
            number = int(attributes.get("r", self._row + 1))
            if not self._row < number <= _LAST_ROW:
                raise damaged()
            self._row, self._column, self._cells = number, -1, []
            self._hidden = attributes.get("hidden") in _TRUE
        elif name == "is":
            self._runs.clear()  # Some programs write the text as a value too.
        elif name == "mergeCell" and (span := _RANGE.fullmatch(attributes["ref"])):
            self._sheet.merge(int(span[2]), _column_index(span[1]), int(span[4]), _column_index(span[3]))
            if max(len(self._sheet.merges), len(self._sheet.merges_across)) > _MAX_RECORDS:
                raise damaged()
        elif name == "col" and attributes.get("hidden") in _TRUE:
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), MAX_READ_COLUMNS)
            self._sheet.hidden_columns.update(range(first - 1, last))
        elif _strikes(name, attributes):
            self._struck = True

    def end(self, name: str, text: str) -> None:
        if name == "t" or (name == "v" and not self._runs):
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
            if self._hidden:
                self._sheet.hidden_rows.add(self._row)

    def _place(self, cell: RawCell) -> None:
        if self._column >= MAX_READ_COLUMNS:
            if not self._sheet.too_wide:
                self._sheet.too_wide.append(f"cell {self._attributes.get('r', f'in row {self._row}')[:20]}")
            return
        if self._struck or self._attributes.get("s") in self._book.struck_styles:
            self._sheet.strike(self._row, self._column)
        gap = self._column - len(self._cells)
        if gap < 0:
            raise damaged()
        self._cells += [""] * gap
        self._cells.append(cell)
        # Every cell may refer to one long shared string, and each copy is stored, so count them all against the limit.
        if isinstance(cell, str):
            self._characters += len(cell)
            if self._characters > MAX_UNPACKED_BYTES:
                raise too_large_unpacked()

    def _read(self) -> RawCell:
        kind, text = self._attributes.get("t", "n"), "".join(self._runs)
        if self._formula is not None and ((not text and kind != "str") or (text == "0" and self._book.uncalculated)):
            return Unreadable(f"={self._formula}", UNCALCULATED)
        if not text:
            return ""
        if kind == "s":
            self._struck = int(text) in self._book.struck_strings
            return self._book.strings[int(text)]
        if kind == "n":
            return number_cell(float(text), self._book.styles.get(self._attributes.get("s", "0")), self._book.epoch)
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return error_cell(text[:20])
        return dated(text[:30]) if kind == "d" else _clean(text)


def _strikes(name: str, attributes: dict[str, str]) -> bool:
    return name == "strike" and attributes.get("val", "1") in _TRUE


@lru_cache(maxsize=20_000)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged()
    return column_index(letters)


def _clean(text: str) -> str:
    return (_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text).strip()
