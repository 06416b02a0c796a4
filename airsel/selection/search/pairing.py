"""Sizes a press's clutch and brake together, since each starts or stops the other's turning parts too."""

from typing import NamedTuple

from airsel.catalog.records import Catalog, Figure, unit_title
from airsel.selection.checks import Assessment
from airsel.selection.duties import demand_of
from airsel.selection.inputs.request import Partner, Request, altered, changed
from airsel.selection.mechanics.press_pair import companion_request
from airsel.selection.search.candidates import best_of, field_of, scope_of
from airsel.selection.search.changes import PassingChange

NO_PARTNER = "Nothing fits as the other unit of this press, whose turning parts this one must move too."
_FREE_ROUNDS = 3  # after these the brake's inertia may only grow, so that two answers cannot alternate for ever


class PairedRequest(NamedTuple):
    """A press request with its `partner` filled in, and the assessment of that other unit."""

    request: Request
    duty: str  # of the other unit
    other: Assessment | None  # None if no unit fits


def paired(request: Request, catalog: Catalog) -> PairedRequest | None:
    """Size a press's clutch and brake in turn until neither changes; None unless the press is described in full.

    The pair is the same whichever of the two units the request asks for.
    """
    other = companion_request(request)
    if other is None:
        return None
    clutch, brake = (request, other) if request.duty == "press_clutch" else (other, request)
    rounds = 0
    while True:
        best_clutch = _best(clutch, catalog)
        brake = changed(brake, "partner", _partner(best_clutch))
        best_brake = _best(brake, catalog)
        partner, rounds = _partner(best_brake), rounds + 1
        if partner == clutch.partner or (rounds > _FREE_ROUNDS and _inertia(partner) <= _inertia(clutch.partner)):
            break
        clutch = changed(clutch, "partner", partner)
    return (
        PairedRequest(clutch, "press", best_brake)
        if request.duty == "press_clutch"
        else PairedRequest(brake, "press_clutch", best_clutch)
    )


def proved_in_pair(change: PassingChange, catalog: Catalog) -> PassingChange | None:
    """Return a suggested change, reassessed with the press's other unit sized for it; None if the unit then fails."""
    trial = change.assessment.trial
    request = altered(trial.request, model=trial.unit.model, elements=trial.unit.elements, partner=None)
    pair = paired(request, catalog)
    outcome = _best(pair.request, catalog) if pair else None
    if outcome and pair and pair.other is None:
        outcome.is_doubtful = True
    return change._replace(assessment=outcome, partner=pair.other) if outcome and pair else None


def _best(request: Request, catalog: Catalog) -> Assessment | None:
    demand = demand_of(request)
    return best_of(request, demand, field_of(catalog, scope_of(request, demand)).entrants)


def _partner(assessment: Assessment | None) -> Partner:
    if assessment is None:
        return Partner("other unit", Figure(0.0))
    trial, release = assessment.trial, assessment.trial.unit.release_pressure_pa
    return Partner(
        unit_title(trial.unit), trial.own_inertia, release.value if release else 0.0, trial.unit.air_volume_m3
    )


def _inertia(partner: Partner | None) -> float:
    return partner.inertia.value if partner else 0.0
