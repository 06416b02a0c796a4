"""Steps that several duties share."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from airsel.catalog.records import Device
from airsel.selection import formulas
from airsel.selection.duties.demand import Conflict, Demand, Fault, must_agree, needs
from airsel.selection.duties.engagement import Engagement
from airsel.selection.duties.engagement_steps import write_heat, write_need
from airsel.selection.duties.loads import has_inertia, refer, total, with_motions
from airsel.selection.duties.machine import LEAST_USUAL_FACTOR, factor_is_assumed, service_factor
from airsel.selection.inputs.request import Request, changed, present
from airsel.selection.notation.worksheet import Worksheet, formula_number

RAMP_FIELDS = ("rise_time", "valve_cv", "line_volume")


class Stop(NamedTuple):
    """What one brake has to do."""

    engagement: Engagement
    holding: float


def ramp_faults(given: Collection[str]) -> Iterator[Fault]:
    """Yield what is wrong with the choice of `RAMP_FIELDS`."""
    if "rise_time" in given and "valve_cv" in given:
        yield "valve_cv", "Contradictory: give rise_time, or the valve to estimate it from, but not both."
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


def running_torque(request: Request, sheet: Worksheet, symbol: str) -> float | None:
    """Return what a clutch carries once locked, from `power` or `torque`; the greater, if both are given."""
    torque = request.torque
    if request.power:
        rated = rated_torque(request, sheet, symbol, "Running torque")
        must_agree(request, "torque", "torque", rated, "the power at this speed is a torque of", "power")
        torque = max(rated, torque or 0)
    if torque:
        sheet.figures = sheet.figures | {symbol: torque}
    return torque


def share(request: Request, sheet: Worksheet, what: str, symbol: str, value: float) -> float:
    """Return the part of a figure that falls to each of `brakes`."""
    sheet.figures[symbol] = value
    if not value or not request.brakes or request.brakes == 1:
        return value
    sheet.given(Nb=request.brakes)
    sheet.assume_for_safety(
        f"{request.brakes} equal brakes share the duty, and all figures are for one. None is spare: all must work."
    )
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


def name_figures(request: Request, sheet: Worksheet, engagement: Engagement) -> None:
    """Give an engagement the request's ramp, and its figures their symbols."""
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
    if not request.cycles_per_minute:
        sheet.assume_for_safety("No cycle rate is given: heat is checked for one engagement from cold.")
    elif timed and request.cycles_per_minute * (engagement.time + engagement.lag) > 1:
        sheet.warnings.append("The time asked is longer than one whole cycle: check the time and the cycle rate.")
    if request.valve_cv and request.line_volume is None:
        sheet.assume_for_safety("No line volume is given: the valve is taken to sit at the unit's port.")


def _load_torque(request: Request, sheet: Worksheet, label: str, torques: list[float]) -> float:
    """Add up the torques against the unit, of which the last is the net weight."""
    if torques[-1] and not any(torques[:-1]):
        sheet.aside(Mg=torques[-1]).step(label, "ML = Mg", torques[-1], "Statics")
    return total(request, sheet, label, "ML", torques)


def describe_start(
    request: Request, sheet: Worksheet, start_speed: float, end_speed: float, time: float, running: float | None
) -> tuple[Engagement, float]:
    """Return a clutch's engagement, and the torque that it must hold."""
    machine, load = refer(with_motions(request, "clutch", sheet), "clutch", sheet), request.load_torque
    if load is None and running and "starts_under_load" in request.machine_traits:
        load = running
        sheet.assume_for_safety("This machine starts under load, which is taken as the motor's rated torque.")
    elif load is None and running and not machine.opposing:
        sheet.assume_for_safety("The machine starts with no working load.")
    torques = [load or 0, request.friction_torque or 0, machine.opposing]
    opposing = _load_torque(request, sheet, "Torque that resists the clutch", torques)
    engagement = Engagement(
        inertia=machine.inertia, start_speed=start_speed, end_speed=end_speed, time=time, opposing=opposing
    )
    sheet.given(Mh=machine.holding)
    return engagement, machine.holding


def clutch_demand(request: Request, sheet: Worksheet, start_speed: float, end_speed: float, time: float) -> Demand:
    """Return the demand of a clutch that takes its load from one speed to another."""
    running = running_torque(request, sheet, "Mn")
    engagement, holding = describe_start(request, sheet, start_speed, end_speed, time, running)
    demand = engagement_demand(request, sheet, "clutch", engagement)
    demand.holding_torque, demand.running_torque = holding or None, running
    return demand


def add_start(request: Request, demand: Demand, speed: float) -> None:
    """Add the start from rest to the demand of a clutch that is sized on what it carries, if the inertia is given."""
    sheet = demand.sheet
    if not has_inertia(request):
        sheet.assume_for_safety("No inertia is given, so the heat of a start is left to the service factor.")
        return
    at_shaft = changed(request, "speed", demand.speed)
    engagement, holding = describe_start(at_shaft, sheet, 0, speed, request.time or math.inf, demand.torque)
    name_figures(request, sheet, engagement)
    if request.time:
        write_need(sheet, engagement, "J", "Torque to accelerate", "Ma", "published")
    engage(request, demand, engagement)
    demand.sized_on_slip, demand.holding_torque = False, holding or None


def describe_stop(request: Request, sheet: Worksheet, speed: float, time: float, least_holding: float = 0) -> Stop:
    """Return one brake's part in stopping the machine from a speed, and in holding it."""
    request = with_motions(request, "brake", sheet)
    machine, overhauling = refer(request, "brake", sheet), request.overhauling_torque or 0
    opposing = _load_torque(request, sheet, "Torque that drives against the brake", [overhauling, machine.opposing])
    holding = total(request, sheet, "Torque to hold at rest", "Mh", [overhauling, machine.holding])
    if least_holding > holding:
        sheet.given(Mo=least_holding)
        holding = sheet.restate("Torque to hold at rest", "Mh = max(Mh, Mo)", least_holding, "The greater")
    friction = request.friction_torque or 0
    if request.coast_time:
        sheet.given(tc=request.coast_time, n=speed)
        equation = "Mf = J·n/(cAccel·tc)" + " + ML" * bool(opposing)
        coasting = machine.inertia * speed / request.coast_time + opposing
        friction = sheet.step("Friction, from the coast-down", equation, coasting, formula_number(2))
        must_agree(
            request, "friction_torque", "torque", friction, "the coast-down time gives a friction of", "coast_time"
        )
    linear = [load for load in request.loads if load.velocity]
    engagement = Engagement(
        inertia=share(request, sheet, "Inertia", "J", machine.inertia),
        start_speed=speed,
        end_speed=0,
        time=time,
        opposing=share(request, sheet, "Load torque", "ML", opposing),
        helping=share(request, sheet, "Friction", "Mf", friction),
        lag=request.lag or 0,
        travel_per_rad=max(present(load.velocity) for load in linear) / speed if linear else None,
        limit="slip_angle" if request.angle or request.distance else "time",
        uncredited=machine.assisting / (request.brakes or 1),
        hanging_per_rad=max((present(load.velocity) for load in linear if load.hangs), default=0) / speed,
    )
    if request.max_deceleration and not linear:
        raise Conflict("A deceleration needs a linear load in loads to measure it on.", "max_deceleration")
    return Stop(engagement, share(request, sheet, "Holding torque", "Mh", holding))


def hold_after(request: Request, demand: Demand, stop: Stop) -> None:
    """Complete a brake's demand with what it holds at rest, and with what follows from that."""
    demand.holding_torque, sheet = stop.holding or None, demand.sheet
    if stop.engagement.runs_away and stop.engagement.lag:
        sheet.assumptions.append("The required torque and the settings take the speed as steady during the lag.")
    if request.lag is None and request.duty != "press":
        sheet.assume_for_safety("No lag is given: the brake is taken to bite at the signal.")
    guard_the_load(request, demand, hangs=bool(stop.engagement.hanging_per_rad))


def brake_demand(request: Request, sheet: Worksheet, speed: float, time: float) -> Demand:
    """Return the demand of a brake that stops its load from a speed, slipping for a time."""
    stop = describe_stop(request, sheet, speed, time)
    demand = engagement_demand(request, sheet, "brake", stop.engagement)
    hold_after(request, demand, stop)
    return demand


def guard_the_load(request: Request, demand: Demand, *, hangs: bool) -> None:
    """Apply the rules for a brake whose load would run away without it."""
    default_to_fail_safe(request, demand, hangs, "a load hangs on the brake")
    default_to_fail_safe(request, demand, request.hoists, "this is a hoisting machine")
    default_to_fail_safe(request, demand, bool(request.overhauling_torque), "the load drives against the brake")
    if (hangs or request.hoists) and demand.service_factor < LEAST_USUAL_FACTOR:
        demand.sheet.warnings.append(
            f"The service factor {demand.service_factor:g} is below {LEAST_USUAL_FACTOR:g}, "
            "the least that Section Y advises, and a load hangs on this brake."
        )


def default_to_fail_safe(request: Request, demand: Demand, applies: bool, because: str) -> None:
    """Admit only spring-applied brakes where that is the default and the request does not say otherwise."""
    if applies and request.fail_safe is None and not demand.fail_safe:
        demand.fail_safe = True
        demand.sheet.assumptions.append(f"Only spring-applied brakes are tried, because {because}.")
