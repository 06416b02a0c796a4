"""What a caller can do with mail, for the API and the portal alike."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import orjson
from marshmallow import ValidationError
from redis import RedisError
from werkzeug.exceptions import Conflict, TooManyRequests

from airsel.selection.validation.loading import RequestError, RequestSchema
from airsel.settings import read_settings
from airsel.workers.mail import outbox
from airsel.workers.mail.letter import as_lines
from airsel.workers.mail.records import (
    BATCH_FILES,
    USUAL_FILES,
    MailOrder,
    Progress,
    pending,
    read_order,
    read_progress,
    unsent,
)
from airsel.workers.mail.settings import MailLimits
from airsel.workers.store.job_store import Idempotency, JobStore, KeyReused, Overloaded
from airsel.workers.store.jobs import KINDS, MAIL, Job, NewJob, mail_job
from airsel.workers.store.monitor import intake_refusal

MAX_EARLIER = 20
MAX_MESSAGE = 4000

_EMAIL = RequestSchema().fields["email"]

# Counts recipients against the caller's hourly limit, in a sorted set with one entry for each recipient of the last
# hour. Returns 0, or else counts nothing and returns the seconds until all the new recipients would fit.
_CHARGE = """
local hour, now = 3600, tonumber(redis.call('TIME')[1])
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - hour)
local excess = redis.call('ZCARD', KEYS[1]) + #ARGV - 1 - ARGV[1]
if excess > 0 then return redis.call('ZRANGE', KEYS[1], excess - 1, excess - 1, 'WITHSCORES')[2] + hour - now end
for index = 2, #ARGV do redis.call('ZADD', KEYS[1], now, ARGV[index]) end
redis.call('EXPIRE', KEYS[1], hour)
return 0
"""


class _Message(NamedTuple):
    job: Job
    order: MailOrder
    progress: Progress


def read_addresses(given: object) -> tuple[str, ...]:
    """Return the addresses in a text or a list, if this site may mail them. Raises RequestError on `email`."""
    addresses = _parsed(given)
    _check(addresses, read_settings(MailLimits))
    return addresses


def admit(store: JobStore, owner: str, recipients: Sequence[str]) -> list[str]:
    """Check the recipients, and count them against the caller's hourly limit.

    Returns the ids of the counted entries, so that they can be refunded. Raises RequestError or TooManyRequests.
    """
    if not recipients:
        return []
    limits = read_settings(MailLimits)
    _check(recipients, limits)
    entries = [secrets.token_hex(8) for _ in recipients]
    if wait_s := store.redis.eval(_CHARGE, 1, _allowance(owner), limits.mail_per_hour, *entries):
        detail = f"This would pass the limit of {limits.mail_per_hour} mail recipients an hour. Nothing was queued."
        raise TooManyRequests(detail, retry_after=wait_s)
    return entries


def submit(store: JobStore, owner: str, job: NewJob, once: Idempotency | None, recipients: Sequence[str]) -> Job:
    """Submit a job whose result will be mailed to `recipients`, and return its record.

    The recipients count against the hourly limit only if the job is stored and is not a repeat.
    """
    try:
        entries = admit(store, owner, recipients)
    except TooManyRequests:
        if once and (earlier := store.repeated(owner, job, once)):
            return earlier
        raise
    try:
        stored = store.submit(owner, job, once)
    except RedisError:  # the job may have been stored, so its recipients stay counted
        raise
    except Exception:
        _refund(store, owner, entries)
        raise
    if stored.id != job.id:
        _refund(store, owner, entries)
    return stored


def resend(
    store: JobStore,
    job: Job,
    recipients: object = None,
    idempotency_key: str | None = None,
    *,
    message: object = None,
    attach: object = None,
    reply_to: str = "",
) -> Job | None:
    """Queue an email about a selection, batch or offer.

    With no `recipients`, it goes to the recipients of the last email, whose `message` and `attach` are the defaults.

    Returns the mail job, or None if `job` has been deleted. Raises RequestError, Conflict, TooManyRequests, Overloaded
    or KeyReused.
    """
    order = MailOrder(_parsed(recipients), _personal(message), _files(job, attach), _parsed(reply_to))
    if job.status != "done":
        raise Conflict(f"The {job.kind} is {job.status}; only one that is done can be mailed.")
    earlier = _messages(store, job)
    if not (order.to or earlier):
        raise RequestError({"email": [f"Required: this {job.kind} has not been mailed before."]})

    def like(other: MailOrder) -> MailOrder:
        words = other.message if message is None else order.message
        return order if order.to else MailOrder(other.to, words, other.attach if attach is None else order.attach)

    wanted = order if order.to else like(earlier[-1].order)
    new = mail_job(*wanted)
    if idempotency_key:
        new = replace(new, id=hashlib.sha256(orjson.dumps([job.id, idempotency_key])).hexdigest()[:32])
        if (first := store.get(job.owner, MAIL, new.id)) and (first_order := read_order(store, first)):
            if like(first_order) != first_order:
                raise KeyReused
            return first
    if refusal := intake_refusal(store.redis, store.settings, KINDS[MAIL].queue):
        raise Overloaded(refusal)
    admit(store, job.owner, wanted.to)
    queued = store.attach(job, new)
    for other in earlier:
        # Cancel a queued message that this one replaces, or its recipients would get both once the mail server is back.
        same_people = all(each["address"] in wanted.to for each in pending(other.progress))
        if other.job.status == "queued" and same_people and other.order.attach == wanted.attach:
            store.cancel(other.job)
    return queued


def delivery(store: JobStore, job: Job) -> dict[str, Any] | None:
    """Return the delivery status of a job's latest email, with the earlier emails under `earlier`; None if no email."""
    reports = [_report(*each) for each in reversed(_messages(store, job))]
    if reports:
        return reports[0] | {"earlier": reports[1:]}
    # A selection's mail job is created only once the selection is done. Until then, report its request's addresses.
    if job.kind == "selection" and job.status != "done" and (payload := store.payload(job)):
        promised = _parsed(orjson.loads(payload).get("email"))
        return _report(job, MailOrder(promised), unsent(promised)) | {"earlier": []} if promised else None
    return None


def delete(store: JobStore, job: Job) -> None:
    """Delete a job from the store, and its emails and those of its offers from this machine's outbox folder."""
    messages = [message for each in (job, *store.children(job, "offer")) for message in store.children(each, MAIL)]
    store.delete(job)
    for message in messages:
        outbox.discard(store.settings, message)


def _parsed(given: object) -> tuple[str, ...]:
    if given is None or (isinstance(given, str) and not given.strip()):
        return ()
    try:
        return tuple(_EMAIL.deserialize(given))
    except ValidationError as error:
        raise RequestError({"email": [" ".join(error.messages)]}) from error


def _personal(given: object) -> str | None:
    if not isinstance(given, str | None):
        raise RequestError({"message": ["Must be text."]})
    if len(text := as_lines(given or "")) > MAX_MESSAGE:
        raise RequestError({"message": [f"Longer than the limit of {MAX_MESSAGE:,} characters."]})
    return text or None


def _files(job: Job, given: object) -> tuple[str, ...] | None:
    if given is None:
        return None
    if job.kind != "batch":
        raise RequestError({"attach": ["Only a batch has a choice of files. A selection's mail carries its sheet."]})
    names = [given] if isinstance(given, str) else given
    if not (isinstance(names, list) and names and all(name in BATCH_FILES for name in names)):
        raise RequestError({"attach": [f"Choose one or more of {', '.join(BATCH_FILES)}."]})
    chosen = tuple(name for name in BATCH_FILES if name in names)
    return None if chosen == USUAL_FILES else chosen


def _check(addresses: Sequence[str], limits: MailLimits) -> None:
    most, domains = min(limits.mail_max_recipients, limits.mail_per_hour), limits.mail_allowed_domains
    faults = []
    if len(addresses) > most:
        faults.append(f"More than the limit of {most} {'address' if most == 1 else 'addresses'}.")
    for address in addresses:
        name, _, domain = address.rpartition("@")
        # Mail programs decode "=?…?=" into other text, and some servers forward "a%b@c" and "b!a@c" to a@b.
        if "=?" in name or (domains and {"%", "!"} & set(name)):
            faults.append(f"{address} is not a plain address.")
        elif domains and not any(fnmatchcase(domain.lower(), allowed) for allowed in domains):
            faults.append(f"{address} is not in a domain that this site mails to: {', '.join(domains)}.")
    if faults:
        raise RequestError({"email": faults})


def _allowance(owner: str) -> str:
    return f"airsel:mailed:{owner}"


def _refund(store: JobStore, owner: str, entries: Sequence[str]) -> None:
    if entries:
        store.redis.zrem(_allowance(owner), *entries)


def _messages(store: JobStore, job: Job) -> list[_Message]:
    """Return a job's latest email and up to `MAX_EARLIER` before it, oldest first."""
    return [
        _Message(each, order, progress)
        for each in store.children(job, MAIL)[-1 - MAX_EARLIER :]
        if (order := read_order(store, each)) and (progress := read_progress(store, each))
    ]


def _report(job: Job, order: MailOrder, progress: Progress) -> dict[str, Any]:
    # `progress` records only delivery attempts. A cancellation, failure or delay of the job is in the job's record.
    for recipient in pending(progress):
        if job.status == "cancelled":
            recipient["status"] = "replaced"
        elif job.status == "failed":
            recipient.update({"status": "failed", "detail": job.error})
        elif recipient["status"] == "queued":
            recipient["detail"] = job.error
    statuses = {each["status"] for each in progress["recipients"]}
    unfinished = next((each for each in ("retrying", "queued") if each in statuses), None)
    return {
        "status": unfinished or ("partial" if len(statuses) > 1 else next(iter(statuses))),
        "recipients": progress["recipients"],
        "message": order.message,
        "attach": order.attach,
        "message_id": progress["message_id"],
        "attempts": progress["attempts"],
        "next_attempt_at": None if job.ended else progress["next_attempt_at"],
        "created_at": job.created,
        "finished_at": job.finished,
    }
