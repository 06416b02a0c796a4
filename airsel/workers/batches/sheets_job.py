"""The `sheets` job, a part of an export: it renders one chunk's segment of sheets.zip."""

import orjson

from airsel.workers import printing
from airsel.workers.batches.export_job import require_room
from airsel.workers.batches.exports import Piece
from airsel.workers.batches.sheets_zip import render_segment
from airsel.workers.batches.stored import StoredBatch, present
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobOutcome

prepare = printing.prepare


def run(job: Job, store: JobStore) -> JobOutcome:
    """Render the sheets from the stored results, with the batch's date."""
    batch = StoredBatch.above(store, job)
    rows = batch.sized(int(present(store.payload(job))))
    data, entries = render_segment(rows, batch.issued, printing.sheet_style(store.settings))
    require_room(store, data)
    return JobOutcome({"segment": data, "contents": orjson.dumps([tuple(Piece.of(job, "segment", data)), entries])})
