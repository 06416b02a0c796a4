"""One conversation with the SMTP server, and its outcome for each recipient."""

import logging
import re
import smtplib
import ssl
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress

from airsel.workers.mail import oauth
from airsel.workers.mail.records import Recipient
from airsel.workers.mail.settings import MailSettings, Relay
from airsel.workers.outbound.addresses import trusting
from airsel.workers.store.jobs import Job

_LONGEST_REPLY = 300
_BLOCK_BYTES = 2**16
# In base 64, a longer token login would not fit a 512-byte AUTH command, so it waits for a prompt (RFC 4954).
_LONGEST_FIRST_ANSWER = 360
_ENHANCED_CODE = re.compile(r"[245]\.[0-9]{1,3}\.[0-9]{1,3}\b")  # RFC 3463
# Replies, at any step, that mean the login is missing or refused: RFC 4954's, and Microsoft 365's to a password.
_LOGIN_CODES = (530, 534, 535, 538, "5.7.30", "5.7.57")
# Replies, at any step, that mean the sender address is refused: RFC 3463's and Exchange's codes, and Postfix's words.
_SENDER_CODES = ("5.1.7", "5.1.8", "5.2.252", "5.7.60")
_SENDER_WORDS = re.compile("SendAsDenied|sender address rejected", re.IGNORECASE)
_SIZE_CODES = (552, "5.2.3", "5.3.4")
_SENDER = "the service's sender address"

log = logging.getLogger(__name__)


class _Refusal(Exception):
    """An error reply from the SMTP server.

    It is `final` only if it is a 5xx reply about the message or a recipient. A reply about the site's own setup
    (`of_site`), such as its login, is retried, since the operator can fix that.
    """

    def __init__(self, what: str, code: int, reply: bytes | str, *, of_site: bool = False) -> None:
        text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        found = _ENHANCED_CODE.match(text)
        self.code, self.enhanced_code = code, found[0] if found else None
        codes = {code, self.enhanced_code}
        if codes.intersection(_LOGIN_CODES):
            what, of_site = "the service's login", True
        elif codes.intersection(_SENDER_CODES) or _SENDER_WORDS.search(text):
            what, of_site = _SENDER, True
        elif what == _SENDER:  # the size is all that the server knows of the message at that step
            what, of_site = ("the message", False) if codes.intersection(_SIZE_CODES) else (what, True)
        self.final = code >= 500 and not of_site
        self._what, self._text, self._of_site = what, text, of_site

    def for_caller(self, accounts: Sequence[str]) -> str:
        """Describe the refusal. If the reply is about the site or names one of `accounts`, quote only its codes."""
        is_private = self._of_site or any(account.lower() in self._text.lower() for account in accounts)
        quoted = " ".join(f"{self.code} {(self.enhanced_code or '') if is_private else self._text}".split())
        return f"The mail server {'refused' if self.code >= 500 else 'put off'} {self._what}: {quoted[:_LONGEST_REPLY]}"


class Conversation:
    """An attempt to hand one message to the server."""

    def __init__(self, job: Job, relay: Relay, settings: MailSettings, sender: str) -> None:
        self._job, self._relay, self._settings, self._sender = job, relay, settings, sender
        self.addressed: list[Recipient] = []  # the recipients, less those that the server has turned down
        self.in_doubt = False  # the whole message went out, and the server did not say whether it took it

    @contextmanager
    def send(self, message: bytes, recipients: Sequence[Recipient], confirm: Callable[[], None]) -> Iterator[None]:
        """Send the message, and set each recipient's status. `confirm` runs just before DATA, and may raise to stop.

        The `with` block runs before QUIT, so that a server that is slow to hang up cannot delay recording the outcome.
        """
        unsettled = self.addressed = list(recipients)
        with ExitStack() as stack:
            try:
                client = self._open(stack)
                self._address(client, unsettled, len(message))
                if unsettled:
                    confirm()
                    self._hand_over(client, message)
                for recipient in unsettled:
                    recipient.update({"status": "sent", "detail": "The mail server accepted the message."})
            except (_Refusal, oauth.NoToken, OSError) as error:  # the errors of smtplib and ssl are OSErrors
                self._settle(unsettled, error)
            yield

    def _open(self, stack: ExitStack) -> smtplib.SMTP:
        """Connect and log in. A refusal here is not about this message, so the mail is always retried."""
        token_url = self._settings.smtp_oauth_token_url
        token = oauth.access_token(token_url, self._settings) if token_url else None
        try:
            client = stack.enter_context(closing(self._connect()))
            stack.callback(_say_goodbye, client)
            if self._relay.scheme == "smtp+starttls":
                client.starttls(context=trusting(self._settings.smtp_ca_file))  # raises unless it is granted
            client.ehlo_or_helo_if_needed()
            if self._relay.login and token:
                _log_in_by_token(client, self._relay.login[0], token)
            elif self._relay.login:
                client.login(*self._relay.login)
        except smtplib.SMTPAuthenticationError as error:
            oauth.forget_token()
            raise _Refusal("the service's login", error.smtp_code, error.smtp_error, of_site=True) from None
        except smtplib.SMTPResponseException as error:
            raise _Refusal("the conversation", error.smtp_code, error.smtp_error, of_site=True) from None
        return client

    def _connect(self) -> smtplib.SMTP:
        relay, timeout = self._relay, self._settings.smtp_timeout_seconds
        # Without a name to greet with, smtplib asks the DNS for this machine's, which can take many seconds.
        name = self._sender.rpartition("@")[2]
        if relay.scheme == "smtps":
            tls = trusting(self._settings.smtp_ca_file)
            return smtplib.SMTP_SSL(relay.host, relay.port, name, timeout=timeout, context=tls)
        return smtplib.SMTP(relay.host, relay.port, name, timeout)

    def _address(self, client: smtplib.SMTP, unsettled: list[Recipient], size: int) -> None:
        """Send MAIL FROM and RCPT TO. A recipient that the server refuses gets its status and leaves `unsettled`."""
        _expect(_SENDER, client.mail(self._sender, [f"SIZE={size}"] if client.has_extn("size") else []))
        for recipient in list(unsettled):
            try:
                _expect("this address", client.rcpt(recipient["address"]))
            except _Refusal as refusal:
                self._settle([recipient], refusal)
                unsettled.remove(recipient)

    def _hand_over(self, client: smtplib.SMTP, message: bytes) -> None:
        """Do what `client.data` does, with a timeout for each block and a longer one after the final dot."""
        code, reply = client.docmd("DATA")
        if code != 354:
            raise _Refusal("the message", code, reply)
        data = re.sub(rb"(?m)^\.", b"..", message.removesuffix(b"\r\n")) + b"\r\n"
        for start in range(0, len(data), _BLOCK_BYTES):
            client.send(data[start : start + _BLOCK_BYTES])
        assert client.sock
        self.in_doubt = True
        client.sock.settimeout(self._settings.smtp_final_timeout_seconds)
        code, reply = client.docmd(".")
        self.in_doubt = not 200 <= code < 600
        client.sock.settimeout(self._settings.smtp_timeout_seconds)
        _expect("the message", (code, reply))

    def _settle(self, recipients: Sequence[Recipient], error: Exception) -> None:
        # Never log the text of a reply, which may quote an address.
        data: dict[str, object] = {"job": self._job.id}
        if isinstance(error, _Refusal):
            data |= {"code": error.code, "enhanced_code": error.enhanced_code}
            detail, final = error.for_caller([self._sender, *(self._relay.login or ())[:1]]), error.final
        else:
            detail, final = _reason(error), False
            data |= {"exception": type(error).__name__, "reason": detail}
        log.warning("The mail server did not take a message", extra={"data": data})
        for recipient in recipients:
            recipient.update({"status": "failed" if final else "retrying", "detail": detail})


def _log_in_by_token(client: smtplib.SMTP, user: str, token: str) -> None:
    if "XOAUTH2" not in client.esmtp_features.get("auth", "").upper().split():
        raise smtplib.SMTPNotSupportedError
    answer = f"user={user}\1auth=Bearer {token}\1\1"
    # A server that refuses the token first sends its reason as a challenge, and waits for an empty line.
    answers = iter([answer])
    client.auth("XOAUTH2", lambda _=None: next(answers, ""), initial_response_ok=len(answer) <= _LONGEST_FIRST_ANSWER)


def _expect(what: str, reply: tuple[int, bytes]) -> None:
    if not 200 <= reply[0] < 300:
        raise _Refusal(what, *reply)


def _say_goodbye(client: smtplib.SMTP) -> None:
    with suppress(OSError):
        client.quit()


def _reason(error: Exception) -> str:
    match error:
        case oauth.NoToken():
            return str(error)
        case ssl.SSLCertVerificationError():
            return f"The mail server's certificate is not trusted: {error.verify_message.rstrip('.')}."
        case ssl.SSLError():
            return "No encrypted connection to the mail server could be made."
        case smtplib.SMTPServerDisconnected() | smtplib.SMTPResponseException() | TimeoutError():
            return "The mail server did not answer, or broke off."
        case smtplib.SMTPException():
            return "The mail server does not offer the STARTTLS or login that AIRSEL_SMTP_URL asks for."
    return "The mail server could not be reached."
