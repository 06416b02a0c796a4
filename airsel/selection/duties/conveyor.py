"""Stop a belt conveyor, from the figures of its design report."""

from collections.abc import Collection, Iterator

from airsel.quantities.measures import GRAVITY
from airsel.selection.inputs.request import Load, Request, altered, changed, present
from airsel.selection.mechanics import train
from airsel.selection.mechanics.defaults import JUST_OVER
from airsel.selection.mechanics.demand import Conflict, Demand, Fault, must_agree, needs
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.loads import has_inertia
from airsel.selection.mechanics.omissions import Answer, Condition, Harmless, Limit, Range, giving
from airsel.selection.mechanics.sizing import share
from airsel.selection.mechanics.states import Value, spares
from airsel.selection.mechanics.stopping import (
    DECELERATION_FIELDS,
    STOP_FIELDS,
    brake_demand,
    default_to_fail_safe,
    lag_faults,
    slipping_time,
)
from airsel.selection.notation.worksheet import Worksheet
from airsel.selection.result import Stage

_TWO_OF = ("moving_mass", "effective_tension", "coast_time")
_LIGHTEST_EMPTY = 0.25  # the lightest plausible empty belt, as a fraction of the loaded belt's moving mass
_SLOPE = "Does the loaded belt run level, uphill or downhill?"
_COASTING = "Momentum of a coasting belt"


def _presence(given: Collection[str]) -> Iterator[Fault]:
    missing = [name for name in _TWO_OF if name not in given]
    if len(missing) > 1:
        yield missing[0], f"Required: give two of {', '.join(_TWO_OF)}."
    yield from needs(given, "ratio", "drum_diameter")


def _faults(request: Request) -> Iterator[Fault]:
    yield from lag_faults(request, "time", "time", 1)
    yield from lag_faults(request, "distance", "distance", request.belt_speed)
    if request.motion == "level" and request.lift:
        yield (
            "lift",
            "Contradictory: a level belt has no lift. Set motion to rising or lowering, or leave the lift out.",
        )
    if request.motion == "lowering" and request.coast_time:
        yield "coast_time", "A belt that drives its motor never coasts to rest: give moving_mass and effective_tension."


def _shaft_speed(request: Request, sheet: Worksheet) -> float:
    belt, pulley = present(request.belt_speed), request.drum_diameter
    sheet.given(v=belt, Db=pulley or 0)
    if request.speed and request.ratio is None:
        sheet.given(n=request.speed)
        if pulley:
            sheet.step("Gear ratio", "i = cRim·Db·n/v", request.speed * pulley / (2 * belt), "Kinematics")
        return request.speed
    ratio = sheet.figures["i"] = request.ratio or 1
    speed = sheet.step("Shaft speed", "n = i·v/(cRim·Db)", 2 * ratio * belt / present(pulley), "Kinematics")
    must_agree(request, "speed", "speed", speed, "the belt, pulley and ratio turn the shaft at")
    return speed


def _mass_and_tension(request: Request, sheet: Worksheet) -> tuple[float, float]:
    mass, tension, coast = request.moving_mass, request.effective_tension, request.coast_time
    belt = present(request.belt_speed)
    sheet.given(m=mass or 0, Te=tension or 0, tc=coast or 0)
    if mass is None:
        mass = sheet.step("Moving mass", "m = cCoast·Te·tc/v", present(tension) * present(coast) / belt, _COASTING)
    elif tension is None:
        tension = sheet.step("Effective tension", "Te = m·v/(cCoast·tc)", mass * belt / present(coast), _COASTING)
    else:
        must_agree(request, "coast_time", "time", mass * belt / tension, "the mass and tension give a coast-down of")
    return mass, present(tension)


def _pull_of_the_slope(request: Request, sheet: Worksheet) -> float:
    """Return the material's pull down the slope, with no credit for friction; 0 without `capacity` and `lift`."""
    if not (request.capacity and request.lift):
        return 0.0
    sheet.given(Q=request.capacity, H=request.lift)
    pull = request.capacity / present(request.belt_speed) * GRAVITY * request.lift
    return sheet.step("Pull of the material on the slope", "Tg = cSlope·Q·H/v", pull, "Statics")


def _hold_the_slope(request: Request, demand: Demand, tension_torque: float, slope: float) -> None:
    sheet, rises = demand.sheet, request.motion == "rising"
    torque = slope * present(request.belt_speed) / demand.speed
    if slope and (rises or torque > tension_torque):
        sheet.restate("Torque to hold the material", "Mh = cPull·Tg·v/n", torque, "Statics")
        demand.holding_torque = share(request, sheet, "Holding torque", "Mh", torque)
    elif rises:
        demand.holding_torque = share(request, sheet, "Holding torque", "Mh", tension_torque)
        sheet.assumptions.append(
            "The stopped belt may run back with as much as its effective tension, which is held. "
            "Its lift and capacity may allow a smaller brake."
        )
    if rises:
        demand.would_run_away = True
        default_to_fail_safe(request, demand, True, "the loaded belt would run back")


def _demand(request: Request) -> Demand:
    sheet = Worksheet()
    speed, belt = _shaft_speed(request, sheet), present(request.belt_speed)
    mass, tension = _mass_and_tension(request, sheet)
    if request.empty_mass and request.empty_mass > mass * JUST_OVER:
        raise Conflict(f"Must be no more than the moving mass of {request.display.text(mass, 'mass')}.", "empty_mass")
    request = changed(request, "motion", request.motion or ("rising" if request.lift else None))
    slope = _pull_of_the_slope(request, sheet)
    if request.empty:
        if slope and request.motion == "rising":
            tension = sheet.restate("Tension less the lift", "Te = max(0, Te − Tg)", max(tension - slope, 0), "Statics")
        sheet.given(mE=present(request.empty_mass))
        tension = sheet.restate(
            "Friction of the empty belt",
            "Te = Te·mE/m",
            tension * sheet.figures["mE"] / mass,
            "In proportion to the mass",
        )
        mass = sheet.figures["mE"]
    drives = request.motion == "lowering" and not request.empty
    equation = f"{'ML' if drives else 'Mf'} = cPull·Te·v/n"
    torque = sheet.step("Torque of the effective tension", equation, tension * belt / speed, "Statics")
    at_shaft = altered(
        request,
        speed=speed,
        loads=(Load(kind="linear", title="Belt", mass=mass, velocity=belt, motion="level"),),
        coast_time=None,
        overhauling_torque=torque if drives else None,
        friction_torque=None if drives else torque,
    )
    demand = brake_demand(at_shaft, sheet, speed, slipping_time(at_shaft, sheet))
    if request.motion in ("rising", "lowering") and not request.empty:
        _hold_the_slope(request, demand, torque, slope)
    if request.empty_mass and request.motion in ("rising", "lowering"):
        sheet.assumptions.append("The empty belt's friction is the loaded belt's tension, in proportion to the mass.")
    drives_in = "" if has_inertia(request) else "The drives are in the moving mass. "
    sheet.assume_for_safety(f"{drives_in}Belt slip on the pulley and take-up travel are not checked.")
    return demand


def _loads(request: Request) -> list[Value]:
    return [Value("loaded", {}), Value("empty", {"empty": True})] if request.empty_mass else []


def _slopes(request: Request, demand: Demand) -> list[Answer]:
    """Return the motions to try when none is given. A belt that coasts to rest cannot be driving downhill."""
    return [giving("motion", motion) for motion in (["rising"] if request.coast_time else ["lowering", "rising"])]


def _empty_masses(request: Request, demand: Demand) -> tuple[float, float]:
    return demand.sheet.figures["m"], _LIGHTEST_EMPTY * demand.sheet.figures["m"]


def _emptied(request: Request, demand: Demand) -> list[Answer]:
    """Return the `empty_mass` to try when none is given.

    With `max_deceleration` it is the lightest plausible mass, which stops hardest. Otherwise it is the loaded mass,
    which only tests a downhill belt whose tension resists instead of driving.
    """
    heaviest, lightest = _empty_masses(request, demand)
    return [giving("empty_mass", lightest if request.max_deceleration else heaviest)]


def _train(request: Request, demand: Demand) -> list[Stage]:
    figures = demand.sheet.figures
    belt = (
        ("{}", request.belt_speed, "velocity"),
        ("moves {}", figures["m"], "mass"),
        ("pull {}", figures["Te"], "force"),
    )
    return [
        *train.unit(request, demand),
        *train.gearing(request, figures.get("i")),
        *train.stage(request, "drum", "Pulley", ("{}", request.drum_diameter, "length")),
        *train.stage(request, "belt", f"Belt, {request.motion}" if request.motion else "Belt", *belt),
    ]


DUTY = Duty(
    name="conveyor",
    title="Brake a conveyor",
    description="A brake that stops a level or downhill belt conveyor, sized from its design report.",
    device="brake",
    fields=(
        *("belt_speed", *_TWO_OF, "motion", "drum_diameter", "ratio", "time", "distance"),
        *(*STOP_FIELDS, *DECELERATION_FIELDS, "empty_mass", "lift", "capacity", "inertia", "gd2", "driven_inertia"),
    ),
    has_gearing=True,
    idle=("power", "efficiency"),
    required=("belt_speed",),
    some_of=("speed", "drum_diameter"),
    one_of=(("time",), ("distance",), ("deceleration",)),
    presence=_presence,
    faults=_faults,
    demand=_demand,
    states=(_loads, spares),
    left_out=(
        Harmless("moving_mass effective_tension coast_time", "The other two give it."),
        Harmless("speed drum_diameter", "The other gives the gearing."),
        Condition("ratio", "The brake is on the pulley's shaft.", lambda request, _: request.speed is None),
        Range("motion", _SLOPE, "level", lambda request, _: not request.lift, _slopes),
        Range("motion", _SLOPE, "uphill", lambda request, _: request.lift, _slopes),
        Harmless("inertia gd2 driven_inertia", "The sheet says that the drives are in the moving mass."),
        Condition(
            "lift capacity",
            "Stopped, the loaded belt pulls no harder than its effective tension.",
            lambda request, _: request.motion == "lowering",
        ),
        Range(
            "empty_mass",
            "What is the moving mass with no material on the belt?",
            "that of the loaded belt, though an empty one stops harder",
            lambda request, _: request.max_deceleration or request.motion == "lowering",
            _emptied,
            limit=Limit("mass", _empty_masses, "It holds down to {}."),
        ),
        Condition("empty_mass", "{empty_belt}", lambda request, _: not request.max_deceleration),
    ),
    train=_train,
)
