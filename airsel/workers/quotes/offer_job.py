"""The `offer` job, which prints an offer once its parts have printed the sheets."""

from airsel.pdf_templates.offer import render_offer
from airsel.workers import printing
from airsel.workers.quotes.offers import PDF, SHEETS, StoredOffer, seller
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome
from airsel.workers.store.quote_store import NoSuchQuote

prepare = printing.prepare


def run(job: Job, store: JobStore) -> JobOutcome:
    """Print the offer. It fails if any of its sheets did, since it tells the customer to read them."""
    if broken := next((part for part in store.children(job, SHEETS) if part.status != "done"), None):
        raise JobFailed(f"A sheet could not be printed. {broken.error}")
    try:
        offer = StoredOffer(store, job).offer
    except NoSuchQuote:
        raise JobFailed("The quote was deleted.") from None
    # The site's name and terms may be set only in the workers' environment, and so be missing from the offer.
    site = seller(store.settings)
    offer["seller"], offer["terms"] = offer["seller"] or site.name, offer["terms"] or site.terms
    return JobOutcome({PDF: render_offer(offer, printing.sheet_style(store.settings))})
