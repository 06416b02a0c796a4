"""A quick test that rules out a unit without running its checks, for searches that need no reason for a failure."""

from typing import Final

from airsel.catalog.records import Lining, Unit
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.notation.symbols import RATING_PRESSURE_PA

_CLEARLY: Final = 1.001  # a unit within this factor of its limit is left to the full checks


def out_of_reach(request: Request, demand: Demand, unit: Unit, lining: Lining) -> bool:
    """Return whether a unit must fail in every arrangement: its speed limit or its best-case torque is too low."""
    family, speed = unit.family, demand.speed
    if speed > _CLEARLY * unit.max_speed_rad_s.value:
        return True
    if demand.engagement and demand.engagement.rise:  # on a ramp, the unit's own inertia may lessen the torque needed
        return False
    most = unit.torque_rating_n_m * (family.static_uplift if demand.at_rest else 1.0)
    if not family.spring_applied:
        gain = unit.centrifugal_pa_s2 * speed * speed if demand.runs_locked else 0.0
        most *= family.linings[lining] * ((request.pressure or demand.default_pressure) + gain) / RATING_PRESSURE_PA
    return demand.service_factor * demand.torque > _CLEARLY * most
