"""Streams the XML parts of a workbook's zip file, enforcing the limits on size and nesting."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from xml.parsers import expat

from airsel.enquiries.limits import MAX_UNPACKED_BYTES, MEGABYTE, SpreadsheetError, too_large_unpacked

_CHUNK_BYTES = 64 * 1024
# No spreadsheet program comes near these, and past them the zip and XML readers hoard memory.
_MAX_PARTS = 20_000
_MAX_DEPTH = 100
_MAX_NAMES = 5_000
_MAX_TAG_BYTES = 2 * MEGABYTE
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile unpacks the others without a bound
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError, LookupError, ValueError,
    OverflowError,
)  # fmt: skip


def damaged() -> SpreadsheetError:
    """Return the error for a broken workbook."""
    return SpreadsheetError("The workbook is damaged or cut short. Open it and save it again as .xlsx.")


class Handler:
    """Receives the elements of one part, without their namespace prefixes."""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Take an opening tag."""

    def end(self, name: str, text: str) -> None:
        """Take a closing tag, and the text since the last tag."""


class Package:
    """An open workbook file."""

    def __init__(self, data: bytes) -> None:
        if data.count(b"PK\x01\x02") > _MAX_PARTS:
            raise damaged()
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise damaged() from error
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        # The declared sizes allow an early refusal, but may be false, so `stream` also counts the unpacked bytes.
        if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large_unpacked()
        self._unpacked = 0

    def head(self, path: str) -> bytes:
        """Return the start of a part, or nothing if it cannot be read."""
        with suppress(*_DAMAGE):
            part = self.parts[path.lower()]
            if part.compress_type in _METHODS:
                with self._zip.open(part) as file:
                    return file.read(_CHUNK_BYTES)
        return b""

    def parse(self, path: str, handler: Handler) -> None:
        """Give a whole part to a handler."""
        for _ in self.stream(path, handler):
            pass

    def stream(self, path: str, handler: Handler) -> Iterator[None]:
        """Give a part to a handler, pausing after each chunk."""
        try:
            part = self.parts[path.lower()]
            if part.compress_type not in _METHODS:
                raise damaged()
            parser, fed = _parser(handler), 0
            with self._zip.open(part) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    fed += len(chunk)
                    self._unpacked += len(chunk)
                    if self._unpacked > MAX_UNPACKED_BYTES:
                        raise too_large_unpacked()
                    parser.Parse(chunk)
                    if fed - parser.CurrentByteIndex > _MAX_TAG_BYTES or len(parser.intern) > _MAX_NAMES:
                        raise damaged()
                    yield
            parser.Parse(b"", True)
            yield
        except SpreadsheetError:
            raise
        except _DAMAGE as error:
            raise damaged() from error


def _parser(handler: Handler) -> expat.XMLParserType:
    pieces: list[str] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise damaged()
        pieces.clear()
        handler.start(name.rpartition(":")[2] if ":" in name else name, attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        handler.end(name.rpartition(":")[2] if ":" in name else name, "".join(pieces))
        pieces.clear()

    def refuse_doctype(*_: object) -> None:
        raise damaged()  # Its entities could expand without limit.

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.StartDoctypeDeclHandler = refuse_doctype
    return parser
