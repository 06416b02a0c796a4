"""Find a machine in the service factor table: `search` suggests rows, and `identify` picks the row for a name."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from airsel.catalog.records import Catalog, ServiceFactor
from airsel.quantities.numbers import quote
from airsel.selection.inputs.machine_words import LEVEL_DRIVES, with_word_traits

_MAX_SUGGESTIONS = 5
_MAX_SEARCH_WORDS = 12

_FILLERS = frozenset(
    {"a", "all", "an", "and", "drive", "equipment", "for", "in", "industry", "machine", "of", "see", "the", "type"}
)
_SYNONYMS = (
    (re.compile(r"\bpto\b"), "power take off"),
    (re.compile(r"\bpres\b"), "press"),
    (re.compile(r"\btyre"), "tire"),
    (re.compile(r"\bmines?\b"), "mining"),
    # The commonest machines in other languages, which matter most where a load hangs.
    (re.compile(r"\w*kran\b|\bgr(?:ue|ua|u)s?\b|\bguindaste\b|\bкран\w*|起重机|クレーン"), " crane "),
    (re.compile(r"\b(?:hubwerk|palan|polipasto|paranco|talha|таль|тельфер)\b"), " hoist "),
    (re.compile(r"\b(?:(?:seil)?winde|treuil|cabrestante|argano|guincho|лебедк\w+)\b|卷扬机|绞车|ウインチ"), " winch "),
    (re.compile(r"\b(?:aufzug|ascenseur|ascensore?|elevador|лифт)\b|电梯"), " lift "),
    (re.compile(r"\b(?:forderband|convoyeur|transportador|конвеиер\w*)\b|输送机"), " conveyor "),
)
_FLYWHEEL_WORDS = frozenset({"flywheel", "press", "punch", "punching", "shear", "stamping"})
# Some rows are named by these words, but alone they identify no machine: "Turbines: Water", "Paper: Reel".
_NO_MACHINE = frozenset({"water", "starter", "reel", "compound", "damper", "absorber", "holding", "brake", "stand"})
_KINDS_OF_MACHINE = frozenset({"fan", "mill", "press", "compressor", "drill", "saw", "extruder", "washer"})
_UNREADABLE = "Its figure is unreadable in our copy of the catalog, so one is assumed unless you give service_factor."
_FOOTNOTES = {
    "presses": "sizes flywheel-driven machines by their work, and not by motor power",
    "engines": "has its own procedure for engine clutches",
    "marine": "has its own procedure for marine drives",
    "tensioning": "sizes winding and unwinding by slip heat",
    "thermal": "sizes this machine by its heat",
    "torsional": "calls for a torsional analysis of this machine",
    "grinding_mills": "has its own procedure for grinding mills",
    "paper": "has its own procedure for paper machines",
    "well_drilling": "has its own procedure for well drilling",
}


class MachineError(ValueError):
    """A name that matches no row of the table, or only rows without a service factor."""


class NamedMachine(NamedTuple):
    """The result of looking up a machine's name in the service factor table."""

    row: ServiceFactor  # the matching row with the highest factor; its factor may be None
    rows: int  # how many rows match
    traits: frozenset[str]


class _Entry(NamedTuple):
    row: ServiceFactor
    machine: frozenset[str]
    words: frozenset[str]  # of the machine and its industry
    names: tuple[frozenset[str], ...]  # "Cranes & Hoists" also answers to "crane" and to "hoist"
    aliases: tuple[frozenset[str], ...]  # these must match in full: "hoist" does not match the alias "mine hoist"


class _Index(NamedTuple):
    entries: tuple[_Entry, ...]
    by_label: dict[str, ServiceFactor]
    spellings: dict[str, tuple[str, ...]]  # "crusher" → ("crusher",); "bandsaw" → ("band", "saw")


def label(row: ServiceFactor) -> str:
    """Return the name under which `identify` finds just this row, such as "Mining & Cement: Crushers"."""
    return f"{row.industry}: {row.machine}"


def procedure(row: ServiceFactor) -> str:
    """Return advice on the catalog procedure that the row's footnote refers to, or "" if it refers to none."""
    if row.footnote not in _FOOTNOTES:
        return ""
    ours = f"Size it with duty {' or duty '.join(row.duties)}."
    lacking = "That is not in our copy of the catalog: have the factory check the selection."
    return f"The catalog {_FOOTNOTES[row.footnote]}. {ours if row.duties else lacking}"


def search(catalog: Catalog, query: str, limit: int = 20) -> list[ServiceFactor]:
    """Return the rows that match `query` by industry and machine, best first; for an empty query, in table order.

    If any row matches every word, partial matches are left out. Rows without a factor are included.
    """
    index = _index(catalog)
    if not query.strip():
        return [entry.row for entry in index.entries][: max(limit, 0)]
    likenesses = [_likeness(word, index) for word in _correct(query, index)[:_MAX_SEARCH_WORDS]]
    ranked = sorted(((_rank(entry, likenesses), entry.row) for entry in index.entries), key=lambda pair: pair[0])
    complete = [row for (missed, _), row in ranked if likenesses and not missed]
    return (complete or [row for (missed, _), row in ranked if missed < len(likenesses)])[: max(limit, 0)]


@lru_cache(maxsize=512)
def identify(catalog: Catalog, text: str) -> NamedMachine:
    """Return the machine that `text` names, or raise `MachineError`.

    Without an industry, every row that the name could mean counts: "crane" gets the factor of an overhead crane,
    which is higher than that of "Cranes & Hoists".
    """
    index = _index(catalog)
    words = frozenset(_correct(text, index))
    # The table has no row for a crane's trolley, so that drive takes the crane's factor.
    machine = _identify(catalog, text, words - LEVEL_DRIVES - {"long", "cross"} if _is_crane_drive(words) else words)
    # The row's label adds traits only if no other row matches. "Mill" matches rows of several industries, and the
    # machine need not be in the industry with the highest factor.
    of_row = _words(label(machine.row)) if machine.rows == 1 else []
    return machine._replace(traits=with_word_traits(machine.traits, {*_words(text), *words, *of_row}))


def _is_crane_drive(words: frozenset[str]) -> bool:
    return "crane" in words and bool(words & LEVEL_DRIVES)


def _identify(catalog: Catalog, text: str, words: frozenset[str]) -> NamedMachine:
    index = _index(catalog)
    if machine := _named(index, text, words) or _by_its_words(index, words):
        return machine
    raise MachineError(f"{quote(text)} is not the name of a machine in the service factor table.")


def _by_its_words(index: _Index, words: frozenset[str]) -> NamedMachine | None:
    """Match a name with more words than the table's name ("foundry crane") or with fewer. Return None if none match."""
    names = {name for entry in index.entries for name in (*entry.names, *entry.aliases) if name <= words}
    names = {name for name in names if not any(name < other for other in names) and not name <= _NO_MACHINE}
    names = names or {frozenset({word}) for word in words & _KINDS_OF_MACHINE}
    found = [machine for name in sorted(names, key=sorted) if (machine := _named(index, "", name))]
    # Rows that refer to the paper industry's procedure match only if the name says "paper"; "rotary dryer" does not.
    found = [each for each in found if each.row.footnote != "paper" or "paper" in words]
    if not found:
        within = [entry.row for entry in index.entries if len(words) > 1 and words <= entry.machine]
        return _machine(within, within) if within else None
    highest = max(found, key=lambda each: each.row.factor or 0)
    traits = frozenset(trait for each in found for trait in each.traits)
    return NamedMachine(highest.row, sum(each.rows for each in found), traits)


def _named(index: _Index, text: str, words: frozenset[str]) -> NamedMachine | None:
    """Look up a name that the table lists, with or without its industry. Return None if it is not listed."""
    if row := index.by_label.get(text.strip().casefold()):
        return _machine([row], [row])
    if called := [e.row for e in index.entries if any(alias <= words <= alias | e.words for alias in e.aliases)]:
        return _machine(called, called)
    possible = [entry for entry in index.entries if words & entry.machine and words <= entry.words]
    named = [entry for entry in possible if any(name <= words for name in entry.names)]
    with_industry = [entry for entry in named if not words <= entry.machine]
    exact = [entry for entry in with_industry if entry.words == words] or with_industry
    rows = [entry.row for entry in exact or possible]
    presses = [row for row in rows if row.footnote == "presses"] if words & _FLYWHEEL_WORDS else []
    if named or presses or len(rows) > 1:
        return _machine(presses or rows, [entry.row for entry in exact or named] or rows)
    return None


def is_listed(catalog: Catalog, text: str) -> bool:
    """Return whether the table has this very name, and not only some of its words."""
    index = _index(catalog)
    return _named(index, text, frozenset(_correct(text, index))) is not None


def resolve(catalog: Catalog, text: str) -> ServiceFactor:
    """Return the row that `text` names if that has a factor, or raise `MachineError`."""
    row = identify(catalog, text).row
    if row.factor is None:
        raise MachineError(f"{label(row)} has no table factor: {procedure(row) or _UNREADABLE}")
    return row


def traits_in(catalog: Catalog, text: str) -> frozenset[str]:
    """Return the traits of every machine that a description mentions, as "No. 3 skip hoist, north shaft" does."""
    index = _index(catalog)
    words = frozenset(_correct(text, index))
    mentioned = (entry.row for entry in index.entries if any(name <= words for name in entry.names + entry.aliases))
    return with_word_traits(frozenset(trait for row in mentioned for trait in row.traits), {*_words(text), *words})


def _factor(row: ServiceFactor) -> float | None:
    return None if row.confidence == "unreadable" or row.footnote == "presses" else row.factor


def _machine(rows: Sequence[ServiceFactor], named: Sequence[ServiceFactor]) -> NamedMachine:
    row = max(
        rows,
        key=lambda row: (_factor(row) or 0, row in named, bool(row.duties), row.confidence == "sure", bool(row.names)),
    )
    traits = frozenset(trait for each in (row, *named) for trait in each.traits)
    return NamedMachine(row if row.factor == _factor(row) else replace(row, factor=None), len(rows), traits)


@lru_cache(maxsize=4)
def _index(catalog: Catalog) -> _Index:
    rows = [row for row in catalog.service_factors if row.factor or not row.machine.startswith("See ")]
    phrases = [_words(phrase) for row in rows for phrase in (row.industry, row.machine, *row.names)]
    spellings: dict[str, tuple[str, ...]] = {"".join(pair): pair for words in phrases for pair in pairwise(words)}
    spellings |= {word: (word,) for words in (*phrases, sorted(_FLYWHEEL_WORDS)) for word in words}
    return _Index(tuple(map(_entry, rows)), {label(row).casefold(): row for row in rows}, spellings)


def _entry(row: ServiceFactor) -> _Entry:
    machine = frozenset(_words(row.machine))
    parts = (frozenset(_words(part)) for part in re.split("[&,]", row.machine))
    aliases = tuple(frozenset(_words(name)) for name in row.names)
    return _Entry(row, machine, machine.union(_words(row.industry)), (machine, *filter(None, parts)), aliases)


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
    # Never correct a first letter or a short word, which tends to give a different word: "masher" is not "washer",
    # and "pulp" is not "pump".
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
    return same_stem | {known: 0.9 * score for known, score, _ in near if known[0] == word[0]} | begun


def _rank(entry: _Entry, likenesses: Sequence[dict[str, float]]) -> tuple[int, float]:
    """Return a sort key: how many words the entry misses, then how poorly it matches."""
    own = (entry.words, 1.0), *((alias, 0.8) for alias in entry.aliases)
    scores = [
        max((share * like.get(w, 0.0) for words, share in own for w in words), default=0.0) for like in likenesses
    ]
    unasked = entry.words.difference(*likenesses)
    # Between equal matches, a machine named in full comes first, and before it one whose industry is named too.
    bonus = 0.1 * len(entry.machine - unasked) / max(len(entry.machine), 1) + (0.0 if unasked else 0.01)
    return scores.count(0.0), -sum(scores) - bonus
