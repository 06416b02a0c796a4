"""Converts fields that are given in an equivalent form to the fields that a duty sizes on.

A torque beyond the gearing becomes a torque at the unit's shaft, a torque becomes a power, and a rope's weight per
length becomes dead weight. Each conversion is made here, once, so no duty has to make it.
"""

from collections.abc import Collection, Iterator

from airsel.selection.inputs.request import Request, altered, changed, present
from airsel.selection.mechanics.demand import Fault, needs
from airsel.selection.mechanics.duty import Duty
from airsel.selection.notation.worksheet import Worksheet, formula_number

# For a duty that is described at the unit's own shaft.
GEARING_FIELDS = ("ratio", "driven_torque", "efficiency")


def with_stand_ins(duty: Duty, given: Collection[str]) -> set[str]:
    """Return the fields that are given, and those that can be worked out from them."""
    known = set(given)
    for field, target in (("driven_torque", "torque"), *duty.stand_ins):
        # With a web `tension`, the heat comes from the web, so `slip_power` is not derived from torque or power.
        if field in known and not (target == "slip_power" and "tension" in known):
            known.add(target)
    return known


def gearing_faults(duty: Duty, given: Collection[str]) -> Iterator[Fault]:
    """Yield a fault for a driven torque or inertia with no gear ratio, or a `rope_weight` with no `lift`."""
    if not ("crank_speed" in given and "speed" in given):
        yield from needs(given, "driven_torque", "ratio")
        yield from needs(given, "driven_inertia", "ratio")
    yield from needs(given, "rope_weight", "lift")


def restated(request: Request, duty: Duty, sheet: Worksheet) -> Request:
    """Return the request with its equivalent fields converted, and write the conversions on the worksheet."""
    if request.driven_torque:
        request = changed(request, "torque", max(_through_gearing(request, duty, sheet), request.torque or 0.0))
    if request.efficiency and not duty.has_gearing:
        loads = (load if load.efficiency else changed(load, "efficiency", request.efficiency) for load in request.loads)
        request = changed(request, "loads", tuple(loads))
    if request.rope_weight:
        request = changed(request, "dead_weight", _with_rope(request, sheet))
    for field, target in duty.stand_ins:
        if (value := getattr(request, field)) and request.tension is None:
            power = _as_power(request, target, sheet) if field == "torque" else value
            request = altered(request, **{target: max(power, getattr(request, target) or 0.0)})
    return request


def _through_gearing(request: Request, duty: Duty, sheet: Worksheet) -> float:
    """Return `driven_torque` referred to the unit's shaft. Losses add to a clutch's torque; a brake ignores them."""
    torque, ratio = present(request.driven_torque), present(request.ratio)
    losses = request.efficiency if duty.device == "clutch" else None
    own = sheet.aside(Mz=torque, i=ratio, η=losses or 1.0)
    equation = "M = Mz/(i·η)" if losses else "M = Mz/i"
    return own.step("Torque at the unit's shaft", equation, torque / ratio / (losses or 1.0), "Statics")


def _as_power(request: Request, target: str, sheet: Worksheet) -> float:
    torque, speed = present(request.torque), present(request.speed)
    equation = f"{'Ph' if target == 'slip_power' else 'P'} = M·n/cPower"
    return sheet.aside(M=torque, n=speed).step("Power of the torque given", equation, torque * speed, formula_number(6))


def _with_rope(request: Request, sheet: Worksheet) -> float:
    rope, lift, falls = present(request.rope_weight), present(request.lift), request.falls or 1
    own, rest = sheet.aside(mR=rope, H=lift, Nf=falls), request.dead_weight or 0.0
    weight = own.step("Weight of the hanging rope", "m = cRope·mR·H·Nf", rope * lift * falls, "Geometry")
    if not rest:
        return weight
    return own.aside(mD=rest).restate("Dead weight, with the rope", "mD = mD + m", rest + weight, "Sum")
