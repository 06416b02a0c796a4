"""Extracts a machine's figures from running text, and splits a mail's text into one description per machine."""

import re
from collections.abc import Collection, Iterator

from airsel.enquiries.duty_words import duties_named, names_device
from airsel.enquiries.headers import is_any_unit
from airsel.enquiries.names import COLUMN_FIELDS, NAMES, WORDS, name_key, words_of
from airsel.enquiries.stems import found_in
from airsel.enquiries.unit_fields import field_for, is_plausible
from airsel.quantities.reading import Kind, unit_readings
from airsel.selection.inputs.fields import COMMON_FIELDS

CONDITIONS = ("pressure", "ambient_temperature", "cycles_per_minute", "service_factor")

_LONGEST = 2000  # characters of one machine's text
_NUMBER = r"\d+(?:[.,]\d+| \d{3}(?!\d))*"
_FIGURE = re.compile(
    rf"(?<![\w.,/^])(?<!\w-)(?:\d+[ -])?\d+/\d+(?= ?(?:\"|in))|(?<![\w.,/^])(?<!\w-)-?{_NUMBER}(?:(?:-| to ){_NUMBER})?"
)
_CLAUSE_END = re.compile(r"[,;()\n]|\.\s")
_RATIO = re.compile(r" ?: ?1(?![\d.,]\d)")
_COUNTED = re.compile(r"(?i) ?(?:off|pcs|pieces|nos|sets?|units?|stk|stück|шт)\b|^ ?[x\u00d7] (?=\D)")
_NUMBERED = re.compile(r"(?i)(no|nr|line|item|press|unit|#)\W*$")
_LIST_ITEM = re.compile(r"(?i)\s*(?:(?:item|pos)\.? ?\d+[.):]?|\d{1,2}[.)]|[a-z]\))\s+")
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_COUNT_WORD = re.compile(rf"(?i)\b({'|'.join(_COUNTS)})\b(?: \(\d+\))?")
_ONE_LETTER_UNITS = ("s", "t", "m", "N", "W", '"', "°", "с", "т", "м")


def figures_in(text: str, duties: Collection[str] = ()) -> dict[str, str]:
    """Return the fields that a text gives, each as it is written. Of two figures for one field, the first counts.

    >>> figures_in("2 off clutch, 75 kW at 980 rpm, 80 mm shaft, gear ratio 4:1")
    {'quantity': '2', 'power': '75 kW', 'speed': '980 rpm', 'shaft_diameter': '80 mm', 'ratio': '4:1'}
    """
    if not re.search(r"\d", text):
        return {}
    text, found, start = _COUNT_WORD.sub(_as_digit, text[:_LONGEST]), dict[str, str](), 0
    duties = duties_named(text) or duties
    for number in _FIGURE.finditer(text):
        if number.start() >= start:
            before = _CLAUSE_END.split(text[start : number.start()].rstrip("( "))[-1]
            field, rest = _read(number[0], before, _CLAUSE_END.split(text[number.end() :][:60])[0], duties)
            start = number.end() + len(rest)
            if field:
                found.setdefault(field, number[0] + rest.rstrip("."))
    return found


def describes_machine(figures: Collection[str]) -> bool:
    """Return whether some fields say more than the conditions that many machines may share."""
    return any(field == "speed" or field not in COMMON_FIELDS for field in figures)


def machines_in(text: str) -> list[str]:
    """Return the text of each machine in a mail. A paragraph that only gives conditions is added to every machine."""
    machines, shared = [""], ""
    for paragraph in re.split(r"\n\s*\n", text.replace("\r\n", "\n")):
        figures = figures_in(paragraph)
        if figures.keys() - {"quantity"} and not describes_machine(figures):
            shared += f" {paragraph}"
            continue
        for line, is_item in _lines(paragraph):
            ours, theirs = figures_in(line).keys(), figures_in(machines[-1]).keys()
            is_new = is_item or (names_device(line) and paragraph.lstrip().startswith(line[:20]))
            if describes_machine(theirs) and (is_new or describes_machine(ours & theirs)):
                machines.append("")
            elif is_item and not theirs:
                machines[-1] = ""  # the greeting, which may name every kind of unit in the list
            machines[-1] += f"{line}; "
    if not any(described := [describes_machine(figures_in(each)) for each in machines]):
        return []
    shared += "".join(each for each, is_machine in zip(machines, described, strict=True) if not is_machine)
    kept = [each for each, is_machine in zip(machines, described, strict=True) if is_machine]
    return [" ".join(f"{each}{shared}".split()).rstrip("; ") for each in kept]


def _as_digit(word: re.Match[str]) -> str:
    return str(_COUNTS.index(word[1].lower()) + 1)


def _lines(paragraph: str) -> Iterator[tuple[str, bool]]:
    for line in filter(None, (each.strip(" \t>*•") for each in paragraph.split("\n"))):
        item = _LIST_ITEM.match(line)
        yield line[item.end() :] if item else line, bool(item)


def _read(number: str, before: str, after: str, duties: Collection[str]) -> tuple[str | None, str]:
    """Return the field that a number in running text gives, or None, and the unit or ":1" that follows the number."""
    ends = [word.end() for word in re.finditer(r"\S+", after)][:4]
    unit = next((after[:end] for end in reversed(ends) if _is_unit(after[:end].strip(" -.!?"))), "")
    names = [*_names(words_of(before)[-5:][::-1], step=-1), *_names(words_of(after[len(unit) :])[:2], step=1)]
    if not unit:
        if ratio := _RATIO.match(after):
            return "ratio", ratio[0]
        plain = (name for name in names if COLUMN_FIELDS[name].kind in ("number", "integer") and name != "brakes")
        noun = re.split(r"\d|\b(?:for|with|of|at|on|and)\b", after)[0]  # as in "2 spring-applied brakes"
        is_count = _COUNTED.match(after) or (names_device(noun) and not _NUMBERED.search(before))
        return next(plain, "quantity" if is_count and number.isdigit() else None), ""

    def has_unit_of(kind: Kind) -> bool:
        return bool(unit_readings(unit.strip(" -.!?"), kind))

    near = " ".join(before.split()[-4:]), " ".join(after[len(unit) :].split()[:3])
    field = field_for(has_unit_of, duties, [*names, *(name for words in near for name in found_in(words, "fields"))])
    return field if field and is_plausible(field, number + unit.rstrip(".")) else None, unit


def _is_unit(text: str) -> bool:
    if len(text) == 1:
        return text in _ONE_LETTER_UNITS
    return not {"at", "of", "a"} & {*text.lower().split()} and (is_any_unit(text) or bool(unit_readings(text, "mass")))


def _names(words: list[str], step: int) -> Iterator[str]:
    """Yield the fields that the words next to a figure name.

    `words` start with the nearest to the figure. `step` is -1 for words before the figure, and 1 for words after it.
    """
    while words and (words[0] in WORDS["link"] or words[0] in WORDS["filler"]) and step < 0:
        words = words[1:]
    for length in range(min(len(words), 3), 0, -1):
        key = name_key("".join(words[:length][::step]))
        if name := NAMES.get(key) or NAMES.get(f"{key}diameter"):
            yield name.field
