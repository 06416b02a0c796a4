"""Reads an uploaded file into a batch."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from airsel.enquiries.bare_numbers import Evidence, find_units
from airsel.enquiries.cells import column_letter
from airsel.enquiries.choices import Choices, read_choices
from airsel.enquiries.headers import is_result, read_heading, with_meaning, without_meaning
from airsel.enquiries.layout import guess_header, read_layout
from airsel.enquiries.layout.grid import DEFAULT_SYSTEM, Layout, join, with_cells
from airsel.enquiries.layout.header_rows import is_core
from airsel.enquiries.layout.parts import remark_cells
from airsel.enquiries.limits import (
    MAX_COLUMNS,
    MAX_UPLOAD_BYTES,
    MEGABYTE,
    OptionError,
    SpreadsheetError,
    over_limit,
    too_many_columns,
)
from airsel.enquiries.notation import Notation, has_two_way_numbers, read_notation, stated_notation
from airsel.enquiries.records import Row, Table, unused_columns
from airsel.enquiries.rows import ColumnReader, RowReader, Survey
from airsel.enquiries.rows.columns import column_readers
from airsel.enquiries.sheets import (
    Contents,
    Opened,
    choose_sheets,
    cover_notes,
    listed,
    open_file,
    wants_all,
)
from airsel.quantities.numbers import DecimalMark, quote

_DECIMAL_OPTIONS: dict[str, DecimalMark] = {".": ".", "point": ".", ",": ",", "comma": ","}

# Given the header row of a file, returns the `columns` option remembered from an earlier file with those headers.
Recall = Callable[[list[str]], Mapping[str, str]]


@dataclass(frozen=True)
class Batch:
    """A table that passed the limits. `rows()` builds its `total` records one at a time, and raises nothing."""

    table: Table
    total: int
    rows: Callable[[], Iterator[Row]]


class FileReading(NamedTuple):
    """How a file is read. With a `refusal` it cannot be sized as it is, but its columns can be shown."""

    batch: Batch
    refusal: SpreadsheetError | None
    contents: Contents
    readers: list[ColumnReader]
    survey: Survey
    choices: Choices


def read_spreadsheet(
    data: bytes,
    name: str = "",
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    duty: str | None = None,
    units: str | None = None,
    columns: Mapping[str, str] | None = None,
    recall: Recall | None = None,
    answer_in_kind: bool = False,
) -> Batch:
    """Read an enquiry, or raise `SpreadsheetError`. The content says what kind of file it is, not the name.

    With `answer_in_kind`, a metric enquiry is answered in SI.

    >>> batch = read_spreadsheet(b"Duty;RPM;Power\\ntransmit;880;7,5 kW")
    >>> next(batch.rows())["request"]
    {'duty': 'transmit', 'speed': {'value': '880', 'unit': 'rpm'}, 'power': '7,5 kW'}
    """
    reading = examine(data, encoding, decimal, sheet, read_choices(duty, units, columns), recall, answer_in_kind)
    if reading.refusal:
        raise reading.refusal
    return reading.batch


def examine(
    data: bytes,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
    choices: Choices,
    recall: Recall | None,
    answer_in_kind: bool = False,
) -> FileReading:
    """Read a file for sizing or for a preview, or raise `SpreadsheetError` if not even its columns can be shown."""
    if len(data) > MAX_UPLOAD_BYTES:
        raise over_limit(f"{MAX_UPLOAD_BYTES // MEGABYTE} MB")
    if decimal and decimal not in _DECIMAL_OPTIONS:
        raise OptionError("decimal", f"The option decimal must be point or comma, not {quote(decimal)}.")
    opened, names = open_file(data, encoding, sheet)
    given, signature = choices.columns, _signature(opened)
    is_export = any(map(is_result, signature))
    recalled = {} if is_export or not recall else recall(signature)
    choices = choices.over(recalled)
    contents = choose_sheets(opened, names, choices, read_all=wants_all(sheet))
    cited = len(contents.chosen) > 1
    layout = join(
        [read_layout(each.sheet, header, choices, each.name if cited else None) for each, header in contents.chosen]
    )
    if not is_export and (covers := remark_cells(cover_notes(contents.others))):
        layout = with_cells(layout, dict(zip(choices.apply_to_added([*covers]), covers.values(), strict=True)))
    if unmatched := [key for key in given if key not in choices.used]:
        headers = listed([without_meaning(header) for header in layout.headers if header])
        raise OptionError("columns", f"There is no column {quote(unmatched[0])}. The headers are {headers}.")
    notes = [*contents.chosen[0][0].sheet.notes, *_sheet_notes(contents), *layout.notes, *choices.notes(given)]
    batch, readers, survey = _batch(
        layout, contents.chosen[0][0].sheet.delimiter, _DECIMAL_OPTIONS.get(decimal or ""), notes, answer_in_kind
    )
    return FileReading(batch, _refusal(contents, batch, readers), contents, readers, survey, choices)


def _signature(opened: list[Opened]) -> list[str]:
    """Return the file's best header row, which is the key for recalling earlier column choices."""
    headers = [header for each in opened if (header := guess_header(each.top, Choices().meant))]
    return max(headers, key=lambda header: (header.rank, len(header.fields))).texts if headers else []


def _sheet_notes(contents: Contents) -> list[str]:
    others = [name for name in contents.names if name not in contents.with_requests]
    read = f"Sheet {quote(contents.with_requests[0])} was read"
    if contents.chosen[1:]:
        read = f"Sheets {listed(contents.with_requests)} were read, and their rows numbered on from one to the next"
    if others:
        return [f"{read}, and not {listed(others)}."]
    return [f"{read}."] if contents.chosen[1:] else []


def _refusal(contents: Contents, batch: Batch, readers: list[ColumnReader]) -> SpreadsheetError | None:
    """Return the error for a table with no duty column or no requests, or None if it can be sized."""
    (opened, header), keys = contents.chosen[0], {reader.key for reader in readers}
    place = f"column {column_letter(header.row - 1)}" if header.across else f"row {header.row}"
    place += f" of sheet {quote(opened.name)}" if opened.name else ""
    lacks = []
    if not any(map(is_core, keys)) and "duty" not in keys:
        lacks.append(
            "It names no figure of a machine, such as Speed or Power: set the option columns to say which is which."
        )
    if "duty" not in keys:
        lacks.append("It lacks a Duty or Application column: add one, or set the option duty.")
    if lacks:
        texts = listed([text for text in header.texts if text][:12])
        return SpreadsheetError(f"The header was taken to be {place}: {texts}. {' '.join(lacks)}")
    withdrawn = "".join(f" {note}" for note in batch.table["notes"] if "as withdrawn" in note)
    return None if batch.total else SpreadsheetError(f"There are no requests below the header in {place}.{withdrawn}")


def _with_units(layout: Layout, notation: Notation, answer_in_kind: bool) -> tuple[Layout, Evidence]:
    """Return the table with inferred units added to its headers, and the evidence for those units."""
    headers = [*layout.headers]
    evidence = find_units(RowReader(column_readers(headers, notation), notation).columns, layout.lines)
    for reader, heading in evidence.headings.items():
        headers[reader.index] = with_meaning(headers[reader.index], heading.meaning)
    layout = replace(layout, headers=headers)
    is_in_si = answer_in_kind and evidence.is_metric and DEFAULT_SYSTEM not in headers
    return with_cells(layout, {DEFAULT_SYSTEM: "si"}) if is_in_si else layout, evidence


def _batch(
    layout: Layout, delimiter: str | None, decimal: DecimalMark | None, notes: list[str], answer_in_kind: bool
) -> tuple[Batch, list[ColumnReader], Survey]:
    headers = layout.headers
    headings = list(map(read_heading, headers))
    notation = read_notation(headings, layout.lines, delimiter, decimal)
    notation = notation if decimal else stated_notation(notation, headers, layout.lines, delimiter)
    layout, evidence = _with_units(layout, notation, answer_in_kind)
    readers = column_readers(layout.headers, notation)
    if len(readers) > MAX_COLUMNS:
        raise too_many_columns(f"column {readers[-1].column['letter']}")
    kept, columns = [each.index for each in readers], [each.column for each in readers]
    row_reader = RowReader(readers, notation)
    survey = row_reader.survey(layout.lines)
    for reader in readers:
        # A default column that another column always overrides, such as a tag beside a reference, counts as unused.
        if (
            reader.heading.role == "default"
            and reader not in survey.used
            and reader.key in {each.key for each in survey.used}
        ):
            reader.column["field"] = None
    notes = [*notes, *evidence.notes(), *survey.notes()]
    if notation.decimal == ",":
        notes.append("Numbers were read with a decimal comma: 1,5 is one and a half, and 1.500 is fifteen hundred.")
    table: Table = {"columns": columns, "decimal": notation.decimal, "delimiter": ",", "notes": notes}
    if survey.doubts:
        table["questions"] = survey.doubts
    if unused := unused_columns(table):
        notes.append(f"Not used: {', '.join(map(quote, unused))}.")
    if decimal or has_two_way_numbers(headings, layout.lines):
        table["numbers"], delimiter = notation.name, None
    table["delimiter"] = delimiter or (";" if notation.decimal == "," else ",")
    sources = [source | {"letters": [source["letters"][index] for index in kept]} for source in layout.sources]
    if any(s["sheet"] or s["letters"] != [column["letter"] for column in columns] for s in sources):
        table["sources"] = sources
    return Batch(table, len(layout.lines), lambda: map(row_reader.read, layout.lines)), readers, survey
