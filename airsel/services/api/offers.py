"""/v1/quotes/{id}: its approval, and its offers with their files and mail."""

from collections.abc import Callable, Iterable
from typing import Any

from flask import Response, abort, url_for

from airsel.services.actions import mail
from airsel.services.actions.quoting import issuing, views
from airsel.services.api import quote_schemas as schemas
from airsel.services.api.batches import BUILDING, building, saved_as, wait_for_file_s
from airsel.services.api.mail import ResendSchema, mail_fields, mail_operation
from airsel.services.api.messages import awaited, json_response, wait_asked
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.api.quotes import changing, etag, guard, member, quote_response
from airsel.services.context import current_store, site_address
from airsel.workers.batches.exports import MEDIA_TYPES
from airsel.workers.quotes.offers import StoredOffer

blueprint = Blueprint("offers", __name__, url_prefix="/v1/quotes", description="Approve a quote, issue it and send it.")

File = tuple[str, bytes | Iterable[bytes]]  # a file's name and content


def _file(extension: str) -> dict[str, Any]:
    file = content("The file. Its bytes never change.", media_type=MEDIA_TYPES[extension])
    return {"parameters": [PREFER], "responses": {200: file, 202: BUILDING, **problems(404, 409)}}


@blueprint.operation("POST", "/<quote_id>/approval", **changing({200: content("The quote.", schemas.QuoteSchema)}))
def approve_quote(quote_id: str, **headers: str) -> Response:
    """Approve the quote's lines as they stand. This needs an engineer's key. Any technical edit voids the approval."""
    return quote_response(issuing.approve(member(), quote_id, guard(headers)))


@blueprint.operation(
    "POST",
    "/<quote_id>/review",
    responses={200: content("What to check before issuing the offer.", schemas.ReviewSchema), **problems(404, 409)},
)
def review_quote(quote_id: str) -> Response:
    """List what to check before issuing an offer.

    Lines that were sized with another catalog or release of Airsel are sized again first.
    """
    issuing.bring_up_to_date(member(), quote_id)
    quote = member().whole(quote_id)
    offer, found = issuing.next_offer(member(), quote, site_address())
    return json_response({"revision": offer["revision"], "changes": offer["changes"], **found}, 200, etag(quote))


@blueprint.operation("POST", "/<quote_id>/offers", **changing({201: content("The offer.", schemas.IssuedSchema)}))
def issue_offer(quote_id: str, **headers: str) -> Response:
    """Issue the quote as an offer, frozen under the next revision number.

    A line that was sized with another catalog or release of Airsel is sized again first. If that changes the line, the
    answer is a 409 that lists the changes in `resized`, and the next POST issues the offer.
    """
    quote, revision, found = issuing.issue(member(), quote_id, site_address(), guard(headers))
    location = {"Location": url_for(".get_offer", quote_id=quote_id, revision=revision)}
    return json_response({**_offer(quote_id, revision), **found}, 201, location | etag(quote))


@blueprint.operation(
    "GET",
    "/<quote_id>/offers/<int:revision>",
    parameters=[PREFER],
    responses={200: content("The offer.", schemas.OfferSchema), **problems(404)},
)
def get_offer(quote_id: str, revision: int) -> Response:
    """Read an offer's total, its changes since the previous offer, and the delivery status of its mail."""
    return json_response(_offer(quote_id, revision))


@blueprint.operation("GET", "/<quote_id>/offers/<int:revision>.pdf", **_file("pdf"))
def get_offer_pdf(quote_id: str, revision: int) -> Response:
    """Download an offer."""
    return _download(quote_id, revision, offer_pdf)


@blueprint.operation("GET", "/<quote_id>/offers/<int:revision>/sheets.zip", **_file("zip"))
def get_offer_sheets(quote_id: str, revision: int) -> Response:
    """Download all the sheets of an offer."""
    return _download(quote_id, revision, sheets_zip)


@blueprint.operation("GET", "/<quote_id>/offers/<int:revision>/sheets/<int:number>.pdf", **_file("pdf"))
def get_offer_sheet(quote_id: str, revision: int, number: int) -> Response:
    """Download the sheet of one line, as it was issued."""

    def sheet(stored: StoredOffer) -> File:
        return stored.sheet(number) if number in stored.sheet_numbers else abort(404, "That line has no sheet.")

    return _download(quote_id, revision, sheet)


@blueprint.operation("POST", "/<quote_id>/offers/<int:revision>/email", **mail_operation(ResendSchema))
def mail_offer(quote_id: str, revision: int, idempotency_key: str | None = None) -> Response:
    """Email an offer with its sheets. Without `email`, it goes to the quote's customer."""
    given = mail_fields(("email", "message"))
    sent = issuing.send(member(), quote_id, revision, given.get("email"), given.get("message"), idempotency_key)
    has_ended = awaited(sent).ended
    delivery = mail.delivery(current_store(), issuing.find_offer(member(), quote_id, revision).job)
    return json_response(delivery, 200 if has_ended and wait_asked() else 202)


def offer_pdf(stored: StoredOffer) -> File:
    """Return the file name and content of an offer's PDF."""
    return f"{stored.stem}.pdf", stored.pdf()


def sheets_zip(stored: StoredOffer) -> File:
    """Return the file name and content of the ZIP archive of an offer's sheets."""
    return f"{stored.stem}-sheets.zip", stored.sheets_zip()


def file_response(name: str, data: bytes | Iterable[bytes]) -> Response:
    """Return a response that downloads a quote's file under `name`, with no "airsel-" prefix."""
    return Response(data, headers=saved_as(name, ""), mimetype=MEDIA_TYPES[name.rpartition(".")[2]])


def _offer(quote_id: str, revision: int) -> dict[str, Any]:
    stored = issuing.find_offer(member(), quote_id, revision)
    stored.job = awaited(stored.job)
    return views.offer_view(member(), stored)


def _download(quote_id: str, revision: int, file: Callable[[StoredOffer], File]) -> Response:
    stored = issuing.printed_offer(member(), quote_id, revision, wait_for_file_s())
    return file_response(*file(stored)) if stored else building()
