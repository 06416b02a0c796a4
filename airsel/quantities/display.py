"""SI floats out: as quantities and as text, in the reader's units."""

import math
from typing import TypedDict

from airsel.quantities import measures as m
from airsel.quantities.reading import System

_CM2 = 1e-4
_LITRE = 1e-3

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
    "density": (("lb/in³", m.POUND / m.CUBIC_INCH), ("kg/m³", 1)),
    "temperature": (("°F", 1 / 1.8), ("°C", 1)),
    "temperature_rise": (("°F", 1 / 1.8), ("°C", 1)),
    "centrifugal": (("psi/rpm²", m.PSI / m.RPM**2), ("bar/rpm²", m.BAR / m.RPM**2)),
    "energy_density": (("ft·lb/in²", m.FT_LB / m.SQUARE_INCH), ("J/cm²", 1 / _CM2)),
    "power_density": (("hp/in²", m.HP / m.SQUARE_INCH), ("kW/cm²", 1e3 / _CM2)),
    "heat_index": (("ft·lb·hp/in⁴", m.FT_LB * m.HP / m.SQUARE_INCH**2), ("J·kW/cm⁴", 1e3 / _CM2**2)),
}


class Quantity(TypedDict):
    """A number with its unit."""

    value: float
    unit: str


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
    """Return any figure of a result as text; a missing one reads "unknown"."""
    if quantity is None:
        return "unknown"
    if isinstance(quantity, str):
        return quantity
    if isinstance(quantity, dict):
        return f"{format_number(quantity['value'], system)} {quantity['unit']}".rstrip()
    return format_number(quantity, system)


class Display:
    """Converts SI floats to one system of units."""

    def __init__(self, system: System) -> None:
        self.system = system
        column = 0 if system == "us" else 1
        self.unit = {kind: pair[column][0] for kind, pair in _UNITS.items()}
        self.size = {kind: pair[column][1] for kind, pair in _UNITS.items()}
        self._zero_degrees_k = m.kelvin(0) if system == "us" else m.kelvin(32)

    def number(self, value: float, kind: str) -> float:
        """Return the value in this system's unit, unrounded."""
        if kind == "temperature":
            return round((value - self._zero_degrees_k) / self.size[kind], 9)
        return value / self.size[kind]

    def quantity(self, value: float, kind: str) -> Quantity:
        """Return a result quantity. Rounding to seven digits or more drops the noise of converting there and back."""
        number = self.number(value, kind) if kind == "temperature" else value / self.size[kind]
        if number >= 1:  # nearly always, and three times as fast as going through text
            scale = 1e2 if number >= 1e4 else 1e4 if number >= 100 else 1e6
            return {"value": round(number * scale) / scale, "unit": self.unit[kind]}
        return {"value": float(f"{number:.7g}"), "unit": self.unit[kind]}

    def optional(self, value: float | None, kind: str) -> Quantity | None:
        """Return a result quantity, or None for a figure that is missing or unbounded."""
        return None if value is None or value == math.inf else self.quantity(value, kind)

    def text(self, value: float, kind: str) -> str:
        """Return the value with its unit, for a sentence."""
        return f"{format_number(self.number(value, kind), self.system)} {self.unit[kind]}".rstrip()

    def operand(self, value: float, kind: str) -> str:
        """Return the bare number for a formula: five digits and no grouping, as a calculator takes it."""
        number = self.number(value, kind)
        if number < 99_999:
            return f"{number:.5g}"
        return "?" if number == math.inf else f"{number:.0f}"


DISPLAYS: dict[System, Display] = {"us": Display("us"), "si": Display("si")}
