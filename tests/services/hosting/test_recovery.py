"""A data folder whose files are damaged, or whose disk is full."""

import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from airsel.services.hosting.embedded import CannotLoad, redis_at_hand
from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import NewJob
from airsel.workers.store.keyring import KeyRing
from tests.support.service import Client, Stack, free_port, problem, wait_for

pytestmark = pytest.mark.slow

FIRST, LAST = "a" * 32, "b" * 32


def appended(data):
    return max(data.glob("redis/appendonlydir/*.incr.aof"))


def stored(data):
    with redis_at_hand(Settings(data_dir=data)) as settings:
        return [job.id for job in JobStore(settings).page("local", "selection", limit=9).jobs]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A folder with two jobs, and a backup of it."""
    with closing(Stack(tmp_path_factory.mktemp("original"))) as stack:
        with redis_at_hand(Settings(data_dir=stack.folder / "data")) as settings:
            store = JobStore(settings)
            store._bell.ring = lambda queues: None  # so that the file ends with the last job
            for job_id in (FIRST, LAST):
                store.submit("local", NewJob("selection", b"{}", id=job_id))
        stack.command("backup", "airsel.backup", "--data-dir", "data")
        yield stack.folder


@pytest.fixture
def data(original, tmp_path):
    return shutil.copytree(original / "data", tmp_path / "data")


def cut_in_the_last_job(whole):
    return whole[: whole.rindex(LAST.encode())]


TEARS = {
    "cut short": (cut_in_the_last_job, [FIRST]),
    "zeros in place of its end": (lambda whole: cut_in_the_last_job(whole).ljust(len(whole), b"\0"), [FIRST]),
    "zeros after its end": (lambda whole: whole + bytes(4096), [LAST, FIRST]),
    "text after its end": (lambda whole: whole + b"not a command\r\n", [LAST, FIRST]),
    "half a command": (lambda whole: whole + b"*3\r\n$3\r\nSET\r\n$9", [LAST, FIRST]),
    "a wild length": (lambda whole: whole + b"*3\r\n$3\r\nSET\r\n$99999999999999\r\nx", [LAST, FIRST]),
    "a stray comment": (lambda whole: whole + b"#\x01\x02", [LAST, FIRST]),
    "all zeros": (lambda whole: bytes(len(whole)), []),
}


@pytest.mark.parametrize(("tear", "kept"), TEARS.values(), ids=TEARS)
def test_a_torn_file_is_copied_and_cut_back_to_its_last_whole_write(data, caplog, tear, kept):
    file = appended(data)
    file.write_bytes(damaged := tear(file.read_bytes()))
    assert stored(data) == kept
    (copy,) = data.glob("redis/damaged-*/*")
    assert copy.read_bytes() == damaged
    (message,) = caplog.messages
    assert f"its last {len(damaged) - file.stat().st_size:,} bytes" in message
    assert (str(copy) in message, LAST in message, FIRST in message) == (True, kept == [FIRST], False)
    assert (stored(data), len(caplog.messages)) == (kept, 1)


def test_a_cut_that_takes_a_change_of_keys_says_so(data, caplog):
    with redis_at_hand(Settings(data_dir=data)) as settings:
        KeyRing(JobStore(settings).redis).add("sales")
    appended(data).write_bytes(appended(data).read_bytes()[:-20])
    assert stored(data) == [LAST, FIRST]
    assert "check `airsel keys list`" in caplog.text


def test_up_starts_on_a_torn_file(stack, data):
    appended(data).write_bytes(cut_in_the_last_job(appended(data).read_bytes()) + bytes(4096))
    service = stack.up(data_dir=data)
    assert [item["id"] for item in service.get("/v1/selections").json()["items"]] == [FIRST]
    assert "The append-only file was torn" in service.process.output


def test_restore_works_on_a_torn_file(stack, original, data):
    appended(data).write_bytes(cut_in_the_last_job(appended(data).read_bytes()) + bytes(4096))
    assert "was torn" in stack.command("restore", original / "airsel.backup", "--replace", "--data-dir", data)
    assert stored(data) == [LAST, FIRST]


@pytest.mark.parametrize("pattern", ["*.rdb", "*.manifest", "*.incr.aof"])
def test_other_damage_is_named_and_left_alone(data, pattern):
    (file,) = data.glob(f"redis/appendonlydir/{pattern}")
    file.write_bytes(damaged := b"*1\r\n$7\r\nNOTHING\r\n")
    with pytest.raises(CannotLoad, match=r"It says .+ `airsel restore BACKUP --replace`") as caught:
        stored(data)
    assert ("check-aof" in str(caught.value), file.read_bytes()) == (False, damaged)


def test_restore_sets_aside_files_that_cannot_be_mended_only_if_told_to(stack, original, data):
    (snapshot,) = data.glob("redis/appendonlydir/*.rdb")
    snapshot.write_bytes(damaged := snapshot.read_bytes()[:-20])
    restore = ("restore", original / "airsel.backup", "--data-dir", data)
    assert "--replace" in stack.command(*restore, code=2)
    output = stack.command(*restore, "--replace")
    (kept,) = data.glob("redis/damaged-*/appendonlydir/*.rdb")
    assert (kept.read_bytes(), str(kept.parent) in output, stored(data)) == (damaged, True, [LAST, FIRST])


def test_a_full_disk_is_named_and_no_accepted_job_is_lost(stack, press_brake):
    disk = stack.folder / "disk"
    disk.mkdir()
    # A small disk that only these processes can see.
    on_disk = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=40m none "$0" && exec "$@"', disk]
    if not shutil.which("unshare") or subprocess.run([*on_disk, "true"], capture_output=True).returncode:
        pytest.skip("this system lets no user mount a disk of its own")
    port, options = free_port(), ("--data-dir", disk / "data")
    process = stack.run(*on_disk, sys.executable, "-m", "airsel", "up", "--port", port, *options, concurrency=1)
    service = Client(port, process, None).wait_until_up()
    accepted = [service.submit(press_brake)]

    ballast = Path(f"/proc/{process.popen.pid}/root{disk}/ballast")
    with pytest.raises(OSError, match="No space"):
        ballast.write_bytes(bytes(40 * 2**20))
    while (response := service.post("/v1/selections", json=press_brake)).status_code == 202:
        accepted.append(response.headers["Location"])
    assert "disk of the data folder is full" in problem(response, 503)["detail"]
    wait_for(lambda: "disk of the data folder is full" in service.get("/readyz").text)
    wait_for(lambda: "Free some space" in process.output)

    ballast.unlink()
    assert {service.ended(path)["status"] for path in accepted} == {"done"}
