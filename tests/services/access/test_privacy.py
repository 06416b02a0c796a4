"""What stays out of logs, off the disk and away from other users."""

import json
import logging
import stat
from contextlib import suppress
from pathlib import Path

import pytest

from airsel.workers.logs import JsonFormatter
from tests.support.service import wait_for


def test_logs_hold_no_keys_links_or_addresses(site, press_brake):
    key = site.key("logged")
    caller = site.client.with_key(key)
    job = caller.select(press_brake | {"email": "buyer@example.com", "customer": "Acme Presses"})["id"]
    site.client.with_key(key[:-1]).get("/v1/selections", headers={"X-Forwarded-For": "192.0.2.7"})
    site.client.get(f"/v1/selections/{job}/sheet.pdf?link=1.2.signature", cookies={"airsel_session": "cookie-value"})
    site.client.get(f"/{key}")
    caller.get("/v1/selections", headers={"X-Long": key * 200})  # refused by the server, ahead of the app
    wait_for(lambda: caller.get(f"/v1/selections/{job}").json()["email"]["status"] == "saved")

    lines = "\n".join(line for line in site.client.process.output.splitlines() if not line.startswith("Airsel is"))
    assert job in lines
    secrets = (key[-60:-2], "signature", "cookie-value", "buyer@", "Acme", "192.0.2.7", "127.0.0.1")
    assert [text for text in secrets if text in lines] == []


def test_the_embedded_server_is_closed_to_other_users(site):
    socket = Path(site.redis_url.removeprefix("unix://"))
    private = (socket, socket.parent, site.folder / "data", site.folder / "data" / "redis")
    assert [stat.S_IMODE(path.stat().st_mode) for path in private] == [0o600, 0o700, 0o700, 0o700]
    assert site.client.process.child("valkey").net_connections("inet") == []


def test_deleted_data_leaves_the_append_only_file(stack, press_brake):
    service = stack.up(purge_hours=0.0003)

    def on_disk():
        with suppress(FileNotFoundError):  # a rewrite has just replaced a file
            return job.encode() in b"".join(file.read_bytes() for file in stack.folder.glob("data/redis/*/*"))

    stack.store().redis.config_set("rdbcompression", "no")  # or the id could hide in a rewritten file
    job = service.select(press_brake)["id"]
    wait_for(on_disk)
    service.delete(f"/v1/selections/{job}")
    wait_for(lambda: on_disk() is False)


@pytest.mark.parametrize(
    "words", ["Exception on", "Exception while serving", "uncaptured python exception, closing channel"]
)
def test_a_librarys_log_line_loses_the_path_of_a_request(words):
    record = logging.makeLogRecord({"name": "library", "msg": f"{words} /catalog/units/Acme Presses"})
    assert json.loads(JsonFormatter().format(record))["message"] == f"{words} [hidden]"
