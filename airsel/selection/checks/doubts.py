"""What keeps a unit that fails no check from being `selected`, and what to confirm in each case."""

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from airsel.quantities.measures import GRAVITY, PSI
from airsel.selection.checks.base import TOLERANCE, Check
from airsel.selection.checks.errata import decisive_errata
from airsel.selection.checks.load_cases import hardest_case
from airsel.selection.checks.setting import HARD_STOP_M_S2
from airsel.selection.checks.torque import PULL_OUT, SETTING, lightest_slip
from airsel.selection.checks.trial import Trial

# These two are our estimates.
CONTROL_MARGIN_PA: Final = 2 * PSI  # for good control, the least air above the parasitic pressure
PLAUSIBLE_PARASITIC_PA = (2 * PSI, 10 * PSI)  # the range tried where the catalog prints no parasitic pressure


class UnitDoubt(NamedTuple):
    """One reason why a unit is provisional. If it `demotes`, the unit ranks behind units with no such doubt."""

    sentence: Callable[[Trial], str]
    demotes: bool = False


def control_margin(trial: Trial) -> float:
    """Return the air pressure, above the parasitic pressure, that a slipping unit needs for its lightest torque."""
    trip = trial.alike[-1]  # the trip with every brake acting, where each brake's torque is lightest
    _, torque, speed = lightest_slip(trip)
    return torque / trip.torque_per_pa - (trip.centrifugal_pressure(speed) if trip.demand.slip else trip.centrifugal)


def _shock(trip: Trial) -> float:
    return trip.deceleration(trip.shocked_per_rad)


def hanging_deceleration(trial: Trial) -> float:
    """Return a hanging load's greatest deceleration on any trip; 0 if the load only creeps or the figure is unknown."""
    return max(_shock(trip) for trip in trial.trips)


def _leans_on_parasitic(trial: Trial, checks: Sequence[Check]) -> bool:
    low, high = PLAUSIBLE_PARASITIC_PA
    lost = (high - trial.parasitic) * trial.torque_per_pa
    return any(
        check.demand > check.limit - (trial.parasitic - low if check.rule is SETTING else lost)
        for check in checks
        if check.rule is SETTING or (check.rule.kind == "torque" and check.rule is not PULL_OUT)
    )


def _parasitic_sentence(trial: Trial) -> str:
    low, high = (trial.request.display.text(pressure, "pressure") for pressure in PLAUSIBLE_PARASITIC_PA)
    return (
        "Ask the factory at what pressure this size's shoes reach the drum. It is not printed, "
        f"and the unit does not pass over the whole plausible range of {low} to {high}."
    )


def _control_sentence(trial: Trial) -> str:
    text = trial.request.display.text
    place = " at the core" if trial.demand.slip and trial.demand.slip.core_torque else ""
    return (
        f"The unit is too large to control this torque well: only {text(max(control_margin(trial), 0), 'pressure')} "
        f"of its air makes torque{place}, and we ask for {text(CONTROL_MARGIN_PA, 'pressure')}. "
        "Change the gearing, or confirm that the regulator can hold so little."
    )


def _hard_stop_sentence(trial: Trial) -> str:
    trip = max(trial.trips, key=_shock)
    return (
        f"The hanging load is stopped at {_shock(trip) / GRAVITY:.3g} g ({hardest_case(trip)}), "
        "and no lower torque passes every check. "
        "Confirm that ropes, structure and load can take that, or ask the factory about a slower application."
    )


def _fewer_springs_sentence(trial: Trial) -> str:
    text = trial.request.display.text
    standard = Trial(trial.request, trial.demand, trial.unit, trial.arrangement, trial.lining)
    hardest = max(standard.trips, key=lambda trip: trip.deceleration(_load_per_rad(trip)))
    slows = hardest.deceleration(_load_per_rad(hardest)) / GRAVITY
    return (
        f"Order it with fewer springs, for {text(trial.rating, 'torque')} with new linings, "
        "and have the factory confirm that torque. "
        f"The standard springs stop the load too hard, at {slows:.3g} g ({hardest_case(hardest)})."
    )


def _load_per_rad(trip: Trial) -> float:
    return trip.engagement.load_per_rad if trip.engagement else 0.0


def _errata_sentence(trial: Trial) -> str:
    doubted = " and ".join(dict.fromkeys(erratum.column for erratum in decisive_errata(trial)))
    return (
        f"The catalog leaves its {doubted} in doubt, and the unit fails on the other figure. "
        "See the errata, and ask the factory."
    )


def _misfit_sentence(trial: Trial) -> str:
    return f"As the catalog lists them, {trial.arrangement.misfit}. Have the factory name the right parts."


MISFIT: Final = UnitDoubt(_misfit_sentence, demotes=True)
PARASITIC: Final = UnitDoubt(_parasitic_sentence)
FEWER_SPRINGS: Final = UnitDoubt(_fewer_springs_sentence)
ERRATUM: Final = UnitDoubt(_errata_sentence)
POOR_CONTROL: Final = UnitDoubt(_control_sentence, demotes=True)
HARD_STOP: Final = UnitDoubt(_hard_stop_sentence)


def doubts_about(trial: Trial, checks: Sequence[Check]) -> list[UnitDoubt]:
    """Return the doubts about a unit that fails none of these checks."""
    doubts, stop = [], trial.engagement
    if trial.arrangement.misfit:
        doubts.append(MISFIT)
    if trial.unit.parasitic_assumed and _leans_on_parasitic(trial, checks):
        doubts.append(PARASITIC)
    if trial.has_fewer_springs:
        doubts.append(FEWER_SPRINGS)
    if decisive_errata(trial):
        doubts.append(ERRATUM)
    if trial.demand.slip and control_margin(trial) * TOLERANCE < CONTROL_MARGIN_PA:
        doubts.append(POOR_CONTROL)
    if stop and stop.hanging_per_rad and hanging_deceleration(trial) > HARD_STOP_M_S2 * TOLERANCE:
        doubts.append(HARD_STOP)
    return doubts
