"""What each caller chose for the columns of a file, kept for the next file with the same headers."""

import hashlib
import time
from collections.abc import Mapping
from contextlib import suppress

import orjson
from redis import RedisError

from airsel.enquiries.choices import AUTOMATIC, Choices
from airsel.workers.store.job_store import JobStore

_MOST_FILES = 50
_MOST_BYTES = 16_000  # for one file
_KEPT_S = 180 * 86400


class Remembered:
    """A caller's column choices for one header row. All of a caller's are in one Redis hash, a field per header row."""

    def __init__(self, store: JobStore, owner: str) -> None:
        self._redis, self._key = store.redis, f"airsel:columns:{_digest(owner)}"
        self._field, self._earlier = "", dict[str, str]()

    def recall(self, headers: list[str]) -> Mapping[str, str]:
        """Return the choices that were saved for a header row.

        A RedisError is not caught, since without the choices the file would be read differently.
        """
        self._field = _digest([" ".join(header.casefold().split()) for header in headers])
        if stored := self._redis.hget(self._key, self._field):
            self._earlier = orjson.loads(stored)["columns"]
        return self._earlier

    def keep(self, columns: Mapping[str, str]) -> None:
        """Save `columns` over the recalled choices, and forget all but the `_MOST_FILES` header rows used last."""
        if not (self._field and (columns or self._earlier)):
            return
        merged = Choices(columns=dict(columns)).over(self._earlier).columns
        merged = {header: choice for header, choice in merged.items() if choice.strip().lower() != AUTOMATIC}
        entry = orjson.dumps({"used": time.time(), "columns": merged})
        # The batch is already stored, so this failure must not turn the response into an error.
        with suppress(RedisError):
            if not merged or len(entry) > _MOST_BYTES:
                self._redis.hdel(self._key, self._field)
                return
            pipeline = self._redis.pipeline().hset(self._key, self._field, entry).expire(self._key, _KEPT_S)
            entries = pipeline.hgetall(self._key).execute()[-1]
            if stale := sorted(entries, key=lambda field: orjson.loads(entries[field])["used"])[:-_MOST_FILES]:
                self._redis.hdel(self._key, *stale)


def _digest(value: object) -> str:
    return hashlib.sha256(orjson.dumps(value)).hexdigest()[:32]
