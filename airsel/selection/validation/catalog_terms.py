"""Matches the names in a request (model, families, arrangement, spring, machine) to the catalog's."""

import difflib
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

from airsel.catalog.part_numbers import Use, find_part, part_index, search_key
from airsel.catalog.records import STACKS, Catalog, Spring, Unit, unit_title
from airsel.quantities.display import DISPLAYS
from airsel.selection.duties import DUTIES
from airsel.selection.inputs import service_factors
from airsel.selection.inputs.request import PRESS_DUTIES
from airsel.selection.mechanics.demand import Fault

_STACKED = re.compile(r"(?i)^(dual|triple)\s*")


@lru_cache(maxsize=4)
def _models(catalog: Catalog) -> dict[str, list[Unit]]:
    models: dict[str, list[Unit]] = {}
    for unit in catalog.units:
        models.setdefault(search_key(unit.model), []).append(unit)
    return models


def find_units(catalog: Catalog, model: str) -> list[Unit]:
    """Return a model's units, one for each number of elements. Spacing and case in the name are ignored."""
    return _models(catalog).get(search_key(model), [])


def unknown_model(catalog: Catalog, model: str) -> str:
    """Return the message for a model that the catalog lacks."""
    near = difflib.get_close_matches(search_key(model[:40]), _models(catalog), n=3)
    return "Not in the catalog." + (
        f" Nearest: {', '.join(_models(catalog)[key][0].model for key in near)}." if near else ""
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
    if values["duty"] == "replace":
        yield from _resolve_installed(values, catalog)
        units = [use.unit for use in values["installed"][:1]] or units
    if "arrangement" in values:
        yield from _resolve_arrangement(values, units)
    if "spring_force" in values and not any(find_spring(unit, values["spring_force"]) for unit in units):
        display = DISPLAYS[values.get("units", "us")]
        forces = sorted({spring.force_n for unit in units for spring in unit.springs})
        offered = ", ".join(display.text(force, "force") for force in forces)
        yield "spring_force", f"The springs offered are: {offered}." if forces else "This model has no release springs."
    if "machine" in values:
        _resolve_machine(values, catalog)


def _resolve_machine(values: dict[str, Any], catalog: Catalog) -> None:
    """Add the machine's row of the service factor table, and its traits, to `values`.

    An unknown name is not a fault. Its service factor, and whether it needs a fail-safe brake, may become questions.
    """
    try:
        row, values["machine_rows"], values["machine_traits"] = service_factors.identify(catalog, values["machine"])
    except service_factors.MachineError:
        values["machine_traits"] = service_factors.traits_in(catalog, values["machine"])
        values["machine_is_unknown"] = True
    else:
        if values["duty"] not in PRESS_DUTIES:  # no table factor applies behind a flywheel (Section Y)
            values["machine_row"] = row


def _resolve_model(values: dict[str, Any], catalog: Catalog) -> Iterator[Fault]:
    stack, name = _STACKED.split(values["model"])[-2:] if _STACKED.match(values["model"]) else ("", values["model"])
    named = next((count for count, word in STACKS.items() if word == stack.lower()), None)
    elements = values.setdefault("elements", named) if named else values.get("elements", 1)
    units = find_units(catalog, name)
    if not units:
        yield "model", unknown_model(catalog, name)
        return
    model, family = units[0].model, units[0].family.name
    values["model"] = model
    if named and elements != named:
        yield "elements", f"Contradictory: the model is named as a {STACKS[named]}."
    if not any(unit.elements == elements for unit in units):
        discs = " The first digit of a disc unit's name is its number of discs." if units[0].discs else ""
        yield "elements", f"The catalog has no {STACKS[elements]} {model}.{discs}"
    if values.get("families") and family not in values["families"] and values["duty"] != "replace":
        yield "families", f"Contradictory: {model} is of family {family}."


def _resolve_installed(values: dict[str, Any], catalog: Catalog) -> Iterator[Fault]:
    """Set `values["installed"]` to the units that match both the model and the part number, and yield any fault."""
    model, number = values.get("model"), values.get("part_number")
    if number is None:
        units = (unit for unit in find_units(catalog, model or "") if unit.elements == values.get("elements", 1))
        values["installed"] = tuple(Use(unit.part_number or "", "Element", unit, None) for unit in units)
        return
    uses = find_part(catalog, number) or [Use("", "Element", unit, None) for unit in find_units(catalog, number)[:1]]
    values["installed"] = tuple(
        use for use in uses if model in (None, use.unit.model) and values.get("elements") in (None, use.unit.elements)
    )
    if not uses:
        near = difflib.get_close_matches(search_key(number[:40]), part_index(catalog), n=3, cutoff=0.8)
        yield "part_number", "Not in the catalog." + (f" Nearest: {', '.join(near)}." if near else "")
    elif not values["installed"]:
        owners = ", ".join(dict.fromkeys(unit_title(use.unit) for use in uses))
        yield "part_number", f"Contradictory: this part belongs to {owners}."


def _resolve_arrangement(values: dict[str, Any], units: Collection[Unit]) -> Iterator[Fault]:
    duty = DUTIES.get(values["duty"])
    offered = {
        search_key(arrangement.name): arrangement.name
        for unit in units
        for arrangement in unit.arrangements
        if duty is None
        or duty.device == "either"
        or (duty.device in arrangement.devices and (duty.name == "tension" or not arrangement.water_cooled))
    }
    name = offered.get(search_key(values["arrangement"]).removeprefix("FORM"))
    if name:
        values["arrangement"] = name
    else:
        yield "arrangement", f"Not offered here. The arrangements are: {', '.join(sorted(offered.values())) or 'none'}."
