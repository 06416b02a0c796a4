"""Options that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from airsel.settings import Settings, SettingsError, read_settings

if TYPE_CHECKING:
    from airsel.workers.store.job_store import JobStore

port_option = click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True, help="HTTP port.")
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where jobs are kept.  [default: AIRSEL_DATA_DIR, or ./.airsel]",
)


def settings_in(data_dir: Path | None) -> Settings:
    """Read the settings, with `--data-dir` overriding AIRSEL_DATA_DIR."""
    settings = read_settings(Settings)
    return replace(settings, data_dir=(data_dir or settings.data_dir).resolve())


def describe_store(settings: Settings) -> str:
    """Name the store that a command works on, without any password."""
    return "the Redis of AIRSEL_REDIS_URL" if settings.redis_url else str(settings.data_dir)


@contextmanager
def store_at_hand(settings: Settings, *, create: bool = False) -> Iterator["JobStore"]:
    """Yield the job store, whether or not the service is running.

    Raises SettingsError if the data folder holds no Airsel data, unless `create` is set or Redis is external.
    """
    from redis import RedisError  # not at the top, to keep `airsel --help` quick

    from airsel.services.hosting.embedded import redis_at_hand, server_folder
    from airsel.workers.store.health import explain
    from airsel.workers.store.job_store import JobStore

    if not (create or settings.redis_url or server_folder(settings).is_dir()):
        raise SettingsError(f"There is no Airsel data in {settings.data_dir}. Give --data-dir or AIRSEL_REDIS_URL.")
    try:
        with redis_at_hand(settings) as running:
            yield JobStore(running)
    except RedisError as error:
        # A failed pipeline quotes its command, data and all, ahead of the cause.
        cause = explain(error, settings) or str(error).rpartition("caused error: ")[2]
        raise click.ClickException(f"Redis failed, and the command did not finish. {cause}") from error
