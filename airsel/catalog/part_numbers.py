"""Finds units by their model, or by the number of any of their parts."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from airsel.catalog.records import Arrangement, Catalog, Unit


class Use(NamedTuple):
    """One place where a part number occurs. `arrangement` is None for an element or a spare."""

    part_number: str
    name: str
    unit: Unit
    arrangement: Arrangement | None


def search_key(text: str) -> str:
    """Return a model or part number without its case, spaces and dashes.

    >>> search_key(" 21,5 e-475")
    '21.5E475'
    """
    return re.sub(r"[\s_-]+", "", text.upper().replace(",", "."))


@lru_cache(maxsize=4)
def part_index(catalog: Catalog) -> dict[str, list[Use]]:
    """Return the uses of every part number, by its `search_key`."""
    index: dict[str, list[Use]] = {}
    for unit in catalog.units:
        for use in dict.fromkeys(_uses(unit)):
            index.setdefault(search_key(use.part_number), []).append(use)
    return index


def find_part(catalog: Catalog, number: str) -> list[Use]:
    """Return the uses of a part number. An unknown number is tried again without its suffix, which marks a variant."""
    index, key = part_index(catalog), search_key(number)
    return index.get(key) or index.get(re.sub(r"(?<=[0-9])[A-Z]{1,3}$", "", key), [])


def _uses(unit: Unit) -> Iterator[Use]:
    if unit.part_number:
        yield Use(unit.part_number, "Element", unit, None)
    yield from (Use(part.part_number, part.name, unit, None) for part in unit.spares if part.part_number)
    for arrangement in unit.arrangements:
        if arrangement.part_number and arrangement.part_number != unit.part_number:
            yield Use(arrangement.part_number, "Assembly", unit, arrangement)
        for part in arrangement.parts:
            if part.part_number and part.part_number not in (unit.part_number, arrangement.part_number):
                yield Use(part.part_number, part.name, unit, arrangement)
