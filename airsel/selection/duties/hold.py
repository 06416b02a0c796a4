"""Keep a stopped shaft still."""

from collections.abc import Iterator

from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.defaults import MOTOR_HELD, RELEASED, fail_safe_range
from airsel.selection.mechanics.demand import Conflict, Demand, Fault
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.equivalents import GEARING_FIELDS
from airsel.selection.mechanics.loads import holding_torque, with_motions, without_motion
from airsel.selection.mechanics.omissions import Condition
from airsel.selection.mechanics.sizing import base_demand, rated_torque, share
from airsel.selection.mechanics.states import spares
from airsel.selection.mechanics.stopping import (
    BRAKE_FIELDS,
    guard_the_load,
)
from airsel.selection.notation.worksheet import Worksheet


def _faults(request: Request) -> Iterator[Fault]:
    hangs = any(load.hangs for load in request.loads) or (request.hoists and without_motion(request))
    if request.loads and not hangs and not request.power:
        yield "loads", "None of these loads pulls on a stopped shaft: set motion to rising or lowering, or give torque."
    if request.loads and request.speed is None:
        yield "speed", "Required with loads: the shaft's speed against the load's velocity gives the gearing."
    if request.power and request.speed is None:
        yield "speed", "Required with power: the two give the motor's torque."


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    request = with_motions(request, "brake", sheet)
    torque = request.torque or holding_torque(request, sheet)
    if request.power:
        sheet.given(Mh=torque)
        rated = rated_torque(request, sheet, "Mn")
        torque = sheet.step("Torque to hold", "M = max(Mh, Mn)", max(torque, rated), "The greater") if torque else rated
    if not torque:
        raise Conflict("These weights balance, which leaves nothing to hold. Describe the worst imbalance.", "loads")
    torque = share(request, sheet, "Holding torque", "M", torque)
    demand = base_demand(request, sheet, "brake", torque, request.speed or 0)
    demand.at_rest = True
    demand.holding_torque = torque
    guard_the_load(request, demand, hangs=any(load.hangs for load in request.loads))
    demand.would_run_away |= "fail_safe" in request.machine_traits  # such a machine moves if the brake lets go
    sheet.assume_for_safety("The brake is applied only at rest. If it must ever stop the load, size it with duty stop.")
    return demand


DUTY = Duty(
    name="hold",
    title="Hold a load",
    description="A parking brake that is applied at rest and keeps a shaft or a hanging load still.",
    device="brake",
    fields=("torque", "loads", "power", *BRAKE_FIELDS, *GEARING_FIELDS),
    idle=("inertia", "gd2", "driven_inertia", "friction_torque", "rise_time", "valve_cv", "line_volume"),
    one_of=(("torque",), ("loads",)),
    instead=("power",),
    faults=_faults,
    demand=_demand,
    states=(spares,),
    left_out=(
        Condition("torque loads", "Nothing pulls on the stopped shaft beyond what is given."),
        MOTOR_HELD,
        Condition("speed", RELEASED),
        Condition("cycles_per_minute", "Use is occasional."),
        fail_safe_range(lambda *_: True),
    ),
)
