"""The torque and speed of a roll of web, from full roll to bare core, for unwind brakes and rewind clutches."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from airsel.selection import formulas
from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics import train
from airsel.selection.mechanics.demand import Demand, Fault, Slip, needs
from airsel.selection.mechanics.omissions import Condition, Harmless
from airsel.selection.notation.worksheet import Worksheet, formula_number
from airsel.selection.result import Stage

WEB_FIELDS = ("tension", "web_speed", "roll_diameter", "core_diameter")
ROLL_FIELDS = (*WEB_FIELDS, "web_width", "ratio", "slip_time")
SLIP_FAMILIES = ("E", "VE", "EB")


class Roll(NamedTuple):
    """A roll's torques and speeds at the unit's shaft. Torque is highest at full roll, and speed at the core."""

    full_torque: float
    full_speed: float
    core_torque: float
    core_speed: float


def describe_roll(request: Request, sheet: Worksheet) -> Roll:
    """Return the torque and speed at full roll and at the core."""
    tension, velocity = present(request.tension), present(request.web_speed)
    full, core = present(request.roll_diameter), present(request.core_diameter)
    sheet.given(F=tension, v=velocity, Dr=full, Dc=core)
    if request.tension_per_width:
        sheet.given(Fw=request.tension_per_width, B=present(request.web_width))
        sheet.step("Total tension", "F = cWidth·Fw·B", tension, "Statics")
    ratio = request.ratio or 1.0
    sheet.given(i=ratio)
    less, more = ("/i", "i·") if request.ratio else ("", "")
    sheet.assumptions.append("The roll's acceleration, and any losses in gearing, are left out.")
    full_speed = formulas.speed_for_velocity(velocity_m_s=velocity, diameter_m=full)
    core_speed = formulas.speed_for_velocity(velocity_m_s=velocity, diameter_m=core)
    return Roll(
        sheet.step("Torque at full roll", f"M = F·Dr/cWeb{less}", tension * full / 2 / ratio, "Statics"),
        sheet.step("Speed at full roll", f"nf = {more}v/(cRim·Dr)", ratio * full_speed, formula_number(39)),
        sheet.step("Torque at the core", f"Mc = F·Dc/cWeb{less}", tension * core / 2 / ratio, "Statics"),
        sheet.step("Speed at the core", f"nc = {more}v/(cRim·Dc)", ratio * core_speed, formula_number(39)),
    )


def slip_faults(request: Request) -> Iterator[Fault]:
    """Yield the faults that `slip` and `tension` share: a core larger than the roll, or standard linings."""
    if request.core_diameter and request.roll_diameter and request.core_diameter > request.roll_diameter:
        yield "core_diameter", "The core is larger than the full roll."
    if request.lining == "standard":
        yield "lining", "Continuous slip needs slip linings (Section C): leave this out or set it to slip."


def roll_presence(given: Collection[str]) -> Iterator[Fault]:
    """Yield a fault if `web_width` or `roll_weight` is given without `tension`."""
    for name in ("web_width", "roll_weight"):
        yield from needs(given, name, "tension")


ROLL_LEFT_OUT = (
    Condition("ratio", "The unit is on the roll's own shaft.", lambda request, _: request.tension),
    Harmless("web_width", "It is required where the tension is per width."),
    Harmless("slip_time", "Slipping for ever is the cautious end."),
    Condition("cycles_per_minute", "The unit cools right down between runs.", lambda request, _: request.slip_time),
    Condition(
        "cycles_per_minute", "The unit stays engaged, and is not cycled.", lambda request, _: not request.slip_time
    ),
)


def limit_the_run(request: Request, sheet: Worksheet, slip: Slip) -> None:
    """If `slip_time` is given, set it as the duration of the slip and write the heat of one run."""
    if request.slip_time:
        slip.time = request.slip_time
        sheet.given(t=slip.time)
        sheet.step("Heat of one run", "W = cHeat·Ph·t", slip.heat_rate * slip.time, formula_number(15))


def roll_train(request: Request, demand: Demand) -> list[Stage]:
    """Return the drive train of an unwind or rewind."""
    if request.tension is None:
        return train.shaft_train(request, demand)
    sizes = ("full {}", request.roll_diameter, "length"), ("core {}", request.core_diameter, "length")
    web = (
        ("{}", request.tension, "force"),
        ("{}", request.web_speed, "velocity"),
        ("{} wide", request.web_width, "length"),
    )
    return [
        *train.unit(request, demand),
        *train.gearing(request, request.ratio),
        *train.stage(request, "roll", "Roll", *sizes, ("{}", request.roll_weight, "mass")),
        *train.stage(request, "web", "Web", *web),
    ]
