"""A trial's arithmetic as the working prints it."""

import math

from airsel.selection.checks.trial import Trial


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


def deceleration_text(trial: Trial) -> tuple[str, dict[str, float]]:
    """Return `Trial.deceleration` of the fastest linear load as an expression, with the figures that it adds."""
    stop, event = trial.engagement, trial.hardest
    assert stop and stop.travel_per_rad
    net = "Mr" if trial.unit.family.spring_applied else "Mp"
    net += f"·{event.time_symbol}/tr" * (event.time < stop.rise) + " + Mf" * bool(stop.helping)
    net += " + Mg" * bool(stop.uncredited) + " − ML" * bool(stop.opposing)
    net = f"max(0, {net})" if event.time == math.inf else f"({net})"
    return f"cBrake·{net}·v/(Jt·Δn)", {"v": stop.travel_per_rad * stop.slip_speed, "Mg": stop.uncredited}


def trial_figures(trial: Trial) -> dict[str, float]:
    """Return the value of each symbol that the working of this trial may use."""
    unit, arrangement = trial.unit, trial.arrangement
    figures = trial.demand.sheet.figures | {
        "Mr": unit.torque_rating_n_m,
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
