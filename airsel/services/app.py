"""The Flask app: all of its wiring is here."""

import logging
import time
from io import BytesIO
from typing import IO, Any

from flask import Flask, Request, Response, g, request

from airsel.catalog import default_catalog
from airsel.services import access, portal
from airsel.services.api import batches, catalog, mail, offers, operations, quotes, revisions, selections, uploads
from airsel.services.api.openapi import create_api
from airsel.services.api.problems import register_problems
from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore

# The first Redis timeout ends a request, so the caller gets a 503 within the promised two seconds.
_REDIS_TIMEOUT_S = 1.5

log = logging.getLogger(__name__)


class _Request(Request):
    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        # Keep uploads in memory. A view reads the whole file anyway, and a second temporary file would not count
        # against the server's cap on spooled uploads.
        return BytesIO()


def create_app(settings: Settings) -> Flask:
    """Build the app. The catalog and the settings must be valid, but Redis may be down."""
    default_catalog()
    app = Flask(__name__, static_folder=None)
    app.request_class = _Request
    app.url_map.merge_slashes = False
    app.extensions["airsel.store"] = JobStore(settings, timeout_s=_REDIS_TIMEOUT_S)
    app.before_request(_start_clock)
    app.after_request(_finish_response)

    api = create_api(app)
    register_problems(app)
    access.install(app)
    api.register_blueprint(selections.blueprint)
    api.register_blueprint(uploads.blueprint)
    api.register_blueprint(batches.blueprint)
    api.register_blueprint(revisions.blueprint)
    api.register_blueprint(quotes.blueprint)
    api.register_blueprint(offers.blueprint)
    api.register_blueprint(mail.blueprint)
    api.register_blueprint(catalog.blueprint)
    api.register_blueprint(operations.blueprint)
    portal.install(app)
    return app


def _start_clock() -> None:
    g.started = time.monotonic()


def _finish_response(response: Response) -> Response:
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Cache-Control", "no-store")
    # Log the route's pattern. The path and the query hold the caller's own text, which must stay out of the log.
    data = {
        "method": request.method,
        "route": request.url_rule.rule if request.url_rule else None,
        "status": response.status_code,
        "ms": round((time.monotonic() - g.started) * 1000, 1),
        "job": g.get("job_id"),
    }
    is_routine = request.blueprint == "operations" or response.status_code == 100
    log.log(logging.DEBUG if is_routine else logging.INFO, "Request", extra={"data": data})
    return response
