"""The three kinds of optional field. Each declares what it means to leave its fields out.

A text may name figures of the chosen unit in braces, such as {stop}; `search.figures` fills them in.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, NamedTuple

from airsel.catalog.records import Unit
from airsel.selection.inputs.fields import LOAD_KINDS
from airsel.selection.inputs.request import Request, changed_at
from airsel.selection.mechanics.demand import Demand, LoadCase

Answer = Callable[[Request], Request]
When = Callable[[Request, Demand], object]
ForUnits = Callable[[Request, Unit], object]


# A field is not left out if the one that stands in for it is given.
_STAND_INS: Final = {"torque": "driven_torque", "time": "deceleration", "friction_torque": "coast_time"}


class Harmless(NamedTuple):
    """The default is the cautious end, or nothing depends on it."""

    fields: str  # with spaces between; a field of a load is "loads.speed"
    why: str


class Condition(NamedTuple):
    """The answer holds only if the site provides what `text` says, and page one prints that."""

    fields: str
    text: str
    when: When | None = None  # if this is false, nothing depends on the field
    units: ForUnits | None = None  # the units that it concerns, if not all


class Limit(NamedTuple):
    """Where to look for the answer up to which a unit holds. The search runs from the kindest value to the worst."""

    kind: str  # of quantity
    span: Callable[[Request, Demand], tuple[float, float] | None]
    text: str = "It holds up to {}."
    put: Callable[[Request, Demand, float], Request] | None = None  # if the value is not simply the field's
    wide: bool = False  # the span covers many powers of ten, and the unit may fail at its kind end too


@dataclass(frozen=True, eq=False)
class Range:
    """The unit is sized on the default and tried over the range. If it fails anywhere, the first field is asked for.

    A fact of the machine has `worst` answers; with none it has no bound, and is always asked for. A limit that the
    machine sets has instead `exceeded`, which tells a load case that is beyond what any such machine bears.
    """

    fields: str
    question: str
    assumed: str
    when: When
    worst: Callable[[Request, Demand], Sequence[Answer]] | None = None
    exceeded: Callable[[Request, LoadCase], bool] | None = None
    limit: Limit | None = None
    unfactored: bool = False  # the service factor is there to cover it, so it is tried with none
    units: ForUnits | None = None  # the units that it concerns; such a fact has no bearing on the others
    given: bool = False  # it doubts a field that is given, and not one that is left out

    @property
    def field(self) -> str:
        """The field that settles it."""
        return self.fields.partition(" ")[0]


Omission = Harmless | Condition | Range


def giving(field: str, value: Any) -> Answer:
    """Return the answer that gives a field this value."""
    return lambda request: changed_at(request, field, value)


def is_left_out(request: Request, field: str) -> bool:
    """Return whether a request lacks a field; or, for a field of a load, whether any load that could have it does."""
    if field.startswith("loads."):
        name = field.removeprefix("loads.")
        return any(getattr(load, name) is None and name in LOAD_KINDS[load.kind] for load in request.loads)
    value = getattr(request, field)
    if value is not None and value != ():
        return False
    return field not in _STAND_INS or getattr(request, _STAND_INS[field]) is None
