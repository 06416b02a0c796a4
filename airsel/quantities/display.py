"""Converts SI floats for output, as quantities and as text, in the reader's units."""

import math
from typing import Final, TypedDict

from airsel.quantities import measures as m
from airsel.quantities.reading import System
from airsel.quantities.spellings import takes_thousands_comma

_CM2: Final = 1e-4
_LITRE: Final = 1e-3

# kind → (US unit, its size in SI), (SI unit, its size in SI)
_UNITS: dict[str, tuple[tuple[str, float], tuple[str, float]]] = {
    "number": (("", 1), ("", 1)),
    "torque": (("lb·in", m.LB_IN), ("N·m", 1)),
    "energy": (("ft·lb", m.FT_LB), ("J", 1)),
    "inertia": (("lb·ft²", m.LB_FT2), ("kg·m²", 1)),
    "power": (("hp", m.HP), ("kW", 1e3)),
    "pressure": (("psi", m.PSI), ("bar", m.BAR)),
    "stress": (("psi", m.PSI), ("MPa", 1e6)),
    "length": (("in", m.INCH), ("mm", m.MM)),
    "distance": (("in", m.INCH), ("mm", m.MM)),
    "area": (("in²", m.SQUARE_INCH), ("cm²", _CM2)),
    "volume": (("in³", m.CUBIC_INCH), ("dm³", _LITRE)),
    "flow": (("ft³/min", m.FOOT**3 / 60), ("dm³/min", _LITRE / 60)),
    "speed": (("rpm", m.RPM), ("rpm", m.RPM)),
    "rate": (("cycles/min", 1 / 60), ("cycles/min", 1 / 60)),
    "time": (("s", 1), ("s", 1)),
    "angle": (("deg", m.DEGREE), ("deg", m.DEGREE)),
    "mass": (("lb", m.POUND), ("kg", 1)),
    "force": (("lbf", m.POUND_FORCE), ("N", 1)),
    "velocity": (("fpm", m.FPM), ("m/s", 1)),
    "hoist_speed": (("fpm", m.FPM), ("m/min", 1 / 60)),
    "tonnage": (("short ton", 2000 * m.POUND_FORCE), ("kN", 1e3)),
    "line_force": (("PLI", m.POUND_FORCE / m.INCH), ("N/m", 1)),
    "acceleration": (("ft/s²", m.FOOT), ("m/s²", 1)),
    "line_mass": (("lb/ft", m.POUND / m.FOOT), ("kg/m", 1)),
    "mass_flow": (("short ton/h", 2000 * m.POUND / 3600), ("t/h", 1e3 / 3600)),
    "speed_rate": (("rpm/s", m.RPM), ("rpm/s", m.RPM)),
    "density": (("lb/in³", m.POUND / m.CUBIC_INCH), ("kg/m³", 1)),
    "temperature": (("°F", 1 / 1.8), ("°C", 1)),
    "temperature_rise": (("°F", 1 / 1.8), ("°C", 1)),
    "centrifugal": (("psi/rpm²", m.PSI / m.RPM**2), ("bar/rpm²", m.BAR / m.RPM**2)),
    "energy_density": (("ft·lb/in²", m.FT_LB / m.SQUARE_INCH), ("J/cm²", 1 / _CM2)),
    "power_density": (("hp/in²", m.HP / m.SQUARE_INCH), ("kW/cm²", 1e3 / _CM2)),
    "heat_index": (("ft·lb·hp/in⁴", m.FT_LB * m.HP / m.SQUARE_INCH**2), ("J·kW/cm⁴", 1e3 / _CM2**2)),
}
# Text has four significant digits. These units get three, since no gauge, stopwatch or estimate is more precise.
_DIGITS: Final = dict.fromkeys(("bar", "s", "deg", "°F", "°C", "cycles/min", "ft/s²", "m/s²", "hp/in²", "kW/cm²"), 3)
_OPERANDS_KEPT: Final = 512
_COARSE_BELOW_PSI: Final = 200  # a smaller figure in psi is a pressure and gets three digits; a larger is a stress

# The peak rise of a thick gray iron wall's surface is this times the root of (heat/area)·(mean power/area).
SURFACE_RISE: Final = 6.884 / 1.8 / math.sqrt(_UNITS["heat_index"][0][1])


class Quantity(TypedDict):
    """A number with its unit."""

    value: float
    unit: str


def significant(number: float, digits: int) -> str:
    """Return a number to `digits` significant digits. A result has hundreds; `%` is twice as fast as an f-string."""
    return "%.*g" % (digits, number)  # noqa: UP031


def format_number(value: float, system: System = "us") -> str:
    """Return a number for prose and tables: four significant digits or the nearest whole number, grouped.

    SI text groups with a no-break space, since a comma there may be read as the decimal mark.

    >>> format_number(52735.4), format_number(0.166667), format_number(1200)
    ('52,735', '0.1667', '1200')
    """
    size = abs(value)
    if size < 1000:
        return f"{value:.4g}"
    if size < 10_000:
        return f"{value:.0f}"
    text = f"{value:,.0f}"
    return text if system == "us" else text.replace(",", "\N{NO-BREAK SPACE}")


def format_quantity(quantity: Quantity | float | str | None, system: System = "us") -> str:
    """Return any figure of a result as text, rounded to what it can mean; a missing one reads "unknown".

    A heat index means nothing to a reader, so it is shown as the rise of surface temperature that it stands for.

    >>> format_quantity({"value": 52735.4, "unit": "lb·in"}), format_quantity({"value": 1550, "unit": "ft·lb·hp/in⁴"})
    ('52,740 lb·in', '271 °F rise')
    """
    if quantity is None:
        return "unknown"
    if isinstance(quantity, str):
        return quantity
    if not isinstance(quantity, dict):
        return format_number(quantity, system)
    if display := _BY_INDEX_UNIT.get(quantity["unit"]):
        return display.text(quantity["value"] * display.size["heat_index"], "heat_index")
    return _with_unit(quantity["value"], quantity["unit"], system)


def _with_unit(number: float, unit: str, system: System, digits: int | None = None) -> str:
    """Return a number with its unit. A comma groups digits only where it cannot be misread as a decimal mark."""
    digits = digits or (3 if unit == "psi" and number < _COARSE_BELOW_PSI else _DIGITS.get(unit, 4))
    text = significant(number, digits)
    if "e+" in text or 10_000 <= abs(number) < math.inf:
        number = float(text)
        text = f"{number:,.12g}" if abs(number) >= 10_000 else f"{number:.0f}"
        if system != "us" or not takes_thousands_comma(unit):
            text = text.replace(",", "\N{NO-BREAK SPACE}")
    return f"{text} {unit}" if unit else text


class Display:
    """Converts SI floats to one system of units."""

    def __init__(self, system: System) -> None:
        self.system = system
        column = 0 if system == "us" else 1
        self.unit = {kind: pair[column][0] for kind, pair in _UNITS.items()}
        self.size = {kind: pair[column][1] for kind, pair in _UNITS.items()}
        self._operands: dict[float, str] = {}  # a result prints the same few figures in check after check
        self._zero_degrees_k = m.kelvin(0) if system == "us" else m.kelvin(32)

    def number(self, value: float, kind: str) -> float:
        """Return the value in this system's unit, unrounded."""
        if kind == "temperature":
            return round((value - self._zero_degrees_k) / self.size[kind], 9)
        return value / self.size[kind]

    def si(self, number: float, kind: str) -> float:
        """Return the SI value of a number in this system's unit."""
        return number * self.size[kind] + (self._zero_degrees_k if kind == "temperature" else 0)

    def quantity(self, value: float, kind: str) -> Quantity:
        """Return a result quantity. Rounding to seven digits or more drops the noise of converting there and back."""
        number = self.number(value, kind) if kind == "temperature" else value / self.size[kind]
        if 0.1 <= number < 1e12:  # nearly always, and far quicker than going through text
            scale = 1e2 if number >= 1e4 else 1e4 if number >= 100.0 else 1e6 if number >= 1.0 else 1e7
            return {"value": math.floor(number * scale + 0.5) / scale, "unit": self.unit[kind]}
        return {"value": float(significant(number, 7)), "unit": self.unit[kind]}

    def optional(self, value: float | None, kind: str) -> Quantity | None:
        """Return a result quantity, or None for a figure that is missing or unbounded."""
        return None if value is None or value == math.inf else self.quantity(value, kind)

    def text(self, value: float, kind: str) -> str:
        """Return the value with its unit, for a sentence; as `format_quantity` does."""
        if kind == "heat_index":
            return self.text(SURFACE_RISE * math.sqrt(value), "temperature_rise") + " rise"
        return _with_unit(self.number(value, kind), self.unit[kind], self.system)

    def exact(self, value: float, kind: str) -> str:
        """Return an input value with its unit, keeping the digits that the user gave or should type.

        It keeps up to seven significant digits. A value that needs more was converted from other units, and gets five.
        """
        number = self.number(value, kind)
        converted = abs(float(significant(number, 7)) - number) > 1e-11 * abs(number)
        return _with_unit(number, self.unit[kind], self.system, 5 if converted else 7)

    def operand(self, value: float, kind: str) -> str:
        """Return the bare number for a formula: five digits and no grouping, as a calculator takes it."""
        number = self.number(value, kind) if kind == "temperature" else value / self.size[kind]
        if number >= 99_999:
            return "?" if number == math.inf else f"{number:.0f}"
        if not (text := self._operands.get(number)):
            if len(self._operands) >= _OPERANDS_KEPT:
                self._operands.clear()
            text = significant(number, 5)
            if number:  # zero is not cached, since 0 and −0 would share a key but print differently
                self._operands[number] = text
        return text


DISPLAYS: dict[System, Display] = {"us": Display("us"), "si": Display("si")}
_BY_INDEX_UNIT: Final = {display.unit["heat_index"]: display for display in DISPLAYS.values()}
