"""A unit's load cases as tables of text, the same on a sheet, on a page and in the terminal."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from airsel.quantities.display import Quantity, format_quantity
from airsel.quantities.reading import System
from airsel.selection.notation.phrases import MARKS
from airsel.selection.result import Candidate, ReportedCheck, ReportedLoadCase

_BRIEF = {"time": "Time", "crank_angle": "Crank angle", "distance": "Travel", "deceleration": "Deceleration"}
_GIVEN = {"torque": "Unit's torque", "load_torque": "Load against it", "inertia": "Inertia"}
_OUTCOME = {"energy": "Heat", "peak_speed": "Peak speed"}
_MOST_ROWS = 4  # with more cases, the brief table has a row for each trip


class CaseTable(NamedTuple):
    """Rows of text under their headings. The first column names the case."""

    headings: list[str]
    rows: list[list[str]]
    legend: str


def brief_table(unit: Candidate, units: System) -> CaseTable | None:
    """Return the time, travel and deceleration of every case; None if the unit neither starts nor stops anything."""
    cases = unit.get("cases", [])
    by_trip = len(cases) > _MOST_ROWS
    groups: dict[str, list[ReportedLoadCase]] = {}
    for case in cases:
        groups.setdefault(case["trip"] if by_trip else case["name"], []).append(case)
    legend = "From the signal, with no service factor" + (
        "." if "torque_new" in unit["settings"] else ", at the pressure setting."
    )
    if by_trip:
        legend += " Each range spans the cases of that trip, which the working lists one by one."
    return _table(unit, groups, _BRIEF | {"energy": "Heat"}, units, legend)


def full_table(unit: Candidate, units: System) -> CaseTable | None:
    """Return a table of every load case with its inputs and outcome; None if the calculation already shows them all."""
    cases = unit.get("cases", [])
    if len({case["trip"] for case in cases}) < 2 and len(cases) <= _MOST_ROWS:
        return None
    legend = "The inertia includes the unit's own. A negative load helps the unit."
    return _table(unit, {case["name"]: [case] for case in cases}, _GIVEN | _BRIEF | _OUTCOME, units, legend)


def governing_case(check: ReportedCheck, unit: Candidate) -> str:
    """Return the name of the load case that governs a check: "any" if all are alike, "" if there is only one."""
    if len(unit.get("cases", [])) < 2:
        return ""
    return "any" if check.get("same_in_all_cases") else check.get("case", "")


def _table(
    unit: Candidate, groups: dict[str, list[ReportedLoadCase]], columns: dict[str, str], units: System, legend: str
) -> CaseTable | None:
    keys = [key for key in columns if any(key in case for cases in groups.values() for case in cases)]
    if not any("torque" in case for cases in groups.values() for case in cases):
        return None
    mark = MARKS["estimated"] if "cases" in unit["estimated"] else ""
    rows = [[name[0].upper() + name[1:], *(_span(cases, key, units) for key in keys)] for name, cases in groups.items()]
    return CaseTable(["Case", *(columns[key] + mark for key in keys)], rows, legend)


def _span(cases: Sequence[ReportedLoadCase], key: str, units: System) -> str:
    """Return one figure's range over the cases, as text. A case with a torque but no time is a stop that never ends."""
    figures = sorted((cast(Quantity, case.get(key)) for case in cases if key in case), key=lambda each: each["value"])
    if key in ("time", "distance", "crank_angle") and any("torque" in case and "time" not in case for case in cases):
        return "never ends"
    if not figures:
        return "–"
    low, high = format_quantity(figures[0], units), format_quantity(figures[-1], units)
    if any("torque" not in case for case in cases):
        return f"{high}, if new"
    if low == high:
        return high
    return f"{low.removesuffix(figures[0]['unit']).rstrip() if high.endswith(figures[0]['unit']) else low} to {high}"
