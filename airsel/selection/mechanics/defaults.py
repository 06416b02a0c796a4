"""The rules for omitted fields that several duties share. A duty's own `left_out` overrides them, field by field.

Every range and threshold here is our own estimate.
"""

import math

from airsel.catalog.records import Unit
from airsel.quantities.measures import BAR, DEGREE, PSI
from airsel.selection.inputs.request import Request, present
from airsel.selection.mechanics.demand import Demand, LoadCase
from airsel.selection.mechanics.loads import has_inertia, moving
from airsel.selection.mechanics.machine import ASSUMED_FACTOR, HIGHEST_FACTOR
from airsel.selection.mechanics.omissions import Answer, Condition, Harmless, Limit, Omission, Range, When, giving

LONGEST_LAG_S = 0.3
LONGEST_RISE_S = 0.2
SKID_M_S2 = 1.5  # above this, wheels skid and belts slip
OVERSPEED = 1.5  # times the running speed
JUST_OVER = 1 + 1e-9
RELEASED = "The shaft turns no faster than {released} while the unit is released."
AIR_FAILS = "This brake is applied by air and lets go if the air fails. If that is a danger, ask for fail-safe."

_NEAR_THE_TARGET = 1.05
_NO_PLANT_AIR_PA = 30 * BAR


def is_air_applied(request: Request, unit: Unit) -> bool:
    """Return whether a unit lets go when its air fails."""
    return not unit.family.spring_applied


def _may_drag(request: Request, unit: Unit) -> bool:
    return unit.family.construction == "expanding" and not (unit.springs and request.spring_force)


def _engages(request: Request, demand: Demand) -> bool:
    return any(trip.engagement for trip in demand.trips) and not demand.inertia_assumed


def _carries_a_load(request: Request, demand: Demand) -> bool:
    return bool(demand.engagement and demand.engagement.load_per_rad) and not demand.inertia_assumed


def _may_skid(request: Request, demand: Demand) -> bool:
    return bool(demand.engagement and demand.engagement.level_per_rad) and not demand.inertia_assumed


def _skids(request: Request, case: LoadCase) -> bool:
    """Return whether a load case slows hard enough for wheels to skid or a belt to slip.

    A requested `deceleration` is assumed to be safe for the load, so up to 5 % above it does not count.
    """
    asked = 0.0 if request.is_angular else request.deceleration or 0.0
    return case.level_deceleration > max(SKID_M_S2 * JUST_OVER, _NEAR_THE_TARGET * asked)


def _speeds_up(request: Request, demand: Demand) -> bool:
    stops = [trip.engagement for trip in demand.trips if trip.engagement]
    return any(stop.opposing > stop.helping for stop in stops) and not demand.inertia_assumed


def _stops(request: Request, demand: Demand) -> bool:
    return demand.device == "brake" and not demand.slip


def _may_need_springs(request: Request, demand: Demand) -> bool:
    is_unknown_machine = _stops(request, demand) and request.machine_is_unknown
    return is_unknown_machine or (demand.device == "brake" and request.has_unread_text)


def _has_gearing(request: Request) -> bool:
    return bool(request.loads or request.driven_torque or request.driven_inertia or request.duty == "hoist")


def _motions(request: Request, demand: Demand) -> list[Answer]:
    return [
        lambda each: moving(each, "lowering"),
        lambda each: moving(each, "rising"),
        lambda each: moving(each, "level"),
    ]


def _inclined(request: Request, demand: Demand, incline: float) -> Request:
    return moving(request, "rising" if demand.device == "clutch" else "lowering", incline)


def inertia_range(question: str, assumed: str, when: When) -> Range:
    """Return the `Range` for an omitted inertia. It has no bound, so the question is asked whenever `when` holds."""
    return Range(
        "inertia gd2 loads", question, assumed, when, limit=Limit("inertia", lambda *_: (1e-4, 1e7), wide=True)
    )


def rise_range(longest: float, when: When) -> Range:
    """Return the range of a rise time that is neither given nor estimated from a valve."""
    return Range(
        "rise_time",
        "How long does the torque take to build, once the linings touch?",
        "no time at all",
        lambda request, demand: not request.valve_cv and _engages(request, demand) and when(request, demand),
        lambda *_: [giving("rise_time", longest)],
        limit=Limit("time", lambda *_: (0.0, longest)),
        unfactored=True,
    )


def fail_safe_range(when: When) -> Range:
    """Return the question whether an air-applied brake is safe enough."""
    question = "Must the brake still hold if the air fails?"
    return Range(
        "fail_safe", question, "no, so this brake is applied by air and lets go without it", when, units=is_air_applied
    )


UNKNOWN_INERTIA = inertia_range(
    "What is the inertia of all that turns with this shaft?",
    "too little to overheat the unit",
    lambda request, demand: (
        not (has_inertia(request) or demand.at_rest or demand.inertia_assumed)
        and (demand.cyclic or demand.device == "brake")
    ),
)
MOTOR_INERTIA = inertia_range(
    "What is the inertia of the motor, coupling and gearing, at the brake's shaft?",
    "none",
    lambda _, demand: demand.inertia_assumed,
)
WHOLE_INERTIA = Condition(
    "inertia gd2 loads driven_inertia",
    "Nothing else turns or moves with the shaft.",
    lambda request, demand: has_inertia(request) and _engages(request, demand),
)
VALVE_RISE = Range(
    "rise_time",
    "What is the measured rise time of the torque?",
    "{rise}, as estimated from the valve; it could be twice that",
    lambda request, demand: request.valve_cv and _engages(request, demand),
    lambda request, _: [giving("valve_cv", present(request.valve_cv) / 2)],
    limit=Limit("time", lambda *_: (0.0, 60.0)),
    unfactored=True,
)
RUNNING_POWER = Range(
    "power torque",
    "What power must the clutch carry once it has locked?",
    "no more than it needs to engage",
    lambda _, demand: not demand.running_torque,
    limit=Limit("power", lambda *_: (1.0, 1e9), "It carries up to {}."),
)
TIMED_BY_TORQUE = Condition("time", "The start may take {time}.")
DRIVEN_LOAD = Range(
    "load_torque",
    "How much of the driven torque resists while the clutch slips?",
    "none: it acts only once the machine runs",
    lambda request, _: request.driven_torque and request.time,
    lambda _, demand: [giving("load_torque", demand.running_torque)],
    limit=Limit("torque", lambda _, demand: (0.0, demand.running_torque or 0.0)),
)
UNTIMED_START = Condition(
    "time",
    "The drive gives {setting_torque} while the clutch slips, or a flow control lets the air in slowly.",
    lambda _, demand: not demand.at_rest,
)
MOTOR_HELD = Condition("power", "The motor's rated torque is within {carries}.", lambda _, demand: demand.speed)

_OF_ANY_DUTY: tuple[Omission, ...] = (
    Harmless("units reference customer notes quantity email", "Nothing is sized on it."),
    Harmless("lining spring_force arrangement families model elements", "The order states what was chosen."),
    Harmless("keyway air_entry", "Nothing is sized on it, and the order lists it as still to specify."),
    Harmless("ratio driven_torque deceleration", "Other fields say the same in another way."),
    Harmless("wear", "Worn linings are the cautious end."),
    Range(
        "pressure",
        "No plant has air at so many bar. Is the figure in psi?",
        "bar",
        lambda request, _: request.units == "si" and present(request.pressure) > _NO_PLANT_AIR_PA,
        lambda request, _: [giving("pressure", present(request.pressure) / BAR * PSI)],
        given=True,
    ),
    Condition("pressure", "The air supply is {air}."),
    Condition("ambient_temperature", "The ambient temperature is {ambient}."),
    Condition("cycles_per_minute", "Use is occasional: the unit is cold at each engagement."),
    Condition("shaft_diameter", "The shaft {shaft}."),
    Condition(
        "second_shaft_diameter",
        "Any second shaft is as thick as the first.",
        lambda request, demand: request.shaft_diameter and demand.device == "clutch",
    ),
    Condition(
        "allowable_shear_stress",
        "The shaft bears a shear stress of {stress}.",
        lambda request, demand: request.shaft_diameter or (request.second_shaft_diameter and demand.device == "clutch"),
    ),
    Condition("max_diameter max_length", "There is room for {size}."),
    Range(
        "service_factor",
        "What service factor does this machine need?",
        f"{ASSUMED_FACTOR:g}",
        lambda _, demand: demand.factor_assumed,
        lambda *_: [giving("service_factor", HIGHEST_FACTOR)],
        limit=Limit("number", lambda *_: (ASSUMED_FACTOR, HIGHEST_FACTOR)),
    ),
    Condition(
        "service_factor machine",
        "A service factor of {factor} is enough for this machine.",
        lambda request, demand: request.service_factor is None and not demand.factor_assumed,
    ),
    Range(
        "freewheel_speed",
        "How fast does the element's shaft turn while the unit is released?",
        "it stops",
        lambda _, demand: not demand.turns_released and (demand.device == "clutch" or demand.slip),
        lambda _, demand: [giving("freewheel_speed", demand.speed)],
        limit=Limit("speed", lambda _, demand: (0.0, demand.speed), "Above {} its shoes drag on the drum."),
        units=_may_drag,
    ),
    Condition("freewheel_speed", RELEASED),
    fail_safe_range(_may_need_springs),
    Condition("fail_safe", AIR_FAILS, _stops, is_air_applied),
)

_OF_LOADS: tuple[Omission, ...] = (
    Range(
        "loads.motion",
        "Does load {load} move on the level, rise or lower?",
        "{motion}",
        lambda *_: True,
        _motions,
        limit=Limit(
            "angle",
            lambda request, _: None if request.hoists else (0.1 * DEGREE, math.pi / 2),
            "It holds up to an incline of {}.",
            _inclined,
        ),
    ),
    Harmless("loads.name", "Nothing is sized on it."),
    Condition(
        "loads.incline",
        "A hanging load with no incline given moves vertically.",
        lambda request, _: any(load.hangs and load.incline is None for load in request.loads),
    ),
    Condition("loads.speed", "A part with no speed given turns with the shaft."),
    Condition("loads.bore", "A cylinder with no bore given is solid."),
    Condition(
        "efficiency loads.efficiency",
        "Losses in gearing are small, where no efficiency is given.",
        lambda request, demand: _has_gearing(request) and (demand.device == "clutch" or request.max_deceleration),
    ),
)

_OF_ENGAGEMENTS: tuple[Omission, ...] = (
    UNKNOWN_INERTIA,
    MOTOR_INERTIA,
    WHOLE_INERTIA,
    Condition(
        "inertia gd2 loads",
        "The load is light to start: no inertia is given, so the heat of a start is left to the service factor.",
        lambda request, demand: not has_inertia(request) and not demand.at_rest and demand.device == "clutch",
    ),
    rise_range(LONGEST_RISE_S, lambda *_: True),
    VALVE_RISE,
    Harmless("valve_cv", "The range of rise_time stands for it."),
    Condition("line_volume", "The valve sits at the unit's port.", lambda request, _: request.estimates_rise),
    Condition(
        "load_torque friction_torque coast_time",
        "The machine starts with no working load or friction beyond what is given.",
        lambda _, demand: demand.device == "clutch" and demand.engagement,
    ),
    Condition(
        "friction_torque coast_time",
        "Friction is too small to make the stop harder.",
        lambda request, _: request.max_deceleration and request.friction_torque is None and not request.coast_time,
    ),
)

_OF_STOPS: tuple[Omission, ...] = (
    Range(
        "lag",
        "How long after the stop signal does the brake bite?",
        "at once",
        _engages,
        lambda *_: [giving("lag", LONGEST_LAG_S)],
        limit=Limit("time", lambda *_: (0.0, LONGEST_LAG_S)),
        unfactored=True,
    ),
    Condition("brakes", "No other brake acts in the same stop.", _carries_a_load),
    Range(
        "spare_brakes",
        "How many of the brakes may fail? Enter 0 if all may be relied on.",
        "none: with one out, the rest are not enough",
        lambda request, demand: (request.brakes or 1) > 1 and demand.would_run_away,
        lambda *_: [giving("spare_brakes", 1)],
        unfactored=True,
    ),
    Range(
        "max_deceleration",
        "What is the highest deceleration that the load may have?",
        f"at least the real {{level_deceleration}}; wheels skid and belts slip from about {SKID_M_S2:g} m/s²",
        _may_skid,
        exceeded=_skids,
    ),
    Condition(
        "max_deceleration min_deceleration",
        "The load and the machine can take a deceleration of {decelerations}.",
        _carries_a_load,
    ),
    Range(
        "overspeed_limit",
        "What is the highest shaft speed that the motor and the machine bear?",
        "at least the {peak_speed} to which the load runs the shaft before the brake has its torque",
        _speeds_up,
        exceeded=lambda _, case: case.overspeed > OVERSPEED * JUST_OVER,
    ),
)

SHARED = (*_OF_ANY_DUTY, *_OF_LOADS, *_OF_ENGAGEMENTS, *_OF_STOPS)
