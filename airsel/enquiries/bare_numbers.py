"""Infers the unit of a column of bare numbers, from earlier cells of that column or from the rest of the file."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from airsel.enquiries.cells import Line, Unreadable, cell_at, is_filled, plain, text_of
from airsel.enquiries.headers import Heading
from airsel.enquiries.rows.columns import ColumnReader
from airsel.quantities.numbers import quote
from airsel.quantities.reading import DEFAULT_UNITS, Kind, System
from airsel.quantities.spellings import is_metric, spelling_key

# The units that a bare number may be in, the likeliest first. Any other kind of quantity uses the system's default.
_CUSTOMARY: dict[System, dict[Kind, tuple[str, ...]]] = {
    "us": {
        "torque": ("lb·in", "lb·ft"),
        "length": ("in", "ft"),
        "distance": ("in", "ft"),
        "mass": ("lb", "short ton"),
    },
    "si": {
        "torque": ("N·m", "kN·m"),
        "pressure": ("bar", "kPa", "MPa"),
        "length": ("mm", "m"),
        "distance": ("mm", "m"),
        "mass": ("kg", "t"),
        "force": ("N", "kN"),
        "velocity": ("m/s", "m/min"),
        "tonnage": ("kN", "tf"),
    },
}
# Usual ranges, in SI, for the fields whose `plausible` range is too wide to tell two units apart.
_USUAL = {"pressure": (1.5e5, 15e5), "shaft_diameter": (0.01, 0.6), "torque": (1.0, 1e6)}
_SAMPLE = 200  # how many different bare numbers of a column are examined


@dataclass
class _Cells:
    """What the cells of one column show."""

    units: Counter[str] = field(default_factory=Counter)
    bare: set[str | float] = field(default_factory=set)
    begins_with_unit: bool = False
    is_settled_by_rows: bool = False  # some bare numbers are in rows that have a Units cell


class Evidence(NamedTuple):
    """The new heading of each column whose unit was inferred, and whether the file as a whole is metric."""

    headings: dict[ColumnReader, Heading]
    is_metric: bool  # most columns with a unit are metric, and no bare number is left without a unit

    def notes(self) -> list[str]:
        """Return a note for the user that lists the inferred units, if there are any."""
        found = [f"{quote(reader.column['header'])} ({heading.unit})" for reader, heading in self.headings.items()]
        return [f"Units taken from the rest of the file: {', '.join(found)}."] if found else []


def find_units(readers: list[ColumnReader], lines: Iterable[Line]) -> Evidence:
    """Infer the unit of each column of bare numbers from the table's other headers and cells."""
    varying = [each for each in readers if each.heading.varies]
    columns = _scan([each for each in varying if not each.heading.unit], readers, lines)
    in_headers = Counter(_system(each.symbol) for each in varying if each.symbol)
    in_headers["si"] += sum(each.heading.metric and each.heading.is_numeric and not each.symbol for each in readers)
    in_cells = {reader: Counter({*map(_system, cells.units)}) for reader, cells in columns.items()}
    found = {}
    for reader, cells in columns.items():
        if cells.bare and not (cells.is_settled_by_rows or reader.unit_columns):
            others = [votes for other, votes in in_cells.items() if other is not reader and not reader.is_ours]
            if heading := _from_above(reader, cells) or _from_file(reader, cells, sum(others, +in_headers)):
                found[reader] = heading
    votes = sum(in_cells.values(), in_headers)
    for reader in varying if votes["si"] > votes["us"] else ():
        if spelling_key(reader.heading.unit or "") == "ton":
            found[reader] = _in(reader, "t", is_sure=False)
    is_left_bare = any(cells.bare and reader not in found for reader, cells in columns.items())
    return Evidence(found, votes["si"] > votes["us"] and not is_left_bare)


def _is_usual(reader: ColumnReader, numbers: Iterable[str | float], unit: str) -> bool:
    """Return whether a machine could have all these numbers in this unit."""
    spec = reader.heading.spec
    low, high = _USUAL.get(reader.key or "") or (spec.plausible if spec else (0, 0))
    sizes = (reader.size_of({"value": number, "unit": unit}, "us") for number in numbers)
    return all(low <= size <= high for size in sizes if size)


def _scan(
    scanned: list[ColumnReader], readers: list[ColumnReader], lines: Iterable[Line]
) -> dict[ColumnReader, _Cells]:
    columns = {reader: _Cells() for reader in scanned}
    systems = [each.index for each in readers if each.key == "units"]
    for _, raws in lines if columns else ():
        has_system = any(is_filled(cell_at(raws, at)) for at in systems)
        for reader, cells in columns.items():
            if not is_filled(raw := cell_at(raws, reader.index)) or isinstance(raw, Unreadable):
                continue
            beside = next((text for at in reader.unit_columns if (text := text_of(cell_at(raws, at)))), "")
            symbol = reader.unit_of({"unit": beside} if beside else plain(raw))
            if symbol:
                cells.begins_with_unit |= not cells.bare
                cells.units[symbol] += 1
            elif symbol == "" and has_system:
                cells.is_settled_by_rows = True
            elif symbol == "" and len(cells.bare) < _SAMPLE:
                cells.bare.add(plain(raw))
    return columns


def _system(symbol: str) -> System:
    return "si" if is_metric(symbol) else "us"


def _from_above(reader: ColumnReader, cells: _Cells) -> Heading | None:
    """Return the heading with a unit taken from the column's own cells, if its first figure has one; else None.

    A unit that first appears further down marks an exception, and says nothing about the bare numbers.
    """
    if not (cells.begins_with_unit and reader.kind):
        return None
    unit, default = cells.units.most_common(1)[0][0], DEFAULT_UNITS["us"][reader.kind]
    if not _is_usual(reader, cells.bare, unit) or (reader.is_ours and {*cells.units} == {default}):
        return None
    if reader.is_ours:  # under Airsel's own headers a bare number is in US units, so only ask
        return _in(reader, default, is_sure=False)
    return _in(reader, unit, is_sure=len(cells.units) == 1)


def _from_file(reader: ColumnReader, cells: _Cells, votes: Counter[System]) -> Heading | None:
    system: System = "si" if votes["si"] > votes["us"] else "us"
    if not reader.kind or votes["si"] == votes["us"] or (reader.is_ours and system == "us"):
        return None
    customary = _CUSTOMARY[system].get(reader.kind) or (DEFAULT_UNITS[system][reader.kind],)
    usual = [unit for unit in customary if _is_usual(reader, cells.bare, unit)]
    # One metric column does not make a file metric: many a US machine has a shaft in millimetres.
    is_clear = not votes["si"] or (votes["si"] > 1 and not votes["us"])
    return _in(reader, (usual or customary)[0], is_sure=is_clear and len(usual) == 1)


def _in(reader: ColumnReader, unit: str, *, is_sure: bool) -> Heading:
    guess = "field" if reader.heading.role == "likely" else reader.heading.guess
    return replace(reader.heading, unit=unit, guess=guess or ("" if is_sure else "unit"))
