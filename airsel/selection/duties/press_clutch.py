"""Start a press or shear, and drive its crank through the working stroke."""

import math
from collections.abc import Iterator

from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.defaults import JUST_OVER
from airsel.selection.mechanics.demand import Demand, Fault
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.engagement_steps import write_need
from airsel.selection.mechanics.loads import has_inertia
from airsel.selection.mechanics.omissions import Condition, Range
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
from airsel.selection.mechanics.sizing import base_demand, engage, name_figures
from airsel.selection.mechanics.starting import describe_start
from airsel.selection.notation.worksheet import Worksheet, formula_number

_LONGEST_START = math.pi / 2  # crank angle; beyond it the working stroke may begin while the clutch still slips
_CRANK = "Statics of a crank and rod"


def _faults(request: Request) -> Iterator[Fault]:
    if not request.stroke:
        return
    stroke = request.display.text(request.stroke, "length")
    for name in ("rated_distance", "thickness"):
        if (getattr(request, name) or 0) >= request.stroke:
            yield name, f"Must be less than the stroke of {stroke}."
    if request.rod_length and request.rod_length <= request.stroke / 2:
        yield "rod_length", f"Must be longer than the crank's throw, which is half the stroke of {stroke}."


def _force(request: Request, sheet: Worksheet) -> tuple[float, float]:
    """Return the force on the ram, and the height above the bottom of the stroke from which it acts."""
    if request.tonnage:
        return request.tonnage, present(request.rated_distance)
    length, thickness = present(request.blade_length), present(request.thickness)
    sheet.given(σ=present(request.shear_strength), h=thickness, B=length)
    sheet.assumptions.append("The whole length of the cut is sheared at once: no credit is taken for a raked blade.")
    force = present(request.shear_strength) * thickness * length
    return sheet.step("Force of the cut", "Fp = cCut·σ·h·B", force, "Statics"), thickness


def _working_torque(request: Request, sheet: Worksheet) -> float:
    (force, height), stroke = _force(request, sheet), present(request.stroke)
    throw, rod = stroke / 2, request.rod_length or 2 * stroke
    sheet.given(Fp=force, S=stroke, b=rod, x=height)
    sheet.step("Crank throw", "rk = S/2", throw, "Geometry")
    square = throw + rod - math.hypot(throw, rod)  # crank and rod at right angles: above this the torque falls again
    if height > square:
        height = sheet.restate("Height of the greatest torque", "x = rk + b − √(rk² + b²)", square, "Geometry")
    reach = sheet.step("Crankshaft to wrist pin", "c = rk + b − x", throw + rod - height, "Geometry")
    # The law of cosines by its half angle, which keeps its digits when the angle is small.
    angle = 2 * math.asin(math.sqrt(height * (stroke - height) / (4 * rod * reach)))
    own = sheet.aside()
    own.step("Angle of the rod (asin in radians)", "β = 114.59·asin(√(x·(S − x)/(4·b·c)))", angle, "Law of cosines")
    crank = own.step("Torque at the crank", "Mk = cCrank·Fp·c·tan(β°)", force * reach * math.tan(angle), _CRANK)
    sheet.assume_for_safety("Friction in the crank's bearings and the gearing is left to the service factor.")
    sheet.given(Mk=crank)
    return sheet.step("Torque for the work, at the clutch", "Mw = Mk/i", crank / sheet.figures["i"], _CRANK)


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    request = geared(request, sheet)
    speed, crank = present(request.speed), present(request.crank_speed)
    torque = _working_torque(request, sheet)
    engagement, holding, time = None, 0.0, math.inf
    if has_inertia(request):
        if request.start_angle:
            sheet.given(θ=request.start_angle)
            time = sheet.step("Slipping time", "t = θ/(3·nk)", 2 * request.start_angle / crank, formula_number(32))
        engagement, holding = describe_start(request, sheet, 0, speed, time, None)
        engagement.limit, engagement.crank_ratio = "driven_angle", crank / speed
        name_figures(request, sheet, engagement)
    if engagement and request.start_angle:
        start = write_need(sheet, engagement, "J", "Torque to accelerate", "Ma", "published")
        torque = sheet.step("Torque of the clutch", "M = max(Mw, Ma)", max(torque, start), "The greater")
    demand = base_demand(request, sheet, "clutch", torque, speed)
    if engagement:
        engage(request, demand, engagement)
    demand.cyclic = demand.full_pressure = True
    demand.sized_on_slip = demand.fail_safe = False  # `fail_safe` applies to the press's brake, not its clutch
    demand.holding_torque = holding or None
    return demand


DUTY = Duty(
    name="press_clutch",
    title="Drive a press",
    description="A cyclic clutch that starts a power press or shear, sized from its tonnage or its cut.",
    device="clutch",
    fields=PRESS_FIELDS,
    has_gearing=True,
    idle=("power",),
    required=("stroke",),
    one_of=(TONNAGE, CUT),
    presence=press_presence,
    faults=_faults,
    demand=_demand,
    left_out=(
        *PRESS_LEFT_OUT,
        Range(
            "start_angle",
            "Within what crank angle must the press reach its speed?",
            "that the real start will do, which takes {crank_angle}",
            lambda _, demand: demand.engagement,
            exceeded=lambda _, case: (case.crank_angle or 0) > _LONGEST_START * JUST_OVER,
        ),
        Condition("rod_length", "The connecting rod is at least twice as long as the stroke."),
        of_the_other_unit("angle", "time"),
        Condition(
            "lag ram_weight overspeed_limit brakes spare_brakes",
            "The brake is the one named on this sheet.",
            lambda request, _: request.partner,
        ),
    ),
    train=press_train,
)
