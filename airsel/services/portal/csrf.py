"""Form tokens. They refuse a forged post even from a browser or proxy that hides where it came from."""

import hmac
import re
import secrets

from flask import Response, abort, g, request

_COOKIE = "airsel_csrf"
_TOKEN = re.compile("[0-9a-f]{32}")


def token() -> str:
    """Return the token that this browser's forms must carry."""
    if "csrf_token" not in g:
        held = request.cookies.get(_COOKIE, "")
        g.csrf_token = held if _TOKEN.fullmatch(held) else secrets.token_hex(16)
    return str(g.csrf_token)


def check() -> None:
    """Refuse the post with a 403, unless it came from one of the portal's own pages."""
    if not hmac.compare_digest(request.form.get("csrf_token", "").encode(), token().encode()):
        abort(403, "This form did not come from this site, or cookies are blocked. Reload it and try again.")


def remember(response: Response) -> None:
    """Set the cookie to the token that the page's forms carry, if the browser does not have it yet."""
    if "csrf_token" in g and g.csrf_token != request.cookies.get(_COOKIE):
        response.set_cookie(_COOKIE, g.csrf_token, httponly=True, samesite="Lax", secure=request.is_secure)
