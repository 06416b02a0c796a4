"""Where a request comes from: this machine, this site, a site that is allowed to use the API, or elsewhere."""

import re

from flask import Response, abort, request

from airsel.services.access.policy import current_policy
from airsel.services.context import current_store

_LOOPBACK_HOST = re.compile(r"(localhost\.?|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?", re.IGNORECASE)
_PROXY_HEADERS = ("FORWARDED", "VIA", "X_FORWARDED_FOR", "X_FORWARDED_HOST", "X_FORWARDED_PROTO", "X_REAL_IP")
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST, PATCH, DELETE",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, Idempotency-Key, If-Match, Prefer",
    "Access-Control-Max-Age": "3600",
}


def refuse_stranger() -> None:
    """While the service has no API keys, refuse any request that is not made directly from this machine.

    The Host header is checked too, to catch a web page whose domain was pointed at this machine (DNS rebinding).
    """
    environ = request.environ
    local = (
        (request.remote_addr or "").startswith(("127.", "::ffff:127.")) or request.remote_addr == "::1"
    ) and _LOOPBACK_HOST.fullmatch(environ.get("HTTP_HOST", ""))
    proxied = any(f"HTTP_{name}" in environ for name in _PROXY_HEADERS)
    if (proxied or not local) and not current_policy().is_closed():
        abort(
            403,
            "This service has no API keys, so it answers only at localhost or 127.0.0.1, and not through a proxy. "
            "Run `airsel keys add NAME` to serve others.",
        )


def refuse_cross_site() -> None:
    """Refuse a change that another site's page asks for.

    A client that is not a browser sends neither Sec-Fetch-Site nor Origin, and is let through.
    """
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site is not None:
        own = site in ("same-origin", "none")
    else:  # an old browser, or plain HTTP beyond loopback
        own = origin in (None, current_store().settings.public_url, f"{request.scheme}://{request.host}")
    if not own:
        abort(403, "This request came from another site. A site that uses the API must be in AIRSEL_CORS_ORIGINS.")


def from_allowed_site() -> bool:
    """Whether this is a call of the API by a page of one of AIRSEL_CORS_ORIGINS."""
    return request.headers.get("Origin") in current_policy().settings.cors_origins and request.path.startswith("/v1/")


def add_cors_headers(response: Response) -> Response:
    """Let the allowed sites read the API's answers, errors included. Their pages cannot use a portal session."""
    response.vary.add("Origin")
    if from_allowed_site():
        response.headers["Access-Control-Allow-Origin"] = request.headers["Origin"]
        response.headers["Access-Control-Expose-Headers"] = "Location, Retry-After, Content-Disposition, ETag"
        if request.method == "OPTIONS":
            response.headers.update(_PREFLIGHT)
    return response
