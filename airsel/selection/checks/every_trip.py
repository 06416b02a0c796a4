"""Runs the checks on every trip (state of the machine), and keeps the worst outcome of each check."""

from dataclasses import replace
from functools import cache

from airsel.selection.checks.base import TOLERANCE, Check, Rule
from airsel.selection.checks.fit import check_fit, check_shaft
from airsel.selection.checks.heat import check_heat
from airsel.selection.checks.runaway import check_runaway
from airsel.selection.checks.speed import check_speed
from airsel.selection.checks.torque import PRESSURE, RELEASE, check_torque
from airsel.selection.checks.trial import Trial


def run_checks(trial: Trial) -> list[Check]:
    """Return one check for each rule that the duty calls for, taken from the trip with the highest utilization."""
    checks: list[Check] = []
    check_torque(trial, checks)
    if trial.events or trial.demand.slip:
        check_heat(trial, checks)
    check_speed(trial, checks)
    check_runaway(trial, checks)
    check_fit(trial, checks)
    if not trial.others:
        return checks
    worst = {check.rule: check for check in checks}
    for trip in trial.others:
        for check in _on_another(trip):
            before = worst.get(check.rule)
            if before is None or check.utilization > before.utilization * TOLERANCE:
                worst[check.rule] = check
    return list(worst.values())


def _on_another(trip: Trial) -> list[Check]:
    """Return the checks of a trip after the first. Speed and size checks are left out, being the same on all trips."""
    checks: list[Check] = []
    check_torque(trip, checks)
    check_heat(trip, checks)
    check_runaway(trip, checks)
    check_shaft(trip, checks)
    if prefix := trip.demand.prefix:
        checks = [check for check in checks if check.rule not in (PRESSURE, RELEASE)]
    for check in checks:
        check.trip = trip
        if prefix:
            check.rule = _in_an_emergency(check.rule, prefix)
    return checks


@cache
def _in_an_emergency(rule: Rule, prefix: str) -> Rule:
    return replace(rule, name=prefix + rule.name, title=f"{rule.title}, emergency stop", of=rule)
