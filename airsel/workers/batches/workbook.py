"""results.xlsx: the rows with their results, the consolidated parts, and the totals."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from decimal import Decimal
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, BinaryIO

import xlsxwriter

from airsel.enquiries.records import Formatted
from airsel.workers.batches.digests import Digest
from airsel.workers.batches.quote import LONG_TEXTS, BatchExport, Value

_MONEY = {"num_format": "#,##0.00##"}
_AMBER, _RED = {"bg_color": "#FFEB9C", "font_color": "#7F4F00"}, {"bg_color": "#FFC7CE", "font_color": "#9C0006"}
_WRAPPED = {"text_wrap": True}
_HEADER = _WRAPPED | {"bold": True, "font_color": "white", "valign": "top"}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "bold": {"bold": True},
    "header": _HEADER | {"bg_color": "#1F3A5F"},
    "result header": _HEADER | {"bg_color": "#2E6B4F"},
    "centred": {"align": "center"},
    "utilization": {"num_format": "0%", "align": "center"},
    "wrapped": _WRAPPED,
    "wrapped provisional": _WRAPPED | _AMBER,
    "wrapped fault": _WRAPPED | _RED,
    "money": _MONEY,
    "provisional money": _MONEY | _AMBER,
    "selected": {"bg_color": "#C6EFCE", "font_color": "#00501A"},
    "provisional": _AMBER,
    "no_fit": {"bg_color": "#D9D9D9", "bold": True},
    "invalid": _RED,
    "failed": _RED,
    "not_run": {"font_color": "#595959", "italic": True},
}
_OPTIONS = {"constant_memory": True, "default_format_properties": {"valign": "top"}}
_WIDEST, _MOST_LINES, _LINE_POINTS = 36, 24, 15
_COLUMNS_IN_VIEW, _NOTE_WIDTH = 8, 130
_MOST_FORMATS = 250  # Excel opens no workbook with many more number formats
_STATUSES = {
    "selected": "Selected",
    "provisional": "Provisional: confirm before ordering",
    "no_fit": "No fit",
    "invalid": "Invalid",
    "failed": "Failed",
    "not_run": "Not run",
}


class _Sheet:
    """A worksheet that is written from top to bottom. A string is always written as text, never as a formula."""

    def __init__(self, book: Any, name: str, formats: dict[str, Any]) -> None:
        self.sheet, self._formats = book.add_worksheet(name), formats
        self._book, self._row, self._widths = book, 0, dict[int, int]()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_landscape()
        self.sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def add(self, values: Sequence[Value], styles: dict[int, str], own: Sequence[Formatted] = ()) -> None:
        """Write the next row. `styles` names a style by column index; `own` has the customer's own number formats."""
        kept = {each["at"]: each for each in own}
        # Not every program fits a row to its wrapped text as it opens the file.
        longest = max((len(str(values[at])) for at, name in styles.items() if name.startswith("wrapped")), default=0)
        if more := min(longest // (_WIDEST - 4), _MOST_LINES - 1):
            self.sheet.set_row(self._row, _LINE_POINTS * (1 + more))
        if is_header := styles.get(0) == "header":
            self.sheet.set_row(self._row, _LINE_POINTS * 3)
        for column, value in enumerate(values):
            style = self._formats.get(styles.get(column, ""))
            if value != "":
                if column in kept and (shown := self._own_format(kept[column]["format"], styles.get(column, "plain"))):
                    self.sheet.write_number(self._row, column, kept[column]["value"], shown)
                else:
                    self._write(column, value, style)
                length = (
                    len(value) if isinstance(value, str) else 12 if isinstance(value, Decimal) or column in kept else 6
                )
                if is_header:  # headers wrap, so their columns can be narrow and the printed page stays legible
                    length = max(length // 3 + 2, *map(len, f"{value} .".split()))
                if length > self._widths.get(column, 0):
                    self._widths[column] = length
            elif style:
                self.sheet.write_blank(self._row, column, None, style)
        self._row += 1

    def _own_format(self, code: str | int, style: str) -> Any:
        if (key := f"{style} {code!r}") not in self._formats and len(self._formats) < _MOST_FORMATS:
            self._formats[key] = self._book.add_format(_STYLES[style] | {"num_format": code})
        return self._formats.get(key)

    def _write(self, column: int, value: Value, style: Any) -> None:
        if isinstance(value, bool):
            self.sheet.write_boolean(self._row, column, value, style)
        elif not isinstance(value, str):
            self.sheet.write_number(self._row, column, value, style)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for rich text of its own, and leave it unescaped.
            self.sheet.write_rich_string(self._row, column, "<", "r", value[2:], style or self._formats["plain"])
        else:
            self.sheet.write_string(self._row, column, value, style)

    def fit_columns(self) -> None:
        """Make each column as wide as its text."""
        for column, width in self._widths.items():
            self.sheet.set_column(column, column, min(width + 2, _WIDEST))

    def finish_table(self, columns: int) -> None:
        """Give the header a filter, and repeat it on each printed page."""
        self.fit_columns()
        self.sheet.autofilter(0, 0, self._row - 1, columns - 1)
        self.sheet.repeat_rows(0)


def write_workbook(quote: BatchExport, file: BinaryIO) -> None:
    """Write the workbook, holding one row in memory at a time."""
    with (
        TemporaryDirectory(prefix="airsel-") as folder,
        xlsxwriter.Workbook(file, _OPTIONS | {"tmpdir": folder}) as book,
    ):
        book.set_properties({"title": "Airsel batch results", "created": datetime.combine(quote.issued, time())})
        formats = {name: book.add_format(style) for name, style in _STYLES.items()}
        _write_results(quote, _Sheet(book, "Results", formats))
        _write_parts(quote, _Sheet(book, "Parts", formats))
        _write_totals(quote, _Sheet(book, "Totals", formats))


def _write_results(quote: BatchExport, sheet: _Sheet) -> None:
    letters = {column["letter"]: index for index, column in enumerate(quote.table["columns"])}
    places = {name: index for index, name in enumerate(quote.result_columns, len(letters))}
    headers = quote.headers
    sheet.add(headers, dict.fromkeys(letters.values(), "header") | dict.fromkeys(places.values(), "result header"))
    for number, (row, digest) in enumerate(quote.records(), start=2):
        faulty = {letters[fault["column"]]: "invalid" for fault in digest["faults"] if fault["column"] in letters}
        asked = {
            letters[doubt["column"]]: "provisional" for doubt in row.get("doubts", ()) if doubt["column"] in letters
        }
        results = {places[name]: style for name, style in _result_styles(digest) if name in places}
        long = {at: "wrapped" for at, cell in enumerate(row["cells"]) if isinstance(cell, str) and len(cell) > _WIDEST}
        sheet.add(quote.line(row, digest, number), long | asked | faulty | results, row.get("formats", ()))
    sheet.finish_table(len(headers))
    # The customer's columns keep their letters, which errors refer to, so a wide table opens scrolled to the results.
    sheet.sheet.freeze_panes(1, 1, 1, len(letters) if len(letters) > _COLUMNS_IN_VIEW else 1)


def _result_styles(digest: Digest) -> Iterator[tuple[str, str]]:
    status = digest["status"]
    yield from (("row", "centred"), ("verdict", status), *((name, "wrapped") for name in LONG_TEXTS))
    if digest["faults"]:
        yield "errors", "wrapped fault"
    if digest["unit"]:
        yield "utilization", "utilization"
        for name in ("unit price", "line price"):
            yield name, "provisional money" if status == "provisional" else "money"
    if status == "provisional":
        yield from (("unit", status), ("to confirm or change", "wrapped provisional"))


def _write_parts(quote: BatchExport, sheet: _Sheet) -> None:
    currency = quote.tally.currency
    headers = ["Verdict", "Part", "Part number", "Options", "Quantity"]
    headers += [f"Each ({currency})", f"Price ({currency})"] if currency else []
    sheet.add(headers, dict.fromkeys(range(len(headers)), "header"))
    for article, quantity, line_price in quote.tally.parts:
        status, money = ("provisional", "provisional money") if article.provisional else ("selected", "money")
        prices: list[Value] = [Decimal(article.price), Decimal(line_price)] if line_price else []
        prices = prices or (["no price"] if currency else [])
        number = article.part_number or "not listed"
        sheet.add([status, article.name, number, article.options, quantity, *prices], {0: status, 5: money, 6: money})
    sheet.finish_table(len(headers))
    sheet.sheet.freeze_panes(1, 0)


def _write_totals(quote: BatchExport, sheet: _Sheet) -> None:
    tally = quote.tally
    priced = tally.currency is not None
    headers = ["Verdict", "Rows", *([f"Price ({tally.currency})", "Rows left out of the price"] if priced else [])]
    sheet.add(headers, dict.fromkeys(range(len(headers)), "header"))
    for status, label in _STATUSES.items():
        prices: list[Value] = [tally.amounts.get(status) or "", tally.left_out[status]]
        sheet.add([label, tally.counts[status], *(prices if priced else [])], {0: status, 2: "money"})
    prices = [tally.total if tally.is_priced else "no price", tally.left_out.total()]
    styles = {0: "bold", 1: "bold", 2: "money", 3: "bold"}
    sheet.add(["Total", tally.counts["total"], *(prices if priced else [])], styles)
    sheet.fit_columns()
    remarks = ["", quote.title, f"Issued {quote.issued.isoformat()}, catalog version {tally.catalog_version}."]
    if priced:
        remarks.append("A row has a price only if all of its parts do, so the Parts sheet may add up to more.")
    if quote.table["notes"]:
        remarks += ["How the uploaded file was read, by its own rows and columns:", *quote.table["notes"]]
    for remark in remarks:
        for line in wrap(remark, _NOTE_WIDTH) or [""]:
            sheet.add([line], {})
