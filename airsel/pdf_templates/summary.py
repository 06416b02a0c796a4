"""The summary of a batch: its data, and its PDF."""

import datetime
from collections.abc import Iterable
from itertools import islice
from typing import Literal, NotRequired, TypedDict, cast

from airsel.pdf_templates.document import Document, Frame
from airsel.pdf_templates.figures import tiles
from airsel.pdf_templates.layout.blocks import Cell, Strip, TableBlock, TableColumn, gap, paragraph, section
from airsel.pdf_templates.layout.text import BODY, CAPTION, CELL, HEADING
from airsel.pdf_templates.style import SheetStyle
from airsel.quantities.display import format_number
from airsel.quantities.reading import System
from airsel.selection.notation.labels import VERDICTS
from airsel.selection.notation.phrases import money

# The longest list that is printed; the workbook has the rest.
SUMMARY_LIMIT = 1000
_LONGEST_TEXT = 800

RowStatus = Literal["selected", "provisional", "no_fit", "invalid", "failed", "not_run"]
_STATUSES = {**VERDICTS, "invalid": "Invalid", "failed": "Failed", "not_run": "Not run"}


class SummaryCounts(TypedDict):
    """How many rows there are, and how each ended."""

    total: int
    selected: int
    provisional: int
    no_fit: int
    invalid: int
    failed: int
    not_run: int


class SummaryRow(TypedDict):
    """One spreadsheet row. A text that does not apply is empty."""

    row: int
    reference: str
    quantity: int | None
    unit: str
    arrangement: str
    status: RowStatus
    error: str  # why the row is invalid, failed or has no fit
    to_confirm: list[str]
    questions: NotRequired[int]  # how many of the first entries of `to_confirm` are questions
    line_price: str | None


class SummaryPart(TypedDict):
    """One line of the consolidated parts list."""

    name: str
    part_number: str | None
    options: str
    quantity: int
    unit_price: str | None
    line_price: str | None


class SummaryTotal(TypedDict):
    """The sum of the rows' line prices, and how many rows it leaves out for want of a price."""

    amount: str
    currency: str
    unpriced_rows: int


class BatchSummary(TypedDict):
    """A batch. Prices are exact decimal strings, such as "1250.00".

    Only the first `SUMMARY_LIMIT` of `rows` are read, so they may be a generator or a list already cut to that length.
    """

    title: str  # the file's name
    units: System  # chooses the paper, unless the style does, and how digits are grouped
    catalog_version: str
    counts: SummaryCounts
    unused_columns: list[str]
    rows: Iterable[SummaryRow]
    parts: list[SummaryPart]
    total: SummaryTotal | None  # None without a price list: no price column is then printed


def render_summary(summary: BatchSummary, *, issued: datetime.date, style: SheetStyle = SheetStyle()) -> bytes:  # noqa: B008
    """Return the summary of a batch as a PDF. Raises `LogoError` if the style's logo cannot be read."""
    document = Document(style, summary["units"])
    pen, width, title = document.pen, document.width, summary["title"]
    document.flow.add(_overview(document, summary))
    document.flow.add(section(pen, "Consolidated parts list", width, _parts(document, summary)))
    document.flow.add(section(pen, "Rows", width, _rows(document, summary)))
    return document.finish(Frame("Quote summary", title, title, issued, summary["catalog_version"]))


def _overview(document: Document, summary: BatchSummary) -> list[Strip]:
    pen, width, units, total = document.pen, document.width, summary["units"], summary["total"]
    counts = cast(dict[str, int], summary["counts"])
    figures = [(label, format_number(counts[key], units)) for key, label in {"total": "Rows", **_STATUSES}.items()]
    strips = [*paragraph(pen, _cut(summary["title"]), width, HEADING), gap(6), tiles(pen, figures, width), gap(4)]
    if total and total["unpriced_rows"] >= counts["total"]:
        strips += paragraph(pen, "No row has a price for all of its parts, so there is no total.", width, BODY.strong)
    elif total:
        strips += paragraph(pen, f"Total {money(total['amount'], units)} {total['currency']}", width, HEADING)
        if unpriced := total["unpriced_rows"]:
            rows = "1 row that has" if unpriced == 1 else f"{format_number(unpriced, units)} rows that have"
            strips += paragraph(pen, f"The total leaves out {rows} no price.", width, BODY.strong)
    if counts["provisional"]:
        strips += paragraph(pen, "Confirm each provisional row, as its line says, before ordering its parts.", width)
    if summary["unused_columns"]:
        strips += paragraph(pen, _cut(f"Columns not used: {', '.join(summary['unused_columns'])}"), width)
    return strips


def _parts(document: Document, summary: BatchSummary) -> list[Strip]:
    total, units = summary["total"], summary["units"]
    columns = [TableColumn("Part", 30), TableColumn("Part number", 13, CELL.strong), TableColumn("Options", 30)]
    columns.append(TableColumn("Quantity", 9, CELL.right))
    if total:
        columns += [TableColumn(f"{title}, {total['currency']}", 15, CELL.right) for title in ("Each", "Price")]
    table = TableBlock(document.pen, document.width, columns)
    parts = summary["parts"][:SUMMARY_LIMIT]
    for part in parts:
        prices = [money(part["unit_price"], units), money(part["line_price"], units)] if total else []
        number = part["part_number"] or ("not listed", CELL.muted)
        table.row([part["name"], number, part["options"], format_number(part["quantity"], units), *prices])
    return _with_limit(document, table, len(parts), len(summary["parts"]), "parts", units)


def _rows(document: Document, summary: BatchSummary) -> list[Strip]:
    total, units = summary["total"], summary["units"]
    columns = [
        TableColumn("Row", 5.5, CELL.muted),
        TableColumn("Reference", 34),
        TableColumn("Quantity", 8, CELL.right),
    ]
    columns += [TableColumn("Unit", 16, CELL.strong), TableColumn("Arrangement", 16), TableColumn("Verdict", 11)]
    if total:
        columns.append(TableColumn(f"Price, {total['currency']}", 15, CELL.right))
    table = TableBlock(document.pen, document.width, columns)
    rows = list(islice(summary["rows"], SUMMARY_LIMIT))
    for row in rows:
        quantity = "" if row["quantity"] is None else format_number(row["quantity"], units)
        status = (_STATUSES[row["status"]], CELL if row["status"] == "selected" else CELL.strong)
        cells: list[Cell] = [str(row["row"]), _cut(row["reference"]), quantity, row["unit"]]
        cells += [row["arrangement"].replace("_", " "), status]
        if total:
            cells.append(money(row["line_price"], units) if row["unit"] else "")
        asked = row.get("questions", 0)
        points = {"Ask the customer": row["to_confirm"][:asked], "Confirm": row["to_confirm"][asked:]}
        remarks = (f"{title}: {' '.join(texts)}" for title, texts in points.items() if texts)
        table.row(cells, _cut(" ".join([row["error"], *remarks])))
    return _with_limit(document, table, len(rows), summary["counts"]["total"], "rows", units)


def _with_limit(document: Document, table: TableBlock, shown: int, count: int, noun: str, units: System) -> list[Strip]:
    """Return the table. If it shows fewer than `count` rows, a notice before and after it says so."""
    if shown >= count:
        return table.strips
    text = f"Only the first {shown} of {format_number(count, units)} {noun} are listed. The workbook has them all."
    [before], after = (paragraph(document.pen, text, document.width, style) for style in (BODY.strong, CAPTION))
    return [before._replace(keep=True), *table.strips, *after]


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}… (cut here; the workbook has it all)"
