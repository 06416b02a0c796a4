"""What the reader must confirm, beware of and know about a unit in a duty."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from airsel.quantities.measures import GRAVITY, PSI
from airsel.selection.checks import Assessment, heat, runaway
from airsel.selection.checks.base import TOLERANCE, Check
from airsel.selection.checks.doubts import CONTROL_MARGIN_PA, ERRATUM, HARD_STOP, control_margin
from airsel.selection.checks.fit import STRESS
from airsel.selection.checks.load_cases import load_cases
from airsel.selection.checks.speed import idle_limit
from airsel.selection.checks.trial import Trial
from airsel.selection.inputs.request import PRESS_DUTIES
from airsel.selection.mechanics.defaults import AIR_FAILS
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.report.order import air_entry
from airsel.selection.search import window
from airsel.selection.search.figures import real_stop

DISC_BRAKE_PA = 120 * PSI
FIRM_STOP_M_S2 = 0.5 * GRAVITY  # our estimate of where a stop begins to deserve a warning
STALLING = 3.0  # times the running torque; our estimate of a torque that few motors or engines can give
# The warning of a hard stop depends on these fields, so it is withheld while any of them is asked for.
_OF_A_STOP = frozenset({"inertia", "dead_weight", "layers", "empty_mass", "max_deceleration"})


class Remarks(NamedTuple):
    """Sentences about one unit."""

    assumptions: list[str]
    warnings: list[str]
    notes: list[str]
    on_page_one: tuple[str, ...] = ()  # the assumptions that bear on safety


def to_confirm(assessment: Assessment) -> list[str]:
    """Return what must be confirmed before a provisional unit is ordered, one sentence for each cause."""
    if not assessment.is_doubtful:
        return []
    trial, doubtful = assessment.trial, [check for check in assessment.checks if check.is_doubtful]
    if trial.has_fewer_springs:  # the doubt about fewer springs already asks the factory to confirm the torque
        doubtful = [check for check in doubtful if check.missing or check.rule.kind != "torque"]
    gaps: dict[str, list[str]] = {}
    for check in doubtful:
        if check.missing:
            gaps.setdefault(check.missing, []).append(check.rule.title.lower())
    return [
        *trial.demand.sheet.doubts,
        *(doubt.sentence(trial) for doubt in assessment.doubts),
        *(f"Ask the factory for {missing}, and recheck: {', '.join(titles)}." for missing, titles in gaps.items()),
        *(_confirm_estimate(check, trial) for check in doubtful if not check.missing),
    ]


def _confirm_estimate(check: Check, trial: Trial) -> str:
    text, rule = trial.request.display.text, check.rule.of or check.rule
    trial = check.trip or trial
    opening = f"{check.rule.title} is at {check.share:.0%} of an estimated limit."
    if rule is STRESS:
        stress = text(check.demand, "stress")
        return f"{opening} Confirm that the shaft takes {stress}, or give its allowable shear stress."
    if rule in (heat.SINGLE, heat.ENERGY, runaway.HEAT):
        events = trial.runaway_events if rule is runaway.HEAT else trial.events
        energy, power = heat.loading(
            trial, heat.most_heat(trial) if rule is heat.ENERGY else heat.hardest_event(trial, events)
        )
        point = f"{text(energy, 'energy_density')} at {text(power, 'power_density')}"
        return f"{opening} Have the factory confirm {point} on its non-cyclic energy graph."
    return f"{opening} Have the factory confirm {text(check.demand, rule.kind)}."


def remarks(assessment: Assessment, asked: frozenset[str] = frozenset()) -> Remarks:
    """Return a unit's assumptions, warnings and notes, leaving out any that depend on a field in `asked`."""
    trial = assessment.trial
    warnings = list(_spring_warnings(trial) if trial.unit.family.spring_applied else _air_warnings(trial, asked))
    if not any(field in _OF_A_STOP or field.endswith("motion") for field in asked):
        warnings += _hard_stop(assessment)
    if "rise_time" not in asked:
        warnings += _slow_ramp(trial)
    warnings += _doubted_ratings(assessment)
    safety = tuple(_safety_assumptions(trial, asked))
    return Remarks([*safety, *_assumptions(trial, asked)], warnings, list(_notes(trial)), safety)


def catalog_notes(trial: Trial) -> tuple[str, ...]:
    """Return what the catalog says of a unit, whatever its duty."""
    return (*trial.unit.notes, *trial.arrangement.notes)


def _safety_assumptions(trial: Trial, asked: frozenset[str]) -> Iterator[str]:
    request, unit, text = trial.request, trial.unit, trial.request.display.text
    if unit.family.spring_applied and request.wear != "new" and not unit.worn_multiplier.known:
        yield "The torque shown is for new linings. Worn, it is lower by an amount that is not printed."
    if request.estimates_rise and trial.engagement and "rise_time" not in asked:
        yield f"The torque builds in {text(trial.engagement.rise, 'time')}, as estimated from the valve. Measure it."
    if request.duty == "press" and request.lag is not None:
        yield "The safety distance is a planning figure. Guards must be placed by a measured stop time (OSHA 1910.217)."
    if trial.engagement and trial.engagement.hanging_per_rad and not trial.demand.inertia_assumed:
        yield _real_stop(trial)


def _real_stop(trial: Trial) -> str:
    cases = load_cases(trial)
    longest, hardest = (
        max(cases, key=lambda case: case.distance or 0.0),
        max(cases, key=lambda case: case.deceleration or 0.0),
    )
    slows = hardest.deceleration or 0.0
    return (
        f"The real stop takes up to {real_stop(trial)} from the signal ({longest.name}). At its hardest it is "
        f"{trial.request.display.text(slows, 'acceleration')}, or {slows / GRAVITY:.2f} g ({hardest.name})."
    )


def _assumptions(trial: Trial, asked: frozenset[str]) -> Iterator[str]:
    request, unit, text = trial.request, trial.unit, trial.request.display.text
    if unit.family.spring_applied and request.wear is None and unit.worn_multiplier.known:
        yield "The brake is sized with worn linings."
    no_ramp = trial.engagement and request.rise_time is None and not request.valve_cv and "rise_time" not in asked
    # For a press with no lag, instant torque is printed as a condition instead.
    if no_ramp and not (request.duty in PRESS_DUTIES and request.lag is None):
        yield "No rise time is given: the figures are for a torque that is there in full as soon as the linings touch."
    if request.partner and request.partner.inertia.value:
        yield f"The turning parts of the {request.partner.name}, on the same shaft, are added to the inertia."
    if request.lining is None and len(unit.family.linings) > 1:
        why = "which continuous slip requires" if trial.demand.slip else "with which the element is rated"
        yield f"{trial.lining.capitalize()} linings, {why}."
    if trial.spring and request.spring_force is None:
        serves = (
            trial.spring.idle_speed_rad_s >= trial.demand.speed and trial.released_speed is None and trial.element_turns
        )
        why = "hold the shoes in at the running speed" if serves else "serve"
        yield f"{text(trial.spring.force_n, 'force')} release springs, the lightest that {why}."
    if unit.parasitic_assumed:
        parasitic = text(trial.parasitic, "pressure")
        yield f"The shoes reach the drum at {parasitic}, as in sizes 6 and 8: this size's figure is not printed."
    if request.second_shaft_diameter and not trial.joins_two_shafts:
        yield "The unit sits on one shaft, so the second shaft diameter is not used."
    elif trial.demand.device == "clutch" and (
        trial.engagement or (request.second_shaft_diameter and not trial.demand.slip)
    ):
        drum = trial.driven_half == "drum"
        halves = ("discs and gear", "housing") if unit.discs else ("drum", "element")
        yield f"The lighter half of the clutch, the {halves[0] if drum else halves[1]}, is on the driven shaft."
    if request.air_entry and request.air_entry != air_entry(trial):
        yield "This unit has no choice of air entry, so the one given is not used."


def stops_abruptly(trial: Trial) -> bool:
    """Return whether a spring-applied brake stops in under a third of the time asked, with no `max_deceleration`."""
    stop = trial.engagement
    if stop is None or not trial.unit.family.spring_applied or trial.request.max_deceleration:
        return False
    return min(trip.hardest.time for trip in trial.trips) < stop.time / 3 < math.inf


def _hard_stop(assessment: Assessment) -> Iterator[str]:
    """Yield a warning if a brake's hardest stop reaches `FIRM_STOP_M_S2`, or is far quicker than asked."""
    trial, text = assessment.trial, assessment.trial.request.display.text
    stop = trial.engagement
    if (
        stop is None
        or trial.demand.device == "clutch"
        or HARD_STOP in assessment.doubts
        or trial.demand.inertia_assumed
    ):
        return
    hardest = max(load_cases(trial), key=lambda case: case.deceleration or 0.0)
    shortest, slows = min(trip.hardest.time for trip in trial.trips), hardest.deceleration or 0.0
    advice = "Check that the drive and the load can take so hard a stop."
    if slows >= FIRM_STOP_M_S2:
        yield f"The load is stopped at {slows / GRAVITY:.2g} g ({hardest.name}). {advice}"
    elif stops_abruptly(trial):
        lasts = f"{text(shortest, 'time')}, where {text(stop.time, 'time')} is allowed"
        yield f"With new linings the brake stops the machine in {lasts}. {advice}"


def _slow_ramp(trial: Trial) -> Iterator[str]:
    stop, text = trial.engagement, trial.request.display.text
    if stop and stop.allowed_time(trial.inertia) < stop.rise:
        yield (
            f"The slipping must end before the torque has built, which takes {text(stop.rise, 'time')}. "
            "The air circuit sets the size here: a faster one allows a much smaller unit."
        )


def _doubted_ratings(assessment: Assessment) -> Iterator[str]:
    for erratum in assessment.trial.arrangement.errata:
        if erratum.confidence == "undecidable" and "torque" in erratum.column and ERRATUM not in assessment.doubts:
            yield "The catalog leaves this torque rating in doubt: see the errata."
        elif erratum.confidence == "undecidable" and "part number" in erratum.column:
            yield f"The catalog leaves a {erratum.column} in doubt ({erratum.printed}): see the errata before ordering."


def _spring_warnings(trial: Trial) -> Iterator[str]:
    request, text = trial.request, trial.request.display.text
    if request.wear == "new":
        worn = f"to {text(trial.torque_worn, 'torque')}" if trial.unit.worn_multiplier.known else "by an unknown amount"
        needed = max(trip.required_torque for trip in trial.trips)
        short = f", which is below the {text(needed, 'torque')} needed" if trial.torque_worn < needed else ""
        yield f"Sized with new linings. As they wear the torque falls {worn}{short}."
    if trial.max_pressure == math.inf:
        yield f"No maximum pressure is printed. Stay within {text(DISC_BRAKE_PA, 'pressure')}, as for other brakes."
    if request.pressure and request.pressure > trial.max_pressure:
        yield f"Regulate the supply to {text(trial.max_pressure, 'pressure')} at most."


def _air_warnings(trial: Trial, asked: frozenset[str]) -> Iterator[str]:
    request, demand, text = trial.request, trial.demand, trial.request.display.text
    pressures = {name: value for name, (value, kind) in window.settings(trial).items() if kind == "pressure"}
    if demand.device == "brake" and not demand.slip and "fail_safe" not in asked:
        yield AIR_FAILS
    yield from _regulating(trial, pressures)
    if trial.engagement and pressures["pressure_max"] >= trial.pressure:
        yield from _sudden_engagement(trial, trial.engagement)
    yield from _stalling(trial)
    if trial.engagement:
        yield from _quick_setting(trial, trial.engagement)
    if (
        trial.engagement
        and demand.device == "clutch"
        and pressures["pressure_setting"] < pressures["design_pressure"] / TOLERANCE
    ):
        design, most = text(pressures["design_pressure"], "pressure"), text(trial.pressure, "pressure")
        yield (
            "The setting is for engaging only. "
            f"Once the clutch has locked, raise the pressure to between {design} and {most}."
        )
    if demand.runs_locked and not demand.limits_torque and trial.air_torque(0) < trial.design_torque <= trial.torque:
        yield (
            f"The torque counts on centrifugal force; at rest it is {text(trial.air_torque(0), 'torque')}. "
            "Unless the element is on the driving shaft, the clutch must start its load light."
        )
    if demand.slip or demand.limits_torque:
        yield from _control_warnings(trial)
    idle = idle_limit(trial)
    is_asked = request.freewheel_speed is None and not request.spring_force
    if idle and demand.speed > idle and not is_asked:
        yield (
            f"The running speed is above the element's idle limit of {text(idle, 'speed')}: "
            "if it keeps turning when released, it drags on the drum."
        )


def _regulating(trial: Trial, pressures: dict[str, float]) -> Iterator[str]:
    """Yield warnings to regulate the air, where the supply is above the highest pressure that may be used."""
    text, most = trial.request.display.text, pressures["pressure_max"]
    if trial.emergency:
        stop, highest = (
            text(pressures["pressure_for_stop"], "pressure"),
            text(pressures["pressure_max_for_stop"], "pressure"),
        )
        yield (
            f"Limit the tension regulator to {text(most, 'pressure')}. "
            f"The emergency stop, once the web has broken, needs {stop}, and bears {highest}: "
            "give it a bypass round that regulator, with a regulator of its own."
        )
    elif most < trial.pressure and trial.demand.device == "clutch":
        yield f"Engage at {text(most, 'pressure')} at most: with more, the start is too hard or too hot."
    elif most < trial.pressure:
        yield f"Regulate the supply to {text(most, 'pressure')} at most: with more, the stop is too hard or too hot."
    if trial.emergency or (most < trial.pressure and trial.demand.device == "brake"):
        return
    if trial.pressure < trial.supply:
        yield f"Regulate the supply to {text(trial.pressure, 'pressure')} at most: more would overstress the shaft."
    elif (trial.request.pressure or trial.demand.default_pressure) > trial.max_pressure:
        yield f"Regulate the supply to {text(trial.max_pressure, 'pressure')} at most."


def _stalling(trial: Trial) -> Iterator[str]:
    """Yield a warning if the clutch may stall the drive: while it slips it applies its full torque, at any load."""
    request, demand = trial.request, trial.demand
    if request.duty not in ("transmit", "engine") or demand.at_rest or demand.stall_torque:
        return
    if (times := trial.setting_torque / demand.torque) > STALLING:
        yield (
            f"While it slips, the clutch pulls {times:.2g} times the running torque, which may stall the drive. "
            "Let the air in slowly through a flow control, or size the start from its inertia and time."
        )


def _quick_setting(trial: Trial, engagement: Engagement) -> Iterator[str]:
    """Yield a warning if the engagement at the pressure setting, where heat is checked, is much quicker than asked."""
    text, demand = trial.request.display.text, trial.demand
    if not demand.full_pressure and trial.hardest.time < engagement.time / 3 < math.inf:
        why = "holding the load needs" if trial.setting_torque == demand.design_holding_torque else "the load needs"
        lasts = f"the slipping lasts {text(trial.hardest.time, 'time')}, not {text(engagement.time, 'time')}"
        yield f"The setting is what {why}, with its service factor, and at it {lasts}."


def _sudden_engagement(trial: Trial, engagement: Engagement) -> Iterator[str]:
    """Yield a warning if the engagement at full pressure, though it fails no check, is far quicker than asked."""
    text, time = trial.request.display.text, engagement.real_time(trial.inertia, trial.torque_new)
    if (
        not trial.demand.full_pressure
        and time < min(trial.hardest.time, engagement.time / 3)
        and engagement.time != math.inf
    ):
        yield (
            f"At the full {text(trial.pressure, 'pressure')} the slipping lasts {text(time, 'time')}, not "
            f"{text(engagement.time, 'time')}, which is a shock to the drive. "
            "Engage at the pressure setting or through a flow control."
        )


def _control_warnings(trial: Trial) -> Iterator[str]:
    slip, text, margin = trial.demand.slip, trial.request.display.text, control_margin(trial)
    is_doubt = slip and margin < CONTROL_MARGIN_PA  # then it is already listed under "to confirm"
    if margin < max(trial.parasitic, CONTROL_MARGIN_PA) and not is_doubt:
        place = " at the core" if slip and slip.core_torque else ""
        needed = text(max(trial.parasitic + margin, 0), "pressure")
        split = f"{text(trial.parasitic, 'pressure')} only brings the linings into contact"
        if margin < 0:
            yield f"Only {needed} is needed{place}: the shoes' weight does the rest. Use a precision regulator."
        else:
            yield f"Of the {needed} needed{place}, {split}. Use a precision regulator."
    if trial.demand.limits_torque:
        breakaway = window.settings(trial)["breakaway_torque"][0]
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
    unit, demand = trial.unit, trial.demand
    if trial.lining == "standard" and unit.family.linings["standard"] > 1:
        yield "Standard linings raise the torque by half. Ask the factory whether reinforced housings are needed."
    if trial.uplift != 1:
        yield f"The torque is the static one, {trial.uplift - 1:.0%} above the rating: it holds only if nothing slips."
    if trial.events and not unit.energy_curve and trial.heat != math.inf:
        yield (
            "The limits for one engagement are our screening estimate, set from the catalog's worked example, "
            "and not the manufacturer's graph."
        )
    if demand.engine_driven and unit.family.name == "CB":
        converter = demand.stall_torque is not None
        forms = "CB406 and CB407 behind a converter" if converter else "CB408 and CB427 on an engine's flywheel"
        yield f"Section X mounts the clutch by Forms {forms}. Those forms are not in our copy of the catalog."
    yield from catalog_notes(trial)
