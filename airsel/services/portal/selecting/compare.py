"""Two or three of a result's passing units, side by side."""

from collections.abc import Sequence
from typing import Any, TypeVar

from flask import Blueprint, Response, request

from airsel.catalog import default_catalog
from airsel.selection.result import AlsoFits, Candidate, Result
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import side_by_side, sources

blueprint = Blueprint("compare", __name__)

_FEWEST, _MOST = 2, 3
_Unit = TypeVar("_Unit", Candidate, AlsoFits)


class _CannotCompare(Exception):
    """The picked units cannot be compared. The message says why."""


@blueprint.get(f"{sources.SELECTION}/compare")
def of_selection(job_id: str) -> Response:
    """Compare units that pass for a selection."""
    return _page(sources.of_selection(job_id), at={"job_id": job_id}, source={"selection": job_id})


@blueprint.get(f"{sources.LINE}/compare")
def of_line(quote_id: str, number: int) -> Response:
    """Compare units that pass for a quote's line."""
    at, source = {"quote_id": quote_id, "number": number}, {"from": quote_id, "line": number}
    return _page(sources.of_line(quote_id, number), at=at, source=source)


def _page(stored: sources.StoredResult, /, **context: Any) -> Response:
    """Show the units that the query picks side by side, with a list of all passing units to pick from."""
    result, picks = stored.result, list(dict.fromkeys(request.args.getlist("unit")))
    in_full = _by_key(_in_full(result))
    passing: dict[str, Candidate | AlsoFits] = {**in_full, **_by_key(result["also_fit"])}
    units, fault = [], ""
    try:
        if picks or "compare" in request.args:
            _check(picks, list(passing))
            units = [in_full.get(key) or _sized(stored, passing[key]) for key in picks]
    except _CannotCompare as error:
        fault = str(error)
    sized_now = [unit["name"] for key, unit in zip(picks, units, strict=False) if key not in in_full]
    return page(
        "compare.html",
        422 if fault else 200,
        result=result,
        passing=passing,
        picks=picks,
        fault=fault,
        compared=units,
        groups=side_by_side.figures(units, result),
        checks=side_by_side.checks(units),
        on_newer_catalog=sized_now if result["catalog_version"] != default_catalog().version else [],
        **context,
    )


def _in_full(result: Result) -> list[Candidate]:
    return [result["selection"], *result["alternatives"]] if result["selection"] else []


def _by_key(units: Sequence[_Unit]) -> dict[str, _Unit]:
    """Key units by name and arrangement, since a unit may pass in two, such as air-cooled and water-cooled."""
    found: dict[str, _Unit] = {}
    for unit in units:
        found.setdefault(f"{unit['name']},{unit['arrangement']}", unit)
    return found


def _check(picks: list[str], passing: list[str]) -> None:
    if len(passing) < _FEWEST:
        raise _CannotCompare(f"{'Only one unit' if passing else 'No unit'} passes, so there is nothing to compare.")
    if not _FEWEST <= len(picks) <= _MOST:
        raise _CannotCompare(f"Pick two or three units to compare. You picked {len(picks) or 'none'}.")
    for key in picks:
        if key not in passing:
            raise _CannotCompare(f"“{key.partition(',')[0][:40]}” is not among the units that pass. Pick another.")


def _sized(stored: sources.StoredResult, unit: Candidate | AlsoFits) -> Candidate:
    """Size the request again for a unit that the result only names, and return that unit's full figures."""
    pinned = {"model": unit["model"], "elements": unit["elements"], "arrangement": unit["arrangement"]}
    tries: list[dict[str, Any]] = [pinned]
    if stored.result["duty"] == "replace":
        # For this duty `model` names the installed unit, and a result for it has no checks. So first look for the unit
        # among the substitutes from its family.
        tries = [{"families": [unit["family"]]}, pinned | {"part_number": None}]
    for changes in tries:
        again = stored.preview(changes)
        for found in _in_full(again) if again else ():
            if (found["name"], found["arrangement"]) == (unit["name"], unit["arrangement"]):
                return found | {"why": "Also passes", "differences": unit.get("differences", [])}
    raise _CannotCompare(f"The {unit['name']} does not pass when it is sized again now. Pick another.")
