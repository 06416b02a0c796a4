"""Taking in a spreadsheet or a list of requests, for the API and the portal alike."""

import hashlib
import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import orjson

from airsel.enquiries import (
    Batch,
    OptionError,
    Preview,
    preview_spreadsheet,
    read_requests,
    read_spreadsheet,
)
from airsel.enquiries.limits import MEGABYTE, over_limit
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import mail
from airsel.services.actions.remembered import Remembered
from airsel.services.strict_json import BadJson, parse_json
from airsel.workers.batches.quote import with_email_note
from airsel.workers.batches.stored import file_name, new_batch
from airsel.workers.store.job_store import Idempotency, JobStore
from airsel.workers.store.jobs import Job

READING_OPTIONS = ("encoding", "decimal", "sheet")
CHOICES = ("duty", "units", "columns")
IN_KIND = "answer_in_kind"  # an option that only the portal sets: a metric enquiry is answered in SI
MAX_REFERENCE = 2000
_MAX_JSON_VALUES = 2_000_000

_large_upload = threading.Lock()


def submit_file(
    store: JobStore, owner: str, data: bytes, name: str, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Read a spreadsheet and queue its rows.

    `options` are `email`, `reference`, `customer`, the `READING_OPTIONS` and the `CHOICES`, as typed.
    Raises SpreadsheetError, RequestError, Overloaded, KeyReused or TooManyRequests, with nothing queued.
    """
    with reading(store, owner, data, name, options) as batch:
        return _submit(store, owner, batch, name, options, idempotency(idempotency_key, data, options))


@contextmanager
def reading(store: JobStore, owner: str, data: bytes, name: str, options: Mapping[str, str]) -> Iterator[Batch]:
    """Yield a spreadsheet as a batch, for the block to store. Raises SpreadsheetError.

    If the block succeeds, the option `columns` is remembered for the owner's next file with the same headers.
    """
    with _turn(data):
        remembered, given = Remembered(store, owner), _reading_options(options)
        in_kind = bool(options.get(IN_KIND))
        yield read_spreadsheet(data, name, **given, recall=remembered.recall, answer_in_kind=in_kind)
    remembered.keep(given["columns"])


def preview(store: JobStore, owner: str, data: bytes, options: Mapping[str, str]) -> Preview:
    """Return how a spreadsheet would be read, or raise SpreadsheetError. Nothing is stored."""
    with _turn(data):
        return preview_spreadsheet(data, **_reading_options(options), recall=Remembered(store, owner).recall)


def _reading_options(options: Mapping[str, str]) -> dict[str, Any]:
    try:
        columns = parse_json((options.get("columns") or "{}").encode(errors="replace"))
    except BadJson:
        columns = None
    if not isinstance(columns, dict) or not all(isinstance(choice, str) for choice in columns.values()):
        raise OptionError("columns", 'Must be a JSON object such as {"Plant air": "pressure", "Price": "ignore"}.')
    return {option: options.get(option) for option in (*READING_OPTIONS, *CHOICES)} | {"columns": columns}


def submit_json(
    store: JobStore, owner: str, data: bytes, options: Mapping[str, str], idempotency_key: str | None = None
) -> Job:
    """Queue a JSON list of requests. Raises BadJson, or as `submit_file` does."""
    with _turn(data):
        requests = parse_body(data)
        once = idempotency(idempotency_key, orjson.dumps(requests, option=orjson.OPT_SORT_KEYS), options)
        batch = read_requests(requests, duty=options.get("duty"), units=options.get("units"))
        return _submit(store, owner, batch, "", options, once)


def parse_body(data: bytes) -> Any:
    """Parse JSON that holds many requests. Raises BadJson or SpreadsheetError."""
    # Millions of empty objects would fit the size limit, and fill the memory before their rows could be counted.
    if sum(map(data.count, b",[{")) > _MAX_JSON_VALUES:
        raise over_limit(f"{_MAX_JSON_VALUES:,} JSON values")
    return parse_json(data)


def _turn(data: bytes) -> AbstractContextManager[object]:
    """Return a lock for a large upload, which takes many times its size in memory; a small upload needs none."""
    return _large_upload if len(data) > MEGABYTE else nullcontext()


def idempotency(key: str | None, data: bytes, options: Mapping[str, str]) -> Idempotency | None:
    """Return the idempotency key with the file's hash and the options, which a repeat must match; None if no key."""
    if not key:
        return None
    given = [options.get(name) or "" for name in ("email", "reference", *READING_OPTIONS)]
    # These options count only if they are given, so that a key stored by a release without them still matches.
    given += [f"{name}={options[name]}" for name in ("customer", *CHOICES) if options.get(name)]
    return Idempotency(key, hashlib.sha256(data).digest() + orjson.dumps(given))


def _submit(
    store: JobStore, owner: str, batch: Batch, name: str, options: Mapping[str, str], once: Idempotency | None
) -> Job:
    texts = {option: (options.get(option) or "").strip() for option in ("reference", "customer")}
    if long := [option for option, text in texts.items() if len(text) > MAX_REFERENCE]:
        raise RequestError({option: [f"Longer than the limit of {MAX_REFERENCE:,} characters."] for option in long})
    recipients = mail.read_addresses(options.get("email"))
    table = with_email_note(batch.table, batch.rows())
    job = new_batch(table, batch.rows(), batch.total, name=file_name(name), email=[*recipients], **texts)
    return mail.submit(store, owner, job, once, recipients)
