"""API keys and portal sessions. Redis holds only their SHA-256 digests.

Both are 256 random bits, so a slow hash would add nothing but time to every request.

    airsel:access:closed     string: set with the first key and never removed; from then on requests need a key
    airsel:access:keys       hash: a key's digest to its record
    airsel:session:<digest>  string, expiring: the digest of the key that began the session
"""

import hashlib
import re
import secrets
from datetime import UTC, datetime
from typing import Any, NamedTuple

import orjson

from airsel.quotes.records import Role

OPEN_CALLER = "local"  # owns the jobs that are made while the service needs no API key
CLOSED = "airsel:access:closed"
KEYS = "airsel:access:keys"
SESSIONS = "airsel:session:"


class KeyRecord(NamedTuple):
    """The stored details of an API key. The id appears within the key, and is not secret."""

    id: str
    caller: str
    created_at: str
    person: str = ""  # a key that names nobody acts under its caller's name
    role: Role = "sales"
    email: str = ""


def caller_name(text: str) -> str:
    """Validate a caller's name and lower-case it, so that a slip of case cannot create a second caller."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", text):
        raise ValueError("must be 1 to 64 letters, digits, dots, hyphens or underscores, such as sales-portal")
    return text.lower()


def digest(secret: str) -> str:
    """Return a key's or token's SHA-256 digest, which is all that is stored of it."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class KeyRing:
    """The API keys and sessions in Redis. Nothing is cached, so a change takes effect at once in every process."""

    def __init__(self, redis: Any) -> None:
        self._redis = redis

    def is_closed(self) -> bool:
        """Return whether requests need an API key, which they do once any key has ever been added."""
        return bool(self._redis.exists(CLOSED, KEYS))

    def add(self, caller: str, person: str = "", role: Role = "sales", email: str = "") -> tuple[KeyRecord, str]:
        """Create an API key. Return its record and the key itself, which cannot be retrieved later."""
        created = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        record = KeyRecord(secrets.token_hex(4), caller_name(caller), created, person, role, email)
        key = f"airsel_{record.id}_{secrets.token_hex(32)}"
        self._redis.pipeline().set(CLOSED, 1).hset(KEYS, digest(key), orjson.dumps(record._asdict())).execute()
        return record, key

    def records(self) -> list[KeyRecord]:
        """List the keys by caller, oldest first."""
        return sorted(map(_record, self._redis.hvals(KEYS)), key=lambda record: (record.caller, record.created_at))

    def revoke(self, id_or_caller: str) -> list[KeyRecord]:
        """Remove one key, or all of a caller's keys, and return their records. Their sessions end too."""
        stored = {field: _record(value) for field, value in self._redis.hgetall(KEYS).items()}
        chosen = {field: each for field, each in stored.items() if id_or_caller.lower() in (each.id, each.caller)}
        if chosen:
            self._redis.hdel(KEYS, *chosen)
        return list(chosen.values())

    def caller_of_key(self, key: str) -> str | None:
        """Return the name of the caller that owns an API key; None if the key is not valid."""
        record = self.record_of_key(key)
        return record.caller if record else None

    def record_of_key(self, key: str) -> KeyRecord | None:
        """Return an API key's record; None if the key is not valid."""
        return self._stored(digest(key))

    def begin_session(self, key: str, seconds: float) -> str:
        """Return a session token that stands in for an API key for `seconds`."""
        token = secrets.token_hex(32)
        self._redis.set(SESSIONS + digest(token), digest(key), px=round(seconds * 1000))
        return token

    def caller_of_session(self, token: str) -> str | None:
        """Return the name of a session's caller; None if the session has ended or its key is revoked."""
        record = self.record_of_session(token)
        return record.caller if record else None

    def record_of_session(self, token: str) -> KeyRecord | None:
        """Return the record of the key that began a session; None if the session has ended or the key is revoked."""
        key_digest = self._redis.get(SESSIONS + digest(token))
        return self._stored(key_digest) if key_digest else None

    def end_session(self, token: str) -> None:
        """Invalidate a session token."""
        self._redis.delete(SESSIONS + digest(token))

    def _stored(self, key_digest: str | bytes) -> KeyRecord | None:
        stored = self._redis.hget(KEYS, key_digest)
        return _record(stored) if stored else None


def _record(stored: bytes) -> KeyRecord:
    return KeyRecord(**orjson.loads(stored))
