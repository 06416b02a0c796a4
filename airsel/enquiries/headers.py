"""Finds the field and unit that a column's header names, and suggests a field for an unknown or misspelt header."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from airsel.enquiries.names import LOAD_NAMES, LOCAL_UNITS, NAMES, WORDS, Name, Role, name_key, phrases
from airsel.enquiries.records import RESULT_PREFIX
from airsel.enquiries.scales import scale_text, without_scale
from airsel.quantities.grammar import is_made_of_units
from airsel.quantities.reading import DEFAULT_UNITS, is_unit, parse_quantity, unit_readings
from airsel.quantities.spellings import MEASURES, Kind, spelling_key
from airsel.selection.inputs.fields import Field

NOT_USED = "(not used)"
IGNORE = "ignore"
OPEN_QUESTION = "Open question"
TEXT_IN = "Text in "
FREE_TEXT = ("reference", "customer", "notes")  # these change no result

_MAX_HEADER = 200
_INPUT_ROLES = ("input", "max", "min", "likely", "default")
# A header that is nearly one of these names is taken for a misspelling of it. Counts such as "brakes" are left out,
# because a near miss ("Brake") is as likely to be an ordinary word.
_SPELLINGS = [
    key
    for key, name in NAMES.items()
    if name.role == "input"
    and not name.metric
    and name.unit != "?"
    and name.field not in (*FREE_TEXT, "brakes", "spare_brakes", "falls", "layers", "part_number")
]
_UNIT_KEYS = {"ton"} | {
    key for units in MEASURES.values() for unit in units for key in (spelling_key(unit.symbol), *unit.aliases.split())
}
_CHOSEN = re.compile(r" ?\[as ([^\[\]]{1,100})\]$")
_LOAD = re.compile(r"loads?[\W_]*(?:no[\W_]*)?(?P<number>[0-9]{1,3})(?![0-9])[\W_]*(?P<rest>.*)", re.I)
_LOAD_NUMBER_LAST = re.compile(
    r"loads?[\W_]+(?P<name>[a-z]+|[a-z]{2}2)[ _#]+(?P<number>[0-9]{1,3})(?P<rest> .*|)", re.I
)
_ASIDE = re.compile(r"[(\[](optional|required)[)\]]|\by(es)? ?/ ?no?$|[*:?\s]+$", re.I)
_WORD = re.compile(r"[(\[]?(?<![^\s(\[_,])([^\W\d_]+(?:['’]d)?)\.?(?![^\s()\[\]_,])[)\]]?")
_WORD_END = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<=[a-z0-9])(?=[A-Z])")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LOCAL_UNIT = re.compile(rf"(?i)(?<![\w/])(?:{'|'.join(map(re.escape, LOCAL_UNITS))})(?![\w/])")
_NUMBER_OF_SOMETHING = re.compile(r"\w\W+(no|nr|number)\W*$|[#№]$|^n[°ºo]$", re.I)


@dataclass(frozen=True)
class Heading:
    """What a header means. If it is unknown or `doubtful`, its column is not read and `field` is only a suggestion."""

    field: str | None = None
    spec: Field | None = None
    unit: str | None = None  # as written: it may not be a known one
    load: int | None = None
    doubtful: bool = False  # the header looks like a misspelt input, so a value that would suit that input is a fault
    role: Role = "input"
    metric: bool = False
    scale: float | None = None  # multiplies the column's bare numbers, as in "x 1000"
    guess: Literal["", "field", "unit"] = ""  # which part was inferred, so that the user must confirm it

    @property
    def meaning(self) -> str:
        """This heading as the option `columns` and the exports write it, such as "max torque (Nm?) x1000"."""
        role = f"{self.role} " if self.role in ("max", "min", "default") else ""
        name = self.field if self.load is None else f"load {self.load} {self.field}"
        if self.role == "unit":
            return f"{name} unit"
        mark = "?" if self.guess else ""
        unit = f" ({self.unit})" if self.unit else ""
        text = f"{name} ({self.unit}?)" if unit and self.guess == "unit" else f"{name}{mark}{unit}"
        return role + text + (f" {scale_text(self.scale)}" if self.scale else "")

    @property
    def path(self) -> str | None:
        """The field's name as errors give it, such as "speed" or "loads.1.mass"."""
        return self.field if self.load is None or not self.field else f"loads.{self.load}.{self.field}"

    @cached_property  # these are asked for at every cell
    def key(self) -> str | None:
        """The path of the field that the column gives, or None if it gives none."""
        return self.path if self.role in _INPUT_ROLES and not self.doubtful else None

    @cached_property
    def kind(self) -> Kind | None:
        """The kind of quantity in the column, if it is read as one."""
        return quantity_kind(self.spec) if self.spec and self.key else None

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of quantity that the column accepts: `kind`, and any second kind that its field allows."""
        return tuple(filter(None, (self.kind, self.spec.also))) if self.spec and self.kind else ()

    @cached_property
    def varies(self) -> bool:
        """Whether a bare number in the column means one thing in US units and another in SI."""
        return bool(self.kind and DEFAULT_UNITS["us"][self.kind] != DEFAULT_UNITS["si"][self.kind])

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the field takes a number, with or without a unit."""
        return self.spec is not None and self.spec.kind not in ("boolean", "choice", "text", "names", "addresses")


def quantity_kind(spec: Field) -> Kind | None:
    """Return a field's kind of quantity, if it has one."""
    return next((kind for kind in MEASURES if kind == spec.kind), None)


@lru_cache(maxsize=4096)
def is_any_unit(text: str) -> bool:
    """Return whether text is a unit of some kind."""
    if text.lower() in LOCAL_UNITS:
        return True
    # Most words are not units, and `is_unit` is slow to say so. Try a quick test first.
    key = spelling_key(text) if len(text) < 30 else ""
    is_likely = key in _UNIT_KEYS or key.removesuffix("gauge").removesuffix("g") in _UNIT_KEYS
    return (is_likely or bool(key and is_made_of_units(text))) and any(is_unit(text, kind) for kind in MEASURES)


def with_meaning(header: str, meaning: str) -> str:
    """Return a header with an "[as …]" suffix that says how it is read. The exports write headers this way.

    >>> read_heading(with_meaning("P1", "pressure (bar)")).unit
    'bar'
    """
    return f"{without_meaning(header)[:_MAX_HEADER]} [as {meaning}]".strip()


def without_meaning(header: str) -> str:
    """Return a header without the "[as …]" suffix that `with_meaning` adds."""
    return _CHOSEN.sub("", header)


def known_heading(header: str) -> Heading | None:
    """Return the meaning of a header that names a field, or None if it names none.

    >>> heading = known_heading("Load 2 WK2 [lb-ft²]")
    >>> heading.key, heading.unit
    ('loads.2.inertia', 'lb-ft2')
    """
    if not (chosen := _CHOSEN.search(header[-110:])):
        return _known(header[:_MAX_HEADER])
    heading = _known(chosen[1].replace("?", ""))
    return heading and replace(heading, guess="unit" if "?)" in chosen[1] else "field" if "?" in chosen[1] else "")


@lru_cache(maxsize=4096)
def _known(header: str) -> Heading | None:
    rest, scale = without_scale(header)
    if scale and (heading := _known(rest)) and heading.kind:
        return replace(heading, scale=scale, guess="unit")
    text = _tidy(header)
    first, _, rest = text.partition(" ")
    if first.lower() == "default" and (heading := _bounded(rest)):
        return replace(heading, role="default")
    named, _, last = text.replace("_", " ").rpartition(" ")
    if name_key(last) in WORDS["unit_header"] and (heading := _bounded(named)) and heading.kind:
        return replace(heading, role="unit", unit=None)
    return _bounded(text)


def _bounded(text: str) -> Heading | None:
    """Return the meaning of a header that may have a word such as "max", "min" or "required" anywhere in it."""
    if heading := _named(text):
        return heading
    if (text := _without(text, "filler")) and (heading := _named(text)):
        return replace(heading, role="likely") if heading.field == "brakes" else heading
    roles: tuple[Role, ...] = ("max", "min")
    for role in roles:
        # "Stop time min" may be in minutes.
        if (heading := _named(_without(text, role))) and heading.is_numeric and heading.role != "default":
            unclear = heading.kind == "time" and not heading.unit and text.rstrip(".").lower().endswith("min")
            return None if unclear else replace(heading, role=role) if heading.role == "input" else heading
    return None


def _without(text: str, kind: str) -> str:
    return " ".join(_WORD.sub(lambda word: " " if name_key(word[1]) in WORDS[kind] else word[0], text).split())


def _named(text: str) -> Heading | None:
    if last := _LOAD_NUMBER_LAST.fullmatch(text):
        text = f"load {last['number']} {last['name']}{last['rest']}"
    if load := _LOAD.fullmatch(text):
        heading = _match(load["rest"], LOAD_NAMES)
        return heading and replace(heading, load=int(load["number"]))
    return _match(text, NAMES)


def is_result(header: str) -> bool:
    """Return whether a column is one that an export added."""
    return header[: len(RESULT_PREFIX)].lower() == RESULT_PREFIX.lower()


def read_heading(header: str) -> Heading:
    """Return the meaning of any header."""
    if heading := known_heading(header) if _CHOSEN.search(header[-110:]) else None:
        return heading
    if is_result(header) or header.endswith(f"[as {IGNORE}]") or name_key(NOT_USED) in name_key(header[-_MAX_HEADER:]):
        return Heading(role="ignored")
    return known_heading(header) or _unknown(_tidy(header))


@lru_cache(maxsize=1024)
def _unknown(text: str) -> Heading:
    if text.startswith(OPEN_QUESTION):
        return Heading(role="question")
    if text.startswith(TEXT_IN):
        return Heading(role="text")
    if _LOAD.fullmatch(text):
        return Heading(doubtful=True, load=0)
    inputs = [NAMES[key] for key in phrases(text) if key in NAMES and _is_telling(key)]
    if _is_own(text, inputs):
        return Heading(role="own")
    if near := _near_miss(text):
        return Heading(near.field, near.spec, doubtful=True, role="unknown")
    return Heading(inputs[0].field, inputs[0].spec, role="unknown") if inputs else Heading(role="unknown")


def _is_telling(key: str) -> bool:
    name = NAMES[key]
    if name.unit == "?" and name.spec.kind != "rate":
        return False
    return key not in ("j", "load") and name.role != "default" and name.spec.kind not in ("text", "addresses")


def _is_own(header: str, inputs: list[Name]) -> bool:
    """Return whether a column is for the customer's own use, such as item numbers, prices or dates.

    "Lead time" is such a column. "Contact pressure" is not.
    """
    if ("/" in header and is_any_unit(header)) or any(name.field != "time" for name in inputs):
        return False
    if WORDS["own_header"].intersection(phrases(header)) or (_NUMBER_OF_SOMETHING.search(header) and not inputs):
        return True
    words = [name_key(word) for word in re.findall(r"[^\W_]+", header)]
    return any(word in WORDS["own_name"] for word in words) and all(
        w in WORDS["own_name"] or len(w) == 1 for w in words
    )


def unit_in(header: str, kind: Kind) -> str | None:
    """Return a unit of this kind that stands in a header's brackets or among its words."""
    text = _tidy(header)
    words = re.split(r"[ _,]+", _BRACKETED.sub(" ", text).strip())
    runs = [" ".join(words[start:]) for start in range(len(words))] + re.findall(r"/ ?\w+$", text)
    others = [word for word in words if len(word) > 1 and word.lower() not in ("in", "of")]
    bare = (unit for unit in runs + others if name_key(unit) not in WORDS["min"])
    # In brackets it may be a ton, which is asked about, or have words after it, as in "(in. above BDC)".
    inner = (" ".join(each.split()[:count]) for each in _BRACKETED.findall(text) for count in (9, 1))
    found = next((unit for unit in inner if unit_readings(unit, kind) and _is_whole(unit, text)), None)
    return found or next((unit for unit in bare if is_unit(unit, kind)), None)


def _is_whole(unit: str, text: str) -> bool:
    """Return whether a unit is not the start of a longer one, as "lb" is in "(lb ft)"."""
    following = text.partition(f"({unit} ")[2] or text.partition(f"[{unit} ")[2]
    return not following or (following[0].isalpha() and not is_made_of_units(re.split(r"[ )\]]", following)[0]))


def read_as(header: str, chosen: Heading) -> Heading:
    """Return the heading that was `chosen` for a column, completed with the unit and scale in its header.

    If the header has a scale, or a qualifier that is not understood, the heading is marked as a guess to ask about.

    >>> read_as("Tq x1000 (Nm)", known_heading("torque")).meaning
    'torque (Nm?) x1000'
    """
    text, scale = without_scale(without_meaning(header))
    role: Role = "input" if chosen.role == "likely" else chosen.role
    if not chosen.kind:
        unit = chosen.unit or ("%" if chosen.is_numeric and "%" in text else None)
        return replace(chosen, unit=unit, role=role, guess="field" if scale and chosen.is_numeric else "")
    # Even a wrong unit is kept: its numbers must not pass for bare ones.
    asides = [*_BRACKETED.findall(_tidy(text)), *_BRACKETED.sub("", _tidy(text)).split(",")[1:]]
    asides = [aside.strip() for aside in asides if _without(_without(aside, "filler"), "max")]
    units = (read_heading(text).unit, *(unit_in(text, kind) for kind in chosen.kinds))
    own = next(filter(None, (*units, *(aside for aside in asides[-1:] if " " not in aside[:21]))), None)
    heading = replace(chosen, unit=chosen.unit or own, role=role, guess="")
    if scale and not chosen.scale and (not own or _is_same_unit(heading, own)):
        return replace(heading, scale=scale, guess="unit")
    has_more = any(aside != own and not is_any_unit(aside) for aside in asides)
    return replace(heading, guess="field") if has_more and not chosen.unit else heading


def _is_same_unit(heading: Heading, other: str) -> bool:
    kind = next((kind for kind in heading.kinds if is_unit(other, kind) and is_unit(heading.unit or "", kind)), None)
    return not kind or _size(heading.unit, kind) == _size(other, kind)


def _tidy(header: str) -> str:
    text = re.sub("[Ø⌀∅]", " dia ", unicodedata.normalize("NFKC", header[:_MAX_HEADER]))
    text = _LOCAL_UNIT.sub(lambda unit: LOCAL_UNITS[unit[0].lower()], text)
    return _ASIDE.sub("", " ".join(text.split())).strip()


def _splits(text: str, names: Mapping[str, Name]) -> Iterator[tuple[Name, str]]:
    """Yield each name that the text starts with, longest first, and what follows it."""
    for end in reversed([match.start() for match in _WORD_END.finditer(text)][:8]):
        if name := names.get(name_key(text[:end])):
            yield name, text[end:].lstrip(" _,.:-–)]")


def _match(text: str, names: Mapping[str, Name]) -> Heading | None:
    for name, rest in _splits(text, names):
        if (heading := _qualify(name, rest, names)) and heading.unit != "?":
            return heading
    return None


def _qualify(name: Name, rest: str, names: Mapping[str, Name]) -> Heading | None:
    """Return the heading for a name followed by `rest`, such as a unit; None if `rest` changes what the name means."""
    heading = Heading(name.field, name.spec, name.unit, role=name.role, metric=name.metric)
    kind, implied = quantity_kind(name.spec), name.unit not in (None, "?")
    bracketed = _BRACKETED.fullmatch(rest)
    inner = bracketed[1].strip() if bracketed else rest
    if not inner:
        return heading
    if not kind and inner.lower() in ("%", "pct", "percent"):
        return replace(heading, unit="%") if name.spec.kind == "number" else None
    for unit in (inner, re.sub(r"(?i)^(in[ _]|en |/)\s*", "", inner), inner.replace("_", "/")):
        if kind and any(is_unit(unit, each) for each in heading.kinds):
            if kind == "time" and not bracketed and inner.rstrip(".").lower() == "min":
                return None
            # "HP (kW)" could hold either.
            return None if implied and _size(name.unit, kind) != _size(unit, kind) else replace(heading, unit=unit)
    # A second name may refine or translate the first: "Inertia (GD2)", "Inertia WK2 (lb-ft2)" or "Drehzahl / Speed".
    second = _match(inner.lstrip("/ "), names)
    if second and (second.field == name.field or (name.field, second.field) == ("inertia", "gd2")):
        return replace(second, unit=second.unit or name.unit, role=name.role, metric=name.metric or second.metric)
    if not kind:
        is_count = inner.lower() in ("#", "n.", "n°")  # not newtons
        return heading if (bracketed and not is_any_unit(inner)) or is_count else None
    is_word = any(name_key(inner) in WORDS[words] for words in ("max", "min", "filler"))
    return replace(heading, unit=inner) if bracketed and " " not in inner and not is_word and name.unit != "?" else None


def _size(unit: str | None, kind: Kind) -> float:
    return parse_quantity({"value": 1, "unit": unit}, kind, "us")


def _near_miss(text: str) -> Name | None:
    """Return the input that a header misspells, with or without a unit after it."""
    words = _BRACKETED.sub("", text).replace("_", " ").split()
    keys = [name_key("".join(words))]
    if words and is_any_unit(words[-1]):
        keys.append(name_key("".join(words[:-1])))
    for key in keys:
        nearest, distance, _ = extractOne(key, _SPELLINGS, scorer=OSA.distance)
        allowed = 2 if len(nearest) >= 9 else 1 if len(nearest) >= 5 else 0
        if 0 < distance <= allowed and (len(key) >= 5 or NAMES[nearest].spec.kind in MEASURES):
            return NAMES[nearest]
    return None
