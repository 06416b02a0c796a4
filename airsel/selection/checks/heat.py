"""Heat: in one engagement, in repeated ones, and in continuous slip.

The catalog gives most thermal limits as graphs that our copy lacks. A site's curves are used where it has entered
them; else the screening estimates below, which docs/method.md explains.
"""

import math
from bisect import bisect_left
from functools import lru_cache
from typing import Final, NamedTuple

from airsel.catalog.records import Basis, Curve, Unit
from airsel.quantities.display import SURFACE_RISE
from airsel.quantities.measures import FT_LB, HP, SQUARE_INCH
from airsel.selection.checks.base import TOLERANCE, Check, Rule, Working
from airsel.selection.checks.load_cases import as_sized, case_name
from airsel.selection.checks.torque import missing_inertia
from airsel.selection.checks.trial import HeatEvent, Trial

HEAT_INDEX_LIMIT: Final = 1550 * FT_LB * HP / SQUARE_INCH**2
ENERGY_LIMIT_J_M2: Final = 4000 * FT_LB / SQUARE_INCH
AIR_COOLED_SCREEN_W_M2: Final = 0.012 * HP / SQUARE_INCH
WATER_COOLED_W_M2: Final = 0.15 * HP / SQUARE_INCH

_STACKED: Final = 1.6 / 2  # by Section B's Kt, a dual drum element sheds 1.6 times what a single does
_AREA: Final = "the friction area"
_SCREEN: Final = "Airsel screening estimate"


class Capacity(NamedTuple):
    """The heat rate that a unit can shed indefinitely: `per_area` × its area, or a reading of the site's curve."""

    power: float
    basis: Basis
    source: str
    per_area: float | None
    missing: str


def read_curve(curve: Curve, x: float) -> float:
    """Return the curve's value by straight lines between its points, and level beyond its ends."""
    points = curve.points
    index = bisect_left(points, (x, -math.inf))
    if index in (0, len(points)):
        return points[0 if index == 0 else -1][1]
    (x0, y0), (x1, y1) = points[index - 1], points[index]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def capacity(trial: Trial) -> Capacity:
    """Return the cyclic or continuous thermal capacity."""
    demand, curve, water_cooled = trial.demand, trial.unit.power_curve, trial.arrangement.water_cooled
    if curve and not water_cooled:
        return _from_curve(curve, demand.slip.drum_speeds if demand.slip else (demand.speed,), trial)
    return _by_area(trial.unit, water_cooled, demand.slip is None)


@lru_cache(maxsize=1024)
def _by_area(unit: Unit, water_cooled: bool, cycled: bool) -> Capacity:
    area = unit.friction_area_m2
    basis: Basis = "published"
    if water_cooled:
        per_area, source = WATER_COOLED_W_M2, "Section C, continuous thermal capacity of Form E610"
    elif unit.family.cyclic_heat_w_m2 and cycled:
        per_area, source = unit.family.cyclic_heat_w_m2, f"{unit.family.source}, cyclic thermal capacity"
    else:
        per_area, source, basis = AIR_COOLED_SCREEN_W_M2 * (_STACKED if unit.elements > 1 else 1), _SCREEN, "estimated"
    return Capacity(per_area * area.value, basis, source, per_area, "" if area.known else _AREA)


def _from_curve(curve: Curve, speeds: tuple[float, ...], trial: Trial) -> Capacity:
    """Return the curve's least capacity over `speeds`. If a speed is off the curve, the capacity is marked missing."""
    first, last = curve.points[0][0] / TOLERANCE, curve.points[-1][0] * TOLERANCE
    low, high = min(speeds), max(speeds)
    readings = [read_curve(curve, speed) for speed in speeds if speed <= last]
    readings += [y for x, y in curve.points if low < x < high]
    power = min(readings, default=math.inf) * (trial.arrangement.heat_factor or 1.0)
    missing = (
        "" if first <= low and high <= last else "the thermal capacity at this speed, which is off the site's curve"
    )
    return Capacity(power, "published", curve.source, None, missing)


def energy_limit(trial: Trial) -> float:
    """Return the most heat per area that one engagement may put in."""
    curve = trial.unit.energy_curve
    return curve.points[-1][0] if curve else ENERGY_LIMIT_J_M2


def loading(trial: Trial, event: HeatEvent) -> tuple[float, float]:
    """Return an engagement's point on the non-cyclic graph: heat per area and mean power per area."""
    if event.time == math.inf:
        return math.inf, math.inf
    energy = event.heat / trial.unit.friction_area_m2.value
    return energy, energy / event.time


def surface_rise(index: float) -> float:
    """Return the peak rise of a thick gray iron surface's temperature, from heat per area × mean power per area."""
    return SURFACE_RISE * math.sqrt(index)


def single_loading(trial: Trial, event: HeatEvent) -> tuple[float, float]:
    """Return the demand and the limit of one engagement: as power per area on a site's curve, else as a heat index."""
    energy, power = loading(trial, event)
    curve = trial.unit.energy_curve
    return (power, read_curve(curve, energy)) if curve else (energy * power, HEAT_INDEX_LIMIT)


def hardest_event(trial: Trial, events: tuple[HeatEvent, ...]) -> HeatEvent:
    """Return whichever of one or two engagements comes nearest to the heat limit for a single engagement."""
    if len(events) == 1:
        return events[0]
    if events[0].heat == events[1].heat:  # the shorter is then the harder
        return events[0 if events[0].time <= events[1].time else 1]
    first, last = events
    if trial.unit.energy_curve is None:  # the heat index is proportional to heat²/time
        return last if last.time == math.inf or last.heat**2 / last.time > first.heat**2 / first.time else first
    (new, new_limit), (worn, worn_limit) = single_loading(trial, events[0]), single_loading(trial, events[1])
    return events[1] if worn * new_limit > new * worn_limit else events[0]


def single_working(trial: Trial, events: tuple[HeatEvent, ...]) -> Working:
    """Return the printed formulas of the heat check of one engagement, for the hardest of `events`."""
    event, curve = hardest_event(trial, events), trial.unit.energy_curve
    power = f"{event.heat_symbol}/(cHeat·{event.time_symbol}·A)"
    if curve:
        return Working(power, "qmax", curve.source, None, "The limit is read from the curve at this heat per area.")
    remark = (
        "The numbers give a heat index. It is shown as the surface's rise in temperature, which goes with its root."
    )
    limit = {"ΔTmax": surface_rise(HEAT_INDEX_LIMIT)}
    return Working(f"({event.heat_symbol}/A)·({power})", "(ΔTmax/cSurface)²", _SCREEN, limit, remark)


def most_heat(trial: Trial) -> HeatEvent:
    """Return the engagement that makes the most heat, counting the rare stops in which the drive lets go."""
    hottest = trial.hottest
    for event in trial.runaway_events:
        if event.heat > hottest.heat:
            hottest = event
    return hottest


def _energy_case(trial: Trial) -> str:
    event = most_heat(trial)
    return case_name(trial, event.linings, lets_go=event is not trial.hottest)


def _single_case(trial: Trial) -> str:
    return case_name(trial, hardest_event(trial, trial.events).linings)


def _energy_working(trial: Trial) -> Working:
    curve = trial.unit.energy_curve
    return Working(f"{most_heat(trial).heat_symbol}/A", "wmax", curve.source if curve else _SCREEN)


def _rate_working(trial: Trial, demand: str) -> Working:
    limit, factor = capacity(trial), trial.arrangement.heat_factor
    if limit.per_area:
        return Working(demand, "qmax·A", limit.source, {"qmax": limit.per_area})
    if factor:
        return Working(demand, "Pg·Kt", f"{limit.source}; Kt from Section B", {"Pg": limit.power / factor})
    return Working(demand, "Pg", limit.source)


SINGLE: Final = Rule(
    "heat_single", "Heat of one engagement", "heat_index", lambda t: single_working(t, t.events), case=_single_case
)
SINGLE_ON_CURVE: Final = Rule("heat_single", SINGLE.title, "power_density", SINGLE.working, case=_single_case)
ENERGY: Final = Rule("heat_energy", "Heat per friction area", "energy_density", _energy_working, case=_energy_case)
CYCLIC: Final = Rule(
    "heat_cyclic",
    "Cyclic heat",
    "power",
    lambda t: _rate_working(t, f"{t.hottest.heat_symbol}·f/cCyclic"),
    case=lambda t: case_name(t, t.hottest.linings),
)
CONTINUOUS: Final = Rule("heat_continuous", "Continuous heat", "power", lambda t: _rate_working(t, "Ph"), case=as_sized)


def single_check(trial: Trial, events: tuple[HeatEvent, ...], estimated: Rule, on_curve: Rule) -> Check:
    """Check the hardest of these engagements: against the site's curve if there is one, else against the estimate."""
    demand, limit = single_loading(trial, hardest_event(trial, events) if len(events) > 1 else events[0])
    missing = missing_inertia(trial) if trial.unit.friction_area_m2.known else _AREA
    if trial.unit.energy_curve:
        return Check(on_curve, demand, limit, "published", missing)
    return Check(estimated, demand, limit, "estimated", missing)


def check_heat(trial: Trial, checks: list[Check]) -> None:
    """Add the heat checks of the duty.

    A slip of limited duration is checked as one engagement, or as continuous slip if that passes with more margin.
    """
    slip = trial.demand.slip
    once = _engagement_checks(trial) if trial.events else []
    if slip:
        limit = capacity(trial)
        endless = Check(CONTINUOUS, slip.heat_rate, limit.power, limit.basis, limit.missing)
        if not once or (endless.status == "pass" and endless.utilization < max(check.utilization for check in once)):
            once = [endless]
    checks += once


def _engagement_checks(trial: Trial) -> list[Check]:
    heat, single = trial.heat, single_check(trial, trial.events, SINGLE, SINGLE_ON_CURVE)
    most = most_heat(trial).heat if trial.runaway else heat
    energy = most if most == math.inf else most / trial.unit.friction_area_m2.value
    checks = [single, Check(ENERGY, energy, energy_limit(trial), single.basis, single.missing)]
    rate = trial.request.cycles_per_minute
    if rate and trial.demand.cyclic:
        limit = capacity(trial)
        checks.append(Check(CYCLIC, heat * rate, limit.power, limit.basis, limit.missing or missing_inertia(trial)))
    return checks
