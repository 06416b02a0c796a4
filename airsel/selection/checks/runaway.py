"""An emergency stop in which the drive lets go at the signal, so that the load speeds up until the brake bites.

Formula 33, and so the required torque, keep the speed steady during the lag. That is untrue in a power failure, which
is what a fail-safe brake is for. These checks take the brake as it is, with no service factor.
"""

import math
from dataclasses import replace
from operator import truediv
from typing import cast

from airsel.selection.checks.base import Check, Rule, Working
from airsel.selection.checks.heat import AREA, SCREEN, single_loading
from airsel.selection.checks.torque import OWN_INERTIA
from airsel.selection.demand import Engagement
from airsel.selection.trial import Event, Trial

_SOURCE = "Section Y, formulas 27, 32; limit from the request"
_ANGLE = "3·(n + nL)·tL + 3·nL·tr"
_TITLE = "if the drive lets go"


def _runaway(trial: Trial) -> Engagement:
    """Return the stop that follows the lag."""
    stop = cast(Engagement, trial.demand.engagement)
    return replace(stop, start_speed=stop.runaway_speed(trial.inertia))


def _hardest(trial: Trial, stop: Engagement) -> Event:
    times = [stop.real_time(trial.inertia, torque) for torque in (trial.torque_new, trial.torque_worn)]
    events = [Event(stop.heat(trial.inertia, time), time, "Wr", "tr") for time in times]
    return max(events, key=lambda event: truediv(*single_loading(trial, event)))


def _speed_working(trial: Trial) -> Working:
    stop = _runaway(trial)
    net = "(ML − Mf)" if stop.helping else "ML"
    return Working(f"n + cAccel·{net}·tL/Jt", "nmax", trial.unit.source, {"tL": stop.lag})


def _stop_working(trial: Trial, demand: str, limit: str) -> Working:
    stop = _runaway(trial)
    figures = {"nL": stop.start_speed, "tr": stop.real_time(trial.inertia, trial.torque), "tL": stop.lag}
    return Working(demand, limit, _SOURCE, figures, "The slipping time tr is that of the stop from nL, with Me.")


def _heat_working(trial: Trial) -> Working:
    event, curve = _hardest(trial, _runaway(trial)), trial.unit.energy_curve
    figures, remark = {"Wr": event.heat, "tr": event.time}, "Heat and time are those of the stop from nL."
    if curve:
        return Working("Wr/(cHeat·tr·A)", "qmax", curve.source, figures, remark)
    return Working("(Wr/A)·(Wr/(cHeat·tr·A))", "Hmax", SCREEN, figures, remark)


SPEED = Rule("runaway_speed", f"Speed {_TITLE}", "speed", _speed_working)
TIME = Rule("runaway_stop", f"Time {_TITLE}", "time", lambda t: _stop_working(t, "tL + tr", "tL + t"))
ANGLE = Rule("runaway_stop", f"Shaft angle {_TITLE}", "angle", lambda t: _stop_working(t, _ANGLE, "3·n·(2·tL + t)"))
DISTANCE = Rule(
    "runaway_stop", f"Distance {_TITLE}", "distance", lambda t: _stop_working(t, f"v·({_ANGLE})/(3·cTravel·n)", "s")
)
HEAT = Rule("runaway_heat", f"Heat {_TITLE}", "heat_index", _heat_working)
HEAT_ON_CURVE = Rule("runaway_heat", f"Heat {_TITLE}", "power_density", _heat_working)


def check_runaway(trial: Trial, checks: list[Check]) -> None:
    """Add the checks of a fail-safe stop whose load can run away during the lag."""
    asked, unit, request = trial.demand.engagement, trial.unit, trial.request
    if not (asked and asked.runs_away and trial.demand.fail_safe):
        return
    stop = _runaway(trial)
    # An unknown inertia is taken as nothing, which here is the cautious side.
    inertia = "" if trial.own_inertia.known else OWN_INERTIA
    limit = unit.max_speed_rad_s
    checks.append(
        Check(SPEED, stop.start_speed, limit.value, unit.speed_basis, inertia if limit.known else "the maximum speed")
    )

    time, missing = stop.real_time(trial.inertia, trial.torque), trial.missing_rating or inertia
    angle = (asked.start_speed + stop.start_speed) / 2 * stop.lag + stop.start_speed * time / 2
    if request.distance and stop.travel_per_rad:
        checks.append(Check(DISTANCE, angle * stop.travel_per_rad, request.distance, missing=missing))
    elif request.angle:
        checks.append(Check(ANGLE, angle, asked.start_speed * (stop.lag + asked.time / 2), missing=missing))
    else:
        checks.append(Check(TIME, stop.lag + time, stop.lag + asked.time, missing=missing))

    if trial.heat != math.inf:
        demand, allowed = single_loading(trial, _hardest(trial, stop))
        missing = inertia if unit.friction_area_m2.known else AREA
        if unit.energy_curve:
            checks.append(Check(HEAT_ON_CURVE, demand, allowed, "published", missing))
        else:
            checks.append(Check(HEAT, demand, allowed, "estimated", missing))
