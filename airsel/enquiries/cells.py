"""The types for raw cells and sheets, and the effect of a workbook's number formats on a cell's value."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from airsel.enquiries.records import Cell, cell_text
from airsel.enquiries.records import column_letter as column_letter
from airsel.quantities.numbers import DecimalMark

EPOCH = datetime(1899, 12, 30)
UNCALCULATED = "Holds a formula that was never calculated. Open the workbook, recalculate it and save it again."
PLACEHOLDERS = frozenset({"-", "--", "---", "–", "—", "n/a", "N/A", "n/A", "N/a", "n.a.", "N.A."})

_LONGEST_COMMENT, _MOST_BOXES = 2500, 100
_FIGURE_FIRST = re.compile(r"'?[-+−–~<>≈≤≥Øø⌀\s]*[.,]?[\d¼½¾⅛⅜⅝⅞](?!/ ?(min|s|h)\b)")
_PLACE_OR_LITERAL = re.compile(r'([0#?])|"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|,|(.)')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]|general|([^\x00-\x7f])', re.IGNORECASE)
_DATE_FORMAT_IDS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_BUILT_IN_FORMATS = {2: "0.00", 9: "0%", 10: "0.00%"} | dict.fromkeys(_DATE_FORMAT_IDS, "yyyy")


class Unreadable(NamedTuple):
    """A cell with no usable value: an error, a date, or a formula that was never calculated."""

    shown: str
    why: str
    date: "Styled | None" = None  # the number behind a date, counted from 1900


class NumberStyle(NamedTuple):
    """What a number format adds to a number's meaning."""

    date: bool = False
    suffix: str = ""  # "%", or a unit such as the " kW" of `0 "kW"`
    scale: float = 1
    digits: int = 0  # before the point, padded with zeros
    places: int = 0
    code: str | int = ""  # the format itself, or the number of a built-in one


class Styled(NamedTuple):
    """A number with a format."""

    value: float
    style: NumberStyle


RawCell = Cell | Styled | Unreadable
Line = tuple[int, list[RawCell]]  # a row that is not empty, and its number


class Merge(NamedTuple):
    """Cells of one column merged into one."""

    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Sheet:
    """A sheet or text file, read lazily. The other fields are complete only once `lines` is exhausted."""

    lines: Iterator[Line]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    merges_across: list[Merge] = field(default_factory=list)  # merges along a row, with rows and columns swapped
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, int] = field(default_factory=dict)  # for a row, a bit for each column that is struck through
    comments: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    boxes: list[str] = field(default_factory=list)  # the text of each text box
    too_wide: list[str] = field(default_factory=list)  # the first cell that was dropped for being too far right

    def merge(self, first_row: int, first_column: int, last_row: int, last_column: int) -> None:
        """Note a merged range."""
        if last_row > first_row:
            self.merges.append(Merge(first_column, first_row, last_row))
        if last_column > first_column:
            self.merges_across.append(Merge(first_row, first_column + 1, last_column + 1))

    def comment(self, row: int, column: int, text: str) -> None:
        """Note the comment on a cell."""
        if text.strip():
            self.comments[row, column] = " ".join(text[:_LONGEST_COMMENT].split())

    def box(self, text: str) -> None:
        """Note the text of a box."""
        if text.strip() and len(self.boxes) < _MOST_BOXES:
            self.boxes.append(" ".join(text[:_LONGEST_COMMENT].split()))

    def strike(self, row: int, column: int) -> None:
        """Note a cell that is struck through."""
        self.struck[row] = self.struck.get(row, 0) | 1 << column


class Book(Protocol):
    """A workbook of any format."""

    @property
    def names(self) -> list[str]:
        """The names of its sheets."""

    @property
    def visible(self) -> list[str]:
        """The names of the sheets that are not hidden."""

    def sheet(self, name: str) -> Sheet:
        """Return a sheet, as yet unread."""


def read_style(format_id: int, code: str | None) -> NumberStyle | None:
    """Return the style of a number format, or None if the format does not affect what the number means.

    >>> read_style(164, '#,##0 "kW"').suffix, read_style(14, None).date, read_style(3, "#,##0")
    (' kW', True, None)
    """
    code = (code or _BUILT_IN_FORMATS.get(format_id, ""))[:255].partition(";")[0]
    pattern = _LITERAL.sub("", code).strip()
    literal = "".join("".join(parts) for parts in _LITERAL.findall(code.replace('\\"', "in"))).strip(" Øø⌀∅")
    if re.search("[dmyhs]", pattern, re.IGNORECASE):
        return NumberStyle(date=True)
    if "%" in pattern:
        return NumberStyle(suffix="%", scale=100)
    if re.search(r"[^\W\d]|[°%]", literal):
        # Each comma after the digits shows the number in thousands.
        return NumberStyle(suffix=f" {literal[:30]}", scale=0.001 ** (len(pattern) - len(pattern.rstrip(","))))
    if (zeros := re.fullmatch(r"(0+)(?:\.(0+))?", pattern)) and pattern != "0":
        return NumberStyle(digits=len(zeros[1]), places=len(zeros[2] or ""))
    return None


def full_style(format_id: int, code: str | None) -> NumberStyle | None:
    """Return a format's style with its `code` filled in, for the exports; None for the formats General and Text."""
    if (code or "").lower() in ("general", "@") or (code is None and format_id in (0, 49)):
        return None
    kept = code if code is not None and len(code) <= 255 else format_id if 0 < format_id < 59 else ""
    return (read_style(format_id, code) or NumberStyle())._replace(code=kept)


def number_cell(value: float, style: NumberStyle | None, epoch: datetime = EPOCH) -> RawCell:
    """Return the cell of a workbook's number."""
    if not math.isfinite(value):
        return error_cell("#NUM!")
    if style and style.date:
        return date_cell(value, epoch)._replace(date=Styled(value + (epoch - EPOCH).days * (value >= 1), style))
    number = int(value) if value == int(value) and abs(value) < 1e15 else value
    return Styled(number, style) if style else number


def error_cell(shown: str) -> Unreadable:
    """Return the cell of a formula that failed."""
    return Unreadable(shown, f"Holds the spreadsheet error {shown}. Mend its formula or type the value.")


def date_cell(serial: float, epoch: datetime) -> Unreadable:
    """Return the `Unreadable` cell for a date or time. Spreadsheets often turn a typed "1/2" or "1:30" into one."""
    try:
        moment = epoch + timedelta(seconds=round(serial * 86400))
    except OverflowError:
        return dated("#DATE")
    return dated(f"{moment:%H:%M:%S}" if 0 <= serial < 1 else moment.isoformat(" ").removesuffix(" 00:00:00"))


def dated(shown: str) -> Unreadable:
    """Return the cell of a date or time that is already text."""
    return Unreadable(
        shown,
        f"Holds a date or time ({shown}), which a spreadsheet makes of entries such as 1/2. "
        "Format the cell as General and type a decimal number.",
    )


def plain(cell: RawCell, decimal: DecimalMark | None = None, *, as_text: bool = False) -> Cell:
    """Return a cell as a plain value. `as_text` keeps the zeros that its format shows."""
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, Styled):
        value, style = cell
        if as_text and (filled := _filled(value, style)):
            return filled
        if style.suffix:
            return cell_text(value * style.scale, decimal) + style.suffix
        if (as_text and style.digits) or (style.digits > 1 and not style.places and value == int(value)):
            width = style.digits + style.places + bool(style.places)
            return f"{value:0{width}.{style.places}f}".replace(".", decimal or ".")
        cell = value
    return cell_text(cell, decimal) if as_text else cell


def _filled(value: float, style: NumberStyle) -> str | None:
    """Return a whole number as a digit template such as `"Q-"0000` or `000-000` shows it, or else None."""
    code = re.sub("(?i)general", "0", str(style.code).partition(";")[0]) if isinstance(style.code, str) else ""
    parts = _PLACE_OR_LITERAL.findall(code)
    places = [index for index, part in enumerate(parts) if part[0]]
    if not places or style.scale != 1 or value < 0 or value != int(value) or any(p[3] in (".", "E") for p in parts):
        return None
    texts, digits = ["".join(part[1:]) for part in parts], list(str(int(value)))
    for index in reversed(places):
        texts[index] = digits.pop() if digits else "0" if parts[index][0] == "0" else ""
    texts[places[0]] = "".join(digits) + texts[places[0]]
    return "".join(texts).strip()


def is_figure(cell: RawCell) -> bool:
    """Return whether a cell is a number, or text that starts with one."""
    if isinstance(cell, str):
        return bool(_FIGURE_FIRST.match(cell, 0, 100))
    return not (isinstance(cell, bool) or (isinstance(cell, Unreadable) and cell.date))


def is_filled(cell: RawCell) -> bool:
    """Return whether a cell holds something other than a blank or a placeholder, such as a dash or "n/a"."""
    return not isinstance(cell, str) or (cell != "" and cell not in PLACEHOLDERS)


def text_of(cell: RawCell) -> str:
    """Return a cell as text."""
    return cell if isinstance(cell, str) else cell_text(plain(cell))


def cell_at(cells: list[RawCell], index: int) -> RawCell:
    """Return the cell at an index, or "" if the row is too short."""
    return cells[index] if index < len(cells) else ""
