"""A result's figures as text, the same on a sheet, on a page and in a message."""

import math
from collections.abc import Sequence
from decimal import Decimal

from airsel.catalog.records import Basis
from airsel.quantities.display import DISPLAYS, Quantity, format_quantity
from airsel.quantities.reading import System
from airsel.selection.notation.labels import LABELS
from airsel.selection.result import Candidate, Extra, Note, Outcome, Question, ReportedCheck, ReportedPart, Result

MARKS: dict[Basis, str] = {"published": "", "derived": "\xa0†", "estimated": "\xa0‡"}
LEGEND = "† Derived from other catalog figures · ‡ Estimated, not a manufacturer's rating"

_NO_BREAK = "\xa0"
_HEAT_INDEX_UNITS = {display.unit["heat_index"] for display in DISPLAYS.values()}


def figure(quantity: Quantity | float | str | None, units: System, basis: Basis = "published") -> str:
    """Return a figure with the mark of its basis."""
    return format_quantity(quantity, units) + ("" if quantity is None else MARKS[basis])


def money(amount: str | None, units: System) -> str:
    """Return an exact decimal amount with its digits grouped, and none added or lost.

    >>> money("1234567.50", "us"), money(None, "us")
    ('1,234,567.50', 'no price')
    """
    if amount is None:
        return "no price"
    grouped = f"{Decimal(amount):,f}"
    return grouped if units == "us" else grouped.replace(",", "\xa0")


def days(count: int | None) -> str:
    """Return a lead time."""
    return "–" if count is None else f"{count} day{'' if count == 1 else 's'}"


def share_of(check: Outcome) -> float | None:
    """Return the share of its limit that a check uses, in the figures that people see.

    A heat index is shown as a temperature rise, which is proportional to the index's square root.
    """
    used, limit = check["utilization"], check.get("limit")
    return math.sqrt(used) if used and limit and limit["unit"] in _HEAT_INDEX_UNITS else used


def percent(check: Outcome) -> str:
    """Return the share of its limit that a check uses; a failure never rounds down to 100%."""
    share = share_of(check)
    if share is None:
        return ""
    if share > 9.99:
        return ">999%"
    if check["status"] == "unknown":
        return f"≥{math.floor(share * 100)}%"  # worked out with the most favourable value for a missing figure
    if 1 < share < 1.005 and check["status"] == "fail":
        return ">100%"
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def arrangement(unit: Candidate) -> str:
    """Return the arrangement in words, with its catalog form if it has one."""
    form = f"Form {unit['arrangement']}, " if unit["arrangement"][:1].isupper() else ""
    return form + unit["arrangement_description"]


def status(check: ReportedCheck) -> str:
    """Return how a check came out, in a word."""
    return {"pass": "pass", "fail": "FAIL", "unknown": "confirm"}[check["status"]]


def pressure_setting(unit: Candidate, units: System) -> str | None:
    """Return the pressure to set, if it is known."""
    setting = unit["settings"].get("pressure_setting")
    basis: Basis = "estimated" if "pressure_setting" in unit["estimated"] else "published"
    return figure(setting, units, basis) if setting else None


def _pressures(unit: Candidate, units: System) -> str | None:
    """Return the pressure setting as text, or "X, then Y" if a clutch needs more air once it has engaged.

    A clutch that is set low to engage gently must then be given more pressure to carry its running torque.
    """
    setting, locked = pressure_setting(unit, units), unit["settings"].get("design_pressure")
    carries = any(check["name"] in ("running_torque", "start_torque") for check in unit["checks"])
    if setting and locked and carries and locked["value"] > unit["settings"]["pressure_setting"]["value"]:
        return f"{setting}, then {figure(locked, units)}"
    return setting


def demand(check: ReportedCheck, units: System) -> str:
    """Return a check's demand as text; "unbounded" if the check failed with no finite demand."""
    if check["demand"] is None and check["status"] == "fail":
        return "unbounded"
    return figure(check["demand"], units)


def key_figures(unit: Candidate, units: System) -> list[tuple[str, str]]:
    """Return the (label, text) pairs shown at the top of a result."""
    number = unit["assembly_part_number"] or unit["part_number"]
    # An air-applied unit's setting may be below the pressure that gives this torque.
    torque = "Torque available" if "torque_new" in unit["settings"] else "Torque at full pressure"
    figures = [
        ("Assembly number" if unit["assembly_part_number"] else "Element number", number),
        ("Torque to order", (order := unit["settings"].get("torque_to_order")) and figure(order, units, "estimated")),
        (torque, unit["torque"] and figure(unit["torque"], units, unit["torque_basis"])),
        (LABELS["pressure_setting"], _pressures(unit, units)),
        ("Outside diameter", unit["outside_diameter"] and figure(unit["outside_diameter"], units)),
        ("Length", unit["length"] and figure(unit["length"], units)),
        ("Weight", unit["weight"] and figure(unit["weight"], units)),
    ]
    return [(label, text) for label, text in figures if text]


def part_groups(parts: Sequence[ReportedPart], assembly_number: str | None) -> list[tuple[str, list[ReportedPart]]]:
    """Return a parts list under headings that keep an assembly and its parts from both being ordered."""
    inside = [part for part in parts if part.get("in_assembly")]
    if not inside:
        return [("", list(parts))]
    groups = [
        (f"Order either assembly {assembly_number} or these parts of it, not both", inside),
        (
            "Order these too: the assembly does not include them",
            [part for part in parts if not part.get("in_assembly")],
        ),
    ]
    return [(heading, listed) for heading, listed in groups if listed]


def not_in_price(parts: Sequence[ReportedPart]) -> str:
    """Return what an assembly's total leaves out, such as "without the air hose"; "" if every part has a price."""
    names = [part["name"][:1].lower() + part["name"][1:] for part in parts if part["price"] is None]
    return f"without the {' and '.join(names)}" if names else ""


def extra(each: Extra) -> str:
    """Return an option or a spare kit as a list item: its name, any part number, and its description in brackets."""
    number = f", no. {each['part_number']}" if each["part_number"] else ""
    text = each["text"][:1].lower() + each["text"][1:].removesuffix(".")
    return f"{each['name']}{number} ({text})"


def with_source(note: Note) -> str:
    """Return a note's text, followed by its catalog section in brackets."""
    return f"{note['text'].removesuffix('.')} ({note['source'].replace(' ', _NO_BREAK)})."


def safety_points(result: Result) -> tuple[list[str], list[str]]:
    """Split `safety_assumptions` into the assumptions and the conditions, less any condition that is a warning too."""
    conditions = result.get("conditions", [])
    assumptions = [text for text in result.get("safety_assumptions", []) if text not in conditions]
    return assumptions, [text for text in conditions if text not in result["warnings"]]


def open_points(result: Result) -> tuple[list[tuple[Question, str]], list[str]]:
    """Split `to_confirm` into the questions for the customer, each with its sentence, and all else."""
    questions, sentences = result.get("questions", []), result["to_confirm"]
    return list(zip(questions, sentences, strict=False)), sentences[len(questions) :]
