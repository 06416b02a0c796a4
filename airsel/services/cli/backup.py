"""`airsel backup`."""

import os
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from airsel.services.cli import Refusal
from airsel.services.cli.options import data_dir_option, describe_store, settings_in, store_at_hand


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_dir_option
def command(file: Path, data_dir: Path | None) -> None:
    """Save all jobs, quotes and keys to FILE. The service may keep running.

    An earlier FILE is replaced only once the new one is complete.
    """
    from airsel.workers.store.backup import back_up  # not at the top, to keep `airsel --help` quick

    if file.exists() and not file.is_file():
        raise Refusal(f"Cannot write {file}: it is not a regular file.")
    settings = settings_in(data_dir)
    try:
        with store_at_hand(settings) as store, _private_file(file.resolve()) as out:
            kinds = back_up(store, out)
    except OSError as error:
        raise Refusal(f"Cannot write {file}: {error.strerror}.") from error
    click.echo(f"Saved {describe_jobs(kinds)} from {describe_store(settings)} to {file}.")


def describe_jobs(kinds: Counter[str]) -> str:
    """Say how many jobs there are.

    >>> describe_jobs(Counter(selection=3, batch=1))
    '4 jobs (batch: 1, selection: 3)'
    """
    by_kind = ", ".join(f"{kind}: {number}" for kind, number in sorted(kinds.items()))
    return f"{kinds.total()} {'job' if kinds.total() == 1 else 'jobs'}" + (f" ({by_kind})" if kinds else "")


@contextmanager
def _private_file(path: Path) -> Iterator[IO[bytes]]:
    """Yield a temporary file that only its owner can read, and rename it to `path` once it is complete and on disk."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".airsel-backup-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
