"""`python -m tests.chaos`."""

import shutil
import signal
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import click

from airsel.settings import Settings
from tests.chaos.network import NoNamespaces
from tests.chaos.run import run
from tests.chaos.run_cuts import run_cuts
from tests.support.service import Stack

_BREACHES_SHOWN = 15


@click.command(context_settings={"show_default": True})
@click.option("--jobs", default=2000, type=click.IntRange(1, 20_000), help="Selections and batches.")
@click.option("--kills", default=60, type=click.IntRange(1, 600), help="SIGKILLs.")
@click.option("--cuts", type=click.IntRange(1, 600), help="Kill nothing, and cut five machines off in turn so often.")
@click.option("--cut-seconds", default=20.0, type=click.FloatRange(0, 1800), help="The least length of a cut.")
@click.option("--seed", default=1, help="Fixes the jobs and the order of the kills.")
def main(jobs, kills, cuts, cut_seconds, seed):
    """Put jobs through a service of its own while killing or cutting off its parts. Exit 1 unless each is done once."""
    if jobs < 5 * (cuts or kills):
        raise click.UsageError("Give at least 5 jobs for each kill or cut, so that every kind of process has work.")
    for number in (signal.SIGTERM, signal.SIGHUP):  # so that the service is stopped too
        signal.signal(number, signal.default_int_handler)
    stack = Stack(Path(tempfile.mkdtemp(prefix="airsel-chaos-")))
    faults = f"{cuts} cuts" if cuts else f"{kills} SIGKILLs"
    click.echo(f"{jobs} jobs through {faults}, seed {seed}. This takes a few minutes.")
    work = {"jobs": jobs, "seed": seed, "lease_s": Settings.lease_seconds}
    try:
        report = run_cuts(stack, cuts=cuts, cut_s=cut_seconds, **work) if cuts else run(stack, kills=kills, **work)
    except NoNamespaces as error:
        shutil.rmtree(stack.folder)
        click.echo(f"Skipped, since network namespaces cannot be made here: {error}")
        return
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
