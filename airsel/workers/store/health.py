"""Checks that Redis accepts writes and will not lose them, and explains its errors to the operator."""

import logging
import shutil
from pathlib import Path
from typing import Any, NamedTuple

from redis import RedisError, exceptions

from airsel.settings import Settings, SettingsError
from airsel.workers.store.broker import CONTROL_CHANNEL
from airsel.workers.store.job_store import connect

# The probe writes through a script, as jobs are written. Its key is not backed up.
_WRITE = "return redis.call('SET', KEYS[1], 1, 'PX', 60000)"
# Redis rolls back a write that did not fit, so a disk that is too full for an upload still shows some free space.
_NEARLY_FULL_BYTES = 32 * 2**20

_NO_PERMISSION = "Its Redis user lacks a permission: docs/operations.md has the ACL that Airsel needs."
_BAD_LOGIN = "Redis refuses the user name or password in AIRSEL_REDIS_URL."
# Explanations, keyed by the error's class or by a phrase in its message. The first table has faults of configuration,
# which a restart of Airsel cannot fix. The second has faults that may clear while Airsel runs.
_FAULTY_SETUP: dict[type[RedisError] | str, str] = {
    exceptions.AuthenticationError: _BAD_LOGIN,
    exceptions.NoPermissionError: _NO_PERMISSION,
    "ACL failure": _NO_PERMISSION,
    "user executing the script": _NO_PERMISSION,
    "DB index is out of range": "Redis has no database with the number in AIRSEL_REDIS_URL.",
}
_TEMPORARY_FAULTS: dict[type[RedisError] | str, str] = {
    "No space left": "Redis's disk is full.",
    "MISCONF": "Redis cannot write to its disk, which may be full.",
    "NOREPLICAS": "Redis has too few replicas to take a write.",
    exceptions.ReadOnlyError: "Redis is a read-only replica.",
    exceptions.OutOfMemoryError: "Redis is at its memory limit.",
    exceptions.BusyLoadingError: "Redis is loading its data.",
    # OpenSSL's messages, the most specific first. They are temporary: the server's certificate can be replaced.
    "certificate is not valid for": "Redis's certificate is not trusted: it is for another host than the one named.",
    "certificate has expired": "Redis's certificate is not trusted: it has expired.",
    "certificate is not yet valid": "Redis's certificate is not trusted: it is not valid yet.",
    "CERTIFICATE_VERIFY_FAILED": "Redis's certificate is not trusted. Give ssl_ca_certs in AIRSEL_REDIS_URL.",
    "ALERT_CERTIFICATE_REQUIRED": "Redis wants a client certificate: give ssl_certfile in AIRSEL_REDIS_URL.",
    "ALERT_UNKNOWN_CA": "Redis does not trust the client certificate in AIRSEL_REDIS_URL.",
    "_ssl.c": "No encrypted connection to Redis could be made.",
}

log = logging.getLogger(__name__)


class Durability(NamedTuple):
    """The two Redis settings that decide whether it can lose an accepted job."""

    evicting: bool
    append_only: bool


def durability(redis: Any) -> Durability:
    """Return Redis's eviction and persistence settings. They come from INFO: hosted Redis seldom allows CONFIG."""
    memory, persistence = redis.pipeline(transaction=False).info("memory").info("persistence").execute()
    evicting = memory.get("maxmemory_policy", "noeviction") != "noeviction"
    return Durability(evicting, bool(persistence.get("aof_enabled")))


def try_a_write(redis: Any) -> None:
    """Raise RedisError unless Redis accepts a write. PING and reads can succeed while every write is refused."""
    redis.eval(_WRITE, 1, "airsel.probe")


def check_at_start(settings: Settings) -> None:
    """Warn if Redis can lose jobs or is down. Raise SettingsError if it refuses our login, commands or database."""
    try:
        with connect(settings.require_redis_url(), timeout_s=1) as redis, redis.pubsub() as news:
            kept = durability(redis)
            if kept.evicting:
                log.warning("Redis evicts keys when it is full, which can lose jobs. Set maxmemory-policy noeviction")
            if not kept.append_only:
                log.warning("Redis has no append-only file, so a restart of it can lose jobs. Set appendonly yes")
            news.subscribe("airsel:ended:probe")
            news.psubscribe(CONTROL_CHANNEL)
            for _ in range(2):
                news.get_message(timeout=1)
            try_a_write(redis)
    except RedisError as error:
        if fault := _look_up(error, _FAULTY_SETUP):
            raise SettingsError(fault) from error
        log.warning("Redis takes no writes yet", extra={"data": {"cause": explain(error, settings)}})


def explain(error: Exception, settings: Settings) -> str:
    """Name the cause of an error, if it is known, in a sentence that has no path, address or data."""
    # The embedded server exits when a write fails, so all that its clients see is that it has gone.
    embedded = (settings.redis_url or "unix:").startswith("unix:")
    return _look_up(error, _FAULTY_SETUP | _TEMPORARY_FAULTS) or (full_disk(settings.data_dir) if embedded else "")


def full_disk(folder: Path) -> str:
    """Return a message if the folder's disk is full or nearly so, and otherwise an empty string."""
    try:
        free = shutil.disk_usage(folder).free
    except OSError:
        return ""
    return f"The disk of the data folder is full: {free / 2**20:.1f} MB are free." if free < _NEARLY_FULL_BYTES else ""


def _look_up(error: Exception, causes: dict[type[RedisError] | str, str]) -> str:
    words = str(error).rpartition("caused error: ")[2]  # a failed pipeline quotes its command, data and all
    for sign, cause in causes.items():
        if sign in words if isinstance(sign, str) else isinstance(error, sign):
            return cause
    return ""
