"""The points of the sheet's charts, in the reader's units."""

import math
from collections.abc import Iterable
from typing import Literal

from airsel.selection.checks import Assessment, heat
from airsel.selection.checks.speed import highest_speed
from airsel.selection.checks.trial import Trial
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.result import Chart, ChartName, Series

Point = tuple[float, float]
Style = Literal["line", "dashed", "point"]
Run = tuple[str, Style, float, float]  # label, style, torque, slipping time
Axis = tuple[str, str]  # title, kind of quantity

# The surface's warming curve, as points of (share of the slipping time, share of the peak temperature rise).
_WARMING = [(x, math.sqrt(x / 2) * (3 - 2 * x)) for x in (0, 0.02, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5, 0.62, 0.8, 1)]


def charts(subject: Assessment) -> list[Chart]:
    """Return the charts that the duty and the unit's data allow.

    The chart of torque against speed shows the trip with the highest design torque; the rest show the hottest trip.
    """
    trips = subject.trial.alike
    trial = max(trips, key=lambda trip: trip.heat)
    engagement, found = trial.engagement, [_torque(max(trips, key=lambda trip: trip.design_torque))]
    ends = trial.heat > 0 and all(event.time < math.inf for event in trial.events)
    if ends:
        found.append(_single_heat(trial))
    cycled = engagement and trial.request.cycles_per_minute and trial.heat != math.inf
    if ((trial.demand.slip and not trial.events) or cycled) and heat.capacity(trial).power != math.inf:
        found.append(_heat_rate(trial))
    if engagement:
        runs = _runs(trial, engagement)
        found += [_speed(trial, engagement, runs), _torque_in_time(trial, engagement, runs)] if runs else []
        if ends and trial.unit.friction_area_m2.known:
            found.append(_temperature(trial, engagement))
    return found


def _chart(
    trial: Trial,
    name: ChartName,
    title: str,
    axes: tuple[Axis, Axis],
    lines: Iterable[tuple[str, Style, Iterable[Point]]],
) -> Chart:
    display = trial.request.display
    if trial.demand.trip and not trial.demand.slip:
        title += f": {trial.demand.trip}"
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


def _runs(trial: Trial, engagement: Engagement) -> list[Run]:
    """Return the engagements to draw, leaving out one that never ends."""
    runs: list[tuple[str, Style, float]] = [("At full pressure", "line", trial.torque_new)]
    if trial.unit.family.spring_applied:
        runs = [("New linings", "line", trial.torque_new)]
        if trial.unit.worn_multiplier.known:
            runs.append(("Worn linings", "dashed", trial.torque_worn))
    elif trial.setting_torque != trial.torque_new:
        runs.append(("At the setting", "dashed", trial.setting_torque))
    timed = [(*run, engagement.real_time(trial.inertia, run[2])) for run in runs]
    return [run for run in timed if run[3] != math.inf]


def _speed(trial: Trial, engagement: Engagement, runs: list[Run]) -> Chart:
    start, end, lag = engagement.start_speed, engagement.end_speed, engagement.lag
    sign = 1 if start > end else -1

    def curve(torque: float, time: float) -> list[Point]:
        ramp = [min(engagement.rise, time) * i / 8 for i in range(1, 9)] if engagement.rise else []
        bent = [(lag + at, end + sign * engagement.slip_at(trial.inertia, torque, at)) for at in ramp if at < time]
        return [(0, start), *([(lag, start)] if lag else []), *bent, (lag + time, end)]

    lines = [(label, style, curve(torque, time)) for label, style, torque, time in runs]
    if engagement.time != math.inf:
        lines.append(("Time allowed", "point", [(lag + engagement.allowed_time(trial.inertia), end)]))
    return _chart(trial, "speed", "Speed against time", (("Time", "time"), ("Speed", "speed")), lines)


def _torque_in_time(trial: Trial, engagement: Engagement, runs: list[Run]) -> Chart:
    lag, rise = engagement.lag, engagement.rise

    def curve(torque: float, time: float) -> list[Point]:
        top = [(lag + rise, torque), (lag + time, torque)] if time >= rise else [(lag + time, torque * time / rise)]
        return [(0, 0), *([(lag, 0)] if lag else []), *top]

    lines = [(label, style, curve(torque, time)) for label, style, torque, time in runs]
    return _chart(trial, "torque_time", "Torque against time", (("Time", "time"), ("Torque", "torque")), lines)


def _temperature(trial: Trial, engagement: Engagement) -> Chart:
    """Return the chart of surface temperature against time.

    The wall is taken as thick, with a heat input that falls steadily to zero, so it is hottest halfway through.
    """
    event, lag = heat.hardest_event(trial, trial.events), engagement.lag
    energy, power = heat.loading(trial, event)
    peak = heat.surface_rise(energy * power)
    points = [(lag + share * event.time, peak * rise) for share, rise in _WARMING]
    lines: list[tuple[str, Style, list[Point]]] = [
        ("Hardest engagement (estimated)", "line", [(0, 0), *points] if lag else points)
    ]
    if not trial.unit.energy_curve:
        limit = heat.surface_rise(heat.HEAT_INDEX_LIMIT)
        lines.append(("Limit (estimated)", "dashed", [(0, limit), (lag + event.time, limit)]))
    axes = ("Time", "time"), ("Rise", "temperature_rise")
    return _chart(trial, "temperature", "Surface temperature against time", axes, lines)
