"""What any release has stored, in a data folder or a backup, opens whole in this one."""

import json
import re
import shutil
from contextlib import closing
from html import unescape

import pytest

from airsel.workers.store.job_store import connect
from airsel.workers.store.usage import used_bytes
from tests.formats.reading import RELEASES, read
from tests.support.receiver import Receiver
from tests.support.service import Stack, problem, wait_for
from tests.workers.batches.quotes import (
    GENERATOR,
    all_rows,
    archive,
    csv_rows,
    download,
    pdf_text,
    revise,
    run,
    workbook,
)


@pytest.fixture(scope="module", params=sorted(path.name for path in RELEASES.iterdir()))
def release(request):
    return RELEASES / request.param


@pytest.fixture(scope="module")
def recorded(release):
    return json.loads((release / "recorded.json").read_bytes())


@pytest.fixture(scope="module", params=["folder", "backup"])
def client(request, release, recorded, tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("formats"))) as stack:
        if request.param == "folder":
            shutil.copytree(release / "data", stack.folder / "data")
        else:
            stack.command("restore", release / "airsel.backup", "--data-dir", stack.folder / "data")
        client = stack.up().with_key(recorded["key"])
        client.stack = stack
        yield client


def trimmed(now, then):
    """Return an answer without the keys that releases have added since it was recorded."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: trimmed(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(trimmed, now, then))
    return now


def page(client, path):
    answer = client.get(path.removeprefix("/v1"), allow_redirects=False)
    assert answer.status_code == 200, path
    return unescape(answer.text)


def test_it_finishes_the_job_that_was_queued(client, recorded):
    queued = recorded["queued"]
    assert client.ended(queued["path"])["result"]["selection"]["model"] == "12CB350"
    again = client.post(
        "/v1/selections", json=queued["request"], headers={"Idempotency-Key": queued["idempotency_key"]}
    )
    assert queued["path"].endswith(again.json()["id"])


def test_it_gives_the_same_results_sheets_rows_and_mail_states(client, recorded):
    for path, then in recorded["answers"].items():
        assert trimmed(read(client, path), then) == then, path


def test_it_lists_the_jobs_for_their_key_alone(client, recorded):
    def listed(route):
        return [f"{route}/{item['id']}" for item in client.get(route).json()["items"]]

    assert listed("/v1/selections") == [recorded["queued"]["path"], *reversed(recorded["selections"])]
    assert listed("/v1/batches") == [*reversed(recorded.get("revisions", [])), recorded["batch"]]
    problem(client.get("/v1/selections", headers={"Authorization": None}), 401)


def test_their_results_give_envelopes_and_comparisons(client, recorded):
    for path in recorded["selections"]:
        unit, answer = client.get(path).json()["result"]["selection"], client.get(f"{path}/envelope.step")
        assert answer.status_code == (200 if unit and unit["outside_diameter"] and unit["length"] else 409)
        picks = re.findall(r'name="unit" value="([^"]+)"', page(client, f"{path}/compare"))
        if picks:
            assert "Verdict" in page(client, f"{path}/compare?unit={picks[0]}&unit={picks[1]}")


def test_it_shows_them_in_the_portal(client, recorded):
    for path in recorded["selections"]:
        then = recorded["answers"][path]
        assert then["reference"] in page(client, "/selections")
        assert then["reference"] in page(client, f"{path}/edit")
        unit = client.get(path).json()["result"]["selection"]
        assert (unit["model"] if unit else then["reference"]) in page(client, path)
    assert "stores@example.com" in page(client, recorded["selections"][0])
    assert "Mill" in page(client, "/batches")
    assert "A-2" in page(client, recorded["batch"])
    assert "12CB350" in page(client, f"{recorded['batch']}/rows/2")


def test_it_exports_the_batch(client, recorded):
    batch = recorded["batch"]
    rows = recorded["answers"][f"{batch}/rows"]["items"]
    lines = csv_rows(download(client, f"{batch}/results.csv"))
    assert [(line["Reference"], line["Result: verdict"]) for line in lines] == [
        (row["reference"], row["status"]) for row in rows
    ]
    assert "Łódź" in list(workbook(download(client, f"{batch}/results.xlsx"))["Results"].values)[2]
    assert "12CB350" in pdf_text(download(client, f"{batch}/summary.pdf"))
    sheets = archive(download(client, f"{batch}/sheets.zip"))
    chosen, no_fit = (pdf_text(sheets.read(name)) for name in sheets.namelist())
    assert "12CB350" in chosen
    assert "A-3" in no_fit


def test_it_searches_them(client, recorded):
    def found(route, q):
        return [f"{route}/{item['id']}" for item in client.get(route, params={"q": q}).json()["items"]]

    for _ in range(2):  # the first search of a job of 0.1.0 puts its terms into the index
        assert found("/v1/selections", "przyklad") == [recorded["selections"][1]]
        assert found("/v1/selections", "220dbb") == [recorded["selections"][0]]
        assert found("/v1/batches", "12CB350 a-3") == [recorded["batch"]]


def test_it_counts_them_against_their_caller(client):
    redis = connect(client.redis_url, 5)

    def adds_up():
        jobs = [redis.hmget(key, "owner", "size", "parent", "retention") for key in redis.keys("airsel:job:*")]
        # A job with a parent and a time of its own, or a part of one, is soon dropped and is not counted.
        sizes = [
            size
            for owner, size, parent, time in jobs
            if owner == b"sales" and not (parent and (time or b"." in parent))
        ]
        return all(sizes) and used_bytes(redis)["sales"] == sum(map(int, sizes))

    wait_for(adds_up)


def test_it_keeps_a_callers_webhook_secret_and_columns(client, recorded):
    if not (crm := recorded.get("crm")):
        pytest.skip("The release had neither.")
    with Receiver() as receiver:
        client.stack.command("keys", "webhook", "crm", receiver.url, redis_url=client.redis_url)
        batch = run(caller := client.with_key(crm["key"]), crm["file"])
        assert wait_for(lambda: receiver.posts)[0].event(crm["secret"])["data"]["path"] == batch
    assert all_rows(caller, batch)[0]["unit"] == "12CB350"


def test_it_revises_the_batch(client, recorded):
    latest = [recorded["batch"], *recorded.get("revisions", [])][-1]
    first = client.get(f"{recorded['batch']}/rows/2").json()
    revised = revise(client, latest, {"replace": {3: GENERATOR | {"reference": "A-2", "quantity": 9}}})
    assert [(row["unit"], row["quantity"]) for row in all_rows(client, revised)][:2] == [("12CB350", 2), ("12CB350", 9)]
    assert client.get(f"{revised}/rows/2").json() == first
    assert [item["reference"] for item in client.get(f"{revised}/changes").json()["items"]] == ["A-2"]
    assert "12CB350" in pdf_text(download(client, f"{revised}/quote.pdf"))
    assert client.delete(revised).status_code == 204
