"""The job store on a real server, with the test in the worker's place."""

import time

import pytest

from airsel.workers.store.broker import message_list
from airsel.workers.store.job_store import Idempotency, KeyReused, Overloaded
from airsel.workers.store.jobs import JobOutcome
from tests.support.service import wait_for
from tests.support.toy_jobs import toy

pytestmark = pytest.mark.usefixtures("toy_kinds")
KIND = "toy-batch"


@pytest.fixture
def store(stack):
    stack.redis()
    return stack.store()


def latest(store, job):
    return store.get(job.owner, job.kind, job.id)


def keys_with_job_data(store):
    return [key for name in ("job", "children", "index", "once", "waiting", "due", "expiry")
            for key in store.redis.keys(f"airsel:{name}*")]  # fmt: skip


def test_a_job_is_claimed_once_and_finished_once(store):
    job = store.submit("acme", toy("work"))
    claimed = store.claim("batch")
    assert (claimed.id, claimed.status, claimed.attempts, claimed.format) == (job.id, "running", 1, 1)
    assert store.claim("batch") is None
    assert store.finish(claimed, JobOutcome({"text": b"first"}))
    assert not store.finish(claimed, JobOutcome({"text": b"second"}))
    assert not store.write(claimed, "text", b"third")
    assert (latest(store, job).status, store.output(job, "text")) == ("done", b"first")


def test_a_lapsed_claim_cannot_finish_and_its_job_goes_first(stack, store):
    job = store.submit("acme", toy("work"))
    store.submit("acme", toy("later"))
    stale = stack.store(lease_seconds=0.5).claim("batch")
    assert wait_for(store.sweep) == [job.id]
    fresh = store.claim("batch")
    assert (fresh.id, fresh.attempts) == (job.id, 2)
    assert not store.renew(stale)
    assert not store.finish(stale, JobOutcome())
    assert store.finish(fresh, JobOutcome())


def test_the_sweep_replaces_lost_messages_and_leaves_a_long_queue_alone(store):
    jobs = [store.submit("acme", toy("work")) for _ in range(20)]
    store.sweep()
    assert store.redis.llen(message_list("batch")) == 20
    store.redis.ltrim(message_list("batch"), 0, 4)
    store.sweep()
    store.sweep()
    assert store.redis.llen(message_list("batch")) == 20
    assert {latest(store, job).attempts for job in jobs} == {0}


def test_a_retry_waits_for_its_due_time(store):
    soon, late = store.submit("acme", toy("soon")), store.submit("acme", toy("late"))
    store.retry(store.claim("batch"), "Busy.", 0)
    store.retry(store.claim("batch"), "Busy.", 3600)
    store.sweep()
    again = store.claim("batch")
    assert (again.id, again.retries, again.attempts) == (soon.id, 1, 1)
    assert store.claim("batch") is None
    assert (latest(store, late).status, latest(store, late).error) == ("queued", "Busy.")


def test_a_job_runs_after_its_parts_with_their_counts(store):
    parts = [toy(f"part {number}") for number in range(3)]
    job = store.submit("acme", toy("whole", "exports", parts=parts))
    claimed = [store.claim("batch") for _ in parts]
    assert [each.id for each in claimed] == [part.id for part in parts]
    store.finish(claimed[0], JobOutcome(counts={"done": 9, "invalid": 1}))
    store.finish(claimed[1], JobOutcome(counts={"done": 10}))
    assert store.claim("exports") is None
    assert (latest(store, job).status, latest(store, job).counts) == ("running", {"done": 19, "invalid": 1})
    store.finish(claimed[2], JobOutcome(), "Broken.")
    assert store.claim("exports").id == job.id
    assert [child.status for child in store.children(job, KIND)] == ["done", "done", "failed"]


def test_cancelling_keeps_what_has_ended_and_stops_the_rest(store):
    job = store.submit("acme", toy("whole", parts=[toy("a"), toy("b"), toy("c")]))
    store.finish(store.claim("batch"), JobOutcome())
    running = store.claim("batch")
    store.cancel(job)
    assert not store.finish(running, JobOutcome())
    assert store.claim("batch") is None
    assert [child.status for child in store.children(job, KIND)] == ["done", "cancelled", "cancelled"]
    assert store.wait(job, 30).status == "cancelled"


def test_attaching_the_same_job_twice_queues_it_once(store):
    job, export = store.submit("acme", toy("work")), toy("export", "exports")
    assert store.attach(job, export) == store.attach(job, export)
    assert store.claim("exports").owner == "acme"
    assert store.claim("exports") is None


def test_deleting_leaves_nothing_even_while_a_follow_up_runs(store):
    job = store.submit("acme", toy("work", reference="Q-1"), Idempotency("key", b"body"))
    store.finish(store.claim("batch"), JobOutcome({"text": b"x"}, follow_ups=[toy("a", "mail"), toy("b", "mail")]))
    running = store.claim("mail")
    store.delete(job)
    assert not store.finish(running, JobOutcome({"text": b"x"}))
    assert store.attach(job, toy("late")) is None
    assert keys_with_job_data(store) == []


def test_a_job_expires_after_its_retention_but_not_while_it_waits(stack, store):
    job = stack.store(retention_days=0.00001).submit("acme", toy("work"))  # 0.864 s
    time.sleep(0.9)
    store.sweep()
    store.finish(store.claim("batch"), JobOutcome())
    assert latest(store, job).status == "done"
    wait_for(lambda: store.sweep() or latest(store, job) is None)
    assert keys_with_job_data(store) == []


def test_owners_are_kept_apart(store):
    once = Idempotency("key", b"body")
    ours, theirs = store.submit("acme", toy("work"), once), store.submit("acme:*", toy("work"), once)
    assert ours.id != theirs.id
    assert store.get("acme:*", KIND, ours.id) is None
    assert store.get("acme", "selection", ours.id) is None
    assert store.page("acme", KIND, limit=9).jobs == [ours]


def test_a_full_queue_still_answers_a_repeat(stack, store):
    small = stack.store(max_queue=1)
    job = small.submit("acme", toy("work"), Idempotency("key", b"body"))
    assert small.submit("acme", toy("work"), Idempotency("key", b"body")) == job
    with pytest.raises(KeyReused):
        small.submit("acme", toy("work"), Idempotency("key", b"another body"))
    with pytest.raises(Overloaded):
        small.submit("acme", toy("work"))


def test_pages_do_not_shift_when_jobs_come_and_go(store):
    jobs = [store.submit("acme", toy("work", reference=f"Straße {number % 2}")) for number in range(7)]
    first = store.page("acme", KIND, limit=2, reference="STRASSE 0")
    store.delete(jobs[4])
    store.submit("acme", toy("work", reference="Straße 0"))
    second = store.page("acme", KIND, limit=2, reference="STRASSE 0", cursor=first.cursor)
    assert first.jobs + second.jobs == [jobs[6], jobs[4], jobs[2], jobs[0]]
    assert second.cursor is None


def test_the_latest_revision_outlasts_earlier_ones_that_have_a_longer_retention(stack, store):
    def ended_revision(previous, retention_days):
        job = stack.store(retention_days=retention_days).submit("acme", toy("work", revises=previous and previous.id))
        store.finish(store.claim("batch"), JobOutcome())
        return job

    first = ended_revision(None, 365)
    second = ended_revision(first, 0.00001)
    third = ended_revision(second, 0.00001)
    witness = ended_revision(None, 0.00001)
    wait_for(lambda: (store.sweep(), latest(store, witness) is None)[1])
    assert [each.id for each in store.revisions(first)] == [first.id, third.id]

    store.redis.zadd("airsel:expiry", {first.id: 2, third.id: 1})  # both are overdue, as after a long stop
    store.sweep()
    assert (latest(store, first), store.latest(third).id) == (None, third.id)
    store.sweep()
    assert keys_with_job_data(store) == []
