"""What is stored with a mail job: whom it is for, and how far it has got with each of them."""

from collections.abc import Sequence
from typing import Literal, TypedDict

import orjson

from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job

PROGRESS = "progress"  # the name of the output

RecipientStatus = Literal["queued", "retrying", "sent", "saved", "failed", "replaced"]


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


def unsent(addresses: Sequence[str]) -> Progress:
    """Return the state of a message that has not been tried."""
    recipients = [Recipient(address=address, status="queued", detail=None) for address in addresses]
    return Progress(recipients=recipients, message_id=None, attempts=0, next_attempt_at=None)


def read_progress(store: JobStore, job: Job) -> Progress | None:
    """Return the state of a mail job; None if it has been deleted."""
    if stored := store.output(job, PROGRESS):
        progress: Progress = orjson.loads(stored)
        return progress
    payload = store.payload(job)
    return unsent(orjson.loads(payload)["to"]) if payload else None


def pending(progress: Progress) -> list[Recipient]:
    """Return the recipients that the message has yet to reach or be refused for."""
    return [each for each in progress["recipients"] if each["status"] in ("queued", "retrying")]
