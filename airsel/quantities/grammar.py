"""Composes a unit from its parts, in any order and spelled out or not: "m·N", "foot pounds", "Mtr/min", "об/мин".

    unit  = parts, and then "per" and more parts
    part  = a word or several run together, with any power: "kgm2", "s^-1", "square inch"

A text may split into parts in several ways, and a word may mean several units. Only the readings that have the
dimensions of the wanted quantity are kept. Pounds and kilograms are a force or a mass, whichever fits.
"""

import csv
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import NamedTuple

from airsel.quantities import measures as m
from airsel.quantities.spellings import SYNONYMS, Kind, Measure

Dimensions = tuple[int, int, int, int]  # the powers of mass, length, time and angle

_MASS, _LENGTH, _TIME, _ANGLE = (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)
_FORCE, _ENERGY, _POWER, _STRESS = (1, 1, -2, 0), (1, 2, -2, 0), (1, 2, -3, 0), (1, -1, -2, 0)
_VOLUME, _VELOCITY, _RATE, _SPEED = (0, 3, 0, 0), (0, 1, -1, 0), (0, 0, -1, 0), (0, 0, -1, 1)
_GRAVITY, _COUNT = (0, 1, -2, 0), (0, 0, 0, 0)
_OF_KIND: dict[Kind, Dimensions] = {
    "torque": _ENERGY, "energy": _ENERGY, "inertia": (1, 2, 0, 0), "power": _POWER, "pressure": _STRESS,
    "stress": _STRESS, "length": _LENGTH, "distance": _LENGTH, "area": (0, 2, 0, 0), "volume": _VOLUME, "speed": _SPEED,
    "rate": _RATE, "time": _TIME, "angle": _ANGLE, "mass": _MASS, "force": _FORCE, "velocity": _VELOCITY,
    "density": (1, -3, 0, 0), "tonnage": _FORCE, "line_force": (1, 0, -2, 0), "acceleration": _GRAVITY,
    "line_mass": (1, -1, 0, 0), "mass_flow": (1, 0, -1, 0), "speed_rate": (0, 0, -2, 1),
}  # fmt: skip

_SIZES: dict[Dimensions, dict[str, float]] = {
    _MASS: {
        "kg": 1, "g": 1e-3, "lb": m.POUND, "oz": m.POUND / 16, "kip": 1e3 * m.POUND, "slug": m.POUND_FORCE / m.FOOT,
        "short ton": 2000 * m.POUND, "t": 1e3, "long ton": 2240 * m.POUND,
    },
    _LENGTH: {
        "m": 1, "mm": m.MM, "cm": 0.01, "dm": 0.1, "km": 1e3, "in": m.INCH, "ft": m.FOOT, "yd": 3 * m.FOOT,
        "mi": 5280 * m.FOOT,
    },
    _TIME: {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "8 h": 28_800, "24 h": 86_400},
    _ANGLE: {"rad": 1, "deg": m.DEGREE, "rev": math.tau},
    _COUNT: {"cycles": 1},
    _FORCE: {"N": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "mN": 1e-3},
    _ENERGY: {"J": 1, "kJ": 1e3, "Btu": 1055.05585262},
    _POWER: {"W": 1, "kW": 1e3, "MW": 1e6, "mW": 1e-3, "hp": m.HP, "PS": 75 * m.GRAVITY},
    _STRESS: {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "bar": m.BAR, "atm": m.ATMOSPHERE, "psi": m.PSI},
    _VOLUME: {"l": 1e-3, "cc": 1e-6},
    _VELOCITY: {"fpm": m.FPM, "mph": 5280 * m.FOOT / 3600, "knot": 1852 / 3600},
    _SPEED: {"rpm": m.RPM},
}  # fmt: skip
_PARTS = {symbol: (size, dimensions) for dimensions, sizes in _SIZES.items() for symbol, size in sizes.items()}
_SQUARED, _CUBED, _PER, _NOTHING = "squared", "cubed", "/", ""
_POWERS = {_SQUARED: 2, _CUBED: 3}

# Trade words for each part, in addition to its symbol, `SYNONYMS`, and the Unicode CLDR names in unit-names.csv.
_TRADE_WORDS = {
    _NOTHING: "force mass weight wt of linear lineal width working single",
    _PER: "a an each every in al à",
    _SQUARED: "sq square sqr sqd carré carrés cuadrado cuadrados quadrato quadrati",
    _CUBED: "cu cubic cube cubes",
    "m": "mtr mtrs mt mts",
    "kg": "кгс 公斤力",
    "t": "mt te metricton metrictons metrictonne metrictonnes tonnellata tonnellate тс тн 吨 噸",
    "kip": "klb klbs klbf kilopound kilopounds",
    "short ton": "shortton shorttons uston ustons ston",
    "long ton": "longton longtons ukton uktons imperialton imperialtons",
    "yd": "yds yard yards",
    "ms": "msec msecs",
    "s": "seg sek сек",
    "min": "mn 分",
    "h": "std",
    "rev": "r u tr giri rot rotation rotations rotação rotações 转数 回転 轉",
    "cycles": "times operation operations ops hit hits lift lifts hub hübe coups golpes colpi ходов циклов 次 回",
    "hp": "bhp shp",
    "PS": "km caballos cavalos chevaux cavalli",
    "rpm": "upm tpm",
    "knot": "knots kt kts",
    "N": "牛",
    "kN": "千牛",
}
# Words that stand for several parts ("mtph"), or that are ambiguous ("ton"). Each tuple is one possible meaning.
_PHRASES: dict[str, list[tuple[str, ...]]] = {
    "N·m": [("N", "m")],
    "lb·ft": [("lb", "ft")],
    "ton": [("short ton",), ("t",), ("long ton",)],
    "tph": [("short ton", _PER, "h"), ("t", _PER, "h")],
    "day": [("8 h",), ("24 h",)],
    "shift": [("8 h",)],
    "mtph": [("t", _PER, "h")],
    "stph": [("short ton", _PER, "h")],
}
_MARKS = str.maketrans(
    {"º": "°", "˚": "°", "″": '"', "”": '"', "′": "'", "’": "'", "∕": "/", "−": "-", "–": "-", "×": " ", "・": " "}
)
_SIGNS = {"/": _PER, "°": "deg", '"': "in", "'": "ft", "#": "lb"}
_TOKEN = re.compile(r"[^\W\d_]+|-?[0-9]+(?:\.[0-9]+)?|[^-‐\s.·⋅∙•*^_()\[\]{}]")
_MOST_TOKENS, _MOST_PARTS, _LONGEST_WORD = 10, 7, 40

Parts = tuple[str, ...]  # unit symbols, operators such as "/" and "squared", and numbers as text


class _Words(NamedTuple):
    exact: dict[str, list[Parts]]  # case-sensitive spellings, which tell milli from mega
    folded: dict[str, list[Parts]]


@lru_cache(maxsize=4096)
def compose(text: str, kind: Kind) -> tuple[Measure, ...]:
    """Return each different unit of this kind that `text` can mean, keeping only the readings with the fewest parts.

    >>> [(unit.symbol, unit.factor) for unit in compose("m·N", "torque") + compose("Mtr/sec", "velocity")]
    [('m·N', 1.0), ('m/s', 1.0)]
    >>> [unit.symbol for unit in compose("tons per hour", "mass_flow")]
    ['short ton/h', 't/h', 'long ton/h']
    """
    if kind == "temperature":
        return ()
    found: list[tuple[int, Measure]] = []
    for joining in (False, True):
        found = found or [(len(parts), unit) for parts in _readings(text, joining) for unit in _measures(parts, kind)]
    fewest = min((count for count, _ in found), default=0)
    return tuple({f"{unit.factor:.9g}": unit for count, unit in found if count == fewest}.values())


def is_made_of_units(text: str) -> bool:
    """Return whether `text` consists of the names of units, whatever kind of quantity they add up to."""
    return any(not _PARTS.keys().isdisjoint(parts) for parts in _readings(text, True))


def temperature_scale(text: str) -> str | None:
    """Return "°C" or "°F" if `text` names that scale in a known language, or else None."""
    if text.strip() == "°\N{CYRILLIC CAPITAL LETTER ES}":
        return "°C"
    meanings = _look_up("".join(filter(str.isalpha, text)))
    return next((scale for (scale, *_) in meanings if scale in ("°C", "°F")), None)


@lru_cache(maxsize=4096)
def _readings(text: str, joining: bool) -> list[Parts]:
    tokens = _TOKEN.findall(unicodedata.normalize("NFKC", text.translate(_MARKS)).translate(_MARKS).replace(" x ", " "))
    return list(dict.fromkeys(_read_on(tuple(tokens), _MOST_PARTS, joining))) if 0 < len(tokens) <= _MOST_TOKENS else []


def _read_on(tokens: tuple[str, ...], room: int, joining: bool) -> Iterator[Parts]:
    """Yield every way to read the tokens as at most `room` parts.

    With `joining`, adjacent tokens may form one word, as in "short ton".
    """
    if not tokens:
        yield ()
        return
    for count in range(1, len(tokens) + 1):
        word = "".join(tokens[:count])
        if count > 1 and not (joining and word.isalpha()):
            return
        meanings = _look_up(word) or (list(_split(word, room)) if count == 1 else [])
        for parts in meanings:
            if len(parts) <= room:
                yield from (parts + rest for rest in _read_on(tokens[count:], room - len(parts), joining))


def _split(word: str, room: int) -> Iterator[Parts]:
    """Yield every way to split a run-together word, such as "kgm", into parts. It may not begin with "a" or "of"."""
    for end in range(1, min(len(word), _LONGEST_WORD) if room > 1 else 0):
        for first in _look_up(word[:end]):
            if first not in ((_PER,), (_NOTHING,), ("mi",)) or not word.isascii():
                for rest in _look_up(word[end:]) or _split(word[end:], room - 1):
                    if rest != (_PER,) and first[0] not in rest:
                        yield first + rest


def _look_up(word: str) -> list[Parts]:
    if word in _SIGNS:
        return [(_SIGNS[word],)]
    if word.lstrip("-")[:1].isdigit():
        return [(word,)]
    words = _words()
    return words.exact.get(word) or words.folded.get(word.casefold(), [])


@cache
def _words() -> _Words:
    by_key = {symbol.casefold(): symbol for symbol in _PARTS} | {"/": _PER, "2": _SQUARED, "3": _CUBED, "ton": "ton"}
    named = [(symbol.replace(" ", ""), symbol) for symbol in (*_PARTS, *_PHRASES) if symbol.replace(" ", "").isalpha()]
    named += [(word, by_key[key]) for key, words in SYNONYMS.items() if key in by_key for word in words.split()]
    named += [(word, part) for part, words in _TRADE_WORDS.items() for word in words.split()]
    own = {word.casefold() for word, _ in named}
    with files(__package__).joinpath("unit-names.csv").open(encoding="utf-8") as table:
        rows = list(csv.reader(table))[2:]
    named += [(unicodedata.normalize("NFKC", word), part) for part, word, _ in rows if word.casefold() not in own]
    exact: dict[str, list[Parts]] = {}
    folded: defaultdict[str, list[Parts]] = defaultdict(list)
    for word, part in named:
        meanings = _PHRASES.get(part, [(part,)])
        folded[word.casefold()] += [each for each in meanings if each not in folded[word.casefold()]]
        if part in ("MN", "mN", "MW", "mW") and word != word.casefold():
            exact[word] = meanings
    return _Words(exact, dict(folded))


def _measures(parts: Parts, kind: Kind) -> Iterator[Measure]:
    for powers, scale in _with_powers([part for part in parts if part != _NOTHING]):
        if (size := _size(powers, kind)) is not None:
            yield Measure(_symbol(powers, scale), float(size * scale))


def _with_powers(parts: list[str]) -> Iterator[tuple[list[tuple[str, int]], float]]:
    """Yield each possible list of (symbol, exponent), with its numeric scale, such as 0.01 for "kg/100 m".

    There may be several, because "square" may belong to the part before it or to the part after it.
    """
    for sides in product((-1, 0), repeat=sum(part in _POWERS for part in parts)):
        powers: list[tuple[str, int]] = []
        sign, scale, waiting, side = 1, 1.0, 1, iter(sides)
        for index, part in enumerate(parts):
            before = parts[index - 1] if index else ""
            if part == _PER:
                sign = -1
            elif part in _PARTS:
                powers.append((part, sign * waiting))
                # "每分钟转" is "per minute, turns".
                sign, waiting = (1 if parts[0] == _PER and len(powers) == 1 else sign), 1
            elif part in _POWERS and next(side) == 0:
                waiting = _POWERS[part]
            elif before in _PARTS and (part in _POWERS or part in ("2", "3", "-1", "-2", "-3")):
                power = _POWERS.get(part) or int(part)
                powers[-1] = powers[-1][0], powers[-1][1] * power
            elif before == _PER and part.isascii() and part[0].isdigit() and float(part) and parts[index + 1 :]:
                scale /= float(part)  # as in "kg/100 m". A final number is a second figure: "132 kW/740"
            elif part != "1" or index:
                break
        else:
            if powers and waiting == 1 and parts[-1] != _PER:  # the "a" of "bar a" does not mean "per"
                yield powers, scale


def _size(powers: list[tuple[str, int]], kind: Kind) -> float | None:
    """Return the unit's size in SI, or None if it is not of this kind."""
    wanted, sorts = _OF_KIND[kind], [_PARTS[symbol][1] for symbol, _ in powers]
    above = [sort for sort, (_, power) in zip(sorts, powers, strict=True) if power > 0]
    if len(set(above)) < len(above) or (_COUNT in sorts and kind not in ("speed", "rate")):
        return None
    if kind not in ("energy", "power") and not {_ENERGY, _POWER}.isdisjoint(sorts):
        return None  # a joule has the dimensions of a torque, but is not a unit of torque
    size = math.prod(_PARTS[symbol][0] ** power for symbol, power in powers)
    found = [sum(sort[axis] * power for sort, (_, power) in zip(sorts, powers, strict=True)) for axis in range(4)]
    if kind == "speed" and tuple(found) == _RATE:  # a crank turns once a stroke; "1/s" may be radians
        return size * math.tau if ("min", -1) in powers or ("h", -1) in powers else None
    for times, weighs in ((0, None), (1, _MASS), (-1, _FORCE)):
        with_gravity = tuple(power + times * each for power, each in zip(found, _GRAVITY, strict=True))
        if with_gravity == wanted and (weighs is None or weighs in above):
            return float(size * m.GRAVITY**times)
    return None


def _symbol(powers: list[tuple[str, int]], scale: float) -> str:
    def written(sign: int) -> str:
        return "·".join(symbol + {2: "²", 3: "³"}.get(abs(power), "") for symbol, power in powers if power * sign > 0)

    below = (f"{1 / scale:g} " if scale != 1 else "") + written(-1)
    return (written(1) or "1") + (f"/{below}" if below else "")
