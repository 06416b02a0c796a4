"""The file format of a backup.

A line `AIRSEL-BACKUP <version>`, then records, then four zero bytes and the SHA-256 of all that went before.
A record is its size and its items; an item is its size and its bytes. Sizes are 32 bits, big-endian.
"""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

VERSION = 1

_END = bytes(4)
_CHECKSUM_BYTES = 32
_DAMAGED = "it is damaged or cut short"


class BadArchive(Exception):
    """The file cannot be restored. The message says why, in words that can follow a colon."""


class ArchiveWriter:
    """Writes records to a file, one at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._checksum = file, hashlib.sha256()
        self._write(b"AIRSEL-BACKUP %d\n" % VERSION)

    def add(self, *items: bytes) -> None:
        """Write one record."""
        self._write(_sized(b"".join(map(_sized, items))))

    @contextmanager
    def all_or_none(self) -> Iterator[None]:
        """Remove the records written inside the `with` block if the block raises."""
        position, checksum = self._file.tell(), self._checksum.copy()
        try:
            yield
        except Exception:
            self._file.seek(position)
            self._file.truncate()
            self._checksum = checksum
            raise

    def finish(self) -> None:
        """Write the end marker and the checksum, without which the archive is invalid."""
        self._write(_END)
        self._file.write(self._checksum.digest())

    def _write(self, data: bytes) -> None:
        self._checksum.update(data)
        self._file.write(data)


def read_archive(file: IO[bytes]) -> Iterator[Sequence[bytes]]:
    """Yield a file's records, once its checksum has been found right. Raises BadArchive."""
    end = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES
    file.seek(0)
    header = re.fullmatch(rb"AIRSEL-BACKUP ([0-9]+)\n", file.readline(32))
    if not header:
        raise BadArchive("it is not an Airsel backup")
    if int(header[1]) != VERSION:
        raise BadArchive(f"its format is version {int(header[1])}, which needs a later release of Airsel")
    _check_sum(file, end)
    file.seek(header.end())
    while size := int.from_bytes(file.read(4)):
        if file.tell() + size > end:
            raise BadArchive(_DAMAGED)
        yield _items(file.read(size))
    if file.tell() != end:
        raise BadArchive(_DAMAGED)


def _check_sum(file: IO[bytes], end: int) -> None:
    file.seek(0)
    checksum = hashlib.sha256()
    while piece := file.read(max(min(end - file.tell(), 2**20), 0)):
        checksum.update(piece)
    if file.read() != checksum.digest():
        raise BadArchive(_DAMAGED)


def _sized(data: bytes) -> bytes:
    return len(data).to_bytes(4) + data


def _items(record: bytes) -> list[bytes]:
    items, position = [], 0
    while position < len(record):
        start = position + 4
        position = start + int.from_bytes(record[position:start])
        items.append(record[start:position])
    if position != len(record):
        raise BadArchive(_DAMAGED)
    return items
