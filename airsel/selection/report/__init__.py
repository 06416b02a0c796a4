"""Writes the findings of a selection as a result, in the reader's units."""

from collections.abc import Sequence
from typing import NamedTuple

from airsel.catalog.records import Catalog
from airsel.selection import formulas
from airsel.selection.checks import Assessment
from airsel.selection.duties import DUTIES
from airsel.selection.duties.demand import Demand
from airsel.selection.inputs.request import Request
from airsel.selection.report.assembly import errata, unit_name
from airsel.selection.report.calculation import calculation
from airsel.selection.report.candidate import candidate, excluded, rejected
from airsel.selection.report.charts import charts
from airsel.selection.report.inputs import application
from airsel.selection.report.notes import Remarks, remarks
from airsel.selection.report.summary import summary
from airsel.selection.result import Question, Remedy, Requirement, Result
from airsel.selection.search.candidates import Scope, alternatives
from airsel.selection.search.changes import Change

_NEAREST_MISSES = 3


class Findings(NamedTuple):
    """All that the engine found."""

    request: Request
    catalog: Catalog
    demand: Demand
    scope: Scope
    passed: list[Assessment]  # best first
    failed: list[Assessment]  # nearest first, if none passed
    changes: list[Change]  # of one field each
    combined: Change | None


def report(findings: Findings, asked: Sequence[Question] = ()) -> Result:
    """Return the result."""
    request, catalog, demand, scope, passed, failed, changes, combined = findings
    runners_up = alternatives(passed) if passed else {}
    misses = [] if passed else failed[:_NEAREST_MISSES]
    subject = next(iter(passed or misses), None)
    selection = candidate(passed[0], catalog, "Best fit") if passed else None
    said = remarks(subject) if subject else Remarks([], [], [])
    warnings = demand.sheet.warnings + said.warnings
    steps, symbols = calculation(request, demand, subject)
    result: Result = {
        "verdict": selection["verdict"] if selection else "no_fit",
        "summary": "",
        "duty": request.duty,
        "duty_title": DUTIES[request.duty].title,
        "device": demand.device,
        "units": request.units,
        "reference": request.reference,
        "customer": request.customer,
        "customer_notes": request.notes,
        "quantity": request.quantity,
        "application": application(request),
        "requirement": _requirement(request, demand),
        "selection": selection,
        "alternatives": [candidate(other, catalog, why) for other, why in runners_up.items()],
        "also_fit": [
            {**unit_name(other.trial.unit), "arrangement": other.trial.arrangement.name, "verdict": other.verdict}
            for other in passed[1:]
            if other not in runners_up
        ],
        "rejected": [*(rejected(miss) for miss in failed), *excluded(catalog, scope)],
        "nearest_misses": [candidate(miss, catalog, "Nearest miss") for miss in misses],
        "changes": [
            {**_outcome_of(change), "field": field, "value": value}
            for change in changes
            for field, value in change.values.items()
        ],
        "combined_change": None if combined is None else {**_outcome_of(combined), "values": combined.values},
        "calculation": steps,
        "symbols": symbols,
        "charts": charts(subject) if subject else [],
        "to_confirm": selection["to_confirm"] if selection else [],
        "assumptions": demand.sheet.assumptions + said.assumptions,
        "notes": warnings + said.notes,
        "warnings": warnings,
        "errata": errata(subject.trial.arrangement) if subject else [],
        "catalog_version": catalog.version,
    }
    result["questions"] = list(asked)
    if asked:
        result["to_confirm"] = [f"{q['question']} Assumed: {q['assumed']}." for q in asked] + result["to_confirm"]
        if selection:
            selection["to_confirm"] = result["to_confirm"]
            result["verdict"] = selection["verdict"] = "provisional"
        for other in (*result["alternatives"], *result["also_fit"]):
            other["verdict"] = "provisional"
    result["summary"] = summary(result, demand, failed)
    return result


def _outcome_of(change: Change) -> Remedy:
    unit = unit_name(change.assessment.trial.unit)
    return {**unit, "text": f"{unit['name']} {change.text}", "verdict": change.assessment.verdict}


def _requirement(request: Request, demand: Demand) -> Requirement:
    quantity, figures = request.display.quantity, demand.sheet.figures
    requirement: Requirement = {
        "torque": quantity(demand.torque, "torque"),
        "service_factor": demand.service_factor,
        "design_torque": quantity(figures["Md"], "torque"),
    }
    if demand.speed:
        requirement["speed"] = quantity(demand.speed, "speed")
    if demand.engagement:
        requirement["inertia"] = quantity(demand.engagement.inertia, "inertia")
        requirement["time"] = quantity(demand.engagement.time, "time")
        requirement["energy"] = quantity(figures["W"], "energy")
        if request.cycles_per_minute:
            rate = formulas.cyclic_power(energy_j=figures["W"], cycles_per_s=request.cycles_per_minute)
            requirement["heat_rate"] = quantity(rate, "power")
    if demand.slip:
        requirement["heat_rate"] = quantity(demand.slip.heat_rate, "power")
    if demand.holding_torque:
        requirement["holding_torque"] = quantity(demand.holding_torque, "torque")
    if demand.stall_torque:
        requirement["stall_torque"] = quantity(demand.stall_torque, "torque")
    return requirement
