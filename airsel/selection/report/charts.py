"""The points of the sheet's charts, in the reader's units."""

import math
from collections.abc import Iterable
from typing import Literal

from airsel.selection.checks import Assessment, heat
from airsel.selection.checks.speed import highest_speed
from airsel.selection.checks.trial import Trial
from airsel.selection.duties.demand import Engagement
from airsel.selection.result import Chart, ChartName, Series

Point = tuple[float, float]
Style = Literal["line", "dashed", "point"]
Axis = tuple[str, str]  # title, kind of quantity


def charts(subject: Assessment) -> list[Chart]:
    """Return the charts that the duty and the unit's data allow."""
    trial = subject.trial
    engagement, found = trial.demand.engagement, [_torque(trial)]
    if engagement and trial.heat != math.inf and trial.unit.friction_area_m2.value != math.inf:
        found.append(_single_heat(trial))
    cycled = engagement and trial.request.cycles_per_minute and trial.heat != math.inf
    if (trial.demand.slip or cycled) and heat.capacity(trial).power != math.inf:
        found.append(_heat_rate(trial))
    if engagement:
        found.append(_speed(trial, engagement))
    return found


def _chart(
    trial: Trial,
    name: ChartName,
    title: str,
    axes: tuple[Axis, Axis],
    lines: Iterable[tuple[str, Style, Iterable[Point]]],
) -> Chart:
    display = trial.request.display
    (x_title, x_kind), (y_title, y_kind) = axes
    x_size, y_size = display.size[x_kind], display.size[y_kind]
    series: list[Series] = [
        {"label": label, "style": style, "points": [[x / x_size, y / y_size] for x, y in points]}
        for label, style, points in lines
    ]
    return {
        "name": name,
        "title": title,
        "x_title": f"{x_title}, {display.unit[x_kind]}",
        "y_title": f"{y_title}, {display.unit[y_kind]}",
        "scale": "log" if name == "heat" else "linear",
        "series": series,
    }


def _torque(trial: Trial) -> Chart:
    demand, unit = trial.demand, trial.unit
    limit = (demand.device == "clutch" and unit.housing_max_speed_rad_s) or unit.max_speed_rad_s.value
    top = limit if limit != math.inf else highest_speed(trial) or 1.0
    lines: list[tuple[str, Style, list[Point]]] = []
    if not unit.family.spring_applied:
        speeds = [top * i / 12 for i in range(13)] if trial.centrifugal else [0, top]
        turns = bool(trial.centrifugal)
        points = [(speed, trial.air_torque(trial.centrifugal_pressure(speed) * turns)) for speed in speeds]
        lines.append((f"Available at {trial.request.display.text(trial.pressure, 'pressure')}", "line", points))
    else:
        lines.append(("New linings", "line", [(0, trial.torque_new), (top, trial.torque_new)]))
        if unit.worn_multiplier.known:
            lines.append(("Worn linings", "dashed", [(0, trial.torque_worn), (top, trial.torque_worn)]))
    duty = [(demand.speed, trial.design_torque)]
    if demand.stall_torque:
        duty.append((0, demand.stall_torque))
    lines.append(("Design and stall torque" if duty[1:] else "Design torque", "point", duty))
    return _chart(trial, "torque", "Torque against speed", (("Speed", "speed"), ("Torque", "torque")), lines)


def _single_heat(trial: Trial) -> Chart:
    energy, power = heat.loading(trial, heat.hardest_event(trial, trial.events))
    curve, end = trial.unit.energy_curve, heat.energy_limit(trial)
    start = min(energy, end) / 3
    if curve:
        # The curve is straight between its points on linear axes, so on log axes it needs points in between.
        xs = sorted({start * (end / start) ** (i / 16) for i in range(16)} | {x for x, _ in curve.points if x > start})
        limit = [(x, heat.read_curve(curve, x)) for x in xs]
    else:
        limit = [(x, heat.HEAT_INDEX_LIMIT / x) for x in (start, end)]
    limit.append((end, min(power, *(y for _, y in limit)) / 3))
    bound = "" if trial.unit.friction_area_m2.known and trial.own_inertia.known else ", at best"
    lines: list[tuple[str, Style, list[Point]]] = [
        ("Limit (site curve)", "line", limit) if curve else ("Limit (estimated)", "dashed", limit),
        (f"This duty{bound}", "point", [(energy, power)]),
    ]
    axes = (("Heat per area", "energy_density"), ("Power per area", "power_density"))
    return _chart(trial, "heat", "Heat of one engagement", axes, lines)


def _heat_rate(trial: Trial) -> Chart:
    limit, slip, rate = heat.capacity(trial), trial.demand.slip, trial.request.cycles_per_minute or 0
    if slip:
        title, axis, top = "Continuous heat", ("Drum speed", "speed"), 1.25 * max(slip.drum_speeds)
        duty = [(speed, slip.heat_rate) for speed in slip.drum_speeds]
    else:
        title, axis, top = "Cyclic heat", ("Cycle rate", "rate"), 1.5 * rate
        duty = [(rate, rate * trial.heat)]
    label = "Limit" + (" (estimated)" if limit.basis == "estimated" else "") + (", at best" if limit.missing else "")
    lines: list[tuple[str, Style, list[Point]]] = [
        (label, "dashed" if limit.basis == "estimated" else "line", [(0, limit.power), (top, limit.power)]),
        ("This duty", "point", duty),
    ]
    return _chart(trial, "heat_rate", title, (axis, ("Heat rate", "power")), lines)


def _speed(trial: Trial, engagement: Engagement) -> Chart:
    def ramp(time: float) -> list[Point]:
        start, lag = engagement.start_speed, engagement.lag
        return [(0, start), *([(lag, start)] if lag else []), (lag + time, engagement.end_speed)]

    real: list[tuple[str, Style, float]] = [("At full pressure", "line", trial.torque)]
    if trial.unit.family.spring_applied:
        real = [("New linings", "line", trial.torque_new)]
        if trial.unit.worn_multiplier.known:
            real.append(("Worn linings", "dashed", trial.torque_worn))
    times = [(label, style, engagement.real_time(trial.inertia, torque)) for label, style, torque in real]
    lines = [(label, style, ramp(time)) for label, style, time in times if time != math.inf]
    if trial.unit.family.spring_applied:
        lines.append(("Time allowed", "point", ramp(engagement.time)[-1:]))
    else:
        lines.append(("In the time asked", "dashed", ramp(engagement.time)))
    return _chart(trial, "speed", "Speed against time", (("Time", "time"), ("Speed", "speed")), lines)
