"""Recognises header rows, and joins a header of several rows into one text for each column."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

from airsel.enquiries.cells import Line, RawCell, cell_at, is_figure, is_filled, text_of
from airsel.enquiries.duty_words import is_duty
from airsel.enquiries.headers import Heading, is_any_unit, is_result, known_heading, with_meaning
from airsel.enquiries.names import WORDS, name_key
from airsel.enquiries.records import unguard
from airsel.quantities.reading import is_unit
from airsel.quantities.spellings import spelling_key
from airsel.selection.inputs.fields import COMMON_FIELDS

_HINT = re.compile(r"text|number|num|numeric|select|choose|list|optional|required|value|y(es)?no?|")
_GROUP_TAIL = re.compile(r"(?i)\s+(data|details|side|shaft|rating|unit|brake|clutch)$")


def texts_of(cells: Sequence[RawCell]) -> list[str]:
    """Return the cells of a header row."""
    return [unguard(text_of(cell)) for cell in cells]


def fields_named(cells: Sequence[RawCell], meant: Callable[[str], str]) -> list[str | None]:
    """Return the field that each cell of a row would name as a header."""
    headings = (known_heading(meant(cell)) if cell and isinstance(cell, str) else None for cell in cells)
    return [heading.key if heading else None for heading in headings]


def is_core(field: str | None) -> bool:
    """Return whether a field describes a machine, and not the conditions that many may share."""
    return field == "speed" or (field not in (None, "duty", "part_number", *COMMON_FIELDS))


def is_header(cells: Sequence[RawCell], meant: Callable[[str], str]) -> bool:
    """Return whether a row names columns: the duty and another field, or two fields, one describing a machine."""
    if any(isinstance(cell, str) and is_result(cell) for cell in cells[2:]) and any(fields_named(cells, meant)):
        return True
    fields = fields_named(cells, meant)
    named = {field for field in fields if field}
    # "Tension" and "bar" can be headers, but they also occur in data rows, as a duty and a unit.
    sure = {
        f for f, cell in zip(fields, map(text_of, cells), strict=True) if f and not (is_duty(cell) or is_any_unit(cell))
    }
    figures = sum(map(is_figure, cells))
    if len(named) < 2 or (figures and len(sure) <= min(figures, 2)):
        return False
    if figures and any(field and is_figure(cell_at([*cells], at + 1)) for at, field in enumerate(fields[:-2])):
        return False  # labels with their values
    if names_duty_outright(cells, meant):
        after = text_of(cell_at([*cells], fields.index("duty") + 1))
        return bool(named - {"duty", "tension"}) and not (is_duty(after) and not known_heading(after))
    is_list = len(named) > 4 or not named.isdisjoint(("model", "part_number"))
    return any(map(is_core, named)) or ("duty" in named and is_list)


def names_duty_outright(cells: Sequence[RawCell], meant: Callable[[str], str]) -> bool:
    """Return whether a row has the header Duty, and not only one such as Type or Application."""
    headings = (known_heading(meant(cell)) for cell in cells if cell and isinstance(cell, str))
    return any(heading and heading.key == "duty" and heading.role == "input" for heading in headings)


def is_above_header(line: Line, following: Line | None, meant: Callable[[str], str]) -> bool:
    """Return whether a row holds the units for the header just below it. Such a row can look like a header itself."""
    if not following or following[0] != line[0] + 1 or is_header(without_units(line[1]), meant):
        return False
    return any(is_any_unit(text_of(cell)) for cell in line[1]) and is_header(following[1], meant)


def without_units(cells: Sequence[RawCell]) -> list[RawCell]:
    """Return the cells of a row that are not units of measure."""
    return [cell for cell in cells if not is_any_unit(text_of(cell))]


def holds_units(cells: Sequence[RawCell], headers: Sequence[str]) -> bool:
    """Return whether a row is a row of units: it has units that suit their columns, and no more figures than units."""
    # A unit just after a figure belongs to that figure, so it does not count.
    places = (at for at, cell in enumerate(cells[: len(headers)]) if cell and isinstance(cell, str))
    alone = (at for at in places if not is_figure(cells[at]) and not (at and is_figure(cells[at - 1])))
    pairs = [(text_of(cells[at]), known_heading(headers[at])) for at in alone if headers[at]]
    unknown = sum(is_any_unit(text) for text, heading in pairs if not heading)
    units = sum(_is_unit_of(*pair) for pair in pairs) + (unknown if unknown > 1 else 0)
    return units > 0 and units >= sum(map(is_figure, cells))


def continues(cells: Sequence[RawCell], headers: Sequence[str]) -> bool:
    """Return whether a row just below a header is a further row of that header."""
    texts = [text for text in texts_of(cells) if is_filled(text)]
    if holds_units(cells, headers) or _counts_columns(cells):
        return True
    if not texts or any(map(is_figure, texts)):
        return False
    if sum(_bound(text.split()[0]) for text in texts) > 1:
        return True
    if any(map(is_duty, texts)) and not any(known_heading(text) == known_heading("Duty") for text in texts):
        return False
    pairs = [pair for pair in zip_longest(headers, texts_of(cells), fillvalue="") if pair[1]]
    telling = sum(
        bool(known_heading(text) or known_heading(f"{top} {text}") or is_any_unit(text)) for top, text in pairs
    )
    return telling > 1 or all(_is_hint(text) or is_any_unit(text) or _bound(text) for text in texts)


def add_below(headers: Sequence[str], cells: Sequence[RawCell]) -> list[str]:
    """Return the headers joined with the row below them, which holds units, hints, sub-columns or a group's names."""
    texts, joined, left = [] if _counts_columns(cells) else texts_of(cells), [], ""
    has_max = any(name_key(text) in WORDS["max"] for text in texts)
    for top, text in zip_longest(headers, texts, fillvalue=""):
        left = top or (left if text else "")
        if not top and _spreads(left, text):
            top = left
        is_minutes = not has_max and _is_unit_of(text, known_heading(top))
        joined.append(f"{text} {top}".strip() if _bound(text) and not is_minutes else _joined(top, text))
    return joined


def add_above(headers: Sequence[str], cells: Sequence[RawCell]) -> tuple[list[str], list[RawCell]]:
    """Return the headers joined with the units and group headers in the row above, and that row's unused cells."""
    if any(is_figure(cell) and not is_any_unit(text_of(cell)) for cell in cells) or text_of(cells[0]).endswith(":"):
        return [*headers], [*cells]
    joined, rest, left = [], list[RawCell](), ""
    is_row = sum(cell != "" for cell in cells) > 1
    for text, header in zip_longest(texts_of(cells), headers, fillvalue=""):
        heading, left = known_heading(header), text or left
        if _is_unit_of(text, heading) or (is_any_unit(text) and header and not heading):
            header = _with_unit(header, text)
        elif _bound(text) and heading:
            header = f"{text} {header}"
        elif header and _spreads(left, header):
            header = f"{header} {left}" if _bound(header) else _joined(left, header)
        elif text and is_row and (not header or (not heading and known_heading(f"{text} {header}"))):
            header = f"{text} {header}".strip()
        elif text:
            rest.append(text)
        joined.append(header)
    return joined, rest


def name_unit_columns(headers: list[str], sample: Sequence[Sequence[RawCell]]) -> list[str]:
    """Return the headers with a meaning for each column that holds the units of the numbers beside it."""
    named, served = [*headers], set[int]()
    for at, header in enumerate(headers):
        repeats = at > 0 and header == headers[at - 1]
        if header and not repeats and name_key(re.sub(r"[\W\d]+$", "", header)) not in WORDS["unit_header"]:
            continue
        texts = {cell for cells in sample if isinstance(cell := cell_at([*cells], at), str) and cell}
        for beside in (at - 1, at + 1):
            heading = known_heading(named[beside]) if 0 <= beside < len(named) and beside not in served else None
            if heading and any(_is_unit_of(text, heading) for text in texts):
                load = "" if heading.load is None else f"load {heading.load} "
                named[at] = with_meaning(header, f"{load}{heading.field} unit")
                served.add(beside)
                break
    return named


def _counts_columns(cells: Sequence[RawCell]) -> bool:
    texts = [text.strip("()") for text in texts_of(cells) if text]
    return len(texts) > 3 and texts == [str(number) for number in range(1, len(texts) + 1)]


def _spreads(top: str, text: str) -> bool:
    """Return whether the header `top` also spans a column to its right, whose cell in the row below is `text`."""
    heading = known_heading(top)
    if _is_group(top):
        below = known_heading(text)
        return bool(below and below.is_numeric and below.key != "quantity") or is_any_unit(text)
    first, _, rest = text.partition(" ")
    is_bound = _bound(first) and (not rest or is_any_unit(rest))
    return bool(heading and heading.is_numeric) and (is_bound or _is_unit_of(text, heading))


def _joined(top: str, text: str) -> str:
    if _is_hint(text) or name_key(top) == name_key(text) != "":
        return top
    if not top:
        return text
    upper, lower, both = (
        known_heading(top),
        known_heading(text),
        f"{_GROUP_TAIL.sub('', top) if _is_group(top) else top} {text}",
    )
    if _is_unit_of(text, upper):
        return _with_unit(top, text)
    if _is_unit_of(top, lower):
        return _with_unit(text, top)
    if upper and not upper.is_numeric and (not lower or lower.key == "units"):
        return both if (heading := known_heading(both)) and heading.key != upper.key else top
    if known_heading(both) or _is_group(top):
        return both
    if lower and not is_any_unit(text) and not (upper and upper.is_numeric):
        return text
    return _with_unit(top, text)


def _with_unit(header: str, unit: str) -> str:
    unit = unit.strip("()[] ")
    heading = known_heading(header)
    repeated = heading and heading.unit and spelling_key(heading.unit) == spelling_key(unit)
    return header if repeated else f"{header} ({unit})"


def _is_unit_of(text: str, heading: Heading | None) -> bool:
    if not (text and heading and heading.key) or len(text) > 40:
        return False
    units = (text, re.sub(r"(?i)^\W*in ", "", text))
    return any(is_unit(unit, kind) for kind in heading.kinds for unit in units) or (text == "%" and heading.is_numeric)


def _is_hint(text: str) -> bool:
    return not is_any_unit(text) and "%" not in text and bool(_HINT.fullmatch(name_key(text[:100])))


def _bound(text: str) -> bool:
    return name_key(text[:100]) in WORDS["max"] | WORDS["min"]


def _is_group(text: str) -> bool:
    return name_key(_GROUP_TAIL.sub("", text[:100])) in WORDS["group_header"]
