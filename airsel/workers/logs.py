"""Logs as one JSON object a line on standard error, with no addresses, secrets or request text.

Log a fixed message, and give ids and numbers as `extra={"data": {...}}`.
"""

import logging
import os
import re
import traceback
from datetime import UTC, datetime
from typing import Any

import orjson

# Matches private data in libraries' messages: anything with an @ (mail addresses, URLs with a login), query strings,
# the path of a failed request, and waitress's account of a failed connection, which has the peer's address.
_PRIVATE = re.compile(
    r"(?<!\S)\S*@\S+|\?\S+|(?<=^Exception on ).*|(?<= while serving ).*|(?<=, closing channel ).*", re.DOTALL
)


class JsonFormatter(logging.Formatter):
    """Formats a record. An exception gives its type and frames but not its message, which may quote a request."""

    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": _PRIVATE.sub("[hidden]", record.getMessage()),
        }
        if record.name.startswith("airsel."):
            entry |= getattr(record, "data", {})
        if record.exc_info and record.exc_info[0]:
            entry["exception"] = record.exc_info[0].__name__
            if isinstance(error := record.exc_info[1], OSError) and error.errno and error.errno > 0:
                entry["cause"] = os.strerror(error.errno)  # such as a full disk
            entry["frames"] = [
                f"{frame.f_code.co_filename}:{line} {frame.f_code.co_name}"
                for frame, line in traceback.walk_tb(record.exc_info[2])
            ]
        return orjson.dumps(entry, default=str).decode()


def configure_logging(level: str) -> None:
    """Send Airsel's records from `level` up, and libraries' warnings, to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("airsel").setLevel(level.upper())
    logging.captureWarnings(True)
