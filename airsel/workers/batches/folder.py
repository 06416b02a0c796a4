"""Writes a batch's files into a folder, as its chunks finish."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from airsel.pdf_templates import SheetStyle
from airsel.workers.batches.exports import EXPORTS
from airsel.workers.batches.files import TABLES, write_file
from airsel.workers.batches.quote import BatchExport
from airsel.workers.batches.sheets_zip import Entry, Segment, directory


class PartialFiles:
    """A batch's output files while they are being written, in a scratch folder."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._entries = folder, list[Entry]()

    def add_sheets(self, segment: Segment) -> None:
        """Add some sheets to the archive."""
        self._append(segment.data)
        self._entries += segment.entries

    def finish(self, quote: BatchExport, style: SheetStyle) -> None:
        """End the archive and write the other files."""
        self._append(directory(self._entries, quote.issued))
        for name in TABLES:
            with (self._folder / name).open("wb") as file:
                write_file(name, quote, style, file)

    def _append(self, data: bytes) -> None:
        with (self._folder / "sheets.zip").open("ab") as file:
            file.write(data)


@contextmanager
def drafted_in(folder: Path) -> Iterator[PartialFiles]:
    """Yield a `PartialFiles`, whose files replace those in `folder` only once all of them are complete."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".airsel-", dir=folder) as scratch:
        yield PartialFiles(Path(scratch))
        for name in EXPORTS:
            Path(scratch, name).replace(folder / name)
