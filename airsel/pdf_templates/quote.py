"""The quotation that a customer reads: a line for each machine in plain words, what is still open, and the terms."""

import datetime
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from airsel.pdf_templates.document import Document, Frame
from airsel.pdf_templates.layout.blocks import Cell, Column, Strip, Table, bullets, gap, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import TINT, Style, wrap
from airsel.pdf_templates.style import SheetStyle
from airsel.quantities.display import format_number
from airsel.quantities.reading import System
from airsel.selection.notation.phrases import money

_TEXT = Style(9)
_SMALL = Style(7.6)
_LINES_OF_ONE_PAGE = 3
_SMALLER = (0.9, 0.8, 0.72)
_LONGEST_NAME, _LONGEST_NOTE = 160, 600


class QuoteLine(NamedTuple):
    """One machine. Prices are exact decimal strings; a text that does not apply is empty."""

    reference: str
    customer: str
    task: str  # what the unit has to do
    unit: str = ""  # what is offered
    about: str = ""  # what that is, or why there is nothing
    basis: str = ""  # the machine's figures, as they were understood
    open_points: Sequence[str] = ()
    quantity: int | None = None
    unit_price: str | None = None
    line_price: str | None = None


class Quotation(NamedTuple):
    """An offer. Without a `currency` it has no prices."""

    reference: str
    customer: str
    revision: int
    lines: Sequence[QuoteLine]
    currency: str | None
    total: str
    terms: str
    units: System
    catalog_version: str


def render_quote(quote: Quotation, *, issued: datetime.date, style: SheetStyle) -> bytes:
    """Return a quotation as a PDF. Raises `LogoError` if the style's logo cannot be read."""
    document = _laid_out(quote, issued, style, 1)
    if document.flow.pages[1:] and len(quote.lines) <= _LINES_OF_ONE_PAGE:
        smaller = (_laid_out(quote, issued, style, scale) for scale in _SMALLER)
        document = next((each for each in smaller if not each.flow.pages[1:]), document)
    title = f"{_cut(quote.reference, _LONGEST_NAME)}, revision {quote.revision}"
    return document.finish(Frame("Quotation", title, title, issued, quote.catalog_version))


def _laid_out(quote: Quotation, issued: datetime.date, style: SheetStyle, scale: float) -> Document:
    document = Document(style, quote.units, scale=scale)
    pen, width, add = document.pen, document.width, document.flow.add
    add([_heading(pen, quote, issued, width)])
    add(section(pen, "What we offer", width, [*_lines(pen, quote, width), *_total(pen, quote, width)]))
    add([gap(4), *section(pen, "Open questions", width, bullets(pen, _open_points(quote.lines), width, _TEXT))])
    if any(line.unit for line in quote.lines):
        advice = (
            "Please check the figures under each item: the offer rests on them. Each item's selection sheet has the "
            "calculation, the assumptions and the safety warnings. Read it before you order."
        )
        add([gap(4), *section(pen, "Before you order", width, paragraph(pen, advice, width, _TEXT))])
    terms = [strip for text in quote.terms.splitlines() for strip in paragraph(pen, text, width, _SMALL)]
    add([gap(4), *section(pen, "Terms", width, terms)])
    return document


def _heading(pen: Pen, quote: Quotation, issued: datetime.date, width: float) -> Strip:
    facts = [
        ("Prepared for", quote.customer, 4),
        ("Reference", quote.reference, 3),
        ("Version", f"Revision {quote.revision}", 1.4),
        ("Date", f"{issued.day} {issued:%B %Y}", 2.2),
    ]
    given = [fact for fact in facts if fact[1]]
    x, bottom, unit = 0.0, 0.0, width / sum(share for _, _, share in given)
    style = Style(11, bold=True)
    for label, text, share in given:
        room = share * unit - 8
        pen.text(x, 16, label, _SMALL.muted)
        bottom = max(bottom, pen.lines(x, 19, room, wrap(_cut(text, _LONGEST_NAME), style, room), style))
        x += share * unit
    return Strip(bottom + 8, pen.take())


def _lines(pen: Pen, quote: Quotation, width: float) -> list[Strip]:
    units, currency = quote.units, quote.currency
    columns = [Column("Item", 5.5, _TEXT), Column("Your machine", 29, _TEXT), Column("Airflex unit", 17, _TEXT.strong)]
    columns += [Column("Description", 36, _TEXT), Column("Quantity", 8, _TEXT.right)]
    if currency:
        columns += [Column(f"{title}, {currency}", 15.5, _TEXT.right) for title in ("Each", "Amount")]
    table = Table(pen, width, columns, padding=4)
    for number, line in enumerate(quote.lines, 1):
        names = (_cut(text, _LONGEST_NAME) for text in (line.reference, line.customer))
        caveat = "\nTo be confirmed: see below" * bool(line.unit and line.open_points)
        cells: list[Cell] = [str(number), "\n".join((*names, line.task)), line.unit or ("None yet", _TEXT)]
        cells += [line.about + caveat, format_number(line.quantity, units) if line.quantity else ""]
        if currency:
            prices = [money(price, units) if price else "on request" for price in (line.unit_price, line.line_price)]
            cells += prices if line.unit else ["", ""]
        table.row(cells, _cut(line.basis, _LONGEST_NOTE))
    return table.strips


def _total(pen: Pen, quote: Quotation, width: float) -> list[Strip]:
    if not quote.currency:
        return []
    unpriced = [number for number, line in enumerate(quote.lines, 1) if not line.line_price]
    if len(unpriced) == len(quote.lines):
        return []
    pen.box(0, 2, width, 21, TINT)
    pen.text(6, 16.5, "Total", Style(11, bold=True))
    pen.text(width - 3, 16.5, f"{money(quote.total, quote.units)} {quote.currency}", Style(11, bold=True).right)
    total = Strip(24, pen.take())
    remark = f"The total leaves out {_items(unpriced).lower()}, for which there is no price yet." if unpriced else ""
    return [total, *paragraph(pen, remark, width, _SMALL)]


def _open_points(lines: Iterable[QuoteLine]) -> list[str]:
    """Return each point once, with the items that it concerns."""
    numbers: dict[str, list[int]] = {}
    for number, line in enumerate(lines, 1):
        for point in dict.fromkeys(line.open_points):
            numbers.setdefault(point, []).append(number)
    return [f"{_items(each)}: {_cut(point, _LONGEST_NOTE)}" for point, each in numbers.items()]


def _items(numbers: Sequence[int]) -> str:
    """Name some items.

    >>> _items([2]), _items([1, 2, 4, 5, 6])
    ('Item 2', 'Items 1, 2, 4 to 6')
    """
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    named = ", ".join(f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
    return f"Item{'s' * (len(numbers) > 1)} {named}"


def _cut(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[:longest]}…"
