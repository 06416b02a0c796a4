"""Give units a site's thermal curves."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from airsel.catalog.families import families
from airsel.catalog.overlay.reading import Site, SiteRow
from airsel.catalog.overlay.sizes import find_size
from airsel.catalog.records import Curve, Unit
from airsel.catalog.sizes import SizeKey


def apply_curves(site: Site, units: dict[SizeKey, Unit]) -> None:
    """Apply energy-curves.csv and power-curves.csv."""
    energy, power = _energy_curves(site, units), _power_curves(site, units)
    for key, unit in units.items():
        energy_curve = energy.get(unit.model) or energy.get(unit.family.name)
        power_curve = power.get((unit.model, 1) if _uses_kt(unit) else key)
        if energy_curve or power_curve:
            units[key] = replace(unit, energy_curve=energy_curve, power_curve=power_curve)


def _uses_kt(unit: Unit) -> bool:
    return any(arrangement.heat_factor for arrangement in unit.arrangements)


def _energy_curves(site: Site, units: dict[SizeKey, Unit]) -> dict[str, Curve]:
    points = defaultdict(list)
    for row in site.rows("energy-curves"):
        if ("family" in row) == ("model" in row):
            site.fault(row, "family", "give either the family or the model")
        elif "family" in row and row.text("family") not in families():
            site.fault(row, "family", f"is not one of {', '.join(families())}")
        elif "family" in row or find_size(site, row, units):
            points[row.text("family") or row.text("model")].append(row)
    curves = {}
    for name, rows in points.items():
        ordered = _ordered(site, rows, "energy_per_area")
        for before, row in pairwise(ordered):
            if row["power_per_area"] > before["power_per_area"]:
                site.fault(row, "power_per_area", f"is above that of row {before.number}; it must fall as energy rises")
        curves[name] = _curve(ordered, "energy_per_area", "power_per_area")
    return curves


def _power_curves(site: Site, units: dict[SizeKey, Unit]) -> dict[SizeKey, Curve]:
    points = defaultdict(list)
    for row in site.rows("power-curves"):
        if not find_size(site, row, units):
            continue
        if units[row.key].elements == 2 and _uses_kt(units[row.key]):
            site.fault(row, "elements", "give the single element's curve; the dual's comes from it by the factor Kt")
        else:
            points[row.key].append(row)
    return {key: _curve(_ordered(site, rows, "speed"), "speed", "power") for key, rows in points.items()}


def _ordered(site: Site, rows: list[SiteRow], x: str) -> list[SiteRow]:
    damaged = any(not row.intact for file in site.files.values() for row in file if row.file == rows[0].file)
    if len(rows) == 1 and not damaged:
        site.fault(rows[0], x, "is the only point of its curve, which needs at least two")
    return sorted(site.distinct(rows, x, lambda row: row[x]), key=lambda row: row[x])


def _curve(rows: list[SiteRow], x: str, y: str) -> Curve:
    return Curve(tuple((row[x], row[y]) for row in rows), _source(rows))


def _source(rows: Iterable[SiteRow]) -> str:
    first, *others = sorted(rows, key=lambda row: row.number)
    return f"{first.source} to {others[-1].number}".replace(" row ", " rows ") if others else first.source
