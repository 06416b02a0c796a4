"""Which units a duty may use at all, and in which order those that pass are offered."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Final, NamedTuple

from airsel.catalog.records import Arrangement, Catalog, Device, Lining, Unit
from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import HARD_STOP
from airsel.selection.checks.reach import out_of_reach
from airsel.selection.checks.speed import DUCTILE
from airsel.selection.checks.trial import Trial, turning_inertia
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.search.springs import with_fewer_springs
from airsel.selection.validation.catalog_terms import find_spring

Rank = tuple[int, bool, bool, bool, int, bool, float, float, float]
_Size = tuple[int, bool, float, float, float]

_NEVER: Final = 1e12
_OF_THE_MOUNTING: Final = frozenset(
    {
        "peripheral_speed",
        "spider_speed",
        "bore",
        "second_bore",
        "diameter",
        "length",
        "heat_cyclic",
        "heat_continuous",
        "runaway_rim_speed",
    }
)


class Scope(NamedTuple):
    """The part of a request that decides which units are tried. Many requests share a scope, so it is a cache key."""

    device: Device
    at_rest: bool
    slips: bool
    cyclic: bool
    fail_safe: bool
    lining: Lining | None
    spring_force: float | None
    arrangement: str | None
    preferred_arrangement: str | None
    families: tuple[str, ...]
    model: str | None
    elements: int | None
    two_shafts: bool = False  # `second_shaft_diameter` is given, so an arrangement on one shaft will not do


class Entrant(NamedTuple):
    """A unit of the right kind, with the arrangements to try in turn."""

    unit: Unit
    arrangements: tuple[Arrangement, ...]
    lining: Lining
    alike: bool = False  # the arrangements differ only in the checks named in `_OF_THE_MOUNTING`


class Objection(NamedTuple):
    """Why a unit is of the wrong kind, whatever the numbers."""

    name: str
    title: str
    reason: str


class UnitsByKind(NamedTuple):
    """The units asked for, split by whether they are of the right kind."""

    entrants: tuple[Entrant, ...]
    excluded: tuple[tuple[Unit, tuple[Objection, ...]], ...]


def scope_of(request: Request, demand: Demand) -> Scope:
    """Return the scope of a request."""
    return Scope(
        demand.device,
        demand.at_rest,
        demand.slip is not None,
        demand.cyclic,
        demand.fail_safe,
        request.lining,
        request.spring_force,
        request.arrangement,
        demand.preferred_arrangement,
        request.families,
        request.model,
        request.elements or (1 if request.model else None),
        request.second_shaft_diameter is not None,
    )


@lru_cache(maxsize=256)
def field_of(catalog: Catalog, scope: Scope) -> UnitsByKind:
    """Return the units within `families`, `model` and `elements`, split into those to try and those excluded."""
    entrants, excluded = [], []
    for unit in catalog.units:
        if scope.families and unit.family.name not in scope.families:
            continue
        if scope.model not in (None, unit.model) or scope.elements not in (None, unit.elements):
            continue
        arrangements = _arrangements(unit, scope)
        objections = tuple(_objections(unit, scope, arrangements))
        if objections:
            excluded.append((unit, objections))
        else:
            entrants.append(Entrant(unit, arrangements, _lining(unit, scope), _alike(arrangements, scope.device)))
    return UnitsByKind(tuple(entrants), tuple(excluded))


def _arrangements(unit: Unit, scope: Scope) -> tuple[Arrangement, ...]:
    usable = [
        arrangement
        for arrangement in unit.arrangements
        if scope.device in arrangement.devices
        and not (arrangement.plain_drum if scope.slips else arrangement.water_cooled)
        and scope.arrangement in (None, arrangement.name)
        and not (scope.two_shafts and arrangement.bearing_mounted and scope.arrangement is None)
    ]
    # A CM drum's kind is fixed by its place in the gearbox, so the other kind is not tried when a check fails.
    preferred = [arrangement for arrangement in usable if arrangement.name == scope.preferred_arrangement]
    return tuple(preferred or usable)


def _alike(arrangements: tuple[Arrangement, ...], device: Device) -> bool:
    return (
        len(arrangements) > 1
        and len({(turning_inertia(each, device), each.water_cooled) for each in arrangements}) == 1
    )


def _lining(unit: Unit, scope: Scope) -> Lining:
    linings = unit.family.linings
    return "slip" if scope.slips and "slip" in linings else scope.lining or next(iter(linings))


def _objections(unit: Unit, scope: Scope, arrangements: tuple[Arrangement, ...]) -> Iterator[Objection]:
    family = unit.family
    if not any(scope.device in arrangement.devices for arrangement in unit.arrangements):
        yield Objection("device", "Kind of unit", f"{family.name} units are not offered as a {scope.device}")
        return
    if scope.fail_safe and not family.spring_applied:
        yield Objection("fail_safe", "Fail-safe", "Air-applied, so not fail-safe")
        return
    if scope.slips and not family.continuous_slip:
        yield Objection("continuous_slip", "Continuous slip", f"{family.name} units are not for continuous slip")
    elif family.at_rest_only and not scope.at_rest:
        yield Objection("engage_at_rest", "Engagement at rest", f"{family.name} units may engage only at rest")
    if scope.cyclic and not family.cyclic:
        yield Objection("cyclic_duty", "Cyclic duty", f"{family.name} units are not for cyclic duty")
    if scope.lining and scope.lining not in family.linings:
        yield Objection("lining", "Lining", f"Not offered with {scope.lining} linings")
    if scope.spring_force and unit.springs and not find_spring(unit, scope.spring_force):
        yield Objection("spring_force", "Release spring", "Not offered with that release spring")
    if scope.slips and any(arrangement.plain_drum for arrangement in unit.arrangements) and not arrangements:
        yield Objection("vaned_drum", "Vaned drum", "Continuous slip needs a drum with vanes, and this size has none")
    elif not arrangements:
        yield Objection("arrangement", "Arrangement", f"Not offered in arrangement {scope.arrangement}")


def assess(request: Request, demand: Demand, entrant: Entrant) -> Assessment:
    """Return the unit's first arrangement that fails no check, or else the one that comes nearest."""
    tried = []
    for arrangement in entrant.arrangements:
        assessment = Assessment(Trial(request, demand, entrant.unit, arrangement, entrant.lining))
        assessment = with_fewer_springs(assessment) or assessment
        if assessment.worst is None:
            return assessment
        tried.append(assessment)
        if entrant.alike and assessment.worst.rule.name not in _OF_THE_MOUNTING:
            break  # the remaining arrangements would fail this check by just as much
    return min(tried, key=shortfall) if len(tried) > 1 else tried[0]


def try_all(request: Request, demand: Demand, catalog: Catalog) -> list[tuple[Entrant, Assessment]]:
    """Return every unit of the right kind, with its assessment."""
    return [
        (entrant, assess(request, demand, entrant)) for entrant in field_of(catalog, scope_of(request, demand)).entrants
    ]


def best_of(request: Request, demand: Demand, entrants: Iterable[Entrant]) -> Assessment | None:
    """Return the best-ranked unit that passes, or None. Units that cannot pass or cannot rank first are skipped."""
    best: tuple[Rank, Assessment] | None = None
    for entrant in entrants:
        unit = entrant.unit
        if (
            best
            and (0, False, unit.family.name not in demand.preferred_families, False, *_least_size(entrant)) > best[0]
        ):
            continue
        if not out_of_reach(request, demand, unit, entrant.lining):
            outcome = assess(request, demand, entrant)
            if not outcome.failed and (best is None or rank(outcome) < best[0]):
                best = rank(outcome), outcome
    return best[1] if best else None


def shortfall(assessment: Assessment) -> float:
    """Return how far a failed unit is from passing: its worst utilization."""
    worst = assessment.worst.utilization if assessment.worst else 0.0
    # An infinite utilization, as when slipping never ends, ranks last. The torque check orders such units.
    return worst if worst != math.inf else _NEVER * assessment.checks[0].utilization


def rank(assessment: Assessment) -> Rank:
    """Return the sort key of a unit that passes; the lowest is best.

    In order, it prefers: standard springs, then fewer springs, then a hanging load stopped too hard; no need for
    ductile iron; the duty's preferred families; no unknown check or demoting doubt; fewer elements; a smaller diameter;
    less weight; a lower torque rating.
    """
    trial = assessment.trial
    return (
        2 if HARD_STOP in assessment.doubts else 1 if trial.has_fewer_springs else 0,
        trial.demand.engine_driven and any(check.missing is DUCTILE for check in assessment.checks),
        trial.unit.family.name not in trial.demand.preferred_families,
        assessment.has_unknown or (assessment.is_doubtful and any(doubt.demotes for doubt in assessment.doubts)),
        *_size(trial.unit, trial.arrangement),
    )


@lru_cache(maxsize=1024)
def _least_size(entrant: Entrant) -> _Size:
    return min(_size(entrant.unit, arrangement) for arrangement in entrant.arrangements)


@lru_cache(maxsize=1024)
def _size(unit: Unit, arrangement: Arrangement) -> _Size:
    size = arrangement.outside_diameter_m
    return (
        unit.elements,
        not size.known,  # an unknown diameter is only a lower bound, so it sorts after the known ones
        max(size.value, unit.friction_diameter_m),
        arrangement.mass_kg or math.inf,
        unit.torque_rating_n_m,
    )


def alternatives(ranked: list[Assessment]) -> dict[Assessment, str]:
    """Return the runners-up to the first of `ranked`, each with the reason it is offered."""
    chosen, others = ranked[0].trial.unit, ranked[1:]
    picks: dict[Assessment, str] = {}
    for assessment in others:
        unit = assessment.trial.unit
        same_line = unit.family is chosen.family and unit.elements == chosen.elements
        if same_line and unit.torque_rating_n_m > chosen.torque_rating_n_m:
            picks[assessment] = "Next size up"
            break
    dual = next((assessment for assessment in others if assessment.trial.unit.elements == 2), None)
    if dual and chosen.elements == 1:
        picks[dual] = "Best dual"
    seen = {chosen.family.name}
    for assessment in others:
        family = assessment.trial.unit.family.name
        if family not in seen:
            seen.add(family)
            picks.setdefault(assessment, f"Best {family}")
    return picks
