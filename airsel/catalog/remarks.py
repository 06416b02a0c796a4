"""The errata, notes and balance grades that go on a unit's sheet."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import cast

from airsel.catalog.families import rows_for
from airsel.catalog.records import Confidence, Erratum, OtherFigure, Part
from airsel.catalog.sizes import Size
from airsel.catalog.tables import CatalogRow, table

_UNIT_SPELLINGS = {"lb-in": "lb·in", "lb-ft2": "lb·ft²", "psi/rpm2": "psi/rpm²", "degF": "°F", "ratio": ""}
_COLUMN_NAMES = {
    "cs": "centrifugal constant",
    "mass": "weight",
    "housing_mass": "housing weight",
    "disc_mass": "disc and gear weight",
    "bore_min": "least bore",
    "bore_max": "largest bore",
    "element_bore_min": "least bore of the element hub",
}


def all_errata() -> tuple[Erratum, ...]:
    """Return the whole errata table, including the entries that are printed on no sheet."""
    rows = table("errata").rows
    return tuple(_erratum(row, row.words("tables"), ", ".join(row.words("sizes"))) for row in rows)


def errata(size: Size, rows: Iterable[CatalogRow], *, element_turns: bool) -> tuple[Erratum, ...]:
    """Return the errata of the rows that an arrangement is built from, except for figures that a site has replaced."""
    shown = {"all", "clutch"} if element_turns else {"all"}
    found = (
        _erratum(entry, [row.table], size.model, row.printed(entry.text("column")), _other(entry, row, size))
        for row in (size.technical, *size.springs, *rows)
        for entry in _errata_of(row.table)
        if entry.text("sheets") in shown
        and {"all", *row.words("size")}.intersection(entry.words("sizes"))
        and not (row is size.technical and entry.text("column") in size.site_columns)
        and not (entry.text("column") == "cs" and "cs" not in row)
    )
    return tuple(dict.fromkeys(found))


def notes(size: Size, arrangement: str | None = None) -> tuple[str, ...]:
    """Return the notes of a unit, or of one of its arrangements."""
    return tuple(
        row.text("note")
        for row in (*_notes_of(size.family.name), *_notes_of(size.model))
        if (arrangement in row.words("arrangements") if arrangement else "arrangements" not in row)
        and row.text("until") not in size.site_columns
    )


def lapsed_notes(columns: Collection[str]) -> set[str]:
    """Return the notes that no longer hold once a site has given these figures."""
    return {row.text("note") for row in table("notes").rows if row.text("until") in columns}


def balance(size: Size, parts: Sequence[Part]) -> str | None:
    """Return what the factory balances routinely among these parts, or None if nothing."""
    lines = [
        f"{row.text('component')}: grade {row.text('grade')}, {row.text('planes')}"
        for row in rows_for(size.family, "balance")
        if row.text("elements") in ("", str(size.elements))
        and row.covers(size.diameter_m)
        and any(part.name.startswith(row.text("part")) for part in parts)
    ]
    return f"ISO 1940; {'; '.join(lines)}" if lines else None


@cache
def _errata_of(table_name: str) -> list[CatalogRow]:
    return [row for row in table("errata").rows if table_name in row.words("tables")]


@cache
def _notes_of(name: str) -> list[CatalogRow]:
    return [row for row in table("notes").rows if name in row.words("applies_to") and "topic" not in row]


def _other(entry: CatalogRow, row: CatalogRow, size: Size) -> OtherFigure | None:
    ratio, column = entry.get("other"), entry.text("column")
    return OtherFigure(column, ratio, (ratio - 1) * row[column], row is size.technical) if ratio else None


def _erratum(
    row: CatalogRow, tables: list[str], size: str, cell: str = "", other: OtherFigure | None = None
) -> Erratum:
    """Build an `Erratum` from a row of errata.csv.

    A row that covers several sizes gives no figure, so `cell` supplies the figure from this size's own table row.
    """
    column = row.text("column")
    unit = table(tables[0]).units.get(column, "")
    unit = _UNIT_SPELLINGS.get(unit, unit.replace("2", "²").replace("3", "³"))
    figures = row.text("printed") or ("" if row.text("used") else cell), row.text("used")
    printed, used = (f"{text} {unit}".strip() if text[:1].isdigit() else text for text in figures)
    return Erratum(
        form="; ".join(dict.fromkeys(table(name).source for name in tables)),
        size=size,
        column=_COLUMN_NAMES.get(column, column.replace("_", " ")),
        printed=printed or ("nothing" if used else "see the table"),
        used=used or "as printed",
        confidence=cast(Confidence, row.text("confidence")),
        why=row.text("why"),
        other=other,
    )
