"""A clutch that takes its load from one speed to another."""

import math

from airsel.selection.inputs.request import Request, changed, present
from airsel.selection.mechanics.demand import Conflict, Demand
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.mechanics.engagement_steps import write_need
from airsel.selection.mechanics.loads import coasting_friction, has_inertia, refer, with_motions
from airsel.selection.mechanics.sizing import (
    demand_at_torque,
    engage,
    engagement_demand,
    name_figures,
    running_torque,
    total_load,
)
from airsel.selection.notation.worksheet import Worksheet

RESISTANCE_FIELDS = ("load_torque", "friction_torque", "coast_time")


def describe_start(
    request: Request, sheet: Worksheet, start_speed: float, end_speed: float, time: float, running: float | None
) -> tuple[Engagement, float]:
    """Return a clutch's engagement, and the torque that it must hold."""
    machine, load = refer(with_motions(request, "clutch", sheet), "clutch", sheet), request.load_torque
    if load is None and running and "starts_under_load" in request.machine_traits:
        load = running
        sheet.assume_for_safety("This machine starts under load, which is taken as the motor's rated torque.")
    friction = coasting_friction(request, sheet, machine.inertia, machine.assisting, machine.opposing)
    torques = [load or 0, friction, machine.opposing]
    opposing = total_load(request, sheet, "Torque that resists the clutch", torques)
    engagement = Engagement(
        inertia=machine.inertia,
        start_speed=start_speed,
        end_speed=end_speed,
        time=time,
        opposing=opposing,
        uncredited=machine.assisting,
    )
    sheet.given(Mh=machine.holding)
    return engagement, machine.holding


def clutch_demand(request: Request, sheet: Worksheet, start_speed: float, end_speed: float, time: float) -> Demand:
    """Return the demand of a clutch that takes its load from one speed to another: in a time, or at its torque."""
    running = running_torque(request, sheet, "Mn")
    engagement, holding = describe_start(request, sheet, start_speed, end_speed, time, running)
    if time != math.inf:
        demand = engagement_demand(request, sheet, "clutch", engagement)
    elif present(running) > engagement.opposing:
        demand = demand_at_torque(request, sheet, "clutch", engagement, present(running))
    else:
        load = request.display.text(engagement.opposing, "torque")
        raise Conflict(f"Required: the torque given never starts a load that resists with {load}.", "time")
    demand.holding_torque, demand.running_torque = holding or None, running
    return demand


def add_start(request: Request, demand: Demand, speed: float) -> None:
    """Add a start from rest to the demand of a clutch sized on its running torque, if an inertia is given."""
    sheet = demand.sheet
    if not has_inertia(request):
        return
    at_shaft = changed(request, "speed", demand.speed)
    engagement, holding = describe_start(at_shaft, sheet, 0, speed, request.time or math.inf, demand.torque)
    name_figures(request, sheet, engagement)
    if request.time:
        write_need(sheet, engagement, "J", "Torque to accelerate", "Ma", "published")
    engage(request, demand, engagement)
    demand.sized_on_slip, demand.holding_torque = False, holding or None
