"""The states that a machine can be in. Each combination of them is a trip, and a unit must pass on every one.

A duty lists its states. The checks add two more on every trip, since they depend on the unit: new and worn linings,
and a drive that pulls until the brake bites or lets go at the signal.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

from airsel.catalog.records import Device
from airsel.selection.inputs.request import Motion, Request, altered, changed
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.loads import with_motions
from airsel.selection.notation.worksheet import Worksheet

OTHER_WAY: dict[Motion | None, Motion] = {"rising": "lowering", "lowering": "rising"}


class Value(NamedTuple):
    """One value of a state: its name, and the fields of the request that are different in it."""

    name: str
    fields: dict[str, Any]


# A state returns its values for a request, the likeliest to govern first, or no values if it does not vary.
State = Callable[[Request], Sequence[Value]]


def in_every_state(request: Request, states: Sequence[State], demand: Callable[[Request], Demand]) -> Demand:
    """Build the demand of every trip. Return the first, with the rest in its `others`."""
    trips: list[Demand] = []
    varying = [values for state in states if (values := state(request))]
    both_ways = any("turned" in value.fields for values in varying for value in values)
    for values in product(*varying):
        fields = {name: each for value in values for name, each in value.fields.items()}
        if trips:
            fields["supposed"] = True
        trip = demand(altered(request, **fields) if fields else request)
        trip.trip, trip.both_ways = ", ".join(value.name for value in values), both_ways
        if trip.device == "brake":
            trip.brakes = fields.get("brakes") or request.brakes or 1
            trip.brakes_out = (request.brakes or 1) - trip.brakes
        trips.append(trip)
    first = trips[0]
    first.others = tuple(trips[1:])
    if first.device == "brake" and (request.brakes or 1) > 1:
        first.sheet.assume_for_safety(_sharing(request))
    return first


def _sharing(request: Request) -> str:
    shared = f"{request.brakes} equal brakes share the duty, and all figures are for one."
    if not request.spare_brakes:
        return f"{shared} None is spare: all must work."
    return f"{shared} Any {request.spare_brakes} may fail, provided that each brake has its own valve."


def spares(request: Request) -> list[Value]:
    """Return the states "spare brakes failed" and "all brakes acting"; an empty list if there are no spares.

    With the spares failed, the other brakes must meet the whole requirement. With all acting, the stop is hardest.
    """
    if not (out := request.spare_brakes):
        return []
    name = "1 brake out" if out == 1 else f"{out} brakes out"
    return [Value(name, {"brakes": (request.brakes or 1) - out}), Value("all brakes", {})]


def other_way(request: Request, device: Device) -> dict[str, Any]:
    """Return the changes to a request's fields that make its hanging loads move the other way."""
    loads = with_motions(request, device, Worksheet()).loads
    turned = tuple(changed(load, "motion", OTHER_WAY.get(load.motion, load.motion)) for load in loads)
    return {"turned": True, "loads": turned}


def directions(request: Request, device: Device) -> list[Value]:
    """Return both directions for a hoisting machine with hanging loads; an empty list for any other machine.

    Each direction is named after the motion of the hanging load with the greatest mass × velocity.
    """
    hanging = [load for load in with_motions(request, device, Worksheet()).loads if load.hangs]
    if not request.hoists or not hanging:
        return []
    motion = max(hanging, key=lambda load: (load.mass or 0.0) * (load.velocity or 0.0)).motion
    return [Value(motion or "", {}), Value(OTHER_WAY[motion], other_way(request, device))]


def clutch_directions(request: Request) -> list[Value]:
    """Return `directions` for a duty that needs a clutch."""
    return directions(request, "clutch")
