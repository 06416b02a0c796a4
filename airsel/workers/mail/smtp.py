"""One conversation with the SMTP server, and what it came to for each recipient."""

import logging
import smtplib
import ssl
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress

from airsel.workers.mail.records import Recipient
from airsel.workers.mail.settings import MailSettings, Relay
from airsel.workers.store.jobs import Job

_LONGEST_REPLY = 300

log = logging.getLogger(__name__)


class _Refusal(Exception):
    """The server said no. Only a 5xx reply is final."""

    def __init__(self, what: str, code: int, reply: bytes | str = b"") -> None:
        text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        quoted = " ".join(f"{code} {text}".split())[:_LONGEST_REPLY]
        super().__init__(f"The mail server {'refused' if code >= 500 else 'put off'} {what}: {quoted}")
        self.code = code


class Conversation:
    """An attempt to hand one message to the server."""

    def __init__(self, job: Job, relay: Relay, settings: MailSettings, sender: str) -> None:
        self._job, self._relay, self._settings, self._sender = job, relay, settings, sender

    @contextmanager
    def send(self, message: bytes, recipients: Sequence[Recipient], confirm: Callable[[], None]) -> Iterator[None]:
        """Send, and set each recipient's status. `confirm` may raise, to stop at the last moment.

        The block runs before the goodbye, so that a server that is slow to hang up cannot delay the record.
        """
        unsettled = list(recipients)
        with ExitStack() as stack:
            try:
                client = stack.enter_context(closing(self._connect()))
                stack.callback(_say_goodbye, client)
                self._greet(client)
                self._address(client, unsettled, len(message))
                if unsettled:
                    confirm()
                    _expect("the message", client.data(message))
                for recipient in unsettled:
                    recipient.update({"status": "sent", "detail": "The mail server accepted the message."})
            except (_Refusal, OSError) as error:  # the errors of smtplib and ssl are OSErrors
                self._settle(unsettled, error)
            yield

    def _connect(self) -> smtplib.SMTP:
        relay, timeout = self._relay, self._settings.smtp_timeout_seconds
        # Without a name to greet with, smtplib asks the DNS for this machine's, which can take many seconds.
        name = self._sender.rpartition("@")[2]
        if relay.scheme == "smtps":
            return smtplib.SMTP_SSL(relay.host, relay.port, name, timeout=timeout, context=self._tls())
        return smtplib.SMTP(relay.host, relay.port, name, timeout)

    def _tls(self) -> ssl.SSLContext:
        return ssl.create_default_context(cafile=self._settings.smtp_ca_file)

    def _greet(self, client: smtplib.SMTP) -> None:
        if self._relay.scheme == "smtp+starttls":
            client.starttls(context=self._tls())  # raises if it is not offered or not granted
        client.ehlo_or_helo_if_needed()
        if self._relay.login:
            try:
                client.login(*self._relay.login)
            except smtplib.SMTPAuthenticationError as error:
                # Callers read this, and the server's own words may name the site's account.
                raise _Refusal("the service's login", error.smtp_code) from None

    def _address(self, client: smtplib.SMTP, unsettled: list[Recipient], size: int) -> None:
        """Name the sender and recipients. Those that the server turns down are settled and leave the list."""
        _expect("the sender", client.mail(self._sender, [f"SIZE={size}"] if client.has_extn("size") else []))
        for recipient in list(unsettled):
            try:
                _expect("this address", client.rcpt(recipient["address"]))
            except _Refusal as refusal:
                self._settle([recipient], refusal)
                unsettled.remove(recipient)

    def _settle(self, recipients: Sequence[Recipient], error: Exception) -> None:
        if isinstance(error, smtplib.SMTPResponseException):
            error = _Refusal("the conversation", error.smtp_code, error.smtp_error)
        code = error.code if isinstance(error, _Refusal) else None
        # Never the error's text: a reply may quote an address.
        data = {"job": self._job.id, "code": code, "exception": None if code else type(error).__name__}
        log.warning("The mail server did not take a message", extra={"data": data})
        for recipient in recipients:
            recipient.update({"status": "failed" if code and code >= 500 else "retrying", "detail": _reason(error)})


def _expect(what: str, reply: tuple[int, bytes]) -> None:
    if not 200 <= reply[0] < 300:
        raise _Refusal(what, *reply)


def _say_goodbye(client: smtplib.SMTP) -> None:
    with suppress(OSError):
        client.quit()


def _reason(error: Exception) -> str:
    match error:
        case _Refusal():
            return str(error)
        case ssl.SSLCertVerificationError():
            return f"The mail server's certificate is not trusted: {error.verify_message.rstrip('.')}."
        case ssl.SSLError():
            return "No encrypted connection to the mail server could be made."
        case smtplib.SMTPServerDisconnected() | TimeoutError():
            return "The mail server did not answer, or broke off."
        case smtplib.SMTPException():
            return "The mail server does not offer the STARTTLS or login that AIRSEL_SMTP_URL asks for."
    return "The mail server could not be reached."
