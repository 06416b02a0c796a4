"""Settles how a file writes its numbers: the decimal mark, and whether its headers are metric."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from airsel.quantities.numbers import MAX_LENGTH, DecimalMark, ReadError, parse_number
from airsel.quantities.reading import is_unit, parse_quantity_with_unit
from airsel.services.spreadsheet.cells import Line
from airsel.services.spreadsheet.headers import Heading

_MARKS: tuple[DecimalMark, ...] = (".", ",")
_FIGURE = re.compile(r"'?[-+−–]?\s*([0-9]*(?:[\s'’][0-9]{3})*[.,][0-9.,]*[0-9])")
_METRIC = re.compile(r"N|g\b|gf|W|bar|Pa|\b[cm]?m\b|km|°C|K|PS|^tf?\b")


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers."""

    decimal: DecimalMark | None
    point_in_doubt: bool  # "1.500" may be fifteen hundred
    metric: bool


def read_notation(
    headings: list[Heading], lines: Iterable[Line], delimiter: str | None, decimal: DecimalMark | None
) -> Notation:
    """Take the decimal mark from numbers that read only one way, if they and the delimiter all agree."""
    metric = any(map(_is_metric, headings))
    if decimal:
        return Notation(decimal, False, metric)
    marks = set(_evidence(headings, lines))
    if marks == {","} and delimiter != ",":
        return Notation(",", False, metric)
    if marks == {"."} and delimiter != ";":
        return Notation(".", False, metric)
    return Notation(None, "," in marks or (not marks and delimiter != ","), metric)


def _evidence(headings: list[Heading], lines: Iterable[Line]) -> Iterator[DecimalMark]:
    numeric = [index for index, heading in enumerate(headings) if heading.key and heading.is_numeric]
    for _, cells in lines:
        for index in numeric:
            if index < len(cells) and isinstance(cell := cells[index], str) and cell:
                figure = _FIGURE.match(cell, 0, MAX_LENGTH)
                if figure and (mark := _only_mark(figure[1])):
                    yield mark


@lru_cache(maxsize=4096)
def _only_mark(figure: str) -> DecimalMark | None:
    marks = [mark for mark in _MARKS if _reads(figure, mark)]
    return marks[0] if len(marks) == 1 else None


def _reads(figure: str, mark: DecimalMark) -> bool:
    try:
        parse_number(figure, mark)
    except ReadError:
        return False
    return True


def header_symbol(heading: Heading) -> str:
    """Return the usual symbol of a header's unit, or "" if it has no known one."""
    if not (heading.kind and heading.unit and is_unit(heading.unit, heading.kind)):
        return ""
    return parse_quantity_with_unit({"value": 1, "unit": heading.unit}, heading.kind, "us")[1] or ""


def _is_metric(heading: Heading) -> bool:
    return heading.kind not in ("angle", "speed") and bool(_METRIC.search(header_symbol(heading)))
