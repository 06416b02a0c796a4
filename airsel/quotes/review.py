"""The review before an offer is issued: the warnings that the issuer must see, and the obstacles that block it."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, TypedDict

from airsel.quotes.lines import status_of
from airsel.quotes.machines import alternatives, half_presses
from airsel.quotes.offer import by_text, long_date
from airsel.quotes.pricing import price_of, quantity_of
from airsel.quotes.records import Article, QuoteHead, QuoteLine

ApprovalRule = Literal["never", "provisional", "always"]

_USUAL_SHARES = (Decimal("0.5"), Decimal(2))  # a price outside these multiples of the list price may be a typo
_STATES = {
    "invalid": "the description has faults, so the offer asks the customer for what is missing",
    "no_fit": "no unit fits, and the offer says so",
    "failed": "sizing failed, so the offer has no unit for it",
    "provisional": "provisional, and marked on the offer as to be confirmed",
}


class Review(TypedDict):
    """The findings of a review, as sentences for the person who issues the offer."""

    obstacles: list[str]  # no offer is issued while there is one
    resized: list[str]  # how lines came out differently under a new catalog or release
    unread: list[str]  # the texts of an enquiry that were not understood
    cautions: list[str]


def needs_approval(head: QuoteHead, rule: ApprovalRule) -> bool:
    """Return whether the site wants an engineer to sign a quote before it is offered, and none has."""
    return not head["approval"] and (rule == "always" or (rule == "provisional" and head["provisional_count"] > 0))


def awaits_approval(head: QuoteHead, rule: ApprovalRule) -> bool:
    """Return whether an open quote waits for an engineer: by the site's rule, or because someone has asked."""
    is_held_up = head["line_count"] > 0 and head["edited_since_offer"] and needs_approval(head, rule)
    return head["status"] not in ("won", "lost") and (head["approval_asked"] or is_held_up)


def review(head: QuoteHead, lines: Sequence[QuoteLine], rule: ApprovalRule, today: date) -> Review:
    """Return the obstacles and warnings for a quote that is about to be issued."""
    obstacles = []
    if needs_approval(head, rule):
        which = "every offer" if rule == "always" else "an offer with a provisional line"
        obstacles.append(f"An engineer must approve {which} before it is issued.")
    if head["valid_until"] and head["valid_until"] < today.isoformat():
        obstacles.append(f"The offer would have run out on {long_date(head['valid_until'])}. Give a later day.")
    if Decimal(head["total"]) < 0:
        obstacles.append("The rebate is more than the other lines come to.")
    equipping = [(number, f"{text}.") for number, text in wrongly_equipped(lines).items()]
    return {
        "obstacles": obstacles,
        "resized": [f"Line {line['number']}: {'; '.join(line['changed'])}." for line in lines if line["changed"]],
        "unread": by_text("Line", ((line["number"], text) for line in lines for text in unread_of(line))),
        "cautions": [
            *_of_the_quote(head),
            *by_text("Line", equipping),
            *by_text("Line", ((line["number"], f"{text}.") for line in lines for text in _of_a_line(line, head))),
        ],
    }


def wrongly_equipped(lines: Sequence[QuoteLine]) -> dict[int, str]:
    """Return a warning, by line number, where a machine has two units for one duty or a press lacks one of its two."""
    doubled = alternatives(line for line in lines if not line["optional"])
    return {
        **{
            n: f"the quote has no {unit} for this press; the line's result offers one"
            for n, unit in half_presses(lines).items()
        },
        **{n: f"it is an alternative to line {first}, and both are in the total" for n, first in doubled.items()},
    }


def unread_of(line: QuoteLine) -> list[str]:
    """Return the texts beside a line's row that were not understood, each with its column's header."""
    unread = line["row"].get("unread", ()) if line["row"] else ()
    return [f'{each["header"] or "No header"}: "{each["text"]}"' for each in unread]


def out_of_date(line: QuoteLine, head: QuoteHead) -> Iterator[str]:
    """Yield a warning for each typed price or text whose unit, currency or goods total has changed since."""
    basis, article = line["price_basis"], line["article"]
    if basis and basis["currency"] != head["currency"]:
        yield f"its price was typed in {basis['currency']}, and now counts as {head['currency']}"
    if basis and basis["article"] and article and basis["article"] != article["name"]:
        yield f"its price was typed for the {basis['article']}, and it is now the {article['name']}"
    elif basis and line["rebate"] and Decimal(basis["goods"]) != Decimal(head["goods"]):
        yield f"this rebate was set when the goods came to {basis['goods']}, and they now come to {head['goods']}"
    for name, unit in line["written_for"].items():
        if article and unit != article["name"]:
            yield f"its {name} was typed for the {unit}, and it is now the {article['name']}"


def doubts_of(line: QuoteLine, head: QuoteHead) -> Iterator[str]:
    """Yield the warnings about one line, such as an outdated or unusual price, errata, or a former customer's name."""
    article, sizing = line["article"], line["sizing"]
    yield from out_of_date(line, head)
    yield from (text[0].lower() + text[1:].removesuffix(".") for text in (sizing["errata"] if sizing else ()))
    price = price_of(line, head)
    if price.amount and price.list_price and Decimal(price.list_price):
        share = Decimal(price.amount) / (Decimal(price.quantity) * Decimal(price.list_price))
        if not _USUAL_SHARES[0] <= share <= _USUAL_SHARES[1]:
            yield f"its price, after any discount, is {share * 100:.0f} % of the list price of {price.list_price}"
    if article and article["price"] and not price.unit_price:
        yield f"its list price is in {article['currency']}, and the quote has no exchange rate for that"
    if sizing and Decimal(quantity_of(line)) % sizing["per_machine"]:
        yield f"each machine needs {sizing['per_machine']}, and the quantity is {quantity_of(line)}"
    if article and line["kind"] in ("part", "item") and (called := _called_otherwise(line, article)):
        yield f"the enquiry calls it “{called[:80]}”, and the number is that of: {article['name']}"
    if line["named"] and not article:
        yield "it is no longer in the catalog"
    if head["former_customers"]:
        notes = str(line["request"].get("notes") or "") if isinstance(line["request"], dict) else ""
        if name := former_customer_in(head, line["reference"], line["description"], notes):
            yield f"its reference, description or notes still name {name}"


def _called_otherwise(line: QuoteLine, article: Article) -> str:
    """Return the enquiry's description of a part, if it shares no word with the article's name.

    Otherwise, or if the line's description has been edited since, return an empty string. Words are compared by
    their first four letters.
    """
    theirs = (
        line["description"] if line["enquired"] and line["enquired"].get("description") == line["description"] else ""
    )
    said, known = (
        {word[:4] for word in re.findall(r"[^\W\d_]{3,}", text.casefold())} for text in (theirs, article["name"])
    )
    return theirs if said and not said & known else ""


def former_customer_in(head: QuoteHead, *texts: str) -> str | None:
    """Return the name of a former customer of the quote that any of the texts mentions; None if there is none."""
    text, present = "\n".join(texts).casefold(), head["customer"]["name"].casefold()
    for name in head["former_customers"]:
        # The name's first word counts as a mention too: "Alpha" for "The Alpha Company".
        short = next((word for word in re.findall(r"\w{3,}", name.casefold()) if word != "the"), "")
        ways = [name.casefold(), *([short] if short not in present else [])]
        if any(re.search(rf"(?<!\w){re.escape(way)}(?!\w)", text) for way in ways):
            return name
    return None


def _of_the_quote(head: QuoteHead) -> Iterator[str]:
    if not head["customer"]["name"]:
        yield "The quote names no customer."
    elif not head["customer"]["address"]:
        yield "The customer has no address."
    if not head["salesperson"]["email"]:
        yield "The salesperson has no email address, so the customer's replies go to the service's own."
    if name := former_customer_in(head, head["reference"], head["note"], head["terms"]):
        yield f"The quote's reference, note or terms still name {name}."
    elif head["former_customers"] and (texts := " ".join(filter(None, (head["note"], head["terms"])))):
        yield f"The quote was for another customer before. Do its note and terms hold for this one? “{texts[:300]}”"
    if head["proposal_count"]:
        yield "The customer has sent answers that are neither accepted nor dismissed."


def _of_a_line(line: QuoteLine, head: QuoteHead) -> Iterator[str]:
    if line["declined"]:
        return
    if state := _STATES.get(status_of(line) or ""):
        yield state
    if (line["article"] or line["kind"] == "text") and not price_of(line, head).amount:
        yield "no price, so the offer says “on request”"
    if head["envelopes"] and line["article"] and line["sizing"] and line["sizing"]["no_envelope"]:
        yield "no CAD envelope goes with it, since the catalog lacks its diameter or length"
    yield from doubts_of(line, head)
