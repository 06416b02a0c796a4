"""Each size's rows, gathered from the tables before they become a unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from airsel.catalog.families import families, rows_for, rules
from airsel.catalog.records import Family
from airsel.catalog.tables import CatalogRow, table
from airsel.quantities import measures as m

SizeKey = tuple[str, int]  # model, elements

_DRUM_NAME = re.compile(r"(?P<diameter>[1-9]\d{0,2}(\.\d\d?)?)(?P<family>[A-Z]+)(?P<width>[1-9]\d{2,3})", re.ASCII)
_DISC_NAME = re.compile(r"(?P<discs>[1-9])(?P<diameter>0[1-9]|[1-9]\d)(?P<family>[A-Z]+)", re.ASCII)
_ADD_UP = ("torque", "inertia", "mass", "friction_area", "air_volume")
_OF_ONE = ("part_number", "D2", "W")


@dataclass(frozen=True, slots=True)
class Size:
    """One model with one number of elements: the figures in its name, and its rows in the catalog's tables."""

    model: str
    family: Family
    elements: int
    diameter_m: float
    width_m: float  # of one element's lining; 0 for a disc type
    discs: int | None
    technical: CatalogRow
    dimensions: tuple[CatalogRow, ...] = ()
    springs: tuple[CatalogRow, ...] = ()
    site_columns: frozenset[str] = frozenset()  # the figures of `technical` that a site gave

    @property
    def key(self) -> SizeKey:
        return self.model, self.elements

    @property
    def swept_area_m2(self) -> float:
        """The most friction area that the size's name allows."""
        if self.discs:  # both faces of every disc, right to its centre
            return self.discs * 2 * math.pi / 4 * self.diameter_m**2
        return math.pi * self.diameter_m * self.width_m * self.elements

    def number(self, column: str) -> str | None:
        """Return a part number, which some forms print with the dimensions."""
        return next((row.text(column) for row in (self.technical, *self.dimensions) if column in row), None)

    def parasitic_row(self) -> CatalogRow | None:
        """Return the row of the parasitic pressure table that covers this size."""
        rows = rows_for(self.family, "parasitic-pressures")
        return next((r for r in rows if r.covers(self.diameter_m) and r.text("discs") == str(self.discs or "")), None)


def named_size(model: str, elements: int, technical: CatalogRow) -> Size | None:
    """Return a `Size` with the family and dimensions that its model name encodes, or None if the name is not valid.

    >>> size = named_size("215DBB", 1, CatalogRow("", "", {}))
    >>> size.family.name, size.discs, round(size.diameter_m, 3)
    ('DBB', 2, 0.381)
    """
    match = _DRUM_NAME.fullmatch(model) or _DISC_NAME.fullmatch(model)
    name = match.groupdict() if match else {}
    family = families().get(name.get("family", ""))
    if family is None or ("discs" in name) != (family.construction == "disc"):
        return None
    discs = int(name["discs"]) if "discs" in name else None
    width_m = int(name.get("width", 0)) / 100 * m.INCH
    springs = tuple(row for row in table("springs").rows if row.cells["size"] == model)
    return Size(model, family, elements, float(name["diameter"]) * m.INCH, width_m, discs, technical, springs=springs)


def bundled_sizes() -> dict[SizeKey, Size]:
    """Return every size of the bundled tables."""
    return {size.key: size for family in families().values() for size in _of_family(rules(family))}


def _of_family(family: CatalogRow) -> Iterator[Size]:
    singles = list(_sizes(family, 1))
    yield from singles
    yield from _sizes(family, 2)
    yield from (_stacked(single, int(count)) for count in family.words("stacks") for single in singles)


def _stacked(single: Size, elements: int) -> Size:
    """Return a size of identical elements bolted rim to rim. It has no part number or overall width of its own."""
    row = single.technical
    cells = {name: cell for name, cell in row.cells.items() if name != "part_number"}
    cells |= {name: row[name] * elements for name in _ADD_UP if name in row}
    each = tuple(replace(d, cells={k: v for k, v in d.cells.items() if k not in _OF_ONE}) for d in single.dimensions)
    return replace(single, elements=elements, technical=replace(row, cells=cells), dimensions=each)


def _sizes(family: CatalogRow, elements: int) -> Iterator[Size]:
    prefix = "dual_" if elements == 2 else ""
    for name in family.words(f"{prefix}technical"):
        for model, row in table(name).by_size.items():
            size = named_size(model, elements, row)
            if size is None:
                raise ValueError(f"{name}.csv: {model} is not the name of a size")
            yield replace(size, dimensions=tuple(_dimension_rows(size, family.words(f"{prefix}dimensions"))))


def _dimension_rows(size: Size, tables: list[str]) -> Iterator[CatalogRow]:
    # Disc types share some tables by disc diameter: 215DBB is a 15DBB.
    basic = size.model[1:].lstrip("0") if size.discs else size.model
    for name in tables:
        rows = table(name).by_size
        if row := rows.get(size.model) or rows.get(basic):
            yield row
