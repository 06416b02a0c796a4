"""A unit's load cases: each trip (state of the machine) with new and worn linings, and with the drive letting go."""

import math
from collections.abc import Iterator
from typing import Final

from airsel.selection.checks.trial import Trial
from airsel.selection.mechanics.demand import LoadCase
from airsel.selection.mechanics.engagement import Engagement

_ONLY_CASE: Final = "as described"


def case_name(trial: Trial, linings: str = "", *, lets_go: bool = False, helped: bool = False) -> str:
    """Return the name of one case of a trip, such as "loaded, lowering, worn linings, drive lets go"."""
    trip = _trip_name(trial, helped)
    parts = [trip] if trip else []
    if linings and trial.unit.family.spring_applied:
        parts.append(f"{linings} linings")
    if lets_go and trial.runaway and trial.runaway.lag:
        parts.append("drive lets go")
    return ", ".join(parts) or _ONLY_CASE


def as_sized(trial: Trial) -> str:
    """Return the name of the case that a trip's torque is checked in."""
    return case_name(trial, "new" if trial.request.wear == "new" else "worn")


def hardest_case(trial: Trial) -> str:
    """Return the name of the case in which a trip stops hardest."""
    lets_go = trial.runaway is not None and trial.hardest_stop() is trial.runaway
    return case_name(trial, "new", lets_go=lets_go, helped=not lets_go)


def load_cases(trial: Trial) -> list[LoadCase]:
    """Return the load cases of all trips, at the unit's actual torque: new and worn, or at the pressure setting."""
    return [case for trip in trial.trips for case in _cases_of(trip)]


def _may_be_helped(trial: Trial) -> bool:
    """Return whether a trip needs load cases both with and without the help of a weight.

    A weight that helps may be absent. A machine that runs both ways needs no such case, since its opposite trip is
    worse.
    """
    return bool(trial.engagement and trial.engagement.uncredited and not trial.demand.both_ways)


def _trip_name(trial: Trial, helped: bool) -> str:
    if not _may_be_helped(trial):
        return trial.demand.trip
    weight = "weight helping" if helped else "no help from the weight"
    return f"{trial.demand.trip}, {weight}" if trial.demand.trip else weight


def _cases_of(trial: Trial) -> Iterator[LoadCase]:
    torques: list[tuple[str, float | None]] = [("", trial.setting_torque)]
    if trial.unit.family.spring_applied:
        torques = [("new", trial.torque_new), ("worn", trial.torque_worn if trial.unit.worn_multiplier.known else None)]
    stop = trial.engagement
    ways = [(stop and stop.with_help(), True, False)]
    if _may_be_helped(trial):
        ways.append((stop, False, False))
    if trial.runaway and trial.runaway.lag:
        ways.append((trial.runaway, False, True))
    for engagement, helped, lets_go in ways:
        for linings, torque in torques:
            name = case_name(trial, linings, lets_go=lets_go, helped=helped)
            case = LoadCase(name, _trip_name(trial, helped) or _ONLY_CASE, linings)
            if engagement and torque is not None:
                run_case(case, trial, engagement, torque)
            elif trial.events and not engagement:
                case.energy = trial.heat
            yield case


def run_case(case: LoadCase, trial: Trial, engagement: Engagement, torque: float) -> None:
    """Fill in `case` with the figures of an engagement at `torque`. Time and travel count from the signal."""
    assert trial.engagement
    inertia, running = trial.inertia, trial.engagement.slip_speed
    time = engagement.real_time(inertia, torque)
    angle = engagement.slip_angle(inertia, time) + (running + engagement.slip_speed) / 2 * engagement.lag
    slows, stops = engagement.deceleration(inertia, torque), trial.demand.device == "brake"
    peak = engagement.peak_speed(inertia, torque) if time != math.inf else math.inf
    # A brake's load turns through the slip angle. A clutch's load turns through the drive's angle less the slip.
    turned = angle if stops or time == math.inf else engagement.end_speed * time - angle
    case.torque, case.inertia, case.load_torque = torque, inertia, engagement.opposing - engagement.helping
    case.time, case.angle = time + engagement.lag, angle
    case.energy = engagement.heat(inertia, time) if time != math.inf else math.inf
    case.level_deceleration = slows * engagement.level_per_rad
    if engagement.crank_ratio:
        case.crank_angle = turned * engagement.crank_ratio
    if engagement.travel_per_rad:
        case.distance = angle * engagement.travel_per_rad
    if engagement.load_per_rad:
        case.deceleration = slows * engagement.load_per_rad
    if stops:
        case.peak_speed, case.overspeed = peak, peak / running
