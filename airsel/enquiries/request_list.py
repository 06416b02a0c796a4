"""Makes a batch of requests that came as a JSON list, with columns for its exports."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import starmap
from typing import Any

from airsel.enquiries.cells import column_letter
from airsel.enquiries.choices import read_choices
from airsel.enquiries.headers import Heading, read_heading
from airsel.enquiries.limits import MAX_COLUMNS, MAX_ROWS, SpreadsheetError, too_many_columns, too_many_rows
from airsel.enquiries.names import DUTY_NAMES, name_key
from airsel.enquiries.notation import Notation, header_symbol, is_two_way
from airsel.enquiries.reader import Batch
from airsel.enquiries.records import Cell, Column, Row, Table, cell_text, column_index, exported_header
from airsel.enquiries.rows.draft import rank
from airsel.quantities.reading import DEFAULT_UNITS, written_unit
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, MAX_LOADS
from airsel.selection.validation.schema import keyword


def read_requests(requests: object, *, duty: str | None = None, units: str | None = None) -> Batch:
    """Return the batch of a parsed JSON list, or raise `SpreadsheetError`. Its rows and loads count from 1.

    `duty` and `units` are defaults for the requests that leave them out.
    """
    if not isinstance(requests, list) or not requests:
        raise SpreadsheetError('A batch must be a list of one or more requests, such as [{"duty": "stop", …}].')
    if len(requests) > MAX_ROWS:
        raise too_many_rows()
    choices = read_choices(duty, units, None)
    if defaults := {
        k: v for k, v in {"duty": DUTY_NAMES.get(name_key(choices.duty)), "units": choices.units}.items() if v
    }:
        requests = [
            each | {k: each.get(k) or v for k, v in defaults.items()} if isinstance(each, dict) else each
            for each in requests
        ]
    first: Column = {"letter": "A", "header": "duty", "field": "duty"}
    columns = _RequestTable({"columns": [first], "decimal": None, "delimiter": ",", "notes": []})
    for number, request in enumerate(requests, start=1):
        columns.make_room(number, request)
    return Batch(columns.table, len(requests), lambda: starmap(columns.row, enumerate(requests, start=1)))


def add_requests(table: Table, requests: Mapping[int, object]) -> tuple[Table, list[Row]]:
    """Return the table with any new columns that some JSON requests need, and the requests as rows.

    `requests` is keyed by row number. The table's existing rows stay valid.
    """
    columns = _RequestTable(table)
    for number, request in requests.items():
        columns.make_room(number, request)
    return columns.table, list(starmap(columns.row, requests.items()))


class _RequestTable:
    """Lays requests out in a table, such that uploading its export gives the same requests."""

    def __init__(self, table: Table) -> None:
        self.table: Table = table | {"columns": [*table["columns"]]}
        self._places: dict[str, int] = {}
        headings = [read_heading(exported_header(column)) for column in table["columns"]]
        for at, column in sorted(enumerate(table["columns"]), key=lambda each: rank(headings[each[0]])):
            heading = headings[at]
            if column["field"] and (column["header"] == column["field"] or heading.role == "input" or heading.kind):
                self._places.setdefault(column["field"], at)
        self._headings = {field: headings[at] for field, at in self._places.items()}

    def make_room(self, number: int, request: object) -> None:
        columns = self.table["columns"]
        for field, header, cell in self._cells(request):
            if self._places.setdefault(field, len(columns)) == len(columns):
                letter = column_letter(column_index(columns[-1]["letter"]) + 1)
                columns.append({"letter": letter, "header": header, "field": field})
            if not self.table["decimal"] and isinstance(cell, str) and _is_numeric(field) and is_two_way(cell):
                self.table.setdefault("numbers", Notation(None, False).name)
        if len(columns) > MAX_COLUMNS:
            raise too_many_columns(f"request {number}, where each field of each load counts as a column")

    def row(self, number: int, request: Any) -> Row:
        values = {self._places[field]: cell for field, _, cell in self._cells(request) if cell != ""}
        cells = [values.get(place, "") for place in range(max(values, default=-1) + 1)]
        loads = request.get("loads") if isinstance(request, dict) else None
        load_numbers = list(range(1, len(loads[:MAX_LOADS]) + 1)) if isinstance(loads, list) else []
        return {"row": number, "cells": cells, "request": request, "load_numbers": load_numbers, "faults": []}

    def _cells(self, request: object) -> list[tuple[str, str, Cell]]:
        cells = [(field, header, self._cell(field, value, request)) for field, header, value in _flatten(request)]
        is_bare = any(self._is_bare(field, cell) for field, _, cell in cells)
        if is_bare and isinstance(request, dict) and not request.get("units"):
            return [*cells, ("units", "units", "us")]  # or an upload of the export could ask about its units
        return cells

    def _is_bare(self, field: str, cell: Cell) -> bool:
        """Return whether a cell is a number whose meaning depends on the system of units."""
        heading = self._headings.get(field) or read_heading(field.replace("loads.", "load ").replace(".", " "))
        return heading.varies and not heading.unit and cell != "" and not written_unit(cell)

    def _cell(self, field: str, value: object, request: Any) -> Cell:
        """Return a value as a cell. Under a header with a unit, it is bare only if it is in that unit."""
        cell, heading = _cell(value), self._headings.get(field)
        if not (heading and heading.kind and (heading.unit or heading.scale)) or cell == "":
            return cell
        text, unit = cell_text(cell, self.table["decimal"]), written_unit(cell)
        if not unit:
            return f"{text} {DEFAULT_UNITS['si' if keyword(str(request.get('units'))) == 'si' else 'us'][heading.kind]}"
        if (
            heading.scale
            or not header_symbol(heading)
            or header_symbol(replace(heading, unit=unit)) != header_symbol(heading)
        ):
            return cell
        figure = text.removesuffix(unit).strip()
        return int(figure) if figure.isascii() and figure.isdigit() and len(figure) < 15 else figure


def _is_numeric(field: str) -> bool:
    spec = LOAD_FIELDS.get(field.rpartition(".")[2]) if field.startswith("loads.") else FIELDS.get(field)
    return Heading(spec=spec).is_numeric


def _flatten(request: object) -> Iterator[tuple[str, str, object]]:
    """Yield the field, header and value of each cell of a request."""
    for name, value in request.items() if isinstance(request, dict) else ():
        if name == "loads" and isinstance(value, list) and len(value) <= MAX_LOADS and all(map(_is_load, value)):
            for number, load in enumerate(value, start=1):
                yield from ((f"loads.{number}.{key}", f"load {number} {key}", cell) for key, cell in load.items())
        else:
            yield name, name, value


def _is_load(entry: object) -> bool:
    return isinstance(entry, dict) and entry.keys() <= LOAD_FIELDS.keys()


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 1e15):
        return value
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        return f"{value['value']} {value['unit']}"
    if isinstance(value, list) and all(isinstance(entry, str) for entry in value):
        return ", ".join(value)
    return json.dumps(value, ensure_ascii=False)
