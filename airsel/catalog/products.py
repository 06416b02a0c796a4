"""Turn a size's rows into a unit."""

import math
from typing import cast

from airsel.catalog import remarks
from airsel.catalog.discs import disc_mass, flange_arrangement
from airsel.catalog.drums import drum_arrangements
from airsel.catalog.records import Basis, Figure, Part, Spring, Unit
from airsel.catalog.sizes import Size
from airsel.catalog.tables import CatalogRow, table


def build_unit(size: Size, single: Size) -> Unit:
    """Return the unit of a size. `single` is the single-element size of the same model, which may be `size` itself."""
    row, family = size.technical, size.family
    parasitic = row if "parasitic_pressure" in row else size.parasitic_row()
    idle = row if "idle_speed" in row else table("idle-speeds").by_size.get(size.model)
    return Unit(
        model=size.model,
        family=family,
        elements=size.elements,
        discs=size.discs,
        part_number=size.number("part_number"),
        source=row.source,
        torque_rating_n_m=row["torque"],
        rating_basis=_basis(size, "torque"),
        worn_multiplier=_figure(row, "worn_multiplier", 1.0) if family.spring_applied else Figure(1.0),
        max_speed_rad_s=_figure(row, "max_speed", math.inf),
        speed_basis=_basis(size, "max_speed"),
        housing_max_speed_rad_s=row.get("housing_max_speed"),
        centrifugal_pa_s2=row.get("cs") or 0.0,
        centrifugal_basis=_basis(size, "cs"),
        parasitic_pa=parasitic["parasitic_pressure"] if parasitic else 0.0,
        parasitic_assumed=parasitic is not None and "assumed" in parasitic,
        springs=tuple(sorted(map(_spring, size.springs), key=lambda spring: spring.force_n)),
        idle_speed_rad_s=idle["idle_speed"] if idle else None,
        release_pressure_pa=_figure(row, "release_pressure", 0.0) if family.spring_applied else None,
        friction_area_m2=_figure(row, "friction_area", size.swept_area_m2),
        friction_diameter_m=size.diameter_m,
        inertia_kg_m2=row.get("inertia"),
        mass_kg=disc_mass(size) if size.discs else row.get("mass"),
        air_volume_m3=row.get("air_volume"),
        energy_curve=None,
        power_curve=None,
        arrangements=(flange_arrangement(size),) if size.discs else drum_arrangements(size, single),
        notes=remarks.notes(size),
        spares=_spares(size),
    )


def same_spring(one: CatalogRow, other: CatalogRow) -> bool:
    """Tell whether two rows are about one spring, whose force may have been rounded to newtons."""
    return math.isclose(one["spring_force"], other["spring_force"], rel_tol=0.01)


def spring_pressure(spring: CatalogRow) -> float | None:
    """Return a spring's parasitic pressure: its own, or else the catalog's for that force."""
    rows = (spring, *(row for row in table("spring-pressures").rows if same_spring(row, spring)))
    return next((row["parasitic_pressure"] for row in rows if "parasitic_pressure" in row), None)


def _spring(row: CatalogRow) -> Spring:
    return Spring(row["spring_force"], spring_pressure(row) or 0.0, row["idle_speed"])


def _figure(row: CatalogRow, column: str, bound: float) -> Figure:
    return Figure(row[column]) if column in row else Figure(bound, known=False)


def _basis(size: Size, column: str) -> Basis:
    basis = "" if column in size.site_columns else size.technical.text(f"{column}_basis")
    return cast(Basis, basis or "published")


def _spares(size: Size) -> tuple[Part, ...]:
    return tuple(
        Part(row.text("name"), row.text("part_number"), int(row["quantity"]), None, row.source)
        for row in table("FHB-spares").rows
        if row.cells["size"] == size.model
    )
