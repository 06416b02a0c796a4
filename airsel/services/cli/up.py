"""`airsel up`."""

from pathlib import Path

import click

from airsel.services.cli.options import data_dir_option, port_option, settings_in
from airsel.workers.logs import configure_logging


@click.command("up")
@port_option
@data_dir_option
@click.option("--demo", is_flag=True, help="Put the press-brake example through the queue, and keep serving.")
def command(port: int, data_dir: Path | None, demo: bool) -> None:
    """Run the whole service on this machine.

    Starts the HTTP service on loopback, the workers and, unless AIRSEL_REDIS_URL is set, a Redis-compatible server
    that keeps its data on disk. Restarts any that dies, and stops them all on Ctrl-C.
    """
    from airsel.services.hosting.local import run_local  # not at the top, to keep `airsel --help` quick

    settings = settings_in(data_dir)
    configure_logging(settings.log_level)
    run_local(settings, port, demo=demo)
