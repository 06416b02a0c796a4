"""Prints the table of docs/performance.md, and exits 1 if a target is missed. It needs a quiet machine."""

import io
import os
import platform
import sys
from contextlib import closing, redirect_stdout
from pathlib import Path
from statistics import mean, median, quantiles
from tempfile import TemporaryDirectory
from typing import NamedTuple

from airsel.catalog import default_catalog
from airsel.selection import engine
from airsel.settings import Settings
from airsel.workers.memory import tune_collector
from benchmarks import in_process, service
from benchmarks.noop import floor
from tests.support.service import Stack


class Line(NamedTuple):
    """One measure, its baseline, and the ratio that it must stay under or reach."""

    measure: str
    value: float
    baseline: float
    unit: str
    target: float
    at_least: bool = False

    @property
    def met(self) -> bool:
        """Whether the target holds."""
        ratio = self.value / self.baseline
        return ratio >= self.target if self.at_least else ratio <= self.target

    def __str__(self) -> str:
        cells = (
            self.measure,
            f"{self.value:.3g} {self.unit}",
            f"{self.baseline:.3g} {self.unit}",
            f"{self.value / self.baseline:.2f}",
            f"{'≥' if self.at_least else '≤'} {self.target}",
            "met" if self.met else "**missed**",
        )
        return f"| {' | '.join(cells)} |"


def p95(times: list[float]) -> float:
    """Return the 95th percentile."""
    return quantiles(times, n=20, method="inclusive")[-1]


def measure(stack: Stack) -> tuple[list[Line], list[str]]:
    """Return the lines of the table, and the figures that have no target.

    Each measure takes turns with its baseline, so that a change in the machine's speed falls on both.
    """
    with floor(stack, "no") as celery:
        unsynced = celery.round_trip_s(500), celery.tasks_per_s(3000)
    with floor(stack, Settings().appendfsync) as celery:
        turns = [(celery.round_trip_s(100), in_process.selection_times(200, seed)) for seed in range(10)]
        sheet, plain = in_process.sheet_times(rounds=7)
        with service.fresh_service(stack) as client:
            before, idle, floors = service.used_memory(client), list[float](), list[float]()
            for _ in range(7):
                floors.append(celery.round_trip_s(50) + in_process.sheet_times(rounds=1)[1])
                idle += service.single_times(client, lambda count: count < 28)
            per_job = (service.used_memory(client) - before) / len(idle)
            previews = [(celery.round_trip_s(100), service.preview_times(client, 100, seed)) for seed in range(5)]
            busy = service.singles_during_batch(client, 10_000)
            edits = service.quote_edit_times(client, (10, 1000), rounds=100)
        rates, smalls, larges = [celery.tasks_per_s(2000)], [], []
        for _ in range(3):
            smalls.append(service.batch_run(stack, 1000))
            larges.append(service.batch_run(stack, 10_000))
            rates.append(celery.tasks_per_s(2000))
    round_trip, selections = median(trip for trip, _ in turns), [each for _, times in turns for each in times]
    small, large = (service.BatchRun(*map(mean, zip(*runs, strict=True))) for runs in (smalls, larges))
    pairs = [[service.sheets_per_s(stack, workers, 300 * workers) for workers in (1, 2)] for _ in range(4)]
    one, two = map(mean, zip(*pairs, strict=True))

    preview_trip, previewed = median(trip for trip, _ in previews), [each for _, times in previews for each in times]
    repricing = edits.pop(service.WHOLE_QUOTE)
    slowest_edit, (short_quote, long_quote) = max(edits.items(), key=lambda edit: edit[1][1] / edit[1][0])

    lines = [
        Line("selection over the whole catalog, median", median(selections) * 1e3, round_trip * 1e3, "ms", 0.35),
        Line("selection, p95", p95(selections) * 1e3, round_trip * 1e3, "ms", 1.0),
        Line("rendering a sheet, median", sheet * 1e3, plain * 1e3, "ms", 0.18),
        Line("POST to PDF in hand, median", median(idle) * 1e3, median(floors) * 1e3, "ms", 0.33),
        Line("batch rows per second, 10,000 rows", 10_000 / large.seconds, mean(rates), "/s", 1.5, at_least=True),
        Line("p95 of singles during a batch", p95(busy) * 1e3, p95(idle) * 1e3, "ms", 5),
        Line("time per row at 10,000 rows", large.seconds / 10, small.seconds, "ms", 1.2),
        Line("peak memory at 10,000 rows", large.peak_bytes / 1e6, small.peak_bytes / 1e6, "MB", 2),
        Line("sheets per second, two workers", two, one, "/s", 1.7, at_least=True),
        Line("the portal's preview, p95", p95(previewed) * 1e3, preview_trip * 1e3, "ms", 5),
        Line(f"an edit of a 1,000-line quote ({slowest_edit})", long_quote * 1e3, short_quote * 1e3, "ms", 1.5),
    ]
    return lines, [
        f"Selection: mean {mean(selections) * 1e3:.3g} ms.",
        f"No-op Celery without fsync: round trip {unsynced[0] * 1e3:.3g} ms, {unsynced[1]:.0f} tasks/s.",
        f"Redis: {per_job / 1e3:.3g} kB per selection, {large.redis_bytes / 1e7:.3g} kB per batch row.",
        f"To {service.WHOLE_QUOTE}: {repricing[1] * 1e3:.3g} ms for 1,000, {repricing[0] * 1e3:.3g} ms for 10.",
        f"Singles sampled during the batch: {len(busy)}.",
        f"The build is {'plain Python' if engine.__file__.endswith('.py') else 'compiled'}.",
        f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}.",
    ]


def main() -> int:
    """Measure and print."""
    default_catalog()
    tune_collector()  # as the service's own processes do
    # A closing stack prints its processes' logs.
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()), closing(Stack(Path(folder))) as stack:
        lines, figures = measure(stack)
    print(
        "| measure | result | baseline | ratio | target | |",
        "|---|---|---|---|---|---|",
        *lines,
        "",
        *figures,
        sep="\n",
    )
    return 0 if all(line.met for line in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
