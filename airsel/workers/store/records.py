"""Jobs in the form in which `store.lua` takes and returns them. What is large goes compressed into a list of blobs."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import orjson
import zstandard

from airsel.workers.store import search
from airsel.workers.store.jobs import KINDS, Job, NewJob
from airsel.workers.store.monitor import BYTES_PER_WAITING_JOB

FIELDS = tuple(Job.__dataclass_fields__)


def queue_of(job: NewJob) -> str:
    """Return the queue in which a job will wait."""
    return job.queue or KINDS[job.kind].queue


def describe_job(job: NewJob, blobs: list[bytes]) -> dict[str, Any]:
    """Return the script's form of a new job, and add its payloads to `blobs`."""
    return {
        "id": job.id,
        "kind": job.kind,
        "queue": queue_of(job),
        "reference": job.reference,
        "keep_s": job.keep_s,
        "payload": _added(job.payload, blobs),
        "promised": BYTES_PER_WAITING_JOB.get(queue_of(job), 0),
        "outputs": describe_outputs(job.outputs, blobs),
        "parts": [describe_job(part, blobs) for part in job.parts],
    }


def describe_outputs(outputs: Mapping[str, bytes], blobs: list[bytes]) -> dict[str, int]:
    """Add outputs to `blobs`, and return where each is."""
    return {name: _added(data, blobs) for name, data in outputs.items()}


def describe_terms(text: str, blobs: list[bytes]) -> dict[str, Any]:
    """Return the script's form of a job's terms: text for the index, or a blob if they are many."""
    return {"text": text} if len(text) <= search.MOST_IN_INDEX else {"blob": _added(text.encode(), blobs)}


def _added(data: bytes, blobs: list[bytes]) -> int:
    blobs.append(zstandard.compress(data))
    return len(blobs) - 1


def read_job(values: Sequence[bytes | None]) -> Job:
    """Return the job that has these values of `FIELDS`."""
    record: dict[str, Any] = {
        name: None if value is None else value.decode() for name, value in zip(FIELDS, values, strict=True)
    }
    for name in ("format", "attempts", "retries"):
        record[name] = int(record[name] or 0)
    record["revision"] = int(record["revision"] or 1)
    for name in ("created", "finished"):
        record[name] = record[name] and datetime.fromtimestamp(float(record[name]) / 1e6, UTC)
    record["counts"] = orjson.loads(record["counts"] or "{}")
    return Job(**record)
