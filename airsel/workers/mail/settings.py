"""The mail settings: the limits on what a caller may request, and how a worker sends."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from email.headerregistry import Address
from email.utils import getaddresses
from urllib.parse import unquote, urlsplit

from airsel.selection.inputs.fields import MAX_RECIPIENTS
from airsel.settings import SettingsError, between, setting
from airsel.workers.outbound import retries
from airsel.workers.outbound.addresses import certificates, is_this_machine, web_address
from airsel.workers.store.jobs import QUEUES

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_OAUTH_NEEDS = ("TOKEN_URL", "CLIENT_ID", "CLIENT_SECRET")
_DOMAIN = r"[a-z0-9-]+(?:\.[a-z0-9-]+)*"
_ADDRESS = re.compile(rf"([\w.+'=-]+)@({_DOMAIN})", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Relay:
    """The SMTP server that takes all mail."""

    scheme: str
    host: str
    port: int
    login: tuple[str, str] | None = field(repr=False)  # under OAuth the password is empty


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
    if login and not (login[0] and all(part.isascii() for part in login)):
        raise ValueError("must have both a user and a password, in ASCII, or neither; with OAuth, a user alone")
    if login and url.scheme == "smtp" and not is_this_machine(host):
        raise ValueError("must use smtp+starttls:// or smtps:// with a login: smtp:// would send it unencrypted")
    return Relay(url.scheme, host, port or _PORTS[url.scheme], login)


def _token_url(text: str) -> str:
    url = urlsplit(web_address(text))
    if url.scheme != "https" and not is_this_machine(url.hostname or ""):
        raise ValueError("must use https://: http:// would send the client's secret unencrypted")
    return text


def _sender(text: str) -> Address:
    found = getaddresses([text])
    if text.isprintable() and len(found) == 1:
        name, address = found[0]
        if parts := _ADDRESS.fullmatch(address):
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
    smtp_ca_file: str | None = setting(None, certificates)
    smtp_timeout_seconds: float = setting(60.0, between(0.1, 300.0))
    mail_from: Address | None = setting(None, _sender)
    mail_retry_seconds: float = setting(5.0, between(0.1, 1800.0))
    mail_give_up_hours: float = setting(48.0, between(0.0, 720.0))
    mail_max_attachment_mb: float = setting(7.0, between(0.0, 100.0))
    # The default is from RFC 5321, 4.5.3.2.6. The maximum leaves half of the queue's time limit for the earlier steps.
    smtp_final_timeout_seconds: float = setting(600.0, between(0.1, QUEUES["mail"] / 2))
    mail_max_copies: int = setting(3, between(1, 10))
    smtp_oauth_token_url: str | None = setting(None, _token_url, secret=True)
    smtp_oauth_client_id: str | None = setting(None)
    smtp_oauth_client_secret: str | None = setting(None, secret=True)
    smtp_oauth_scope: str | None = setting(None)

    def __post_init__(self) -> None:
        login = self.smtp_url.login if self.smtp_url else None
        oauth = (self.smtp_oauth_token_url, self.smtp_oauth_client_id, self.smtp_oauth_client_secret)
        if not (any(oauth) or self.smtp_oauth_scope):
            if login and not login[1]:
                raise SettingsError(
                    "AIRSEL_SMTP_URL must have both a user and a password, unless AIRSEL_SMTP_OAUTH_TOKEN_URL is set."
                )
        elif not all(oauth):
            names = [name for name, value in zip(_OAUTH_NEEDS, oauth, strict=True) if not value]
            raise SettingsError("\n".join(f"AIRSEL_SMTP_OAUTH_{name} must be set for OAuth." for name in names))
        elif not login or login[1]:
            raise SettingsError(
                "AIRSEL_SMTP_URL must have the mailbox and no password for OAuth, "
                "as in smtp+starttls://quotes%40example.com@host."
            )

    def sender(self, name: str) -> Address:
        """Return the From address: AIRSEL_MAIL_FROM, else the SMTP login if it is an address, else airsel@localhost.

        The last two get `name` as their display name.
        """
        login = self.smtp_url.login if self.smtp_url else None
        parts = _ADDRESS.fullmatch(login[0]) if login else None
        return self.mail_from or (Address(name, parts[1], parts[2]) if parts else Address(name, "airsel", "localhost"))

    def too_late(self, queued: datetime) -> bool:
        """Return whether to give up on a message that was queued at this time."""
        return retries.too_late(queued, self.mail_give_up_hours)
