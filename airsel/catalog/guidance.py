"""What the catalog says to order, install and look after, for one unit in one arrangement."""

from collections.abc import Collection
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from airsel.catalog.records import STACKS, Arrangement, Unit
from airsel.catalog.tables import CatalogRow, table

# ordering.csv: what the element's order line must "state", what the buyer must "specify", an "option" or a spare "kit".
# notes.csv: a note on the "air" system, on "installing" or on "upkeep".
Topic = Literal["state", "specify", "option", "kit", "air", "installing", "upkeep"]

# The conditions that a `when` cell may list. A row applies if all of them hold; the prefix "not_" negates one.
OF_THE_UNIT = frozenset({*STACKS.values(), "one_disc", "two_discs", "vaned", "bearing_mounted"})
OF_THE_DUTY = frozenset(
    {"clutch", "turning", "two_shafts", "cyclic", "slip", "engine", "fast", "holds_load", "replace"}
)

_VANED = ("Ventilated drum", "Ventilated adapter")


class Guidance(NamedTuple):
    """A row that applies to a unit, if its duty meets the conditions in `when`."""

    topic: Topic
    text: str  # a dimension's column in braces, such as {lining_worn}, stands for that length
    source: str
    when: tuple[str, ...]
    name: str  # the name of an option or kit
    part_number: str | None
    field: str | None  # the request field that supplies the detail to be specified

    def holds(self, facts: Collection[str]) -> bool:
        """Return whether every condition in `when` is met. `facts` are the words of `OF_THE_DUTY` that are true."""
        return _all_hold(self.when, facts)


@lru_cache(maxsize=1024)
def guidance(unit: Unit, arrangement: Arrangement) -> tuple[Guidance, ...]:
    """Return the rows of ordering.csv and notes.csv that apply to a unit in an arrangement, in file order."""
    names, facts = {unit.model, unit.family.name}, _facts(unit, arrangement)
    return tuple(
        _guidance(row)
        for row in (*table("ordering").rows, *table("notes").rows)
        if "topic" in row
        and names.intersection(row.words("applies_to"))
        and ("arrangements" not in row or arrangement.name in row.words("arrangements"))
        and row.covers(unit.friction_diameter_m)
        and _all_hold([word for word in row.words("when") if not _is_of_the_duty(word)], facts)
    )


@lru_cache(maxsize=1024)
def named_lengths(arrangement: Arrangement) -> dict[str, float]:
    """Return the lengths that `Guidance.text` may name in braces, keyed by their column in the dimension tables."""
    columns = {row.text("description"): row.text("column") for row in table("letters").rows if "tables" not in row}
    return {
        columns[each.description]: each.length_m
        for each in arrangement.dimensions
        if each.description in columns and each.length_m is not None
    }


def air_port(arrangement: Arrangement) -> str | None:
    """Return the pipe thread of the air port, such as "3/8-18", or None if the catalog gives none."""
    return next((each.text for each in arrangement.dimensions if each.description.startswith("Air port")), None)


def _facts(unit: Unit, arrangement: Arrangement) -> set[str]:
    facts = {
        STACKS[unit.elements]: True,
        "one_disc": unit.discs == 1,
        "two_discs": unit.discs == 2,
        "vaned": any(part.name.startswith(_VANED) for part in arrangement.parts),
        "bearing_mounted": arrangement.bearing_mounted,
    }
    return {word for word, holds in facts.items() if holds}


def _is_of_the_duty(word: str) -> bool:
    return word.removeprefix("not_") in OF_THE_DUTY


def _all_hold(words: Collection[str], facts: Collection[str]) -> bool:
    return all((word.removeprefix("not_") in facts) != word.startswith("not_") for word in words)


def _guidance(row: CatalogRow) -> Guidance:
    return Guidance(
        cast(Topic, row.text("topic")),
        row.text("note"),
        f"Section {row.text('section')}",
        tuple(filter(_is_of_the_duty, row.words("when"))),
        row.text("name"),
        row.text("part_number") or None,
        row.text("field") or None,
    )
