"""Writes the files that are made from a batch's digests."""

import codecs
import csv
from collections.abc import Iterator
from decimal import Decimal
from typing import BinaryIO, cast

from airsel.enquiries.records import cell_text, guard
from airsel.pdf_templates import SheetStyle, render_summary, summary
from airsel.workers.batches.quote import BatchExport, Value, errors_text, unused_columns, why_no_fit
from airsel.workers.batches.tally import PartLine
from airsel.workers.batches.workbook import write_workbook

TABLES = ("results.csv", "results.xlsx", "summary.pdf")


def write_file(name: str, quote: BatchExport, style: SheetStyle, file: BinaryIO) -> None:
    """Write one of `TABLES`."""
    if name == "results.csv":
        _write_csv(quote, file)
    elif name == "results.xlsx":
        write_workbook(quote, file)
    else:
        file.write(render_summary(_summary(quote), issued=quote.issued, style=style))


def _write_csv(quote: BatchExport, file: BinaryIO) -> None:
    decimal = quote.table["decimal"]

    def text(value: Value) -> str:
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", decimal or ".")
        # Where the decimal mark is in doubt, 1,125 could be read back as thousands, so it is written as 1,1250.
        is_two_way = isinstance(value, float) and (decimal == "," or "numbers" in quote.table)
        written = cell_text(value, decimal)
        return written + "0" if is_two_way and written[-4:-3] in (".", ",") else guard(written)

    writer = csv.writer(codecs.getwriter("utf-8-sig")(file), delimiter=quote.table["delimiter"])
    writer.writerow(map(text, quote.headers))
    writer.writerows(
        map(text, quote.line(row, digest, number)) for number, (row, digest) in enumerate(quote.records(), 2)
    )


def _summary(quote: BatchExport) -> summary.BatchSummary:
    tally = quote.tally
    total: summary.SummaryTotal | None = None
    if tally.currency:
        total = {"amount": f"{tally.total:f}", "currency": tally.currency, "unpriced_rows": tally.left_out.total()}
    return {
        "title": quote.title,
        "units": "si" if tally.metric else "us",
        "catalog_version": tally.catalog_version,
        "counts": cast(summary.SummaryCounts, tally.counts),
        "unused_columns": unused_columns(quote.table),
        "rows": _summary_rows(quote),
        "parts": list(map(_summary_part, tally.parts)),
        "total": total,
    }


def _summary_rows(quote: BatchExport) -> Iterator[summary.SummaryRow]:
    for _, digest in quote.records():
        yield {
            "row": digest["row"],
            "reference": digest["reference"] or "",
            "quantity": digest["quantity"],
            "unit": digest["unit"] or "",
            "arrangement": digest["arrangement"] or "",
            "status": cast(summary.RowStatus, digest["status"]),
            "error": why_no_fit(digest) or errors_text(digest),
            "to_confirm": digest["to_confirm"],
            "questions": len(digest.get("questions", ())),
            "line_price": digest["line_price"] if quote.tally.in_currency(digest) else None,
        }


def _summary_part(line: PartLine) -> summary.SummaryPart:
    article = line.article
    return {
        "name": f"PROVISIONAL: {article.name}" if article.provisional else article.name,
        "part_number": article.part_number or None,
        "options": article.options,
        "quantity": line.quantity,
        "unit_price": article.price or None,
        "line_price": line.line_price,
    }
