"""Reads the numbers in a site's file, where a point or a comma may be the decimal mark."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from airsel.quantities.numbers import ReadError, Readings, read_decimal, readings

_MOST_EXPONENT_DIGITS = 2


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """Return the decimal mark of a file's number cells, or None if the file does not show it.

    >>> decimal_mark(["13,300", "0,5"], ";"), decimal_mark(["13,300"], ";")
    (',', None)
    """
    shown = {next(iter(found)) for found in map(readings, cells) if len(found) == 1}
    if not shown and delimiter == ",":
        return "."
    return shown.pop() if len(shown) == 1 else None


def parse_number(text: str, mark: str | None) -> Decimal:
    """Return a number as an exact `Decimal`, or raise `ReadError`.

    An ambiguous number such as 1.250 is accepted only if its separator is the file's decimal `mark`. That separator is
    never taken for a thousands mark.

    >>> parse_number("1.234,5", None), parse_number("1,250", ",")
    (Decimal('1234.5'), Decimal('1.250'))
    """
    return Decimal(read_decimal(text, partial(_by_decimal_mark_only, mark)))


def _by_decimal_mark_only(mark: str | None, text: str, found: Readings) -> str:
    exponent = text.lower().partition("e")[2].lstrip("+-−")
    if not found or len(exponent) > _MOST_EXPONENT_DIGITS:
        raise ReadError(f"{text[:40]!r} is not a number; write digits only, with no unit or currency sign")
    values = sorted(set(map(Decimal, found.values())))
    if exponent:  # scientific notation has no thousands marks
        return min(found.values(), key=lambda reading: abs(Decimal(reading)))
    if len(values) == 1:
        return next(iter(found.values()))
    if mark and mark in text:
        return found["," if mark == "," else "."]
    both = f"{values[0].normalize():f} or {values[1]}"
    raise ReadError(f"{text!r} could be {both}; leave out a thousands mark, or write a fourth decimal")
