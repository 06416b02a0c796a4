"""The bundled CSV tables, as rows of SI figures.

A table's first line names its source, and each header gives its column's unit: `torque [lb-in]`.
A column with no unit is text. A blank cell is a figure that the catalog lacks.
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from airsel.quantities import measures as m

DATA = Path(__file__).with_name("data")

# The SI factor of each unit, by quantity. The bundled tables use the first; a site may use any.
QUANTITIES: Mapping[str, Mapping[str, float]] = {
    "length": {"in": m.INCH, "mm": m.MM},
    "area": {"in2": m.SQUARE_INCH, "cm2": 1e-4},
    "volume": {"in3": m.CUBIC_INCH, "dm3": 1e-3},
    "mass": {"lb": m.POUND, "kg": 1},
    "force": {"lbf": m.POUND_FORCE, "lb": m.POUND_FORCE, "N": 1},
    "torque": {"lb-in": m.LB_IN, "lb-ft": m.FT_LB, "N-m": 1},
    "inertia": {"lb-ft2": m.LB_FT2, "kg-m2": 1},
    "pressure": {"psi": m.PSI, "bar": m.BAR},
    "speed": {"rpm": m.RPM},
    "centrifugal": {"psi/rpm2": m.PSI / m.RPM**2, "bar/rpm2": m.BAR / m.RPM**2},
    "power": {"hp": m.HP, "kW": 1e3},
    "power_per_area": {"hp/in2": m.HP / m.SQUARE_INCH, "kW/cm2": 1e7},
    "energy_per_area": {"ft-lb/in2": m.FT_LB / m.SQUARE_INCH, "J/cm2": 1e4},
    "velocity": {"fpm": m.FPM},
    "rate": {"1/min": 1 / 60},
    "angle": {"deg": m.DEGREE},
    "ratio": {"ratio": 1},
}
_FACTORS = dict(next(iter(units.items())) for units in QUANTITIES.values())


@dataclass(frozen=True, slots=True, eq=False)
class CatalogRow:
    """A row of a table, without its blank cells."""

    table: str
    source: str
    cells: Mapping[str, float | str]

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def __getitem__(self, column: str) -> float:
        return float(self.cells[column])

    def get(self, column: str) -> float | None:
        """Return a figure, or None if its cell is blank."""
        return self[column] if column in self.cells else None

    def text(self, column: str) -> str:
        """Return a text cell, or "" if it is blank."""
        return str(self.cells.get(column, ""))

    def printed(self, column: str) -> str:
        """Return a bundled cell as its table has it, in the column's own unit."""
        cell, unit = self.cells.get(column, ""), table(self.table).units.get(column, "")
        return f"{cell / _FACTORS[unit]:g}" if isinstance(cell, float) and unit in _FACTORS else str(cell)

    def words(self, column: str) -> list[str]:
        """Return the space-separated words of a cell."""
        return self.text(column).split()

    def covers(self, diameter_m: float) -> bool:
        """Tell whether a size is within this row's `smallest` and `largest`; a blank one sets no limit."""
        return (self.get("smallest") or 0) <= diameter_m <= (self.get("largest") or diameter_m)


@dataclass(frozen=True, slots=True, eq=False)
class CatalogTable:
    """A bundled table."""

    source: str
    units: Mapping[str, str]  # of every column; "" for text
    rows: tuple[CatalogRow, ...]
    by_size: Mapping[str, CatalogRow]  # a row that serves several sizes is here under each


@cache
def table(name: str) -> CatalogTable:
    """Return the bundled table of this name.

    >>> round(table("E604").by_size["12E475"]["H"], 4)  # 18 in
    0.4572
    """
    title, *lines = (DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    source = title.removeprefix("# ").partition(": ")[0]
    header, *records = csv.reader(lines)
    units = {column: unit.rstrip("]") for column, _, unit in (heading.partition(" [") for heading in header)}
    rows = tuple(CatalogRow(name, source, _cells(units, record)) for record in records)
    return CatalogTable(source, units, rows, {size: row for row in rows for size in row.words("size")})


def _cells(units: Mapping[str, str], record: list[str]) -> dict[str, float | str]:
    return {column: _value(cell, unit) for (column, unit), cell in zip(units.items(), record, strict=True) if cell}


def _value(cell: str, unit: str) -> float | str:
    if not unit:
        return cell
    return m.kelvin(float(cell)) if unit == "degF" else float(cell) * _FACTORS[unit]
