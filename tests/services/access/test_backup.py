"""`airsel backup` and `airsel restore`."""

import io
import stat
import threading

import pytest

from airsel.workers.store import backup
from airsel.workers.store.backup_format import ArchiveWriter, BadArchive
from airsel.workers.store.job_store import Idempotency
from airsel.workers.store.jobs import JobOutcome
from airsel.workers.store.keyring import KeyRing
from airsel.workers.store.links import signed_url
from tests.support.service import need_program, problem, wait_for
from tests.support.toy_jobs import toy

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("toy_kinds")]


@pytest.fixture
def source(stack):
    stack.redis()
    return stack.store()


@pytest.fixture
def target(source, stack):
    return stack.store(redis_url=stack.redis_url.removesuffix("0") + "1")


def saved(store):
    file = io.BytesIO()
    backup.back_up(store, file)
    return file


def contents(store):
    redis = store.redis
    readers = {
        b"string": redis.get,
        b"hash": redis.hgetall,
        b"set": redis.smembers,
        b"list": lambda key: redis.lrange(key, 0, -1),
        b"zset": lambda key: redis.zrange(key, 0, -1, withscores=True),
    }
    return {key: readers[redis.type(key)](key) for key in redis.keys("airsel:*") if key != b"airsel:progress"}


def finish_next(store):
    job = store.claim("batch")
    return job and store.finish(job, JobOutcome(outputs={"text": job.id.encode()}, counts={"parts": 1}))


def test_a_service_moves_to_an_external_redis_and_back(stack, press_brake):
    service = stack.up()
    key = stack.key("sales")
    sales = service.with_key(key)
    done = sales.select(press_brake)
    path = f"/v1/selections/{done['id']}"
    sheet = sales.get(f"{path}/sheet.pdf").content
    batch = sales.post("/v1/batches?email=buyer@example.com", json=[press_brake, {}]).headers["Location"]
    quote = wait_for(lambda: (sales.ended(batch)["email"] or {}).get("finished_at") and sales.get(batch).json())
    workbook = sales.get(f"{batch}/results.xlsx").content
    store = stack.store(public_url="https://airsel.example.com")
    link = signed_url(store, store.get("sales", "selection", done["id"]), f"{path}/sheet.pdf").url
    assert "Saved 2 jobs (batch: 1, selection: 1)" in stack.command("backup", "one", "--data-dir", "data")
    assert stat.S_IMODE((stack.folder / "one").stat().st_mode) == 0o600
    service.process.kill()

    stack.redis(program=need_program("redis-server"))
    stack.command("restore", "one", redis_url=stack.redis_url)
    sales = stack.api().with_key(key)
    unfinished = [sales.submit(press_brake), sales.post("/v1/batches", json=[press_brake]).headers["Location"]]
    stack.command("backup", "two", redis_url=stack.redis_url)
    assert "--replace" in stack.command("restore", "two", "--data-dir", "data", code=2)
    assert "Restored 4 jobs" in stack.command("restore", "two", "--data-dir", "data", "--replace")

    service = stack.up()
    problem(service.get(path), 401)
    sales = service.with_key(key)
    assert [sales.get(path).json(), sales.get(batch).json()] == [done, quote]
    assert sales.get(f"{batch}/results.xlsx").content == workbook
    assert service.get(link.removeprefix("https://airsel.example.com")).content == sheet
    assert [sales.ended(each)["status"] for each in unfinished] == ["done", "done"]


def test_every_key_comes_back_as_it_was(source, target):
    source.submit("a", toy("echo", reference="Łódź", parts=[toy("echo") for _ in range(3)]), Idempotency("k", b""))
    source.submit("b", toy("echo"))
    finish_next(source)
    source.retry(source.claim("batch"), "Later.", 60)
    source.cancel(source.submit("b", toy("echo")))
    KeyRing(source.redis).add("a")
    source.redis.pipeline().sadd("airsel:a", b"\xff", b"").rpush("airsel:b", 2, 1, 2).zadd(
        "airsel:c", {"x": 0.1, "y": float("inf")}
    ).set("airsel:d", b"\0", ex=600).set("theirs", 1).execute()
    expected = contents(source)
    KeyRing(source.redis).begin_session("key", 60)

    file = saved(source)
    assert backup.check(file) == {"toy-batch": 3}
    backup.restore(target, file, replace=False)
    assert contents(target) == expected
    assert 500 < target.redis.ttl("airsel:d") <= 600
    assert not target.redis.exists("theirs")

    source.submit("c", toy("echo", parts=[toy("echo")]))
    source.redis.delete("airsel:metrics")
    backup.restore(source, file, replace=True)
    assert contents(source) == expected
    assert source.redis.exists("theirs")


def test_a_running_job_runs_again_with_what_it_had_written(source, target):
    source.submit("a", toy("echo"))
    running = source.claim("batch")
    source.write(running, "progress", b"half")
    backup.restore(target, saved(source), replace=False)
    again = target.claim("batch")
    assert (again.id, again.attempts, target.output(again, "progress")) == (running.id, 1, b"half")
    assert not target.finish(running, JobOutcome())


def test_no_job_is_torn_while_others_finish_and_delete(source, target):
    stop = threading.Event()

    def churn():
        while not stop.is_set():
            jobs = [source.submit("a", toy("echo", parts=[toy("echo") for _ in range(8)])) for _ in range(3)]
            while finish_next(source):
                pass
            for job in jobs:
                source.delete(job)

    thread = threading.Thread(target=churn)
    thread.start()
    try:
        files = []
        while len(files) < 25:
            files += [file] if backup.check(file := saved(source)) else []
    finally:
        stop.set()
        thread.join()
    for file in files:
        backup.restore(target, file, replace=True)
        while finish_next(target):
            pass
        jobs = target.page("a", "toy-batch", limit=9).jobs
        assert len(target.redis.keys("airsel:job:*")) == 9 * len(jobs) > 0
        for job in jobs:
            assert (job.status, job.counts) == ("done", {"parts": 8})
            assert all(target.output(part, "text") == part.id.encode() for part in target.children(job, job.kind))


def test_an_archive_without_keys_does_not_open_a_closed_service(source, target):
    KeyRing(target.redis).add("a")
    with pytest.raises(backup.CannotRestore, match="already"):
        backup.restore(target, saved(source), replace=False)
    backup.restore(target, saved(source), replace=True)
    assert (KeyRing(target.redis).is_closed(), KeyRing(target.redis).records()) == (True, [])


def test_it_keeps_what_is_there_when_the_archive_would_not_fit(source):
    source.redis.set("airsel:ballast", bytes(9_000_000))
    file = saved(source)
    source.redis.config_set("maxmemory", 8_000_000)
    with pytest.raises(backup.CannotRestore, match="do not fit"):
        backup.restore(source, file, replace=True)
    assert source.redis.exists("airsel:ballast")


def test_any_changed_byte_or_cut_is_found(source):
    source.submit("a", toy("echo"))
    data = saved(source).getvalue()
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :], data + data[at:]):
            with pytest.raises(BadArchive):
                backup.check(io.BytesIO(damaged))


@pytest.mark.parametrize(
    "record", [(b"string", b"theirs", b"1"), (b"other", b"airsel:a", b"1"), (b"hash", b"airsel:a", b"1")]
)
def test_it_refuses_records_that_it_would_not_write(record):
    archive = ArchiveWriter(file := io.BytesIO())
    archive.add(*record)
    archive.finish()
    with pytest.raises(BadArchive, match="it holds"):
        backup.check(file)


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"a,b\n", "not an Airsel backup"), (b"AIRSEL-BACKUP 2\n", "later release"), (b"AIRSEL-BACKUP 1\n", "cut short")],
)
def test_a_bad_file_is_named_and_nothing_is_written(stack, data, words):
    (stack.folder / "file").write_bytes(data)
    assert words in stack.command("restore", "file", "--replace", "--data-dir", "data", code=2)
    assert not (stack.folder / "data").exists()


def test_a_failed_backup_leaves_the_last_one(stack):
    stack.redis().kill()
    (folder := stack.folder / "backups").mkdir()
    (folder / "last").write_text("earlier")
    stack.command("backup", folder / "last", code=1, redis_url=stack.redis_url)
    assert [file.read_text() for file in folder.iterdir()] == ["earlier"]
