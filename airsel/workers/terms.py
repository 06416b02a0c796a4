"""What a search finds a job by."""

from airsel.enquiries.inputs import text_field
from airsel.selection.result import Result


def request_terms(request: object) -> list[str]:
    """Return the terms of a request as it was sent."""
    return [text_field(request, name) for name in ("reference", "customer", "model", "part_number")]


def selection_terms(request: object, result: Result | None) -> list[str]:
    """Return the terms of a request and of the unit that it got."""
    unit = result["selection"] if result else None
    return [*request_terms(request), *((unit["name"], unit["part_number"] or "") if unit else ())]
