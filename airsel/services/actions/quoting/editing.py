"""Who is working on a quote, and the guards that every change of one passes."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import orjson

from airsel.quotes.records import Actor
from airsel.workers.store.job_store import Idempotency, JobStore, KeyReused, sha256, stopping
from airsel.workers.store.quote_store import SIZING, QuoteStore, StoredQuote

T = TypeVar("T")


class Member(NamedTuple):
    """One person of a team, at work on a store."""

    store: JobStore
    team: str
    actor: Actor

    @property
    def quotes(self) -> QuoteStore:
        """The quotes of the store."""
        return QuoteStore(self.store)

    def whole(self, quote_id: str) -> StoredQuote:
        """Return one of the team's quotes with all its lines."""
        return self.quotes.whole(self.team, quote_id, self.actor)


class Guard(NamedTuple):
    """The version that a change was meant for, and the key that makes a repeat of it harmless."""

    version: int | None = None
    once: Idempotency | None = None


UNGUARDED = Guard()


class Outdated(Exception):
    """The quote is no longer at the version that a change was meant for."""

    def __init__(self, version: int) -> None:
        super().__init__("The quote has been changed since you read it. Your change was not saved: read it again.")
        self.version = version


def idempotency(key: str | None, *content: Any) -> Idempotency | None:
    """Return what a repeat with this key must match."""
    return Idempotency(key, orjson.dumps(content, option=orjson.OPT_SORT_KEYS)) if key else None


def edit(
    member: Member, quote_id: str, guard: Guard, work: Callable[[StoredQuote], T], *, needs_room: bool = False
) -> tuple[StoredQuote, T]:
    """Do `QuoteStore.change` under a guard. With an idempotency key, the answer of `work` must be JSON data."""

    def guarded(quote: StoredQuote) -> T:
        receipt = f"once:{sha256(guard.once.key.encode(errors='replace'))}" if guard.once else ""
        if guard.once and (first := quote.part(receipt)):
            if first["content"] != sha256(guard.once.content):
                raise KeyReused
            answer: T = first["answer"]
            return answer
        if guard.version not in (None, quote.head["version"]):
            raise Outdated(quote.head["version"])
        answer = work(quote)
        if guard.once and answer is not None:
            quote.parts[receipt] = {"content": sha256(guard.once.content), "answer": answer}
        return answer

    return member.quotes.change(member.team, quote_id, member.actor, guarded, needs_room=needs_room)


def wait_for_sizing(member: Member, quote_id: str, seconds: float) -> None:
    """Return once no line of a quote waits for a worker, the time is up, or the process stops."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and (quote := member.quotes.get(member.team, quote_id)).head["waiting_count"]:
        at_work = [job for job in member.store.children(member.quotes.record(quote), SIZING) if not job.ended]
        if not at_work or stopping.is_set():
            return
        member.store.wait(at_work[-1], deadline - time.monotonic())
