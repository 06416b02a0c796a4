"""How the job store is doing: room for more work, progress, and counters. All of it is read from Redis."""

import math
from typing import Any, NamedTuple

from airsel.settings import Settings

LATENCY_BUCKETS = ("0.025", "0.05", "0.1", "0.25", "0.5", "1", "2.5", "5", "10", "30", "60", "300", "1800")

# A worker exits when Redis refuses a write, so new jobs are refused while there is still room to finish accepted ones.
_FULL_FRACTION = 0.85
BYTES_PER_WAITING_JOB = {"singles": 100_000, "exports": 100_000, "batch": 700_000, "mail": 0}
_FREE_ROOM = "Delete jobs that you no longer need, or ask the operator to run `airsel prune` or to add memory."


class QueueState(NamedTuple):
    """The jobs that are ready to run in one queue."""

    depth: int
    oldest_s: float  # how long the oldest job has waited
    stalled_s: float  # for how long jobs have waited with none being taken


def queue_state(redis: Any, queue: str) -> QueueState:
    """Measure one queue."""
    waiting = f"airsel:waiting:{queue}"
    pipeline = redis.pipeline(transaction=False).time().zcard(waiting).zrange(waiting, 0, 0, withscores=True)
    (seconds, microseconds), depth, first, last_claim = pipeline.hget("airsel:progress", queue).execute()
    now = seconds * 1e6 + microseconds
    since = min(first[0][1], now) if first else now
    return QueueState(depth, (now - since) / 1e6, (now - max(since, float(last_claim or 0))) / 1e6)


def room_bytes(redis: Any) -> float:
    """Return the memory that jobs may fill; infinite if Redis has no limit."""
    return _room(redis.info("memory"))


def _room(memory: dict[str, Any]) -> float:
    return float((memory.get("maxmemory") or math.inf) * _FULL_FRACTION)


def free_bytes(redis: Any) -> float:
    """Return the room that is left once the waiting jobs have stored their outputs; infinite if Redis has no limit."""
    pipeline = redis.pipeline(transaction=False).info("memory")
    for queue in BYTES_PER_WAITING_JOB:
        pipeline.zcard(f"airsel:waiting:{queue}")
    memory, *depths = pipeline.execute()
    promised = sum(depth * size for depth, size in zip(depths, BYTES_PER_WAITING_JOB.values(), strict=True))
    return float(_room(memory) - memory["used_memory"] - promised)


def intake_refusal(redis: Any, settings: Settings, queue: str, parts: int = 0, size: int = 0) -> str | None:
    """Return why a queue cannot take a new job with `parts` parts or of `size` bytes; None if it can."""
    if (depth := redis.zcard(f"airsel:waiting:{queue}")) >= settings.max_queue:
        return f"The queue is full: {depth} jobs are waiting. Try again shortly."
    if (free := free_bytes(redis)) < 0:
        return f"The job store is nearly full. {_FREE_ROOM}"
    if free < parts * BYTES_PER_WAITING_JOB[queue]:
        return f"The job store is too nearly full for a batch of this size. Send fewer rows. {_FREE_ROOM}"
    if free < size:
        return f"The job store is too nearly full for so many lines. {_FREE_ROOM}"
    return None


def counters(redis: Any) -> dict[tuple[str, ...], float]:
    """Return the counters by (group, label, kind), such as ("ended", "failed", "selection")."""
    return {tuple(name.decode().split(":")): float(value) for name, value in redis.hgetall("airsel:metrics").items()}
