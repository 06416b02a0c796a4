"""The system of units that this browser chose last."""

from flask import Response, request

from airsel.quantities.reading import System

_COOKIE = "airsel_units"
_YEAR_S = 365 * 86400


def units() -> System:
    """Return the system of units that the query names, or else the one in this browser's cookie."""
    return "si" if request.args.get("units", request.cookies.get(_COOKIE)) == "si" else "us"


def keep_units(response: Response, system: System) -> Response:
    """Set the cookie that makes `system` the default for empty forms and the catalog."""
    response.set_cookie(_COOKIE, system, max_age=_YEAR_S, httponly=True, samesite="Lax")
    return response
