"""Extracts from a machine's result the article and the sizing that its quote line stores."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from typing import Any, cast

import orjson

from airsel.cad import of_result
from airsel.cad.envelope import or_reason
from airsel.quotes import questions
from airsel.quotes.articles import about_unit, contents_of
from airsel.quotes.records import Article, CustomerQuestion, Sizing, SizingStatus
from airsel.selection.duties import DUTIES
from airsel.selection.notation.phrases import open_points
from airsel.selection.result import Candidate, ReportedPart, Result

UNCHECKED = "Offered by its number alone. We have not checked that it suits your machine."

_WITH_THE_FACTORY = "We must still confirm some technical points with the factory before you order."
# These request fields describe the unit and not the machine, so an offer does not list them among its figures.
_NOT_FIGURES = ("model", "elements", "families", "arrangement")
_NOT_TECHNICAL = ("reference", "customer", "quantity", "catalog_version")


def article_of(result: Result) -> Article | None:
    """Return the unit that a result offers, if any."""
    if (unit := result["selection"]) is None:
        return None
    description = unit["description"]
    if unit["checks"]:
        description = description.replace("clutch or brake", result["device"])
    return {
        "name": unit["name"],
        "about": about_unit(
            description, unit["arrangement_description"], unit["assembly_part_number"], unit["part_number"]
        ),
        "part_number": unit["assembly_part_number"] or unit["part_number"],
        "price": unit["price"]["amount"] if unit["price"] else None,
        "currency": unit["price"]["currency"] if unit["price"] else None,
        "lead_time_days": unit["lead_time_days"],
        "unit": {"model": unit["model"], "elements": unit["elements"], "arrangement": unit["arrangement"]},
        "contents": contents_of(unit["parts"], is_priced=bool(unit["price"])),
        "to_specify": unit.get("to_specify", []),
    }


def sizing_of(
    result: Result, request: Any, as_typed: Mapping[str, str], about_cells: Sequence[CustomerQuestion]
) -> Sizing:
    """Return the `Sizing` that a quote line stores for a result.

    `as_typed` has the figures that the customer gave with a unit of measure, by field. `about_cells` replace the
    result's first questions, which are about the cells of an enquiry.
    """
    unit, (asked, others) = result["selection"], open_points(result)
    given = {each["field"]: each for each in result["application"] if each["field"] not in _NOT_FIGURES}
    own_questions = questions.about_result([question for question, _ in asked[len(about_cells) :]], request)
    caveats = []
    if unit and not unit["checks"]:
        caveats.append(UNCHECKED)
    warnings = result["warnings"] if unit else []
    errata = [text for text in warnings if "the errata" in text]
    if unit and ((others and unit["checks"]) or any("rating" in text for text in errata)):
        caveats.append(_WITH_THE_FACTORY)
    brakes = given["brakes"]["text"] if "brakes" in given and result["device"] == "brake" else "1"
    return {
        "status": result["verdict"],
        "summary": result["summary"],
        "task": result["duty_title"],
        "units": result["units"],
        "quantity": result["quantity"],
        "per_machine": int(brakes) if brakes.isdecimal() else 1,
        "figures": {each["label"]: as_typed.get(field, each["text"]) for field, each in given.items()},
        "customer_questions": [*about_cells, *(own_questions if unit else [questions.NO_FIT])],
        "caveats": caveats,
        "warnings": [text for text in warnings if text not in errata],
        "errata": errata,
        "no_envelope": envelope if isinstance(envelope := or_reason(of_result, result), str) else "",
        "questions": result.get("questions", []),
        "to_confirm": result["to_confirm"],
        "would_work": [change["text"] for change in (*result["changes"], result["combined_change"]) if change],
        "faults": [],
        "fingerprint": _fingerprint(result),
        "result": None,
    }


def unsized(
    status: SizingStatus, request: Any, faults: Sequence[Mapping[str, Any]], doubts: Sequence[Mapping[str, Any]]
) -> Sizing:
    """Return the sizing of a machine that has no result, with a question for each fault of its description.

    `faults` may repeat the row's `doubts`, as hints at where a missing figure is. Those repeats get no question.
    """
    hints = {doubt["message"] for doubt in doubts}
    duty = DUTIES.get(str(request.get("duty"))) if isinstance(request, dict) else None
    faulty = [fault["field"] for fault in faults if fault["message"] not in hints] if status == "invalid" else []
    return {
        "status": status,
        "summary": "",
        "task": duty.title if duty else "",
        "units": "si" if isinstance(request, dict) and str(request.get("units")).lower() == "si" else "us",
        "quantity": 1,
        "per_machine": 1,
        "figures": {},
        "customer_questions": questions.about_faults(faulty, request),
        "caveats": [],
        "warnings": [],
        "errata": [],
        "no_envelope": "It has no unit.",
        "questions": [],
        "to_confirm": [],
        "would_work": [],
        "faults": list(faults),
        "fingerprint": None,
        "result": None,
    }


def without_prices(result: Result) -> Result:
    """Return a result without list prices and lead times. On a sheet they would contradict its offer."""

    def part(each: ReportedPart) -> ReportedPart:
        return each | {"price": None, "lead_time_days": None}

    def unit(each: Candidate) -> Candidate:
        return each | {"price": None, "lead_time_days": None, "parts": list(map(part, each["parts"]))}

    return result | {
        "selection": unit(result["selection"]) if result["selection"] else None,
        "alternatives": list(map(unit, result["alternatives"])),
        "nearest_misses": list(map(unit, result["nearest_misses"])),
        "spares": list(map(part, result.get("spares", []))),
    }


def with_specified(result: Result, specified: Mapping[str, str]) -> Result:
    """Return a result with the `specified` answers dropped from `to_specify` and added to its first part's options."""
    if not (specified and (unit := result["selection"])):
        return result
    first, *others = unit["parts"]
    stated = "; ".join(filter(None, (first["options"], *map(answered, specified.items()))))
    still_open = [each for each in unit.get("to_specify", ()) if each["text"] not in specified]
    return result | {"selection": unit | {"parts": [first | {"options": stated}, *others], "to_specify": still_open}}


def answered(pair: tuple[str, str]) -> str:
    """Format a (`to_specify` text, answer) pair, with the answer in place of the choices that the text lists.

    >>> answered(("The element's rim: single or dual flange", "dual flange"))
    "The element's rim: dual flange"
    """
    return f"{re.split('[:,]', pair[0])[0]}: {pair[1]}"


def _fingerprint(result: Result) -> str:
    """Return a hash of the technical content that an engineer approves. The other units considered are left out."""
    whole = cast(dict[str, Any], without_prices(result))
    left_out = (*_NOT_TECHNICAL, "alternatives", "also_fit", "rejected")
    technical = {name: value for name, value in whole.items() if name not in left_out}
    return hashlib.sha256(orjson.dumps(technical)).hexdigest()[:32]
