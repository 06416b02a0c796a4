"""Turns a torque or an engagement into a demand, for a clutch or a brake alike."""

import math
from collections.abc import Collection, Iterator

from airsel.catalog.records import Device
from airsel.selection import formulas
from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.demand import Demand, Fault, must_agree, needs
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.mechanics.engagement_steps import write_heat, write_need
from airsel.selection.mechanics.loads import total
from airsel.selection.mechanics.machine import factor_is_assumed, service_factor
from airsel.selection.notation.worksheet import Worksheet, formula_number

RAMP_FIELDS = ("rise_time", "valve_cv", "line_volume")


def ramp_faults(given: Collection[str]) -> Iterator[Fault]:
    """Yield a fault if `line_volume` is given without `valve_cv`."""
    yield from needs(given, "line_volume", "valve_cv")


def base_demand(
    request: Request, sheet: Worksheet, device: Device, torque: float, speed: float, default_factor: float = 1.5
) -> Demand:
    """Apply the service factor to a torque, and return the demand for the duty to add its particulars to."""
    factor = service_factor(request, sheet, default_factor)
    sheet.given(M=torque, SF=factor)
    design = formulas.design_load(load=torque, service_factor=factor)
    sheet.step("Design torque", "Md = SF·M", design, formula_number(4 if device == "clutch" else 3))
    return Demand(
        device=device,
        torque=torque,
        service_factor=factor,
        speed=speed,
        sheet=sheet,
        cyclic=bool(request.cycles_per_minute),
        fail_safe=bool(request.fail_safe),
        factor_assumed=factor_is_assumed(request),
    )


def rated_torque(request: Request, sheet: Worksheet, symbol: str, label: str = "Rated torque of the motor") -> float:
    """Return the torque that `power` stands for at the unit's shaft."""
    power, speed = present(request.power), present(request.speed)
    torque = formulas.torque_from_power(power_w=power, speed_rad_s=speed)
    sheet.aside(P=power, n=speed).step(label, f"{symbol} = cPower·P/n", torque, formula_number(6))
    sheet.figures[symbol] = torque
    return torque


def running_torque(request: Request, sheet: Worksheet, symbol: str, label: str = "Running torque") -> float | None:
    """Return the torque of the running drive, from `power` or `torque`; the greater, if both are given."""
    torque = request.torque
    if request.power:
        rated = rated_torque(request, sheet, symbol, label)
        if not request.driven_torque:  # a driven load may take less torque than its motor gives
            must_agree(request, "torque", "torque", rated, "the power at this speed is a torque of", "power")
        torque = max(rated, torque or 0)
    if torque:
        sheet.figures = sheet.figures | {symbol: torque}
    return torque


def share(request: Request, sheet: Worksheet, what: str, symbol: str, value: float) -> float:
    """Return one brake's equal share of `value`, and record it on the worksheet as `symbol`."""
    sheet.figures[symbol] = value
    if not value or not request.brakes or request.brakes == 1:
        return value
    sheet.given(Nb=request.brakes)
    return sheet.restate(f"{what}, for each brake", f"{symbol} = {symbol}/Nb", value / request.brakes, "Equal shares")


def engagement_demand(
    request: Request, sheet: Worksheet, device: Device, engagement: Engagement, default_factor: float = 1.5
) -> Demand:
    """Return the demand of a start, reversal or stop within a time."""
    name_figures(request, sheet, engagement)
    label = "Torque to accelerate" if device == "clutch" else "Torque to stop"
    torque = write_need(sheet, engagement, "J", label, "M", "published")
    speed = max(request.speed or 0, abs(engagement.start_speed), engagement.end_speed)
    demand = base_demand(request, sheet, device, torque, speed, default_factor)
    engage(request, demand, engagement)
    return demand


def demand_at_torque(
    request: Request, sheet: Worksheet, device: Device, engagement: Engagement, torque: float
) -> Demand:
    """Return the demand of a start or stop with the torque given, however long that takes."""
    name_figures(request, sheet, engagement)
    engagement.limit, engagement.given_torque = "torque", torque
    engagement.time = engagement.real_time(engagement.inertia, torque)
    sheet.given(M=torque)
    write_need(sheet, engagement, "J", "", "M", "published")
    speed = max(request.speed or 0, abs(engagement.start_speed), engagement.end_speed)
    demand = base_demand(request, sheet, device, torque, speed)
    engage(request, demand, engagement)
    return demand


def name_figures(request: Request, sheet: Worksheet, engagement: Engagement) -> None:
    """Set the engagement's rise time from the request, and record its figures on the worksheet by symbol."""
    engagement.rise = request.rise_time or 0
    sheet.given(Δn=engagement.slip_speed, t=engagement.time, ML=engagement.opposing, Mf=engagement.helping)
    sheet.given(tr=engagement.rise, tL=engagement.lag)


def engage(request: Request, demand: Demand, engagement: Engagement) -> None:
    """Add an engagement to a demand, with the heat that the machine alone makes in it."""
    demand.engagement, sheet = engagement, demand.sheet
    timed, label = engagement.time != math.inf, "Heat per engagement, machine alone"
    if timed or not (engagement.opposing or engagement.helping):
        write_heat(sheet, engagement, "J", label, "W", engagement.time_symbol if timed else "t", "published")
    demand.full_pressure = not timed
    if timed and (request.cycles_per_minute or 0) * (engagement.time + engagement.lag) > 1:
        sheet.warnings.append("The time asked is longer than one whole cycle: check the time and the cycle rate.")


def total_load(request: Request, sheet: Worksheet, label: str, torques: list[float]) -> float:
    """Return the sum of the torques against the unit, recorded as ML. The last of `torques` is the net weight's."""
    if torques[-1] and not any(torques[:-1]):
        sheet.aside(Mg=torques[-1]).step(label, "ML = Mg", torques[-1], "Statics")
    return total(request, sheet, label, "ML", torques)
