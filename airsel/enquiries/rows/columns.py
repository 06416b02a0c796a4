"""Reads the cells of one column. What could be misread is refused."""

import re
from functools import lru_cache
from typing import Any

from airsel.enquiries.cells import PLACEHOLDERS, RawCell, Unreadable, error_cell, is_figure, text_of
from airsel.enquiries.headers import FREE_TEXT, NOT_USED, Heading, is_result, read_heading, without_meaning
from airsel.enquiries.names import CHOICE_NAMES, WORDS, word_key
from airsel.enquiries.notation import Notation, header_symbol
from airsel.enquiries.records import Cell, Column, cell_text, column_letter
from airsel.quantities.numbers import ReadError, parse_number, quote
from airsel.quantities.reading import Kind, System, is_unit, parse_quantity_with_unit, unit_readings, written_unit
from airsel.quantities.typed import take_apart
from airsel.selection.validation.schema import keyword

_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|#+)")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5E)}  # digits and signs, as typed in Japan and China
_POINT_OR_THOUSANDS = re.compile(r"[-+−–]?\s*([1-9][0-9]{0,2})\.([0-9]{3})(?![0-9.,eE])")
# What people write beside a number, and that adds nothing to it.
_TRIMMINGS = {
    "integer": re.compile(
        r"(?i)^[x×] ?|(?<=\d) ?(pcs?|pieces?|ea|each|off|nos?|sets?|units?|[x×]|stk?|stück|uds?)\.?$"
    ),
    "number": re.compile(r"(?i)^[x×] ?|(?<=\d) ?[x×]$"),
    "length": re.compile(r"^[Øø⌀∅] ?| ?[Øø⌀∅]$| dia\.?$"),
}


class ColumnReader:
    """Reads the cells of one column."""

    def __init__(self, index: int, column: Column, heading: Heading, notation: Notation) -> None:
        self.index, self.column, self.heading, self._notation = index, column, heading, notation
        self.key, self.kind, self.symbol = heading.key, heading.kind, header_symbol(heading)
        self.is_text = bool(self.key and heading.spec and heading.spec.kind == "text")
        self.unit_columns: list[int] = []  # the columns that give each number's unit, the nearest first
        # Whether the header is Airsel's own name for the field, under which a bare number has a documented unit.
        self.is_ours = column["header"] == (heading.path or "").replace("loads.", "load ").replace(".", " ")
        self._kinds = heading.kinds
        self._form = heading.spec.kind if heading.spec else ""
        self._trimmings = _TRIMMINGS.get(self._form)

    def read(self, raw: RawCell, cell: Cell, unit: str = "") -> Any:
        """Return the request's value for a filled cell, None to leave it out, or raise `ReadError`.

        `unit` is the text in the row's unit column for this field, if there is one.
        """
        if self.key in FREE_TEXT or (self.key and self.heading.field == "name"):
            return cell
        if cell in PLACEHOLDERS:
            return None
        if not self.key:
            if self.heading.doubtful and self._could_be_meant(raw):
                raise ReadError(self._misspelt())
            return None
        if isinstance(raw, Unreadable):
            raise ReadError(raw.why)
        return self._value(cell, unit)

    def _value(self, cell: Cell, unit: str) -> Any:
        if isinstance(cell, str) and self.heading.is_numeric and not cell.isascii():
            cell = cell.translate(_FULL_WIDTH)
        if isinstance(cell, str) and not cell.isdigit():
            if _ERROR.fullmatch(cell):
                raise ReadError(error_cell(cell[:20]).why)
            if self._form == "boolean":
                return _yes_or_no(cell)
            if self.heading.field == "motion":
                return CHOICE_NAMES.get(word_key(cell), cell)
            if self._trimmings and len(cell) < 100:
                cell = self._trimmings.sub("", cell) or cell
        if self.kind:
            return self._quantity(cell, self.kind, unit)
        if self.heading.unit == "%":
            return cell_text(cell, self._notation.decimal).removesuffix("%") + "%"
        return cell

    def unit_of(self, value: Any) -> str | None:
        """Return the symbol of the unit of a quantity that `read` gave: "" if it is bare, None if it is faulty."""
        if isinstance(value, str) and value.replace(".", "", 1).isdigit():
            return ""
        unit = written_unit(value)
        symbol = unit and _symbol(unit[:100], self._kinds)
        if symbol is None and isinstance(value, str):  # as in "about 35" or "5 to 6 bar"
            typed = take_apart(value, lambda unit: _symbol(unit[:100], self._kinds) is not None)
            return typed and typed.ends[-1].unit and _symbol(typed.ends[-1].unit, self._kinds)
        return symbol

    def size_of(self, value: Any, system: System) -> float | None:
        """Return the SI value of a quantity that `read` gave, or None if it is not a valid quantity."""
        try:
            return self.kind and parse_quantity_with_unit(value, self.kind, system, self._notation.decimal)[0]
        except ReadError:
            return None

    def _quantity(self, cell: Cell, kind: Kind, unit: str) -> Any:
        if (symbol := self.unit_of(cell)) is None:
            # Validation says what is wrong. Should it find a bare number in the text, that is in the column's unit.
            unit = unit or self.heading.unit or ""
            has_number = bool(re.search("[0-9]", str(cell)))
            return {"value": cell, "unit": unit} if unit and has_number and not self.heading.scale else cell
        # No part of a machine measures thousands of inches, and 2.375 is how shafts are written.
        if isinstance(cell, str) and self._notation.point_in_doubt and (symbol or unit or self.symbol) != "in":
            _refuse_two_readings(cell)
        if symbol and unit and self.unit_of({"unit": unit}) != symbol:
            raise ReadError(f"Is in {symbol}, and the cell beside it says {quote(unit)}. Give one unit.")
        if symbol:
            return cell
        if self.heading.scale:
            number = parse_number(cell, self._notation.decimal) if isinstance(cell, str) else cell
            cell = float(f"{number * self.heading.scale:.12g}")
        if not unit and self.heading.unit and not (self.symbol or self._is_asked_about(self.heading.unit, kind)):
            _refuse_header_unit(self.heading.unit, kind)
        return {"value": cell, "unit": unit or self.heading.unit} if unit or self.heading.unit else cell

    @staticmethod
    def _is_asked_about(unit: str, kind: Kind) -> bool:
        return len(unit_readings(unit, kind)) > 1  # as with "ton": the selection will ask which unit is meant

    def _could_be_meant(self, raw: RawCell) -> bool:
        spec = self.heading.spec
        if spec and spec.choices:
            return keyword(text_of(raw)[:100]) in spec.choices
        return is_figure(raw) or not self.heading.is_numeric

    def _misspelt(self) -> str:
        spec = self.heading.spec
        rename = f"If it means {quote(spec.label)}, name it so" if spec else "Name it as in the template"
        return (
            f"This header is not known, and the row would be sized without it. {rename}; "
            f'if the column is only for your own use, add "{NOT_USED}" to its header.'
        )


def column_readers(headers: list[str], notation: Notation) -> list[ColumnReader]:
    """Return a reader for each column that no export added."""
    headings = {index: read_heading(header) for index, header in enumerate(headers) if not is_result(header)}
    readers = [ColumnReader(at, _column(at, headers[at], each), each, notation) for at, each in headings.items()]
    if any(reader.column["header"] == "Units" for reader in readers):  # the template, whose headers are field labels
        for reader in readers:
            spec, header = reader.heading.spec, reader.column["header"]
            reader.is_ours |= bool(reader.kind and spec and header.lower().endswith(spec.label.lower()))
    return readers


def _column(index: int, header: str, heading: Heading) -> Column:
    field = heading.path if heading.role == "unit" else heading.key
    column: Column = {"letter": column_letter(index), "header": without_meaning(header), "field": field}
    if column["header"] != header:
        column["exported"] = header
    return column


def _yes_or_no(text: str) -> bool | str:
    word = word_key(text)
    return True if word in WORDS["yes"] | WORDS["fail_safe"] else False if word in WORDS["no"] else text


@lru_cache(maxsize=4096)
def _symbol(unit: str, kinds: tuple[Kind, ...]) -> str | None:
    kind = next((kind for kind in kinds if is_unit(unit, kind)), None)
    return kind and parse_quantity_with_unit({"value": 1, "unit": unit}, kind, "us")[1]


def _refuse_two_readings(text: str) -> None:
    if match := _POINT_OR_THOUSANDS.match(text):
        raise ReadError(
            f"{quote(text)} can be read two ways. Write {match[1]}{match[2]} if the point separates thousands, "
            f"or {match[1]}.{match[2]}0 if it is a decimal point; or set the option decimal."
        )


def _refuse_header_unit(unit: str, kind: Kind) -> None:
    try:
        parse_quantity_with_unit({"value": 1, "unit": unit}, kind, "us")
    except ReadError as error:
        raise ReadError(f"In the header, {error}") from error
