"""The catalog as plain data, for browsing."""

from typing import Any

from airsel.catalog.part_numbers import find_part, part_index, search_key
from airsel.catalog.records import Arrangement, Catalog, Part, Unit
from airsel.quantities.display import DISPLAYS, Display
from airsel.quantities.reading import System
from airsel.selection.notation.phrases import with_source
from airsel.selection.report.advice import for_any_duty
from airsel.selection.report.assembly import assembly, errata, erratum, known, parts, spares, unit_name
from airsel.selection.report.order import extras
from airsel.selection.result import ReportedErratum, UnitName
from airsel.selection.validation.catalog_terms import find_units


def list_units(catalog: Catalog, units: System = "us", family: str | None = None) -> list[dict[str, Any]]:
    """Return the technical data of every unit, or of one family. A figure that the catalog lacks is null."""
    wanted = family.upper() if family else None
    return [_technical(unit, DISPLAYS[units]) for unit in catalog.units if wanted in (None, unit.family.name)]


def describe_unit(catalog: Catalog, model: str, units: System = "us") -> list[dict[str, Any]]:
    """Return a model's single and dual units with their springs, arrangements and notes; [] for an unknown model."""
    display = DISPLAYS[units]
    return [
        {
            **_technical(unit, display),
            "springs": [
                {
                    "force": display.quantity(spring.force_n, "force"),
                    "parasitic_pressure": display.quantity(spring.parasitic_pa, "pressure"),
                    "idle_speed": display.quantity(spring.idle_speed_rad_s, "speed"),
                }
                for spring in unit.springs
            ],
            "arrangements": [_arrangement(unit, each, catalog.currency, display) for each in unit.arrangements],
            "spares": spares(unit, catalog.currency, display),
            "notes": list(unit.notes),
        }
        for unit in find_units(catalog, model)
    ]


class Match(UnitName):
    """A unit that a search found, by its model or by the number of one of its parts."""

    description: str
    part: str | None  # "Element", "Assembly", "Drum", …; null if the model matched
    part_number: str | None
    arrangements: list[str]  # the arrangements that include the part; empty for an element or a spare


def search(catalog: Catalog, query: str, limit: int = 50) -> list[Match]:
    """Return the units whose model or part number equals `query`; if there are none, those where it contains it."""
    key = search_key(query).removeprefix("DUAL").removeprefix("TRIPLE")
    units, uses = find_units(catalog, key), find_part(catalog, query)
    if key and not (units or uses):
        units = [unit for unit in catalog.units if key in search_key(unit.model)]
        uses = [use for number, found in part_index(catalog).items() if key in number for use in found]
    matches = {(unit, ""): _match(unit, None, unit.part_number) for unit in units}
    for use in uses:
        match = matches.setdefault((use.unit, use.part_number), _match(use.unit, use.name, use.part_number))
        if use.arrangement and use.arrangement.name not in match["arrangements"]:
            match["arrangements"].append(use.arrangement.name)
    return list(matches.values())[:limit]


def _match(unit: Unit, part: str | None, number: str | None) -> Match:
    described = unit.family.description
    return {**unit_name(unit), "description": described, "part": part, "part_number": number, "arrangements": []}


def list_errata(catalog: Catalog) -> list[ReportedErratum]:
    """Return every misprint and doubt."""
    return [erratum(entry) for entry in catalog.errata]


def _technical(unit: Unit, display: Display) -> dict[str, Any]:
    optional, family = display.optional, unit.family
    return {
        **unit_name(unit),
        "description": family.description,
        "part_number": unit.part_number,
        "torque_rating": display.quantity(unit.torque_rating_n_m, "torque"),
        "torque_basis": unit.rating_basis,
        "worn_multiplier": unit.worn_multiplier.value if family.spring_applied and unit.worn_multiplier.known else None,
        "max_speed": known(unit.max_speed_rad_s, "speed", display),
        "housing_max_speed": optional(unit.housing_max_speed_rad_s, "speed"),
        "centrifugal_constant": optional(unit.centrifugal_pa_s2 or None, "centrifugal"),
        "max_pressure": optional(family.max_pressure_pa, "pressure"),
        "release_pressure": known(unit.release_pressure_pa, "pressure", display),
        "friction_area": known(unit.friction_area_m2, "area", display),
        "inertia": optional(unit.inertia_kg_m2, "inertia"),
        "weight": optional(unit.mass_kg, "mass"),
        "air_volume": optional(unit.air_volume_m3, "volume"),
        "source": unit.source,
        "bases": {
            "torque_rating": unit.rating_basis,
            "max_speed": unit.speed_basis,
            "centrifugal_constant": unit.centrifugal_basis,
        },
    }


def _when_needed(part: Part) -> str:
    return "for a clutch only" if part.clutch_only else ""


def _arrangement(unit: Unit, arrangement: Arrangement, currency: str | None, display: Display) -> dict[str, Any]:
    advice = for_any_duty(unit, arrangement, display)
    return {
        "name": arrangement.name,
        "description": arrangement.description,
        "devices": sorted(arrangement.devices),
        "part_number": arrangement.part_number,
        "source": arrangement.source,
        **assembly(unit, arrangement, currency, display)._asdict(),
        "parts": parts(arrangement, "clutch", _when_needed, currency, display),
        "notes": [*arrangement.notes, *map(with_source, advice)],
        **extras(unit, arrangement),
        "errata": errata(arrangement),
    }
