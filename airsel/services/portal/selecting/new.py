"""A new selection: the choice of machine or duty, and its form."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import orjson
from flask import Blueprint, Response, abort, g, request

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.examples import load_examples
from airsel.selection.inputs.fields import LOAD_KINDS, MAX_LOADS
from airsel.selection.result import Result
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts, preferences
from airsel.services.portal.draft import FormDraft
from airsel.services.portal.form import LOAD_WORDS, Form
from airsel.services.portal.pages import page
from airsel.services.portal.selecting.machines import MACHINES

blueprint = Blueprint("new", __name__)

_FORM = f"/new/<any({', '.join(DUTIES)}):duty>"
_LINKED = ("model", "elements", "part_number")  # what a link from the catalog may fill in


class EditedLine(NamedTuple):
    """The line of a quote that a form edits, and its request as JSON when the form was opened."""

    quote_id: str
    number: int
    base: str


class DraftPreview(NamedTuple):
    """What a draft would give: a result, or else a form with the faults."""

    result: Result | None
    form: Form


@blueprint.get("/")
def home() -> Response:
    """Offer the machines and the duties."""
    return page("home.html", machines=MACHINES)


@blueprint.get(_FORM)
def blank(duty: str) -> Response:
    """Show a duty's form, filled with an example, or else with only the fields that the query gives or implies."""
    if name := request.args.get("example"):
        return show(FormDraft.from_request(_examples(duty).get(name) or abort(404)))
    kind = _kind(duty)
    values = {name: request.args[name] for name in _LINKED if request.args.get(name)}
    return show(FormDraft(duty, preferences.units(), values | dict(MACHINES[kind].known if kind else ())))


@blueprint.post(_FORM)
def submit(duty: str) -> Response:
    """Queue the request, or show the form again if the button pressed only changes the form."""
    draft = posted_draft()
    return redrawn(draft) or run(draft)


@blueprint.post(f"{_FORM}/preview")
def preview(duty: str) -> Response:
    """Return the preview of the result that is shown beside the form. Nothing is stored."""
    return page("preview.html", preview=_preview(posted_draft()))


def posted_draft() -> FormDraft:
    """Return what the posted form holds."""
    return FormDraft.from_form((request.view_args or {})["duty"], request.form)


def redrawn(draft: FormDraft, line: EditedLine | None = None) -> Response | None:
    """Apply a button that only edits the form, such as adding a load, and show the form again.

    Returns None if the submit button was pressed.
    """
    action, _, subject = request.form.get("action", "").partition(":")
    again = partial(show, draft, line=line)
    if action == "units":
        pinned = draft.switch_units("si" if subject == "si" else "us")
        return preferences.keep_units(again(focus=f"units-{draft.units}", pinned=pinned), draft.units)
    if action == "machine":
        draft.values["machine"] = subject
        return again(focus="machine")
    if action == "preview":
        return again(focus="preview")
    if action == "add" and subject in LOAD_KINDS and len(draft.loads) < MAX_LOADS:
        draft.loads.append({"kind": subject})
        return again(focus=f"loads.{len(draft.loads) - 1}.name")
    if action:
        draft.loads = [load for index, load in enumerate(draft.loads) if f"remove:{index}" != request.form["action"]]
        return again(focus="loads")
    return None


def run(draft: FormDraft) -> Response:
    """Queue a draft and go to its page, or show its form with the faults."""
    raw = draft.request()
    try:
        job = selections.submit(current_store(), current_caller(), raw, posts.once(orjson.dumps(raw)))
    except RequestError as error:
        return show(draft, errors=error.errors)
    g.job_id = job.id
    return posts.see("selection.show", job_id=job.id, earlier=_earlier())


def show(
    draft: FormDraft,
    *,
    errors: Mapping[str, list[str]] | None = None,
    alert: posts.Alert | None = None,
    focus: str = "",
    pinned: int = 0,
    mailed_to: str = "",
    line: EditedLine | None = None,
    questions: Sequence[str] = (),
) -> Response:
    """Return the page with a duty's form.

    `pinned` is how many numbers had their unit written out by a switch of the system of units. `mailed_to` holds the
    addresses to which the earlier selection's sheet was sent.
    """
    kind = _kind(draft.duty)
    return page(
        "form.html",
        422 if errors and request.method == "POST" else 200,
        form=Form(draft, errors or {}),
        preview=DraftPreview(None, Form(draft, {})) if alert else _preview(draft),  # a refused caller gets no sizing
        kind=kind,
        machine=MACHINES[kind] if kind else None,
        line=line,
        questions=questions,
        earlier=_earlier(),
        examples={} if line else _examples(draft.duty),
        load_words=LOAD_WORDS,
        max_loads=MAX_LOADS,
        alert=alert,
        focus=focus,
        pinned=pinned,
        mailed_to=mailed_to,
    )


def _preview(draft: FormDraft) -> DraftPreview:
    try:
        return DraftPreview(selections.preview(draft.request() | {"email": None}), Form(draft, {}))
    except RequestError as error:
        return DraftPreview(None, Form(draft, error.errors))


def _kind(duty: str) -> str | None:
    """Return the key in `MACHINES` of the machine that the form was opened for, if any."""
    kind = request.args.get("kind", "")
    return kind if kind in MACHINES and MACHINES[kind].duty == duty else None


def _earlier() -> str | None:
    """Return the id of the selection that is being run again, so that the new result can be compared with it."""
    if request.endpoint in ("portal.selection.edit", "portal.selection.again"):
        return str((request.view_args or {})["job_id"])
    return request.args.get("earlier")


def _examples(duty: str) -> dict[str, dict[str, Any]]:
    return {name: example for name, example in load_examples().items() if example["duty"] == duty}
