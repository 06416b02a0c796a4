"""Put a site's prices and lead times on the parts lists, and read its own items."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from airsel.catalog.air_feed import ROTORSEAL
from airsel.catalog.overlay.reading import Site, SiteRow
from airsel.catalog.overlay.sizes import find_size
from airsel.catalog.part_numbers import search_key
from airsel.catalog.records import Arrangement, Item, Part, Unit
from airsel.catalog.sizes import SizeKey

# The key of an article that has a price: its part number, its model, its unit's number of elements, and its name.
# Each is left empty where it makes no difference, so a hub that fits two sizes is one article.
_Article = tuple[str, str, int, str]


def apply_prices(site: Site, units: dict[SizeKey, Unit]) -> dict[tuple[str, str], Item]:
    """Apply prices.csv, and return the prices of the numbered parts, as `Catalog.part_prices` has them."""
    rows = site.rows("prices")
    if not rows:
        return {}
    by_number = defaultdict(set)
    for unit in units.values():
        for part in _parts(unit):
            by_number[(part.part_number or "").upper()].add(_article(unit, part))
    priced: dict[_Article, SiteRow] = {}
    for row in rows:
        if "price" not in row and "lead_time_days" not in row:
            site.fault(row, "price", "give a price, a lead time or both")
        for article in _articles(site, row, units, by_number):
            if (first := priced.setdefault(article, row)) is not row:
                site.fault(row, _key_column(row), f"names the same part as row {first.number}")
    for key, unit in units.items():
        arrangements = tuple(_priced(unit, each, priced) for each in unit.arrangements)
        spares = tuple(_with_price(part, priced.get(_article(unit, part))) for part in unit.spares)
        units[key] = replace(unit, arrangements=arrangements, spares=spares)
    return {(number, model): _item(row) for (number, model, _, _), row in priced.items() if number}


def own_items(site: Site, units: Mapping[SizeKey, Unit]) -> tuple[Item, ...]:
    """Return the rows of items.csv."""
    rows = list(site.distinct(site.rows("items"), "part_number", lambda row: search_key(row.text("part_number"))))
    if rows:
        taken = {search_key(part.part_number or "") for unit in units.values() for part in _parts(unit)}
        for row in rows:
            if search_key(row.text("part_number")) in taken:
                site.fault(row, "part_number", "is the number of a catalog part; give its price in prices.csv")
    return tuple(map(_item, rows))


def _item(row: SiteRow) -> Item:
    price = Decimal(row.text("price")) if "price" in row else None
    lead_time = int(row["lead_time_days"]) if "lead_time_days" in row else None
    return Item(row.text("part_number"), row.text("description"), price, lead_time)


def _assembly(arrangement: Arrangement) -> Part:
    name = f"Complete assembly, {arrangement.description}"
    return Part(name, arrangement.part_number, 1, arrangement.mass_kg, arrangement.source, bored=True, is_element=True)


def _parts(unit: Unit) -> Iterator[Part]:
    yield from unit.spares
    for arrangement in unit.arrangements:
        yield from arrangement.parts
        if arrangement.part_number:
            yield _assembly(arrangement)


def _article(unit: Unit, part: Part) -> _Article:
    number, name = (part.part_number or "").upper(), part.name.lower()
    if part.name == "Element":  # the same in a single and in a dual
        return number, unit.model, 0, name
    if number:
        return number, unit.model if part.is_element else "", 0, ""
    if part.name.startswith(f"{ROTORSEAL} "):
        return "", "", 0, name
    return "", unit.model, unit.elements, name


def _key_column(row: SiteRow) -> str:
    return next((column for column in ("part_number", "part", "model") if column in row), "part_number")


def _articles(
    site: Site, row: SiteRow, units: Mapping[SizeKey, Unit], by_number: Mapping[str, set[_Article]]
) -> set[_Article]:
    """Return a set of the one article that a row names. If it names none or several, report it; the set is empty."""
    number, name = row.text("part_number").upper(), row.text("part").lower()
    if "model" in row:
        if not find_size(site, row, units):
            return set()
        found, problem = _of_model(row, units[row.key])
    elif number:
        found = by_number.get(number, set())
        problem = f"no parts list has {number}; check its leading zeros, or give the number to its unit first"
    elif name.startswith(f"{ROTORSEAL.lower()} "):
        found = by_number[""] & {("", "", 0, name)}
        problem = "no parts list has a rotorseal of this size"
    else:
        found, problem = set(), "give a part number, a model, or a rotorseal with its size"
    if len(found) > 1:
        models = " and ".join(sorted({model for _, model, _, _ in found if model}))
        problem = f"fits more than one part; give the {'part number' if 'model' in row else f'model too ({models})'}"
    if len(found) != 1:
        site.fault(row, _key_column(row), problem)
        return set()
    return found


def _of_model(row: SiteRow, unit: Unit) -> tuple[set[_Article], str]:
    """Return the articles of one unit that a row fits, and what to say if there are none."""
    number, name = row.text("part_number").upper(), row.text("part").lower()
    parts = list(_parts(unit))
    if not number and not name:
        name = "element, dual" if unit.elements == 2 else "element"
        problem = "this dual is two single elements; leave elements blank and give the price of one"
    else:
        listed = dict.fromkeys(part.part_number or part.name for part in parts)
        problem = f"{unit.model} has no such part; it has {'; '.join(listed)}"
    fitting = (p for p in parts if number in ("", (p.part_number or "").upper()) and name in ("", p.name.lower()))
    return {_article(unit, part) for part in fitting}, problem


def _priced(unit: Unit, arrangement: Arrangement, priced: Mapping[_Article, SiteRow]) -> Arrangement:
    parts = arrangement.parts
    if arrangement.part_number and _article(unit, _assembly(arrangement)) in priced:
        # The assembly is priced as a whole, so listing its components too would count them twice.
        parts = (_assembly(arrangement), *(part for part in parts if part.feeds_air))
    return replace(arrangement, parts=tuple(_with_price(part, priced.get(_article(unit, part))) for part in parts))


def _with_price(part: Part, row: SiteRow | None) -> Part:
    if row is None:
        return part
    item = _item(row)
    return replace(part, price=item.price, lead_time_days=item.lead_time_days)


def price_currency(site: Site) -> str | None:
    """Return the one currency of prices.csv and items.csv; None if they have no price."""
    first = None
    for row in (*site.rows("prices"), *site.rows("items")):
        if "price" not in row:
            continue
        if not re.fullmatch("[A-Z]{3}", row.text("currency")):
            site.fault(row, "currency", "must be a three-letter code, such as USD or EUR")
            continue
        first = first or row
        if row.text("currency") != first.text("currency"):
            place = f"row {first.number}" if first.file == row.file else first.file
            site.fault(row, "currency", f"{place} is in {first.text('currency')}; use one currency")
    return first.text("currency") if first else None
