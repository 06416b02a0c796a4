"""Every field of a request: the one table behind the schema, the portal's form and the spreadsheet's columns."""

import math
from dataclasses import dataclass
from typing import Literal

from airsel.quantities.measures import BAR, CUBIC_INCH, POUND, RPM
from airsel.quantities.reading import Kind

MAX_LOADS = 100
MAX_TEXT = 2000
MAX_RECIPIENTS = 10

# Irons, steel and copper alloy are Section Y's; the other two are handbook values.
DENSITIES_KG_M3 = {
    "steel": 0.28 * POUND / CUBIC_INCH,
    "gray_iron": 0.26 * POUND / CUBIC_INCH,
    "ductile_iron": 0.26 * POUND / CUBIC_INCH,
    "copper_alloy": 0.32 * POUND / CUBIC_INCH,
    "stainless_steel": 8000.0,
    "aluminum": 2700.0,
}
DRIVE_FACTORS = {"compound": 1.8, "generator": 1.5, "shredder": 2.2, "rotary_table": 1.5}  # Section X

MOTIONS = ("level", "rising", "lowering")

_PLAUSIBLE: dict[str, tuple[float, float]] = {  # SI; our estimates
    "speed": (10 * RPM, 1e5 * RPM),  # nobody gives a slower one to three decimals
    "power": (50, 5e7),
    "pressure": (0.1 * BAR, 30 * BAR),
    "length": (0.01, 20),
    "distance": (0.01, 2000),
    "time": (0.002, 900),
    "velocity": (0.002, 120),
    "mass": (1, 2e7),
    "force": (10, 2e7),
    "tonnage": (2e4, 2e8),
    "density": (100, 25_000),
    "mass_flow": (3, 12_000),
}
_HEAVY = (100, 2e7)  # kg
_THIN = (1e-4, 0.2)  # m

Form = Literal["number", "integer", "boolean", "choice", "text", "names", "addresses", "loads"]


@dataclass(frozen=True)
class Field:
    """One field. `kind` is a kind of quantity, or a `Form` for all else."""

    kind: Kind | Form
    label: str
    help: str
    choices: tuple[str, ...] = ()
    zero: bool = False  # whether a quantity may be zero
    limits: tuple[float, float] | None = None  # of a number or integer, inclusive
    also: Kind | None = None  # a second kind of quantity that its unit may be of
    gearing: int = 0  # with other gearing, a figure at the unit's shaft goes with this power of the shaft's speed
    worse: Literal["high", "low"] = "high"  # the end of a range that asks more of the unit
    usual: tuple[float, float] | None = None  # SI; its `plausible` values, if not those of its kind

    @property
    def plausible(self) -> tuple[float, float]:
        """The values that an industrial machine can have. They choose between two readings, and refuse nothing."""
        return self.usual or _PLAUSIBLE.get(self.kind, (-math.inf, math.inf))

    @property
    def name(self) -> str:
        """The label as it reads within a sentence."""
        return self.label if self.label[1].isupper() else self.label.lower()


FIELDS: dict[str, Field] = {
    "units": Field("choice", "Units", "Units of bare numbers and of the result.", ("us", "si")),
    "speed": Field("speed", "Shaft speed", "Running speed of the clutch or brake shaft.", gearing=1),
    "power": Field("power", "Power", "Rated power of the motor or engine."),
    "torque": Field(
        "torque", "Torque", "Torque at the shaft, before any service factor. In a stop: the braking torque.", gearing=-1
    ),
    "engage_at_rest": Field("boolean", "Engages at rest", "Both shafts stand still whenever the clutch engages."),
    "inertia": Field(
        "inertia", "Inertia", "Wk² or J of the machine, referred to the shaft. Added to any loads.", gearing=-2
    ),
    "gd2": Field("inertia", "GD²", "Inertia at the shaft as a flywheel effect, which is 4 × J.", gearing=-2),
    "loads": Field("loads", "Loads", "Moving parts, each at its own speed."),
    "time": Field("time", "Time", "Time allowed, from the signal until the slipping ends.", worse="low"),
    "angle": Field(
        "angle", "Stopping angle", "Angle from signal to rest: at the crank of a press, else at the shaft.", worse="low"
    ),
    "distance": Field(
        "distance", "Stopping distance", "Travel of the hook, belt or fastest load from signal to rest.", worse="low"
    ),
    "lag": Field("time", "Lag", "Delay from the stop signal until the brake bites.", zero=True),
    "rise_time": Field("time", "Rise time", "Time that the torque takes to build, after any lag.", zero=True),
    "valve_cv": Field(
        "number",
        "Valve Cv",
        "Flow coefficient, to estimate a rise time that is not given.",
        limits=(0.01, 1000),
        worse="low",
    ),
    "line_volume": Field("volume", "Line volume", "Air in the piping between valve and unit.", zero=True),
    "coast_time": Field("time", "Coast-down time", "Time to rest with no brake, which gives the friction."),
    "max_deceleration": Field(
        "acceleration", "Highest deceleration", "Of the fastest linear load; also in g.", worse="low"
    ),
    "min_deceleration": Field("acceleration", "Least deceleration", "Of that load, with worn linings; also in g."),
    "overspeed_limit": Field(
        "speed", "Overspeed limit", "Highest shaft speed that the machine bears.", gearing=1, worse="low"
    ),
    "brakes": Field("integer", "Brakes", "Equal brakes that share the duty. Default: 1.", limits=(1, 100), worse="low"),
    "spare_brakes": Field("integer", "Spare brakes", "How many of the brakes may fail. Default: 0.", limits=(0, 99)),
    "pull_out": Field(
        "number", "Pull-out torque", "The motor's, as a multiple of its rating.", limits=(1, 10), worse="low"
    ),
    "ratio": Field(
        "number",
        "Gear ratio",
        "The unit's speed ÷ that of the drum, pulley, crank, roll or driven shaft, such as 30:1.",
        limits=(0.001, 10_000),
        gearing=1,
        worse="low",
    ),
    "load_torque": Field(
        "torque", "Load torque", "Working torque that resists while the clutch slips.", zero=True, gearing=-1
    ),
    "friction_torque": Field(
        "torque", "Friction torque", "Drag of bearings and gears, at the shaft.", zero=True, gearing=-1
    ),
    "overhauling_torque": Field(
        "torque", "Overhauling torque", "Torque that drives on against the brake.", zero=True, gearing=-1
    ),
    "initial_speed": Field(
        "speed", "Speed at engagement", "Speed of the load as the clutch engages.", zero=True, gearing=1, worse="low"
    ),
    "reverse_speed": Field(
        "speed", "Reverse speed", "Speed reached the other way. Default: the shaft speed.", gearing=1
    ),
    "marine": Field("boolean", "Marine drive", "A ship's reversing gear: CM elements are tried first."),
    "output_speed": Field(
        "speed", "Output speed", "Speed after the slip clutch or torque converter.", zero=True, gearing=1, worse="low"
    ),
    "drive": Field("choice", "Driven machine", "Sets the engine service factor.", tuple(DRIVE_FACTORS)),
    "auxiliary_power": Field(
        "power", "Auxiliary power", "Fans and pumps driven ahead of the clutch.", zero=True, worse="low"
    ),
    "idle_speed": Field("speed", "Idle speed", "Engine speed at which the clutch engages."),
    "converter_ratio": Field("number", "Converter stall ratio", "Torque multiplication at stall.", limits=(1, 20)),
    "crank_speed": Field("speed", "Crank speed", "Speed of the crankshaft, or strokes per minute running free."),
    "stroke": Field("length", "Stroke", "Full stroke of the ram."),
    "ram_weight": Field("mass", "Ram weight", "Ram and upper die together.", usual=_HEAVY),
    "tonnage": Field("tonnage", "Tonnage", "Rated force of the press."),
    "rated_distance": Field(
        "length", "Rated distance", "Height above the bottom of the stroke at which it is rated.", usual=_THIN
    ),
    "blade_length": Field("length", "Length of cut", "Length of a shear's blade that cuts at once."),
    "thickness": Field("length", "Thickness", "Of the material cut.", usual=_THIN),
    "shear_strength": Field("stress", "Shear strength", "Of the material cut."),
    "rod_length": Field("length", "Connecting rod", "Length between centres. Default: twice the stroke.", worse="low"),
    "start_angle": Field(
        "angle", "Starting angle", "Crank angle within which the press must reach its speed.", worse="low"
    ),
    "load_weight": Field("mass", "Load", "Heaviest load lifted.", usual=_HEAVY),
    "dead_weight": Field("mass", "Dead weight", "Hook block, cage or skip, and hanging rope.", zero=True),
    "counterweight": Field(
        "mass", "Counterweight", "Moves at the load's speed, the other way.", zero=True, usual=_HEAVY
    ),
    "line_pull": Field("force", "Line pull", "Pull of the rope at the drum, in place of the weights."),
    "drum_diameter": Field("length", "Drum diameter", "Of the bare drum, sheave or drive pulley."),
    "rope_diameter": Field("length", "Rope diameter", "Adds to the drum with each layer.", usual=_THIN),
    "layers": Field("integer", "Rope layers", "On the full drum. Default: 1.", limits=(1, 50)),
    "falls": Field("integer", "Falls", "Rope speed at the drum ÷ hook speed. Default: 1.", limits=(1, 50), worse="low"),
    "hoist_speed": Field("velocity", "Hoist speed", "Speed of the hook or cage."),
    "efficiency": Field("number", "Efficiency", "Of gearing and sheaves, such as 90%. Default: 1.", limits=(0.01, 1)),
    "belt_speed": Field("velocity", "Belt speed", "Speed of the running belt."),
    "moving_mass": Field("mass", "Moving mass", "Belt, load, idlers and drives, as a mass at the belt.", usual=_HEAVY),
    "empty_mass": Field(
        "mass", "Empty mass", "The moving mass with no material on the belt.", worse="low", usual=_HEAVY
    ),
    "effective_tension": Field("force", "Effective tension", "Net pull of the drive on the loaded belt, unsigned."),
    "motion": Field("choice", "Motion", "Lowering if the loaded belt drives its motor.", MOTIONS),
    "tension": Field("force", "Web tension", "In total, or per width such as 2 PLI.", also="line_force"),
    "web_width": Field("length", "Web width", "For a tension per width."),
    "web_speed": Field("velocity", "Web speed", "Line speed."),
    "roll_diameter": Field("length", "Full roll diameter", "Largest diameter of the roll."),
    "core_diameter": Field("length", "Core diameter", "Smallest diameter of the roll.", worse="low"),
    "slip_power": Field("power", "Slip power", "Heat to shed continuously, if the web is not described."),
    "slip_time": Field("time", "Slip time", "Length of one run, if it is limited."),
    "roll_weight": Field(
        "mass", "Roll weight", "Of the full roll, for an emergency stop within the time given.", usual=_HEAVY
    ),
    "deceleration": Field(
        "acceleration",
        "Deceleration",
        "The target, in place of a time or distance; also in g or rad/s².",
        also="speed_rate",
    ),
    "driven_torque": Field("torque", "Torque beyond the gearing", "On the far side of the gear ratio."),
    "driven_inertia": Field("inertia", "Inertia beyond the gearing", "Wk² or J on the far side of the gear ratio."),
    "lift": Field("distance", "Lift", "Vertical travel of the hook, or the belt's rise.", usual=(0.5, 4000)),
    "rope_weight": Field(
        "line_mass", "Rope weight", "Of one rope, per length. With the lift it adds to the dead weight."
    ),
    "capacity": Field("mass_flow", "Capacity", "Mass carried per hour. With the lift it gives the pull to hold."),
    "part_number": Field("text", "Part number", "Of the installed unit, or of any of its parts."),
    "pressure": Field(
        "pressure",
        "Air supply",
        "Gauge pressure. Left out: 75 psi (5.2 bar), 110 psi (7.6 bar) for engines, "
        "or what a spring brake needs to release.",
        worse="low",
    ),
    "service_factor": Field(
        "number", "Service factor", "Margin on torque. Left out: the machine's, or a stated default.", limits=(1, 20)
    ),
    "machine": Field("text", "Machine", "Its name, such as crusher or mine hoist: gives the service factor."),
    "cycles_per_minute": Field("rate", "Cycle rate", "Engagements a minute. Leave out for occasional use.", zero=True),
    "fail_safe": Field(
        "boolean", "Fail-safe", "Only spring-applied brakes. Default wherever a released brake is a danger."
    ),
    "shaft_diameter": Field(
        "length", "Shaft diameter", "Checked against the bore range and for shear stress.", worse="low"
    ),
    "second_shaft_diameter": Field(
        "length", "Second shaft diameter", "A clutch's driven shaft, if it differs from the driving one.", worse="low"
    ),
    "keyway": Field("text", "Keyway", "Its size or standard, printed on the order as typed."),
    "air_entry": Field(
        "choice", "Air entry", "Of small EB and ER elements: radial hole O, or face port O4.", ("radial", "face")
    ),
    "allowable_shear_stress": Field(
        "stress", "Allowable shear stress", "Of the shaft. Default: an estimate of 10,000 psi (69 MPa).", worse="low"
    ),
    "max_diameter": Field("length", "Diameter available", "Largest outside diameter that fits.", worse="low"),
    "max_length": Field("length", "Length available", "Largest overall length that fits.", worse="low"),
    "freewheel_speed": Field(
        "speed", "Freewheel speed", "Highest speed of the unit while released.", zero=True, gearing=1
    ),
    "ambient_temperature": Field("temperature", "Ambient temperature", "Air temperature around the unit."),
    "wear": Field("choice", "Lining wear", "Spring-applied brakes are sized worn unless set to new.", ("worn", "new")),
    "lining": Field("choice", "Lining", "Default: the lining the unit is rated with.", ("standard", "slip")),
    "spring_force": Field("force", "Release spring", "For E and VE elements. Default: the lightest that serves."),
    "arrangement": Field("text", "Arrangement", "A catalog form such as E606. Default: the first that passes."),
    "families": Field("names", "Families", "Only these product lines, such as E, VE."),
    "model": Field("text", "Model", "Check or replace this one unit, such as 16E475."),
    "elements": Field("integer", "Elements", "1 for a single element, 2 for a dual, 3 for a triple.", limits=(1, 3)),
    "reference": Field("text", "Reference", "Your quote or project number."),
    "customer": Field("text", "Customer", "Printed on the sheet."),
    "notes": Field("text", "Notes", "Printed on the sheet."),
    "quantity": Field("integer", "Quantity", "Number of machines to equip.", limits=(1, 1_000_000)),
    "email": Field("addresses", "Email", f"Send the sheet to these addresses, {MAX_RECIPIENTS} at most."),
}

# What any duty takes, beside its own fields.
COMMON_FIELDS = ("units", "speed", *list(FIELDS)[list(FIELDS).index("pressure") :])

LOAD_KINDS: dict[str, tuple[str, ...]] = {
    "rotating": ("inertia", "gd2", "mass", "radius_of_gyration", "speed", "efficiency", "name"),
    "cylinder": ("diameter", "bore", "mass", "length", "material", "density", "speed", "efficiency", "name"),
    "linear": ("mass", "velocity", "motion", "incline", "efficiency", "name"),
}

LOAD_FIELDS: dict[str, Field] = {
    "kind": Field("choice", "Kind", "A known inertia, a round part, or a mass moving in a line.", tuple(LOAD_KINDS)),
    "name": Field("text", "Name", "What to call it on the sheet."),
    "inertia": Field("inertia", "Inertia", "Wk² or J about its own axis."),
    "gd2": Field("inertia", "GD²", "Flywheel effect, which is 4 × J."),
    "diameter": Field("length", "Diameter", "Outside diameter."),
    "bore": Field("length", "Bore", "Inside diameter, if hollow.", zero=True),
    "mass": Field("mass", "Weight", "Weight or mass."),
    "radius_of_gyration": Field("length", "Radius of gyration", "With the weight, instead of the inertia."),
    "length": Field("length", "Length", "With a material or density, instead of the weight."),
    "material": Field("choice", "Material", "Gives the density.", tuple(DENSITIES_KG_M3)),
    "density": Field("density", "Density", "Instead of a material."),
    "speed": Field("speed", "Speed", "Its own speed when the shaft is at full speed. Default: the shaft's."),
    "velocity": Field("velocity", "Velocity", "Its velocity when the shaft is at full speed."),
    "motion": Field("choice", "Motion", "Left out: level, or vertical on a hoist; asked for if it matters.", MOTIONS),
    "incline": Field("angle", "Incline", "From the horizontal. Default: vertical, unless level.", zero=True),
    "efficiency": Field("number", "Efficiency", "Of the gearing to the shaft, such as 0.9 or 90%.", limits=(0, 1)),
}
