"""Drawing, as PDF operators. Coordinates are points, rightwards and downwards from a corner of the caller's choice."""

import math
import re
from collections.abc import Sequence

from airsel.pdf_templates.layout.fonts import Encoder, Lazy
from airsel.pdf_templates.layout.text import BLACK, TextStyle, measure

Point = tuple[float, float]

SOLID, DASHED, CHAIN = "", "3.5 2", "7 1.5 1 1.5"

_SYMBOL = re.compile(r"([A-Za-zΑ-ω]+(?:²[a-z0-9]|[0-9])?)")
_BEZIER_CIRCLE = 0.5523


class Pen:
    """Collects PDF drawing operators. Writing them directly is several times faster than the canvas's own methods."""

    def __init__(self, encoders: Sequence[Encoder]) -> None:
        self._encoders = encoders
        self._operators: list[str] = []
        # Formatting a float is slow, so the strings are cached. Each strip has its own origin, so numbers often recur.
        self._tenths, self._exact = Lazy[float, str]("{:z.1f}".format), Lazy[float, str]("{:g}".format)
        self._hundredths = Lazy[float, str]("{:z.2f}".format)

    def take(self) -> str:
        """Return what has been drawn, and start afresh."""
        drawn, self._operators = "\n".join(self._operators), []
        return drawn

    def place(self, drawn: str, x: float, y: float) -> None:
        """Draw what `take` returned, with its origin at a point."""
        self._operators.append(f"q 1 0 0 1 {self._hundredths[x]} {-y:z.2f} cm\n{drawn}\nQ")

    def text(self, x: float, baseline: float, line: str, style: TextStyle) -> None:
        """Draw a line of printable text; `x` is its start, middle or end, as the style aligns it."""
        if style.align:
            x -= measure(line, style) * style.align
        size = self._exact[style.size]
        self._show(f"{size} 0 0 {size} {self._tenths[x]} {self._tenths[-baseline]}", line, style)

    def upright_text(self, baseline: float, middle: float, line: str, style: TextStyle) -> None:
        """Draw a line of printable text that reads upwards, centred on the height `middle`."""
        start = middle + measure(line, style) / 2
        self._show(f"0 {style.size:g} -{style.size:g} 0 {baseline:z.1f} {-start:z.1f}", line, style)

    def lines(self, x: float, top: float, width: float, lines: Sequence[str], style: TextStyle) -> float:
        """Draw wrapped lines in a box, and return the y below them."""
        leading = style.leading
        for line in lines:
            self.text(x + width * style.align, top + style.size * 0.97, line, style)
            top += leading
        return top

    def rule(self, x: float, y: float, width: float, weight: float = 0.4, gray: float = BLACK) -> None:
        """Draw a solid horizontal line."""
        exact, tenths = self._exact, self._tenths
        path = f"{tenths[x]} {tenths[-y]} m {tenths[x + width]} {tenths[-y]} l"
        self._operators.append(f"{exact[gray]} G {exact[weight]} w {path} S")

    def line(self, points: Sequence[Point], weight: float = 0.4, gray: float = BLACK, dash: str = SOLID) -> None:
        """Draw a line through the points."""
        stroke = f"{self._exact[gray]} G {self._exact[weight]} w {self._path(points)} S"
        self._operators.append(f"[{dash}]0 d {stroke} []0 d" if dash else stroke)

    def polygon(self, points: Sequence[Point], fill: float) -> None:
        """Fill a shape with a gray."""
        self._operators.append(f"{self._exact[fill]} g {self._path(points)} f")

    def box(self, x: float, top: float, width: float, height: float, fill: float | None, weight: float = 0) -> None:
        """Draw a rectangle, filled with a gray, outlined in black, or both."""
        hundredths = self._hundredths
        self._paint(f"{hundredths[x]} {hundredths[-top]} {hundredths[width]} {hundredths[-height]} re", fill, weight)

    def circle(self, centre: Point, radius: float, fill: float | None, weight: float = 0, dash: str = SOLID) -> None:
        """Draw a circle, filled with a gray, outlined in black, or both."""
        x, y, r, k = centre[0], -centre[1], radius, radius * _BEZIER_CIRCLE
        at = self._hundredths
        arcs = [
            f"{at[x + r * c - k * s]} {at[y + r * s + k * c]} {at[x + k * c - r * s]} {at[y + k * s + r * c]} "
            f"{at[x - r * s]} {at[y + r * c]} c"
            for c, s in ((1, 0), (0, 1), (-1, 0), (0, -1))
        ]
        self._paint(f"[{dash}]0 d {at[x + r]} {at[y]} m {' '.join(arcs)} h", fill, weight)
        self._operators.append("[]0 d")

    def hatch(self, outline: Sequence[Point], step: float = 3, weight: float = 0.3) -> None:
        """Fill a shape with diagonal lines."""
        xs, ys = zip(*outline, strict=True)
        left, top, height = min(xs), min(ys), max(ys) - min(ys)
        starts = (left - height + step * i for i in range(math.ceil((max(xs) - left + height) / step)))
        low, high = self._tenths[-top - height], self._tenths[-top]
        strokes = " ".join(f"{x:z.1f} {low} m {x + height:z.1f} {high} l" for x in starts)
        self._operators.append(f"q {self._path(outline)} h W n 0 G {weight:g} w {strokes} S Q")

    def _paint(self, path: str, fill: float | None, weight: float) -> None:
        paint = "S" if fill is None else "B" if weight else "f"
        self._operators.append(f"{self._exact[fill or 0]} g 0 G {self._exact[weight]} w {path} {paint}")

    def _show(self, matrix: str, line: str, style: TextStyle) -> None:
        encoder = self._encoders[style.bold]
        if starts := style.subscripts:
            encoded = "".join([_subscripted(part, starts.get(part), encoder) for part in _SYMBOL.split(line) if part])
        else:
            encoded = line.translate(encoder.codes)
        self._operators.append(f"BT {self._exact[style.gray]} g {encoder.font_name} 1 Tf {matrix} Tm({encoded})Tj ET")

    def _path(self, points: Sequence[Point]) -> str:
        hundredths = self._hundredths
        first, *rest = [f"{hundredths[x]} {hundredths[-y]}" for x, y in points]
        return f"{first} m {' l '.join(rest)} l"


def corners(x: float, top: float, width: float, height: float) -> list[Point]:
    """Return the corners of a rectangle, clockwise from the top left."""
    return [(x, top), (x + width, top), (x + width, top + height), (x, top + height)]


def _subscripted(text: str, start: int | None, encoder: Encoder) -> str:
    if start is None:
        return text.translate(encoder.codes)
    letter, subscript, font = text[:start].translate(encoder.codes), text[start:], encoder.font_name
    return f"{letter})Tj {font} .8 Tf -.13 Ts({subscript.translate(encoder.codes)})Tj {font} 1 Tf 0 Ts("
