"""Checks of a stop in which the drive lets go at the signal, so that the load speeds up until the brake bites.

The required torque comes from the catalog's formula 33, which assumes a steady speed during the lag. That is untrue in
a power failure. These checks use the brake's actual torque, with no service factor.
"""

import math
from typing import Final

from airsel.selection.checks.base import Check, Rule, Working
from airsel.selection.checks.heat import hardest_event, single_check, single_working
from airsel.selection.checks.load_cases import case_name
from airsel.selection.checks.speed import DRUM_RIM_M_S, RIM_SOURCE
from airsel.selection.checks.torque import missing_inertia
from airsel.selection.checks.trial import HeatEvent, Trial
from airsel.selection.mechanics.engagement_steps import load_text

_TITLE: Final = "if the drive lets go"


def _as_sized(trial: Trial) -> HeatEvent:
    return trial.runaway_events[0 if trial.request.wear == "new" else -1]


def _case(trial: Trial, linings: str = "worn") -> str:
    return case_name(trial, linings, lets_go=True)


def _heat_case(trial: Trial) -> str:
    return _case(trial, hardest_event(trial, trial.runaway_events).linings)


def _stop_rule(title: str, kind: str, demand: str, limit: str) -> Rule:
    def working(trial: Trial) -> Working:
        source = "Section Y, formulas 27, 32; limit from the request"
        stop, event = trial.runaway, _as_sized(trial)
        assert stop
        slip = "θs" if stop.rise else f"3·nL·{event.time_symbol}"
        figures = {
            "θs": stop.slip_angle(trial.inertia, event.time),
            "v": (stop.travel_per_rad or 0) * trial.demand.speed,
        }
        return Working(demand.format(t=event.time_symbol, angle=f"3·(n + nL)·tL + {slip}"), limit, source, figures)

    return Rule("runaway_stop", f"{title} {_TITLE}", kind, working, case=lambda t: _case(t, _as_sized(t).linings))


def _peak_text(trial: Trial) -> str:
    if trial.runaway is None:
        return "n"
    torque = "Mr·kw" if trial.unit.family.spring_applied else "Mp"
    return f"nL + cAccel·{load_text(trial.runaway)}²·tr/(2·{torque}·Jt)" if trial.runaway.rise else "nL"


def _rim_working(trial: Trial) -> Working:
    drum = trial.arrangement.drum_diameter_m
    return Working(f"cRim·({_peak_text(trial)})·Dd", "vmax", RIM_SOURCE, {"Dd": drum.value if drum else 0.0})


SPEED: Final = Rule(
    "runaway_speed", f"Speed {_TITLE}", "speed", lambda t: Working(_peak_text(t), "nmax", t.unit.source), case=_case
)
RIM: Final = Rule("runaway_rim_speed", f"Rim velocity {_TITLE}", "velocity", _rim_working, case=_case)
OVERSPEED: Final = Rule(
    "overspeed",
    "Overspeed of the machine",
    "speed",
    lambda t: Working(_peak_text(t), "nmax", "Limit from the request"),
    case=_case,
)
TIME: Final = _stop_rule("Time", "time", "tL + {t}", "tL + t")
ANGLE: Final = _stop_rule("Shaft angle", "angle", "{angle}", "3·n·(2·tL + t)")
DISTANCE: Final = _stop_rule("Distance", "distance", "v·({angle})/(3·cTravel·n)", "s")
HEAT: Final = Rule(
    "runaway_heat", f"Heat {_TITLE}", "heat_index", lambda t: single_working(t, t.runaway_events), case=_heat_case
)
HEAT_ON_CURVE: Final = Rule("runaway_heat", HEAT.title, "power_density", HEAT.working, case=_heat_case)


def check_runaway(trial: Trial, checks: list[Check]) -> None:
    """Add the checks of a stop whose load can run away before the brake has its torque."""
    asked, stop, unit, request = trial.demand.engagement, trial.runaway, trial.unit, trial.request
    if asked is None or trial.demand.device == "clutch":
        return
    if stop is None:
        if request.overspeed_limit:
            checks.append(Check(OVERSPEED, asked.start_speed, request.overspeed_limit))
        return
    # An inertia that the catalog lacks is taken at its least, which is cautious here: it raises the peak speed.
    inertia, peak = missing_inertia(trial), stop.peak_speed(trial.inertia, trial.weakest_torque)
    limit, drum = unit.max_speed_rad_s, trial.arrangement.drum_diameter_m
    checks.append(Check(SPEED, peak, limit.value, unit.speed_basis, inertia if limit.known else "the maximum speed"))
    if drum:
        missing = inertia if drum.known else "the drum's outside diameter"
        checks.append(Check(RIM, peak * drum.value / 2, DRUM_RIM_M_S, missing=missing))
    if request.overspeed_limit and not trial.demand.inertia_assumed:
        checks.append(Check(OVERSPEED, peak, request.overspeed_limit, missing=inertia))

    time, missing = _as_sized(trial).time, trial.missing_rating or inertia
    angle = (asked.start_speed + stop.start_speed) / 2 * stop.lag + stop.slip_angle(trial.inertia, time)
    if request.distance and stop.travel_per_rad:
        checks.append(Check(DISTANCE, angle * stop.travel_per_rad, request.distance, missing=missing))
    elif request.angle:
        checks.append(Check(ANGLE, angle, asked.start_speed * (stop.lag + asked.time / 2), missing=missing))
    elif asked.time != math.inf and asked.limit == "time":
        checks.append(Check(TIME, stop.lag + time, stop.lag + asked.time, missing=missing))

    if trial.heat != math.inf:
        checks.append(single_check(trial, trial.runaway_events, HEAT, HEAT_ON_CURVE))
