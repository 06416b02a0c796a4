"""Changes to a quote's rows: editing one, answering its question, fixing it and removing it. Each makes a revision."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from flask import Blueprint, Response, request

from airsel.enquiries.records import describe_fault
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS
from airsel.selection.mechanics.press_pair import OWN_FIELDS
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, revisions, selections
from airsel.services.context import current_store
from airsel.services.portal import jobs, posts, revising
from airsel.services.portal.draft import Draft, spec_of
from airsel.services.portal.form import Control, control
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import new, results
from airsel.workers.batches.digests import Digest, asked_for_all
from airsel.workers.store.jobs import Job

blueprint = Blueprint("lines", __name__, url_prefix="/batches/<job_id>/rows/<int:number>")

_PAIR = {"press", "press_clutch"}


class Help(NamedTuple):
    """What the quote's page shows of a row, beside its digest."""

    duty_title: str
    asked: list[results.Asked]
    fixes: list[Control]  # none if a fault needs the whole form
    to_confirm: list[str]  # beside what is asked
    waits: bool  # for a question about the file


@blueprint.get("/edit")
def open_form(job_id: str, number: int) -> Response:
    """Show the form, filled with the row and marked with its faults."""
    job = jobs.find("batch", job_id)
    draft, digest = _draft(job, number), batches.row(current_store(), job, number)[0]
    draft.duty = request.args.get("duty", draft.duty)
    if draft.duty not in DUTIES:
        return posts.see("lines.choose_duty", job_id=job_id, number=number)
    questions = digest["to_confirm"][: len(digest.get("questions", []))]
    return new.show(draft, errors=_faults(draft, digest), line=new.Line(job_id, number), questions=questions)


@blueprint.get("/duty")
def choose_duty(job_id: str, number: int) -> Response:
    """Offer the duties, for a row that names none or the wrong one."""
    job = jobs.find("batch", job_id)
    return page("duty.html", job=job, row=batches.row(current_store(), job, number)[0])


@blueprint.post(f"/edit/<any({', '.join(DUTIES)}):duty>")
def edit(job_id: str, number: int, duty: str) -> Response:
    """Save the form in the row's place. If it was opened on an earlier revision, `base`, only its own edits count."""
    draft = new.posted_draft()
    if shown := new.redrawn(draft, new.Line(job_id, number)):
        return shown
    job = jobs.find("batch", job_id)
    draft.column_units = draft.column_units or revisions.line_with_units(current_store(), job, number)[1]
    if base := posts.typed("base"):
        draft.rebase(_draft(jobs.find("batch", base), number), _draft(job, number))
    return _save(job, number, draft)


@blueprint.post("/again")
def amend(job_id: str, number: int) -> Response:
    """Change the posted fields of the row, and keep the others."""
    job = jobs.find("batch", job_id)
    draft = _draft(job, number)
    if draft.duty not in DUTIES:
        return posts.see("lines.choose_duty", job_id=job_id, number=number)
    draft.amend(request.form)
    return _save(job, number, draft)


@blueprint.post("/remove")
def remove(job_id: str, number: int) -> Response:
    """Take the row off the quote."""
    job = jobs.find("batch", job_id)
    batches.row(current_store(), job, number)
    return revising.revise(job, {"remove": [number]}, number=number)


def refused(alert: posts.Alert) -> Response:
    """Return the posted form of a row, with why it was not saved."""
    place = request.view_args or {}
    return new.show(new.posted_draft(), alert=alert, line=new.Line(place["job_id"], place["number"]))


def help_for(job: Job, digest: Digest, *, editable: bool) -> Help:
    """Return a row's duty and, if it can be changed, the fields that answer its questions or mend its faults."""
    draft, scope = _draft(job, digest["row"]), f"row-{digest['row']}-"
    title = DUTIES[draft.duty].title if draft.duty in DUTIES else ""
    shared = asked_for_all(revisions.table_of(current_store(), job), digest)
    points = [point for at, point in enumerate(digest["to_confirm"]) if at not in shared]
    if not (editable and title):
        return Help(title, [], [], points, bool(shared))
    questions = [question for at, question in enumerate(digest.get("questions", [])) if at not in shared]
    errors = _faults(draft, digest)
    mendable = all(map(spec_of, errors))
    return Help(
        title,
        results.asked(draft, [*zip(questions, points, strict=False)], scope),
        [control(draft, name, scope=scope) for name in errors] if mendable else [],
        points[len(questions) :],
        bool(shared),
    )


def _draft(job: Job, number: int) -> Draft:
    raw, units = revisions.line_with_units(current_store(), job, number)
    return Draft.from_request(raw).in_columns(units)


def _errors(draft: Draft) -> dict[str, list[str]]:
    try:
        selections.preview(draft.request())
    except RequestError as error:
        return error.errors
    return {}


def _faults(draft: Draft, digest: Digest) -> dict[str, list[str]]:
    """Return a faulty row's errors. A cell that could not be read is not in the draft, and must not be forgotten."""
    if digest["status"] != "invalid":
        return {}
    errors = _errors(draft)
    known = {" ".join(messages) for messages in errors.values()}
    for fault in digest["faults"]:
        if fault["field"] in FIELDS:
            errors[fault["field"]] = [fault["message"]]
        elif fault["field"] != "duty" and fault["message"] not in known:
            errors.setdefault("request", []).append(describe_fault(fault))
    return errors


def _save(job: Job, number: int, draft: Draft) -> Response:
    if errors := _errors(draft):
        return new.show(draft, errors=errors, line=new.Line(job.id, number))
    drafts = {number: draft, **_partner(job, number, draft)}
    return revising.revise(job, {"replace": {n: _request(job, n, each) for n, each in drafts.items()}}, number=number)


def _request(job: Job, number: int, draft: Draft) -> dict[str, Any]:
    """Return a row's new request, without the default units if the row never named them: that is no change."""
    raw, before = draft.request(), revisions.line_request(current_store(), job, number)
    if draft.units == "us" and not (isinstance(before, Mapping) and before.get("units")):
        del raw["units"]
    return raw


def _partner(job: Job, number: int, edited: Draft) -> dict[int, Draft]:
    """Return the other unit of a press with the same edit, if it is in the next row and describes the same press."""
    before = _draft(job, number)
    if before.duty != edited.duty or edited.duty not in _PAIR:
        return {}
    for place in (number + 1, number - 1):
        with suppress(selections.NoSuchJob):
            other = _draft(job, place)
            if {other.duty, before.duty} == _PAIR and _press(other) == _press(before):
                other.switch_units(edited.units)
                own = {name: text for name, text in other.values.items() if name in OWN_FIELDS}
                return {place: replace(edited, duty=other.duty, values=_press(edited).values | own)}
    return {}


def _press(draft: Draft) -> Draft:
    """Return what a draft says of the press, and not of one of its units."""
    return replace(
        draft,
        duty="",
        column_units={},
        values={name: text for name, text in draft.values.items() if name not in OWN_FIELDS},
    )
