"""What is stored with a mail job: its recipients, its attachments, and the delivery status for each recipient."""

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
    """A mail job's payload: the recipients and options that the caller asked for."""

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
    """Return a mail job's payload; None if the job has been deleted. Release 0.1.0 stored only `to`."""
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
    """Return the recipients for whom the message is still queued or to be retried."""
    return [each for each in progress["recipients"] if each["status"] in ("queued", "retrying")]
