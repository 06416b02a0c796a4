"""Stop and hold a crane, winch, lift or drawworks, from its weights, drum, reeving and gearing."""

import math
from collections.abc import Collection, Iterator

from airsel.quantities.measures import GRAVITY
from airsel.selection.inputs.request import Load, Motion, Request, altered, present
from airsel.selection.mechanics import train
from airsel.selection.mechanics.defaults import JUST_OVER, MOTOR_HELD
from airsel.selection.mechanics.demand import Demand, Fault, LoadCase, must_agree, needs
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.loads import INERTIA_FIELDS, has_inertia, with_motions
from airsel.selection.mechanics.omissions import Answer, Condition, Harmless, Limit, Range, giving
from airsel.selection.mechanics.sizing import (
    base_demand,
    engagement_demand,
    running_torque,
    share,
)
from airsel.selection.mechanics.states import OTHER_WAY, Value, other_way, spares
from airsel.selection.mechanics.stopping import (
    DECELERATION_FIELDS,
    STOP_FIELDS,
    describe_stop,
    guard_the_load,
    hold_after,
    holding_demand,
    lag_faults,
    slipping_time,
)
from airsel.selection.notation.worksheet import Worksheet
from airsel.selection.result import Stage

_FACTOR = 2.0
_FULL_DRUM = 1.5  # the largest plausible radius of the top rope layer, as a multiple of the bare drum's
_HOOK_BLOCK = 0.1  # the heaviest plausible hook block, as a fraction of the load
# With no time or distance given, a stop is acceptable if it is this short or decelerates at least this hard.
_SHORT_STOP_S, _FIRM_STOP_M_S2 = 2.0, 1.5


def _presence(given: Collection[str]) -> Iterator[Fault]:
    if "drum_diameter" not in given and not ("hoist_speed" in given and "speed" in given):
        yield "drum_diameter", "Required, unless hoist_speed and speed give the gearing."
    for name in ("rope_diameter", "layers", "ratio"):
        yield from needs(given, name, "drum_diameter")
    for name in ("dead_weight", "counterweight", "rope_weight"):
        if name in given and "line_pull" in given:
            yield name, "Contradictory: the line pull stands for all the weights."
    if len(targets := [name for name in ("time", "distance", "deceleration") if name in given]) > 1:
        yield from ((name, f"Contradictory: give only one of {' or '.join(targets)}.") for name in targets)
    moves = [
        name
        for name in ("time", "distance", "power", "loads", *DECELERATION_FIELDS, "overspeed_limit")
        if name in given
    ]
    if moves and "speed" not in given and "hoist_speed" not in given:
        yield "hoist_speed", f"Required with {moves[0]}, unless speed is given."


def _faults(request: Request) -> Iterator[Fault]:
    yield from lag_faults(request, "time", "time", 1)
    if (request.layers or 1) > 1 and request.rope_diameter is None:
        yield "rope_diameter", "Required with more than one layer."


def _radius(request: Request, sheet: Worksheet) -> float:
    drum, rope, layers = present(request.drum_diameter), request.rope_diameter, request.layers or 1
    sheet.given(Db=drum, dr=rope or 0, Nl=layers)
    if rope is None:
        return sheet.step("Radius of the rope", "r = Db/2", drum / 2, "Geometry")
    radius = (drum + (2 * layers - 1) * rope) / 2
    return sheet.step("Radius of the top layer", "r = (Db + (2·Nl − 1)·dr)/2", radius, "Geometry")


def _gearing(request: Request, sheet: Worksheet) -> None:
    """Record the hook speed, shaft speed and gear ratio on the worksheet, deriving any that the others determine."""
    speed, hook, falls = request.speed, request.hoist_speed, request.falls or 1
    sheet.given(Nf=falls, n=speed or 0, v=hook or 0)
    if request.drum_diameter is None:
        return
    radius = _radius(request, sheet)
    if speed and hook and request.ratio is None:
        sheet.step("Gear ratio", "i = 2·cRim·r·n/(Nf·v)", radius * speed / (falls * hook), "Kinematics")
        return
    ratio = sheet.figures["i"] = request.ratio or 1
    if speed:
        hook = sheet.step("Speed of the hook", "v = 2·cRim·r·n/(Nf·i)", radius * speed / (falls * ratio), "Kinematics")
        must_agree(request, "hoist_speed", "hoist_speed", hook, "the drive train moves the hook at")
    elif hook:
        sheet.step("Shaft speed", "n = Nf·i·v/(2·cRim·r)", falls * ratio * hook / radius, "Kinematics")


def _hanging(request: Request, sheet: Worksheet) -> float:
    """Return all the mass at the hook."""
    if request.empty:
        return request.dead_weight or 0.0
    if request.line_pull:
        mass = request.line_pull * sheet.figures["Nf"] / GRAVITY
        sheet.given(FL=request.line_pull)
        return sheet.step("Weight that gives this line pull", "m = cWeight·FL·Nf", mass, "Statics")
    load = present(request.load_weight)
    if not request.dead_weight:
        return load
    sheet.given(mL=load, mD=request.dead_weight)
    return sheet.step("Weight on the ropes", "m = mL + mD", load + request.dead_weight, "Sum")


def _at_rest(request: Request, sheet: Worksheet, mass: float) -> Demand:
    """Return the demand of a hoist with no speed given, whose brake only holds the load at rest."""
    counter, lever = request.counterweight or 0, sheet.figures["r"] / (sheet.figures["Nf"] * sheet.figures["i"])
    sheet.given(m=mass, mC=counter, mD=request.dead_weight or 0)
    net = max(mass - counter, counter - (request.dead_weight or 0))
    equation = f"M = cHeld·{'max(m − mC, mC − mD)' if counter else 'm'}·r/(Nf·i)"
    torque = sheet.step("Torque to hold", equation, net * GRAVITY * lever, "Statics")
    if request.torque and request.torque > torque:
        sheet.given(Mo=request.torque)
        torque = sheet.restate("Torque to hold", "M = max(M, Mo)", request.torque, "The greater")
    torque = share(request, sheet, "Holding torque", "M", torque)
    demand = base_demand(request, sheet, "brake", torque, 0, _FACTOR)
    demand.holding_torque = torque
    guard_the_load(request, demand, hangs=True)
    return demand


def _weights(request: Request, sheet: Worksheet, mass: float) -> tuple[Load, ...]:
    """Return what hangs on the hook, which may be nothing, and any counterweight moving the other way."""
    motion: Motion = "rising" if request.turned else "lowering"
    hook = Load(kind="linear", velocity=sheet.figures["v"], efficiency=request.efficiency)
    load = altered(hook, title="Dead weight" if request.empty else "Load", mass=mass, motion=motion)
    if not request.counterweight:
        return (load,)
    return load, altered(hook, title="Counterweight", mass=request.counterweight, motion=OTHER_WAY[motion])


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    _gearing(request, sheet)
    mass, speed = _hanging(request, sheet), sheet.figures["n"]
    if not speed:
        return _at_rest(request, sheet, mass)
    request = with_motions(request, "brake", sheet)
    request = altered(request, speed=speed, loads=(*request.loads, *_weights(request, sheet, mass)))
    rated = running_torque(request, sheet, "Mn", "Rated torque of the motor") or 0.0
    if rated:
        sheet.assumptions.append("The holding torque is no less than the motor's rated torque.")
    if request.rope_weight and request.counterweight:
        sheet.assume_for_safety("The rope's weight hangs on the load's side all the way: size the top of the lift too.")
    stop = describe_stop(request, sheet, speed, slipping_time(request, sheet), rated)
    if stop.engagement.time == math.inf:
        sheet.assumptions.append(
            "No time or distance is asked: the brake is sized to hold, and its real stop is checked."
        )
        demand = holding_demand(request, sheet, stop, _FACTOR)
    else:
        demand = engagement_demand(request, sheet, "brake", stop.engagement, _FACTOR)
    hold_after(request, demand, stop)
    return demand


def _moves(request: Request) -> bool:
    return bool(request.speed or request.hoist_speed)


def _loads(request: Request) -> list[Value]:
    anything_left = has_inertia(request) or request.dead_weight or request.counterweight
    return [Value("loaded", {}), Value("empty", {"empty": True})] if _moves(request) and anything_left else []


def _directions(request: Request) -> list[Value]:
    return [Value("lowering", {}), Value("rising", other_way(request, "brake"))] if _moves(request) else []


def _by_the_drum(request: Request, demand: Demand) -> bool:
    """Return whether the torque depends on the drum. It does not where the two speeds give the gearing."""
    return not (request.speed and request.hoist_speed)


def _full_drum(request: Request) -> Request:
    """Return the request with the drum enlarged to the largest plausible radius of its top rope layer."""
    diameter = _FULL_DRUM * present(request.drum_diameter) - (request.rope_diameter or 0)
    return altered(request, layers=1, drum_diameter=max(diameter, present(request.drum_diameter)))


def _layers(request: Request, demand: Demand) -> tuple[float, float] | None:
    if not request.rope_diameter:
        return None
    return 1.0, min(
        math.ceil((_FULL_DRUM - 1) * present(request.drum_diameter) / (2 * request.rope_diameter) + 0.5), 50
    )


def _heaviest_dead_weight(request: Request, demand: Demand) -> float | None:
    """Return the heaviest plausible dead weight (hook block, cage and rope); None if nothing bounds it."""
    load, figures = present(request.load_weight), demand.sheet.figures
    bounds = [] if request.counterweight or "has_cage" in request.machine_traits else [_HOOK_BLOCK * load]
    if power := request.power or (request.torque or 0.0) * figures["n"]:
        lifted = power / (GRAVITY * figures["v"]) + (request.counterweight or 0) - load
        bounds += [lifted] if lifted > 0 else []
    return min(bounds, default=None)


def _dead_weights(request: Request, demand: Demand) -> list[Answer]:
    """Return the dead weights to try when none is given; an empty list if nothing bounds the dead weight.

    The heaviest needs the most torque. With `max_deceleration` a very light one is tried too, since it makes the
    hardest stop when the hook is empty.
    """
    heaviest = _heaviest_dead_weight(request, demand)
    if heaviest is None:
        return []
    lightest = [heaviest / 1000] if request.max_deceleration else []
    return [giving("dead_weight", weight) for weight in (heaviest, *lightest)]


def _has_motor(request: Request) -> bool:
    return bool(request.power or request.torque or request.driven_torque)


def _is_slow(request: Request, case: LoadCase) -> bool:
    soft = case.deceleration is not None and case.deceleration * JUST_OVER < _FIRM_STOP_M_S2
    return soft and (case.time or 0) > _SHORT_STOP_S * JUST_OVER


_LEFT_OUT = (
    Range(
        "hoist_speed speed",
        "How fast is the load lowered?",
        "the brake only holds it at rest, and never has to stop it",
        lambda _, demand: not demand.speed,
    ),
    Range(
        "dead_weight",
        "What else hangs on the drum: hook block, cage or skip, and rope?",
        "nothing",
        lambda request, _: request.load_weight,
        _dead_weights,
        limit=Limit(
            "mass",
            lambda request, _: (0.0, 100 * present(request.load_weight) + (request.counterweight or 0)),
            wide=True,
        ),
    ),
    Range(
        "layers",
        "How many layers of rope lie on the full drum?",
        "one",
        _by_the_drum,
        lambda *_: [_full_drum],
        limit=Limit("integer", _layers, "It holds up to layer {}."),
    ),
    Range(
        "time distance",
        "In what time, or within what distance, must the load stop?",
        "that the real stop will do, which takes {stop}",
        lambda request, demand: (
            demand.engagement and demand.full_pressure and not (demand.inertia_assumed or request.min_deceleration)
        ),
        exceeded=_is_slow,
    ),
    Harmless("drum_diameter", "The two speeds give the gearing."),
    Condition("counterweight", "There is no counterweight.", lambda request, _: request.load_weight),
    Condition("rope_diameter", "The drum's diameter is to the centre of the rope.", _by_the_drum),
    Condition("falls", "The load hangs on one fall of rope.", _by_the_drum),
    Condition("ratio", "The brake is on the drum's shaft.", _by_the_drum),
    MOTOR_HELD._replace(fields="power torque", when=lambda request, demand: demand.speed and not _has_motor(request)),
    Condition(
        "rope_weight lift",
        "The hanging rope is in the dead weight.",
        lambda request, _: request.dead_weight and not request.rope_weight,
    ),
)


def _train(request: Request, demand: Demand) -> list[Stage]:
    figures = demand.sheet.figures
    turns = figures["n"] / figures["i"] if "i" in figures else None
    drum = ("{}", request.drum_diameter, "length"), ("layer {}", request.layers, "number"), ("{}", turns, "speed")
    weights = ("{}", request.load_weight, "mass"), ("+ {}", request.dead_weight, "mass")
    return [
        *train.stage(request, "motor", "Motor", ("{}", request.power, "power"), ("{}", request.inertia, "inertia")),
        *train.unit(request, demand),
        *train.gearing(request, figures.get("i")),
        *train.stage(request, "drum", "Drum", *drum, ("pulls {}", request.line_pull, "force")),
        *train.stage(request, "falls", "Reeving", ("{} falls", request.falls if figures["Nf"] > 1 else None, "number")),
        *train.stage(request, "load", "Load", *weights, ("{}", figures["v"], "hoist_speed"), always=True),
        *train.stage(request, "counterweight", "Counterweight", ("{}", request.counterweight, "mass")),
    ]


DUTY = Duty(
    name="hoist",
    title="Brake a hoist",
    description="A brake that stops and holds a crane, winch, lift or drawworks, sized from its load and drive train.",
    device="brake",
    fields=(
        *("load_weight", "dead_weight", "counterweight", "line_pull", "drum_diameter", "rope_diameter", "layers"),
        *("falls", "hoist_speed", "ratio", "efficiency", "power", *INERTIA_FIELDS, "time", "distance"),
        *(*STOP_FIELDS, *DECELERATION_FIELDS, "lift", "rope_weight", "torque", "driven_torque", "friction_torque"),
    ),
    has_gearing=True,
    idle=("motion",),  # a hoist is checked both rising and lowering anyway
    one_of=(("load_weight",), ("line_pull",)),
    presence=_presence,
    faults=_faults,
    demand=_demand,
    states=(_loads, _directions, spares),
    left_out=_LEFT_OUT,
    train=_train,
)
