"""The three kinds of rule for an omitted optional field: `Harmless`, `Condition` and `Range`.

A rule's text may name figures of the chosen unit in braces, such as {stop}; `search.figures` fills them in.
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
    """An omission that needs no question, because the default is conservative or nothing depends on the field."""

    fields: str  # field names separated by spaces; a load's field is written like "loads.speed"
    why: str


class Condition(NamedTuple):
    """An omission that becomes a condition on the site: the result holds only if `text` is true. Page one prints it."""

    fields: str
    text: str
    when: When | None = None  # the condition applies only where this returns true
    units: ForUnits | None = None  # the units that it concerns, if not all


class Limit(NamedTuple):
    """How to search for the worst value of an omitted field at which a unit still passes.

    `span` returns the most favourable value and the worst, and the search runs from the first to the second.
    """

    kind: str  # the kind of quantity, such as "mass"
    span: Callable[[Request, Demand], tuple[float, float] | None]
    text: str = "It holds up to {}."
    put: Callable[[Request, Demand, float], Request] | None = None  # applies the trial value; None sets the field
    wide: bool = False  # the span covers many powers of ten, and the unit may fail at its favourable end too


@dataclass(frozen=True, eq=False)
class Range:
    """An omission that becomes a question if the unit fails for some plausible value of the field.

    The unit is sized on the default, then tried with each answer that `worst` returns. If it fails with any, the first
    of `fields` is asked for. With no answers to try, the field has no bound and is always asked for.

    If the field is a limit that the machine sets, such as `max_deceleration`, the rule has `exceeded` in place of
    `worst`. It returns whether a load case goes beyond what such a machine can be assumed to bear.
    """

    fields: str
    question: str
    assumed: str
    when: When
    worst: Callable[[Request, Demand], Sequence[Answer]] | None = None
    exceeded: Callable[[Request, LoadCase], bool] | None = None
    limit: Limit | None = None
    unfactored: bool = False  # the service factor exists to cover this range, so the range is tried without it
    units: ForUnits | None = None  # the units that it concerns, if the field has no bearing on the others
    given: bool = False  # the rule questions a field that is given, instead of one that is omitted

    @property
    def field(self) -> str:
        """The field that answers the question."""
        return self.fields.partition(" ")[0]


Omission = Harmless | Condition | Range


def giving(field: str, value: Any) -> Answer:
    """Return an `Answer`: a function that sets this field of a request to this value."""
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
