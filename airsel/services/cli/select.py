"""`airsel select`."""

from pathlib import Path
from typing import Any, BinaryIO

import click

import airsel
from airsel.cad import NoEnvelope, envelope_step
from airsel.services.cli import Refusal
from airsel.services.cli.terminal import describe_result, echo_json
from airsel.services.strict_json import MAX_REQUEST_KB, BadJson, parse_json_file
from airsel.settings import Settings, read_settings


@click.command("select")
@click.argument("file", type=click.File("rb"))
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--pdf", type=click.Path(dir_okay=False, path_type=Path), metavar="OUT", help="Write the sheet here.")
@click.option(
    "--step", type=click.Path(dir_okay=False, path_type=Path), metavar="OUT", help="Write the unit's CAD envelope here."
)
def command(file: BinaryIO, as_json: bool, pdf: Path | None, step: Path | None) -> None:
    """Size one machine, without a server.

    FILE is a JSON request, or - for standard input. Exits 0 with a result (no_fit too) and 2 on bad input.
    If --step is given but no CAD envelope can be made, it prints the result and the reason, and exits 2.
    """
    request = _read(file)
    try:
        result = airsel.select(request)
    except airsel.RequestError as error:
        raise Refusal(f"The request has faults.\n{error}") from error
    if pdf:
        _write_sheet(result, pdf)
    if request.get("email"):
        click.echo("No mail is sent from the command line; post the request to the service for that.", err=True)
    if as_json:
        echo_json(result)
    else:
        click.echo(describe_result(result) + (f"\n\nSheet: {pdf}" if pdf else ""))
    if step:
        _write_envelope(result, step)
        if not as_json:
            click.echo(("" if pdf else "\n") + f"Envelope, not for construction: {step}")


def _read(file: BinaryIO) -> Any:
    data = file.read(MAX_REQUEST_KB * 1024 + 1)
    if len(data) > MAX_REQUEST_KB * 1024:
        raise Refusal(f"The request is larger than the limit of {MAX_REQUEST_KB} kB.")
    try:
        return parse_json_file(data)
    except BadJson as error:
        raise Refusal(str(error)) from error


def _write_sheet(result: airsel.Result, path: Path) -> None:
    site = read_settings(Settings)
    _write(path, airsel.render_sheet(result, paper=site.paper, site_name=site.site_name, logo=site.site_logo))


def _write_envelope(result: airsel.Result, path: Path) -> None:
    try:
        _write(path, envelope_step(result))
    except NoEnvelope as error:
        raise Refusal(str(error)) from error


def _write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from error
