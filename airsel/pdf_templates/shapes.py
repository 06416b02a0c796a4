"""The boxes, wheels and lines that the symbols of a diagram are made of."""

from collections.abc import Iterable
from typing import NamedTuple

from airsel.pdf_templates.layout.pen import Pen, Point
from airsel.pdf_templates.layout.text import WHITE


class Box(NamedTuple):
    """A rectangle."""

    x: float
    top: float
    width: float
    height: float
    fill: float = WHITE


class Wheel(NamedTuple):
    """A circle."""

    x: float
    y: float
    radius: float
    fill: float = WHITE


Shape = Box | Wheel | list[Point]  # a list is a line, or an outline if it ends where it starts


def draw_symbol(pen: Pen, shapes: Iterable[Shape], centre: Point) -> None:
    """Draw shapes in order about a point. Each hides what lies behind it."""
    middle, axis = centre
    for shape in shapes:
        if isinstance(shape, Box):
            pen.box(middle + shape.x, axis + shape.top, shape.width, shape.height, shape.fill, 0.7)
        elif isinstance(shape, Wheel):
            pen.circle((middle + shape.x, axis + shape.y), shape.radius, shape.fill, 0.7)
        else:
            points = [(middle + x, axis + y) for x, y in shape]
            if shape[0] == shape[-1]:
                pen.polygon(points, WHITE)
            pen.line(points, 0.7)
