"""Who is working on a quote, and the version and idempotency checks that guard each change."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import orjson

from airsel.quotes.records import Actor
from airsel.workers.store.job_store import Idempotency, JobStore, KeyReused, sha256, stopping
from airsel.workers.store.quote_store import SIZING, QuoteStore, StoredQuote

T = TypeVar("T")


class Member(NamedTuple):
    """A person, their team, and the job store that holds the team's quotes."""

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
    """The quote version that a change expects, and the idempotency key that makes a repeat of it harmless."""

    version: int | None = None
    once: Idempotency | None = None


UNGUARDED = Guard()


class Outdated(Exception):
    """The quote is no longer at the version that a change was meant for."""

    def __init__(self, version: int) -> None:
        super().__init__("The quote has been changed since you read it. Your change was not saved: read it again.")
        self.version = version


def idempotency(key: str | None, *content: Any) -> Idempotency | None:
    """Return the idempotency key with the content that a repeat must match; None if there is no key."""
    return Idempotency(key, orjson.dumps(content, option=orjson.OPT_SORT_KEYS)) if key else None


def edit(
    member: Member, quote_id: str, guard: Guard, work: Callable[[StoredQuote], T], *, needs_room: bool = False
) -> tuple[StoredQuote, T]:
    """Apply `work` to a quote and store the change. Return the quote and the value that `work` returns.

    Raises as `check_guard` does. With an idempotency key, the value must be JSON data: it is stored in a receipt, and a
    repeat gets it without running `work`. See `QuoteStore.change` for `needs_room`.
    """

    def guarded(quote: StoredQuote) -> T:
        if receipt := check_guard(quote, guard):
            answer: T = receipt["answer"]
            return answer
        answer = work(quote)
        if guard.once:
            quote.parts[_receipt_name(guard.once)] = {"content": sha256(guard.once.content), "answer": answer}
        return answer

    return member.quotes.change(member.team, quote_id, member.actor, guarded, needs_room=needs_room)


def check_guard(quote: StoredQuote, guard: Guard) -> dict[str, Any] | None:
    """Return the receipt of a change that was already made with the guard's key; None if the change is yet to be made.

    Raises KeyReused if the key was used for another change, or Outdated if the quote is not at the guard's version.
    """
    if guard.once and (receipt := quote.part(_receipt_name(guard.once))):
        if receipt["content"] != sha256(guard.once.content):
            raise KeyReused
        return dict(receipt)
    if guard.version not in (None, quote.head["version"]):
        raise Outdated(quote.head["version"])
    return None


def _receipt_name(once: Idempotency) -> str:
    return f"once:{sha256(once.key.encode(errors='replace'))}"


def wait_for_sizing(member: Member, quote_id: str, seconds: float) -> None:
    """Return once no line of a quote waits for a worker, the time is up, or the process stops."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and (quote := member.quotes.get(member.team, quote_id)).head["waiting_count"]:
        at_work = [job for job in member.store.children(member.quotes.record(quote), SIZING) if not job.ended]
        if not at_work or stopping.is_set():
            return
        member.store.wait(at_work[-1], deadline - time.monotonic())
