"""The running service, timed from outside as a caller sees it."""

import csv
import io
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path
from statistics import median
from tempfile import mkdtemp
from typing import Any, NamedTuple

import psutil

from airsel.selection.inputs.examples import load_examples
from airsel.services.actions import selections
from airsel.services.portal.draft import FormDraft
from airsel.workers.store.job_store import connect
from benchmarks.in_process import seconds
from tests.selection.random_machines import random_machines
from tests.support.service import Client, Stack, wait_for

WHOLE_QUOTE = "change the discount on every line"
_WAIT = {"Prefer": "wait=30"}
_PAUSE_S = 0.1  # between singles, so that they sample the batch and do not crowd it out


class BatchRun(NamedTuple):
    """One batch on a fresh service."""

    seconds: float
    peak_bytes: int  # of the largest process, exports included
    redis_bytes: int


@contextmanager
def fresh_service(stack: Stack) -> Iterator[Client]:
    """Run `airsel up` with default settings on an empty folder, with every pool at work."""
    client = stack.up(data_dir=Path(mkdtemp(dir=stack.folder)))
    try:
        single_times(client, lambda count: count < 20, pause_s=0)
        _finish(client, _post_batch(client, spreadsheet(100, seed=0)))
        yield client
    finally:
        client.process.stop()


def single_times(client: Client, more: Callable[[int], bool], pause_s: float = _PAUSE_S) -> list[float]:
    """Return the times from POST to PDF in hand for the examples in turn, while `more(count so far)` holds."""

    def one(request: dict[str, Any]) -> None:
        sheet = client.get(client.submit(request) + "/sheet.pdf", headers=_WAIT)
        if not sheet.content.startswith(b"%PDF"):
            raise RuntimeError(sheet.text)

    times: list[float] = []
    for request in cycle(load_examples().values()):
        if not more(len(times)):
            break
        times.append(seconds(lambda request=request: one(request)))
        time.sleep(pause_s)
    return times


def preview_times(client: Client, count: int, seed: int) -> list[float]:
    """Return the times that the portal takes to preview the forms of distinct machines."""
    token, times = "0" * 32, []
    for draft in map(FormDraft.from_request, random_machines(count, seed)):
        loads = {f"loads.{n}.{name}": text for n, load in enumerate(draft.loads) for name, text in load.items()}
        form = draft.values | loads | {"units": draft.units, "csrf_token": token}
        post = partial(client.post, f"/new/{draft.duty}/preview", data=form, cookies={"airsel_csrf": token})
        times.append(seconds(lambda post=post: post().raise_for_status()))
    return times


def used_memory(client: Client) -> int:
    """Return the bytes that the service's Redis holds."""
    with connect(client.redis_url, 10) as server:
        return int(server.info("memory")["used_memory"])


def spreadsheet(rows: int, seed: int) -> bytes:
    """Return a CSV of distinct machines of every duty."""
    flat = []
    for machine in random_machines(rows, seed):
        loads = enumerate(machine.pop("loads", []), 1)
        flat.append(machine | {f"load {n} {name}": value for n, load in loads for name, value in load.items()})
    file = io.StringIO()
    writer = csv.DictWriter(file, list(dict.fromkeys(name for row in flat for name in row)))
    writer.writeheader()
    writer.writerows(flat)
    return file.getvalue().encode()


def batch_run(stack: Stack, rows: int) -> BatchRun:
    """Time a batch from the start of its upload until it is done, then fetch its exports."""
    data = spreadsheet(rows, seed=rows)
    with fresh_service(stack) as client:
        before, started = used_memory(client), time.perf_counter()
        path = _post_batch(client, data)
        batch = _finish(client, path)
        elapsed, stored = time.perf_counter() - started, used_memory(client) - before
        if batch["done"] != rows:
            raise RuntimeError(f"Not every row was sized: {batch}")
        for name in ("results.xlsx", "results.csv", "summary.pdf"):
            wait_for(lambda name=name: client.get(f"{path}/{name}").status_code == 200, timeout=300)
        return BatchRun(elapsed, max(map(_peak_bytes, client.process.descendants())), stored)


def singles_during_batch(client: Client, rows: int) -> list[float]:
    """Return the times of singles sent one after another while a batch runs."""
    path = _post_batch(client, spreadsheet(rows, seed=1))
    return single_times(client, lambda _: client.get(path).json()["status"] in ("queued", "running"))


def quote_edit_times(client: Client, sizes: tuple[int, ...], rounds: int) -> dict[str, list[float]]:
    """Return the median time of each kind of edit, on a quote of each number of machines. The quotes take turns."""
    machines, paths = list(random_machines(max(sizes), seed=2)), []
    brief = {"Prefer": "return=minimal, wait=30"}
    for size in sizes:
        body = {"lines": [{"request": machine} for machine in machines[:size]]}
        paths.append(client.post("/v1/quotes", json=body).headers["Location"])
        wait_for(lambda: not client.get(paths[-1], headers=brief).json()["sizing_count"], timeout=300)

    def edits(count: int, last_line: int) -> dict[str, tuple[str, str, Any]]:
        return {
            "add a line": ("POST", "/lines", {"description": "Freight", "unit_price": "450"}),
            "price a line": ("PATCH", "/lines/5", {"quantity": count + 2, "unit_price": "999.50"}),
            "change a machine, until it is sized": ("PATCH", "/lines/6", {"request": machines[count % 2]}),
            "change the customer": ("PATCH", "", {"customer": f"Customer {count}"}),
            "remove a line": ("DELETE", f"/lines/{last_line + count + 1}", None),
            WHOLE_QUOTE: ("PATCH", "", {"discount": count % 50 + 1}),
        }

    def send(method: str, path: str, body: Any) -> None:
        client.request(method, path, json=body, headers=brief).raise_for_status()

    times: defaultdict[str, defaultdict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for count in range(rounds):
        for size, path in zip(sizes, paths, strict=True):
            for name, (method, rest, body) in edits(count, size).items():
                times[name][size].append(seconds(partial(send, method, path + rest, body)))
    return {name: list(map(median, by_size.values())) for name, by_size in times.items()}


def sheets_per_s(stack: Stack, workers: int, count: int) -> float:
    """Return the rate at which one-process workers clear a queue of selections, once all of them are at work."""
    stack.folder = Path(mkdtemp(dir=stack.folder))
    processes = [stack.redis("--appendfsync", "always")]
    store, requests = stack.store(), cycle(load_examples().values())
    jobs = [selections.submit(store, "local", next(requests)) for _ in range(count)]
    processes += [stack.worker("singles", 1) for _ in range(workers)]
    while not store.wait(jobs[-1], 30).ended:
        pass
    ended = sorted(job.finished for job in (selections.find(store, "local", job.id) for job in jobs) if job.finished)
    for process in reversed(processes):
        process.kill()
    steady = ended[count // 4 :]
    return (len(steady) - 1) / (steady[-1] - steady[0]).total_seconds()


def _post_batch(client: Client, data: bytes) -> str:
    response = client.post("/v1/batches", files={"file": ("machines.csv", data)})
    response.raise_for_status()
    return response.headers["Location"]


def _finish(client: Client, path: str) -> dict[str, Any]:
    while (batch := client.get(path, headers=_WAIT).json())["status"] in ("queued", "running"):
        pass
    return batch


def _peak_bytes(process: psutil.Process) -> int:
    """Return the most memory that a process has held, where Linux says; else what it holds now."""
    status = Path(f"/proc/{process.pid}/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) * 1024 for line in lines if line.startswith("VmHWM")), process.memory_info().rss)
