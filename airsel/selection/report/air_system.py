"""The air system for a duty: Section Y's devices, in order from the supply to the unit, with their settings."""

from collections.abc import Iterator

from airsel.catalog.guidance import air_port
from airsel.selection.checks.base import TOLERANCE
from airsel.selection.checks.trial import Trial
from airsel.selection.inputs.request import PRESS_DUTIES
from airsel.selection.notation.phrases import MARKS
from airsel.selection.report.advice import advice
from airsel.selection.report.order import air_entry
from airsel.selection.result import AirDevice, AirKind, AirSystem, Note
from airsel.selection.search import window
from airsel.selection.search.figures import safe_bound
from airsel.selection.search.least_valve import LeastValve, least_valve


def air_system(trial: Trial, other: Trial | None) -> AirSystem:
    """Return the air system of a unit. `other` is the other unit of a press, which shares its receiver."""
    least = least_valve(trial)
    port = None if air_entry(trial) == "radial" else air_port(trial.arrangement)
    supply, own_regulator = _regulators(trial, other)
    devices = [
        _device("filter", "Filter"),
        _device("regulator", "Regulator", trial.request.display.text(supply, "pressure") if supply else ""),
        _device("check_valve", "Check valve"),
        _receiver(trial),
        *own_regulator,
        *_valves(trial, least),
        *_at_the_unit(trial, port),
    ]
    notes = [*advice(trial, "air"), *_notes(trial, {device["kind"] for device in devices}, least)]
    return {"devices": devices, "port": port, "least_valve_cv": least.cv if least else None, "notes": notes}


def _device(kind: AirKind, label: str, *figures: str) -> AirDevice:
    return {"kind": kind, "label": label, "figures": [figure for figure in figures if figure]}


def _full_pressure(trial: Trial) -> float:
    """Return the highest pressure that a unit is run at; 0 if that is a brake's release pressure, and is unknown."""
    release = trial.unit.release_pressure_pa
    return release.value if release and not trial.request.pressure else trial.pressure


def _regulators(trial: Trial, other: Trial | None) -> tuple[float, list[AirDevice]]:
    """Return the receiver's pressure, and the regulator after it if the unit needs less at times."""
    pressures = {name: figure[0] for name, figure in window.settings(trial).items()}
    setting = pressures.get("pressure_setting", 0.0)

    def text(pressure: float) -> str:
        return trial.request.display.text(pressure, "pressure")

    supply = max(_full_pressure(trial), _full_pressure(other)) if other else setting
    if trial.demand.slip:
        core, stop = pressures.get("pressure_at_core"), pressures.get("pressure_for_stop")
        span = text(setting) if core is None else f"{text(core)} to {text(setting)}"
        if stop is not None:
            return max(stop, setting), [_device("bypassed_regulator", "Tension regulator", span, "bypass to stop")]
        return trial.pressure, [_device("regulator", "Tension regulator", span)]
    if trial.demand.device == "clutch" and setting * TOLERANCE < pressures.get("design_pressure", 0.0):
        engaging = _device("bypassed_regulator", "Engaging regulator", text(setting), "bypass once locked")
        return max(supply, trial.pressure), [engaging]
    return supply, [_device("regulator", "Regulator", text(setting))] if 0 < setting * TOLERANCE < supply else []


def _receiver(trial: Trial) -> AirDevice:
    request, partner = trial.request, trial.request.partner
    is_press = request.duty in PRESS_DUTIES
    volume = request.display.text(window.receiver_volume(trial), "volume")
    if not trial.unit.air_volume_m3 and not (partner and partner.air_volume):
        volume = f"{window.receiver_factor(trial)} × the cavity"
    elif is_press and not (trial.unit.air_volume_m3 and partner and partner.air_volume):
        volume = f"over {volume}"
    serves = "for clutch and brake" if is_press else "per brake" if (request.brakes or 1) > 1 else ""
    return _device("receiver", "Receiver", volume, serves)


def _valves(trial: Trial, least: LeastValve | None) -> Iterator[AirDevice]:
    request, demand = trial.request, trial.demand
    size = f"Cv ≥ {least.cv:g}{MARKS['estimated']}" if least else ""
    needed = safe_bound(trial, least.pressure, "pressure", up=True) if least and least.pressure else ""
    proviso = needed and f"if set to {needed}"
    is_air_applied = not trial.unit.family.spring_applied
    is_conveyor = request.duty == "conveyor" or "conveyor" in (request.machine or "").lower()
    if is_air_applied and is_conveyor and trial.engagement:
        yield _device("modulating_valve", "Modulating valve", size, proviso)
    else:
        yield _device("valve", "Control valve", size, proviso)
    starts_untimed = request.duty in ("transmit", "engine") and not (demand.at_rest or trial.engagement)
    if trial.unit.family.name == "DBAV":
        yield _device("flow_control", "Flow control", "supplied", "1-11 1/2 NPT")
    elif starts_untimed:
        yield _device("flow_control", "Flow control", "slow to fill")


def _at_the_unit(trial: Trial, port: str | None) -> list[AirDevice]:
    """Return the last devices in the line: any quick release valve, any rotorseal, and the unit itself.

    A constricting element carries its own quick release valves, so for it they come after the rotorseal.
    """
    demand, family = trial.demand, trial.unit.family
    is_press = trial.request.duty in PRESS_DUTIES
    must_empty_fast = is_press or (demand.cyclic and not demand.slip) or (family.spring_applied and trial.engagement)
    quick = [_device("quick_release", "Quick release")] if must_empty_fast else []
    seal = [_device("rotorseal", "Rotorseal", trial.arrangement.rotorseal or "")] if trial.element_turns else []
    unit = _device(demand.device, demand.device.capitalize(), f"{port} NPT" if port else "")
    return [*seal, *quick, unit] if family.construction == "constricting" else [*quick, *seal, unit]


def _notes(trial: Trial, kinds: set[AirKind], least: LeastValve | None) -> Iterator[Note]:
    request = trial.request
    if request.duty in PRESS_DUTIES:
        text = "One receiver feeds clutch and brake. A quick release valve at each keeps them from overlapping."
        yield {"text": text, "source": "Section Y"}
    elif "quick_release" in kinds:
        acts = "the springs apply" if trial.unit.family.spring_applied else "it lets go"
        yield {"text": f"Put the quick release valve close to the unit, so that {acts} sooner.", "source": "Section Y"}
    if "modulating_valve" in kinds:
        yield {"text": "With a modulating valve, the operator suits the pressure to the load.", "source": "Section Y"}
    if least:
        yield {"text": _about_the_valve(trial, least), "source": "Airsel estimate"}


def _about_the_valve(trial: Trial, least: LeastValve) -> str:
    request = trial.request
    event = "start" if trial.demand.device == "clutch" else "stop"
    counted = (("piping", request.line_volume is not None), ("lag", request.lag is not None or event == "start"))
    left_out = " or ".join(name for name, is_counted in counted if not is_counted)
    flow = "exhaust" if trial.unit.family.spring_applied else "fill"
    text = f"The {event} meets its limit with a Cv of {least.cv:g} or more to {flow}"
    if left_out:
        text += f", not counting {left_out}"
    if least.pressure is None:
        return f"{text}."
    needed = safe_bound(trial, least.pressure, "pressure", up=True)
    return f"{text}, but only at {needed}. Give the valve's Cv to get its own setting."
