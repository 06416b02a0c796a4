"""The smallest valve with which a unit still starts or stops its machine within the limit."""

import math
from bisect import bisect_left
from typing import NamedTuple

from airsel.selection.checks.base import TOLERANCE
from airsel.selection.checks.every_trip import run_checks
from airsel.selection.checks.load_cases import load_cases
from airsel.selection.checks.trial import Trial
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.request import altered
from airsel.selection.mechanics.defaults import OVERSPEED
from airsel.selection.search.levers import kind_of

# Every two-digit number that `valve_cv` may be, from 0.01 up. The estimate deserves no more digits.
_SIZES = [*(float(f"{digits}e{power}") for power in range(-3, 2) for digits in range(10, 100)), 1000.0]
_OF_TIMING = frozenset({"torque", "start_torque", "runaway_stop"})


class LeastValve(NamedTuple):
    """A flow coefficient, and the pressure that an air-applied unit needs with it, if that is above its setting."""

    cv: float
    pressure: float | None


def least_valve(trial: Trial) -> LeastValve | None:
    """Return the least Cv at which the unit passes, with its service factor and any lag and line volume given.

    None if the duty sets no limit, the cavity is not printed, or no valve is fast enough.
    """
    request = trial.request
    is_limited = request.time or request.angle or request.distance or request.start_angle or request.deceleration
    is_timed = any(trip.engagement and trip.engagement.time != math.inf for trip in trial.trips)
    if not (is_limited and is_timed and trial.unit.air_volume_m3 and "valve_cv" in DUTIES[request.duty].fields):
        return None

    # A check that fails even with the fastest valve, unless it is one of timing, means that the engagement is too hard.
    # That limits the valve's size from above, so it is ignored in finding the least size.
    too_hard = _failures(trial, _SIZES[-1])
    if too_hard & _OF_TIMING:
        return None
    least = _SIZES[bisect_left(_SIZES, True, hi=len(_SIZES) - 1, key=lambda cv: _failures(trial, cv) <= too_hard)]
    if trial.unit.family.spring_applied:
        return LeastValve(least, None)
    needed = _engaging_pressure(_with_valve(trial, least))
    return LeastValve(least, needed if needed > _engaging_pressure(trial) * TOLERANCE else None)


def _with_valve(trial: Trial, cv: float) -> Trial:
    return trial.again(altered(trial.request, valve_cv=cv, rise_time=None))


def _failures(trial: Trial, cv: float) -> set[str]:
    """Return the names of the checks that the unit fails with a valve of this size."""
    again = _with_valve(trial, cv)
    failed = {kind_of(check) for check in run_checks(again) if check.status == "fail"}
    return failed | {"overspeed"} if not failed and _runs_too_fast(again) else failed


def _engaging_pressure(trial: Trial) -> float:
    trips = [trip for trip in trial.trips if trip.engagement]
    return max(trip.pressure_for(trip.setting_torque, trip.slipping_centrifugal) for trip in trips)


def _runs_too_fast(trial: Trial) -> bool:
    """Return whether, with no `overspeed_limit` given, a driving load takes the shaft beyond `OVERSPEED`."""
    if trial.request.overspeed_limit or not any(trip.runaway for trip in trial.trips):
        return False
    return any(case.overspeed > OVERSPEED for case in load_cases(trial))
