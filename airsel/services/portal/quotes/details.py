"""A quote's customer, salesperson and terms; copying it, closing it and deleting it."""

from collections.abc import Mapping
from typing import Any

import orjson
from flask import Blueprint, Response, request

from airsel.catalog import default_catalog
from airsel.quotes.records import QuoteHead
from airsel.quotes.schemas import DetailsSchema, checked
from airsel.selection.validation.loading import RequestError
from airsel.services.actions.quoting import drafts, editing, starting
from airsel.services.api.quotes import member
from airsel.services.portal import posts
from airsel.services.portal.pages import page
from airsel.services.portal.quotes import merging
from airsel.workers.store.quote_store import StoredQuote

blueprint = Blueprint("details", __name__, url_prefix="/quotes/<quote_id>")

_PLAIN = ("reference", "currency", "exchange_rate", "discount", "valid_until", "units", "note", "terms")
_PARTIES = ("customer", "salesperson")


@blueprint.route("/details", methods=["GET", "POST"])
def edit(quote_id: str) -> Response:
    """Show the form, or save what was changed in it."""
    who = member()
    if request.method != "POST":
        return _form("quotes/details.html", quote_id)

    def work(quote: StoredQuote) -> None:
        current = _texts(quote.head)
        changes = {name: text for name, text in merging.typed_changes().items() if name in current}
        merging.require_uncontested(changes, current)
        # Keep the address and contact shown in the form, which a new name would otherwise clear.
        if "customer.name" in changes:
            changes = {name: text for name, text in current.items() if name.startswith("customer.")} | changes
        drafts.set_details(who, quote, checked(DetailsSchema(), _nested(changes)))

    try:
        editing.edit(who, quote_id, editing.UNGUARDED, work)
    except RequestError as error:
        return _form("quotes/details.html", quote_id, error)
    return posts.see("quote.show", quote_id=quote_id)


@blueprint.post("/take-over")
def take_over(quote_id: str) -> Response:
    """Make the current user the quote's salesperson."""
    who = member()
    drafts.change_details(who, quote_id, {"salesperson": {"name": who.actor.name, "email": who.actor.email}})
    return posts.see("quote.show", quote_id=quote_id)


@blueprint.route("/copy", methods=["GET", "POST"])
def copy(quote_id: str) -> Response:
    """Ask whom the copy is for, and make it."""
    if request.method != "POST":
        return _form("quotes/copy.html", quote_id)
    body: dict[str, Any] = {"copy": quote_id}
    if name := posts.typed("customer.name").strip():
        body["customer"] = {"name": name}
    try:
        made = starting.start(member(), body, posts.once(orjson.dumps(body)))
    except RequestError as error:
        return _form("quotes/copy.html", quote_id, error)
    return posts.see("details.edit" if name else "quote.show", quote_id=made.id)


@blueprint.route("/delete", methods=["GET", "POST"])
def delete(quote_id: str) -> Response:
    """Ask for confirmation, then delete the quote with its offers."""
    if request.method != "POST":
        return _form("quotes/delete.html", quote_id)
    drafts.delete(member(), quote_id)
    return posts.see("listing.show", deleted=1)


def _form(template: str, quote_id: str, error: RequestError | None = None) -> Response:
    who = member()
    quote = who.quotes.get(who.team, quote_id)
    return page(
        template,
        200 if error is None else 409 if isinstance(error, merging.Contested) else 422,
        quote=quote,
        current=_texts(quote.head),
        changes=merging.typed_changes() if error else {},
        errors={name: " ".join(messages) for name, messages in error.errors.items()} if error else {},
        colleagues=drafts.colleagues(who),
        list_currency=default_catalog().currency,
        offer_days=who.store.settings.offer_days,
    )


def _texts(head: QuoteHead) -> dict[str, str]:
    values: Mapping[str, Any] = head
    of_parties = {f"{party}.{name}": text for party in _PARTIES for name, text in values[party].items()}
    return (
        of_parties | {name: values[name] or "" for name in _PLAIN} | {"envelopes": "yes" if head["envelopes"] else ""}
    )


def _nested(texts: Mapping[str, str]) -> dict[str, Any]:
    body: dict[str, Any] = {}
    for path, text in texts.items():
        party, _, name = path.rpartition(".")
        (body.setdefault(party, {}) if party else body)[name] = text or None
    return body
