"""The `batch` job, which runs when all of its chunks have ended."""

from airsel.workers.batches.stored import StoredBatch
from airsel.workers.jobs import Job, Outcome
from airsel.workers.mail import mail_job
from airsel.workers.store import JobStore


def run(job: Job, store: JobStore) -> Outcome:
    """Queue the batch's mail, if it has any."""
    recipients = StoredBatch(store, job).manifest["email"]
    return Outcome(follow_ups=[mail_job(recipients)] if recipients else [])
