"""The fields of a quote itself: its customer, salesperson, currency, discount and so on."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, cast

from airsel.quotes.pricing import rounded
from airsel.quotes.records import FORMAT, Actor, QuoteHead
from airsel.selection.validation.loading import RequestError

DEFAULT_CURRENCY = "USD"  # used when the site has no price list

_PLAIN: dict[str, Any] = {
    "reference": "",
    "note": "",
    "terms": "",
    "outcome": "",
    "discount": None,
    "valid_until": None,
    "units": None,
    "envelopes": False,
}
_FORMER_CUSTOMERS = 10


def new_head(actor: Actor, list_currency: str | None) -> QuoteHead:
    """Return the head of an empty draft, whose salesperson is whoever starts it."""
    currency = list_currency or DEFAULT_CURRENCY
    return {
        "format": FORMAT,
        "version": 0,
        "status": "draft",
        "reference": "",
        "customer": {"name": "", "address": "", "contact": "", "email": ""},
        "former_customers": [],
        "salesperson": {"name": actor.name, "email": actor.email, "phone": ""},
        "currency": currency,
        "exchange_rate": None,
        "list_currency": list_currency,
        "discount": None,
        "valid_until": None,
        "units": None,
        "note": "",
        "terms": "",
        "envelopes": False,
        "outcome": "",
        "batch": None,
        "approval": None,
        "approval_asked": False,
        "total": rounded(Decimal(0), currency),
        "goods": rounded(Decimal(0), currency),
        "percent_lines": [],
        "line_count": 0,
        "waiting_count": 0,
        "provisional_count": 0,
        "proposal_count": 0,
        "removed": [],
        "last_line": 0,
        "last_event": 0,
        "last_proposal": 0,
        "revision": 0,
        "edited_since_offer": False,
        "has_unseen_changes": False,
    }


def changed_details(head: QuoteHead, given: Mapping[str, Any], list_currency: str | None) -> QuoteHead:
    """Return a copy of the head with the validated fields in `given` applied; None clears one. Raises RequestError."""
    new: dict[str, Any] = {**head, **{name: given[name] or blank for name, blank in _PLAIN.items() if name in given}}
    for party in ("customer", "salesperson"):
        if party in given:
            new[party] = _party(new[party], given[party])
    old_name, name = head["customer"]["name"], new["customer"]["name"]
    if old_name != name:
        former = (each for each in (*head["former_customers"], old_name) if each.casefold() not in name.casefold())
        new["former_customers"] = list(dict.fromkeys(former))[-_FORMER_CUSTOMERS:]
    if given.keys() & {"currency", "exchange_rate"}:
        new |= _money(head, given, list_currency)
    if status := given.get("status"):
        if status == "offered" and not head["revision"]:
            raise RequestError({"status": ["A quote becomes offered when an offer is issued."]})
        new["status"] = "offered" if status == "draft" and head["revision"] else status
        if new["status"] != head["status"] and "outcome" not in given:
            new["outcome"] = ""
    if "approval_asked" in given:
        new["approval_asked"] = bool(given["approval_asked"]) and not head["approval"]
    return cast(QuoteHead, new)


def _party(old: Mapping[str, str], given: Mapping[str, str | None] | None) -> dict[str, str]:
    """Return a customer or salesperson with `given` applied.

    A new name clears the fields that are not given, so that an offer cannot go to the previous party's address.
    """
    fields = {name: value or "" for name, value in (given or {}).items()}
    is_other = given is None or (old["name"] and fields.get("name", old["name"]).casefold() != old["name"].casefold())
    return {**(dict.fromkeys(old, "") if is_other else old), **fields}


def _money(head: QuoteHead, given: Mapping[str, Any], list_currency: str | None) -> dict[str, Any]:
    currency = given.get("currency", head["currency"]) or list_currency or DEFAULT_CURRENCY
    rate = given.get("exchange_rate", head["exchange_rate"] if currency == head["currency"] else None)
    if currency == list_currency:
        if rate and Decimal(rate) != 1:
            raise RequestError({"exchange_rate": [f"The price list is in {currency} too. Give another currency."]})
        rate = None
    return {"currency": currency, "exchange_rate": rate, "list_currency": list_currency}


def reprices(old: QuoteHead, new: QuoteHead) -> bool:
    """Return whether a change of the head can change the amount of a line."""
    return any(old.get(name) != new.get(name) for name in ("currency", "exchange_rate", "list_currency", "discount"))


def describe_details(old: QuoteHead, new: QuoteHead) -> list[str]:
    """Return a sentence for the history about each changed field. No sentence names a previous customer."""
    said = []
    if new["customer"]["name"] != old["customer"]["name"]:
        said.append(f"Set the customer to {new['customer']['name'] or 'nobody'}.")
    elif new["customer"] != old["customer"]:
        said.append("Changed the customer's address or contact.")
    if new["salesperson"]["name"] != old["salesperson"]["name"]:
        said.append(f"Handed the quote over to {new['salesperson']['name'] or 'nobody'}.")
    elif new["salesperson"] != old["salesperson"]:
        said.append("Changed the salesperson's email or phone.")
    labels = {
        "reference": "reference",
        "currency": "currency",
        "exchange_rate": "exchange rate",
        "discount": "discount in percent",
        "valid_until": "last valid day",
        "units": "units",
    }
    for name, label in labels.items():
        if (before := old.get(name)) != (after := new.get(name)):
            said.append(
                f"Changed the {label} from {before} to {after or 'none'}." if before else f"Set the {label} to {after}."
            )
    if new["note"] != old["note"]:
        said.append("Changed the note to the customer.")
    if new["envelopes"] != old["envelopes"]:
        said.append(f"Offers {'now' if new['envelopes'] else 'no longer'} come with CAD envelopes.")
    if new["terms"] != old["terms"]:
        said.append("Changed the terms.")
    if new["approval_asked"] != old["approval_asked"]:
        said.append("Asked for an engineer's approval." if new["approval_asked"] else "No longer asks for approval.")
    if new["status"] != old["status"]:
        is_closed = new["status"] in ("won", "lost")
        said.append(f"Marked the quote as {new['status']}." if is_closed else "Opened the quote again.")
    if new["outcome"] != old["outcome"] and (new["outcome"] or new["status"] == old["status"]):
        said.append(f"Order number or reason: {new['outcome'] or 'none'}")
    return said
