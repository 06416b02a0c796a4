"""Numbers as spreadsheets write them, in either decimal convention."""

import re
from collections.abc import Iterable
from decimal import Decimal

_EXPONENT = r"(?P<exponent>[eE][+-]?\d{1,2})?"
# By decimal mark. The other mark, a space or an apostrophe may group the thousands.
_PATTERNS = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?=[.,]?\d)(?P<whole>\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{mark}](?P<fraction>\d+))? ?{_EXPONENT}",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = str.maketrans("\u00a0\u202f\u2009\u2019\u2212", "   '-")


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """Return the decimal mark of a file's number cells, or None if the file does not show it.

    >>> decimal_mark(["13,300", "0,5"], ";"), decimal_mark(["13,300"], ";")
    (',', None)
    """
    shown = {next(iter(readings)) for readings in map(_readings, cells) if len(readings) == 1}
    if not shown and delimiter == ",":
        return "."
    return shown.pop() if len(shown) == 1 else None


def parse_number(text: str, mark: str | None) -> Decimal:
    """Return a number exactly. `mark` settles one such as 1.250, but never makes its separator a thousands mark.

    >>> parse_number("1.234,5", None), parse_number("1,250", ",")
    (Decimal('1234.5'), Decimal('1.250'))
    """
    readings = _readings(text)
    values = sorted(set(readings.values()))
    if not values:
        raise ValueError(f"{text[:40]!r} is not a number; write digits only, with no unit or currency sign")
    if len(values) == 1:
        return values[0]
    if mark and mark in text:
        return readings[mark]
    both = f"{values[0].normalize():f} or {values[1]}"
    raise ValueError(f"{text!r} could be {both}; leave out a thousands mark, or write a fourth decimal")


def _readings(text: str) -> dict[str, Decimal]:
    matches = {mark: pattern.fullmatch(text.translate(_PLAIN)) for mark, pattern in _PATTERNS.items()}
    return {mark: _decimal(m) for mark, m in matches.items() if m and not (m["group"] and m["exponent"])}


def _decimal(match: re.Match[str]) -> Decimal:
    whole = re.sub(r"\D", "", match["whole"])
    return Decimal(f"{match['sign']}{whole}.{match['fraction'] or ''}{match['exponent'] or ''}")
