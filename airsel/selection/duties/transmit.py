"""Carry a running torque: the catalog's service factor method."""

from airsel.selection import formulas
from airsel.selection.duties.common import base_demand
from airsel.selection.duties.demand import Demand, Duty
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet, formula_number


def _demand(request: Request) -> Demand:
    speed = present(request.speed)
    sheet = Worksheet({"n": speed})
    if request.power is None:
        torque = present(request.torque)
    else:
        sheet.given(P=request.power)
        torque = formulas.torque_from_power(power_w=request.power, speed_rad_s=speed)
        sheet.step("Running torque", "M = cPower·P/n", torque, formula_number(6))
    demand = base_demand(request, sheet, "clutch", torque, speed)
    demand.runs_locked = True
    demand.at_rest = bool(request.engage_at_rest)
    if not demand.at_rest:
        sheet.assumptions.append(
            "Heat is not calculated: the service factor stands for it. For a heavy or frequent start, use duty start."
        )
        if request.cycles_per_minute:
            sheet.warnings.append("The heat of repeated starts is not checked in this duty: size them with duty start.")
    return demand


DUTY = Duty(
    name="transmit",
    title="Transmit power",
    description="A clutch or coupling that carries a motor's power, sized by service factor.",
    device="clutch",
    fields=("power", "torque", "engage_at_rest"),
    required=("speed",),
    one_of=(("power",), ("torque",)),
    demand=_demand,
)
