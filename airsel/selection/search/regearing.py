"""Finds a gear ratio for a roll in tension when no unit passes, or the best one controls the torque poorly.

Heat does not depend on the gearing, while slipping speed and control both improve as the unit turns slower. So a unit
that can shed the heat is tried at a few ratios, down to the one at which its torque runs out.
"""

import math
from collections.abc import Iterator

from airsel.catalog.records import Catalog
from airsel.selection.checks import Assessment
from airsel.selection.checks.doubts import CONTROL_MARGIN_PA, POOR_CONTROL
from airsel.selection.checks.heat import capacity
from airsel.selection.checks.setting import ESTIMATE_MARGIN
from airsel.selection.checks.trial import Trial
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.search.candidates import field_of, scope_of
from airsel.selection.search.changes import PassingChange
from airsel.selection.search.gearing import regeared
from airsel.selection.validation.loading import demand_if_possible

_TORQUE_SHARES = (0.6, 0.75, 0.9)  # of the unit's available torque; a ratio is tried for each
_RATIOS = (0.05, 20.0)  # one or two stages of belts or gears
_UNITS_TRIED = 8


def regearing(request: Request, demand: Demand, catalog: Catalog) -> PassingChange | None:
    """Return the ratio, and for a rewind the speed that goes with it, at which a unit passes and controls well."""
    slip = demand.slip
    if slip is None or request.tension is None:
        return None
    trials = (
        Trial(request, demand, entrant.unit, arrangement, entrant.lining)
        for entrant in field_of(catalog, scope_of(request, demand)).entrants
        for arrangement in entrant.arrangements
    )
    turndown = (slip.core_torque or demand.torque) / demand.torque
    usable = [
        trial
        for trial in trials
        if turndown * (trial.pressure - trial.parasitic) > CONTROL_MARGIN_PA
        and (slip.time or capacity(trial).power >= slip.heat_rate)
    ]
    usable.sort(
        key=lambda trial: (not _is_sure(trial, slip.heat_rate), abs(math.log(trial.design_torque / trial.torque)))
    )
    return next((change for trial in usable[:_UNITS_TRIED] for change in _at_other_ratios(trial)), None)


def _is_sure(trial: Trial, heat_rate: float) -> bool:
    limit = capacity(trial)
    return not limit.missing and heat_rate <= limit.power * (ESTIMATE_MARGIN if limit.basis == "estimated" else 1)


def _at_other_ratios(trial: Trial) -> Iterator[PassingChange]:
    request, display, now = trial.request, trial.request.display, trial.request.ratio or 1
    for share in _TORQUE_SHARES:
        ratio = float(f"{now * trial.design_torque / (share * trial.torque):.2g}")
        if ratio == now or not _RATIOS[0] <= ratio <= _RATIOS[1]:
            continue
        other, values = regeared(request, trial.demand, ratio / now)
        text = f"passes at a gear ratio of {ratio:g} (its speed ÷ the roll's, now {now:g})"
        if other.speed:  # a rewind's drive must keep ahead of the roll
            text += f", driven at {display.text(other.speed, 'speed')}"
        if demand := demand_if_possible(other):
            outcome = Assessment(Trial(other, demand, trial.unit, trial.arrangement, trial.lining))
            if not outcome.failed and POOR_CONTROL not in outcome.doubts:
                yield PassingChange(
                    values, f"{text}, water-cooled" if trial.arrangement.water_cooled else text, outcome
                )
