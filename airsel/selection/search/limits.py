"""Finds the limit that a question quotes: the answer up to which the unit still passes.

The other missing facts are taken at their worst.
"""

from collections.abc import Sequence
from typing import NamedTuple

from airsel.selection.checks import Assessment
from airsel.selection.inputs.request import changed
from airsel.selection.mechanics.omissions import Range
from airsel.selection.mechanics.press_pair import companion_request
from airsel.selection.search.boundary import Probe, narrow
from airsel.selection.search.variants import Unknowns, rerun, variant_of

_STEP = 3.0  # the factor between the values tried, where the most favourable end of a wide span fails


class Holds(NamedTuple):
    """The answers for which a unit passes, in the reader's units: up to `limit`, and from `start` if that is set."""

    limit: float
    start: float | None = None


class LimitSearch:
    """Searches for the answers to one question with which a unit passes.

    `unknown` is the fact asked about. `known` holds the ceilings (see `Unknowns`) that the unit exceeds already.
    """

    def __init__(self, assessment: Assessment, unknown: Range, known: Sequence[Range]) -> None:
        assert unknown.limit
        self._assessment, self._unknown, self._limit, self._known = assessment, unknown, unknown.limit, known
        self._request = assessment.trial.request
        self._kind = "number" if unknown.limit.kind == "integer" else unknown.limit.kind

    def find(self) -> Holds | None:
        """Return the answers for which the unit passes; None if it passes for none or all, or no limit can be found."""
        span = self._limit.span(self._request, self._assessment.trial.demand)
        if span is None:
            return None
        kindest, worst = (self._request.display.number(end, self._kind) for end in span)
        failing, passing = None, self._probe(kindest)
        while not passing.passes and self._limit.wide and 0 < passing.number * _STEP < worst:
            failing, passing = passing, self._probe(passing.number * _STEP)
        if not passing.passes or (beyond := self._probe(worst)).passes:
            return None
        last = (
            self._last_whole(passing, worst) if self._limit.kind == "integer" else narrow(self._probe, beyond, passing)
        )
        if last.number == kindest and self._limit.kind != "integer":
            return None
        return Holds(last.number, narrow(self._probe, failing, passing).number if failing else None)

    def _last_whole(self, passing: Probe, worst: float) -> Probe:
        while passing.number + 1 < worst and (following := self._probe(passing.number + 1)).passes:
            passing = following
        return passing

    def _probe(self, number: float) -> Probe:
        """Try one answer. The unit must pass with it as given, and again with the other open facts at their worst."""
        assessment, value = self._assessment, self._request.display.si(number, self._kind)
        if put := self._limit.put:
            request = put(self._request, assessment.trial.demand, value)
        else:
            request = changed(
                self._request, self._unknown.field, round(value) if self._limit.kind == "integer" else value
            )
        # This answer completes a press's description, so the unit would also move a partner that is not yet sized.
        if companion_request(request) and not request.partner:
            return Probe(number, False, None)
        variant = variant_of(request)
        given = rerun(assessment, variant, self._known)
        if given.passes and variant.demand and self._unknown.units is None:
            rest = Unknowns(request, variant.demand)
            if not (at_worst := rest.at_worst(assessment, rest.bounded, self._known)).passes:
                return at_worst._replace(number=number)
        return given._replace(number=number)
