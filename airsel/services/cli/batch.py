"""`airsel batch`."""

from pathlib import Path
from typing import Any, BinaryIO

import click


def _columns(context: click.Context, option: click.Parameter, choices: tuple[str, ...]) -> dict[str, str]:
    if bad := [choice for choice in choices if not choice.rpartition("=")[0].strip()]:
        raise click.BadParameter(f'Write HEADER=FIELD, such as "Plant air=pressure", not {bad[0]!r}.')
    return {header.strip(): field.strip() for header, _, field in (choice.rpartition("=") for choice in choices)}


@click.command("batch")
@click.argument("file", type=click.File("rb"))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write results.xlsx, results.csv, summary.pdf and sheets.zip here.",
)
@click.option("--json", "as_json", is_flag=True, help="Print every row's whole result, or its errors, as a JSON list.")
@click.option("--preview", is_flag=True, help="Show how each column and the first rows are read, and size nothing.")
@click.option("--duty", metavar="NAME", help="The duty of rows that name none.")
@click.option("--units", metavar="us|si", help="The units of numbers that have none.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_columns,
    metavar="HEADER=FIELD",
    help='What a column holds, such as "Plant air=pressure (bar)" or "Price=ignore". Repeat it for each.',
)
@click.option("--encoding", metavar="NAME", help="The code page of a CSV file, such as cp1250.")
@click.option("--decimal", metavar="point|comma", help="The decimal mark of numbers in text.")
@click.option("--sheet", metavar="NAME", help='The sheet of a workbook to read, or "*" for all.')
def command(file: BinaryIO, out: Path | None, as_json: bool, preview: bool, **options: Any) -> None:
    """Size every row of a spreadsheet, without a server.

    FILE is CSV, XLSX, XLS, ODS or a JSON list of requests, or - for standard input. Exits 0 if it was read, also when
    some rows are faulty, and 2 if it was not. Ctrl-C keeps the rows that are done, and exits 130.
    """
    from airsel.services.cli import batch_run  # its libraries would slow down --help

    if preview:
        batch_run.preview(file, as_json, options)
    else:
        batch_run.run(file, out, as_json, options)
