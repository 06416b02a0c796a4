"""What a webhook says, and its signature by the Standard Webhooks specification."""

import base64
import hmac
import time
from typing import Any

import orjson

from airsel.workers.batches.stored import StoredBatch
from airsel.workers.store.endpoints import SECRET_PREFIX, Endpoint
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job


def body_for(ended: Job, store: JobStore) -> bytes:
    """Return the JSON body for an ended selection or batch. An ended job never changes, so retries are identical."""
    data = {"id": ended.id, "status": ended.status, "reference": ended.reference or None, "error": ended.error}
    data |= _of_batch(ended, store) if ended.kind == "batch" else _of_selection(ended, store)
    event = {"type": f"{ended.kind}.{ended.status}", "timestamp": ended.finished, "data": data}
    return orjson.dumps(event, option=orjson.OPT_UTC_Z)


def headers_for(ended: Job, body: bytes, endpoint: Endpoint) -> dict[str, str]:
    """Return the headers for one delivery attempt, signed with the current time."""
    event_id, timestamp = f"msg_{ended.id}", str(int(time.time()))
    signed = f"{event_id}.{timestamp}.".encode() + body
    keys = [base64.b64decode(secret.removeprefix(SECRET_PREFIX)) for secret in endpoint.signing_secrets]
    signatures = [base64.b64encode(hmac.digest(key, signed, "sha256")).decode() for key in keys]
    return {
        "Content-Type": "application/json",
        "webhook-id": event_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(f"v1,{signature}" for signature in signatures),
    }


def _of_selection(selection: Job, store: JobStore) -> dict[str, Any]:
    stored = store.output(selection, "result")
    return {"path": f"/v1/selections/{selection.id}", "verdict": orjson.loads(stored)["verdict"] if stored else None}


def _of_batch(batch: Job, store: JobStore) -> dict[str, Any]:
    counts = StoredBatch(store, batch).counts
    return {"path": f"/v1/batches/{batch.id}", "counts": counts, "revision": batch.revision, "previous": batch.previous}
