"""The `batch` job, which runs when all of its chunks have ended."""

from airsel.workers.batches.stored import FEW_ROWS, StoredBatch
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, JobOutcome, mail_job


def run(job: Job, store: JobStore) -> JobOutcome:
    """Queue the batch's mail, if it has recipients, and store its search terms."""
    batch = StoredBatch(store, job)
    recipients = batch.manifest["email"]
    # A large batch's search terms are left for the first search to compute, so that the batch ends sooner.
    terms = list(batch.terms()) if batch.counts["total"] <= FEW_ROWS else None
    return JobOutcome(follow_ups=[mail_job(recipients)] if recipients else [], terms=terms)
