"""What a search finds a job by."""

from airsel.selection.inputs.fields import MAX_TEXT
from airsel.selection.result import Result


def text_field(request: object, name: str) -> str:
    """Return a text field of a request that may be faulty; nothing if it has none."""
    value = request.get(name) if isinstance(request, dict) else None
    return str(value).strip()[:MAX_TEXT] if isinstance(value, str | int | float) else ""


def request_terms(request: object) -> list[str]:
    """Return the terms of a request as it was sent."""
    return [text_field(request, name) for name in ("reference", "customer", "model", "part_number")]


def selection_terms(request: object, result: Result | None) -> list[str]:
    """Return the terms of a request and of the unit that it got."""
    unit = result["selection"] if result else None
    return [*request_terms(request), *((unit["name"], unit["part_number"] or "") if unit else ())]
