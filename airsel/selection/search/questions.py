"""Decides which missing facts to ask for.

A unit is sized on a stated assumption, then tried again on the worst plausible answer. If it fails there, or there is
no worst answer, the fact is asked for.
"""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy

from airsel.quantities.display import Quantity, format_quantity
from airsel.selection.checks import Assessment
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.loads import without_motion
from airsel.selection.mechanics.omissions import Range
from airsel.selection.result import Question, Verdict
from airsel.selection.search.boundary import Probe
from airsel.selection.search.figures import filled
from airsel.selection.search.limits import Holds, LimitSearch
from airsel.selection.search.variants import Unknowns, exceeded


class Inquiry:
    """The facts that one request lacks, and which of them matter to each unit."""

    def __init__(
        self, request: Request, demand: Demand, asked: Sequence[Question] = (), partner: Assessment | None = None
    ) -> None:
        self._request, self._asked, self._partner = request, list(asked), partner
        self._unknowns = Unknowns(request, demand)
        # An answer that could change a press's other unit also changes the inertia that this unit has to move.
        self._of_partner: list[Range] = []
        if partner:
            theirs = Inquiry(partner.trial.request, partner.trial.demand)._in_order(partner)
            self._of_partner = [each for each in theirs if each.units is None]

    def verdict(self, assessment: Assessment) -> Verdict:
        """Return a unit's verdict, lowered from `selected` to `provisional` if any question is open."""
        verdict = assessment.verdict
        if verdict == "selected" and (self._asked or self._of_partner or next(self._open(assessment), None)):
            return "provisional"
        return verdict

    def questions(self, assessment: Assessment | None, *, limits: bool = True) -> list[tuple[Question, str]]:
        """Return the questions that concern a unit, each with the sentence to print for it.

        Finding the answer up to which the unit passes takes several reruns; `limits=False` skips that.
        """
        found = [(deepcopy(question), _sentence(question)) for question in self._asked]
        if assessment is None or (assessment.failed and not self._request.installed):
            # No unit fits, perhaps through a misread input. Ask about each doubtful value with no other to try.
            typed = [each for each in self._unknowns.unbounded if each.given and each.worst]
            return found + [_without_limit(each) for each in typed]
        own = self._in_order(assessment)
        for unknown in dict.fromkeys([*own, *self._of_partner]):
            asking = [assessment] if unknown in own else []
            asking += [self._partner] if self._partner and unknown in self._of_partner else []
            found += self._worded(unknown, asking[0], self._holds(unknown, asking) if limits else None)
        return found

    def _in_order(self, assessment: Assessment) -> list[Range]:
        """Return the ranges to ask about, starting with the one that could put the unit furthest from passing."""
        weights = dict(self._open(assessment))
        return sorted(weights, key=lambda unknown: -weights[unknown])

    def _open(self, assessment: Assessment) -> Iterator[tuple[Range, float]]:
        """Yield each range to ask about, with a weight: how far from passing its worst answer could put the unit."""
        unknowns, unit = self._unknowns, assessment.trial.unit
        concerning = [each for each in unknowns.ranges if each.units is None or each.units(self._request, unit)]
        yield from ((each, math.inf) for each in unknowns.unbounded if each in concerning)
        known = exceeded(assessment, unknowns.ceilings)
        yield from ((each, 1.0) for each in known)
        rest = list(unknowns.bounded)
        for each in unknowns.answers:
            if each in concerning and not (tried := unknowns.at_worst(assessment, [each], known)).passes:
                yield each, _shortfall(tried) if each.units is None else 0.0
                rest = [other for other in rest if other is not each]
        while len(rest) > 1 and not unknowns.at_worst(assessment, rest, known).passes:
            guilty = self._fewest_that_fail(assessment, rest, known)
            yield from ((each, 1.0) for each in guilty)
            rest = [each for each in rest if each not in guilty]

    def _fewest_that_fail(self, assessment: Assessment, ranges: list[Range], known: list[Range]) -> list[Range]:
        for each in ranges:
            others = [other for other in ranges if other is not each]
            if len(others) > 1 and not self._unknowns.at_worst(assessment, others, known).passes:
                ranges = others
        return ranges

    def _holds(self, unknown: Range, asking: list[Assessment]) -> Holds | None:
        """Return the answers for which every unit in `asking` passes; None if no such limit can be given.

        While another missing fact about the machine has no bound, no answer to this one is sure to pass.
        """
        others = [each for each in self._unknowns.unbounded if each is not unknown and each.units is None]
        if unknown.limit is None or (others and unknown.units is None):
            return None
        found = []
        for assessment in asking:
            known = exceeded(assessment, Unknowns(assessment.trial.request, assessment.trial.demand).ceilings)
            if (holds := LimitSearch(assessment, unknown, known).find()) is None:
                return None
            found.append(holds)
        return min(found, key=lambda holds: holds.limit)

    def _worded(self, unknown: Range, assessment: Assessment, holds: Holds | None) -> Iterator[tuple[Question, str]]:
        display, trial, field = self._request.display, assessment.trial, unknown.field
        places = [(field, 0)]
        if field == "loads.motion":
            places = [(f"loads.{index}.motion", index + 1) for index in without_motion(self._request)]
        for place, load in places:
            limit: Quantity | None = None
            text = ""
            if holds and unknown.limit:
                unit = display.unit.get(unknown.limit.kind, "")
                limit = {"value": holds.limit, "unit": unit}
                end = format_quantity(limit, display.system)
                text = " " + unknown.limit.text.format(end)
                if holds.start is not None:
                    start = format_quantity({"value": holds.start, "unit": unit}, display.system)
                    text = f" It holds from {start} to {end}."
            asks, assumed = filled(unknown.question, trial, load), filled(unknown.assumed, trial)
            question: Question = {"field": place, "question": asks, "assumed": assumed, "limit": limit}
            yield question, _sentence(question) + text


def _without_limit(unknown: Range) -> tuple[Question, str]:
    asks, assumed = unknown.question.format(), unknown.assumed.format()
    question: Question = {"field": unknown.field, "question": asks, "assumed": assumed, "limit": None}
    return question, _sentence(question)


def _shortfall(tried: Probe) -> float:
    if tried.outcome is None:
        return math.inf
    return tried.outcome.worst.utilization if tried.outcome.worst else 1.0


def _sentence(question: Question) -> str:
    return f"{question['question']} Assumed: {question['assumed']}."
