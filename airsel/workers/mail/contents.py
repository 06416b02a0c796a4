"""Gathers the letter and the files for a mail job from the job that it follows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import orjson

from airsel.cad.step import MEDIA_TYPE as STEP
from airsel.workers.batches import exports
from airsel.workers.batches.stored import StoredBatch
from airsel.workers.mail import wording
from airsel.workers.mail.letter import Attachment, Letter, LetterLink
from airsel.workers.mail.records import QUOTE, USUAL_FILES, read_order
from airsel.workers.mail.settings import MailSettings
from airsel.workers.quotes import offers
from airsel.workers.store import links
from airsel.workers.store.job_store import JobStore, Overloaded
from airsel.workers.store.jobs import Job, JobFailed, RetryLater
from airsel.workers.store.links import signed_url
from airsel.workers.store.quote_store import NoSuchQuote

_BUILD_WAIT_S = 1  # any longer and other messages would wait behind a large batch
_LOOSE_SHEETS = 10
_LONGEST_POLL_S = 60


def letter_for(job: Job, store: JobStore, settings: MailSettings) -> Letter:
    """Return a mail job's letter, with its attachments. Raises RetryLater while a batch's files are being built."""
    order, parent = read_order(store, job), job.parent or ""
    if order and (selection := store.get(job.owner, "selection", parent)):
        return replace(_about_selection(selection, store), message=order.message)
    if order and (offer := store.get(job.owner, offers.KIND, parent)):
        letter = _about_offer(offer, store, settings.mail_max_attachment_mb * 1e6)
        return replace(letter, message=order.message, reply_to=order.reply_to)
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


def _about_offer(job: Job, store: JobStore, room: float) -> Letter:
    """Return an offer's letter, with its PDF and sheets attached.

    More than `_LOOSE_SHEETS` sheets go in one archive. Files that do not fit in `room` bytes are linked instead.
    """
    try:
        stored = offers.StoredOffer(store, job)
        path = f"/v1/quotes/{job.parent}/offers/{stored.offer['revision']}"
        files = [(f"{stored.stem}.pdf", f"{path}.pdf", _within(room, f"{stored.stem}.pdf", [stored.pdf()]))]
        room -= sum(len(each.data) for each in files[0][2] or ())
        archive = f"{stored.stem}-sheets.zip"
        if len(stored.sheet_numbers) > _LOOSE_SHEETS:
            sheets = _within(room, archive, stored.sheets_zip())
        else:
            loose = (file for number in stored.sheet_numbers for file in stored.files(number))
            sheets = [
                Attachment(name, "application/pdf" if name.endswith(".pdf") else STEP, data) for name, data in loose
            ]
            sheets = sheets if sum(len(each.data) for each in sheets) <= room else None
        files.append((archive, f"{path}/sheets.zip", sheets))
    except NoSuchQuote:
        raise JobFailed("The quote was deleted.") from None
    letter = replace(wording.offer_letter(stored.offer), attachments=[a for *_, some in files for a in some or ()])
    too_large = {name: signed_url(store, job, address) for name, address, some in files if some is None}
    return _with_links(letter, too_large, stored.offer["number"], "quote")


def _within(room: float, name: str, pieces: Iterable[bytes]) -> list[Attachment] | None:
    """Return the file as a list of one attachment; None as soon as it exceeds `room` bytes."""
    data = bytearray()
    for piece in pieces:
        data += piece
        if len(data) > room:
            return None
    return [Attachment(name, exports.MEDIA_TYPES[name.rpartition(".")[2]], bytes(data))]


def _built(batch: Job, store: JobStore, names: Sequence[str]) -> list[exports.File] | None:
    files = [exports.fetch(store, batch, name, _BUILD_WAIT_S) for name in names]
    return [file for file in files if file] if all(files) else None


def _about_batch(batch: Job, store: JobStore, files: Sequence[exports.File], room: float) -> Letter:
    """Return a batch's letter, with the files that fit in `room` bytes attached, and links to the others."""
    stored, site_name = StoredBatch(store, batch), store.settings.site_name
    questioned = sum(bool(digest.get("questions")) for digest in stored.digests())
    about = wording.AboutBatch([file.name for file in files], questioned, batch.revision, stored.customer)
    if QUOTE in about.files:
        if export := store.get(batch.owner, "export", f"{batch.id}-{QUOTE}"):
            store.keep_with_parent(export)  # keep the PDF as it was sent: a rebuilt one could have other terms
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
    return _with_links(replace(letter, attachments=attachments), too_large, batch.id, "batch")


def _with_links(letter: Letter, too_large: Mapping[str, links.ExpiringLink | None], name: str, noun: str) -> Letter:
    """Return a letter that says how to get the files that are not attached."""
    if not too_large:
        return letter
    expires = min((link.expires for link in too_large.values() if link), default=None)
    closing = [*letter.closing, wording.too_large(list(too_large), name, expires, noun)]
    added = [LetterLink(file, link.url) for file, link in too_large.items() if link]
    return replace(letter, closing=closing, links=[*letter.links, *added])
