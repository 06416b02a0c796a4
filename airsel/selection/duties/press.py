"""Stop a mechanical press within a crank angle or a time, and hold its ram (Section E)."""

from collections.abc import Iterator

from airsel.quantities.measures import GRAVITY
from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.demand import Conflict, Demand, Fault
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.loads import INERTIA_FIELDS, total
from airsel.selection.mechanics.omissions import Condition
from airsel.selection.mechanics.press_pair import (
    CUT,
    PRESS_FIELDS,
    PRESS_LEFT_OUT,
    TONNAGE,
    geared,
    of_the_other_unit,
    press_presence,
    press_train,
)
from airsel.selection.mechanics.states import spares
from airsel.selection.mechanics.stopping import (
    brake_demand,
    default_to_fail_safe,
    lag_faults,
    slipping_time,
)
from airsel.selection.notation.worksheet import Worksheet


def _faults(request: Request) -> Iterator[Fault]:
    yield from lag_faults(request, "angle", "angle", request.crank_speed)
    yield from lag_faults(request, "time", "time", 1)


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    request = geared(request, sheet)
    for field, message in _faults(request):  # check again, as `geared` may have just derived the crank speed
        raise Conflict(message, field)
    speed, crank = present(request.speed), present(request.crank_speed)
    demand = brake_demand(request, sheet, speed, slipping_time(request, sheet))
    demand.cyclic = True
    default_to_fail_safe(request, demand, True, "this is a press")
    if demand.engagement:
        demand.engagement.crank_ratio = crank / speed
    if request.ram_weight and request.stroke:
        brakes = request.brakes or 1
        ram = request.ram_weight * GRAVITY * request.stroke / 2 * crank / speed / brakes
        own, equation = (
            sheet.aside(m=request.ram_weight, S=request.stroke),
            "Mh = m·S·nk/(cRam·n)/Nb" if brakes > 1 else "Mh = m·S·nk/(cRam·n)",
        )
        own.step("Torque to hold the ram at mid-stroke", equation, ram, "Section E, example")
        demand.ram_torque = ram
        demand.holding_torque = total(request, sheet, "Torque to hold at rest", "Mh", [ram, demand.holding_torque or 0])
        sheet.assume_for_safety(
            "As in the catalog, the ram's weight is held but adds nothing to the stopping torque or heat: "
            "true of a stop near top centre, or of a counterbalanced ram."
        )
    return demand


DUTY = Duty(
    name="press",
    title="Stop a press",
    description="A cyclic brake that stops a power press or shear within a crank angle or a time, and holds the ram.",
    device="brake",
    fields=PRESS_FIELDS,
    has_gearing=True,
    idle=("power",),
    some_of=INERTIA_FIELDS,
    one_of=(("angle",), ("time",)),
    presence=press_presence,
    faults=_faults,
    demand=_demand,
    states=(spares,),
    left_out=(
        *PRESS_LEFT_OUT,
        Condition(
            "lag",
            "The stop asked counts from the bite. "
            "From the signal, this brake keeps within it and its service factor only up to a lag of {bearable_lag}.",
        ),
        Condition(
            "ram_weight stroke",
            "The ram is counterbalanced: no weight is given, so holding it is not checked.",
            lambda request, _: not request.ram_weight,
        ),
        of_the_other_unit(*TONNAGE, *CUT),
        Condition(
            "rod_length start_angle", "The clutch is the one named on this sheet.", lambda request, _: request.partner
        ),
    ),
    train=press_train,
)
