"""The list of a team's quotes. It also shows each batch that has not been opened as a quote yet."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any, get_args

from flask import Blueprint, Response, abort, request

from airsel.quotes.records import QuoteStatus
from airsel.quotes.review import awaits_approval
from airsel.services.actions import batches, selections
from airsel.services.actions.quoting import starting, views
from airsel.services.api.quotes import member
from airsel.services.portal import history, posts
from airsel.services.portal.pages import page
from airsel.workers.batches.stored import FEW_ROWS
from airsel.workers.store.search import cursor_of

blueprint = Blueprint("listing", __name__, url_prefix="/quotes")

_TO_APPROVE = "to_approve"

Entry = tuple[str, dict[str, Any]]  # (cursor, row of the list)


@blueprint.get("")
def show() -> Response:
    """List the quotes with their customer, status and total."""
    query, status, who = history.page_query(), request.args.get("status", ""), member()
    if status not in ("", _TO_APPROVE, *get_args(QuoteStatus)):
        abort(404)
    listed = who.quotes.listed(who.team, query["cursor"], query["q"])
    summaries = (
        (cursor, views.summary(quote) | {_TO_APPROVE: awaits_approval(quote.head, who.store.settings.approval)})
        for cursor, quote in listed
    )
    quotes = ((cursor, row) for cursor, row in summaries if status in ("", row["status"]) or row.get(status))
    unopened = _unopened(query["cursor"], query["q"]) if status in ("", "draft") else ()
    found = list(islice(heapq.merge(quotes, unopened, key=itemgetter(0), reverse=True), query["limit"] + 1))
    shown = found[: query["limit"]]
    cursor = shown[-1][0] if len(found) > len(shown) else None
    return page("quotes/list.html", rows=[row for _, row in shown], q=query["q"], status=status, cursor=cursor)


@blueprint.post("")
def start() -> Response:
    """Start an empty quote, and ask whom it is for."""
    return posts.see("details.edit", quote_id=starting.start(member(), {}, posts.once()).id)


def _unopened(cursor: str | None, q: str) -> Iterator[Entry]:
    who = member()
    while True:
        jobs, cursor = batches.history(who.store, who.team, limit=50, cursor=cursor, q=q, latest=True)
        for job in (job for job in jobs if not who.quotes.made_from(job)):
            with suppress(selections.NoSuchJob):
                batch = batches.summary(who.store, job)
                tally = batches.tally(who.store, job) if job.ended and batch["total"] <= FEW_ROWS else None
                price = {"amount": f"{tally.total:f}", "currency": tally.currency} if tally and tally.currency else None
                yield cursor_of(job), batch | {"number": None, "price": price}
        if cursor is None:
            return
