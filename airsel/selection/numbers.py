"""Read a number as people type it, and refuse one that can be read two ways."""

import math
import re
import unicodedata
from typing import Literal

DecimalMark = Literal[".", ","]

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
_MARK_NAMES = {".": "point", ",": "comma"}


class ReadError(ValueError):
    """A value that cannot be read. The message says how to write it."""


def quote(text: str) -> str:
    """Return a user's text in quotes, short and printable enough for a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'


def parse_number(text: str, decimal: DecimalMark | None = None) -> float:
    """Return the finite number that `text` spells, or raise `ReadError`.

    `decimal` is the source's decimal mark, where that is known. Without it a lone point is a decimal point, as in
    JSON, and a comma is whatever it can only be: "22,24" is a decimal, "1,234,567" is grouped, "1,500" is refused.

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
    plain = text.translate(_TO_ASCII).strip()
    if match := _DECIMAL.fullmatch(plain):
        value = _read_decimal(text, match[2], match[3] or "", decimal)
    elif match := _FRACTION.fullmatch(plain):
        value = _read_fraction(text, match[2], int(match[3]), int(match[4]))
    else:
        raise _not_a_number(text, decimal)
    return -value if match[1] == "-" and value else value


def _not_a_number(text: str, decimal: DecimalMark | None) -> ReadError:
    return ReadError(f"{quote(text)} is not a number. Write one number, such as 1500, 2{decimal or '.'}5 or 1 1/2.")


def _read_decimal(text: str, digits: str, exponent: str, decimal: DecimalMark | None) -> float:
    mantissa = _choose_reading(text, digits, exponent, decimal)
    value = float(mantissa + exponent)
    if value == math.inf:
        raise ReadError(f"{quote(text)} is too large.")
    if value == 0 and float(mantissa):
        raise ReadError(f"{quote(text)} is too small.")
    return value


def _choose_reading(text: str, digits: str, exponent: str, decimal: DecimalMark | None) -> str:
    """Return the digits in Python's notation, under the one convention that applies."""
    by_point, by_comma = _reading(digits, "."), _reading(digits, ",")
    if decimal is None and by_point and by_comma and "," in digits:
        sign = "-" if text[0] in "-−–" else ""
        whole, small = sign + by_point + exponent, sign + by_comma.rstrip("0").rstrip(".") + exponent
        raise ReadError(
            f"{quote(text)} can be read two ways. Write {whole} if the comma separates thousands, "
            f"or {small} if it is a decimal comma."
        )
    if reading := {".": by_point, ",": by_comma, None: by_point or by_comma}[decimal]:
        return reading
    if decimal and (other := by_point or by_comma):
        raise ReadError(
            f"{quote(text)} does not fit this file, whose numbers have a decimal {_MARK_NAMES[decimal]}. "
            f"If you mean {other.replace('.', decimal)}{exponent}, write it that way."
        )
    raise _not_a_number(text, decimal)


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
    # "11/2" is often 1 1/2 with its space lost, and "1200/1800" a two-speed motor.
    is_usual = numerator < denominator <= 64 or (numerator < 10 and whole is None)
    if not is_usual:
        raise ReadError(
            f"{quote(text)} could be a fraction or separate numbers. "
            "Write one value, as a decimal or as a fraction like 1 1/2."
        )
    return int(whole or 0) + numerator / denominator
