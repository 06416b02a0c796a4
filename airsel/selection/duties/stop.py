"""Stop a load within a time, an angle or a distance."""

from collections.abc import Iterator

from airsel.selection.duties.common import brake_demand
from airsel.selection.duties.demand import Demand, Duty, Fault
from airsel.selection.duties.loads import INERTIA_FIELDS
from airsel.selection.inputs.request import Request, present
from airsel.selection.notation.worksheet import Worksheet, formula_number


def time_within_angle(request: Request, sheet: Worksheet, speed_symbol: str) -> float:
    """Return the slipping time of a stop within `angle`, measured on the shaft whose speed has this symbol."""
    angle, lag = present(request.angle), request.lag or 0
    sheet.given(θ=angle, tL=lag)
    equation = f"t = θ/(3·{speed_symbol})" + (" − 2·tL" if lag else "")
    time = 2 * (angle / sheet.figures[speed_symbol] - lag)
    return sheet.step("Slipping time", equation, time, formula_number(31, 32, 33) if lag else formula_number(32))


def lag_faults(request: Request, field: str, kind: str, rate: float | None) -> Iterator[Fault]:
    """Yield a fault if the lag, passed at `rate`, uses up all that `field` allows."""
    allowed = getattr(request, field)
    if allowed and rate and request.lag and request.lag * rate >= allowed * (1 - 1e-9):
        lost = request.display.text(request.lag * rate, kind)
        yield "lag", f"The lag alone takes {lost}, which leaves none of the {field} for braking."


def _fastest(request: Request) -> float | None:
    return max((load.velocity for load in request.loads if load.velocity), default=None)


def _faults(request: Request) -> Iterator[Fault]:
    if request.distance and not any(load.kind == "linear" for load in request.loads):
        yield "distance", "A stopping distance needs a linear load in loads to measure it on. Or give time or angle."
    yield from lag_faults(request, "time", "time", 1)
    yield from lag_faults(request, "angle", "angle", request.speed)
    yield from lag_faults(request, "distance", "distance", _fastest(request))


def _slipping_time(request: Request, sheet: Worksheet) -> float:
    lag = request.lag or 0
    if request.angle:
        return time_within_angle(request, sheet, "n")
    if request.distance:
        velocity = present(_fastest(request))
        sheet.given(s=request.distance, v=velocity, tL=lag)
        equation = "t = cTravel·s/v" + (" − 2·tL" if lag else "")
        return sheet.step("Slipping time", equation, 2 * (request.distance / velocity - lag), formula_number(36, 37))
    time = present(request.time)
    sheet.given(ts=time, tL=lag)
    return sheet.step("Slipping time", "t = ts − tL", time - lag, formula_number(30)) if lag else time


def _demand(request: Request) -> Demand:
    speed, velocity = present(request.speed), _fastest(request)
    sheet = Worksheet({"n": speed})
    demand = brake_demand(request, sheet, speed, _slipping_time(request, sheet))
    if velocity and demand.engagement:
        demand.engagement.travel_per_rad = velocity / speed
    return demand


DUTY = Duty(
    name="stop",
    title="Stop a load",
    description="A brake that stops a machine or hoist within a time, an angle or a distance.",
    device="brake",
    fields=(*INERTIA_FIELDS, "time", "angle", "distance", "overhauling_torque", "friction_torque", "lag"),
    required=("speed",),
    some_of=INERTIA_FIELDS,
    one_of=(("time",), ("angle",), ("distance",)),
    faults=_faults,
    demand=_demand,
)
