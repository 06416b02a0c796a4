"""Runs every check that a duty calls for on one trial."""

from airsel.selection.checks.base import Check
from airsel.selection.checks.doubts import UnitDoubt, doubts_about
from airsel.selection.checks.every_trip import run_checks
from airsel.selection.checks.fit import STRESS
from airsel.selection.checks.setting import ESTIMATE_MARGIN
from airsel.selection.checks.torque import PRESSURE, RELEASE
from airsel.selection.checks.trial import Trial
from airsel.selection.result import Verdict


class Assessment:
    """A trial with its checks and, if it fails none, its doubts."""

    __slots__ = ("checks", "doubts", "failed", "has_unknown", "is_doubtful", "trial", "worst")

    def __init__(self, trial: Trial) -> None:
        checks = run_checks(trial)
        self.trial, self.checks = trial, checks
        self.failed: list[Check] = []
        self.worst: Check | None = None  # of those that failed
        self.has_unknown = self.is_doubtful = False
        for check in checks:
            if check.status == "pass":
                if check.basis == "estimated" and check.utilization > ESTIMATE_MARGIN and check.is_doubtful:
                    self.is_doubtful = True
            elif check.status == "fail":
                self.failed.append(check)
                if self.worst is None or check.utilization > self.worst.utilization:
                    self.worst = check
            else:
                self.has_unknown = self.is_doubtful = True
        self.doubts: list[UnitDoubt] = [] if self.failed else doubts_about(trial, checks)
        if self.doubts or trial.demand.sheet.doubts:
            self.is_doubtful = True

    @property
    def verdict(self) -> Verdict:
        """The verdict if this were the only unit, and no fact were missing."""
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
        if not self.failed and self.trial.pressure < self.trial.supply:  # lowered to just what the shaft takes
            checks = [check for check in checks if check.rule is not STRESS]
        return max([c for c in checks if c.rule not in (PRESSURE, RELEASE)] or checks, key=lambda c: c.share)
