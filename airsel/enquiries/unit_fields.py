"""Infers which field a figure gives from its unit of measure."""

from collections.abc import Callable, Collection, Iterable

from airsel.enquiries.headers import Heading
from airsel.enquiries.notation import is_two_way
from airsel.quantities.numbers import ReadError
from airsel.quantities.reading import Kind, parse_quantity, written_unit
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import COMMON_FIELDS, FIELDS

# The field that a unit of each kind stands for by default, in any duty.
_GENERAL = ("power", "torque", "inertia", "pressure", "speed", "cycles_per_minute", "time", "ambient_temperature")
# Fields that only some duties have. If two take the same unit, the earlier is the likelier.
_SPECIAL = ("tonnage", "load_weight", "moving_mass", "tension", "hoist_speed", "belt_speed", "web_speed", "capacity")


def field_for(has_unit_of: Callable[[Kind], bool], duties: Collection[str], named: Iterable[str] = ()) -> str | None:
    """Return the field that a unit stands for in these duties, or None. A field `named` next to it is preferred."""
    open_to = {*COMMON_FIELDS, *(field for duty in duties or DUTIES for field in DUTIES[duty].fields)}

    def fits(field: str) -> bool:
        return field in FIELDS and any(map(has_unit_of, Heading(field, FIELDS[field]).kinds))

    if field := next((each for each in named if each in open_to and fits(each)), None):
        return field
    special = {next((f for f in _SPECIAL if f in DUTIES[duty].fields and fits(f)), None) for duty in duties} - {None}
    return special.pop() if len(special) == 1 else next(filter(fits, _GENERAL), None)


def is_plausible(field: str, figure: str, unit: str | None = None) -> bool:
    """Return whether a machine could have this figure, or it is too unclear to tell."""
    spec = FIELDS[field]
    (low, high), kind = spec.plausible, Heading(field, spec).kind
    try:
        value = figure if written_unit(figure) else {"value": figure, "unit": unit}
        return not kind or is_two_way(figure) or low <= parse_quantity(value, kind, "us") <= high
    except ReadError:
        return True
