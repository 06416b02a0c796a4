"""A Redis that refuses writes, may lose jobs, or will not let Airsel in."""

from contextlib import closing

import pytest
from redis.exceptions import NoPermissionError

from airsel.settings import Settings, SettingsError
from airsel.workers.store.health import check_at_start
from airsel.workers.store.job_store import connect
from tests.support.service import Stack, free_port, grant_least_acl, problem, wait_for


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """An API on a Redis as it is often shipped."""
    with closing(Stack(tmp_path_factory.mktemp("health"))) as stack:
        stack.redis("--appendonly", "no", "--maxmemory-policy", "allkeys-lru")
        stack.client, stack.admin = stack.api(), stack.store().redis
        yield stack


def gauges(site, *names):
    lines = dict(line.rsplit(" ", 1) for line in site.client.get("/metrics").text.splitlines())
    return [float(lines[f"airsel_redis_{name}"]) for name in names]


def test_a_redis_that_can_lose_jobs_draws_warnings_and_shows_in_metrics(site, caplog):
    assert "maxmemory-policy noeviction" in site.client.process.output
    assert "appendonly yes" in site.client.process.output
    assert gauges(site, "evicting", "append_only") == [1, 0]

    site.admin.config_set("maxmemory-policy", "noeviction", "appendonly", "yes")
    assert gauges(site, "evicting", "append_only") == [0, 1]
    check_at_start(Settings(redis_url=site.redis_url))
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("harm", "cure", "words"),
    [
        ("CONFIG SET min-replicas-to-write 1", "CONFIG SET min-replicas-to-write 0", "too few replicas"),
        (f"REPLICAOF 127.0.0.1 {free_port()}", "REPLICAOF NO ONE", "read-only replica"),
        ("ACL SETUSER default -@write", "ACL SETUSER default +@all", "lacks a permission"),
    ],
    ids=["no replicas", "a replica", "a reader"],
)
def test_it_is_not_ready_while_redis_refuses_writes(site, press_brake, harm, cure, words):
    site.admin.execute_command(*harm.split())
    try:
        assert words in problem(site.client.get("/readyz"), 503)["detail"]
        assert words in problem(site.client.post("/v1/selections", json=press_brake), 503)["detail"]
        assert gauges(site, "up", "max_bytes") == [0, 0]
    finally:
        site.admin.execute_command(*cure.split())
    assert (site.client.get("/readyz").ok, gauges(site, "up")) == (True, [1])


def test_it_is_not_ready_while_redis_cannot_save(site):
    (blocked := site.folder / "dump.rdb" / "in the way").mkdir(parents=True)
    site.admin.config_set("save", "3600 1")
    site.admin.bgsave()
    try:
        wait_for(lambda: "cannot write to its disk" in site.client.get("/readyz").text)
    finally:
        site.admin.config_set("save", "")
        blocked.rmdir()


@pytest.mark.parametrize(
    ("rules", "login", "database", "words"),
    [
        ("~* &* +@all", "app:wrong", 0, "user name or password"),
        ("~* &* +@all", "app:right", 99, "no database with the number"),
        ("~other:* &* +@all", "app:right", 0, "lacks a permission"),
        ("~* +@all", "app:right", 0, "lacks a permission"),
        ("~* &airsel:* +@all", "app:right", 0, "lacks a permission"),
        ("~* &* +@all -@dangerous", "app:right", 0, "lacks a permission"),
    ],
)
def test_a_redis_that_will_never_let_it_in_stops_the_start(site, rules, login, database, words):
    site.admin.execute_command("ACL", "SETUSER", "app", "reset", "on", ">right", *rules.split())
    with pytest.raises(SettingsError, match=words):
        check_at_start(Settings(redis_url=site.redis_url.replace("//", f"//{login}@") + f"?db={database}"))


@pytest.mark.parametrize(
    "command", [("serve", "--port", free_port()), ("worker", "--queues", "mail")], ids=["serve", "worker"]
)
def test_each_role_checks_redis_as_it_starts(site, command):
    output = site.command(*command, code=2, redis_url=site.redis_url.replace("//", "//nobody:hunter2@"))
    assert ("user name or password" in output, "hunter2" in output, "Traceback" in output) == (True, False, False)


def test_a_redis_that_is_down_does_not_stop_the_start(tmp_path, caplog):
    check_at_start(Settings(redis_url=f"unix://{tmp_path}/none"))
    assert caplog.messages == ["Redis takes no writes yet"]


def test_the_acl_of_the_manual_serves_every_command_and_reaches_nothing_else(site, press_brake):
    site.client.submit(press_brake)
    site.admin.acl_log_reset()
    url = grant_least_acl(site.admin, site.redis_url)
    site.command("backup", "airsel.backup", redis_url=site.redis_url)
    for command in ("restore airsel.backup --replace", "usage", "prune --caller local", "backup airsel.backup"):
        site.command(*command.split(), redis_url=url)
    check_at_start(Settings(redis_url=url))
    assert site.admin.acl_log() == []

    with connect(url, 5) as user:
        for command in ("GET other", "DEL unacked", "PUBLISH other news", "FLUSHDB", "CONFIG GET dir", "SCRIPT FLUSH"):
            with pytest.raises(NoPermissionError):
                user.execute_command(*command.split())
