"""For a request that nothing fits: the smallest change of each input that makes a unit pass, proved by rerunning."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from airsel.catalog.records import Catalog
from airsel.selection.application import Request
from airsel.selection.candidates import Entrant, assess, field_of, rank, scope_of
from airsel.selection.checks import Assessment
from airsel.selection.duties import DUTIES
from airsel.selection.fields import FIELDS, LOAD_FIELDS
from airsel.selection.request import related_faults
from airsel.selection.units import parse_quantity

_UNITS_PER_LEVER = 3
_LOADS_TRIED = 3
# A longer start needs less torque but may make more heat, so a pass is looked for step by step, nearest first.
_STEPS = (1.02, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100, 1000)

_TORQUE = frozenset({"torque", "holding_torque", "stall_torque", "pressure"})
_HEAT = frozenset({"heat_single", "heat_energy", "heat_cyclic", "heat_continuous"})
_LOAD = _TORQUE | _HEAT | {"shaft_stress"}
_SPEED = frozenset({"speed", "housing_speed", "peripheral_speed", "spider_speed"})
_ANY_SPEED = _LOAD | _SPEED | {"slip_speed", "slip_setting"}

# field, whether it rises, the checks it can mend
_LEVERS: tuple[tuple[str, bool, frozenset[str]], ...] = (
    ("pressure", True, _TORQUE - {"pressure"} | {"release_pressure"}),
    *((field, True, _LOAD) for field in ("time", "angle", "distance")),
    ("cycles_per_minute", False, frozenset({"heat_cyclic", "cycle_rate"})),
    ("max_diameter", True, frozenset({"diameter"})),
    ("max_length", True, frozenset({"length"})),
    ("shaft_diameter", True, frozenset({"bore", "shaft_stress"})),
    ("shaft_diameter", False, frozenset({"bore"})),
    ("freewheel_speed", False, _SPEED | _TORQUE | {"idle_speed"}),
    ("idle_speed", False, frozenset({"engagement_speed"})),
    ("ambient_temperature", True, frozenset({"ambient_temperature"})),
    ("ambient_temperature", False, frozenset({"ambient_temperature"})),
    ("lag", False, _LOAD),
    ("speed", False, _ANY_SPEED),
    ("speed", True, _LOAD),
    ("web_speed", False, _ANY_SPEED),
    ("core_diameter", True, _ANY_SPEED),
    *(
        (field, False, _LOAD)
        for field in (
            *("inertia", "gd2", "load_torque", "overhauling_torque", "ram_weight"),
            *("torque", "power", "tension", "slip_power", "roll_diameter"),
        )
    ),
)
# Other choices worth a try. Those that guard safety (fail_safe, wear, service_factor) are never offered.
_CHOICES: tuple[tuple[str, Any, str], ...] = (
    ("lining", "standard", "with standard linings"),
    ("elements", 2, "with two elements"),
    ("spring_force", None, "with the release spring left to the selection"),
    ("arrangement", None, "in another arrangement"),
    ("model", None, "if any model may be chosen"),
    ("families", (), "if any family may be chosen"),
)


class Change(NamedTuple):
    """A changed field, as it would be written in a request, and the unit that then passes."""

    field: str
    value: str | None
    text: str
    assessment: Assessment
    size: float  # the ratio between the old and the new value


def find_changes(request: Request, catalog: Catalog, misses: list[tuple[Entrant, Assessment]]) -> list[Change]:
    """Return the changes that work, the smallest first. `misses` are the failed units, nearest first."""
    best: dict[str, Change] = {}
    for field, rises, mends in _levers(request):
        within_reach = [entrant for entrant, miss in misses if all(check.rule.name in mends for check in miss.failed)]
        for entrant in within_reach[:_UNITS_PER_LEVER]:
            change = _smallest(request, entrant, field, rises)
            if change and (field not in best or change.size < best[field].size):
                best[field] = change
    return sorted(best.values(), key=lambda change: change.size) + list(_other_choices(request, catalog))


def _levers(request: Request) -> Iterator[tuple[str, bool, frozenset[str]]]:
    for lever in _LEVERS:
        field = lever[0]
        if field == "pressure" or getattr(request, field):
            yield lever
    for index, load in enumerate(request.loads[:_LOADS_TRIED]):
        yield from ((f"loads.{index}.{name}", False, _LOAD) for name in ("mass", "inertia") if getattr(load, name))


def _smallest(request: Request, entrant: Entrant, field: str, rises: bool) -> Change | None:
    """Bracket the first value that passes, close in on it, and prove the rounded figure as a caller would write it."""
    start, put = _handle(request, field)
    name = field.rpartition(".")[2]
    spec = FIELDS[name] if name == field else LOAD_FIELDS[name]
    kind: Any = spec.kind

    def passing(value: float) -> Assessment | None:
        return _passing(put(value), entrant)

    failing = start
    for step in _STEPS:
        works = start * step if rises else start / step
        if passing(works):
            break
        failing = works
    else:
        return None
    while abs(math.log(works / failing)) > 1e-3:
        middle = math.sqrt(works * failing)
        works, failing = (middle, failing) if passing(middle) else (works, middle)
    display = request.display
    for number in _round_numbers(display.number(failing, kind), display.number(works, kind)):
        text = f"{number:.10g} {display.unit[kind]}"
        value = parse_quantity(text, kind, request.units)
        assessment = passing(value)
        if assessment:
            label = spec.label.lower() if name == field else f"load {int(field.split('.')[1]) + 1} {spec.label.lower()}"
            sentence = f"passes at {display.text(value, kind)} ({label}, now {display.text(start, kind)})"
            return Change(field, text, sentence, assessment, max(value / start, start / value))
    return None


def _handle(request: Request, field: str) -> tuple[float, Callable[[float], Request]]:
    """Return a field's value, and a function that gives the request with another in its place."""
    if field == "pressure":
        start = request.pressure or DUTIES[request.duty].demand(request).default_pressure
        return start, lambda value: replace(request, pressure=value)
    if "." not in field:
        return getattr(request, field), lambda value: _with(request, field, value)
    _, position, name = field.split(".")
    index, loads = int(position), request.loads
    return getattr(loads[index], name), lambda value: replace(
        request, loads=(*loads[:index], _with(loads[index], name, value), *loads[index + 1 :])
    )


def _with(record: Any, name: str, value: Any) -> Any:
    return replace(record, **{name: value})


def _round_numbers(failing: float, works: float) -> Iterator[float]:
    """Yield three-digit numbers from the failing side of the boundary onward, then one with more digits.

    >>> list(_round_numbers(91.95, 92.03))[:2]
    [92.0, 92.1]
    """
    size = max(abs(failing), abs(works))
    for digits in (3, 4):
        step = 10.0 ** (math.floor(math.log10(size)) + 1 - digits)
        direction = 1 if works > failing else -1
        first = direction * math.floor(direction * failing / step + 1)
        last = direction * math.ceil(direction * works / step)
        yield from (round(count * step, 12) for count in range(first, last + direction, direction))


def _passing(request: Request, entrant: Entrant) -> Assessment | None:
    if any(related_faults(request)):
        return None
    assessment = assess(request, DUTIES[request.duty].demand(request), entrant)
    return None if assessment.failed else assessment


def _other_choices(request: Request, catalog: Catalog) -> Iterator[Change]:
    for field, value, sentence in _CHOICES:
        changed = _with(request, field, value)
        duals_were_tried = field == "elements" and not (request.model or request.elements)
        if changed != request and not duals_were_tried and not any(related_faults(changed)):
            best = _best(changed, catalog)
            if best:
                yield Change(field, str(value) if value else None, f"passes {sentence}", best, math.inf)


def _best(request: Request, catalog: Catalog) -> Assessment | None:
    demand = DUTIES[request.duty].demand(request)
    entrants = field_of(catalog, scope_of(request, demand)).entrants
    assessments = (assess(request, demand, entrant) for entrant in entrants)
    return min((assessment for assessment in assessments if not assessment.failed), key=rank, default=None)
