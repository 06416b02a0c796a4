"""Finds the stored result of a selection or a quote's line, with a function that sizes its request again."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import orjson
from flask import abort

from airsel.selection.result import Result
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import selections
from airsel.services.api.quotes import member
from airsel.services.portal import jobs
from airsel.services.portal.selecting import results, selection
from airsel.workers.batches.sizing import size_row
from airsel.workers.quotes.lines_job import NO_TABLE, row_of

SELECTION = "/selections/<job_id>"
LINE = "/quotes/<quote_id>/lines/<int:number>"


class StoredResult(NamedTuple):
    """A stored result. `preview` sizes its request with some fields changed, and gives None if it is then refused."""

    result: Result
    preview: Callable[[Mapping[str, Any]], Result | None]


def of_selection(job_id: str) -> StoredResult:
    """Return the stored result of one of the caller's selections."""
    job = jobs.find("selection", job_id)

    def preview(changes: Mapping[str, Any]) -> Result | None:
        try:
            return selections.preview({**selection.request_of(job), **changes, "email": None})
        except RequestError:
            return None

    return StoredResult(results.of(job) or abort(409, f"The selection is {job.status}, and has no result."), preview)


def of_line(quote_id: str, number: int) -> StoredResult:
    """Return the stored result of a quote's line. Its `preview` reads an enquiry's row just as the workers do."""
    who = member()
    quote = who.quotes.get(who.team, quote_id)
    line = quote.line(number)
    stored = who.quotes.result(quote, line) if line["kind"] == "machine" else abort(404)
    result: Result = orjson.loads(stored or abort(409, f"Line {number} has no result yet."))

    def preview(changes: Mapping[str, Any]) -> Result | None:
        row, table = row_of(line), quote.part("table") if line["row"] else NO_TABLE
        sized = size_row(table, row | {"request": {**row["request"], **changes}}, result["units"])
        return orjson.loads(sized.result) if sized.result else None

    return StoredResult(result | {"customer": quote.head["customer"]["name"]}, preview)
