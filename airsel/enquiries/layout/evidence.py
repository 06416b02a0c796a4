"""Infers the field of a column with an unknown header, from its unit, its cells, or the group header above it."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from airsel.catalog import default_catalog
from airsel.catalog.part_numbers import find_part, search_key
from airsel.enquiries.cells import RawCell, cell_at, is_figure, is_filled, text_of
from airsel.enquiries.duty_words import duties_named, is_plain, likely_duty, names_device, names_duty, values_in
from airsel.enquiries.headers import (
    IGNORE,
    Heading,
    read_as,
    read_heading,
    unit_in,
    with_meaning,
    without_meaning,
)
from airsel.enquiries.layout.header_rows import is_core, name_unit_columns
from airsel.enquiries.layout.lines import number_in
from airsel.enquiries.names import CHOICE_NAMES, COLUMN_FIELDS, WORDS, phrases, word_key
from airsel.enquiries.scales import without_scale
from airsel.enquiries.stems import found_in
from airsel.enquiries.unit_fields import field_for, is_plausible
from airsel.quantities.reading import Kind, unit_readings, written_unit
from airsel.selection.inputs.fields import MOTIONS

_TAG = re.compile(r"(?=.*(?:\d|[A-Z]-[A-Z]))[^\W\d_][^\s]{0,15}(?: [^\s]{1,8})?")
_COUNT = re.compile(r"\d{1,3}(?:[.,]\d+)?(?: ?[:/] ?1)?|1 ?: ?[\d.,]+")
_NOT_OF_A_COUNT: tuple[Kind, ...] = ("length", "speed", "torque", "power", "time")
_PER_HOUR = re.compile(
    r"(?i)(?:^|[^\W\d_]{4}|[\u3040-\u9fff]|\b[1n]|[(\[]) ?(?:/|per|por|par|pro|all'|в|na) ?"
    r"(?:h|hr|hour|ora|hora|heure|std|stunde|uur|godz\w*|saat|ч|час|小?[时時]間?)\W*$"
)
_TAG_COLUMNS = 3  # how far right a reference may stand
_AT_THE_SHAFT = ("speed", "torque", "inertia", "gd2")


def by_evidence(
    headers: list[str], sample: list[list[RawCell]], groups: dict[int, str], about: list[str], *, has_duty: bool
) -> list[str]:
    """Return the headers, with a meaning added wherever one can be inferred.

    `about` holds texts that may name the table's duty, such as its titles.
    """
    columns = _ColumnSamples(name_unit_columns(headers, sample), sample)
    columns.find_count_of_rows()
    if not columns.find_spares():
        columns.find_duty(has_default=has_duty)
        columns.find_by_unit(about)
        columns.find_counts_and_answers()
        columns.find_other_shafts(groups)
    columns.find_reference()
    return columns.headers


def _is_one_unit(text: str, kind: Kind) -> bool:
    return bool(text and not re.search(r" \d", text) and unit_readings(text, kind))  # not "kW / 985 rpm"


class _ColumnSamples:
    """The headers of a table, and a sample of the filled cells under each. The `find_` methods add meanings."""

    def __init__(self, headers: list[str], sample: list[list[RawCell]]) -> None:
        self.headers = headers
        self._texts = [
            [text_of(cell)[:200] for cells in sample if is_filled(cell := cell_at(cells, at))]
            for at in range(len(headers))
        ]

    @property
    def _keys(self) -> set[str]:
        return {key for header in self.headers if (key := read_heading(header).key)}

    def _open(self, *roles: str) -> list[int]:
        """Return the indexes of the filled columns with a header and one of these roles, except a load's columns."""
        headings = enumerate(map(read_heading, self.headers))
        return [at for at, h in headings if h.role in roles and h.load is None and self.headers[at] and self._texts[at]]

    def _most(self, at: int, test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, self._texts[at]))) > len(self._texts[at])

    def _name(self, at: int, meaning: str) -> None:
        self.headers[at] = with_meaning(self.headers[at], meaning)

    def find_count_of_rows(self) -> None:
        """Treat an unknown first column that counts 1, 2, 3… as item numbers, so that it is not read as a figure."""
        counts = [number_in(text.rstrip(".")) for texts in self._texts[:1] for text in texts]
        is_count = counts and counts[0] <= 1 and all(after == before + 1 for before, after in pairwise(counts))
        if is_count and counts[-1] and not self.headers[0] and counts[1:]:
            self.headers[0] = "Item"
        elif is_count and counts[-1] and self._open("unknown")[:1] == [0] and not found_in(self.headers[0], "counts"):
            self._name(0, IGNORE)

    def find_spares(self) -> bool:
        """Find a column of part numbers or models in a table with no machine figures. Return whether there is one."""
        if any(map(is_core, self._keys)):
            return False
        catalog = default_catalog()
        models = {search_key(unit.model) for unit in catalog.units}
        tests = {"part_number": lambda text: find_part(catalog, text), "model": lambda text: search_key(text) in models}
        for field, test in tests.items():
            if self._keys.isdisjoint(tests):
                for at in [at for at in self._open("unknown", "own") if self._most(at, test)][:1]:
                    self._name(at, field)
        return not self._keys.isdisjoint(tests)

    def find_duty(self, *, has_default: bool) -> None:
        """Treat a column whose cells name duties as the duty column. A crane's "Motion" column is an example."""
        motions = [at for at in self._open("input") if read_heading(self.headers[at]).key == "motion"]
        motions = [at for at in motions if not self._most(at, lambda t: word_key(t) in (*CHOICE_NAMES, *MOTIONS))]
        others = [] if has_default or "duty" in self._keys else self._open("unknown")
        others.sort(key=lambda at: not self._most(at, duties_named))
        named = [at for at in others if self._most(at, names_duty)]
        devices = [at for at in named[1:] if self._most(at, lambda text: is_plain(text) and not duties_named(text))]
        for at in [*motions, *named[:1], *devices[:1]]:
            if self.headers[at] == without_meaning(self.headers[at]):
                self._name(at, "default duty")

    def find_by_unit(self, about: list[str]) -> None:
        """Read an unknown column as the duty's field that its unit fits, unless another column gives that field."""
        said = [t for at, h in enumerate(self.headers) if read_heading(h).key == "duty" for t in self._texts[at]]
        named = {duty for text in said for duty in duties_named(text)}
        # The columns whose words name a field come first. They may show the duty, which the others need.
        for by_words in (True, False):
            duties = named or (set() if by_words else set(filter(None, [likely_duty(self._keys, *said, *about)])))
            for at in self._open("unknown") + self._misnamed():
                heading = self._most(at, is_figure) and self._by_unit(at, duties, by_words=by_words)
                if heading and heading.key not in self._keys:
                    self._name(at, replace(heading, guess="field").meaning)

    def _misnamed(self) -> list[int]:
        """Return the columns whose unit does not suit their name: a hoist's "Capacity (lb)" is not a conveyor's."""
        headings = {
            at: read_heading(self.headers[at])
            for at in self._open("input", "max", "min")
            if "[as " not in self.headers[at]
        }
        return [
            at
            for at, h in headings.items()
            if h.kinds and h.unit and not any(unit_readings(h.unit, k) for k in h.kinds)
        ]

    def _by_unit(self, at: int, duties: set[str], *, by_words: bool) -> Heading | None:
        header, texts = without_scale(self.headers[at])[0], self._texts[at]
        in_cells = {written_unit(text) for text in texts if is_figure(text)}
        named = [*found_in(header, "fields"), read_heading(header).field or ""]

        def has_unit_of(kind: Kind) -> bool:
            return bool(header[1:] and unit_in(header, kind)) or all(_is_one_unit(unit, kind) for unit in in_cells)

        is_hourly = _PER_HOUR.search(header) and not (has_unit_of("mass_flow") or has_unit_of("velocity"))
        field = "cycles_per_minute" if is_hourly else field_for(has_unit_of, duties, named)
        if not field or (by_words and field not in named):
            return None
        heading = read_as(self.headers[at], Heading(field, COLUMN_FIELDS[field], "cph" if is_hourly else None))
        return heading if heading.scale or self._most(at, lambda t: is_plausible(field, t, heading.unit)) else None

    def find_counts_and_answers(self) -> None:
        """Read an unknown column of plain numbers, or of yes and no, as the field that its words suggest."""
        for at in self._open("unknown"):
            header = self.headers[at]
            if self._most(at, _COUNT.fullmatch) and not any(unit_in(header, kind) for kind in _NOT_OF_A_COUNT):
                fields = found_in(header, "counts")
            elif self._most(at, lambda text: word_key(text) in WORDS["yes"] | WORDS["no"]):
                fields = tuple(field for field, value in values_in(header) if value == "yes")
            else:
                continue
            if fields and fields[0] not in self._keys:
                self._name(at, f"{fields[0]}?")

    def find_other_shafts(self, groups: dict[int, str]) -> None:
        """Mark as a guess any speed, torque or inertia column whose header or group suggests another shaft.

        If the table has a gear ratio, a driven shaft's torque or inertia becomes `driven_torque` or `driven_inertia`.
        """
        for at, header in enumerate(self.headers):
            heading = read_heading(header)
            is_chosen = header != without_meaning(header) and not heading.guess
            words = f"{groups.get(at, '')} {without_meaning(header) if heading.guess else ''}"
            if is_chosen or heading.key not in _AT_THE_SHAFT or names_device(words):
                continue
            beyond = f"driven_{heading.key}"
            is_geared = "ratio" in self._keys and beyond in COLUMN_FIELDS and beyond not in self._keys
            if is_geared and WORDS["driven"].intersection(phrases(words)):
                self._name(at, replace(heading, field=beyond, guess="field").meaning)
            elif (WORDS["driven"] | WORDS["group_header"]).intersection(phrases(words)):
                self._name(at, replace(heading, guess="field").meaning)

    def find_reference(self) -> None:
        """Take one of the first columns for the reference, if it holds a different tag in each row."""
        for at in self._open("unknown", "own"):
            texts, header = self._texts[at], self.headers[at]
            is_other = read_heading(header).field or (WORDS["own_header"] | WORDS["make"]).intersection(phrases(header))
            is_tags = len({*texts}) == len(texts) and all(map(_TAG.fullmatch, texts))
            if at < _TAG_COLUMNS and is_tags and not is_other and "reference" not in self._keys:
                self._name(at, "default reference")
