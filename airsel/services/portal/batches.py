"""The routes of a batch. Opening a batch shows the quote made from it; downloads are the batch's own files."""

from collections.abc import Callable

from flask import Blueprint, Response, abort, request

from airsel.services.actions import batches
from airsel.services.actions.quoting import starting
from airsel.services.api.batches import download
from airsel.services.api.quotes import member
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs, posts
from airsel.services.portal.pages import page
from airsel.services.portal.quotes import lines, listing, overview
from airsel.workers.batches.exports import File
from airsel.workers.store.jobs import Job

blueprint = Blueprint("batches", __name__, url_prefix="/batches")

# How long a download waits for its file before the portal shows a "still building" page.
_PATIENCE_S = 5


@blueprint.get("")
def show_all() -> Response:
    """Show the list of quotes, which has the batches too."""
    return listing.show()


@blueprint.get("/<job_id>")
@blueprint.get("/<job_id>/changes")
def show(job_id: str) -> Response:
    """Open a batch as a quote."""
    return overview.show(starting.open_batch(member(), jobs.find("batch", job_id)).id)


@blueprint.get("/<job_id>/rows/<int:number>")
@blueprint.get("/<job_id>/rows/<int:number>/<any(edit, duty):form>")
def row(job_id: str, number: int, form: str = "") -> Response:
    """Open the quote line that was made from a batch's row, or the quote if it has no such line."""
    quote = starting.open_batch(member(), jobs.find("batch", job_id))
    line = next((line for line in quote.lines() if line["row"] and line["row"]["row"] == number), None)
    if line is None:
        return posts.see("quote.show", quote_id=quote.id)
    return (lines.open_form if form else lines.show)(quote.id, line["number"])


@blueprint.post("/<job_id>/<any(details, answer):form>")
@blueprint.post("/<job_id>/rows/<path:form>")
def edit(job_id: str, form: str) -> Response:
    """Refuse the form of a page that an earlier release showed, since a batch is now edited as a quote."""
    job = jobs.find("batch", job_id)
    return page("moved.html", 409, job=job)


@blueprint.route("/add", methods=["GET", "POST"])
def add() -> Response:
    """Redirect to the page that adds lines to a quote. If the query names a batch, open its row instead."""
    if "batch" in request.args:
        return row(request.args["batch"], request.args.get("row", 0, type=int))
    kept = {name: request.args.get(name) for name in ("selection", "model", "elements", "arrangement")}
    return posts.see("adding.add", **kept)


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
    return posts.see("listing.show")


def _send(job_id: str, build: Callable[[Job], File | None]) -> Response:
    """Return the file, or a page that retries the download while the workers are still building it."""
    job = jobs.find("batch", job_id)
    try:
        file = build(job)
    except (batches.NotReady, batches.ExportFailed) as error:
        abort(409, str(error))
    return download(file) if file else page("building.html", 202, back=posts.address("batches.show", job_id=job.id))
