"""Edits of a quote and its lines. None of them makes a revision."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from airsel.enquiries.inputs import texts
from airsel.quotes import machines
from airsel.quotes.lines import new_line
from airsel.quotes.quote import Quote
from airsel.quotes.records import QuoteLine
from airsel.quotes.schemas import (
    LineEditSchema,
    LineFieldsSchema,
    QuoteEditSchema,
    ReadingSchema,
    RebateSchema,
    checked,
    request_faults,
)
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import mail
from airsel.services.actions.quoting import enquiries
from airsel.services.actions.quoting.editing import UNGUARDED, Guard, Member, check_guard, edit
from airsel.services.actions.revisions.comparison import describe_inputs
from airsel.workers.store.keyring import KeyRecord, KeyRing
from airsel.workers.store.quote_store import StoredQuote

_DETAILS, _LINE, _LINE_EDIT = QuoteEditSchema(), LineFieldsSchema(), LineEditSchema()


def colleagues(member: Member) -> list[KeyRecord]:
    """Return the newest key of each person of the team."""
    keys = KeyRing(member.store.redis).records()
    return list({key.person: key for key in keys if key.caller == member.team and key.person}.values())


def change_details(member: Member, quote_id: str, body: object, guard: Guard = UNGUARDED) -> StoredQuote:
    """Change the quote's own fields, such as its customer or currency, and not its lines."""
    given = checked(_DETAILS, body)
    return edit(member, quote_id, guard, lambda quote: set_details(member, quote, given))[0]


def set_details(member: Member, quote: Quote, given: Mapping[str, Any]) -> None:
    """Apply validated fields to the quote itself, within an edit. Raises RequestError."""
    person = given.get("salesperson") or {}
    if person.get("name") and "email" not in person and person["name"] != quote.head["salesperson"]["name"]:
        emails = {key.person.casefold(): key.email for key in colleagues(member)}
        given = {**given, "salesperson": person | {"email": emails.get(person["name"].casefold(), "")}}
    quote.change_details(given)
    head = quote.head
    if given.keys() & {"currency", "exchange_rate"} and head["list_currency"] not in (None, head["currency"]):
        needs_rate = any(line["kind"] != "text" and not line["unit_price"] for line in quote.lines())
        if needs_rate and not head["exchange_rate"]:
            message = f"Required: how many {head['currency']} does one {head['list_currency']} buy?"
            raise RequestError({"exchange_rate": [message]})


def new_lines(given: Sequence[Mapping[str, Any]], prefix: str = "") -> list[QuoteLine]:
    """Return a new line for each set of validated fields. Raises RequestError.

    Each faulty field's name starts with `prefix`, in which `{}` stands for the line's index.
    """
    lines, errors = [], dict[str, list[str]]()
    for place, fields in enumerate(given):
        faults = request_faults(fields)
        try:
            lines.append(new_line(fields))
        except RequestError as error:
            faults |= error.errors
        errors |= {prefix.format(place) + name: messages for name, messages in faults.items()}
    if errors:
        raise RequestError(errors)
    return lines


def add_line(member: Member, quote_id: str, body: object, guard: Guard = UNGUARDED) -> tuple[StoredQuote, int]:
    """Add one line, and return the quote and the new line's number."""
    lines = new_lines([checked(_LINE, body)])
    return edit(member, quote_id, guard, lambda quote: quote.add_lines(lines)[0], needs_room=True)


def change_line(member: Member, quote_id: str, number: int, body: object, guard: Guard = UNGUARDED) -> StoredQuote:
    """Change fields of one line."""
    given = checked(_LINE_EDIT, body)
    if faults := request_faults(given):
        raise RequestError(faults)
    fields = {name: value for name, value in given.items() if name != "confirmed"}

    def work(quote: StoredQuote) -> None:
        set_line(quote, number, fields, row_doubts(quote.line(number)) if given.get("confirmed") else ())

    return edit(member, quote_id, guard, work)[0]


def row_doubts(line: QuoteLine) -> list[str]:
    """Return the `confirmed` argument of `set_line` that confirms how a line's spreadsheet row was read.

    It holds "row" and each column with a doubt about this row alone. Questions about a whole column are left out.
    """
    doubts = line["row"].get("doubts", ()) if line["row"] else ()
    return ["row", *(doubt["column"] for doubt in doubts if "answer" not in doubt)]


def set_line(quote: Quote, number: int, given: Mapping[str, Any], confirmed: Collection[str] = ()) -> None:
    """Apply validated fields to a line, and clear its row's doubts in the `confirmed` columns. Raises RequestError."""
    line, fields, said = quote.line(number), dict(given), []
    if line["kind"] == "machine" and (request := fields.get("request", line["request"])) is not None:
        if "reference" in fields and isinstance(request, dict):
            request = request | {"reference": fields.pop("reference")}
        changes = describe_inputs(line["request"], request := machines.on_a_quote(request))
        # A request that is written differently but has the same values keeps its result.
        fields["request"], said = request if changes else line["request"], list(changes.values())
        if line["row"]:
            row = enquiries.edited_row(quote, line, request, changes, confirmed)
            if len(row.get("doubts", ())) < len(line["row"].get("doubts", ())) and not changes:
                said.append("confirmed how its row was read")
            is_as_it_was = row == {"doubts": []} | line["row"]
            fields["row"] = line["row"] if is_as_it_was else row
    quote.change_line(number, fields, said)


def set_machine(quote: Quote, number: int, request: Any, confirmed: Collection[str] = ()) -> None:
    """Change a line's request, and copy the machine's figures to its other lines. Raises RequestError.

    Those lines keep the fields that describe their own unit. If the duty changes, nothing is copied.
    """
    before = quote.line(number)["request"]
    others = [line for line in quote.lines() if machines.are_of_one_machine(before, line["request"])]
    set_line(quote, number, {"request": request}, confirmed)
    if others and (after := quote.line(number)["request"])["duty"] == before["duty"]:
        shared = {name: value for name, value in after.items() if name not in machines.OF_THE_UNIT}
        for line in others:
            own = {name: value for name, value in line["request"].items() if name in machines.OF_THE_UNIT}
            if own.get("spring_force"):  # a bare number must not change its meaning with the system of units
                own["spring_force"] = texts(line["request"])["spring_force"]
            set_line(quote, line["number"], {"request": shared | own})


def remove_line(member: Member, quote_id: str, number: int, guard: Guard = UNGUARDED) -> StoredQuote:
    """Take a line off a quote."""
    return edit(member, quote_id, guard, lambda quote: quote.remove_line(number))[0]


def restore_line(member: Member, quote_id: str, number: int, guard: Guard = UNGUARDED) -> StoredQuote:
    """Put a removed line back."""
    return edit(member, quote_id, guard, lambda quote: quote.restore_line(number))[0]


def agree_total(member: Member, quote_id: str, body: object, guard: Guard = UNGUARDED) -> StoredQuote:
    """Bring a quote to the `total` in `body`, by adding, changing or removing its rebate line."""
    return edit(member, quote_id, guard, lambda quote: set_total(quote, body))[0]


def set_total(quote: Quote, body: object) -> None:
    """Set the rebate as `agree_total` does, on a quote that is already being edited. Raises NotNow or RequestError."""
    if not (total := checked(RebateSchema(), body).get("total")):
        raise RequestError({"total": ["Required: what is the quote to come to?"]})
    quote.agree_total(total)


def answer_file_question(member: Member, quote_id: str, body: object, guard: Guard = UNGUARDED) -> StoredQuote:
    """Answer a question about a column of the enquiry, or about its numbers that have no unit, for every line."""
    given = checked(ReadingSchema(), body)
    columns, units = given.get("columns", {}), given.get("units", "")
    return edit(member, quote_id, guard, lambda quote: enquiries.read_again(quote, columns, units))[0]


def delete(member: Member, quote_id: str, guard: Guard = UNGUARDED) -> None:
    """Remove a quote with its offers and their mail."""
    quote = member.quotes.get(member.team, quote_id)
    check_guard(quote, guard)  # no receipt is stored, since deleting must work when the store is full
    mail.delete(member.store, member.quotes.record(quote))
