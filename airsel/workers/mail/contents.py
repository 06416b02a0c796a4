"""Gathers the letter and the files for a mail job from the job that it follows."""

from dataclasses import replace

import orjson

from airsel.workers.jobs import Job, JobFailed
from airsel.workers.mail import wording
from airsel.workers.mail.letter import Attachment, Letter
from airsel.workers.mail.settings import MailSettings
from airsel.workers.store import JobStore


def letter_for(job: Job, store: JobStore, settings: MailSettings) -> Letter:
    """Return the letter of a mail job, with its files."""
    if selection := store.get(job.owner, "selection", job.parent or ""):
        return _about_selection(selection, store)
    raise JobFailed("The job was deleted.")


def _about_selection(selection: Job, store: JobStore) -> Letter:
    stored, sheet = store.output(selection, "result"), store.output(selection, "sheet")
    if stored is None or sheet is None:
        raise JobFailed("The selection was deleted.")
    result = orjson.loads(stored)
    letter = wording.selection_letter(result, store.settings.site_name)
    return replace(letter, attachments=[Attachment(wording.sheet_name(result), "application/pdf", sheet)])
