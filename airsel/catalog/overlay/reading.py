"""Read a site's files into checked rows of SI figures."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from airsel.catalog.delimited import Delimited, DelimitedError, read_delimited
from airsel.catalog.faults import Fault
from airsel.catalog.overlay.columns import COMMENTS, FILES, OverlayColumn
from airsel.catalog.overlay.decimals import decimal_mark, parse_number
from airsel.catalog.tables import QUANTITIES, CatalogRow

_HEADING = re.compile(r"(?P<name>[^\[(]*)(?:[\[(](?P<unit>.*)[\])])?", re.DOTALL)
_FIGURE = re.compile(r"[\d.,]+")
_MANGLED_PART_NUMBER = re.compile(r"\d+[.,]\d+E\+\d+", re.IGNORECASE)
_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods", ".numbers", ".tsv", ".txt")
_MAX_BYTES = 5_000_000
_MAX_TEXT = 200


@dataclass(frozen=True, slots=True, eq=False)
class SiteRow(CatalogRow):
    """A row of a site's file. A price is kept as text, so that it stays exact."""

    file: str
    number: int
    intact: bool  # false if a cell or heading could not be read; that fault is already reported

    @property
    def key(self) -> tuple[str, int]:
        """The model and its number of elements."""
        return self.text("model"), int(self.get("elements") or 1)


@dataclass(slots=True)
class Site:
    """The rows of a site's files, and the faults found so far."""

    files: dict[str, list[SiteRow]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def rows(self, name: str) -> list[SiteRow]:
        """Return a file's rows, leaving out those with a cell or heading that could not be read."""
        return [row for row in self.files.get(name, ()) if row.intact]

    def fault(self, row: SiteRow, column: str | None, message: str) -> None:
        """Report a fault in a row."""
        self.faults.append(Fault(row.file, row.number, column, message))

    def distinct(self, rows: Iterable[SiteRow], column: str, key: Callable[[SiteRow], Hashable]) -> Iterator[SiteRow]:
        """Yield the first row with each key, and report each later row with that key as a fault."""
        seen: dict[Hashable, SiteRow] = {}
        for row in rows:
            first = seen.setdefault(key(row), row)
            if first is row:
                yield row
            else:
                self.fault(row, column, f"repeats row {first.number}")


class _Heading(NamedTuple):
    name: str
    column: OverlayColumn
    factor: float


def suggestion(name: str, choices: Iterable[str]) -> str:
    """Return the end of a message that offers the nearest choice, or "" if none is near."""
    return "".join(f"; did you mean {near}?" for near in difflib.get_close_matches(name, list(choices), n=1))


def read_site(folder: Path) -> Site:
    """Read every catalog file in a folder."""
    site = Site()
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        site.faults.append(Fault(str(folder), None, None, f"cannot be opened as a catalog folder: {error.strerror}"))
        return site
    for path in paths:
        if path.suffix.lower() == ".csv":
            _read_file(site, path)
    for path in paths:
        name = _file_key(path.name.partition(".")[0])
        if path.suffix.lower() in _WORKBOOK_SUFFIXES and name in FILES and name not in site.files:
            site.faults.append(Fault(path.name, None, None, f"is not read; save it as {name}.csv"))
    return site


def _file_key(stem: str) -> str:
    return re.sub(r"[\s_]+", "-", stem.lower())


def _read_file(site: Site, path: Path) -> None:
    name = _file_key(path.stem)
    try:
        if name not in FILES:
            raise DelimitedError(f"is not a catalog file; the names are {', '.join(f'{n}.csv' for n in FILES)}")
        if name in site.files:
            raise DelimitedError(f"is a second {name}.csv")
        site.files[name] = []
        if path.stat().st_size > _MAX_BYTES:
            raise DelimitedError(f"is larger than {_MAX_BYTES // 1_000_000} MB")
        site.files[name].extend(_read_rows(site, name, path.name, read_delimited(path.read_bytes())))
    except DelimitedError as error:
        site.faults.append(Fault(path.name, error.row, None, str(error)))
    except OSError as error:
        site.faults.append(Fault(path.name, None, None, f"cannot be read: {error.strerror}"))


def _read_rows(site: Site, name: str, file: str, content: Delimited) -> Iterator[SiteRow]:
    columns = FILES[name]
    lines = list(content.rows())
    # Titles may stand above the header, which is the first row that names a column.
    start = next((i for i, (_, cells) in enumerate(lines) if any(_split(cell)[0] in columns for cell in cells)), None)
    if start is None:
        raise DelimitedError(f"has no header row; its columns are {', '.join(columns)}")
    for number, cells in lines[:start]:
        if _is_figure_row(cells):
            site.faults.append(Fault(file, number, None, "stands above the header row; move it below"))
    (header_row, titles), body = lines[start], lines[start + 1 :]
    headings = _headings(site, columns, file, header_row, titles)
    header_sound = not any(fault.file == file for fault in site.faults)
    numeric = [index for index, heading in headings.items() if heading.column.kind not in ("text", "name")]
    mark = decimal_mark((cells[i] for _, cells in body for i in numeric if i < len(cells)), content.delimiter)
    for number, cells in body:
        values: dict[str, float | str] = {}
        problems = list(_shape_problems(titles, cells))
        if not problems:
            values, problems = _values(headings, cells, mark, content.encoding_guessed)
        site.faults.extend(Fault(file, number, column, message) for column, message in problems)
        source = f"Site catalog, {name}.csv row {number}"
        yield SiteRow("", source, values, file, number, intact=header_sound and not problems)


def _is_figure_row(cells: list[str]) -> bool:
    return any(_FIGURE.fullmatch(cell) for cell in cells[1:])


def _shape_problems(titles: list[str], cells: list[str]) -> Iterator[tuple[str | None, str]]:
    # One delimiter too many or too few would put every later figure in the wrong column.
    if len(cells) != len(titles):
        yield None, f"has {len(cells)} cells where the header has {len(titles)}"
    elif stray := next((cell for title, cell in zip(titles, cells, strict=True) if cell and not title), None):
        yield None, f"has {stray[:40]!r} in a column with no heading"


def _split(title: str) -> tuple[str, str]:
    """Return the column name and the unit of a heading."""
    match = _HEADING.fullmatch(title)
    name, unit = (match["name"], match["unit"] or "") if match else (title, "")
    return re.sub(r"[\s_-]+", "_", name.strip().lower()), unit.strip()


def _unit_key(unit: str) -> str:
    return re.sub(r"[\s.·*^-]", "", unicodedata.normalize("NFKC", unit).lower())


def _headings(
    site: Site, columns: Mapping[str, OverlayColumn], file: str, row: int, titles: list[str]
) -> dict[int, _Heading]:
    """Return the usable headings by position, and report the rest."""
    headings = {}
    names = [_split(title)[0] for title in titles]
    for index, title in enumerate(titles):
        name, unit = _split(title)
        try:
            if not title or (name in COMMENTS and name not in columns):
                continue
            if name not in columns:
                raise ValueError(f"is not a column of this file{suggestion(name, columns)}")
            if name in names[:index]:
                raise ValueError("appears twice")
            headings[index] = _Heading(name, columns[name], _factor(name, columns[name], unit))
        except ValueError as error:
            site.faults.append(Fault(file, row, title[:_MAX_TEXT], str(error)))
    missing = (name for name, column in columns.items() if column.required and name not in names)
    site.faults.extend(Fault(file, row, name, "is missing from the header") for name in missing)
    return headings


def _factor(name: str, column: OverlayColumn, unit: str) -> float:
    if column.kind not in QUANTITIES or column.kind == "ratio":
        if unit:
            raise ValueError(f"takes no unit; write {name}")
        return 1
    units = QUANTITIES[column.kind]
    for spelling, factor in units.items():
        if _unit_key(spelling) == _unit_key(unit):
            return factor
    raise ValueError(f"needs its unit in the heading: {' or '.join(f'{name} [{spelling}]' for spelling in units)}")


def _values(
    headings: Mapping[int, _Heading], cells: list[str], mark: str | None, encoding_guessed: bool
) -> tuple[dict[str, float | str], list[tuple[str | None, str]]]:
    values: dict[str, float | str] = {}
    problems: list[tuple[str | None, str]] = []
    for index, heading in headings.items():
        cell = cells[index]
        try:
            if not cell:
                if heading.column.required:
                    raise ValueError("must be filled in")
            elif heading.column.kind in ("text", "name"):
                values[heading.name] = _text(cell, heading.column, encoding_guessed)
            else:
                values[heading.name] = _figure(cell, heading, mark)
        except ValueError as error:
            problems.append((heading.name, str(error)))
    return values, problems


def _text(cell: str, column: OverlayColumn, encoding_guessed: bool) -> str:
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    if encoding_guessed and not text.isascii():
        raise ValueError("has letters whose code page cannot be told; save the file as CSV UTF-8")
    if len(text) > _MAX_TEXT or not text.isprintable():
        raise ValueError(f"must be plain text of at most {_MAX_TEXT} characters")
    if _MANGLED_PART_NUMBER.fullmatch(text):
        raise ValueError(f"{text!r} was turned into a number by the spreadsheet; format the column as text")
    return text.upper().replace(" ", "") if column.kind == "name" else text


def _figure(cell: str, heading: _Heading, mark: str | None) -> float | str:
    column = heading.column
    # Nobody writes a count or a price to three decimals on purpose, so 1.250 there is never taken as 1.25.
    number = parse_number(cell, None if column.kind in ("count", "money") else mark)
    if column.least is None and not 0 < number <= column.most:
        raise ValueError(f"is {cell}; it must be above 0 and at most {column.most:,.12g}")
    if column.least is not None and not column.least <= number <= column.most:
        raise ValueError(f"is {cell}; it must be from {column.least:g} to {column.most:,.12g}")
    if column.kind == "count" and number % 1:
        raise ValueError(f"is {cell}; it must be a whole number")
    if column.kind == "money":
        return f"{number:.2f}" if number == round(number, 2) else f"{number.normalize():f}"
    return float(number) * heading.factor
