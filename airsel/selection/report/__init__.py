"""Writes the findings of a selection as a result, in the reader's units."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from airsel.catalog.records import Catalog, unit_title
from airsel.selection import formulas
from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import POOR_CONTROL
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.machine import HEAVY_TENSION, LIGHT_TENSION, usual_product
from airsel.selection.mechanics.train import shaft_train
from airsel.selection.report.advice import advice
from airsel.selection.report.air_system import air_system
from airsel.selection.report.assembly import errata, spares, unit_name
from airsel.selection.report.calculation import calculation
from airsel.selection.report.candidate import as_installed, candidate, excluded, rejected
from airsel.selection.report.charts import charts
from airsel.selection.report.conditions import conditions
from airsel.selection.report.inputs import application
from airsel.selection.report.notes import Remarks, catalog_notes, remarks, stops_abruptly
from airsel.selection.report.order import extras, to_specify
from airsel.selection.report.summary import summary
from airsel.selection.result import AlsoFits, Candidate, Companion, Question, Remedy, Requirement, Result, Verdict
from airsel.selection.search.candidates import Scope, alternatives
from airsel.selection.search.changes import PassingChange
from airsel.selection.search.pairing import PairedRequest
from airsel.selection.search.questions import Inquiry
from airsel.selection.search.springs import centred
from airsel.selection.search.substitutes import differences

_NEAREST_MISSES = 3
_SUBSTITUTES = 6
_NO_SPARES = "The catalog numbers no parts inside this unit. Ask the factory for linings, seals and springs."


class Findings(NamedTuple):
    """All that the engine found."""

    request: Request
    catalog: Catalog
    demand: Demand
    scope: Scope
    passed: list[Assessment]  # best first
    failed: list[Assessment]  # nearest first, if none passed
    changes: list[PassingChange]  # of one field each
    combined: PassingChange | None
    pair: PairedRequest | None = None


def report(findings: Findings, asked: Sequence[Question] = ()) -> Result:
    """Return the result."""
    request, catalog, demand, scope, passed, failed, changes, combined, pair = findings
    inquiry = Inquiry(request, demand, asked, pair.other if pair else None)
    passed = [centred(passed[0]), *passed[1:]] if passed else []
    misses = [] if passed else failed[:_NEAREST_MISSES]
    subject = next(iter(passed or misses), None)
    questions = inquiry.questions(subject)
    fields = frozenset(question["field"] for question, _ in questions)
    verdicts = {each: inquiry.verdict(each) for each in passed}
    surer = None if questions else next((each for each in passed if verdicts[each] == "selected"), None)
    runners_up = _runners_up(request, passed, surer)
    companion = pair and _companion(pair, passed)
    selection = candidate(passed[0], catalog, "Best fit", questions) if passed else None
    needed: list[str] = []
    if selection and request.installed:
        selection, subject, old = as_installed(selection, passed[0], questions), None, passed[0].trial
        said = Remarks([], [], [*([] if old.unit.spares else [_NO_SPARES]), *catalog_notes(old)])
    elif subject:
        said, needed = remarks(subject, fields), conditions(subject.trial, set(fields))
    else:
        said = Remarks([], [], [])
    if selection:
        _add_the_order(selection, passed[0], pair)
    sheet = demand.sheet
    assumptions = [text for text in sheet.assumptions if sheet.about.get(text) not in fields]
    assumptions += [each.note for each in request.readings if each.note and each.field not in fields]
    on_page_one = [text for text in sheet.on_page_one if text in assumptions] + list(said.on_page_one)
    warnings = list(dict.fromkeys([text for trip in demand.trips for text in trip.sheet.warnings] + said.warnings))
    elsewhere = usual_product(request) or (_beyond_the_catalog(demand, passed, failed) if demand.slip else "")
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
        "quantity": request.quantity * ((request.brakes or 1) if demand.device == "brake" else 1),
        "application": application(request),
        "requirement": _requirement(request, demand),
        "selection": selection,
        "alternatives": [_alternative(centred(each), why, findings, inquiry) for each, why in runners_up.items()],
        "also_fit": [_also_fits(each, verdicts[each], findings) for each in passed[1:] if each not in runners_up],
        "rejected": [*(rejected(miss) for miss in failed), *excluded(catalog, scope)],
        "nearest_misses": [candidate(miss, catalog, "Nearest miss") for miss in misses],
        "changes": [
            {**_outcome_of(change, asked), "field": field, "value": value}
            for change in changes
            for field, value in change.values.items()
        ],
        "combined_change": None if combined is None else {**_outcome_of(combined, asked), "values": combined.values},
        "calculation": steps,
        "symbols": symbols,
        "charts": charts(subject) if subject else [],
        "to_confirm": list(selection["to_confirm"]) if selection else [sentence for _, sentence in questions],
        "assumptions": assumptions + said.assumptions + needed,
        "notes": [*warnings, *([elsewhere] if elsewhere else []), *said.notes],
        "warnings": warnings,
        "errata": errata((passed or misses)[0].trial.arrangement) if passed or misses else [],
        "catalog_version": catalog.version,
        "questions": [question for question, _ in questions],
        "safety_assumptions": on_page_one + (needed if selection else []),
        "companion": companion,
        "drive_train": (DUTIES[request.duty].train or shaft_train)(request, demand),
        "spares": spares(passed[0].trial.unit, catalog.currency, request.display) if request.installed else [],
        "conditions": needed if selection else [],
    }
    instead = _instead(surer) if surer and surer is not passed[0] else ""
    result["summary"] = " ".join(filter(None, (summary(result, demand, failed), instead, elsewhere)))
    return result


def _add_the_order(selection: Candidate, chosen: Assessment, pair: PairedRequest | None) -> None:
    """Add to the selected unit what is needed to order and install it. Alternatives omit this, to save time."""
    trial = chosen.trial
    more = extras(trial.unit, trial.arrangement)
    selection["to_specify"] = to_specify(trial)
    selection["order_options"], selection["spare_kits"] = more["order_options"], more["spare_kits"]
    if not trial.request.installed:
        selection["air_system"] = air_system(trial, pair.other.trial if pair and pair.other else None)
    selection["installing"], selection["upkeep"] = advice(trial, "installing"), advice(trial, "upkeep")


def _instead(surer: Assessment) -> str:
    harder = ", but it stops far harder than was asked" if stops_abruptly(surer.trial) else ""
    return f"The smallest unit that needs no confirming is the {unit_title(surer.trial.unit)}{harder}."


def _runners_up(request: Request, passed: list[Assessment], surer: Assessment | None) -> dict[Assessment, str]:
    """Return the alternatives, each with the reason it is shown. `surer` is the best unit with a `selected` verdict."""
    if request.installed:
        return {each: _as_substitute(passed[0], each) for each in passed[1 : 1 + _SUBSTITUTES]}
    found = alternatives(passed) if passed else {}
    if surer and surer is not passed[0] and surer not in found:
        return {surer: "Smallest selected", **found}
    return found


def _as_substitute(old: Assessment, new: Assessment) -> str:
    return "Differs" if differences(old.trial, new.trial) else "May fit" if new.has_unknown else "Fits the space"


def _alternative(assessment: Assessment, why: str, findings: Findings, inquiry: Inquiry) -> Candidate:
    unit = candidate(assessment, findings.catalog, why, inquiry.questions(assessment, limits=False))
    if findings.request.installed:
        unit["differences"] = differences(findings.passed[0].trial, assessment.trial)
        unit["to_confirm"] += unit["differences"]
    return unit


def _also_fits(assessment: Assessment, verdict: Verdict, findings: Findings) -> AlsoFits:
    trial = assessment.trial
    old = findings.passed[0].trial if findings.request.installed else None
    return {
        **unit_name(trial.unit),
        "arrangement": trial.arrangement.name,
        "verdict": verdict,
        "differences": differences(old, trial) if old else [],
    }


def _companion(pair: PairedRequest, passed: list[Assessment]) -> Companion:
    if pair.other is None:
        return {"duty": pair.duty, "name": None, "model": None, "elements": None, "verdict": "no_fit"}
    unit = unit_name(pair.other.trial.unit)
    verdict = _verdict(pair.other, (), passed[0]) if passed else "provisional"
    return {
        "duty": pair.duty,
        "name": unit["name"],
        "model": unit["model"],
        "elements": unit["elements"],
        "verdict": verdict,
    }


def _verdict(assessment: Assessment, asked: Sequence[Question], partner: Assessment | None) -> Verdict:
    """Return the verdict of a unit that was tried on another request: a changed one, or a press's other unit's."""
    return Inquiry(assessment.trial.request, assessment.trial.demand, asked, partner).verdict(assessment)


def _beyond_the_catalog(demand: Demand, passed: list[Assessment], failed: list[Assessment]) -> str:
    if passed:
        return LIGHT_TENSION if POOR_CONTROL in passed[0].doubts else ""
    too_much = failed and failed[0].governing.rule.name in ("heat_continuous", "slip_speed")
    return HEAVY_TENSION if too_much and demand.device == "brake" else ""


def _outcome_of(change: PassingChange, asked: Sequence[Question]) -> Remedy:
    unit = unit_name(change.assessment.trial.unit)
    springs = ", with fewer springs," if change.assessment.trial.has_fewer_springs else ""
    return {
        **unit,
        "text": f"{unit['name']}{springs} {change.text}",
        "verdict": _verdict(change.assessment, asked, change.partner),
    }


def _requirement(request: Request, demand: Demand) -> Requirement:
    quantity, trips = request.display.quantity, demand.trips
    harder = max(trips, key=lambda trip: trip.torque * trip.service_factor)
    requirement: Requirement = {
        "torque": quantity(harder.torque, "torque"),
        "service_factor": harder.service_factor,
        "design_torque": quantity(harder.sheet.figures["Md"], "torque"),
    }
    if demand.speed:
        requirement["speed"] = quantity(demand.speed, "speed")
    # If the trip with most torque has no time to meet, as when a brake only holds, use the first trip that engages.
    engaged = (
        harder
        if harder.engagement and harder.engagement.time != math.inf
        else next((t for t in trips if t.engagement), demand)
    )
    if engagement := engaged.engagement:
        requirement["inertia"] = quantity(engagement.inertia, "inertia")
        if engagement.time != math.inf:
            requirement["time"] = quantity(engagement.allowed_time(engagement.inertia), "time")
    if (heat := engaged.sheet.figures.get("W")) is not None:
        requirement["energy"] = quantity(heat, "energy")
        if request.cycles_per_minute and engaged.cyclic:
            rate = formulas.cyclic_power(energy_j=heat, cycles_per_s=request.cycles_per_minute)
            requirement["heat_rate"] = quantity(rate, "power")
    if demand.slip:
        requirement["heat_rate"] = quantity(demand.slip.heat_rate, "power")
    if holding := max(trip.holding_torque or 0.0 for trip in trips):
        requirement["holding_torque"] = quantity(holding, "torque")
    if demand.stall_torque:
        requirement["stall_torque"] = quantity(demand.stall_torque, "torque")
    if running := demand.running_torque or (demand.torque if demand.slip and engaged.engagement else None):
        requirement["running_torque"] = quantity(running, "torque")
    return requirement
