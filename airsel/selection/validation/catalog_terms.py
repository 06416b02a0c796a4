"""Matches the names in a request (model, families, arrangement, spring, machine) to the catalog's."""

import difflib
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

from airsel.catalog.part_numbers import search_key
from airsel.catalog.records import Catalog, Spring, Unit
from airsel.quantities.display import DISPLAYS
from airsel.selection.duties import DUTIES
from airsel.selection.duties.demand import Fault
from airsel.selection.inputs import service_factors


@lru_cache(maxsize=4)
def _models(catalog: Catalog) -> dict[str, list[Unit]]:
    models: dict[str, list[Unit]] = {}
    for unit in catalog.units:
        models.setdefault(search_key(unit.model), []).append(unit)
    return models


def find_units(catalog: Catalog, model: str) -> list[Unit]:
    """Return the single and dual of a model, however its name is spaced or cased."""
    return _models(catalog).get(search_key(model), [])


def unknown_model(catalog: Catalog, model: str) -> str:
    """Return the message for a model that the catalog lacks."""
    near = difflib.get_close_matches(search_key(model[:40]), _models(catalog), n=3)
    return "Not in the catalog." + (
        f" Nearest: {', '.join(_models(catalog)[key][0].model for key in near)}." * bool(near)
    )


def find_spring(unit: Unit, force: float) -> Spring | None:
    """Return the unit's release spring of this force, allowing for its rounding in other units."""
    return next((spring for spring in unit.springs if abs(spring.force_n - force) <= 0.03 * spring.force_n), None)


def resolve_terms(values: dict[str, Any], given: Collection[str], catalog: Catalog) -> Iterator[Fault]:
    """Respell the names in `values` as the catalog has them, and yield a fault for each that it lacks."""
    unknown = [name for name in values.get("families", ()) if name not in catalog.families]
    if unknown:
        yield "families", f"Unknown: {', '.join(unknown)[:80]}. The families are: {', '.join(catalog.families)}."
    units: Collection[Unit] = catalog.units
    if "model" in values:
        yield from _resolve_model(values, catalog)
        units = [u for u in find_units(catalog, values["model"]) if u.elements == values.get("elements", 1)] or units
    if "arrangement" in values:
        yield from _resolve_arrangement(values, units)
    if "spring_force" in values and not any(find_spring(unit, values["spring_force"]) for unit in units):
        display = DISPLAYS[values.get("units", "us")]
        forces = sorted({spring.force_n for unit in units for spring in unit.springs})
        offered = ", ".join(display.text(force, "force") for force in forces)
        yield "spring_force", f"The springs offered are: {offered}." if forces else "This model has no release springs."
    if "machine" in values and values["duty"] != "press":
        try:
            values["machine_row"] = service_factors.resolve(catalog, values["machine"])
        except service_factors.MachineError as error:
            if "service_factor" not in given and "drive" not in given:  # else it is only a description
                yield "machine", str(error)


def _resolve_model(values: dict[str, Any], catalog: Catalog) -> Iterator[Fault]:
    name, duals = re.subn(r"(?i)^dual\s*", "", values["model"])
    elements = values.setdefault("elements", 2) if duals else values.get("elements", 1)
    units = find_units(catalog, name)
    if not units:
        yield "model", unknown_model(catalog, name)
        return
    model, family = units[0].model, units[0].family.name
    values["model"] = model
    if duals and elements == 1:
        yield "elements", "Contradictory: the model is named as a dual."
    if not any(unit.elements == elements for unit in units):
        discs = " The first digit of a disc unit's name is its number of discs." * bool(units[0].discs)
        yield "elements", f"The catalog has no {'dual' if elements == 2 else 'single'} {model}.{discs}"
    if values.get("families") and family not in values["families"]:
        yield "families", f"Contradictory: {model} is of family {family}."


def _resolve_arrangement(values: dict[str, Any], units: Collection[Unit]) -> Iterator[Fault]:
    duty = DUTIES.get(values["duty"])
    offered = {
        search_key(arrangement.name): arrangement.name
        for unit in units
        for arrangement in unit.arrangements
        if duty is None
        or (duty.device in arrangement.devices and (duty.name == "tension" or not arrangement.water_cooled))
    }
    name = offered.get(search_key(values["arrangement"]).removeprefix("FORM"))
    if name:
        values["arrangement"] = name
    else:
        yield "arrangement", f"Not offered here. The arrangements are: {', '.join(sorted(offered.values())) or 'none'}."
