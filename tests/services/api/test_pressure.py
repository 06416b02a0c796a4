"""The API and workers as separate roles, when Redis or the workers cannot keep up."""

import signal
from concurrent.futures import ThreadPoolExecutor

from airsel.services.api.messages import MAX_WAITERS
from tests.support.service import need_program, problem, wait_for


def assert_unavailable(response, words):
    assert words in problem(response, 503)["detail"]
    assert int(response.headers["Retry-After"]) > 0


def test_it_answers_503_while_redis_is_frozen_down_or_nearly_full(stack, press_brake):
    server = stack.redis()
    api = stack.api()
    kept = api.submit(press_brake)

    server.send(signal.SIGSTOP)
    assert_unavailable(api.post("/v1/selections", json=press_brake, timeout=2.9), "not available")  # one timeout only
    server.kill()
    for response in (api.post("/v1/selections", json=press_brake), api.get(kept), api.get("/readyz")):
        assert_unavailable(response, "not available")
    assert api.get("/healthz").ok
    assert "airsel_redis_up 0.0" in api.get("/metrics").text

    server.start()
    wait_for(lambda: api.get("/readyz").ok)
    assert api.get(kept).json()["request"] == press_brake

    redis = stack.store().redis
    redis.setrange("ballast", 20_000_000, "x")  # a SET of that size would count double for a moment
    redis.config_set("maxmemory", int(redis.info("memory")["used_memory"] * 1.05))
    assert_unavailable(api.post("/v1/selections", json=press_brake), "nearly full")
    assert api.get(kept).ok


def test_a_stalled_queue_fills_and_recovers_on_an_external_redis(stack, press_brake):
    stack.redis(program=need_program("redis-server"))
    api = stack.api(max_queue=2, stall_seconds=0.5)
    first = api.submit(press_brake)
    assert api.get(f"{first}/sheet.pdf").status_code == 409
    wait_for(lambda: not api.get("/readyz").ok)
    assert_unavailable(api.get("/readyz"), "no worker has taken one")

    late = api.post("/v1/selections", json=press_brake, headers={"Prefer": "wait=1"})
    assert (late.status_code, late.json()["status"]) == (202, "queued")
    assert_unavailable(api.post("/v1/selections", json=press_brake), "queue is full")
    assert 'airsel_queue_depth{queue="singles"} 2.0' in api.get("/metrics").text

    stack.worker(queues=None)
    assert [api.ended(path)["status"] for path in (first, late.headers["Location"])] == ["done", "done"]
    assert api.get("/readyz").ok


def test_waiting_callers_do_not_starve_others(stack, press_brake):
    stack.redis()
    api, store = stack.api(), stack.store()
    path = api.submit(press_brake)
    channel = f"airsel:ended:{path.rpartition('/')[2]}"
    with ThreadPoolExecutor(80) as pool:
        waits = [pool.submit(api.get, path, headers={"Prefer": "wait=30"}) for _ in range(80)]
        wait_for(lambda: sum(wait.done() for wait in waits) == 80 - MAX_WAITERS)
        wait_for(lambda: store.redis.pubsub_numsub(channel)[0][1] == MAX_WAITERS)
        assert api.delete(path).status_code == 204
    assert [wait.result().status_code for wait in waits].count(404) == MAX_WAITERS
