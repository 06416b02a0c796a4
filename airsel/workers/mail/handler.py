"""The `mail` job: one message, tried until every recipient has it or is given up."""

import threading
import time
from contextlib import AbstractContextManager, nullcontext
from datetime import UTC, datetime, timedelta
from email.headerregistry import Address
from functools import partial

import orjson
from celery import signals
from redis import RedisError

from airsel.settings import Settings, read_settings
from airsel.workers.mail import outbox
from airsel.workers.mail.contents import letter_for
from airsel.workers.mail.letter import as_message
from airsel.workers.mail.records import PROGRESS, Progress, Recipient, pending, read_progress
from airsel.workers.mail.settings import MailSettings
from airsel.workers.mail.smtp import Conversation
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, Outcome, RetryLater

_LONGEST_PAUSE_S = 1800


def prepare() -> None:
    """Check the settings, and have each pool process look after this machine's saved messages."""
    read_settings(MailSettings)
    settings = read_settings(Settings)

    def start_sweeping(**_: object) -> None:
        threading.Thread(target=outbox.keep_swept, args=[settings], daemon=True).start()

    signals.worker_process_init.connect(start_sweeping, weak=False)


def run(job: Job, store: JobStore) -> Outcome:
    """Send the message to those who do not have it yet."""
    settings, progress = read_settings(MailSettings), read_progress(store, job)
    if progress is None:
        raise JobFailed("The job was deleted.")
    if pending(progress):
        _attempt(job, store, settings, progress)
    if waiting := pending(progress):
        delay_s = _pause_s(settings.mail_retry_seconds, progress["attempts"])
        raise RetryLater(waiting[0]["detail"] or "", delay_s=delay_s)
    if any(each["status"] == "failed" for each in progress["recipients"]):
        raise JobFailed("The message did not reach every recipient.")
    return Outcome()


def _pause_s(first_s: float, attempts: int) -> float:
    """Return the pause after so many attempts.

    >>> [_pause_s(5, attempts) for attempts in (1, 2, 3, 9, 10, 5000)]
    [5, 10, 20, 1280, 1800, 1800]
    """
    return min(first_s * (1 << min(attempts - 1, 20)), _LONGEST_PAUSE_S)


def _attempt(job: Job, store: JobStore, settings: MailSettings, progress: Progress) -> None:
    sender = settings.mail_from or Address(store.settings.site_name or "Airsel", "airsel", "localhost")
    # Made from the job, so that a copy sent after a crash is known for the same message.
    message_id = progress["message_id"] = progress["message_id"] or f"<{job.id}@{sender.domain}>"
    everyone = [each["address"] for each in progress["recipients"]]
    letter = letter_for(job, store, settings)
    message = as_message(letter, sender=sender, to=everyone, message_id=message_id, date=job.created)

    sending: AbstractContextManager[None] = nullcontext()
    if settings.smtp_url:
        conversation = Conversation(job, settings.smtp_url, settings, sender.addr_spec)
        sending = conversation.send(message, pending(progress), confirm=partial(_confirm, job, store))
    else:
        _save(job, store.settings, message, pending(progress))
    with sending:
        progress["attempts"] += 1
        _plan(job, settings, progress)
        _keep(job, store, progress)


def _confirm(job: Job, store: JobStore) -> None:
    if not store.renew(job):
        raise JobFailed("The job was deleted, or another worker has taken it over.")


def _save(job: Job, settings: Settings, message: bytes, recipients: list[Recipient]) -> None:
    try:
        outbox.save(settings, job, message)
    except OSError as error:
        for recipient in recipients:
            recipient.update({"status": "retrying", "detail": f"The message could not be saved: {error.strerror}."})
        return
    detail = f"Not sent, since no mail server is set. Saved as {outbox.file_name(job)} in the data folder."
    for recipient in recipients:
        recipient.update({"status": "saved", "detail": detail})


def _plan(job: Job, settings: MailSettings, progress: Progress) -> None:
    """Set the time of the next attempt, or give up."""
    attempts = progress["attempts"]
    if settings.too_late(job.created):
        for recipient in pending(progress):
            recipient.update({"status": "failed", "detail": f"Given up at attempt {attempts}. {recipient['detail']}"})
    due = datetime.now(UTC) + timedelta(seconds=_pause_s(settings.mail_retry_seconds, attempts))
    progress["next_attempt_at"] = f"{due:%Y-%m-%dT%H:%M:%S.%fZ}" if pending(progress) else None


def _keep(job: Job, store: JobStore, progress: Progress) -> None:
    """Record who has the message, however long Redis is away: without the record they would get it again."""
    while True:
        try:
            store.write(job, PROGRESS, orjson.dumps(progress))
            return
        except RedisError:
            time.sleep(0.05)
