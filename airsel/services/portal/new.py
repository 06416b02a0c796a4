"""A new selection: the choice of duty, and its form."""

from collections.abc import Mapping
from typing import Any

import orjson
from flask import Blueprint, Response, abort, g, request

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.examples import load_examples
from airsel.selection.inputs.fields import LOAD_KINDS, MAX_LOADS
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts, preferences
from airsel.services.portal.draft import Draft
from airsel.services.portal.form import LOAD_WORDS, Form
from airsel.services.portal.pages import page

blueprint = Blueprint("new", __name__)

_FORM = f"/new/<any({', '.join(DUTIES)}):duty>"


@blueprint.get("/")
def home() -> Response:
    """Offer the duties."""
    return page("home.html")


@blueprint.get(_FORM)
def blank(duty: str) -> Response:
    """Show a duty's form: empty, or filled with an example."""
    if name := request.args.get("example"):
        return show(Draft.from_request(_examples(duty).get(name) or abort(404)))
    return show(Draft(duty, preferences.units()))


@blueprint.post(_FORM)
def submit(duty: str) -> Response:
    """Queue the request, or show the form again if the button pressed only changes the form."""
    draft = posted_draft()
    action, _, subject = request.form.get("action", "").partition(":")
    if action == "units":
        pinned = draft.switch_units("si" if subject == "si" else "us")
        return preferences.keep_units(show(draft, focus=f"units-{draft.units}", pinned=pinned), draft.units)
    if action == "add" and subject in LOAD_KINDS and len(draft.loads) < MAX_LOADS:
        draft.loads.append({"kind": subject})
        return show(draft, focus=f"loads.{len(draft.loads) - 1}.name")
    if action:
        draft.loads = [load for index, load in enumerate(draft.loads) if f"remove:{index}" != request.form["action"]]
        return show(draft, focus="loads")
    return run(draft)


def posted_draft() -> Draft:
    """Return what the posted form holds."""
    return Draft.from_form((request.view_args or {})["duty"], request.form)


def run(draft: Draft) -> Response:
    """Queue a draft and go to its page, or show its form with the faults."""
    raw = draft.request()
    try:
        job = selections.submit(current_store(), current_caller(), raw, posts.once(orjson.dumps(raw)))
    except RequestError as error:
        return show(draft, errors=error.errors)
    g.job_id = job.id
    return posts.see("selection.show", job_id=job.id)


def show(
    draft: Draft,
    *,
    errors: Mapping[str, list[str]] | None = None,
    alert: posts.Alert | None = None,
    focus: str = "",
    pinned: int = 0,
    mailed_to: str = "",
) -> Response:
    """Return the form. `pinned` counts the numbers just given a unit; `mailed_to` is who got the earlier sheet."""
    return page(
        "form.html",
        422 if errors else 200,
        form=Form(draft, errors or {}),
        examples=_examples(draft.duty),
        load_words=LOAD_WORDS,
        max_loads=MAX_LOADS,
        alert=alert,
        focus=focus,
        pinned=pinned,
        mailed_to=mailed_to,
    )


def _examples(duty: str) -> dict[str, dict[str, Any]]:
    return {name: example for name, example in load_examples().items() if example["duty"] == duty}
