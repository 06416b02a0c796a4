"""The duties, one module each: each turns a request into the `Demand` that any unit must meet."""

from functools import cache

from airsel.selection.duties import (
    conveyor,
    engine,
    hoist,
    hold,
    overload,
    press,
    press_clutch,
    replace,
    reverse,
    slip,
    start,
    stop,
    tension,
    transmit,
)
from airsel.selection.inputs.fields import COMMON_FIELDS
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.defaults import SHARED
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.equivalents import restated
from airsel.selection.mechanics.omissions import Omission
from airsel.selection.mechanics.states import in_every_state
from airsel.selection.notation.worksheet import Worksheet

DUTIES: dict[str, Duty] = {
    module.DUTY.name: module.DUTY
    for module in (
        *(transmit, start, reverse, slip, overload, engine, stop, hold, press, tension),
        *(hoist, press_clutch, conveyor, replace),
    )
}


def demand_of(request: Request) -> Demand:
    """Return the demand that any unit must meet, for every combination of the machine's states.

    Raise `Conflict` if the request's figures contradict each other.
    """
    duty = DUTIES[request.duty]
    steps = Worksheet()
    demand = in_every_state(restated(request, duty, steps), duty.states, duty.demand)
    demand.sheet.lines[:0] = steps.lines
    return demand


@cache
def omissions_of(name: str) -> list[tuple[Omission, tuple[str, ...]]]:
    """Return a duty's rules for omitted fields, each paired with the fields that it covers in this duty.

    The duty's own `left_out` rules come first. The shared defaults cover the fields that they do not name.
    """
    duty = DUTIES[name]
    own = {field for omission in duty.left_out for field in omission.fields.split()}
    taken = {*duty.fields, *COMMON_FIELDS} - own
    found = [(omission, tuple(omission.fields.split())) for omission in duty.left_out]
    for omission in SHARED:
        named = omission.fields.split()
        if fields := tuple(each for each in named if each in taken or ("." in each and "loads" in duty.fields)):
            found.append((omission, fields))
    return found
