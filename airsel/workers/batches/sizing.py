"""Cuts a batch into chunks and sizes their rows, for the workers and the command line alike."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import orjson

from airsel.catalog import default_catalog
from airsel.enquiries.records import Row, RowError, Table, load_row, locate_errors, questions_of
from airsel.quantities.reading import System
from airsel.selection.engine import select
from airsel.selection.validation.loading import RequestError
from airsel.workers.batches.digests import Digest, answered, failed, unanswered
from airsel.workers.batches.isolation import map_isolated

_SMALLEST_CHUNK, _LARGEST_CHUNK = 10, 100
_STEPS_OF_PROGRESS = 10

log = logging.getLogger(__name__)


class Sized(NamedTuple):
    """A row's digest, and its result as one line of JSON. `result` is empty if the row has no result."""

    digest: Digest
    result: bytes = b""


def chunks(rows: Iterable[Row], total: int) -> Iterator[list[Row]]:
    """Yield rows in groups: large enough to compress well, and many enough to share out and to show progress."""
    size, rest = min(max(total // _STEPS_OF_PROGRESS, _SMALLEST_CHUNK), _LARGEST_CHUNK), iter(rows)
    while chunk := list(islice(rest, size)):
        yield chunk


def size_rows(table: Table, rows: Sequence[Row], *, after_crash: bool = False) -> list[Sized]:
    """Size each row, so that one row's error does not stop the rest.

    With `after_crash`, the rows run in child processes, and a row that kills its process is marked as failed.
    """
    size = partial(size_row, table)
    if after_crash:
        return map_isolated(size, rows, lambda row: Sized(failed(row, "Sizing this row crashed or took too long.")))
    return list(map(size, rows))


def size_row(table: Table, row: Row, units: System | None = None) -> Sized:
    """Size one row. `units` sets the result's units of measure, and does not affect how the row's figures are read."""
    catalog = default_catalog()
    try:
        request = load_row(table, row, catalog)
        result = select(replace(request, units=units) if units else request, catalog, questions_of(table, row))
        return Sized(answered(row, result, catalog.currency), orjson.dumps(result))
    except RowError as error:
        return Sized(unanswered(row, "invalid", error.faults))
    except RequestError as error:
        return Sized(unanswered(row, "invalid", list(locate_errors(table, row, error.errors))))
    except Exception:
        log.exception("A row raised an error", extra={"data": {"row": row["row"]}})
        return Sized(failed(row, "An internal error stopped this row. The log has it."))
