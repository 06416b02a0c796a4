"""What a press's brake and clutch share: one description serves both."""

import math
from collections.abc import Collection, Iterator

from airsel.selection.inputs.request import PRESS_DUTIES, Request, altered, present
from airsel.selection.mechanics import train
from airsel.selection.mechanics.defaults import VALVE_RISE, rise_range
from airsel.selection.mechanics.demand import Demand, Fault, must_agree, needs
from airsel.selection.mechanics.loads import INERTIA_FIELDS, has_inertia
from airsel.selection.mechanics.omissions import Condition, Harmless, Limit, Omission, Range, giving
from airsel.selection.mechanics.stopping import STOP_FIELDS
from airsel.selection.notation.worksheet import Worksheet
from airsel.selection.result import Stage

TONNAGE = ("tonnage", "rated_distance")
CUT = ("blade_length", "thickness", "shear_strength")
PRESS_FIELDS = (
    *(*TONNAGE, *CUT, "stroke", "rod_length", "crank_speed", "ratio", *INERTIA_FIELDS, "start_angle"),
    *("angle", "time", "ram_weight", *STOP_FIELDS, "friction_torque", "coast_time"),
)
_LONGEST_RISE_S = 0.05  # a press has fast valves
# These fields narrow the choice of unit, so they apply only to the unit requested, not to the press's other unit.
OWN_FIELDS = ("model", "elements", "families", "arrangement", "lining", "spring_force")


def press_presence(given: Collection[str]) -> Iterator[Fault]:
    """Yield a fault for each missing field of a press, and for fields that exclude each other."""
    for group in (TONNAGE, CUT):
        for name in group:
            yield from needs(given, name, *group, "stroke")
    if "tonnage" in given and "blade_length" in given:
        yield "blade_length", "Contradictory: give the tonnage or the cut, but not both."
    if "angle" in given and "time" in given:
        yield from ((name, "Contradictory: give only one of angle or time.") for name in ("angle", "time"))
    if "ram_weight" in given and "stroke" not in given:
        yield "stroke", "Required: ram_weight and stroke go together."
    if "crank_speed" not in given and not ("speed" in given and "ratio" in given):
        yield "crank_speed", "Required, unless speed and ratio give it."


def companion_request(request: Request) -> Request | None:
    """Return the request for a press's clutch from that for its brake, or the reverse.

    Return None unless the request describes a press in full: its tonnage or cut, its stop and its inertia.
    """
    in_full = (request.tonnage or request.blade_length) and (request.angle or request.time) and has_inertia(request)
    if request.duty not in PRESS_DUTIES or not in_full:
        return None
    left_open = {name: () if name == "families" else None for name in OWN_FIELDS}
    return altered(request, duty="press" if request.duty == "press_clutch" else "press_clutch", **left_open)


def geared(request: Request, sheet: Worksheet) -> Request:
    """Return the request with its shaft speed and crank speed filled in, and record both and the ratio as figures."""
    speed, crank, ratio = request.speed, request.crank_speed, request.ratio
    if speed and crank:
        must_agree(request, "ratio", "number", speed / crank, "the two speeds give a ratio of")
        sheet.given(n=speed, nk=crank, i=speed / crank)
    elif crank:
        sheet.given(nk=crank, i=ratio or 1)
        sheet.step("Shaft speed", "n = i·nk", crank * (ratio or 1), "Kinematics")
    else:
        sheet.given(n=present(speed), i=present(ratio))
        sheet.step("Crank speed", "nk = n/i", present(speed) / present(ratio), "Kinematics")
    crank = sheet.figures["nk"]
    if request.cycles_per_minute and request.cycles_per_minute > strokes(crank) * (1 + 1e-9):
        sheet.warnings.append("The cycle rate is above the crank's speed, which no press can reach: check both.")
    return altered(request, speed=sheet.figures["n"], crank_speed=crank)


def strokes(crank_speed: float) -> float:
    """Return the strokes per second of a press that runs continuously."""
    return crank_speed / math.tau


def _every_stroke(demand: Demand) -> float:
    return strokes(demand.sheet.figures["nk"])


PRESS_LEFT_OUT: tuple[Omission, ...] = (
    Range(
        "cycles_per_minute",
        "How many single strokes does the press make in a minute?",
        "only occasional ones",
        lambda *_: True,
        lambda _, demand: [giving("cycles_per_minute", _every_stroke(demand))],
        limit=Limit("rate", lambda _, demand: (_every_stroke(demand) / 1000, _every_stroke(demand))),
    ),
    rise_range(_LONGEST_RISE_S, lambda request, _: request.lag is not None),
    VALVE_RISE,
    Condition(
        "rise_time",
        "The torque is there in full as soon as the linings touch.",
        lambda request, demand: demand.engagement and request.lag is None and not request.valve_cv,
    ),
    Condition("speed ratio", "The unit is on the crankshaft.", lambda request, _: not (request.speed or request.ratio)),
    Harmless("crank_speed", "The shaft speed and the ratio give it."),
)


def of_the_other_unit(*fields: str) -> Condition:
    """Return the `Condition` that the given inertia includes the press's other unit.

    It applies when the request lacks the `fields` needed to size that other clutch or brake.
    """
    text = "The inertia includes the turning parts of the press's other unit."
    return Condition(" ".join(fields), text, lambda request, _: has_inertia(request) and not companion_request(request))


def press_train(request: Request, demand: Demand) -> list[Stage]:
    """Return the drive train of a press."""
    figures = demand.sheet.figures
    work = ("{}", request.tonnage, "tonnage"), ("at {}", request.rated_distance, "length")
    cut = ("cuts {}", request.blade_length, "length"), ("× {}", request.thickness, "length")
    return [
        *train.stage(request, "flywheel", "Flywheel", always=demand.device == "clutch"),
        *train.unit(request, demand),
        *train.inertia(request),
        *train.gearing(request, figures["i"]),
        *train.stage(
            request, "crank", "Crank", ("{}", figures["nk"], "speed"), ("stroke {}", request.stroke, "length")
        ),
        *train.stage(request, "ram", "Ram", *work, *cut, ("{}", request.ram_weight, "mass"), always=True),
    ]
