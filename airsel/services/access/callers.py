"""Identifies the caller by a signed link, an API key or a session.

Until the first key is added, anyone on this machine is admitted as the caller `local`.
"""

from typing import NoReturn

from flask import Response, abort, after_this_request, g, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from airsel.services.access import rates
from airsel.services.access.policy import current_policy
from airsel.services.actions.selections import NoSuchJob
from airsel.services.context import current_store
from airsel.workers.store import links
from airsel.workers.store.keyring import OPEN_CALLER, KeyRecord, digest

COOKIE = "airsel_session"

_DEFAULT_RATE_LIMIT = 6000
_LINK_RATE_LIMIT = 60  # requests a minute through a link that lets its holder POST


class SignInRequired(Unauthorized):
    """The request has no valid key or session, and needs one."""

    def __init__(self, description: str) -> None:
        super().__init__(description, www_authenticate=WWWAuthenticate("Bearer", {"realm": "Airsel"}))


def bearer_key() -> str | None:
    """Return the Bearer key in the Authorization header. Any other scheme is ignored, as meant for a proxy."""
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    return key.strip() if scheme.lower() == "bearer" else None


def admit() -> None:
    """Identify the caller and count the request against its rate limit. Raises a 401, 403 or 429."""
    policy = current_policy()
    closed = policy.is_closed()
    if request.method in ("GET", "HEAD") and (token := request.args.get(links.PARAMETER)) is not None:
        # A link has its own counter, so that the recipient of an email cannot use up the sender's rate limit.
        caller, counter = _caller_of_link(token), f"link:{digest(token)}"
    else:
        g.key = _key(closed)
        caller = g.key.caller
        counter = f"caller:{caller}"
    limit = policy.settings.rate_limit
    if limit is None:
        limit = _DEFAULT_RATE_LIMIT if closed else 0
    rates.count(counter, limit, "requests")
    g.caller = caller


def require_key() -> None:
    """Raise a 401 or 429 unless the request has a valid key or session, or needs neither."""
    _key(current_policy().is_closed())


def admit_by_link() -> None:
    """Admit only the holder of a signed link to this address, for a POST as well as a GET. Raises a 403, 404 or 429."""
    token = request.args.get(links.PARAMETER, "")
    caller = _caller_of_link(token)
    rates.count(f"link:{digest(token)}", _LINK_RATE_LIMIT, "requests")
    g.caller = caller


def sign_in_required() -> bool:
    """Whether the service needs a key."""
    return current_policy().is_closed()


def sign_in(key: str) -> None:
    """Exchange a key for a session, whose cookie goes out with the response. Raises a 401 or 429 for a wrong key."""
    policy, key = current_policy(), key.strip()
    if policy.keys.caller_of_key(key) is None:
        _refuse_key()
    _end_session()
    seconds = policy.settings.session_hours * 3600
    _send_cookie(policy.keys.begin_session(key, seconds), max(round(seconds), 1))


def sign_out() -> None:
    """End the request's session, if it has one."""
    _end_session()
    _send_cookie("", 0)


def signed_in_as() -> str | None:
    """Return "person, team", or the team alone, for a request that was admitted by a session; otherwise None."""
    caller: str | None = g.get("session_caller")
    return caller


def _key(closed: bool) -> KeyRecord:
    keys = current_policy().keys
    # A key is checked even when none is required. If Redis has lost the keys, the teams that still send theirs must not
    # all become the caller `local`.
    if (key := bearer_key()) is not None:
        return keys.record_of_key(key) or _refuse_key()
    if not closed:
        return KeyRecord("", OPEN_CALLER, "")
    if (token := request.cookies.get(COOKIE)) and (record := keys.record_of_session(token)):
        g.session_caller = f"{record.person}, {record.caller}" if record.person else record.caller
        return record
    raise SignInRequired("Send an API key as `Authorization: Bearer KEY`, or sign in to the portal.")


def _caller_of_link(token: str) -> str:
    try:
        owner = links.link_owner(current_store(), request.path, token)
    except links.BadLink as error:
        abort(403, str(error))
    if owner is None:
        raise NoSuchJob
    return owner


def _refuse_key() -> NoReturn:
    # Only wrong keys are rate-limited, or one script with an old key could lock out everyone at its IP address.
    address = digest(request.remote_addr or "")
    rates.count(f"address:{address}", current_policy().settings.sign_in_limit, "wrong keys")
    raise SignInRequired("This key is not valid. It may be mistyped or revoked.")


def _end_session() -> None:
    if token := request.cookies.get(COOKIE):
        current_policy().keys.end_session(token)


def _send_cookie(token: str, seconds: int) -> None:
    secure = (
        request.is_secure
        or request.headers.get("X-Forwarded-Proto") == "https"
        or (current_store().settings.public_url or "").startswith("https:")
    )

    @after_this_request
    def send(response: Response) -> Response:
        response.set_cookie(COOKIE, token, max_age=seconds, secure=secure, httponly=True, samesite="Lax")
        return response
