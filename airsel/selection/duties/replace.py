"""Replace an installed unit: list its parts, and the units that fit its space with at least its torque."""

from airsel.catalog.records import Arrangement, Device, Unit
from airsel.selection.inputs.fields import COMMON_FIELDS
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.omissions import Harmless, Range
from airsel.selection.notation.symbols import RATING_PRESSURE_PA
from airsel.selection.notation.worksheet import Worksheet

NO_DUTY = "No duty was checked. If the old unit wore fast or slipped, or the machine has changed, size the machine."


def installed(request: Request) -> tuple[Unit, Arrangement]:
    """Return the installed unit and its arrangement: as requested, else as the part number implies, else the first."""
    use = request.installed[0]
    named = (each for each in use.unit.arrangements if each.name == request.arrangement)
    return use.unit, next(named, use.arrangement or use.unit.arrangements[0])


def _demand(request: Request) -> Demand:
    """Return a demand for the installed unit's rated torque.

    The search for substitutes later replaces the rating with the torque that the installed unit really gives.
    """
    unit, arrangement = installed(request)
    device: Device = "clutch" if "clutch" in arrangement.devices else "brake"
    sheet = Worksheet(doubts=[NO_DUTY])
    having_the_part = [use.arrangement for use in request.installed if use.unit is unit and use.arrangement]
    if len(having_the_part or unit.arrangements) > 1 and not request.arrangement:
        sheet.assume_for_safety(f"The installed unit is taken as a {device} in arrangement {arrangement.name}.")
    return Demand(
        device=device,
        torque=unit.torque_rating_n_m,
        service_factor=1.0,
        speed=request.speed or 0,
        sheet=sheet,
        at_rest=unit.family.at_rest_only,
        fail_safe=unit.family.spring_applied or bool(request.fail_safe and device == "brake"),
        cyclic=bool(request.cycles_per_minute),
        default_pressure=RATING_PRESSURE_PA,
    )


DUTY = Duty(
    name="replace",
    title="Replace a unit",
    description="The parts and spares of an installed unit, and the units of no less torque that fit its space.",
    device="either",
    fields=("part_number",),
    some_of=("model", "part_number"),
    demand=_demand,
    left_out=(
        Range(
            "model part_number",
            "This part is used in {installed}. Which is installed?",
            "the first",
            lambda request, _: len({use.unit for use in request.installed}) > 1,
        ),
        Harmless(" ".join(COMMON_FIELDS), "No duty is checked, so no unit is ever selected."),
    ),
    train=lambda request, demand: [],
)
