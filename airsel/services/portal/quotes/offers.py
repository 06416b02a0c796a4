"""Reviewing, approving and issuing a quote, and an offer's page with its files and mail."""

from collections.abc import Callable

from flask import Blueprint, Response, abort, request

from airsel.quotes.quote import NotNow
from airsel.selection.validation.loading import RequestError
from airsel.services.actions.quoting import issuing, views
from airsel.services.actions.quoting.editing import Guard, Outdated, idempotency
from airsel.services.api.offers import File, file_response, offer_pdf, sheets_zip
from airsel.services.api.quotes import member
from airsel.services.context import site_address
from airsel.services.portal import posts
from airsel.services.portal.pages import page
from airsel.workers.quotes import draft_file_job
from airsel.workers.quotes.offers import StoredOffer

blueprint = Blueprint("offers", __name__, url_prefix="/quotes/<quote_id>")

_PATIENCE_S = 5  # how long a request waits for the workers before the portal shows a waiting page
_CHANGED = "The quote has changed since you opened that page. Look it over again."


@blueprint.get("/review")
def review(quote_id: str, refusal: str = "") -> Response:
    """Bring the lines up to date, and show what the next offer would be."""
    who = member()
    issuing.bring_up_to_date(who, quote_id, _PATIENCE_S)
    quote = who.whole(quote_id)
    if quote.head["waiting_count"] or not quote.head["line_count"]:
        offer, found = None, None
    else:
        offer, found = issuing.next_offer(who, quote, site_address())
    return page(
        "quotes/review.html",
        409 if refusal else 200,
        quote=quote,
        offer=offer,
        found=found,
        notes=views.reading_notes(quote),
        refusal=refusal,
        is_engineer=who.actor.role == "engineer",
    )


@blueprint.post("/approval")
def approve(quote_id: str) -> Response:
    """Approve the lines, provided that the quote has not changed since the review page showed it."""
    try:
        issuing.approve(member(), quote_id, _guard())
    except (Outdated, NotNow) as error:
        return review(quote_id, _CHANGED if isinstance(error, Outdated) else str(error))
    return posts.see("quote.show", quote_id=quote_id)


@blueprint.post("/offers")
def issue(quote_id: str) -> Response:
    """Issue the offer, provided that the quote has not changed since the review page showed it."""
    try:
        _, revision, _ = issuing.issue(member(), quote_id, site_address(), _guard())
    except (Outdated, NotNow) as error:
        return review(quote_id, _CHANGED if isinstance(error, Outdated) else str(error))
    return posts.see("offers.show", quote_id=quote_id, revision=revision)


@blueprint.get("/offers/<int:revision>")
def show(quote_id: str, revision: int) -> Response:
    """Show an offer's files, and the form that mails them."""
    return _offer_page(quote_id, revision, {})


@blueprint.post("/offers/<int:revision>/email")
def send(quote_id: str, revision: int) -> Response:
    """Queue the offer's email, and redirect to the offer's page, which shows its delivery status."""
    addresses, message = posts.typed("email"), posts.typed("message")
    try:
        issuing.send(member(), quote_id, revision, addresses, message, posts.once(addresses.encode(), message.encode()))
    except RequestError as error:
        return _offer_page(quote_id, revision, {name: " ".join(faults) for name, faults in error.errors.items()})
    return posts.see("offers.show", quote_id=quote_id, revision=revision, _anchor="mail")


@blueprint.get("/offers/<int:revision>.pdf")
def pdf(quote_id: str, revision: int) -> Response:
    """Download an offer's PDF."""
    return _download(quote_id, revision, offer_pdf)


@blueprint.get("/offers/<int:revision>/sheets.zip")
def sheets(quote_id: str, revision: int) -> Response:
    """Download all the sheets of an offer as a ZIP archive."""
    return _download(quote_id, revision, sheets_zip)


@blueprint.get("/offers/<int:revision>/sheets/<int:number>.pdf")
def sheet(quote_id: str, revision: int, number: int) -> Response:
    """Download one sheet of an offer."""
    return _download(
        quote_id, revision, lambda each: each.sheet(number) if number in each.sheet_numbers else abort(404)
    )


@blueprint.get("/files/<name>")
def draft_file(quote_id: str, name: str) -> Response:
    """Download a file made from the quote as it stands."""
    if name == "lines.csv":
        quote = member().whole(quote_id)
        return file_response(f"{quote.number}-{name}", views.lines_csv(quote))
    return _built(quote_id, name) if name in draft_file_job.NAMES else abort(404)


@blueprint.get("/lines/<int:number>/sheet.pdf")
def draft_sheet(quote_id: str, number: int) -> Response:
    """Download a line's sheet as it stands."""
    return _built(quote_id, draft_file_job.sheet_name(number))


def _guard() -> Guard:
    """Return the guard for the quote version that the form showed. A form with no version is refused as outdated."""
    version = request.form.get("version", -1, type=int)
    return Guard(version, idempotency(posts.once(request.path.encode(), b"%d" % version)))


def _offer_page(quote_id: str, revision: int, errors: dict[str, str]) -> Response:
    who = member()
    stored = issuing.find_offer(who, quote_id, revision)
    quote = who.quotes.get(who.team, quote_id)
    return page(
        "quotes/offer.html",
        422 if errors else 200,
        quote=quote,
        offer=stored.offer,
        view=views.offer_view(who, stored),
        recipients=issuing.recipients_of(quote, stored),
        errors=errors,
    )


def _download(quote_id: str, revision: int, file: Callable[[StoredOffer], File]) -> Response:
    stored = issuing.printed_offer(member(), quote_id, revision, _PATIENCE_S)
    return file_response(*file(stored)) if stored else _building(quote_id)


def _built(quote_id: str, name: str) -> Response:
    who = member()
    data = issuing.draft_file(who, quote_id, name, _PATIENCE_S)
    return file_response(f"{who.quotes.get(who.team, quote_id).number}-{name}", data) if data else _building(quote_id)


def _building(quote_id: str) -> Response:
    return page("building.html", 202, back=posts.address("quote.show", quote_id=quote_id))
