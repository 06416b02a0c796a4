"""A real SMTP server on loopback that keeps what it is sent, and misbehaves when it is told to."""

import asyncio
import base64
import re
import ssl
import threading
from collections import defaultdict
from email import message_from_bytes, policy
from typing import NamedTuple
from urllib.parse import quote

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

from tests.support.service import free_port, wait_for


class Received(NamedTuple):
    """A message that the server took, with its envelope."""

    sender: str
    recipients: list[str]
    content: bytes
    encrypted: bool

    @property
    def message(self):
        return message_from_bytes(self.content, policy=policy.default)

    def body(self, subtype="plain"):
        return self.message.get_body([subtype]).get_content()

    @property
    def attachments(self):
        return {part.get_filename(): part.get_content() for part in self.message.iter_attachments()}


class _LongLines(SMTP):
    line_length_limit = 12288  # as RFC 4954 asks for the answers of a login


class SmtpServer:
    """Use it in a `with`, and give `**server.settings` to `stack.up` or `stack.worker`.

    A TLS scheme needs a `folder` for the file of its certificate authority. `stop` and `start` make an outage.
    A `login` with an empty password has it offer XOAUTH2.
    """

    def __init__(self, scheme="smtp", *, login=None, folder=None, certified_name="127.0.0.1", host="127.0.0.1"):
        self.host, self.port, self.scheme, self.login = host, free_port(), scheme, login
        self.received = []
        self.logins = []  # each (user, password) that was tried
        self.tokens = []  # the access tokens that XOAUTH2 accepts, for the user of `login`
        self.sender_replies = []  # the replies to give to MAIL FROM, one a time, before accepting
        self.offered = []  # each address that was named, whether or not it was accepted
        self.rcpt_replies = defaultdict(list)  # by address: the replies to give, one a time, before accepting
        self.data_replies = defaultdict(list)  # the same for the end of a message, by its first recipient
        self.answering = threading.Event()  # while it is clear, a message is kept and the sender is left waiting
        self.answering.set()
        user = f"{quote(login[0], safe='')}:{quote(login[1], safe='')}@" if login else ""
        self.settings = {"smtp_url": f"{scheme}://{user}{host}:{self.port}"}
        self._tls = None
        if scheme != "smtp":
            authority, self._tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert(certified_name).configure_cert(self._tls)
            self.settings["smtp_ca_file"] = folder / f"authority-{self.port}.pem"
            authority.cert_pem.write_to_path(self.settings["smtp_ca_file"])

    def __enter__(self):
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._sessions = []
        self.start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def start(self):
        tls = self._tls if self.scheme == "smtps" else None
        self._listener = self._run(self._loop.create_server(self._session, self.host, self.port, ssl=tls))

    def stop(self):
        self._run(self._hang_up())

    def to(self, address):
        """Return the messages taken for an address so far."""
        return [each for each in self.received if address in each.recipients]

    def wait(self, address):
        """Return the first message for an address, once there is one."""
        return wait_for(lambda: self.to(address))[0]

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(30)

    async def _hang_up(self):
        self._listener.close()
        for session in self._sessions:
            if session.transport:
                session.transport.abort()
        self._sessions.clear()
        await asyncio.sleep(0.01)  # for the sessions to end

    def _session(self):
        session = _LongLines(
            self,
            hostname="mail.example.com",
            tls_context=self._tls if self.scheme == "smtp+starttls" else None,
            authenticator=self._authenticate,
            auth_require_tls=False,  # so that a client that gives its password away is caught doing so
            auth_exclude_mechanism=() if self.login and not self.login[1] else ["XOAUTH2"],
            loop=self._loop,
        )
        self._sessions.append(session)
        return session

    def _authenticate(self, server, session, envelope, mechanism, given):
        self.logins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=self.logins[-1] == self.login, handled=False)

    async def auth_XOAUTH2(self, server, arguments):
        given = base64.b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        user, token = re.fullmatch("user=(.*)\1auth=Bearer (.*)\1\1", given.decode()).groups()
        self.logins.append((user, token))
        if user == self.login[0] and token in self.tokens:
            return AuthResult(success=True)
        assert await server.challenge_auth('{"status":"401"}') == b""
        return AuthResult(success=False, handled=False, message=f"535 5.7.3 Authentication unsuccessful for {user}")

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.sender_replies:
            return self.sender_replies.pop(0)
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.offered.append(address)
        if self.login and not session.authenticated:
            return "530 5.7.0 Authentication required"
        if replies := self.rcpt_replies[address]:
            return replies.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if replies := self.data_replies[envelope.rcpt_tos[0]]:
            return replies.pop(0)
        encrypted = server.transport.get_extra_info("ssl_object") is not None
        self.received.append(Received(envelope.mail_from, list(envelope.rcpt_tos), envelope.content, encrypted))
        while not self.answering.is_set():
            await asyncio.sleep(0.02)
        return "250 OK"
