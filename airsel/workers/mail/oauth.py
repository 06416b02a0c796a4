"""The access token for an XOAUTH2 login, got by client credentials (RFC 6749, 4.4) and kept while it is good."""

import re
import time
from typing import Any
from urllib.parse import urlencode

import orjson

from airsel.workers.mail.settings import MailSettings
from airsel.workers.outbound.posting import NoAnswer, post

_LONGEST_ANSWER = 2**16
_SPARE_S = 300  # a token is replaced this long before it expires
# The error codes of RFC 6749, 5.2. Nothing else from the token service is passed on: it may name the site's account.
_ERRORS = (
    "invalid_request",
    "invalid_client",
    "invalid_grant",
    "unauthorized_client",
    "unsupported_grant_type",
    "invalid_scope",
)

_kept: dict[str, tuple[str, float]] = {}  # by the token service's URL: a token, and until when to use it


class NoToken(Exception):
    """No access token could be obtained. The message says why, and holds no secret."""


def access_token(url: str, settings: MailSettings) -> str:
    """Return a cached or new access token from the token service at `url`. Raises NoToken."""
    token, until = _kept.get(url, ("", 0.0))
    if time.time() >= until:
        token, life_s = _fetch(url, settings)
        _kept[url] = token, time.time() + life_s - _SPARE_S
    return token


def forget_token() -> None:
    """Have the next login ask for a new token."""
    _kept.clear()


def _fetch(url: str, settings: MailSettings) -> tuple[str, int]:
    form = {
        "grant_type": "client_credentials",
        "client_id": settings.smtp_oauth_client_id,
        "client_secret": settings.smtp_oauth_client_secret,
        "scope": settings.smtp_oauth_scope,
    }
    try:
        answer = post(
            url,
            urlencode({name: value for name, value in form.items() if value}).encode(),
            {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/json"},
            timeout_s=settings.smtp_timeout_seconds,
            ca_file=settings.smtp_ca_file,
            read_bytes=_LONGEST_ANSWER,
        )
    except NoAnswer as error:
        raise NoToken(f"The token service {error}.") from error
    said = _object(answer.body)
    token, life = said.get("access_token"), re.match("[0-9]{1,9}", str(said.get("expires_in")))
    if answer.status != 200 or not (isinstance(token, str) and re.fullmatch("[!-~]+", token)):
        cause = f" {said['error']}" if said.get("error") in _ERRORS else ""
        raise NoToken(f"The token service gave no token: {answer.status}{cause}.")
    return token, int(life[0]) if life else 0


def _object(body: bytes) -> dict[str, Any]:
    try:
        parsed = orjson.loads(body)
    except orjson.JSONDecodeError:
        return {}
    return parsed if isinstance(parsed, dict) else {}
