"""Converts a request as it was sent, field by field: to text, to table rows, or to another decimal mark.

These requests have not been validated, and may be faulty in any way.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from math import log10
from typing import Any, cast

import orjson

from airsel.enquiries.headers import read_heading
from airsel.enquiries.records import Row, Table, cell_text, exported_header, fault_at
from airsel.enquiries.request_list import add_requests
from airsel.enquiries.rows.draft import rank
from airsel.quantities.numbers import DecimalMark, ReadError, parse_number, readings
from airsel.quantities.reading import DEFAULT_UNITS, Kind, System, unit_readings, written_unit
from airsel.quantities.spellings import is_metric
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, MAX_TEXT, Field
from airsel.selection.validation.schema import keyword

Conversion = Callable[[str, Field | None, Any], Any]  # takes a field's path, `Field` and value; returns the new value

_WORDS = ("boolean", "choice", "text", "names", "addresses", "loads")
_MARKED_NUMBER = re.compile(r"(?<![\w.,])[0-9]*[.,][0-9.,]*[0-9]")  # but not the end of "lb.ft.2"


def converted(request: Any, convert: Conversion) -> Any:
    """Return a request with each value converted. A path is a key of a `RequestError`, such as "loads.0.mass"."""
    if not isinstance(request, dict):
        return request
    new = {}
    for name, value in request.items():
        if name == "loads" and isinstance(value, list) and all(isinstance(load, dict) for load in value):
            new[name] = [
                {key: convert(f"loads.{index}.{key}", LOAD_FIELDS.get(key), each) for key, each in load.items()}
                for index, load in enumerate(value)
            ]
        else:
            new[name] = convert(name, FIELDS.get(name), value)
    return new


def text_field(request: object, name: str) -> str:
    """Return a text field of a request that may be faulty, or "" if it has none."""
    value = request.get(name) if isinstance(request, dict) else None
    return str(value).strip()[:MAX_TEXT] if isinstance(value, str | int | float) else ""


def texts(request: Any) -> dict[str, str]:
    """Return each field that is given, by its path, with the unit that a bare number stands for.

    >>> texts({"units": "si", "power": 7.5, "time": None, "loads": [{"mass": {"value": 2, "unit": "t"}}]})
    {'units': 'si', 'power': '7.5 kW', 'loads.0.mass': '2 t'}
    """
    found: dict[str, str] = {}
    system: System = "si" if _declared_units(request) == "si" else "us"
    converted(request, lambda path, spec, value: found.setdefault(path, _text(value, spec, system)))
    return {path: text for path, text in found.items() if text}


def with_own_units(request: Any) -> dict[str, str]:
    """Return the quantities that were given with a unit, as they were written, by field.

    >>> with_own_units({"power": "7.5 kW", "speed": 900, "time": {"value": 2, "unit": "min"}, "machine": "4 high mill"})
    {'power': '7.5 kW', 'time': '2 min'}
    """
    return {path: text for path, text, _, unit in _quantities(request) if unit}


def is_in_si(request: Any) -> bool:
    """Return whether a request leaves out `units`, has mostly metric units, and has no bare number that needs `units`.

    >>> [is_in_si({"power": "75 kW", "speed": 980} | more) for more in ({}, {"pressure": 80}, {"units": "us"})]
    [True, False, False]
    """
    us, si = (cast(dict[str, str], DEFAULT_UNITS[system]) for system in ("us", "si"))
    votes = [unit and is_metric(unit) for _, _, kind, unit in _quantities(request) if us[kind] != si[kind]]
    return not _declared_units(request) and "" not in votes and 2 * votes.count(True) > len(votes)


def _quantities(request: Any) -> list[tuple[str, str, str, str]]:
    """Return the path, text, kind and unit symbol of each quantity. The symbol is "" if there is no one clear unit."""
    found = []

    def note(path: str, spec: Field | None, value: Any) -> None:
        if spec and spec.kind in DEFAULT_UNITS["us"] and value not in (None, ""):
            text = _text(value, None, "us")
            units = unit_readings(written_unit(text), cast(Kind, spec.kind)) if written_unit(text) else []
            found.append((path, text, str(spec.kind), units[0].symbol if len(units) == 1 else ""))

    converted(request, note)
    return found


def request_of(table: Table, row: Row) -> Any:
    """Return a row's request as JSON would have it, with the text of any cell that could not be read."""
    request = orjson.loads(orjson.dumps(row["request"]))
    cells = {column["letter"]: cell for column, cell in zip(table["columns"], row["cells"], strict=False)}
    units = column_units(table, row) if row["faults"] else {}
    loads = {f"loads.{number}": index for index, number in enumerate(row["load_numbers"])}
    for fault in row["faults"]:
        load, _, name = (fault["field"] or "").rpartition(".")
        if name and (cell := cells.get(fault["column"] or "", "")) != "" and (not load or load in loads):
            unit = units.get(f"loads.{loads[load]}.{name}" if load else name)
            value = f"{cell_text(cell, table['decimal'])} {unit}" if unit and not written_unit(cell) else cell
            (request["loads"][loads[load]] if load else request).setdefault(name, value)
    return _respelled(request, table["decimal"], None)[0]


def column_units(table: Table, row: Row) -> dict[str, str]:
    """Return, by the path of each field, the unit of the column that it stands in, such as "bar" or "x 10^3 N·m"."""
    loads = {number: f"loads.{index}." for index, number in enumerate(row["load_numbers"])}
    cells = [*row["cells"], *[""] * len(table["columns"])]
    headings = [
        (read_heading(exported_header(each)), cell) for each, cell in zip(table["columns"], cells, strict=False)
    ]
    beside = {heading.path: str(cell) for heading, cell in headings if heading.role == "unit" and cell != ""}
    units: dict[str, str] = {}
    for heading, _ in sorted(headings, key=lambda each: (each[1] == "", rank(each[0]))):
        unit = beside.get(heading.path, heading.unit) or ""
        if any(unit_readings(unit, kind) for kind in heading.kinds) and (heading.load is None or heading.load in loads):
            scale = f"x 10^{round(log10(heading.scale))} " if heading.scale and heading.scale != 1 else ""
            units.setdefault(f"{'' if heading.load is None else loads[heading.load]}{heading.field}", scale + unit)
    return units


def rows_of(table: Table, requests: dict[int, Any]) -> tuple[Table, list[Row]]:
    """Return JSON requests as rows in a table's notation, with the columns they need. Raises SpreadsheetError."""
    respelled = {number: _respelled(request, None, table["decimal"]) for number, request in requests.items()}
    table, rows = add_requests(table, {number: request for number, (request, _) in respelled.items()})
    for row in rows:
        row["faults"] = [fault_at(row["row"], None, *fault) for fault in respelled[row["row"]][1].items()]
    return table, rows


def _declared_units(request: Any) -> str:
    return keyword(text_field(request, "units"))


def _text(value: Any, spec: Field | None, system: System) -> str:
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        return f"{_text(value['value'], None, system)} {value['unit']}"
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return ", ".join(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str | int | float):
        return "" if value is None else orjson.dumps(value).decode()
    text, units = cell_text(value).strip(), cast(dict[str, str], DEFAULT_UNITS[system])
    with suppress(ReadError):
        if spec and spec.kind in units:
            parse_number(text, thousands=True)
            return f"{text} {units[spec.kind]}"
    return text


def _respelled(request: Any, source: DecimalMark | None, target: DecimalMark | None) -> tuple[Any, dict[str, str]]:
    """Return the request with the decimal mark `target` in place of `source`, and error messages by field.

    A value that cannot be read is left as it was, and gets a message.
    """
    unclear: dict[str, str] = {}

    def number(match: re.Match[str]) -> str:
        parse_number(match[0], source, thousands=_declared_units(request) == "us")
        found = readings(match[0])
        return (found[source] if source else next(iter(found.values()))).replace(".", target or ".")

    def convert(path: str, spec: Field | None, value: Any) -> Any:
        if spec is None or spec.kind in _WORDS:
            return value
        if isinstance(value, dict) and isinstance(value.get("value"), float) and target:  # its cell will be text
            return value | {"value": cell_text(value["value"], target)}
        if isinstance(value, dict) and isinstance(value.get("value"), str):
            return value | {"value": convert(path, spec, value["value"])}
        try:
            return _MARKED_NUMBER.sub(number, value) if isinstance(value, str) else value
        except ReadError as error:
            unclear[path] = str(error)
            return value

    return (request if source == target else converted(request, convert)), unclear
