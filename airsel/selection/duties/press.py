"""Stop a mechanical press within a crank angle, and hold its ram (Section E)."""

import math
from collections.abc import Iterator

from airsel.quantities.measures import GRAVITY
from airsel.selection.duties.common import brake_demand, default_to_fail_safe
from airsel.selection.duties.demand import Demand, Duty, Fault
from airsel.selection.duties.loads import INERTIA_FIELDS, total
from airsel.selection.duties.stop import lag_faults, time_within_angle
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet


def _faults(request: Request) -> Iterator[Fault]:
    yield from lag_faults(request, "angle", "angle", request.crank_speed)
    if request.machine and request.service_factor is None:
        yield "machine", "A press is flywheel-driven, so no table factor applies (Section Y): give service_factor."


def _demand(request: Request) -> Demand:
    speed, crank = present(request.speed), present(request.crank_speed)
    sheet = Worksheet({"n": speed, "nk": crank})
    demand = brake_demand(request, sheet, speed, time_within_angle(request, sheet, "nk"))
    demand.cyclic = True
    default_to_fail_safe(request, demand, True, "this is a press")
    if request.cycles_per_minute and request.cycles_per_minute * 2 * math.pi > crank * (1 + 1e-9):
        sheet.warnings.append("The cycle rate is above the crank's speed, which no press can reach: check both.")
    if demand.engagement:
        demand.engagement.crank_ratio = crank / speed
    if request.ram_weight and request.stroke:
        ram = request.ram_weight * GRAVITY * request.stroke / 2 * crank / speed
        own = sheet.aside(m=request.ram_weight, S=request.stroke)
        own.step("Torque to hold the ram at mid-stroke", "Mh = m·S·nk/(cRam·n)", ram, "Section E, example")
        demand.holding_torque = total(request, sheet, "Torque to hold at rest", "Mh", [ram, demand.holding_torque or 0])
        sheet.assumptions.append(
            "As in the catalog, the ram's weight is held but adds nothing to the stopping torque or heat: "
            "true of a stop near top centre, or of a counterbalanced ram."
        )
    else:
        sheet.assumptions.append("No ram weight and stroke are given, so holding the ram is not checked.")
    return demand


DUTY = Duty(
    name="press",
    title="Stop a press",
    description="A cyclic brake that stops a power press or shear within a crank angle and holds the ram.",
    device="brake",
    fields=(*INERTIA_FIELDS, "angle", "crank_speed", "stroke", "ram_weight", "lag"),
    required=("speed", "angle", "crank_speed"),
    some_of=INERTIA_FIELDS,
    together=("stroke", "ram_weight"),
    faults=_faults,
    demand=_demand,
)
