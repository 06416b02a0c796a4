"""Finds what in free text could affect the selection: units of measure, figures and requirements."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from airsel.enquiries.headers import Heading, is_any_unit, known_heading
from airsel.enquiries.names import NAMES, WORDS, name_key, phrases
from airsel.quantities.numbers import ReadError
from airsel.quantities.reading import is_unit, parse_quantity_with_unit
from airsel.quantities.spellings import Kind

MAIL = "the mail"  # the sheet name for the body of a mail that has a spreadsheet attached

# A figure of one of these kinds is seldom about anything but the drive. Lengths and weights often are.
_TELLING: tuple[Kind, ...] = ("power", "torque", "inertia", "pressure", "speed", "temperature", "rate")
_STATED: tuple[Kind, ...] = (*_TELLING, "length", "distance", "time", "mass", "force", "velocity")
_LONGEST, _MOST_FIGURES = 2000, 16  # text beyond either is not read, and so is asked about
_SYSTEMS = {
    "si": re.compile(r"\bS\.?I\b|(?i:\bm[eé]tri(c|sch\w*|que|c[oa])s?\b|\bsi[- ]units\b)"),
    "us": re.compile(r"(?i)\b(imperial|inch[- ]pound|(us|u\.s\.|english)( customary)? units|units\W+us)\b"),
}
_ABOUT_UNITS = re.compile(
    r"(?i)\b(units?|values?|figures?|data|dimensions?|system|all|in|einheiten|werte|unidades|unités)\b|^\W*\w+\W*$|\(\w+\)"
)
_NEGATION = re.compile(r"(?i)\b(not|no|non|except|some|nicht|sauf|excepto)\b")
_UNIT_LIST = re.compile(r"(?P<label>[^,;.:=()\[\]]{0,40}?)(?:\b(?:in|en) |[(\[:=] ?)(?P<units>[^;:=()\[\]]+)")
_LIST_SEPARATOR = re.compile(r"[,;&]| and | und | et | y | [-/] |\. | unless ")
_LOOSE_UNIT = re.compile(
    r"(?<![\d.,] )(?<![\w.,·-])(kW|k?N[ ·.-]?m|kg[ ·.-]?m\^?[2²]|mm|[kM]Pa|lbf?[ ·.-]?(ft|in)\S?|"
    r"(?i:(ft|in)[·.-]lbs?|"
    r"(kilo)?newton[ -]?met(er|re)s?|kilowatts?|foot[ -]pounds?|pound[ -]f[eo]+t|millimet(er|re)s))(?!\w)"
)
_FIGURE = re.compile(r"(?<![\w.,])(?<!\w-)-?\d+(?:[.,]\d+)*")
_LOOSE_NUMBER = re.compile(r"(?<![\w+(/.-])(?<![\d)] )\d{1,3}(?:[.,]\d+)?(?![\w)/:-]| \d|\.\d)")
_SERIAL = re.compile(r"\b(?!1000\b)\d\d+")
_OFTEN = re.compile(r"(?i)\s*(ops|operations|times|x|schaltungen) ?(/|per |pro |an? )")
_NOT_A_UNIT = re.compile(r"(?i)[a-z]|ch|cv|ps|pa|of|oc|at|ba|atm")


class Remark(NamedTuple):
    """What was recognised in a piece of free text."""

    systems: frozenset[str] = frozenset()
    units: tuple[tuple[Kind, str], ...] = ()  # units that it names without a figure
    figures: tuple[tuple[Kind, float], ...] = ()  # in SI
    fields: frozenset[str] = frozenset()  # the fields that it gives a value for
    is_grave: bool = False  # always ask about it: it has a word such as "ATEX", or is too long to read


class Statement(NamedTuple):
    """The units that a title says its table is in: a system, and units by field or by kind of quantity."""

    system: str
    units: dict[str, str]


def read_remark(text: str) -> Remark | None:
    """Return what a text says that could affect the selection, or None if there is nothing.

    >>> read_remark("North pit, line 2"), read_remark("only 4 bar here").figures
    (None, (('pressure', 400000.0),))
    """
    # Most texts say nothing, and many differ only in a number. With the numbers masked, they share a cache entry.
    return _read(_SERIAL.sub("7", text)) and _read(text) if len(text) <= _LONGEST else Remark(is_grave=True)


@lru_cache(maxsize=4096)
def _read(text: str) -> Remark | None:
    text = " ".join(text.split())
    found = set(phrases(text))
    fields = {"fail_safe"} if found & (WORDS["fail_safe"] | WORDS["emergency_stop"]) else set()
    fields |= found & {"gd2"}
    figures: list[tuple[Kind, float]] = []
    numbers = list(islice(_FIGURE.finditer(text), _MOST_FIGURES))
    if len(numbers) == _MOST_FIGURES:
        return Remark(is_grave=True)
    for figure in numbers:
        before, after = text[max(figure.start() - 50, 0) : figure.start()], text[figure.end() : figure.end() + 40]
        if quantity := _quantity(figure[0], after):
            figures.append(quantity)
        elif named := "cycles_per_minute" if _OFTEN.match(after) else _field_before(before):
            fields.add(named)
    loose = (unit[1] for unit in _LOOSE_UNIT.finditer(text))
    units = {(kind, unit) for unit in (*loose, *(unit for _, unit in _listed_units(text))) for kind in _kinds(unit)}
    systems = frozenset(system for system, pattern in _SYSTEMS.items() if pattern.search(text))
    is_grave = bool(found & WORDS["grave"])
    remark = Remark(systems, tuple(sorted(units)), tuple(figures), frozenset(fields), is_grave)
    return remark if any(remark) else None


def loose_numbers(text: str) -> list[str]:
    """Return the short numbers of a sentence that are no part of a date, a code or a telephone number.

    >>> loose_numbers("Make item 2 three units"), loose_numbers("Call +49 40 555 0100 about RFQ 24-118")
    (['2'], [])
    """
    return _LOOSE_NUMBER.findall(text)


def read_statement(text: str) -> Statement:
    """Return the units that a title or a footer states beyond doubt.

    >>> read_statement("RFQ 7 - all values in SI units, torque in kNm")
    Statement(system='si', units={'torque': 'kNm'})
    """
    text = " ".join(text[:_LONGEST].split())
    if _NEGATION.search(re.sub(r"(?i)\bno\b\W*\d", "", text)):
        return Statement("", {})
    systems = [system for system, pattern in _SYSTEMS.items() if pattern.search(text) and _ABOUT_UNITS.search(text)]
    units: dict[str, set[str]] = {}
    for label, unit in _listed_units(text):
        heading = next(filter(None, map(known_heading, _endings(label.rstrip("s ")))), None)
        named = heading and heading.field and heading.kind and is_unit(unit, heading.kind) and heading.field
        for subject in [named] if named else _kinds(unit):
            units.setdefault(subject, set()).add(unit)
    return Statement(systems[0] if len(systems) == 1 else "", {s: u.pop() for s, u in units.items() if len(u) == 1})


def _listed_units(text: str) -> Iterator[tuple[str, str]]:
    """Yield (label, unit) for each unit that follows "in", a bracket or a colon. The label is the words before it."""
    for clause in _LIST_SEPARATOR.split(text):
        # A clause is either a label with its unit ("Torque in Nm", "(kW"), or a further unit of a list, on its own.
        match = None
        for match in _UNIT_LIST.finditer(clause):
            label, _, unit = f" {match['units']}".rpartition(" in ")
            unit = unit.strip(" .")
            if _kinds(unit) and (unit in ("m", "s", "t") or not _NOT_A_UNIT.fullmatch(unit)) and unit.lower() != "min":
                yield label.strip() or match["label"].strip(), unit
        unit = clause.strip(" .()[]")
        if (
            not match
            and clause != text
            and _UNIT_LIST.search(text)
            and _kinds(unit)
            and not _NOT_A_UNIT.fullmatch(unit)
        ):
            yield "", unit


@lru_cache(maxsize=4096)
def _kinds(unit: str) -> list[Kind]:
    """Return the kinds of quantity that a unit is likely to measure: "kg" is taken for a mass, and "kN" for a force."""
    kinds = [kind for kind in _STATED if is_unit(unit, kind)] if is_any_unit(unit) else []
    return kinds if "length" in kinds else ["force"] if unit.endswith("N") and kinds else kinds[:1]


def _quantity(figure: str, after: str) -> tuple[Kind, float] | None:
    words = re.split(r"[,;()]", after)[0].split()
    for unit in (" ".join(words[:length]).strip("-.!?") for length in (3, 2, 1) if words):
        kind = next((kind for kind in _kinds(unit) if kind in _TELLING), None)
        if kind and not _NOT_A_UNIT.fullmatch(unit):
            try:
                return kind, parse_quantity_with_unit({"value": figure, "unit": unit}, kind, "us")[0]
            except ReadError:
                return kind, 0.0
    return None


@lru_cache(maxsize=4096)
def _field_before(text: str) -> str | None:
    """Return the field that the last words before a figure name, as in "shaft dia 3" or "SF of 2"."""
    words = re.findall(r"[^\W_]+", text)
    while words and words[-1].lower() in WORDS["link"]:
        words.pop()
    for key in map(name_key, _endings(" ".join(words))):
        name = NAMES.get(key) or NAMES.get(f"{key}time")
        is_vague = key in ("j", "n", "load", "motor") or (name and name.field in ("quantity", "brakes"))
        if name and not is_vague and Heading(spec=name.spec).is_numeric:
            return name.field
    return None


def _endings(text: str) -> list[str]:
    words = text.split()
    return [" ".join(words[-length:]) for length in range(min(len(words), 3), 0, -1)]
