"""Takes apart what people type for a figure: "approx. 980 rpm", "5-6 bar", "2.5 x 10^6 lb-in", "90 psi shop air"."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from airsel.quantities.grammar import is_made_of_units
from airsel.quantities.numbers import MAX_LENGTH, VULGAR_FRACTIONS


class TypedFigure(NamedTuple):
    """A number as it was typed, what to multiply it by, and its unit if it has one."""

    digits: str
    scale: float
    unit: str


class Typed(NamedTuple):
    """One figure, or the two ends of a range."""

    ends: tuple[TypedFigure, ...]
    tolerance: TypedFigure | None = None  # after "±"; its unit may be "%"
    added: tuple[TypedFigure, ...] = ()  # as in "1 min 30 s" and "10 t + 500 kg"
    remark: str = ""  # words that were not understood


_NOT_KNOWN = re.compile(
    r"(?i)[?\-\u2013\u2014]+|t\.?b\.?[acd]\.?|n[./]?a\.?|unknown|unsure|none|nil|to be \w+"
    r"|not (?:yet )?(?:known|given|sure|stated|specified|available|applicable)|unbekannt|inconnue?|desconocid[oa]"
)
_HEDGES = (
    r"about|abt|approx(?:imately)?|appr|around|roughly|nearly|circa|ca|say|estimated|est|typ(?:ical(?:ly)?)?"
    r"|nom(?:inal)?|rated|max(?:imum)?|min(?:imum)?|up to|at (?:least|most)|no (?:more|less) than|less than|under"
    r"|within|or (?:less|so)|total|constant|uniform|steady|only|just|an?|the|of|at|in|after|is|with"
    r"|etwa|rund|environ|aprox|cerca|de|em|en|é|około|около|примерно|ок|до|за|через"
)
_BEFORE = re.compile(rf"(?i)(?:(?:{_HEDGES})(?![^\W\d])\.?|[^\W\drR] ?=|[~≈<≤=Øø⌀∅约約]|\s)+")
_AFTER = re.compile(rf"(?i)[\s,]+\(?(?:{_HEDGES})\.?\)?$|\s*(?:[Øø⌀∅]|以?内|以下|左右|程度|くらい|ぐらい)$")
_LEAD = re.compile(r"(?:[^0-9]|(?<=[A-Z])2)*?[\s=:>≥](?=[-\u2212]?[0-9])|[>≥]")  # words before the first figure
_DIGIT = f"[0-9{VULGAR_FRACTIONS}]"
_NUMBER = (
    r"(?:[0-9]+[ -])?[0-9]+/[0-9]+"
    rf"|[-+\u2212]?(?:{_DIGIT}|[.,'](?=[0-9])| (?=[0-9]{{3}}(?![0-9])))+(?:[eE][-+]?[0-9]+)?"
)
_SCALES = {"k": 1e3, "thousand": 1e3, "million": 1e6, "万": 1e4, "π": math.pi}
_FIGURE = re.compile(
    rf"(?P<digits>{_NUMBER})"
    r"(?:\s*[x\u00d7*·]\s*10\s*(?:\^|\*\*)\s*\(?(?P<power>[-+]?[0-9]{1,2})\)?|(?P<word>k(?=\s|$)|\s*(?:thousand|million|万|π)))?"
    r"(?P<rest>.*)",
    re.S,
)
_RAISED = re.compile("(?<=10)[⁻⁰¹²³⁴-⁹]+")
_BETWEEN = re.compile(r"(?i)\s*(?:-|\u2013|\u2014|~|\uff5e|…|\.{2,3}|(?<=\s)(?:to|and|bis|à|a|до)(?=\s))\s*(?=[0-9.])")
_TOLERANCE = re.compile(r"\s*(?:±|\+/?-)\s*")
_MIXED = (("f", "i"), ("m", "s"), ("h", "m"))  # feet and inches, minutes and seconds, hours and minutes
_AT_REST = re.compile(r"(?i)rest|standstill|stationary|stopped|negligible")
_ONE = re.compile(r"(?i)(?:last|first|final) ([a-z]+)")  # "the last inch"
_TIMES = re.compile(r"([1-9][0-9]?) ?[x\u00d7] ?(?=[0-9])")
_COUNTS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBER_WORDS = {word: str(count) for count, word in enumerate(_COUNTS.split())} | {"single": "1", "double": "2"}
_NUMBER_WORDS |= {word: str(20 + 10 * tens) for tens, word in enumerate(_TENS.split())} | {"half": "0.5"}


def is_not_known(text: str) -> bool:
    """Return whether text says only that a figure is not known yet.

    >>> is_not_known("TBC"), is_not_known("?"), is_not_known("10?")
    (True, True, False)
    """
    return len(text) <= MAX_LENGTH and bool(_NOT_KNOWN.fullmatch(text.strip()))


def take_apart(text: str, is_unit: Callable[[str], bool]) -> Typed | None:
    """Parse typed text as a figure, a range or a sum. Return None if it has no figure, or figures that are unclear.

    >>> take_apart("about 5 to 6 bar", lambda unit: unit == "bar").ends
    (TypedFigure(digits='5', scale=1.0, unit='bar'), TypedFigure(digits='6', scale=1.0, unit='bar'))
    >>> take_apart("90 psi shop air", lambda unit: unit == "psi").remark
    'shop air'
    """
    if len(text) > MAX_LENGTH:
        return None
    text = _RAISED.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]).replace("\u2212", "-"), text)
    text = re.sub(r"(?i)^(between|from) ", "", " ".join(text.split()))
    text = text[before.end() :] if (before := _BEFORE.match(text)) else text
    text = re.sub("^([A-Za-z]+)(?: an?(?= ))?", lambda word: _NUMBER_WORDS.get(word[1].lower(), word[0]), text)
    if _AT_REST.fullmatch(text):
        return Typed((TypedFigure("0", 1.0, ""),))
    if (one := _ONE.fullmatch(text)) and not is_unit("%") and is_unit(one[1]):
        return Typed((TypedFigure("1", 1.0, one[1]),))
    if (lead := _LEAD.match(text)) and (typed := take_apart(text[lead.end() :], is_unit)):
        return typed._replace(remark=f"{lead[0].strip()} {typed.remark}".strip())
    for form in dict.fromkeys((text, _AFTER.sub("", text), text.rstrip(".,;"))):
        if typed := _figures(form, is_unit):
            return typed
    if (times := _TIMES.match(text)) and (each := _figure(text[times.end() :], is_unit)):
        return Typed(
            (each._replace(scale=each.scale * int(times[1])),), remark=times[0].strip()
        )  # "2 x" may count machines
    # Chinese and Japanese have no spaces, so a remark may follow the unit directly.
    spaced = (f"{text[:-end]} {text[-end:]}" for end in range(1, 5) if text[-1:] > "\u2e80")
    remarked = (_with_remark(form, is_unit) for form in (text, *spaced))
    return next(filter(None, remarked), None) or _with_word_in_the_unit(text, is_unit)


def _figures(text: str, is_unit: Callable[[str], bool]) -> Typed | None:
    if figure := _figure(text, is_unit):
        return Typed((figure,))
    if mark := _TOLERANCE.search(text):
        middle = _figure(text[: mark.start()], is_unit)
        either_way = _figure(text[mark.end() :], lambda unit: unit == "%" or is_unit(unit))
        if middle and either_way:
            unit = middle.unit or either_way.unit.replace("%", "")
            return Typed((middle._replace(unit=unit),), either_way)
    for mark in _BETWEEN.finditer(text, 1):
        low, high = _figure(text[: mark.start()], is_unit), _figure(text[mark.end() :], is_unit)
        if low and high:
            shared = (
                low if low.unit else low._replace(unit=high.unit, scale=high.scale if low.scale == 1 else low.scale)
            )
            return Typed((shared, high._replace(unit=high.unit or low.unit)))
    for mark in re.finditer(r" ?[+/] ?(?=[0-9])| (?=[0-9])", text):
        first, second = _figure(text[: mark.start()], is_unit), _figure(text[mark.end() :], is_unit)
        if first and second and first.unit and second.unit and ("+" in mark[0] or first.unit != second.unit):
            if "+" in mark[0] or (mark[0] == " " and (first.unit[0], second.unit[0]) in _MIXED):
                return Typed((first,), added=(second,))
            return Typed((first,), remark=text[mark.end() :])  # perhaps the same in other units
    return None


def _figure(text: str, is_unit: Callable[[str], bool]) -> TypedFigure | None:
    if not (match := _FIGURE.fullmatch(text)):
        return None
    unit, word = match["rest"].strip().removeprefix("-"), (match["word"] or "").strip()
    scale = 10.0 ** int(match["power"]) if match["power"] else _SCALES.get(word, 1.0)
    return TypedFigure(match["digits"], scale, unit) if not unit or is_unit(unit) else None


def _with_remark(text: str, is_unit: Callable[[str], bool]) -> Typed | None:
    """Parse a figure followed by a remark. The remark may not continue the unit: "100 lb ft" is not a weight."""
    for gap in reversed(list(re.finditer(r"[,;]? |(?=[(?])", text))):
        typed, remark = _figures(text[: gap.start()], is_unit), text[gap.end() :]
        first = re.match(r"\(?([^\s)]*)", remark)
        is_aside = remark.startswith(("(", "?", "@", "at ")) or (typed and typed.ends[-1].unit) or is_unit("%")
        goes_on = first and (is_made_of_units(first[1]) or re.match(r"[/x\u00d7*+]|or$|per$", first[1]))
        if typed and typed.ends[-1].unit and remark[:1] == "(" and is_unit(remark.strip("()")):
            return typed._replace(remark=f"({typed.ends[-1].digits} {remark[1:]}")  # a second unit, in brackets
        if typed and remark and is_aside and not goes_on and (remark[0] == "(" or not remark[0].isdigit()):
            return typed._replace(remark=remark)
    return None


def _with_word_in_the_unit(text: str, is_unit: Callable[[str], bool]) -> Typed | None:
    """Parse a figure whose unit has one stray word in it, as in "24 loaded strokes per minute". That is the remark."""
    words = text.split(" ")
    for index, word in enumerate(words[1:-1], 1):
        if (
            word.isalpha()
            and not words[index + 1][0].isdigit()
            and word not in ("or", "and")
            and not is_made_of_units(word)
        ):
            typed = _figures(" ".join(words[:index] + words[index + 1 :]), is_unit)
            if typed and typed.ends[-1].unit:
                return typed._replace(remark=word)
    return None
