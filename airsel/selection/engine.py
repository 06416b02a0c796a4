"""The selection: try every unit, rank those that pass, and report."""

from collections.abc import Sequence

from airsel.catalog.records import Catalog
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.request import Request
from airsel.selection.report import Findings, report
from airsel.selection.result import Question, Result
from airsel.selection.search.candidates import assess, field_of, rank, scope_of, shortfall
from airsel.selection.search.changes import combined_change, single_changes


def select(request: Request, catalog: Catalog, asked: Sequence[Question] = ()) -> Result:
    """Return the result of a validated request. Results share their unchanging parts: copy one before altering it."""
    demand = DUTIES[request.duty].demand(request)
    scope = scope_of(request, demand)
    tried = [(entrant, assess(request, demand, entrant)) for entrant in field_of(catalog, scope).entrants]
    passed = sorted((assessment for _, assessment in tried if not assessment.failed), key=rank)
    misses = [pair for pair in tried if pair[1].failed]
    changes, combined = [], None
    if not passed:
        misses.sort(key=lambda pair: shortfall(pair[1]))
        changes = single_changes(request, catalog, misses)
        combined = None if changes else combined_change(misses)
    return report(
        Findings(request, catalog, demand, scope, passed, [miss for _, miss in misses], changes, combined), asked
    )
