"""The working that is printed beside each figure: formulas as text, with and without their numbers.

Nothing here computes a result. The engine works in SI; these expressions restate its arithmetic in the reader's
units, and the tests evaluate them to prove that the two agree.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from string import Formatter
from typing import NamedTuple

from airsel.catalog.records import Basis
from airsel.quantities.display import Display
from airsel.selection.notation.symbols import SYMBOLS, constants, printed

_NAME = re.compile(r"[A-Za-zΔθαβρητσ][A-Za-z0-9]*")
_FACTOR = re.compile(r"\b(c[A-Z][a-z]+)·")  # a constant that is left out where it comes to 1
_FUNCTIONS = frozenset({"max", "min", "sin", "tan", "asin", "ln"})


class Expression(NamedTuple):
    """An expression prepared for one system of units."""

    formula: str
    template: str  # with a {field} for each symbol
    symbols: tuple[str, ...]


@lru_cache(maxsize=1024)
def expression(text: str, display: Display) -> Expression:
    """Prepare text such as "J·Δn/(cAccel·t)", which is written in the names of `symbols`."""
    fixed = {name: display.operand(value, "number") for name, value in constants(display).items()} | {
        name: name for name in _FUNCTIONS
    }
    text = _FACTOR.sub(lambda name: "" if fixed.get(name[1]) == "1" else name[0], text)
    formula = _NAME.sub(lambda name: fixed.get(name[0]) or printed(name[0], display), text)
    template = _NAME.sub(lambda name: fixed.get(name[0], f"{{{name[0]}}}"), text)
    symbols = tuple(name for name in _NAME.findall(text) if name not in fixed)
    return Expression(formula, template.replace("·", " × ").replace("/", " / "), symbols)


@lru_cache(maxsize=1024)
def placeholders(text: str) -> tuple[str, ...]:
    """Return the names that a text has in braces.

    >>> placeholders("It stops in {stop}.")
    ('stop',)
    """
    return tuple(name for _, name, _, _ in Formatter().parse(text) if name)


def operands(symbols: tuple[str, ...], figures: Mapping[str, float], display: Display) -> dict[str, str]:
    """Return the values of some symbols as text, for a template."""
    return {symbol: display.operand(figures[symbol], SYMBOLS[symbol][1]) for symbol in symbols}


class Operands(dict[str, str]):
    """A lazy form of `operands`, which formats each symbol on first use. For programs written against release 0.1.0."""

    def __init__(self, figures: Mapping[str, float], display: Display) -> None:
        self.figures, self.display = figures, display

    def give(self, figures: Mapping[str, float]) -> None:
        """Add figures, or replace them."""
        self.update(operands(tuple(figures), figures, self.display))

    def __missing__(self, symbol: str) -> str:
        self.give({symbol: self.figures[symbol]})
        return self[symbol]


class WorkingLine(NamedTuple):
    """One step of a calculation: `symbol` = `text`, which comes to `value`."""

    label: str
    symbol: str
    text: str
    value: float
    source: str
    figures: Mapping[str, float] | None  # None if `text` is numbers already
    basis: Basis = "published"


@dataclass(slots=True, init=False)
class Worksheet:
    """Collects the steps, assumptions and warnings of a calculation as it is made."""

    figures: dict[str, float]
    lines: list[WorkingLine]
    assumptions: list[str]
    warnings: list[str]
    on_page_one: list[str]  # the assumptions that bear on safety
    doubts: list[str]  # each makes any unit provisional
    about: dict[str, str]  # assumption → the field whose default it states; a question on that field replaces it

    def __init__(  # written by hand, since an `__init__` that `dataclass` generates is not compiled
        self,
        figures: dict[str, float] | None = None,
        lines: list[WorkingLine] | None = None,
        assumptions: list[str] | None = None,
        warnings: list[str] | None = None,
        on_page_one: list[str] | None = None,
        doubts: list[str] | None = None,
        about: dict[str, str] | None = None,
    ) -> None:
        self.figures = {} if figures is None else figures
        self.lines = [] if lines is None else lines
        self.assumptions = [] if assumptions is None else assumptions
        self.warnings = [] if warnings is None else warnings
        self.on_page_one = [] if on_page_one is None else on_page_one
        self.doubts = [] if doubts is None else doubts
        self.about = {} if about is None else about

    def assume_for_safety(self, sentence: str, about: str = "") -> None:
        """Record an assumption that whoever signs the sheet must see, and the field that it is `about`."""
        if about:
            self.about[sentence] = about
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)
            self.on_page_one.append(sentence)

    def given(self, **figures: float) -> None:
        """Name the figures that later steps refer to."""
        self.figures.update(figures)

    def step(self, label: str, equation: str, value: float, source: str, basis: Basis = "published") -> float:
        """Record `equation`, written "symbol = expression", and return its value."""
        symbol, text = equation.split(" = ")
        self.lines.append(WorkingLine(label, symbol, text, value, source, self.figures, basis))
        self.figures[symbol] = value
        return value

    def include(self, lines: list[WorkingLine]) -> float:
        """Record steps that were worked out on another sheet, and return the value of the last."""
        self.lines += lines
        return lines[-1].value

    def sum(self, label: str, symbol: str, terms: list[str], value: float) -> None:
        """Record the sum of figures from the request and from earlier steps."""
        self.lines.append(WorkingLine(label, symbol, " + ".join(terms).replace("+ -", "− "), value, "Sum", None))

    def restate(self, label: str, equation: str, value: float, source: str) -> float:
        """Record a step that gives a symbol a new value, such as "J = J/Nb". Earlier steps keep the old one."""
        before, self.figures = self.figures, dict(self.figures)
        symbol, text = equation.split(" = ")
        self.lines.append(WorkingLine(label, symbol, text, value, source, before))
        self.figures[symbol] = value
        return value

    def aside(self, **figures: float) -> "Worksheet":
        """Return a worksheet that shares this one's steps and notes, but has its own copy of the figures.

        Symbols set on it do not affect this worksheet, so each load can reuse the same symbols.
        """
        return Worksheet(
            self.figures | figures,
            self.lines,
            self.assumptions,
            self.warnings,
            self.on_page_one,
            self.doubts,
            self.about,
        )


@cache
def formula_number(*numbers: int) -> str:
    """Return the citation of some Section Y formulas, for a step's source.

    >>> formula_number(1, 2)
    'Section Y, formulas 1, 2'
    """
    return f"Section Y, formula{'s' if numbers[1:] else ''} {', '.join(map(str, numbers))}"
