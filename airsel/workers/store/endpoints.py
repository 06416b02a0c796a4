"""Where each caller's webhooks go. A secret is stored as it is, since signing needs it.

airsel:access:webhooks  hash: a caller to its endpoint. `store.lua` queues webhooks only for callers in it
"""

import base64
import secrets
import time
from typing import Any, NamedTuple

import orjson

SECRET_PREFIX = "whsec_"
OVERLAP_HOURS = 24

_WEBHOOKS = "airsel:access:webhooks"


class Endpoint(NamedTuple):
    """An address, and what signs the webhooks to it."""

    url: str
    secret: str
    old_secret: str = ""
    old_until: float = 0

    @property
    def signing_secrets(self) -> list[str]:
        """The secret, and for a time the one before it, so that the receiver can change over with nothing refused."""
        return [self.secret, self.old_secret] if time.time() < self.old_until else [self.secret]

    def rotated(self) -> "Endpoint":
        """Return the same address with a new secret."""
        return Endpoint(self.url, new_secret(), self.secret, time.time() + OVERLAP_HOURS * 3600)


def new_secret() -> str:
    """Return 256 random bits, spelt as Standard Webhooks has them."""
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


class Endpoints:
    """The endpoints of one Redis. Nothing is cached, so a change holds at once in every process."""

    def __init__(self, redis: Any) -> None:
        self._redis = redis

    def get(self, caller: str) -> Endpoint | None:
        """Return a caller's endpoint, if it has one."""
        stored = self._redis.hget(_WEBHOOKS, caller)
        return Endpoint(**orjson.loads(stored)) if stored else None

    def urls(self) -> dict[str, str]:
        """Return the address of each caller that has one, in order of name."""
        stored = sorted(self._redis.hgetall(_WEBHOOKS).items())
        return {caller.decode(): orjson.loads(endpoint)["url"] for caller, endpoint in stored}

    def set(self, caller: str, endpoint: Endpoint) -> None:
        """Store a caller's endpoint. Webhooks that are waiting go to it too."""
        self._redis.hset(_WEBHOOKS, caller, orjson.dumps(endpoint._asdict()))

    def remove(self, caller: str) -> None:
        """Stop a caller's webhooks, with those that are waiting."""
        self._redis.hdel(_WEBHOOKS, caller)
