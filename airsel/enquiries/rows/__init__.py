"""Turns a row's cells into a request. Each cell is used, passed through as the customer's own data, or reported."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from airsel.enquiries.cells import Line, RawCell, Styled, Unreadable, cell_at, is_filled, plain, text_of
from airsel.enquiries.duty_words import values_in
from airsel.enquiries.layout.parts import OVERFLOW, is_shifted
from airsel.enquiries.notation import Notation
from airsel.enquiries.records import Cell, Doubt, Formatted, Row, asked_once, cell_text, fault_at, unguard
from airsel.enquiries.rows.columns import ColumnReader
from airsel.enquiries.rows.draft import Given, RowDraft
from airsel.enquiries.rows.unread import ask_about_bare_numbers, ask_about_cell, ask_about_text, could_be_input
from airsel.quantities.numbers import ReadError, quote

__all__ = ["OVERFLOW", "ColumnReader", "RowReader"]

_SHIFTED = (
    "Has more cells than the header, so its values may be in the wrong columns. Put quotes around a value "
    'that holds the delimiter, as in "1,5", or give every column a header.'
)
_Unread = list[tuple[ColumnReader, RawCell, Cell]]


class Survey(NamedTuple):
    """How a table's rows use its columns.

    `assumed` has the units assumed for each column's bare numbers, and `idle` the duties that have no use for it.
    `used` are the columns that give a value in some row. `doubts` are the questions to ask once for the whole file.
    """

    assumed: dict[ColumnReader, set[str]]
    idle: dict[ColumnReader, set[str]]
    used: set[ColumnReader]
    doubts: list[Doubt]

    def notes(self) -> Iterator[str]:
        """Yield notes for the user on the assumed units and the unused columns."""
        for words, joint, found in (
            ("Units assumed for numbers that have none", " or ", self.assumed),
            ("Not used for the duties that have no place for it", ", ", self.idle),
        ):
            if readers := sorted(found, key=lambda reader: reader.index):
                listed = (f"{quote(each.column['header'])} ({joint.join(sorted(found[each]))})" for each in readers)
                yield f"{words}: {', '.join(listed)}."


class RowReader:
    """Reads the rows of one table.

    `comma_width` is the number of cells in a comma-separated file's header. Only programs written against release 0.1.0
    pass it: Airsel finds shifted rows in `layout.parts`.
    """

    def __init__(self, columns: list[ColumnReader], notation: Notation, comma_width: int | None = None) -> None:
        self.columns, self._decimal, self._comma_width = columns, notation.decimal, comma_width
        self._overflow = [reader for reader in columns if reader.column["header"] == OVERFLOW]
        self._places = {reader.index: (position, reader) for position, reader in enumerate(columns)}
        beside = [reader for reader in columns if reader.heading.role == "unit"]
        for reader in columns:
            places = [unit.index for unit in beside if unit.heading.path == reader.key]
            reader.unit_columns = sorted(places, key=lambda at: (abs(at - reader.index), -at))

    def read(self, line: Line) -> Row:
        """Return the record of a row."""
        number, raws = line
        draft, cells = self._draft(line)
        request, load_numbers = draft.request()
        row: Row = {
            "row": number,
            "cells": cells,
            "request": request,
            "load_numbers": load_numbers,
            "faults": draft.faults,
        }
        if draft.doubts:
            row["doubts"] = draft.doubts
        if draft.unread:
            row["unread"] = draft.unread
        if formats := self._formats(raws):
            row["formats"] = formats
        return row

    def survey(self, lines: Iterable[Line]) -> Survey:
        """Return a `Survey` of how these rows use each column."""
        survey = Survey(defaultdict(set), defaultdict(set), set(), [])
        worded = [each.index for each in self.columns if each.key in ("duty", "units") or each.heading.role == "unit"]
        inputs, seen = [each.index for each in self.columns if each.key], set[int]()
        unknown = [each for each in self.columns if each.heading.role == "unknown"]
        for line in lines:
            # Rows that differ only in their digits use the columns alike, so only the first of them is read.
            raws = line[1] + [""] * (self.columns[-1].index + 1 - len(line[1]))
            endings = [(at, _ending(raws[at])) for at in inputs if raws[at] != ""]
            cells = ((each, raws[each.index]) for each in unknown)
            asked = [each.index for each, raw in cells if raw != "" and could_be_input(each, raw, text_of(raw))]
            shape = hash((*[raws[at] for at in worded], *endings, *asked))
            if shape in seen:
                continue
            seen.add(shape)
            draft = self._draft(line)[0]
            survey.used.update(given.reader for given in (*draft.given.values(), *draft.duties))
            survey.doubts[:] = asked_once([*survey.doubts, *draft.doubts])
            for given, unit in draft.bare():
                survey.assumed[given.reader].add(unit)
            for given in draft.idle:
                survey.idle[given.reader].add(draft.implied["duty"])
        return survey

    def _draft(self, line: Line) -> tuple[RowDraft, list[Cell]]:
        number, raws = line
        draft, cells, unread = RowDraft(number), list[Cell](), _Unread()
        stray = next((reader.column for reader in self._overflow if cell_at(raws, reader.index) != ""), None)
        if stray or is_shifted(raws, self._comma_width):
            draft.faults.append(fault_at(number, stray, None, _SHIFTED))
        for position, reader, raw in self._filled(raws):
            cell = unguard(raw) if isinstance(raw, str) else plain(raw, self._decimal, as_text=reader.is_text)
            cells += [""] * (position - len(cells))
            cells.append(cell)
            try:
                value = reader.read(raw, cell, _unit_beside(reader, raws) if reader.unit_columns else "")
            except ReadError as error:
                draft.refused.append(Given(reader, cell, str(error)))
                continue
            if not reader.key:
                unread.append((reader, raw, cell))
            elif value is None:
                continue
            elif reader.key == "duty":
                draft.duties.append(Given(reader, cell, value))
            elif reader.key in draft.given:
                draft.rivals.append(Given(reader, cell, value))
            else:
                draft.given[reader.key] = Given(reader, cell, value)
        draft.settle()
        _ask(draft, unread)
        return draft, cells

    def _filled(self, raws: list[RawCell]) -> list[tuple[int, ColumnReader, RawCell]]:
        """Return (position, reader, cell) for each cell that is not blank. With mixed duties, most cells are blank."""
        places = self._places
        return [(*places[at], raw) for at, raw in enumerate(raws) if raw != "" and at in places]

    def _formats(self, raws: list[RawCell]) -> list[Formatted]:
        found: list[Formatted] = []
        for position, reader in enumerate(self.columns if {Styled, Unreadable} & {*map(type, raws)} else ()):
            raw = cell_at(raws, reader.index)
            styled = raw.date if isinstance(raw, Unreadable) else raw
            if isinstance(styled, Styled) and styled.style.code:
                found.append({"at": position, "value": styled.value, "format": styled.style.code})
        return found


def _ask(draft: RowDraft, unread: _Unread) -> None:
    for reader, raw, cell in unread:
        ask_about_cell(draft, reader, raw, cell)
    for given in (*draft.texts, *(each for each in (draft.given.get("notes"), *draft.rivals) if each)):
        if given.reader.key in ("duty", "notes"):
            ask_about_text(draft, given.reader, cell_text(given.cell))
    if (tag := draft.given.get("reference")) and ("fail_safe", "yes") in values_in(text := cell_text(tag.cell)):
        draft.show(tag.reader, text)
    ask_about_bare_numbers(draft)


def _unit_beside(reader: ColumnReader, raws: list[RawCell]) -> str:
    return text_of(next(filter(is_filled, (cell_at(raws, at) for at in reader.unit_columns)), ""))


def _ending(cell: RawCell) -> object:
    if isinstance(cell, str):
        return 0 if cell[-1:].isdigit() and " " not in cell else cell[-1:]
    return cell.style.suffix if isinstance(cell, Styled) else isinstance(cell, Unreadable)
