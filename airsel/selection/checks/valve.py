"""How fast a valve fills or empties a unit: an estimate by ISO 6358, at constant temperature."""

import math
from typing import Final

from airsel.quantities.measures import ATMOSPHERE
from airsel.selection.notation.symbols import EMPTY_PA, VALVE_M3_S

CRITICAL_RATIO: Final = 0.3  # downstream ÷ upstream absolute pressure, below which the flow is choked
FULL_ENOUGH: Final = 0.9  # the share of the supply's gauge pressure at which a unit counts as filled
# What the slower, unchoked end of an exhaust adds to ln(p0/p), in time constants.
EXHAUST_TAIL: Final = 0.06


def time_constant(volume_m3: float, cv: float) -> float:
    """Return τ = V/(C·1 bar), with the conductance C = 4.1·Cv dm³/(s·bar)."""
    return volume_m3 / (VALVE_M3_S * cv)


def filling_time(tau_s: float, supply_pa: float) -> float:
    """Return the time to fill to 90 % of a gauge pressure.

    >>> round(filling_time(time_constant(70 * 0.0254**3, cv=1), 517_100), 2)
    0.25
    """
    start = ATMOSPHERE / (supply_pa + ATMOSPHERE)
    return tau_s * (_progress(FULL_ENOUGH + (1 - FULL_ENOUGH) * start) - _progress(start))


def emptying_time(tau_s: float, supply_pa: float) -> float:
    """Return the time to empty from a gauge pressure to 5 psi.

    >>> round(emptying_time(time_constant(70 * 0.0254**3, cv=1), 517_100), 2)
    0.44
    """
    return tau_s * (math.log(max((supply_pa + ATMOSPHERE) / EMPTY_PA, 1)) + EXHAUST_TAIL)


def _progress(ratio: float) -> float:
    """Return the time, in time constants, to fill from a vacuum to this share of the absolute supply pressure."""
    rest = 1 - CRITICAL_RATIO
    return ratio if ratio <= CRITICAL_RATIO else CRITICAL_RATIO + rest * math.asin((ratio - CRITICAL_RATIO) / rest)
