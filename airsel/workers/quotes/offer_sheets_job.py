"""The `offer_sheets` job, a part of an offer: some results go in, and their sheets come out."""

import orjson
import zstandard

from airsel.cad import envelope_step
from airsel.workers import printing
from airsel.workers.quotes.offers import print_sheet
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobFailed, JobOutcome

prepare = printing.prepare


def run(job: Job, store: JobStore) -> JobOutcome:
    """Print the sheets, and write any CAD envelopes."""
    if (payload := store.payload(job)) is None:
        raise JobFailed("The quote was deleted.")
    heading, items = orjson.loads(zstandard.decompress(payload))
    style = printing.sheet_style(store.settings)
    outputs = {}
    for item, result in items:
        outputs[str(item["number"])] = print_sheet(heading, item, result, style)
        if item["has_envelope"]:
            outputs[f"{item['number']}.step"] = envelope_step(result | {"customer": heading["customer"]["name"]})
    return JobOutcome(outputs)
