"""Tests whether a unit still passes when the request's missing or doubtful facts take their worst values.

Each such fact is a `Range`. A variant is the request with some of those facts filled in.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import HARD_STOP
from airsel.selection.checks.load_cases import load_cases
from airsel.selection.duties import omissions_of
from airsel.selection.inputs.readings import FieldReading
from airsel.selection.inputs.request import Request, altered, value_at
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.omissions import Answer, Range, giving, is_left_out
from airsel.selection.search.boundary import Probe
from airsel.selection.validation.loading import demand_if_possible

_HOLDS = Probe(0.0, True, None)
_MOST_BOTH_WAYS = 5  # doubtful readings to try both as read and otherwise; each doubles the work


class Variant(NamedTuple):
    """A request with some of its open facts filled in. `demand` is None if no unit could do what it then asks."""

    request: Request
    demand: Demand | None
    ceilings: list[Range]  # the machine's limits that this request still leaves out


def open_ranges(request: Request, demand: Demand) -> list[Range]:
    """Return the ranges that apply to a request: its doubtful readings, and the missing facts that matter to it."""
    read = [each for each in request.readings if each.question and _still_holds(each, request)]
    return [_as_range(each) for each in read] + [
        omission
        for omission, fields in omissions_of(request.duty)
        if isinstance(omission, Range)
        and any(is_left_out(request, field) != omission.given for field in fields)
        and omission.when(request, demand)
    ]


def _still_holds(reading: FieldReading, request: Request) -> bool:
    """Return whether the field still has the value that was read, since a search may have changed it."""
    return reading.value is None or value_at(request, reading.field) == reading.value


@lru_cache(maxsize=256)
def _as_range(reading: FieldReading) -> Range:
    """Return a doubtful reading as a range, so that its other possible values are tried like a missing fact's."""
    answers = [giving(reading.field, value) for value in reading.others]
    question, assumed = (text.replace("{", "{{").replace("}", "}}") for text in (reading.question, reading.assumed))
    return Range(reading.field, question, assumed, lambda *_: True, lambda *_: answers, given=True)


def variant_of(request: Request) -> Variant:
    """Return the variant for a request that was altered after validation, working out its demand anew."""
    demand = demand_if_possible(request)
    return Variant(request, demand, [each for each in open_ranges(request, demand) if each.exceeded] if demand else [])


def exceeded(assessment: Assessment, ceilings: Sequence[Range]) -> list[Range]:
    """Return the `ceilings` that the unit exceeds in at least one load case."""
    cases = load_cases(assessment.trial) if ceilings else []
    request = assessment.trial.request
    return [each for each in ceilings if each.exceeded and any(each.exceeded(request, case) for case in cases)]


def rerun(assessment: Assessment, variant: Variant, known: Sequence[Range]) -> Probe:
    """Try a unit, as it is to be ordered, on a variant.

    It passes if it fails no check, does not newly stop a hanging load too hard, and exceeds no ceiling except those in
    `known`.
    """
    demand, family = variant.demand, assessment.trial.unit.family
    if demand is None or (demand.fail_safe and not family.spring_applied) or (demand.cyclic and not family.cyclic):
        return Probe(0.0, False, None)
    again = Assessment(assessment.trial.again(variant.request, demand))
    too_hard = HARD_STOP in again.doubts and HARD_STOP not in assessment.doubts
    beyond = not again.failed and exceeded(again, [each for each in variant.ceilings if each not in known])
    return Probe(0.0, not (again.failed or too_hard or beyond), again)


def _as_sized(request: Request) -> Request:
    return request


class Unknowns:
    """The open ranges of one request. Each variant is worked out once, for all the units that are tried on it.

    `ceilings` are limits of the machine that the request leaves out, such as `overspeed_limit`. `answers` holds the
    worst values of each fact that has any, and `unbounded` lists the facts that have none.
    """

    def __init__(self, request: Request, demand: Demand) -> None:
        self.request = request
        self.ranges = open_ranges(request, demand)
        self.ceilings = [each for each in self.ranges if each.exceeded]
        self.answers: dict[Range, Sequence[Answer]] = {
            each: answers for each in self.ranges if each.worst and (answers := each.worst(request, demand))
        }
        self.unbounded = [each for each in self.ranges if not each.exceeded and each not in self.answers]
        self.bounded = [each for each in self.answers if each.units is None]  # tried together as well as singly
        self._variants: dict[tuple[Range, ...], list[Variant]] = {}
        self._outcomes: dict[tuple[Assessment, tuple[Range, ...]], Probe] = {}

    def at_worst(self, assessment: Assessment, ranges: Sequence[Range], known: Sequence[Range]) -> Probe:
        """Try a unit with these ranges at their worst together. Return the first failing probe, or else a passing one.

        The ranges that the service factor does not cover must pass with the full factor. If it covers any of them
        (`unfactored`), all are then tried together with a factor of 1.
        """
        factored = tuple(each for each in ranges if not each.unfactored)
        for group in (factored, tuple(ranges)):
            if group and not (tried := self._tried(assessment, group, known)).passes:
                return tried
        return _HOLDS

    def _tried(self, assessment: Assessment, ranges: tuple[Range, ...], known: Sequence[Range]) -> Probe:
        """Try a unit on every variant of these ranges. Cached, since its verdict and questions need the same reruns."""
        key = assessment, ranges
        if key not in self._outcomes:
            self._outcomes[key] = _HOLDS
            for variant in self._together(ranges):
                if not (tried := rerun(assessment, variant, known)).passes:
                    self._outcomes[key] = tried
                    break
        return self._outcomes[key]

    def _together(self, ranges: tuple[Range, ...]) -> list[Variant]:
        if ranges not in self._variants:
            self._variants[ranges] = [self._answered(ranges, each) for each in self._combinations(ranges)]
        return self._variants[ranges]

    def _combinations(self, ranges: Sequence[Range]) -> list[tuple[Answer, ...]]:
        """Return every combination of the ranges' worst answers.

        Beside other ranges, a doubtful value is also tried as it was read, since either reading may then be the worse.
        Only the first `_MOST_BOTH_WAYS` doubtful values are tried both ways.
        """
        typed = [each for each in ranges if each.given][:_MOST_BOTH_WAYS] if len(ranges) > 1 else []
        return list(product(*([*self.answers[each], *([_as_sized] if each in typed else [])] for each in ranges)))

    def _answered(self, ranges: Sequence[Range], answers: Sequence[Answer]) -> Variant:
        request = self.request
        for answer in answers:
            request = answer(request)
        factor = 1.0 if any(each.unfactored for each in ranges) else request.service_factor
        return variant_of(altered(request, service_factor=factor, supposed=True))
