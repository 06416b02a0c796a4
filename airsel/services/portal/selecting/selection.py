"""One selection: its result, its sheet, and running it again."""

from contextlib import suppress
from typing import Any

import orjson
from flask import Blueprint, Response, abort, request

from airsel.selection.result import Result
from airsel.services.actions import mail, revisions, selections
from airsel.services.api.selections import get_sheet
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs
from airsel.services.portal.draft import FormDraft
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import new, results
from airsel.workers.store.jobs import Job

blueprint = Blueprint("selection", __name__, url_prefix="/selections/<job_id>")
blueprint.add_url_rule("/sheet.pdf", "sheet", get_sheet)

# Most selections end within this, which spares the reader a waiting page.
_PATIENCE_S = 0.5


@blueprint.get("")
def show(job_id: str) -> Response:
    """Show the result, or the status until there is one."""
    store, job = current_store(), jobs.find("selection", job_id)
    if not job.ended:
        job = store.wait(job, _PATIENCE_S) or jobs.find("selection", job_id)
    if job.status != "done":
        return page("waiting.html", job=job)
    result = orjson.loads(selections.result_json(store, job))
    raw = request_of(job)
    return results.show(job, result, delivery=mail.delivery(store, job), raw=raw, change=_change_to(raw, result))


@blueprint.get("/edit")
def edit(job_id: str) -> Response:
    """Show the form filled with the request, without its email addresses, so that nothing is mailed unasked."""
    draft = _draft(job_id)
    mailed_to = draft.values.pop("email", "")
    return new.show(draft, mailed_to=mailed_to)


@blueprint.post("/again")
def again(job_id: str) -> Response:
    """Run the request again without mail, with the posted fields changed. A field posted blank is removed."""
    draft = _draft(job_id)
    draft.values.pop("email", None)
    draft.amend(request.form)
    return new.run(draft)


@blueprint.post("/companion")
def companion(job_id: str) -> Response:
    """Run the request for the other half of a press's clutch and brake pair, without mail."""
    job = jobs.find("selection", job_id)
    _, *other = revisions.lines_for(request_of(job), results.of(job) or abort(404))
    return new.run(FormDraft.from_request(other[0] if other else abort(404)))


def request_of(job: Job) -> dict[str, Any]:
    """Return a selection's request as it was sent."""
    return dict(orjson.loads(selections.request_json(current_store(), job)))


def _draft(job_id: str) -> FormDraft:
    return FormDraft.from_request(request_of(jobs.find("selection", job_id)))


def _change_to(raw: dict[str, Any], result: Result) -> revisions.RowChange | None:
    """Return what changed since the selection named by the query's `earlier`; None if there is no such selection."""
    with suppress(selections.NoSuchJob):
        if "earlier" in request.args:
            earlier = selections.find(current_store(), current_caller(), request.args["earlier"])
            return revisions.compare((request_of(earlier), results.of(earlier)), (raw, result))
    return None
