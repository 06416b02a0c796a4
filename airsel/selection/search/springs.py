"""Finds a lower torque, from fewer springs, for a spring-applied brake that stops too hard (Section E)."""

from functools import partial
from typing import Final

from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import HARD_STOP
from airsel.selection.checks.setting import torque_ceilings
from airsel.selection.checks.trial import Trial
from airsel.selection.search.boundary import Probe, narrow, rounded

FEWEST: Final = 0.25  # the least share of the standard torque that may be ordered; our estimate
# A lower torque may also fix these checks, so while only they fail the torque is lowered in steps.
_OF_A_HARD_STOP: Final = frozenset({"heat_single", "heat_energy", "heat_cyclic", "runaway_heat", "shaft_stress"})
_STEPS: Final = 8
_ROOM: Final = 0.9  # springs come in whole numbers, so a brake must also pass at this share of the torque advised


def with_fewer_springs(standard: Assessment) -> Assessment | None:
    """Return the brake at a lower torque that passes every case, if the standard one is too hard and there is one."""
    trial = standard.trial
    if not (trial.unit.family.spring_applied and trial.engagement and trial.engagement.load_per_rad):
        return None
    if not trial.unit.worn_multiplier.known:  # no lower torque can be shown to be enough when worn
        return None
    needed = max(trip.required_torque for trip in trial.trips) / trial.torque * trial.rating
    least = max(needed, FEWEST * trial.rating)
    for most in torque_ceilings(trial):
        if least <= most < trial.rating and (found := _between(standard, least, most)):
            return found
    return None


def torque_range(reduced: Assessment) -> tuple[float, float]:
    """Return the least and the most torque, with new linings, at which a brake with fewer springs passes."""
    display, standard = reduced.trial.request.display, reduced.trial.unit.torque_rating_n_m
    here, probe = Probe(display.number(reduced.trial.rating, "torque"), True, reduced), partial(_probe, reduced)
    ends = (
        probe(rounded(display.number(FEWEST * standard, "torque"), up=True)),
        probe(display.number(standard, "torque")),
    )
    low, high = (display.si((end if end.passes else narrow(probe, end, here)).number, "torque") for end in ends)
    return low, high


def has_room(assessment: Assessment) -> bool:
    """Return whether a passing unit leaves room to choose its springs.

    A brake with fewer springs must also pass at a tenth less torque. Any other unit always has room.
    """
    trial = assessment.trial
    return not trial.has_fewer_springs or not _at(trial, _ROOM * trial.rating).failed


def centred(assessment: Assessment) -> Assessment:
    """Return a brake with fewer springs reassessed at the middle of its passing range of torque.

    Springs come only in whole numbers, so the factory needs room on both sides. Any other unit is returned as it is.
    """
    if not assessment.trial.has_fewer_springs:
        return assessment
    low, high = torque_range(assessment)
    middle = _probe(assessment, rounded(assessment.trial.request.display.number((low + high) / 2, "torque"), up=False))
    return middle.outcome if middle.passes and middle.outcome else assessment


def _between(standard: Assessment, least: float, most: float) -> Assessment | None:
    for step in range(_STEPS + 1):
        outcome = _at(standard.trial, most - (most - least) * step / _STEPS)
        if not outcome.failed:
            return outcome
        if any(check.rule.name not in _OF_A_HARD_STOP for check in outcome.failed):
            break
    return None


def _probe(reduced: Assessment, number: float) -> Probe:
    outcome = _at(reduced.trial, reduced.trial.request.display.si(number, "torque"))
    too_hard = HARD_STOP in outcome.doubts and HARD_STOP not in reduced.doubts
    return Probe(number, not (outcome.failed or too_hard), outcome)


def _at(trial: Trial, rating: float) -> Assessment:
    return Assessment(Trial(trial.request, trial.demand, trial.unit, trial.arrangement, trial.lining, rating=rating))
