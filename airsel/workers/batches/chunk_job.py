"""The `chunk` job: some rows of a batch go in; their digests and results come out."""

from airsel.catalog import default_catalog
from airsel.workers.batches.digests import failed
from airsel.workers.batches.sizing import Sized, size_rows
from airsel.workers.batches.stored import StoredBatch, chunk_outcome, chunk_rows
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobOutcome


def prepare() -> None:
    """Load the catalog before the first job."""
    default_catalog()


def run(job: Job, store: JobStore) -> JobOutcome:
    """Size the rows."""
    table = StoredBatch.above(store, job).table
    return chunk_outcome(size_rows(table, chunk_rows(store, job), after_crash=job.attempts > 1))


def on_failure(job: Job, store: JobStore) -> JobOutcome:
    """Mark every row as failed when the chunk is given up."""
    message = "The workers were stopped at every attempt to size this row. Send it again."
    return chunk_outcome([Sized(failed(row, message)) for row in chunk_rows(store, job)])
