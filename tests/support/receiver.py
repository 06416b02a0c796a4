"""A real HTTP server on loopback that keeps what it is posted, and answers as it is told to."""

import json
import ssl
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import NamedTuple

import trustme
from standardwebhooks import Webhook


class Posted(NamedTuple):
    path: str
    headers: dict[str, str]
    body: bytes

    def event(self, secret):
        """Return a webhook's event, if the specification's own library finds it rightly signed."""
        return Webhook(secret).verify(self.body, self.headers)


class Reply(NamedTuple):
    status: int = 204
    headers: tuple[tuple[str, str], ...] = ()
    body: object = None  # sent as JSON


class Receiver(ThreadingHTTPServer):
    """Use it in a `with`. Given a `folder` it speaks TLS, and `ca_file` is its authority."""

    request_queue_size = 128

    def __init__(self, folder=None, host="127.0.0.1"):
        super().__init__((host, 0), _Handler)
        self.url = f"{'https' if folder else 'http'}://{host}:{self.server_port}"
        self.posts = []  # each that came whole, whatever its answer
        self.replies = []  # to give, one a time, before answering 204
        self.answering = threading.Event()  # while it is clear, a post is kept and its answer drips without end
        self.answering.set()
        if folder:
            authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert("127.0.0.1").configure_cert(tls)
            self.ca_file = folder / f"authority-{self.server_port}.pem"
            authority.cert_pem.write_to_path(self.ca_file)
            self.socket = tls.wrap_socket(self.socket, server_side=True)

    def server_bind(self):
        TCPServer.server_bind(self)  # an HTTPServer would ask the DNS for the name of its address
        self.server_port = self.server_address[1]

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self.shutdown()
        self.server_close()

    def keep(self, posted):
        self.posts.append(posted)

    def about(self, path):
        """Return the webhooks so far of the job at an address."""
        return [each for each in self.posts if json.loads(each.body)["data"]["path"] == path]


class _Handler(BaseHTTPRequestHandler):
    def handle(self):
        with suppress(OSError):  # the sender gave up, or was killed
            super().handle()

    def do_POST(self):
        size = int(self.headers.get("Content-Length", 0))
        if len(body := self.rfile.read(size)) < size:
            return
        self.server.keep(Posted(self.path, dict(self.headers), body))
        reply = self.server.replies.pop(0) if self.server.replies else Reply()
        while not self.server.answering.wait(0.1):
            self.wfile.write(b"HTTP/1.1 100 Continue\r\n\r\n")
        self.send_response(reply.status)
        for name, value in reply.headers:
            self.send_header(name, value)
        self.end_headers()
        if reply.body is not None:
            self.wfile.write(json.dumps(reply.body).encode())

    def log_message(self, *_):
        pass
