"""Reads the index that lists an owner's jobs, and prepares the text in which a search looks."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from airsel.workers.store.jobs import Job

MOST_IN_INDEX = 2000  # the most characters of search terms that an index entry holds

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_CURSOR_LENGTH = 48
_ACCENTS = re.compile("[\u0300-\u036f]")
_STROKED = str.maketrans("łøđ", "lod")


class Entry(NamedTuple):
    """One job's index entry. `terms` is None if its search terms are not known yet, or too long for the index."""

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
        """The id of the job that this entry indexes."""
        return self.cursor[16:]

    def text(self, other_terms: str) -> str:
        """Return the text to search: the reference and the search terms. `other_terms` is used if `terms` is None."""
        return f"{fold(self.reference.decode())}\n{other_terms if self.terms is None else self.terms.decode()}"


def entries(redis: Any, index: str, cursor: str | None, step: int) -> Iterator[Entry]:
    """Yield the entries of an index that are older than a cursor, newest first."""
    while found := redis.zrevrangebylex(index, f"({cursor}" if cursor else "+", "-", 0, step):
        yield from (parsed := list(map(Entry.parse, found)))
        cursor = parsed[-1].cursor


def cursor_of(job: Job) -> str:
    """Return a job's cursor: its position in the index, from which a listing can continue."""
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
    """Return a job's search terms as they are stored: folded, one to a line, without blanks or duplicates."""
    return fold("\n".join(dict.fromkeys(filter(None, terms))))
