"""Reads an uploaded file into a batch."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from airsel.quantities.numbers import DecimalMark, quote
from airsel.services.spreadsheet.cells import Sheet, column_letter
from airsel.services.spreadsheet.headers import read_heading
from airsel.services.spreadsheet.layout import NO_HEADER, Header, Layout, find_header, read_layout
from airsel.services.spreadsheet.limits import (
    MAX_COLUMNS,
    MAX_UPLOAD_BYTES,
    MEGABYTE,
    SpreadsheetError,
    over_limit,
    too_many_columns,
)
from airsel.services.spreadsheet.notation import read_notation
from airsel.services.spreadsheet.rows import OVERFLOW, ColumnReader, RowReader
from airsel.services.spreadsheet.text_file import SAVE_AS, read_text_file
from airsel.services.spreadsheet.workbook import Workbook
from airsel.workers.batches.rows import RESULT_PREFIX, Column, Row, Table

_DECIMAL_OPTIONS: dict[str, DecimalMark] = {".": ".", "point": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class Batch:
    """A table that passed the limits. `rows()` builds its `total` records one at a time, and raises nothing."""

    table: Table
    total: int
    rows: Callable[[], Iterator[Row]]


def read_spreadsheet(
    data: bytes, name: str = "", *, encoding: str | None = None, decimal: str | None = None, sheet: str | None = None
) -> Batch:
    """Read a CSV file or XLSX workbook, or raise `SpreadsheetError`. The content says which it is, not the name.

    >>> batch = read_spreadsheet(b"Duty;RPM;Power\\ntransmit;880;7,5 kW")
    >>> next(batch.rows())["request"]
    {'duty': 'transmit', 'speed': {'value': '880', 'unit': 'rpm'}, 'power': '7,5 kW'}
    """
    if len(data) > MAX_UPLOAD_BYTES:
        raise over_limit(f"{MAX_UPLOAD_BYTES // MEGABYTE} MB")
    if decimal and decimal not in _DECIMAL_OPTIONS:
        raise SpreadsheetError(f"The option decimal must be point or comma, not {quote(decimal)}.")
    source, header = _open(data, name, encoding, sheet)
    return _batch(source, read_layout(source, header), _DECIMAL_OPTIONS.get(decimal or ""))


def _open(data: bytes, name: str, encoding: str | None, sheet: str | None) -> tuple[Sheet, Header]:
    if not data.strip():
        raise SpreadsheetError("The file is empty.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _choose_sheet(Workbook(data), sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data or name.lower().endswith(".xlsx"):
            raise SpreadsheetError("The workbook has a password, or is an .xls file. Save it as .xlsx without one.")
        raise SpreadsheetError(f"The file is in an old Office format, such as .xls. {SAVE_AS}")
    source = read_text_file(data, encoding)
    if header := find_header(source):
        return source, header
    raise SpreadsheetError(NO_HEADER)


def _choose_sheet(book: Workbook, wanted: str | None) -> tuple[Sheet, Header]:
    """Return the sheet that was asked for, or the only visible one with requests."""
    names = [name for name in book.paths if name.casefold() == wanted.strip().casefold()] if wanted else book.visible
    if wanted and not names:
        raise SpreadsheetError(f"There is no sheet {quote(wanted)}. The sheets are {_listed(list(book.paths))}.")
    tables: dict[str, tuple[Sheet, Header]] = {}
    refusal = SpreadsheetError(NO_HEADER)
    for name in names:
        sheet = book.sheet(name)
        if header := find_header(sheet):
            if first := next(sheet.lines, None):
                tables[name] = Sheet(chain([first], sheet.lines), merges=sheet.merges), header
            else:
                refusal = SpreadsheetError(f"Sheet {quote(name)} has no requests below its header.")
        if len(tables) > 1:
            raise SpreadsheetError(
                f"More than one sheet holds requests: {_listed(list(tables))}. Name one with the option sheet."
            )
    if not tables:
        raise refusal
    name, (sheet, header) = tables.popitem()
    if others := [other for other in book.paths if other != name]:
        sheet.notes.append(f"Sheet {quote(name)} was read, and not {_listed(others)}.")
    return sheet, header


def _listed(names: list[str]) -> str:
    return ", ".join(map(quote, names[:20])) + (", …" if names[20:] else "")


def _batch(sheet: Sheet, layout: Layout, decimal: DecimalMark | None) -> Batch:
    headers = _all_headers(layout, OVERFLOW if sheet.delimiter else "")
    kept = [index for index, text in enumerate(headers) if not text.lower().startswith(RESULT_PREFIX.lower())]
    if len(kept) > MAX_COLUMNS:
        raise too_many_columns(f"column {column_letter(kept[-1])}")
    headings = [read_heading(text) for text in headers]
    notation = read_notation(headings, layout.lines, sheet.delimiter, decimal)
    columns: list[Column] = [
        {"letter": column_letter(index), "header": headers[index], "field": headings[index].key} for index in kept
    ]
    readers = [ColumnReader(i, column, headings[i], notation) for i, column in zip(kept, columns, strict=True)]
    row_reader = RowReader(readers, notation, len(layout.headers) if sheet.delimiter == "," else None)
    notes = sheet.notes + layout.notes
    if notation.decimal == ",":
        notes.append("Numbers were read with a decimal comma: 1,5 is one and a half, and 1.500 is fifteen hundred.")
    if unused := [column for column in columns if not column["field"] and column["header"]]:
        notes.append(f"Not used: {', '.join(quote(column['header']) for column in unused)}.")
    delimiter = sheet.delimiter or (";" if notation.decimal == "," else ",")
    table: Table = {"columns": columns, "decimal": notation.decimal, "delimiter": delimiter, "notes": notes}
    return Batch(table, len(layout.lines), lambda: map(row_reader.read, layout.lines))


def _all_headers(layout: Layout, filler: str) -> list[str]:
    """Return a header for each column up to the last that holds anything."""
    width = max(layout.lines.width, *(end for end, text in enumerate(layout.headers, start=1) if text))
    return (layout.headers + [filler] * width)[:width]
