"""Chooses an air-applied unit's operating pressure and setting, which all the trips on one regulator share."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Final

from airsel.quantities.measures import GRAVITY, PSI
from airsel.selection import formulas

if TYPE_CHECKING:
    from airsel.selection.checks.trial import Trial

# The catalog prints no allowable stress, but its disc brakes' smallest bores come to about this at rated torque.
SHAFT_SCREEN_PA: Final = 10_000 * PSI
ESTIMATE_MARGIN: Final = 0.5  # the factory must confirm an estimated check above this share of its limit
HARD_STOP_M_S2: Final = GRAVITY  # our estimate of how hard a hanging load may be stopped

_JUST_UNDER: Final = 1 - 1e-9


@lru_cache(maxsize=16)
def torque_at_stress(stress: float, diameter: float) -> float:
    """Return the torque that puts this shear stress on a solid shaft. Cached, as every unit has the same shaft."""
    return formulas.shaft_torque(stress_pa=stress, diameter_m=diameter)


def set_the_air(trips: list["Trial"], setting: float | None) -> None:
    """Set the operating pressure and the torques of each trial in `trips`.

    `setting` is the torque to set the air pressure for; if it is None, the setting is chosen here.
    """
    first = trips[0]
    diameter = first.shaft
    pressure = _sparing_pressure(diameter, trips) if diameter and not first.demand.at_rest else first.pressure
    for trip in trips:
        trip.pressure = pressure
        trip.torque = trip.air_torque(trip.centrifugal)
        # While it slips, an expanding element gets no credit for centrifugal force.
        trip.torque_new = trip.torque_worn = trip.air_torque(0) if trip.centrifugal > 0 else trip.torque
    torque = (setting or _choose_setting(trips)) if first.engagement else first.torque_new
    for trip in trips:
        trip.setting_torque = torque


def torque_for_time(trial: "Trial") -> float:
    """Return the torque to set the air for, so that the engagement takes the requested time.

    The service factor applies to the opposing load but not to the inertia, and the torque is no less than the design
    holding torque. It is 0 if no time is requested, no torque is needed, or the unit engages at full pressure.
    """
    engagement, demand = trial.engagement, trial.demand
    if engagement is None or not trial.slipping_need or engagement.time == math.inf or demand.full_pressure:
        return 0.0
    return max(trial.slipping_need + (demand.service_factor - 1) * engagement.opposing, demand.design_holding_torque)


def torque_ceilings(trial: "Trial") -> list[float]:
    """Return the highest torques at which no trip stops too hard, the stricter first.

    The last keeps within `max_deceleration`, and is infinite if that does not apply. If keeping a hanging load within 1
    g takes a lower torque, that torque comes first.
    """
    asked = hanging = math.inf
    limit = trial.request.max_deceleration
    for trip in trial.alike:
        stop = trip.engagement
        if stop and stop.load_per_rad and limit and not trip.demand.inertia_assumed:
            asked = min(asked, _hardest_torque(trip, limit / stop.load_per_rad))
        if trip.shocked_per_rad:
            hanging = min(hanging, _hardest_torque(trip, HARD_STOP_M_S2 / trip.shocked_per_rad))
    return [hanging, asked] if hanging < asked else [asked]


def _hardest_torque(trial: "Trial", deceleration: float) -> float:
    stop = trial.engagement
    assert stop
    stops = [stop.with_help()]
    if stop.runs_away and stop.rise:
        stops.append(stop.after_letting_go(trial.inertia))
    return min(each.torque_at(trial.inertia, deceleration) for each in stops)


def _sparing_pressure(diameter: float, trips: list["Trial"]) -> float:
    """Return the pressure, lowered until the shaft can take the unit's full torque, but not below the duty's need."""
    first = trips[0]
    allowed, least = first.request.allowable_shear_stress, max(trip.design_pressure() for trip in trips)
    if limits := max(_torque_for_limits(trip) for trip in trips):
        least = max(least, first.pressure_for(limits, first.slipping_centrifugal))
    gain = max(first.centrifugal, 0.0)
    for stress in (allowed,) if allowed else (ESTIMATE_MARGIN * SHAFT_SCREEN_PA, SHAFT_SCREEN_PA):
        most = first.pressure_for(torque_at_stress(stress * _JUST_UNDER, diameter), gain)
        if most >= least:
            break
    return min(first.pressure, max(most, least))


def _choose_setting(trips: list["Trial"]) -> float:
    """Return the torque to set the air pressure for.

    With a requested time, it is the least torque that meets the time and the other limits. Otherwise it is the full
    torque, unless a brake would then stop too hard: such a brake is set midway between the least and the most torque
    allowed, if there is such a range.
    """
    first = trips[0]
    full, timed, limits = first.torque_new, 0.0, 0.0
    for trip in trips:
        timed, limits = max(timed, torque_for_time(trip)), max(limits, _torque_for_limits(trip))
    if timed:
        return max(timed, min(limits, full), max(trip.demand.design_holding_torque for trip in trips))
    if first.demand.device == "brake":
        least = max(limits, max(trip.required_torque for trip in trips))
        for most in torque_ceilings(first):
            if least <= most < full:
                return (least + most) / 2
    return full


def _torque_for_limits(trial: "Trial") -> float:
    """Return the least torque that gives `min_deceleration`, and keeps within the limits if the drive lets go."""
    stop, request, inertia, least = trial.engagement, trial.request, trial.inertia, 0.0
    if stop is None or trial.demand.device == "clutch":
        return least
    if request.min_deceleration and stop.load_per_rad:
        least = stop.torque_at(inertia, request.min_deceleration / stop.load_per_rad)
    if stop.runs_away:
        runaway = stop.after_letting_go(inertia)
        if stop.lag and 0 < runaway.time < math.inf:
            least = max(least, runaway.torque(inertia))
        if (room := (request.overspeed_limit or 0.0) - runaway.start_speed) > 0:
            least = max(least, (stop.opposing - stop.helping) ** 2 * stop.rise / (2 * inertia * room))
    return least
