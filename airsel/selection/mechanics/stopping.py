"""A brake that stops its load, and then holds it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.demand import Conflict, Demand, Fault
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.mechanics.loads import coasting_friction, lacks_motor, refer, total, with_motions
from airsel.selection.mechanics.machine import LEAST_USUAL_FACTOR
from airsel.selection.mechanics.sizing import (
    RAMP_FIELDS,
    base_demand,
    engage,
    engagement_demand,
    name_figures,
    share,
    total_load,
)
from airsel.selection.notation.worksheet import Worksheet, formula_number

BRAKE_FIELDS = ("brakes", "spare_brakes")
STOP_FIELDS = ("lag", *RAMP_FIELDS, "overspeed_limit", *BRAKE_FIELDS)
DECELERATION_FIELDS = ("deceleration", "max_deceleration", "min_deceleration")


class Stop(NamedTuple):
    """One brake's share of a stop, and the torque that it must then hold at rest."""

    engagement: Engagement
    holding: float


def describe_stop(request: Request, sheet: Worksheet, speed: float, time: float, least_holding: float = 0) -> Stop:
    """Return one brake's part in stopping the machine from a speed, and in holding it."""
    request = with_motions(request, "brake", sheet)
    machine, overhauling = refer(request, "brake", sheet), request.overhauling_torque or 0
    opposing = total_load(request, sheet, "Torque that drives against the brake", [overhauling, machine.opposing])
    holding = total(request, sheet, "Torque to hold at rest", "Mh", [overhauling, machine.holding])
    if least_holding > holding:
        sheet.given(Mo=least_holding)
        holding = sheet.restate("Torque to hold at rest", "Mh = max(Mh, Mo)", least_holding, "The greater")
    friction = coasting_friction(request, sheet, machine.inertia, opposing, machine.assisting)
    linear = [load for load in request.loads if load.velocity]
    fastest = fastest_load(request)
    engagement = Engagement(
        inertia=share(request, sheet, "Inertia", "J", machine.inertia),
        start_speed=speed,
        end_speed=0,
        time=time,
        opposing=share(request, sheet, "Load torque", "ML", opposing),
        helping=share(request, sheet, "Friction", "Mf", friction),
        lag=request.lag or 0,
        travel_per_rad=fastest / speed if fastest else None,
        limit="slip_angle" if request.angle or request.distance else "time",
        uncredited=machine.assisting / (request.brakes or 1),
        hanging_per_rad=max((present(load.velocity) for load in linear if load.hangs and load.mass), default=0) / speed,
        level_per_rad=max((present(load.velocity) for load in linear if load.rides), default=0) / speed,
    )
    for field in ("max_deceleration", "min_deceleration"):
        if getattr(request, field) and not linear:
            raise Conflict("A deceleration needs a linear load in loads to measure it on.", field)
    if request.overspeed_limit and request.overspeed_limit < speed * (1 - 1e-9):
        raise Conflict(
            f"Must be no less than the running speed of {request.display.text(speed, 'speed')}.", "overspeed_limit"
        )
    return Stop(engagement, share(request, sheet, "Holding torque", "Mh", holding))


def hold_after(request: Request, demand: Demand, stop: Stop) -> None:
    """Add the holding torque, the assumptions about the stop and the fail-safe rules to a brake's demand."""
    demand.holding_torque, sheet = stop.holding or None, demand.sheet
    if stop.engagement.runs_away and stop.engagement.lag:
        sheet.assumptions.append("As in the catalog, the required torque takes the speed as steady during the lag.")
    if request.lag is None and request.duty != "press":
        sheet.assume_for_safety("No lag is given: the figures are for a brake that bites at the signal.", "lag")
    if stop.engagement.hanging_per_rad and request.duty == "stop" and not request.hoists:
        sheet.assume_for_safety(
            "The loads move only the way described. If they also move the other way, enter hoist as the machine."
        )
    demand.inertia_assumed = lacks_motor(with_motions(request, "brake", Worksheet()))
    guard_the_load(request, demand, hangs=bool(stop.engagement.hanging_per_rad))


def brake_demand(request: Request, sheet: Worksheet, speed: float, time: float) -> Demand:
    """Return the demand of a brake that stops its load from a speed, slipping for a time."""
    stop = describe_stop(request, sheet, speed, time)
    demand = engagement_demand(request, sheet, "brake", stop.engagement)
    hold_after(request, demand, stop)
    return demand


def holding_demand(request: Request, sheet: Worksheet, stop: Stop, default_factor: float = 1.5) -> Demand:
    """Return the demand of a brake that is sized on its holding torque, with no limit on the stopping time."""
    name_figures(request, sheet, stop.engagement)
    demand = base_demand(request, sheet, "brake", stop.holding, stop.engagement.start_speed, default_factor)
    demand.sized_on_slip = False
    engage(request, demand, stop.engagement)
    return demand


def guard_the_load(request: Request, demand: Demand, *, hangs: bool) -> None:
    """Apply the safety rules for a brake whose failure would let the load run away or make the machine dangerous.

    Set `would_run_away`, default to spring-applied brakes, and warn of a low service factor on a hanging load.
    """
    demand.would_run_away = hangs or request.hoists or bool(request.overhauling_torque)
    default_to_fail_safe(request, demand, hangs, "a load hangs on the brake")
    default_to_fail_safe(request, demand, request.hoists, "this is a hoisting machine")
    default_to_fail_safe(request, demand, bool(request.overhauling_torque), "the load drives against the brake")
    default_to_fail_safe(request, demand, "fail_safe" in request.machine_traits, "this machine must stop without air")
    if (hangs or request.hoists) and demand.service_factor < LEAST_USUAL_FACTOR:
        demand.sheet.warnings.append(
            f"The service factor {demand.service_factor:g} is below {LEAST_USUAL_FACTOR:g}, "
            "the least that Section Y advises, and a load hangs on this brake."
        )


def braking_faults(request: Request) -> Iterator[Fault]:
    """Yield what is impossible in the number of brakes, or in the limits of a stop."""
    if (request.spare_brakes or 0) >= (request.brakes or 1):
        yield (
            "spare_brakes",
            f"Must be fewer than brakes, which is {request.brakes or 1} and counts the spare ones too.",
        )
    if request.min_deceleration and request.max_deceleration and request.min_deceleration > request.max_deceleration:
        yield "min_deceleration", "Contradictory: it is above max_deceleration."
    target = 0.0 if request.is_angular else request.deceleration or 0.0
    if request.max_deceleration and target > request.max_deceleration:
        yield "deceleration", "Contradictory: it is above max_deceleration."


def default_to_fail_safe(request: Request, demand: Demand, applies: bool, because: str) -> None:
    """Admit only spring-applied brakes where that is the default and the request does not say otherwise."""
    if applies and request.fail_safe is None and not demand.fail_safe:
        demand.fail_safe = True
        demand.sheet.assumptions.append(f"Only spring-applied brakes are tried, because {because}.")


def time_within_angle(request: Request, sheet: Worksheet, speed_symbol: str) -> float:
    """Return the slipping time of a stop within `angle`, measured on the shaft whose speed has this symbol."""
    angle, lag = present(request.angle), request.lag or 0
    sheet.given(θ=angle, tL=lag)
    equation = f"t = θ/(3·{speed_symbol})" + (" − 2·tL" if lag else "")
    time = 2 * (angle / sheet.figures[speed_symbol] - lag)
    return sheet.step("Slipping time", equation, time, formula_number(31, 32, 33) if lag else formula_number(32))


def lag_faults(request: Request, field: str, kind: str, rate: float | None) -> Iterator[Fault]:
    """Yield a fault if the lag alone uses up the time, angle or distance that `field` allows.

    `rate` converts the lag to that quantity: a speed for an angle or a distance, and 1 for a time.
    """
    allowed = getattr(request, field)
    if allowed and rate and request.lag and request.lag * rate >= allowed * (1 - 1e-9):
        lost = request.display.text(request.lag * rate, kind)
        yield "lag", f"The lag alone takes {lost}, which leaves none of the {field} for braking."


def fastest_load(request: Request) -> float | None:
    """Return the velocity of the fastest linear load.

    If there is none and the request gives a distance or a linear deceleration, return the fastest cylinder's rim speed.
    Otherwise return None.
    """
    if velocities := [load.velocity for load in request.loads if load.velocity]:
        return max(velocities)
    on_the_rim = request.distance or (request.deceleration and not request.is_angular)
    rims = [load.diameter / 2 * (load.speed or request.speed or 0.0) for load in request.loads if load.diameter]
    return max(rims) if on_the_rim and rims else None


def slipping_time(request: Request, sheet: Worksheet) -> float:
    """Return the slipping time that the time, angle, distance or deceleration asks for; infinite if none is given."""
    lag = request.lag or 0
    if request.deceleration and request.is_angular:
        speed = present(request.speed)
        own = sheet.aside(n=speed, aw=request.deceleration)
        return own.step("Slipping time", "t = n/aw", speed / request.deceleration, "Kinematics")
    if request.deceleration:
        velocity = present(fastest_load(request))
        own = sheet.aside(v=velocity, a=request.deceleration)
        return own.step("Slipping time", "t = cSlowing·v/a", velocity / request.deceleration, "Kinematics")
    if request.angle:
        return time_within_angle(request, sheet, "nk" if "nk" in sheet.figures else "n")
    if request.distance:
        velocity = present(fastest_load(request))
        for field, message in lag_faults(request, "distance", "distance", velocity):
            raise Conflict(message, field)
        sheet.given(s=request.distance)
        equation = "t = cTravel·s/v" + (" − 2·tL" if lag else "")
        own = sheet.aside(v=velocity, tL=lag)
        return own.step("Slipping time", equation, 2 * (request.distance / velocity - lag), formula_number(36, 37))
    if request.time is None:
        return math.inf
    sheet.given(ts=request.time, tL=lag)
    return sheet.step("Slipping time", "t = ts − tL", request.time - lag, formula_number(30)) if lag else request.time
