"""`airsel worker`."""

import sys
from dataclasses import replace

import click

from airsel.settings import Settings, read_settings
from airsel.workers.logs import configure_logging
from airsel.workers.store.jobs import QUEUES


def _queues(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str]:
    names = [] if text is None else [name.strip() for name in text.split(",")]
    if not set(names) <= set(QUEUES):
        raise click.BadParameter(f"choose from {', '.join(QUEUES)}, with commas between.")
    return [queue for queue in QUEUES if queue in names]


@click.command("worker")
@click.option(
    "--queues",
    callback=_queues,
    help=f"Run one pool for some of {','.join(QUEUES)}.  [default: separate pools that cover them all]",
)
@click.option("--concurrency", type=click.IntRange(1, 256), help="Processes in a pool.  [default: AIRSEL_CONCURRENCY]")
def command(queues: list[str], concurrency: int | None) -> None:
    """Run only the workers, using the Redis at AIRSEL_REDIS_URL."""
    # Not at the top, to keep `airsel --help` quick.
    from airsel.services.hosting.processes import Supervisor, worker_children
    from airsel.workers.worker import run_worker

    settings = read_settings(Settings)
    settings = replace(settings, concurrency=concurrency or settings.concurrency)
    settings.require_redis_url()
    configure_logging(settings.log_level)
    if queues:
        sys.exit(run_worker(settings, queues))
    with Supervisor() as supervisor:
        supervisor.start(*worker_children(settings, {}))
        supervisor.watch()
