"""Finds the header of a sheet, and makes one table of what is below it."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import chain, islice, zip_longest

from airsel.enquiries.cells import Line, RawCell, Sheet, cell_at, is_figure, text_of
from airsel.enquiries.choices import Choices
from airsel.enquiries.headers import is_any_unit, known_heading
from airsel.enquiries.layout.asides import Aside
from airsel.enquiries.layout.grid import Layout, join
from airsel.enquiries.layout.header_rows import fields_named, is_above_header, is_core, is_header, texts_of
from airsel.enquiries.layout.parts import finish
from airsel.enquiries.layout.tables import split_tables
from airsel.enquiries.layout.transposed import transpose
from airsel.enquiries.limits import HEADER_SEARCH_ROWS, MAX_ROWS, too_many_columns, too_many_rows
from airsel.enquiries.packed_lines import PackedLines
from airsel.quantities.reading import written_unit

__all__ = ["NO_HEADER", "Header", "Layout", "find_header", "guess_header", "read_layout", "read_top"]

NO_HEADER = (
    f"No header was found in the first {HEADER_SEARCH_ROWS} rows. One row must name the columns: Duty, and others "
    "such as Speed or Power. The template shows them all."
)
_DITTO = re.compile(
    r"(?i)[-\s]*(?:[\"〃”“„″«»]|''|,,|//|do\.|-do|ditto|dito|dto\.?|idem|(?:same )?as above|same|то же|同上)[-\s]*"
)
_LABEL_COLUMNS = 5  # how far right the labels of a data sheet may stand


@dataclass(frozen=True)
class Header:
    """The header of a sheet. With `across`, `row` is a column number from 1, and each further column is a machine."""

    row: int
    texts: list[str]
    duty_column: int  # -1 if there is none
    has_title: bool
    top: list[Line] = field(default_factory=list)  # the lines that were read in looking for it
    across: bool = False
    fields: frozenset[str | None] = frozenset()

    @property
    def rank(self) -> int:
        """How surely this is a header: 2 if it has a duty column, 1 if it names a figure of a machine, else 0."""
        return 2 if self.duty_column >= 0 else int(any(map(is_core, self.fields)))


def find_header(sheet: Sheet) -> Header | None:
    """Read the top of a sheet, and return its header if it has a known one."""
    header = guess_header(read_top(sheet), Choices().meant)
    return header if header and header.rank else None


def read_top(sheet: Sheet) -> list[Line]:
    """Read the lines among which a header is looked for."""
    return list(islice(sheet.lines, HEADER_SEARCH_ROWS))


def guess_header(top: list[Line], meant: Callable[[str], str]) -> Header | None:
    """Return the likeliest header among a sheet's top lines, or None.

    That is the first row that names fields, unless a column of labels names more. Failing both, it is the labels of a
    form, or the row with the most words. `meant` applies the user's choices to a header's text.
    """
    pairs = (pair for pair in zip_longest(top, top[1:]) if is_header(pair[0][1], meant))
    row, below = next((pair for pair in pairs if not is_above_header(*pair, meant)), (None, None))
    down = _header(row, top, meant) if row else None
    if down and below and below[0] == down.row + 1 and is_header(below[1], meant):
        second = _header(below, top, meant)  # the field names may be below a row of group headers
        down = replace(down, duty_column=max(down.duty_column, second.duty_column), fields=down.fields | second.fields)
    labels = ((at + 1, [cell_at(cells, at) for _, cells in top if cells[at + 1 :]]) for at in range(_LABEL_COLUMNS))
    columns = [_header(line, top, meant, across=True) for line in labels if is_header(line[1], meant)]
    across = max(columns, key=lambda header: len(header.fields), default=None)
    if across and len(across.fields) >= 3 and (not down or len(down.fields) < 3):
        return across
    if down:
        return down
    if (at := _labels_of_a_form(top)) is not None:
        return _header((at + 1, [cell_at(cells, at) for _, cells in top if cells[at + 1 :]]), top, meant, across=True)
    wordiest = max(top, key=lambda line: _words(line, meant), default=None)
    return _header(wordiest, top, meant) if wordiest and _words(wordiest, meant) > 1 else None


def _labels_of_a_form(top: list[Line]) -> int | None:
    """Return the index of a form's column of labels, or None.

    A form has three or more lines with a label and a figure, each in a different unit.
    """
    units: defaultdict[int, set[str]] = defaultdict(set)
    for _, cells in top:
        label = next((at for at, cell in enumerate(cells[:_LABEL_COLUMNS]) if cell != "" and not is_figure(cell)), None)
        texts = [text_of(cell) for cell in cells[label : label + 3]] if label is not None else []
        if label is not None and any(map(is_figure, texts)):
            named = (*re.findall(r"[(\[](.+?)[)\]]", texts[0]), *map(written_unit, texts[1:]))
            units[label].update([unit for unit in named if is_any_unit(unit)][:1])
    return next((at for at, found in units.items() if len(found) > 2), None)


def _words(line: Line, meant: Callable[[str], str]) -> int:
    """Score a row as a header: filled cells and field names count for it, and figures against it."""
    cells = [cell for cell in line[1] if cell != ""]
    return len(cells) + sum(map(bool, fields_named(cells, meant))) - 2 * sum(map(is_figure, cells))


def _header(line: Line, top: list[Line], meant: Callable[[str], str], *, across: bool = False) -> Header:
    number, cells = line
    fields = fields_named(cells, meant)
    duty = fields.index("duty") if "duty" in fields and is_header(cells, meant) else -1
    return Header(number, texts_of(cells), duty, number > top[0][0], top, across, frozenset(fields) - {None})


def _without_dittos(lines: PackedLines) -> PackedLines:
    """Return the lines, with each ditto mark replaced by the cell above it."""
    plain, above = PackedLines(), dict[int, RawCell]()
    for number, cells in lines:
        filled = [(at, cell) for at, cell in enumerate(cells) if cell != ""]
        for at, cell in filled if filled[1:] else ():  # skip a line with one cell, which is a heading
            cells[at] = above[at] = above[at] if at in above and _is_ditto(cell, above[at]) else cell
        plain.append((number, cells))
    return plain


def _is_ditto(cell: RawCell, above: RawCell) -> bool:
    if not (isinstance(cell, str) and len(cell) < 20 and _DITTO.fullmatch(cell)):
        return False
    heading = known_heading(text_of(above))
    return not (heading and heading.kind == "length")  # under a header for a length, " means inches


def read_layout(sheet: Sheet, header: Header, choices: Choices | None = None, name: str | None = None) -> Layout:
    """Read the rest of a sheet into one table. Pass the sheet's `name` if messages should cite it."""
    lines = PackedLines()
    for line in chain(header.top, sheet.lines):
        lines.append(line)
        if len(lines) > 2 * MAX_ROWS + HEADER_SEARCH_ROWS:
            raise too_many_rows()
    if sheet.too_wide:
        raise too_many_columns(sheet.too_wide[0] + (f' of sheet "{name}"' if name else ""))
    choices = choices or Choices()
    first, titles = header.row, list[Aside]()
    if header.across:
        sheet, lines, titles = transpose(sheet, lines, header.row - 1)
    lines = _without_dittos(lines)
    lines.fill([merge for merge in sheet.merges if merge.first_row > first])
    tables = split_tables(lines, first, titles, choices, across=header.across)
    return join([finish(table, sheet, choices, name) for table in tables])
