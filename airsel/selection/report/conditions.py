"""The conditions of a result: what the site must provide, mostly because the request left a field out."""

from airsel.selection.checks.trial import Trial
from airsel.selection.duties import omissions_of
from airsel.selection.mechanics.omissions import Condition, is_left_out
from airsel.selection.search.figures import filled


def conditions(trial: Trial, asked: set[str]) -> list[str]:
    """Return the text of each condition once, leaving out any about a field in `asked`."""
    request, demand = trial.request, trial.demand
    found = (
        filled(omission.text, trial)
        for omission, fields in omissions_of(request.duty)
        if isinstance(omission, Condition)
        and asked.isdisjoint(fields)
        and any(is_left_out(request, field) for field in fields)
        and (omission.when is None or omission.when(request, demand))
        and (omission.units is None or omission.units(request, trial.unit))
    )
    return list(dict.fromkeys([*_of_the_unit(trial), *found]))


def _of_the_unit(trial: Trial) -> list[str]:
    if not (trial.arrangement.water_cooled and trial.demand.slip):
        return []
    heat = trial.request.display.text(trial.demand.slip.heat_rate, "power")
    return [f"Cooling water takes {heat} from the drum, and never freezes in it. Ask the factory for the flow."]
