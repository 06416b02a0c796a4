"""What an engineer needs to redo the selection: the inputs, the calculation, the checks' working and the symbols."""

import math
import re
from collections.abc import Mapping
from typing import cast

from airsel.pdf_templates.answer import long_texts
from airsel.pdf_templates.layout.blocks import Cell, Strip, TableBlock, TableColumn, pairs, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import CAPTION, CELL, SMALL, TextStyle
from airsel.quantities.display import Quantity
from airsel.quantities.reading import System
from airsel.selection.notation.labels import LABELS, estimated_in_window, operating_window, window_labels
from airsel.selection.notation.phrases import demand, figure, status
from airsel.selection.result import Candidate, Result

Figures = Mapping[str, Quantity | float | str | None]

_LINE = TextStyle(7.2)
_LONG_SOURCE = 60
# What follows the letter of a symbol is its subscript: Mr, pmax, Wk²t, but not SF, ΔT or GD².
_LETTER = re.compile("Wk²|SF|GD²|Δ?.")
_SHORT_TEXT = 22


def application(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the inputs that are short enough for a narrow table."""
    rows = [(given["label"], given["text"]) for given in result["application"] if len(given["text"]) <= _SHORT_TEXT]
    return section(pen, "Application", width, pairs(pen, rows, width))


def descriptions(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the inputs that need the page's width: loads, notes, and names too long for the head of the sheet."""
    rows = [(given["label"], given["text"]) for given in result["application"] if len(given["text"]) > _SHORT_TEXT]
    table = TableBlock(pen, width, [TableColumn("", 1, CELL.muted), TableColumn("", 6.5)], padding=1.2)
    for label, text in [*rows, *long_texts(result), ("Customer's notes", result["customer_notes"])]:
        if text:
            table.row([label, text])
    return section(pen, "Application details", width, table.strips)


def requirement(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the section on what the machine needs, whichever unit is chosen."""
    return labelled(pen, "Needed by the machine alone", cast(Figures, result["requirement"]), result["units"], width)


def window(pen: Pen, unit: Candidate, units: System, width: float, device: str = "brake") -> list[Strip]:
    """Return the operating window: the settings for the unit, and how it then behaves."""
    figures, names = operating_window(unit), window_labels(unit, device)
    return labelled(pen, "Operating window", figures, units, width, estimated_in_window(unit), names)


def labelled(
    pen: Pen,
    title: str,
    figures: Figures,
    units: System,
    width: float,
    estimated: frozenset[str] = frozenset(),
    names: Mapping[str, str] = LABELS,
) -> list[Strip]:
    """Return a section of labelled figures. `figures` has a result's keys, and `names` maps them to labels."""
    rows = [
        (names[key], figure(value, units, "estimated" if key in estimated else "published"))
        for key, value in figures.items()
        if value is not None
    ]
    return section(pen, title, width, pairs(pen, rows, width))


def calculation(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the calculation, a line for each step."""
    table = TableBlock(pen, width, _columns(result, "Step", "Result"), padding=1.3)
    for step in result["calculation"]:
        formula = " = ".join(filter(None, (step["symbol"], step["formula"])))
        outcome = figure(step["result"], result["units"], step["basis"])
        _add(table, [step["label"], formula, step["substituted"], outcome], step["source"])
    return table.strips


def check_working(pen: Pen, result: Result, unit: Candidate, width: float) -> list[Strip]:
    """Return each check with its demand on one line and its limit on the next."""
    table, units = TableBlock(pen, width, _columns(result, "Check", "Demand, limit"), padding=1.3), result["units"]
    for check in unit["checks"]:
        title = (f"{check['title']}: {status(check)}", _LINE if check["status"] == "pass" else _LINE.strong)
        formula, numbers = (re.sub(" ([≤≥]) ", "\n\\1\xa0", check[key]) for key in ("formula", "substituted"))
        sides = f"{demand(check, units)}\n{figure(check['limit'], units, check['basis'])}"
        _add(table, [title, formula, numbers, sides], check["source"], check["remark"])
    legend = "Each number is in the unit of its symbol; the constants convert between them."
    return [*table.strips, *paragraph(pen, legend, width, CAPTION)]


def symbols(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the legend of the formulas, in three columns."""
    listed, style = result["symbols"], SMALL._replace(subscripts=_subscripts(result))
    table = TableBlock(
        pen, width, [TableColumn("", 1, style), TableColumn("", 6.2, CAPTION)] * 3, padding=0.1, ruled=False
    )
    rows = math.ceil(len(listed) / 3)
    for row in range(rows):
        meanings = [(s["symbol"], ", ".join(filter(None, (s["meaning"], s["unit"])))) for s in listed[row::rows]]
        table.row([text for pair in meanings for text in pair] + ["", ""] * (3 - len(meanings)))
    return table.strips


def _columns(result: Result, first: str, outcome: str) -> list[TableColumn]:
    return [
        TableColumn(first, 24, _LINE),
        TableColumn("Formula", 19, _LINE._replace(subscripts=_subscripts(result))),
        TableColumn("Numbers", 28, _LINE),
        TableColumn(outcome, 13, _LINE.strong.right),
        TableColumn("Source", 18, TextStyle(6.4).muted),
    ]


def _add(table: TableBlock, cells: list[Cell], source: str, remark: str = "") -> None:
    """Add a row; a source too long for its column goes on a line beneath."""
    if len(source) > _LONG_SOURCE:
        source, remark = "See below", f"{remark} Source: {source}".lstrip()
    table.row([*cells, source], remark)


def _subscripts(result: Result) -> dict[str, int]:
    letters = (_LETTER.match(symbol["symbol"]) for symbol in result["symbols"])
    return {letter.string: letter.end() for letter in letters if letter and letter.end() < len(letter.string)}
