"""Looks up the article that a quote line names by its number: a unit, a catalog part, or one of the site's items."""

from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any, NoReturn

from airsel.catalog.air_feed import HOSE, ROTORSEAL
from airsel.catalog.part_numbers import Use, find_part, search_key
from airsel.catalog.records import Arrangement, Catalog, Device, Item, Unit, unit_title
from airsel.quantities.display import DISPLAYS
from airsel.quotes.records import Article, LineKind
from airsel.selection.report.assembly import assembly, parts
from airsel.selection.report.order import extras, to_specify_without_duty
from airsel.selection.result import Extras, ReportedPart
from airsel.selection.validation.catalog_terms import find_units, unknown_model
from airsel.selection.validation.loading import RequestError

_ELEMENTS = {"DUAL": 2, "TRIPLE": 3}
_MODELS_NAMED = 4


def edition(catalog: Catalog) -> str:
    """Return the edition: a string that identifies this release of Airsel and this version of the catalog."""
    return f"{_release()} {catalog.version}"


@cache
def _release() -> str:
    return version("airsel")


def look_up(catalog: Catalog, named: Mapping[str, Any]) -> tuple[LineKind, Article]:
    """Return the kind of line and the article that a `part_number` or a `model` names. Raises RequestError."""
    if number := named.get("part_number"):
        if item := next((each for each in catalog.items if search_key(each.part_number) == search_key(number)), None):
            return "item", _article(item.description, "", item.part_number, item, catalog)
        return _part(catalog, number, named.get("model"))
    unit = _unit(catalog, named["model"], named.get("elements"))
    names = {each.name.casefold(): each for each in unit.arrangements}
    if (wanted := named.get("arrangement")) and wanted.casefold() not in names:
        _refuse("arrangement", f"{unit_title(unit)} comes as {', '.join(each.name for each in unit.arrangements)}.")
    arrangement = names[wanted.casefold()] if wanted else unit.arrangements[0]
    if extra := named.get("extra"):
        return "part", _extra(catalog, unit, arrangement, extra)
    return "unit", _assembly(catalog, unit, arrangement)


def extras_of(catalog: Catalog, named: Mapping[str, Any]) -> Extras:
    """Return the options and spare kits of an article's `unit`. Raises RequestError if it has left the catalog."""
    unit = _unit(catalog, named["model"], named["elements"])
    found = next((each for each in unit.arrangements if each.name == named["arrangement"]), unit.arrangements[0])
    return extras(unit, found)


def contents_of(parts: Sequence[ReportedPart], *, is_priced: bool) -> list[str]:
    """Return an offer's "Consists of" and "Not included" lines for a unit's parts.

    If the unit has a list price, a rotorseal or hose with no price of its own is listed as not included.
    """
    apart = [part for part in parts if is_priced and not part["price"] and part["name"].startswith((ROTORSEAL, HOSE))]

    def described(part: ReportedPart) -> str:
        count = f"{part['quantity']} × " if part["quantity"] > 1 else ""
        stated = "; ".join(each for each in part["options"].split("; ") if each and "state the" not in each)
        name = part["name"].partition(",")[0]  # drop the detail that tells variants apart; the sheet has it
        return f"{count}{name[:1].lower()}{name[1:]}{f' ({stated})' if stated else ''}"

    lists = {"Consists of": [part for part in parts if part not in apart], "Not included": apart}
    return [f"{label}: {', '.join(map(described, some))}" for label, some in lists.items() if some]


def is_model(catalog: Catalog, text: str) -> bool:
    """Return whether a text names a unit, and not a part."""
    return bool(find_units(catalog, _without_elements(text)[0]))


def about_unit(description: str, arrangement: str, assembly_number: str | None, element_number: str | None) -> str:
    """Return the lines that describe a unit on an offer."""
    lines = [f"{description[:1].upper()}{description[1:]}; {arrangement}"]
    if assembly_number:
        lines.append(f"Assembly no. {assembly_number}")
    elif element_number:
        lines.append(f"Element no. {element_number}")
    return "\n".join(lines)


def _without_elements(model: str) -> tuple[str, int | None]:
    key = search_key(model)
    return next(((key.removeprefix(word), n) for word, n in _ELEMENTS.items() if key.startswith(word)), (key, None))


def _unit(catalog: Catalog, model: str, elements: int | None) -> Unit:
    key, in_name = _without_elements(model)
    variants = find_units(catalog, key) or _refuse("model", unknown_model(catalog, model))
    wanted = elements or in_name or variants[0].elements
    found = next((unit for unit in variants if unit.elements == wanted), None)
    return found or _refuse("elements", f"The catalog has only: {', '.join(map(unit_title, variants))}.")


def _assembly(catalog: Catalog, unit: Unit, arrangement: Arrangement) -> Article:
    device: Device = "clutch" if "clutch" in arrangement.devices else "brake"
    whole = assembly(unit, arrangement, catalog.currency, DISPLAYS["us"], device)
    listed = parts(arrangement, device, lambda _: "", catalog.currency, DISPLAYS["us"])
    return {
        "name": unit_title(unit),
        "about": about_unit(
            unit.family.description, arrangement.description, arrangement.part_number, unit.part_number
        ),
        "part_number": arrangement.part_number or unit.part_number,
        "price": whole.price["amount"] if whole.price else None,
        "currency": catalog.currency,
        "lead_time_days": whole.lead_time_days,
        "unit": {"model": unit.model, "elements": unit.elements, "arrangement": arrangement.name},
        "contents": contents_of(listed, is_priced=bool(whole.price)),
        "to_specify": to_specify_without_duty(unit, arrangement, device),
    }


def _extra(catalog: Catalog, unit: Unit, arrangement: Arrangement, name: str) -> Article:
    offered = extras(unit, arrangement)
    known = {each["name"].casefold(): each for each in (*offered["order_options"], *offered["spare_kits"])}
    if not (found := known.get(name.casefold())):
        _refuse("extra", f"The {unit_title(unit)} has: {'; '.join(each['name'] for each in known.values())}.")
    number = found["part_number"]
    listed = _listed(catalog, number, unit) if number else None
    return _article(found["name"], f"For {unit_title(unit)}. {found['text']}", number, listed, catalog)


def _listed(catalog: Catalog, number: str, unit: Unit) -> Item | None:
    return catalog.part_prices.get((number.upper(), unit.model)) or catalog.part_prices.get((number.upper(), ""))


def _part(catalog: Catalog, number: str, model: str | None) -> tuple[LineKind, Article]:
    uses = find_part(catalog, number) or _refuse(
        "part_number", "Not in the catalog or among the site's own items. For anything else, give only a description."
    )
    if model:
        uses = [use for use in uses if search_key(use.unit.model) == _without_elements(model)[0]]
    use = min(uses, key=lambda each: each.unit.elements) if uses else _refuse("model", "It has no part of this number.")
    models = list(dict.fromkeys(each.unit.model for each in uses))
    if use.name in ("Element", "Assembly") and models[1:]:
        _refuse("model", f"Required: {' and '.join(models)} share this number.")
    is_variant = search_key(number) != search_key(use.part_number)  # it has letters added, and maybe another price
    whole = _sold_whole(use)
    if whole and not is_variant:
        return "unit", _assembly(catalog, use.unit, whole)
    printed = number.upper() if is_variant else use.part_number
    listed = None if is_variant else _listed(catalog, use.part_number, use.unit)
    fits = ", ".join(models[:_MODELS_NAMED]) + (" and others" if models[_MODELS_NAMED:] else "")
    return "part", _article(use.name, f"For {fits}", printed, listed, catalog)


def _sold_whole(use: Use) -> Arrangement | None:
    return next((each for each in use.unit.arrangements if each.part_number == use.part_number), None)


def _article(name: str, about: str, number: str | None, listed: Item | None, catalog: Catalog) -> Article:
    return {
        "name": name,
        "about": "\n".join(filter(None, (about, number and f"Part no. {number}"))),
        "part_number": number,
        "price": f"{listed.price:f}" if listed and listed.price is not None else None,
        "currency": catalog.currency,
        "lead_time_days": listed.lead_time_days if listed else None,
        "unit": None,
        "contents": [],
        "to_specify": [],
    }


def _refuse(field: str, message: str) -> NoReturn:
    raise RequestError({field: [message]})
