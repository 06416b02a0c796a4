"""Batches when rows or workers misbehave, room runs out, or the caller cancels."""

from contextlib import closing

import pytest

from tests.support.service import Stack, problem, wait_for
from tests.workers.batches.quotes import (
    all_rows,
    archive,
    csv_rows,
    download,
    generators,
    pdf_text,
    post,
    run,
    workbook,
)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """An API and one worker process with faults put in. Files are kept for two seconds."""
    with closing(Stack(tmp_path_factory.mktemp("faults"))) as stack:
        stack.redis()
        stack.worker("exports,batch", module="tests.workers.batches.faulty_airsel", lease_seconds=1)
        client = stack.api(export_minutes=2 / 60)
        client.folder, client.store = stack.folder, stack.store()
        yield client


def with_references(count, **references):
    requests = generators(count)
    for reference, numbers in references.items():
        for number in numbers:
            requests[number - 1]["reference"] = reference
    return requests


def keys_of(site, path):
    return {key.decode() for key in site.store.redis.scan_iter(f"*{path[-32:]}*")}


def test_rows_that_raise_or_kill_their_worker_fail_alone(site):
    path = run(site, with_references(20, crash=[1, 2, 3, 5, 8, 10], **{"raise": [4, 15]}))
    rows = all_rows(site, path)
    assert [row["row"] for row in rows if row["status"] == "failed"] == [1, 2, 3, 4, 5, 8, 10, 15]
    assert [row["unit"] for row in rows if row["status"] != "failed"] == ["12CB350"] * 12
    assert ("crashed" in rows[0]["errors"]["row"][0], "internal error" in rows[3]["errors"]["row"][0]) == (True, True)
    assert [site.get(path).json()[name] for name in ("done", "failed")] == [12, 8]


def test_a_file_is_whole_after_its_worker_died_while_storing_it(site):
    path = run(site, generators(30))
    (site.folder / "export-died").unlink(missing_ok=True)
    sheet = workbook(download(site, f"{path}/results.xlsx"))["Results"]
    assert (site.folder / "export-died").exists()
    assert [cell.value for cell in sheet["E"]][1:] == [f"G{number}" for number in range(1, 31)]


def test_a_sheet_that_cannot_be_printed_stops_no_other(site):
    sheets = archive(download(site, f"{run(site, with_references(12, misprint=[2]))}/sheets.zip"))
    assert [name.endswith("NOT-PRINTED.txt") for name in sheets.namelist()] == [n == 2 for n in range(1, 13)]
    assert "G12" in pdf_text(sheets.read(sheets.namelist()[-1]))


def test_cancelling_keeps_the_finished_rows(site):
    path = post(site, with_references(40, wait=[25]))
    wait_for((site.folder / "waiting").exists)
    running, early = site.get(path).json(), site.get(f"{path}/results.csv")
    assert [running[name] for name in ("status", "done", "pending")] == ["running", 20, 20]
    assert (early.status_code, early.headers["Retry-After"]) == (409, "2")
    assert len(all_rows(site, path, "status=pending")) == 20

    cancelled = site.post(f"{path}/cancel").json()
    assert [cancelled[name] for name in ("status", "done", "not_run", "pending")] == ["cancelled", 20, 20, 0]
    building = site.get(f"{path}/results.csv", headers={"Prefer": "wait=0"})  # the only worker is still held up
    assert (building.status_code, building.headers["Retry-After"]) == (202, "2")

    (site.folder / "go").touch()
    lines = csv_rows(download(site, f"{path}/results.csv"))
    assert [line["Result: unit"] for line in lines] == ["12CB350"] * 20 + [""] * 20
    assert (lines[20]["Result: verdict"], lines[20]["Result: errors"][:7]) == ("not_run", "Not run")
    assert len(archive(download(site, f"{path}/sheets.zip")).namelist()) == 20
    assert site.get(path).json() == cancelled


def test_files_are_dropped_and_built_again_alike(site):
    path = run(site, generators(3))
    before, children = keys_of(site, path), site.store.redis.llen(f"airsel:children:{path[-32:]}")
    first = download(site, f"{path}/sheets.zip")
    assert keys_of(site, path) > before
    wait_for(lambda: keys_of(site, path) == before)
    assert site.store.redis.llen(f"airsel:children:{path[-32:]}") == children
    assert download(site, f"{path}/sheets.zip") == first
    site.delete(path)
    assert keys_of(site, path) == set()


def test_with_no_room_it_refuses_a_batch_and_still_gives_files(site):
    path, redis = run(site, generators(21)), site.store.redis
    redis.config_set("maxmemory", int((redis.info("memory")["used_memory"]) / 0.93))
    try:
        assert "airsel prune" in problem(site.post("/v1/batches", json=generators(3)), 503)["detail"]
        before = keys_of(site, path)
        assert len(archive(download(site, f"{path}/sheets.zip")).namelist()) == 21
        assert len(csv_rows(download(site, f"{path}/results.csv"))) == 21
        assert "G21" in pdf_text(download(site, f"{path}/quote.pdf"))
        assert "G7" in pdf_text(download(site, f"{path}/rows/7/sheet.pdf"))
        assert keys_of(site, path) == before
    finally:
        redis.config_set("maxmemory", 0)


def test_it_accounts_for_the_rows_of_a_chunk_that_is_given_up(stack):
    stack.redis()
    stack.worker("exports,batch", module="tests.workers.batches.faulty_airsel", lease_seconds=0.5, max_attempts=1)
    api = stack.api()
    path = run(api, with_references(12, crash=[3]))
    assert [row["status"] == "failed" for row in all_rows(api, path)] == [True] * 10 + [False] * 2
    assert [api.get(path).json()[name] for name in ("done", "failed", "not_run")] == [2, 10, 0]


def test_a_small_batch_overtakes_a_large_one(stack):
    stack.redis()
    api = stack.api()
    large, small = post(api, generators(201)), post(api, generators(5))
    stack.worker("exports,batch")
    assert api.ended(small)["finished_at"] < api.ended(large)["finished_at"]
