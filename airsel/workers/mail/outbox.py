"""The folder of .eml files that stands in for an SMTP server. A file lasts as long as its mail job."""

import logging
import os
import re
import time
from pathlib import Path

from redis import RedisError

from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job

_FOLDER = "mail"
_OUR_FILE = re.compile(r"([0-9a-f]{32})\.(?:eml|[0-9a-f]+\.part)")
_LEASES_BETWEEN_SWEEPS = 3

log = logging.getLogger(__name__)


def file_name(job: Job) -> str:
    """Return where a mail job's file is within the data folder."""
    return f"{_FOLDER}/{job.id}.eml"


def save(settings: Settings, job: Job, message: bytes) -> None:
    """Write a message atomically, readable only by the file's owner. A second run replaces the same file."""
    path = settings.data_dir / file_name(job)
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    part = path.with_suffix(f".{job.token}.part")
    try:
        part.touch(0o600)
        with part.open("wb") as file:
            file.write(message)
            file.flush()
            os.fsync(file.fileno())
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def discard(settings: Settings, job: Job) -> None:
    """Remove a mail job's file, if it is on this machine. What cannot be removed is left to the worker's sweep."""
    try:
        (settings.data_dir / file_name(job)).unlink(missing_ok=True)
    except OSError as error:
        log.warning("A saved message is left to its worker", extra={"data": {"job": job.id, "errno": error.errno}})


def keep_swept(settings: Settings) -> None:
    """For as long as the process lives, remove the files of jobs that have expired or were deleted elsewhere."""
    store = JobStore(settings)
    while True:
        try:
            _sweep(store, settings.data_dir / _FOLDER)
        except (RedisError, OSError) as error:
            log.warning("The sweep of saved messages is put off", extra={"data": {"exception": type(error).__name__}})
        time.sleep(settings.lease_seconds * _LEASES_BETWEEN_SWEEPS)


def _sweep(store: JobStore, folder: Path) -> None:
    files = {path: name[1] for path in folder.glob("*") if (name := _OUR_FILE.fullmatch(path.name))}
    pipeline = store.redis.pipeline(transaction=False)
    for job_id in files.values():
        pipeline.exists(f"airsel:job:{job_id}")
    for path, exists in zip(files, pipeline.execute(), strict=True):
        if not exists:
            path.unlink(missing_ok=True)
