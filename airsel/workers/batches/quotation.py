"""Turns sized rows into the lines of a quote, and a whole batch into the offer that is its quote.pdf."""

import orjson

from airsel.enquiries.inputs import is_in_si, request_of, text_field, with_own_units
from airsel.enquiries.records import Row, Table, cell_text
from airsel.quotes import lines, questions, sizings
from airsel.quotes.details import new_head
from airsel.quotes.offer import Offer, Seller, make_offer
from airsel.quotes.pricing import total_of
from airsel.quotes.records import Actor, Article, Sizing, SizingStatus
from airsel.workers.batches.sizing import Sized
from airsel.workers.batches.stored import StoredBatch
from airsel.workers.batches.tally import Tally


def line_content(table: Table, row: Row, sized: Sized) -> tuple[Article | None, Sizing]:
    """Return the article (None if there is no unit) and the sizing for the quote line that a sized row becomes."""
    request = request_of(table, row)
    if not sized.result:
        status: SizingStatus = "invalid" if sized.digest["status"] == "invalid" else "failed"
        sizing = sizings.unsized(status, request, sized.digest["faults"], row.get("doubts", ()))
        return None, sizing | {"units": "si"} if is_in_si(request) else sizing
    result = orjson.loads(sized.result)
    columns = zip(table["columns"], row["cells"], strict=False)
    cells = {column["letter"]: cell_text(cell, table["decimal"]) for column, cell in columns}
    about_cells = questions.about_cells(row, cells)
    return sizings.article_of(result), sizings.sizing_of(result, request, with_own_units(request), about_cells)


def quotation(batch: StoredBatch, terms: str, address: str = "", site_name: str = "") -> Offer:
    """Return the offer of a batch that has ended. Its items count from 1, and no sheets come with it."""
    tally, found = Tally(batch.digests()), []
    sized = (each for index in range(batch.chunk_count) for each in batch.sized(index))
    for number, ((row, digest), each) in enumerate(zip(batch.records(), sized, strict=True), 1):
        article, sizing = line_content(batch.table, row, each)
        # If the batch has no single customer, each line's reference names the row's own customer.
        names = (digest["reference"], "" if batch.customer else text_field(row["request"], "customer"))
        line = lines.new_line({"request": {}}) | {"number": number, "article": article, "sizing": sizing}
        found.append(line | {"request": row["request"], "reference": ", ".join(filter(None, names))})
    head = new_head(Actor(""), tally.currency)
    head["customer"]["name"] = batch.customer
    head.update({"reference": batch.title, "revision": batch.job.revision - 1, "total": total_of(found, head)})
    offer = make_offer(head, found, Seller(site_name, address, terms), "", batch.issued)
    return offer | {"catalog_version": tally.catalog_version}
