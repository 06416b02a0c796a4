"""For the `replace` duty: what a substitute for the installed unit must meet, and how the two differ."""

from airsel.selection.checks import Assessment
from airsel.selection.checks.base import TOLERANCE
from airsel.selection.checks.heat import capacity
from airsel.selection.checks.trial import Trial
from airsel.selection.duties.replace import installed
from airsel.selection.inputs.request import Request, altered
from airsel.selection.mechanics.demand import Demand


def in_place_of(request: Request, demand: Demand) -> tuple[Request, Assessment]:
    """Return a request for any unit that fits the installed unit's space, and the installed unit's assessment.

    This also sets the torque of `demand` to the installed unit's torque.
    """
    unit, arrangement = installed(request)
    lining = (
        request.lining if request.lining and request.lining in unit.family.linings else next(iter(unit.family.linings))
    )
    old = Trial(request, demand, unit, arrangement, lining)
    demand.torque = demand.sheet.figures["M"] = demand.sheet.figures["Md"] = old.torque
    demand.sheet.given(SF=1.0)
    for size, given, what in (
        (arrangement.outside_diameter_m, request.max_diameter, "diameter"),
        (arrangement.length_m, request.max_length, "length"),
    ):
        if not size.known and not given:
            demand.sheet.assume_for_safety(
                f"The installed unit's {what} is not printed: give max_{what} to widen the search."
            )
    anywhere = altered(
        request,
        model=None,
        elements=None,
        arrangement=None,
        lining=None,
        spring_force=None,
        max_diameter=request.max_diameter or arrangement.outside_diameter_m.value,
        max_length=request.max_length or arrangement.length_m.value,
    )
    return anywhere, Assessment(Trial(request, demand, unit, arrangement, lining))


def differences(old: Trial, new: Trial) -> list[str]:
    """Return a sentence for each way in which `new` falls short of the installed unit: heat, cycling, air or speed."""
    found = (_less_heat(old, new), _less_cycling(old, new), _more_air(old, new), _less_speed(old, new))
    return [sentence for sentence in found if sentence]


def _less_heat(old: Trial, new: Trial) -> str:
    theirs, ours, text = capacity(old), capacity(new), old.request.display.text
    if ours.power * TOLERANCE < theirs.power:
        return f"It sheds about {text(ours.power, 'power')} of heat, against {text(theirs.power, 'power')}."
    return "The catalog does not show that it sheds as much heat." if ours.missing else ""


def _less_cycling(old: Trial, new: Trial) -> str:
    theirs, ours = old.unit.family, new.unit.family
    if theirs.cyclic and not ours.cyclic:
        return "It may not be cycled."
    if theirs.cyclic and ours.max_cycles_per_s and not theirs.max_cycles_per_s and not old.request.cycles_per_minute:
        return f"It may make only {old.request.display.text(ours.max_cycles_per_s, 'rate')}."
    return ""


def _more_air(old: Trial, new: Trial) -> str:
    theirs, ours, text = old.unit.release_pressure_pa, new.unit.release_pressure_pa, old.request.display.text
    if ours is None:
        return ""
    if theirs is None:
        return "It is applied by springs and released by air, so its valve works the other way round."
    if not (ours.known and theirs.known):
        return (
            "" if old.request.pressure and ours.known else "The catalog does not show that it releases on the same air."
        )
    if ours.value > theirs.value * TOLERANCE and not old.request.pressure:
        return f"It releases at {text(ours.value, 'pressure')}, against {text(theirs.value, 'pressure')}."
    return ""


def _less_speed(old: Trial, new: Trial) -> str:
    theirs, ours, text = old.unit.max_speed_rad_s, new.unit.max_speed_rad_s, old.request.display.text
    if theirs.known and ours.value * TOLERANCE < theirs.value and not old.request.speed:
        return f"It may turn at {text(ours.value, 'speed')}, against {text(theirs.value, 'speed')}."
    return ""
