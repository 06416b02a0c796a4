"""The machines that a request may stand for: its ranges at their worst, and whether a unit still passes on them."""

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
_MOST_BOTH_WAYS = 5  # each doubles the work; any further range is tried at its other end alone


class Variant(NamedTuple):
    """One way that the machine could be. It has no demand if no unit could do what is then asked."""

    request: Request
    demand: Demand | None
    ceilings: list[Range]  # the limits that it still leaves open


def open_ranges(request: Request, demand: Demand) -> list[Range]:
    """Return the ranges whose fields a request leaves out, and that bear on its machine."""
    read = [each for each in request.readings if each.question and _still_holds(each, request)]
    return [_as_range(each) for each in read] + [
        omission
        for omission, fields in omissions_of(request.duty)
        if isinstance(omission, Range)
        and any(is_left_out(request, field) != omission.given for field in fields)
        and omission.when(request, demand)
    ]


def _still_holds(reading: FieldReading, request: Request) -> bool:
    """A search may have given the field another value."""
    return reading.value is None or value_at(request, reading.field) == reading.value


@lru_cache(maxsize=256)
def _as_range(reading: FieldReading) -> Range:
    """The other readings of what was typed are tried as the range of a missing fact is."""
    answers = [giving(reading.field, value) for value in reading.others]
    question, assumed = (text.replace("{", "{{").replace("}", "}}") for text in (reading.question, reading.assumed))
    return Range(reading.field, question, assumed, lambda *_: True, lambda *_: answers, given=True)


def variant_of(request: Request) -> Variant:
    """Return a request that was altered after validation, with its demand."""
    demand = demand_if_possible(request)
    return Variant(request, demand, [each for each in open_ranges(request, demand) if each.exceeded] if demand else [])


def exceeded(assessment: Assessment, ceilings: Sequence[Range]) -> list[Range]:
    """Return those of some open limits that a unit goes beyond, in any case."""
    cases = load_cases(assessment.trial) if ceilings else []
    request = assessment.trial.request
    return [each for each in ceilings if each.exceeded and any(each.exceeded(request, case) for case in cases)]


def rerun(assessment: Assessment, variant: Variant, known: Sequence[Range]) -> Probe:
    """Try a unit, as it is to be ordered, on a variant. It must not go beyond any limit but those `known` already."""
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
    """The open ranges of one request. Each variant is worked out once, for all the units that are tried on it."""

    def __init__(self, request: Request, demand: Demand) -> None:
        self.request = request
        self.ranges = open_ranges(request, demand)
        self.ceilings = [each for each in self.ranges if each.exceeded]
        self.answers: dict[Range, Sequence[Answer]] = {
            each: answers for each in self.ranges if each.worst and (answers := each.worst(request, demand))
        }
        self.unbounded = [each for each in self.ranges if not each.exceeded and each not in self.answers]
        self.bounded = [each for each in self.answers if each.units is None]  # these are also tried together
        self._variants: dict[tuple[Range, ...], list[Variant]] = {}
        self._outcomes: dict[tuple[Assessment, tuple[Range, ...]], Probe] = {}

    def at_worst(self, assessment: Assessment, ranges: Sequence[Range], known: Sequence[Range]) -> Probe:
        """Try a unit with these ranges at their worst together. Return the first failure, if there is one.

        The service factor must cover the ranges that it is there for, and be left whole by the others.
        """
        factored = tuple(each for each in ranges if not each.unfactored)
        for group in (factored, tuple(ranges)):
            if group and not (tried := self._tried(assessment, group, known)).passes:
                return tried
        return _HOLDS

    def _tried(self, assessment: Assessment, ranges: tuple[Range, ...], known: Sequence[Range]) -> Probe:
        """A unit's verdict and its questions need the same reruns, so the outcome is kept."""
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
        """A typed range is tried at both its ends, since either may be the worse beside another fact."""
        typed = [each for each in ranges if each.given][:_MOST_BOTH_WAYS] if len(ranges) > 1 else []
        return list(product(*([*self.answers[each], *([_as_sized] if each in typed else [])] for each in ranges)))

    def _answered(self, ranges: Sequence[Range], answers: Sequence[Answer]) -> Variant:
        request = self.request
        for answer in answers:
            request = answer(request)
        factor = 1.0 if any(each.unfactored for each in ranges) else request.service_factor
        return variant_of(altered(request, service_factor=factor, supposed=True))
