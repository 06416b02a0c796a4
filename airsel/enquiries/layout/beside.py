"""Reads what accompanies a table's cells: section headings, group headers, comments, and signs of a withdrawn line."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator

from airsel.enquiries.cells import RawCell, Sheet, cell_at, is_figure, is_filled, text_of
from airsel.enquiries.duty_words import is_plain
from airsel.enquiries.headers import FREE_TEXT, TEXT_IN, Heading, is_any_unit
from airsel.enquiries.layout.asides import Aside
from airsel.enquiries.layout.groups import MachineCells
from airsel.enquiries.layout.tables import Found
from airsel.enquiries.names import WORDS, phrases, words_of
from airsel.enquiries.remarks import read_remark, read_statement
from airsel.quantities.numbers import quote

SECTION = f"{TEXT_IN}section heading"
COMMENTS = f"{TEXT_IN}comments"
GROUPS = f"{TEXT_IN}group headers"
_LONGEST_GROUP = 6  # words


def group_headers(table: Found) -> dict[int, str]:
    """Return each column's group header, such as "Motor", from the row above the header. A title does not count."""
    texts = [text for text in table.above if text]
    is_title = len(texts) < 2 and table.above[:1] == texts
    if is_title or any(is_figure(text) or ":" in text or len(text.split()) > _LONGEST_GROUP for text in texts):
        return {}
    groups, left = {}, ""
    for at, header in enumerate(table.headers):
        left = "".join(table.above[at : at + 1]) or left
        # A unit or a group that was understood is a part of the header by now.
        if left and left.strip("()[] ") not in header and not is_any_unit(left):
            groups[at] = left
    return groups


def section_headings(table: Found) -> list[Aside]:
    """Return the lines that divide a table into sections. There must be several, the first above the first request."""
    numbers = table.lines.numbers or [0]
    headings = [aside for aside in table.between if aside.number < numbers[-1]]
    is_parted = bool(headings) and headings[0].number < numbers[0] < headings[-1].number
    return [each for each in headings if is_parted and not (read_remark(each.text) and any(read_statement(each.text)))]


class Beside:
    """Attaches section headings, group headers and comments to a table's machines, and spots withdrawn lines."""

    def __init__(self, table: Found, sheet: Sheet, headers: list[str], headings: list[Heading]) -> None:
        self._table, self._sheet, self._headings = table, sheet, headings
        self._sections = section_headings(table)
        self._starts = [each.number for each in self._sections]
        self._inputs = [at for at, heading in enumerate(headings) if heading.key and heading.key not in FREE_TEXT]
        self._telling = [at for at, heading in enumerate(headings) if at in self._inputs or heading.key == "reference"]
        self._remarks = {
            at
            for at, header in enumerate(headers)
            if not header or headings[at].key or WORDS["remark_header"].intersection(phrases(header))
        }
        self._groups = "; ".join(dict.fromkeys(t for t in group_headers(table).values() if not is_plain(t)))
        self._comments: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for (row, column), text in sheet.comments.items():
            self._comments[row][column] = text

    def asides(self) -> Iterator[Aside]:
        """Yield the text boxes, and the comments on the header and the titles. They may bear on any row."""
        for count, text in enumerate(self._sheet.boxes, start=1):
            yield Aside(0, f"text box {count}", [text])
        for row in sorted({*self._table.header_rows, *self._table.left_out} & self._comments.keys()):
            for at, text in self._comments[row].items():
                yield Aside(0, f"comment on {self._table.cell(row, at)}", [text])

    def add_to(self, machine: MachineCells) -> None:
        """Give a machine its section heading, group headers and comments, and ask about comments and struck cells."""
        table, rows = self._table, range(machine.number, machine.last + 1)
        comments = [(row, at, text) for row in rows for at, text in self._comments.get(row, {}).items()]
        above = self._sections[max(end := bisect(self._starts, machine.number), 1) - 1 : end]
        texts = {
            SECTION: "".join(each.text for each in above),
            GROUPS: self._groups,
            COMMENTS: "; ".join(text for _, _, text in comments),
        }
        machine.added |= {header: text for header, text in texts.items() if text}
        machine.asked += [table.asked[row] for row in rows if row in table.asked]
        for row, at, text in comments:
            if at in self._inputs and re.search(r"\d", text):
                machine.asked.append(
                    f"Cell {table.cell(row, at)} has a comment, {quote(text)}. Does the cell still hold?"
                )
        for row, at in self._struck(machine)[:1]:
            machine.asked.append(f"Cell {table.cell(row, at)} of the enquiry is struck through. Does it still hold?")

    def why_withdrawn(self, machine: MachineCells) -> str:
        """Return why a machine is withdrawn from the enquiry, such as "struck through" or "quantity 0"; else ""."""
        if machine.last > machine.number:  # in a machine of several rows, only one part may be withdrawn
            return ""
        struck = {at for _, at in self._struck(machine)}
        if struck and struck >= {at for at in self._inputs if is_filled(cell_at(machine.cells, at))}:
            return "struck through"
        for at, cell in enumerate(machine.cells[: len(self._headings)]):
            if cell == "":
                continue
            heading = self._headings[at]
            if heading.key == "quantity" and text_of(cell) == "0":
                return "quantity 0"
            is_said = heading.role not in ("ignored", "question") and heading.key != "fail_safe"
            if is_said and _withdraws(cell, is_remark=at in self._remarks and not heading.is_numeric):
                return quote(text_of(cell))
        comments = self._comments.get(machine.number, {}).values()
        return next((quote(text) for text in comments if _withdraws(text, is_remark=False)), "")

    def _struck(self, machine: MachineCells) -> list[tuple[int, int]]:
        rows = [row for row in range(machine.number, machine.last + 1) if row in self._sheet.struck]
        cells = ((row, at) for row in rows for at in self._telling if is_filled(cell_at(machine.cells, at)))
        return [(row, at) for row, at in cells if self._sheet.struck[row] >> at & 1]


def _withdraws(cell: RawCell, *, is_remark: bool) -> bool:
    """Return whether a cell starts with words that withdraw its line, such as "Cancelled".

    "Guard by others" does not. "By others" does only in a column of remarks (`is_remark`), and not under Motor.
    """
    if not isinstance(cell, str) or len(cell) < 2 or cell[0].isdigit():
        return False
    words = words_of(re.split(r"[-\u2013,;.:(]\s|\(", cell[:100].lstrip("(* "))[0])
    while words and words[0] in WORDS["line"]:
        words.pop(0)
    if is_remark and "".join(words) in WORDS["not_wanted"]:
        return True
    # "Cancelled by customer" withdraws the line, but "Cancelled order 12 had this brake" does not.
    starts = (length for length in range(1, 5) if "".join(words[:length]) in WORDS["withdrawn"])
    return any(not words[length:] or words[length] in WORDS["link"] or words[length].isdigit() for length in starts)
