"""The schematic outline: a section and an end view, drawn to scale from only the dimensions that the catalog gives.

The catalog gives each part's size, but not its position along the shaft, so all parts are centred on one plane.
"""

from collections.abc import Iterator

from airsel.pdf_templates.drafting import (
    PITCH,
    Ring,
    centre_line,
    dimension_diameter,
    dimension_width,
    draw_label,
    draw_ring,
)
from airsel.pdf_templates.layout.blocks import Strip, paragraph
from airsel.pdf_templates.layout.flow import split
from airsel.pdf_templates.layout.pen import CHAIN, DASHED, Pen, Point, corners
from airsel.pdf_templates.layout.text import BLACK, CAPTION, CELL, DARK, MID, RULE, SMALL, TINT, WHITE, measure, wrap
from airsel.quantities.reading import System
from airsel.selection.result import Candidate

_LARGEST_DIAMETER = 200
_STUB = 7  # how much is drawn of a part whose extent is unknown

# The dimensions drawn on each side of the section, each with the word that follows its figure in the label.
_LEFT = {"bolt_circle": "bolts", "element_diameter": "element", "pilot_diameter": "register", "hub_diameter": "hub"}
_RIGHT = {"bore_max": "largest bore", "friction_diameter": "friction", "outside_diameter": "outside"}
_ABOVE = {"lining_width": "lining", "element_width": "element", "drum_width": "drum"}
_BELOW = {"hub_length": "hub", "length": "overall"}
_DISC_WORDS = {"friction_diameter": "nominal disc", "hub_length": "gear"}


def schematic(pen: Pen, unit: Candidate, units: System, width: float) -> list[Strip]:
    """Return the drawing, with its key and what it does not show."""
    drawing = _Drawing(pen, unit, units, width)
    strips = [drawing.section(), drawing.key(), drawing.end_view()]
    caption = (
        f"Drawn to scale, with sizes in {'inches' if units == 'us' else 'millimetres'}. "
        "Parts are plain envelopes, centred on one another: their shapes and places along the shaft are not shown. "
        "A zigzag marks an edge that the catalog data does not give. Ask for a certified drawing before machining."
    )
    title = paragraph(pen, "Schematic, not for construction", width, CELL.strong)
    return [*title, *strips, *paragraph(pen, caption, width, CAPTION)]


class _Drawing:
    """An outline at the largest scale that fits."""

    def __init__(self, pen: Pen, unit: Candidate, units: System, width: float) -> None:
        outline, self._dimensions = unit["outline"], unit["dimensions"]
        self._pen, self._outline, self._units, self._width = pen, outline, units, width
        full = {key: length["value"] for key, length in outline["lengths"].items()}
        tallest = max(value for key, value in full.items() if key in _LEFT or key in _RIGHT)
        widest = max((value for key, value in full.items() if key in _ABOVE or key in _BELOW), default=0)
        ratio = max(tallest / _LARGEST_DIAMETER, widest / (width - 2 * (3 * PITCH + 22)))
        self._size = {key: value / ratio for key, value in full.items()}
        self._radius = {key: value / 2 for key, value in self._size.items() if key in _LEFT or key in _RIGHT}
        self._disc = outline["construction"] == "disc"
        self._rings = dict(self._disc_rings() if self._disc else self._drum_rings())
        self._enveloped = "length" in full and "outside_diameter" in full
        self._reach = max(*self._radius.values(), *(ring.outer for ring in self._rings.values()))
        self._span = max(widest / ratio, *(ring.width for ring in self._rings.values()))

    def section(self) -> Strip:
        """Return the section along the shaft, with its dimensions."""
        pen, size = self._pen, self._size
        left, right, above, below = (self._given(side) for side in (_LEFT, _RIGHT, _ABOVE, _BELOW))
        x = (self._width + PITCH * (len(left) - len(right))) / 2
        axis = self._reach + PITCH * len(above) + 8
        self._parts(x, axis)
        labels = []
        for side, keys in ((-1, left), (1, right)):
            for place, key in enumerate(keys, 1):
                face, line = x + side * self._face(key), x + side * (self._span / 2 + 7 + PITCH * place + 3 * side)
                labels.append(dimension_diameter(pen, (face, axis), self._radius[key], line, self._label(key)))
        for side, keys in ((-1, above), (1, below)):
            for place, key in enumerate(keys, 1):
                edge, line = axis + side * self._edge(key), axis + side * (self._reach + PITCH * place + 3 * side)
                labels.append(dimension_width(pen, (x, edge), size[key], line, self._label(key)))
        for label in labels:
            draw_label(pen, label)
        return Strip(axis + self._reach + PITCH * len(below) + 9, pen.take(), keep=True)

    def key(self) -> Strip:
        """Return the legend, which says what each shading stands for."""
        pen = self._pen
        fills = {name: ring.fill for name, ring in self._rings.items()}
        if self._disc and self._outline["discs"]:
            fills[f"Discs: {self._outline['discs']}"] = BLACK
        if self._enveloped:
            fills["Overall"] = TINT
        x = (self._width - sum(measure(name, SMALL) + 21 for name in fills) + 9) / 2
        for name, fill in fills.items():
            if fill is None:
                pen.hatch(corners(x, 1, 9, 6))
            pen.box(x, 1, 9, 6, fill, 0.4)
            pen.text(x + 12, 6.5, name, SMALL)
            x += measure(name, SMALL) + 21
        return Strip(11, pen.take(), keep=True)

    def end_view(self) -> Strip:
        """Return the bolt circle at half the section's scale, and its figures."""
        pen = self._pen
        each, (_, left) = split(self._width, 2, gutter=4)
        if "bolt_circle" not in self._size:
            return paragraph(pen, f"Bolt pattern: {self._pattern()}", self._width, SMALL)[0]
        reach, bolts = self._reach / 2, self._radius["bolt_circle"] / 2
        x, y = centre = (each - reach - 8, reach + 8)
        for key, radius in self._radius.items():
            if key in ("outside_diameter", "element_diameter", "friction_diameter", "bore_max"):
                pen.circle(centre, radius / 2, None, 0.5)
        pen.circle(centre, bolts, None, 0.25, CHAIN)
        centre_line(pen, (x - reach - 4, y), (x + reach + 4, y))
        centre_line(pen, (x, y - reach - 4), (x, y + reach + 4))
        # Some units leave places empty in their pattern, and a count does not tell which, so no hole is drawn.
        lines = wrap(f"End view, at half the scale\n{self._pattern()}\nThe holes are not drawn.", SMALL, each)
        pen.lines(left, y - len(lines) * SMALL.leading / 2, each, lines, SMALL)
        return Strip(max(2 * y, y + len(lines) * SMALL.leading / 2), pen.take())

    def _parts(self, x: float, axis: float) -> None:
        pen, size, radius, half = self._pen, self._size, self._radius, self._span / 2
        if self._enveloped:
            envelope = corners(x - size["length"] / 2, axis - self._reach, size["length"], 2 * self._reach)
            pen.polygon(envelope, TINT)
            pen.line([*envelope, envelope[0]], 0.4, DARK, DASHED)
        if "bore_max" in size:
            pen.box(x - half - 1, axis - radius["bore_max"], 2 * half + 2, size["bore_max"], WHITE)
            for side in (-1, 1):
                pen.rule(x - half - 4, axis + side * radius["bore_max"], 2 * half + 8)
        for ring in self._rings.values():
            draw_ring(pen, (x, axis), ring)
        if self._disc:
            self._discs((x, axis))
        if "bolt_circle" in size:
            for y in (axis - radius["bolt_circle"], axis + radius["bolt_circle"]):
                centre_line(pen, (x - half, y), (x + half, y))
        centre_line(pen, (x - half - 6, axis), (x + half + 6, axis))

    def _drum_rings(self) -> Iterator[tuple[str, Ring]]:
        """Yield a drum unit's parts as (name, ring).

        A constricting element lies outside its drum, and an expanding element inside.
        """
        size, radius = self._size, self._radius
        friction, lining = radius["friction_diameter"], size.get("lining_width")
        outwards = 1 if self._outline["construction"] == "constricting" else -1
        stub_width = lining or 2 * _STUB
        drum_back = radius.get("outside_diameter") if outwards < 0 else None
        yield "Drum", _ring(friction, drum_back, -outwards, size.get("drum_width"), stub_width + 6, None)
        back = radius.get("element_diameter")
        yield "Element", _ring(friction, back, outwards, size.get("element_width"), stub_width, RULE)
        if lining:
            yield "Lining", _ring(friction, friction + outwards * 1.2, outwards, lining, lining, BLACK)
        if "hub_length" in size and "hub_diameter" in size:
            yield "Drum hub", _ring(radius["hub_diameter"], radius.get("bore_max"), -1, size["hub_length"], 0, MID)

    def _disc_rings(self) -> Iterator[tuple[str, Ring]]:
        size, radius = self._size, self._radius
        friction, gear = radius["friction_diameter"], size.get("hub_length")
        stub_width = (gear or 2 * _STUB) + 2 * _STUB
        yield "Housing", _ring(friction, radius.get("outside_diameter"), 1, size.get("length"), stub_width, RULE)
        bore = radius.get("bore_max")
        ring = _ring(bore or 2 * _STUB, None, 1, gear, self._disc_span, None)
        yield "Gear", ring if bore else ring._replace(unknown=ring.unknown | {"inner"})

    @property
    def _disc_span(self) -> float:
        return self._size.get("hub_length", 5 * (self._outline["discs"] or 1) + 4)

    def _discs(self, centre: Point) -> None:
        """Draw each disc as a line out to its nominal diameter."""
        count, outer = self._outline["discs"] or 0, self._radius["friction_diameter"]
        inner = self._rings["Gear"].outer + 1
        for disc in range(count):
            x = centre[0] + self._disc_span * ((disc + 0.5) / count - 0.5)
            for side in (-1, 1):
                self._pen.line([(x, centre[1] + side * inner), (x, centre[1] + side * outer)], 2.2)

    def _given(self, side: dict[str, str]) -> list[str]:
        """Return a side's known dimensions, smallest first, so that none crosses another's extension line."""
        return sorted((key for key in side if key in self._size), key=self._size.__getitem__)

    def _face(self, key: str) -> float:
        """Return how far from the middle a diameter's extension lines start."""
        radius = self._radius[key]
        widths = [ring.width for ring in self._rings.values() if ring.inner - 0.01 <= radius <= ring.outer + 0.01]
        return max(widths, default=0) / 2

    def _edge(self, key: str) -> float:
        """Return how far from the axis a width's extension lines start."""
        return max((r.outer for r in self._rings.values() if r.width == self._size[key]), default=self._reach)

    def _number(self, key: str) -> str:
        """Return a length as the dimension table prints it, so that the two never differ by rounding."""
        length, us = self._outline["lengths"][key], self._units == "us"
        printed = (row["inch"] if us else row["mm"] for row in self._dimensions if row["value"] == length)
        return (next(printed, None) or f"{length['value']:.{2 if us else 1}f}").split()[0]

    def _label(self, key: str) -> str:
        word = (_LEFT | _RIGHT | _ABOVE | _BELOW | (_DISC_WORDS if self._disc else {}))[key]
        letter = self._outline["letters"].get(key)
        return f"{f'{letter} = ' if letter else ''}{'Ø' if key in self._radius else ''}{self._number(key)} {word}"

    def _pattern(self) -> str:
        count = self._outline["bolt_count"]
        holes = f"{count} holes" if count else "Holes"
        if "bolt_hole" in self._size:
            holes += f" of Ø{self._number('bolt_hole')}"
        if "bolt_circle" in self._size:
            return f"{holes} on a Ø{self._number('bolt_circle')} circle{'' if count else '; number not given'}."
        return f"{holes}; the bolt circle is not given." if count else "not given."


def _ring(
    known: float, back: float | None, outwards: int, width: float | None, stub_width: float, fill: float | None
) -> Ring:
    """Return a ring from the radius `known` to the radius `back`, which lies outwards (1) or inwards (−1) of it.

    If `back` or `width` is not known, a stub is used, and that edge is marked to be drawn as a break line.
    """
    unknown = set() if width else {"width"}
    if back is None or (back - known) * outwards <= 0:
        back = known + outwards * min(_STUB, known / 2)
        unknown.add("outer" if outwards > 0 else "inner")
    return Ring(min(known, back), max(known, back), width or stub_width, fill, frozenset(unknown))
