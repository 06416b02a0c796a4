"""Quotas, `airsel usage` and `airsel prune`."""

import os
import re

import pytest
from click.testing import CliRunner

from airsel.services.cli import main
from airsel.workers.store.job_store import Overloaded, OverQuota
from airsel.workers.store.jobs import JobOutcome, NewJob, mail_job
from airsel.workers.store.usage import used_bytes

MEGABYTE = 2**20


@pytest.fixture
def store(stack):
    stack.redis("--maxmemory", "40mb")
    return stack.store()


def stored(store, owner, megabytes=1, **outcome):
    """Return a selection that is done and takes this much."""
    job = store.submit(owner, NewJob("selection"))
    store.finish(store.claim("singles"), JobOutcome({"result": os.urandom(megabytes * MEGABYTE)}, **outcome))
    return job


def airsel(stack, *arguments, code=0):
    result = CliRunner().invoke(main, arguments, env={"AIRSEL_REDIS_URL": stack.redis_url})
    assert result.exit_code == code, result.output
    return result.output


def test_a_caller_may_fill_half_of_the_store_once_there_are_several(stack, store):
    stack.key("sales")
    jobs = [stored(store, "sales") for _ in range(18)]  # half of 85 % of 40 MB is 17 MB
    stack.key("web")
    with pytest.raises(OverQuota, match=r"take 18\.0 MB of your quota of 17\.0 MB\. Delete"):
        store.submit("sales", NewJob("selection"))
    stored(store, "web")
    stored(stack.store(quota_mb=0), "sales", 0)
    store.delete(jobs[0])
    store.delete(jobs[1])
    stored(store, "sales", 0)


def test_waiting_jobs_count_and_built_files_do_not(stack, store):
    small = stack.store(quota_mb=0.25)  # a waiting selection is promised 100 kB
    jobs = [small.submit("sales", NewJob("selection")) for _ in range(2)]
    with pytest.raises(OverQuota):
        small.submit("sales", NewJob("selection"))
    before = used_bytes(store.redis)
    store.attach(jobs[0], NewJob("export", os.urandom(MEGABYTE), keep_s=60, parts=[NewJob("sheets")]))
    assert used_bytes(store.redis) == before
    for job in jobs:
        store.delete(job)
    assert used_bytes(store.redis) == {}


def test_the_operator_sees_who_stores_what_and_frees_a_redis_that_refuses_writes(stack, store):
    stack.key("idle")
    old, other = stored(store, "sales", 3), stored(store, "web")
    mailing = stored(store, "sales", follow_ups=[mail_job(["buyer@example.com"])])
    store.redis.hincrby(f"airsel:job:{old.id}", "finished", -3 * 86400 * 10**6)
    recent, waiting = stored(store, "sales"), store.submit("sales", NewJob("selection"))
    store.redis.delete("airsel:usage:scan")
    store.redis.config_set("maxmemory", 4 * MEGABYTE)
    with pytest.raises(Overloaded):
        store.submit("idle", NewJob("selection"))

    def left():
        return [job for job in (old, mailing, other, recent, waiting) if store.get(job.owner, job.kind, job.id)]

    assert re.search(r"sales +4 +0 +5\.1 MB +300% of 1\.7 MB +0\nweb +1 .*\nidle +0 ", airsel(stack, "usage"))
    assert "sales: 1 job (selection: 1), up to 3.0 MB" in airsel(stack, "prune", "--older-than", "2", "--dry-run")
    assert "--older-than" in airsel(stack, "prune", code=2)
    assert "90d" in airsel(stack, "prune", "--older-than", "-1", code=2)
    assert "sales, web" in airsel(stack, "prune", "--caller", "sale", code=2)
    assert len(left()) == 5
    assert "Removed 1 job" in airsel(stack, "prune", "--older-than", "48h")
    assert left() == [mailing, other, recent, waiting]
    airsel(stack, "prune", "--caller", "Sales")
    assert left() == [mailing, other, waiting]
