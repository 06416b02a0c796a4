"""Exact conversion factors: multiply a figure in the named unit by its factor to get SI."""

import math

GRAVITY = 9.80665  # m/s²
ATMOSPHERE = 101_325.0  # Pa

INCH = 0.0254
FOOT = 0.3048
MM = 1e-3
POUND = 0.45359237
POUND_FORCE = POUND * GRAVITY

SQUARE_INCH = INCH**2
CUBIC_INCH = INCH**3
LB_IN = POUND_FORCE * INCH
FT_LB = POUND_FORCE * FOOT
LB_FT2 = POUND * FOOT**2
HP = 550 * FT_LB
PSI = POUND_FORCE / SQUARE_INCH
BAR = 1e5
RPM = math.pi / 30  # rad/s
FPM = FOOT / 60
DEGREE = math.pi / 180


def kelvin(fahrenheit: float) -> float:
    """Return a Fahrenheit temperature in kelvin.

    >>> round(kelvin(32), 2)
    273.15
    """
    return (fahrenheit + 459.67) / 1.8
