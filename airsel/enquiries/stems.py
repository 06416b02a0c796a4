"""Searches text for the word stems in stems.toml, which name fields, duties and devices in many languages."""

import re
import tomllib
from functools import lru_cache
from importlib.resources import files
from typing import Literal

from airsel.enquiries.names import words_of

Topic = Literal["fields", "counts", "duties", "devices", "values"]

_PLAIN_LETTERS = str.maketrans("łıøđ", "liod")  # these have no accent to take off


def _spaced(text: str) -> str:
    return " ".join(words_of(text)).translate(_PLAIN_LETTERS)


def _pattern(stems: str) -> re.Pattern[str]:
    pieces = (stem.strip() for stem in stems.split(","))
    spaced = (f"{' ' if each[0] == '_' else ''}{_spaced(each)}{' ' if each[-1] == '_' else ''}" for each in pieces)
    return re.compile("|".join(map(re.escape, spaced)))


_PATTERNS = {
    topic: {name: _pattern(stems) for name, stems in lists.items()}
    for topic, lists in tomllib.loads(files(__package__).joinpath("stems.toml").read_text("utf-8")).items()
}


@lru_cache(maxsize=4096)
def found_in(text: str, topic: Topic) -> tuple[str, ...]:
    """Return the names under a topic of stems.toml that have a stem in `text`, in their order in that file.

    >>> found_in("Trommel-Ø (mm)", "fields"), found_in("桥式起重机主起升", "duties")
    (('drum_diameter',), ('hoist',))
    """
    spaced = f" {_spaced(text)} "
    return tuple(name for name, pattern in _PATTERNS[topic].items() if pattern.search(spaced))
