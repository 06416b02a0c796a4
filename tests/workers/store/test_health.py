"""A Redis that refuses writes, may lose jobs, or will not let Airsel in."""

import socket
import ssl
import threading
from contextlib import closing, contextmanager, suppress
from datetime import datetime

import pytest
import trustme
from redis.exceptions import NoPermissionError

from airsel.services.app import create_app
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


@contextmanager
def tls_port(certificate):
    """Yield a port that shows a certificate, or with none answers as a Redis without TLS does."""
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    if certificate:
        certificate.configure_cert(tls)

    def serve():
        with suppress(OSError):
            while True:
                with listener.accept()[0] as caller, suppress(OSError):
                    if certificate:
                        tls.wrap_socket(caller, server_side=True).close()
                    else:
                        caller.recv(2**16)
                        caller.sendall(b"-ERR unknown command\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]
        listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize("words", ["not trusted", "another host", "expired", "No encrypted connection"])
def test_a_fault_of_tls_is_named(tmp_path, caplog, words):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    certificate = {
        "not trusted": trustme.CA().issue_cert("127.0.0.1"),
        "another host": authority.issue_cert("other.example.com"),
        "expired": authority.issue_cert("127.0.0.1", not_after=datetime(2001, 1, 1)),
    }.get(words)
    with tls_port(certificate) as port:
        settings = Settings(redis_url=f"rediss://127.0.0.1:{port}?ssl_ca_certs={tmp_path}/ca.pem")
        check_at_start(settings)
        assert words in caplog.records[0].data["cause"]
        assert words in create_app(settings).test_client().get("/readyz").json["detail"]


def test_a_worker_names_an_untrusted_certificate_at_each_try(stack):
    with tls_port(trustme.CA().issue_cert("127.0.0.1")) as port:
        stack.redis_url = f"rediss://127.0.0.1:{port}"
        worker = stack.worker("mail")
        line = wait_for(lambda: [each for each in worker.output.splitlines() if "trying again" in each])[0]
    assert "certificate is not trusted" in line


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
