"""Adds a selection, an alternative, a row of another quote or a catalog unit to a quote."""

from typing import Any

import orjson
from flask import Blueprint, Response, abort, g, request

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, revisions, selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs, posts, preferences
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import results, selection
from airsel.workers.store.jobs import Job

blueprint = Blueprint("adding", __name__)

_QUOTES_OFFERED = 6


@blueprint.route("/batches/add", methods=["GET", "POST"])
def add() -> Response:
    """Ask which quote the lines go on, and then put them there."""
    try:
        lines = _lines()
        if request.method != "POST":
            return _show(lines)
    except RequestError as error:  # the catalog has changed since, or the address was made up
        abort(409, f"This cannot be added. {error}")
    try:
        g.job_id = _put(lines).id
    except batches.NotReady as error:
        return _show(lines, {"quote": str(error)})
    except RequestError as error:
        return _show(lines, {name: " ".join(messages) for name, messages in error.errors.items()})
    return posts.see("batches.show", job_id=g.job_id, rows="all")


def _lines() -> list[dict[str, Any]]:
    """Return the requests that the address stands for."""
    args = request.args
    unit = {name: args[name] for name in ("model", "elements", "arrangement") if name in args}
    if "selection" in args:
        job = jobs.find("selection", args["selection"])
        raw, result = selection.request_of(job), results.of(job) or abort(404)
    elif "batch" in args:
        job, number = jobs.find("batch", args["batch"]), args.get("row", 0, type=int)
        result = orjson.loads(batches.row(current_store(), job, number)[1] or abort(404))
        raw = revisions.line_request(current_store(), job, number)
        if len(result.get("questions", [])) > len(selections.preview(raw).get("questions", [])):
            # They are about the cells of its file, which a copy of the request would leave behind.
            abort(409, f"Row {number} has a question on how its file was read. Answer it first, then add the row.")
    else:
        line = revisions.catalog_line(args.get("model") or abort(404), args.get("elements", 1, type=int))
        return [line | unit | {"units": preferences.units()}]
    if unit:  # a press's other unit depends on this one
        raw = {name: value for name, value in raw.items() if name != "part_number"} | unit
        result = selections.preview(raw)
    return revisions.lines_for(raw, result)


def _put(lines: list[dict[str, Any]]) -> Job:
    ticked = [line for index, line in enumerate(lines) if len(lines) == 1 or posts.typed(f"line-{index}")]
    if not ticked:
        raise RequestError({"lines": ["Tick at least one."]})
    store, once = current_store(), posts.once(request.query_string, orjson.dumps(request.form.to_dict()))
    quote = None if posts.typed("quote") in ("", "new") else jobs.find("batch", posts.typed("quote"))
    customer = (batches.summary(store, quote)["customer"] or "") if quote else posts.typed("customer").strip()
    # A line's sheet names the quote's customer, also if the line was first sized for another.
    given = {"quantity": posts.typed("quantity").strip()} | ({"customer": customer} if customer else {})
    ticked = [line | given for line in ticked]
    selections.preview(ticked[0])  # a wrong quantity is refused here, and does not become a faulty row
    if quote:
        return revisions.add(store, quote, ticked, idempotency_key=once)
    reference = posts.typed("reference")
    return revisions.start(
        store, current_caller(), ticked, reference=reference, customer=customer, idempotency_key=once
    )


def _show(lines: list[dict[str, Any]], errors: dict[str, str] | None = None) -> Response:
    store, words = current_store(), request.args.get("q", "").strip()
    found, more = batches.history(store, current_caller(), limit=_QUOTES_OFFERED, q=words, latest=True)
    offered, sized = batches.summaries(store, found), [selections.preview(line) for line in lines]
    customer = (sized[0]["customer"] or "").casefold()
    theirs = (each["id"] for each in offered if customer and (each["customer"] or "").casefold() == customer)
    return page(
        "add.html",
        422 if errors else 200,
        lines=sized,
        offered=offered,
        searchable=bool(more or words),
        q=words,
        chosen=posts.typed("quote") or next(theirs, "new"),
        errors=errors or {},
    )
