"""Callers that are slow, stalled, idle or faulty, on a real `airsel serve`."""

import json
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPResponse

import pytest
import requests
from flask import Flask, Response

from airsel.services.hosting.connections import HttpServer, HttpSettings
from airsel.services.hosting.processes import listen
from tests.support.service import Stack, is_alive, problem, wait_for
from tests.support.sockets import answer, callers

GET = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n"
POST = b"POST /v1/batches HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
IDLE = {"silent": b"", "kept alive": GET + b"\r\n", "slow to hang up": GET + b"Connection: close\r\n\r\n"}
STALLED = {
    "in the headers": GET,
    "in the body": POST + b"Content-Length: 9999\r\n\r\n[",
    "in a chunk": POST + b"Transfer-Encoding: chunked\r\n\r\nff\r\n[",
}


@pytest.fixture(scope="module")
def hasty(tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("hasty"))) as stack:
        stack.redis()
        yield stack.api(http_timeout_seconds=1, keep_alive_seconds=2)


@contextmanager
def serving(app, **settings):
    """Yield the server of a toy app, run in this process."""
    over = threading.Event()
    server = HttpServer(app, listen("127.0.0.1", 0), HttpSettings(**settings))
    thread = threading.Thread(target=server.serve, args=[over.is_set])
    thread.start()
    try:
        yield server
    finally:
        over.set()
        thread.join()
        server.task_dispatcher.shutdown()


@pytest.mark.parametrize("data", [*IDLE.values(), *STALLED.values()], ids=[*IDLE, *STALLED])
def test_200_idle_or_stalled_callers_hold_nobody_up(service, press_brake, data):
    with callers(service.port, data, 200):
        assert requests.get(f"{service.url}/healthz", timeout=5).ok
        assert service.post("/v1/selections", json=press_brake, timeout=5).status_code == 202


def test_a_stalled_request_gets_a_408_and_an_idle_connection_is_kept_longer(hasty):
    with ExitStack() as opened:
        idle, *stalled = (opened.enter_context(callers(hasty.port, data))[0] for data in (b"", *STALLED.values()))
        for connection in stalled:
            status, body = answer(connection)
            assert (status, body["status"], connection.recv(1)) == (408, 408, b"")
        idle.sendall(GET + b"\r\n")
        assert (answer(idle)[0], idle.recv(1)) == (200, b"")


def test_a_trickle_is_cut_off_but_a_slow_upload_and_a_long_wait_are_not(hasty, press_brake):
    def send_slowly(data, step):
        with callers(hasty.port, b"") as (connection,):
            for start in range(0, 20 * step, step):
                connection.sendall(data[start : start + step])
                time.sleep(0.1)
            return answer(connection)[0]

    body = json.dumps([press_brake]).encode().ljust(9000)
    upload = POST + b"Content-Length: 9000\r\n\r\n" + body
    with ThreadPoolExecutor() as pool:
        wait = pool.submit(hasty.get, hasty.submit(press_brake), headers={"Prefer": "wait=3"})
        assert list(pool.map(send_slowly, [upload, upload], [1, 500])) == [408, 202]
    assert (wait.result().json()["status"], wait.result().elapsed.total_seconds() >= 3) == ("queued", True)


def test_it_keeps_a_connection_for_longer_than_a_load_balancer_does():
    assert HttpSettings().keep_alive_seconds > 60


@pytest.mark.parametrize("whole", [True, False], ids=["in one piece", "streamed"])
def test_a_slow_and_steady_download_arrives_whole(whole, caplog):
    """25 kB/s under a timeout of 30 s is 750 kB/s under one of 1 s."""
    app, pieces = Flask(__name__), [bytes(2**20)] * 8
    app.add_url_rule("/", "file", lambda: Response(b"".join(pieces) if whole else iter(pieces)))
    with serving(app, http_timeout_seconds=1) as server, callers(int(server.effective_port), b"") as (connection,):
        connection.sendall(b"GET / HTTP/1.1\r\n\r\n")
        response, size = HTTPResponse(connection), 0
        response.begin()
        for _ in range(20):
            size += len(response.read(75_000))
            time.sleep(0.1)
        assert size + len(response.read()) == 8 * 2**20
    assert "An answer was cut off" not in caplog.messages


def test_stalled_downloads_hold_nobody_up_read_no_more_of_the_file_and_time_out(caplog):
    app, piece, read, closed = Flask(__name__), bytes(2**20), [], []

    def pieces():
        try:
            for _ in range(1000):
                read.append(1)
                yield piece
        finally:
            closed.append(1)

    app.add_url_rule("/file", "file", lambda: Response(pieces()))
    app.add_url_rule("/", "other", lambda: "ok")
    with serving(app, http_timeout_seconds=3) as server:
        port = int(server.effective_port)
        with callers(port, b"GET /file HTTP/1.1\r\n\r\n", 70):  # more than there are threads
            assert (requests.get(f"http://127.0.0.1:{port}/", timeout=20).text, closed) == ("ok", [])
            wait_for(lambda: len(closed) == 70)
        assert (len(read) < 70 * 20, caplog.messages.count("An answer was cut off")) == (True, 70)
        wait_for(lambda: len(server.task_dispatcher.threads) == 64)


def test_the_longest_silent_connection_makes_room_for_a_new_one():
    with serving(Flask(__name__), max_connections=10) as server, callers(int(server.effective_port), b"", 30) as idle:
        assert requests.get(f"http://127.0.0.1:{server.effective_port}/", timeout=20).status_code == 404
        assert idle[0].recv(1) == b""


@pytest.mark.parametrize("expect", [b"", b"Expect: 100-continue\r\n"])
def test_a_body_far_over_the_limit_is_refused_before_it_is_sent(hasty, expect):
    with callers(hasty.port, POST + expect + b"Content-Length: 5000000000\r\n\r\n") as (connection,):
        status, body = answer(connection)
    assert (status, "limit of 20 MB" in body["detail"]) == (413, True)


@pytest.mark.parametrize(
    ("start", "rest", "status"),
    [
        pytest.param(POST, b"\r\n", 400, id="no length"),
        pytest.param(POST, b"Content-Length: 0\r\n\r\n", 400, id="a length of 0"),
        pytest.param(POST, b"Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n", 400, id="no chunks"),
        pytest.param(GET, b"\r\n", 200, id="a GET"),
    ],
)
def test_a_request_that_expects_to_continue_and_has_no_body_is_answered(hasty, start, rest, status):
    with callers(hasty.port, start + b"Expect: 100-continue\r\n" + rest) as (connection,):
        assert answer(connection)[0] == status
        connection.sendall(GET + b"\r\n")
        assert answer(connection)[0] == 200


@pytest.mark.parametrize("form", [lambda pieces: b"".join(pieces), iter], ids=["with a length", "in chunks"])
def test_a_caller_who_sends_all_of_such_a_body_still_reads_the_refusal(service, form):
    response = service.post("/v1/batches", data=form([bytes(2**20)] * 40), headers={"Content-Type": "application/json"})
    assert "limit of 20 MB" in problem(response, 413)["detail"]


@pytest.mark.parametrize(
    ("data", "status"),
    [
        pytest.param(b"hello\r\n\r\n", 400, id="not HTTP"),
        pytest.param(b"GET http://[ HTTP/1.1\r\n\r\n", 400, id="no address"),
        pytest.param(POST + b"Content-Length: -1\r\n\r\n", 400, id="no length"),
        pytest.param(POST + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n", 400, id="no chunk"),
        pytest.param(b"GET /" + b"x" * 9000 + b" HTTP/1.1\r\n\r\n", 414, id="long address"),
        pytest.param(b"GET /" + b"x" * 90_000 + b" HTTP/1.1\r\n\r\n", 414, id="address past the limit of all headers"),
        pytest.param(GET + b"X-Long: xxxxxxxx\r\n" * 9000, 431, id="many headers"),
    ],
)
def test_faulty_http_gets_a_problem_document(hasty, data, status):
    with callers(hasty.port, data) as (connection,):
        got, body = answer(connection)
    assert (got, body["status"]) == (status, status)


def test_its_processes_are_replaced_and_finish_their_answers_before_they_stop(stack, press_brake):
    stack.redis()
    api = stack.api(web_processes=2)
    first = wait_for(lambda: len(found := api.process.descendants()) == 2 and found)
    for process in first:
        process.kill()
    wait_for(lambda: not any(map(is_alive, first)) and api.get("/healthz").ok)
    family = wait_for(lambda: len(found := api.process.descendants()) == 2 and found)

    def refuses_connections():
        with suppress(ConnectionError), callers(api.port, b""):
            return False
        return True

    body = json.dumps([press_brake]).encode()
    with callers(api.port, POST + b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)) as (connection,):
        assert connection.recv(100).startswith(b"HTTP/1.1 100")
        api.process.send(signal.SIGTERM)
        wait_for(refuses_connections)
        connection.sendall(body)
        assert answer(connection)[0] == 202
    assert (api.process.popen.wait(30), any(map(is_alive, family))) == (0, False)
