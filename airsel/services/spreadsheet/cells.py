"""Cells as a file holds them, and what a workbook's number format makes of a number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from airsel.quantities.numbers import DecimalMark
from airsel.workers.batches.rows import Cell, cell_text

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]|general|([^\x00-\x7f])', re.IGNORECASE)
_DATE_FORMAT_IDS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_BUILT_IN_FORMATS = {2: "0.00", 9: "0%", 10: "0.00%"} | dict.fromkeys(_DATE_FORMAT_IDS, "yyyy")


class Unreadable(NamedTuple):
    """A cell with no value to size from."""

    shown: str
    why: str


class Style(NamedTuple):
    """What a number format adds to a number's meaning."""

    date: bool = False
    suffix: str = ""  # "%", or a unit such as the " kW" of `0 "kW"`
    scale: float = 1
    digits: int = 0  # before the point, padded with zeros
    places: int = 0


class Styled(NamedTuple):
    """A number with a format that matters."""

    value: float
    style: Style


RawCell = Cell | Styled | Unreadable
Line = tuple[int, list[RawCell]]  # a row that is not empty, and its number


class Merge(NamedTuple):
    """Cells of one column merged into one."""

    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Sheet:
    """A sheet or text file, read as far as `lines` is consumed. `merges` is complete once that is exhausted."""

    lines: Iterator[Line]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def read_style(format_id: int, code: str | None) -> Style | None:
    """Return the style of a number format, or None if the number is all there is to it.

    >>> read_style(164, '#,##0 "kW"').suffix, read_style(14, None).date, read_style(3, "#,##0")
    (' kW', True, None)
    """
    code = (code or _BUILT_IN_FORMATS.get(format_id, ""))[:255].partition(";")[0]
    pattern = _LITERAL.sub("", code).strip()
    literal = "".join("".join(parts) for parts in _LITERAL.findall(code.replace('\\"', "in"))).strip()
    if re.search("[dmyhs]", pattern, re.IGNORECASE):
        return Style(date=True)
    if "%" in pattern:
        return Style(suffix="%", scale=100)
    if re.search(r"[^\W\d]|[°%]", literal):
        # Each comma after the digits shows the number in thousands.
        return Style(suffix=f" {literal[:30]}", scale=0.001 ** (len(pattern) - len(pattern.rstrip(","))))
    if (zeros := re.fullmatch(r"(0+)(?:\.(0+))?", pattern)) and pattern != "0":
        return Style(digits=len(zeros[1]), places=len(zeros[2] or ""))
    return None


def date_cell(serial: float, epoch: datetime) -> Unreadable:
    """Return the cell of a date or time, which is often what a spreadsheet has made of "1/2" or "1:30"."""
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
        if style.suffix:
            return cell_text(value * style.scale, decimal) + style.suffix
        if as_text or (style.digits > 1 and not style.places and value == int(value)):
            width = style.digits + style.places + bool(style.places)
            return f"{value:0{width}.{style.places}f}".replace(".", decimal or ".")
        return value
    return cell_text(cell, decimal) if as_text else cell


def text_of(cell: RawCell) -> str:
    """Return a cell as text."""
    return cell if isinstance(cell, str) else cell_text(plain(cell))


def cell_at(cells: list[RawCell], index: int) -> RawCell:
    """Return a cell of a row that may stop short of it."""
    return cells[index] if index < len(cells) else ""


def column_letter(index: int) -> str:
    """Return the letter of a column, counted from 0.

    >>> column_letter(0), column_letter(26)
    ('A', 'AA')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
