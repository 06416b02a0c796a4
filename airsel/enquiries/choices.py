"""The options `duty`, `units` and `columns`, with which the user supplies what a file leaves unclear."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from airsel.enquiries.headers import (
    IGNORE,
    known_heading,
    read_as,
    with_meaning,
    without_meaning,
)
from airsel.enquiries.limits import MAX_COLUMNS, OptionError
from airsel.enquiries.names import COLUMN_FIELDS, DUTY_NAMES, name_key
from airsel.quantities.numbers import ReadError, quote
from airsel.quantities.reading import parse_quantity, unit_readings
from airsel.selection.duties import DUTIES
from airsel.selection.validation.schema import keyword

AUTOMATIC = "auto"
_MAX_CHOICE = 100


@dataclass
class Choices:
    """Checked options. `columns` maps a header, or a letter, to what its column holds."""

    duty: str = ""
    units: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)  # the keys of `columns` that named a column

    def __post_init__(self) -> None:
        self._keys = {_folded(key): key for key in self.columns}

    def meant(self, header: str) -> str:
        """Return a header with the meaning that was chosen for it, if any."""
        key = self._keys.get(_folded(header)) if self._keys else None
        return header if key is None else _chosen(header, self.columns[key])

    def apply(self, headers: Sequence[str], names: Sequence[str], letters: Sequence[str], *, first: bool) -> list[str]:
        """Return a table's headers with the chosen meanings added, and record in `used` which choices matched.

        `names` are the cells of the header row alone, without the units or group headers above and below it. A choice
        made by column letter applies only in the `first` table, or to a column with no header.
        """
        taken = {_folded(header) for header in headers}
        chosen = []
        for header, name, letter in zip(headers, names, letters, strict=True):
            letter_counts = (first or not header) and letter.lower() not in taken
            keys = [letter, header, name] if letter_counts else [header, name]
            key = next((self._keys[each] for each in map(_folded, keys) if each and each in self._keys), None)
            self.used |= {self._keys[each] for each in map(_folded, keys) if each in self._keys}
            chosen.append(header if key is None else _chosen(header, self.columns[key]))
        return chosen

    def apply_to_added(self, headers: Sequence[str]) -> list[str]:
        """Return the headers of columns that Airsel added to the table, with any chosen meanings."""
        return self.apply(headers, headers, [""] * len(headers), first=False)

    def over(self, earlier: Mapping[str, str]) -> "Choices":
        """Return these choices, plus the `earlier` choices for any column that these do not mention."""
        kept = {key: choice for key, choice in earlier.items() if _folded(key) not in self._keys}
        return Choices(self.duty, self.units, kept | self.columns)

    def of(self, header: str, letter: str) -> str | None:
        """Return what was chosen for a column."""
        keys = (self._keys.get(_folded(each)) for each in (letter, header) if each)
        return next((self.columns[key] for key in keys if key is not None), None)

    def notes(self, given: Mapping[str, str]) -> list[str]:
        """Return notes for the user on the column choices that were used: those `given` now, and those remembered."""
        chosen = {key: f"{quote(key)} as {choice}" for key, choice in self.columns.items() if key in self.used}
        chosen = {key: text for key, text in chosen.items() if self.columns[key].strip().lower() != AUTOMATIC}
        lists = {
            "Read as you chose": [text for key, text in chosen.items() if key in given],
            "Read as you chose before for the same headers": [text for key, text in chosen.items() if key not in given],
        }
        return [f"{words}: {', '.join(texts)}." for words, texts in lists.items() if texts]


def read_choices(duty: str | None, units: str | None, columns: Mapping[str, str] | None) -> Choices:
    """Check the options, or raise `OptionError`."""
    if duty and name_key(duty[:100]) not in DUTY_NAMES:
        raise OptionError("duty", f"The option duty must be one of {', '.join(DUTIES)}, not {quote(duty)}.")
    if units and keyword(units) not in ("us", "si"):
        raise OptionError("units", f"The option units must be us or si, not {quote(units)}.")
    if len(columns or {}) > MAX_COLUMNS:
        raise OptionError("columns", f"The option columns names more than {MAX_COLUMNS} columns.")
    for header, choice in (columns or {}).items():
        _check(header, choice)
    return Choices((duty or "").strip(), keyword(units or ""), dict(columns or {}))


def _check(header: str, choice: str) -> None:
    if choice.strip().lower() in (IGNORE, AUTOMATIC):
        return
    heading = known_heading(choice) if len(choice) <= _MAX_CHOICE else None
    start = f"Column {quote(header)} cannot be read as {quote(choice)}"
    if not heading:
        near = difflib.get_close_matches(keyword(choice[:_MAX_CHOICE]), COLUMN_FIELDS, n=1)
        advice = f"Did you mean {near[0]}?" if near else f'Name a field, as in "pressure (bar)", or {IGNORE}.'
        raise OptionError("columns", f"{start}. {advice}")
    if heading.kind and heading.unit and not any(unit_readings(heading.unit, kind) for kind in heading.kinds):
        try:
            parse_quantity({"value": 1, "unit": heading.unit}, heading.kind, "us")
        except ReadError as error:
            raise OptionError("columns", f"{start}: {error}") from error


def _folded(header: str) -> str:
    return " ".join(without_meaning(header[:400]).casefold().split())


def _chosen(header: str, choice: str) -> str:
    if choice.strip().lower() == AUTOMATIC:
        return header
    heading = known_heading(choice)
    if not heading:
        return with_meaning(header, IGNORE)
    return with_meaning(header, read_as(header, heading).meaning)
