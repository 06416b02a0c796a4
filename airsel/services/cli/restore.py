"""`airsel restore`."""

from pathlib import Path
from typing import IO

import click

from airsel.services.cli import Refusal
from airsel.services.cli.backup import describe_jobs
from airsel.services.cli.options import data_dir_option, describe_store, settings_in, store_at_hand
from airsel.workers.store.backup_format import BadArchive


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Delete the jobs and keys that are there already.")
@click.option("--check", "check_only", is_flag=True, help="Only check that FILE is sound.")
@data_dir_option
def command(file: Path, replace: bool, check_only: bool, data_dir: Path | None) -> None:
    """Restore the jobs and keys of a backup.

    Nothing is written unless all of FILE is intact. Jobs that were unfinished in the backup are then run.
    """
    # Not at the top, to keep `airsel --help` quick.
    from airsel.services.hosting.embedded import CannotLoad, server_folder
    from airsel.services.hosting.recovery import set_aside
    from airsel.workers.store.backup import CannotRestore, check, restore

    if not file.is_file():
        raise Refusal(f"Cannot restore {file}: it is not a regular file.")
    settings = settings_in(data_dir)

    def put_back(archive: IO[bytes]) -> None:
        with store_at_hand(settings, create=True) as store:
            restore(store, archive, replace=replace)

    try:
        with file.open("rb") as archive:
            jobs = describe_jobs(check(archive))
            if check_only:
                click.echo(f"{file} is sound, and holds {jobs}.")
                return
            try:
                put_back(archive)
            except CannotLoad as error:
                if not replace:
                    raise
                click.echo(f"{error.reason} Its files are kept in {set_aside(server_folder(settings))}.", err=True)
                put_back(archive)
    except (BadArchive, CannotRestore) as error:
        raise Refusal(f"Cannot restore {file}: {error}.") from error
    click.echo(f"Restored {jobs} to {describe_store(settings)}.")
