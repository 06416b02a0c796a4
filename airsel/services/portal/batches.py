"""Bulk quotes: their progress, rows and downloads."""

from collections.abc import Callable

import orjson
from flask import Blueprint, Response, abort, request

from airsel.services.actions import batches
from airsel.services.api.batches import download
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs, posts, results
from airsel.services.portal.pages import page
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


@blueprint.get("/<job_id>")
def show(job_id: str) -> Response:
    """Show the progress, and once the batch has ended its downloads and rows: at first the faulty ones, if any."""
    store, job = current_store(), jobs.find("batch", job_id)
    batch = batches.describe(store, job)
    if not job.ended:
        return page("batch.html", job=job, batch=batch)
    view = request.args.get("rows", "faulty" if batch["invalid"] + batch["failed"] else "all")
    if view not in _VIEWS:
        abort(404)
    after = max(request.args.get("after", 0, type=int), 0)
    rows, following = batches.rows(store, job, after=after, limit=_PAGE_SIZE, statuses=_VIEWS[view])
    return page("batch.html", job=job, batch=batch, view=view, rows=rows, after=after, following=following)


@blueprint.get("/<job_id>/rows/<int:number>")
def row(job_id: str, number: int) -> Response:
    """Show one row's result."""
    job = jobs.find("batch", job_id)
    _, result = batches.row(current_store(), job, number)
    return results.show(job, orjson.loads(result or abort(404)), row=number)


@blueprint.get("/<job_id>/rows/<int:number>/sheet.pdf")
def row_sheet(job_id: str, number: int) -> Response:
    """Send one row's sheet."""
    return _send(job_id, lambda job: batches.row_sheet(current_store(), job, number, wait_s=_PATIENCE_S))


@blueprint.get("/<job_id>/files/<name>")
def export(job_id: str, name: str) -> Response:
    """Send one of the batch's files."""
    if name not in batches.EXPORTS:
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
