"""Checks of torque, of deceleration, and of the air pressure that the unit needs."""

from typing import Final

from airsel.selection.checks.base import Check, Rule, Working
from airsel.selection.checks.expressions import deceleration_text, pressure_text, torque_text
from airsel.selection.checks.load_cases import as_sized, case_name, hardest_case
from airsel.selection.checks.trial import Trial
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.mechanics.engagement_steps import needed_text


def missing_inertia(trial: Trial) -> str:
    """Return the name of the inertia or air volume that the engagement needs and the catalog lacks; else ""."""
    if not trial.own_inertia.known:
        return "the inertia of the unit's own rotating parts"
    request = trial.request
    if request.partner and not request.partner.inertia.known:
        return f"the inertia of the {request.partner.name} that turns with it"
    if not trial.unit.air_volume_m3 and trial.engagement and request.estimates_rise:
        return "the unit's air volume"
    return ""


def rating_source(trial: Trial) -> str:
    """Return where the unit's torque comes from."""
    return "To be ordered with fewer springs" if trial.has_fewer_springs else trial.unit.source


def _available(trial: Trial, demand: str, centrifugal: float) -> Working:
    remark = "The parasitic pressure of this size is not printed; that of sizes 6 and 8 is used."
    return Working(
        demand,
        torque_text(trial, centrifugal),
        rating_source(trial),
        None,
        remark if trial.unit.parasitic_assumed else "",
    )


def _slipping_working(trial: Trial) -> Working:
    assert trial.engagement
    needed = needed_text(trial.engagement, "Jt", trial.inertia)
    return _available(trial, f"SF·({needed})" if needed.endswith("ML") else f"SF·{needed}", trial.slipping_centrifugal)


def _torque_working(trial: Trial) -> Working:
    if trial.engagement and trial.demand.sized_on_slip:
        return _slipping_working(trial)
    return _available(trial, "SF·M", trial.centrifugal)


def _pull_out_working(trial: Trial) -> Working:
    remark = "The clutch must slip before the motor stalls."
    return Working("Mp", "kp·Mn", "Limit from the request", {"kp": trial.request.pull_out or 0}, remark)


def _deceleration_working(trial: Trial) -> Working:
    text, figures = deceleration_text(trial, trial.hardest_stop(), "new")
    return Working(text, "amax", "Newton's law; limit from the request", figures)


def _least_deceleration_working(trial: Trial) -> Working:
    assert trial.engagement
    text, figures = deceleration_text(trial, trial.engagement, "worn")
    return Working("amin", text, "Newton's law; demand from the request", figures)


def _pressure_working(trial: Trial) -> Working:
    on_slip = trial.engagement and trial.demand.sized_on_slip
    text = pressure_text(trial, "SF·Mu" if on_slip else "SF·M", trial.centrifugal)
    if trial.pressure_for(trial.design_torque) < trial.parasitic:
        text = f"max(pp, {text})"
    limit = "pressure in continuous slip" if trial.max_pressure != trial.unit.family.max_pressure_pa else "pressure"
    return Working(text, "pmax", f"{trial.unit.family.source}, maximum {limit}")


def _release_working(trial: Trial) -> Working:
    remark = "" if trial.request.pressure else "No supply pressure is given: provide at least the release pressure."
    return Working("prel", "po" if trial.request.pressure else "pmax", trial.unit.source, None, remark)


def lightest_slip(trial: Trial) -> tuple[str, float, float]:
    """Return the symbol and value of the least torque at which the unit must slip, and the element's speed there."""
    demand, slip = trial.demand, trial.demand.slip
    if slip and slip.core_torque:
        return "Mc", slip.core_torque, slip.core_element_speed
    return "M", demand.torque, slip.element_speed if slip else demand.speed


def _setting_working(trial: Trial) -> Working:
    symbol, _, speed = lightest_slip(trial)
    remark = "The shoes' own weight must not carry the slip torque."
    return Working("Cs·n2²", pressure_text(trial, symbol, 0), trial.unit.source, {"n2": speed}, remark)


TORQUE: Final = Rule("torque", "Torque", "torque", _torque_working, case=as_sized)
HOLDING: Final = Rule(
    "holding_torque", "Holding torque", "torque", lambda t: _available(t, "SF·Mh", t.centrifugal), case=as_sized
)
START: Final = Rule("start_torque", "Torque to start", "torque", _slipping_working, case=as_sized)
RUNNING: Final = Rule(
    "running_torque", "Running torque", "torque", lambda t: _available(t, "SF·Mn", t.locked_centrifugal), case=as_sized
)
PULL_OUT: Final = Rule("pull_out", "Motor pull-out", "torque", _pull_out_working, case=as_sized)
DECELERATION: Final = Rule("deceleration", "Deceleration", "acceleration", _deceleration_working, case=hardest_case)
LEAST_DECELERATION: Final = Rule(
    "min_deceleration",
    "Least deceleration",
    "acceleration",
    _least_deceleration_working,
    case=lambda t: case_name(t, "worn"),
)
STALL: Final = Rule("stall_torque", "Torque at converter stall", "torque", lambda t: _available(t, "Ms", 0))
PRESSURE: Final = Rule("pressure", "Pressure for the design torque", "pressure", _pressure_working, case=as_sized)
RELEASE: Final = Rule("release_pressure", "Release pressure", "pressure", _release_working)
SETTING: Final = Rule("slip_setting", "Centrifugal pressure", "pressure", _setting_working)


def _check_engagement(trial: Trial, engagement: Engagement, checks: list[Check]) -> None:
    request, demand, factor = trial.request, trial.demand, trial.demand.service_factor
    if not demand.sized_on_slip and demand.device == "clutch" and trial.slipping_need:
        missing = trial.missing_rating or missing_inertia(trial)
        checks.append(Check(START, factor * trial.slipping_need, trial.torque_new, trial.torque_basis, missing))
    if demand.running_torque:
        locked = trial.air_torque(trial.locked_centrifugal)
        checks.append(Check(RUNNING, factor * demand.running_torque, locked, trial.torque_basis, trial.missing_rating))
        if request.pull_out:
            stalls = request.pull_out * demand.running_torque
            checks.append(Check(PULL_OUT, trial.setting_torque, stalls, missing=missing_inertia(trial)))
    if not engagement.load_per_rad or demand.inertia_assumed:  # an assumed inertia is asked for instead
        return
    if request.max_deceleration:
        slows = trial.deceleration(engagement.load_per_rad)
        checks.append(Check(DECELERATION, slows, request.max_deceleration, missing=missing_inertia(trial)))
    if request.min_deceleration:
        slows = engagement.deceleration(trial.inertia, trial.weakest_torque) * engagement.load_per_rad
        missing = trial.missing_rating or missing_inertia(trial)
        if not missing and not trial.unit.worn_multiplier.known:
            missing = "the torque with worn linings"
        checks.append(Check(LEAST_DECELERATION, request.min_deceleration, slows, missing=missing))


def check_torque(trial: Trial, checks: list[Check]) -> None:
    """Add the torque checks of the duty, and the pressure check of the unit."""
    demand, unit, basis = trial.demand, trial.unit, trial.torque_basis
    rating = trial.missing_rating
    on_slip = trial.engagement and demand.sized_on_slip
    missing = rating or (missing_inertia(trial) if on_slip else "")
    design = trial.design_torque
    checks.append(Check(TORQUE, design, trial.torque, basis, missing))
    if demand.holding_torque and (on_slip or demand.holding_torque != demand.torque):
        checks.append(Check(HOLDING, demand.design_holding_torque, trial.torque, basis, rating))
    if trial.engagement:
        _check_engagement(trial, trial.engagement, checks)
    if demand.stall_torque:
        checks.append(Check(STALL, demand.stall_torque, trial.air_torque(0), unit.rating_basis, rating))
    release = unit.release_pressure_pa
    if release:
        supply = trial.pressure if trial.request.pressure else trial.max_pressure
        checks.append(Check(RELEASE, release.value, supply, missing="" if release.known else "the release pressure"))
        return
    needs = trial.pressure_for(design)
    checks.append(
        Check(PRESSURE, needs if needs > trial.parasitic else trial.parasitic, trial.max_pressure, basis, missing)
    )
    if demand.limits_torque or demand.slip:
        _, torque, speed = lightest_slip(trial)
        gain = trial.centrifugal_pressure(speed)
        if gain > 0:
            checks.append(Check(SETTING, gain, trial.pressure_for(torque, 0), basis))
