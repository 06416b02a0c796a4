"""Refers the machine's moving parts to the clutch or brake shaft."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from airsel.catalog.records import Device
from airsel.quantities.measures import GRAVITY
from airsel.selection.inputs.fields import DENSITIES_KG_M3
from airsel.selection.inputs.request import Load, Request, altered, changed, present
from airsel.selection.mechanics.demand import Fault, must_agree
from airsel.selection.notation.worksheet import WorkingLine, Worksheet, formula_number

INERTIA_FIELDS = ("inertia", "gd2", "loads", "driven_inertia")
_STATICS = "Statics"
_KEPT = 64


class Referred(NamedTuple):
    """The machine's inertia and gravity torques, referred to the unit's shaft."""

    inertia: float
    opposing: float  # gravity torque that works against the unit while it slips
    holding: float  # gravity torque at rest, with no help from losses
    assisting: float = 0  # gravity torque that helps the unit, in full


def with_motions(request: Request, device: Device, sheet: Worksheet) -> Request:
    """Return the request with a default motion for each linear load that has none, and record the assumption."""
    if not (unknown := without_motion(request)):
        return request
    motion = ("lowering" if device == "brake" else "rising") if request.hoists else "level"
    how = f"{motion} vertically, as on any hoisting machine" if request.hoists else "moving on the level"
    for index in unknown:
        sheet.assume_for_safety(
            f"Load {index + 1} is taken as {how}, since no motion is given.", f"loads.{index}.motion"
        )
    return moving(request, motion, math.pi / 2 if request.hoists else None)


def without_motion(request: Request) -> list[int]:
    """Return the indexes of the linear loads whose motion is not given."""
    return [index for index, load in enumerate(request.loads) if load.kind == "linear" and load.motion is None]


def moving(request: Request, motion: str, incline: float | None = None) -> Request:
    """Return the request with this motion for every linear load that has none."""
    loads = list(request.loads)
    for index in without_motion(request):
        loads[index] = altered(loads[index], motion=motion, incline=incline)
    return changed(request, "loads", tuple(loads))


def has_inertia(request: Request) -> bool:
    """Return whether any moving part is described."""
    return bool(request.inertia or request.gd2 or request.loads or request.driven_inertia)


def lacks_motor(request: Request) -> bool:
    """Return whether a hoisting machine has hanging loads but no rotating inertia, so its motor was left out."""
    turning = request.inertia or request.gd2 or any(load.kind != "linear" for load in request.loads)
    return request.hoists and not turning and any(load.hangs for load in request.loads)


def refer(request: Request, device: Device, sheet: Worksheet) -> Referred:
    """Add up `inertia`, `gd2` and `loads` at the shaft. Losses work against a clutch and for a brake."""
    inertias = [request.inertia] if request.inertia else []
    if request.gd2:
        inertias.append(
            sheet.aside(GD2=request.gd2).step("Inertia from GD²", "J1 = GD2/4", request.gd2 / 4, "GD² = 4·J")
        )
    if request.driven_inertia:
        inertias.append(_beyond_the_gearing(request, device, sheet))
    for title, load in _titled(request):
        inertias.append(sheet.include(_inertia_steps(title, load, present(request.speed), device)))
    inertia = total(request, sheet, "Inertia of the machine", "J", inertias)
    if not any(load.hangs for load in request.loads):
        return Referred(inertia, 0.0, 0.0)
    against = "rising" if device == "clutch" else "lowering"
    if request.duty == "reverse":  # the load moves both ways, so the heavier side opposes the clutch
        against = max(("rising", "lowering"), key=lambda way: _net_weight(request, device, way, Worksheet()))
    net = _net_weight(request, device, against, sheet)
    holding = holding_torque(request, sheet)
    if net >= 0:
        return Referred(inertia, net, holding)
    if not request.hoists:
        sheet.assume_for_safety(
            "Gravity helps in the direction given, and no credit is taken for that. "
            "If the load also moves the other way, size that case too."
        )
    return Referred(inertia, 0.0, holding, holding)


def _beyond_the_gearing(request: Request, device: Device, sheet: Worksheet) -> float:
    inertia, ratio = present(request.driven_inertia), sheet.figures.get("i") or present(request.ratio)
    own = sheet.aside(Jz=inertia, i=ratio)
    losses, factor = _losses(Load(kind="rotating", efficiency=request.efficiency), device, own)
    label = "Inertia beyond the gearing, at the shaft"
    return own.step(label, f"J1 = (Jz/i²){losses}", inertia / ratio**2 * factor, formula_number(17))


def coasting_friction(request: Request, sheet: Worksheet, inertia: float, driving: float, helping: float) -> float:
    """Return `friction_torque`, or the friction torque derived from `coast_time`.

    The derivation allows for the torques that were `driving` the shaft or `helping` to slow it while it coasted.
    """
    if not request.coast_time:
        return request.friction_torque or 0.0
    speed = present(request.speed)
    text = "J·n/(cAccel·tc) + ML" if driving else "J·n/(cAccel·tc)"
    equation = f"Mf = max(0, {text} − Mg)" if helping else f"Mf = {text}"
    coasting = max(inertia * speed / request.coast_time + driving - helping, 0.0)
    own = sheet.aside(J=inertia, n=speed, tc=request.coast_time, ML=driving, Mg=helping)
    friction = own.step("Friction, from the coast-down", equation, coasting, formula_number(2))
    must_agree(request, "friction_torque", "torque", friction, "the coast-down time gives a friction of", "coast_time")
    return friction


def holding_torque(request: Request, sheet: Worksheet) -> float:
    """Return the net torque of the hanging loads at rest, with no help from losses."""
    torques = []
    for title, load in _titled(request):
        if load.hangs:
            torque = sheet.include(_holding_steps(title, load, present(request.speed)))
            torques.append(torque if load.motion == "lowering" else -torque)
            if load.incline is None and not load.title:
                sheet.assumptions.append(f"{title} moves vertically, since no incline is given.")
    if torques and min(torques) < 0 < max(torques) and request.duty != "hoist":
        sheet.assume_for_safety("The weights offset each other as given. If one can be lighter, size that case too.")
    sign = -1 if sum(torques) < 0 else 1
    return total(request, sheet, "Torque to hold all loads", "Mh", [sign * torque for torque in torques])


def total(request: Request, sheet: Worksheet, label: str, symbol: str, terms: list[float]) -> float:
    """Return the sum of inertias or torques, and record it as `symbol`. Write a step only for two or more terms."""
    terms = [term for term in terms if term]
    value = sum(terms, 0.0)
    if len(terms) > 1:
        if abs(value) < 1e-12 * max(terms):  # weights that balance
            value = 0.0
        kind = "inertia" if symbol == "J" else "torque"
        terms.sort(key=lambda term: term < 0)
        sheet.sum(label, symbol, [request.display.operand(term, kind) for term in terms], value)
    sheet.figures[symbol] = value
    return value


def _net_weight(request: Request, device: Device, against: str, sheet: Worksheet) -> float:
    """Return the gravity torque of the loads whose motion is `against`, less that of the other hanging loads.

    Losses always reduce the torque of those other loads, since they help the unit.
    """
    torques = []
    for title, load in _titled(request):
        if load.hangs:
            opposes = load.motion == against
            torque = sheet.include(_weight_steps(title, load, present(request.speed), device if opposes else "brake"))
            torques.append(torque if opposes else -torque)
    return total(request, sheet.aside(), "Net torque of the weights", "Mg", torques)


# A search reruns a request with one field changed, so the steps of each load are kept for the next run.
@lru_cache(maxsize=_KEPT)
def _inertia_steps(title: str, load: Load, speed: float, device: Device) -> list[WorkingLine]:
    sheet = Worksheet({"n": speed})
    losses, factor = _losses(load, device, sheet)
    text, inertia = _inertia(title, load, sheet)
    source = formula_number(14, 17) if load.kind == "linear" else formula_number(17)
    sheet.step(f"{title}: inertia at the shaft", f"J1 = {text}{losses}", inertia * factor, source)
    return sheet.lines


@lru_cache(maxsize=_KEPT)
def _weight_steps(title: str, load: Load, speed: float, device: Device) -> list[WorkingLine]:
    sheet = Worksheet({"n": speed})
    losses, factor = _losses(load, device, sheet)
    text, torque = _gravity(load, sheet)
    sheet.step(f"{title}: torque of its weight", f"Mg = {text}{losses}", torque * factor, _STATICS)
    return sheet.lines


@lru_cache(maxsize=_KEPT)
def _holding_steps(title: str, load: Load, speed: float) -> list[WorkingLine]:
    sheet = Worksheet({"n": speed})
    text, torque = _gravity(load, sheet)
    sheet.step(f"{title}: torque to hold it", f"Mh = {text}", torque, _STATICS)
    return sheet.lines


def _titled(request: Request) -> list[tuple[str, Load]]:
    return [(load.title or f"Load {index + 1}", load) for index, load in enumerate(request.loads)]


def _losses(load: Load, device: Device, sheet: Worksheet) -> tuple[str, float]:
    if load.efficiency is None or load.efficiency == 1:
        return "", 1.0
    sheet.given(η=load.efficiency)
    return ("/η", 1 / load.efficiency) if device == "clutch" else ("·η", load.efficiency)


def _inertia(title: str, load: Load, sheet: Worksheet) -> tuple[str, float]:
    shaft = sheet.figures["n"]
    if load.kind == "linear":
        mass, velocity = present(load.mass), present(load.velocity)
        sheet.given(m=mass, v=velocity)
        return "cLinear·m·(v/n)²", mass * (velocity / shaft) ** 2
    if load.kind == "cylinder":
        text, inertia = "J0", _cylinder(title, load, sheet)
    elif load.radius_of_gyration:
        sheet.given(m=present(load.mass), k=load.radius_of_gyration)
        inertia = present(load.mass) * load.radius_of_gyration**2
        text, inertia = "J0", sheet.step(f"{title}: inertia", "J0 = m·k²/cGyration", inertia, "Geometry")
    elif load.gd2:
        text, inertia = "(GD2/4)", load.gd2 / 4
    else:
        text, inertia = "J0", present(load.inertia)
    speed = load.speed or shaft
    sheet.given(J0=inertia, GD2=4 * inertia, n1=speed)
    return f"{text}·(n1/n)²", inertia * (speed / shaft) ** 2


def _cylinder(title: str, load: Load, sheet: Worksheet) -> float:
    outer, inner = present(load.diameter), load.bore or 0.0
    sheet.given(D=outer, di=inner)
    if load.mass is None:
        density, length = load.density or DENSITIES_KG_M3[load.material or ""], present(load.length)
        sheet.given(ρ=density, L=length)
        mass = math.pi / 4 * (outer**2 - inner**2) * length * density
        sheet.step(f"{title}: weight", "m = cVolume·ρ·L·(D² − di²)", mass, "Geometry")
    else:
        mass = sheet.figures["m"] = load.mass
    inertia = mass * (outer**2 + inner**2) / 8
    return sheet.step(f"{title}: inertia", "J0 = m·(D² + di²)/cCylinder", inertia, "Geometry")


def _gravity(load: Load, sheet: Worksheet) -> tuple[str, float]:
    mass, velocity = present(load.mass), present(load.velocity)
    incline = math.pi / 2 if load.incline is None else load.incline
    sheet.given(m=mass, v=velocity, α=incline)
    text = "cGravity·m·(v/n)" if load.incline is None else "cGravity·m·sin(α°)·(v/n)"
    return text, mass * GRAVITY * math.sin(incline) * velocity / sheet.figures["n"]


def load_faults(load: Load) -> Iterator[Fault]:
    """Yield what is impossible in a load whose fields are each valid."""
    if load.efficiency is not None and load.efficiency < 0.01:
        yield "efficiency", "No torque can start a load through gearing with an efficiency below 1%."
    density = load.density or DENSITIES_KG_M3.get(load.material or "")
    if load.mass and load.length and load.diameter and density:
        solid = math.pi / 4 * (load.diameter**2 - (load.bore or 0.0) ** 2) * load.length * density
        if abs(solid - load.mass) > 0.05 * max(solid, load.mass):
            yield "mass", f"Contradictory: its size and material give {solid / load.mass:.3g} times this weight."
    if load.density and load.material and abs(load.density / DENSITIES_KG_M3[load.material] - 1) > 0.05:
        yield "density", "Contradictory: the material has another density. Give only one of the two."
    if load.bore and load.diameter and load.bore >= load.diameter:
        yield "bore", "The bore must be smaller than the diameter."
    if load.incline is not None and load.incline > math.pi / 2 * (1 + 1e-9):
        yield "incline", "An incline is at most 90 degrees from the horizontal."
    elif load.incline and not load.hangs:
        yield "incline", "A load on an incline is not level: set motion to rising or lowering."
    elif load.incline == 0 and load.hangs:
        yield "incline", f"A {load.motion} load needs an incline above zero; leave it out for a vertical one."
