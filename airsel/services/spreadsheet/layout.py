"""Finds the table in a sheet: its header, and which of the rows below are requests."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from airsel.quantities.reading import is_unit
from airsel.quantities.spellings import spelling_key
from airsel.services.spreadsheet.cells import Line, RawCell, Sheet, cell_at, text_of
from airsel.services.spreadsheet.headers import known_heading
from airsel.services.spreadsheet.limits import (
    HEADER_SEARCH_ROWS,
    MAX_ROWS,
    SpreadsheetError,
    too_many_rows,
)
from airsel.services.spreadsheet.names import DUTY_NAMES, NAMES, name_key
from airsel.services.spreadsheet.packed_lines import PackedLines
from airsel.workers.batches.rows import unguard

NO_HEADER = (
    f"No header was found in the first {HEADER_SEARCH_ROWS} rows. One row must name the columns: Duty, and others "
    "such as Speed or Power. The template shows them all."
)
_TOTAL = re.compile(r"(grand |sub[- ]?)?totals?\b|(sum|summe|gesamt)\W*$", re.IGNORECASE)
_DUTY_HEADERS = tuple(key for key, name in NAMES.items() if name.field == "duty")


@dataclass(frozen=True)
class Header:
    """The header row of a sheet."""

    row: int
    texts: list[str]
    duty_column: int
    has_title: bool


@dataclass(frozen=True)
class Layout:
    """The table of a sheet."""

    headers: list[str]
    lines: PackedLines
    notes: list[str]


def find_header(sheet: Sheet) -> Header | None:
    """Read a sheet up to its header: the first row that names the duty and another field."""
    for position, (number, cells) in enumerate(islice(sheet.lines, HEADER_SEARCH_ROWS)):
        if (duty_column := _duty_column(cells)) is not None:
            return Header(number, [unguard(text_of(cell)) for cell in cells], duty_column, position > 0)
    return None


def read_layout(sheet: Sheet, header: Header) -> Layout:
    """Read the rest of a sheet."""
    notes = [f"The header is row {header.row}; the rows above it were not read."] if header.has_title else []
    headers, requests, skipped = header.texts, PackedLines(), []
    for position, line in enumerate(sheet.lines):
        if position == 0 and _is_unit_row(line[1], header):
            headers = [_with_unit(*pair) for pair in zip_longest(headers, map(text_of, line[1]), fillvalue="")]
            notes.append(f"Row {line[0]} was read as the units of the columns.")
        elif _is_request(line, header):
            requests.append(line)
        else:
            skipped.append(str(line[0]))
        if max(len(requests), len(skipped)) > MAX_ROWS:
            raise too_many_rows()
    requests.fill(sheet.merges)
    if not requests:
        raise SpreadsheetError(f"There are no requests below the header in row {header.row}.")
    if skipped:
        more = f" and {len(skipped) - 20:,} more" if skipped[20:] else ""
        notes.append(f"Left out as a total or a repeated header: row {', '.join(skipped[:20])}{more}.")
    return Layout(headers, requests, notes)


def _duty_column(cells: list[RawCell]) -> int | None:
    """Return where a header row names the duty, or None if the row is no header."""
    texts = [cell[:200] if isinstance(cell, str) else "" for cell in cells]
    if not any("duty" in text.lower() and name_key(text).startswith(_DUTY_HEADERS) for text in texts):
        return None
    # A title such as "Duty: | tension" names a duty, which is also the name of a field.
    fields = [heading.key if (heading := known_heading(text)) else None for text in texts]
    return fields.index("duty") if "duty" in fields and set(fields) - {"duty", "tension", None} else None


def _is_unit_row(cells: list[RawCell], header: Header) -> bool:
    if name_key(text_of(cell_at(cells, header.duty_column))):
        return False
    pairs = zip(map(known_heading, header.texts), map(text_of, cells), strict=False)
    quantities = [(heading.kind, text) for heading, text in pairs if heading and heading.kind and text]
    others = [text for kind, text in quantities if not is_unit(text, kind)]
    return len(others) < len(quantities) and not any(text[0].isdigit() for text in others)


def _with_unit(header: str, unit: str) -> str:
    unit = unit.strip("()[]-–— ")
    heading = known_heading(header)
    repeated = heading and heading.unit and spelling_key(heading.unit) == spelling_key(unit)
    return f"{header} ({unit})" if unit and not repeated else header


def _is_request(line: Line, header: Header) -> bool:
    """Return whether a row is to be sized or reported, and not a total or the header again."""
    number, cells = line
    duty = text_of(cell_at(cells, header.duty_column))
    if name_key(duty[:100]) in DUTY_NAMES:
        return True
    if _duty_column(cells) is not None:
        pairs = zip_longest(map(text_of, cells), header.texts, fillvalue="")
        if all(name_key(text) == name_key(first) for text, first in pairs):
            return False
        raise SpreadsheetError(
            f"Row {number} is a second header, different from the one in row {header.row}. "
            "Put all rows under one header, or send each table as its own file."
        )
    texts = [cell for cell in cells if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return not (len(texts) == 1 and _TOTAL.match(texts[0]) and duty in ("", texts[0]))
