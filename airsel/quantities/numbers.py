"""Read a number as people type it, and refuse one that can be read two ways."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal

DecimalMark = Literal[".", ","]
Readings = Mapping[DecimalMark, str]  # a number in Python's notation, under each decimal mark that fits its digits
Rule = Callable[[str, Readings], str]  # picks a reading of the text, or raises ReadError

MAX_LENGTH = 100
VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

_TO_ASCII = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "⁄": "/", "\u00a0": " ", "\u2007": " ", "\u2009": " ", "\u202f": " "}
    | {glyph: " " + unicodedata.normalize("NFKC", glyph).replace("⁄", "/") for glyph in VULGAR_FRACTIONS}
)
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,15})?")
_FRACTION = re.compile(r"([-+]?) *(?:([0-9]+)(?: +|- ?| - ))?([0-9]+) ?/ ?([0-9]+)")
_DECIMAL = re.compile(r"([-+]?) ?([0-9.,][0-9.,' ]*)([eE][-+]?[0-9]+)?")
_LAYOUTS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{other}' ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<part>[0-9]{repeat}))?"
    )
    # "5." is a whole number, but "5," is half of a list.
    for mark, other, repeat in ((".", ",", "*"), (",", ".", "+"))
}
_USUAL_DENOMINATORS = (2, 3, 4, 6, 8, 16, 32, 64)
_MARK_NAMES: dict[DecimalMark, str] = {".": "point", ",": "comma"}


class ReadError(ValueError):
    """A value that cannot be read. The message says how to write it."""


def printable(text: str) -> str:
    """Return text on one line, with a space for each control or other unprintable character."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def quote(text: str) -> str:
    """Return a user's text in quotes, short and printable enough for a message."""
    shown = printable(text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'


def readings(text: str) -> dict[DecimalMark, str]:
    """Return `text` in Python's notation under each decimal mark that fits it; empty if it is not a decimal number.

    >>> readings("1,500"), readings("-2,5e3"), readings("1/2")
    ({'.': '1500', ',': '1.500'}, {',': '-2.5e3'}, {})
    """
    match = _DECIMAL.fullmatch(text.translate(_TO_ASCII).strip())
    if not match:
        return {}
    sign, exponent = match[1].strip("+"), match[3] or ""
    return {mark: sign + digits + exponent for mark in _MARK_NAMES if (digits := _reading(match[2].rstrip(), mark))}


def read_decimal(text: str, rule: Rule) -> str:
    """Return a decimal number in Python's notation. `rule` picks among its `readings`, or raises `ReadError`."""
    return rule(text, readings(text))


def parse_number(text: str, decimal: DecimalMark | None = None, *, thousands: bool = False) -> float:
    """Return the finite number or fraction that `text` spells, or raise `ReadError`.

    `decimal` is the source's decimal mark, where that is known. Without it a lone point is a decimal point, as in
    JSON, and a comma must be unambiguous: "22,24" is a decimal, "1,234,567" is grouped, and "1,500" is refused.
    With `thousands`, a comma that could be either is a thousands mark.

    >>> parse_number("1.234,5"), parse_number("1 1/2"), parse_number("1,500", decimal=".")
    (1234.5, 1.5, 1500.0)
    """
    if decimal != "," and _PLAIN.fullmatch(text):
        return float(text)
    text = text.strip()
    if not text:
        raise ReadError("A number is needed.")
    if len(text) > MAX_LENGTH:
        raise ReadError(f"{quote(text)} is too long for a number.")
    if match := _FRACTION.fullmatch(text.translate(_TO_ASCII).strip()):
        value = _read_fraction(text, match[2], int(match[3]), int(match[4]))
        return -value if match[1] == "-" and value else value
    reading = read_decimal(text, partial(_by_mark, decimal, thousands))
    value = float(reading)
    if abs(value) == math.inf:
        raise ReadError(f"{quote(text)} is too large.")
    if value == 0 and float(reading.lower().partition("e")[0]):
        raise ReadError(f"{quote(text)} is too small.")
    return value or 0.0


def _by_mark(decimal: DecimalMark | None, thousands: bool, text: str, found: Readings) -> str:
    """Pick the reading that fits the decimal mark, or raise `ReadError`. Requests and spreadsheets use this `Rule`."""
    if decimal is None and not thousands and len(found) == 2 and "," in text:
        small = re.sub(r"\.?0*(?=[eE]|$)", "", found[","], count=1)
        raise ReadError(
            f"{quote(text)} can be read two ways. Write {found['.']} if the comma separates thousands, "
            f"or {small} if it is a decimal comma."
        )
    first = next(iter(found.values()), None)
    if reading := found.get(decimal) if decimal else first:
        return reading
    if decimal and first:
        raise ReadError(
            f"{quote(text)} does not fit this file, whose numbers have a decimal {_MARK_NAMES[decimal]}. "
            f"If you mean {first.replace('.', decimal)}, write it that way."
        )
    raise ReadError(f"{quote(text)} is not a number. Write one number, such as 1500, 2{decimal or '.'}5 or 1 1/2.")


def _reading(digits: str, mark: DecimalMark) -> str | None:
    """Return the digits in Python's notation if `mark` can be their decimal mark."""
    match = _LAYOUTS[mark].fullmatch(digits)
    if not match or not (match["whole"] or match["part"]):
        return None
    whole = match["whole"].replace(match["group"], "") if match["group"] else match["whole"]
    return f"{whole or 0}.{match['part']}" if match["part"] else whole


def _read_fraction(text: str, whole: str | None, numerator: int, denominator: int) -> float:
    if denominator == 0:
        raise ReadError(f"{quote(text)} divides by zero.")
    # "11/2" is often 1 1/2 with its space lost, and "50/60" or "3/5" the two ratings of a motor.
    if whole is not None or any(glyph in text for glyph in VULGAR_FRACTIONS):
        is_usual = numerator < denominator <= 64
    elif numerator < denominator:
        in_lowest_terms = math.gcd(numerator, denominator) == 1
        is_usual = in_lowest_terms and (denominator in _USUAL_DENOMINATORS or (numerator == 1 and denominator <= 100))
    else:
        is_usual = (numerator, denominator) == (3, 2)
    if not is_usual:
        raise ReadError(
            f"{quote(text)} could be a fraction or separate numbers. "
            "Write one value, as a decimal or as a fraction like 1 1/2."
        )
    return int(whole or 0) + numerator / denominator


def parse_ratio(text: str, decimal: DecimalMark | None = None) -> float:
    """Return a gear ratio, written as one number or as "30:1". The larger side must come first.

    >>> parse_ratio("30:1"), parse_ratio("7,5 to 1"), parse_ratio("0.5")
    (30.0, 7.5, 0.5)
    """
    sides = re.split(r"[:/∶]| to ", text.lower())
    if len(sides) != 2 or not re.fullmatch(r"[^ ]+", sides[0].strip()):  # "2 1/2" is one number
        return parse_number(text, decimal)
    first, second = (parse_number(side, decimal) for side in sides)
    if min(first, second) <= 0:
        raise ReadError("Both sides of a ratio must be greater than zero.")
    if first < second:
        raise ReadError(
            f"{quote(text)} can be read two ways. Write {second / first:.6g} if the clutch or brake turns faster "
            f"than what it drives or holds, or {first / second:.6g} if it turns slower."
        )
    return first / second
