"""Gathers the letter and the files for a mail job from the job that it follows."""

from collections.abc import Sequence
from dataclasses import replace

import orjson

from airsel.workers.batches import exports
from airsel.workers.batches.stored import StoredBatch
from airsel.workers.mail import wording
from airsel.workers.mail.letter import Attachment, Letter, Link
from airsel.workers.mail.records import QUOTE, USUAL_FILES, read_order
from airsel.workers.mail.settings import MailSettings
from airsel.workers.store.job_store import JobStore, Overloaded
from airsel.workers.store.jobs import Job, JobFailed, RetryLater
from airsel.workers.store.links import signed_url

_BUILD_WAIT_S = 1  # any longer and other messages would wait behind a large batch
_LONGEST_POLL_S = 60


def letter_for(job: Job, store: JobStore, settings: MailSettings) -> Letter:
    """Return the letter of a mail job, with its files. Raises RetryLater while a batch's are being built."""
    order, parent = read_order(store, job), job.parent or ""
    if order and (selection := store.get(job.owner, "selection", parent)):
        return replace(_about_selection(selection, store), message=order.message)
    batch = store.get(job.owner, "batch", parent)
    if order is None or batch is None:
        raise JobFailed("The job was deleted.")
    try:
        if files := _built(batch, store, order.attach or USUAL_FILES):
            letter = _about_batch(batch, store, files, settings.mail_max_attachment_mb * 1e6)
            return replace(letter, message=order.message)
        reason = "The batch's files are not built yet."
    except Overloaded as error:
        reason = str(error)
    except exports.ExportFailed as error:
        raise JobFailed(f"The batch's files could not be built. {error}") from error
    if settings.too_late(job.created):
        raise JobFailed(f"Given up. {reason}")
    raise RetryLater(reason, delay_s=min(job.retries + 1, _LONGEST_POLL_S))


def _about_selection(selection: Job, store: JobStore) -> Letter:
    stored, sheet = store.output(selection, "result"), store.output(selection, "sheet")
    if stored is None or sheet is None:
        raise JobFailed("The selection was deleted.")
    result = orjson.loads(stored)
    letter = wording.selection_letter(result, store.settings.site_name)
    return replace(letter, attachments=[Attachment(wording.sheet_name(result), "application/pdf", sheet)])


def _built(batch: Job, store: JobStore, names: Sequence[str]) -> list[exports.File] | None:
    files = [exports.fetch(store, batch, name, _BUILD_WAIT_S) for name in names]
    return [file for file in files if file] if all(files) else None


def _about_batch(batch: Job, store: JobStore, files: Sequence[exports.File], room: float) -> Letter:
    """Attach the files that fit, and link to the others."""
    stored, site_name = StoredBatch(store, batch), store.settings.site_name
    questioned = sum(bool(digest.get("questions")) for digest in stored.digests())
    about = wording.AboutBatch([file.name for file in files], questioned, batch.revision, stored.customer)
    if QUOTE in about.files:
        letter = wording.quote_letter(stored.counts, reference=batch.reference, site_name=site_name, about=about)
    else:
        letter = wording.batch_letter(
            stored.counts, file_name=stored.name, reference=batch.reference, site_name=site_name, about=about
        )
    attachments, too_large = [], {}
    for file in files:
        if file.size <= room:
            attachments.append(Attachment(file.name, file.media_type, b"".join(file.pieces())))
            room -= file.size
        else:
            too_large[file.name] = signed_url(store, batch, f"/v1/batches/{batch.id}/{file.name}")
    closing = list(letter.closing)
    if too_large:
        expires = min((link.expires for link in too_large.values() if link), default=None)
        closing.append(wording.too_large(list(too_large), batch.id, expires))
    links = [Link(name, link.url) for name, link in too_large.items() if link]
    return replace(letter, closing=closing, links=links, attachments=attachments)
