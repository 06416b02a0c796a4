"""Finds the field and unit that a header names, and the headers that only look as if they named one."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from rapidfuzz.distance import OSA

from airsel.quantities.reading import is_unit, parse_quantity
from airsel.quantities.spellings import MEASURES, Kind
from airsel.selection.inputs.fields import Field
from airsel.services.spreadsheet.names import LOAD_NAMES, NAMES, Name, name_key

NOT_USED = "(not used)"
FREE_TEXT = ("reference", "customer", "notes")  # these change no result

_MAX_HEADER = 200
_LOAD = re.compile(r"loads?[\W_]*(?:no[\W_]*)?(?P<number>[0-9]{1,3})(?![0-9])[\W_]*(?P<rest>.*)", re.I)
_LOAD_NUMBER_LAST = re.compile(
    r"loads?[\W_]+(?P<name>[a-z]+|[a-z]{2}2)[ _#]+(?P<number>[0-9]{1,3})(?P<rest> .*|)", re.I
)
_ASIDE = re.compile(r"[(\[](optional|required)[)\]]|[*:?\s]+$", re.I)
_WORD_END = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<=[a-z0-9])(?=[A-Z])")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_ENGINEERING = re.compile(
    r"\b(speeds?|rpm|spm|cpm|torques?|inertias?|w[kr] ?2|gd ?2|power|hp|kw|pressure|psi[ag]?|tension|velocity|"
    r"diameter|dia|bore|mass|weight|length|angle|stroke|strokes|cycles?|stops|starts|engagements|temp|temperature|"
    r"factor|ratio|efficiency|incline|friction|lag|delay|time|distance|stress|force|loads?|shaft|uom|units?)\b"
)
_COMMERCIAL = re.compile(r"\b(lead|delivery|shipping|freight|price|cost|date|created|order|(id|no|number) ?$)\b")
# As a header's last word these are more often English, or an initial, than a unit.
_NOT_UNITS = re.compile(r"[a-z]|in|of|min|ch|cv|ps|cc|pa|turn|rev|ms", re.I)


@dataclass(frozen=True)
class Heading:
    """What a header means. With `doubtful`, its column is not read, and `field` is only what it may have meant."""

    field: str | None = None
    spec: Field | None = None
    unit: str | None = None  # as written: it may not be a known one
    load: int | None = None
    doubtful: bool = False

    @property
    def key(self) -> str | None:
        """The field as faults name it, or None if the column is not used."""
        if self.doubtful or not self.field:
            return None
        return self.field if self.load is None else f"loads.{self.load}.{self.field}"

    @property
    def kind(self) -> Kind | None:
        """The kind of quantity in the column, if it is read as one."""
        return quantity_kind(self.spec) if self.spec and not self.doubtful else None

    @property
    def is_numeric(self) -> bool:
        """Whether the field takes a number, with or without a unit."""
        return self.spec is not None and (self.spec.kind in MEASURES or self.spec.kind in ("number", "integer"))


def quantity_kind(spec: Field) -> Kind | None:
    """Return a field's kind of quantity, if it has one."""
    return next((kind for kind in MEASURES if kind == spec.kind), None)


def is_any_unit(text: str) -> bool:
    """Return whether text is a unit of some kind."""
    return len(text) < 30 and any(is_unit(text, kind) for kind in MEASURES)


@lru_cache(maxsize=1024)
def known_heading(header: str) -> Heading | None:
    """Return the meaning of a header that names a field.

    >>> heading = known_heading("Load 2 WK2 [lb-ft²]")
    >>> heading.key, heading.unit
    ('loads.2.inertia', 'lb-ft2')
    """
    text = _tidy(header)
    if last := _LOAD_NUMBER_LAST.fullmatch(text):
        text = f"load {last['number']} {last['name']}{last['rest']}"
    if load := _LOAD.fullmatch(text):
        heading = _match(load["rest"], LOAD_NAMES)
        return heading and replace(heading, load=int(load["number"]))
    return _match(text, NAMES)


def read_heading(header: str) -> Heading:
    """Return the meaning of any header."""
    if name_key(NOT_USED) in name_key(header):
        return Heading()
    if heading := known_heading(header):
        return heading
    text = _tidy(header)
    if _LOAD.fullmatch(text):
        return Heading(doubtful=True, load=0)
    if near := _near_miss(text):
        return Heading() if near.field in FREE_TEXT else Heading(near.field, near.spec, doubtful=True)
    if _looks_technical(text):
        return Heading(doubtful=True)
    # "Lining type" and "Fail-safe needed" hold words, so no figure would give them away.
    worded = (name for name, _ in _splits(text, NAMES) if name.spec.choices or name.spec.kind == "boolean")
    return next((Heading(name.field, name.spec, doubtful=True) for name in worded), Heading())


def _tidy(header: str) -> str:
    return _ASIDE.sub("", " ".join(unicodedata.normalize("NFKC", header[:_MAX_HEADER]).split())).strip()


def _splits(text: str, names: Mapping[str, Name]) -> Iterator[tuple[Name, str]]:
    """Yield each name that the text starts with, longest first, and what follows it."""
    for end in reversed([match.start() for match in _WORD_END.finditer(text)][:8]):
        if name := names.get(name_key(text[:end])):
            yield name, text[end:].lstrip(" _,.:-–)]")


def _match(text: str, names: Mapping[str, Name]) -> Heading | None:
    for name, rest in _splits(text, names):
        if heading := _qualify(name, rest, names):
            return heading
    return None


def _qualify(name: Name, rest: str, names: Mapping[str, Name]) -> Heading | None:
    """Return the meaning of a name with what follows it, unless that makes it the name of something else."""
    heading, kind = Heading(name.field, name.spec, name.unit), quantity_kind(name.spec)
    bracketed = _BRACKETED.fullmatch(rest)
    inner = bracketed[1].strip() if bracketed else rest
    if not inner:
        return heading
    if not kind:
        if inner.lower() in ("%", "pct", "percent"):
            return replace(heading, unit="%") if name.spec.kind == "number" else None
        return heading if bracketed or inner == "#" else None
    for unit in (inner, re.sub(r"(?i)^(in[ _]|/)\s*", "", inner), inner.replace("_", "/")):
        if is_unit(unit, kind):
            # "HP (kW)" could hold either.
            return None if name.unit and _size(name.unit, kind) != _size(unit, kind) else replace(heading, unit=unit)
    # A second name says more of the first, as in "Inertia (GD2)" or "Inertia WK2 (lb-ft2)".
    second = _match(inner, names)
    if second and (second.field == name.field or (name.field, second.field) == ("inertia", "gd2")):
        return replace(second, unit=second.unit or name.unit)
    return replace(heading, unit=inner) if bracketed and " " not in inner else None


def _size(unit: str, kind: Kind) -> float:
    return parse_quantity({"value": 1, "unit": unit}, kind, "us")


def _near_miss(text: str) -> Name | None:
    """Return the name that a header misspells, with or without a unit after it."""
    words = _BRACKETED.sub("", text).replace("_", " ").split()
    keys = [name_key("".join(words))]
    if words and is_any_unit(words[-1]):
        keys.append(name_key("".join(words[:-1])))
    for key in keys:
        nearest = min(NAMES, key=lambda known: OSA.distance(key, known))
        allowed = 2 if len(nearest) >= 9 else 1 if len(nearest) >= 5 else 0
        if OSA.distance(key, nearest) <= allowed and (len(key) >= 5 or NAMES[nearest].spec.kind in MEASURES):
            return NAMES[nearest]
    return None


def _looks_technical(text: str) -> bool:
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).lower()
    if _COMMERCIAL.search(words):
        return False
    last = re.split("[ _]", text)[-1]
    units = _BRACKETED.findall(text) + ([] if _NOT_UNITS.fullmatch(last) else [last])
    return bool(_ENGINEERING.search(words)) or any(map(is_any_unit, units))
