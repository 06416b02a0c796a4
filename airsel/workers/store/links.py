"""Signed, expiring links, with which someone who has no API key can open one URL of one job."""

import hmac
import math
import re
import secrets
import time
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import quote

from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job

PARAMETER = "link"

_SECRET = "airsel:access:link-secret"
_LAST_SECOND = 10**11 - 1  # the latest expiry time that fits a token's 11 digits
_TOKEN = re.compile(r"([0-9]{1,11})\.([\w-]{1,100})\.([0-9a-f]{32})", re.ASCII)


class ExpiringLink(NamedTuple):
    """A full URL, and when it stops working."""

    url: str
    expires: datetime


class BadLink(Exception):
    """The link is invalid or has expired. The message is shown to the person who followed it."""


def signed_url(store: JobStore, job: Job, path: str) -> ExpiringLink | None:
    """Return a link that is good for a GET of one path, as the job's owner. None if AIRSEL_PUBLIC_URL is not set."""
    site = store.settings.public_url
    return signed_link(store, job.id, site, path) if site else None


def signed_link(store: JobStore, job_id: str, site: str, path: str, until: float = 0) -> ExpiringLink:
    """Return a signed link to `path` on `site`. It lasts AIRSEL_LINK_DAYS, or to the Unix time `until` if later."""
    store.redis.set(_SECRET, secrets.token_hex(32), nx=True)
    expires = min(math.ceil(max(time.time() + store.settings.link_days * 86400, until)), _LAST_SECOND)
    token = f"{expires}.{job_id}.{_signature(store.redis.get(_SECRET), str(expires), job_id, path)}"
    return ExpiringLink(f"{site}{quote(path)}?{PARAMETER}={token}", datetime.fromtimestamp(expires, UTC))


def link_owner(store: JobStore, path: str, token: str) -> str | None:
    """Return the caller that a link acts for, or None if its job is gone. Raises BadLink."""
    parts, secret = _TOKEN.fullmatch(token), store.redis.get(_SECRET)
    if not (parts and secret and hmac.compare_digest(parts[3], _signature(secret, parts[1], parts[2], path))):
        raise BadLink("This link is not valid. Check that it was copied whole.")
    if int(parts[1]) < time.time():
        raise BadLink("This link has expired. Ask its sender for a new one.")
    # The link holds the job's id and not the owner's name, which the recipient should not see.
    owner = store.redis.hget(f"airsel:job:{parts[2]}", "owner")
    return owner.decode() if owner else None


def _signature(secret: bytes, expires: str, job_id: str, path: str) -> str:
    return hmac.new(secret, f"{expires}.{job_id}.{path}".encode(), "sha256").hexdigest()[:32]
