"""Lay a site's mounting figures over a unit's arrangements."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from airsel.catalog import remarks
from airsel.catalog.air_feed import air_feed
from airsel.catalog.overlay.reading import Site, SiteRow
from airsel.catalog.overlay.sizes import find_size
from airsel.catalog.records import Arrangement, Dimension, Figure, Outline, Unit
from airsel.catalog.sizes import SizeKey

_FIGURES = {
    "outside_diameter": "outside_diameter_m",
    "length": "length_m",
    "drum_inertia": "drum_inertia_kg_m2",
    "element_inertia": "element_inertia_kg_m2",
    "drum_diameter": "drum_diameter_m",
    "spider_diameter": "spider_diameter_m",
}
_PLAIN = {"part_number": "part_number", "mass": "mass_kg", "drum_mass": "drum_mass_kg", "rotorseal": "rotorseal"}
_DIMENSIONS = {
    "outside_diameter": "Outside diameter",
    "length": "Overall length",
    "bore_min": "Least bore",
    "bore_max": "Largest bore",
    "drum_diameter": "Drum outside diameter",
    "spider_diameter": "Spider or adapter outside diameter",
}
_KEY_COLUMNS = {"model", "elements", "arrangement"}
# A diameter in whole millimetres may fall just short of the inches in the size's name.
_ROUNDING_M = 0.001


def apply_arrangements(site: Site, units: dict[SizeKey, Unit]) -> None:
    """Apply arrangements.csv. A row that names an arrangement overrides a row for all of the unit's arrangements."""
    rows = site.distinct(site.rows("arrangements"), "model", lambda row: (row.key, row.text("arrangement").lower()))
    for row in sorted(rows, key=lambda row: "arrangement" in row):
        if not find_size(site, row, units):
            continue
        unit = units[row.key]
        targets = [a for a in unit.arrangements if row.text("arrangement").lower() in ("", a.name.lower())]
        problems = list(_problems(row, unit, targets))
        for column, message in problems:
            site.fault(row, column, message)
        if not problems:
            changed = tuple(_overlaid(a, row) if a in targets else a for a in unit.arrangements)
            units[row.key] = replace(unit, arrangements=changed)


def _applies(column: str, arrangement: Arrangement) -> bool:
    if column == "rotorseal":
        return "clutch" in arrangement.devices or arrangement.water_cooled
    return column not in _FIGURES or getattr(arrangement, _FIGURES[column]) is not None


def _bores(row: SiteRow, arrangement: Arrangement) -> tuple[float | None, float | None]:
    least, largest = arrangement.bore_range_m or (None, None)
    return row.get("bore_min") or least, row.get("bore_max") or largest


def _problems(row: SiteRow, unit: Unit, targets: list[Arrangement]) -> Iterator[tuple[str, str]]:
    if not targets:
        names = ", ".join(dict.fromkeys(arrangement.name for arrangement in unit.arrangements))
        yield "arrangement", f"{unit.model} has no such arrangement; it has {names}"
        return
    for column in row.cells:
        if not any(_applies(column, arrangement) for arrangement in targets):
            yield column, f"does not apply to the {targets[0].name} arrangement of {unit.model}"
        elif column.endswith("_diameter") and row[column] < unit.friction_diameter_m - _ROUNDING_M:
            yield column, "is less than the diameter in the size's name; check its unit"
    if "part_number" in row and len({arrangement.name for arrangement in targets}) > 1:
        yield "part_number", "belongs to one assembly; name its arrangement"
    for least, largest in (_bores(row, arrangement) for arrangement in targets):
        if (least is None) != (largest is None):
            yield "bore_min" if least is None else "bore_max", "is needed, since the catalog has no bore range here"
        elif least and largest and least > largest:
            yield "bore_min" if "bore_min" in row else "bore_max", "leaves the least bore above the largest"


def _overlaid(arrangement: Arrangement, row: SiteRow) -> Arrangement:
    given = [column for column in row.cells if column not in _KEY_COLUMNS and _applies(column, arrangement)]
    if not given:
        return arrangement
    changes: dict[str, Any] = {_FIGURES[column]: Figure(row[column]) for column in given if column in _FIGURES}
    changes |= {_PLAIN[column]: row.cells[column] for column in given if column in _PLAIN}
    if "bore_min" in row or "bore_max" in row:
        changes["bore_range_m"], changes["hub_bores_m"] = _bores(row, arrangement), None
    if "outside_diameter" in given:
        changes["reach_m"] = None
    if "rotorseal" in given:
        feed = air_feed(arrangement.devices, arrangement.water_cooled, row.source, row.text("rotorseal"))
        changes["parts"] = (*(part for part in arrangement.parts if not part.feeds_air), *feed)
    lapsed = remarks.lapsed_notes(given)
    return replace(
        arrangement,
        source=f"{row.source}, over {arrangement.source}",
        dimensions=_dimensions(arrangement, row, given),
        outline=_outline(arrangement.outline, row),
        notes=tuple(note for note in arrangement.notes if note not in lapsed),
        **changes,
    )


def _dimensions(arrangement: Arrangement, row: SiteRow, given: list[str]) -> tuple[Dimension, ...]:
    new = [Dimension("", name, row.source, row[column]) for column, name in _DIMENSIONS.items() if column in given]
    replaced = tuple(dimension.description for dimension in new)
    return (*(old for old in arrangement.dimensions if not old.description.startswith(replaced)), *new)


def _outline(outline: Outline, row: SiteRow) -> Outline:
    lengths = {key: row[key] for key in ("outside_diameter", "length", "bore_max") if key in row}
    letters = {key: letter for key, letter in outline.letters.items() if key not in lengths}
    return Outline({**outline.lengths_m, **lengths}, letters, outline.bolt_count)
