"""`airsel serve`."""

import click

from airsel.services.cli.options import port_option
from airsel.settings import Settings, read_settings
from airsel.workers.logs import configure_logging


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@port_option
def command(host: str, port: int) -> None:
    """Run only the HTTP service, using the Redis at AIRSEL_REDIS_URL."""
    from airsel.services.hosting.server import serve  # not at the top, to keep `airsel --help` quick

    settings = read_settings(Settings)
    configure_logging(settings.log_level)
    serve(settings, host, port)
