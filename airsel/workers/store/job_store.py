"""The job store. A job's record in Redis is the source of truth; `store.lua` lists the keys and makes every change.

Any method raises `redis.RedisError` when the server cannot be used.
"""

import hashlib
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.resources import files
from itertools import islice
from typing import Any, NamedTuple

import orjson
import zstandard
from redis import Redis
from redis.backoff import NoBackoff
from redis.exceptions import ResponseError
from redis.retry import Retry

from airsel.settings import Settings
from airsel.workers.store import search
from airsel.workers.store.broker import KEEPALIVE, Bell, message_list
from airsel.workers.store.jobs import QUEUES, Job, JobOutcome, NewJob
from airsel.workers.store.monitor import LATENCY_BUCKETS, intake_refusal
from airsel.workers.store.records import FIELDS, describe_job, describe_outputs, describe_terms, queue_of, read_job
from airsel.workers.store.usage import quota_refusal

CURSOR_PATTERN = "^[0-9]{16}[0-9a-f]{32}$"
_RUN = b"local answer = operations[ARGV[1]]() return {answer, readied}"
_SCAN_SIZE = 2000
_SWEEP_LIMIT = 500
_LOOK_FOR_STOP_S = 0.25
_TERMS_AT_ONCE = 100

stopping = threading.Event()  # set at shutdown: every wait for a job then ends, so that its client gets an answer


class Overloaded(Exception):
    """No new job is accepted for now; the message says why."""


class OverQuota(Overloaded):
    """The owner has stored as much as it may; the message says what to do."""


class Superseded(Exception):
    """Only a job's latest revision can be revised, and this was not it. `latest` is the latest revision's id."""

    def __init__(self, latest: Job | None) -> None:
        super().__init__(
            f"This batch has been changed since, and revision {latest.revision} is now the latest. "
            "Your change was not saved: make it on that revision."
            if latest
            else "This revision has been deleted. Your change was not saved."
        )
        self.latest = latest and latest.id


class KeyReused(Exception):
    """The idempotency key was used before, for another request."""


class Idempotency(NamedTuple):
    """A caller's idempotency key, and the request content that a repeat with that key must match."""

    key: str
    content: bytes


class Page(NamedTuple):
    """Some jobs, newest first, and the cursor of the next page if there is one."""

    jobs: list[Job]
    cursor: str | None


def connect(url: str, timeout_s: float) -> Redis:
    """Return a client that fails after one timeout, where redis-py would try again."""
    return Redis.from_url(
        url,
        socket_timeout=timeout_s,
        socket_connect_timeout=timeout_s,
        retry=Retry(NoBackoff(), 0),
        max_connections=999,
        **({} if url.startswith("unix:") else KEEPALIVE),
    )


class JobStore:
    """Stores jobs of every kind. One instance may be shared by threads, and survives a fork."""

    def __init__(self, settings: Settings, *, timeout_s: float = 10) -> None:
        self.settings = settings
        self.redis: Any = connect(settings.require_redis_url(), timeout_s)
        # Subscriptions have their own pool: each ends by closing its connection,
        # which the next read would otherwise have to reopen.
        self._news: Any = connect(settings.require_redis_url(), timeout_s)
        scripts = (files(__package__).joinpath(name).read_bytes() for name in ("store.lua", "quotes.lua"))
        self._script = self.redis.register_script(b"\n".join((*scripts, _RUN)))
        self._bell = Bell(settings.require_redis_url())

    # For callers

    def submit(self, owner: str, job: NewJob, once: Idempotency | None = None) -> Job:
        """Store and queue a job. If the idempotency key `once` was used before, return the job that it created.

        Raises Overloaded, KeyReused or Superseded.
        """
        queue = queue_of(job.parts[0] if job.parts else job)
        refusal = intake_refusal(self.redis, self.settings, queue, len(job.parts))
        blobs: list[bytes] = []
        described = describe_job(job, blobs)
        size = sum(map(len, blobs)) + sum(each["promised"] for each in (described, *described["parts"]))
        over_quota = quota_refusal(self.redis, self.settings, owner, size)
        answer = self.call(
            "submit",
            blobs,
            job=described,
            revises=job.revises,
            borrows=" ".join(job.borrows),
            owner=owner,
            index=index_key(job.kind, owner),
            folded_reference=job.reference.casefold(),
            retention=self.settings.retention_days * 86400,
            room=not (refusal or over_quota),
            once=once and once_key(owner, job.kind, once),
            fingerprint=once and sha256(once.content),
        )
        if answer == b"conflict":
            raise KeyReused
        if answer == b"full":
            raise OverQuota(over_quota) if over_quota else Overloaded(refusal)
        if answer == b"superseded":
            previous = self.get(owner, job.kind, job.revises or "")
            raise Superseded(previous and self.latest(previous))
        return read_job(answer)

    def repeated(self, owner: str, job: NewJob, once: Idempotency) -> Job | None:
        """Return the job that this idempotency key created earlier, if there is one. Raises KeyReused."""
        job_id = self.redis.get(once_key(owner, job.kind, once))
        earlier = job_id and self.get(owner, job.kind, job_id.decode())
        if earlier and self.redis.hget(f"airsel:job:{earlier.id}", "fingerprint") != sha256(once.content).encode():
            raise KeyReused
        return earlier or None

    def attach(self, parent: Job, job: NewJob) -> Job | None:
        """Queue and return a follow-up of `parent`; None if `parent` is gone. If its id is taken, return that job."""
        blobs: list[bytes] = []
        answer = self.call("attach", blobs, id=parent.id, job=describe_job(job, blobs))
        return read_job(answer) if answer else None

    def get(self, owner: str, kind: str, job_id: str) -> Job | None:
        """Return a job, unless it is of another owner or kind."""
        return next((job for job in self._load([job_id]) if (job.owner, job.kind) == (owner, kind)), None)

    def children(self, job: Job, kind: str) -> list[Job]:
        """Return a job's parts or follow-ups of one kind, oldest first."""
        ids = self.redis.lrange(f"airsel:children:{job.id}", 0, -1)
        return [child for child in self._load(each.decode() for each in ids) if child.kind == kind]

    def count(self, owner: str, kind: str) -> int:
        """Return how many jobs of a kind an owner has."""
        return int(self.redis.zcard(index_key(kind, owner)))

    def size_at_rest(self, job: Job) -> int | None:
        """Return the bytes that a job and its children use, not counting temporary jobs; None if any is unfinished."""
        size: int | None = self.call("size_at_rest", id=job.id)
        return size

    def revisions(self, job: Job) -> list[Job]:
        """Return the revisions of a job that are kept, oldest first."""
        return self._load(self._revision_ids(job.id, 0))

    def latest(self, job: Job) -> Job | None:
        """Return the latest revision of a job; None if the job is gone."""
        return next(iter(self._load(self._revision_ids(job.id, -1))), None)

    def page(
        self,
        owner: str,
        kind: str,
        *,
        limit: int,
        cursor: str | None = None,
        reference: str = "",
        q: str = "",
        terms_of: Callable[[Job], Sequence[str]] = lambda job: (),
        latest: bool = False,
    ) -> Page:
        """List an owner's jobs whose reference contains `reference` and whose search text has each word of `q`.

        The search text is a job's reference and its search terms. `terms_of` computes the terms of a job that has none
        stored. With `latest`, earlier revisions are left out.
        """
        wanted, words = reference.casefold().encode(), search.fold(q).split()
        entries = search.entries(
            self.redis, index_key(kind, owner), cursor, _SCAN_SIZE if wanted or words else limit + 1
        )
        matches: Iterable[search.Entry] = (entry for entry in entries if wanted in entry.reference)
        if latest:
            matches = (entry for entry in matches if self._revision_ids(entry.id, -1) == [entry.id])
        if words:
            matches = (entry for entry, text in self._texts(matches, terms_of) if all(word in text for word in words))
        found = list(islice(matches, limit + 1))
        return Page(self._load(each.id for each in found[:limit]), found[limit - 1].cursor if found[limit:] else None)

    def payload(self, job: Job) -> bytes | None:
        """Return the job's input; None if the job has been deleted."""
        return self._blob(job, "payload")

    def output(self, job: Job, name: str) -> bytes | None:
        """Return one of the job's outputs; None if there is none of that name."""
        return self._blob(job, f"out:{name}")

    def wait(self, job: Job, seconds: float) -> Job | None:
        """Return the job as soon as it ends, or as it is when the time is up or the process stops; None if deleted."""
        deadline = time.monotonic() + seconds
        with self._news.pubsub() as news:
            news.subscribe(f"airsel:ended:{job.id}")
            while True:
                # The first message confirms the subscription, so an end cannot slip between it and the read.
                message = news.get_message(timeout=min(max(deadline - time.monotonic(), 0), _LOOK_FOR_STOP_S))
                is_over = time.monotonic() >= deadline or stopping.is_set()
                if message or is_over:
                    latest = self.get(job.owner, job.kind, job.id)
                    if latest is None or latest.ended or is_over:
                        return latest

    def cancel(self, job: Job) -> None:
        """Mark the job and its children `cancelled`, except for those that have already ended."""
        self.call("cancel", id=job.id)

    def delete(self, job: Job) -> None:
        """Remove the job and its children with all their data, whatever their status."""
        self.call("delete", id=job.id)

    def keep(self, job: Job) -> None:
        """Restart an ended job's retention period, so that it expires later."""
        with suppress(ResponseError):  # a Redis that refuses writes must still serve downloads
            self.call("keep", id=job.id)

    def keep_with_parent(self, job: Job) -> None:
        """Make a temporary follow-up, such as a built file, last as long as its parent."""
        self.call("keep_with_parent", id=job.id)

    def measure_earlier(self) -> None:
        """Add all jobs stored by release 0.1.0 to their owners' usage now. Otherwise the sweeps do it gradually."""
        while not self.call("measure_earlier", limit=_SWEEP_LIMIT):
            pass

    # For workers. A method that takes a claimed job returns False, and does nothing, once the claim is lost.

    def claim(self, queue: str, passing_over: Iterable[str] = ()) -> Job | None:
        """Lease and return the oldest waiting job, if any. Webhooks of the owners in `passing_over` are skipped."""
        token, passed_over = secrets.token_hex(8), dict.fromkeys(passing_over, True)
        answer = self.call("claim", queue=queue, token=token, lease=self.settings.lease_seconds, busy=passed_over)
        return read_job(answer) if answer else None

    def renew(self, job: Job) -> bool:
        """Extend the lease."""
        return self._as_claimant("renew", job, lease=self.settings.lease_seconds)

    def write(self, job: Job, name: str, data: bytes) -> bool:
        """Store an output while the job is running, such as one piece of a file too large to hold in memory."""
        return self._as_claimant("write", job, [zstandard.compress(data)], name=name)

    def finish(self, job: Job, outcome: JobOutcome, error: str | None = None) -> bool:
        """End the job as `done`, or with an error as `failed`."""
        blobs: list[bytes] = []
        return self._as_claimant(
            "finish",
            job,
            blobs,
            outputs=describe_outputs(outcome.outputs, blobs),
            terms=None if outcome.terms is None else describe_terms(search.joined(outcome.terms), blobs),
            follow_ups=[describe_job(each, blobs) for each in outcome.follow_ups],
            counts=dict(outcome.counts),
            error=error,
            buckets=LATENCY_BUCKETS,
        )

    def retry(self, job: Job, reason: str, delay_s: float) -> bool:
        """Release the job, to run again after `delay_s` seconds."""
        return self._as_claimant("retry", job, error=reason, delay=delay_s)

    def sweep(self) -> list[str]:
        """Queue the jobs that are due, delete expired jobs, and replace lost Celery messages.

        Return the ids of the jobs whose lease had lapsed.
        """
        lists = {queue: message_list(queue) for queue in QUEUES}
        return [each.decode() for each in self.call("sweep", limit=_SWEEP_LIMIT, message_lists=lists)]

    def _as_claimant(self, operation: str, job: Job, blobs: Sequence[bytes] = (), **arguments: Any) -> bool:
        return bool(self.call(operation, blobs, id=job.id, token=job.token, **arguments))

    def call(self, operation: str, blobs: Sequence[bytes] = (), **arguments: Any) -> Any:
        """Run one operation of the scripts, and wake a worker for each job that it makes ready."""
        # JSON's null is truthy in Lua, so arguments that are None are left out.
        given = {name: value for name, value in arguments.items() if value is not None}
        answer, queues = self._script(args=[operation, orjson.dumps({**given, "fields": FIELDS}), *blobs])
        self._bell.ring(queue.decode() for queue in queues)
        return answer

    def _load(self, ids: Iterable[str]) -> list[Job]:
        pipeline = self.redis.pipeline(transaction=False)
        for job_id in ids:
            pipeline.hmget(f"airsel:job:{job_id}", FIELDS)
        return [read_job(values) for values in pipeline.execute() if any(values)]

    def _blob(self, job: Job, name: str) -> bytes | None:
        data = self.redis.hget(f"airsel:job:{job.id}", name)
        return None if data is None else zstandard.decompress(data)

    def _revision_ids(self, job_id: str, start: int) -> list[str]:
        revisions = self.redis.hget(f"airsel:job:{job_id}", "revisions")
        return [each.decode() for each in self.redis.lrange(revisions, start, -1)] if revisions else [job_id]

    def _texts(
        self, entries: Iterable[search.Entry], terms_of: Callable[[Job], Sequence[str]]
    ) -> Iterator[tuple[search.Entry, str]]:
        """Yield each entry with its search text. Terms computed for an ended job are stored for the next search."""
        rest = iter(entries)
        while group := list(islice(rest, _TERMS_AT_ONCE)):
            terms: dict[str, str] = {}
            learnt, blobs = {}, list[bytes]()
            for job in self._load(entry.id for entry in group if entry.terms is None):
                if (stored := self.output(job, "terms")) is not None:
                    terms[job.id] = stored.decode()
                else:
                    terms[job.id] = search.joined(terms_of(job))
                    if job.ended:
                        learnt[job.id] = describe_terms(terms[job.id], blobs)
            if learnt:
                with suppress(ResponseError):  # a Redis that refuses writes can still be searched
                    self.call("set_terms", blobs, terms=learnt)
            yield from ((entry, entry.text(terms.get(entry.id, ""))) for entry in group)


def index_key(kind: str, owner: str) -> str:
    """Return the key of the list of an owner's jobs of one kind."""
    return f"airsel:index:{kind}:{owner}"


def once_key(owner: str, kind: str, once: Idempotency) -> str:
    """Return the Redis key that maps an idempotency key to the id of the job that it created."""
    return "airsel:once:" + sha256(orjson.dumps([owner, kind, once.key]))


def sha256(data: bytes) -> str:
    """Return a digest in hexadecimal."""
    return hashlib.sha256(data).hexdigest()
