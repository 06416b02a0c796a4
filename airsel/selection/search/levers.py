"""Finds how far one input must change to fix a failed check.

A lever is a request field with a direction to move it in. A turn is a new value for that field.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from airsel.selection.checks import Assessment
from airsel.selection.checks.base import Check
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS
from airsel.selection.inputs.request import Request, changed_at
from airsel.selection.mechanics.demand import Demand
from airsel.selection.search.boundary import Probe, narrow, rounded
from airsel.selection.search.candidates import Entrant, assess
from airsel.selection.search.gearing import regeared
from airsel.selection.search.springs import has_room
from airsel.selection.validation.loading import demand_if_possible

_LOADS_TRIED = 3
# A longer start needs less torque but may make more heat, so a pass is looked for step by step, nearest first.
_RATIOS = (1.02, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100, 1000)

_TORQUE = frozenset({"torque", "holding_torque", "stall_torque", "start_torque", "running_torque", "pressure"})
_HEAT = frozenset({"heat_single", "heat_energy", "heat_cyclic", "heat_continuous"})
_RUNAWAY = frozenset({"runaway_speed", "runaway_rim_speed", "runaway_stop", "runaway_heat", "overspeed"})
_LOAD = _TORQUE | _HEAT | _RUNAWAY | {"shaft_stress", "pull_out", "deceleration", "min_deceleration"}
_SPEED = frozenset({"speed", "housing_speed", "peripheral_speed", "spider_speed"})
_ANY_SPEED = _LOAD | _SPEED | {"slip_speed", "slip_setting"}

# Each row: the field, whether to raise it (or else lower it), and the checks that this can fix.
_LEVERS: tuple[tuple[str, bool, frozenset[str]], ...] = (
    ("pressure", True, _TORQUE - {"pressure"} | {"release_pressure", "min_deceleration", "runaway_stop"}),
    *((field, True, _LOAD) for field in ("time", "angle", "distance", "start_angle")),
    ("cycles_per_minute", False, frozenset({"heat_cyclic", "cycle_rate"})),
    ("max_diameter", True, frozenset({"diameter"})),
    ("max_length", True, frozenset({"length"})),
    ("shaft_diameter", True, frozenset({"bore", "shaft_stress"})),
    ("shaft_diameter", False, frozenset({"bore"})),
    ("second_shaft_diameter", True, frozenset({"second_bore", "shaft_stress"})),
    ("second_shaft_diameter", False, frozenset({"second_bore"})),
    ("freewheel_speed", False, _SPEED | _TORQUE | {"idle_speed"}),
    ("idle_speed", False, frozenset({"engagement_speed"})),
    ("ambient_temperature", True, frozenset({"ambient_temperature"})),
    ("ambient_temperature", False, frozenset({"ambient_temperature"})),
    ("lag", False, _LOAD),
    ("deceleration", False, _LOAD),
    ("rise_time", False, _LOAD),
    ("valve_cv", True, _LOAD),
    ("line_volume", False, _LOAD),
    ("pull_out", True, frozenset({"pull_out"})),
    ("slip_time", False, _HEAT),
    ("max_deceleration", True, frozenset({"deceleration"})),
    ("min_deceleration", False, frozenset({"min_deceleration"})),
    ("overspeed_limit", True, frozenset({"overspeed"})),
    *((field, False, _ANY_SPEED) for field in ("hoist_speed", "belt_speed", "speed")),
    ("web_speed", False, _ANY_SPEED),
    ("core_diameter", True, _ANY_SPEED),
    *(
        (field, False, _LOAD)
        for field in (
            *("inertia", "gd2", "load_torque", "overhauling_torque", "ram_weight"),
            *("torque", "power", "tension", "slip_power", "roll_diameter", "roll_weight"),
            *("load_weight", "line_pull", "tonnage", "blade_length", "moving_mass"),
            *("driven_torque", "driven_inertia"),
        )
    ),
)
# These fields concern the unit and its site, so changing one does not change the machine's demand.
_OF_THE_UNIT = frozenset(
    {"pressure", "max_diameter", "max_length", "shaft_diameter", "freewheel_speed", "ambient_temperature"}
    | {"valve_cv", "line_volume", "pull_out", "max_deceleration", "min_deceleration", "second_shaft_diameter"}
)


class Turn(NamedTuple):
    """A field's new value, as it would be written in a request, and the unit's assessment with that value."""

    field: str
    value: str
    text: str  # "92 psi (air supply, now 75 psi)"
    ratio: float  # between the larger and the smaller of the old and new values
    assessment: Assessment
    also: dict[str, str | None] | None = None  # the fields that must change with it

    @property
    def values(self) -> dict[str, str | None]:
        """Every field that changes."""
        return {self.field: self.value, **(self.also or {})}


class Lever:
    """One field of a request, to be raised or lowered. `mends` names the checks that this can fix.

    A lever `by_gearing` changes the shaft's speed or the ratio, and rescales every figure that is given at the shaft.
    """

    def __init__(
        self, request: Request, field: str, rises: bool, mends: frozenset[str], by_gearing: bool = False
    ) -> None:
        self.field, self.mends, self.by_gearing = field, mends, by_gearing
        self._request, self._rises = request, rises
        *path, self._name = field.split(".")
        self._load = int(path[1]) if path else None
        self._spec = (FIELDS if self._load is None else LOAD_FIELDS)[self._name]
        self._turned: dict[float, tuple[Request, Demand | None]] = {}  # the same numbers are tried on several units

    def least_turn(
        self, entrant: Entrant, miss: Assessment, *, beat: float | None = None, only: str | None = None
    ) -> Turn | None:
        """Return the smallest change of the field that makes the unit pass; None if none is found.

        `beat` limits the search to changes by less than that ratio. `only` names the one check that must pass, instead
        of all of them.
        """
        probe = partial(self._probe, entrant, miss.trial.demand, only)
        display, kind = self._request.display, self._spec.kind
        holder = self._request if self._load is None else self._request.loads[self._load]
        # Pressure is the only field that is tried when the request leaves it out.
        start = getattr(holder, self._name) or miss.trial.demand.default_pressure
        failing, short_by = Probe(display.number(start, kind), False, miss), _excess(miss, only)
        for ratio in [beat / 1.0001] if beat else _ratios(short_by):
            number = display.number(start * ratio if self._rises else start / ratio, kind)
            tried = probe(rounded(number, up=self._rises != bool(beat)))
            if tried.passes:
                return self._as_turn(narrow(probe, failing, tried), start, miss.trial.demand)
            excess = _excess(tried.outcome, only)
            if beat or short_by <= excess < math.inf:
                break  # a larger change no longer helps, or would not be under `beat`
            failing, short_by = tried, excess
        return None

    def _probe(self, entrant: Entrant, before: Demand, only: str | None, number: float) -> Probe:
        request, demand = self._turned.get(number) or self._turn(number, before)
        outcome = assess(request, demand, entrant) if demand else None
        return Probe(number, not _excess(outcome, only), outcome)

    def _as_turn(self, found: Probe, start: float, before: Demand) -> Turn:
        request, kind = self._request, self._spec.kind
        display, value = request.display, request.display.si(found.number, kind)
        label = self._spec.name if self._load is None else f"load {self._load + 1} {self._spec.name}"
        also = None
        if self.by_gearing:
            label, also = f"{label}, by other gearing", regeared(request, before, value / start).values
        elif self.field == "speed":
            label += ", by running slower"
        text = f"{display.exact(value, kind)} ({label}, now {display.text(start, kind)})"
        written = f"{found.number:.10g} {display.unit[kind]}".rstrip()
        assert found.outcome
        return Turn(self.field, written, text, max(value / start, start / value), found.outcome, also)

    def _turn(self, number: float, before: Demand) -> tuple[Request, Demand | None]:
        """Return the request with the field changed, and its demand unless that makes the request impossible."""
        request, value = self._request, self._request.display.si(number, self._spec.kind)
        if self.by_gearing:
            request = regeared(request, before, value / getattr(request, self._name)).request
        else:
            request = changed_at(request, self.field, value)
        low, high = self._spec.limits or (0, math.inf)
        if not low <= value <= high or not _is_in_range(request):
            self._turned[number] = request, None
        else:
            self._turned[number] = request, before if self.field in _OF_THE_UNIT else demand_if_possible(request)
        return self._turned[number]


def levers(request: Request) -> Iterator[Lever]:
    """Yield the levers that apply to a request. Those that leave the machine as it is come first."""
    for field, rises, mends in _LEVERS:
        if field == "deceleration" and request.is_angular:
            continue
        if field == "pressure" or (getattr(request, field) and not (field == "speed" and _has_own_speeds(request))):
            yield Lever(request, field, rises, mends)
    if request.duty != "engine" and (field := "speed" if request.speed else "ratio" if request.ratio else ""):
        yield Lever(request, field, False, _ANY_SPEED, by_gearing=True)
        yield Lever(request, field, True, _LOAD, by_gearing=True)
    for index, load in enumerate(request.loads[:_LOADS_TRIED]):
        for name in ("mass", "inertia"):
            if getattr(load, name):
                yield Lever(request, f"loads.{index}.{name}", False, _LOAD)


def _has_own_speeds(request: Request) -> bool:
    """Return whether the request has loads or a machine speed, so that a new shaft speed means other gearing."""
    return bool(request.loads or request.crank_speed or request.hoist_speed or request.belt_speed)


def _is_in_range(request: Request) -> bool:
    low, high = FIELDS["ratio"].limits or (0, math.inf)
    return low <= (request.ratio or 1) <= high


def kind_of(check: Check) -> str:
    """Return the name that `Lever.mends` uses for a check: its rule's name, without any emergency-stop prefix."""
    return (check.rule.of or check.rule).name


def _excess(outcome: Assessment | None, only: str | None) -> float:
    """Return the highest utilization among the failed checks, or those named `only`; 0 if none failed.

    A brake with fewer springs that passes, but lacks the margin that `has_room` asks for, counts as just failing.
    """
    if outcome is None:
        return math.inf
    if outcome.worst is None:
        return 0.0 if has_room(outcome) else 1.0
    if only is None:
        return outcome.worst.utilization
    return max((check.utilization for check in outcome.failed if kind_of(check) == only), default=0.0)


def _ratios(excess: float) -> list[float]:
    """Return the factors by which to change an input, for a check whose utilization is `excess`.

    Few checks change faster than the square of an input, so factors below 3 are skipped if their square is too small.
    """
    return [ratio for ratio in _RATIOS if ratio * ratio >= excess or ratio >= 3]
