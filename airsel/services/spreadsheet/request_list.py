"""Makes a batch of requests that came as a JSON list, with columns for its exports."""

import json
from collections.abc import Iterator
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
    headers = {"duty": "duty"}
    for number, request in enumerate(requests, start=1):
        headers.update((field, header) for field, header, _ in _flatten(request))
        if len(headers) > MAX_COLUMNS:
            raise too_many_columns(f"request {number}, where each field of each load counts as a column")
    columns: list[Column] = [
        {"letter": column_letter(index), "header": header, "field": field}
        for index, (field, header) in enumerate(headers.items())
    ]
    table: Table = {"columns": columns, "decimal": None, "delimiter": ",", "notes": []}
    fields = list(headers)
    return Batch(table, len(requests), lambda: (_row(n, request, fields) for n, request in enumerate(requests, 1)))


def _row(number: int, request: Any, fields: list[str]) -> Row:
    values = {field: _cell(value) for field, _, value in _flatten(request)}
    cells = [values.get(field, "") for field in fields]
    while cells and cells[-1] == "":
        cells.pop()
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
