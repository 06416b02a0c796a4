"""What a job is: its kinds, its queues, its record, and the ways in which a handler can end it."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

import orjson

Status = Literal["queued", "running", "done", "failed", "cancelled"]

# The queues in order of priority, each with the seconds after which one attempt at a job is killed.
# The limit for mail allows for a whole SMTP conversation plus the longest wait for the server's final reply.
QUEUES = {"singles": 60, "exports": 3600, "batch": 600, "mail": 3600}
WEBHOOKS = "webhooks"  # this queue has no worker pool: threads in the `mail` workers serve it


class Kind(NamedTuple):
    """Where jobs of one kind wait, and the module that handles them.

    The module defines `run(job, store) -> JobOutcome`, which may run more than once for a job, though only one run's
    outcome is kept. It may also define `prepare()`, called as a worker starts, to check settings and fill caches,
    and `on_failure(job, store) -> JobOutcome`, whose outcome is kept when the job fails for good.
    """

    queue: str
    module: str


MAIL = "mail"
KINDS = {
    "selection": Kind("singles", "airsel.workers.selection"),
    MAIL: Kind("mail", "airsel.workers.mail.handler"),
    "webhook": Kind(WEBHOOKS, "airsel.workers.webhooks.handler"),
    "batch": Kind("exports", "airsel.workers.batches.batch_job"),
    "chunk": Kind("batch", "airsel.workers.batches.chunk_job"),
    "export": Kind("exports", "airsel.workers.batches.export_job"),
    "sheets": Kind("batch", "airsel.workers.batches.sheets_job"),
    "lines": Kind("singles", "airsel.workers.quotes.lines_job"),
    "offer": Kind("exports", "airsel.workers.quotes.offer_job"),
    "offer_sheets": Kind("exports", "airsel.workers.quotes.offer_sheets_job"),
    "draft_file": Kind("exports", "airsel.workers.quotes.draft_file_job"),
}


@dataclass(frozen=True)
class NewJob:
    """A job to be stored. With `parts`, it runs only after every one of them has ended, in whatever way."""

    kind: str
    payload: bytes = b""
    reference: str = ""
    parts: Sequence["NewJob"] = ()
    id: str = field(default_factory=lambda: secrets.token_hex(16))
    keep_s: float | None = None  # for a temporary follow-up: the seconds after its end at which it is deleted
    queue: str | None = None  # overrides the usual queue of its kind
    outputs: Mapping[str, bytes] = field(default_factory=dict)  # outputs that are known before the job runs
    revises: str | None = None  # the id of the job of which this is the next revision
    borrows: Sequence[str] = ()  # the ids of earlier revisions' parts that it reuses, and so keeps from deletion


def mail_job(
    recipients: Sequence[str],
    message: str | None = None,
    attach: Sequence[str] | None = None,
    reply_to: Sequence[str] = (),
) -> NewJob:
    """Return a follow-up job that mails a selection, a batch or an offer. The arguments must be validated first."""
    order = {"to": list(recipients), "message": message, "attach": attach}
    return NewJob(MAIL, orjson.dumps(order | {"reply_to": list(reply_to)} if reply_to else order))


@dataclass(frozen=True)
class Job:
    """A job's record at one moment. Its payload and outputs are read from the store when they are needed."""

    id: str
    format: int
    kind: str
    owner: str
    status: Status
    reference: str
    parent: str | None  # the job that this is a part or a follow-up of
    created: datetime
    finished: datetime | None
    attempts: int  # claims since it last asked for a retry; more than one means that a worker was lost
    retries: int  # how often it raised RetryLater
    error: str | None  # why it failed, or why it waits for a retry
    counts: Mapping[str, int]  # the sum of its children's `JobOutcome.counts`
    token: str | None = field(repr=False)  # identifies the worker's claim while the job is running
    revision: int = 1
    previous: str | None = None  # the id of the revision that it was made from, which may have been deleted

    @property
    def ended(self) -> bool:
        """Whether the status is final."""
        return self.status not in ("queued", "running")


@dataclass(frozen=True)
class JobOutcome:
    """What is stored, all at once, as a job ends."""

    outputs: Mapping[str, bytes] = field(default_factory=dict)
    follow_ups: Sequence[NewJob] = ()
    counts: Mapping[str, int] = field(default_factory=dict)  # added to the parent's
    terms: Sequence[str] | None = None  # the search terms that find the job, besides its reference


class JobFailed(Exception):
    """Raised by a handler to fail its job. The caller sees the message; the log does not."""


class RetryLater(Exception):
    """Raised by a handler to run again after a delay, which it can work out from `Job.retries`."""

    def __init__(self, reason: str, *, delay_s: float) -> None:
        super().__init__(reason)
        self.delay_s = delay_s
