"""The usual units of each kind of quantity, with the idioms that `grammar` cannot compose from their parts."""

import math
import re
import unicodedata
from typing import Literal, NamedTuple

from airsel.quantities import measures as m

Kind = Literal[
    "torque", "energy", "inertia", "power", "pressure", "stress", "length", "distance", "area", "volume",
    "speed", "rate", "time", "angle", "mass", "force", "velocity", "density", "temperature",
    "tonnage", "line_force", "acceleration", "line_mass", "mass_flow", "speed_rate",
]  # fmt: skip


class Measure(NamedTuple):
    """A unit of measure: SI = figure × factor + offset.

    `aliases` holds its other spellings, separated by spaces, in the form that `spelling_key` gives them.
    """

    symbol: str
    factor: float
    aliases: str = ""
    offset: float = 0.0


# Each standard spelling, with the words that `spelling_key` replaces by it. "Force" and "mass" are dropped from pounds
# and kilograms, because the kind of quantity settles which is meant.
SYNONYMS = {
    "": "force mass",
    "/": "per",
    "2": "squared",
    "3": "cubed",
    "sq": "square",
    "cu": "cubic",
    "deg": "degs degree degrees",
    "lb": "lbs lbf lbm pound pounds #",
    "oz": "ozf ounce ounces",
    "kg": "kgs kgf kp kilo kilos kilogram kilograms kilogramme kilogrammes kilopond",
    "g": "gf gram grams",
    "t": "tf tonne tonnes",
    "ton": "tons tonf",
    "kip": "kips",
    "slug": "slugs",
    "n": "newton newtons",
    "kn": "kilonewton kilonewtons",
    "in": "ins inch inches",
    "ft": "foot feet",
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "l": "ltr liter liters litre litres",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "rev": "revs revolution revolutions turn turns",
    "rad": "rads radian radians",
    "cycles": "cycle cyc stroke strokes stop stops start starts engagement engagements",
    "bar": "bars",
    "gal": "gals gallon gallons",
    "gauge": "gage",
    "abs": "absolute",
    "ftlb": "ftlbs ftlbf",
    "inlb": "inlbs inlbf",
    "lbft": "lbsft lbfft lbmft",
    "lbin": "lbsin lbfin",
    "kgm": "kgfm kpm",
    "kgcm": "kgfcm kpcm",
}
_WORDS = {word: kept for kept, words in SYNONYMS.items() for word in words.split()}
_MARKS = str.maketrans({"º": "°", "˚": "°", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'", "∕": "/", "×": "·"})
_TOKEN = re.compile(r"[a-z]+|[^-−–‐\s.·⋅∙•*^_()\[\]{}]")
_US_UNIT = re.compile(r"lb|ft|hp|psi|ksi|fpm|mph|kip|oz|slug| ton|Btu|gal|yd|°F|PLI|in[²³/]")
_METRIC = re.compile(r"N|g\b|gf|W|bar|Pa|\b[cm]?m\b|km|°C|K|PS|^tf?\b")
_POWER_FIRST = re.compile(r"(sq|cu)(in|ft|mm|cm|dm|m)$")


def takes_thousands_comma(symbol: str) -> bool:
    """Return whether a comma before this unit can only group thousands: true of US units, but not of 2,375 in.

    >>> [takes_thousands_comma(symbol) for symbol in ("lb·in", "hp", "in", "rpm", "kW")]
    [True, True, False, False, False]
    """
    return bool(_US_UNIT.search(symbol))


def is_metric(symbol: str) -> bool:
    """Return whether a unit's symbol is of the metric system.

    >>> [is_metric(symbol) for symbol in ("kN·m", "t", "short ton", "rpm")]
    [True, True, False, False]
    """
    return bool(_METRIC.search(symbol))


def spelling_key(text: str) -> str:
    """Return a unit's lookup key: lower case, without punctuation, and with long or plural words abbreviated.

    >>> spelling_key("Lbs.-Ft.²"), spelling_key("pounds per square inch"), spelling_key("min⁻¹")
    ('lbft2', 'lb/in2', 'min1')
    """
    plain = unicodedata.normalize("NFKC", text.translate(_MARKS)).lower().replace("°", " deg ")
    key = "".join(_WORDS.get(token, token) for token in _TOKEN.findall(plain))
    return _POWER_FIRST.sub(lambda match: match[2] + ("2" if match[1] == "sq" else "3"), key)


_OUNCE = m.POUND / 16
_OZ_IN = m.LB_IN / 16
_TURN = 2 * math.pi
_WEIGHTS = (
    # The mass's symbol, its weight's symbol, kilograms, aliases.
    ("lb", "lbf", m.POUND, ""),
    ("kg", "kgf", 1.0, ""),
    ("N", "N", 1 / m.GRAVITY, ""),
    ("daN", "daN", 10 / m.GRAVITY, ""),
    ("kN", "kN", 1e3 / m.GRAVITY, ""),
    ("oz", "ozf", _OUNCE, ""),
    ("g", "gf", 1e-3, ""),
    ("kip", "kip", 1e3 * m.POUND, ""),
    ("t", "tf", 1e3, "metrict"),
    ("short ton", "short ton", 2000 * m.POUND, ""),
    ("long ton", "long ton", 2240 * m.POUND, ""),
)
_FORCES = (
    *(Measure(symbol, kg * m.GRAVITY, aliases) for _, symbol, kg, aliases in _WEIGHTS),
    Measure("MN", 1e6),
)
_STRESSES = (
    Measure("psi", m.PSI),
    Measure("MPa", 1e6),
    Measure("bar", m.BAR),
    Measure("kPa", 1e3),
    Measure("kgf/cm²", m.GRAVITY * 1e4),
    Measure("Pa", 1.0),
    Measure("mbar", 100.0, "millibar hpa"),
    Measure("ksi", 1e3 * m.PSI, "kpsi"),
    Measure("GPa", 1e9),
    Measure("kgf/mm²", m.GRAVITY * 1e6),
    Measure("atm", m.ATMOSPHERE),
)
_LENGTHS = (
    Measure("in", m.INCH, "\" ''"),
    Measure("mm", m.MM),
    Measure("ft", m.FOOT, "'"),
    Measure("m", 1.0),
    Measure("cm", 0.01),
    Measure("yd", 3 * m.FOOT),
)

# The commonest units of each kind come first, because error messages suggest the first four.
MEASURES: dict[Kind, tuple[Measure, ...]] = {
    "torque": (
        Measure("lb·in", m.LB_IN, "in/lb"),
        Measure("N·m", 1.0),
        Measure("lb·ft", m.FT_LB, "ft/lb"),
        Measure("kN·m", 1e3),
        Measure("kgf·m", m.GRAVITY),
        Measure("kgf·cm", m.GRAVITY / 100),
        Measure("daN·m", 10.0),
        Measure("N·cm", 0.01),
        Measure("N·mm", m.MM),
        Measure("mN·m", 1e-3),
        Measure("MN·m", 1e6),
        Measure("oz·in", _OZ_IN),
        Measure("kip·in", 1e3 * m.LB_IN),
        Measure("kip·ft", 1e3 * m.FT_LB),
        Measure("tf·m", 1e3 * m.GRAVITY),
    ),
    "energy": (
        Measure("ft·lb", m.FT_LB, "ft/lb"),
        Measure("J", 1.0),
        Measure("kJ", 1e3),
        Measure("Btu", 1055.05585262, "btus"),
        Measure("mJ", 1e-3),
        Measure("MJ", 1e6),
        Measure("in·lb", m.LB_IN),
        Measure("kgf·m", m.GRAVITY),
        Measure("Wh", 3600.0),
        Measure("kWh", 3.6e6),
    ),
    "inertia": (
        # Weight × k² in pounds or kilograms of force is the same figure as mass × k².
        Measure("lb·ft²", m.LB_FT2),
        Measure("kg·m²", 1.0),
        Measure("lb·in²", m.POUND * m.SQUARE_INCH),
        Measure("lb·in·s²", m.LB_IN, "inlbs2 lbs2in"),
        Measure("lb·ft·s²", m.FT_LB, "ftlbs2 lbs2ft"),
        Measure("slug·ft²", m.FT_LB),
        Measure("oz·in²", _OUNCE * m.SQUARE_INCH),
        Measure("oz·in·s²", _OZ_IN, "inozs2"),
        Measure("kg·cm²", 1e-4),
        Measure("kg·mm²", 1e-6),
        Measure("g·cm²", 1e-7),
        Measure("t·m²", 1e3),
        Measure("N·m²", 1 / m.GRAVITY),
        Measure("N·m·s²", 1.0),
        Measure("kgf·m·s²", m.GRAVITY, "kgfms2"),
        Measure("kgf·cm·s²", m.GRAVITY / 100, "kgfcms2"),
    ),
    "power": (
        Measure("hp", m.HP),
        Measure("kW", 1e3),
        Measure("W", 1.0),
        Measure("PS", 75 * m.GRAVITY, "metrichp metrichorsepower"),
        Measure("mW", 1e-3),
        Measure("MW", 1e6),
        Measure("ft·lb/s", m.FT_LB),
        Measure("ft·lb/min", m.FT_LB / 60),
    ),
    "pressure": _STRESSES,
    "stress": _STRESSES,
    "length": _LENGTHS,
    "distance": _LENGTHS,
    "area": (
        Measure("in²", m.SQUARE_INCH),
        Measure("cm²", 1e-4),
        Measure("mm²", 1e-6),
        Measure("m²", 1.0),
        Measure("ft²", m.FOOT**2),
    ),
    "volume": (
        Measure("in³", m.CUBIC_INCH),
        Measure("dm³", 1e-3),
        Measure("ft³", m.FOOT**3),
        Measure("cm³", 1e-6, "ml"),
        Measure("m³", 1.0),
        Measure("US gal", 231 * m.CUBIC_INCH),
    ),
    "speed": (
        # A press crank turns once a stroke, so its speed is given in strokes per minute.
        Measure("rpm", m.RPM, "rpms min1 revmin1 rmin1 spm"),
        Measure("rad/s", 1.0, "rads1"),
        Measure("rev/s", _TURN, "rps revs1"),
        Measure("deg/s", m.DEGREE),
    ),
    "rate": (
        Measure("cycles/min", 1 / 60, "cpm spm c/min min1 cyclesmin1"),
        Measure("cycles/h", 1 / 3600, "cph sph c/h h1"),
        Measure("cycles/s", 1.0, "cps hz s1"),
    ),
    "time": (
        Measure("s", 1.0, "c"),
        Measure("ms", 1e-3),
        Measure("min", 60.0),
        Measure("h", 3600.0),
    ),
    "angle": (Measure("deg", m.DEGREE), Measure("rad", 1.0), Measure("rev", _TURN)),
    "mass": (
        *(Measure(symbol, kg, aliases) for symbol, _, kg, aliases in _WEIGHTS),
        Measure("slug", m.POUND_FORCE / m.FOOT),
    ),
    "force": _FORCES,
    "tonnage": tuple(sorted(_FORCES, key=lambda unit: unit.symbol not in ("short ton", "kN", "tf", "MN"))),
    "line_force": (
        Measure("PLI", m.POUND_FORCE / m.INCH, "lb/linearin"),
        Measure("N/m", 1.0),
        Measure("N/cm", 100.0),
        Measure("kN/m", 1e3),
        Measure("lb/ft", m.POUND_FORCE / m.FOOT),
        Measure("kgf/cm", 100 * m.GRAVITY),
        Measure("kgf/m", m.GRAVITY),
    ),
    "acceleration": (
        Measure("ft/s²", m.FOOT, "fts2 fps2"),
        Measure("m/s²", 1.0, "ms2"),
        Measure("g", m.GRAVITY, "gs gn"),
        Measure("in/s²", m.INCH),
    ),
    "line_mass": (Measure("lb/ft", m.POUND / m.FOOT), Measure("kg/m", 1.0), Measure("N/m", 1 / m.GRAVITY)),
    "mass_flow": (
        Measure("short ton/h", 2000 * m.POUND / 3600),
        Measure("t/h", 1e3 / 3600),
        Measure("kg/s", 1.0),
        Measure("lb/min", m.POUND / 60),
    ),
    "speed_rate": (Measure("rpm/s", m.RPM), Measure("rad/s²", 1.0), Measure("rev/s²", _TURN)),
    "velocity": (
        Measure("fpm", m.FPM, "sfpm sfm"),
        Measure("m/s", 1.0, "mps ms1"),
        Measure("m/min", 1 / 60, "mpm mmin1"),
        Measure("ft/s", m.FOOT, "fps"),
        Measure("in/s", m.INCH, "ips"),
        Measure("in/min", m.INCH / 60, "ipm"),
        Measure("mm/s", m.MM),
        Measure("cm/s", 0.01),
        Measure("km/h", 1 / 3.6, "kph kmh"),
        Measure("mph", 5280 * m.FOOT / 3600),
    ),
    "density": (
        Measure("lb/in³", m.POUND / m.CUBIC_INCH),
        Measure("kg/m³", 1.0, "kgm3"),
        Measure("lb/ft³", m.POUND / m.FOOT**3, "pcf"),
        Measure("g/cm³", 1e3),
    ),
    "temperature": (
        Measure("°F", 1 / 1.8, "f of fahrenheit degfahrenheit", m.kelvin(0)),
        Measure("°C", 1.0, "c oc celsius degcelsius centigrade degcentigrade", 273.15),
        Measure("K", 1.0, "degk kelvin"),
    ),
}
