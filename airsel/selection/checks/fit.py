"""Checks the assembly against its site: shaft, space and temperature. A check runs only if its field is given."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Final

from airsel.catalog.records import Arrangement, Half
from airsel.quantities.measures import kelvin
from airsel.selection.checks.base import TOLERANCE, Check, Rule, Working
from airsel.selection.checks.load_cases import case_name
from airsel.selection.checks.setting import SHAFT_SCREEN_PA, torque_at_stress
from airsel.selection.checks.trial import Trial

# Where the catalog prints no limits for the seals, only an ordinary machine room passes.
ORDINARY_AMBIENT_K = (kelvin(32), kelvin(104))


def shaft_torque(trial: Trial) -> float:
    """Return the greatest torque on the shaft. A slipping unit applies its full torque, however little is needed."""
    if trial.demand.at_rest:
        return trial.required_torque
    full = trial.torque_new if trial.unit.family.spring_applied else trial.air_torque(max(trial.centrifugal, 0))
    return max(trial.required_torque, full)


def _stress_working(trial: Trial) -> Working:
    given = trial.request.allowable_shear_stress
    source = "Section Y, formula 7; " + ("limit from the request" if given else "limit is an Airsel screening estimate")
    figures = {"Mx": shaft_torque(trial), "d": trial.shaft or 0.0}
    return Working("cShear·Mx/d³", "τmax", source, figures, "Torsion only: keyway and bending are not included.")


def _ambient_source(trial: Trial) -> str:
    return "Section Y, product elastomers" if trial.unit.family.ambient_range_k else "Airsel screening estimate"


def _sized(demand: str, limit: str) -> Callable[[Trial], Working]:
    return lambda trial: Working(demand, limit, trial.arrangement.source)


BORE: Final = Rule("bore", "Shaft against largest bore", "length", _sized("d", "dmax"), is_range=True)
BORE_MIN: Final = Rule(
    "bore", "Shaft against smallest bore", "length", _sized("d", "dmin"), is_range=True, is_minimum=True
)
SECOND_BORE: Final = replace(BORE, name="second_bore", title="Second shaft against largest bore")
SECOND_BORE_MIN: Final = replace(BORE_MIN, name="second_bore", title="Second shaft against smallest bore")
STRESS: Final = Rule(
    "shaft_stress", "Shaft shear stress", "stress", _stress_working, case=lambda t: case_name(t, "new")
)
DIAMETER: Final = Rule("diameter", "Outside diameter", "length", _sized("D", "Dmax"))
LENGTH: Final = Rule("length", "Overall length", "length", _sized("L", "Lmax"))
HOT: Final = Rule(
    "ambient_temperature",
    "Ambient temperature",
    "temperature",
    lambda t: Working("T", "Tmax", _ambient_source(t)),
    True,
)
COLD: Final = Rule(
    "ambient_temperature",
    "Ambient temperature",
    "temperature",
    lambda t: Working("T", "Tmin", _ambient_source(t)),
    is_range=True,
    is_minimum=True,
)


def check_fit(trial: Trial, checks: list[Check]) -> None:
    """Add the bore, shaft stress, size and temperature checks for which the request gives a field."""
    request, arrangement = trial.request, trial.arrangement
    if shaft := trial.shaft:
        if request.second_shaft_diameter and trial.joins_two_shafts:
            _check_each_hub(trial, checks)
        else:
            checks.append(_bore(shaft, arrangement.bore_range_m, BORE_MIN, BORE))
        check_shaft(trial, checks)
    if request.max_diameter:
        checks.append(_diameter(arrangement, request.max_diameter))
    if request.max_length:
        size = arrangement.length_m
        checks.append(Check(LENGTH, size.value, request.max_length, missing="" if size.known else "its length"))
    if request.ambient_temperature:
        checks.append(_ambient(request.ambient_temperature, trial.unit.family.ambient_range_k))


def check_shaft(trial: Trial, checks: list[Check]) -> None:
    """Add the check of the shaft's stress, if its diameter is given."""
    diameter, allowed = trial.shaft, trial.request.allowable_shear_stress
    if diameter:
        stress = shaft_torque(trial) / torque_at_stress(1.0, diameter)
        checks.append(Check(STRESS, stress, allowed or SHAFT_SCREEN_PA, "published" if allowed else "estimated"))


def _diameter(arrangement: Arrangement, room: float) -> Check:
    size = arrangement.outside_diameter_m
    missing = "" if size.known else "its diameter"
    if 2 * (arrangement.reach_m or 0.0) > room * TOLERANCE:
        missing = "the meaning of dimension P, which as a radius reaches beyond the space"
    return Check(DIAMETER, size.value, room, missing=missing)


def bores_of(arrangement: Arrangement, half: Half) -> tuple[float, float] | None:
    """Return the smallest and largest bore of the hub of one half; None if they are not known."""
    return arrangement.hub_bores_m[half] if arrangement.hub_bores_m else arrangement.bore_range_m


def _check_each_hub(trial: Trial, checks: list[Check]) -> None:
    """Check each shaft against the bores of the half that it carries.

    A disc clutch has a bore only in its gear: its housing bolts to the customer's flange.
    """
    driven = trial.driven_half
    driving: Half = "element" if driven == "drum" else "drum"
    for half, least, largest in ((driving, BORE_MIN, BORE), (driven, SECOND_BORE_MIN, SECOND_BORE)):
        if (shaft := trial.shaft_of(half)) and (half == "drum" or not trial.unit.discs):
            checks.append(_bore(shaft, bores_of(trial.arrangement, half), least, largest))


def _bore(shaft: float, bores: tuple[float, float] | None, least: Rule, largest: Rule) -> Check:
    if bores is None:
        return Check(largest, shaft, math.inf, missing="the bore range")
    return Check(least, shaft, bores[0]) if shaft < bores[0] else Check(largest, shaft, bores[1])


def _ambient(temperature: float, printed: tuple[float, float] | None) -> Check:
    low, high = printed or ORDINARY_AMBIENT_K
    rule, limit = (COLD, low) if temperature - low < high - temperature else (HOT, high)
    check = Check(rule, temperature, limit, "published" if printed else "estimated")
    if check.status == "fail" and not printed:
        return Check(HOT, temperature, math.inf, "estimated", "the temperature range of its seals")
    return check
