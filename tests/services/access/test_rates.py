"""Rate limits."""

from tests.support.service import problem


def assert_limited(response):
    problem(response, 429)
    assert 1 <= int(response.headers["Retry-After"]) <= 60


def test_limits_are_per_caller_and_shared_by_api_processes(stack):
    stack.redis()
    first, second = (stack.api(rate_limit=4, sign_in_limit=2) for _ in range(2))
    redis, key, other = stack.store().redis, stack.key("busy"), stack.key("quiet")
    written = redis.info("persistence")["aof_current_size"]

    assert all(api.with_key(key).get("/v1/selections").ok for api in (first, second) * 2)
    assert_limited(first.with_key(key).get("/v1/selections"))
    assert first.with_key(key).get("/healthz").ok

    for api in (first, second):
        problem(api.with_key("wrong").get("/v1/selections"), 401)
    assert_limited(first.with_key("wrong again").get("/v1/selections"))
    assert first.with_key(other).get("/v1/selections").ok
    assert redis.info("persistence")["aof_current_size"] == written

    assert 0 < redis.ttl("airsel:rate:caller:busy") <= 60
    redis.pexpire("airsel:rate:caller:busy", 0)
    assert first.with_key(key).get("/v1/selections").ok


def test_a_full_redis_still_lets_a_caller_read(stack):
    stack.redis()
    api = stack.api().with_key(stack.key("sales"))
    stack.store().redis.config_set("maxmemory", 1)
    assert api.get("/v1/selections").ok
