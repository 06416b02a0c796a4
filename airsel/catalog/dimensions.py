"""Dimension tables and outlines, from the rows that an arrangement is built from."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from airsel.catalog.records import Dimension, Half, Outline
from airsel.catalog.sizes import Size
from airsel.catalog.tables import CatalogRow, table
from airsel.quantities import measures as m


class _Column(NamedTuple):
    name: str
    unit: str
    symbol: str
    description: str
    outline_key: str
    tolerances: list[CatalogRow]


def dimensions(size: Size, rows: Iterable[CatalogRow]) -> tuple[Dimension, ...]:
    """Return the dimensions in these rows, in their order."""
    return tuple(_dimension(size, row, column) for row, column in _filled(rows))


def outline(size: Size, rows: Sequence[CatalogRow], bore_range_m: tuple[float, float] | None) -> Outline:
    """Return the outline that these rows give. Where two give the same figure, the earlier wins."""
    found = {column.outline_key: (row, column) for row, column in _filled(reversed(rows)) if column.outline_key}
    bolts = found.pop("bolt_count", None)
    lengths = {"friction_diameter": size.diameter_m}
    if size.width_m:
        lengths["lining_width"] = size.width_m * size.elements
    if bore_range_m:
        lengths["bore_max"] = bore_range_m[1]
    lengths |= {key: row[column.name] for key, (row, column) in found.items()}
    letters = {key: column.symbol for key, (_, column) in found.items() if column.symbol}
    return Outline(lengths, letters, int(bolts[0][bolts[1].name]) if bolts else None)


def bore_range(row: CatalogRow | None) -> tuple[float, float] | None:
    """Return the least and largest bore that all of a row's hubs accept.

    Return None if the row gives no largest bore, or if the hubs' ranges do not overlap.
    """
    if row is None:
        return None
    hubs = [prefix for prefix in ("", "drum_", "element_") if f"{prefix}bore_max" in row]
    if not hubs:
        return None
    least = max(row.get(f"{hub}bore_min") or 0 for hub in hubs)
    largest = min(row[f"{hub}bore_max"] for hub in hubs)
    return (least, largest) if least <= largest else None


def hub_bores(row: CatalogRow | None) -> dict[Half, tuple[float, float]] | None:
    """Return the bore ranges of the drum hub and the element hub, or None unless the row gives them separately."""
    if row is None or "drum_bore_max" not in row or "element_bore_max" not in row:
        return None
    halves: tuple[Half, ...] = ("drum", "element")
    return {half: (row.get(f"{half}_bore_min") or 0.0, row[f"{half}_bore_max"]) for half in halves}


def _filled(rows: Iterable[CatalogRow]) -> Iterator[tuple[CatalogRow, _Column]]:
    return ((row, column) for row in rows for column in _columns(row.table) if column.name in row.cells)


@cache
def _columns(table_name: str) -> list[_Column]:
    """Return the columns of a table that are dimensions: those with a catalog letter or a known meaning."""
    if not table_name:
        return []
    letters = table("letters").rows
    meanings = {row.text("column"): row for row in letters if "tables" not in row}
    meanings |= {row.text("column"): row for row in reversed(letters) if table_name in row.words("tables")}
    tolerances = [row for row in table("tolerances").rows if table_name in row.words("tables")]
    return [
        _Column(
            name,
            unit,
            symbol=name.partition("_")[0] if name[0].isupper() else "",
            description=meanings[name].text("description") if name in meanings else "",
            outline_key=meanings[name].text("outline") if name in meanings else "",
            tolerances=[row for row in tolerances if row.text("column") == name],
        )
        for name, unit in table(table_name).units.items()
        if name[0].isupper() or name in meanings
    ]


def _dimension(size: Size, row: CatalogRow, column: _Column) -> Dimension:
    # Cite the bundled table, not the row: a site may replace the row's ratings, but not its dimensions.
    source = table(row.table).source
    if column.unit != "in":
        text = f"{row[column.name] / m.DEGREE:g}°" if column.unit == "deg" else row.text(column.name)
        return Dimension(column.symbol, column.description, source, text=text)
    tolerance = next(((t["plus"], t["minus"]) for t in column.tolerances if t.covers(size.diameter_m)), None)
    return Dimension(column.symbol, column.description, source, length_m=row[column.name], tolerance_m=tolerance)
