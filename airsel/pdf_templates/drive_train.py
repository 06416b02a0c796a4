"""The drive train: a symbol for each stage from the motor to the load, with the user's figures beneath."""

import cmath
import math
from collections.abc import Sequence

from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import BLACK, CELL, DARK, RULE, TINT, shorten, wrap
from airsel.pdf_templates.shapes import Box, Shape, Wheel, draw_symbol
from airsel.selection.result import Stage, StageKind

NARROWEST_STAGE = 72
_WIDEST_STAGE = 110
_AXIS = 17  # from the top of a stage down to its shaft
_LABEL_LINES = 2


def _gear(x: float, radius: float) -> list[Shape]:
    count = 4 * round(1.25 * radius)  # four corners to a tooth
    rim = [cmath.rect(radius + (1.1 if i % 4 < 2 else -1.1), math.tau * i / count) for i in [*range(count), 0]]
    return [[(x + point.real, point.imag) for point in rim], Wheel(x, 0, 1.5)]


_SYMBOLS: dict[StageKind, list[Shape]] = {
    "motor": [
        Box(-9, 8, 18, 3, RULE), Box(-13, -8, 26, 16), Box(-4, -11, 8, 3),
        [(-9, -4), (9, -4)], [(-9, 0), (9, 0)], [(-9, 4), (9, 4)],
    ],
    "flywheel": [Wheel(0, 0, 12, DARK), Wheel(0, 0, 8), [(0, -8), (0, 8)], [(-8, 0), (8, 0)], Wheel(0, 0, 2)],
    "clutch": [Box(-5, -11, 10, 22, BLACK), Box(-1.5, -11, 3, 22)],
    "brake": [Box(-7, -12, 14, 24, BLACK), Wheel(0, 0, 9.5), Wheel(0, 0, 7.5, RULE), Wheel(0, 0, 1.5, BLACK)],
    "gear": [*_gear(-10, 5.5), *_gear(6.5, 10.5)],
    "inertia": [Box(-7, -11, 14, 22, RULE)],
    "drum": [
        Box(-11, -7, 22, 14), *(Box(x, -7, 3, 14) for x in (-7.5, -1.5, 4.5)),
        Box(-13, -11, 2, 22, DARK), Box(11, -11, 2, 22, DARK),
    ],
    "falls": [
        Box(-4.5, -8, 9, 14), Wheel(0, -8, 4.5), Wheel(0, 6, 4.5), [(0, 6), (0, 13)],
        Wheel(0, -8, 0.6), Wheel(0, 6, 0.6),
    ],
    "load": [Wheel(0, -9, 3), Box(-11, -6, 22, 16, RULE)],
    "counterweight": [Wheel(0, -10, 2.5), *(Box(-7, top, 14, 4.5, RULE) for top in (-7, -2.5, 2, 6.5))],
    "crank": [Wheel(0, 0, 9), [(0, 0), (-4, -5), (15, 9)], Wheel(0, 0, 1.2, BLACK), Wheel(-4, -5, 1.8)],
    "ram": [
        [(-11, -12), (-11, 4)], [(11, -12), (11, 4)],
        Box(-9, -9, 18, 11, RULE), Box(-3, 2, 6, 4, DARK), Box(-12, 9, 24, 3, DARK),
    ],
    "belt": [Box(-13, -5, 26, 10), Wheel(-13, 0, 5), Wheel(13, 0, 5), Box(-6, -11, 12, 6, RULE)],
    "roll": [Wheel(0, 0, 11, RULE), Wheel(0, 0, 3.5), [(0, -11), (18, -11)]],
    "web": [Box(-14, -7, 28, 14), [(-8, 0), (8, 0)], [(4, -3), (8, 0), (4, 3)]],
}  # fmt: skip


def diagram(pen: Pen, stages: Sequence[Stage], width: float) -> list[Strip]:
    """Return the stages in a row, or in several rows of about the same length."""
    if not stages:
        return []
    per_row = math.ceil(len(stages) / math.ceil(len(stages) / (width // NARROWEST_STAGE)))
    each = min(width / per_row, _WIDEST_STAGE)
    drawn, strips = [stage(pen, stages, index, each) for index in range(len(stages))], []
    for start in range(0, len(drawn), per_row):
        row = drawn[start : start + per_row]
        for place, strip in enumerate(row):
            pen.place(strip.drawn, place * each, 2)
        strips.append(Strip(max(strip.height for strip in row) + 2, pen.take()))
    return strips


def stage(pen: Pen, stages: Sequence[Stage], index: int, width: float) -> Strip:
    """Return one of the stages, with the shaft to its neighbours. A clutch or brake is framed."""
    this, middle, room = stages[index], width / 2, width - 10
    strong = CELL.strong.centred
    label = wrap(this["label"], strong, room)
    if len(label) > _LABEL_LINES:
        label[_LABEL_LINES - 1 :] = [shorten(" ".join(label[_LABEL_LINES - 1 :]), strong, room)]
    figures = wrap("\n".join(this["figures"]), CELL, room)
    top = 2 * _AXIS - 3
    height = top + (len(label) + len(figures)) * CELL.leading + 3
    if this["kind"] in ("clutch", "brake"):
        pen.box(3, 0.5, width - 6, height - 1, TINT, 1)
    start, end = 0 if index else middle, width if index < len(stages) - 1 else middle
    pen.rule(start, _AXIS, end - start, 1.4)
    draw_symbol(pen, _SYMBOLS[this["kind"]], (middle, _AXIS))
    pen.lines(5, pen.lines(5, top, room, label, strong), room, figures, CELL.centred)
    return Strip(height, pen.take())
