"""Drawing, as SVG. It uses no styles and no ids, so many images can share a page under a strict content policy."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise

from airsel.pdf_templates.layout.fonts import printable
from airsel.pdf_templates.layout.pen import SOLID, Pen, Point
from airsel.pdf_templates.layout.text import BLACK, WHITE, TextStyle, measure

_PIXELS_PER_POINT = 1.5  # the sheet's small type is too small for a screen


class SvgPen(Pen):
    """A `Pen` that collects SVG elements instead of PDF operators. It does not draw subscripts."""

    def __init__(self) -> None:
        super().__init__(encoders=())

    def finish(self, title: str, width: float, height: float) -> str:
        """Return what has been drawn as an image on white. `title` is what a screen reader says."""
        size = f'width="{width * _PIXELS_PER_POINT:.0f}" height="{height * _PIXELS_PER_POINT:.0f}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="figure" role="img" viewBox="0 0 {width:.1f} {height:.1f}" '
            f"{size}><title>{escape(printable(title))}</title>"
            f'<rect width="100%" height="100%" {_paint(WHITE, 0)}/>{self.take()}</svg>'
        )

    def place(self, drawn: str, x: float, y: float) -> None:
        self._operators.append(f'<g transform="translate({x:.2f} {y:.2f})">{drawn}</g>')

    def text(self, x: float, baseline: float, line: str, style: TextStyle) -> None:
        self._write(f'x="{x - measure(line, style) * style.align:.1f}" y="{baseline:.1f}"', line, style)

    def upright_text(self, baseline: float, middle: float, line: str, style: TextStyle) -> None:
        start = middle + measure(line, style) / 2
        self._write(f'transform="translate({baseline:.1f} {start:.1f}) rotate(-90)"', line, style)

    def rule(self, x: float, y: float, width: float, weight: float = 0.4, gray: float = BLACK) -> None:
        self.line([(x, y), (x + width, y)], weight, gray)

    def line(self, points: Sequence[Point], weight: float = 0.4, gray: float = BLACK, dash: str = SOLID) -> None:
        self._operators.append(f'<path d="{_path(points)}" {_paint(None, weight, dash, gray)}/>')

    def polygon(self, points: Sequence[Point], fill: float) -> None:
        self._operators.append(f'<path d="{_path(points)}Z" {_paint(fill, 0)}/>')

    def box(self, x: float, top: float, width: float, height: float, fill: float | None, weight: float = 0) -> None:
        path = f"M{x:.2f} {top:.2f}h{width:.2f}v{height:.2f}h{-width:.2f}Z"
        self._operators.append(f'<path d="{path}" {_paint(fill, weight)}/>')

    def circle(self, centre: Point, radius: float, fill: float | None, weight: float = 0, dash: str = SOLID) -> None:
        place = f'cx="{centre[0]:.2f}" cy="{centre[1]:.2f}" r="{radius:.2f}"'
        self._operators.append(f"<circle {place} {_paint(fill, weight, dash)}/>")

    def hatch(self, outline: Sequence[Point], step: float = 3, weight: float = 0.3) -> None:
        path = "".join(map(_path, _diagonals(outline, step)))
        self._operators.append(f'<path d="{path}" {_paint(None, weight)}/>')

    def _write(self, place: str, line: str, style: TextStyle) -> None:
        font = f'font-size="{style.size:g}" font-weight="{600 if style.bold else 400}" {_paint(style.gray, 0)}'
        # The page's own font is used, held to the width that the layout allowed for.
        length = f'textLength="{measure(line, style):.1f}" lengthAdjust="spacingAndGlyphs"'
        self._operators.append(f"<text {place} {font} {length}>{escape(line)}</text>")


def _colour(gray: float) -> str:
    return "#" + f"{round(gray * 255):02x}" * 3


def _paint(fill: float | None, weight: float, dash: str = SOLID, gray: float = BLACK) -> str:
    paint = f'fill="{"none" if fill is None else _colour(fill)}"'
    if weight:
        paint += f' stroke="{_colour(gray)}" stroke-width="{weight:g}"'
    return f'{paint} stroke-dasharray="{dash}"' if dash else paint


def _path(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def _diagonals(outline: Sequence[Point], step: float) -> Iterator[Sequence[Point]]:
    """Yield the stretches of the lines x + y = constant that lie inside a shape. A clipping path would need an id."""
    sums = [x + y for x, y in outline]
    for index in range(math.ceil((max(sums) - min(sums)) / step)):
        level = min(sums) + step * index
        xs = sorted(
            x0 + (x1 - x0) * (level - x0 - y0) / ((x1 + y1) - (x0 + y0))
            for (x0, y0), (x1, y1) in pairwise([*outline, outline[0]])
            if (x0 + y0 <= level) != (x1 + y1 <= level)
        )
        for start, end in zip(xs[::2], xs[1::2], strict=True):
            yield (start, level - start), (end, level - end)
