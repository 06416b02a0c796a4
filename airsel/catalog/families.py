"""The product lines and their rules."""

from functools import cache
from typing import cast

from airsel.catalog.records import Construction, Device, Family, Lining
from airsel.catalog.tables import CatalogRow, table


@cache
def families() -> dict[str, Family]:
    """Return every family by name."""
    return {row.text("family"): _family(row) for row in table("families").rows}


def rules(family: Family) -> CatalogRow:
    """Return a family's row of families.csv, which also names the tables that hold its sizes."""
    return next(row for row in table("families").rows if row.text("family") == family.name)


def rows_for(family: Family, table_name: str) -> list[CatalogRow]:
    """Return the rows of a table whose `families` cell names this family."""
    return [row for row in table(table_name).rows if family.name in row.words("families")]


def devices(row: CatalogRow) -> frozenset[Device]:
    """Return the devices ("clutch", "brake") in a row's `devices` cell."""
    return frozenset(cast(list[Device], row.words("devices")))


def _family(row: CatalogRow) -> Family:
    name = row.text("family")
    alignment = next((line for line in table("alignment").rows if name in line.words("families")), None)
    linings = (word.split("=") for word in row.words("linings"))
    return Family(
        name=name,
        description=row.text("description"),
        construction=cast(Construction, row.text("construction")),
        source=row.text("source"),
        spring_applied="spring_applied" in row,
        at_rest_only="at_rest_only" in row,
        cyclic="cyclic" in row,
        continuous_slip="continuous_slip" in row,
        max_pressure_pa=row.get("max_pressure"),
        max_cycles_per_s=row.get("max_cycles"),
        static_uplift=row["static_uplift"],
        linings={cast(Lining, lining): float(multiplier) for lining, multiplier in linings},
        cyclic_heat_w_m2=row.get("cyclic_heat"),
        ambient_range_k=(row["ambient_min"], row["ambient_max"]) if "ambient_min" in row else None,
        parallel_alignment_m=alignment["parallel"] if alignment else None,
        angular_alignment=alignment["angular"] if alignment else None,
        devices=devices(row),
    )
