"""The sales portal: pages over the same service functions as the API."""

from flask import Blueprint, Flask, Response, request

from airsel.services.portal import batches, catalog, csrf, history, jobs, posts, problems, session
from airsel.services.portal.enquiries import uploads
from airsel.services.portal.quotes import adding, customer, details, lines, listing, offers, overview
from airsel.services.portal.selecting import compare, envelopes, new, selection

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def install(app: Flask) -> None:
    """Serve the portal at the app's root."""
    portal = Blueprint("portal", __name__, static_folder="static")
    of_quotes = (listing, adding, overview, details, lines, offers, customer)
    for part in (new, selection, compare, envelopes, uploads, *of_quotes, batches, jobs, history, catalog, session):
        portal.register_blueprint(part.blueprint)
    portal.before_request(_check_post)
    app.register_blueprint(portal)
    app.after_request(_finish_page)


def _check_post() -> None:
    if request.method == "POST":
        posts.limit_body()
        csrf.check()


def _finish_page(response: Response) -> Response:
    if not _is_for_portal():
        return response
    response = problems.as_page(response)
    if response.mimetype == "text/html":
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["Referrer-Policy"] = "same-origin"
    csrf.remember(response)
    return response


def _is_for_portal() -> bool:
    if request.url_rule:
        return "portal" in request.blueprints
    return not request.path.startswith("/v1/") and "text/html" in request.headers.get("Accept", "")
