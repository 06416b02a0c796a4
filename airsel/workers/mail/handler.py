"""The `mail` job, which retries one message until it has been sent or has failed for every recipient."""

import threading
import time
from collections import Counter
from datetime import UTC, datetime, timedelta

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
from airsel.workers.outbound.retries import pause_s
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome, RetryLater


def prepare() -> None:
    """Check the settings, and have each pool process clean up the saved .eml files on this machine."""
    read_settings(MailSettings)
    settings = read_settings(Settings)

    def start_sweeping(**_: object) -> None:
        threading.Thread(target=outbox.keep_swept, args=[settings], daemon=True).start()

    signals.worker_process_init.connect(start_sweeping, weak=False)


def run(job: Job, store: JobStore) -> JobOutcome:
    """Send the message to those who do not have it yet."""
    settings, progress = read_settings(MailSettings), read_progress(store, job)
    if progress is None:
        raise JobFailed("The job was deleted.")
    if _stop_copies(settings, progress):  # the last attempt's worker may have died while the server had the message
        _keep(job, store, progress)
    if pending(progress):
        _attempt(job, store, settings, progress)
    if waiting := pending(progress):
        delay_s = pause_s(settings.mail_retry_seconds, progress["attempts"])
        raise RetryLater(waiting[0]["detail"] or "", delay_s=delay_s)
    if any(each["status"] == "failed" for each in progress["recipients"]):
        raise JobFailed("The message did not reach every recipient.")
    return JobOutcome()


def _attempt(job: Job, store: JobStore, settings: MailSettings, progress: Progress) -> None:
    sender = settings.sender(store.settings.site_name or "Airsel")
    # The Message-ID comes from the job's id, so that a copy resent after a crash is recognized as the same message.
    message_id = progress["message_id"] = progress["message_id"] or f"<{job.id}@{sender.domain}>"
    everyone = [each["address"] for each in progress["recipients"]]
    letter = letter_for(job, store, settings)
    message = as_message(letter, sender=sender, to=everyone, message_id=message_id, date=job.created)

    if settings.smtp_url:
        _send(job, store, settings, progress, Conversation(job, settings.smtp_url, settings, sender.addr_spec), message)
    else:
        _save(job, store.settings, message, pending(progress))
        _conclude(job, store, settings, progress)


def _send(
    job: Job, store: JobStore, settings: MailSettings, progress: Progress, conversation: Conversation, message: bytes
) -> None:
    """Send the message to the pending recipients, and record the outcome.

    A possible copy is counted for each recipient before the message goes out, in case the worker dies. The count is
    undone once it is known whether the server took the message.
    """
    before = progress.get("copies", {})

    def count_copy() -> None:
        going = Counter(each["address"] for each in conversation.addressed)
        progress["copies"] = dict(going + Counter(before))
        if not store.write(job, PROGRESS, orjson.dumps(progress)):
            raise JobFailed("The job was deleted, or another worker has taken it over.")

    with conversation.send(message, pending(progress), confirm=count_copy):
        if not conversation.in_doubt:
            progress["copies"] = before
        _conclude(job, store, settings, progress)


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


def _conclude(job: Job, store: JobStore, settings: MailSettings, progress: Progress) -> None:
    """Record an attempt, and set the time of the next or give up."""
    attempts = progress["attempts"] = progress["attempts"] + 1
    _stop_copies(settings, progress)
    if settings.too_late(job.created):
        for recipient in pending(progress):
            doubt = " It may have arrived all the same." if recipient["address"] in progress.get("copies", {}) else ""
            detail = f"Given up at attempt {attempts}. {recipient['detail']}{doubt}"
            recipient.update({"status": "failed", "detail": detail})
    due = datetime.now(UTC) + timedelta(seconds=pause_s(settings.mail_retry_seconds, attempts))
    progress["next_attempt_at"] = f"{due:%Y-%m-%dT%H:%M:%S.%fZ}" if pending(progress) else None
    _keep(job, store, progress)


def _stop_copies(settings: MailSettings, progress: Progress) -> bool:
    """Fail the recipients who may already have `mail_max_copies` copies. Return whether there are any."""
    copies = progress.get("copies", {})
    stopped = [each for each in pending(progress) if copies.get(each["address"], 0) >= settings.mail_max_copies]
    for recipient in stopped:
        count = copies[recipient["address"]]
        detail = (
            f"It may have arrived: it went to the mail server {'once' if count == 1 else f'{count} times'} with no "
            "answer on record, and is not sent again. Ask the recipient before you resend it."
        )
        recipient.update({"status": "failed", "detail": detail})
    return bool(stopped)


def _keep(job: Job, store: JobStore, progress: Progress) -> None:
    """Store `progress`, retrying for as long as Redis is down. Without it, recipients would get the message again."""
    while True:
        try:
            store.write(job, PROGRESS, orjson.dumps(progress))
            return
        except RedisError:
            time.sleep(0.05)
