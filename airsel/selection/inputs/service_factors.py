"""Find a machine in the service factor table: `search` is forgiving, `resolve` never guesses between machines."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from airsel.catalog.records import Catalog, ServiceFactor
from airsel.quantities.numbers import quote

_MAX_CHOICES = 12
_MAX_SUGGESTIONS = 5
_MAX_SEARCH_WORDS = 12

_FILLERS = frozenset(
    {"a", "all", "an", "and", "drive", "equipment", "for", "in", "industry", "machine", "of", "see", "the", "type"}
)
_SYNONYMS = (
    (re.compile(r"\b(?:ball|pebble|rod|sag) ?mill"), "grinding mill"),
    (re.compile(r"\bpto\b"), "power take off"),
    (re.compile(r"\bpres\b"), "press"),
    (re.compile(r"\btyre"), "tire"),
    (re.compile(r"\bmines?\b"), "mining"),
)
_FLYWHEEL_WORDS = frozenset({"flywheel", "press", "punch", "punching", "shear", "stamping"})
_FLYWHEEL = (
    "a flywheel-driven machine's motor power says little about its torque. "
    "Use duty press for its brake, and give service_factor yourself"
)
_FOOTNOTES = {
    "presses": _FLYWHEEL,
    "engines": "the catalog sizes engine clutches by their drive. Use duty engine with drive, or give service_factor",
    "marine": "the catalog sizes marine drives by analysis. "
    "Use duty reverse with marine (stop for a shaft brake), and give service_factor",
    "tensioning": "the catalog sizes winding and unwinding by slip heat. "
    "Use duty tension (slip for a rewind) without machine, or give service_factor",
    "thermal": "heat decides its size. Use duty tension with slip_power, without machine, or give service_factor",
    "torsional": "it needs a torsional analysis by the factory. Give the service_factor that the analysis calls for",
    "grinding_mills": "the catalog has a separate procedure for grinding mills. Ask the factory; give service_factor",
    "paper": "the catalog has a separate procedure for paper machines. Ask the factory; give service_factor",
    "well_drilling": "the catalog has a separate procedure for well drilling. "
    "Use duty engine with drive for an engine's clutch, or give service_factor",
}


class MachineError(ValueError):
    """A machine that gives no service factor. The message says why, and what to do."""


class _Entry(NamedTuple):
    row: ServiceFactor
    machine: frozenset[str]
    words: frozenset[str]  # of the machine and its industry
    names: tuple[frozenset[str], ...]  # "Cranes & Hoists" also answers to "crane" and to "hoist"


class _Index(NamedTuple):
    entries: tuple[_Entry, ...]
    by_label: dict[str, ServiceFactor]
    spellings: dict[str, tuple[str, ...]]  # "crusher" → ("crusher",); "bandsaw" → ("band", "saw")


def label(row: ServiceFactor) -> str:
    """Return the name under which `resolve` finds just this row, such as "Mining & Cement: Crushers"."""
    return f"{row.industry}: {row.machine}"


def search(catalog: Catalog, query: str, limit: int = 20) -> list[ServiceFactor]:
    """Return the rows that match `query` by industry and machine, best first; for an empty query, in table order.

    Rows that match every word shut out those that match only some. Rows without a factor are included.
    """
    index = _index(catalog)
    if not query.strip():
        return [entry.row for entry in index.entries][: max(limit, 0)]
    likenesses = [_likeness(word, index) for word in _correct(query, index)[:_MAX_SEARCH_WORDS]]
    ranked = sorted(((_rank(entry, likenesses), entry.row) for entry in index.entries), key=lambda pair: pair[0])
    complete = [row for (missed, _), row in ranked if likenesses and not missed]
    return (complete or [row for (missed, _), row in ranked if missed < len(likenesses)])[: max(limit, 0)]


@lru_cache(maxsize=512)
def resolve(catalog: Catalog, text: str) -> ServiceFactor:
    """Return the row that `text` names, which has a factor, or raise `MachineError`.

    The text must hold a machine's whole name. Without an industry, every row that it could also mean must agree on
    the factor: "crane" is refused, because an overhead crane has a higher one than "Cranes & Hoists".
    """
    index = _index(catalog)
    if row := index.by_label.get(text.strip().casefold()):
        return _with_factor(row)
    words = frozenset(_correct(text, index))
    possible = [entry for entry in index.entries if words and words <= entry.words]
    named = [entry for entry in possible if any(name <= words for name in entry.names)]
    with_industry = [entry for entry in named if not words <= entry.machine]
    rows = [entry.row for entry in with_industry or possible]
    factors = {_factor(row) for row in rows}
    if named and (len(rows) == 1 or (len(factors) == 1 and None not in factors)):
        return _with_factor((with_industry or named)[0].row)
    raise MachineError(_explain(catalog, text, words, rows))


def _factor(row: ServiceFactor) -> float | None:
    return None if row.confidence == "unreadable" or row.footnote == "presses" else row.factor


def _with_factor(row: ServiceFactor) -> ServiceFactor:
    if _factor(row) is not None:
        return row
    why = _FOOTNOTES.get(row.footnote)
    if row.confidence != "unreadable":
        raise MachineError(f"{label(row)} has no table factor: {why or 'give service_factor instead'}.")
    unreadable = f"The entry for {label(row)} is unreadable in our copy of the catalog"
    if why:
        raise MachineError(f"{unreadable}, and seems to be a footnote: {why}.")
    raise MachineError(f"{unreadable}. Give service_factor instead.")


def _explain(catalog: Catalog, text: str, words: frozenset[str], rows: Sequence[ServiceFactor]) -> str:
    """Return why `text`, which fits `rows`, names no one row, and what to write instead."""
    if words & _FLYWHEEL_WORDS:
        others = [row for row in rows if _factor(row) is not None]
        hint = f" If it has no flywheel, name it in full: {_choices(others)}." if others else ""
        return f"{quote(text)} has no table factor: {_FLYWHEEL}.{hint}"
    if rows and all(_factor(row) is None for row in rows):
        reasons = [why for footnote, why in _FOOTNOTES.items() if any(row.footnote == footnote for row in rows)]
        why = ". Otherwise, ".join(reasons) or "our copy of the catalog has no readable figure. Give service_factor"
        return f"{quote(text)} has no table factor: {why}. It fits {_choices(rows)}."
    if len(rows) > 1:
        return f"{quote(text)} fits several rows. Name one, or give service_factor instead: {_choices(rows)}."
    missing = f"{quote(text)} is not the name of a machine in the service factor table."
    if words and (nearest := search(catalog, text, _MAX_SUGGESTIONS)):
        return f"{missing} Name one of the nearest, or give service_factor instead: {_choices(nearest)}."
    return f"{missing} Give service_factor instead."


def _choices(rows: Sequence[ServiceFactor]) -> str:
    shown = "; ".join(f"{label(row)} ({_factor(row) or 'no factor'})" for row in rows[:_MAX_CHOICES])
    return f"{shown}; and {len(rows) - _MAX_CHOICES} more" if len(rows) > _MAX_CHOICES else shown


@lru_cache(maxsize=4)
def _index(catalog: Catalog) -> _Index:
    rows = [row for row in catalog.service_factors if row.factor or not row.machine.startswith("See ")]
    phrases = [_words(phrase) for row in rows for phrase in (row.industry, row.machine)]
    spellings: dict[str, tuple[str, ...]] = {"".join(pair): pair for words in phrases for pair in pairwise(words)}
    spellings |= {word: (word,) for words in (*phrases, sorted(_FLYWHEEL_WORDS)) for word in words}
    return _Index(tuple(map(_entry, rows)), {label(row).casefold(): row for row in rows}, spellings)


def _entry(row: ServiceFactor) -> _Entry:
    machine = frozenset(_words(row.machine))
    parts = (frozenset(_words(part)) for part in re.split("[&,]", row.machine))
    return _Entry(row, machine, machine.union(_words(row.industry)), (machine, *filter(None, parts)))


def _words(text: str) -> list[str]:
    """Return the words that matter, in lower case and the singular, without accents."""
    plain = "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    for pattern, usual in _SYNONYMS:
        plain = pattern.sub(usual, plain)
    words = [_singular(word) for word in re.findall(r"[^\W_]+", plain)]
    return [word for word in words if word not in _FILLERS] or words


def _singular(word: str) -> str:
    if len(word) <= 3 or word.endswith("ss"):
        return word
    if word.endswith(("sses", "ches", "shes", "xes")):
        return word[:-2]
    return word[:-3] + "y" if word.endswith("ies") and len(word) > 4 else word.removesuffix("s")


def _correct(text: str, index: _Index) -> list[str]:
    """Return the words of `text` as the table spells them, where that is obvious."""
    joined: list[str] = []
    for word in _words(text):
        if joined and joined[-1] + word in index.spellings:
            joined[-1] += word
        else:
            joined.append(word)
    return [part for word in joined for part in index.spellings.get(word) or _respell(word, index)]


def _respell(word: str, index: _Index) -> tuple[str, ...]:
    # A new first letter, or any change to a short word, tends to make another word: "masher", "pulp".
    slips = 2 if len(word) >= 10 else 1 if len(word) >= 5 else 0
    near = process.extract(word, list(index.spellings), scorer=OSA.distance, score_cutoff=slips, limit=None)
    nearest = [known for known, distance, _ in near if distance == near[0][1]]
    return index.spellings[nearest[0]] if len(nearest) == 1 and nearest[0][0] == word[0] else (word,)


def _likeness(word: str, index: _Index) -> dict[str, float]:
    """Return the table's words that resemble `word`, each with a score of at most 1."""
    begun = {known: 0.9 for known in index.spellings if known.startswith(word)}
    if word in index.spellings:
        return begun | {word: 1.0}
    same_stem = {known: 0.6 for known in index.spellings if known[:5] == word[:5]}  # "crushing", "crusher"
    near = process.extract(word, list(index.spellings), scorer=OSA.normalized_similarity, score_cutoff=0.7, limit=None)
    return same_stem | {known: 0.9 * score for known, score, _ in near} | begun


def _rank(entry: _Entry, likenesses: Sequence[dict[str, float]]) -> tuple[int, float]:
    """Return a sort key: how many words the entry misses, then how poorly it matches."""
    scores = [max((likeness.get(word, 0.0) for word in entry.words), default=0.0) for likeness in likenesses]
    unasked = entry.words.difference(*likenesses)
    # Between equal matches, a machine named in full comes first, and before it one whose industry is named too.
    bonus = 0.1 * len(entry.machine - unasked) / max(len(entry.machine), 1) + (0.0 if unasked else 0.01)
    return scores.count(0.0), -sum(scores) - bonus
