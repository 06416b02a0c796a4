"""Reads the tables of an HTML page. Business systems export such pages under the name .xls, and mails contain them."""

import re
from html.parser import HTMLParser

from airsel.enquiries.cells import Line, RawCell, Sheet
from airsel.enquiries.limits import MAX_READ_COLUMNS, MAX_ROWS, SpreadsheetError, too_many_columns, too_many_rows

_BREAKS = ("p", "div", "br", "li", "h1", "h2", "h3", "h4", "caption")
_UNSEEN = ("style", "script", "title", "xml")
_STRUCK = ("s", "strike", "del")
_MOST_LINES = 2 * MAX_ROWS


class WebPage(HTMLParser):
    """A page's text. Each row of a table is a line, and so is each paragraph outside one."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._lines: list[Line] = []
        self._marks = Sheet(iter(()))
        self._cells: list[RawCell] = []
        self._words: list[str] = []
        self._span: tuple[int, int] | None = None  # the rowspan and colspan of the cell that is open
        self._covered: dict[int, int] = {}  # by column, the last row that a cell above reaches
        self._unseen = self._is_struck = False
        try:
            self.feed(text)
            self.close()
        except AssertionError as error:  # how the parser refuses a faulty declaration
            raise SpreadsheetError("The web page is damaged. Open it and save it as .xlsx.") from error
        self._end_row()

    @property
    def sheet(self) -> Sheet:
        """The page as a sheet."""
        return Sheet(iter(self._lines), merges=self._marks.merges, struck=self._marks.struck)

    @property
    def text(self) -> str:
        """The page as plain text."""
        return "\n".join(" ".join(map(str, cells)) for _, cells in self._lines)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Begin a row, a cell or a paragraph. Any of them ends the one before."""
        given = {name: value or "" for name, value in attrs}
        if tag in ("tr", "table") or (tag in _BREAKS and not self._span):
            self._end_row()
        elif tag in ("td", "th"):
            self._end_cell()
            self._span = _count(given.get("rowspan")), _count(given.get("colspan"))
        elif tag in (*_BREAKS, "sup"):
            self._words.append("^" if tag == "sup" else " ")
        self._unseen |= tag in _UNSEEN
        self._is_struck |= tag in _STRUCK or "line-through" in given.get("style", "")

    def handle_endtag(self, tag: str) -> None:
        """End a row or a cell."""
        if tag in ("tr", "table"):
            self._end_row()
        elif tag in ("td", "th"):
            self._end_cell()
        self._unseen &= tag not in _UNSEEN

    def handle_data(self, data: str) -> None:
        """Take some text."""
        if not self._unseen:
            self._words.append(data)

    def _end_cell(self) -> None:
        text, span, row = " ".join("".join(self._words).split()), self._span, len(self._lines) + 1
        if span or text:
            while self._covered.get(len(self._cells), 0) >= row:
                self._cells.append("")
            (rows, columns), at = span or (1, 1), len(self._cells)
            if text and at >= MAX_READ_COLUMNS:
                raise too_many_columns(f"row {row}")
            self._cells = [*self._cells, text, *[""] * (columns - 1)][:MAX_READ_COLUMNS]
            self._covered |= dict.fromkeys(range(at, len(self._cells)), row + rows - 1)
            self._marks.merge(row, at, row + rows - 1, at + columns - 1)
            if self._is_struck and text:
                self._marks.strike(row, at)
            self._is_struck = False
        self._words, self._span = [], None

    def _end_row(self) -> None:
        self._end_cell()
        if any(self._cells):
            self._lines.append((len(self._lines) + 1, self._cells))
        else:
            self._covered = {at: last - 1 for at, last in self._covered.items()} if self._cells else self._covered
        if len(self._lines) > _MOST_LINES:
            raise too_many_rows()
        self._cells = []


def is_web_page(text: str) -> bool:
    """Return whether a text is HTML."""
    return text.lstrip().startswith("<") and bool(re.search(r"(?i)<(html|table|body)\b", text[:5000]))


def _count(text: str | None) -> int:
    return min(max(int(text[:5]), 1), MAX_READ_COLUMNS) if text and text.isascii() and text.isdigit() else 1
