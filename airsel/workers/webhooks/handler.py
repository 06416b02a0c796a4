"""The `webhook` job: one event, posted until its receiver takes it or it is given up."""

import logging
import random
import re
import threading
from dataclasses import dataclass
from http import HTTPStatus

from airsel.settings import between, read_settings, setting
from airsel.workers.outbound.addresses import certificates
from airsel.workers.outbound.posting import NoAnswer, post
from airsel.workers.outbound.retries import LONGEST_PAUSE_S, pause_s, too_late
from airsel.workers.store.endpoints import Endpoint, Endpoints
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, Outcome, RetryLater
from airsel.workers.webhooks.event import body_for, headers_for

# Of one process's posts, those that one caller can have open, so that its receiver cannot hold up another's.
POSTS_PER_CALLER = 8
_WAIT_FOR_TURN_S = 0.5

_turns: dict[str, threading.Semaphore] = {}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WebhookSettings:
    """How webhooks are sent. The workers of the mail queue read these."""

    webhook_ca_file: str | None = setting(None, certificates)
    webhook_timeout_seconds: float = setting(15.0, between(0.1, 300.0))
    webhook_retry_seconds: float = setting(5.0, between(0.1, 1800.0))
    webhook_give_up_hours: float = setting(48.0, between(0.0, 720.0))


def run(job: Job, store: JobStore) -> Outcome:
    """Post the event to the address that its caller has now."""
    settings, endpoint = read_settings(WebhookSettings), Endpoints(store.redis).get(job.owner)
    ended = store.get(job.owner, "selection", job.parent or "") or store.get(job.owner, "batch", job.parent or "")
    if endpoint is None or ended is None:
        return Outcome()
    turn = _turns.setdefault(job.owner, threading.Semaphore(POSTS_PER_CALLER))
    if not turn.acquire(timeout=_WAIT_FOR_TURN_S):
        raise RetryLater("The receiver is busy with earlier webhooks.", delay_s=_delay_s(job, settings))
    try:
        _deliver(job, ended, body_for(ended, store), endpoint, settings)
    finally:
        turn.release()
    return Outcome()


def _deliver(job: Job, ended: Job, body: bytes, endpoint: Endpoint, settings: WebhookSettings) -> None:
    headers, answer = headers_for(ended, body, endpoint), None
    try:
        answer = post(
            endpoint.url, body, headers, timeout_s=settings.webhook_timeout_seconds, ca_file=settings.webhook_ca_file
        )
        if 200 <= answer.status < 300:
            return
        reason = f"The receiver answered {answer.status}."
    except NoAnswer as error:
        reason = f"The receiver {error}."
    data = {"job": job.id, "caller": job.owner, "code": answer and answer.status, "reason": reason}
    log.warning("A webhook was not taken", extra={"data": data})
    if (answer and answer.status == HTTPStatus.GONE) or too_late(job.created, settings.webhook_give_up_hours):
        raise JobFailed(f"Given up. {reason}")
    asked = re.fullmatch("[0-9]{1,9}", answer.headers.get("Retry-After", "")) if answer else None
    asked_s = min(int(asked[0]), LONGEST_PAUSE_S) if asked else 0
    raise RetryLater(reason, delay_s=max(_delay_s(job, settings), asked_s))


def _delay_s(job: Job, settings: WebhookSettings) -> float:
    # Spread out, or the events that failed together would all come back together.
    return pause_s(settings.webhook_retry_seconds, job.retries + 1) * random.uniform(0.5, 1)
