"""Chooses the air pressure of an air-applied unit: one supply and one setting for all the trips on a regulator."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Final

from airsel.quantities.measures import GRAVITY, PSI
from airsel.selection import formulas

if TYPE_CHECKING:
    from airsel.selection.checks.trial import Trial

# The catalog prints no allowable stress, but its disc brakes' smallest bores come to about this at rated torque.
SHAFT_SCREEN_PA: Final = 10_000 * PSI
ESTIMATE_MARGIN: Final = 0.5  # an estimated check above this share of its limit needs the factory's word
HARD_STOP_M_S2: Final = GRAVITY  # our estimate of how hard a hanging load may be stopped

_JUST_UNDER: Final = 1 - 1e-9


@lru_cache(maxsize=16)
def torque_at_stress(stress: float, diameter: float) -> float:
    """Return the torque that stresses a solid shaft so much. Every unit asks it of the same shaft."""
    return formulas.shaft_torque(stress_pa=stress, diameter_m=diameter)


def set_the_air(trips: list["Trial"], setting: float | None) -> None:
    """Give these trips their pressure and torques. `setting` is the torque to set the air for, if it is chosen."""
    first = trips[0]
    diameter = first.shaft
    pressure = _sparing_pressure(diameter, trips) if diameter and not first.demand.at_rest else first.pressure
    for trip in trips:
        trip.pressure = pressure
        trip.torque = trip.air_torque(trip.centrifugal)
        # While it slips, an expanding element cannot count on its speed.
        trip.torque_new = trip.torque_worn = trip.air_torque(0) if trip.centrifugal > 0 else trip.torque
    torque = (setting or _choose_setting(trips)) if first.engagement else first.torque_new
    for trip in trips:
        trip.setting_torque = torque


def torque_for_time(trial: "Trial") -> float:
    """Return the setting for the time asked: the inertia's torque, and the service factor on the load. Else 0."""
    engagement, demand = trial.engagement, trial.demand
    if engagement is None or not trial.slipping_need or engagement.time == math.inf or demand.full_pressure:
        return 0.0
    return max(trial.slipping_need + (demand.service_factor - 1) * engagement.opposing, demand.design_holding_torque)


def torque_ceilings(trial: "Trial") -> list[float]:
    """Return the highest torques that are not too hard on any trip, the stricter first.

    One keeps a hanging load within 1 g as well as within `max_deceleration`; the other, only within that.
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
    """Lower the pressure until the shaft can take all that the unit gives, but not below what the duty needs."""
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
    """Return the least torque that does all that is asked; with no time asked, all there is that is not too hard."""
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
