"""How many bytes each caller stores, and its quota. `store.lua` keeps the totals."""

import math
from typing import Any

from airsel.settings import Settings
from airsel.workers.store.keyring import OPEN_CALLER, KeyRing
from airsel.workers.store.monitor import room_bytes

USAGE = "airsel:usage"
SCAN = "airsel:usage:scan"
MEGABYTE = 2**20


def used_bytes(redis: Any) -> dict[str, int]:
    """Return the bytes that each caller's jobs use, including the room reserved for unfinished jobs' outputs."""
    return {owner.decode(): int(size) for owner, size in redis.hgetall(USAGE).items()}


def quota_bytes(redis: Any, settings: Settings, owners: set[str]) -> float:
    """Return each caller's quota in bytes; infinite if there is none. `owners` have jobs or are about to add one."""
    if settings.quota_mb is not None:
        return settings.quota_mb * MEGABYTE or math.inf
    # OPEN_CALLER is not counted: it can store nothing more once the service has API keys.
    callers = (owners - {OPEN_CALLER}) | {record.caller for record in KeyRing(redis).records()}
    return room_bytes(redis) / 2 if len(callers) > 1 else math.inf


def quota_refusal(redis: Any, settings: Settings, owner: str, size: int) -> str | None:
    """Return the reason why a caller may not add a job of this size, if there is one."""
    usage = used_bytes(redis)
    used, quota = usage.get(owner, 0), quota_bytes(redis, settings, {owner, *usage})
    if used + size <= quota:
        return None
    return (
        f"This needs about {megabytes(size)}, and your jobs take {megabytes(used)} of your quota of "
        f"{megabytes(quota)}. Delete selections, batches or quotes that you no longer need, or ask the operator to run "
        "`airsel prune` or to raise AIRSEL_QUOTA_MB. Finished work can still be downloaded."
    )


def megabytes(size: float) -> str:
    """Format a number of bytes as megabytes, for a message.

    >>> megabytes(30_000), megabytes(2**31)
    ('0.03 MB', '2,048 MB')
    """
    amount = size / MEGABYTE
    return f"{amount:,.{2 if amount < 1 else 1 if amount < 100 else 0}f} MB"
