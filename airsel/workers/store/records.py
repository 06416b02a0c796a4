"""Converts jobs to and from the form that `store.lua` uses. Large values are compressed and passed as blobs."""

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
    """Return a new job as `store.lua` takes it. Its payload and outputs, and its parts', are appended to `blobs`."""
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
    """Append the outputs to `blobs`, and return each one's index there, by name."""
    return {name: _added(data, blobs) for name, data in outputs.items()}


def describe_terms(text: str, blobs: list[bytes]) -> dict[str, Any]:
    """Return a job's search terms as `store.lua` takes them: as text, or as a blob if too long for the index."""
    return {"text": text} if len(text) <= search.MOST_IN_INDEX else {"blob": _added(text.encode(), blobs)}


def _added(data: bytes, blobs: list[bytes]) -> int:
    blobs.append(zstandard.compress(data))
    return len(blobs) - 1


def read_job(values: Sequence[bytes | None]) -> Job:
    """Build a `Job` from the values that Redis returned for `FIELDS`."""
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
