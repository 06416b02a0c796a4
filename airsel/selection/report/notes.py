"""What the reader must confirm, beware of and know about a unit in a duty."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from airsel.quantities.measures import PSI
from airsel.selection.checks import Assessment, heat
from airsel.selection.checks.base import Check
from airsel.selection.checks.fit import STRESS
from airsel.selection.checks.speed import idle_limit
from airsel.selection.checks.trial import Event, Trial
from airsel.selection.duties.demand import Engagement
from airsel.selection.search import window

# Our rule of thumb: control is poor when less than this, or less than the parasitic pressure, is left to make torque.
CONTROL_MARGIN_PA = 2 * PSI
DISC_BRAKE_PA = 120 * PSI


class Remarks(NamedTuple):
    """Sentences about one unit."""

    assumptions: list[str]
    warnings: list[str]
    notes: list[str]


def to_confirm(assessment: Assessment) -> list[str]:
    """Return what stands between a provisional unit and an order, one sentence for each cause."""
    if not assessment.is_doubtful:
        return []
    doubtful = [check for check in assessment.checks if check.is_doubtful]
    gaps: dict[str, list[str]] = {}
    for check in doubtful:
        if check.missing:
            gaps.setdefault(check.missing, []).append(check.rule.title.lower())
    return [
        *(f"Ask the factory for {missing}, and recheck: {', '.join(titles)}." for missing, titles in gaps.items()),
        *(_confirm_estimate(check, assessment.trial) for check in doubtful if not check.missing),
    ]


def _confirm_estimate(check: Check, trial: Trial) -> str:
    text = trial.request.display.text
    opening = f"{check.rule.title} is at {check.utilization:.0%} of an estimated limit."
    if check.rule is STRESS:
        stress = text(check.demand, "stress")
        return f"{opening} Confirm that the shaft takes {stress}, or give its allowable shear stress."
    if check.rule in (heat.SINGLE, heat.ENERGY):
        event = heat.hardest_event(trial, trial.events) if check.rule is heat.SINGLE else trial.events[-1]
        energy, power = heat.loading(trial, event)
        point = f"{text(energy, 'energy_density')} at {text(power, 'power_density')}"
        return f"{opening} Have the factory confirm {point} on its non-cyclic energy graph."
    return f"{opening} Have the factory confirm {text(check.demand, check.rule.kind)}."


def remarks(assessment: Assessment) -> Remarks:
    """Return the assumptions, warnings and notes of a unit."""
    trial = assessment.trial
    warnings = _spring_warnings(trial) if trial.unit.family.spring_applied else _air_warnings(trial)
    return Remarks(
        list(_assumptions(trial)), [*warnings, *_runaway_warning(trial), *_doubted_ratings(trial)], list(_notes(trial))
    )


def _assumptions(trial: Trial) -> Iterator[str]:
    request, unit, text = trial.request, trial.unit, trial.request.display.text
    if unit.family.spring_applied:
        if request.wear != "new" and not unit.worn_multiplier.known:
            yield "The torque shown is for new linings. Worn, it is lower by an amount that is not printed."
        elif request.wear is None:
            yield "The brake is sized with worn linings."
    elif request.pressure is None:
        yield f"The air supply is {text(trial.demand.default_pressure, 'pressure')}, since none is given."
    if request.lining is None and len(unit.family.linings) > 1:
        why = "which continuous slip requires" if trial.demand.slip else "with which the element is rated"
        yield f"{trial.lining.capitalize()} linings, {why}."
    if trial.spring and request.spring_force is None:
        yield f"{text(trial.spring.force_n, 'force')} release springs, the lightest that serve."
    if unit.parasitic_assumed:
        parasitic = text(trial.parasitic, "pressure")
        yield f"Parasitic pressure {parasitic}, as for sizes 6 and 8: this size's is not printed."
    if trial.events and trial.demand.device == "clutch":
        drum = trial.own_inertia is trial.arrangement.drum_inertia_kg_m2
        halves = ("discs and gear", "housing") if unit.discs else ("drum", "element")
        yield f"The lighter half of the clutch, the {halves[0] if drum else halves[1]}, is on the driven shaft."
    if request.shaft_diameter and trial.demand.device == "clutch":
        yield "Both halves of the clutch are bored for the shaft diameter given."


def _runaway_warning(trial: Trial) -> Iterator[str]:
    stop = trial.demand.engagement
    if stop and stop.runs_away and not trial.demand.fail_safe:
        reached = trial.request.display.text(stop.runaway_speed(trial.inertia), "speed")
        yield (
            f"If the drive lets go at the signal, the load runs the shaft up to {reached} before the brake bites. "
            "That stop is checked only when fail-safe is asked for."
        )


def _doubted_ratings(trial: Trial) -> Iterator[str]:
    for erratum in trial.arrangement.errata:
        if erratum.confidence == "undecidable" and "torque" in erratum.column:
            yield f"The catalog leaves this torque rating in doubt. {erratum.why}"


def _spring_warnings(trial: Trial) -> Iterator[str]:
    request, text = trial.request, trial.request.display.text
    if request.wear == "new":
        worn = f"to {text(trial.torque_worn, 'torque')}" if trial.unit.worn_multiplier.known else "by an unknown amount"
        needed = max(trial.design_torque, trial.demand.design_holding_torque)
        short = f", which is below the {text(needed, 'torque')} needed" if trial.torque_worn < needed else ""
        yield f"Sized with new linings. As they wear the torque falls {worn}{short}."
    if trial.events and trial.torque_new > 3 * trial.needed_torque:
        yield (
            f"With new linings the brake gives {text(trial.torque_new, 'torque')} where the stop needs "
            f"{text(trial.needed_torque, 'torque')}. Check that the drive and the load can take so hard a stop, "
            "or ask the factory about fewer springs."
        )
    if trial.max_pressure == math.inf:
        yield f"No maximum pressure is printed. Stay within {text(DISC_BRAKE_PA, 'pressure')}, as for other brakes."
    if request.pressure and request.pressure > trial.max_pressure:
        yield f"Regulate the supply to {text(trial.max_pressure, 'pressure')} at most."


def _air_warnings(trial: Trial) -> Iterator[str]:
    request, demand, text = trial.request, trial.demand, trial.request.display.text
    if demand.device == "brake" and not demand.slip:
        yield "This brake is applied by air and lets go if the air fails. If that is a danger, ask for fail-safe."
    if (request.pressure or demand.default_pressure) > trial.max_pressure:
        yield f"Regulate the supply to {text(trial.max_pressure, 'pressure')} at most."
    if demand.engagement:
        yield from _sudden_engagement(trial, demand.engagement)
    if demand.runs_locked and not demand.limits_torque and trial.air_torque(0) < trial.design_torque <= trial.torque:
        yield (
            f"The torque counts on centrifugal force; at rest it is {text(trial.air_torque(0), 'torque')}. "
            "Unless the element is on the driving shaft, the clutch must start its load light."
        )
    if demand.slip or demand.limits_torque:
        yield from _control_warnings(trial)
    idle = idle_limit(trial)
    if idle and demand.speed > idle:
        advice = "" if demand.device == "brake" else " Mount it on a shaft that stops, or give its freewheel speed."
        yield (
            f"The running speed is above the element's idle limit of {text(idle, 'speed')}: "
            f"if it keeps turning when released, it drags on the drum.{advice}"
        )


def _sudden_engagement(trial: Trial, engagement: Engagement) -> Iterator[str]:
    """Heat is checked at the time asked; say so if that holds only while the pressure is kept down."""
    text, holding = trial.request.display.text, trial.demand.design_holding_torque
    held_up = trial.needed_torque < holding <= trial.torque
    torque = holding if held_up else trial.torque
    time = engagement.real_time(trial.inertia, torque)
    if time >= engagement.time:
        return
    demand, limit = heat.single_loading(trial, Event(engagement.heat(trial.inertia, time), time, "", ""))
    if demand > limit:
        harm = ", which overheats the linings"
    elif time < engagement.time / 3:
        harm = ", which is a shock to the drive"
    else:
        harm = ""
    lasts = f"the slipping lasts {text(time, 'time')}, not {text(engagement.time, 'time')}{harm}"
    if held_up:
        yield f"The setting is what holding the load needs, and at it {lasts}. A flow control can slow the engagement."
    elif harm:
        full = text(trial.pressure, "pressure")
        yield f"At the full {full} {lasts}. Engage at the pressure setting or through a flow control."


def _control_warnings(trial: Trial) -> Iterator[str]:
    settings, text = window.settings(trial), trial.request.display.text
    place = " at the core" if "pressure_at_core" in settings else ""
    lowest = settings["pressure_at_core" if place else "pressure_setting"][0]
    if lowest - trial.parasitic < max(trial.parasitic, CONTROL_MARGIN_PA):
        yield (
            f"The pressure needed{place}, {text(lowest, 'pressure')}, is too near the parasitic pressure of "
            f"{text(trial.parasitic, 'pressure')} to control the torque well. Consider a smaller unit."
        )
    if trial.demand.limits_torque:
        breakaway = settings["breakaway_torque"][0]
        lower = trial.pressure_for(trial.demand.torque / trial.unit.family.static_uplift)
        yield (
            f"The setting gives the torque while slipping. Static friction holds to about {text(breakaway, 'torque')}; "
            f"if the clutch must break away at the torque given, set {text(max(lower, 0), 'pressure')}."
        )
    if (
        trial.demand.device == "clutch"
        and trial.unit.family.construction == "expanding"
        and trial.unit.centrifugal_pa_s2
    ):
        yield "The printed centrifugal constant may be too low (see the errata): prove the setting at speed."


def _notes(trial: Trial) -> Iterator[str]:
    unit, demand, text = trial.unit, trial.demand, trial.request.display.text
    if trial.lining == "standard" and unit.family.linings["standard"] > 1:
        yield "Standard linings raise the torque by half. Ask the factory whether reinforced housings are needed."
    if trial.uplift != 1:
        yield f"The torque is the static one, {trial.uplift - 1:.0%} above the rating: it holds only if nothing slips."
    if demand.engagement and demand.device == "clutch" and demand.service_factor > 1:
        design = text(trial.pressure_for(trial.design_torque), "pressure")
        yield f"Once the clutch has locked, it needs {design} or more to carry the service factor."
    if trial.events and not unit.energy_curve and trial.heat != math.inf:
        yield (
            "The limits for one engagement are our screening estimate, set from the catalog's worked example, "
            "and not the manufacturer's graph."
        )
    if demand.engine_driven and unit.family.name == "CB":
        converter = demand.stall_torque is not None
        forms = "CB406 and CB407 behind a converter" if converter else "CB408 and CB427 on an engine's flywheel"
        yield f"Section X mounts the clutch by Forms {forms}. Those forms are not in our copy of the catalog."
    yield from unit.notes
    yield from trial.arrangement.notes
