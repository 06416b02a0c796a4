"""Records how an ambiguous, unclear or unused input was interpreted."""

from typing import Any, NamedTuple


class FieldReading(NamedTuple):
    """How a field was interpreted, and what to ask about it.

    If there are `others`, the chosen unit is also checked with those values, to see whether `question` matters. If
    there are none, a `question` is always asked.
    """

    field: str  # such as "speed" or "loads.0.mass"
    value: Any  # the value put in the request; None if the field is left out
    note: str  # for the sheet's assumptions
    question: str = ""
    assumed: str = ""  # what is assumed until the question is answered
    others: tuple[float, ...] = ()  # the other values that the input could mean
