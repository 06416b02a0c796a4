"""How the documents print figures: marks of their basis, prices, tiles and utilization bars."""

import math
from collections.abc import Sequence
from decimal import Decimal

from airsel.catalog.records import Basis
from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.pen import Pen, corners
from airsel.pdf_templates.layout.text import BLACK, CAPTION, DARK, RULE, WHITE, Style, measure, wrap
from airsel.selection.display import format_quantity
from airsel.selection.result import Outcome, Quantity
from airsel.selection.units import System

MARKS: dict[Basis, str] = {"published": "", "derived": "\xa0†", "estimated": "\xa0‡"}
LEGEND = "† Derived from other catalog figures · ‡ Estimated, not a manufacturer's rating"


def figure(quantity: Quantity | float | str | None, units: System, basis: Basis = "published") -> str:
    """Return a figure with the mark of its basis."""
    return format_quantity(quantity, units) + ("" if quantity is None else MARKS[basis])


def money(amount: str | None, units: System) -> str:
    """Return an exact decimal amount with its digits grouped, and none added or lost.

    >>> money("1234567.50", "us"), money(None, "us")
    ('1,234,567.50', 'no price')
    """
    if amount is None:
        return "no price"
    grouped = f"{Decimal(amount):,f}"
    return grouped if units == "us" else grouped.replace(",", "\xa0")


def days(count: int | None) -> str:
    """Return a lead time."""
    return "–" if count is None else f"{count} day{'' if count == 1 else 's'}"


def percent(check: Outcome) -> str:
    """Return the share of its limit that a check uses; a failure never rounds down to 100%."""
    share = check["utilization"]
    if share is None:
        return ""
    if share > 9.99:
        return ">999%"
    if check["status"] == "unknown":
        return f"≥{math.floor(share * 100)}%"  # worked out with the most favourable value for a missing figure
    if 1 < share < 1.005 and check["status"] == "fail":
        return ">100%"
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def tiles(pen: Pen, figures: Sequence[tuple[str, str]], width: float) -> Strip:
    """Return (label, value) pairs in a row, each as wide as it needs, in type as large as fits."""
    padding, large = 7, Style(11, bold=True)
    figures = [(label, " ".join(wrap(value, large, width))) for label, value in figures]
    room = width - 2 * padding * len(figures)
    while sum(needs := [max(measure(a, CAPTION), measure(b, large)) for a, b in figures]) > room and large.size > 5:
        large = large._replace(size=large.size - 0.5)
    x, height, spare = 0.0, 31, (room - sum(needs)) / len(figures)
    for (label, value), need in zip(figures, needs, strict=True):
        if x:
            pen.line([(x, 5), (x, height - 5)], gray=RULE)
        pen.text(x + padding, 11.5, label, CAPTION)
        pen.text(x + padding, 24.5, value, large)
        x += need + spare + 2 * padding
    pen.box(0, 0, width, height, None, 0.8)
    return Strip(height, pen.take())


def bar(pen: Pen, check: Outcome, x: float, middle: float, width: float) -> None:
    """Draw a check's utilization in a box that ends at its limit: hatched if not rated, with an arrow if beyond."""
    height, share = 6.0, check["utilization"]
    top, width = middle - height / 2, width - 7
    if share is None and check["status"] != "fail":
        text = "within range" if check["status"] == "pass" else "cannot be checked"
        pen.text(x, middle + 2.4, text, CAPTION)
        return
    filled = width if share is None else max(0.6, min(share, 1) * width)
    if check["status"] == "fail":
        pen.box(x, top, width, height, BLACK)
        pen.polygon([(x + width + 1, top - 1), (x + width + 7, middle), (x + width + 1, top + height + 1)], BLACK)
    elif check["status"] == "unknown" or check["basis"] == "estimated":
        pen.box(x, top, filled, height, WHITE, 0.4)
        pen.hatch(corners(x, top, filled, height), 2.4, 0.7)
    else:
        pen.box(x, top, filled, height, DARK)
    pen.box(x, top, width, height, None, 0.5)
