"""When a delivery that has failed is tried again, and when it is not."""

from datetime import UTC, datetime, timedelta

LONGEST_PAUSE_S = 1800


def pause_s(first_s: float, attempts: int) -> float:
    """Return the seconds to wait after `attempts` failures: `first_s`, doubled each time, up to `LONGEST_PAUSE_S`.

    >>> [pause_s(5, attempts) for attempts in (1, 2, 3, 9, 10, 5000)]
    [5, 10, 20, 1280, 1800, 1800]
    """
    return min(first_s * (1 << min(attempts - 1, 20)), LONGEST_PAUSE_S)


def too_late(queued: datetime, give_up_hours: float) -> bool:
    """Return whether to give up on a delivery that was queued at this time."""
    return datetime.now(UTC) - queued >= timedelta(hours=give_up_hours)
