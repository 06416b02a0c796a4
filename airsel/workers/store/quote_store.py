"""Quotes in Redis. `quotes.lua` lists the keys and makes every change.

Locking is optimistic. A change is applied to the quote as it was read, and stored only if nobody has written the quote
since. Otherwise the quote is read again and the change is applied again. So concurrent changes are both kept.
"""

import random
import secrets
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice
from typing import Any, TypeVar

import orjson
import zstandard
from redis import ResponseError

from airsel.catalog import default_catalog
from airsel.quotes.details import new_head
from airsel.quotes.lines import is_waiting
from airsel.quotes.quote import AIRSEL, Quote
from airsel.quotes.records import FORMAT, Actor, HistoryEntry, QuoteHead, QuoteLine
from airsel.workers.store import search
from airsel.workers.store.job_store import Idempotency, JobStore, Overloaded, OverQuota, index_key, once_key, sha256
from airsel.workers.store.jobs import Job, NewJob
from airsel.workers.store.monitor import intake_refusal
from airsel.workers.store.records import describe_job
from airsel.workers.store.usage import quota_refusal

T = TypeVar("T")

KIND = "quote"
SIZING = "lines"  # the kind of job that sizes some lines
NUMBERS = "airsel:quote-numbers"

_HEAD = ("owner", "head", "number", "stamp", "created", "finished")
_FEW_LINES = 10  # up to this many lines go to the `singles` queue, since someone is waiting for them
_LINES_PER_JOB = 50
_MANY_LINES = 200
_SIZING_KEPT_S = 60
_BYTES_PER_RESULT = 15_000
_RETRY_S = 20
_LISTED_AT_ONCE = 100


class NoSuchQuote(Exception):
    """The quote never existed, has been deleted, or belongs to another team."""


class _Saved:
    """Reads JSON fields from one quote's Redis hash."""

    def __init__(self, redis: Any, quote_id: str) -> None:
        self._redis, self._key = redis, f"airsel:job:{quote_id}"

    def fields(self, names: Sequence[str]) -> list[Any]:
        return [orjson.loads(each) for each in self._redis.hmget(self._key, names) if each] if names else []

    def lines(self, numbers: Sequence[int]) -> list[QuoteLine]:
        return self.fields([f"line:{number}" for number in numbers])

    def part(self, name: str) -> Any:
        return next(iter(self.fields([f"part:{name}"])), None)


class StoredQuote(Quote):
    """A quote with its owner and id, and the results and jobs to be stored along with its changes."""

    def __init__(self, head: QuoteHead, actor: Actor, owner: str, quote_id: str, saved: _Saved | None) -> None:
        super().__init__(head, actor, saved)
        self.owner, self.id = owner, quote_id
        self.number = self.stamp = ""  # the stamp counts every write, also those of the workers
        self.created = self.changed = datetime.now(UTC)
        self.results: dict[str, bytes] = {}
        self.jobs: list[NewJob] = []


class QuoteStore:
    """The quotes in a job store. Any method raises `redis.RedisError` when the server cannot be used."""

    def __init__(self, jobs: JobStore) -> None:
        self._jobs, self._redis = jobs, jobs.redis

    def get(self, owner: str, quote_id: str, actor: Actor = AIRSEL) -> StoredQuote:
        """Return a quote, whose lines are read as they are needed. Raises NoSuchQuote."""
        if found := self.existing(owner, [quote_id], actor):
            return found[0]
        raise NoSuchQuote

    def whole(self, owner: str, quote_id: str, actor: Actor = AIRSEL) -> StoredQuote:
        """Return a quote with all its lines, as they were at one instant. Raises NoSuchQuote."""
        last_line = self.get(owner, quote_id).head["last_line"]
        while True:
            names = [*_HEAD, *(f"line:{number}" for number in range(1, last_line + 1))]
            values = self._redis.hmget(f"airsel:job:{quote_id}", names)
            if not (quote := self._quote(owner, quote_id, values[: len(_HEAD)], actor)):
                raise NoSuchQuote
            if quote.head["last_line"] == last_line:
                quote.hold([orjson.loads(each) for each in values[len(_HEAD) :] if each])
                return quote
            last_line = quote.head["last_line"]

    def history(self, quote: StoredQuote, most: int | None = None) -> list[HistoryEntry]:
        """Return a quote's history, oldest first: all of it, or only the last `most` entries."""
        last = quote.head["last_event"]
        first = max(last - most, 0) + 1 if most else 1
        return _Saved(self._redis, quote.id).fields([f"event:{number}" for number in range(first, last + 1)])

    def result(self, quote: StoredQuote, line: QuoteLine) -> bytes | None:
        """Return a line's result as JSON; None if it has none, or has been edited since it was read."""
        name = _result_of(line)
        data = name and self._redis.hget(f"airsel:job:{quote.id}", f"out:{name}")
        return zstandard.decompress(data) if data else None

    def record(self, quote: StoredQuote) -> Job:
        """Return the quote's `Job` record, which is the parent of the quote's jobs. Raises NoSuchQuote."""
        if job := self._jobs.get(quote.owner, KIND, quote.id):
            return job
        raise NoSuchQuote

    def made_from(self, batch: Job) -> str | None:
        """Return the id of the last quote that was made from a batch, though it may have been deleted."""
        quote_id = self._redis.hget(f"airsel:job:{batch.id}", "quote")
        return quote_id.decode() if quote_id else None

    def new(self, owner: str, actor: Actor, how: str) -> StoredQuote:
        """Return an empty draft that is not stored yet. Its history begins with `how`."""
        quote = StoredQuote(new_head(actor, default_catalog().currency), actor, owner, secrets.token_hex(16), None)
        quote.tell(how)
        return quote

    def repeated(self, owner: str, once: Idempotency) -> StoredQuote | None:
        """Return the quote that this idempotency key created earlier, if there is one. Raises KeyReused."""
        earlier = self._jobs.repeated(owner, NewJob(KIND), once)
        return self.get(owner, earlier.id) if earlier else None

    def create(self, quote: StoredQuote, once: Idempotency | None = None) -> StoredQuote:
        """Store a new quote, or return the one that the key `once` created earlier. Raises Overloaded or KeyReused."""
        place = {"index": index_key(KIND, quote.owner), "batch": quote.head["batch"]}
        if once:
            place |= {"once": once_key(quote.owner, KIND, once), "fingerprint": sha256(once.content)}
        while not self._save(quote, True, place):
            if earlier := once and self.repeated(quote.owner, once):
                return earlier
        return self.get(quote.owner, quote.id, quote.actor)

    def change(
        self, owner: str, quote_id: str, actor: Actor, work: Callable[[StoredQuote], T], *, needs_room: bool = False
    ) -> tuple[StoredQuote, T]:
        """Apply `work` to a quote and store the changes. Return the quote and what `work` returned.

        `work` runs again if another change is stored first.
        With `needs_room`, raises Overloaded if the store is full or the owner over its quota. Raises NoSuchQuote.
        """
        deadline, pause_s = time.monotonic() + _RETRY_S, 0.002
        while time.monotonic() < deadline:
            quote = self.get(owner, quote_id, actor)
            before = orjson.dumps(quote.head)
            answer = work(quote)
            is_unchanged = not (quote.edited or quote.parts or quote.jobs) and orjson.dumps(quote.head) == before
            if is_unchanged or self._save(quote, needs_room, {"stamp": quote.stamp}):
                return quote, answer
            time.sleep(random.uniform(0, pause_s := min(2 * pause_s, 0.2)))
        raise Overloaded("Too many changes are being made to this quote at once. Yours was not saved: try again.")

    def listed(self, owner: str, cursor: str | None, q: str = "") -> Iterator[tuple[str, StoredQuote]]:
        """Yield (cursor, quote) for each of an owner's quotes that matches every word of `q`, newest first."""
        words = search.fold(q).split()
        entries = search.entries(self._redis, index_key(KIND, owner), cursor, _LISTED_AT_ONCE)
        while group := {entry.id: entry.cursor for entry in islice(entries, _LISTED_AT_ONCE)}:
            for quote in self.existing(owner, list(group)):
                text = self._terms(quote) if words else ""
                if all(word in text for word in words):
                    yield group[quote.id], quote

    def existing(self, owner: str, ids: Sequence[str], actor: Actor = AIRSEL) -> list[StoredQuote]:
        """Return the quotes with these ids, skipping any that do not exist or belong to another owner."""
        pipeline = self._redis.pipeline(transaction=False)
        for quote_id in ids:
            pipeline.hmget(f"airsel:job:{quote_id}", _HEAD)
        found = (self._quote(owner, *each, actor) for each in zip(ids, pipeline.execute(), strict=True))
        return [quote for quote in found if quote]

    def _quote(self, owner: str, quote_id: str, values: Sequence[Any], actor: Actor) -> StoredQuote | None:
        its_owner, head, number, stamp, *times = values
        if not head or its_owner.decode() != owner:
            return None
        quote = StoredQuote(orjson.loads(head), actor, owner, quote_id, _Saved(self._redis, quote_id))
        if quote.head["format"] > FORMAT:
            raise Overloaded("This quote was stored by a later release of Airsel.")
        quote.number, quote.stamp = _quote_number(number), stamp.decode()
        quote.created, quote.changed = (datetime.fromtimestamp(float(each) / 1e6, UTC) for each in times)
        return quote

    def _terms(self, quote: StoredQuote) -> str:
        stamp, stored = self._redis.hmget(f"airsel:job:{quote.id}", "terms_stamp", "terms")
        if stamp and stamp.decode() == quote.stamp:
            return str(stored.decode())
        head = quote.head
        terms = [quote.number, head["reference"], head["outcome"], head["salesperson"]["name"]]
        # The first history entry names the uploaded file, if there was one.
        terms += [event["text"] for event in _Saved(self._redis, quote.id).fields(["event:1"])]
        terms += [head["customer"]["name"], head["customer"]["contact"], head["customer"]["email"]]
        for line in quote.lines():
            terms += [line["reference"], line["description"][:200]]
            if article := line["article"]:
                terms += [article["name"], article["part_number"] or ""]
        text = search.joined(terms)
        with suppress(ResponseError):  # a Redis that refuses writes can still be searched
            self._jobs.call("set_quote_terms", [text.encode()], id=quote.id, stamp=quote.stamp)
        return text

    def _save(self, quote: StoredQuote, needs_room: bool, place: Mapping[str, Any]) -> bool:
        waiting = [
            n for n, line in sorted(quote.edited.items()) if line and is_waiting(line) and not line["sizing_job"]
        ]
        jobs = [*quote.jobs, *_sizing_jobs(quote, waiting)]
        writes, drops = _writes(quote)
        blobs = list(writes.values())
        described = [describe_job(job, blobs) for job in jobs]
        if needs_room:
            parts = [part for job in described for part in job["parts"]]
            promised = len(waiting) * _BYTES_PER_RESULT + sum(part["promised"] for part in parts)
            self._require_room(quote.owner, sum(map(len, blobs)) + promised, described)
        return bool(
            self._jobs.call(
                "save_quote",
                blobs,
                id=quote.id,
                owner=quote.owner,
                writes={name: index for index, name in enumerate(writes)},
                drops=drops,
                jobs=described,
                by_a_person=quote.actor is not AIRSEL or "index" in place,
                **place,
            )
        )

    def _require_room(self, owner: str, size: int, jobs: Sequence[Mapping[str, Any]]) -> None:
        if refusal := quota_refusal(self._redis, self._jobs.settings, owner, size):
            raise OverQuota(refusal)
        queue = jobs[0]["queue"] if jobs else "singles"
        if refusal := intake_refusal(self._redis, self._jobs.settings, queue, size=size):
            raise Overloaded(refusal)


def _quote_number(count: bytes) -> str:
    return f"Q-{int(count):04}"


def _result_of(line: QuoteLine | None) -> str | None:
    return line["sizing"]["result"] if line and line["sizing"] else None


def _sizing_jobs(quote: StoredQuote, waiting: Sequence[int]) -> Iterator[NewJob]:
    """Assign the waiting lines to new jobs, and yield the jobs. Fewer lines get a queue of higher priority."""
    queue = "singles" if len(waiting) <= _FEW_LINES else "exports" if len(waiting) <= _MANY_LINES else "batch"
    for start in range(0, len(waiting), _LINES_PER_JOB):
        numbers = waiting[start : start + _LINES_PER_JOB]
        job = NewJob(SIZING, orjson.dumps(numbers), keep_s=_SIZING_KEPT_S, queue=queue)
        quote.assign(numbers, job.id)
        yield job


def _writes(quote: StoredQuote) -> tuple[dict[str, bytes], list[str]]:
    """Return the fields of the hash to set, and those to remove."""
    first_event = quote.head["last_event"] - len(quote.events) + 1
    records = {
        "head": quote.head,
        **{f"line:{number}": line for number, line in quote.edited.items() if line},
        **{f"event:{number}": event for number, event in enumerate(quote.events, first_event)},
        **{f"part:{name}": part for name, part in quote.parts.items() if part is not None},
    }
    writes = {name: orjson.dumps(record) for name, record in records.items()}
    writes |= {f"out:{name}": zstandard.compress(result) for name, result in quote.results.items()}
    drops = [f"line:{number}" for number, line in quote.edited.items() if not line]
    drops += [f"part:{name}" for name, part in quote.parts.items() if part is None]
    for number, line in quote.edited.items():
        if (old := _result_of(quote.as_read.get(number))) and old != _result_of(line):
            drops.append(f"out:{old}")
    return writes, drops
