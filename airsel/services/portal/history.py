"""The caller's selections, searchable by reference, customer or model."""

import re
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, abort, request

from airsel.selection.result import Result
from airsel.services.actions import selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import results
from airsel.workers.store.job_store import CURSOR_PATTERN
from airsel.workers.store.jobs import Job

blueprint = Blueprint("history", __name__)

_PAGE_SIZE = 25


@blueprint.get("/selections")
def of_selections() -> Response:
    """List the selections, each with its answer."""
    query = page_query()
    jobs, cursor = selections.history(current_store(), current_caller(), **query)
    rows = [(job, _result(job)) for job in jobs]
    return page("selections.html", rows=rows, q=query["q"], cursor=cursor)


def page_query() -> dict[str, Any]:
    """Return the `limit`, `cursor` and search words `q` for the requested page of a list."""
    cursor = request.args.get("cursor")
    if cursor and not re.fullmatch(CURSOR_PATTERN, cursor):
        abort(404)
    words = request.args.get("q", request.args.get("reference", ""))
    return {"limit": _PAGE_SIZE, "cursor": cursor, "q": words.strip()}


def _result(job: Job) -> Result | None:
    with suppress(selections.NoSuchJob):  # deleted since the list was read
        return results.of(job)
    return None
