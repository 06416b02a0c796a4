"""Real workers under faults."""

import json
import signal
import time

import pytest

from airsel.workers.store import monitor
from airsel.workers.store.broker import message_list
from airsel.workers.store.jobs import QUEUES
from tests.support.service import wait_for
from tests.support.toy_jobs import toy

pytestmark = pytest.mark.usefixtures("toy_kinds")


def toy_worker(stack, queues="batch", concurrency=2, **settings):
    return stack.worker(queues, concurrency, module="tests.support.toy_jobs", **settings)


def ended(store, job):
    return wait_for(lambda: (latest := store.wait(job, 1)).ended and latest)


def log_entries(worker):
    return [json.loads(line) for line in worker.output.splitlines()]


def wait_until_running(store, job):
    wait_for(lambda: store.get(job.owner, job.kind, job.id).status == "running")


def test_each_job_ends_as_its_handler_says(stack):
    stack.redis()
    store, worker = stack.store(), toy_worker(stack, lease_seconds=1)
    orders = ["sleep 2.5", "retry 2", "fail No such mailbox.", "raise Acme Presses"]
    slow, retried, refused, broken = [ended(store, job) for job in [store.submit("acme", toy(o)) for o in orders]]

    assert (slow.status, slow.attempts) == ("done", 1)  # its lease was renewed
    assert (retried.status, retried.retries, retried.error) == ("done", 2, None)
    assert (refused.status, refused.error) == ("failed", "No such mailbox.")
    assert (broken.status, broken.attempts) == ("failed", 1)
    entries = log_entries(worker)
    assert any(entry.get("job") == broken.id and entry.get("exception") == "ValueError" for entry in entries)
    assert "Acme" not in worker.output + broken.error


def test_a_job_that_keeps_crashing_fails_and_the_rest_go_on(stack):
    stack.redis()
    store = stack.store()
    worker = toy_worker(stack, lease_seconds=1, max_attempts=2)
    crasher = store.submit("acme", toy("crash"))
    others = [store.submit("acme", toy("echo fine")) for _ in range(10)]

    assert "given up" in ended(store, crasher).error
    assert monitor.counters(store.redis)["retried", "lost", "toy-batch"] == 2
    assert {ended(store, job).status for job in others} == {"done"}
    (follow_up,) = store.children(crasher, "toy-batch")
    assert store.output(ended(store, follow_up), "text") == b"after the failure"
    assert any("SIGKILL" in entry["message"] for entry in log_entries(worker))


def test_a_job_that_hangs_is_killed_at_its_time_limit(stack, monkeypatch):
    monkeypatch.setitem(QUEUES, "batch", 0.5)  # the limit travels with the message
    stack.redis()
    store = stack.store()
    job = store.submit("acme", toy("sleep 600"))
    toy_worker(stack, lease_seconds=1, max_attempts=1)
    assert ended(store, job).status == "failed"


def test_queues_are_served_by_priority_and_a_lost_message_is_replaced(stack):
    stack.redis()
    store = stack.store()
    lost = store.submit("acme", toy("echo", "mail"))
    store.redis.delete(message_list("mail"))
    jobs = [store.submit("acme", toy("echo", queue)) for queue in ("batch", "batch", "exports")]
    toy_worker(stack, "mail,batch,exports", concurrency=1)

    first, second, export = [ended(store, job).finished for job in jobs]
    assert export < first < second
    assert ended(store, lost).attempts == 1


def test_a_half_busy_worker_outlives_redis_being_killed_and_frozen(stack):
    server = stack.redis()
    store, worker = stack.store(), toy_worker(stack)
    for _ in range(2):
        busy = store.submit("acme", toy("sleep 1"))
        wait_until_running(store, busy)
        server.kill()
        server.start()
        assert ended(store, busy).status == "done"
    server.send(signal.SIGSTOP)
    time.sleep(2.5)
    server.send(signal.SIGCONT)

    assert ended(store, store.submit("acme", toy("echo"))).status == "done"
    assert worker.popen.poll() is None
    assert monitor.counters(store.redis)["ended", "done", "toy-batch"] == 3


def test_another_worker_finishes_the_job_of_a_killed_one(stack):
    stack.redis()
    store, worker = stack.store(), toy_worker(stack, lease_seconds=1)
    job = store.submit("acme", toy("sleep 1"))
    wait_until_running(store, job)
    worker.kill()
    toy_worker(stack)
    assert (ended(store, job).status, ended(store, job).attempts) == ("done", 2)
