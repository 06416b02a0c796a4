"""Sorts the lines of a sheet into tables, each with its header, its requests and the lines around them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from operator import eq
from typing import get_args

from airsel.enquiries.cells import (
    Line,
    RawCell,
    cell_at,
    column_letter,
    is_filled,
)
from airsel.enquiries.choices import Choices
from airsel.enquiries.headers import read_heading
from airsel.enquiries.layout.asides import Aside, gives_settings
from airsel.enquiries.layout.header_rows import (
    add_above,
    add_below,
    continues,
    holds_units,
    is_above_header,
    is_header,
    texts_of,
    without_units,
)
from airsel.enquiries.layout.lines import Judge
from airsel.enquiries.limits import MAX_ROWS, over_limit, too_many_rows
from airsel.enquiries.names import name_key
from airsel.enquiries.packed_lines import PackedLines
from airsel.enquiries.records import RESULT_PREFIX, RowStatus
from airsel.enquiries.remarks import read_remark

_MAX_TABLES = 500
_MOST_ASIDES = 200  # past this count, only asides that `read_remark` finds relevant are kept, up to twice as many
_MOST_BELOW = 3  # how many rows below the column names may still belong to the header
_VERDICT = f"{RESULT_PREFIX} verdict"


@dataclass
class Found:
    """A table as it was found in its sheet, before its titles and remarks are applied."""

    row: int  # the number of its header row
    names: list[str]  # the cells of that row
    headers: list[str]  # the names, joined with the header rows above and below
    across: bool
    header_rows: list[int] = field(default_factory=list)
    above: list[str] = field(default_factory=list)  # the row over its names, which may hold group headers
    titles: list[Aside] = field(default_factory=list)  # titles and footers, which apply to the whole table
    others: list[Aside] = field(default_factory=list)  # other asides, which may or may not apply to it
    between: list[Aside] = field(default_factory=list)  # the asides below the header
    lines: PackedLines = field(default_factory=PackedLines)
    filled_in: dict[int, set[int]] = field(default_factory=dict)  # by row, the columns that a merge filled
    asked: dict[int, str] = field(default_factory=dict)  # by row, a question about the layout
    left_out: list[int] = field(default_factory=list)
    is_first: bool = False

    def where(self, number: int) -> str:
        """Return a line's place in the sheet, such as "row 7", or "column G" if the table is `across`."""
        return f"column {column_letter(number - 1)}" if self.across else f"row {number}"

    def letter(self, index: int) -> str:
        """Return a column's letter in the sheet, or its row number if the table is `across`."""
        return str(index + 1) if self.across else column_letter(index)

    def cell(self, number: int, index: int) -> str:
        """Return a cell's address in the sheet, such as "C7"."""
        return f"{column_letter(number - 1)}{index + 1}" if self.across else f"{column_letter(index)}{number}"

    def is_exported(self, cells: list[RawCell]) -> bool:
        """Return whether a line has the verdict that an export gave it, and so is one request whatever it holds."""
        return _VERDICT in self.names and cell_at(cells, self.names.index(_VERDICT)) in get_args(RowStatus)

    def aside(self, line: Line) -> Aside:
        """Return a line as an aside."""
        number, cells = line
        first = next((at for at, cell in enumerate(cells) if cell != ""), 0)
        return Aside(number, self.cell(number, first), [cell for cell in cells if cell != ""])


class _Splitter:
    """Splits a sheet into tables, taking its lines one by one."""

    def __init__(self, lines: PackedLines, choices: Choices, titles: list[Aside], across: bool) -> None:
        self._lines, self._choices, self._titles = lines, choices, titles
        self.tables: list[Found] = []
        self._table = Found(0, [], [], across)
        self._judge = Judge([], choices)
        self._block: list[Found] = []  # the tables under the current header; each row of units starts another
        self._unit_rows: list[Line] = []
        self._pending: list[Line] = []  # the asides since the last request
        self._last = self._count = 0  # the number of the last request, and how many there are
        self._below = 0  # how many more rows may belong to the header
        self._doubt = ""

    def take(self, line: Line, following: Line | None, first: int) -> None:
        number, cells = line
        table, judge = self._table, self._judge
        if number <= first:
            self._pending.append(line) if number < first else self._begin(line)
        elif table.is_exported(cells):
            self._add(line)
        elif self._below and number - max(table.header_rows) <= 2 and continues(cells, table.headers):
            table.headers, self._below = add_below(table.headers, cells), self._below - 1
            table.header_rows.append(number)
            table.above = table.names if is_header(without_units(cells), self._choices.meant) else table.above
            self._judge = Judge(table.headers, self._choices)
        elif judge.has_duty(cells) and judge.has_figure(cells):
            self._add(line)
        elif not judge.has_figure(cells) and is_above_header(line, following, self._choices.meant):
            self._pending.append(line)
        elif not judge.has_figure(cells) and self._is_new_header(cells):
            self._begin(line)
        elif holds_units(cells, table.headers) or holds_units(cells, table.names):
            self._unit_rows.append(line)
            self._open(
                replace(table, lines=PackedLines(), filled_in={}, asked={}, left_out=[], between=[], is_first=False)
            )
        elif not judge.names_duty(cells) and judge.is_total(cells):
            self._leave_out_total(line)
        elif not (judge.has_duty(cells) or judge.has_figure(cells)) and len(judge.texts(cells)) > 1:
            self._doubt = f"{table.where(number).capitalize()} of the enquiry may be a header for the rows below it."
            self._pending.append(line)
        elif judge.is_request(cells) and (judge.has_duty(cells) or not self._is_setting(line)):
            self._add(line)
        else:
            self._pending.append(line)

    def _is_new_header(self, cells: list[RawCell]) -> bool:
        texts, names = texts_of(cells), self._table.names
        is_again = len(texts) == len(names) and all(map(eq, map(name_key, texts), map(name_key, names)))
        only_units = holds_units(cells, self._table.headers) and not is_header(
            without_units(cells), self._choices.meant
        )
        return is_again or (is_header(cells, self._choices.meant) and not only_units)

    def _is_setting(self, line: Line) -> bool:
        return sum(cell != "" for cell in line[1]) <= 3 and gives_settings(self._table.aside(line))

    def _add(self, line: Line) -> None:
        table, number = self._table, line[0]
        if self._pending:
            self._settle(table.others if self._last > table.row else table.titles)
        table.lines.append(line)
        self._judge.count(line[1])
        if filled := self._lines.filled_in(number):
            table.filled_in[number] = filled
        if self._doubt:
            table.asked[number] = f"{self._doubt} Is this row in the columns of the first header?"
        self._last, self._below, self._count = number, 0, self._count + 1
        if self._count > MAX_ROWS:
            raise too_many_rows()

    def _leave_out_total(self, line: Line) -> None:
        table = self._table
        table.left_out.append(line[0])
        filled = [at for at, cell in enumerate(line[1]) if is_filled(cell)]
        if (
            len(filled) == 1
            and read_heading([*table.headers, ""][min(filled[0], len(table.headers))]).kind == "inertia"
        ):
            where = table.where(line[0]).capitalize()
            table.asked[self._last] = f"{where} of the enquiry was taken for a total. Is it a part of this machine?"

    def _settle(self, asides: list[Aside]) -> None:
        """Record the pending lines as left out of the table, and add them to `asides`."""
        self._table.left_out += [number for number, _ in self._pending]
        for aside in map(self._table.aside, self._pending):
            if aside.number > self._table.row:
                self._table.between.append(aside._replace(cells=[aside.text[:300]]))
            if len(asides) < _MOST_ASIDES or (len(asides) < 2 * _MOST_ASIDES and read_remark(aside.text)):
                asides.append(aside)
        self._pending = []

    def _begin(self, line: Line) -> None:
        number, cells = line
        earlier, names = self._table, texts_of(cells)
        # Between two tables, the lines before the widest gap are footers, and the rest titles.
        numbers = [self._last, *(each for each, _ in self._pending), number]
        gap = max(pairwise(numbers), key=lambda pair: pair[1] - pair[0])[0]
        footers = [each for each in self._pending if self._block and each[0] <= gap]
        titles = self._pending[len(footers) :]
        if titles and self._block and not footers and titles[0][0] == self._last + 1:
            earlier.others += map(earlier.aside, titles)
        self._pending = footers
        self.close()
        table = Found(number, names, names, earlier.across, [number], is_first=not self.tables)
        table.above = texts_of(titles[-1][1]) if titles and titles[-1][0] == number - 1 else []
        for distance in (1, 2):
            if titles and titles[-1][0] == number - distance:
                headers, rest = add_above(table.headers, titles[-1][1])
                if headers == table.headers:
                    break
                table.header_rows.insert(0, titles.pop()[0])
                table.headers = headers
                if rest:
                    table.titles.append(table.aside((number - distance, rest)))
        self._table, self._pending = table, titles
        self._settle(table.titles)
        if table.is_first:
            table.titles += self._titles
        self._open(table)
        self._judge, self._below, self._doubt = Judge(table.headers, self._choices), _MOST_BELOW, ""

    def _open(self, table: Found) -> None:
        if len(self.tables) + len(self._block) >= _MAX_TABLES:
            raise over_limit(f"{_MAX_TABLES} headers or rows of units in a sheet")
        self._table = table
        self._block.append(table)

    def close(self) -> None:
        """End the tables under the present header, and give each its row of units."""
        if not self._block:
            return
        self._settle(self._table.titles)
        head, unit_rows = self._block[0], self._unit_rows
        # A row of units normally applies to the rows below it. If one ends the table and the header has only one row,
        # each applies to the rows above it.
        follow = not self._table.lines and len(head.header_rows) == 1 and bool(head.lines)
        for table, (number, cells) in zip(self._block[0 if follow else 1 :], unit_rows, strict=False):
            again = add_below(table.names, cells)
            changed = zip(
                again, [*table.names, *[""] * len(again)], [*table.headers, *again[len(table.headers) :]], strict=False
            )
            table.headers = [new if new != name else old for new, name, old in changed]
            table.header_rows = [*table.header_rows, number]
        self.tables += self._block
        self._block, self._unit_rows = [], []


def split_tables(
    lines: PackedLines, first: int, titles: list[Aside], choices: Choices, *, across: bool
) -> Iterator[Found]:
    """Yield the tables of a sheet whose first header is line `first`. One without requests may be among them."""
    splitter = _Splitter(lines, choices, titles, across)
    for line, following in pairwise(chain(lines, [None])):
        if line:
            splitter.take(line, following, first)
    splitter.close()
    head, last = splitter.tables[0], splitter.tables[-1]
    footers = [aside for aside in last.titles if aside.number > last.row and aside.says_more_than_units]
    for before, table in zip([head, *splitter.tables], splitter.tables, strict=False):
        if table.row != before.row and not any(read_remark(title.text) for title in table.titles):
            # A repeated header, as at the top of a page, continues the previous table with its titles. Under a
            # different header, the first table's titles may or may not apply.
            if table.headers == table.names == before.names:
                table.headers, table.titles = before.headers, [*before.titles, *table.titles[:10]][:_MOST_ASIDES]
            else:
                table.others += head.titles
        elif table.row != before.row:
            table.others += [title for title in head.titles if title.says_more_than_units]
        if table.row != last.row:
            table.others += footers
        yield table
