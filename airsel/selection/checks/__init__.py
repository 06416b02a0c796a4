"""Assesses a trial, which is one unit tried on one duty: runs every check and derives the verdict."""

from airsel.selection.checks.base import Check
from airsel.selection.checks.doubts import UnitDoubt, doubts_about
from airsel.selection.checks.every_trip import run_checks
from airsel.selection.checks.fit import STRESS
from airsel.selection.checks.setting import ESTIMATE_MARGIN
from airsel.selection.checks.torque import PRESSURE, RELEASE
from airsel.selection.checks.trial import Trial
from airsel.selection.result import Verdict


class Assessment:
    """A trial with its checks and, if it fails none, the doubts that make it provisional."""

    __slots__ = ("checks", "doubts", "failed", "has_unknown", "is_doubtful", "trial", "worst")

    def __init__(self, trial: Trial) -> None:
        checks = run_checks(trial)
        self.trial, self.checks = trial, checks
        self.failed: list[Check] = []
        self.worst: Check | None = None  # the failed check with the highest utilization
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
        """The verdict on this unit alone, before any open question about the request is counted."""
        if self.failed:
            return "no_fit"
        return "provisional" if self.is_doubtful else "selected"

    @property
    def governing(self) -> Check:
        """The check nearest to its limit, or furthest past it.

        A pressure check only restates the torque check or describes the air supply, so it governs only if it fails and
        every other kind of check passes.
        """
        checks = self.failed or [check for check in self.checks if not check.rule.is_range]
        # A pressure lowered to protect the shaft puts the stress at its limit by design, so stress does not govern.
        if not self.failed and self.trial.pressure < self.trial.supply:
            checks = [check for check in checks if check.rule is not STRESS]
        return max([c for c in checks if c.rule not in (PRESSURE, RELEASE)] or checks, key=lambda c: c.share)
