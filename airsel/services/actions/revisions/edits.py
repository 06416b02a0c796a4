"""Checks the edits `{add, replace, remove, columns, units}` of a batch, and applies them to its rows."""

import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

from airsel.enquiries import MAX_ROWS, OptionError, SpreadsheetError
from airsel.enquiries.answers import answer
from airsel.enquiries.inputs import rows_of, texts
from airsel.enquiries.records import Doubt, Row, Table, asked_once, subject_of
from airsel.enquiries.rows import OVERFLOW
from airsel.selection.validation.loading import RequestError
from airsel.services.actions.revisions.comparison import changed_fields
from airsel.services.actions.revisions.revision import Earlier, EarlierLine, RevisionRow, RowPair

_EXAMPLE = '{"add": [request], "replace": {"7": request}, "remove": [9]}'


class Edits(NamedTuple):
    """Edits of the right shape. The requests in them may be faulty."""

    add: list[Any]
    replace: dict[int, Any]
    remove: set[int]
    columns: dict[str, str]  # `columns` and `units` answer a question about the file, for every row
    units: str


def read_edits(given: object) -> Edits:
    """Return the edits, or raise RequestError."""
    if not isinstance(given, Mapping):
        raise RequestError({"request": [f"Must be an object of edits, such as {_EXAMPLE}."]})
    errors = {str(name)[:100]: [f"Unknown field. Send {_EXAMPLE}."] for name in given if name not in Edits._fields}
    add, replace, remove, columns, units = (given.get(name) for name in Edits._fields)
    if not (add is None or (isinstance(add, list) and all(isinstance(each, dict) for each in add))):
        errors["add"] = ["Must be a list of requests."]
    if not (
        replace is None
        or (isinstance(replace, Mapping) and all(_is_row(n) and isinstance(each, dict) for n, each in replace.items()))
    ):
        errors["replace"] = ['Must give a whole request for each row number, such as {"7": request}.']
    if not (remove is None or (isinstance(remove, list) and all(map(_is_row, remove)))):
        errors["remove"] = ["Must be a list of row numbers."]
    if not (columns is None or (isinstance(columns, dict) and all(isinstance(c, str) for c in columns.values()))):
        errors["columns"] = ['Must give a choice for each column, such as {"H": "pressure (bar)"}.']
    if units not in (None, "us", "si"):
        errors["units"] = ["Must be us or si."]
    if errors:
        raise RequestError(errors)
    replaced = {int(n): each for n, each in (replace or {}).items()}
    edits = Edits(add or [], replaced, set(map(int, remove or ())), columns or {}, units or "")
    if both := edits.remove & edits.replace.keys():
        raise RequestError({"remove": [f"Row {min(both)} is both replaced and removed."]})
    return edits


def apply_edits(earlier: Earlier, edits: Edits) -> tuple[Table, list[RowPair]]:
    """Return the table and rows of the revision. No row changes its number. Raises RequestError."""
    errors = {
        name: [f"This revision has no row {number}." for number in sorted(missing)[:20]]
        for name, numbers in (("replace", set(edits.replace)), ("remove", edits.remove))
        if (missing := numbers - earlier.lines.keys())
    }
    if errors:
        raise RequestError(errors)
    total = len(earlier.lines) - len(edits.remove) + len(edits.add)
    if total == 0:
        raise RequestError({"remove": ["A batch needs at least one row. Add another, or delete the batch."]})
    if total > MAX_ROWS:
        raise RequestError({"add": [f"The batch would be over the limit of {MAX_ROWS:,} rows."]})
    table, answered = earlier.batch.table, list[Row]()
    try:
        if edits.columns or edits.units:
            table, answered = answer(table, (line.row for line in earlier.lines.values()), edits.columns, edits.units)
        table, rows = rows_of(table, edits.replace | dict(enumerate(edits.add, earlier.last_row + 1)))
    except SpreadsheetError as error:
        raise RequestError({error.option if isinstance(error, OptionError) else "request": [str(error)]}) from error
    pairs = {number: RowPair(line, line) for number, line in earlier.lines.items()}
    pairs |= {row["row"]: RowPair(RevisionRow(table, row), earlier.lines[row["row"]]) for row in answered}
    for row in rows:
        if old := earlier.lines.get(row["row"]):
            now = pairs[row["row"]].new
            row = with_own_cells(table, row | {"doubts": _still_open(now, row, old)}, now.row)
        pairs[row["row"]] = RowPair(RevisionRow(table, row), old)
    kept = [pair for number, pair in pairs.items() if number not in edits.remove]
    return table | {"questions": asked_once(doubt for pair in kept for doubt in pair.new.asked_once)}, kept


def _is_row(value: object) -> bool:
    return isinstance(value, str | int) and bool(re.fullmatch("0|[1-9][0-9]{0,8}", str(value)))


def _still_open(old: RevisionRow, row: Row, sized: EarlierLine) -> list[Doubt]:
    """Return the doubts about the `old` row that stay open when `row` replaces it.

    If the old row has no result, an edit settles only the doubts about fields that it adds. Otherwise it settles the
    doubts that were shown with that result. A question about a whole column is shown apart from the row, so it is
    settled only by a new value for its field, or by saving the row unchanged when nothing else is asked.
    """
    if not sized.place:
        added = texts(row["request"]).keys() - texts(old.row["request"]).keys()
        return [doubt for doubt in old.row.get("doubts", ()) if doubt["field"] not in added]
    changed = changed_fields(old.inputs, (new := RevisionRow(old.table, row)).inputs, old.request, new.request)
    names = {each["field"] for each in changed}
    is_confirmed = not names and len(sized.digest.get("questions", ())) <= len(old.asked_once)
    return [] if is_confirmed else [doubt for doubt in old.asked_once if doubt["field"] not in names]


def with_own_cells(table: Table, row: Row, old: Row) -> Row:
    """Return `row` with the cells of `old`, the row it replaces, in the columns that are not read as request fields."""
    own = {at for at, column in enumerate(table["columns"]) if not column["field"] and column["header"] != OVERFLOW}
    # The system of units is still in question, so no new cell may state it.
    if "units" in map(subject_of, row["doubts"]):
        own |= {at for at, column in enumerate(table["columns"]) if column["field"] == "units"}
    both = enumerate(zip_longest(row["cells"], old["cells"], fillvalue=""))
    cells = [earlier if at in own else cell for at, (cell, earlier) in both]
    while cells and cells[-1] == "":
        cells.pop()
    formats = [each for each in old.get("formats", ()) if each["at"] in own]
    return row | {"cells": cells, "formats": formats, "unread": old.get("unread", [])}
