"""Reads the "marks" of .xls and .ods sheets: the formats, errors and annotations that calamine does not report.

calamine reads `5000 "Nm"` as a bare number and #REF! as a blank. It ignores hidden rows, strikethrough and comments.
"""

import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import olefile

from airsel.enquiries.cells import UNCALCULATED, NumberStyle, RawCell, Sheet, Unreadable, error_cell, full_style
from airsel.enquiries.formats.package import Handler, Package
from airsel.enquiries.limits import MAX_READ_COLUMNS, too_large_unpacked

_MAX_MARKS = 3_000_000
_LAST_ROW = 1_048_576
# The record types of an .xls (BIFF) file.
_BOF, _SHEET, _FONT, _FORMAT, _XF, _ROW, _COLUMNS, _NUMBERS = 0x809, 0x85, 0x31, 0x41E, 0xE0, 0x208, 0x7D, 0xBD
_FORMULA, _BOOLEAN_OR_ERROR = 0x06, 0x205
_NOTE, _OBJECT, _TEXT_OBJECT, _CONTINUE = 0x1C, 0x5D, 0x1B6, 0x3C
_COMMENT = 0x19  # a kind of object
_CELLS = (0x203, 0x27E, 0xFD, 0x204, _FORMULA, _BOOLEAN_OR_ERROR)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ASIDES = ("annotation", "text-box", "custom-shape", "rect")  # the .ods elements for comments and shapes
_SHOWN = re.compile(r"(\D*)(\d(?:[\d.,'’\s/]*\d)?)(?:E[-+]?\d+)?(.*)", re.S)


@dataclass
class Marks:
    """One sheet's marks. In `cells`, a `NumberStyle` formats calamine's number, and any other entry replaces it."""

    sheet: Sheet = field(default_factory=lambda: Sheet(iter(())))
    cells: defaultdict[int, dict[int, NumberStyle | RawCell]] = field(default_factory=lambda: defaultdict(dict))


def xls_marks(data: bytes) -> dict[str, Marks]:
    """Return the marks of an .xls workbook by sheet. A damaged one raises OSError, struct.error or LookupError."""
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook").read()
    found: dict[str, Marks] = {}
    starts: dict[int, str] = {}
    fonts: list[bool] = []
    codes: dict[int, str] = {}
    formats: list[tuple[NumberStyle | None, bool]] = []
    marks, shapes = Marks(), _Shapes()
    for position, kind, body in _records(stream):
        if kind in (_NOTE, _OBJECT, _TEXT_OBJECT, _CONTINUE):
            shapes.take(marks.sheet, kind, body)
        elif kind in _CELLS or kind == _NUMBERS:
            _mark_cells(marks, kind, body, formats)
        elif kind == _ROW and body[12] & 0x20:
            marks.sheet.hidden_rows.add(_word(body, 0) + 1)
        elif kind == _COLUMNS and body[8] & 1:
            marks.sheet.hidden_columns.update(range(_word(body, 0), min(_word(body, 2) + 1, MAX_READ_COLUMNS)))
        elif kind == _FONT:
            fonts += [bool(body[2] & 8)] * (1 + (len(fonts) == 3))  # There is no font number 4.
        elif kind == _FORMAT:
            codes[_word(body, 0)] = _text(body[4:], _word(body, 2))
        elif kind == _XF:
            font, format_id = _word(body, 0), _word(body, 2)
            formats.append((full_style(format_id, codes.get(format_id)), any(fonts[font : font + 1])))
        elif kind == _SHEET:
            starts[struct.unpack_from("<I", body)[0]] = _text(body[7:], body[6])
        elif kind == _BOF and position in starts:
            marks = found[starts[position]] = Marks()
    return found


class _Shapes:
    """Reads .xls comments and text boxes. Each object record is followed by its text; a comment's cell comes later."""

    def __init__(self) -> None:
        self._kind = self._id = self._length = 0
        self._comments: dict[int, str] = {}

    def take(self, sheet: Sheet, kind: int, body: bytes) -> None:
        if kind == _OBJECT:
            self._kind, self._id = _word(body, 4), _word(body, 6)
        elif kind == _TEXT_OBJECT:
            self._length = _word(body, 10)
        elif kind == _NOTE:
            sheet.comment(_word(body, 0) + 1, _word(body, 2), self._comments.get(_word(body, 6), ""))
        elif self._length:
            text, self._length = _text(body, self._length), 0
            if self._kind == _COMMENT:
                self._comments[self._id] = text
            else:
                sheet.box(text)


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _word(body: bytes, at: int) -> int:
    return body[at] | body[at + 1] << 8


def _text(body: bytes, length: int) -> str:
    wide = body[0] & 1
    return body[1 : 1 + length * (1 + wide)].decode("utf-16-le" if wide else "latin-1", errors="replace")


def _mark_cells(marks: Marks, kind: int, body: bytes, formats: list[tuple[NumberStyle | None, bool]]) -> None:
    row, first = _word(body, 0) + 1, _word(body, 2)
    for column, at in zip(range(first, MAX_READ_COLUMNS), range(4, len(body) - 2, 6) if kind == _NUMBERS else [4]):  # noqa: B905
        style, struck = formats[_word(body, at)]
        if style:
            marks.cells[row][column] = style
        if struck:
            marks.sheet.strike(row, column)
    is_special = kind == _FORMULA and body[12:14] == b"\xff\xff"
    if (kind == _BOOLEAN_OR_ERROR and body[7]) or (is_special and body[6] == 2):
        marks.cells[row][first] = error_cell(_ERRORS.get(body[8 if is_special else 6], "#N/A"))
    elif is_special and body[6] == 3 and b"\x17\x00" not in body[22:] and body[22:23] != b"\x01":
        # A program that does not calculate formulas stores empty text as the result. A real result is seldom empty
        # unless the formula contains "".
        marks.cells[row][first] = Unreadable("=", UNCALCULATED)


def ods_marks(package: Package) -> dict[str, Marks]:
    """Return the marks of an .ods workbook by sheet."""
    handler = _Content()
    package.parse("content.xml", handler)
    return handler.found


class _Content(Handler):
    """Collects the marks of an .ods file. A number's format is taken from the text that is shown for it."""

    def __init__(self) -> None:
        self.found: dict[str, Marks] = {}
        self._marks, self._count = Marks(), 0
        self._style, self._struck_styles, self._struck_columns = "", set[str](), set[int]()
        self._rows = self._columns = range(0)
        self._aside: list[str] | None = None  # the text of the comment or the shape that is open
        self._row, self._cell, self._shown, self._struck = dict[str, str](), dict[str, str](), "", False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if name in ("table-cell", "covered-table-cell", "table-column"):
            self._columns = _next(self._columns, given.get("number-columns-repeated"), MAX_READ_COLUMNS)
            self._cell, self._shown, self._struck = given, "", False
            if name == "table-column" and given.get("visibility", "visible") != "visible":
                self._marks.sheet.hidden_columns.update(self._columns)
            if name == "table-column" and given.get("default-cell-style-name") in self._struck_styles:
                self._struck_columns.update(self._columns)
        elif name in _ASIDES:
            self._aside = []
        elif name == "table-row":
            self._rows = _next(self._rows, given.get("number-rows-repeated"), _LAST_ROW + 1)
            self._row, self._columns = given, range(0)
        elif name == "table":
            self._marks = self.found[given.get("name", "")] = Marks()
            self._rows, self._columns, self._struck_columns = range(1, 1), range(0), set()
        elif name == "style":
            self._style = given.get("name", "")
        elif name == "text-properties" and given.get("text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif name == "span":
            self._struck |= given.get("style-name") in self._struck_styles

    def end(self, name: str, text: str) -> None:
        if name in _ASIDES and self._aside is not None:
            sheet, words, self._aside = self._marks.sheet, " ".join(self._aside), None
            if name == "annotation":
                sheet.comment(self._rows.start, self._columns.start, words)
            else:
                sheet.box(words)
        elif name in ("p", "span") and self._aside is not None:
            self._aside.append(text)
        elif name in ("p", "span"):
            self._shown = text or self._shown
        elif name == "table-cell" and (self._shown or "value-type" in self._cell or "formula" in self._cell):
            self._count += len(self._rows) * len(self._columns)
            if self._count > _MAX_MARKS:
                raise too_large_unpacked()
            mark = _ods_mark(self._cell, self._shown)
            for row in self._rows:
                for column in self._columns:
                    self._mark(row, column, mark)

    def _mark(self, row: int, column: int, mark: NumberStyle | RawCell | None) -> None:
        cell, sheet = self._cell, self._marks.sheet
        if mark is not None:
            self._marks.cells[row][column] = mark
        if self._row.get("visibility", "visible") != "visible":
            sheet.hidden_rows.add(row)
        style = cell.get("style-name") or self._row.get("default-cell-style-name")
        if self._struck or (style in self._struck_styles if style else column in self._struck_columns):
            sheet.strike(row, column)
        down, across = (int(cell.get(f"number-{what}-spanned", 1)) for what in ("rows", "columns"))
        sheet.merge(row, column, row + down - 1, column + across - 1)


def _next(before: range, repeated: str | None, end: int) -> range:
    return range(before.stop, min(before.stop + max(int(repeated or 1), 1), end))


def _ods_mark(cell: dict[str, str], shown: str) -> NumberStyle | RawCell | None:
    kind = cell.get("value-type")
    if "formula" in cell and (kind == "error" or re.match(r"#[A-Z]|Err:", shown)):
        return error_cell(shown[:20])
    if "formula" in cell and not (kind or shown):
        return Unreadable(cell["formula"].partition(":")[2][:100], UNCALCULATED)
    if kind == "percentage":
        return full_style(10, None)
    if "value" not in cell or not (parts := _SHOWN.fullmatch(shown[:100].replace('"', "in"))):
        return None
    before, digits, after = parts.groups()
    before = before.replace("-", "") if cell["value"].startswith("-") else before
    if not re.search(r"[^\s()−-]", before + after):
        return full_style(0, "0" * len(digits)) if re.fullmatch(r"0\d+", digits) else None
    if kind != "currency" and sum(map(str.isdigit, digits)) < len(f"{abs(float(cell['value'])):.0f}"):
        return shown  # the format scales the number, as to thousands, so keep the text as shown
    number = "0" * len(digits) if re.fullmatch(r"0\d+", digits) else "General"
    return full_style(0, f'"{before}"{number}"{after}"'.replace('""', ""))
