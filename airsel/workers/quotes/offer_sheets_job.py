"""The `offer_sheets` job, a part of an offer: some results go in, and their sheets come out."""

import orjson
import zstandard

from airsel.workers import printing
from airsel.workers.quotes.offers import print_sheet
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, Outcome

prepare = printing.prepare


def run(job: Job, store: JobStore) -> Outcome:
    """Print the sheets."""
    if (payload := store.payload(job)) is None:
        raise JobFailed("The quote was deleted.")
    heading, items = orjson.loads(zstandard.decompress(payload))
    style = printing.sheet_style(store.settings)
    return Outcome({str(n): print_sheet(heading, n, quantity, result, style) for n, quantity, result in items})
