"""What a caller can do with selections, for the API and the portal alike. Every look-up is by owner."""

import orjson

from airsel.catalog import default_catalog
from airsel.selection.engine import select
from airsel.selection.result import Result
from airsel.selection.validation.loading import Request, RequestError, load_request
from airsel.services.actions import mail
from airsel.workers.store.job_store import Idempotency, JobStore, Page
from airsel.workers.store.jobs import Job, NewJob
from airsel.workers.terms import selection_terms

KIND = "selection"


class NoSuchJob(Exception):
    """The job never existed, has been deleted, or belongs to another caller."""


def submit(store: JobStore, owner: str, raw: object, idempotency_key: str | None = None) -> Job:
    """Validate a request, queue it and return its job.

    Raises RequestError, Overloaded, KeyReused or TooManyRequests, with nothing queued.
    """
    request = _checked(raw)
    once = Idempotency(idempotency_key, orjson.dumps(raw, option=orjson.OPT_SORT_KEYS)) if idempotency_key else None
    job = NewJob(KIND, orjson.dumps(raw), reference=request.reference or "")
    return mail.submit(store, owner, job, once, request.email)


def preview(raw: object) -> Result:
    """Return a request's result at once, storing and mailing nothing. Raises RequestError.

    Do not alter the result: it may share lists with other results.
    """
    return select(_checked(raw), default_catalog())


def find(store: JobStore, owner: str, job_id: str) -> Job:
    """Return a selection's record, or raise NoSuchJob."""
    job = store.get(owner, KIND, job_id)
    if job is None:
        raise NoSuchJob
    return job


def history(
    store: JobStore, owner: str, *, limit: int, cursor: str | None = None, reference: str = "", q: str = ""
) -> Page:
    """Return one page of the owner's selections, newest first. `q` searches the reference, customer and model."""

    def terms_of(job: Job) -> list[str]:
        request, result = (orjson.loads(data or "null") for data in (store.payload(job), store.output(job, "result")))
        return selection_terms(request, result)

    return store.page(owner, KIND, limit=limit, cursor=cursor, reference=reference, q=q, terms_of=terms_of)


def delete(store: JobStore, owner: str, job_id: str) -> None:
    """Remove a selection with its request, result, sheet and mail, or raise NoSuchJob."""
    mail.delete(store, find(store, owner, job_id))


def request_json(store: JobStore, job: Job) -> bytes:
    """Return the request as it was sent."""
    return _present(store.payload(job))


def result_json(store: JobStore, job: Job) -> bytes:
    """Return the result of a selection that is done."""
    return _present(store.output(job, "result"))


def sheet_pdf(store: JobStore, job: Job) -> bytes:
    """Return the sheet of a selection that is done."""
    return _present(store.output(job, "sheet"))


def _checked(raw: object) -> Request:
    try:
        return load_request(raw, default_catalog())
    except RequestError as error:
        # The site's rules for email addresses are normally checked later. Check them now, to report all faults at once.
        try:
            mail.read_addresses(raw.get("email") if isinstance(raw, dict) else None)
        except RequestError as refusal:
            raise RequestError(refusal.errors | error.errors) from error
        raise


def _present(data: bytes | None) -> bytes:
    if data is None:  # deleted since its record was read
        raise NoSuchJob
    return data
