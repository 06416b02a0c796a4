"""The lines of a quote that come from an enquiry. Each keeps its row, with its cells and the doubts about them."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from airsel.enquiries import OptionError, SpreadsheetError
from airsel.enquiries.answers import answer
from airsel.enquiries.inputs import converted, request_of, rows_of, text_field, texts
from airsel.enquiries.records import Doubt, Row, Table, asked_once
from airsel.quotes.lines import new_line
from airsel.quotes.machines import on_a_quote
from airsel.quotes.quote import Quote
from airsel.quotes.records import EarlierState, QuoteLine
from airsel.selection.validation.loading import RequestError
from airsel.services.actions.quoting.parts_lists import Fields, ordered_in
from airsel.services.actions.revisions.comparison import describe_inputs
from airsel.services.actions.revisions.edits import with_own_cells
from airsel.workers.batches.digests import Digest


def line_of(table: Table, row: Row, digest: Digest | None = None) -> QuoteLine:
    """Return a new quote line for a row of an enquiry.

    `digest` is the row's outcome in a batch. If the line is then sized differently, the quote shows that as a change.
    """
    if digest is None and (ordered := ordered_in(table, row)):
        with suppress(RequestError):
            return listed_line(ordered)
    request = on_a_quote(request_of(table, row))
    line = new_line({"request": request, "row": row, "enquired": request})
    if digest is None or digest["status"] in ("pending", "not_run", "failed"):
        return line
    earlier: EarlierState = {
        "name": digest["unit"],
        "about": None,
        "status": digest["status"],
        "price": f"{digest['unit_price']} {digest['currency']}" if digest["unit_price"] else None,
        "fingerprint": None,
        "asked_for": False,
    }
    return line | {"earlier": earlier}


def listed_line(fields: Fields) -> QuoteLine:
    """Return the line for something that an enquiry orders by its number or name. Raises RequestError."""
    return new_line(fields | {"enquired": fields})


def file_questions(lines: Iterable[QuoteLine]) -> list[Doubt]:
    """Return the open questions about a column or the whole file. One answer to each settles it for every line."""
    return asked_once(doubt for line in lines if line["row"] for doubt in line["row"].get("doubts", ()))


def edited_row(
    quote: Quote, line: QuoteLine, request: Any, changed: Collection[str], confirmed: Collection[str]
) -> Row:
    """Return a line's spreadsheet row, updated to hold a new request. Raises RequestError.

    A doubt is cleared if its field is in `changed`, or its column is in `confirmed`. A fault of the row as a whole is
    cleared if `confirmed` holds "row".
    """
    old: Row = line["row"]
    doubts = [
        each
        for each in old.get("doubts", ())
        if (each["field"] or "notes") not in changed and each["column"] not in confirmed
    ]
    faults = [each for each in old["faults"] if each["field"] is None and "row" not in confirmed]
    if not changed:
        return old | {"doubts": doubts, "faults": [each for each in old["faults"] if each["field"] or each in faults]}
    try:
        table, (row,) = rows_of(quote.part("table"), {old["row"]: request})
    except SpreadsheetError as error:
        raise RequestError({"request": [str(error)]}) from error
    quote.parts["table"] = table
    return with_own_cells(table, row | {"doubts": doubts, "faults": [*row["faults"], *faults]}, old)


def read_again(quote: Quote, columns: Mapping[str, str], units: str) -> None:
    """Answer a question about a column, or about numbers with no unit, and reread the rows. Raises RequestError."""
    lines = {line["row"]["row"]: line for line in quote.lines() if line["row"]}
    if not (lines and (columns or units)):
        raise RequestError({"columns": ["Give columns or units." if lines else "No line is from an enquiry."]})
    try:
        table, rows = answer(quote.part("table"), (line["row"] for line in lines.values()), columns, units)
    except SpreadsheetError as error:
        raise RequestError({error.option if isinstance(error, OptionError) else "columns": [str(error)]}) from error
    quote.parts["table"] = table
    quote.tell(f"Answered a question about the file. {table['notes'][-1] if table['notes'] else ''}".strip())
    quote.count_edit()
    for row in rows:
        quote.change_line(lines[row["row"]]["number"], {"request": request_of(table, row), "row": row}, said=None)


def take_revised(quote: Quote, table: Table, new: Iterable[QuoteLine], name: str) -> None:
    """Replace a quote's enquiry with a revised one, whose lines are `new`.

    A line that is in both keeps its number and its price. It also keeps each figure that the team edited, unless the
    revised enquiry changes that figure too.
    """
    left, unmatched = {line["number"]: line for line in quote.lines() if line["enquired"] is not None}, list(new)
    quote.parts["table"] = table
    quote.tell(f"Uploaded a revised enquiry: {name}.")
    quote.count_edit()
    # Match by the strictest key first: a reference may be blank, or shared by a press's clutch and its brake.
    for likeness in (_all_it_asks, _reference_and_task, _reference):
        alike: defaultdict[str, deque[int]] = defaultdict(deque)
        for number, line in left.items():
            alike[likeness(line)].append(number)
        candidates, unmatched = unmatched, []
        for line in candidates:
            if (key := likeness(line)) and alike[key]:
                revise = _revise_machine if line["kind"] == "machine" else _revise_listed
                revise(quote, left.pop(alike[key].popleft()), line)
            else:
                unmatched.append(line)
    for number in left:
        quote.remove_line(number)
    quote.add_lines(unmatched)


def _revise_machine(quote: Quote, old: QuoteLine, new: QuoteLine) -> None:
    request, row = new["request"], new["row"]
    ours, theirs = (describe_inputs(old["enquired"], line["request"]) for line in (old, new))
    # The team's edits are kept unless the new file changes the same field. An edit of `units` is dropped, since it
    # would change what the file's bare numbers mean. If the duty changed, all are dropped: they may not suit it.
    lost = {"units", *map(_field_of, theirs)}
    kept = [] if "duty" in theirs else [path for path in ours if _field_of(path) not in lost]
    if kept:
        with_units, fields = texts(old["request"]), set(map(_field_of, kept))
        own = converted(old["request"], lambda path, _, value: with_units.get(path, value))
        request = {name: value for name, value in request.items() if name not in fields}
        request |= {name: value for name, value in own.items() if name in fields}
        row = edited_row(quote, new, request, kept, ())
    said = list(describe_inputs(old["request"], request).values())
    quote.change_line(old["number"], {"request": request, "row": row, "enquired": new["enquired"]}, said or None)
    if kept:
        quote.tell(f"Kept our changes to line {old['number']}: {'; '.join(ours[path] for path in kept)}.")


def _revise_listed(quote: Quote, old: QuoteLine, new: QuoteLine) -> None:
    before, after = old["enquired"], new["enquired"]
    if changes := {name: after.get(name) for name in before | after if before.get(name) != after.get(name)}:
        quote.change_line(old["number"], changes | {"enquired": after})


def _field_of(path: str) -> str:
    return path.partition(".")[0]


def _all_it_asks(line: QuoteLine) -> str:
    return repr(line["enquired"])


def _reference(line: QuoteLine) -> str:
    return text_field(line["enquired"], "reference").casefold() if line["kind"] == "machine" else ""


def _reference_and_task(line: QuoteLine) -> str:
    asked = line["enquired"]
    if line["kind"] == "machine":
        return f"{_reference(line)}\n{text_field(asked, 'duty')}"
    return repr([asked.get("reference"), asked.get("part_number") or asked.get("model") or asked["description"]])
