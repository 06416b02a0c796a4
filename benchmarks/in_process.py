"""The selection and the sheet, timed in this process."""

import time
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from statistics import median

import airsel
from airsel.catalog import default_catalog
from airsel.pdf_templates import render_sheet
from airsel.selection.engine import select
from airsel.selection.inputs.examples import load_examples
from airsel.selection.validation.loading import load_request
from benchmarks.plain_sheet import Rows, render_plain, texts_of
from tests.selection.random_machines import random_machines


def seconds(work: Callable[[], object]) -> float:
    """Return the wall time of one call."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def selection_times(count: int, seed: int) -> list[float]:
    """Return the time of each of some distinct selections over the whole catalog, after a warm-up on others."""
    catalog = default_catalog()
    machines = [{**machine, "elements": None} for machine in random_machines(200 + count, seed)]
    return [seconds(partial(select, load_request(machine, catalog), catalog)) for machine in machines][200:]


def sheet_times(rounds: int) -> tuple[float, float]:
    """Return the median time of the examples' sheets and of their baselines, taken in turn."""
    pairs = [
        (seconds(partial(render_sheet, result, issued=date.today())), seconds(partial(render_plain, text)))
        for result, text in _sheets() * rounds
    ]
    return median(ours for ours, _ in pairs), median(plain for _, plain in pairs)


@cache
def _sheets() -> list[tuple[airsel.Result, list[Rows]]]:
    results = [airsel.select(request) for request in load_examples().values()]
    texts = texts_of(results)
    for result in results:
        render_sheet(result, issued=date.today())
    render_plain(texts[0])
    return list(zip(results, texts, strict=True))
