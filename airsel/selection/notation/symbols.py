"""The glossary of the printed formulas, and the constants that make them work in the reader's units."""

import math

from airsel.quantities.display import Display
from airsel.quantities.measures import ATMOSPHERE, GRAVITY, INCH, PSI

RATING_PRESSURE_PA = 75 * PSI
IRON_HEAT_CAPACITY_J_KG_K = 544.0  # gray iron, Section Y
IRON_WALL_KG_M2 = 0.5 * INCH * 7197  # the half-inch gray iron wall of the one-engagement estimate

# symbol → (meaning, kind of quantity)
SYMBOLS: dict[str, tuple[str, str]] = {
    "SF": ("service factor", "number"),
    "M": ("torque the machine needs", "torque"),
    "Md": ("design torque", "torque"),
    "Mu": ("torque needed with the unit's own inertia", "torque"),
    "ML": ("load torque", "torque"),
    "Mg": ("torque of a load's weight", "torque"),
    "Mf": ("friction torque", "torque"),
    "Mh": ("holding torque", "torque"),
    "Ms": ("stall torque", "torque"),
    "Mc": ("torque at the core", "torque"),
    "Mr": ("rated torque", "torque"),
    "Me": ("torque available", "torque"),
    "Mx": ("highest torque on the shaft", "torque"),
    "kl": ("lining factor", "number"),
    "ks": ("static torque factor", "number"),
    "kw": ("worn lining factor", "number"),
    "Kt": ("arrangement factor", "number"),
    "R": ("converter stall ratio", "number"),
    "η": ("efficiency", "number"),
    "po": ("operating pressure", "pressure"),
    "pp": ("parasitic pressure", "pressure"),
    "ps": ("pressure to set", "pressure"),
    "prel": ("release pressure", "pressure"),
    "pmax": ("highest pressure allowed", "pressure"),
    "Cs": ("centrifugal constant", "centrifugal"),
    "n": ("shaft speed", "speed"),
    "n0": ("speed at engagement", "speed"),
    "n1": ("speed of a load", "speed"),
    "n2": ("output speed", "speed"),
    "nr": ("reverse speed", "speed"),
    "ne": ("element speed", "speed"),
    "nh": ("highest speed", "speed"),
    "nk": ("crank speed", "speed"),
    "ni": ("engine idle speed", "speed"),
    "nf": ("speed at full roll", "speed"),
    "nc": ("speed at the core", "speed"),
    "nw": ("freewheel speed", "speed"),
    "nL": ("speed after the lag, if the drive lets go", "speed"),
    "nmax": ("highest speed allowed", "speed"),
    "Δn": ("slip speed", "speed"),
    "J": ("machine inertia at the shaft", "inertia"),
    "J0": ("inertia of a load at its own speed", "inertia"),
    "J1": ("inertia of a load at the shaft", "inertia"),
    "Ju": ("the unit's own inertia", "inertia"),
    "Jt": ("total inertia", "inertia"),
    "GD2": ("flywheel effect", "inertia"),
    "t": ("slipping time asked", "time"),
    "ts": ("time from the signal", "time"),
    "tL": ("lag", "time"),
    "tn": ("slipping time, new linings", "time"),
    "tw": ("slipping time, worn linings", "time"),
    "trn": ("slipping time from nL, new linings", "time"),
    "trw": ("slipping time from nL, worn linings", "time"),
    "θ": ("stopping angle", "angle"),
    "α": ("incline", "angle"),
    "s": ("stopping distance", "distance"),
    "S": ("stroke", "length"),
    "L": ("length", "length"),
    "Lmax": ("length available", "length"),
    "D": ("outside diameter", "length"),
    "Dmax": ("diameter available", "length"),
    "Df": ("friction diameter", "length"),
    "Dd": ("outside diameter of the drum", "length"),
    "Ds": ("outside diameter of the spider or adapter", "length"),
    "Dr": ("full roll diameter", "length"),
    "Dc": ("core diameter", "length"),
    "d": ("shaft diameter", "length"),
    "di": ("inside diameter", "length"),
    "dmin": ("smallest bore", "length"),
    "dmax": ("largest bore", "length"),
    "A": ("friction area", "area"),
    "V": ("air volume of the unit", "volume"),
    "Va": ("free air per engagement", "volume"),
    "m": ("weight or mass", "mass"),
    "md": ("weight or mass of the drum", "mass"),
    "ρ": ("density", "density"),
    "F": ("web tension", "force"),
    "v": ("linear velocity", "velocity"),
    "vmax": ("highest velocity allowed", "velocity"),
    "W": ("heat per engagement, machine alone", "energy"),
    "Wt": ("heat per engagement", "energy"),
    "Wn": ("heat per stop, new linings", "energy"),
    "Ww": ("heat per stop, worn linings", "energy"),
    "Wrn": ("heat from nL, new linings", "energy"),
    "Wrw": ("heat from nL, worn linings", "energy"),
    "wmax": ("limit of heat per area", "energy_density"),
    "qmax": ("limit of heat rate per area", "power_density"),
    "Hmax": ("limit of the one-engagement heat index", "heat_index"),
    "P": ("power", "power"),
    "Pa": ("auxiliary power", "power"),
    "Ph": ("heat rate", "power"),
    "Pg": ("thermal capacity from the site's curve", "power"),
    "Pc": ("thermal capacity", "power"),
    "f": ("cycle rate", "rate"),
    "fmax": ("highest cycle rate", "rate"),
    "τmax": ("allowable shear stress", "stress"),
    "T": ("ambient temperature", "temperature"),
    "Tmin": ("lowest temperature allowed", "temperature"),
    "Tmax": ("highest temperature allowed", "temperature"),
    "ΔT": ("temperature rise", "temperature_rise"),
}


def printed(symbol: str, display: Display) -> str:
    """Return a symbol as its reader knows it: inertia is Wk² in US units and J in SI."""
    if symbol == "GD2":
        return "GD²"
    return "Wk²" + symbol[1:] if symbol[0] == "J" and display.system == "us" else symbol


def constants(display: Display) -> dict[str, float]:
    """Return the numbers that stand in the formulas, such as the 63025 of M = 63025·P/n."""
    size = display.size
    torque, speed, inertia, energy = size["torque"], size["speed"], size["inertia"], size["energy"]
    power, length, velocity, mass = size["power"], size["length"], size["velocity"], size["mass"]
    iron = IRON_HEAT_CAPACITY_J_KG_K * size["temperature_rise"] / energy
    return {
        "cRated": RATING_PRESSURE_PA / size["pressure"],
        "cAtmosphere": ATMOSPHERE / size["pressure"],
        "cAccel": torque / (inertia * speed),
        "cKinetic": 2 * energy / (inertia * speed**2),
        "cWork": 2 * energy / (torque * speed),
        "cPower": power / (torque * speed),
        "cHeat": power / energy,
        "cCyclic": power / (energy * size["rate"]),
        "cRim": speed * length / (2 * velocity),
        "cTravel": 2 * length / velocity,
        "cLinear": mass * velocity**2 / (inertia * speed**2),
        "cGravity": mass * GRAVITY * velocity / (torque * speed),
        "cCylinder": 8 * inertia / (mass * length**2),
        "cVolume": math.pi / 4 * size["density"] * length**3 / mass,
        "cRam": 2 * torque / (mass * GRAVITY * length),
        "cWeb": 2 * torque / (size["force"] * length),
        "cShear": 16 / math.pi * torque / (length**3 * size["stress"]),
        "cIron": iron * mass,
        "cWall": iron * IRON_WALL_KG_M2 * size["area"],
    }
