"""The access settings, and whether the service is open (needs no API key) or closed (needs one)."""

import logging
import mmap
from dataclasses import dataclass

from flask import current_app
from redis import RedisError

from airsel.services.context import current_store
from airsel.settings import SettingsError, between, origin, read_settings, setting
from airsel.workers.store.keyring import KeyRing

EXTENSION = "airsel.access"

log = logging.getLogger(__name__)


def _origins(text: str) -> frozenset[str]:
    return frozenset(origin(part) for part in text.replace(",", " ").split())


@dataclass(frozen=True)
class AccessSettings:
    """Who may call, and how often. Limits are per minute, and 0 means no limit."""

    cors_origins: frozenset[str] = setting(frozenset(), _origins)
    session_hours: float = setting(12.0, between(0.0001, 8760.0))
    # If unset, there is a limit only once keys are required.
    rate_limit: int | None = setting(None, between(0, 1_000_000_000))
    sign_in_limit: int = setting(20, between(0, 1_000_000_000))


class Policy:
    """One app's access settings and API keys, and whether it requires a key."""

    def __init__(self, keys: KeyRing) -> None:
        self.settings = read_settings(AccessSettings)
        self.keys = keys
        self._closed = mmap.mmap(-1, 1)  # shared with forked processes, so that a restarted process still requires keys

    def close(self) -> None:
        """Require a key from now on, even if Redis restarts with no data."""
        self._closed[0] = 1

    def is_closed(self) -> bool:
        """Whether a key is needed. Raises RedisError when that cannot be known."""
        if not self._closed[0] and self.keys.is_closed():
            self.close()
        return bool(self._closed[0])


def current_policy() -> Policy:
    """Return the app's policy."""
    policy: Policy = current_app.extensions[EXTENSION]
    return policy


def prepare(*, exposed: bool) -> None:
    """Find out whether keys are required, before serving starts.

    An app that is `exposed` beyond loopback always requires a key, and raises SettingsError if none was ever made.
    """
    policy = current_policy()
    try:
        if not policy.is_closed() and exposed:
            raise SettingsError(
                "There are no API keys, so Airsel listens on loopback only. Run `airsel keys add NAME` with the same "
                "AIRSEL_REDIS_URL and start it again, or leave out --host."
            )
    except RedisError:
        log.warning("Redis is unavailable; requests are refused until it answers")
    finally:
        current_store().redis.connection_pool.disconnect()  # the server is about to fork
    if exposed:
        policy.close()
