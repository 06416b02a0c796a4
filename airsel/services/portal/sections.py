"""The order of each duty's form: the nameplate first, then the drive, then what is asked of the unit.

`form.Form` skips a field that the duty does not take, and still shows a field that is not named here.
"""

from typing import NamedTuple


class Section(NamedTuple):
    """A card of the form. `folds` holds the rarely needed fields, in collapsed groups keyed by title."""

    title: str
    hint: str
    names: list[str]
    folds: dict[str, list[str]]


def _section(title: str, hint: str, names: str, *folds: tuple[str, str]) -> Section:
    return Section(title, hint, names.split(), {words: folded.split() for words, folded in folds})


_RAMP = ("How fast the torque builds up", "rise_time valve_cv line_volume")
_LIMITS = ("Spare brakes, and further limits", "spare_brakes deceleration min_deceleration overspeed_limit")
_GEARED = ("Figures beyond a gearbox", "ratio driven_torque driven_inertia efficiency")
_DRAG = ("What resists the start", "load_torque friction_torque coast_time")
_INERTIA = "inertia gd2 loads"
_MOVING = _section("What turns and moves", "Give the inertia at the shaft, list the parts, or both.", _INERTIA, _GEARED)
_IF_CYCLED = _section(
    "If it starts often",
    "With these, the heat of each start is checked too.",
    f"cycles_per_minute time {_INERTIA}",
    _GEARED,
    _DRAG,
    _RAMP,
)
_MOTOR = _section("The machine and its motor", "From the nameplates.", "machine power speed pull_out torque marine")
_RESISTANCE = "load_torque friction_torque initial_speed"
_COAST = ("Friction from a coast-down", "coast_time")
_AT_TORQUE = "With no time, it is timed at the power or torque given."
_WEB = "tension web_width web_speed roll_diameter core_diameter ratio"
_CUT = ("For a shear: the cut, in place of the tonnage", "blade_length thickness shear_strength")
_PRESS_DRIVE = _section(
    "The drive",
    "Give the speed of the clutch and brake shaft, or the gear ratio. Leave the flywheel out of the inertia.",
    f"speed ratio {_INERTIA}",
    ("Inertia at the crank, and friction", "driven_inertia friction_torque coast_time"),
)

SECTIONS: dict[str, list[Section]] = {
    "hoist": [
        _section(
            "The load",
            "Give the weight on the hook, or else the pull in the rope.",
            "load_weight dead_weight counterweight line_pull machine",
        ),
        _section("Drum and rope", "", "drum_diameter falls rope_diameter layers", ("A long rope", "lift rope_weight")),
        _section(
            "The drive",
            "Give two of these: the hoist speed, the shaft speed and the ratio.",
            "hoist_speed speed ratio power efficiency inertia",
            ("More about the drive", f"torque driven_torque driven_inertia friction_torque {_INERTIA}"),
        ),
        _section(
            "The stop",
            "Give a time or a distance. With neither, the brake is sized to hold, and its real stop is checked.",
            "time distance lag max_deceleration brakes",
            _RAMP,
            _LIMITS,
        ),
    ],
    "press_clutch": [
        _section(
            "The press",
            "From the nameplate.",
            "tonnage rated_distance stroke crank_speed cycles_per_minute rod_length",
            _CUT,
        ),
        _PRESS_DRIVE,
        _section(
            "Starting and stopping",
            "With the inertia, and a stopping angle or time, the matching brake is sized too.",
            "angle time ram_weight lag start_angle brakes",
            _RAMP,
            _LIMITS,
        ),
    ],
    "press": [
        _section("The press", "From the nameplate.", "crank_speed cycles_per_minute stroke ram_weight"),
        _PRESS_DRIVE,
        _section("The stop", "Give an angle or a time.", "angle time lag brakes", _RAMP, _LIMITS),
        _section(
            "The matching clutch",
            "With the tonnage, the clutch is sized too.",
            "tonnage rated_distance rod_length start_angle",
            _CUT,
        ),
    ],
    "conveyor": [
        _section(
            "The belt",
            "From the design report: its speed, and two of the moving mass, the tension and the coasting time.",
            "belt_speed motion moving_mass effective_tension coast_time empty_mass",
            ("A sloping belt", "lift capacity"),
        ),
        _section(
            "The drive",
            "Give the brake shaft's speed, or the pulley and the ratio.",
            "speed drum_diameter ratio",
            ("Inertia that is not in the moving mass", "inertia gd2 driven_inertia"),
        ),
        _section("The stop", "Give a time or a distance.", "time distance lag max_deceleration brakes", _RAMP, _LIMITS),
    ],
    "start": [
        _MOTOR,
        _MOVING,
        _section("The start", _AT_TORQUE, f"time cycles_per_minute {_RESISTANCE}", _COAST, _RAMP),
    ],
    "reverse": [
        _MOTOR,
        _MOVING,
        _section("The reversal", _AT_TORQUE, f"time reverse_speed cycles_per_minute {_RESISTANCE}", _COAST, _RAMP),
    ],
    "transmit": [
        _section(
            "The machine and its motor", "Give the power or the torque.", "machine power torque speed engage_at_rest"
        ),
        _IF_CYCLED,
    ],
    "engine": [
        _section(
            "The engine and what it drives",
            "From the nameplate.",
            "power speed idle_speed drive machine auxiliary_power",
            ("With a torque converter", "converter_ratio output_speed"),
            ("The engine's torque, in place of its power", "torque"),
        ),
        _IF_CYCLED,
    ],
    "overload": [
        _section(
            "The drive", "Give the power or the torque at which it must slip.", "machine power torque speed", _GEARED
        )
    ],
    "stop": [
        _section("The machine", "", "machine speed power"),
        _MOVING,
        _section(
            "The stop",
            "Give one: a time, an angle, a distance, or the brake's torque.",
            "time angle distance torque lag cycles_per_minute",
            ("What helps or drives against the brake", "overhauling_torque friction_torque coast_time"),
            (
                "Shared brakes, and further limits",
                "brakes spare_brakes deceleration max_deceleration min_deceleration overspeed_limit",
            ),
            _RAMP,
        ),
    ],
    "hold": [
        _section(
            "What must be held",
            "Give one: the motor's power, a torque, or the loads. Power and loads need the shaft speed.",
            "machine power torque speed brakes spare_brakes loads",
            _GEARED,
        )
    ],
    "tension": [
        _section(
            "The web and the roll",
            "",
            _WEB,
            ("No web: a shaft that is braked all the time", "slip_power torque power driven_torque speed"),
        ),
        _section(
            "Emergency stop, or a short run",
            "Only if they apply.",
            "roll_weight time slip_time brakes spare_brakes",
            _RAMP,
        ),
    ],
    "slip": [
        _section(
            "The web and the roll",
            "",
            _WEB,
            ("No web: a steady torque", "torque power output_speed driven_torque efficiency"),
        ),
        _section("The drive", "The speed is that of the clutch's driving side.", "speed slip_time"),
    ],
    "replace": [
        _section(
            "The installed unit",
            "Give its model, or the number on any of its parts.",
            "model part_number elements arrangement",
        ),
        _section("The space", "Left blank, a replacement must fit where the old unit is.", "max_diameter max_length"),
        _section(
            "For the order",
            "All optional. What is left blank is listed as still to specify.",
            "shaft_diameter second_shaft_diameter keyway",
            ("Of the installed element", "lining spring_force air_entry"),
        ),
    ],
}

SERVICE = _section(
    "On site",
    "All optional. The result lists every default that it used.",
    "pressure machine cycles_per_minute service_factor fail_safe",
    (
        "Shaft, space and surroundings",
        "shaft_diameter second_shaft_diameter keyway allowable_shear_stress max_diameter max_length freewheel_speed "
        "ambient_temperature",
    ),
    ("Narrow the choice of unit", "wear lining spring_force air_entry arrangement model elements families"),
)
QUOTE = _section(
    "For the quote",
    "All optional. History finds a selection by its reference or customer.",
    "reference customer quantity email notes",
)

_OF_A_PRESS = {
    "angle": "Crank angle from the stop signal to rest.",
    "time": "Time from the stop signal to rest.",
    "crank_speed": "Strokes a minute when the press runs continuously.",
    "cycles_per_minute": "Single strokes a minute, each with a start and a stop.",
    "ratio": "Clutch and brake speed ÷ crank speed, such as 7.5:1.",
    "inertia": "Wk² or J of the parts that stop, at the clutch and brake shaft.",
}
_RUNNING = {"torque": "Torque carried once the clutch has locked. Give this or the power."}
# By duty and field: help in that machine's own terms, which replaces the field's general help.
HELP = {
    "hoist": {
        "inertia": "Wk² or J of the motor and all that turns with it.",
        "speed": "Speed of the shaft that carries the brake, usually the motor's.",
        "ratio": "Brake shaft speed ÷ drum speed, such as 30:1.",
        "time": "Time from the stop signal to rest.",
        "distance": "Travel of the hook from the stop signal to rest.",
    },
    "start": _RUNNING,
    "reverse": _RUNNING,
    "conveyor": {
        "motion": "Rising is uphill. Lowering is downhill, where the loaded belt drives its motor.",
        "drum_diameter": "Diameter of the drive pulley.",
        "ratio": "Brake shaft speed ÷ pulley speed, such as 20:1.",
        "time": "Time from the stop signal to rest.",
    },
    "press": _OF_A_PRESS,
    "press_clutch": _OF_A_PRESS,
    "tension": {"time": "Time allowed for an emergency stop of the full roll."},
    "replace": {"model": "The model on the installed unit's nameplate, such as 16E475."},
}
