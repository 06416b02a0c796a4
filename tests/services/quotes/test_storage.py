"""Quotes and offers in backups, quotas and pruning."""

import io

import pytest
from click.testing import CliRunner

from airsel.services.cli.prune import command as prune
from airsel.workers.store import backup
from airsel.workers.store.usage import used_bytes
from tests.quotes.site import BRAKE
from tests.support.service import wait_for
from tests.workers.batches.quotes import generators


@pytest.fixture
def offered(office):
    path = office.ann.quote({"request": BRAKE}, {"part_number": "VK-12"}, customer="Erie")
    office.ann.post(f"{path}/offers")
    return path


def everything(office, path):
    return [
        office.ann.get(path + rest) for rest in ("", "/lines/1", "/offers/1", "/offers/1.pdf", "/offers/1/sheets.zip")
    ]


def test_an_offer_outlasts_the_jobs(office):
    office.restart(retention_days=0.00001)
    batch = office.ann.post("/v1/batches", [BRAKE])["id"]
    path = office.ann.quote(batch=batch)
    office.ann.post(f"{path}/offers")
    then = everything(office, path)
    office.store.redis.zadd("airsel:expiry", dict.fromkeys(office.store.redis.zrange("airsel:expiry", 0, -1), 0))
    office.store.sweep()
    office.ann.get(f"/v1/batches/{batch}", status=404)
    assert everything(office, path) == then


def test_a_backup_has_them_whole_and_no_number_is_used_twice(office, offered):
    then, used = everything(office, offered), used_bytes(office.store.redis)
    with office.no_workers():
        waiting = office.ann.call("POST", "/v1/quotes", {"lines": [{"request": BRAKE}]}, Prefer="wait=0").json["id"]
        file = io.BytesIO()
        assert backup.back_up(office.store, file)["quote"] == 2
        office.ann.quote()
        backup.restore(office.store, file, replace=True)
    assert everything(office, offered) == then
    assert office.ann.get(f"/v1/quotes/{waiting}")["total"] == "11000.30"
    office.ann.call("DELETE", f"/v1/quotes/{waiting}")
    assert used_bytes(office.store.redis) == used
    assert office.ann.get(office.ann.quote())["number"] == "Q-0004"


def test_they_count_against_the_quota_and_leave_nothing_behind(office, offered):
    used = used_bytes(office.store.redis)["north"]
    assert used > len(office.ann.get(f"{offered}/offers/1.pdf"))
    office.restart(quota_mb=(used + 50_000) / 2**20)
    office.ann.post("/v1/quotes", {"lines": [{"request": each} for each in generators(9)]}, status=429)
    office.ann.post(f"{offered}/offers", status=429)
    for inertia in (700, 720, 750):  # each result takes the place of the last
        office.ann.patch(f"{offered}/lines/1", {"request": BRAKE | {"inertia": inertia}})
    assert used_bytes(office.store.redis)["north"] < used + 3000
    office.ann.call("DELETE", offered)
    assert wait_for(lambda: not office.store.redis.keys("airsel:[jic]*"))
    assert used_bytes(office.store.redis) == {}


def test_pruning_takes_a_quote_by_its_last_change_unless_quotes_are_spared(office, offered):
    def run(*arguments):
        return CliRunner().invoke(prune, arguments, env={"AIRSEL_REDIS_URL": office.store.settings.redis_url}).output

    assert "Removed 0 jobs" in run("--older-than", "1")
    assert "Removed 0 jobs" in run("--caller", "north", "--keep-quotes")
    assert "(quote: 1)" in run("--caller", "north")
    office.ann.get(f"{offered}/offers/1.pdf", status=404)
