"""Hold back an unwinding roll with a brake that slips all the time."""

from collections.abc import Iterator

from airsel.selection import formulas
from airsel.selection.duties.common import base_demand
from airsel.selection.duties.demand import Demand, Duty, Fault, Slip
from airsel.selection.duties.roll import SLIP_FAMILIES, WEB_FIELDS, describe_roll, slip_faults
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet, formula_number


def _faults(request: Request) -> Iterator[Fault]:
    yield from slip_faults(request)
    if request.fail_safe:
        yield "fail_safe", "A spring-applied brake cannot control tension. Size the emergency brake with duty stop."


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    if request.slip_power is None:
        roll = describe_roll(request, sheet)
        torque, speed = roll.full_torque, roll.core_speed
        heat = formulas.torque_power(torque_n_m=torque, speed_rad_s=roll.full_speed)
        sheet.step("Heat rate, the same over the whole roll", "Ph = M·nf/cPower", heat, formula_number(22))
        slip = Slip(
            heat_rate=heat, slip_speed=speed, drum_speeds=(roll.full_speed, speed), core_torque=roll.core_torque
        )
    else:
        speed = present(request.speed)
        sheet.given(Ph=request.slip_power, n=speed)
        torque = formulas.torque_from_power(power_w=request.slip_power, speed_rad_s=speed)
        sheet.step("Braking torque", "M = cPower·Ph/n", torque, formula_number(6))
        slip = Slip(heat_rate=request.slip_power, slip_speed=speed, drum_speeds=(speed,))
    sheet.given(Δn=speed)
    demand = base_demand(request, sheet, "brake", torque, speed, default_factor=1.0)
    demand.slip = slip
    demand.preferred_families = SLIP_FAMILIES
    return demand


DUTY = Duty(
    name="tension",
    title="Tension an unwinding roll",
    description="A brake that slips continuously to keep a web, wire or strip taut.",
    device="brake",
    fields=(*WEB_FIELDS, "slip_power"),
    one_of=(WEB_FIELDS, ("slip_power", "speed")),
    faults=_faults,
    demand=_demand,
)
