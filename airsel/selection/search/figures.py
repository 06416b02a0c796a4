"""Fills in the placeholders, such as {stop}, in the text of questions and conditions with a unit's figures."""

import math
from collections.abc import Callable

from airsel.catalog.records import unit_title
from airsel.selection import formulas
from airsel.selection.checks.fit import ORDINARY_AMBIENT_K, shaft_torque
from airsel.selection.checks.load_cases import load_cases
from airsel.selection.checks.setting import torque_at_stress
from airsel.selection.checks.speed import DRUM_RIM_M_S, ENGINE_ENGAGEMENT_M_S, idle_limit
from airsel.selection.checks.trial import Trial
from airsel.selection.mechanics.defaults import SKID_M_S2
from airsel.selection.notation.worksheet import placeholders
from airsel.selection.search import window
from airsel.selection.search.boundary import rounded


def filled(text: str, trial: Trial, load: int = 0) -> str:
    """Return `text` with its placeholders filled in. `load` is the number of the load that the text is about."""
    if "{" not in text and "}" not in text:
        return text
    return text.format(load=load, **{name: _FIGURES[name](trial) for name in placeholders(text) if name != "load"})


def real_stop(trial: Trial) -> str:
    """Return, as text, the longest time and the longest distance of any load case."""
    cases, text = load_cases(trial), trial.request.display.text
    time, distance = max(case.time or 0.0 for case in cases), max(case.distance or 0.0 for case in cases)
    if time == math.inf:
        return "for ever"
    return f"{text(time, 'time')} and {text(distance, 'distance')}" if distance else text(time, "time")


def safe_bound(trial: Trial, value: float, kind: str, *, up: bool) -> str:
    """Return a limit as text, rounded up or down to its safe side so that the printed figure still holds."""
    display = trial.request.display
    return display.text(display.si(rounded(display.number(value, kind), up=up), kind), kind)


def _greatest(figure: str, kind: str) -> Callable[[Trial], str]:
    return lambda trial: trial.request.display.text(
        max(getattr(case, figure) or 0.0 for case in load_cases(trial)), kind
    )


def _decelerations(trial: Trial) -> str:
    slows = [case.deceleration for case in load_cases(trial) if case.deceleration is not None]
    low, high = (trial.request.display.text(each, "acceleration") for each in (min(slows), max(slows)))
    span = low if low == high else f"{low} to {high}"
    return span if trial.unit.family.spring_applied else f"{span}, at the pressure setting"


def _empty_belt(trial: Trial) -> str:
    """Return a sentence on how light the empty belt may be before it stops harder than `SKID_M_S2`.

    An empty belt has friction in proportion to its mass. The brake's own inertia is left out, to be safe.
    """
    stop, figures = trial.engagement, trial.demand.sheet.figures
    assert stop
    pull = trial.setting_torque * (trial.request.brakes or 1) / stop.load_per_rad
    room = SKID_M_S2 - figures["Te"] / figures["m"]
    if room <= 0 or pull / room >= figures["m"]:
        return f"The empty belt, which stops harder still, may be slowed at over {SKID_M_S2:g} m/s²."
    least = safe_bound(trial, pull / room, "mass", up=True)
    return f"Empty, the moving mass is {least} or more: a lighter belt stops at over {SKID_M_S2:g} m/s²."


def _air(trial: Trial) -> str:
    release, text = trial.unit.release_pressure_pa, trial.request.display.text
    if release is None:
        return f"{text(trial.demand.default_pressure, 'pressure')}, since none is given"
    return (
        f"{safe_bound(trial, release.value, 'pressure', up=True)} or more, to release the brake"
        if release.known
        else "enough to release the brake"
    )


def _ambient(trial: Trial) -> str:
    low, high = trial.unit.family.ambient_range_k or ORDINARY_AMBIENT_K
    return f"{trial.request.display.text(low, 'temperature')} to {trial.request.display.text(high, 'temperature')}"


def _shaft_torque(trial: Trial) -> float:
    return max(shaft_torque(trip) for trip in trial.trips)


def _shaft(trial: Trial) -> str:
    bores, text = trial.arrangement.bore_range_m, trial.request.display.text
    bears = f"bears {text(_shaft_torque(trial), 'torque')}"
    if bores is None:
        return bears
    low, high = (text(bore, "length") for bore in bores)
    return f"is {low} to {high} across, and {bears}" if bores[0] else f"is at most {high} across, and {bears}"


def _stress(trial: Trial) -> str:
    stress = _shaft_torque(trial) / torque_at_stress(1.0, trial.shaft or 1.0)
    return safe_bound(trial, stress, "stress", up=True)


def _size(trial: Trial) -> str:
    arrangement, text = trial.arrangement, trial.request.display.text
    diameter, length = arrangement.outside_diameter_m, arrangement.length_m
    if not (diameter.known and length.known):
        return "the unit, whose size is not printed in full"
    across = max(diameter.value, 2 * (arrangement.reach_m or 0.0))
    return f"{text(across, 'length')} across and {text(length.value, 'length')} along the shaft"


def _released(trial: Trial) -> str:
    unit, arrangement, clutch = trial.unit, trial.arrangement, trial.demand.device == "clutch"
    limits = [unit.max_speed_rad_s.value, idle_limit(trial), unit.housing_max_speed_rad_s if clutch else None]
    if (drum := arrangement.drum_diameter_m) and not arrangement.water_cooled:
        limits.append(2 * DRUM_RIM_M_S / drum.value)
    if (spider := arrangement.spider_diameter_m) and clutch:
        limits.append(max(2 * arrangement.max_peripheral_speed_m_s / spider.value, trial.demand.speed))
    lowest = min(limit for limit in limits if limit)
    return "its running speed" if lowest == math.inf else safe_bound(trial, lowest, "speed", up=False)


def _engagement_speed(trial: Trial) -> str:
    speed = formulas.speed_for_velocity(velocity_m_s=ENGINE_ENGAGEMENT_M_S, diameter_m=trial.unit.friction_diameter_m)
    return safe_bound(trial, speed, "speed", up=False)


_FIGURES: dict[str, Callable[[Trial], str]] = {
    "air": _air,
    "ambient": _ambient,
    "bearable_lag": lambda t: safe_bound(t, window.bearable_lag(t), "time", up=False),
    "carries": lambda t: safe_bound(t, t.torque * t.demand.brakes / t.demand.service_factor, "torque", up=False),
    "crank_angle": _greatest("crank_angle", "angle"),
    "decelerations": _decelerations,
    "engagement_speed": _engagement_speed,
    "factor": lambda t: f"{t.demand.service_factor:g}",
    "installed": lambda t: ", ".join(dict.fromkeys(unit_title(use.unit) for use in t.request.installed)),
    "empty_belt": _empty_belt,
    "level_deceleration": _greatest("level_deceleration", "acceleration"),
    "motion": lambda t: "vertical, as on any hoisting machine" if t.request.hoists else "level",
    "peak_speed": _greatest("peak_speed", "speed"),
    "released": _released,
    "rise": lambda t: t.request.display.text(max(trip.engagement.rise for trip in t.trips if trip.engagement), "time"),
    "setting_torque": lambda t: safe_bound(t, t.setting_torque, "torque", up=True),
    "shaft": _shaft,
    "size": _size,
    "stop": real_stop,
    "stress": _stress,
    "time": _greatest("time", "time"),
}
