"""Starts a quote: empty or with lines, from a batch or an enquiry, or as a copy."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from airsel.enquiries import SpreadsheetError
from airsel.enquiries.inputs import text_field
from airsel.enquiries.records import Table
from airsel.quotes import lines
from airsel.quotes.records import QuoteLine
from airsel.quotes.schemas import DetailsSchema, NewQuoteSchema, checked
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, uploads
from airsel.services.actions.quoting import drafts, enquiries
from airsel.services.actions.quoting.editing import Guard, Member, edit, idempotency
from airsel.services.actions.quoting.parts_lists import read_list
from airsel.workers.batches.stored import StoredBatch, file_name, sole
from airsel.workers.quotes.lines_job import NO_TABLE
from airsel.workers.store.job_store import Idempotency
from airsel.workers.store.jobs import Job
from airsel.workers.store.quote_store import NoSuchQuote, StoredQuote

_COPIED = (
    "customer",
    "former_customers",
    "currency",
    "exchange_rate",
    "list_currency",
    "discount",
    "units",
    "envelopes",
)
_LONGEST_LIST = 50_000  # bytes


def start(member: Member, body: object, idempotency_key: str | None = None) -> StoredQuote:
    """Make a draft from the fields of `NewQuoteSchema`. Raises NoSuchJob if its batch is not the team's."""
    given, once = checked(NewQuoteSchema(), body), idempotency(idempotency_key, body)
    if once and (first := member.quotes.repeated(member.team, once)):
        return first
    new, batch, copy = given.pop("lines", []), given.pop("batch", None), given.pop("copy", None)
    if batch and copy:
        raise RequestError({"copy": ["Give a batch or a quote to copy, but not both."]})
    added = drafts.new_lines(new, "lines.{}.")
    if batch:
        quote = _from_batch(member, batches.find(member.store, member.team, batch))
    elif copy:
        quote = _copy_of(member, member.whole(copy), given)
    else:
        quote = _blank(member, "Started the quote.")
        quote.head["customer"]["name"] = sole(text_field(each.get("request"), "customer") for each in new)
    quote.add_lines(added)
    return _created(member, quote, given, once)


def open_batch(member: Member, batch: Job) -> StoredQuote:
    """Return the quote that was made from a batch, and make one if there is none."""
    with suppress(NoSuchQuote):
        if quote_id := member.quotes.made_from(batch):
            return member.quotes.get(member.team, quote_id)
    return _created(member, _from_batch(member, batch), {}, Idempotency(f"opened {batch.id}", b""))


def upload(member: Member, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str) -> StoredQuote:
    """Make a draft of an enquiry, with the options of a batch's upload. Raises SpreadsheetError too."""
    given = checked(DetailsSchema(), {key: options[key] for key in ("reference", "customer") if options.get(key)})
    quote = _blank(member, f"Uploaded the enquiry {file_name(name)}.")
    with _reading(member, data, name, options) as (table, new, customer):
        quote.parts["table"], quote.head["customer"]["name"] = table, "" if "customer" in given else customer
        quote.add_lines(new)
        return _created(member, quote, given, uploads.idempotency(idempotency_key, data, options))


def upload_revised(
    member: Member, quote_id: str, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str
) -> StoredQuote:
    """Put a revised enquiry on a quote. Raises SpreadsheetError too."""
    guard = Guard(once=uploads.idempotency(idempotency_key, data, options))
    with _reading(member, data, name, options) as (table, new, _):

        def work(quote: StoredQuote) -> None:
            enquiries.take_revised(quote, table, new, file_name(name))

        return edit(member, quote_id, guard, work, needs_room=True)[0]


@contextmanager
def _reading(
    member: Member, data: bytes, name: str, options: Mapping[str, str]
) -> Iterator[tuple[Table, list[QuoteLine], str]]:
    """Yield an enquiry's table, lines and customer. A text that cannot be read as a table is tried as a parts list."""
    with ExitStack() as stack:
        try:
            enquiry = stack.enter_context(uploads.reading(member.store, member.team, data, name, options))
        except SpreadsheetError:
            listed, unused = read_list(data.decode(errors="replace") if len(data) <= _LONGEST_LIST else "")
            if not listed:
                raise
            notes = ["Read as a list of parts.", *(f"Not used: “{text[:300]}”" for text in unused)]
            found = NO_TABLE | {"notes": notes}, list(map(enquiries.listed_line, listed)), ""
        else:
            customer = sole(text_field(row["request"], "customer") for row in enquiry.rows())
            found = enquiry.table, [enquiries.line_of(enquiry.table, row) for row in enquiry.rows()], customer
        yield found


def _blank(member: Member, how: str) -> StoredQuote:
    quote = member.quotes.new(member.team, member.actor, how)
    if member.actor.name == member.team:  # the key names no person
        quote.head["salesperson"]["name"] = ""
    return quote


def _created(member: Member, quote: StoredQuote, given: Mapping[str, Any], once: Idempotency | None) -> StoredQuote:
    told = len(quote.events)
    drafts.set_details(member, quote, given)
    # The details that a new quote starts with are not changes, so drop the history entries that they made.
    quote.head["last_event"], quote.head["version"], quote.events = told, 1, quote.events[:told]
    return member.quotes.create(quote, once)


@batches.unless_deleted()
def _from_batch(member: Member, job: Job) -> StoredQuote:
    batch = StoredBatch(member.store, job)
    revision = f"revision {job.revision} of " if job.revision > 1 else ""
    quote = _blank(member, f"Made the quote from {revision}batch {job.id[:8]}.")
    quote.head.update({"batch": job.id, "reference": job.reference or batch.name})
    quote.head["customer"]["name"], quote.parts["table"] = batch.customer, batch.table
    quote.add_lines([enquiries.line_of(batch.table, row, digest) for row, digest in batch.records()])
    return quote


def _copy_of(member: Member, source: StoredQuote, given: Mapping[str, Any]) -> StoredQuote:
    """Return a copy of a quote without its offers, approval, rebate or expiry date, to be sized and priced anew."""
    quote = _blank(member, f"Copied the quote from {source.number}.")
    old: Mapping[str, Any] = source.head
    quote.head.update({name: old[name] for name in _COPIED})  # type: ignore[typeddict-item]
    if (given.get("customer") or {}).get("name", old["customer"]["name"]) == old["customer"]["name"]:
        # Another customer must not read what was agreed with this one.
        quote.head.update({"reference": old["reference"], "note": old["note"], "terms": old["terms"]})
    if table := source.part("table"):
        quote.parts["table"] = table
    if source.head["salesperson"]["name"] == quote.head["salesperson"]["name"]:
        quote.head["salesperson"] = source.head["salesperson"]
    quote.add_lines([lines.renewed(line) for line in source.lines() if not line["rebate"]])
    return quote
