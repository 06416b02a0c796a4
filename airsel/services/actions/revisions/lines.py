"""The requests that put a result or an alternative on a quote."""

from collections.abc import Mapping
from typing import Any

from airsel.selection.mechanics.press_pair import OWN_FIELDS
from airsel.selection.result import Result


def lines_for(
    request: Mapping[str, Any], result: Result, unit: Mapping[str, Any] | None = None
) -> list[dict[str, Any]]:
    """Return the requests that put a result on a quote, or that put its alternative `unit` there instead.

    A press gets a second request, for the other half of its clutch and brake pair.
    """
    line = {name: value for name, value in request.items() if name != "email"}
    if unit:
        line.pop("part_number", None)
    lines = [line | {"model": unit["model"], "elements": unit["elements"]} if unit else line]
    if companion := result.get("companion"):
        lines.append({name: value for name, value in line.items() if name not in OWN_FIELDS})
        lines[-1]["duty"] = companion["duty"]
    return lines
