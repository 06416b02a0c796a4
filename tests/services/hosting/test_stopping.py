"""Callers who are waiting for a job when the service is told to stop."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.service import Client, wait_for


def without_workers(stack, command):
    if command == "serve":
        stack.redis()
        return stack.api()
    service = stack.up(concurrency=1)
    for lane in ("singles", "exports,batch"):
        service.process.child(f"--queues {lane}").suspend()
    stack.store().redis.client_kill_filter(_type="normal")  # or a worker's last wait for a message could take one
    return service


@pytest.mark.parametrize("command", ["serve", "up"])
def test_each_waiting_caller_learns_the_id_of_its_job(stack, press_brake, command):
    service = without_workers(stack, command)
    redis = stack.store().redis
    posts = {"selections": press_brake, "batches": [press_brake], "quotes": {"lines": [{"request": press_brake}]}}

    def post(kind):
        with Client(service.port, None, None) as client:
            return client.post(f"/v1/{kind}", json=posts[kind], headers={"Prefer": "wait=30"})

    with ThreadPoolExecutor() as pool:
        answers = pool.map(post, posts)
        wait_for(lambda: len(redis.pubsub_channels("airsel:ended:*")) == len(posts))
        service.process.send(signal.SIGTERM)
        for kind, answer in zip(posts, answers, strict=True):
            assert answer.status_code == (201 if kind == "quotes" else 202)
            assert answer.headers["Location"] == f"/v1/{kind}/{answer.json()['id']}"
