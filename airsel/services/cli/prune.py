"""`airsel prune`."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import click

from airsel.services.cli import Refusal
from airsel.services.cli.backup import describe_jobs
from airsel.services.cli.options import data_dir_option, settings_in, store_at_hand

if TYPE_CHECKING:
    from airsel.workers.store.job_store import JobStore
    from airsel.workers.store.jobs import Job

_PAGE_SIZE = 500
_JOBS = ("selection", "batch")


def _age(context: click.Context, option: click.Parameter, text: str | None) -> timedelta | None:
    if text is None:
        return None
    if not (found := re.fullmatch(r"([0-9]{1,5}(?:\.[0-9]+)?) ?(?:d|days?|(h|hours?))?", text.strip().lower())):
        raise click.BadParameter("give days, as 90 or 90d, or hours, as 12h.")
    return timedelta(hours=float(found[1]) * (1 if found[2] else 24))


@click.command("prune")
@click.option("--older-than", "age", metavar="DAYS", callback=_age, help="Only jobs that ended longer ago: 90, or 12h.")
@click.option("--caller", metavar="NAME", help="Only this caller's jobs.")
@click.option("--keep-quotes", is_flag=True, help="Spare every quote and its offers.")
@click.option("--dry-run", is_flag=True, help="Say what would be removed, and remove nothing.")
@data_dir_option
def command(
    age: timedelta | None, caller: str | None, dry_run: bool, data_dir: Path | None, keep_quotes: bool = False
) -> None:
    """Permanently remove selections, batches and quotes, by age or caller.

    A job is kept until it has ended and its mail has gone. Removing one revision of a batch does not affect the others.
    A quote's age counts from its last change, and its offers are removed with it.
    """
    from airsel.services.actions.mail import delete  # not at the top, to keep `airsel --help` quick
    from airsel.workers.store.usage import megabytes, used_bytes

    if age is None and caller is None:
        raise Refusal("Give --older-than, --caller or both. `airsel usage` shows who stores what.")
    cutoff = datetime.now(UTC) - (age or timedelta())
    with store_at_hand(settings_in(data_dir)) as store:
        store.measure_earlier()
        owners = sorted(used_bytes(store.redis))
        if caller is not None and caller.lower() not in owners:
            raise Refusal(f"The caller {caller!r} has no jobs. Those that have: {', '.join(owners) or 'none'}.")
        total = Counter[str]()
        for owner in owners if caller is None else [caller.lower()]:
            kinds, size = Counter[str](), 0
            for job in _ended(store, owner, cutoff, _JOBS if keep_quotes else (*_JOBS, "quote")):
                if (freed := store.size_at_rest(job)) is not None:
                    kinds[job.kind] += 1
                    size += freed
                    if not dry_run:
                        delete(store, job)
            if kinds:
                click.echo(f"{owner}: {describe_jobs(kinds)}, up to {megabytes(size)}")
            total += kinds
    jobs = describe_jobs(total)
    click.echo(f"Would remove {jobs}. Nothing was removed." if dry_run else f"Removed {jobs}.")


def _ended(store: "JobStore", owner: str, cutoff: datetime, kinds: tuple[str, ...]) -> Iterator["Job"]:
    """Yield the owner's jobs that ended by `cutoff`.

    The newest come first: deleting a batch's oldest revision first would hand its shared rows on to each later one.
    """
    for kind in kinds:
        cursor = None
        while True:
            jobs, cursor = store.page(owner, kind, limit=_PAGE_SIZE, cursor=cursor)
            yield from (job for job in jobs if job.finished and job.finished <= cutoff)
            if cursor is None:
                break
