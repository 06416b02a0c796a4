"""The `webhook` job: one event, posted until its receiver takes it or it is given up."""

import logging
import random
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus

from airsel.settings import between, read_settings, setting
from airsel.workers.outbound.addresses import certificates
from airsel.workers.outbound.posting import NoAnswer, post
from airsel.workers.outbound.retries import pause_s, too_late
from airsel.workers.store.endpoints import Endpoints
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome, RetryLater
from airsel.workers.webhooks.event import body_for, headers_for

# The most posts that one caller may have in flight in one process, so that a slow receiver cannot hold up others.
POSTS_PER_CALLER = 8

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WebhookSettings:
    """How webhooks are sent. The workers of the mail queue read these."""

    webhook_ca_file: str | None = setting(None, certificates)
    webhook_timeout_seconds: float = setting(15.0, between(0.1, 300.0))
    webhook_retry_seconds: float = setting(5.0, between(0.1, 1800.0))
    webhook_give_up_hours: float = setting(48.0, between(0.0, 720.0))


def run(job: Job, store: JobStore) -> JobOutcome:
    """Post the event to the address that its caller has now."""
    settings, endpoint = read_settings(WebhookSettings), Endpoints(store.redis).get(job.owner)
    ended = store.get(job.owner, "selection", job.parent or "") or store.get(job.owner, "batch", job.parent or "")
    if endpoint is None or ended is None:
        return JobOutcome()
    if endpoint.disabled:
        raise JobFailed("Given up. The address is disabled, since its receiver answered 410.")
    body, answer = body_for(ended, store), None
    headers, timeout_s = headers_for(ended, body, endpoint), settings.webhook_timeout_seconds
    try:
        answer = post(endpoint.url, body, headers, timeout_s=timeout_s, ca_file=settings.webhook_ca_file)
        if 200 <= answer.status < 300:
            return JobOutcome()
        reason = f"The receiver answered {answer.status}."
    except NoAnswer as error:
        reason = f"The receiver {error}."
    data = {"job": job.id, "caller": job.owner, "code": answer and answer.status, "reason": reason}
    log.warning("A webhook was not taken", extra={"data": data})
    if answer and answer.status == HTTPStatus.GONE and Endpoints(store.redis).disable(job.owner, endpoint.url):
        raise JobFailed(f"Given up, and the address is disabled. {reason}")
    if too_late(job.created, settings.webhook_give_up_hours):
        raise JobFailed(f"Given up. {reason}")
    raise RetryLater(reason, delay_s=_delay_s(job, settings, answer.headers.get("Retry-After", "") if answer else ""))


def _delay_s(job: Job, settings: WebhookSettings, retry_after: str) -> float:
    # Add jitter, or the events that failed together would all be retried together.
    usual_s = pause_s(settings.webhook_retry_seconds, job.retries + 1) * random.uniform(0.5, 1)
    until_last_try = job.created + timedelta(hours=settings.webhook_give_up_hours) - datetime.now(UTC)
    return max(usual_s, min(_asked_s(retry_after), until_last_try.total_seconds()))


def _asked_s(retry_after: str) -> float:
    """Return the pause that a Retry-After header asks for, in seconds or by a date; 0 if it is neither."""
    if re.fullmatch("[0-9]+", retry_after.strip()):
        return float(retry_after)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return (date.replace(tzinfo=date.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
