"""Validates the URLs and certificate files that an operator sets, and builds TLS contexts."""

import ipaddress
import re
import ssl
from functools import cache
from urllib.parse import urlsplit


def web_address(text: str) -> str:
    """Validate a URL to POST to. An error message never quotes the URL, since it may hold a secret."""
    try:
        url = urlsplit(text)
        if url.scheme not in ("http", "https") or not (url.hostname or "").encode("idna") or url.port == 0:
            raise ValueError
    except ValueError:
        raise ValueError("must look like https://host/path") from None
    if "@" in url.netloc or "#" in text:
        raise ValueError("must have no login and no #")
    if not re.fullmatch("[!-~]+", text):
        raise ValueError("must be in ASCII with no spaces: percent-encode the path, and give the host's xn-- form")
    return text


def is_this_machine(host: str) -> bool:
    """Return whether a host is `localhost` or a loopback address, so that traffic to it stays off the network."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def certificates(text: str) -> str:
    """Parse the path of a file of certificate authorities."""
    try:
        ssl.create_default_context(cafile=text)
    except OSError:
        raise ValueError("must name a readable file of PEM certificates") from None
    return text


@cache
def trusting(ca_file: str | None) -> ssl.SSLContext:
    """Return a TLS context that verifies servers against the authorities in `ca_file`, or else the system's."""
    return ssl.create_default_context(cafile=ca_file)
