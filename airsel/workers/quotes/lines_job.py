"""The `lines` job, which sizes some lines of a quote."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import orjson

from airsel.catalog import default_catalog
from airsel.enquiries.inputs import is_in_si
from airsel.enquiries.records import Row, Table
from airsel.quantities.reading import System
from airsel.quotes.articles import edition
from airsel.quotes.quote import AIRSEL
from airsel.quotes.records import QuoteLine
from airsel.workers.batches.digests import failed
from airsel.workers.batches.isolation import map_isolated
from airsel.workers.batches.quotation import line_content
from airsel.workers.batches.sizing import Sized, size_row
from airsel.workers.store.job_store import JobStore, Overloaded
from airsel.workers.store.jobs import Job, JobOutcome, RetryLater
from airsel.workers.store.quote_store import NoSuchQuote, QuoteStore, StoredQuote

NO_TABLE: Table = {"columns": [], "decimal": None, "delimiter": ",", "notes": []}

Size = Callable[[QuoteLine], Sized]


def prepare() -> None:
    """Load the catalog before the first job."""
    default_catalog()


def run(job: Job, store: JobStore) -> JobOutcome:
    """Size the lines. After a crash, a line that kills its process is found and failed."""

    def size_all(size: Size, lines: Sequence[QuoteLine]) -> list[Sized]:
        if job.attempts > 1:
            return map_isolated(size, lines, lambda line: _failed(line, "Sizing this line crashed or took too long."))
        return list(map(size, lines))

    return _answer(job, store, size_all)


def on_failure(job: Job, store: JobStore) -> JobOutcome:
    """Mark the lines as failed. They are tried again before the next offer."""
    message = "The workers were stopped at every attempt to size this line."
    return _answer(job, store, lambda _, lines: [_failed(line, message) for line in lines])


def row_of(line: QuoteLine) -> Row:
    """Return a machine line's enquiry row, or a stand-in row if the machine did not come from an enquiry."""
    row: Row = {"row": line["number"], "cells": [], "request": line["request"], "load_numbers": [], "faults": []}
    return line["row"] or row


def _failed(line: QuoteLine, message: str) -> Sized:
    return Sized(failed(row_of(line), message))


def _answer(job: Job, store: JobStore, size_all: Callable[[Size, Sequence[QuoteLine]], list[Sized]]) -> JobOutcome:
    """Size the job's lines with `size_all`, and record the results on the quote.

    Lines that are no longer assigned to this job are skipped: they have been edited since, or are already sized.
    """
    quotes, numbers = QuoteStore(store), orjson.loads(store.payload(job) or "[]")

    def still_ours(quote: StoredQuote) -> list[QuoteLine]:
        return [line for line in quote.lines(numbers) if line["sizing_job"] == job.id]

    with suppress(NoSuchQuote):
        as_read = quotes.get(job.owner, job.parent or "")
        lines, table = still_ours(as_read), as_read.part("table")

        def table_of(line: QuoteLine) -> Table:
            return table if line["row"] else NO_TABLE

        def size(line: QuoteLine) -> Sized:
            own_units: System | None = "si" if is_in_si(line["request"]) else None
            return size_row(table_of(line), row_of(line), as_read.head["units"] or own_units)

        answers = {
            line["number"]: (sized.result, *line_content(table_of(line), row_of(line), sized))
            for line, sized in zip(lines, size_all(size, lines) if lines else [], strict=True)
        }

        def record(quote: StoredQuote) -> None:
            for number in (line["number"] for line in still_ours(quote)):
                result, article, sizing = answers[number]
                if result:
                    sizing["result"] = name = f"{job.id}-{number}"
                    quote.results[name] = result
                quote.record_sizing(number, article, sizing, edition(default_catalog()))

        try:
            quotes.change(job.owner, as_read.id, AIRSEL, record)
        except Overloaded as error:
            raise RetryLater(str(error), delay_s=1) from error
    return JobOutcome()
