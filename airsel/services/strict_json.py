"""Reads JSON, and refuses what a lenient parser would silently change."""

import json
from typing import Any

import orjson

MAX_DEPTH = 16
MAX_REQUEST_KB = 64


class BadJson(ValueError):
    """The text is not acceptable JSON. The message says why."""


def parse_json(data: bytes) -> Any:
    """Parse UTF-8 JSON that has no repeated key, NaN, infinity, broken character or very deep nesting."""
    data = data.removeprefix(b"\xef\xbb\xbf")  # Windows tools write a byte order mark
    try:
        value = orjson.loads(data)
    except orjson.JSONDecodeError as error:
        raise BadJson(f"This is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}.") from error
    _check_depth(value)
    json.loads(data.decode(), object_pairs_hook=_check_keys)  # orjson keeps the last of a repeated key
    return value


def parse_json_file(data: bytes) -> Any:
    """Parse a file as `parse_json` does, also if it is in UTF-16, which PowerShell writes."""
    try:
        return parse_json(data.decode(json.detect_encoding(data)).encode())
    except UnicodeError as error:
        raise BadJson("The file is neither UTF-8 nor UTF-16. Save it as UTF-8.") from error


def _check_depth(value: Any) -> None:
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        containers = [each for each in level if isinstance(each, dict | list)]
        if not containers:
            return
        level = [item for each in containers for item in (each.values() if isinstance(each, dict) else each)]
    raise BadJson(f"The JSON is nested more than {MAX_DEPTH} levels deep.")


def _check_keys(pairs: list[tuple[str, Any]]) -> None:
    seen = set()
    for key, _ in pairs:
        if key in seen:
            raise BadJson(f"The key {key[:80]!r} appears twice in one object.")
        seen.add(key)
