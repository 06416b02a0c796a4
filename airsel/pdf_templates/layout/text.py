"""Text styles, and text measured and wrapped in them."""

from collections.abc import Mapping
from typing import NamedTuple

from airsel.pdf_templates.layout.fonts import WIDEST_ASCII, em_width, printable

BLACK, DARK, MID, RULE, TINT, WHITE = 0.0, 0.3, 0.55, 0.78, 0.93, 1.0


class TextStyle(NamedTuple):
    """A text style. `align` is 0 for flush left, 0.5 for centred and 1 for flush right."""

    size: float
    bold: bool = False
    gray: float = BLACK
    align: float = 0
    subscripts: Mapping[str, int] | None = None  # in a formula: where the subscript of each symbol starts

    @property
    def leading(self) -> float:
        """The height of a line."""
        return self.size * 1.28

    @property
    def right(self) -> "TextStyle":
        """This style, flush right."""
        return TextStyle(self.size, self.bold, self.gray, 1, self.subscripts)

    @property
    def centred(self) -> "TextStyle":
        """This style, centred."""
        return TextStyle(self.size, self.bold, self.gray, 0.5, self.subscripts)

    @property
    def strong(self) -> "TextStyle":
        """This style, bold."""
        return TextStyle(self.size, True, self.gray, self.align, self.subscripts)

    @property
    def muted(self) -> "TextStyle":
        """This style, dark gray."""
        return TextStyle(self.size, self.bold, DARK, self.align, self.subscripts)


BODY = TextStyle(8.2)
CELL = TextStyle(7.6)
SMALL = TextStyle(6.8)
CAPTION = SMALL.muted
HEADING = TextStyle(10, bold=True)


def measure(text: str, style: TextStyle) -> float:
    """Return the width of one line of printable text, in points."""
    return em_width(text, style.bold) * style.size


def wrap(text: str, style: TextStyle, width: float) -> list[str]:
    """Return any text as printable lines no wider than `width`. A word wider than a line is broken."""
    text, room = printable(text), width / style.size
    if "\n" in text:
        return [line for part in text.split("\n") if part.strip() for line in _wrap(part, style.bold, room)]
    return _wrap(text, style.bold, room) if text else []


def shorten(text: str, style: TextStyle, width: float) -> str:
    """Return any text as one printable line no wider than `width`, with an ellipsis if it was cut."""
    lines = wrap(text.replace("\n", " "), style, width - measure("…", style))
    return f"{lines[0]}…" if len(lines) > 1 else "".join(lines)


def _wrap(text: str, bold: bool, room: float) -> list[str]:
    if (len(text) * WIDEST_ASCII <= room and text.isascii()) or em_width(text, bold) <= room:
        return [text]
    lines, line, used, space = [], "", 0.0, em_width(" ", bold)
    for word in filter(None, text.split(" ")):
        size = em_width(word, bold)
        pieces = [(word, size)] if size <= room else [(letter, em_width(letter, bold)) for letter in word]
        if line:
            line, used = f"{line} ", used + space
        for piece, size in pieces:
            if line and used + size > room:
                lines.append(line.rstrip(" "))
                line, used = "", 0.0
            line, used = line + piece, used + size
    return [*lines, line]
