"""`airsel catalog`."""

import os
from pathlib import Path
from typing import Any

import click

from airsel.catalog import default_catalog, load_catalog
from airsel.quantities.display import format_quantity
from airsel.quantities.reading import System
from airsel.selection.notation.labels import TECHNICAL
from airsel.selection.report.listing import describe_unit, list_units
from airsel.selection.validation.catalog_terms import unknown_model
from airsel.services.cli import Refusal
from airsel.services.cli.terminal import bullets, echo_json, sections, table

_COLUMNS = ("part_number", "torque_rating", "torque_basis", "max_speed", "friction_area", "inertia")


@click.command("catalog")
@click.argument("model", required=False)
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list; a missing figure is null.")
@click.option("--units", type=click.Choice(["us", "si"], case_sensitive=False), default="us", show_default=True)
def command(model: str | None, folder: Path | None, as_json: bool, units: System) -> None:
    """List the catalog, or show one MODEL or family.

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
        raise Refusal(f"{model}: {unknown_model(catalog, model or '')}")
    if as_json:
        echo_json(found)
    elif listing:
        rows = [(unit["name"], *(_cell(unit[name], units) for name in _COLUMNS)) for unit in found]
        click.echo("\n".join(table([("Unit", *(TECHNICAL[name] for name in _COLUMNS)), *rows], indent="")))
    else:
        click.echo("\n\n".join(_describe(unit, units) for unit in found))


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
            table((f"{part['quantity']} ×", part["name"], part["part_number"] or "") for part in each["parts"]),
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
        ("Notes", bullets(unit["notes"])),
        ("Errata", bullets(errata)),
    )
    return "\n".join([f"{unit['name']}: {unit['description']}", *table(technical), *rest])
