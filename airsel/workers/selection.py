"""The `selection` job: the request as it was sent goes in; the result and its sheet come out."""

from datetime import date

import orjson

from airsel.catalog import default_catalog
from airsel.pdf_templates import SheetStyle, render_sheet
from airsel.selection.engine import select
from airsel.selection.examples import load_examples
from airsel.selection.request import RequestError, load_request
from airsel.settings import Settings, read_settings
from airsel.workers.jobs import Job, JobFailed, Outcome
from airsel.workers.mail import mail_job
from airsel.workers.store import JobStore


def sheet_style(settings: Settings) -> SheetStyle:
    """Return the site's look for sheets."""
    return SheetStyle(paper=settings.paper, site_name=settings.site_name, logo=settings.site_logo)


def prepare() -> None:
    """Make one sheet, so that the catalog and the fonts are loaded before the first job."""
    catalog = default_catalog()
    result = select(load_request(load_examples()["press-brake"], catalog), catalog)
    render_sheet(result, issued=date.today(), style=sheet_style(read_settings(Settings)))


def run(job: Job, store: JobStore) -> Outcome:
    """Select a unit and render its sheet. Mail is a job of its own, so its failure is not the selection's."""
    payload = store.payload(job)
    if payload is None:
        raise JobFailed("The selection was deleted.")
    catalog = default_catalog()
    try:
        request = load_request(orjson.loads(payload), catalog)
    except RequestError as error:
        raise JobFailed(f"The worker's catalog no longer accepts this request: {error}") from error
    result = select(request, catalog)
    sheet = render_sheet(result, issued=job.created.astimezone().date(), style=sheet_style(store.settings))
    follow_ups = [mail_job(request.email)] if request.email else []
    return Outcome(outputs={"result": orjson.dumps(result), "sheet": sheet}, follow_ups=follow_ups)
