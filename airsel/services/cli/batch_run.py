"""What `airsel batch` does."""

import json
import shlex
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from datetime import date
from itertools import chain
from pathlib import Path
from threading import Event
from typing import Any, BinaryIO

import click
import orjson
import zstandard

from airsel.catalog import default_catalog
from airsel.enquiries import (
    MAX_UPLOAD_BYTES,
    Batch,
    SpreadsheetError,
    preview_spreadsheet,
    read_requests,
    read_spreadsheet,
)
from airsel.enquiries.headers import IGNORE
from airsel.enquiries.records import Row, Table, describe_fault, describe_question, subject_of
from airsel.quantities.numbers import printable
from airsel.services.cli import Refusal
from airsel.services.cli.batch_preview import preview_lines
from airsel.services.cli.terminal import bullets, sections
from airsel.services.strict_json import BadJson, parse_json_file
from airsel.settings import Settings, read_settings
from airsel.workers.batches.digests import Digest, asked_for_all, errors_by_field
from airsel.workers.batches.exports import EXPORTS
from airsel.workers.batches.folder import drafted_in
from airsel.workers.batches.local import ChunkOrder, run_chunks
from airsel.workers.batches.quote import NOT_RUN, NOT_UNDERSTOOD, BatchExport, why_no_fit, with_email_note
from airsel.workers.batches.sizing import Sized, chunks
from airsel.workers.batches.tally import Tally
from airsel.workers.printing import sheet_style

_INTERRUPTED = 130
_SUMS = ("total", "done")


def run(file: BinaryIO, out: Path | None, as_json: bool, options: Mapping[str, Any]) -> None:
    """Size the rows, print them as they finish, and write the files."""
    style = sheet_style(read_settings(Settings))
    default_catalog()  # report a faulty catalog once, here, and not as a failure of every row
    name = click.format_filename(str(file.name), shorten=True)
    batch = _read(file.read(MAX_UPLOAD_BYTES + 1), name, options)
    order = ChunkOrder(with_email_note(batch.table, batch.rows()), date.today(), style if out else None, as_json)
    packed: list[bytes] = []  # each chunk's digests

    def records() -> Iterator[tuple[Row, Digest]]:
        digests = chain.from_iterable(orjson.loads(zstandard.decompress(each)) for each in packed)
        return zip(batch.rows(), digests, strict=True)

    quote = BatchExport(name, order.issued, order.table, records)
    with _refusing_write_errors(out), ExitStack() as stack:
        draft = stack.enter_context(drafted_in(out)) if out else None
        stop = stack.enter_context(_stop_request())
        finished = run_chunks(order, chunks(batch.rows(), batch.total), stop.is_set)
        with closing(finished), _Printer(batch, as_json, listed=out is None) as printer:
            for sized, segment in finished:
                packed.append(zstandard.compress(orjson.dumps([each.digest for each in sized])))
                printer.add(sized)
                if draft:
                    draft.add_sheets(segment)
        if draft:
            draft.finish(quote, style)
    files = [f"  {click.format_filename(out / each)}" for each in EXPORTS] if out else []
    questions, notes = (bullets(map(printable, each)) for each in (_questions(order.table), order.table["notes"]))
    ending = sections(("Questions about the file", questions), ("Notes", notes), ("Files", files))
    click.echo("\n".join([*ending, "", *_totals(quote.tally)]), err=as_json)
    if quote.tally.counts["not_run"]:
        sys.exit(_INTERRUPTED)


def preview(file: BinaryIO, as_json: bool, options: Mapping[str, Any]) -> None:
    """Print how a spreadsheet would be read."""
    data = file.read(MAX_UPLOAD_BYTES + 1)
    if _is_json(data, str(file.name)):
        raise Refusal("--preview is for spreadsheets: a JSON list names its own fields.")
    try:
        found = preview_spreadsheet(data, **options)
    except SpreadsheetError as error:
        raise Refusal(str(error)) from error
    click.echo(orjson.dumps(found) if as_json else "\n".join(map(printable, preview_lines(found))))


def _read(data: bytes, name: str, options: Mapping[str, Any]) -> Batch:
    try:
        if _is_json(data, name):
            return read_requests(parse_json_file(data), duty=options.get("duty"), units=options.get("units"))
        return read_spreadsheet(data, name, **options)
    except (SpreadsheetError, BadJson) as error:
        raise Refusal(str(error)) from error


def _is_json(data: bytes, name: str) -> bool:
    start = data[:200].decode(json.detect_encoding(data), errors="ignore")
    return len(data) <= MAX_UPLOAD_BYTES and (name.lower().endswith(".json") or "".join(start.split()).startswith("[{"))


@contextmanager
def _refusing_write_errors(out: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if out is None or isinstance(error, BrokenPipeError):
            raise
        raise Refusal(f"Cannot write to {out}: {error.strerror}.") from error


@contextmanager
def _stop_request() -> Iterator[Event]:
    """Yield an event that Ctrl-C or SIGTERM sets. A second Ctrl-C gives up at once."""
    stop = Event()

    def handle(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class _Printer:
    """Prints rows as they finish, above a progress bar if there is a terminal."""

    def __init__(self, batch: Batch, as_json: bool, *, listed: bool) -> None:
        self._table, total = batch.table, batch.total
        self._as_json, self._listed, self._separator = as_json, listed, b"[\n"
        hidden = not sys.stderr.isatty() or (as_json and sys.stdout.isatty())
        self._bar = click.progressbar(length=total, label="Sizing", show_pos=True, file=sys.stderr, hidden=hidden)

    def __enter__(self) -> "_Printer":
        self._bar.__enter__()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._bar.render_finish()
        if self._as_json and kind is None:
            click.echo(b"\n]")

    def add(self, rows: list[Sized]) -> None:
        """Print a chunk of rows, as JSON or as text. Unless `listed`, the text has only faults and unread cells."""
        if self._as_json:
            for each in rows:
                click.echo(self._separator + _json_row(each), nl=False)
                self._separator = b",\n"
        elif lines := [line for digest, _ in rows for line in _lines(self._table, digest, self._listed)]:
            if not self._bar.hidden:
                click.echo("\r\033[K", nl=False, err=True)  # erase the progress bar, which is redrawn below the rows
            click.echo("\n".join(map(printable, lines)))
        self._bar.update(sum(digest["status"] != "not_run" for digest, _ in rows))


def _json_row(sized: Sized) -> bytes:
    digest, result = sized
    errors = errors_by_field(digest["faults"]) or {"row": [NOT_RUN]}
    outcome = {"result": orjson.Fragment(result)} if result else {"errors": errors}
    unread = {"unread": digest["unread"]} if digest.get("unread") else {}
    return orjson.dumps({"row": digest["row"], "reference": digest["reference"], **outcome, **unread})


def _lines(table: Table, digest: Digest, listed: bool) -> Iterator[str]:
    yield from map(describe_fault, digest["faults"])
    is_shown = listed and digest["summary"]
    if is_shown:
        reference = f" ({digest['reference']})" if digest["reference"] else ""
        arrangement = f" ({digest['arrangement']})" if digest["arrangement"] else ""
        unit = f"{digest['quantity']} × {digest['unit']}{arrangement}"
        yield f"Row {digest['row']}{reference}: {digest['status']}: {why_no_fit(digest) or unit}"
        asked, shared = len(digest.get("questions", ())), asked_for_all(table, digest)
        own = (each for each in enumerate(digest["to_confirm"]) if each[0] not in shared)
        yield from (f"  {'Question' if at < asked else 'Confirm'}: {text}" for at, text in own)
        yield from ["  It waits for a question about the file, below."] if shared else []
        yield from (f"  Warning: {text}" for text in digest["warnings"])
    start = f"  {NOT_UNDERSTOOD}" if is_shown else f"Row {digest['row']}: {NOT_UNDERSTOOD.lower()}"
    yield from (f"{start}: {text}" for text in digest.get("unread", ()))


def _questions(table: Table) -> Iterator[str]:
    """Yield each question about a column or the whole file, with the command-line options that answer it."""
    for doubt in table.get("questions", ()):
        choices = [doubt["answer"], *([doubt["field"]] if doubt["answer"] == IGNORE and doubt["field"] else [])]
        options = (f"--column {shlex.quote((doubt['header'] or doubt['column']) + '=' + each)}" for each in choices)
        answer = "--units us or --units si" if subject_of(doubt) == "units" else " or ".join(options)
        yield f"{describe_question(doubt)} To settle it for every row: {answer}"


def _totals(tally: Tally) -> Iterator[str]:
    counts = (f"{n:,} {name.replace('_', ' ')}" for name, n in tally.counts.items() if n and name not in _SUMS)
    yield f"Rows: {tally.counts['total']:,} ({', '.join(counts)})"
    if tally.currency and not tally.is_priced:
        yield "No row has a price, so there is no total."
    elif tally.currency:
        yield (
            f"Total: {tally.total:,f} {tally.currency}, of which provisional: {tally.amounts['provisional']:,f}. "
            f"Rows left out for want of a price: {tally.left_out.total():,}."
        )
