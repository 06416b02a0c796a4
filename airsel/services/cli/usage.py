"""`airsel usage`."""

import math
from pathlib import Path

import click

from airsel.services.cli.options import data_dir_option, settings_in, store_at_hand


@click.command("usage")
@data_dir_option
def command(data_dir: Path | None) -> None:
    """Show what each caller stores, and how full the store is."""
    from airsel.workers.store import monitor, usage  # not at the top, to keep `airsel --help` quick
    from airsel.workers.store.keyring import KeyRing

    with store_at_hand(settings_in(data_dir)) as store:
        store.measure_earlier()
        redis = store.redis
        used = dict.fromkeys((key.caller for key in KeyRing(redis).records()), 0) | usage.used_bytes(redis)
        quota, room = usage.quota_bytes(redis, store.settings, set(used)), monitor.room_bytes(redis)
        rows: list[tuple[str, ...]] = [("Caller", "Selections", "Batches", "Stored", "Quota", "Quotes")]
        for caller, size in sorted(used.items(), key=lambda pair: (-pair[1], pair[0])):
            share = f"{size / quota:.0%} of {usage.megabytes(quota)}" if quota < math.inf else "none"
            selections, batches, quotes = (f"{store.count(caller, kind):,}" for kind in ("selection", "batch", "quote"))
            rows.append((caller, selections, batches, usage.megabytes(size), share, quotes))
        memory = usage.megabytes(redis.info("memory")["used_memory"])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures in rows:
        click.echo("  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]))
    limit = f"New jobs are refused from {usage.megabytes(room)}." if room < math.inf else "It has no maxmemory."
    click.echo(f"\nRedis uses {memory} in all. {limit}")
