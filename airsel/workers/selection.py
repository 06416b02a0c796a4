"""The `selection` job: the request as it was sent goes in; the result and its sheet come out."""

import orjson

from airsel.catalog import default_catalog
from airsel.pdf_templates import render_sheet
from airsel.selection.engine import select
from airsel.selection.validation.loading import RequestError, load_request
from airsel.workers import printing
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome, mail_job
from airsel.workers.terms import selection_terms

prepare = printing.prepare


def run(job: Job, store: JobStore) -> JobOutcome:
    """Select a unit and render its sheet. Mail is a job of its own, so its failure is not the selection's."""
    payload = store.payload(job)
    if payload is None:
        raise JobFailed("The selection was deleted.")
    raw, catalog = orjson.loads(payload), default_catalog()
    try:
        request = load_request(raw, catalog)
    except RequestError as error:
        raise JobFailed(f"The worker's catalog no longer accepts this request: {error}") from error
    result = select(request, catalog)
    sheet = render_sheet(result, issued=job.created.astimezone().date(), style=printing.sheet_style(store.settings))
    follow_ups = [mail_job(request.email)] if request.email else []
    outputs = {"result": orjson.dumps(result), "sheet": sheet}
    return JobOutcome(outputs=outputs, follow_ups=follow_ups, terms=selection_terms(raw, result))
