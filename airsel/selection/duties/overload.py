"""Protect a drive by slipping at a set torque."""

from airsel.selection.duties.common import base_demand
from airsel.selection.duties.demand import Demand, Duty
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet


def _demand(request: Request) -> Demand:
    speed = present(request.speed)
    sheet = Worksheet({"n": speed})
    demand = base_demand(request, sheet, "clutch", present(request.torque), speed, default_factor=1.0)
    demand.runs_locked = demand.limits_torque = True
    sheet.assumptions.append("Heat is not calculated: the control must release the clutch as soon as it slips.")
    return demand


DUTY = Duty(
    name="overload",
    title="Protect against overload",
    description="A clutch that slips at a set torque; the result gives the pressure to set.",
    device="clutch",
    fields=("torque",),
    required=("speed", "torque"),
    demand=_demand,
)
