"""Access control. Every view needs a caller unless it is marked `public`."""

from collections.abc import Callable
from typing import TypeVar

from flask import Flask, Response, current_app, request

from airsel.services.access import origins, uploads
from airsel.services.access.callers import (
    COOKIE,
    SignInRequired,
    admit,
    admit_by_link,
    bearer_key,
    sign_in,
    sign_in_required,
    sign_out,
    signed_in_as,
)
from airsel.services.access.policy import EXTENSION, Policy, prepare
from airsel.services.context import current_store
from airsel.workers.store.keyring import KeyRing

__all__ = [
    "SignInRequired",
    "admit",
    "admit_by_link",
    "install",
    "is_public",
    "prepare",
    "public",
    "sign_in",
    "sign_in_required",
    "sign_out",
    "signed_in_as",
]

View = TypeVar("View", bound=Callable[..., object])


def install(app: Flask) -> None:
    """Guard every route of an app, present and future."""
    with app.app_context():
        policy = app.extensions[EXTENSION] = Policy(KeyRing(current_store().redis))
    app.before_request(_guard)
    if policy.settings.cors_origins:
        app.after_request(origins.add_cors_headers)


def public(view: View) -> View:
    """Mark a view as needing no key or session. Put this decorator below the route's."""
    vars(view)["airsel_public"] = True
    return view


def is_public(view: object) -> bool:
    """Whether a view is marked `public`."""
    return hasattr(view, "airsel_public")


def _guard() -> Response | None:
    if request.endpoint == "operations.health" and not uploads.is_withheld():  # /healthz must never wait for Redis
        return None
    origins.refuse_stranger()
    needs_caller = _needs_caller()
    # A browser adds cookies to a forged request, but never an API key, so a key skips the cross-site check.
    has_key = needs_caller and bearer_key() is not None
    if not has_key and (COOKIE in request.cookies or not origins.from_allowed_site()):
        origins.refuse_cross_site()
    if uploads.is_withheld():
        return uploads.answer_headers(needs_caller=needs_caller)
    if needs_caller:
        admit()
    return None


def _needs_caller() -> bool:
    rule = request.url_rule
    if rule is None or (request.method == "OPTIONS" and getattr(rule, "provide_automatic_options", False)):
        return False  # no view will run: Flask answers 404, 405 or a preflight itself
    is_asset = rule.endpoint.rpartition(".")[2] == "static"
    return not (is_asset or request.blueprint == "api-docs" or is_public(current_app.view_functions[rule.endpoint]))
