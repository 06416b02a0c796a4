"""What any view needs to know about the request in hand."""

from flask import current_app, g

from airsel.workers.store.job_store import JobStore


def current_store() -> JobStore:
    """Return the app's job store; its `settings` are the app's."""
    store: JobStore = current_app.extensions["airsel.store"]
    return store


def current_caller() -> str:
    """Return the name of the caller, which owns the jobs it submits and sees no others. Not for public views."""
    caller: str = g.caller
    return caller
