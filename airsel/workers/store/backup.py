"""Copies the store to an archive and back, whether or not the service is running.

An archive record is a Redis type, a key and the values to add to that key, so any Redis can load it. Each job is saved
with its descendants and its other revisions as they were at one instant. The index and queue entries that show these
jobs to lists and workers come after the jobs themselves.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.resources import files
from itertools import chain
from typing import IO, Any

from airsel.workers.store import keyring
from airsel.workers.store.backup_format import ArchiveWriter, BadArchive, read_archive
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.quote_store import NUMBERS
from airsel.workers.store.usage import SCAN, USAGE

Record = Sequence[bytes]

_JOB = b"airsel:job:"
_CLOSED = keyring.CLOSED.encode()
_OF_JOBS = tuple(b"airsel:" + name for name in (b"job:", b"children:", b"waiting:", b"index:", b"once:", b"revisions:"))
_SCHEDULES = (b"airsel:due", b"airsel:expiry")
# The prefixes of keys that are short-lived or can be rebuilt.
_NOT_SAVED = (keyring.SESSIONS.encode(), b"airsel:rate:", b"airsel:topping-up:", b"airsel:progress", USAGE.encode())
# By type of record: the command that writes it, and the number of items in one of its entries.
_WRITERS = {
    b"string": ("SET", 1),
    b"hash": ("HSET", 2),
    b"list": ("RPUSH", 1),
    b"set": ("SADD", 1),
    b"zset": ("ZADD", 2),
    b"expires": ("PEXPIREAT", 1),
}
_BYTES_PER_WRITE = 2**20
_MEMORY_PER_BYTE = 1.3  # Redis rounds each value up to a size of its allocator, and adds its own structures


class CannotRestore(Exception):
    """The archive cannot be restored into this store. The message says why, in words that can follow a colon."""


class _Deleted(Exception):
    """A job was deleted while its tree was being read."""


def back_up(store: JobStore, file: IO[bytes]) -> Counter[str]:
    """Write the store to a file. Return the number of jobs of each kind.

    Not saved: portal sessions, rate counts, each caller's storage total (`restore` adds it up again), the time of each
    queue's last claim, the locks on topping up the queues, and any Redis key outside `airsel:`, such as Celery's
    messages. A running job is saved as queued.
    """
    redis, archive = store.redis, ArchiveWriter(file)
    # Keys that belong to no job go first, so that a restored service demands an API key before it has any job.
    for key in _other_keys(redis):
        if not key.startswith(_NOT_SAVED):
            for record in _key_records(redis, key):
                archive.add(*record)
    read_tree = redis.register_script(files(__package__).joinpath("backup.lua").read_bytes())
    kinds: dict[bytes, str] = {}  # the kind of each top-level job saved so far, by id
    for job_id in (key.removeprefix(_JOB) for key in _scan(redis, _JOB)):
        while job_id not in kinds and (tree := read_tree(args=[job_id])):
            with suppress(_Deleted), archive.all_or_none():
                for record in _tree_records(redis, tree):
                    archive.add(*record)
                jobs = (dict(fields) for _, fields, *_ in tree)
                kinds |= {job[b"id"]: job[b"kind"].decode() for job in jobs if b"parent" not in job}
    archive.finish()
    return Counter(kinds.values())


def check(file: IO[bytes]) -> Counter[str]:
    """Read a whole archive, and return its number of jobs of each kind. Raises BadArchive."""
    kinds: Counter[str] = Counter()
    for record in read_archive(file):
        if len(record) < 3 or record[0] not in _WRITERS or len(record) % _WRITERS[record[0]][1]:
            raise BadArchive("it holds a record of an unknown type")
        if not record[1].startswith(b"airsel:"):
            raise BadArchive("it holds data that is not Airsel's")
        if record[1].startswith(b"airsel:index:"):
            kinds[record[1].split(b":")[2].decode(errors="replace")] += 1
    return kinds


def restore(store: JobStore, file: IO[bytes], *, replace: bool) -> None:
    """Put an archive that has passed `check` into the store. Raises CannotRestore, with nothing changed."""
    redis = store.redis
    if not replace and (redis.exists(keyring.KEYS) or next(redis.scan_iter(_JOB + b"*", count=1000), None)):
        raise CannotRestore("there are jobs or keys here already. --replace deletes them first")
    size, limit = file.seek(0, 2), redis.info("memory").get("maxmemory", 0)
    if 0 < limit < size * _MEMORY_PER_BYTE:
        raise CannotRestore(f"its {size / 2**20:.0f} MB do not fit in the {limit / 2**20:.0f} MB that Redis may use")
    # A customer may have seen any quote number used in this store or in the archive, so none may be used again.
    numbers = Counter({owner: int(last) for owner, last in redis.hgetall(NUMBERS).items()})
    if replace:
        _delete_jobs(store)
    for key in _other_keys(redis):
        if key != _CLOSED:  # an archive from before the first API key must not turn authentication off
            redis.unlink(key)
    pipeline, pending = redis.pipeline(transaction=False), 0
    for kind, *arguments in read_archive(file):
        pipeline.execute_command(_WRITERS[kind][0], *arguments)
        fields = dict(zip(arguments[1::2], arguments[2::2], strict=True)) if kind == b"hash" else {}
        if arguments[0].startswith(_JOB) and b"size" in fields:
            pipeline.hincrby(USAGE, fields[b"owner"], int(fields[b"size"]))
        if arguments[0] == NUMBERS.encode():
            numbers |= Counter({owner: int(last) for owner, last in fields.items()})
        elif fields.get(b"kind") == b"quote":
            numbers[fields[b"owner"]] = max(numbers[fields[b"owner"]], int(fields[b"number"]))
        if (pending := pending + sum(map(len, arguments))) > _BYTES_PER_WRITE:
            pipeline.execute()
            pending = 0
    if numbers:
        pipeline.hset(NUMBERS, mapping=numbers)
    pipeline.unlink(SCAN).execute()  # have the sweeps measure any restored jobs that an earlier release stored


def _scan(redis: Any, prefix: bytes) -> list[bytes]:
    return sorted(set(redis.scan_iter(prefix + b"*", count=1000)))  # a scan may name a key twice


def _other_keys(redis: Any) -> list[bytes]:
    """Return the Redis keys that belong to no job."""
    return [key for key in _scan(redis, b"airsel:") if not key.startswith(_OF_JOBS) and key not in _SCHEDULES]


def _key_records(redis: Any, key: bytes) -> Iterator[Record]:
    kind, pipeline = redis.type(key), redis.pipeline()
    if kind == b"none":
        return
    reads = {
        b"string": lambda: pipeline.get(key),
        b"hash": lambda: pipeline.hgetall(key),
        b"list": lambda: pipeline.lrange(key, 0, -1),
        b"set": lambda: pipeline.smembers(key),
        b"zset": lambda: pipeline.zrange(key, 0, -1, withscores=True),
    }
    value, life_ms, (seconds, microseconds) = reads[kind]().pttl(key).time().execute()
    if life_ms == -2:  # gone since its type was read
        return
    if kind == b"hash":
        value = chain.from_iterable(value.items())
    elif kind == b"zset":
        value = chain.from_iterable((repr(score).encode(), member) for member, score in value)
    yield kind, key, *([value] if kind == b"string" else value)
    if life_ms >= 0:
        yield b"expires", key, b"%d" % (seconds * 1000 + microseconds // 1000 + life_ms)


def _tree_records(redis: Any, tree: list[Any]) -> Iterator[Record]:
    entries: list[Record] = []
    for job_id, fields, blobs, children, scores in tree:
        key, job = _JOB + job_id, dict(fields)
        if job.pop(b"token", None):  # a running job is saved as queued: its worker will not be there after a restore
            job |= {b"status": b"queued", b"attempts": b"0"}
            scores = [(b"airsel:waiting:" + job[b"queue"], job[b"created"])]
        yield b"hash", key, *chain.from_iterable(job.items())
        if children:  # listed before they are written, so that deleting the root cleans up an interrupted restore
            yield b"list", b"airsel:children:" + job_id, *children
        # Blobs are read after the snapshot. That is safe: an ended job's outputs never change, and an unfinished job
        # treats any outputs that it finds as left by a worker that died.
        for name in blobs:
            created, blob = redis.hmget(key, b"created", name)
            if created != job[b"created"] or blob is None:
                raise _Deleted
            yield b"hash", key, name, blob
        if b"revisions" in job:  # not deferred with `entries`: deleting any revision needs this list
            yield b"list", job[b"revisions"], job_id
        if b"once" in job:
            entries.append((b"string", job[b"once"], job_id))
        if b"index" in job:
            entries.append((b"zset", job[b"index"], b"0", job[b"entry"]))
        entries += [(b"zset", name, score, job_id) for name, score in scores]
    yield from entries


def _delete_jobs(store: JobStore) -> None:
    """Delete each top-level job with its descendants, as the API would, so that workers running them stop safely."""
    for key in _scan(store.redis, _JOB):
        owner, kind, parent = store.redis.hmget(key, "owner", "kind", "parent")
        if owner and not parent and (job := store.get(owner.decode(), kind.decode(), key[len(_JOB) :].decode())):
            store.delete(job)
