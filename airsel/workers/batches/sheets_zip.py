"""sheets.zip, made in segments so that several processes can render it. The file is the segments, then a directory."""

import logging
import re
import unicodedata
import zlib
from collections.abc import Iterable
from datetime import date
from io import BytesIO
from typing import NamedTuple
from zipfile import ZipFile, ZipInfo

import orjson

from airsel.pdf_templates import SheetStyle, render_sheet
from airsel.workers.batches.digests import Digest
from airsel.workers.batches.sizing import Sized

Entry = tuple[str, int, int]  # a file's name, size and CRC

log = logging.getLogger(__name__)


class Segment(NamedTuple):
    """A run of files in ZIP format, each with its local header, and their entries for the archive's directory."""

    data: bytes
    entries: list[Entry]


def sheet_name(digest: Digest) -> str:
    """Return a name, without its extension, that sorts by row and is safe on any file system.

    >>> sheet_name({"row": 7, "reference": "../Presse Müller #2", "status": "provisional"})
    '00007-Presse-Muller-2-provisional'
    """
    letters = unicodedata.normalize("NFKD", digest["reference"] or "").encode("ascii", "ignore").decode()
    reference = re.sub("[^A-Za-z0-9]+", "-", letters)[:60].strip("-")
    return "-".join(filter(None, (f"{digest['row']:05}", reference, digest["status"])))


def render_segment(rows: Iterable[Sized], issued: date, style: SheetStyle) -> Segment:
    """Render the sheet of each row that has a result."""
    return packed((_sheet(digest, result, issued, style) for digest, result in rows if result), issued)


def packed(files: Iterable[tuple[str, bytes]], issued: date) -> Segment:
    """Pack (name, content) pairs into a segment."""
    data, entries = BytesIO(), []
    for name, content in files:
        entries.append((name, len(content), zlib.crc32(content)))
        data.write(_info(entries[-1], issued).FileHeader() + content)
    return Segment(data.getvalue(), entries)


def _sheet(digest: Digest, result: bytes, issued: date, style: SheetStyle) -> tuple[str, bytes]:
    try:
        return f"{sheet_name(digest)}.pdf", render_sheet(orjson.loads(result), issued=issued, style=style)
    except Exception:
        log.exception("A sheet raised an error", extra={"data": {"row": digest["row"]}})
        return f"{sheet_name(digest)}-NOT-PRINTED.txt", b"An internal error stopped this sheet. The log has it.\n"


def directory(entries: Iterable[Entry], issued: date) -> bytes:
    """Return the ZIP central directory that ends an archive of these files, in this order."""
    infos, offset = [], 0
    for entry in entries:
        infos.append(info := _info(entry, issued))
        info.header_offset = offset
        offset += len(info.FileHeader()) + info.file_size
    tail = _Tail(offset)
    with ZipFile(tail, "w") as archive:
        archive.filelist = infos
    return tail.getvalue()


def _info(entry: Entry, issued: date) -> ZipInfo:
    name, size, crc = entry
    # The files are stored without compression, since a PDF is compressed already.
    info = ZipInfo(name, (issued.year, issued.month, issued.day, 0, 0, 0))
    info.file_size, info.compress_size, info.CRC = size, size, crc
    info.external_attr = 0o100644 << 16
    return info


class _Tail(BytesIO):
    """A buffer for the end of a file. It reports positions as if `start` bytes came before it."""

    def __init__(self, start: int) -> None:
        super().__init__()
        self._start = start

    def tell(self) -> int:
        return self._start + super().tell()

    def seek(self, position: int, whence: int = 0, /) -> int:
        return self._start + super().seek(position - self._start)
