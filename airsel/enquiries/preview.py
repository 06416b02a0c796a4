"""How a file would be read, column by column, with its first rows. Nothing is sized."""

from collections.abc import Mapping
from itertools import islice
from typing import Any, Literal, TypedDict

from airsel.catalog import default_catalog
from airsel.enquiries.choices import read_choices
from airsel.enquiries.limits import SeveralSheets
from airsel.enquiries.reader import FileReading, Recall, examine
from airsel.enquiries.records import Row, RowError, Table, cell_text, errors_by_field, load_row, questions_of
from airsel.enquiries.rows.columns import ColumnReader
from airsel.enquiries.sheets import ALL_SHEETS

Use = Literal["read", "units", "carried", "ignored", "unread"]

_ROWS, _VALUES, _SCANNED = 5, 3, 200


class ColumnPreview(TypedDict):
    """How one column would be read. Its `use` is "unread" if it is not understood and might affect the selection."""

    letter: str  # where it stands in the file; empty if an option or a title gave it
    header: str
    use: Use
    field: str | None
    unit: str | None
    unit_assumed: bool
    suggestion: str | None
    choice: str | None  # its meaning from the option `columns`, given now or remembered from an earlier file
    values: list[str]


class RowPreview(TypedDict):
    """One row's request, with its errors and questions."""

    row: int
    request: Any
    errors: dict[str, list[str]]
    questions: list[str]


class Preview(TypedDict):
    """How a whole file would be read. If it has a `problem`, the file is refused until an option solves it."""

    problem: str | None
    sheets: list[str]
    sheets_read: list[str]
    header_row: int | None
    total: int
    columns: list[ColumnPreview]
    rows: list[RowPreview]
    notes: list[str]


def preview_spreadsheet(
    data: bytes,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    duty: str | None = None,
    units: str | None = None,
    columns: Mapping[str, str] | None = None,
    recall: Recall | None = None,
) -> Preview:
    """Return how `read_spreadsheet` would read a file, or raise `SpreadsheetError` if it has no columns to show."""
    try:
        reading = examine(data, encoding, decimal, sheet, read_choices(duty, units, columns), recall)
    except SeveralSheets as refusal:
        reading = examine(data, encoding, decimal, ALL_SHEETS, read_choices(duty, units, columns), recall)
        reading = reading._replace(refusal=refusal)
    batch, contents = reading.batch, reading.contents
    rows, header = list(islice(batch.rows(), _SCANNED)), contents.chosen[0][1]
    return {
        "problem": str(reading.refusal) if reading.refusal else None,
        "sheets": contents.names,
        "sheets_read": contents.with_requests if contents.names else [],
        "header_row": None if header.across else header.row,
        "total": batch.total,
        "columns": [_column(reading, at, reader, rows) for at, reader in enumerate(reading.readers)],
        "rows": [_row(batch.table, row) for row in rows[:_ROWS]],
        "notes": batch.table["notes"],
    }


def _column(reading: FileReading, at: int, reader: ColumnReader, rows: list[Row]) -> ColumnPreview:
    column, heading, table = reader.column, reader.heading, reading.batch.table
    texts = (cell_text(cell, table["decimal"])[:60] for row in rows for cell in row["cells"][at : at + 1] if cell != "")
    letters = [source["letters"][at] for source in table.get("sources", ())] or [column["letter"]]
    letter = next(filter(None, letters), "")
    is_asked = any(
        each["column"] == column["letter"] for row in rows for each in (*row.get("doubts", ()), *row["faults"])
    )
    use: Use = "ignored" if heading.role == "ignored" else "unread" if is_asked else "carried"
    assumed = " or ".join(sorted(reading.survey.assumed.get(reader, ())))
    is_unsure = heading.role in ("unknown", "likely", "max", "min") or heading.guess == "field"
    return {
        "letter": letter,
        "header": column["header"],
        "use": "units" if heading.role == "unit" else "read" if column["field"] else use,
        "field": column["field"],
        "unit": (reader.symbol or heading.unit or assumed or None) if reader.key else None,
        "unit_assumed": bool(assumed) or heading.guess == "unit",
        "suggestion": heading.path if is_asked and is_unsure else None,
        "choice": reading.choices.of(column["header"], letter),
        "values": list(dict.fromkeys(texts))[:_VALUES],
    }


def _row(table: Table, row: Row) -> RowPreview:
    errors = {}
    try:
        load_row(table, row, default_catalog())
    except RowError as error:
        errors = errors_by_field(error.faults)
    questions = [question["question"] for question in questions_of(table, row)]
    return {"row": row["row"], "request": row["request"], "errors": errors, "questions": questions}
