"""Who may send a large body, and how much of all such bodies is held, on a real `airsel serve` with keys."""

import json
import re
from contextlib import ExitStack, closing, suppress
from http.client import HTTPResponse
from pathlib import Path

import pytest

from tests.support.service import Client, Stack, wait_for
from tests.support.sockets import answer, callers

MB = 2**20
LARGE = f"Content-Length: {19 * MB}"
CHUNKED = "Transfer-Encoding: chunked"
EXPECT = "Expect: 100-continue"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("uploads"))) as stack:
        stack.redis()
        stack.sales_key = stack.key("sales")
        stack.bearer = f"Authorization: Bearer {stack.sales_key}"
        stack.client = stack.api(max_spool_mb=25, web_processes=2)
        yield stack


def head(target, *headers):
    return "\r\n".join([f"{target} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()


def status(connection):
    """Return the status of the first answer, be it only a 100."""
    connection.settimeout(5)
    return int(connection.recv(2**16).split()[1])


def spooled(site):
    """Return the bytes of the deleted files that the API's processes have open."""
    size = 0
    for process in site.client.process.descendants():
        for file in Path(f"/proc/{process.pid}/fd").glob("*"):
            with suppress(OSError):
                size += file.stat().st_size if str(file.readlink()).endswith("(deleted)") else 0
    return size


def token(page):
    return re.search(r'name="csrf_token" value="(\w+)"', page.text)[1]


@pytest.mark.parametrize(
    ("target", "headers", "wanted"),
    [
        ("POST /v1/batches", [LARGE], 401),
        ("POST /v1/batches", [LARGE, EXPECT], 401),
        ("POST /v1/batches", [CHUNKED], 401),
        ("POST /v1/quotes", [CHUNKED, EXPECT], 401),
        ("POST /v1/batches", [LARGE, "Authorization: Bearer wrong"], 401),
        ("POST /v1/batches", [LARGE, "Cookie: airsel_session=ended"], 401),
        ("POST /v1/batches", [LARGE, "Sec-Fetch-Site: cross-site"], 403),
        ("POST /quotes/upload", [LARGE, "Content-Type: multipart/form-data; boundary=x"], 303),
        ("POST /sign-in", [LARGE], 413),
        ("POST /questions/0123?link=forged", [LARGE], 413),
        ("GET /healthz", [LARGE], 413),
        ("GET /v1/selections/0123?link=forged", [LARGE], 413),
        ("POST /nowhere", [LARGE], 404),
        ("PUT /v1/batches", [LARGE], 405),
    ],
)
def test_a_large_body_with_no_caller_is_refused_on_its_headers(site, target, headers, wanted):
    with callers(site.client.port, head(target, *headers)) as (connection,):
        assert status(connection) == wanted


@pytest.mark.parametrize(("target", "wanted"), [("POST /sign-in", 413), ("POST /quotes/upload", 303)])
def test_a_form_in_chunks_is_refused_once_it_is_large(site, target, wanted):
    with callers(site.client.port, head(target, CHUNKED) + b"%x\r\n" % (19 * MB) + bytes(2 * MB)) as (connection,):
        assert (status(connection), spooled(site)) == (wanted, 0)


def test_a_caller_who_sends_the_body_anyway_reads_the_refusal(site):
    assert site.client.post("/v1/batches", data=bytes(19 * MB)).status_code == 401


@pytest.mark.parametrize("chunked", [False, True], ids=["with a length", "in chunks"])
def test_a_key_holder_is_told_to_continue_and_counted_once(site, press_brake, chunked):
    body, redis = json.dumps([press_brake]).encode().ljust(MB), site.store().redis
    redis.delete("airsel:rate:caller:sales")
    headers = (site.bearer, EXPECT, "Content-Type: application/json", CHUNKED if chunked else f"Content-Length: {MB}")
    # Behind another request on the same connection.
    with callers(site.client.port, head("GET /healthz") + head("POST /v1/batches", *headers)) as (connection,):
        stream = connection.makefile("rb")
        wait_for(lambda: stream.readline().startswith(b"HTTP/1.1 100") and stream.readline())
        connection.sendall(b"%x\r\n%b\r\n0\r\n\r\n" % (MB, body) if chunked else body)
        assert (answer(connection)[0], redis.get("airsel:rate:caller:sales")) == (202, b"1")


def test_a_session_may_upload_and_a_small_form_comes_back_filled_in_once_it_has_ended(site):
    with Client(site.client.port, None, None) as browser:
        form = {"csrf_token": token(browser.get("/sign-in")), "reference": "Mill 7"}
        assert browser.post("/sign-in", data=form | {"key": site.sales_key}, allow_redirects=False).status_code == 303
        read = browser.post("/quotes/upload", data=form, files={"file": ("notes.bin", bytes(MB))})
        assert (read.status_code, "Mill 7" in read.text) == (422, True)
        del browser.cookies["airsel_session"]
        again = browser.post("/quotes/upload", data=form, files={"file": ("notes.bin", bytes(100_000))})
        assert (again.status_code, "Mill 7" in again.text) == (401, True)


def test_all_processes_together_hold_no_more_than_the_cap_and_free_it_again(site, press_brake):
    sales = site.client.with_key(site.sales_key)
    batch = {"data": json.dumps([press_brake]).ljust(19 * MB), "headers": {"Content-Type": "application/json"}}
    with ExitStack() as opened:
        opened.enter_context(callers(sales.port, head("POST /v1/batches", site.bearer, LARGE) + bytes(18 * MB)))
        wait_for(lambda: spooled(site) > 17 * MB)
        for length, start in [(LARGE, b""), (CHUNKED, b"%x\r\n" % (19 * MB))] * 2:
            data = head("POST /v1/batches", site.bearer, length) + start + bytes(18 * MB)
            response = HTTPResponse(opened.enter_context(callers(sales.port, data))[0])
            response.begin()
            assert (response.status, response.getheader("Retry-After")) == (503, "30")
            assert spooled(site) <= 25 * MB
        page = sales.post("/quotes/upload", files={"file": ("list.csv", bytes(18 * MB))})
        assert (page.status_code, "no room for another upload" in page.text, "<html" in page.text) == (503, True, True)
        assert sales.post("/v1/selections", json=press_brake).status_code == 202
    wait_for(lambda: spooled(site) == 0)
    for _ in range(2):  # the room of one that has been answered is freed too
        wait_for(lambda: sales.post("/v1/batches", **batch).status_code == 202, timeout=10)
