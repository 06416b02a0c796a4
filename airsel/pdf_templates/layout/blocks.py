"""Headings, paragraphs, lists and tables, laid out as strips: slices of a column that a page break may fall between."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import BODY, CAPTION, CELL, HEADING, RULE, TINT, TextStyle, measure, wrap

_GUTTER = 6
_SHORT_SECTION = 120
_MOST_LINES = 6  # the most lines in one strip, so that a very long text can cross pages


class Strip(NamedTuple):
    """A horizontal slice of a column, which is never split across pages. Its origin is its top left corner."""

    height: float
    drawn: str
    keep: bool = False  # keep it on the same page as the next strip
    header: "Strip | None" = None  # drawn first when this strip starts a page


class TableColumn(NamedTuple):
    """A table's column. `share` is its width relative to the others."""

    title: str
    share: float
    style: TextStyle = CELL


# A cell is text, text in a style of its own, or a function that draws at (x, the first line's middle, width).
Cell = str | tuple[str, TextStyle] | Callable[[float, float, float], None]


def gap(height: float) -> Strip:
    """Return empty space, which is dropped at the top of a page."""
    return Strip(height, "")


def height_of(strips: Iterable[Strip]) -> float:
    """Return the height of the strips in one column."""
    return sum(strip.height for strip in strips)


def section(pen: Pen, title: str, width: float, body: Sequence[Strip]) -> list[Strip]:
    """Return the body under a heading, or nothing if there is no body."""
    if not body:
        return []
    bottom = pen.lines(0, 0, width, wrap(title, HEADING, width), HEADING)
    pen.rule(0, bottom + 1, width, 0.8)
    # Keep a short section on one page. A long one may break, but not so as to strand a line at either end.
    last, short = len(body) - 1, height_of(body) < _SHORT_SECTION
    ties = range(last) if short else {0, 1, last - 2, last - 1} - {last}
    tied = [
        Strip(strip.height, strip.drawn, True, strip.header) if i in ties else strip for i, strip in enumerate(body)
    ]
    return [gap(9), Strip(bottom + 2.5, pen.take(), keep=True), *tied]


def paragraph(pen: Pen, text: str, width: float, style: TextStyle = BODY, marker: str = "") -> list[Strip]:
    """Return wrapped text, hanging from the marker if there is one."""
    indent = style.size * 1.2 if marker else 0
    lines, strips = wrap(text, style, width - indent), []
    for start in range(0, len(lines), _MOST_LINES):
        top = 0 if start else 2
        if marker and not start:
            pen.lines(0, top, indent, [marker], style)
        bottom = pen.lines(indent, top, width - indent, lines[start : start + _MOST_LINES], style)
        strips.append(Strip(bottom, pen.take()))
    return strips


def bullets(pen: Pen, texts: Iterable[str], width: float, style: TextStyle = CELL) -> list[Strip]:
    """Return a bulleted list."""
    return [strip for text in texts for strip in paragraph(pen, text, width, style, "•")]


def stack(pen: Pen, strips: Iterable[Strip], x: float, top: float) -> float:
    """Draw strips one under another, and return the y below them."""
    for strip in strips:
        pen.place(strip.drawn, x, top)
        top += strip.height
    return top


class TableBlock:
    """A table that is built row by row. Its titles, if it has any, repeat after a page break."""

    def __init__(
        self, pen: Pen, width: float, columns: Sequence[TableColumn], padding: float = 1.7, ruled: bool = True
    ) -> None:
        self._pen, self._width, self._padding, self._ruled = pen, width, padding, ruled
        self._styles = [column.style for column in columns]
        self._leading = max(style.leading for style in self._styles)
        unit = (width - _GUTTER * (len(columns) - 1)) / sum(column.share for column in columns)
        self._widths = [column.share * unit for column in columns]
        self._lefts = [sum(self._widths[:i]) + _GUTTER * i for i in range(len(columns))]
        self._header: Strip | None = None
        self._rows: list[Strip] = []
        if any(column.title for column in columns):
            self.row([(c.title, CAPTION.strong._replace(align=c.style.align)) for c in columns])
            self._header = self._rows.pop()._replace(keep=True)

    @property
    def strips(self) -> list[Strip]:
        """The table so far; nothing if it has no rows."""
        return [self._header, *self._rows] if self._header and self._rows else self._rows

    def row(self, cells: Sequence[Cell], note: str = "") -> None:
        """Add a row, with a note in small type under all but its first column."""
        texts, write, leading = self._wrap(cells), self._pen.text, self._leading
        count = max([len(lines) for _, lines, _ in texts], default=1)
        for start in range(0, count, _MOST_LINES):
            top = 0 if start else self._padding
            first = top + leading * 0.76
            for x, lines, style in texts:
                baseline = first
                for line in lines[start : start + _MOST_LINES]:
                    write(x, baseline, line, style)
                    baseline += leading
            bottom = top + min(_MOST_LINES, count - start) * leading
            if start + _MOST_LINES >= count:
                bottom = self._close(bottom, note)
            self._rows.append(Strip(bottom, self._pen.take(), False, self._header))

    def group(self, title: str) -> None:
        """Add a shaded line that names the rows after it."""
        style = CAPTION.strong
        lines = wrap(title, style, self._width - 4)
        height = len(lines) * style.leading + 2
        self._pen.box(0, 0.2, self._width, height - 0.2, TINT)
        self._pen.lines(2, 1, self._width - 4, lines, style)
        self._rows.append(Strip(height, self._pen.take(), keep=True, header=self._header))

    def _wrap(self, cells: Sequence[Cell]) -> list[tuple[float, list[str], TextStyle]]:
        """Return the text cells as (x, lines, style), and draw the others."""
        texts = []
        for cell, left, width, style in zip(cells, self._lefts, self._widths, self._styles, strict=True):
            if callable(cell):
                cell(left, self._padding + self._leading / 2, width)
            elif cell:
                text, style = (cell, style) if isinstance(cell, str) else cell
                texts.append((left + width * style.align, wrap(text, style, width) or [""], style))
        return texts

    def _close(self, y: float, note: str) -> float:
        if note:
            left = self._lefts[1]
            y = self._pen.lines(left, y, self._width - left, wrap(note, CAPTION, self._width - left), CAPTION)
        if self._ruled:
            self._pen.rule(0, y + self._padding, self._width, 0.3, RULE)
        return y + self._padding


def pairs(pen: Pen, rows: Iterable[tuple[str, str]], width: float) -> list[Strip]:
    """Return labels with their values flush right. Each value takes the room it needs, up to most of the line."""
    strips, label_style, value_style = [], CELL.muted, CELL.right
    for label, value in rows:
        values = wrap(value, value_style, width * 0.62)
        room = width - 4 - max((measure(line, value_style) for line in values), default=0)
        labels = wrap(label, label_style, room)
        bottom = max(pen.lines(0, 1, room, labels, label_style), pen.lines(0, 1, width, values, value_style)) + 1
        pen.rule(0, bottom, width, 0.3, RULE)
        strips.append(Strip(bottom, pen.take()))
    return strips
