"""The routes and look-up that selections and batches share: find, delete and mail."""

from flask import Blueprint, Response, g, request

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, mail, selections
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts
from airsel.services.portal.pages import page
from airsel.workers.store.jobs import Job

blueprint = Blueprint("jobs", __name__)

_SERVICES = {"selection": selections, "batch": batches}
_PAGES = {"selection": "selection.show", "batch": "batches.show"}
_LISTS = {"selection": "history.of_selections", "batch": "listing.show"}


def find(kind: str, job_id: str) -> Job:
    """Return one of the caller's jobs, and name it in the request's log line."""
    job: Job = _SERVICES[kind].find(current_store(), current_caller(), job_id)
    g.job_id = job.id
    return job


@blueprint.route("/selections/<job_id>/delete", methods=["GET", "POST"], defaults={"kind": "selection"})
@blueprint.route("/batches/<job_id>/delete", methods=["GET", "POST"], defaults={"kind": "batch"})
def delete(kind: str, job_id: str) -> Response:
    """Ask for confirmation, then delete the job. A batch goes with all its revisions, unless `only` is posted."""
    job = find(kind, job_id)
    if request.method != "POST":
        return page("delete.html", job=job, back=_PAGES[kind])
    if kind == "batch":
        batches.delete(current_store(), current_caller(), job_id, all_revisions=not posts.typed("only"))
    else:
        selections.delete(current_store(), current_caller(), job_id)
    return posts.see(_LISTS[kind], deleted=1)


@blueprint.post("/selections/<job_id>/email", defaults={"kind": "selection"})
@blueprint.post("/batches/<job_id>/email", defaults={"kind": "batch"})
def send(kind: str, job_id: str) -> Response:
    """Queue an email, and redirect to the job's page, which shows its delivery status."""
    job, addresses, message = find(kind, job_id), posts.typed("email"), posts.typed("message")
    if not addresses.strip():  # `mail.resend` would take a blank to mean the previous recipients
        return show_mail_form(error="Enter an address.")
    attach = request.form.getlist("attach") or None
    key = posts.once(*(text.encode() for text in (addresses, message, *(attach or ()))))
    try:
        mail.resend(current_store(), job, addresses, key, message=message, attach=attach)
    except RequestError as error:
        return _mail_form({name: " ".join(faults) for name, faults in error.errors.items()})
    return posts.see(_PAGES[kind], job_id=job_id, _anchor="mail")


def show_mail_form(*, error: str = "", alert: posts.Alert | None = None) -> Response:
    """Show the posted mail form again, on a page of its own. `error` is shown at the address field."""
    return _mail_form({"email": error}, alert)


def _mail_form(errors: dict[str, str], alert: posts.Alert | None = None) -> Response:
    place = request.view_args or {}
    return page("send.html", 422, errors=errors, alert=alert, back=_PAGES[place["kind"]], **place)
