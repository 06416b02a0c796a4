"""Options that several commands share."""

from dataclasses import replace
from pathlib import Path

import click

from airsel.settings import Settings, read_settings

port_option = click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True, help="HTTP port.")
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where jobs are kept.  [default: AIRSEL_DATA_DIR, or ./.airsel]",
)


def settings_in(data_dir: Path | None) -> Settings:
    """Read the settings, with `--data-dir` ahead of the environment."""
    settings = read_settings(Settings)
    return replace(settings, data_dir=(data_dir or settings.data_dir).resolve())
