"""A trial's formulas as text, and the values of their symbols, for the printed calculation."""

import math

from airsel.selection.checks.trial import Trial
from airsel.selection.mechanics.engagement import Engagement


def factors_text(trial: Trial) -> str:
    """Return the rating with its multipliers, as an expression."""
    family = trial.unit.family
    worn = "·kw" if family.spring_applied and trial.request.wear != "new" else ""
    return "Mr" + worn + ("·kl" if family.linings[trial.lining] != 1 else "") + ("·ks" if trial.uplift != 1 else "")


def torque_text(trial: Trial, centrifugal: float) -> str:
    """Return the torque available, as an expression."""
    if trial.unit.family.spring_applied:
        return factors_text(trial)
    text = "po − pp" + ("" if not centrifugal else " + Cs·ne²" if centrifugal > 0 else " − Cs·ne²")
    effective = f"({text})" if trial.air_torque(centrifugal) else f"max(0, {text})"
    return f"{factors_text(trial)}·{effective}/cRated"


def pressure_text(trial: Trial, torque: str, centrifugal: float) -> str:
    """Return `pressure_for` as an expression."""
    speed = "" if not centrifugal else " − Cs·ne²" if centrifugal > 0 else " + Cs·ne²"
    factors = factors_text(trial)
    return f"pp{speed} + cRated·{torque}/" + (factors if factors == "Mr" else f"({factors})")


def deceleration_text(trial: Trial, stop: Engagement, linings: str) -> tuple[str, dict[str, float]]:
    """Return the expression for the fastest linear load's deceleration, and the values of its extra symbols."""
    first, spring_applied = trial.engagement, trial.unit.family.spring_applied
    assert first
    net = "Mp" if not spring_applied else "Mr" if linings == "new" else "Mr·kw"
    time = stop.real_time(trial.inertia, trial.setting_torque if linings == "new" else trial.weakest_torque)
    helped = stop.helping != first.helping
    symbol = "th" if helped else f"t{'r' if stop is trial.runaway else ''}{linings[0] if spring_applied else 'p'}"
    terms = ((f"·{symbol}/tr", time < stop.rise), (" + Mf", first.helping), (" + Mg", helped), (" − ML", stop.opposing))
    net += "".join(text for text, applies in terms if applies)
    net = f"max(0, {net})" if time == math.inf else f"({net})"
    figures = {"v": first.load_per_rad * first.slip_speed, "Mg": first.uncredited, symbol: time}
    return f"cBrake·{net}·v/(Jt·Δn)", figures


def trial_figures(trial: Trial) -> dict[str, float]:
    """Return the value of each symbol that the working of this trial may use."""
    unit, arrangement = trial.unit, trial.arrangement
    figures = trial.demand.sheet.figures | {
        "Mr": trial.rating,
        "Me": trial.torque,
        "Mu": trial.slipping_need,
        "Mp": trial.setting_torque,
        "kl": unit.family.linings[trial.lining],
        "ks": trial.uplift,
        "kw": unit.worn_multiplier.value,
        "po": trial.pressure,
        "pp": trial.parasitic,
        "Cs": unit.centrifugal_pa_s2,
        "ne": trial.element_speed or trial.demand.speed,
        "Ju": trial.own_inertia.value,
        "Jt": trial.inertia,
        "A": unit.friction_area_m2.value,
        "Df": unit.friction_diameter_m,
        "Kt": arrangement.heat_factor or 1.0,
        "f": trial.request.cycles_per_minute or 0.0,
    }
    if trial.engagement:
        figures["tr"] = trial.engagement.rise
        figures["ta"] = trial.engagement.allowed_time(trial.inertia)
    if trial.runaway:
        figures["nL"] = trial.runaway.start_speed
    for event in trial.events + trial.runaway_events:
        figures[event.heat_symbol], figures[event.time_symbol] = event.heat, event.time
    return figures
