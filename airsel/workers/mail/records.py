"""What is stored with a mail job: whom it is for, what it carries, and how far it has got with each of them."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, NotRequired, TypedDict

import orjson

from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job

PROGRESS = "progress"  # the name of the output

QUOTE = "quote.pdf"
USUAL_FILES = ("summary.pdf", "results.xlsx")
BATCH_FILES = (QUOTE, *USUAL_FILES)

RecipientStatus = Literal["queued", "retrying", "sent", "saved", "failed", "replaced"]


class MailOrder(NamedTuple):
    """What a message was asked to be."""

    to: tuple[str, ...]
    message: str | None = None  # the sender's own words
    attach: tuple[str, ...] | None = None  # some of `BATCH_FILES`; None for the job's usual files
    reply_to: tuple[str, ...] = ()


class Recipient(TypedDict):
    """One address, and what became of the message to it."""

    address: str
    status: RecipientStatus
    detail: str | None


class Progress(TypedDict):
    """The state of one message. Times are ISO 8601."""

    recipients: list[Recipient]
    message_id: str | None
    attempts: int
    next_attempt_at: str | None
    copies: NotRequired[dict[str, int]]  # by address: how often the message went out, and no answer was recorded


def unsent(addresses: Sequence[str]) -> Progress:
    """Return the state of a message that has not been tried."""
    recipients = [Recipient(address=address, status="queued", detail=None) for address in addresses]
    return Progress(recipients=recipients, message_id=None, attempts=0, next_attempt_at=None)


def read_progress(store: JobStore, job: Job) -> Progress | None:
    """Return the state of a mail job; None if it has been deleted."""
    if stored := store.output(job, PROGRESS):
        progress: Progress = orjson.loads(stored)
        return progress
    order = read_order(store, job)
    return unsent(order.to) if order else None


def read_order(store: JobStore, job: Job) -> MailOrder | None:
    """Return what a mail job was given; None if it has been deleted. Release 0.1.0 stored only `to`."""
    if not (payload := store.payload(job)):
        return None
    given = orjson.loads(payload)
    return MailOrder(
        tuple(given["to"]),
        given.get("message"),
        tuple(given.get("attach") or ()) or None,
        tuple(given.get("reply_to", ())),
    )


def pending(progress: Progress) -> list[Recipient]:
    """Return the recipients that the message has yet to reach or be refused for."""
    return [each for each in progress["recipients"] if each["status"] in ("queued", "retrying")]
