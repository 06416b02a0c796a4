"""What differs between two selections, or between a row of a batch and the same row in the previous revision."""

from contextlib import suppress
from typing import Any, Literal, TypedDict

from airsel.catalog import default_catalog
from airsel.enquiries.inputs import texts
from airsel.enquiries.records import Row
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS
from airsel.selection.result import Result
from airsel.selection.validation.loading import Request, RequestError, load_request
from airsel.workers.batches.digests import Digest, RowStatus, answered, unanswered

Kind = Literal["added", "removed", "changed"]


class Side(TypedDict):
    """One side, before or after, of a change: the request, with its status, unit and price."""

    row: int | None
    inputs: Any
    status: RowStatus
    unit: str | None
    arrangement: str | None
    quantity: int | None
    unit_price: str | None
    line_price: str | None
    currency: str | None


class FieldChange(TypedDict):
    """An input that differs. `before` or `after` is None if that request does not give the input."""

    field: str
    label: str
    before: str | None
    after: str | None


class RowChange(TypedDict):
    """A row that was added, removed or changed. For a removed row, `row` is its number in the previous revision."""

    change: Kind
    row: int | None
    reference: str | None
    before: Side | None
    after: Side | None
    fields: list[FieldChange]


def compare(before: tuple[Any, Result | None], after: tuple[Any, Result | None]) -> RowChange:
    """Return what differs between two requests, each with its result if it has one."""
    old, new = _digest(*before), _digest(*after)
    return {
        "change": "changed",
        "row": None,
        "reference": new["reference"],
        "before": side(before[0], old),
        "after": side(after[0], new),
        "fields": changed_fields(before[0], after[0], _loaded(before[0]), _loaded(after[0])),
    }


def side(request: Any, digest: Digest) -> Side:
    """Return one side of a change."""
    return {
        "row": digest["row"] or None,
        "inputs": request,
        "status": digest["status"],
        "unit": digest["unit"],
        "arrangement": digest["arrangement"],
        "quantity": digest["quantity"],
        "unit_price": digest["unit_price"],
        "line_price": digest["line_price"],
        "currency": digest["currency"],
    }


def changed_fields(before: Any, after: Any, was_read: Request | None, is_read: Request | None) -> list[FieldChange]:
    """Return the fields in which two raw requests differ.

    `was_read` and `is_read` are the same requests once validated, or None if invalid. If both are valid, a field that
    is written differently but has the same value is left out.
    """
    old, new = texts(before), texts(after)
    return [
        {"field": path, "label": _label(path), "before": old.get(path), "after": new.get(path)}
        for path in new | old
        if old.get(path) != new.get(path)
        and not (was_read and is_read and _value(was_read, path) == _value(is_read, path))
    ]


def describe_inputs(before: Any, after: Any) -> dict[str, str]:
    """Return a phrase, "<label> from <old> to <new>", for each field in which two requests differ, by its path."""
    if before == after:
        return {}
    return {
        each[
            "field"
        ]: f"{each['label']} from {(each['before'] or 'not given')[:80]} to {(each['after'] or 'not given')[:80]}"
        for each in changed_fields(before, after, _loaded(before), _loaded(after))
    }


def _digest(request: Any, result: Result | None) -> Digest:
    row: Row = {"row": 0, "cells": [], "request": request, "load_numbers": [], "faults": []}
    if result is None:
        return unanswered(row, "not_run")
    price = result["selection"]["price"] if result["selection"] else None
    return answered(row, result, price["currency"] if price else None)


def _loaded(request: Any) -> Request | None:
    with suppress(RequestError):
        return load_request(request, default_catalog())
    return None


def _value(request: Request, path: str) -> object:
    name, *rest = path.split(".")
    if not rest:
        return getattr(request, name)
    return getattr(request.loads[int(rest[0])], rest[1]) if int(rest[0]) < len(request.loads) else None


def _label(path: str) -> str:
    name, *rest = path.split(".")
    if name == "loads" and len(rest) == 2 and rest[0].isdecimal() and rest[1] in LOAD_FIELDS:
        return f"Load {int(rest[0]) + 1} {LOAD_FIELDS[rest[1]].name}"
    return FIELDS[path].label if path in FIELDS else "Duty" if path == "duty" else path
