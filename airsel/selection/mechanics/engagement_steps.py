"""Writes the steps of an engagement on the worksheet.

The `inertia` argument is always a symbol: "J" for the machine alone, or "Jt" to include the unit's own inertia.
"""

import math

from airsel.catalog.records import Basis
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.notation.worksheet import Worksheet, formula_number

_RAMP = "Newton's law, on a straight ramp"


def needed_text(engagement: Engagement, inertia: str, value: float) -> str:
    """Return the printed expression for `Engagement.torque`. `value` is the value of the symbol `inertia`."""
    if engagement.limit == "torque":
        return "M"
    if engagement.time == math.inf:
        return "ML"
    time = engagement.time_symbol
    mean = engagement.torque_text(inertia, time)
    if not engagement.rise:
        return mean
    within = engagement.allowed_time(value) < engagement.rise
    return f"({mean})·2·tr/{time}" if within else f"({mean})·{time}/({time} − tr/2)"


def write_need(sheet: Worksheet, engagement: Engagement, inertia: str, label: str, symbol: str, basis: Basis) -> float:
    """Write the torque that the engagement needs, and return it."""
    value = sheet.figures[inertia]
    if engagement.limit == "torque":
        time = engagement.allowed_time(value)
        write_time(sheet, engagement, "Slipping time at the torque given", "ta", "M", time, basis, inertia)
        return engagement.given_torque
    if engagement.time_symbol == "ta":
        text = _allowed_text(sheet, engagement, inertia)
        sheet.restate("Slipping time allowed on the ramp", f"ta = {text}", engagement.allowed_time(value), _RAMP)
    source = _RAMP if engagement.rise else formula_number(1, 2)
    equation = f"{symbol} = {needed_text(engagement, inertia, value)}"
    return sheet.step(label, equation, engagement.torque(value), source, basis)


def write_time(
    sheet: Worksheet,
    engagement: Engagement,
    label: str,
    symbol: str,
    torque: str,
    time: float,
    basis: Basis,
    inertia: str = "Jt",
) -> None:
    """Write the step that gives the slipping time at a torque. `torque` is a symbol or an expression."""
    text, load = engagement.time_text(torque), load_text(engagement)
    if time < engagement.rise:
        under = f"2·{torque}·Jt·Δn/(cAccel·tr)"
        text = f"tr·({load} + √({load}² + {under}))/({torque})" if load else f"tr·√({under})/({torque})"
    sheet.step(
        label,
        f"{symbol} = {text}".replace("Jt", inertia),
        time,
        _RAMP if engagement.rise else formula_number(27),
        basis,
    )


def write_heat(
    sheet: Worksheet, engagement: Engagement, inertia: str, label: str, symbol: str, time: str, basis: Basis
) -> float:
    """Write the heat of the engagement, and return it. `time` is the symbol of the slipping time."""
    value, lasts, load = sheet.figures[inertia], sheet.figures[time], load_text(engagement)
    own = sheet
    if engagement.rise and load:
        own, gain = sheet.aside(), f"cAccel·{load}/{inertia}"
        text = f"(Δn·(3·{time}² − tr²) + {gain}·tr·{time}·(1.5·{time} − tr))/({time} − tr/2)"
        text = f"4·Δn·{time} + {gain}·{time}²" if lasts < engagement.rise else text
        own.step("Angle of slip", f"θs = {text}", engagement.slip_angle(value, lasts), _RAMP, basis)
    source = formula_number(12, 17) if load else formula_number(17)
    heat = own.step(
        label, f"{symbol} = {engagement.heat_text(inertia, time)}", engagement.heat(value, lasts), source, basis
    )
    sheet.figures[symbol] = heat
    return heat


def load_text(engagement: Engagement) -> str:
    """Return the net load torque as a factor for an expression, such as "(ML − Mf)"; "" if there is no load."""
    if engagement.helping:
        return "(ML − Mf)" if engagement.opposing else "(−Mf)"
    return "ML" if engagement.opposing else ""


def _allowed_text(sheet: Worksheet, engagement: Engagement, inertia: str) -> str:
    value = sheet.figures[inertia]
    within, load = engagement.allowed_time(value) < engagement.rise, load_text(engagement)
    if engagement.limit == "driven_angle":
        return "1.5·t" if within else "(tr + t)/2 + √(t²/4 − tr²/12)"
    if not engagement.torque(value):
        return "t"
    if not load:
        return "0.75·t" if within else "t/2 + √(t²/4 − tr·t/2 + tr²/3)"
    gain = (engagement.opposing - engagement.helping) / value
    sheet.restate("Gain of slip speed from the load alone", f"an = cAccel·{load}/{inertia}", gain, formula_number(2))
    if within:
        return "1.5·t/(1 + √(1 + 0.75·an·t/Δn))"
    half, mean = "(Δn·t/2 + an·tr²/6)", "(Δn + an·tr/2)"
    return f"({half} + √({half}² − {mean}·Δn·tr·(t/2 − tr/3)))/{mean}"
