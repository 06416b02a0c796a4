"""Steps that several duties share."""

from airsel.catalog.records import Device
from airsel.selection import formulas
from airsel.selection.duties.demand import Demand, Engagement
from airsel.selection.duties.loads import refer, total
from airsel.selection.inputs import service_factors
from airsel.selection.inputs.fields import DRIVE_FACTORS
from airsel.selection.inputs.request import Request
from airsel.selection.notation.worksheet import Worksheet, formula_number


def service_factor(request: Request, sheet: Worksheet, default: float = 1.5) -> float:
    """Return the service factor, and state where it came from unless it was given."""
    row = request.machine_row
    if request.service_factor is not None:
        factor = request.service_factor
    elif request.drive:
        factor = DRIVE_FACTORS[request.drive]
        drive = request.drive.replace("_", " ")
        sheet.assumptions.append(f"Service factor {factor:g}, for an engine driving a {drive} (Section X).")
    elif row and row.factor:
        factor = row.factor
        doubt = " That row is hard to read in our copy: check it against the print." * (row.confidence == "likely")
        sheet.assumptions.append(f"Service factor {factor:g}, for {service_factors.label(row)} ({row.source}).{doubt}")
    else:
        factor = default
        sheet.assumptions.append(f"Service factor {factor:g}, since neither a factor nor a machine is given.")
    if row and row.factor and row.factor > factor:
        sheet.warnings.append(
            f"The service factor {factor:g} is below the {row.factor:g} for {service_factors.label(row)}."
        )
    return factor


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
    )


def engagement_demand(request: Request, sheet: Worksheet, device: Device, engagement: Engagement) -> Demand:
    """Return the demand of a start, reversal or stop."""
    inertia, time = engagement.inertia, engagement.time
    sheet.given(Δn=engagement.slip_speed, t=time, ML=engagement.opposing, Mf=engagement.helping)
    label = "Torque to accelerate" if device == "clutch" else "Torque to stop"
    torque = sheet.step(label, f"M = {engagement.torque_text('J')}", engagement.torque(inertia), formula_number(1, 2))
    speed = max(request.speed or 0, abs(engagement.start_speed), engagement.end_speed)
    demand = base_demand(request, sheet, device, torque, speed)
    demand.engagement = engagement
    heat = engagement.heat(inertia, time)
    source = formula_number(12, 17) if engagement.opposing else formula_number(17)
    sheet.step("Heat per engagement, machine alone", f"W = {engagement.heat_text('J', 't')}", heat, source)
    if not request.cycles_per_minute:
        sheet.assumptions.append("No cycle rate is given: heat is checked for one engagement from cold.")
    elif request.cycles_per_minute * (time + engagement.lag) > 1:
        sheet.warnings.append("The time asked is longer than one whole cycle: check the time and the cycle rate.")
    return demand


def clutch_demand(request: Request, sheet: Worksheet, start_speed: float, end_speed: float, time: float) -> Demand:
    """Return the demand of a clutch that takes its load from one speed to another."""
    machine = refer(request, "clutch", sheet)
    torques = [request.load_torque or 0, request.friction_torque or 0, machine.opposing]
    opposing = total(request, sheet, "Torque that resists the clutch", "ML", torques)
    engagement = Engagement(
        inertia=machine.inertia, start_speed=start_speed, end_speed=end_speed, time=time, opposing=opposing
    )
    demand = engagement_demand(request, sheet, "clutch", engagement)
    demand.holding_torque = machine.holding or None
    return demand


def brake_demand(request: Request, sheet: Worksheet, speed: float, time: float) -> Demand:
    """Return the demand of a brake that stops its load from a speed, slipping for a time."""
    machine = refer(request, "brake", sheet)
    overhauling = request.overhauling_torque or 0
    engagement = Engagement(
        inertia=machine.inertia,
        start_speed=speed,
        end_speed=0,
        time=time,
        opposing=total(request, sheet, "Torque that drives against the brake", "ML", [overhauling, machine.opposing]),
        helping=request.friction_torque or 0,
        lag=request.lag or 0,
    )
    holding = total(request, sheet, "Torque to hold at rest", "Mh", [overhauling, machine.holding])
    demand = engagement_demand(request, sheet, "brake", engagement)
    demand.holding_torque = holding or None
    if engagement.runs_away:
        sheet.assumptions.append("The required torque and the settings take the speed as steady during the lag.")
    if request.lag is None:
        sheet.assumptions.append("No lag is given: the brake is taken to give its torque at the signal.")
    default_to_fail_safe(request, demand, machine.holding > 0, "a load hangs on the brake")
    return demand


def default_to_fail_safe(request: Request, demand: Demand, applies: bool, because: str) -> None:
    """Admit only spring-applied brakes where that is the default and the request does not say otherwise."""
    if applies and request.fail_safe is None and not demand.fail_safe:
        demand.fail_safe = True
        demand.sheet.assumptions.append(f"Only spring-applied brakes are tried, because {because}.")
