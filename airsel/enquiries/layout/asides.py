"""Reads the "asides" of a table, which are the lines around it: titles, section headings and footers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from airsel.enquiries.cells import RawCell, is_figure, text_of
from airsel.enquiries.duty_words import is_duty
from airsel.enquiries.headers import is_any_unit, known_heading
from airsel.enquiries.names import WORDS, word_key
from airsel.enquiries.remarks import read_remark, read_statement
from airsel.selection.validation.schema import keyword

_MAX_TEXT = 2000
_VALUE = re.compile(r"(?P<figure>[-−]?[\d.,/]+) ?(?P<unit>.*)")


class Aside(NamedTuple):
    """A line that is neither a request nor a header, such as a title or a footer."""

    number: int
    cell: str  # the name of its first cell
    cells: list[RawCell]  # without the blank ones

    @property
    def text(self) -> str:
        """The line's cells, joined into one text."""
        return " ".join(map(text_of, self.cells))[:_MAX_TEXT]

    @property
    def says_more_than_units(self) -> bool:
        """Whether the line could affect a row even if all of that row's numbers have their units."""
        remark = read_remark(self.text)
        return bool(remark and (remark.figures or remark.fields or remark.is_grave)) or gives_settings(self)


@dataclass
class Said:
    """The units and field values that a table's titles and footers give for all its rows."""

    system: str = ""
    units: dict[str, str] = field(default_factory=dict)  # by field, or by kind of quantity
    settings: dict[str, RawCell] = field(default_factory=dict)  # by header
    unread: list[Aside] = field(default_factory=list)  # not understood, so their text is attached to every row
    sources: list[str] = field(default_factory=list)  # the cells that were read


def read_asides(asides: list[Aside]) -> Said:
    """Read the units and field values in titles and footers. A line that contradicts an earlier one is left unread."""
    said = Said()
    for aside in _paired(asides):
        settings, rest = _settings(aside.cells)
        system, units = read_statement(rest)
        system = system or keyword(text_of(settings.pop("Units", "")))
        earlier = {"": said.system or system} | said.units | said.settings
        agrees = all(
            earlier.get(key, value) == value for key, value in ({"": system} | units | settings).items() if value
        )
        if agrees and (system or units or settings):
            said.system, said.units, said.settings = said.system or system, said.units | units, said.settings | settings
            said.sources.append(aside.cell)
        remark = read_remark(rest)
        if not agrees:
            said.unread.append(aside)
        elif remark and (remark.figures or remark.fields or remark.is_grave or not system):
            said.unread.append(aside._replace(cells=[rest]))
    return said


def gives_settings(aside: Aside) -> bool:
    """Return whether a line gives a field a value, as "Air supply: 60 psi" does."""
    return bool(_settings(aside.cells)[0])


def _paired(asides: list[Aside]) -> Iterator[Aside]:
    """Yield the asides, merging each line of labels with the line of values below it."""
    position = 0
    while position < len(asides):
        labels, values = asides[position], asides[min(position + 1, len(asides) - 1)]
        is_pair = values.number == labels.number + 1 and len(values.cells) == len(labels.cells)
        if is_pair and any(map(is_figure, values.cells)) and not any(map(is_figure, labels.cells)):
            paired = [cell for pair in zip(labels.cells, values.cells, strict=True) for cell in pair]
            if _settings(paired)[0] and not _settings(values.cells)[0]:
                labels, position = labels._replace(cells=paired), position + 1
        yield labels
        position += 1


def _settings(cells: list[RawCell]) -> tuple[dict[str, RawCell], str]:
    """Return a line's field values by label, as in "Air supply: 60 psi", and the rest of its text."""
    pieces: list[RawCell] = []
    for cell in cells:
        pair = re.fullmatch(r"([^:=]{1,60})[:=]([^:=]{1,60})", cell) if isinstance(cell, str) else None
        pieces += [f"{pair[1].strip()}:", pair[2].strip()] if pair and known_heading(pair[1]) else [cell]
    settings, rest, position = dict[str, RawCell](), [], 0
    while position < len(pieces):
        label, value, unit = [*pieces[position : position + 3], "", ""][:3]
        name = text_of(label).rstrip(":= ")
        heading = known_heading(name) if isinstance(label, str) else None
        if not (heading and heading.key and heading.role in ("input", "default") and _is_value(name, value)):
            rest.append(text_of(label))
        elif (
            heading.kind and isinstance(unit, str) and is_any_unit(unit) and not is_figure([*pieces, ""][position + 3])
        ):
            settings[f"{name} ({unit})"], position = value, position + 2
        else:
            settings["Units" if heading.key == "units" else name], position = value, position + 1
        position += 1
    return settings, " ".join(rest)[:_MAX_TEXT]


def _is_value(label: str, value: RawCell) -> bool:
    heading, text = known_heading(label), text_of(value)
    if not (heading and heading.spec) or heading.load is not None or heading.key == "quantity":
        return False
    if heading.is_numeric:
        parts = _VALUE.fullmatch(text)
        return bool(parts and is_figure(value) and (not parts["unit"] or is_any_unit(parts["unit"])))
    if heading.spec.kind == "boolean":
        return word_key(text) in WORDS["yes"] | WORDS["no"]
    return is_duty(text) if heading.key == "duty" else keyword(text) in heading.spec.choices
