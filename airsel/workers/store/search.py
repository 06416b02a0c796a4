"""The entries of the index of an owner's jobs, and the text by which a search finds them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from airsel.workers.store.jobs import Job

MOST_IN_INDEX = 2000  # characters of a job's terms

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_CURSOR_LENGTH = 48
_ACCENTS = re.compile("[\u0300-\u036f]")
_STROKED = str.maketrans("łøđ", "lod")


class Entry(NamedTuple):
    """A job in the index. `terms` is None if they are not known yet, or too many to be there."""

    cursor: str
    reference: bytes
    terms: bytes | None

    @classmethod
    def parse(cls, member: bytes) -> "Entry":
        """Read an entry as `store.lua` writes it."""
        reference, mark, terms = member[_CURSOR_LENGTH:].partition(b"\xff")
        return cls(member[:_CURSOR_LENGTH].decode(), reference, terms if mark and terms != b"\xff" else None)

    @property
    def id(self) -> str:
        """The job's."""
        return self.cursor[16:]

    def text(self, other_terms: str) -> str:
        """Return what is searched, given the terms for an entry that has none."""
        return f"{fold(self.reference.decode())}\n{other_terms if self.terms is None else self.terms.decode()}"


def entries(redis: Any, index: str, cursor: str | None, step: int) -> Iterator[Entry]:
    """Yield the entries of an index that are older than a cursor, newest first."""
    while found := redis.zrevrangebylex(index, f"({cursor}" if cursor else "+", "-", 0, step):
        yield from (parsed := list(map(Entry.parse, found)))
        cursor = parsed[-1].cursor


def cursor_of(job: Job) -> str:
    """Return a job's place in its index, from which a list can go on."""
    return f"{(job.created - _EPOCH) // timedelta(microseconds=1):016}{job.id}"


def fold(text: str) -> str:
    """Return text without its letter case and accents.

    >>> fold("Łódź MÜLLER Straße")
    'lodz muller strasse'
    """
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_STROKED)


def joined(terms: Iterable[str]) -> str:
    """Return a job's terms as they are stored."""
    return fold("\n".join(dict.fromkeys(filter(None, terms))))
