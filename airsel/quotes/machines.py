"""Helpers for the requests on a quote, above all to tell when two of them describe the same machine."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import orjson

from airsel.catalog import default_catalog
from airsel.quotes.records import QuoteLine
from airsel.selection.inputs.request import PRESS_DUTIES
from airsel.selection.mechanics.press_pair import OWN_FIELDS
from airsel.selection.validation.loading import Request, RequestError, load_request

_OF_THE_QUOTE = ("customer", "email")
# The fields that may differ between two requests for one machine: a press's clutch and brake, or alternative units.
OF_THE_UNIT = ("duty", "quantity", *OWN_FIELDS)


def on_a_quote(request: Any) -> Any:
    """Return a request without its customer and email, which the quote has once for all lines."""
    if not isinstance(request, dict):
        return request
    return {name: value for name, value in request.items() if name not in _OF_THE_QUOTE}


def is_technical_change(before: Any, after: Any) -> bool:
    """Return whether two requests differ in more than spelling, reference, quantity and the result's units."""
    old, new = _technical(before), _technical(after)
    return before != after and (old is None or old != new)


def _technical(request: Any) -> Request | None:
    with suppress(RequestError):
        return replace(load_request(request, default_catalog()), units="us", reference=None, quantity=1, readings=())
    return None


def machine_key(request: Any) -> bytes | None:
    """Return a key that is the same for a press's clutch and brake, or for a unit and its alternative.

    >>> machine_key({"duty": "press", "stroke": 8}) == machine_key({"duty": "press_clutch", "stroke": 8, "model": "X"})
    True
    """
    if not isinstance(request, dict) or request.get("duty") == "replace":
        return None
    shared = {name: value for name, value in request.items() if name not in OF_THE_UNIT and value is not None}
    duty = "press" if request.get("duty") in PRESS_DUTIES else request.get("duty")
    return orjson.dumps([duty, shared], option=orjson.OPT_SORT_KEYS)


def are_of_one_machine(one: Any, other: Any) -> bool:
    """Return whether two requests are for different units of one machine. Identical requests mean two machines."""
    key = machine_key(one)
    is_same = key is not None and key == machine_key(other)
    return is_same and any(one.get(name) != other.get(name) for name in OF_THE_UNIT if name != "quantity")


def alternatives(lines: Iterable[QuoteLine]) -> dict[int, int]:
    """Map the number of each alternative line to the number of the line that it could replace.

    Lines are alternatives if they offer different units for the same duty on the same machine. The line to be replaced
    is the first of them that counts in the total.
    """
    firsts: dict[object, QuoteLine] = {}
    found = {}
    for line in sorted((each for each in lines if not each["declined"]), key=lambda each: each["optional"]):
        if key := machine_key(line["request"]):
            first = firsts.setdefault((key, str(line["request"].get("duty"))), line)
            if not first["optional"] and are_of_one_machine(first["request"], line["request"]):
                found[line["number"]] = first["number"]
    return found


def half_presses(lines: Iterable[QuoteLine]) -> dict[int, str]:
    """Return the missing device ("brake" or "clutch"), by line number, for each press that has only one of the two."""
    presses = [
        line for line in lines if isinstance(line["request"], dict) and line["request"].get("duty") in PRESS_DUTIES
    ]
    present = {(machine_key(line["request"]), line["request"]["duty"]) for line in presses}
    return {
        line["number"]: device
        for line in presses
        for duty, device in zip(PRESS_DUTIES, ("brake", "clutch"), strict=True)
        if line["article"] and (machine_key(line["request"]), duty) not in present
    }


def with_value(request: Any, path: str, value: str) -> Any:
    """Return a request with one field set.

    >>> with_value({"loads": [{"mass": 5}]}, "loads.0.motion", "level")
    {'loads': [{'mass': 5, 'motion': 'level'}]}
    """
    changed = orjson.loads(orjson.dumps(request))
    *place, name = path.split(".")
    try:
        (changed["loads"][int(place[1])] if place else changed)[name] = value
    except (KeyError, IndexError, TypeError):
        raise RequestError({"request": ["The line no longer has what this answer is about."]}) from None
    return changed
