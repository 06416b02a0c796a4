"""The plain records of a batch, which intake produces and workers store, validate and export from."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal, NotRequired, TypedDict

from airsel.catalog.records import Catalog
from airsel.quantities.numbers import DecimalMark, quote
from airsel.selection.result import Question
from airsel.selection.validation.loading import Request, RequestError, load_request

Cell = str | int | float | bool  # "" is blank
RowStatus = Literal["selected", "provisional", "no_fit", "invalid", "failed", "not_run", "pending"]

# Intake drops every column whose header has this prefix, which lets a corrected export be uploaded again.
RESULT_PREFIX = "Result:"
MAX_RESULT_COLUMNS = 14  # how many columns an export may append; intake allows that many beyond its limit

# Text that already has apostrophes before the sign gets one more, so that `unguard` is exact.
_FORMULA = re.compile(r"'*[-=+@\t\r]")
_NEGATIVE = re.compile(r"-[0-9]+(?:[.,][0-9]+)?")


class Column(TypedDict):
    """A column of the customer's file."""

    letter: str
    header: str
    field: str | None  # None if not used. In "loads.1.mass", the 1 is the load's number in the header.
    exported: NotRequired[str]  # the header with the meaning that was chosen for it, so that an export reads the same


class Source(TypedDict):
    """Where the rows from `first` to `last` stood in the customer's file."""

    first: int
    last: int
    offset: int  # a row's number in the batch, minus its number in the sheet
    sheet: str | None
    across: bool  # the sheet had a machine in each column, not in each row
    letters: list[str]  # each table column's letter in the sheet; "" for a column that Airsel added


class Doubt(TypedDict):
    """A question about a cell. Until it is answered, the row's verdict cannot be `selected`."""

    column: str
    header: str
    field: str | None  # the field that the cell may affect
    message: str
    assumed: str
    # Present only if one answer settles every row: the value of the option `columns` or `units` that confirms the
    # assumed reading.
    answer: NotRequired[str]


class Table(TypedDict):
    """What all rows of a batch share."""

    columns: list[Column]
    decimal: DecimalMark | None
    delimiter: str  # for a CSV export that reads back as the file did
    notes: list[str]  # how the file was read, for the person who sent it
    sources: NotRequired[list[Source]]  # absent if every cell has the same address in the file as in the table
    numbers: NotRequired[str]  # the decimal mark, if the exports must state it
    questions: NotRequired[list[Doubt]]  # the questions that are asked once, for a whole column or the file


class RowFault(TypedDict):
    """A fault, located by the customer's row and column. If a required column is missing, `column` is None."""

    row: int
    column: str | None
    header: str | None
    field: str | None
    message: str
    place: NotRequired[str]  # its row and column in the customer's file, where those differ from the table's


class Unread(TypedDict):
    """Text that was not understood."""

    header: str
    text: str


class Formatted(TypedDict):
    """A cell's number and number format, as the workbook held them. `at` is the cell's index in the row."""

    at: int
    value: float
    format: str | int


class Row(TypedDict):
    """One request of a batch, not yet validated."""

    row: int
    cells: list[Cell]  # in the order of the columns, without trailing blanks
    request: Any
    load_numbers: list[int]  # the number that the headers give each of the request's loads
    faults: list[RowFault]  # found while reading: `request` lacks those cells, so it must not be sized
    doubts: NotRequired[list[Doubt]]
    unread: NotRequired[list[Unread]]
    formats: NotRequired[list[Formatted]]


class RowError(ValueError):
    """A row that cannot be sized."""

    def __init__(self, faults: list[RowFault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(describe_fault, self.faults))


def load_row(table: Table, row: Row, catalog: Catalog) -> Request:
    """Validate a row, or raise `RowError` with its reading faults and its request's faults together."""
    try:
        request = load_request(row["request"], catalog, decimal=table["decimal"])
    except RequestError as error:
        # A cell that could not be read was left out, and would be reported again as missing.
        unread = {fault["field"] for fault in row["faults"]}
        others = [fault for fault in locate_errors(table, row, error.errors) if fault["field"] not in unread]
        # The field that is missing may be in a column that was not read.
        is_missing = "duty" in unread or any(not fault["column"] for fault in others)
        hints = [doubt_as_fault(row, each) for each in row.get("doubts", ()) if is_missing]
        raise RowError([_placed(table, fault) for fault in (*row["faults"], *hints)] + others) from error
    if row["faults"]:
        raise RowError([_placed(table, fault) for fault in row["faults"]])
    return replace(request, has_unread_text=True) if row.get("unread") else request


def subject_of(doubt: Doubt) -> str:
    """Return what a once-only question is about: a column's letter, or "units". Return "" for a per-row question."""
    return "" if "answer" not in doubt else "units" if doubt["field"] == "units" else doubt["column"]


def asked_once(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Return one doubt for each column, or for the units, where a single answer settles every row."""
    found: dict[str, Doubt] = {}
    for doubt in doubts:
        found.setdefault(subject_of(doubt), doubt)
    return [doubt for subject, doubt in found.items() if subject]


def describe_question(doubt: Doubt) -> str:
    """Return a question that is asked once, with its column and what is assumed until it is answered."""
    column = f"Column {quote(doubt['header'])}" if doubt["header"] else f"Column {doubt['column']}"
    return f"{column}: {doubt['message']} Assumed: {doubt['assumed']}."


def describe_unread(unread: Unread) -> str:
    """Return a text that was not understood, with where it stood."""
    return f'{unread["header"] or "No header"}: "{unread["text"]}"'


def questions_of(table: Table, row: Row) -> list[Question]:
    """Return a row's doubts as the questions of its result."""
    return [
        {
            "field": doubt["field"] or "notes",
            "question": describe_fault(_placed(table, doubt_as_fault(row, doubt))),
            "assumed": doubt["assumed"],
            "limit": None,
        }
        for doubt in row.get("doubts", ())
    ]


def doubt_as_fault(row: Row, doubt: Doubt) -> RowFault:
    """Return a doubt as a `RowFault`, so that it can be described with its row and column."""
    column: Column = {"letter": doubt["column"], "header": doubt["header"], "field": None}
    return fault_at(row["row"], column, doubt["field"], doubt["message"])


def _placed(table: Table, fault: RowFault) -> RowFault:
    source = next((each for each in table.get("sources", ()) if each["first"] <= fault["row"] <= each["last"]), None)
    if not source:
        return fault
    number = fault["row"] - source["offset"]
    letters = zip(table["columns"], source["letters"], strict=False)
    letter = next((letter for column, letter in letters if column["letter"] == fault["column"]), "")
    line, cell = (f"column {column_letter(number - 1)}", "row") if source["across"] else (f"row {number}", "column")
    parts = [f"sheet {quote(source['sheet'])}" if source["sheet"] else "", line, letter and f"{cell} {letter}"]
    place = ", ".join(filter(None, parts))
    return fault | {"place": place[0].upper() + place[1:]}


def locate_errors(table: Table, row: Row, errors: Mapping[str, list[str]]) -> Iterator[RowFault]:
    """Yield each of a `RequestError`'s errors as a `RowFault` at the column that holds its field."""
    cells = dict(enumerate(row["cells"]))
    for key, messages in errors.items():
        field = key
        if (load := re.fullmatch(r"loads\.([0-9]{1,3})(.*)", key)) and int(load[1]) < len(row["load_numbers"]):
            field = f"loads.{row['load_numbers'][int(load[1])]}{load[2]}"
        filled, blank = [], []
        for index, column in enumerate(table["columns"]):
            if f"{column['field']}.".startswith(f"{field}."):
                if cells.get(index, "") != "":
                    filled.append(column)
                elif column["field"] == field:
                    blank.append(column)
        yield _placed(table, fault_at(row["row"], next(iter(filled + blank), None), field, " ".join(messages)))


def fault_at(row: int, column: Column | None, field: str | None, message: str) -> RowFault:
    """Return a fault in a column, or in the row as a whole."""
    letter, header = (column["letter"], column["header"][:100]) if column else (None, None)
    return {"row": row, "column": letter, "header": header, "field": field, "message": message}


def describe_fault(fault: RowFault) -> str:
    """Return a fault as one line.

    >>> describe_fault({"row": 7, "column": "C", "header": "RPM", "field": "speed", "message": "Required."})
    'Row 7, column C (RPM): Required.'
    """
    place = fault.get("place") or f"Row {fault['row']}" + (f", column {fault['column']}" if fault["column"] else "")
    if fault["column"]:
        place += f" ({fault['header']})" if fault["header"] else ""
    elif fault["field"]:
        place += f", {fault['field']}"
    return f"{place}: {fault['message']}"


def exported_header(column: Column) -> str:
    """Return a column's header as the exports write it: with its meaning, if it was given one."""
    return column.get("exported", column["header"])


def unused_columns(table: Table) -> list[str]:
    """Return the headers of the columns that give no field."""
    return [column["header"] for column in table["columns"] if column["header"] and not column["field"]]


def errors_by_field(faults: Iterable[RowFault]) -> dict[str, list[str]]:
    """Return faults in the form of a request's `errors`. Those of the row as a whole are under "row"."""
    errors: dict[str, list[str]] = {}
    for fault in faults:
        errors.setdefault(fault["field"] or fault["header"] or "row", []).append(describe_fault(fault))
    return errors


def column_letter(index: int) -> str:
    """Return the letter of a column, counted from 0.

    >>> column_letter(0), column_letter(26)
    ('A', 'AA')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    """Return the index of a column's letter.

    >>> column_index("AA")
    26
    """
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(reversed(letters))) - 1


def cell_text(cell: Cell, decimal: DecimalMark | None = None) -> str:
    """Return a cell as a spreadsheet shows it.

    >>> cell_text(1042.0), cell_text(2.5, ","), cell_text(True)
    ('1042', '2,5', 'TRUE')
    """
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.15g}".replace(".", decimal or ".")


def guard(text: str) -> str:
    """Return text for a CSV cell, such that no spreadsheet runs it as a formula.

    >>> guard("=1+1"), guard("-20 °C"), guard("-20")
    ("'=1+1", "'-20 °C", '-20')
    """
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def unguard(text: str) -> str:
    """Remove the apostrophe that `guard` adds."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
