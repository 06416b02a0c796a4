"""Page one: the verdict, the unit, what to confirm, the checks, the parts and the signatures."""

from collections.abc import Sequence
from functools import partial

from airsel.pdf_templates.figures import bar, tiles
from airsel.pdf_templates.layout.blocks import Cell, Strip, TableBlock, TableColumn, bullets, gap, paragraph, section
from airsel.pdf_templates.layout.flow import split
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import BLACK, BODY, CAPTION, CELL, SMALL, TINT, WHITE, TextStyle, shorten, wrap
from airsel.pdf_templates.style import UNSIGNED, Signatures
from airsel.quantities.reading import System
from airsel.selection.notation.case_tables import governing_case
from airsel.selection.notation.labels import VERDICTS
from airsel.selection.notation.phrases import (
    arrangement,
    days,
    demand,
    figure,
    key_figures,
    money,
    not_in_price,
    part_groups,
    percent,
    safety_points,
    status,
)
from airsel.selection.result import Candidate, ReportedPart, Result

SIGNATURES_HEIGHT = 30
_LONGEST_NAME = 90
_BARS = "Each box ends at the limit. A hatched bar rests on an estimate (‡), or is a best case for lack of data (≥)."


def job(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the row at the top of the sheet: the reference, customer, duty and quantity."""
    fields = [
        ("Reference", result["reference"], 3),
        ("Customer", result["customer"], 3),
        ("Duty", f"{result['duty_title']} ({result['device']})", 3),
        ("Quantity", str(result["quantity"]), 0.8),
    ]
    given = [(label, _brief(text), share) for label, text, share in fields if text]
    x, bottom, unit = 0.0, 0.0, width / sum(share for _, _, share in given)
    for label, text, share in given:
        room, style = share * unit - 8, BODY.strong
        pen.text(x, 8, label, CAPTION)
        bottom = max(bottom, pen.lines(x, 10, room, wrap(text, style, room), style))
        x += share * unit
    return [Strip(bottom + 7, pen.take())]


def long_texts(result: Result) -> list[tuple[str, str]]:
    """Return (label, full text) for the reference and the customer, if `job` had to shorten them."""
    texts = {"Reference": result["reference"], "Customer": result["customer"]}
    return [(label, text) for label, text in texts.items() if text and len(text) > _LONGEST_NAME]


def verdict(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the answer: the verdict, the unit and its main figures."""
    unit, stamp_width, large = result["selection"], 104, TextStyle(20, bold=True)
    left = stamp_width + 12
    room = width - left - 8
    y = pen.lines(left, 5, room, wrap(unit["name"] if unit else "No unit is selected", large, room), large)
    if unit:
        kind = f"{unit['description'][:1].upper()}{unit['description'][1:]} · {arrangement(unit)}"
        y = pen.lines(left, y - 1, room, wrap(kind, BODY.strong, room), BODY.strong)
    height = pen.lines(left, y + 2, room, wrap(result["summary"], BODY, room), BODY) + 7
    _stamp(pen, result, stamp_width, height)
    pen.box(0, 0, width, height, None, 0.8)
    strips = [Strip(height, pen.take(), keep=True)]
    return [*strips, tiles(pen, key_figures(unit, result["units"]), width)] if unit else strips


def companion(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return a box that names the matching brake of a press's clutch, or the matching clutch of its brake."""
    other = result.get("companion")
    if not other:
        return []
    device, outcome = "brake" if result["device"] == "clutch" else "clutch", VERDICTS[other["verdict"]].lower()
    heading = f"Matching {device}: {other['name']}, {outcome}." if other["name"] else f"No matching {device} fits."
    remark = "It has a sheet of its own, and is not in this parts list." if other["name"] else "Its own sheet says why."
    pen.text(7, 11, shorten(heading, BODY.strong, width / 2), BODY.strong)
    pen.text(width - 7, 11, remark, CELL.right)
    pen.box(0, 0, width, 16, None, 0.8)
    return [Strip(16, pen.take())]


def callout(pen: Pen, title: str, texts: Sequence[str], width: float, conditions: Sequence[str] = ()) -> list[Strip]:
    """Return a shaded list that must not be missed. Any `conditions` follow it as one paragraph."""
    if not texts and not conditions:
        return []
    heading = [strip._replace(keep=True) for strip in paragraph(pen, title, width - 18, TextStyle(9, bold=True))]
    inside = [gap(2)._replace(keep=True), *heading, *bullets(pen, texts, width - 18, BODY)]
    if conditions:
        inside += paragraph(
            pen, " ".join(["The site must provide for these conditions.", *conditions]), width - 18, SMALL, "•"
        )
    inside[-1] = inside[-1]._replace(height=inside[-1].height + 4)
    strips = [gap(6)]
    for strip in inside:
        # A little overlap keeps viewers from showing a seam between strips.
        pen.box(0, -0.3, width, strip.height + 0.3, TINT)
        pen.box(0, -0.3, 3.5, strip.height + 0.3, BLACK)
        pen.place(strip.drawn, 11, 0)
        strips.append(strip._replace(drawn=pen.take()))
    return strips


def checks(pen: Pen, unit: Candidate, units: System, width: float) -> list[Strip]:
    """Return every check with its bar."""
    cases = [governing_case(check, unit) for check in unit["checks"]]
    room = 36 if any(cases) else 0.1
    columns = [TableColumn("Check", 34), TableColumn("Governing case" if any(cases) else "", room, CAPTION)]
    columns += [TableColumn("Demand", 16, CELL.right), TableColumn("Limit", 17, CELL.right)]
    columns += [
        TableColumn("Share of the limit", 15),
        TableColumn("", 7, CELL.right),
        TableColumn("Result", 7.5, CELL.right),
    ]
    table = TableBlock(pen, width, columns, padding=1.3)
    for check, case in zip(unit["checks"], cases, strict=True):
        governs = check["name"] == unit["governing_check"]
        style = CELL.strong if governs else CELL
        title = (check["title"] + (" (governs)" if governs else ""), style)
        share = (percent(check), style.right)
        outcome = (status(check), (CELL if check["status"] == "pass" else CELL.strong).right)
        figures = [demand(check, units), figure(check["limit"], units, check["basis"])]
        cells: list[Cell] = [title, case, *figures, partial(bar, pen, check), share, outcome]
        table.row(cells)
    return [*table.strips, *paragraph(pen, _BARS, width, CAPTION)]


def parts(pen: Pen, result: Result, unit: Candidate, width: float) -> list[Strip]:
    """Return the parts of one assembly, with prices and lead times where the site has them."""
    units, price, number = result["units"], unit["price"], unit["assembly_part_number"]
    left_out = not_in_price(unit["parts"])
    totals = [
        # A result stored by an earlier release has no `to_specify`, and prints the number here.
        number and "to_specify" not in unit and f"Assembly part number {number}",
        price and f"Price of one assembly {money(price['amount'], units)} {price['currency']} {left_out}".strip(),
        unit["lead_time_days"] is not None and f"Lead time {days(unit['lead_time_days'])}",
    ]
    total = paragraph(pen, " · ".join(text for text in totals if text), width, CELL.strong)
    title = "Parts list" if result["quantity"] == 1 else f"Parts list, for each of {result['quantity']} assemblies"
    table = _parts_table(pen, unit["parts"], units, width, number)
    return section(pen, title, width, [*table, *total])


def to_specify(pen: Pen, unit: Candidate, width: float) -> list[Strip]:
    """Return what the order must still state, as one paragraph: page one has little room."""
    texts = [each["text"][:1].lower() + each["text"][1:] for each in unit.get("to_specify", [])]
    if any(part["part_number"] is None for part in unit["parts"]) and "to_specify" in unit:
        texts.append("the numbers that our copy of the catalog does not list")
    if not texts:
        return []
    label, indent = "Still to specify", 62
    pen.lines(0, 3, indent, [label], CELL.strong)
    lines = wrap("; ".join(texts) + ".", CELL, width - indent)
    return [Strip(pen.lines(indent, 3, width - indent, lines, CELL), pen.take())]


def spares(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the parts inside an installed unit."""
    table = _parts_table(pen, result.get("spares", []), result["units"], width)
    missing = "The catalog data lists none for this unit. Ask the factory, giving the element's part number."
    return section(pen, "Spare parts", width, table or paragraph(pen, missing, width, CELL))


def safety(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the assumptions and conditions that whoever signs must have read."""
    assumptions, conditions = safety_points(result)
    return callout(pen, "Assumptions that bear on safety: check them before signing", assumptions, width, conditions)


def signatures(pen: Pen, width: float, signed: Signatures = UNSIGNED) -> Strip:
    """Return the boxes that the checking engineer fills in, or that an approval has filled."""
    each, lefts = split(width, 4, gutter=0)
    boxes = {
        "Prepared by": signed.prepared_by,
        "Checked by": signed.approved_by,
        "Signature": "Approved in Airsel" if signed.approved_by else "",
        "Date": signed.approved_on,
    }
    for left, (label, text) in zip(lefts, boxes.items(), strict=True):
        pen.box(left, 0, each, SIGNATURES_HEIGHT, None, 0.5)
        pen.text(left + 4, 9, label, CAPTION)
        if text:
            pen.text(left + 4, 23, shorten(text, BODY.strong, each - 8), BODY.strong)
    return Strip(SIGNATURES_HEIGHT, pen.take())


def _brief(text: str) -> str:
    cut = f"{text[:_LONGEST_NAME]}… (see Application details)" if len(text) > _LONGEST_NAME else text
    return " ".join(cut.split())


def _stamp(pen: Pen, result: Result, width: float, height: float) -> None:
    """Draw the verdict with an icon, so that the three verdicts differ in shape and shade as well as in words."""
    x, y, kind = width / 2, height / 2 - 8, result["verdict"]
    ink = WHITE if kind == "selected" else BLACK
    pen.box(0, 0, width, height, {"selected": BLACK, "provisional": TINT, "no_fit": WHITE}[kind], 0.8)
    if kind == "selected":
        pen.line([(x - 8, y), (x - 2.5, y + 5.5), (x + 8, y - 6)], 2.6, ink)
    elif kind == "provisional":
        pen.polygon([(x, y - 9), (x + 10, y + 8), (x - 10, y + 8)], ink)
        pen.text(x, y + 6, "!", TextStyle(12, bold=True, gray=WHITE).centred)
    else:
        pen.line([(x - 6, y - 6), (x + 6, y + 6)], 2.6)
        pen.line([(x - 6, y + 6), (x + 6, y - 6)], 2.6)
    pen.text(x, y + 22, VERDICTS[kind].upper(), TextStyle(12, bold=True, gray=ink).centred)


def _parts_table(
    pen: Pen, listed: Sequence[ReportedPart], units: System, width: float, assembly_number: str | None = None
) -> list[Strip]:
    currency = next((part["price"]["currency"] for part in listed if part["price"]), None)
    timed = any(part["lead_time_days"] is not None for part in listed)
    columns = [
        TableColumn("Part", 30 if currency else 40),
        TableColumn("Part number", 12, CELL.strong),
        TableColumn("Qty", 4, CELL.right),
    ]
    columns += [TableColumn("Unit weight", 10, CELL.right), TableColumn("", 0.1), TableColumn("To order", 32)]
    columns.append(TableColumn("Source", 23, CAPTION))
    if currency:
        columns.append(TableColumn(f"Each, {currency}", 12, CELL.right))
    if timed:
        columns.append(TableColumn("Lead time", 10, CELL.right))
    table = TableBlock(pen, width, columns, padding=1.1)
    for heading, group in part_groups(listed, assembly_number):
        if heading:
            table.group(heading)
        for part in group:
            price = [money(part["price"] and part["price"]["amount"], units)] if currency else []
            table.row([*_part_cells(part, units), *price, *([days(part["lead_time_days"])] if timed else [])])
    return table.strips


def _part_cells(part: ReportedPart, units: System) -> list[Cell]:
    weight = figure(part["weight"], units) if part["weight"] else "–"
    number = part["part_number"] or ("not listed", CELL.muted)
    return [part["name"], number, str(part["quantity"]), weight, "", part["options"], part["source"]]
