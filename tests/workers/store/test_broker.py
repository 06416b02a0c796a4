"""The broker on a Redis that is shared, or reached in any of the ways that its address allows."""

import socket
import sys
from contextlib import closing
from urllib.parse import quote

import pytest
import trustme
from celery import Celery

from airsel.settings import Settings, read_settings
from airsel.workers.store.broker import celery_app
from airsel.workers.store.job_store import JobStore, connect
from airsel.workers.store.jobs import NewJob
from tests.support.service import Stack, free_port, need_program, wait_for

PASSWORD = "p@ss;w/o:rd+?#&"


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    """A server with a password and a user, on a port, a TLS port and a socket."""
    program = need_program("redis-server")  # the embedded server has no TLS
    with closing(Stack(tmp_path_factory.mktemp("r"))) as stack:
        authority, ca, pem = trustme.CA(), stack.folder / "ca.pem", stack.folder / "server.pem"
        authority.cert_pem.write_to_path(ca)
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
        socket, tls_port = stack.folder / "a b", free_port()
        tls = ("--tls-port", tls_port, "--tls-cert-file", pem, "--tls-key-file", pem, "--tls-auth-clients", "no")
        stack.redis("--unixsocket", socket, *tls, program=program)
        admin = connect(stack.redis_url, 5)
        admin.execute_command("ACL", "SETUSER", "a@b", "on", ">of-the-user", "~*", "&*", "+@all")
        admin.config_set("requirepass", PASSWORD)
        host = stack.redis_url.split("/")[2]
        yield {"host": host, "tls": f"127.0.0.1:{tls_port}", "socket": quote(str(socket)), "ca": ca}


@pytest.mark.parametrize(
    ("address", "database"),
    [
        ("redis://:{password}@{host}", 0),
        ("redis://:{password}@{host}/3", 3),
        ("redis://:{password}@{host}?db=4", 4),
        ("redis://{host}/?db=5&password={password}&socket_timeout=5&client_name=airsel", 5),
        ("redis://a%40b:of-the-user@{host}/6", 6),
        ("redis://{host}/7?username=a%40b&password=of-the-user", 7),
        ("unix://:{password}@{socket}?db=8", 8),
        ("unix://{socket}?db=9&password={password}", 9),
        ("unix://a%40b:of-the-user@{socket}?db=10", 10),
        ("unix://{socket}?db=11&username=a%40b&password=of-the-user", 11),
        ("rediss://:{password}@{tls}?db=12&ssl_ca_certs={ca}", 12),
        ("rediss://:{password}@{tls}/13?ssl_cert_reqs=none", 13),
    ],
)
def test_a_job_and_its_message_reach_the_same_database_under_our_name(places, address, database, monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")  # another app's
    password = quote(PASSWORD, safe="")
    store = JobStore(read_settings(Settings, {"AIRSEL_REDIS_URL": address.format(password=password, **places)}))
    job = store.submit("local", NewJob("selection"))
    with connect(f"redis://:{password}@{places['host']}/{database}", 5) as redis:
        assert (redis.exists(f"airsel:job:{job.id}"), redis.llen("airsel.singles")) == (1, 1)
        assert [key for key in redis.scan_iter() if not key.startswith((b"airsel:", b"airsel."))] == []


def test_a_worker_runs_earlier_messages_and_leaves_another_apps_alone(stack, press_brake, monkeypatch):
    stack.redis()
    store = stack.store()
    # Plain Celery, with kombu's shared keys, is how release 0.1.0 sent its messages.
    plain = Celery(broker=stack.redis_url, set_as_current=False)
    monkeypatch.setattr(store._bell, "ring", lambda queues: None)
    job = store.submit("local", NewJob("selection", b"{}"))
    plain.send_task("airsel.run_next", ("singles",), queue="airsel.singles", ignore_result=True)

    plain.send_task("other.task", queue="other", ignore_result=True)
    with plain.connection() as connection:
        tag = connection.SimpleQueue("other").get(timeout=5).delivery_tag
        store.redis.zadd("unacked_index", {tag: 1})  # it has been running for far longer than any visibility timeout

        def others():
            return {key: store.redis.dump(key) for key in store.redis.scan_iter() if not key.startswith(b"airsel")}

        before = others()
        stack.worker()
        assert store.wait(job, 60).ended
        wait_for(lambda: store.redis.info("commandstats").get("cmdstat_llen", {}).get("calls", 0) > 10)  # some sweeps
        assert others() == before
        assert store.redis.llen("airsel.singles") == 0


@pytest.mark.skipif(sys.platform != "linux", reason="the options are Linux's")
def test_the_kernel_ends_each_connection_to_a_machine_that_has_fallen_silent(stack):
    stack.redis()
    with celery_app(stack.redis_url).connection() as broker:
        for client in (stack.store().redis, broker.default_channel.client):
            connected = client.connection_pool.get_connection()._sock
            assert connected.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
            assert connected.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == 10_000
