"""Finds the round number at which a unit just passes, in as few reruns as it can."""

import math
from collections.abc import Callable
from typing import NamedTuple

from airsel.selection.checks import Assessment
from airsel.selection.checks.base import Rule

_GUESSES = 5  # interpolated guesses to make before falling back on bisection, which is slower but sure
_MOST_RERUNS = 20


class Probe(NamedTuple):
    """A value that was tried, in the reader's units, and whether the unit passed with it."""

    number: float
    passes: bool
    outcome: Assessment | None  # None if there was nothing to check


def rounded(number: float, *, up: bool) -> float:
    """Return a number to three digits.

    >>> rounded(1237.9, up=False), rounded(420.0, up=False), rounded(0.09121, up=True), rounded(0, up=True)
    (1230.0, 420.0, 0.0913, 0.0)
    """
    power = math.floor(math.log10(abs(number)) + 1e-9) - 2 if number else 0
    step = 10.0**power
    steps = math.ceil(number / step - 1e-6) if up else math.floor(number / step + 1e-6)
    return float(steps * 10**power if power >= 0 else steps / 10**-power)  # whole numbers add no noise


def narrow(probe: Callable[[float], Probe], failing: Probe, passing: Probe) -> Probe:
    """Search between a failing and a passing probe, and return the passing three-digit one nearest to the boundary."""
    up = passing.number > failing.number
    for count in range(_MOST_RERUNS):
        low, high = sorted((failing.number, passing.number))
        first, last = rounded(low + abs(low) * 1e-5, up=True), rounded(high - abs(high) * 1e-5, up=False)
        if first > last:
            break
        share = _share(failing, passing) if count < _GUESSES else 0.5
        if low > 0:
            guess = failing.number * (passing.number / failing.number) ** share
        else:
            guess = failing.number + (passing.number - failing.number) * share
        tried = probe(min(max(rounded(guess, up=up), first), last))
        failing, passing = (failing, tried) if tried.passes else (tried, passing)
    return passing


def _share(failing: Probe, passing: Probe) -> float:
    """Estimate where the boundary lies, from 0 at `failing` to 1 at `passing`.

    The utilization of each failed check is assumed to follow a power law of the number tried.
    """
    if failing.outcome is None or passing.outcome is None:
        return 0.5
    after: dict[Rule, float] = {check.rule: check.utilization for check in passing.outcome.checks}
    shares = [
        math.log(check.utilization) / math.log(check.utilization / after[check.rule])
        for check in failing.outcome.failed
        if check.utilization != math.inf and 0 < after.get(check.rule, 0) <= 1
    ]
    return max(shares, default=0.5)
