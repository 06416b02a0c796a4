"""Places strips on pages, and decides where the pages break."""

from collections.abc import Sequence

from airsel.pdf_templates.layout.blocks import Strip, height_of

Placed = tuple[str, float, float]  # what was drawn, and its x and y on the page
GUTTER = 16


class Flow:
    """Fills pages from the top. `first` is the (top, bottom) of page one's text area, and `later` that of the rest."""

    def __init__(self, first: tuple[float, float], later: tuple[float, float]) -> None:
        self._first, self._later = first, later
        self.pages: list[list[Placed]] = [[]]
        self._page, self._y = 0, first[0]

    def add(self, strips: Sequence[Strip], x: float = 0) -> None:
        """Add strips in one column, breaking pages where they allow it."""
        for index, strip in enumerate(strips):
            if strip.drawn:
                if self._break_for(_kept_height(strips, index)) and strip.header:
                    self._place(strip.header, x)
                self._place(strip, x)
            elif self._y > self._limits[0]:
                self._y += strip.height

    def beside(self, *columns: tuple[float, Sequence[Strip]]) -> None:
        """Add columns, each an (x, strips), side by side. They start a new page if that avoids breaking them."""
        tallest = max(height_of(strips) for _, strips in columns)
        if tallest <= self._later[1] - self._later[0]:
            self._break_for(tallest)
        start = end = (self._page, self._y)
        for x, strips in columns:
            self._page, self._y = start
            self.add(strips, x)
            end = max(end, (self._page, self._y))
        self._page, self._y = end

    def fill(self, sections: Sequence[list[Strip]]) -> list[list[Strip]]:
        """Add the sections that fit whole on this page, and return the others."""
        left = []
        for strips in sections:
            if self.fits(strips):
                self.add(strips)
            else:
                left.append(strips)
        return left

    def fits(self, *columns: Sequence[Strip]) -> bool:
        """Return whether the columns, side by side, fit in the rest of this page."""
        return self._y + max(map(height_of, columns)) <= self._limits[1]

    def reserve(self, height: float) -> None:
        """Keep more of the foot of the first page clear."""
        self._first = (self._first[0], self._first[1] - height)

    def turn(self) -> None:
        """Go on to the next page."""
        self._page, self._y = self._page + 1, self._later[0]

    @property
    def _limits(self) -> tuple[float, float]:
        return self._later if self._page else self._first

    def _break_for(self, height: float) -> bool:
        top, bottom = self._limits
        needed = self._y + height > bottom and self._y > top
        if needed:
            self.turn()
        return needed

    def _place(self, strip: Strip, x: float) -> None:
        self.pages += [[] for _ in range(len(self.pages), self._page + 1)]
        self.pages[self._page].append((strip.drawn, x, self._y))
        self._y += strip.height


def split(width: float, count: int, gutter: float = GUTTER) -> tuple[float, list[float]]:
    """Return the width of each of `count` equal columns, and their left edges."""
    each = (width - gutter * (count - 1)) / count
    return each, [i * (each + gutter) for i in range(count)]


def _kept_height(strips: Sequence[Strip], index: int) -> float:
    height = strips[index].height
    while strips[index].keep and index + 1 < len(strips):
        index += 1
        height += strips[index].height
    return height
