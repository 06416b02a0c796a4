"""Vector charts of a result's series."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.flow import split
from airsel.pdf_templates.layout.pen import DASHED, SOLID, Pen, Point
from airsel.pdf_templates.layout.text import BLACK, CELL, RULE, SMALL, WHITE, TextStyle, measure, wrap
from airsel.quantities.display import format_number
from airsel.quantities.reading import System
from airsel.selection.result import Chart, Series

_TICK = TextStyle(6.2).muted
_PLOT_TOP = 21
_PLOT_HEIGHT = 68
_MOST_INTERVALS = 5


class Axis(NamedTuple):
    """A chart's axis, whose ticks are round values that span the data."""

    ticks: list[float]
    log: bool

    def share(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 to 1."""
        low, high = self.ticks[0], self.ticks[-1]
        if self.log:
            return math.log(max(value, low) / low) / math.log(high / low)
        return (value - low) / (high - low)


def axis(values: Sequence[float], log: bool) -> Axis:
    """Return an axis that holds the values: from zero in round steps, or in whole decades.

    >>> axis([300, 1850], log=False).ticks, axis([0.4, 258], log=True).ticks
    ([0, 500, 1000, 1500, 2000], [0.1, 1.0, 10.0, 100.0, 1000.0])
    """
    if log:
        powers = [math.log10(value) for value in values if value > 0] or [0]
        first, last = math.floor(min(powers) - 0.01), math.ceil(max(powers) + 0.01)
        stride = math.ceil((last - first) / _MOST_INTERVALS)
        return Axis([10.0**power for power in range(first, last + stride, stride)], log)
    low, high = min([0, *values]), max([0, *values]) * 1.03
    span = high - low or 1
    decade = 10 ** math.floor(math.log10(span / _MOST_INTERVALS))
    step = next(decade * factor for factor in (1, 2, 5, 10) if span / (decade * factor) <= _MOST_INTERVALS)
    return Axis([step * i for i in range(math.floor(low / step), math.ceil((low + span) / step) + 1)], log)


def charts(pen: Pen, listed: Sequence[Chart], units: System, width: float) -> list[Strip]:
    """Return the charts in one row, or two if there are over three. Time charts come last, so they share a row."""
    half, strips = len(listed) // 2 if len(listed) > 3 else 0, []
    for row in filter(None, (listed[:half], listed[half:])):
        each, lefts = split(width, max(2, len(row)))
        heights = [draw_chart(pen, chart, units, left, each) for chart, left in zip(row, lefts, strict=False)]
        strips.append(Strip(max(heights), pen.take()))
    return strips


def draw_chart(pen: Pen, chart: Chart, units: System, x: float, width: float) -> float:
    """Draw a chart, and return its height."""
    points = [point for series in chart["series"] for point in series["points"]]
    across, up = (axis([point[i] for point in points], chart["scale"] == "log") for i in (0, 1))
    x_labels, y_labels = ([_label(tick, units) for tick in each.ticks] for each in (across, up))
    left = x + 14 + max(measure(label, _TICK) for label in y_labels)
    right, bottom = x + width - measure(x_labels[-1], _TICK) / 2, _PLOT_TOP + _PLOT_HEIGHT

    def at(point: Sequence[float]) -> Point:
        return left + across.share(point[0]) * (right - left), bottom - up.share(point[1]) * _PLOT_HEIGHT

    pen.text(x, 12, chart["title"], CELL.strong)
    crowded = max(measure(label, _TICK) for label in x_labels) + 2 > (right - left) / (len(x_labels) - 1)
    for index, (tick, label) in enumerate(zip(across.ticks, x_labels, strict=True)):
        tick_x = left + across.share(tick) * (right - left)
        pen.line([(tick_x, _PLOT_TOP), (tick_x, bottom)], 0.3, RULE)
        if not (crowded and index % 2):
            pen.text(tick_x, bottom + 9.5, label, _TICK.centred)
    for tick, label in zip(up.ticks, y_labels, strict=True):
        tick_y = bottom - up.share(tick) * _PLOT_HEIGHT
        pen.rule(left, tick_y, right - left, 0.3, RULE)
        pen.text(left - 4, tick_y + 2, label, _TICK.right)
    pen.line([(left, _PLOT_TOP), (left, bottom), (right, bottom)], 0.6)
    pen.text((left + right) / 2, bottom + 18, chart["x_title"], SMALL.centred)
    pen.upright_text(x + 6, bottom - _PLOT_HEIGHT / 2, chart["y_title"], SMALL)
    for series in chart["series"]:
        _series(pen, series, [at(point) for point in series["points"]])
    return _legend(pen, chart["series"], x, bottom + 28, width)


def _label(tick: float, units: System) -> str:
    return f"{tick:.0e}" if tick >= 1e8 else format_number(tick, units)


def _series(pen: Pen, series: Series, points: Sequence[Point]) -> None:
    if series["style"] != "point":
        pen.line(points, 1.1, dash=DASHED if series["style"] == "dashed" else SOLID)
        return
    for point in points:
        pen.circle(point, 3.3, WHITE)
        pen.circle(point, 2.5, BLACK)


def _legend(pen: Pen, listed: Sequence[Series], left: float, baseline: float, width: float) -> float:
    x, sample = left, 13
    for series in listed:
        label = " ".join(wrap(series["label"], SMALL, width))
        needed = sample + 3 + measure(label, SMALL)
        if x > left and x + needed > left + width:
            x, baseline = left, baseline + SMALL.leading
        y = baseline - 2.3
        _series(pen, series, [(x + sample - 4, y)] if series["style"] == "point" else [(x, y), (x + sample, y)])
        pen.text(x + sample + 3, baseline, label, SMALL)
        x += needed + 8
    return baseline + 3
