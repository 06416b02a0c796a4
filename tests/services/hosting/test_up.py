"""`airsel up`: its children, its data folder and its messages."""

import os
import re
import signal
import socket
import sys

import pytest

from airsel.services.hosting.embedded import redis_at_hand
from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore
from tests.support.service import free_port, is_alive, wait_for

pytestmark = pytest.mark.slow


def stored_status(data_dir, path):
    with redis_at_hand(Settings(data_dir=data_dir)) as settings:
        return JobStore(settings).get("local", "selection", path.rpartition("/")[2]).status


def test_the_demo_sheet_survives_ctrl_c_and_a_restart(stack):
    data_dir = stack.folder / ("a long name, ż? " * 8) / "data"  # no socket can have such a path
    service = stack.up("--demo", data_dir=data_dir)
    path = wait_for(lambda: re.search(r"(/v1/selections/\w+)/sheet.pdf", service.process.output))[1]
    sheet = service.get(f"{path}/sheet.pdf").content
    assert sheet.startswith(b"%PDF")
    assert service.ended(path)["result"]["selection"]["model"] in service.process.output
    assert stored_status(data_dir, path) == "done"

    second = stack.airsel("up", "--port", free_port(), "--data-dir", data_dir)
    assert second.popen.wait(60) == os.EX_TEMPFAIL
    assert "Another Airsel is using" in second.output

    family = service.process.descendants()
    assert service.process.stop(signal.SIGINT) == 0
    wait_for(lambda: not any(map(is_alive, family)))
    assert stored_status(data_dir, path) == "done"

    again = stack.up(data_dir=data_dir, site_name="Another Name")
    assert again.get(f"{path}/sheet.pdf").content == sheet
    assert again.process.stop(signal.SIGTERM) == 0


def test_it_restarts_killed_children_and_loses_no_accepted_job(stack, press_brake):
    service = stack.up(lease_seconds=1)
    service.select(press_brake)

    paths = []
    for name in ("valkey", "--queues singles", "airsel serve"):
        wait_for(lambda: service.get("/readyz").ok)
        paths += [service.submit(press_brake) for _ in range(10)]
        child = service.process.child(name)
        family = [child, *child.children()]
        child.kill()
        wait_for(lambda: not any(map(is_alive, family)))  # noqa: B023
    assert {service.ended(path)["status"] for path in paths} == {"done"}

    if sys.platform == "linux":
        family = service.process.descendants()
        service.process.stop(signal.SIGKILL)
        wait_for(lambda: not any(map(is_alive, family)))


@pytest.mark.parametrize("command", ["up", "serve"])
def test_it_names_a_busy_port_and_exits_so_as_to_be_restarted(stack, command):
    stack.redis()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        process = stack.airsel(command, "--port", port, redis_url=stack.redis_url)
        assert process.popen.wait(60) == os.EX_TEMPFAIL
    assert f"port {port}: Address already in use" in process.output


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("up", {"max_queue": "many"}, "AIRSEL_MAX_QUEUE must be a whole number"),
        ("up", {"catalog_dir": "no-such-folder"}, "no-such-folder"),
        ("worker", {}, "AIRSEL_REDIS_URL is not set"),
    ],
)
def test_it_explains_a_bad_setup(stack, command, settings, words):
    process = stack.airsel(command, **settings)
    assert process.popen.wait(60) == 2
    assert words in process.output
    assert "Traceback" not in process.output


def test_the_command_line_starts_without_the_service_libraries(stack):
    process = stack.run(sys.executable, "-X", "importtime", "-m", "airsel", "--help")
    assert process.popen.wait(60) == 0
    assert not re.findall(r"\| +(flask|celery|redis)$", process.output, re.MULTILINE)
