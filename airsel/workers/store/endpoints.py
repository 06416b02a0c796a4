"""Stores each caller's webhook endpoint. Its secret is not hashed, since signing needs the original.

airsel:access:webhooks  hash: each caller's endpoint. `store.lua` queues webhooks only for the callers listed here,
                        and none to an endpoint that is disabled
"""

import base64
import secrets
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import orjson

SECRET_PREFIX = "whsec_"
OVERLAP_HOURS = 24

_WEBHOOKS = "airsel:access:webhooks"


class Endpoint(NamedTuple):
    """A webhook URL, and the secrets that sign the webhooks sent to it."""

    url: str
    secret: str
    old_secret: str = ""
    old_until: float = 0
    older: Sequence[tuple[str, float]] = ()  # the secrets before `old_secret`, each with its expiry time
    disabled: bool = False  # its receiver has answered 410

    @property
    def signing_secrets(self) -> list[str]:
        """The current secret and any replaced ones that have not expired, so that a receiver can switch with no gap."""
        return [self.secret, *(secret for secret, _ in self._overlapping())]

    def rotated(self) -> "Endpoint":
        """Return the same address with a new secret."""
        until = time.time() + OVERLAP_HOURS * 3600
        return self._replace(secret=new_secret(), old_secret=self.secret, old_until=until, older=self._overlapping())

    def _overlapping(self) -> list[tuple[str, float]]:
        replaced = [(self.old_secret, self.old_until), *self.older]
        return [(secret, until) for secret, until in replaced if time.time() < until]


def new_secret() -> str:
    """Return a secret of 256 random bits, in the format of the Standard Webhooks specification."""
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


class Endpoints:
    """The webhook endpoints in Redis. Nothing is cached, so a change takes effect at once in every process."""

    def __init__(self, redis: Any) -> None:
        self._redis = redis

    def get(self, caller: str) -> Endpoint | None:
        """Return a caller's endpoint, if it has one."""
        stored = self._redis.hget(_WEBHOOKS, caller)
        return Endpoint(**orjson.loads(stored)) if stored else None

    def by_caller(self) -> dict[str, Endpoint]:
        """Return every endpoint, in order of the caller's name."""
        stored = sorted(self._redis.hgetall(_WEBHOOKS).items())
        return {caller.decode(): Endpoint(**orjson.loads(endpoint)) for caller, endpoint in stored}

    def urls(self) -> dict[str, str]:
        """Return the address of each caller that has one, in order of name."""
        return {caller: endpoint.url for caller, endpoint in self.by_caller().items()}

    def disable(self, caller: str, url: str) -> bool:
        """Disable a caller's endpoint but keep its secret. Return False, and do nothing, if it is no longer `url`."""

        def change(transaction: Any) -> bool:
            endpoint = Endpoints(transaction).get(caller)
            if endpoint is None or endpoint.url != url:
                return False
            transaction.multi()
            Endpoints(transaction).set(caller, endpoint._replace(disabled=True))
            return True

        return bool(self._redis.transaction(change, _WEBHOOKS, value_from_callable=True))

    def set(self, caller: str, endpoint: Endpoint) -> None:
        """Store a caller's endpoint. Webhooks that are waiting go to it too."""
        self._redis.hset(_WEBHOOKS, caller, orjson.dumps(endpoint._asdict()))

    def remove(self, caller: str) -> None:
        """Delete a caller's endpoint. Webhooks that are still waiting are not sent."""
        self._redis.hdel(_WEBHOOKS, caller)
