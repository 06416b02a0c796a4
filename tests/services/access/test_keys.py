"""`airsel keys`, and what a key changes."""

import json
import re
import signal

from tests.support.service import Client, free_port, problem, wait_for

KEY = re.compile(r"airsel_(\w{8})_\w{64}")


def test_keys_hold_at_once_and_a_caller_keeps_its_jobs(stack, press_brake):
    stack.redis()
    api = stack.api()
    early = api.submit(press_brake)

    def keys(*arguments, code=0):
        return stack.command("keys", *arguments, code=code, redis_url=stack.redis_url)

    old = KEY.search(keys("add", "Sales"))
    refused = api.get(early)
    problem(refused, 401)
    assert refused.headers["WWW-Authenticate"].startswith("Bearer")
    problem(api.with_key(old[0]).get(early), 404)
    assert api.with_key(stack.key("local")).get(early).ok

    path = api.with_key(old[0]).submit(press_brake)
    new = stack.key("sales")
    assert old[1] in keys("revoke", old[1])
    problem(api.with_key(old[0]).get(path), 401)
    assert api.with_key(new).get(path).ok
    listed = keys("list", "--json")
    assert [key["caller"] for key in json.loads(listed)] == ["local", "sales"]
    stored = b"".join(file.read_bytes() for file in stack.folder.glob("appendonlydir/*")).decode("latin-1")
    assert old[1] in stored
    assert not [key for key in (old[0], new) if key[-64:] in stored + listed]

    keys("revoke", "local")
    assert "nobody can call" in keys("revoke", "sales")
    problem(api.get(early), 401)
    problem(stack.api().get(early), 401)


def test_it_explains_a_bad_command(stack):
    assert "letters, digits" in stack.command("keys", "add", "a:b", code=2)
    assert "There is no Airsel data" in stack.command("keys", "list", "--data-dir", "typo", code=2)
    assert not (stack.folder / "typo").exists()
    server = stack.redis()
    assert "No key has this id" in stack.command("keys", "revoke", "nobody", code=2, redis_url=stack.redis_url)
    server.kill()
    output = stack.command("keys", "list", code=1, redis_url=stack.redis_url.replace("//", "//:hunter2@"))
    assert "Redis failed" in output
    assert "hunter2" not in output


def test_losing_redis_never_opens_the_service(stack):
    server = stack.redis()
    key = stack.key("sales")
    api = stack.api()
    keyed = api.with_key(key)

    server.send(signal.SIGSTOP)
    problem(keyed.get("/v1/catalog/errata", timeout=2.9), 503)  # one timeout only
    assert api.get("/healthz", headers={"Host": "airsel.example.com"}, timeout=1.4).ok
    server.kill()
    problem(api.get("/v1/selections"), 401)
    problem(keyed.get("/v1/selections"), 503)
    assert re.findall(r"(?m)^\w.*", keyed.get("/metrics").text) == ["airsel_redis_up 0.0"]
    unsure = stack.api()
    problem(unsure.get("/v1/catalog/errata"), 503)

    server.start()
    wait_for(lambda: keyed.get("/v1/selections").ok)
    stack.store().redis.flushall()
    api.process.child("airsel serve").kill()  # its replacement must remember too
    problem(wait_for(lambda: [api.get("/v1/selections")])[0], 401)
    problem(unsure.with_key(key).get("/v1/selections"), 401)


def test_it_listens_beyond_loopback_only_with_keys(stack):
    stack.redis()
    port = free_port()
    serve = ("serve", "--host", "0.0.0.0", "--port", port)
    assert "airsel keys add" in stack.command(*serve, code=2, redis_url=stack.redis_url)

    key = stack.key("sales")
    api = Client(port, stack.airsel(*serve, redis_url=stack.redis_url), stack.redis_url).wait_until_up()
    proxied = {"Host": "airsel.example.com", "X-Forwarded-For": "192.0.2.1"}
    assert api.with_key(key).get("/v1/selections", headers=proxied).ok
    problem(api.get("/v1/selections", headers=proxied), 401)


def test_the_demo_runs_with_keys_and_prints_links_that_work(stack):
    assert KEY.search(stack.command("keys", "add", "sales", "--data-dir", "data"))
    service = stack.up("--demo")
    link = wait_for(lambda: re.search(r"Sheet: +http://[^/]+(\S+)\n", service.process.output))[1]
    assert service.get(link).content.startswith(b"%PDF")
    problem(service.get(link.partition("?")[0]), 401)
