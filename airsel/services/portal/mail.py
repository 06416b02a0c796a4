"""Sends a selection or a batch by email, for the first time or again."""

from flask import Blueprint, Response, request

from airsel.selection.request import RequestError
from airsel.services import batches, mail, selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts
from airsel.services.portal.pages import page

blueprint = Blueprint("mail", __name__)

_PAGES = {"selections": "selection.show", "batches": "batches.show"}


@blueprint.post("/<any(selections, batches):kind>/<job_id>/email")
def send(kind: str, job_id: str) -> Response:
    """Queue a message, and go back to where its status shows."""
    store, addresses = current_store(), posts.typed("email")
    if not addresses.strip():  # which the service would take to mean the last recipients
        return show_form(error="Enter an address.")
    job = (selections.find if kind == "selections" else batches.find)(store, current_caller(), job_id)
    try:
        mail.resend(store, job, addresses, posts.once(addresses.encode()))
    except RequestError as error:
        return show_form(error=" ".join(error.errors["email"]))
    return posts.see(_PAGES[kind], job_id=job_id, _anchor="mail")


def show_form(*, error: str = "", alert: posts.Alert | None = None) -> Response:
    """Return the form that was posted, on a page of its own."""
    place = request.view_args or {}
    return page("send.html", 422, error=error, alert=alert, back=_PAGES[place["kind"]], **place)
