"""Every rule, with a request just inside its limit and one just outside.

Each limit is worked out here from figures that the catalog prints, or from the estimates of docs/method.md:

    215DBB  57,000 lb·in new and 0.66 of that worn, 10 lb·ft², 476 in², 2400 rpm, releases at 60 psi,
            bores of 3.06 to 4.25 in, 18.94 in across and 11.16 in long
    215DC   82,000 lb·in at 75 psi over the 4 psi that move it, 10 lb·ft², 120 psi, housing 1050 rpm
    16E475  167 in², a drum of 16 in inside and 22 in outside with 61.5 lb·ft², Cs 1.3e-6
"""

import importlib
import pkgutil
from math import pi, sqrt

import pytest

import airsel
from airsel.selection import checks as package
from airsel.selection.checks import fit, heat, runaway, speed, torque
from airsel.selection.checks.base import Rule
from tests.selection.cases import checks

ACCEL, KINETIC, RIM = 25.603, 5867.8, pi / 12  # of the catalog's formulas in US units
NEW, WORN, DC = 57000, 57000 * 0.66, 71 / 75 * 82000

STOP = {"duty": "stop", "model": "215DBB", "speed": 500, "inertia": 100, "time": 60, "service_factor": 1}
START = {**STOP, "duty": "start", "model": "215DC"}
CARRY = {"duty": "transmit", "model": "215DC", "speed": 500, "torque": 100, "service_factor": 1}
SLIP = {"duty": "tension", "model": "16E475", "arrangement": "E608", "slip_power": 1, "speed": 100}
DRUM = {**STOP, "model": "16E475"}
ENGINE = {"duty": "engine", "model": "215DC", "speed": 1000, "power": 10}
# 2000 lb at 100 fpm add 2.026 lb·ft² to a shaft at 500 rpm.
TROLLEY = {**STOP, "loads": [{"kind": "linear", "mass": 2000, "velocity": 100, "motion": "level"}]}
SLOWS = ACCEL / (112.026 * 500) * 100 / 60  # ft/s² for each lb·in

# A load that drives with 10,000 lb·in, and gains 465.5 rpm in the 0.2 s before the brake bites.
DRIVEN = {**STOP, "overhauling_torque": 10000, "lag": 0.2}
GAIN = ACCEL * 10000 / 110
REACHED = 500 + 0.2 * GAIN
SLIPS = 110 * REACHED / (ACCEL * (WORN - 10000))
TURNS = 3 * (500 + REACHED) * 0.2 + 3 * REACHED * SLIPS

# One engagement of a constant torque M puts in W = M·n·t·π/720, so its index is Wk²·n³·M over a constant.
INDEX = 1550 * 550 * 476**2 * KINETIC**2 / ACCEL
CURVE = "family,energy_per_area [ft-lb/in2],power_per_area [hp/in2]\nDBB,1,0.5\nDBB,9000,0.5\n"
AT_CURVE = 0.5 * 476 * 2 * 63025 / NEW  # the speed from which a stop's mean power is the curve's 0.5 hp/in²


def with_a_driving_load(index):
    """The speed at the bite from which the 215DBB, new, stops 2000 lb·ft² and a load of 10,000 lb·in at this index."""
    return (index * (NEW - 10000) / (2010 * NEW**2)) ** (1 / 3)


def lag_for(reached, inertia):
    return (reached - 500) * inertia / (ACCEL * 10000)


# rule: the request, the field to vary, its value at the limit, and whether more of it fails
COUPLING = {"duty": "transmit", "speed": 100, "torque": 1000, "model": "16E475", "arrangement": "E604"}
LIMITS = {
    torque.TORQUE: ({**STOP, "time": 0.1}, "inertia", WORN * ACCEL * 0.1 / 500 - 10, True),
    torque.HOLDING: ({**STOP, "friction_torque": 5000}, "overhauling_torque", WORN, True),
    torque.START: ({**CARRY, "time": 0.1}, "inertia", DC * ACCEL * 0.1 / 500 - 10, True),
    torque.RUNNING: (START, "torque", DC, True),
    torque.PULL_OUT: ({**START, "time": 1, "torque": 1000}, "pull_out", 110 * 500 / ACCEL / 1000, False),
    torque.DECELERATION: ({**TROLLEY, "time": 0.0583}, "max_deceleration", NEW * SLOWS, False),
    torque.LEAST_DECELERATION: (TROLLEY, "min_deceleration", WORN * SLOWS, True),
    torque.STALL: ({**ENGINE, "converter_ratio": 3}, "power", 106 / 75 * 82000 / 3 * 1000 / 63025, True),
    torque.PRESSURE: ({**CARRY, "pressure": 200}, "torque", 116 / 75 * 82000, True),
    torque.RELEASE: (STOP, "pressure", 60, False),
    torque.SETTING: (
        {"duty": "overload", "model": "16E475", "torque": 10, "spring_force": 30},
        "speed",
        sqrt((2 + 10 * 75 / 21500) / 1.3e-6),
        True,
    ),
    heat.SINGLE: (STOP, "inertia", INDEX / (500**3 * NEW) - 10, True),
    heat.SINGLE_ON_CURVE: (STOP, "speed", AT_CURVE, True),
    heat.ENERGY: (STOP, "inertia", 4000 * 476 * KINETIC / 500**2 - 10, True),
    heat.CYCLIC: (STOP, "cycles_per_minute", 0.012 * 476 * 33000 * KINETIC / (110 * 500**2), True),
    heat.CONTINUOUS: ({**SLIP, "arrangement": "E610"}, "slip_power", 0.15 * 167, True),
    speed.SPEED: (STOP, "speed", 2400, True),
    speed.HOUSING: (CARRY, "speed", 1050, True),
    speed.DRUM: (DRUM, "speed", 8500 / (RIM * 22), True),
    # The adapter of a 16CB500 is at least 22 in across, and may turn at 6500 fpm.
    speed.SPIDER: (
        {**CARRY, "model": "16CB500", "arrangement": "ventilated_adapter"},
        "speed",
        6500 / (RIM * 22),
        True,
    ),
    speed.IDLE: ({**CARRY, "model": "16E475"}, "freewheel_speed", 870, True),
    speed.ENGAGEMENT: ({**ENGINE, "model": "16E475"}, "idle_speed", 3000 / (RIM * 16), True),
    speed.SLIPPING: (SLIP, "speed", 1600 / (RIM * 16), True),
    speed.CYCLES: ({**DRUM, "time": 1}, "cycles_per_minute", 10, True),
    runaway.SPEED: (DRIVEN, "lag", lag_for(2400, 110), True),
    runaway.RIM: ({**DRIVEN, "model": "16E475", "fail_safe": False}, "lag", lag_for(8500 / (RIM * 22), 161.5), True),
    runaway.OVERSPEED: (DRIVEN, "overspeed_limit", REACHED, False),
    runaway.TIME: (DRIVEN, "time", 0.2 + SLIPS, False),
    runaway.ANGLE: ({**DRIVEN, "time": None}, "angle", TURNS, False),
    runaway.DISTANCE: (
        {**DRIVEN, "time": None, "loads": [{"kind": "linear", "mass": 0.01, "velocity": 100, "motion": "level"}]},
        "distance",
        TURNS / 360 * 100 * 12 / 500,
        False,
    ),
    runaway.HEAT: ({**DRIVEN, "inertia": 2000}, "lag", lag_for(with_a_driving_load(INDEX), 2010), True),
    runaway.HEAT_ON_CURVE: ({**DRIVEN, "inertia": 2000}, "lag", lag_for(AT_CURVE, 2010), True),
    fit.BORE: (STOP, "shaft_diameter", 4.25, True),
    fit.BORE_MIN: (STOP, "shaft_diameter", 3.06, False),
    fit.SECOND_BORE: (COUPLING, "second_shaft_diameter", 3.25, True),  # the lighter half is the element: Form E604
    fit.SECOND_BORE_MIN: (COUPLING, "second_shaft_diameter", 1.75, False),
    fit.STRESS: ({**STOP, "shaft_diameter": 4}, "allowable_shear_stress", 16 * NEW / (pi * 4**3), False),
    fit.DIAMETER: (STOP, "max_diameter", 18.94, False),
    fit.LENGTH: (STOP, "max_length", 11.16, False),
    fit.HOT: (DRUM, "ambient_temperature", 200, True),
    fit.COLD: (DRUM, "ambient_temperature", -10, True),
}


def declared_rules():
    modules = (
        importlib.import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__)
    )
    return list(dict.fromkeys(rule for module in modules for rule in vars(module).values() if isinstance(rule, Rule)))


@pytest.mark.parametrize("rule", declared_rules(), ids=lambda rule: f"{rule.title} ({rule.kind})")
def test_a_request_just_inside_passes_and_one_just_outside_fails(rule, tmp_path):
    request, field, limit, more_fails = LIMITS[rule]
    (tmp_path / "energy-curves.csv").write_text(CURVE)
    catalog = airsel.load_catalog(tmp_path) if rule.kind == "power_density" else None
    shares = (0.997, 1.003) if more_fails else (1.003, 0.997)
    inside, outside = (airsel.select({**request, field: limit * share}, catalog=catalog) for share in shares)
    assert checks(inside)[rule.name]["status"] != "fail"
    assert (checks(outside)[rule.name]["title"], checks(outside)[rule.name]["status"]) == (rule.title, "fail")
    assert outside["verdict"] == "no_fit"


def test_the_harder_of_the_new_and_the_worn_stop_counts_for_heat():
    """Close to what it can hold, the worn brake slips so long that it is the hotter."""
    request = {**STOP, "inertia": 2000, "time": 600}
    cases = [checks(airsel.select({**request, "overhauling_torque": load}))["heat_single"] for load in (100, 36000)]
    assert [check["case"] for check in cases] == ["new linings", "worn linings"]
    for check, brake, load in zip(cases, (NEW, WORN), (100, 36000), strict=True):
        assert check["utilization"] == pytest.approx(2010 * 500**3 * brake**2 / (brake - load) / INDEX, rel=1e-3)
