"""Builds a batch's files from what it has stored, in a worker or, when the store has no room for them, in the API."""

import re
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO

import orjson

from airsel.pdf_templates import render_sheet
from airsel.pdf_templates.offer import render_offer
from airsel.settings import Settings
from airsel.workers import printing
from airsel.workers.batches.files import TABLES, write_file
from airsel.workers.batches.quotation import quotation
from airsel.workers.batches.quote import BatchExport
from airsel.workers.batches.sheets_zip import Entry, directory, render_segment
from airsel.workers.batches.stored import StoredBatch, present

_PIECE_BYTES = 2**21


def build(batch: StoredBatch, name: str, settings: Settings) -> Iterator[bytes]:
    """Yield the bytes of a file, a few megabytes at a time."""
    style = printing.sheet_style(settings)
    if name == "sheets.zip":
        entries: list[Entry] = []
        for index in range(batch.chunk_count):
            segment = render_segment(batch.sized(index), batch.issued, style)
            entries += segment.entries
            yield segment.data
        yield directory(entries, batch.issued)
        return
    with TemporaryFile() as file:
        if name in TABLES:
            write_file(name, BatchExport(batch.title, batch.issued, batch.table, batch.records), style, file)
        elif number := re.search("[0-9]+", name):
            row = batch.row(int(number[0]))
            file.write(render_sheet(orjson.loads(present(row and row.result)), issued=batch.issued, style=style))
        else:
            offer = quotation(batch, settings.site_terms, settings.site_address, settings.site_name)
            file.write(render_offer(offer, style))
        yield from pieces_of(file)


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    """Yield a file from its start."""
    file.seek(0)
    yield from iter(lambda: file.read(_PIECE_BYTES), b"")
