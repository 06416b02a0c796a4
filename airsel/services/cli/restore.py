"""`airsel restore`."""

from pathlib import Path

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
    """Bring back the jobs and keys of a backup.

    Nothing is written unless all of FILE is sound. Unfinished jobs then run.
    """
    from airsel.workers.store.backup import (  # not at the top, to keep `airsel --help` quick
        CannotRestore,
        check,
        restore,
    )

    if not file.is_file():
        raise Refusal(f"Cannot restore {file}: it is not a regular file.")
    settings = settings_in(data_dir)
    try:
        with file.open("rb") as archive:
            jobs = describe_jobs(check(archive))
            if check_only:
                click.echo(f"{file} is sound, and holds {jobs}.")
                return
            with store_at_hand(settings, create=True) as store:
                restore(store, archive, replace=replace)
    except (BadArchive, CannotRestore) as error:
        raise Refusal(f"Cannot restore {file}: {error}.") from error
    click.echo(f"Restored {jobs} to {describe_store(settings)}.")
