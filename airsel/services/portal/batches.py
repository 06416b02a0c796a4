"""A quote, which is a batch: its progress, rows, revisions and downloads."""

from collections.abc import Callable

import orjson
from flask import Blueprint, Response, abort, request

from airsel.services.actions import batches, revisions
from airsel.services.api.batches import download
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs, lines, posts, revising
from airsel.services.portal.enquiries import column_form
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import results
from airsel.workers.batches.digests import FAULTY, RowStatus
from airsel.workers.batches.exports import File
from airsel.workers.store.jobs import Job

blueprint = Blueprint("batches", __name__, url_prefix="/batches")

_VIEWS: dict[str, tuple[RowStatus, ...]] = {
    "all": (),
    "faulty": FAULTY,
    "no_fit": ("no_fit",),
    "provisional": ("provisional",),
}
_PAGE_SIZE = 50
# How long a click on a download waits before it gets a page that says so.
_PATIENCE_S = 5
# An edit of a row or two is sized within this, which spares the reader a progress bar.
_GLANCE_S = 0.7


@blueprint.get("/<job_id>")
def show(job_id: str) -> Response:
    """Show the progress, and once the batch has ended its downloads and rows: at first the faulty ones, if any."""
    store, job = current_store(), jobs.find("batch", job_id)
    if not job.ended:
        job = store.wait(job, _GLANCE_S) or jobs.find("batch", job_id)
    batch = batches.describe(store, job)
    if not job.ended:
        return page("batch.html", job=job, batch=batch)
    view = request.args.get("rows", "faulty" if batch["invalid"] + batch["failed"] else "all")
    if view not in _VIEWS:
        abort(404)
    after = max(request.args.get("after", 0, type=int), 0)
    rows, following = batches.rows(store, job, after=after, limit=_PAGE_SIZE, statuses=_VIEWS[view])
    editable = batch["latest"] == job.id
    return page(
        "batch.html",
        job=job,
        batch=batch,
        view=view,
        rows=[(each, lines.help_for(job, each, editable=editable)) for each in rows],
        field_options=column_form.FIELD_OPTIONS,
        after=after,
        following=following,
        editable=editable,
        tally=batches.tally(store, job) if any(each["currency"] for each in rows) else None,
        revisions=revisions.revisions(store, job),
        changes=revisions.changes(store, job),
    )


@blueprint.get("/<job_id>/changes")
def changes(job_id: str) -> Response:
    """List what a revision changed, a page at a time."""
    job, start = jobs.find("batch", job_id), max(request.args.get("start", 0, type=int), 0)
    if not job.ended:
        return posts.see("batches.show", job_id=job_id)
    return page("revision.html", job=job, changes=revisions.changes(current_store(), job), start=start, size=_PAGE_SIZE)


@blueprint.post("/<job_id>/details")
def rename(job_id: str) -> Response:
    """Make a revision with another reference or customer."""
    names = {name: posts.typed(name).strip() for name in ("reference", "customer")}
    return revising.revise(jobs.find("batch", job_id), {}, names)


@blueprint.post("/<job_id>/answer")
def answer(job_id: str) -> Response:
    """Make a revision in which a question about a column, or about all bare numbers, is settled for every row."""
    field, unit = posts.typed("field"), posts.typed("unit").strip()
    choice = posts.typed("choice") or (f"{field} ({unit})" if unit else field)
    edits = {"units": choice} if posts.typed("column") == "units" else {"columns": {posts.typed("column"): choice}}
    return revising.revise(jobs.find("batch", job_id), edits)


@blueprint.get("/<job_id>/rows/<int:number>")
def row(job_id: str, number: int) -> Response:
    """Show one row's result."""
    store, job = current_store(), jobs.find("batch", job_id)
    result = orjson.loads(batches.row(store, job, number)[1] or abort(404))
    latest = batches.summary(store, job)["latest"] == job.id
    raw, units = revisions.line_with_units(store, job, number)
    return results.show(job, result, row=number, raw=raw, column_units=units, latest=latest)


@blueprint.get("/<job_id>/rows/<int:number>/sheet.pdf")
def row_sheet(job_id: str, number: int) -> Response:
    """Send one row's sheet."""
    return _send(job_id, lambda job: batches.row_sheet(current_store(), job, number, wait_s=_PATIENCE_S))


@blueprint.get("/<job_id>/files/<name>")
def export(job_id: str, name: str) -> Response:
    """Send one of the batch's files."""
    if name not in batches.DOWNLOADS:
        abort(404)
    return _send(job_id, lambda job: batches.export(current_store(), job, name, wait_s=_PATIENCE_S))


@blueprint.post("/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    """Stop the batch; the rows that are sized are kept."""
    batches.cancel(current_store(), current_caller(), job_id)
    return posts.see("batches.show", job_id=job_id)


def _send(job_id: str, build: Callable[[Job], File | None]) -> Response:
    """Return the file, or while workers build it a page that asks again."""
    job = jobs.find("batch", job_id)
    try:
        file = build(job)
    except (batches.NotReady, batches.ExportFailed) as error:
        abort(409, str(error))
    return download(file) if file else page("building.html", 202, job=job)
