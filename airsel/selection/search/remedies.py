"""What to change when no unit passes, or when the best cannot control its torque."""

from airsel.catalog.records import Catalog
from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import POOR_CONTROL
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.search.changes import Misses, PassingChange, combined_change, single_changes
from airsel.selection.search.pairing import proved_in_pair
from airsel.selection.search.regearing import regearing


def remedies(
    request: Request, demand: Demand, catalog: Catalog, passed: list[Assessment], misses: Misses
) -> tuple[list[PassingChange], PassingChange | None]:
    """Return the one-field changes that make a unit pass, and a change of several fields or None."""
    if passed and POOR_CONTROL not in passed[0].doubts:
        return [], None
    found = [] if passed else single_changes(request, catalog, misses)
    if geared := regearing(request, demand, catalog):
        found = [geared, *(change for change in found if "ratio" not in change.values)]
    changes = [change for change in found if len(change.values) == 1]
    combined = next((change for change in found if len(change.values) > 1), None)
    if not (passed or changes or combined):
        combined = combined_change(misses)
    if request.partner:
        changes = [proved for change in changes if (proved := proved_in_pair(change, catalog))]
        combined = combined and proved_in_pair(combined, catalog)
    return changes, combined
