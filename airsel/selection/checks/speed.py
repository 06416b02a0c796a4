"""Checks of speed: shaft speed, rim velocity, speed when released, slipping velocity and cycle rate."""

import math
from typing import Final

from airsel.catalog.records import Figure
from airsel.quantities.measures import FPM
from airsel.selection.checks.base import Check, Rule, Working
from airsel.selection.checks.trial import Trial
from airsel.selection.formulas import peripheral_velocity

DRUM_RIM_M_S: Final = 8500 * FPM  # Section B
ENGINE_ENGAGEMENT_M_S: Final = 3000 * FPM  # Section X
AIR_COOLED_SLIP_M_S: Final = 1600 * FPM  # Section C
WATER_COOLED_SLIP_M_S: Final = 2000 * FPM

DUCTILE: Final = "the rim speed limit of a spider of ductile iron, which this speed calls for (Section X)"

RIM_SOURCE: Final = "Section B, maximum peripheral speed"


def highest_speed(trial: Trial) -> float:
    """Return the highest speed of the unit, engaged or released."""
    running, released = trial.demand.speed, trial.request.freewheel_speed
    return released if released and released > running else running


def idle_limit(trial: Trial) -> float | None:
    """Return the speed above which a released, turning expanding element throws its shoes against the drum."""
    if not trial.element_turns:
        return None
    return trial.spring.idle_speed_rad_s if trial.spring else trial.unit.idle_speed_rad_s


def _rim_working(trial: Trial, symbol: str, diameter: Figure | None) -> Working:
    figures = {"nh": highest_speed(trial), symbol: diameter.value if diameter else 0.0}
    return Working(f"cRim·nh·{symbol}", "vmax", RIM_SOURCE, figures)


def _engagement_working(trial: Trial) -> Working:
    return Working("cRim·ni·Df", "vmax", "Section X, engagement speed", {"ni": trial.request.idle_speed or 0.0})


SPEED: Final = Rule("speed", "Speed", "speed", lambda t: Working("nh", "nmax", t.unit.source))
HOUSING: Final = Rule("housing_speed", "Housing speed", "speed", lambda t: Working("nh", "nmax", t.unit.source))
DRUM: Final = Rule(
    "peripheral_speed", "Drum rim velocity", "velocity", lambda t: _rim_working(t, "Dd", t.arrangement.drum_diameter_m)
)
SPIDER: Final = Rule(
    "spider_speed", "Spider rim velocity", "velocity", lambda t: _rim_working(t, "Ds", t.arrangement.spider_diameter_m)
)
IDLE: Final = Rule(
    "idle_speed", "Speed when released", "speed", lambda t: Working("nw", "nmax", "Section C, idle speeds")
)
ENGAGEMENT: Final = Rule("engagement_speed", "Engagement velocity at idle", "velocity", _engagement_working)
SLIPPING: Final = Rule(
    "slip_speed",
    "Slipping velocity",
    "velocity",
    lambda t: Working("cRim·Δn·Df", "vmax", "Section C, continuous thermal capacity"),
)
CYCLES: Final = Rule(
    "cycle_rate", "Cycle rate", "rate", lambda t: Working("f", "fmax", f"{t.unit.family.source}, cyclic use")
)


def check_speed(trial: Trial, checks: list[Check]) -> None:
    """Add the speed checks of the duty."""
    request, demand, unit = trial.request, trial.demand, trial.unit
    speed = highest_speed(trial)
    if speed:
        _check_running(trial, speed, checks)
    if trial.released_speed and (idle := idle_limit(trial)):
        checks.append(Check(IDLE, trial.released_speed, idle))
    if request.idle_speed:
        velocity = peripheral_velocity(speed_rad_s=request.idle_speed, diameter_m=unit.friction_diameter_m)
        checks.append(Check(ENGAGEMENT, velocity, ENGINE_ENGAGEMENT_M_S))
    if demand.slip and unit.family.construction == "expanding":
        velocity = peripheral_velocity(speed_rad_s=demand.slip.slip_speed, diameter_m=unit.friction_diameter_m)
        limit = WATER_COOLED_SLIP_M_S if trial.arrangement.water_cooled else AIR_COOLED_SLIP_M_S
        checks.append(Check(SLIPPING, velocity, limit))
    if request.cycles_per_minute and unit.family.max_cycles_per_s:
        checks.append(Check(CYCLES, request.cycles_per_minute, unit.family.max_cycles_per_s))


def _check_running(trial: Trial, speed: float, checks: list[Check]) -> None:
    unit, arrangement = trial.unit, trial.arrangement
    limit, drum, spider = unit.max_speed_rad_s, arrangement.drum_diameter_m, arrangement.spider_diameter_m
    checks.append(Check(SPEED, speed, limit.value, unit.speed_basis, "" if limit.known else "the maximum speed"))
    if drum and not arrangement.water_cooled:  # a water-cooled drum stands still
        velocity = speed * drum.value / 2
        checks.append(Check(DRUM, velocity, DRUM_RIM_M_S, missing="" if drum.known else "the drum's outside diameter"))
    if trial.demand.device == "brake":
        return
    if spider:
        velocity = speed * spider.value / 2
        missing = "" if spider.known else "the outside diameter of the spider or adapter"
        check = Check(SPIDER, velocity, arrangement.max_peripheral_speed_m_s, missing=missing)
        if check.status == "fail" and trial.demand.engine_driven and arrangement.name == "spider":
            check = Check(SPIDER, velocity, math.inf, missing=DUCTILE)  # Section X: use ductile iron
        checks.append(check)
    if unit.housing_max_speed_rad_s:
        checks.append(Check(HOUSING, speed, unit.housing_max_speed_rad_s))
