"""An offer: a quote frozen as the customer gets it. It holds every word and figure that its PDF prints."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypedDict

from airsel.quantities.reading import System
from airsel.quotes.lines import specified_of, to_specify_of
from airsel.quotes.lines import title_of as title_of_line
from airsel.quotes.machines import alternatives, are_of_one_machine, machine_key
from airsel.quotes.pricing import price_of
from airsel.quotes.records import FORMAT, Approval, Customer, CustomerQuestion, QuoteHead, QuoteLine, Salesperson
from airsel.quotes.sizings import UNCHECKED, answered
from airsel.selection.notation.phrases import days, money

_NO_UNIT = {
    "no_fit": "No standard unit suits these figures",
    "invalid": "We need to know more",
    "failed": "We have not sized this machine yet",
}


class Seller(NamedTuple):
    """What the site puts on every offer."""

    name: str = ""
    address: str = ""
    terms: str = ""
    offer_days: int | None = None  # the days for which an offer is valid, unless its quote sets `valid_until`


class OfferItem(TypedDict):
    """One line as the customer reads it. A text that does not apply is empty."""

    number: int
    reference: str
    task: str
    name: str  # of what is offered; empty for a machine that has no unit
    about: str
    figures: dict[str, str]
    caveats: list[str]
    warnings: list[str]
    is_certain: bool
    quantity: str
    unit_price: str | None
    discount: str | None
    amount: str | None
    delivery: str
    optional: bool
    declined: bool
    replaces: int | None  # the item in whose place this option is offered
    has_sheet: bool
    has_envelope: bool
    specified: dict[str, str]
    to_specify: list[str]


class OfferQuestion(TypedDict):
    """A question about one machine, which may have several items."""

    items: list[int]
    reference: str
    task: str
    units: System
    question: CustomerQuestion


class Offer(TypedDict):
    """What is issued. A revision of 0 is a preview of the draft."""

    format: int
    number: str  # of its quote; empty for the offer of a batch
    revision: int
    reference: str
    issued: str
    valid_until: str | None
    seller: str
    seller_address: str
    salesperson: Salesperson
    customer: Customer
    currency: str
    total: str
    note: str
    terms: str
    units: System
    catalog_version: str
    approval: Approval | None
    items: list[OfferItem]
    questions: list[OfferQuestion]
    questions_url: str | None
    changes: list[str]  # since the revision before


def make_offer(head: QuoteHead, lines: Sequence[QuoteLine], seller: Seller, number: str, today: date) -> Offer:
    """Return the offer that a quote's sized lines make today, as its next revision."""
    systems = [line["sizing"]["units"] for line in lines if line["sizing"]]
    versions = dict.fromkeys(line["edition"].rpartition(" ")[2] for line in lines if line["edition"])
    replaced = alternatives(lines)
    usual_end = (today + timedelta(seller.offer_days)).isoformat() if seller.offer_days else None
    return {
        "format": FORMAT,
        "number": number,
        "revision": head["revision"] + 1,
        "reference": head["reference"],
        "issued": today.isoformat(),
        "valid_until": head["valid_until"] or usual_end,
        "seller": seller.name,
        "seller_address": seller.address,
        "salesperson": head["salesperson"],
        "customer": head["customer"],
        "currency": head["currency"],
        "total": head["total"],
        "note": head["note"],
        "terms": head["terms"] or seller.terms,
        "units": head["units"] or ("si" if systems.count("si") > systems.count("us") else "us"),
        "catalog_version": ", ".join(versions) or "not used",
        "approval": head["approval"],
        "items": [_item(line, head, replaced.get(line["number"])) for line in lines],
        "questions": _questions(lines),
        "questions_url": None,
        "changes": [],
    }


def title_of(offer: Offer) -> str:
    """Return what an offer is called, such as "Q-0007, revision 2"."""
    stage = f"revision {offer['revision']}" if offer["revision"] else "draft"
    return f"{offer['number'] or offer['reference']}, {stage}"


def file_stem(offer: Offer) -> str:
    """Return how the names of an offer's files begin."""
    return f"{offer['number']}-rev{offer['revision']}"


def questions_by_item(offer: Offer) -> list[tuple[int, str]]:
    """Return (item number, question) for each question and each item that it concerns."""
    return [(number, each["question"]["text"]) for each in offer["questions"] for number in each["items"]]


def warnings_by_item(offer: Offer) -> list[tuple[int, str]]:
    """Return (item number, warning) for each safety warning."""
    return [(item["number"], text) for item in offer["items"] for text in item["warnings"]]


def to_specify_by_item(offer: Offer) -> list[tuple[int, str]]:
    """Return (item number, text) for each detail that the order must still state."""
    return [(item["number"], f"{text}.") for item in offer["items"] for text in item["to_specify"]]


def delivery_of(line: QuoteLine) -> str:
    """Return a line's delivery as it was typed, or else the price list's lead time."""
    typed, listed = line["delivery"], line["article"]["lead_time_days"] if line["article"] else None
    if typed:
        return days(int(typed)) if typed.isascii() and typed.isdecimal() else typed
    return "" if listed is None else days(listed)


def _item(line: QuoteLine, head: QuoteHead, replaces: int | None) -> OfferItem:
    article, sizing, price = line["article"], line["sizing"], price_of(line, head)
    if line["declined"]:
        name, about, article, sizing = title_of_line(line), ["We do not offer this."], None, None
    elif article:
        name, about = article["name"], [article["about"], *article["contents"]]
        about += [*map(answered, specified_of(line).items()), line["description"]]
    elif sizing:
        name, about = "", [_NO_UNIT[sizing["status"]], line["description"]]
    else:
        name, _, rest = line["description"].partition("\n")
        about = [rest]
    if article and sizing and sizing["per_machine"] > 1:
        about.append(f"Each machine needs {sizing['per_machine']}")
    caveats = sizing["caveats"] if sizing else []
    if line["percent"] and not line["declined"]:
        about.append(f"{line['percent']} % of the goods")
    if line["kind"] == "unit" and article:
        caveats = [UNCHECKED]
    return {
        "number": line["number"],
        "reference": line["reference"],
        "task": sizing["task"] if sizing else "",
        "name": name,
        "about": "\n".join(filter(None, about)),
        "figures": sizing["figures"] if sizing else {},
        "caveats": caveats,
        "warnings": sizing["warnings"] if sizing else [],
        "is_certain": not (caveats or (sizing and sizing["status"] != "selected")),
        "quantity": price.quantity,
        "unit_price": price.unit_price if name and not line["declined"] else None,
        "discount": price.discount if price.amount and Decimal(price.discount or 0) else None,
        "amount": price.amount,
        "delivery": delivery_of(line) if name and not line["declined"] else "",
        "optional": line["optional"],
        "declined": line["declined"],
        "replaces": replaces if line["optional"] else None,
        "has_sheet": bool(article and sizing and sizing["result"]),
        "has_envelope": bool(head["envelopes"] and sizing and sizing["result"] and not sizing["no_envelope"]),
        "specified": specified_of(line),
        "to_specify": [each["text"] for each in to_specify_of(line) if article],
    }


def _questions(lines: Iterable[QuoteLine]) -> list[OfferQuestion]:
    """Return the questions for the customer. Lines for the same machine share one copy of each question."""
    found: dict[object, OfferQuestion] = {}
    first_lines: dict[bytes | None, QuoteLine] = {}
    for line in lines:
        if (sizing := line["sizing"]) and sizing["customer_questions"] and not line["declined"]:
            first_line = first_lines.setdefault(machine_key(line["request"]), line)
            machine = first_line if are_of_one_machine(first_line["request"], line["request"]) else line
            for question in sizing["customer_questions"]:
                first: OfferQuestion = {
                    "items": [],
                    "reference": line["reference"],
                    "task": sizing["task"],
                    "units": sizing["units"],
                    "question": question,
                }
                items = found.setdefault((machine["number"], *question.values()), first)["items"]
                if line["number"] not in items:
                    items.append(line["number"])
    return list(found.values())


def changes_since(old: Offer, new: Offer) -> list[str]:
    """Return what a customer who has the old offer must know about the new one."""
    if old["customer"]["name"] and old["customer"]["name"].casefold() != new["customer"]["name"].casefold():
        return ["The offer is made to another customer."]  # the new customer must not see the old prices
    before, after = ({item["number"]: item for item in offer["items"]} for offer in (old, new))
    said = []
    for number in sorted(before.keys() | after.keys()):
        if number not in before:
            kind = "a new option" if after[number]["optional"] else "new"
            said.append(f"Item {number} is {kind}: {_name(after[number])}.")
        elif number not in after:
            said.append(f"Item {number} is no longer offered: {_name(before[number])}.")
        elif shifts := list(_shifts(before[number], after[number], new["units"], old["currency"] == new["currency"])):
            said.append(f"Item {number}: {'; '.join(shifts)}.")
    if old["valid_until"] != new["valid_until"] and new["valid_until"]:
        said.append(f"The offer now holds until {long_date(new['valid_until'])}.")
    for name, label in (("note", "Our note"), ("terms", "The text of our terms")):
        if old.get(name) != new.get(name):
            said.append(f"{label} has changed.")
    if old["customer"]["address"] and old["customer"]["address"] != new["customer"]["address"]:
        said.append("Your address has changed.")
    if old["salesperson"]["name"] != new["salesperson"]["name"] and new["salesperson"]["name"]:
        said.append(f"Your contact is now {new['salesperson']['name']}.")
    totals = [f"{money(offer['total'], new['units'])} {offer['currency']}" for offer in (old, new)]
    if totals[0] != totals[1]:
        said.append(f"The total was {totals[0]} and is now {totals[1]}.")
    return said


def _name(item: OfferItem) -> str:
    return " for ".join(filter(None, (item["name"], item["reference"]))) or "a machine with no unit yet"


def _shifts(old: OfferItem, new: OfferItem, units: System, same_currency: bool) -> Iterator[str]:
    def facts(item: OfferItem) -> dict[str, str]:
        price = money(item["unit_price"], units) if item["unit_price"] else ""
        return {
            "the unit" if item["task"] else "it": item["name"],
            **{f"“{label}”": text for label, text in item["figures"].items()},
            "the quantity": item["quantity"],
            "the price each": price if same_currency else "",
            "the discount": f"{item['discount']} %" if item["discount"] else "",
            "delivery": item["delivery"],
        }

    before, after = facts(old), facts(new)
    if new["declined"]:
        yield from () if old["declined"] else ["we no longer offer it"]
        return
    if new["name"] and (old["declined"] or not old["name"]):
        yield f"we can now offer the {new['name']}"
        return
    for label in after | before:
        if not before.get(label) and after.get(label):
            yield f"{label} is now {after[label]}"
        elif before.get(label, "") != after.get(label, ""):
            yield f"{label} was {before[label]} and is now {after.get(label) or 'none'}"
    if old["name"] == new["name"] and old["about"] != new["about"]:
        yield "its description has changed"
    if old["warnings"] != new["warnings"]:
        yield "its safety warnings have changed"
    if old["is_certain"] != new["is_certain"]:
        yield "it is now confirmed" if new["is_certain"] else "it is now to be confirmed"
    if old["optional"] != new["optional"]:
        yield "it is now an option" if new["optional"] else "it is now in the total"


def long_date(day: str) -> str:
    """Return a date that reads the same in every country.

    >>> long_date("2027-03-04")
    '4 March 2027'
    """
    read = date.fromisoformat(day[:10])
    return f"{read.day} {read:%B %Y}"


def by_text(noun: str, found: Iterable[tuple[int, str]]) -> list[str]:
    """Group (number, text) pairs by text, and return one sentence for each, such as "Items 1, 2: text"."""
    numbers: dict[str, set[int]] = {}
    for number, text in found:
        numbers.setdefault(text, set()).add(number)
    return [f"{numbered(noun, sorted(each))}: {text}" for text, each in numbers.items()]


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """Return a noun with its numbers, writing a run of three or more as a range.

    >>> numbered("Item", [2]), numbered("Line", [1, 2, 4, 5, 6])
    ('Item 2', 'Lines 1, 2, 4 to 6')
    """
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    named = ", ".join(f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
    return f"{noun}{'s' if len(numbers) > 1 else ''} {named}"
