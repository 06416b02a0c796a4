"""Drafting conventions: rings in section, break lines, centre lines and dimension lines."""

import math
from typing import NamedTuple

from airsel.pdf_templates.layout.pen import CHAIN, Pen, Point, corners
from airsel.pdf_templates.layout.text import BLACK, MID, SMALL, WHITE, measure

PITCH = 13  # between dimension lines
_ARROW = 4


class Ring(NamedTuple):
    """A ring-shaped part in section, with radii in points. `unknown` names the edges to draw as break lines."""

    inner: float
    outer: float
    width: float
    fill: float | None  # None hatches it
    unknown: frozenset[str] = frozenset()  # of "inner", "outer" and "width"


class Label(NamedTuple):
    """A dimension's text. (x, y) is the middle of its baseline."""

    x: float
    y: float
    text: str
    upright: bool


def draw_ring(pen: Pen, centre: Point, ring: Ring) -> None:
    """Draw a ring's section above and below its axis."""
    for side in (-1, 1):
        ends = corners(
            centre[0] - ring.width / 2, centre[1] + side * ring.inner, ring.width, side * (ring.outer - ring.inner)
        )
        names = ("inner", "width", "outer", "width")
        edges = [
            _break_line(start, end) if name in ring.unknown else [start, end]
            for name, start, end in zip(names, ends, [*ends[1:], ends[0]], strict=True)
        ]
        outline = [point for edge in edges for point in edge]
        if ring.fill is None:
            pen.polygon(outline, WHITE)
            pen.hatch(outline)
        else:
            pen.polygon(outline, ring.fill)
        for name, edge in zip(names, edges, strict=True):
            pen.line(edge, 0.3 if name in ring.unknown else 0.7)


def centre_line(pen: Pen, start: Point, end: Point) -> None:
    """Draw an axis."""
    pen.line([start, end], 0.3, dash=CHAIN)


def dimension_diameter(pen: Pen, part: Point, radius: float, x: float, text: str) -> Label:
    """Dimension a diameter at `x`, and return its label. `part` is where the part's face meets its axis."""
    face, axis = part
    beyond = x + math.copysign(2, x - face)
    for side in (-1, 1):
        y = axis + side * radius
        pen.line([(face, y), (beyond, y)], 0.25, MID)
        pen.polygon([(x, y), (x - 1.1, y - side * _ARROW), (x + 1.1, y - side * _ARROW)], BLACK)
    pen.line([(x, axis - radius), (x, axis + radius)], 0.35)
    return Label(x - 3, axis, text, upright=True)


def dimension_width(pen: Pen, part: Point, width: float, y: float, text: str) -> Label:
    """Dimension a width at `y`, and return its label. `part` is the middle of the part's nearest edge."""
    middle, edge = part
    beyond = y + math.copysign(2, y - edge)
    for side in (-1, 1):
        x = middle + side * width / 2
        pen.line([(x, edge), (x, beyond)], 0.25, MID)
        pen.polygon([(x, y), (x - side * _ARROW, y - 1.1), (x - side * _ARROW, y + 1.1)], BLACK)
    pen.rule(middle - width / 2, y, width, 0.35)
    return Label(middle, y - 3, text, upright=False)


def draw_label(pen: Pen, label: Label) -> None:
    """Draw a dimension's label on white, so that it interrupts any extension line that it crosses."""
    length, height = measure(label.text, SMALL) + 2, SMALL.size + 0.5
    if label.upright:
        pen.box(label.x - height + 1.5, label.y - length / 2, height, length, WHITE)
        pen.upright_text(label.x, label.y, label.text, SMALL)
    else:
        pen.box(label.x - length / 2, label.y - height + 1.5, length, height, WHITE)
        pen.text(label.x, label.y, label.text, SMALL.centred)


def _break_line(start: Point, end: Point) -> list[Point]:
    length = math.dist(start, end) or 1
    count = max(4, round(length / 2.5))
    along_x, along_y = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    zigzag = [(length * i / count, (-1) ** i * 1.1) for i in range(1, count)]
    return [
        start,
        *((start[0] + along_x * s - along_y * t, start[1] + along_y * s + along_x * t) for s, t in zigzag),
        end,
    ]
