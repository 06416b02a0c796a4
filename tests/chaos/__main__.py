"""`python -m tests.chaos`."""

import shutil
import signal
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import click

from airsel.settings import Settings
from tests.chaos.run import run
from tests.support.service import Stack

_BREACHES_SHOWN = 15


@click.command(context_settings={"show_default": True})
@click.option("--jobs", default=2000, type=click.IntRange(1, 20_000), help="Selections and batches.")
@click.option("--kills", default=60, type=click.IntRange(1, 600), help="SIGKILLs.")
@click.option("--seed", default=1, help="Fixes the jobs and the order of the kills.")
def main(jobs, kills, seed):
    """Put jobs through a service of its own while killing its processes. Exit 1 unless each is done exactly once."""
    if jobs < 5 * kills:
        raise click.UsageError("Give at least 5 jobs for each kill, so that every kind of process has work.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the service is stopped too
    stack = Stack(Path(tempfile.mkdtemp(prefix="airsel-chaos-")))
    click.echo(f"{jobs} jobs through {kills} SIGKILLs, seed {seed}. This takes a few minutes.")
    try:
        report = run(stack, jobs=jobs, kills=kills, seed=seed, lease_s=Settings.lease_seconds)
    finally:
        with redirect_stdout(None):
            stack.close()
    for name, fact in report.facts.items():
        click.echo(f"{name:18}{fact}")
    for breach in report.breaches[:_BREACHES_SHOWN]:
        click.echo(f"BREACH: {breach}")
    if report.breaches:
        sys.exit(f"Failed, with {len(report.breaches)} breaches. The log and the data are in {stack.folder}.")
    shutil.rmtree(stack.folder)
    click.echo("Passed: every job was done exactly once, and its results, files, mail and webhooks are right.")


if __name__ == "__main__":
    main()
