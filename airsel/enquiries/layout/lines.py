"""Tells a request from a total or a remark, by the columns that its cells are in."""

import re
from collections import defaultdict
from math import isclose

from airsel.enquiries.cells import (
    RawCell,
    Styled,
    Unreadable,
    cell_at,
    is_figure,
    is_filled,
    text_of,
)
from airsel.enquiries.choices import Choices
from airsel.enquiries.duty_words import is_duty, names_duty
from airsel.enquiries.headers import FREE_TEXT, read_heading
from airsel.enquiries.layout.header_rows import is_core
from airsel.enquiries.names import name_key
from airsel.enquiries.prose import describes_machine, figures_in

_SUM = r"(grand |sub[- ]?)?totals?|sum|summe|zwischensumme|gesamt|sous[- ]total|totaux"
_TOTAL = re.compile(rf"(\w+ ){{0,3}}({_SUM})( (qty|quantity|units|for .*|of .*|line \w+))?\W*", re.I)
_STARTS_AS_TOTAL = re.compile(r"(grand |sub[- ]?)?totals?\b", re.I)
_OPEN = re.compile(r"tb[acd]|unknown|")


class Judge:
    """Classifies the lines under one header as requests, totals or other text."""

    def __init__(self, headers: list[str], choices: Choices) -> None:
        headings = list(enumerate(read_heading(choices.meant(header)) for header in headers))
        self.inputs = [at for at, heading in headings if heading.key and heading.key not in (*FREE_TEXT, "email")]
        self.numeric = [at for at, heading in headings if heading.key and heading.is_numeric]
        self.duties = [at for at, heading in headings if heading.key == "duty"]
        self._named = [at for at, heading in headings if heading.key in ("model", "part_number")]
        self._harmless = {at for at, h in headings if h.role in ("own", "ignored") or h.key in FREE_TEXT}
        self._is_prose = not any(is_core(heading.key) for _, heading in headings)
        self._sums = defaultdict[int, float](float), defaultdict[int, float](float)  # subtotals, and grand totals
        self._last: list[RawCell] = []

    def has_duty(self, cells: list[RawCell]) -> bool:
        """Return whether a line's duty cell is exactly the name of a duty."""
        return any(is_duty(text_of(cell_at(cells, at))) for at in self.duties)

    def names_duty(self, cells: list[RawCell]) -> bool:
        """Return whether a line's duty cell contains a word for a duty, a clutch or a brake, and is not a total."""
        texts = (text_of(cell_at(cells, at)) for at in self.duties)
        return any(names_duty(text) and not _TOTAL.search(text[:100]) for text in texts)

    def has_figure(self, cells: list[RawCell]) -> bool:
        """Return whether a line has a figure in a numeric column."""
        return any(is_figure(cell_at(cells, at)) for at in self.numeric)

    def texts(self, cells: list[RawCell]) -> set[str]:
        """Return the texts in a line's numeric columns, except those such as "TBC"."""
        texts = (text_of(cell) for at in self.numeric if is_filled(cell := cell_at(cells, at)))
        return {text for text in texts if not _OPEN.fullmatch(name_key(text[:20]))}

    def is_request(self, cells: list[RawCell]) -> bool:
        """Return whether a line is a request, given that it is neither a header nor a total."""
        filled = [(at, cell) for at, cell in enumerate(cells) if is_filled(cell)]
        if self.has_duty(cells):
            return True
        if not filled or (len(filled) == 1 and len(text_of(filled[0][1]).split()) > 2):
            return False
        if len(filled) <= 3 and isinstance(label := filled[0][1], str) and label.endswith(":"):
            return False
        if any(is_figure(cell) for at, cell in filled if at not in self._harmless):
            return True
        if len(filled) > 1 and self._is_prose and any(describes_machine(figures_in(text_of(c))) for _, c in filled):
            return True
        given = [at for at, _ in filled if at in self.inputs]
        is_named = self.names_duty(cells)
        return (len(given) > 1 and len(filled) >= min(len(self.inputs), 3)) or (
            len(filled) > 1 and (is_named or any(at in self._named for at in given))
        )

    def count(self, cells: list[RawCell]) -> None:
        """Add a request to the sums that a total would show."""
        self._last = cells
        for at in self.numeric:
            if at < len(cells) and cells[at] and (number := number_in(cells[at])):
                for sums in self._sums:
                    sums[at] += number

    def is_total(self, cells: list[RawCell]) -> bool:
        """Return whether a line is called a total, or has no words and holds the sums of those above."""
        words = [c for c in cells if isinstance(c, str) and any(map(str.isalpha, c)) and not is_figure(c)]
        if words:
            found = any(_TOTAL.fullmatch(word[:100]) for word in words)
            found |= bool(self.duties and len(words) == 1 and _STARTS_AS_TOTAL.match(words[0]))
        else:
            found = self._holds_sums(cells)
        if found:
            self._sums[0].clear()
        return found

    def _holds_sums(self, cells: list[RawCell]) -> bool:
        figures = {at: cell for at in self.numeric if is_filled(cell := cell_at(cells, at))}
        if not figures or not any(is_filled(cell_at(self._last, at)) for at in self.inputs if at not in figures):
            return False
        if all(isinstance(cell, Unreadable) and "SUM" in cell.shown.upper() for cell in figures.values()):
            return True
        is_repeat = all(cell == cell_at(self._last, at) for at, cell in figures.items()) and len(figures) == 1
        return not is_repeat and any(
            all(sums[at] and isclose(number_in(cell), sums[at]) for at, cell in figures.items()) for sums in self._sums
        )


def number_in(cell: RawCell) -> float:
    """Return a cell's plain number, for a sum; 0 if it holds anything else."""
    if isinstance(cell, str):
        return float(cell) if len(cell) < 20 and cell.isascii() and cell.replace(".", "", 1).isdigit() else 0
    return cell.value if isinstance(cell, Styled) else 0 if isinstance(cell, Unreadable) else cell
