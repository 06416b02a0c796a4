"""`airsel catalog`."""

import os
from pathlib import Path
from typing import Any

import click

from airsel.catalog import default_catalog, load_catalog
from airsel.catalog.records import Catalog
from airsel.quantities.display import format_quantity
from airsel.quantities.reading import System
from airsel.selection.notation.labels import TECHNICAL
from airsel.selection.report.listing import describe_unit, list_units, search
from airsel.selection.validation.catalog_terms import unknown_model
from airsel.services.cli import Refusal
from airsel.services.cli.terminal import bullets, echo_json, parts_table, sections, table

_COLUMNS = ("part_number", "torque_rating", "torque_basis", "max_speed", "friction_area", "inertia")


@click.command("catalog")
@click.argument("model", required=False)
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list; a missing figure is null.")
@click.option("--units", type=click.Choice(["us", "si"], case_sensitive=False), default="us", show_default=True)
def command(model: str | None, folder: Path | None, as_json: bool, units: System) -> None:
    """List the catalog, show one MODEL or family, or find a part by its number.

    `airsel catalog check [FOLDER]` checks a site catalog (default: AIRSEL_CATALOG_DIR), and exits 2 with every fault
    by file, row and column.
    """
    if model == "check":
        _check(folder)
        return
    if folder:
        raise click.UsageError("Give one model. Only `airsel catalog check` takes a folder.")
    catalog = default_catalog()
    listing = model is None or model.upper() in catalog.families
    found = list_units(catalog, units, model) if listing else describe_unit(catalog, model or "", units)
    if not found:
        _show_matches(catalog, model or "", as_json)
        return
    if as_json:
        echo_json(found)
    elif listing:
        rows = [(unit["name"], *(_cell(unit[name], units) for name in _COLUMNS)) for unit in found]
        click.echo("\n".join(table([("Unit", *(TECHNICAL[name] for name in _COLUMNS)), *rows], indent="")))
    else:
        click.echo("\n\n".join(_describe(unit, units) for unit in found))


def _show_matches(catalog: Catalog, query: str, as_json: bool) -> None:
    matches = search(catalog, query)
    if not matches:
        raise Refusal(f"{query}: {unknown_model(catalog, query)}")
    if as_json:
        echo_json(matches)
        return
    rows = [(m["part_number"] or "–", m["part"] or "Element", m["name"], ", ".join(m["arrangements"])) for m in matches]
    click.echo("\n".join(table([("Number", "Part", "Unit", "Arrangements"), *rows], indent="")))


def _check(folder: Path | None) -> None:
    named = folder or os.environ.get("AIRSEL_CATALOG_DIR")
    catalog = load_catalog(folder) if folder else default_catalog()
    subject = str(named) if named else "No site folder is given. The bundled catalog"
    click.echo(f"{subject} has no faults: {len(catalog.units)} units, catalog version {catalog.version}.")


def _cell(value: Any, system: System) -> str:
    return "–" if value is None else format_quantity(value, system)


def _describe(unit: dict[str, Any], system: System) -> str:
    technical = [(label, _cell(unit[name], system)) for name, label in TECHNICAL.items()]
    springs = [
        (_cell(each["force"], system), f"idles to {_cell(each['idle_speed'], system)}") for each in unit["springs"]
    ]
    arrangements = [
        (
            f"{each['name']}: {each['description']} ({' or '.join(each['devices'])})",
            parts_table(each["parts"]),
        )
        for each in unit["arrangements"]
    ]
    errata = dict.fromkeys(
        f"{entry['form']}, {entry['column']}: printed {entry['printed']}, used {entry['used']}. {entry['why']}"
        for each in unit["arrangements"]
        for entry in each["errata"]
    )
    rest = sections(
        ("Release springs", table(springs)),
        *arrangements,
        ("Spares", parts_table(unit["spares"])),
        ("Notes", bullets(unit["notes"])),
        ("Errata", bullets(errata)),
    )
    return "\n".join([f"{unit['name']}: {unit['description']}", *table(technical), *rest])
