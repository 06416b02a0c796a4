"""A real worker with one process, started on the queues that the first release had."""

from airsel.workers.store.endpoints import Endpoint, Endpoints, new_secret
from airsel.workers.store.jobs import NewJob
from airsel.workers.webhooks.handler import POSTS_PER_CALLER
from tests.support.receiver import Receiver
from tests.support.service import wait_for
from tests.support.smtp import SmtpServer
from tests.workers.mail.desk import BUYER, PRESS_BRAKE, Desk


def test_a_slow_receiver_holds_up_nothing_and_loses_nothing_to_a_kill_or_a_restore(stack, tmp_path, monkeypatch):
    stack.redis()
    desk = Desk(stack.store(), monkeypatch)
    keys = {caller: {"Authorization": f"Bearer {stack.key(caller)}"} for caller in ("slow", "quick")}

    def select(caller, **fields):
        return desk.api.post("/v1/selections", json=PRESS_BRAKE | fields, headers=keys[caller]).headers["Location"]

    with Receiver() as slow, Receiver() as quick, SmtpServer() as smtp:
        secret = new_secret()
        for caller, receiver in (("slow", slow), ("quick", quick)):
            Endpoints(desk.store.redis).set(caller, Endpoint(receiver.url, secret))
        settings = {"lease_seconds": 2, "webhook_timeout_seconds": 300, "webhook_retry_seconds": 0.1}
        worker = stack.worker("singles,exports,batch,mail", **smtp.settings, **settings)
        slow.answering.clear()
        held = [select("slow") for _ in range(POSTS_PER_CALLER + 2)]
        wait_for(lambda: len(slow.posts) == POSTS_PER_CALLER)

        path = select("quick", email=BUYER)
        smtp.wait(BUYER)
        wait_for(lambda: quick.about(path))
        assert len(slow.posts) == POSTS_PER_CALLER

        worker.kill()
        stack.command("backup", tmp_path / "backup", redis_url=stack.redis_url)
        desk.store.redis.flushall()
        stack.command("restore", tmp_path / "backup", redis_url=stack.redis_url)
        before = list(slow.posts)
        slow.posts.clear()
        slow.answering.set()
        worker.start()
        held.append(select("slow"))
        wait_for(lambda: all(map(slow.about, held)))
    assert {each.event(secret)["type"] for each in slow.posts} == {"selection.done"}
    assert len({(each.headers["webhook-id"], each.body) for each in before + slow.posts}) == len(held)


def test_the_backlogs_of_many_callers_are_not_taken_up_before_their_turn(stack):
    stack.redis()
    store = stack.store()

    def announce(caller, receiver, events):
        Endpoints(store.redis).set(caller, Endpoint(receiver.url, new_secret()))
        for _ in range(events):
            store.cancel(store.submit(caller, NewJob("selection")))

    with Receiver() as slow, Receiver() as quick:
        slow.answering.clear()
        for number in range(9):  # enough to fill every thread, if each had as many as it may
            announce(f"slow-{number}", slow, POSTS_PER_CALLER + 4)
        stack.worker("mail", webhook_timeout_seconds=300)
        wait_for(lambda: len(slow.posts) >= 65)  # eight each, and then one for the ninth
        announce("quick", quick, 2)
        wait_for(lambda: len(quick.posts) == 2, timeout=10)
        assert (len(slow.posts), store.redis.zcard("airsel:waiting:webhooks")) == (65, 108 - 65)

        slow.answering.set()
        wait_for(lambda: store.redis.hget("airsel:metrics", "ended:done:webhook") == b"110")
    assert (len(slow.posts), store.redis.hget("airsel:metrics", "retried:asked:webhook")) == (108, None)
