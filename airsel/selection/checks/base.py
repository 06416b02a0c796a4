"""A check compares a demand with a limit. A failed check is a result, not an exception."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Final, NamedTuple

from airsel.catalog.records import Basis
from airsel.selection.checks.setting import ESTIMATE_MARGIN
from airsel.selection.checks.trial import Trial
from airsel.selection.result import Status

# Absorbs the rounding error of unit conversion, so that 60 psi is enough for 60 psi however it was written.
TOLERANCE: Final = 1 + 1e-9


class Working(NamedTuple):
    """The formulas and source with which a check is printed.

    `demand` and `limit` are expressions. If either is a single symbol, the check's own value is printed for it.
    """

    demand: str
    limit: str
    source: str
    figures: Mapping[str, float] | None = None  # values of symbols, in addition to those from `trial_figures`
    remark: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """One kind of check. Its `working` is a function, so that it is built only for the few units reported in full."""

    name: str
    title: str
    kind: str  # the kind of quantity compared, such as "torque"
    working: Callable[[Trial], Working]
    is_range: bool = False  # the demand only has to lie within a range, so a pass reports no utilization
    is_minimum: bool = False  # the demand must reach the limit, not stay under it
    of: "Rule | None" = None  # the rule that this one repeats for an emergency stop
    case: Callable[[Trial], str] | None = None  # names a trip's governing load case; None if all cases are alike


class Check:
    """The outcome of applying a rule to a trial.

    `missing` names a figure that the catalog lacks. The check then uses a bound for that figure, and is `unknown`
    unless it fails.
    """

    __slots__ = ("basis", "demand", "limit", "missing", "rule", "status", "trip", "utilization")

    def __init__(self, rule: Rule, demand: float, limit: float, basis: Basis = "published", missing: str = "") -> None:
        self.rule, self.demand, self.limit = rule, demand, limit
        self.basis, self.missing = basis, missing
        self.trip: Trial | None = None  # the trip that governs this check; None for the first trip
        if rule.is_minimum:
            demand, limit = limit, demand
        self.utilization = used = demand / limit if limit > 0.0 and demand < math.inf else math.inf
        self.status: Status = "fail" if used > TOLERANCE else "unknown" if missing else "pass"

    @property
    def share(self) -> float:
        """The utilization to show. A heat index is shown as a temperature rise, so its square root is taken."""
        return math.sqrt(self.utilization) if self.rule.kind == "heat_index" else self.utilization

    @property
    def is_doubtful(self) -> bool:
        """Whether the factory has to confirm this check."""
        near_estimate = self.basis == "estimated" and self.utilization > ESTIMATE_MARGIN and not self.rule.is_range
        return self.status == "unknown" or (self.status == "pass" and near_estimate)
