"""What was made of an input that could not be taken just as it was typed."""

from typing import Any, NamedTuple


class FieldReading(NamedTuple):
    """How a field was read. With `others`, the unit is tried on those too; without, any `question` is always asked."""

    field: str  # such as "speed" or "loads.0.mass"
    value: Any  # that the request holds; None if the field is left out
    note: str  # for the sheet's assumptions
    question: str = ""
    assumed: str = ""
    others: tuple[float, ...] = ()
