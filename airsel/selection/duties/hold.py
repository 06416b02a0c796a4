"""Keep a stopped shaft still."""

from collections.abc import Iterator

from airsel.selection.duties.common import base_demand, default_to_fail_safe
from airsel.selection.duties.demand import Demand, Duty, Fault
from airsel.selection.duties.loads import holding_torque
from airsel.selection.inputs.request import Request
from airsel.selection.notation.worksheet import Worksheet


def _faults(request: Request) -> Iterator[Fault]:
    if request.loads and not any(load.hangs for load in request.loads):
        yield "loads", "None of these loads pulls on a stopped shaft: set motion to rising or lowering, or give torque."
    if request.loads and request.speed is None:
        yield "speed", "Required with loads: the shaft's speed against the load's velocity gives the gearing."


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    torque = request.torque or holding_torque(request, sheet)
    demand = base_demand(request, sheet, "brake", torque, request.speed or 0)
    demand.at_rest = True
    demand.holding_torque = torque
    default_to_fail_safe(request, demand, bool(request.loads), "a load hangs on the brake")
    sheet.assumptions.append(
        "The brake is applied only at rest. If it must ever stop the load, size it with duty stop."
    )
    if request.speed is None and not request.freewheel_speed:
        sheet.assumptions.append("No speed is given, so the brake's speed limit is not checked.")
    return demand


DUTY = Duty(
    name="hold",
    title="Hold a load",
    description="A parking brake that is applied at rest and keeps a shaft or a hanging load still.",
    device="brake",
    fields=("torque", "loads"),
    one_of=(("torque",), ("loads",)),
    faults=_faults,
    demand=_demand,
)
