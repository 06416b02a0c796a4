"""The selection: try every unit, rank those that pass, and report."""

from collections.abc import Sequence

from airsel.catalog.records import Catalog
from airsel.selection.duties import demand_of
from airsel.selection.inputs.request import Request
from airsel.selection.report import Findings, report
from airsel.selection.result import Question, Result
from airsel.selection.search.candidates import rank, scope_of, shortfall, try_all
from airsel.selection.search.pairing import NO_PARTNER, paired
from airsel.selection.search.remedies import remedies
from airsel.selection.search.substitutes import differences, in_place_of


def select(request: Request, catalog: Catalog, asked: Sequence[Question] = ()) -> Result:
    """Return the result of a validated request.

    `asked` holds questions that the caller already has about its own input. They are reported with the result's own
    questions, and keep the verdict from being `selected`.
    """
    pair = paired(request, catalog)
    request = pair.request if pair else request
    demand = demand_of(request)
    if pair and pair.other is None:
        demand.sheet.doubts.append(NO_PARTNER)
    wanted, old = in_place_of(request, demand) if request.installed else (request, None)
    tried = try_all(wanted, demand, catalog)
    if old:
        tried = [(entrant, each) for entrant, each in tried if entrant.unit is not old.trial.unit]
    passed = sorted((assessment for _, assessment in tried if not assessment.failed), key=rank)
    if old:
        installed = old.trial
        passed = [old, *sorted(passed, key=lambda each: len(differences(installed, each.trial)))]
    misses = [each for each in tried if each[1].failed]
    if not passed:
        misses.sort(key=lambda each: shortfall(each[1]))
    changes, combined = remedies(request, demand, catalog, passed, misses)
    failed, scope = [miss for _, miss in misses], scope_of(wanted, demand)
    return report(Findings(request, catalog, demand, scope, passed, failed, changes, combined, pair), asked)
