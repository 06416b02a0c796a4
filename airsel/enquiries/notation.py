"""Settles the decimal mark of a file's numbers."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

from airsel.enquiries.cells import Line, cell_at
from airsel.enquiries.headers import Heading
from airsel.enquiries.records import RESULT_PREFIX
from airsel.quantities import spellings
from airsel.quantities.numbers import MAX_LENGTH, DecimalMark, ReadError, parse_number
from airsel.quantities.reading import is_unit, parse_quantity_with_unit

_MARKS: tuple[DecimalMark, ...] = (".", ",")
_SURELY_A_POINT = re.compile(r"[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,30})")  # most cells, known without parsing
_FIGURE = re.compile(r"'?[-+−–]?\s*([0-9]*(?:[\s'’][0-9]{3})*[.,][0-9.,]*[0-9])")
_TWO_WAYS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,])")
_NAMES: dict[tuple[DecimalMark | None, bool], str] = {
    (".", False): "decimal point",
    (",", False): "decimal comma",
    (None, False): "decimal point, no thousands",
    (None, True): "decimal mark not known",
}


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers."""

    decimal: DecimalMark | None
    point_in_doubt: bool  # "1.500" may be fifteen hundred

    @property
    def name(self) -> str:
        """The name under which an export states this notation, so that it is read back the same way."""
        return _NAMES[self.decimal, self.point_in_doubt]


def read_notation(
    headings: list[Heading], lines: Iterable[Line], delimiter: str | None, decimal: DecimalMark | None
) -> Notation:
    """Return a file's notation: `decimal` if given, or the mark that its clear numbers and its delimiter agree on."""
    if decimal:
        return Notation(decimal, False)
    marks = set(_evidence(headings, lines))
    if marks == {","} and delimiter != ",":
        return Notation(",", False)
    if marks == {"."} and delimiter != ";":
        return Notation(".", False)
    return Notation(None, "," in marks or (not marks and delimiter != ","))


def stated_notation(found: Notation, headers: list[str], lines: Iterable[Line], delimiter: str | None) -> Notation:
    """Return the notation that an export states. Return `found` if it states none, or was saved in another locale."""
    if (header := f"{RESULT_PREFIX} numbers") not in headers:
        return found
    stated = next(filter(None, (cell_at(cells, headers.index(header)) for _, cells in lines)), "")
    for (decimal, in_doubt), name in _NAMES.items():
        if stated == name and delimiter in (None, ";" if decimal == "," else ","):
            return Notation(decimal, in_doubt)
    return found


def has_two_way_numbers(headings: list[Heading], lines: Iterable[Line]) -> bool:
    """Return whether a numeric column has an ambiguous number such as 1.500. An export must then state its notation."""
    return any(map(is_two_way, _numeric_texts(headings, lines)))


def is_two_way(text: str) -> bool:
    """Return whether text holds a number such as 1.500, whose separator may be a decimal or a thousands mark."""
    return bool(_TWO_WAYS.search(text, 0, MAX_LENGTH))


def _numeric_texts(headings: list[Heading], lines: Iterable[Line]) -> Iterator[str]:
    numeric = [bool(heading.key and heading.is_numeric) for heading in headings]
    for _, cells in lines:
        for cell in filter(None, compress(cells, numeric)):
            if isinstance(cell, str) and not cell.isdigit():
                yield cell


def _evidence(headings: list[Heading], lines: Iterable[Line]) -> Iterator[DecimalMark]:
    for text in _numeric_texts(headings, lines):
        if _SURELY_A_POINT.fullmatch(text):
            yield "."
        elif (figure := _FIGURE.match(text, 0, MAX_LENGTH)) and (mark := _only_mark(figure[1])):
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
    kind = next((kind for kind in heading.kinds if heading.unit and is_unit(heading.unit, kind)), None)
    return (kind and parse_quantity_with_unit({"value": 1, "unit": heading.unit}, kind, "us")[1]) or ""


def is_metric(heading: Heading) -> bool:
    """Return whether a header is metric, by its unit or its language."""
    if heading.metric and heading.is_numeric and not heading.unit:
        return True
    return heading.kind not in ("angle", "speed") and spellings.is_metric(header_symbol(heading))
