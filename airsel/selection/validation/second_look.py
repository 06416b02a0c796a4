"""Interprets a figure that the schema refuses: picks its likeliest meaning, and words a question about any others."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, cast

from marshmallow import ValidationError

from airsel.quantities.display import DISPLAYS, Display
from airsel.quantities.grammar import is_made_of_units
from airsel.quantities.numbers import DecimalMark, ReadError, parse_number, quote, readings
from airsel.quantities.reading import DEFAULT_UNITS, Kind, System, is_unit, unit_readings, written_unit
from airsel.quantities.spellings import MEASURES, Measure, is_metric, takes_thousands_comma
from airsel.quantities.typed import Typed, TypedFigure, take_apart
from airsel.selection.inputs.fields import Field
from airsel.selection.inputs.readings import FieldReading

_MARKED = re.compile(r"[0-9][0-9.,]*[.,][0-9]+")
POINT_OR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
_GRADE = re.compile(r"(?i)([0-9.]+) ?%(?: grade| slope| gradient)?|1 ?(?:in|:) ?([0-9.]+)")
_PERIOD = re.compile(r"(?i)(?:(?P<count>[0-9]+|once|one)(?: [a-z]+)? )?(?:every|each|per|in) (?P<period>[0-9].*)")
_RATIO = re.compile(
    r"(?i)(?:i ?= ?)?([0-9.,]+) ?(?:t|teeth|tooth)? ?(?:[:/]|to) ?([0-9.,]+) ?(?:t|teeth|tooth)?"
    r"(?: ratio| reduction| reducer| gear| gearbox)*"
)
_MARGIN = re.compile(r"(?i)\+? ?([0-9.]+) ?(?:%|per ?cent) (?:overload|margin|extra|more|reserve|safety.*)")
_NOUNS = {"mass": ("mass", "weight"), "speed": ("speed", "angular", "velocity"), "velocity": ("speed", "velocity")}
_FROM_TO = re.compile(r"(?i)\bto\b")
_RADIUS = re.compile(r"(?i)\b(?:radi(?:us|o)|raio|rayon|raggio|promie\w+|радиус\w*|rad\.)|半径|^r ?=? ?(?=[0-9])")
_DIAMETER = re.compile(r"(?i)\b(?:di[aáâ]m[eè]t(?:er|re|ro)|durchmesser|диаметр\w*|diam?\b\.?|o\.?d\b\.?)|直径|^d ?= ?")
_BESIDE_A_NUMBER = re.compile(
    r"(?i)[x\u00d7]|times|off|nos?\.?|pcs?\.?|pieces?|sets?|each|"
    r"(falls?|parts?)( of line)?|lines?|layers?|brakes?|units?|ratio|reduction"
)


class NoReading(Exception):
    """A figure that was understood, but that cannot be sized. The message says what to type."""


class FigureStyle(NamedTuple):
    """How a request writes its figures."""

    system: System
    decimal: DecimalMark | None  # the decimal mark of the request's source, if known
    shown: DecimalMark | None  # the decimal mark that the request's unambiguous numbers use
    metric: bool  # the request declares SI, or declares no system and uses metric units

    @property
    def display(self) -> Display:
        """The units of measure for messages about the request."""
        return DISPLAYS[self.system]


class _Option(NamedTuple):
    """One possible meaning of a figure: its value in SI, and an unambiguous way to write it."""

    value: float
    kind: str
    written: str


def style_of(texts: Iterable[str], system: System, decimal: DecimalMark | None, declared: bool) -> FigureStyle:
    """Return the style that the figures of a request show. A number that reads only one way shows its decimal mark."""
    texts = list(texts)
    found = (readings(number) for text in texts for number in _MARKED.findall(text[:100]))
    marks = {mark for each in found if len(each) == 1 for mark in each}
    units = [unit for text in texts if (unit := _symbol(written_unit(text)))]
    metric = system == "si" if declared else any(map(is_metric, units)) and not any(map(takes_thousands_comma, units))
    return FigureStyle(system, decimal, marks.pop() if len(marks) == 1 else None, metric)


def _symbol(unit: str) -> str:
    kinds: tuple[Kind, ...] = ("mass", "length", "velocity", "power", "torque", "inertia", "pressure")
    return next((unit_readings(unit, kind)[0].symbol for kind in kinds if unit and is_unit(unit, kind)), "")


def text_of(value: object) -> str:
    """Return a figure as one text, if it was given as text or as a value with a unit."""
    if isinstance(value, Mapping) and value.keys() == {"value", "unit"}:
        figure, unit = value["value"], value["unit"]
        is_figure = isinstance(figure, str) or (isinstance(figure, int | float) and abs(figure) < 1e15)
        return f"{figure} {unit}" if is_figure and isinstance(unit, str) and unit.strip() else ""
    return value.strip() if isinstance(value, str) else ""


class SecondLook:
    """Interprets the figure typed in one field. Every value must still be accepted by `read`, the schema's reader."""

    def __init__(self, path: str, spec: Field, read: Callable[[Any], Any], style: FigureStyle) -> None:
        self._path, self._spec, self._read, self._style = path, spec, read, style
        self._kinds = [kind for kind in (spec.kind, spec.also) if kind in MEASURES]

    def reading(self, value: object) -> FieldReading | None:
        """Return the likeliest reading of a value that was refused; None if it has none."""
        text = text_of(value) or (str(value) if type(value) in (int, float) and abs(cast(float, value)) < 1e15 else "")
        figure, unit = text, ""
        if text and isinstance(value, Mapping):  # the "unit" key applies to any number typed without its own unit
            figure, unit = str(value["value"]).strip(), value["unit"].strip()
        with suppress(ReadError, ValidationError, OverflowError, ZeroDivisionError):
            if options := self._idiom(text) or self._idiom(figure):
                return self._of_one_figure(text, options, "")
            figures, scale = self._without_its_name(figure)
            typed = take_apart(figures, self._is_unit)
            if unit and not self._is_unit(unit):  # the "unit" key may hold a remark as well as a unit
                typed = take_apart(self._without_its_name(text)[0], self._is_unit)
                typed = typed if typed and typed.ends[-1].unit else None
            if typed:
                ends = tuple(end._replace(scale=scale * end.scale, unit=end.unit or unit) for end in typed.ends)
                return self._of_typed(text, typed._replace(ends=ends), scale)
        return None

    def doubt_about_point(self, value: object, read: float) -> FieldReading | None:
        """Return a question on a number like "1.500" if the request's other numbers use a decimal comma; else None.

        The point is still read as a decimal point, but it might have been meant to group thousands.
        """
        text = text_of(value)
        is_text = isinstance(value.get("value") if isinstance(value, Mapping) else value, str)
        if not is_text or self._style.shown != "," or self._style.decimal or not self._kinds:
            return None
        if not (match := POINT_OR_THOUSANDS.match(text)) or _MARKED.findall(text) != [match[0]]:
            return None
        asks = f"Is the point of {quote(text)} a decimal point? If it groups thousands, leave it out."
        return FieldReading(self._path, read, "", asks, "it is, although other numbers have a decimal comma")

    def _without_its_name(self, text: str) -> tuple[str, float]:
        """Return the text without the words that only name its field, and a scale for its number.

        The scale is 2 if the text gives a radius for a diameter or a bore, and otherwise 1.
        """
        name, scale = self._path.rpartition(".")[2], 1.0
        own = [*name.split("_"), *self._spec.name.split(), *_NOUNS.get(self._spec.kind, ())]
        if name.endswith(("diameter", "bore")):
            scale = 2.0 if _RADIUS.search(text) and not _DIAMETER.search(text) else 1.0
            text = (_RADIUS if scale == 2 else _DIAMETER).sub(" ", text)
        named = "|".join(re.escape(word) for word in own if len(word) > 3 and not is_made_of_units(word))
        return re.sub(rf"(?i)\b(?:{named})\b:?", " ", text) if named else text, scale

    def _of_typed(self, text: str, typed: Typed, scale: float) -> FieldReading | None:
        ends = [self._options(figure) for figure in typed.ends]
        more = sum(self._options(figure)[0].value for figure in typed.added)
        ends[0] = [each._replace(value=each.value + more) for each in ends[0]]
        if typed.tolerance:
            (middle, *_), by = ends[0], typed.tolerance
            if by.unit == "%":
                step = middle.value * parse_number(by.digits, self._style.decimal) / 100
            else:
                unit = by.unit or typed.ends[0].unit
                step = (
                    self._options(TypedFigure(by.digits, scale, unit))[0].value
                    - self._options(TypedFigure("0", 1, unit))[0].value
                )
            ends = [[each._replace(value=each.value + sign * step) for each in ends[0]] for sign in (-1, 1)]
        if len(ends) == 1:
            return self._of_one_figure(
                text, ends[0], "" if self._repeats(typed.remark, ends[0][0], scale) else typed.remark
            )
        if ends[0][0].value >= ends[1][0].value:
            return self._falling(text, ends)
        valid = [end for end in ends if self._is_valid(end[0])][:: 1 if self._spec.worse == "low" else -1]
        # A range may have an invalid end only if it starts at zero, as in "0 to 1500 rpm".
        if not valid or (len(valid) == 1 and ends[0][0].value):
            return None
        worse = self._of_one_figure(text, valid[0], typed.remark)
        if worse is None or worse.question or len(valid) == 1:
            return worse
        asks = f"The {self._spec.name} is given as {quote(text)}, and the unit does not pass at both ends. Which holds?"
        note = f"The {self._spec.name} {quote(text)} is a range: the unit is sized on its worse end, and tried on both."
        return worse._replace(note=note, question=asks, others=(self._accepted(valid[1][0]),))

    def _falling(self, text: str, ends: list[list[_Option]]) -> FieldReading | None:
        """Read a falling range, such as "1500 to 0 rpm", as its first speed.

        Raise `NoReading` if the speed does not fall to zero, since only a stop to rest is sized. Return None for any
        other falling pair, which is two separate figures and not a range.
        """
        if self._spec.kind not in ("speed", "velocity") or not _FROM_TO.search(text):
            return None
        if not ends[1][0].value:
            return self._of_one_figure(text, ends[0], "")
        raise NoReading(
            f"{quote(text)} is a slowing, and only a stop to rest is sized. Give the first speed, and in place of the "
            "time the deceleration: the fall in speed divided by the time, such as 50 rpm/s."
        )

    def _of_one_figure(self, text: str, options: list[_Option], remark: str) -> FieldReading | None:
        if not (options := [each for each in options if self._is_valid(each)]):
            return None
        first, name = options[0], self._spec.name
        shown = self._style.display.exact(first.value, first.kind)
        note = f"The {name} {quote(text)} is read as {shown}."
        reading = FieldReading(self._path, self._accepted(first), note, assumed=shown)
        if len(options) > 1:
            ways = " or ".join(each.written for each in options)
            asks = f"The {name} {quote(text)} can be {ways}. Which is it?"
            others = tuple(map(self._accepted, options[1:])) if self._spec.kind == "mass_flow" else ()
            return reading._replace(question=asks, assumed=first.written, others=others)
        if remark:
            return reading._replace(question=f"Does {quote(remark)} change the {name}? If not, give only the figure.")
        return reading

    def _repeats(self, remark: str, first: _Option, scale: float) -> bool:
        """Return whether a remark is the same figure in other units, as in "10 t (22,000 lb)"."""
        typed = take_apart(remark.strip("()"), self._is_unit)
        options = self._options(typed.ends[0]) if typed and len(typed.ends) == 1 and not typed.remark else []
        return any(math.isclose(scale * each.value, first.value, rel_tol=0.03) for each in options)

    def _idiom(self, text: str) -> list[_Option]:
        """Return the meanings of a figure that is written in a trade idiom; an empty list if it is not.

        The idioms are an incline as a grade ("1 in 10"), a service factor as a margin ("25% overload"), a rate as its
        period ("every 30 s"), and a ratio written either way round ("1:20").
        """
        name = self._path.rpartition(".")[2]
        if name == "incline" and (grade := _GRADE.fullmatch(text)):
            rise = parse_number(grade[1]) / 100 if grade[1] else 1 / parse_number(grade[2])
            return [_Option(math.atan(rise), "angle", "")]
        if name == "service_factor" and (margin := _MARGIN.fullmatch(text)):
            return [_Option(1 + parse_number(margin[1]) / 100, "number", "")]
        if self._spec.kind == "rate" and (every := _PERIOD.fullmatch(text)):
            period = take_apart(every["period"], lambda unit: is_unit(unit, "time"))
            if period and period.ends[0].unit and not period.remark:
                digits, _, unit = period.ends[0]  # if the period is a range, take its shorter end
                count = int(every["count"]) if (every["count"] or "").isdigit() else 1
                return [_Option(count / parse_number(digits) / unit_readings(unit, "time")[0].factor, "rate", "")]
        if name in ("ratio", "falls", "converter_ratio") and (sides := _RATIO.fullmatch(text)):
            first, second = (parse_number(side, self._style.decimal) for side in sides.groups())
            ratios = [first / second] if first >= second else [second / first, first / second]
            return [_Option(ratio, "number", f"{ratio:.6g}") for ratio in ratios]
        return []

    def _is_unit(self, unit: str) -> bool:
        if not self._kinds:
            return unit in ("%", "percent") or bool(_BESIDE_A_NUMBER.fullmatch(unit))
        return any(unit_readings(unit, kind) for kind in self._kinds)

    def _options(self, figure: TypedFigure) -> list[_Option]:
        """Return a figure's possible values, the likeliest first. Implausible values are dropped, unless all are."""
        units = list(self._units(figure.unit))
        numbers = self._numbers(figure, units[0][1])
        options = [
            _Option(number * unit.factor + unit.offset, kind, f"{number:.10g} {unit.symbol}".rstrip())
            for kind, unit in units
            for number in numbers
        ]
        if self._spec.limits and self._spec.limits[1] == 1 and not figure.unit and 10 <= numbers[0] <= 100:
            return [options[0]._replace(value=numbers[0] / 100)]  # an efficiency in percent
        low, high = self._spec.plausible
        return [each for each in options if low <= each.value <= high] or options

    def _numbers(self, figure: TypedFigure, unit: Measure) -> list[float]:
        found, style = readings(figure.digits), self._style
        if len(found) < 2 or style.decimal or ("," not in figure.digits and style.shown != ","):
            return [parse_number(figure.digits, style.decimal) * figure.scale]
        if "," in figure.digits and figure.unit and takes_thousands_comma(unit.symbol):
            return [float(found["."]) * figure.scale]
        marks: tuple[DecimalMark, ...] = (style.shown,) if style.shown else (".", ",")
        return [float(found[mark]) * figure.scale for mark in marks]

    def _units(self, text: str) -> Iterator[tuple[str, Measure]]:
        if not self._kinds:
            yield "number", Measure("", 0.01 if text in ("%", "percent") else 1.0)
            return
        text = text or DEFAULT_UNITS[self._style.system][self._kinds[0]]
        kind = next(kind for kind in self._kinds if unit_readings(text, kind))
        units = unit_readings(text, kind)
        if kind == "tonnage" and text.lower().startswith("ton") and self._style.system == "si":
            units = unit_readings("tf", kind)
        for unit in sorted(units, key=lambda unit: is_metric(unit.symbol) != self._style.metric):
            yield kind, unit

    def _accepted(self, option: _Option) -> Any:
        """Return a value as the schema reads it, or raise `ValidationError` if it is beyond the field's limits."""
        if option.kind == "number":
            return self._read(option.value)
        unit = DISPLAYS["si"].unit[option.kind]
        return self._read({"value": DISPLAYS["si"].number(option.value, option.kind), "unit": unit})

    def _is_valid(self, option: _Option) -> bool:
        try:
            self._accepted(option)
        except ValidationError:
            return False
        return True
