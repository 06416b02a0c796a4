"""The offer that a customer reads: who offers what to whom, at what price, what is still open, and the terms."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from reportlab.graphics.barcode import qrencoder

from airsel.pdf_templates.answer import callout
from airsel.pdf_templates.document import Document, Frame
from airsel.pdf_templates.layout.blocks import Cell, Strip, TableBlock, TableColumn, bullets, gap, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import BLACK, TINT, TextStyle, wrap
from airsel.pdf_templates.style import SheetStyle
from airsel.quotes.offer import (
    Offer,
    OfferItem,
    by_text,
    long_date,
    numbered,
    questions_by_item,
    title_of,
    to_specify_by_item,
    warnings_by_item,
)
from airsel.quotes.sizings import UNCHECKED
from airsel.selection.notation.phrases import money

_TEXT = TextStyle(9)
_SMALL = TextStyle(7.6)
_NAME = TextStyle(11, bold=True)
_ITEMS_OF_ONE_PAGE = 3
_SMALLER = (0.9, 0.8, 0.72)
_LONGEST_NAME, _LONGEST_NOTE = 160, 900
_ADDRESS_LINES = 8
_MOST_CHANGES = 60
_CODE_SIZE = 78


def render_offer(offer: Offer, style: SheetStyle) -> bytes:
    """Return an offer as a PDF. Raises `LogoError` if the style's logo cannot be read."""
    document = _laid_out(offer, style, 1)
    if document.flow.pages[1:] and len(offer["items"]) <= _ITEMS_OF_ONE_PAGE:
        smaller = (_laid_out(offer, style, scale) for scale in _SMALLER)
        document = next((each for each in smaller if not each.flow.pages[1:]), document)
    heading, title = "Quotation" if offer["revision"] else "Draft, not an offer", _cut(title_of(offer), _LONGEST_NAME)
    issued = datetime.date.fromisoformat(offer["issued"])
    return document.finish(Frame(heading, title, title, issued, offer["catalog_version"]))


def _laid_out(offer: Offer, style: SheetStyle, scale: float) -> Document:
    document = Document(style, offer["units"], scale=scale)
    pen, width, items = document.pen, document.width, offer["items"]

    def add(title: str, body: Sequence[Strip]) -> None:
        document.flow.add([gap(4), *section(pen, title, width, body)] if body else [])

    document.flow.add([_parties(pen, offer, width)])
    add("What we offer", _items(pen, offer, [item for item in items if not item["optional"]], width, total=True))
    add("Options, not in the total", _items(pen, offer, [item for item in items if item["optional"]], width))
    add("Note", _lines(pen, offer["note"], width, _TEXT))
    warnings = by_text("Item", warnings_by_item(offer))
    document.flow.add(callout(pen, "Safety warnings", warnings, width))
    add("Our questions to you", _questions(pen, offer, width))
    add("Please state with your order", bullets(pen, by_text("Item", to_specify_by_item(offer)), width, _TEXT))
    changes = offer["changes"]
    if changes[_MOST_CHANGES:]:
        changes = [*changes[:_MOST_CHANGES], f"There are {len(changes) - _MOST_CHANGES:,} more changes."]
    add(f"Changes since revision {offer['revision'] - 1}", bullets(pen, changes, width, _TEXT))
    add("Before you order", bullets(pen, _advice(offer), width, _TEXT))
    add("Terms", _lines(pen, offer["terms"], width, _SMALL))
    return document


def _parties(pen: Pen, offer: Offer, width: float) -> Strip:
    """Return the customer, the seller, and the facts of the offer, side by side."""
    customer, person = offer["customer"], offer["salesperson"]
    attention = f"Attention: {customer['contact']}" if customer["contact"] else ""
    contact = f"Your contact: {person['name']}" if person["name"] else ""
    blocks = [
        ("Prepared for", customer["name"], [*_address(customer["address"]), attention]),
        ("From", offer["seller"], [*_address(offer["seller_address"]), contact, person["email"], person["phone"]]),
    ]
    facts = [
        offer["reference"] and offer["number"] and f"Your reference: {_cut(offer['reference'], _LONGEST_NAME)}",
        f"Revision {offer['revision']}" if offer["revision"] else "Not issued yet",
        f"Date: {long_date(offer['issued'])}",
        offer["valid_until"] and f"Valid until: {long_date(offer['valid_until'])}",
    ]
    blocks.append(
        (
            "Quotation" if offer["number"] else "Reference",
            offer["number"] or offer["reference"],
            [each or "" for each in facts],
        )
    )
    given, bottom = [block for block in blocks if block[1] or any(block[2])], 0.0
    for place, (label, name, details) in enumerate(given):
        x, room = place * width / len(given), width / len(given) - 12
        pen.text(x, 16, label, _SMALL.muted)
        y = pen.lines(x, 19, room, wrap(_cut(name, _LONGEST_NAME), _NAME, room), _NAME)
        bottom = max(bottom, pen.lines(x, y + 1, room, wrap("\n".join(details), _TEXT, room), _TEXT))
    return Strip(bottom + 4, pen.take())


def _address(text: str) -> list[str]:
    lines = text.splitlines()
    return [*lines[:_ADDRESS_LINES], ", ".join(lines[_ADDRESS_LINES:])]


def _items(pen: Pen, offer: Offer, items: Sequence[OfferItem], width: float, *, total: bool = False) -> list[Strip]:
    """Return the table of items, and the total if asked. A column that no item of the offer needs is left out."""
    units, currency = offer["units"], offer["currency"]
    is_priced, has_discount, has_delivery = (
        any(item.get(name) for item in offer["items"]) for name in ("amount", "discount", "delivery")
    )
    columns = [
        TableColumn("Item", 5, _TEXT),
        TableColumn("Offered", 18, _TEXT.strong),
        TableColumn("Description", 45, _TEXT),
    ]
    columns += [TableColumn("Delivery", 11, _TEXT)] if has_delivery else []
    columns.append(TableColumn("Quantity", 8, _TEXT.right))
    if is_priced:
        digits = max(len(money(item["amount"] or "0", units)) for item in offer["items"])
        room = max(14, 1.3 * digits)
        columns.append(TableColumn(f"Each, {currency}", room, _TEXT.right))
        columns += [TableColumn("Discount", 8.5, _TEXT.right)] if has_discount else []
        columns.append(TableColumn(f"Amount, {currency}", room + 1, _TEXT.right))
    table = TableBlock(pen, width, columns, padding=4)
    for item in items:
        purpose = ": ".join(filter(None, (_cut(item["reference"], _LONGEST_NAME), item["task"])))
        caveat = "To be confirmed: see below" if item["name"] and not item["is_certain"] else ""
        cells: list[Cell] = [str(item["number"]), item["name"] or ("None yet", _TEXT)]
        instead = f"Instead of item {item['replaces']}" if item["replaces"] else ""
        cells.append("\n".join((purpose, instead, item["about"], caveat)))
        cells += [item["delivery"]] if has_delivery else []
        cells.append(money(f"{Decimal(item['quantity']).normalize():f}", units) if item["name"] else "")
        if is_priced:
            each, amount = (money(p, units) if p else "on request" for p in (item["unit_price"], item["amount"]))
            discount = [f"{item['discount']} %" if item["discount"] else ""] if has_discount else []
            cells += [text if item["name"] and not item["declined"] else "" for text in (each, *discount, amount)]
        figures = " · ".join(f"{label} {text}" for label, text in item["figures"].items())
        table.row(cells, _cut(f"Based on: {figures}", _LONGEST_NOTE) if figures else "")
    return [*table.strips, *(_total(pen, offer, items, width) if total else [])]


def _total(pen: Pen, offer: Offer, items: Sequence[OfferItem], width: float) -> list[Strip]:
    unpriced = [item["number"] for item in items if not (item["amount"] or item["declined"])]
    if not any(item["amount"] for item in items):
        return []
    pen.box(0, 2, width, 21, TINT)
    pen.text(6, 16.5, "Total", _NAME)
    pen.text(width - 3, 16.5, f"{money(offer['total'], offer['units'])} {offer['currency']}", _NAME.right)
    total = Strip(24, pen.take())
    remark = f"The total leaves out {numbered('item', unpriced)}, for which there is no price yet." if unpriced else ""
    return [total, *paragraph(pen, remark, width, _SMALL)]


def _questions(pen: Pen, offer: Offer, width: float) -> list[Strip]:
    asked = by_text("Item", questions_by_item(offer))
    strips = bullets(pen, asked, width, _TEXT)
    if asked and offer["questions_url"]:
        _qr_code(pen, offer["questions_url"], 4, 8)
        advice = "To answer on your phone, scan this code. You need no login.\nYour answers could change what we offer."
        room = width - _CODE_SIZE - 20
        pen.lines(_CODE_SIZE + 20, _CODE_SIZE / 2 - 4, room, wrap(advice, _TEXT, room), _TEXT)
        strips.append(Strip(_CODE_SIZE + 12, pen.take()))
    return strips


def _qr_code(pen: Pen, url: str, x: float, top: float) -> None:
    code = qrencoder.QRCode(None, qrencoder.QRErrorCorrectLevel.L)
    code.addData(url)
    code.make()
    count = code.getModuleCount()
    side = _CODE_SIZE / count
    for row in range(count):
        for column in range(count):
            if code.isDark(row, column):  # a little overlap keeps viewers from showing seams
                pen.box(x + column * side, top + row * side, side * 1.04, side * 1.04, BLACK)


def _advice(offer: Offer) -> list[str]:
    items = offer["items"]
    advice = by_text("Item", ((item["number"], text) for item in items for text in item["caveats"]))
    if any(item["name"] and item["figures"] for item in items):
        advice.append("Please check the figures under each item: the offer rests on them.")
    if sheets := [item["number"] for item in items if item["has_sheet"]]:
        advice.append(
            f"A selection sheet comes with this offer for {numbered('item', sheets)}. It has the calculation, what we "
            "have assumed, and what your site must provide."
        )
    if envelopes := [item["number"] for item in items if item["has_envelope"]]:
        advice.append(
            f"A STEP file shows the space to allow for {numbered('item', envelopes)}. It is not for construction."
        )
    if approval := offer["approval"]:
        # A unit that is offered by its number alone was not selected, so an approval must not seem to say so.
        has_unchecked = any(UNCHECKED in item["caveats"] for item in items)
        done = "reviewed this offer" if has_unchecked else "approved the selection"
        advice.append(f"Our engineer {approval['person']} {done} on {long_date(approval['at'])}.")
    return advice


def _lines(pen: Pen, text: str, width: float, style: TextStyle) -> list[Strip]:
    return [strip for line in text.splitlines() for strip in paragraph(pen, line, width, style)]


def _cut(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[:longest]}…"
