"""The `draft_file` job, which builds one temporary file, such as a preview, from a quote's current state."""

import re
from collections.abc import Iterator
from datetime import date
from io import BytesIO

import orjson

from airsel.catalog import default_catalog
from airsel.enquiries import read_requests
from airsel.enquiries.inputs import rows_of
from airsel.enquiries.records import Row, Table
from airsel.pdf_templates.offer import render_offer
from airsel.quotes.offer import Offer, make_offer
from airsel.quotes.pricing import quantity_of
from airsel.quotes.records import QuoteLine
from airsel.quotes.review import former_customer_in
from airsel.workers import printing
from airsel.workers.batches import files
from airsel.workers.batches import quote as exported
from airsel.workers.batches.digests import Digest, answered, times, unanswered
from airsel.workers.batches.export_job import require_room
from airsel.workers.quotes import offers
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome
from airsel.workers.store.quote_store import NoSuchQuote, QuoteStore, StoredQuote

KIND = "draft_file"
FILE = "file"
PREVIEW = "draft.pdf"
NAMES = (PREVIEW, *files.TABLES)

_CHANGED = "The quote was changed meanwhile."

prepare = printing.prepare


def sheet_name(number: int) -> str:
    """Return the name under which a line's sheet is built."""
    return f"sheet-{number}.pdf"


def run(job: Job, store: JobStore) -> JobOutcome:
    """Build the file that the payload names."""
    name, style = (store.payload(job) or b"").decode(), printing.sheet_style(store.settings)
    try:
        quote = QuoteStore(store).whole(job.owner, job.parent or "")
    except NoSuchQuote:
        raise JobFailed("The quote was deleted.") from None
    sized = [line for line in quote.lines() if line["sizing"] or line["kind"] != "machine"]
    if name in files.TABLES:
        file = BytesIO()
        files.write_file(name, _as_a_batch(store, quote, [line for line in sized if line["sizing"]]), style, file)
        data = file.getvalue()
    elif number := re.search("[0-9]+", name):
        line = next(iter(quote.lines([int(number[0])])), None)
        if not (line and (result := QuoteStore(store).result(quote, line))):
            raise JobFailed(_CHANGED)
        offer = _draft(store, quote, [line])
        data = offers.print_sheet(offer, offer["items"][0], orjson.loads(result), style)
    else:
        data = render_offer(_draft(store, quote, sized), style)
    require_room(store, data)
    return JobOutcome({FILE: data})


def _draft(store: JobStore, quote: StoredQuote, lines: list[QuoteLine]) -> Offer:
    return make_offer(quote.head, lines, offers.seller(store.settings), quote.number, date.today()) | {"revision": 0}


def _as_a_batch(store: JobStore, quote: StoredQuote, lines: list[QuoteLine]) -> exported.BatchExport:
    """Return the quote's machines as a batch to export. Enquiry rows keep their columns, and other machines follow."""
    if not lines:
        raise JobFailed("The quote has no sized machine.")
    last_row = max((line["row"]["row"] for line in lines if line["row"]), default=1)
    added = dict(enumerate((line for line in lines if not line["row"]), last_row + 1))
    table: Table = quote.part("table") or read_requests([line["request"] for line in added.values()]).table
    table, new_rows = rows_of(table, {number: line["request"] for number, line in added.items()})
    pairs = [*((line["row"], line) for line in lines if line["row"]), *zip(new_rows, added.values(), strict=True)]
    records = [(_for_the_customer(quote, row), _digest(store, quote, row, line)) for row, line in pairs]

    def in_order() -> Iterator[tuple[Row, Digest]]:
        return iter(sorted(records, key=lambda record: record[0]["row"]))

    notes = [note for note in table["notes"] if not former_customer_in(quote.head, note)]
    return exported.BatchExport(quote.number, date.today(), table | {"notes": notes}, in_order)


def _for_the_customer(quote: StoredQuote, row: Row) -> Row:
    former, name = quote.head["former_customers"], quote.head["customer"]["name"]
    return row | {"cells": [name if cell in former else cell for cell in row["cells"]]}


def _digest(store: JobStore, quote: StoredQuote, row: Row, line: QuoteLine) -> Digest:
    assert line["sizing"]
    if not line["sizing"]["result"]:
        return unanswered(row, line["sizing"]["status"], line["sizing"]["faults"])
    if not (result := QuoteStore(store).result(quote, line)):
        raise JobFailed(_CHANGED)
    digest, count = answered(row, orjson.loads(result), default_catalog().currency), round(float(quantity_of(line)))
    return digest | {"quantity": count, "line_price": times(digest["unit_price"], count)}
