"""Stop a load within a time, an angle or a distance, or with a given torque."""

import math
from collections.abc import Iterator

from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.demand import Conflict, Demand, Fault, must_agree
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.equivalents import GEARING_FIELDS
from airsel.selection.mechanics.loads import INERTIA_FIELDS, has_inertia
from airsel.selection.mechanics.omissions import Condition, Harmless
from airsel.selection.mechanics.sizing import (
    base_demand,
    demand_at_torque,
    engagement_demand,
    rated_torque,
    share,
)
from airsel.selection.mechanics.states import Value, directions, spares
from airsel.selection.mechanics.stopping import (
    DECELERATION_FIELDS,
    STOP_FIELDS,
    Stop,
    describe_stop,
    fastest_load,
    guard_the_load,
    hold_after,
    holding_demand,
    lag_faults,
    slipping_time,
)
from airsel.selection.notation.worksheet import Worksheet


def _faults(request: Request) -> Iterator[Fault]:
    for field in ("distance", *(() if request.is_angular else ("deceleration",))):
        if getattr(request, field) and not any(load.kind != "rotating" for load in request.loads):
            yield (
                field,
                f"A {field} needs a linear load or a cylinder in loads to measure it on. Or give time or angle.",
            )
    yield from lag_faults(request, "time", "time", 1)
    yield from lag_faults(request, "angle", "angle", request.speed)
    yield from lag_faults(request, "distance", "distance", fastest_load(request))


def _directions(request: Request) -> list[Value]:
    """Return the directions in which the hanging loads are checked.

    `coast_time` holds only for the direction described, so the opposite direction gets the friction torque derived from
    it instead.
    """
    values = directions(request, "brake")
    if values and request.coast_time:
        speed = present(request.speed)
        stop = describe_stop(request, Worksheet({"n": speed}), speed, math.inf).engagement
        values[1].fields.update(coast_time=None, friction_torque=stop.helping * (request.brakes or 1))
    return values


def _given_torque(request: Request, sheet: Worksheet) -> float:
    torque = request.torque or rated_torque(request, sheet, "M")
    return share(request, sheet, "Braking torque", "M", torque)


def _by_torque_alone(request: Request, sheet: Worksheet) -> Demand:
    """Return the demand of a brake sized on torque alone: with no inertia given, the stop cannot be calculated."""
    torque = _given_torque(request, sheet)
    demand = base_demand(request, sheet, "brake", torque, present(request.speed))
    if request.overhauling_torque:
        demand.holding_torque = share(request, sheet, "Holding torque", "Mh", request.overhauling_torque)
    sheet.assume_for_safety("No inertia is given, so neither the time nor the heat of the stop is checked.", "inertia")
    guard_the_load(request, demand, hangs=False)
    return demand


def _at_torque(request: Request, sheet: Worksheet, described: Stop) -> Demand:
    """Return the demand of a stop with the torque given, however long that takes."""
    torque, stop = _given_torque(request, sheet), described.engagement
    if torque <= stop.opposing - stop.helping:
        if request.turned:  # the torque was given for the other direction
            return holding_demand(request, sheet.aside(), described)
        load = request.display.text((stop.opposing - stop.helping) * (request.brakes or 1), "torque")
        raise Conflict(f"This never stops a load that drives with {load}.", "torque" if request.torque else "power")
    return demand_at_torque(request, sheet, "brake", stop, torque)


def _demand(request: Request) -> Demand:
    speed = present(request.speed)
    sheet = Worksheet({"n": speed})
    timed = request.time or request.angle or request.distance or request.deceleration
    if request.power and (request.torque or (timed and has_inertia(request))):
        sheet.assumptions.append("The motor's power sizes nothing here: the stop is described without it.")
    if not has_inertia(request):
        return _by_torque_alone(request, sheet)
    stop = describe_stop(request, sheet, speed, slipping_time(request, sheet))
    if not timed:
        demand = _at_torque(request, sheet, stop)
    else:
        demand = engagement_demand(request, sheet, "brake", stop.engagement)
        must_agree(request, "torque", "torque", demand.torque * (request.brakes or 1), "the stop asked for takes")
    hold_after(request, demand, stop)
    return demand


DUTY = Duty(
    name="stop",
    title="Stop a load",
    description="A brake that stops a machine or hoist within a time, an angle or a distance.",
    device="brake",
    fields=(
        *(*INERTIA_FIELDS, "time", "angle", "distance", "torque", "power", "overhauling_torque", "friction_torque"),
        *("coast_time", *STOP_FIELDS, *DECELERATION_FIELDS, *GEARING_FIELDS),
    ),
    required=("speed",),
    some_of=(*INERTIA_FIELDS, "torque", "power"),
    one_of=(("time",), ("angle",), ("distance",), ("deceleration",)),
    instead=("torque", "power"),
    faults=_faults,
    demand=_demand,
    states=(_directions, spares),
    left_out=(
        Harmless("torque power", "The stop is described without it, or by the other of the two."),
        Condition(
            "time angle distance",
            "The stop may take {stop}.",
            lambda _, demand: demand.engagement and demand.engagement.limit == "torque",
        ),
        Condition("overhauling_torque", "Nothing drives against the brake beyond what is given."),
    ),
)
