"""The one arrangement of a disc clutch or brake: the element on its flange, and a gear on the shaft."""

import math

from airsel.catalog import remarks
from airsel.catalog.air_feed import air_feed
from airsel.catalog.dimensions import bore_range, dimensions, outline
from airsel.catalog.families import rules
from airsel.catalog.records import Arrangement, Figure, Part
from airsel.catalog.sizes import Size


def disc_mass(size: Size) -> float | None:
    """Return the mass of a whole disc unit."""
    housing, discs = size.technical.get("housing_mass"), size.technical.get("disc_mass")
    return housing + discs if housing and discs else None


def flange_arrangement(size: Size) -> Arrangement:
    """Return a disc unit's arrangement."""
    technical = size.technical
    rows = (*size.dimensions, technical)
    bores = bore_range(next(iter(size.dimensions), None))
    shape = outline(size, rows, bores)
    lengths = shape.lengths_m
    # On the 25DC the machined flange is larger than the casting.
    diameter = max(lengths.get("outside_diameter", size.diameter_m), lengths.get("pilot_diameter", 0))
    least_length = max((row.get("W4") or 0.0 for row in size.dimensions), default=0.0)
    parts = (*_parts(size), *air_feed(size.family.devices, False, "Section Y", on_the_form=False))
    return Arrangement(
        name="flange",
        description="flange-mounted element",
        source=(size.dimensions[0] if size.dimensions else technical).source,
        devices=size.family.devices,
        water_cooled=False,
        part_number=None,
        outside_diameter_m=Figure(diameter, "outside_diameter" in lengths),
        length_m=Figure(lengths.get("length", least_length), "length" in lengths),
        mass_kg=disc_mass(size),
        bore_range_m=bores,
        drum_inertia_kg_m2=Figure(technical.get("inertia") or 0.0, "inertia" in technical),
        element_inertia_kg_m2=Figure(technical.get("housing_inertia") or 0.0, "housing_inertia" in technical),
        # Lined discs insulate: where they turn, the fixed plates take the heat, and their weight is not printed.
        drum_mass_kg=technical.get("disc_mass") if "metal_discs" in rules(size.family) else None,
        drum_diameter_m=None,
        spider_diameter_m=None,
        max_peripheral_speed_m_s=math.inf,
        heat_factor=None,
        rotorseal=None,
        balance=remarks.balance(size, parts),
        parts=parts,
        dimensions=dimensions(size, rows),
        outline=shape,
        notes=remarks.notes(size, "flange"),
        errata=remarks.errata(size, size.dimensions, element_turns=False),
    )


def _parts(size: Size) -> tuple[Part, ...]:
    row = size.technical
    element = Part("Element", size.number("part_number"), 1, row.get("housing_mass"), row.source, is_element=True)
    # The FHB locks its disc straight to the shaft.
    if size.family.name == "FHB" and not size.number("gear_part_number"):
        return (element,)
    gear = Part("Gear", size.number("gear_part_number"), 1, row.get("disc_mass"), row.source, bored=True, half="drum")
    return element, gear
