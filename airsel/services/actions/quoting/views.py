"""A quote as plain data, for the API's answers and the portal's pages."""

import codecs
import csv
from decimal import Decimal
from io import BytesIO
from typing import Any

from airsel.enquiries.records import describe_question, errors_by_field, guard
from airsel.quotes import review
from airsel.quotes.lines import specified_of, status_of, to_specify_of
from airsel.quotes.offer import delivery_of
from airsel.quotes.pricing import price_of
from airsel.quotes.records import QuoteHead, QuoteLine
from airsel.services.actions import mail
from airsel.services.actions.quoting import answers, enquiries, issuing
from airsel.services.actions.quoting.editing import Member
from airsel.workers.quotes.offers import StoredOffer
from airsel.workers.store.quote_store import StoredQuote

_SHOWN = ("version", "status", "customer", "salesperson", "currency", "total", "approval", "edited_since_offer")
# The headers of lines.csv, each with its key in a line's view.
_COLUMNS = {
    "line": "number",
    **{name: name for name in ("reference", "unit", "part_number", "description", "status", "quantity", "unit_price")},
    "discount": "applied_discount",
    **{name: name for name in ("amount", "delivery", "optional")},
}


def summary(quote: StoredQuote) -> dict[str, Any]:
    """Return a quote as a list shows it. This reads none of its lines."""
    head = quote.head
    return {
        "id": quote.id,
        "number": quote.number,
        "reference": head["reference"] or None,
        **{name: head.get(name) for name in _SHOWN},
        "revision": head["revision"] or None,
        "outcome": head["outcome"] or None,
        "approval_asked": head["approval_asked"],
        "line_count": head["line_count"],
        "sizing_count": head["waiting_count"],
        "proposal_count": head["proposal_count"],
        "created_at": quote.created,
        "changed_at": quote.changed,
    }


def in_full(member: Member, quote: StoredQuote) -> dict[str, Any]:
    """Return a whole quote."""
    head, lines = quote.head, quote.lines()
    questions = [
        {
            "column": each["column"],
            "field": each["field"],
            "question": describe_question(each),
            "answer": each["answer"],
        }
        for each in enquiries.file_questions(lines)
    ]
    return summary(quote) | {
        **{name: head.get(name) for name in ("exchange_rate", "discount", "valid_until", "units", "batch")},
        **{name: head.get(name) or None for name in ("note", "terms")},
        "envelopes": head["envelopes"],
        "removed": head["removed"],
        "needs_approval": review.needs_approval(head, member.store.settings.approval),
        "lines": [line_view(line, head) for line in lines],
        "notes": reading_notes(quote),
        "questions": questions,
        "proposals": proposals(quote),
        "offers": issuing.offers_of(quote),
        "history": member.quotes.history(quote),
    }


def reading_notes(quote: StoredQuote) -> list[str]:
    """Return the notes on how the quote's enquiry was read, except any that name a former customer of the quote."""
    table = quote.part("table")
    return [note for note in table["notes"] if not review.former_customer_in(quote.head, note)] if table else []


def proposals(quote: StoredQuote) -> list[dict[str, Any]]:
    """Return the customer's answers that wait for the salesperson."""
    return [
        {**each, "question": each["question"]["text"], "field": each["question"]["field"]}
        | {"acceptable": answers.is_acceptable(each)}
        for each in quote.proposals()
    ]


def line_view(line: QuoteLine, head: QuoteHead) -> dict[str, Any]:
    """Return one line with its prices. What does not apply is None or empty."""
    price, article, named = price_of(line, head), line["article"], line["named"]
    sizing: Any = line["sizing"] or {}
    quantity = Decimal(price.quantity)
    return {
        "number": line["number"],
        "kind": line["kind"],
        "request": line["request"],
        **{name: named.get(name) for name in ("model", "elements", "arrangement", "extra")},
        "part_number": article["part_number"] if article else named.get("part_number"),
        "description": line["description"] or None,
        "reference": line["reference"] or None,
        "quantity": float(quantity) if quantity % 1 else int(quantity),
        "list_price": price.list_price,
        "unit_price": price.unit_price,
        "discount": line["discount"],
        "applied_discount": price.discount,
        "amount": price.amount,
        "delivery": delivery_of(line) or None,
        "optional": line["optional"],
        **{name: line.get(name) for name in ("rebate", "declined", "percent")},
        "status": status_of(line),
        "unit": article["name"] if article else None,
        "about": article["about"] if article else None,
        "summary": sizing.get("summary") or None,
        **{name: sizing.get(name, []) for name in ("questions", "to_confirm", "would_work", "warnings")},
        "to_specify": to_specify_of(line),
        "specified": specified_of(line),
        "errors": errors_by_field(sizing.get("faults", ())),
        "unread": review.unread_of(line),
        "changed": line["changed"],
        "cautions": list(review.doubts_of(line, head)),
    }


def offer_view(member: Member, stored: StoredOffer) -> dict[str, Any]:
    """Return an offer's figures, the status of its printing, and the delivery status of its mail."""
    offer, job = stored.offer, stored.job
    shown = ("number", "revision", "issued", "valid_until", "currency", "total", "approval", "changes", "questions_url")
    return {
        **{name: offer.get(name) for name in shown},
        "status": job.status,
        "error": job.error,
        "sheets": stored.sheet_numbers,
        "email": mail.delivery(member.store, job),
    }


def lines_csv(quote: StoredQuote) -> bytes:
    """Return the lines with their prices as CSV, for an order system."""
    file = BytesIO()
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file))
    writer.writerow(["quote", *_COLUMNS, "currency"])
    for line in quote.lines():
        view = line_view(line, quote.head) | {"optional": "yes" if line["optional"] else "no"}
        cells = (guard("" if view[name] is None else str(view[name])) for name in _COLUMNS.values())
        writer.writerow([quote.number, *cells, quote.head["currency"]])
    return file.getvalue()
