"""Makes a batch of requests that came as a JSON list, with columns for its exports."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from airsel.selection.inputs.fields import LOAD_FIELDS, MAX_LOADS
from airsel.services.spreadsheet.cells import column_letter
from airsel.services.spreadsheet.limits import MAX_COLUMNS, MAX_ROWS, SpreadsheetError, too_many_columns, too_many_rows
from airsel.services.spreadsheet.reader import Batch
from airsel.workers.batches.rows import Cell, Column, Row, Table


def read_requests(requests: object) -> Batch:
    """Return the batch of a parsed JSON list, or raise `SpreadsheetError`. Its rows and loads count from 1."""
    if not isinstance(requests, list) or not requests:
        raise SpreadsheetError('A batch must be a list of one or more requests, such as [{"duty": "stop", …}].')
    if len(requests) > MAX_ROWS:
        raise too_many_rows()
    duty: Column = {"letter": "A", "header": "duty", "field": "duty"}
    blank: Table = {"columns": [duty], "decimal": None, "delimiter": ",", "notes": []}
    table, places = _widened(blank, enumerate(requests, 1))
    return Batch(table, len(requests), lambda: (_row(n, request, places) for n, request in enumerate(requests, 1)))


def add_requests(table: Table, requests: Mapping[int, object]) -> tuple[Table, list[Row]]:
    """Return a table with columns for some JSON requests, and their rows by these numbers. Its old rows stay valid."""
    table, places = _widened(table, requests.items())
    return table, [_row(number, request, places) for number, request in requests.items()]


def _widened(table: Table, requests: Iterable[tuple[int, object]]) -> tuple[Table, dict[str, int]]:
    """Return the table with a column for each field, and where each is."""
    columns = list(table["columns"])
    places = {column["field"]: at for at, column in enumerate(columns) if column["field"]}
    for number, request in requests:
        for field, header, _ in _flatten(request):
            if places.setdefault(field, len(columns)) == len(columns):
                columns.append({"letter": column_letter(len(columns)), "header": header, "field": field})
        if len(columns) > MAX_COLUMNS:
            raise too_many_columns(f"request {number}, where each field of each load counts as a column")
    return table | {"columns": columns}, places


def _row(number: int, request: Any, places: Mapping[str, int]) -> Row:
    values = {places[field]: cell for field, _, value in _flatten(request) if (cell := _cell(value)) != ""}
    cells = [values.get(place, "") for place in range(max(values, default=-1) + 1)]
    loads = request.get("loads") if isinstance(request, dict) else None
    load_numbers = list(range(1, len(loads[:MAX_LOADS]) + 1)) if isinstance(loads, list) else []
    return {"row": number, "cells": cells, "request": request, "load_numbers": load_numbers, "faults": []}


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
