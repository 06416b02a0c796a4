"""The search terms of a job: the texts by which a search finds it."""

from airsel.enquiries.inputs import text_field
from airsel.selection.result import Result


def request_terms(request: object) -> list[str]:
    """Return the search terms of a raw request: its reference, customer, model and part number."""
    return [text_field(request, name) for name in ("reference", "customer", "model", "part_number")]


def selection_terms(request: object, result: Result | None) -> list[str]:
    """Return the search terms of a request, plus the name and part number of the selected unit."""
    unit = result["selection"] if result else None
    return [*request_terms(request), *((unit["name"], unit["part_number"] or "") if unit else ())]
