"""Every field of a request: the one table behind the schema, the portal's form and the spreadsheet's columns."""

import math
from dataclasses import dataclass
from typing import Literal

from airsel.quantities.measures import BAR, CUBIC_INCH, POUND, RPM
from airsel.quantities.reading import Kind

MAX_LOADS = 100
MAX_TEXT = 2000
MAX_RECIPIENTS = 10

# The irons, steel and copper alloy are from Section Y of the catalog; the other two are handbook values.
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
    "speed": (10 * RPM, 1e5 * RPM),  # nobody writes a speed under 10 rpm to three decimals, so "1,500" is 1500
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
    """One field of a request. `kind` is a kind of quantity, or a `Form` if the field has no unit of measure."""

    kind: Kind | Form
    label: str
    help: str
    choices: tuple[str, ...] = ()
    zero: bool = False  # whether a quantity may be zero
    limits: tuple[float, float] | None = None  # the inclusive range of a "number" or "integer" field
    also: Kind | None = None  # a second kind of quantity that is accepted, such as a tension per width
    gearing: int = 0  # if the gear ratio changes, the value scales as the shaft's speed to this power
    worse: Literal["high", "low"] = "high"  # the end of a range that asks more of the unit
    usual: tuple[float, float] | None = None  # SI; replaces the `plausible` range that its kind of quantity has

    @property
    def plausible(self) -> tuple[float, float]:
        """The range, in SI, that is likely on an industrial machine.

        It only decides between two readings of an ambiguous value. A value outside it is not refused.
        """
        return self.usual or _PLAUSIBLE.get(self.kind, (-math.inf, math.inf))

    @property
    def name(self) -> str:
        """The label as it reads within a sentence."""
        return self.label if self.label[1].isupper() else self.label.lower()


FIELDS: dict[str, Field] = {
    "units": Field("choice", "Units", "Units for the result, and for numbers typed without one.", ("us", "si")),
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
        "The air valve's flow coefficient, for estimating a missing rise time.",
        limits=(0.01, 1000),
        worse="low",
    ),
    "line_volume": Field("volume", "Line volume", "Volume of the air piping between valve and unit.", zero=True),
    "coast_time": Field("time", "Coast-down time", "Time to stop without braking, used to calculate the friction."),
    "max_deceleration": Field(
        "acceleration",
        "Highest deceleration",
        "Hardest braking allowed at the hook, belt or fastest load, such as 0.3 g.",
        worse="low",
    ),
    "min_deceleration": Field(
        "acceleration",
        "Least deceleration",
        "Weakest braking allowed at the hook, belt or fastest load, with worn linings, such as 0.1 g.",
    ),
    "overspeed_limit": Field(
        "speed", "Overspeed limit", "Highest shaft speed the machine can withstand.", gearing=1, worse="low"
    ),
    "brakes": Field(
        "integer", "Brakes", "Number of identical brakes sharing the duty. Default: 1.", limits=(1, 100), worse="low"
    ),
    "spare_brakes": Field("integer", "Spare brakes", "How many of the brakes may fail. Default: 0.", limits=(0, 99)),
    "pull_out": Field(
        "number",
        "Pull-out torque",
        "The motor's breakdown torque, as a multiple of its rated torque.",
        limits=(1, 10),
        worse="low",
    ),
    "ratio": Field(
        "number",
        "Gear ratio",
        "Clutch or brake speed ÷ drum, pulley, crank, roll or driven shaft speed, such as 30:1.",
        limits=(0.001, 10_000),
        gearing=1,
        worse="low",
    ),
    "load_torque": Field(
        "torque", "Load torque", "The load's resisting torque while the clutch slips.", zero=True, gearing=-1
    ),
    "friction_torque": Field(
        "torque", "Friction torque", "Drag of bearings and gears, at the shaft.", zero=True, gearing=-1
    ),
    "overhauling_torque": Field(
        "torque",
        "Overhauling torque",
        "Torque with which the load drives the shaft during braking.",
        zero=True,
        gearing=-1,
    ),
    "initial_speed": Field(
        "speed", "Speed at engagement", "Speed of the load as the clutch engages.", zero=True, gearing=1, worse="low"
    ),
    "reverse_speed": Field("speed", "Reverse speed", "Full speed in reverse. Default: the shaft speed.", gearing=1),
    "marine": Field("boolean", "Marine drive", "Yes for a ship's reversing gear: CM elements are tried first."),
    "output_speed": Field(
        "speed", "Output speed", "Speed after the slip clutch or torque converter.", zero=True, gearing=1, worse="low"
    ),
    "drive": Field(
        "choice", "Driven machine", "What the engine drives; sets the service factor.", tuple(DRIVE_FACTORS)
    ),
    "auxiliary_power": Field(
        "power", "Auxiliary power", "Engine power taken by fans and pumps before the clutch.", zero=True, worse="low"
    ),
    "idle_speed": Field("speed", "Idle speed", "Engine speed at which the clutch engages."),
    "converter_ratio": Field(
        "number", "Converter stall ratio", "The converter's torque multiplication at stall.", limits=(1, 20)
    ),
    "crank_speed": Field("speed", "Crank speed", "Speed of the crankshaft, or strokes per minute running free."),
    "stroke": Field("length", "Stroke", "Full stroke of the ram."),
    "ram_weight": Field("mass", "Ram weight", "Ram and upper die together.", usual=_HEAVY),
    "tonnage": Field("tonnage", "Tonnage", "Rated force of the press."),
    "rated_distance": Field(
        "length", "Rated distance", "Height above the bottom of the stroke at which the tonnage is rated.", usual=_THIN
    ),
    "blade_length": Field("length", "Length of cut", "Length of a shear's blade that cuts at once."),
    "thickness": Field("length", "Thickness", "Thickness of the material cut.", usual=_THIN),
    "shear_strength": Field("stress", "Shear strength", "Shear strength of the material cut."),
    "rod_length": Field(
        "length", "Connecting rod", "Connecting rod length between centres. Default: twice the stroke.", worse="low"
    ),
    "start_angle": Field(
        "angle", "Starting angle", "Crank angle within which the press must reach its speed.", worse="low"
    ),
    "load_weight": Field("mass", "Load", "Heaviest load lifted.", usual=_HEAVY),
    "dead_weight": Field("mass", "Dead weight", "Hook block, cage or skip, and hanging rope.", zero=True),
    "counterweight": Field(
        "mass", "Counterweight", "Weight moving opposite to the load, at the same speed.", zero=True, usual=_HEAVY
    ),
    "line_pull": Field("force", "Line pull", "Pull of the rope at the drum, in place of the weights."),
    "drum_diameter": Field("length", "Drum diameter", "Diameter of the bare drum, sheave or drive pulley."),
    "rope_diameter": Field(
        "length", "Rope diameter", "Rope thickness, which enlarges the drum with each layer.", usual=_THIN
    ),
    "layers": Field("integer", "Rope layers", "Rope layers on the full drum. Default: 1.", limits=(1, 50)),
    "falls": Field("integer", "Falls", "Rope speed at the drum ÷ hook speed. Default: 1.", limits=(1, 50), worse="low"),
    "hoist_speed": Field("velocity", "Hoist speed", "Speed of the hook or cage."),
    "efficiency": Field(
        "number", "Efficiency", "Efficiency of gearing and sheaves, such as 90%. Default: 1.", limits=(0.01, 1)
    ),
    "belt_speed": Field("velocity", "Belt speed", "Speed of the running belt."),
    "moving_mass": Field(
        "mass", "Moving mass", "Equivalent mass of belt, load, idlers and drives, at belt speed.", usual=_HEAVY
    ),
    "empty_mass": Field(
        "mass", "Empty mass", "The moving mass with no material on the belt.", worse="low", usual=_HEAVY
    ),
    "effective_tension": Field(
        "force", "Effective tension", "Net pull of the drive on the loaded belt, entered as positive."
    ),
    "motion": Field("choice", "Motion", "Choose lowering if the loaded belt drives its motor.", MOTIONS),
    "tension": Field("force", "Web tension", "Total web pull, or pull per width such as 2 PLI.", also="line_force"),
    "web_width": Field("length", "Web width", "Needed if tension is given per width."),
    "web_speed": Field("velocity", "Web speed", "Line speed."),
    "roll_diameter": Field("length", "Full roll diameter", "Largest diameter of the roll."),
    "core_diameter": Field("length", "Core diameter", "Smallest diameter of the roll.", worse="low"),
    "slip_power": Field("power", "Slip power", "Heat to shed continuously, if the web is not described."),
    "slip_time": Field("time", "Slip time", "Duration of one slipping run. Default: continuous."),
    "roll_weight": Field(
        "mass", "Roll weight", "Weight of the full roll, for an emergency stop within the time given.", usual=_HEAVY
    ),
    "deceleration": Field(
        "acceleration",
        "Deceleration",
        "Target deceleration, instead of a stopping time or distance; accepts g or rad/s².",
        also="speed_rate",
    ),
    "driven_torque": Field("torque", "Torque beyond the gearing", "Torque at the driven shaft, beyond the gearbox."),
    "driven_inertia": Field(
        "inertia", "Inertia beyond the gearing", "Wk² or J at the driven shaft, beyond the gearbox."
    ),
    "lift": Field("distance", "Lift", "Vertical travel of the hook, or the belt's rise.", usual=(0.5, 4000)),
    "rope_weight": Field(
        "line_mass", "Rope weight", "One rope's weight per length; the hanging rope is added to the dead weight."
    ),
    "capacity": Field(
        "mass_flow", "Capacity", "Mass conveyed per hour. With the lift, it gives the material's downhill pull."
    ),
    "part_number": Field("text", "Part number", "Number of the installed unit or any of its parts."),
    "pressure": Field(
        "pressure",
        "Air supply",
        "Gauge pressure. Default: 75 psi (5.2 bar), 110 psi (7.6 bar) for engines, "
        "or what a spring brake needs to release.",
        worse="low",
    ),
    "service_factor": Field(
        "number",
        "Service factor",
        "Margin on torque. Default: the machine's factor, or one stated on the sheet.",
        limits=(1, 20),
    ),
    "machine": Field("text", "Machine", "Machine type, such as crusher or mine hoist; sets the service factor."),
    "cycles_per_minute": Field("rate", "Cycle rate", "Engagements a minute. Leave out for occasional use.", zero=True),
    "fail_safe": Field(
        "boolean", "Fail-safe", "Allow only spring-applied brakes. Default: yes wherever losing the brake is dangerous."
    ),
    "shaft_diameter": Field(
        "length", "Shaft diameter", "Checked against the bore range and for shear stress.", worse="low"
    ),
    "second_shaft_diameter": Field(
        "length",
        "Second shaft diameter",
        "Diameter of a clutch's driven shaft, if different from the driving shaft.",
        worse="low",
    ),
    "keyway": Field("text", "Keyway", "Keyway size or standard, printed on the order as typed."),
    "air_entry": Field(
        "choice",
        "Air entry",
        "Air inlet of small EB and ER elements: radial hole O, or face port O4.",
        ("radial", "face"),
    ),
    "allowable_shear_stress": Field(
        "stress",
        "Allowable shear stress",
        "The shaft's stress limit. Default: an estimate of 10,000 psi (69 MPa).",
        worse="low",
    ),
    "max_diameter": Field("length", "Diameter available", "Largest outside diameter that fits.", worse="low"),
    "max_length": Field("length", "Length available", "Largest overall length that fits.", worse="low"),
    "freewheel_speed": Field(
        "speed", "Freewheel speed", "Highest speed of the unit while released.", zero=True, gearing=1
    ),
    "ambient_temperature": Field("temperature", "Ambient temperature", "Air temperature around the unit."),
    "wear": Field(
        "choice", "Lining wear", "Lining condition for sizing spring-applied brakes. Default: worn.", ("worn", "new")
    ),
    "lining": Field(
        "choice",
        "Lining",
        "Friction material. Default: slip for continuous slip, otherwise the unit's rated lining.",
        ("standard", "slip"),
    ),
    "spring_force": Field(
        "force", "Release spring", "Release spring force of E and VE elements. Default: the lightest suitable."
    ),
    "arrangement": Field(
        "text", "Arrangement", "Mounting, by catalog form, such as E606. Default: the first that passes the checks."
    ),
    "families": Field("names", "Families", "Consider only these product lines, such as E, VE."),
    "model": Field("text", "Model", "The one unit to check or replace, such as 16E475."),
    "elements": Field("integer", "Elements", "1 for a single element, 2 for a dual, 3 for a triple.", limits=(1, 3)),
    "reference": Field("text", "Reference", "Your quote or project number."),
    "customer": Field("text", "Customer", "Printed on the sheet."),
    "notes": Field("text", "Notes", "Printed on the sheet."),
    "quantity": Field("integer", "Quantity", "Number of machines to equip.", limits=(1, 1_000_000)),
    "email": Field("addresses", "Email", f"Send the sheet to these addresses, {MAX_RECIPIENTS} at most."),
}

# The fields that every duty accepts, in addition to its own.
COMMON_FIELDS = ("units", "speed", *list(FIELDS)[list(FIELDS).index("pressure") :])

LOAD_KINDS: dict[str, tuple[str, ...]] = {
    "rotating": ("inertia", "gd2", "mass", "radius_of_gyration", "speed", "efficiency", "name"),
    "cylinder": ("diameter", "bore", "mass", "length", "material", "density", "speed", "efficiency", "name"),
    "linear": ("mass", "velocity", "motion", "incline", "efficiency", "name"),
}

LOAD_FIELDS: dict[str, Field] = {
    "kind": Field("choice", "Kind", "A known inertia, a round part, or a mass moving in a line.", tuple(LOAD_KINDS)),
    "name": Field("text", "Name", "The load's name on the sheet."),
    "inertia": Field("inertia", "Inertia", "Wk² or J about the load's own axis."),
    "gd2": Field("inertia", "GD²", "Flywheel effect, which is 4 × J."),
    "diameter": Field("length", "Diameter", "Outside diameter."),
    "bore": Field("length", "Bore", "Inside diameter, if hollow.", zero=True),
    "mass": Field("mass", "Weight", "Weight or mass."),
    "radius_of_gyration": Field("length", "Radius of gyration", "Give this and the weight instead of the inertia."),
    "length": Field("length", "Length", "Give this and a material or density instead of the weight."),
    "material": Field("choice", "Material", "Material, which sets the density.", tuple(DENSITIES_KG_M3)),
    "density": Field("density", "Density", "Give this instead of a material."),
    "speed": Field("speed", "Speed", "The load's speed at full shaft speed. Default: the shaft speed."),
    "velocity": Field("velocity", "Velocity", "The load's velocity at full shaft speed."),
    "motion": Field(
        "choice",
        "Motion",
        "Direction of travel. Default: level, or vertical on a hoist; Airsel asks if it matters.",
        MOTIONS,
    ),
    "incline": Field(
        "angle", "Incline", "Slope from the horizontal. Default: vertical, if rising or lowering.", zero=True
    ),
    "efficiency": Field(
        "number", "Efficiency", "Efficiency of the gearing between load and shaft, such as 0.9 or 90%.", limits=(0, 1)
    ),
}
