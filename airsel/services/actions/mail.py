"""What a caller can do with mail, for the API and the portal alike."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import orjson
from marshmallow import ValidationError
from werkzeug.exceptions import Conflict, TooManyRequests

from airsel.selection.validation.loading import RequestError, RequestSchema
from airsel.settings import read_settings
from airsel.workers.mail import outbox
from airsel.workers.mail.records import Progress, pending, read_progress, unsent
from airsel.workers.mail.settings import MailLimits
from airsel.workers.store.job_store import Idempotency, JobStore, KeyReused, Overloaded
from airsel.workers.store.jobs import KINDS, MAIL, Job, NewJob, mail_job
from airsel.workers.store.monitor import intake_refusal

MAX_EARLIER = 20

_EMAIL = RequestSchema().fields["email"]

# The caller's last hour, one entry a recipient. Answers 0, or the seconds until there is room for all of them.
_CHARGE = """
local hour, now = 3600, tonumber(redis.call('TIME')[1])
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - hour)
local excess = redis.call('ZCARD', KEYS[1]) + #ARGV - 1 - ARGV[1]
if excess > 0 then return redis.call('ZRANGE', KEYS[1], excess - 1, excess - 1, 'WITHSCORES')[2] + hour - now end
for index = 2, #ARGV do redis.call('ZADD', KEYS[1], now, ARGV[index]) end
redis.call('EXPIRE', KEYS[1], hour)
return 0
"""


def read_addresses(given: object) -> tuple[str, ...]:
    """Return the addresses in a text or a list, if this site may mail them. Raises RequestError on `email`."""
    addresses = _parsed(given)
    _check(addresses, read_settings(MailLimits))
    return addresses


def admit(store: JobStore, owner: str, recipients: Sequence[str]) -> list[str]:
    """Check the recipients and count them against the caller's hour. Raises RequestError or TooManyRequests.

    Returns the entries that were counted.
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
    """Do `store.submit` for a job that will be mailed. Only a job that is new and stored counts as mail."""
    try:
        entries = admit(store, owner, recipients)
    except TooManyRequests:
        if once and (earlier := store.repeated(owner, job, once)):
            return earlier
        raise
    try:
        stored = store.submit(owner, job, once)
    except (Overloaded, KeyReused):
        _refund(store, owner, entries)
        raise
    if stored.id != job.id:
        _refund(store, owner, entries)
    return stored


def resend(store: JobStore, job: Job, recipients: object = None, idempotency_key: str | None = None) -> Job | None:
    """Queue a new message about a selection or batch, by default to the addresses of the last one.

    Returns the mail job, or None if `job` has been deleted. Raises RequestError, Conflict, TooManyRequests,
    Overloaded or KeyReused.
    """
    given = _parsed(recipients)
    if job.status != "done":
        raise Conflict(f"The {job.kind} is {job.status}; only one that is done can be mailed.")
    earlier = _messages(store, job)
    if not (given or earlier):
        raise RequestError({"email": [f"Required: this {job.kind} has not been mailed before."]})
    addresses = given or _addresses(earlier[-1][1])
    message = mail_job(addresses)
    if idempotency_key:
        message = replace(message, id=hashlib.sha256(orjson.dumps([job.id, idempotency_key])).hexdigest()[:32])
        if (first := store.get(job.owner, MAIL, message.id)) and (progress := read_progress(store, first)):
            if given and given != _addresses(progress):
                raise KeyReused
            return first
    if refusal := intake_refusal(store.redis, store.settings, KINDS[MAIL].queue):
        raise Overloaded(refusal)
    admit(store, job.owner, addresses)
    queued = store.attach(job, message)
    for other, progress in earlier:
        # Or those people would get both once the server is back.
        if other.status == "queued" and all(each["address"] in addresses for each in pending(progress)):
            store.cancel(other)
    return queued


def delivery(store: JobStore, job: Job) -> dict[str, Any] | None:
    """Return the state of a selection's or batch's latest message, with the earlier ones; None if it has none."""
    reports = [_report(message, progress) for message, progress in reversed(_messages(store, job))]
    if reports:
        return reports[0] | {"earlier": reports[1:]}
    # A selection's mail job is made only as the selection is done.
    if job.kind == "selection" and job.status != "done" and (payload := store.payload(job)):
        promised = _parsed(orjson.loads(payload).get("email"))
        return _report(job, unsent(promised)) | {"earlier": []} if promised else None
    return None


def delete(store: JobStore, job: Job) -> None:
    """Do `store.delete`, and remove the job's saved messages from this machine as well."""
    messages = store.children(job, MAIL)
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


def _check(addresses: Sequence[str], limits: MailLimits) -> None:
    most, domains = min(limits.mail_max_recipients, limits.mail_per_hour), limits.mail_allowed_domains
    faults = [f"More than the limit of {most} {'address' if most == 1 else 'addresses'}."] * (len(addresses) > most)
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


def _messages(store: JobStore, job: Job) -> list[tuple[Job, Progress]]:
    """Return the latest message and those that are shown with it, oldest first."""
    latest = store.children(job, MAIL)[-1 - MAX_EARLIER :]
    return [(each, progress) for each in latest if (progress := read_progress(store, each))]


def _addresses(progress: Progress) -> tuple[str, ...]:
    return tuple(each["address"] for each in progress["recipients"])


def _report(job: Job, progress: Progress) -> dict[str, Any]:
    # What befalls the job apart from its attempts is in its record alone.
    for recipient in pending(progress):
        if job.status == "cancelled":
            recipient["status"] = "replaced"
        elif job.status == "failed":
            recipient.update({"status": "failed", "detail": job.error})
        elif recipient["status"] == "queued":
            recipient["detail"] = job.error
    statuses = {each["status"] for each in progress["recipients"]}
    status = "retrying" if "retrying" in statuses else "partial" if len(statuses) > 1 else next(iter(statuses))
    return {
        "status": status,
        "recipients": progress["recipients"],
        "message_id": progress["message_id"],
        "attempts": progress["attempts"],
        "next_attempt_at": None if job.ended else progress["next_attempt_at"],
        "created_at": job.created,
        "finished_at": job.finished,
    }
