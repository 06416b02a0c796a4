"""Taking in a spreadsheet or a list of requests, for the API and the portal alike."""

import hashlib
import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext

import orjson

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import mail
from airsel.services.spreadsheet import Batch, read_requests, read_spreadsheet
from airsel.services.spreadsheet.limits import MEGABYTE, over_limit
from airsel.services.strict_json import parse_json
from airsel.workers.batches.quote import with_email_note
from airsel.workers.batches.stored import new_batch
from airsel.workers.store.job_store import Idempotency, JobStore
from airsel.workers.store.jobs import Job

READING_OPTIONS = ("encoding", "decimal", "sheet")
MAX_REFERENCE = 2000
_MAX_JSON_VALUES = 2_000_000

_large_upload = threading.Lock()


def submit_file(
    store: JobStore, owner: str, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Read a spreadsheet and queue its rows. `options` are `email`, `reference` and the `READING_OPTIONS`, as typed.

    Raises SpreadsheetError, RequestError, Overloaded, KeyReused or TooManyRequests, with nothing queued.
    """
    with reading(store, owner, data, name, options) as batch:
        return _submit(store, owner, batch, name, options, idempotency(idempotency_key, data, options))


@contextmanager
def reading(store: JobStore, owner: str, data: bytes, name: str, options: Mapping[str, str]) -> Iterator[Batch]:
    """Read a spreadsheet, to be stored within the block. Raises SpreadsheetError or RequestError."""
    with _turn(data):
        yield read_spreadsheet(data, name, **{option: options.get(option) for option in READING_OPTIONS})


def submit_json(
    store: JobStore, owner: str, data: bytes, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Queue a JSON list of requests. Raises BadJson, or as `submit_file` does."""
    # Millions of empty objects would fit the size limit, and fill the memory before their rows could be counted.
    if sum(map(data.count, b",[{")) > _MAX_JSON_VALUES:
        raise over_limit(f"{_MAX_JSON_VALUES:,} JSON values")
    with _turn(data):
        requests = parse_json(data)
        once = idempotency(idempotency_key, orjson.dumps(requests, option=orjson.OPT_SORT_KEYS), options)
        return _submit(store, owner, read_requests(requests), "", options, once)


def _turn(data: bytes) -> AbstractContextManager[object]:
    """Let large uploads be read one at a time, since each takes many times its size in memory."""
    return _large_upload if len(data) > MEGABYTE else nullcontext()


def idempotency(key: str | None, data: bytes, options: Mapping[str, str]) -> Idempotency | None:
    """Return what a repeat of an upload must match."""
    if not key:
        return None
    given = [options.get(name) or "" for name in ("email", "reference", *READING_OPTIONS)]
    return Idempotency(key, hashlib.sha256(data).digest() + orjson.dumps(given))


def _submit(
    store: JobStore, owner: str, batch: Batch, name: str, options: Mapping[str, str], once: Idempotency | None
) -> Job:
    reference = (options.get("reference") or "").strip()
    if len(reference) > MAX_REFERENCE:
        raise RequestError({"reference": [f"Longer than the limit of {MAX_REFERENCE:,} characters."]})
    recipients = mail.read_addresses(options.get("email"))
    name = name.replace("\\", "/").rpartition("/")[2][:255]
    table = with_email_note(batch.table, batch.rows())
    job = new_batch(table, batch.rows(), batch.total, name=name, reference=reference, email=[*recipients])
    return mail.submit(store, owner, job, once, recipients)
