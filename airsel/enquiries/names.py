"""The names that people give to columns and duties, from words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from importlib.resources import files
from itertools import chain
from operator import add
from typing import Literal, NamedTuple

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, Field
from airsel.selection.validation.schema import DUTY_FIELD

COLUMN_FIELDS = {"duty": DUTY_FIELD} | {name: spec for name, spec in FIELDS.items() if name != "loads"}

# What a column is for. The first five roles give a field's value: plainly ("input"), as one end of a range ("max",
# "min"), or only if no other column gives it, with a question ("likely") or without one ("default").
# "unit" holds the units of a field's numbers, "question" a question about the layout, and "text" the text found around
# the row. "own" is the customer's own data, such as prices. An "unknown" column may hold anything.
Role = Literal["input", "max", "min", "likely", "default", "unit", "question", "text", "own", "ignored", "unknown"]

_DATA = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
_LONGEST_PHRASE = 4
_ACCENT = re.compile("[\u0300-\u036f]")


class Name(NamedTuple):
    """The field that a header's name stands for, and the unit that it implies: "?" if the header must state a unit."""

    field: str
    spec: Field
    unit: str | None = None
    role: Role = "input"
    metric: bool = False  # the name is not English, so its numbers are unlikely to be in US units


def name_key(text: str) -> str:
    """Return a name without its case, accents, spaces and punctuation.

    >>> name_key("Wk²"), name_key("Fail-safe?"), name_key("Présión")
    ('wk2', 'failsafe', 'presion')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def word_key(text: str) -> str:
    """Return a word's `name_key`, or the text itself if it is only a sign, such as a tick."""
    return name_key(text[:100]) or text[:100].strip()


def words_of(text: str) -> list[str]:
    """Return a text's words, without case or accents."""
    return re.findall(r"[^\W_]+", _ACCENT.sub("", unicodedata.normalize("NFKD", text[:2000])).casefold())


def phrases(text: str) -> list[str]:
    """Return each run of one to four consecutive words, joined as a `name_key`. The longer runs come first."""
    words = words_of(text)
    runs = [words]
    for length in range(1, _LONGEST_PHRASE):
        runs.append(list(map(add, runs[-1], words[length:])))
    return list(chain.from_iterable(reversed(runs)))


def _own_names(specs: Mapping[str, Field]) -> dict[str, Name]:
    labels = {name_key(spec.label): Name(field, spec) for field, spec in specs.items()}
    return labels | {name_key(field): Name(field, spec) for field, spec in specs.items()}


def _synonyms(
    specs: Mapping[str, Field], lists: Mapping[str, str], role: Role = "input", *, metric: bool = False
) -> dict[str, Name]:
    entries = ((field, *entry.partition("=")) for field, text in lists.items() for entry in text.split(","))
    return {name_key(text): Name(f, specs[f], unit or None, role, metric) for f, text, _, unit in entries}


def _column_names() -> dict[str, Name]:
    names = _synonyms(COLUMN_FIELDS, _DATA["default_headers"], "default")
    names |= _synonyms(COLUMN_FIELDS, _DATA["likely_headers"], "likely")
    for language, lists in reversed(_DATA["headers"].items()):
        names |= _synonyms(COLUMN_FIELDS, lists, metric=language != "en")
    return names | _own_names(COLUMN_FIELDS)


NAMES = _column_names()
LOAD_NAMES = _synonyms(LOAD_FIELDS, _DATA["load_headers"]) | _own_names(LOAD_FIELDS)
WORDS = {kind: frozenset(map(word_key, text.split(","))) for kind, text in _DATA["words"].items()}
LOCAL_UNITS = {local.strip(): unit for unit, text in _DATA["units"].items() for local in text.split(",")}
CHOICE_NAMES = {name_key(word): choice for choice, text in _DATA["choices"].items() for word in text.split(",")}
DUTY_NAMES = (
    dict.fromkeys(WORDS["emergency_stop"], "stop")
    | {name_key(word): duty for duty, text in _DATA["duties"].items() for word in text.split(",")}
    | {name_key(text): duty.name for duty in DUTIES.values() for text in (duty.name, duty.title)}
)
