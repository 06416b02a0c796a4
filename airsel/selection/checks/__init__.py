"""Runs every check that a duty calls for on one trial."""

from airsel.selection.checks.base import Check
from airsel.selection.checks.fit import check_fit
from airsel.selection.checks.heat import check_heat
from airsel.selection.checks.runaway import check_runaway
from airsel.selection.checks.speed import check_speed
from airsel.selection.checks.torque import PRESSURE, RELEASE, check_torque
from airsel.selection.checks.trial import Trial
from airsel.selection.result import Verdict


class Assessment:
    """A trial with its checks."""

    __slots__ = ("checks", "failed", "has_unknown", "is_doubtful", "trial")

    def __init__(self, trial: Trial) -> None:
        checks: list[Check] = []
        check_torque(trial, checks)
        check_heat(trial, checks)
        check_speed(trial, checks)
        check_runaway(trial, checks)
        check_fit(trial, checks)
        self.trial, self.checks = trial, checks
        self.failed: list[Check] = []
        self.has_unknown = self.is_doubtful = False
        for check in checks:
            if check.status == "fail":
                self.failed.append(check)
            elif check.status == "unknown":
                self.has_unknown = self.is_doubtful = True
            elif check.basis == "estimated" and check.is_doubtful:
                self.is_doubtful = True

    @property
    def verdict(self) -> Verdict:
        """The verdict if this were the only unit."""
        if self.failed:
            return "no_fit"
        return "provisional" if self.is_doubtful else "selected"

    @property
    def governing(self) -> Check:
        """The check nearest to its limit, or furthest past it.

        The pressure checks restate the torque check or describe the air supply, so they govern only if all else passes
        and they do not.
        """
        checks = self.failed or [check for check in self.checks if not check.rule.is_range]
        return max([c for c in checks if c.rule not in (PRESSURE, RELEASE)] or checks, key=lambda c: c.utilization)
