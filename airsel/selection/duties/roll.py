"""A roll of web between full and core, for unwind brakes and rewind clutches on the roll's own shaft."""

from collections.abc import Iterator
from typing import NamedTuple

from airsel.selection import formulas
from airsel.selection.duties.demand import Fault
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet, formula_number

WEB_FIELDS = ("tension", "web_speed", "roll_diameter", "core_diameter")
SLIP_FAMILIES = ("E", "VE", "EB")


class Roll(NamedTuple):
    """Torque is highest at full roll and speed at the core."""

    full_torque: float
    full_speed: float
    core_torque: float
    core_speed: float


def describe_roll(request: Request, sheet: Worksheet) -> Roll:
    """Return the torque and speed at both ends of the roll."""
    tension, velocity = present(request.tension), present(request.web_speed)
    full, core = present(request.roll_diameter), present(request.core_diameter)
    sheet.given(F=tension, v=velocity, Dr=full, Dc=core)
    sheet.assumptions.append("The unit is on the roll's own shaft, and the roll's acceleration is left out.")
    full_speed = formulas.speed_for_velocity(velocity_m_s=velocity, diameter_m=full)
    core_speed = formulas.speed_for_velocity(velocity_m_s=velocity, diameter_m=core)
    return Roll(
        sheet.step("Torque at full roll", "M = F·Dr/cWeb", tension * full / 2, "Statics"),
        sheet.step("Speed at full roll", "nf = v/(cRim·Dr)", full_speed, formula_number(39)),
        sheet.step("Torque at the core", "Mc = F·Dc/cWeb", tension * core / 2, "Statics"),
        sheet.step("Speed at the core", "nc = v/(cRim·Dc)", core_speed, formula_number(39)),
    )


def slip_faults(request: Request) -> Iterator[Fault]:
    """Yield what rules out any continuous slip duty."""
    if request.core_diameter and request.roll_diameter and request.core_diameter > request.roll_diameter:
        yield "core_diameter", "The core is larger than the full roll."
    if request.lining == "standard":
        yield "lining", "Continuous slip needs slip linings (Section C): leave this out or set it to slip."
