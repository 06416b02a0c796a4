"""How the documents draw figures as tiles and utilization bars."""

from collections.abc import Sequence

from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.pen import Pen, corners
from airsel.pdf_templates.layout.text import BLACK, CAPTION, DARK, RULE, WHITE, TextStyle, measure, wrap
from airsel.selection.notation.phrases import share_of
from airsel.selection.result import Outcome


def tiles(pen: Pen, figures: Sequence[tuple[str, str]], width: float) -> Strip:
    """Return (label, value) pairs in a row, each as wide as it needs, in type as large as fits."""
    padding, large = 7, TextStyle(11, bold=True)
    figures = [(label, " ".join(wrap(value, large, width))) for label, value in figures]
    room = width - 2 * padding * len(figures)
    while sum(needs := [max(measure(a, CAPTION), measure(b, large)) for a, b in figures]) > room and large.size > 5:
        large = large._replace(size=large.size - 0.5)
    x, height, spare = 0.0, 31, (room - sum(needs)) / len(figures)
    for (label, value), need in zip(figures, needs, strict=True):
        if x:
            pen.line([(x, 5), (x, height - 5)], gray=RULE)
        pen.text(x + padding, 11.5, label, CAPTION)
        pen.text(x + padding, 24.5, value, large)
        x += need + spare + 2 * padding
    pen.box(0, 0, width, height, None, 0.8)
    return Strip(height, pen.take())


def bar(pen: Pen, check: Outcome, x: float, middle: float, width: float) -> None:
    """Draw a check's utilization as a bar, in a box that ends at the limit.

    The bar is hatched if the limit is estimated or the outcome unknown, and ends in an arrow if the check fails.
    """
    height, share = 6.0, share_of(check)
    top, width = middle - height / 2, width - 7
    if share is None and check["status"] != "fail":
        text = "within range" if check["status"] == "pass" else "cannot be checked"
        pen.text(x, middle + 2.4, text, CAPTION)
        return
    filled = width if share is None else max(0.6, min(share, 1) * width)
    if check["status"] == "fail":
        pen.box(x, top, width, height, BLACK)
        pen.polygon([(x + width + 1, top - 1), (x + width + 7, middle), (x + width + 1, top + height + 1)], BLACK)
    elif check["status"] == "unknown" or check["basis"] == "estimated":
        pen.box(x, top, filled, height, WHITE, 0.4)
        pen.hatch(corners(x, top, filled, height), 2.4, 0.7)
    else:
        pen.box(x, top, filled, height, DARK)
    pen.box(x, top, width, height, None, 0.5)
