"""A result as JSON. Two fifths of it come from the catalog alone and are shared with other results: those are kept."""

from bisect import bisect_left
from typing import Any

import orjson

from airsel.selection.result import Candidate, Result

_MOST_KEPT = 1024
# By the identity of a shared part. The entry holds the part, so no other object can get its identity.
_kept: dict[int, tuple[object, orjson.Fragment]] = {}


def result_json(result: Result) -> bytes:
    """Return what `orjson.dumps` would, for a result that is as the engine gave it."""
    rejected: list[Any] = result["rejected"]
    # The units of the wrong kind come last, and the first of them stands for that list.
    tried = bisect_left(rejected, True, key=lambda unit: unit["arrangement"] is None)
    if excluded := rejected[tried:]:
        rejected = [*rejected[:tried], _members(excluded[0], excluded)]
    return orjson.dumps(
        {
            **result,
            "selection": result["selection"] and _candidate(result["selection"]),
            "alternatives": [_candidate(unit) for unit in result["alternatives"]],
            "nearest_misses": [_candidate(unit) for unit in result["nearest_misses"]],
            "rejected": rejected,
        }
    )


def _candidate(unit: Candidate) -> dict[str, Any]:
    return {**unit, "dimensions": [_members(unit["dimensions"], unit["dimensions"])]}


def _members(shared: object, members: list[Any]) -> orjson.Fragment:
    """Return the JSON of a list without its brackets, to stand in another list."""
    if (entry := _kept.get(id(shared))) is None:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        entry = _kept[id(shared)] = shared, orjson.Fragment(orjson.dumps(members)[1:-1])
    return entry[1]
