"""The settings of mail: what intake allows, and how a worker sends."""

import ipaddress
import re
import ssl
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from email.headerregistry import Address
from email.utils import getaddresses
from urllib.parse import unquote, urlsplit

from airsel.selection.inputs.fields import MAX_RECIPIENTS
from airsel.settings import between, setting

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_DOMAIN = r"[a-z0-9-]+(?:\.[a-z0-9-]+)*"


@dataclass(frozen=True)
class Relay:
    """The SMTP server that takes all mail."""

    scheme: str
    host: str
    port: int
    login: tuple[str, str] | None = field(repr=False)


def _relay(text: str) -> Relay:
    try:
        url = urlsplit(text)
        host, port = (url.hostname or "").encode("idna").decode(), url.port
        if url.scheme not in _PORTS or not host or port == 0 or url.path.strip("/") or url.query or url.fragment:
            raise ValueError
    except ValueError:  # its own message could quote the password
        raise ValueError(
            "must look like smtp://host:25, smtp+starttls://user:password@host:587 or smtps://user:password@host:465, "
            "with any of / ? # % in the login percent-encoded"
        ) from None
    login = (unquote(url.username or ""), unquote(url.password or "")) if "@" in url.netloc else None
    if login and not all(part and part.isascii() for part in login):
        raise ValueError("must have both a user and a password, in ASCII, or neither")
    if login and url.scheme == "smtp" and not _is_this_machine(host):
        raise ValueError("must use smtp+starttls:// or smtps:// with a login: smtp:// would send it unencrypted")
    return Relay(url.scheme, host, port or _PORTS[url.scheme], login)


def _is_this_machine(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _certificates(text: str) -> str:
    try:
        ssl.create_default_context(cafile=text)
    except OSError:
        raise ValueError("must name a readable file of PEM certificates") from None
    return text


def _sender(text: str) -> Address:
    found = getaddresses([text])
    if text.isprintable() and len(found) == 1:
        name, address = found[0]
        if parts := re.fullmatch(rf"([\w.+'=-]+)@({_DOMAIN})", address, re.ASCII | re.IGNORECASE):
            return Address(name, parts[1], parts[2])
    raise ValueError('must be one address, such as quotes@example.com or "Acme Drives, Inc." <quotes@example.com>')


def _domains(text: str) -> tuple[str, ...]:
    try:
        names = tuple(name.encode("idna").decode() for name in re.findall(r"[^\s,;]+", text.lower()))
    except UnicodeError:
        names = ()
    if not names or not all(re.fullmatch(rf"(\*\.)?{_DOMAIN}", name) for name in names):
        raise ValueError("must be domains with commas between, such as example.com,*.example.org")
    return names


@dataclass(frozen=True)
class MailLimits:
    """What a caller may ask for. The API reads these."""

    mail_max_recipients: int = setting(MAX_RECIPIENTS, between(1, MAX_RECIPIENTS))
    mail_per_hour: int = setting(200, between(1, 1_000_000))
    mail_allowed_domains: tuple[str, ...] = setting((), _domains)


@dataclass(frozen=True)
class MailSettings:
    """How mail is sent. Only the workers of the mail queue read these, so only they need the password."""

    smtp_url: Relay | None = setting(None, _relay, secret=True)
    smtp_ca_file: str | None = setting(None, _certificates)
    smtp_timeout_seconds: float = setting(60.0, between(0.1, 300.0))
    mail_from: Address | None = setting(None, _sender)
    mail_retry_seconds: float = setting(5.0, between(0.1, 1800.0))
    mail_give_up_hours: float = setting(48.0, between(0.0, 720.0))
    mail_max_attachment_mb: float = setting(7.0, between(0.0, 100.0))

    def too_late(self, queued: datetime) -> bool:
        """Return whether a message that was queued at this time is not to be tried again."""
        return datetime.now(UTC) - queued >= timedelta(hours=self.mail_give_up_hours)
