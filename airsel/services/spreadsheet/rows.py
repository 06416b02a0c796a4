"""Turns the cells of a row into a request. What could be misread is left out and reported."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from airsel.quantities.numbers import ReadError, quote
from airsel.quantities.reading import DEFAULT_UNITS, Kind, parse_quantity_with_unit
from airsel.selection.validation.schema import keyword
from airsel.services.spreadsheet.cells import Line, RawCell, Unreadable, cell_at, plain
from airsel.services.spreadsheet.headers import FREE_TEXT, NOT_USED, Heading, is_any_unit
from airsel.services.spreadsheet.names import DUTY_NAMES, name_key
from airsel.services.spreadsheet.notation import Notation, header_symbol
from airsel.services.spreadsheet.workbook import error_cell
from airsel.workers.batches.rows import Cell, Column, Row, RowFault, cell_text, fault_at, unguard

# Heads the cells that run past the header of a text file, so that the fault survives an export.
OVERFLOW = "(past the header)"

_MAX_FAULTS = 10  # of a row: a message for every cell would be a hundred times the size of the file
_PLACEHOLDERS = frozenset({"-", "--", "–", "—", "n/a", "N/A", "n/A", "N/a"})
_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|#+)")
_POINT_OR_THOUSANDS = re.compile(r"[-+−–]?\s*([1-9][0-9]{0,2})\.([0-9]{3})(?![0-9.,eE])")
_FIGURE_FIRST = re.compile(r"[-+−–~<>≈\s]*[.,]?\d")


class ColumnReader:
    """Reads the cells of one column."""

    def __init__(self, index: int, column: Column, heading: Heading, notation: Notation) -> None:
        self.index, self.column, self.heading, self._notation = index, column, heading, notation
        self.key, self._kind, self._symbol = heading.key, heading.kind, header_symbol(heading)
        self.is_text = bool(self.key and heading.spec and heading.spec.kind == "text")

    def read(self, raw: RawCell, cell: Cell, has_units: bool) -> Any:
        """Return the request's value for a filled cell, None to leave it out, or raise `ReadError`."""
        if not self.key:
            if self.heading.doubtful and self._could_be_input(cell_text(cell)):
                raise ReadError(self._doubt())
            return None
        if self.key in FREE_TEXT or self.heading.field == "name":
            return cell
        if isinstance(raw, Unreadable):
            raise ReadError(raw.why)
        if isinstance(cell, str):
            if cell in _PLACEHOLDERS:
                return None
            if _ERROR.fullmatch(cell):
                raise ReadError(error_cell(cell[:20]).why)
            if self.key == "duty":
                return DUTY_NAMES.get(name_key(cell[:100]), cell)
        if self._kind:
            return self._quantity(cell, self._kind, has_units)
        if self.heading.unit == "%":
            return cell_text(cell, self._notation.decimal).removesuffix("%") + "%"
        return cell

    def _quantity(self, cell: Cell, kind: Kind, has_units: bool) -> Any:
        if isinstance(cell, str) and not cell.isdigit():
            try:
                symbol = parse_quantity_with_unit(cell, kind, "us", self._notation.decimal)[1]
            except ReadError:
                return cell  # Validation will say the same.
            # No part of a machine measures thousands of inches, and 2.375 is how shafts are written.
            if self._notation.point_in_doubt and (symbol or self._symbol) != "in":
                _refuse_two_readings(cell)
            if symbol:
                return cell
        if self.heading.unit:
            if not self._symbol:
                _refuse_header_unit(self.heading.unit, kind)
            return {"value": cell, "unit": self.heading.unit}
        us, si = DEFAULT_UNITS["us"][kind], DEFAULT_UNITS["si"][kind]
        if self._notation.metric and not has_units and us != si:
            raise ReadError(
                f"Has no unit, and other headers are metric: it could be {si} or {us}. "
                "Put the unit in the header or the cell, or add a Units column."
            )
        return cell

    def _could_be_input(self, text: str) -> bool:
        spec = self.heading.spec
        if text in _PLACEHOLDERS:
            return False
        if spec and spec.choices:
            return keyword(text) in spec.choices
        if self.heading.load is not None or (spec and not self.heading.is_numeric):
            return True
        return bool(_FIGURE_FIRST.match(text)) or (len(text) > 1 and is_any_unit(text))

    def _doubt(self) -> str:
        spec = self.heading.spec
        rename = f"If it means {quote(spec.label)}, name it so" if spec else "Name it as in the template"
        return (
            f"This header is not known, and the row would be sized without it. {rename}; "
            f'if the column is only for your own use, add "{NOT_USED}" to its header.'
        )


def _refuse_two_readings(text: str) -> None:
    if match := _POINT_OR_THOUSANDS.match(text):
        raise ReadError(
            f"{quote(text)} can be read two ways. Write {match[1]}{match[2]} if the point separates thousands, "
            f"or {match[1]}.{match[2]}0 if it is a decimal point; or set the option decimal."
        )


def _refuse_header_unit(unit: str, kind: Kind) -> None:
    try:
        parse_quantity_with_unit({"value": 1, "unit": unit}, kind, "us")
    except ReadError as error:
        raise ReadError(f"In the header, {error}") from error


class RowReader:
    """Reads the rows of one table. `comma_width` is the number of cells in a comma-separated file's header."""

    def __init__(self, columns: list[ColumnReader], notation: Notation, comma_width: int | None) -> None:
        self._columns, self._decimal, self._comma_width = columns, notation.decimal, comma_width
        self._overflow = [reader for reader in columns if reader.column["header"] == OVERFLOW]
        self._units = [reader.index for reader in columns if reader.key == "units"]

    def read(self, line: Line) -> Row:
        """Return the record of a row."""
        number, raws = line
        has_units = any(cell_at(raws, index) not in ("", *_PLACEHOLDERS) for index in self._units)
        cells: list[Cell] = []
        values: defaultdict[int | None, dict[Any, Any]] = defaultdict(dict)
        sources: dict[str | None, Column] = {}
        faults = self._shift_faults(line)
        for position, reader in enumerate(self._columns):
            if reader.index >= len(raws) or (raw := raws[reader.index]) == "":
                continue
            cell = unguard(raw) if isinstance(raw, str) else plain(raw, self._decimal, as_text=reader.is_text)
            cells += [""] * (position - len(cells))
            cells.append(cell)
            try:
                if (value := reader.read(raw, cell, has_units)) is not None:
                    _claim(sources, reader)
                    values[reader.heading.load].setdefault(reader.heading.field, value)
            except ReadError as error:
                if len(faults) < _MAX_FAULTS:
                    faults.append(fault_at(number, reader.column, reader.key, str(error)))
        request = values.pop(None, {})
        load_numbers = sorted(load for load in values if load is not None)
        if load_numbers:
            request["loads"] = [values[load] for load in load_numbers]
        return {"row": number, "cells": cells, "request": request, "load_numbers": load_numbers, "faults": faults}

    def _shift_faults(self, line: Line) -> list[RowFault]:
        number, raws = line
        stray = next((reader.column for reader in self._overflow if cell_at(raws, reader.index) != ""), None)
        # The cell that was pushed past the header may be a blank one.
        if not stray and not (self._comma_width and len(raws) > self._comma_width and _may_be_split(raws)):
            return []
        message = (
            "Has more cells than the header, so its values may be in the wrong columns. Put quotes around a value "
            'that holds the delimiter, as in "1,5", or give every column a header.'
        )
        return [fault_at(number, stray, None, message)]


def _claim(sources: dict[str | None, Column], reader: ColumnReader) -> None:
    """Note the column that gives a field, and refuse a second one."""
    first = sources.setdefault(reader.key, reader.column)
    if first is not reader.column and reader.key not in FREE_TEXT:
        raise ReadError(f"Column {first['letter']}, {quote(first['header'])}, gives this too. Fill only one of them.")


def _may_be_split(cells: list[RawCell]) -> bool:
    """Return whether two neighbours could be the halves of one number."""
    return any(str(left)[-1:].isdigit() and str(right)[:1].isdigit() for left, right in pairwise(cells))
