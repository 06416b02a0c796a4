"""What the name of a machine says about its duty."""

from airsel.selection.inputs import service_factors
from airsel.selection.inputs.fields import DRIVE_FACTORS
from airsel.selection.inputs.request import Request
from airsel.selection.notation.worksheet import Worksheet

ASSUMED_FACTOR = 2.0  # the top of Section Y's usual range
HIGHEST_FACTOR = 3.0  # the highest factor in Section Y's table
LEAST_USUAL_FACTOR = 1.3
_LACKED = "which our tables lack: ask the factory."
LIGHT_TENSION = f"Without other gearing, so light a torque usually takes a small caliper or magnetic unit, {_LACKED}"
HEAVY_TENSION = f"Heavy or fast tension is usually held by caliper or water-cooled disc brakes, {_LACKED}"

# These duties calculate the load in full, so a machine that they are meant for needs no factor from the table.
_SELF_CONTAINED = ("press", "press_clutch", "tension", "slip")


def factor_is_assumed(request: Request) -> bool:
    """Return whether a machine is named whose service factor neither the table nor the request gives."""
    row = request.machine_row
    if request.service_factor is not None or _drive(request):
        return False
    if row is None or row.factor:
        return request.machine_is_unknown and request.duty not in _SELF_CONTAINED
    return not (request.duty in _SELF_CONTAINED and request.duty in row.duties)


def service_factor(request: Request, sheet: Worksheet, default: float = 1.5) -> float:
    """Return the service factor, and state where it came from unless it was given."""
    row = request.machine_row
    if request.service_factor is not None:
        factor = request.service_factor
    elif drive := _drive(request):
        factor = DRIVE_FACTORS[drive]
        driven = drive.replace("_", " ")
        sheet.assumptions.append(f"Service factor {factor:g}, for an engine driving a {driven} (Section X).")
    elif row and row.factor:
        factor = row.factor
        among = (
            f", the highest of the {request.machine_rows} rows that the name fits" if request.machine_rows > 1 else ""
        )
        doubt = (
            " That row is hard to read in our copy: check it against the print." if row.confidence == "likely" else ""
        )
        label = service_factors.label(row)
        sheet.assumptions.append(f"Service factor {factor:g}, for {label} ({row.source}){among}.{doubt}")
    elif row and factor_is_assumed(request):
        factor = ASSUMED_FACTOR
        rows = f"the {request.machine_rows} rows that the name fits"
        sheet.assume_for_safety(
            f"Service factor {factor:g}, the top of the usual range: our copy of the table has none for "
            f"{rows if request.machine_rows > 1 else service_factors.label(row)}."
        )
    elif factor_is_assumed(request):
        factor = ASSUMED_FACTOR
        sheet.assume_for_safety(f"Service factor {factor:g}, the top of the usual range: the table lacks this machine.")
    else:
        factor = default
        why = "the table has none for this machine" if request.machine else "neither a factor nor a machine is given"
        sheet.assumptions.append(f"Service factor {factor:g}, since {why}.")
    if row and row.factor and row.factor > factor:
        label = service_factors.label(row)
        sheet.warnings.append(f"The service factor {factor:g} is below the {row.factor:g} for {label}.")
    if row and not row.factor and request.duty not in row.duties and (procedure := service_factors.procedure(row)):
        sheet.doubts.append(procedure)
    return factor


def usual_product(request: Request) -> str:
    """Return a note if the machine usually takes a product line that our tables lack; otherwise ""."""
    if "usually_vc" in request.machine_traits:
        return "The usual unit for this machine is a VC, and our tables lack nearly all of that line: ask the factory."
    return HEAVY_TENSION if "heavy_tension" in request.machine_traits else ""


def _drive(request: Request) -> str | None:
    row = request.machine_row
    return request.drive or (row.drive if row and request.duty == "engine" else None)
