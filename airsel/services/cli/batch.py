"""`airsel batch`."""

from pathlib import Path
from typing import BinaryIO

import click


@click.command("batch")
@click.argument("file", type=click.File("rb"))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write results.xlsx, results.csv, summary.pdf and sheets.zip here.",
)
@click.option("--json", "as_json", is_flag=True, help="Print every row's whole result, or its errors, as a JSON list.")
@click.option("--encoding", metavar="NAME", help="The code page of a CSV file, such as cp1250.")
@click.option("--decimal", metavar="point|comma", help="The decimal mark of numbers in text.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
def command(file: BinaryIO, out: Path | None, as_json: bool, **options: str | None) -> None:
    """Size every row of a spreadsheet, without a server.

    FILE is CSV, XLSX or a JSON list of requests, or - for standard input. Exits 0 if it was read, also when some
    rows are faulty, and 2 if it was not. Ctrl-C keeps the rows that are done, and exits 130.
    """
    from airsel.services.cli import batch_run  # its libraries would slow down --help

    batch_run.run(file, out, as_json, options)
