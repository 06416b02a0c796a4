"""The `batch` job, which runs when all of its chunks have ended."""

from airsel.workers.batches.stored import StoredBatch
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, Outcome, mail_job


def run(job: Job, store: JobStore) -> Outcome:
    """Queue the batch's mail, if it has any, and make it known to searches."""
    batch = StoredBatch(store, job)
    recipients = batch.manifest["email"]
    return Outcome(follow_ups=[mail_job(recipients)] if recipients else [], terms=list(batch.terms()))
