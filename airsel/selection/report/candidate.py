"""A unit's entry in a result: in full, with the formula of each check, or briefly as a rejected unit."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from airsel.catalog.records import Catalog, unit_title
from airsel.quantities.display import Display
from airsel.selection import result
from airsel.selection.checks import Assessment
from airsel.selection.checks.base import Check, Working
from airsel.selection.checks.expressions import trial_figures
from airsel.selection.checks.heat import capacity
from airsel.selection.checks.load_cases import as_sized, load_cases
from airsel.selection.checks.trial import Trial
from airsel.selection.duties.replace import NO_DUTY
from airsel.selection.mechanics.demand import LoadCase
from airsel.selection.notation.labels import describe_failure
from airsel.selection.notation.worksheet import expression, operands
from airsel.selection.report.assembly import assembly, parts, unit_name
from airsel.selection.report.notes import to_confirm
from airsel.selection.report.order import to_state
from airsel.selection.search import window
from airsel.selection.search.candidates import Objection, Scope, field_of

_OF_THE_STOP = ("deceleration", "time_", "angle_", "crank_angle_", "distance_", "safety_distance")
_OF_A_CASE = {
    "torque": "torque",
    "inertia": "inertia",
    "load_torque": "torque",
    "time": "time",
    "crank_angle": "angle",
    "distance": "distance",
    "deceleration": "acceleration",
    "energy": "energy",
    "peak_speed": "speed",
}


def candidate(
    assessment: Assessment, catalog: Catalog, why: str, questions: Sequence[tuple[result.Question, str]] = ()
) -> result.Candidate:
    """Return a unit's full entry: checks, settings and parts. `questions` pairs each question with its sentence."""
    trial = assessment.trial
    request, unit, arrangement = trial.request, trial.unit, trial.arrangement
    display, quantity = request.display, request.display.quantity
    fixed = assembly(unit, arrangement, catalog.currency, display, trial.demand.device)
    settings, cycle_rate = window.settings(trial), window.max_cycle_rate(trial)
    air = window.air_use(trial, window.filling_pressure(trial, settings))
    figures = {trip: trial_figures(trip) for trip in {check.trip or trial for check in assessment.checks}}
    confirm = [] if assessment.failed else [sentence for _, sentence in questions] + to_confirm(assessment)
    spring = trial.spring.force_n if trial.spring else None
    # Each shaft has its own hub and bore range, so the range common to both hubs would mislead.
    if request.second_shaft_diameter and arrangement.hub_bores_m:
        for name in ("bore_min", "bore_max"):
            fixed.installation.pop(name, None)
    return {
        "name": unit_title(unit),
        "model": unit.model,
        "family": unit.family.name,
        "elements": unit.elements,
        "description": unit.family.description,
        "verdict": "provisional" if confirm else assessment.verdict,
        "part_number": unit.part_number,
        "arrangement": arrangement.name,
        "arrangement_description": arrangement.description,
        "assembly_part_number": arrangement.part_number,
        "torque": quantity(trial.torque, "torque"),
        "torque_basis": "estimated" if trial.missing_rating else trial.torque_basis,
        "energy": display.optional(max(trip.heat for trip in trial.alike), "energy") if trial.events else None,
        "max_cycles_per_minute": None if cycle_rate is None else quantity(cycle_rate, "rate")["value"],
        "outside_diameter": fixed.outside_diameter,
        "length": fixed.length,
        "weight": fixed.weight,
        "governing_check": assessment.governing.rule.name,
        "checks": [
            _check(check, check.trip or trial, figures[check.trip or trial], display) for check in assessment.checks
        ],
        "settings": {name: quantity(*figure) for name, figure in settings.items()},
        "installation": {**{name: quantity(*figure) for name, figure in air.items()}, **fixed.installation},
        "estimated": _estimated(trial, settings, cycle_rate),
        "options": {
            "lining": trial.lining,
            "spring_force": display.optional(spring, "force"),
            "bore": display.optional(request.shaft_diameter, "length"),
        },
        "parts": parts(arrangement, trial.demand.device, lambda part: to_state(trial, part), catalog.currency, display),
        "price": fixed.price,
        "lead_time_days": fixed.lead_time_days,
        "dimensions": fixed.dimensions,
        "outline": fixed.outline,
        "to_confirm": confirm,
        "why": why,
        "cases": [_case(case, display) for case in load_cases(trial)],
        "differences": [],
    }


def _case(case: LoadCase, display: Display) -> result.ReportedLoadCase:
    entry: dict[str, object] = {"name": case.name, "trip": case.trip}
    if case.linings:
        entry["linings"] = case.linings
    for name, kind in _OF_A_CASE.items():
        if figure := display.optional(getattr(case, name), kind):
            entry[name] = figure
    return cast(result.ReportedLoadCase, entry)


def as_installed(
    unit: result.Candidate, assessment: Assessment, questions: Sequence[tuple[result.Question, str]]
) -> result.Candidate:
    """Return the entry of a unit that is to be replaced: its parts and ratings, without checks or load cases."""
    request = assessment.trial.request
    failures = (describe_failure(_outcome(check, request.display), request.units) for check in assessment.failed)
    confirm = [*(sentence for _, sentence in questions), NO_DUTY, *(f"It fails as described. {f}." for f in failures)]
    ratings = {name: each for name, each in unit["settings"].items() if name.startswith(("torque_", "release_"))}
    blank: result.Candidate = {
        **unit,
        "checks": [],
        "governing_check": None,
        "settings": ratings,
        "estimated": [],
        "cases": [],
    }
    return {**blank, "verdict": "provisional", "to_confirm": confirm, "why": "Installed unit"}


def rejected(assessment: Assessment) -> result.Rejected:
    """Return a unit with the checks it failed."""
    trial = assessment.trial
    display = trial.request.display
    checks = [_outcome(check, display) for check in assessment.failed]
    return {**unit_name(trial.unit), "arrangement": trial.arrangement.name, "checks": checks}


def excluded(catalog: Catalog, scope: Scope) -> list[result.Rejected]:
    """Return the units that are of the wrong kind, with the reasons. Each result gets its own copy of them."""
    entries = []
    for kept in _excluded(catalog, scope):
        entry = kept.copy()
        entry["checks"] = [check.copy() for check in kept["checks"]]
        entries.append(entry)
    return entries


@lru_cache(maxsize=256)
def _excluded(catalog: Catalog, scope: Scope) -> list[result.Rejected]:
    return [
        {**unit_name(unit), "arrangement": None, "checks": [_objection(objection) for objection in objections]}
        for unit, objections in field_of(catalog, scope).excluded
    ]


def _objection(objection: Objection) -> result.Outcome:
    return {
        "name": objection.name,
        "title": objection.title,
        "status": "fail",
        "basis": "published",
        "demand": None,
        "limit": None,
        "utilization": None,
        "reason": objection.reason,
    }


def _estimated(trial: Trial, settings: window.Figures, cycle_rate: float | None) -> list[str]:
    """Name the figures that rest on an estimate, or on a bound for a figure that the catalog lacks."""
    if trial.unit.rating_basis == "estimated" or not trial.own_inertia.known:
        return ["energy", "max_cycles_per_minute", "cases", *(name for name in settings if name != "pressure_max")]
    names = [name for name in settings if name.endswith("temperature_rise")]
    if trial.request.estimates_rise or trial.demand.inertia_assumed or trial.has_fewer_springs:
        names += ["cases", *(name for name in settings if name.startswith(_OF_THE_STOP))]
    if trial.has_fewer_springs:
        names += [name for name in settings if name.startswith("torque_")]
    if trial.request.estimates_rise and "rise_time" in settings:
        names.append("rise_time")
    if cycle_rate and cycle_rate != trial.unit.family.max_cycles_per_s and capacity(trial).basis == "estimated":
        names.append("max_cycles_per_minute")
    return names


def _outcome(check: Check, display: Display) -> result.Outcome:
    rule, used = check.rule, check.utilization
    unbounded = check.status == "unknown" and not used
    no_share = unbounded or used == math.inf or rule.is_minimum or rule.kind == "temperature"
    no_share = no_share or (rule.is_range and check.status != "fail")
    no_demand = check.demand == math.inf or (unbounded and not check.demand)
    return {
        "name": rule.name,
        "title": rule.title,
        "status": check.status,
        "basis": check.basis,
        "demand": None if no_demand else display.quantity(check.demand, rule.kind),
        "limit": display.optional(check.limit, rule.kind),
        "utilization": None if no_share else used,
    }


def _check(check: Check, trial: Trial, figures: dict[str, float], display: Display) -> result.ReportedCheck:
    rule = check.rule
    working = rule.working(trial)
    entry = cast(result.ReportedCheck, _outcome(check, display))
    form = _comparison(working.demand, working.limit, rule.is_minimum, display)
    texts = operands(form.symbols, {**figures, **working.figures} if working.figures else figures, display)
    if form.bare_demand:
        texts["demand"] = display.operand(check.demand if entry["demand"] else math.inf, rule.kind)
    if form.bare_limit:
        texts["limit"] = display.operand(check.limit, rule.kind)
    entry["formula"], entry["substituted"] = form.formula, form.template.format_map(texts)
    entry["source"], entry["remark"] = working.source, _remark(check, working)
    entry["case"], entry["same_in_all_cases"] = (rule.case or as_sized)(trial), rule.case is None
    return entry


class _Comparison(NamedTuple):
    """The printed form of a check.

    A side that is a single symbol (`bare_demand`, `bare_limit`) is filled in with the check's own value. Any other side
    is filled in from the values of `symbols`.
    """

    formula: str
    template: str
    symbols: tuple[str, ...]
    bare_demand: bool
    bare_limit: bool


@lru_cache(maxsize=1024)
def _comparison(demand: str, limit: str, is_minimum: bool, display: Display) -> _Comparison:
    left, right, sign = expression(demand, display), expression(limit, display), "≥" if is_minimum else "≤"
    bare = left.symbols == (demand,), right.symbols == (limit,)
    template = f"{'{demand}' if bare[0] else left.template} {sign} {'{limit}' if bare[1] else right.template}"
    symbols = (() if bare[0] else left.symbols) + (() if bare[1] else right.symbols)
    return _Comparison(f"{left.formula} {sign} {right.formula}", template, tuple(dict.fromkeys(symbols)), *bare)


def _remark(check: Check, working: Working) -> str:
    if check.demand == math.inf:
        return "The load is stronger than the brake, so it never stops."
    if not check.missing:
        return working.remark
    bound = "a bound stands in for it" if check.utilization else "this cannot be checked"
    return f"The catalog does not give {check.missing}: {bound}. {working.remark}".rstrip()
