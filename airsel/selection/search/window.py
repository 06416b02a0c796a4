"""The operating window of a unit: what to set, and how it then behaves."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from airsel.quantities.measures import ATMOSPHERE
from airsel.selection import formulas
from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import HARD_STOP
from airsel.selection.checks.heat import capacity, hardest_event, loading, surface_rise
from airsel.selection.checks.load_cases import run_case
from airsel.selection.checks.setting import torque_for_time
from airsel.selection.checks.speed import ENGINE_ENGAGEMENT_M_S, idle_limit
from airsel.selection.checks.trial import Trial
from airsel.selection.inputs.request import changed
from airsel.selection.mechanics.demand import LoadCase, Slip
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.notation.symbols import HAND_SPEED_M_S, IRON_HEAT_CAPACITY_J_KG_K, IRON_WALL_KG_M2
from airsel.selection.search.boundary import Probe, narrow
from airsel.selection.search.springs import torque_range

Figures = dict[str, tuple[float, str]]  # name → SI value, kind of quantity


def settings(trial: Trial) -> Figures:
    """Return the pressures to set and the unit's real behaviour. A figure that cannot be known is left out."""
    return dict(_settings(trial))


@lru_cache(maxsize=16)  # the result's entry, calculation and notes each call this for the same unit
def _settings(trial: Trial) -> Figures:
    demand, unit = trial.demand, trial.unit
    figures = _spring_settings(trial) if unit.family.spring_applied else _air_settings(trial)
    for trip in trial.alike:
        own = (_in_time(trip, trip.engagement) if trip.engagement else {}) | (temperatures(trip) if trip.events else {})
        figures |= {name: max(figure, figures.get(name, figure)) for name, figure in own.items()}
    if trial.emergency:
        stopping = _engaging_pressures(trial, trial.emergency)
        figures["pressure_for_stop"] = stopping["pressure_setting"], "pressure"
        figures["pressure_max_for_stop"] = stopping["pressure_max"], "pressure"
    if demand.engine_driven:
        speed = formulas.speed_for_velocity(velocity_m_s=ENGINE_ENGAGEMENT_M_S, diameter_m=unit.friction_diameter_m)
        figures["max_engagement_speed"] = speed, "speed"
    idle = idle_limit(trial)
    if idle:
        figures["max_idle_speed"] = idle, "speed"
    return {name: figure for name, figure in figures.items() if figure[0] != math.inf}


def heat_sink_mass(trial: Trial) -> float | None:
    """Return the drum's mass, or else that of a half-inch iron wall behind the friction area."""
    area = trial.unit.friction_area_m2
    return trial.arrangement.drum_mass_kg or (area.value * IRON_WALL_KG_M2 if area.known else None)


def max_cycle_rate(trial: Trial) -> float | None:
    """Return the highest cycle rate that heat, slipping time and air inlet allow, if the unit may be cycled."""
    rates = [cycle_rate_of(trip) for trip in trial.alike if trip.heat]
    return None if None in rates else min((rate for rate in rates if rate is not None), default=None)


def cycle_rate_of(trial: Trial) -> float | None:
    """Return `max_cycle_rate` for one trip."""
    family = trial.unit.family
    if not trial.events or not family.cyclic or not 0 < trial.heat < math.inf:
        return None
    limit = capacity(trial)
    one_after_another = 1 / max(event.time for event in trial.events)
    return (
        None if limit.missing else min(limit.power / trial.heat, one_after_another, family.max_cycles_per_s or math.inf)
    )


def air_use(trial: Trial, pressure: float | None) -> Figures:
    """Return the free air used at a pressure, and the receiver to hold it."""
    volume = trial.unit.air_volume_m3
    if not volume or pressure is None:
        return {}
    free_air = volume * (pressure + ATMOSPHERE) / ATMOSPHERE
    figures = {"air_per_engagement": (free_air, "volume")}
    if trial.request.cycles_per_minute:
        figures["air_per_minute"] = free_air * trial.request.cycles_per_minute, "flow"
    figures["receiver_volume"] = receiver_volume(trial), "volume"
    return figures


def receiver_factor(trial: Trial) -> int:
    """Return the receiver volume that Section Y advises, as a multiple of the volume of the air cavities it feeds."""
    return 20 if trial.demand.cyclic else 10


def receiver_volume(trial: Trial) -> float:
    """Return the receiver volume for one unit, or for all the units of a press. An unprinted cavity counts as 0."""
    cavities, partner = trial.unit.air_volume_m3 or 0.0, trial.request.partner
    if partner:
        brakes, other = trial.request.brakes or 1, partner.air_volume or 0.0
        cavities = cavities + brakes * other if trial.demand.device == "clutch" else brakes * cavities + other
    return receiver_factor(trial) * cavities


def filling_pressure(trial: Trial, figures: Figures) -> float | None:
    """Return the pressure that the cavity ends up at. A clutch that starts gently still runs at full pressure."""
    if trial.engagement and not trial.unit.family.spring_applied:
        return trial.pressure
    return figures["pressure_setting"][0] if "pressure_setting" in figures else None


def _spring_settings(trial: Trial) -> Figures:
    figures = {}
    release = trial.unit.release_pressure_pa
    if release and release.known:
        figures = {
            "pressure_setting": (trial.pressure if trial.request.pressure else release.value, "pressure"),
            "release_pressure": (release.value, "pressure"),
            "pressure_min": (release.value, "pressure"),
            "pressure_max": (_highest_release(trial), "pressure"),
        }
    if trial.has_fewer_springs:
        low, high = torque_range(Assessment(trial))
        figures["torque_to_order"] = trial.rating, "torque"
        figures["torque_to_order_min"], figures["torque_to_order_max"] = (low, "torque"), (high, "torque")
    figures["torque_new"] = trial.torque_new, "torque"
    if trial.unit.worn_multiplier.known:
        figures["torque_worn"] = trial.torque_worn, "torque"
    return figures


def _highest_release(trial: Trial) -> float:
    """Return the highest pressure with which a spring-applied brake may be released.

    A higher pressure takes longer to exhaust through the valve, which delays the stop.
    """
    if not (trial.engagement and trial.request.estimates_rise) or trial.max_pressure == math.inf:
        return trial.max_pressure
    return _end_of_window(
        trial,
        trial.valve_pressure,
        trial.max_pressure,
        lambda pressure: trial.again(changed(trial.request, "pressure", pressure)),
    )


def _end_of_window(trial: Trial, passing: float, end: float, at: Callable[[float], Trial]) -> float:
    """Return the pressure nearest to `end` at which the unit still passes every check.

    The search starts from `passing`, a pressure known to pass. `at` makes the trial for a pressure.
    """
    display = trial.request.display
    if abs(end - passing) < 1e-9 * end:
        return end
    here = Assessment(trial)

    def probe(number: float) -> Probe:
        outcome = Assessment(at(display.si(number, "pressure")))
        too_hard = HARD_STOP in outcome.doubts and HARD_STOP not in here.doubts
        return Probe(number, not (outcome.failed or too_hard), outcome)

    if here.failed or (last := probe(display.number(end, "pressure"))).passes:
        return end
    return display.si(narrow(probe, last, Probe(display.number(passing, "pressure"), True, here)).number, "pressure")


def _engaging_pressures(trial: Trial, trips: list[Trial]) -> dict[str, float]:
    """Return the setting of an air-applied unit on some trips, and the pressures between which it may engage."""
    first = trips[0]
    gain, design = first.slipping_centrifugal, max(trip.design_pressure() for trip in trips)
    setting = first.pressure_for(first.setting_torque, gain)

    def at(pressure: float) -> Trial:
        return trial.again(setting=(pressure - first.parasitic + gain) * first.torque_per_pa)

    timed = any(torque_for_time(trip) for trip in trips)
    pressures = {
        "pressure_setting": setting,
        "pressure_min": setting if timed else _end_of_window(trial, setting, design, at),
        "pressure_max": _end_of_window(trial, setting, first.pressure, at),
    }
    if partner := trial.request.partner:
        pressures["pressure_min"] = max(pressures["pressure_min"], min(partner.release_pressure, setting))
    if pressures["pressure_max"] < first.pressure and first.demand.device == "clutch":
        pressures["pressure_max_locked"] = first.pressure
    need = max(trip.slipping_need for trip in trips)
    if need and first.engagement and first.engagement.time != math.inf:
        pressures["pressure_for_time"] = first.pressure_for(need, gain)
    return pressures | {"design_pressure": design}


def _air_settings(trial: Trial) -> Figures:
    demand, trips = trial.demand, trial.alike
    design = max(trip.design_pressure() for trip in trips)
    if slip := trips[-1].demand.slip:  # the last trip is the one with every brake acting
        pressures = _slip_pressures(trips[-1], slip)
        if demand.slip and demand.brakes_out:
            pressures["pressure_with_spares_out"] = _slip_pressures(trial, demand.slip)["pressure_setting"]
    elif trial.engagement:
        pressures = _engaging_pressures(trial, trips)
    elif demand.limits_torque:
        pressures = {"pressure_setting": trial.pressure_for(demand.torque), "pressure_max": trial.pressure}
    else:
        pressures = {"pressure_setting": trial.pressure, "pressure_min": design, "pressure_max": trial.pressure}
    figures = {name: (max(0.0, pressure), "pressure") for name, pressure in pressures.items()}
    if demand.limits_torque:
        figures["breakaway_torque"] = demand.torque * trial.unit.family.static_uplift, "torque"
    return figures


def _slip_pressures(trial: Trial, slip: Slip) -> dict[str, float]:
    full = trial.pressure_for(trial.demand.torque, trial.centrifugal_pressure(slip.element_speed))
    if slip.core_torque is None:
        return {"pressure_setting": full, "pressure_max": trial.pressure}
    core = trial.pressure_for(slip.core_torque, trial.centrifugal_pressure(slip.core_element_speed))
    return {
        "pressure_setting": full,
        "pressure_at_full_roll": full,
        "pressure_at_core": core,
        "pressure_max": trial.pressure,
    }


def bearable_lag(trial: Trial) -> float:
    """Return the longest lag with which a brake still meets its stopping limit, with its full service factor."""
    stop = trial.engagement
    assert stop
    time = stop.real_time(trial.inertia, trial.torque / trial.demand.service_factor)
    if stop.limit == "time":
        return max(stop.time - time, 0.0)
    return max(stop.time / 2 - stop.slip_angle(trial.inertia, time) / stop.slip_speed, 0.0)


def stop_at_mid_stroke(trial: Trial, engagement: Engagement) -> Engagement:
    """Return a press's stop at 90° of the crank, where OSHA 1910.217 measures it and the ram's weight drives."""
    return replace(engagement, opposing=engagement.opposing + trial.demand.ram_torque)


def _in_time(trial: Trial, engagement: Engagement) -> Figures:
    figures = _real_engagement(trial, "new", trial.torque_new)
    if trial.unit.worn_multiplier.known:
        figures |= _real_engagement(trial, "worn", trial.torque_worn)
    if engagement.rise:
        figures["rise_time"] = engagement.rise, "time"
    if engagement.load_per_rad:
        figures["deceleration"] = trial.deceleration(engagement.load_per_rad), "acceleration"
    if trial.request.duty == "press" and trial.request.lag is not None and trial.unit.worn_multiplier.known:
        time = engagement.lag + stop_at_mid_stroke(trial, engagement).real_time(trial.inertia, trial.weakest_torque)
        figures["time_at_mid_stroke"] = time, "time"
        figures["safety_distance"] = HAND_SPEED_M_S * time, "distance"
    return figures


def temperatures(trial: Trial) -> Figures:
    """Return how much the unit warms in one engagement of a trip."""
    figures: Figures = {}
    if mass := heat_sink_mass(trial):
        rise = formulas.temperature_rise(
            heat_j=trial.heat, mass_kg=mass, heat_capacity_j_kg_k=IRON_HEAT_CAPACITY_J_KG_K
        )
        figures["temperature_rise"] = rise, "temperature_rise"
    if trial.unit.friction_area_m2.known:
        energy, power = loading(trial, hardest_event(trial, trial.events))
        figures["surface_temperature_rise"] = surface_rise(energy * power), "temperature_rise"
    return figures


def _real_engagement(trial: Trial, linings: str, torque: float) -> Figures:
    """Return the time, angles and distance from the signal, at `torque`. The drive lets go if the load can run away."""
    engagement = trial.runaway or trial.engagement
    assert engagement
    case = LoadCase()
    run_case(case, trial, engagement, torque)
    figures = {
        "time": (case.time, "time"),
        "angle": (case.angle, "angle"),
        "crank_angle": (case.crank_angle, "angle"),
        "distance": (case.distance, "distance"),
    }
    return {f"{name}_{linings}": (value, kind) for name, (value, kind) in figures.items() if value is not None}
