"""Settings, read from `AIRSEL_*` environment variables.

A feature declares a frozen dataclass whose fields are made by `setting`, and reads it with `read_settings`.
The field `max_queue` comes from `AIRSEL_MAX_QUEUE`; a variable that is unset or empty leaves the default.
"""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, TypeVar
from urllib.parse import parse_qsl, urlsplit

T = TypeVar("T")
Number = TypeVar("Number", int, float)

# The query options that a Redis URL may have, each with the pattern of its value.
_REDIS_OPTIONS = {
    **dict.fromkeys(("db", "health_check_interval"), "[0-9]+"),
    **dict.fromkeys(("username", "password", "client_name"), ".+"),
    **dict.fromkeys(("socket_timeout", "socket_connect_timeout"), r"[0-9]*\.?[0-9]+"),
}
_TLS_OPTIONS = {
    **dict.fromkeys(
        ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile", "ssl_password", "ssl_ciphers"), ".+"
    ),
    "ssl_cert_reqs": "required|optional|none",
    "ssl_check_hostname": "[Tt]rue|[Ff]alse",
}


class SettingsError(Exception):
    """The service cannot start as it is set up. The message says what to change."""


class PassingFault(SettingsError):
    """The service cannot start now, but may later with the same settings, as when its port is busy."""


def setting(default: T, parse: Callable[[str], Any] = str, *, secret: bool = False) -> T:
    """Declare a field of a settings class.

    `parse` converts the variable's text, or raises ValueError("must be …"). The value of a `secret` field stays out of
    error messages and reprs.
    """
    return field(default=default, repr=not secret, metadata={"parse": parse})


def read_settings(cls: type[T], environ: Mapping[str, str] = os.environ) -> T:
    """Build a settings class from the environment, or raise one error that names every faulty variable."""
    values, faults = {}, []
    for item in fields(cls):  # type: ignore[arg-type]
        name = f"AIRSEL_{item.name.upper()}"
        if text := environ.get(name, "").strip():
            try:
                values[item.name] = item.metadata["parse"](text)
            except ValueError as error:
                faults.append(f"{name} {error}" + (f", not {text!r}." if item.repr else "."))
    if faults:
        raise SettingsError("\n".join(faults))
    return cls(**values)


def between(low: Number, high: Number) -> Callable[[str], Number]:
    """Return a parser for a number from `low` to `high` inclusive. If the bounds are ints, it must be whole."""

    def parse(text: str) -> Number:
        try:
            if low <= (value := type(low)(text)) <= high:
                return value
        except ValueError:
            pass
        raise ValueError(f"must be a {'whole ' if isinstance(low, int) else ''}number from {low} to {high}")

    return parse


def one_of(*choices: str) -> Callable[[str], str]:
    """Return a parser that accepts one of the lower-case `choices`, in any letter case."""

    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}")
        return text.lower()

    return parse


def _image_file(text: str) -> Path:
    try:
        with Path(text).open("rb") as file:
            if file.read(4).startswith((b"\x89PNG", b"\xff\xd8\xff")):
                return Path(text).resolve()
    except OSError:
        pass
    raise ValueError("must name a readable PNG or JPEG file")


def _terms(text: str) -> str:
    """Return the site's terms, given as text in which `\\n` starts a new line, or as the path of a text file."""
    if not (os.path.isfile(text) or re.fullmatch(r"[./~]\S+|\S+\.(txt|md)", text)):  # noqa: PTH113  (Path raises on long text)
        return text.replace("\\n", "\n")
    try:
        return Path(text).read_text("utf-8-sig").strip()
    except (OSError, UnicodeError):
        raise ValueError("must be the terms themselves, or name a readable UTF-8 text file") from None


def _redis_url(text: str) -> str:
    try:
        url = urlsplit(text)
        options = dict(parse_qsl(url.query, strict_parsing=True))
        in_path = "" if url.scheme == "unix" else url.path.strip("/")
        databases = {int(each) for each in (in_path, options.get("db")) if each}
        place = (
            url.path and url.hostname in (None, "localhost") if url.scheme == "unix" else url.hostname and url.port != 0
        )
        sound = text.startswith(("redis://", "rediss://", "unix://")) and place and not url.fragment
    except ValueError:
        sound = False
    if not sound or len(databases) > 1 or min(databases, default=0) < 0:
        raise ValueError(
            "must look like redis://user:password@host:6379/0, rediss://host/0 or unix:///path/to/socket?db=0, "
            "with any punctuation in the password percent-encoded"
        )
    known = _REDIS_OPTIONS | (_TLS_OPTIONS if url.scheme == "rediss" else {})
    for name, value in options.items():
        if name not in known:  # the name may be part of a mis-encoded password, so the message omits it
            raise ValueError(f"must have no options but {', '.join(known)}")
        if not re.fullmatch(known[name], value):
            raise ValueError(f"must have a value of {name} that matches {known[name]}")
    return text


def origin(text: str) -> str:
    """Parse the address of a site, and spell it as a browser does in an Origin header.

    >>> origin("https://Sales.example.com:443/")
    'https://sales.example.com'
    """
    found = re.fullmatch(r"(https?)://([a-z0-9_.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?/?", text.strip().lower())
    if not found:
        raise ValueError("must look like https://host or http://host:8000, with no path")
    scheme, host, port = found.groups("")
    return f"{scheme}://{host}{'' if (scheme, port) in (('http', ':80'), ('https', ':443')) else port}"


@dataclass(frozen=True)
class Settings:
    """The settings that the API, the workers and the supervisor share."""

    redis_url: str | None = setting(None, _redis_url, secret=True)
    data_dir: Path = setting(Path(".airsel"), Path)
    # With `everysec`, Redis may answer before it writes, so killing it can lose a job that was already accepted.
    appendfsync: str = setting("always", one_of("always", "everysec", "no"))
    max_memory_mb: int | None = setting(None, between(16, 10_000_000))
    purge_hours: float = setting(6.0, between(0.0001, 8760.0))

    public_url: str | None = setting(None, origin)
    link_days: float = setting(7.0, between(0.00001, 3650.0))

    retention_days: float = setting(365.0, between(0.00001, 36500.0))
    quota_mb: float | None = setting(None, between(0.0, 10_000_000.0))  # 0 is no quota
    max_queue: int = setting(10_000, between(1, 10_000_000))
    lease_seconds: float = setting(10.0, between(0.5, 3600.0))
    max_attempts: int = setting(5, between(1, 100))
    stall_seconds: float = setting(30.0, between(0.5, 3600.0))

    concurrency: int = setting(min(os.cpu_count() or 1, 4), between(1, 256))
    web_processes: int = setting(1, between(1, 64))
    log_level: str = setting("info", one_of("debug", "info", "warning", "error"))

    paper: Literal["letter", "a4"] | None = setting(None, one_of("letter", "a4"))
    site_name: str = setting("")
    site_logo: Path | None = setting(None, _image_file)
    site_address: str = setting("", lambda text: text.replace("\\n", "\n"))
    site_terms: str = setting("", _terms)
    offer_days: int = setting(30, between(1, 3650))
    approval: Literal["never", "provisional", "always"] = setting("never", one_of("never", "provisional", "always"))

    def require_redis_url(self) -> str:
        """Return the URL of Redis, for a command that does not start its own server. Raises SettingsError if unset."""
        if self.redis_url is None:
            raise SettingsError("AIRSEL_REDIS_URL is not set. Set it, or use `airsel up`, which has its own server.")
        return self.redis_url
