"""For a request that nothing fits: the smallest changes of input that make a unit pass, each proved by a rerun."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from airsel.catalog.records import Catalog
from airsel.selection.checks import Assessment
from airsel.selection.duties import demand_of
from airsel.selection.inputs.request import Request, changed
from airsel.selection.mechanics.demand import Demand
from airsel.selection.search.candidates import Entrant, Scope, best_of, field_of, scope_of
from airsel.selection.search.levers import Turn, kind_of, levers
from airsel.selection.validation.loading import related_faults

_UNITS_PER_LEVER = 3
_MOST_TURNS = 5

# Changes of choice to try: the field, its new value and the wording. Fields that guard safety (fail_safe, wear,
# service_factor) are never changed.
_CHOICES: tuple[tuple[str, Any, str], ...] = (
    ("lining", "standard", "with standard linings"),
    ("elements", 2, "if two elements may be used"),
    ("elements", 1, "as a single unit"),
    ("spring_force", None, "with the release spring left to the selection"),
    ("arrangement", None, "in another arrangement"),
    ("model", None, "if any model may be chosen"),
    ("families", (), "if any family may be chosen"),
)

Misses = list[tuple[Entrant, Assessment]]  # the failed units, nearest first


class PassingChange(NamedTuple):
    """New values for fields, as they would be written in a request, and the unit that then passes."""

    values: dict[str, str | None]
    text: str
    assessment: Assessment
    partner: Assessment | None = None  # the other unit of a press, sized with the change


def single_changes(request: Request, catalog: Catalog, misses: Misses) -> list[PassingChange]:
    """Return the single changes that make a unit pass, the smallest first.

    Each changes one field, except that a change of gearing also rescales the figures given at the shaft.
    """
    best: dict[str, Turn] = {}
    faults = [(set(map(kind_of, miss.failed)), entrant, miss) for entrant, miss in misses]
    for lever in levers(request):
        within_reach = ((entrant, miss) for failed, entrant, miss in faults if failed <= lever.mends)
        with_fewer_springs = (
            (entrant, miss)
            for failed, entrant, miss in faults
            if failed - lever.mends == {"deceleration"} != failed and entrant.unit.family.spring_applied
        )
        for entrant, miss in (*islice(within_reach, _UNITS_PER_LEVER), *islice(with_fewer_springs, _UNITS_PER_LEVER)):
            key = "gearing" if lever.by_gearing else lever.field
            beat = best[key].ratio if key in best else None
            turn = lever.least_turn(entrant, miss, beat=beat)
            if turn and (beat is None or turn.ratio < beat):
                best[key] = turn
    if (gearing := best.get("gearing")) and len(gearing.values) == 1 and gearing.field in best:
        del best["gearing"]  # it rescales no other field, so it repeats the plain change of that field
    turns = sorted(best.values(), key=lambda turn: turn.ratio)
    demand = misses[0][1].trial.demand if misses else demand_of(request)
    return [
        *(PassingChange(turn.values, f"passes at {turn.text}", turn.assessment) for turn in turns),
        *_other_choices(request, demand, catalog),
    ]


def combined_change(misses: Misses) -> PassingChange | None:
    """Return several changes that together make a near miss pass, found by repeatedly fixing its worst check."""
    for entrant, outcome in misses[:_UNITS_PER_LEVER]:
        turns: dict[str, Turn] = {}
        while outcome.failed and len(turns) < _MOST_TURNS:
            turn = _first_turn(entrant, outcome, turns)
            if turn is None:
                break
            turns[turn.field], outcome = turn, turn.assessment
        if not outcome.failed:
            text = "passes at " + " and ".join(turn.text for turn in turns.values())
            return PassingChange(
                {field: value for turn in turns.values() for field, value in turn.values.items()}, text, outcome
            )
    return None


def _first_turn(entrant: Entrant, miss: Assessment, turned: Collection[str]) -> Turn | None:
    """Return the first change that fixes a unit's worst check, leaving alone the fields already in `turned`."""
    worst = kind_of(miss.governing)
    for lever in levers(miss.trial.request):
        is_usable = worst in lever.mends and lever.field not in turned
        if is_usable and (turn := lever.least_turn(entrant, miss, only=worst)):
            return turn
    return None


def _other_choices(request: Request, demand: Demand, catalog: Catalog) -> Iterator[PassingChange]:
    """Yield each change in `_CHOICES` that lets a unit pass.

    A unit that failed is tried again only if the change gives it another lining, other arrangements or another spring.
    """
    scope = scope_of(request, demand)
    for field, value, sentence in _CHOICES:
        if getattr(request, field) == value:
            continue
        other = changed(request, field, value)
        entrants = _untried(catalog, scope, scope_of(other, demand))
        if entrants and not any(related_faults(other)) and (best := best_of(other, demand, entrants)):
            yield PassingChange({field: str(value) if value else None}, f"passes {sentence}", best)


@lru_cache(maxsize=1024)
def _untried(catalog: Catalog, before: Scope, after: Scope) -> list[Entrant]:
    tried = set(field_of(catalog, before).entrants if before.spring_force == after.spring_force else ())
    return [entrant for entrant in field_of(catalog, after).entrants if entrant not in tried]
