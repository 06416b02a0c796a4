"""Torque and the pressure that it takes."""

from airsel.selection.checks.base import Check, Rule, Working
from airsel.selection.checks.expressions import pressure_text, torque_text
from airsel.selection.checks.trial import Trial


def missing_inertia(trial: Trial) -> str:
    """Name the unit's own inertia as a missing figure, if the catalog lacks it."""
    return "" if trial.own_inertia.known else "the inertia of the unit's own rotating parts"


def _available(trial: Trial, demand: str, centrifugal: float) -> Working:
    remark = "The parasitic pressure of this size is not printed; that of sizes 6 and 8 is used."
    return Working(
        demand, torque_text(trial, centrifugal), trial.unit.source, None, remark * trial.unit.parasitic_assumed
    )


def _torque_working(trial: Trial) -> Working:
    engagement = trial.demand.engagement
    needed = engagement.torque_text("Jt") if engagement else "M"
    return _available(trial, f"SF·({needed})" if needed.endswith("ML") else f"SF·{needed}", trial.centrifugal)


def _pressure_working(trial: Trial) -> Working:
    text = pressure_text(trial, "SF·Mu" if trial.demand.engagement else "SF·M", trial.centrifugal)
    if trial.pressure_for(trial.design_torque) < trial.parasitic:
        text = f"max(pp, {text})"
    limit = "pressure in continuous slip" if trial.max_pressure != trial.unit.family.max_pressure_pa else "pressure"
    return Working(text, "pmax", f"{trial.unit.family.source}, maximum {limit}")


def _release_working(trial: Trial) -> Working:
    remark = "No supply pressure is given: provide at least the release pressure." * (trial.request.pressure is None)
    return Working("prel", "po" if trial.request.pressure else "pmax", trial.unit.source, None, remark)


def _lightest_slip(trial: Trial) -> tuple[str, float, float]:
    """Return the least torque at which the clutch must slip, with its symbol and the element's speed there."""
    demand, slip = trial.demand, trial.demand.slip
    if slip and slip.core_torque:
        return "Mc", slip.core_torque, slip.core_element_speed
    return "M", demand.torque, slip.element_speed if slip else demand.speed


def _setting_working(trial: Trial) -> Working:
    symbol, _, speed = _lightest_slip(trial)
    remark = "The shoes' own weight must not carry the slip torque."
    return Working("Cs·n2²", pressure_text(trial, symbol, 0), trial.unit.source, {"n2": speed}, remark)


TORQUE = Rule("torque", "Torque", "torque", _torque_working)
HOLDING = Rule("holding_torque", "Holding torque", "torque", lambda t: _available(t, "SF·Mh", t.centrifugal))
STALL = Rule("stall_torque", "Torque at converter stall", "torque", lambda t: _available(t, "Ms", 0))
PRESSURE = Rule("pressure", "Pressure for the design torque", "pressure", _pressure_working)
RELEASE = Rule("release_pressure", "Release pressure", "pressure", _release_working)
SETTING = Rule("slip_setting", "Centrifugal pressure", "pressure", _setting_working)


def check_torque(trial: Trial, checks: list[Check]) -> None:
    """Add the torque checks of the duty, and the pressure check of the unit."""
    demand, unit, basis = trial.demand, trial.unit, trial.torque_basis
    rating = trial.missing_rating
    missing = rating or missing_inertia(trial)
    design = trial.design_torque
    checks.append(Check(TORQUE, design, trial.torque, basis, missing))
    if demand.holding_torque and demand.engagement:
        checks.append(Check(HOLDING, demand.design_holding_torque, trial.torque, basis, rating))
    if demand.stall_torque:
        checks.append(Check(STALL, demand.stall_torque, trial.air_torque(0), unit.rating_basis, rating))
    release = unit.release_pressure_pa
    if release:
        supply = trial.pressure if trial.request.pressure else trial.max_pressure
        checks.append(Check(RELEASE, release.value, supply, missing="" if release.known else "the release pressure"))
        return
    checks.append(Check(PRESSURE, max(trial.pressure_for(design), trial.parasitic), trial.max_pressure, basis, missing))
    if demand.limits_torque or demand.slip:
        _, torque, speed = _lightest_slip(trial)
        gain = trial.centrifugal_pressure(speed)
        if gain > 0:
            checks.append(Check(SETTING, gain, trial.pressure_for(torque, 0), basis))
