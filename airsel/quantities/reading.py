"""Read a quantity, with its unit in any usual spelling, into SI."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from airsel.quantities.grammar import compose, temperature_scale
from airsel.quantities.measures import ATMOSPHERE
from airsel.quantities.numbers import MAX_LENGTH, VULGAR_FRACTIONS, DecimalMark, ReadError, parse_number, quote
from airsel.quantities.spellings import MEASURES, Kind, Measure, spelling_key, takes_thousands_comma

__all__ = ["DEFAULT_UNITS", "Kind", "ReadError", "System", "is_unit", "parse_quantity", "parse_quantity_with_unit"]

System = Literal["us", "si"]

_DEFAULTS: dict[Kind, tuple[str, str]] = {
    "torque": ("lb·in", "N·m"),
    "energy": ("ft·lb", "J"),
    "inertia": ("lb·ft²", "kg·m²"),
    "power": ("hp", "kW"),
    "pressure": ("psi", "bar"),
    "stress": ("psi", "MPa"),
    "length": ("in", "mm"),
    "distance": ("in", "mm"),
    "area": ("in²", "cm²"),
    "volume": ("in³", "dm³"),
    "speed": ("rpm", "rpm"),
    "rate": ("cycles/min", "cycles/min"),
    "time": ("s", "s"),
    "angle": ("deg", "deg"),
    "mass": ("lb", "kg"),
    "force": ("lbf", "N"),
    "velocity": ("fpm", "m/s"),
    "density": ("lb/in³", "kg/m³"),
    "temperature": ("°F", "°C"),
    "tonnage": ("short ton", "kN"),
    "line_force": ("PLI", "N/m"),
    "acceleration": ("ft/s²", "m/s²"),
    "line_mass": ("lb/ft", "kg/m"),
    "mass_flow": ("short ton/h", "t/h"),
    "speed_rate": ("rpm/s", "rpm/s"),
}
DEFAULT_UNITS: Mapping[System, Mapping[Kind, str]] = {
    "us": {kind: us for kind, (us, _) in _DEFAULTS.items()},
    "si": {kind: si for kind, (_, si) in _DEFAULTS.items()},
}

_BY_SYMBOL = {kind: {unit.symbol: unit for unit in units} for kind, units in MEASURES.items()}
_BY_KEY = {
    kind: {key: unit for unit in units for key in (spelling_key(unit.symbol), *unit.aliases.split())}
    for kind, units in MEASURES.items()
}
# A press's "ton" follows the request's units: in SI it is a tonne.
_TON = _BY_KEY["tonnage"]["ton"] = _BY_SYMBOL["tonnage"]["short ton"]._replace(aliases="ton")
_MILLI_OR_MEGA: dict[tuple[Kind, str], str] = {("torque", "mnm"): "N·m", ("power", "mw"): "W", ("energy", "mj"): "J"}
_ABSOLUTE = re.compile("(psi|bar|[km]?pa|kg/cm2|lb/in2)(?:a|abs)|ata")
_GAUGE = re.compile(r"(?i)[\s(]*(gauge|gage|g|ü|изб\.?)\)?$")
_UNCLEAR: tuple[tuple[tuple[Kind, ...], str, str], ...] = (
    (("mass", "force"), "ton", "can be a short, long or metric ton. Write short ton, long ton or tonne."),
    (("force",), "pli|lb/in|lb/ft|k?n/[cm]?m|kg/c?m", "is a force per width. Multiply it by the width of the web."),
    (("force", "tonnage"), "mn", "can be milli or mega. Write MN, or use N or kN."),
    (("speed",), "hz|1?/s|s1", "can mean turns or radians a second, or the mains frequency. Write rpm or rad/s."),
    (("temperature",), "deg", "does not say which scale. Write °F or °C."),
    (("volume",), "gal", "can be a US or an imperial gallon. Write US gal or litres."),
    (
        ("pressure",),
        _ABSOLUTE.pattern,
        "is absolute, and this needs gauge pressure. Take off the atmosphere (14.7 psi, 1.013 bar); write psi or bar.",
    ),
)
_NOUNS: dict[Kind, str] = {
    "speed": "rotational speed",
    "rate": "cycle rate",
    "velocity": "linear velocity",
    "line_force": "force per width",
    "line_mass": "mass per length",
    "mass_flow": "mass per hour",
    "speed_rate": "angular deceleration",
}

# Matches whatever looks like part of a number, for parse_number to check, but leaves the "1/min" of "1200 1/min".
_DIGIT = f"[0-9{VULGAR_FRACTIONS}]"
_NUMBER = re.compile(
    rf"(?:{_DIGIT}|[.,]|(?<=[0-9.])[eE](?=[-+−]?[0-9])|[-+−–/⁄\s]++(?!1 ?/ ?[a-zA-Z])(?=[.,]?{_DIGIT})|['’](?=[0-9]))*+"
)
_FEET_AND_INCHES = re.compile(
    r"([0-9]+) ?(?:['’′]|ft\.?|feet|foot)[ -]*([0-9].*?)(?:[\"”″]|''|in\.?|inch|inches)", re.I
)
_PLURAL_OR_SECONDS = re.compile(r"(?:lb|in)s[ .^*]*[2²]", re.I)


def parse_quantity(
    value: object, kind: Kind, system: System, decimal: DecimalMark | None = None, *, thousands: bool = False
) -> float:
    """Return a quantity in SI (rad/s, rad, K, Pa, W, m, kg, cycles per second), or raise `ReadError`.

    `value` is text with or without a unit, a number, or `{"value": 5, "unit": "bar"}`. A bare number is in
    `DEFAULT_UNITS[system][kind]`. `decimal` is as for `parse_number`. The comma of "1,500" groups thousands before a
    US unit, and with `thousands` before any; but never before inches.

    >>> parse_quantity("5,2 bar", "pressure", "us"), parse_quantity(7.5, "power", "si")
    (520000.0, 7500.0)
    """
    return parse_quantity_with_unit(value, kind, system, decimal, thousands=thousands)[0]


def parse_quantity_with_unit(
    value: object, kind: Kind, system: System, decimal: DecimalMark | None = None, *, thousands: bool = False
) -> tuple[float, str | None]:
    """Return what `parse_quantity` does, and the symbol of the unit that was written (None for a bare number).

    >>> parse_quantity_with_unit("2 kNm", "torque", "us")
    (2000.0, 'kN·m')
    """
    figure: object = value
    written = None
    if isinstance(value, str):
        figure, written = _split_text(value.strip(), kind, decimal)
    elif isinstance(value, dict) and value.keys() == {"value", "unit"} and isinstance(value["unit"], str):
        figure, written = value["value"], _find_unit(value["unit"], kind)
    if written is _TON and system == "si":
        written = _BY_SYMBOL[kind]["tf"]
    unit = written or _BY_SYMBOL[kind][DEFAULT_UNITS[system][kind]]
    if isinstance(figure, str):
        grouped = "," in figure and (
            unit.symbol != "in" if thousands else written and takes_thousands_comma(unit.symbol)
        )
        number = parse_number(figure, decimal, thousands=bool(grouped))
    else:
        number = _read_json_number(figure, kind)
    si = number * unit.factor + unit.offset
    if not math.isfinite(si):
        raise ReadError("This number is too large.")
    return si, written.symbol if written else None


def written_unit(value: object) -> str:
    """Return the unit of a quantity as it was written, or "" for a bare number.

    >>> written_unit("2 PLI"), written_unit({"value": 2, "unit": "N/m"}), written_unit(2)
    ('PLI', 'N/m', '')
    """
    if isinstance(value, dict):
        return str(value.get("unit", ""))
    return _NUMBER.sub("", value.strip()[:MAX_LENGTH], count=1).strip() if isinstance(value, str) else ""


def is_unit(text: str, kind: Kind) -> bool:
    """Return whether `text` is a unit of this kind that can be read only one way.

    >>> is_unit("lb-ft²", "inertia"), is_unit("motor", "speed"), is_unit("ton", "mass")
    (True, False, False)
    """
    return _only_unit(text, kind) is not None


def _read_json_number(value: object, kind: Kind) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise ReadError(f"This needs {_a(kind)}: a number, or text such as {_example(kind)}.")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _split_text(text: str, kind: Kind, decimal: DecimalMark | None) -> tuple[str | float, Measure | None]:
    if len(text) > MAX_LENGTH:
        raise ReadError(f"{quote(text)} is too long. Write a number and its unit, such as {_example(kind)}.")
    if kind in ("length", "distance") and (mixed := _FEET_AND_INCHES.fullmatch(text)):
        inches = parse_number(mixed[2], decimal)
        if inches >= 12:
            raise ReadError(f"{quote(text)} is not clear as feet and inches. Write it in one unit.")
        return 12 * int(mixed[1]) + inches, _BY_SYMBOL[kind]["in"]
    match = _NUMBER.match(text)
    if not match or not match[0]:
        raise ReadError(f"{quote(text)} does not start with a number. Write {_a(kind)} such as {_example(kind)}.")
    unit = text[match.end() :]
    if not unit:
        return match[0], None
    parse_number(match[0], decimal, thousands=True)  # so that a bad number is reported before a bad unit
    return match[0], _find_unit(unit, kind)


def _find_unit(text: str, kind: Kind) -> Measure:
    if unit := _only_unit(text, kind):
        return unit
    raise ReadError(_explain(text.strip(), kind))


@lru_cache(maxsize=4096)
def _only_unit(text: str, kind: Kind) -> Measure | None:
    """Return the unit of this kind that `text` spells, or None if it is unknown or ambiguous."""
    text = text.strip()
    key = spelling_key(text) if len(text) <= MAX_LENGTH else ""
    if kind == "pressure":
        key = key.removesuffix("gauge").removesuffix("g")
    if base := _MILLI_OR_MEGA.get((kind, key)):  # text that has lost its case ("mw", "MNM") cannot tell them apart
        letters = "".join(filter(str.isalpha, text))
        return _BY_SYMBOL[kind].get(letters[0] + base) if letters[1:] == base.replace("·", "") else None
    if kind == "inertia" and _PLURAL_OR_SECONDS.search(text):
        return None
    if key == "mn" and "MN" not in text and kind in ("force", "tonnage"):
        return None
    if _ABSOLUTE.fullmatch(key):  # refuse absolute pressure here, or the grammar reads "bara" as Polish for bar
        return None
    if unit := _BY_KEY[kind].get(key):
        return unit
    units = _composed(text, kind)
    return units[0] if len(units) == 1 else None


def _composed(text: str, kind: Kind) -> list[Measure]:
    """Return the units that `grammar` reads in `text`, each replaced by its equal in `MEASURES` if it has one."""
    if len(text) > MAX_LENGTH:
        return []
    if kind == "temperature":
        return [_BY_SYMBOL[kind][scale]] if (scale := temperature_scale(text)) else []
    key = spelling_key(text)
    forms = [text] if _PLURAL_OR_SECONDS.search(key) else [text, key]
    forms += [_GAUGE.sub("", form) for form in forms if kind == "pressure"]
    units = next(filter(None, (compose(form, kind) for form in forms)), ())
    return [_as_usual(unit, kind) for unit in units]


def _as_usual(unit: Measure, kind: Kind) -> Measure:
    alike = [usual for usual in MEASURES[kind] if math.isclose(usual.factor, unit.factor, rel_tol=1e-9)]
    return min(alike, key=lambda usual: ("s²" in usual.symbol) != ("s²" in unit.symbol), default=unit)


def unit_readings(text: str, kind: Kind) -> list[Measure]:
    """Return every unit of this kind that `text` can mean: several if it is ambiguous, none if it is unknown.

    >>> [unit.symbol for unit in unit_readings("tons", "mass")], unit_readings("kW", "mass")
    (['short ton', 't', 'long ton'], [])
    """
    if only := _only_unit(text, kind):
        return [only]
    key, known = spelling_key(text[:MAX_LENGTH]), _BY_SYMBOL[kind]
    if base := _MILLI_OR_MEGA.get((kind, key)):
        return [known["M" + base], known["m" + base]]
    if key == "mn" and kind in ("force", "tonnage"):
        return [known["MN"], Measure("mN", 1e-3)]
    if kind == "pressure" and (absolute := _ABSOLUTE.fullmatch(key)):
        unit = _find_unit(absolute[1] or "kg/cm2", kind)
        return [unit._replace(symbol=f"{unit.symbol} absolute", offset=-ATMOSPHERE)]
    if (kind, key) == ("volume", "gal"):
        return [known["US gal"], Measure("imperial gal", 4.54609e-3)]
    if (kind, key) == ("temperature", "deg"):
        return [known["°F"], known["°C"]]
    if kind == "inertia" and (plural := _PLURAL_OR_SECONDS.search(text)):
        end = plural.start() + 2
        return [unit for between in ("", " s") for unit in _composed(text[:end] + between + text[end + 1 :], kind)]
    return _composed(text, kind)


def _explain(text: str, kind: Kind) -> str:
    """Return an error message that says why `text` is not a unit of this kind, and what to write instead."""
    key = spelling_key(text[:MAX_LENGTH])
    if base := _MILLI_OR_MEGA.get((kind, key)):
        return f"{quote(text)} can be milli or mega. Write m{base} or M{base}, with just those capitals."
    if kind == "inertia" and _PLURAL_OR_SECONDS.search(text):
        return f'In {quote(text)} the "s" can be a plural or seconds. Write lb·ft², lb·in², lb·ft·s² or lb·in·s².'
    for kinds, pattern, why in _UNCLEAR:
        if kind in kinds and re.fullmatch(pattern, key):
            return f"{quote(text)} {why}"
    if len(units := _composed(text, kind)) > 1:
        return f"{quote(text)} can be {' or '.join(unit.symbol for unit in units)}. Write one of those."
    *usual, last = (unit.symbol for unit in MEASURES[kind][:4])
    needs = f"this needs {_a(kind)} such as {', '.join(usual)} or {last}."
    others = [other for other, units in _BY_KEY.items() if other != kind and key in units]
    others = others or [other for other in _BY_KEY if _composed(text, other)]
    if not others:
        return f"{quote(text)} is not a known unit; {needs}"
    # Some kinds share units: "N" is first of all a force, "J" an energy.
    given = next((other for other in others if key in map(spelling_key, _DEFAULTS[other])), others[0])
    turns = " A wheel or drum turns at 60 × its rim's velocity ÷ (π × its diameter) rpm, in m/s and m."
    return f"{quote(text)} is {_a(given)}; {needs}{turns if (kind, given) == ('speed', 'velocity') else ''}"


def _a(kind: Kind) -> str:
    noun = _NOUNS.get(kind, kind)
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def _example(kind: Kind) -> str:
    return f'"25 {_DEFAULTS[kind][0]}"'
