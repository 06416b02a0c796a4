"""What a view needs to know about the current request: the job store, the caller and the site's address."""

from flask import current_app, g, request

from airsel.quotes.records import Actor
from airsel.workers.store.job_store import JobStore


def current_store() -> JobStore:
    """Return the app's job store; its `settings` are the app's."""
    store: JobStore = current_app.extensions["airsel.store"]
    return store


def current_caller() -> str:
    """Return the name of the calling team, which sees only the jobs it submitted. A public view may have no caller."""
    caller: str = g.caller
    return caller


def current_actor() -> Actor:
    """Return the person whose key made the request. If the key names no person, the team's name is used."""
    key = g.get("key")
    return Actor(key.person or key.caller, key.role, key.email) if key else Actor(current_caller())


def site_address() -> str:
    """Return the address at which people outside reach the service."""
    return current_store().settings.public_url or request.url_root.removesuffix("/")
