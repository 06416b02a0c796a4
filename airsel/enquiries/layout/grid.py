"""Joins the tables of a file into the one that is read."""

from dataclasses import dataclass, field, replace

from airsel.enquiries.cells import RawCell
from airsel.enquiries.headers import read_heading
from airsel.enquiries.limits import MAX_READ_COLUMNS, MAX_ROWS, too_many_columns, too_many_rows
from airsel.enquiries.notation import header_symbol, is_metric
from airsel.enquiries.packed_lines import PackedLines
from airsel.enquiries.records import Source

DEFAULT_SYSTEM = "Default units"


@dataclass(frozen=True)
class Layout:
    """A table with its titles and options folded into its headers and cells. `sources` locate its rows in the file."""

    headers: list[str]
    lines: PackedLines
    notes: list[str]
    sources: list[Source] = field(default_factory=list)
    system: str = ""  # "us" or "si", if a title states the system of units for any of its rows


def join(layouts: list[Layout]) -> Layout:
    """Merge tables into one. Equal headers share a column, and each further sheet continues the row numbering."""
    notes = list(dict.fromkeys(note for layout in layouts for note in layout.notes))[:200]
    layouts = [layout for layout in layouts if layout.lines] or layouts[:1]
    if len(layouts) == 1:
        return replace(layouts[0], notes=notes)
    if sum(len(layout.lines) for layout in layouts) > MAX_ROWS:
        raise too_many_rows()
    is_si = any(layout.system == "si" for layout in layouts)
    if is_si or any(is_metric(read_heading(header)) for layout in layouts for header in layout.headers):
        layouts = [with_cells(each, more) if (more := _beside_metric(each, is_si)) else each for each in layouts]
    columns: dict[tuple[str, int], int] = {}
    places = [[columns.setdefault(key, len(columns)) for key in _numbered(layout.headers)] for layout in layouts]
    if len(columns) > MAX_READ_COLUMNS:
        raise too_many_columns("the headers of all its tables together")
    lines, sources, last = PackedLines(), list[Source](), 0
    for layout, place in zip(layouts, places, strict=True):
        offset = last if layout.lines.numbers[0] <= last else 0
        for number, cells in layout.lines:
            lines.append((number + offset, _scattered(cells, place, len(columns))))
        for source in layout.sources:
            first, last = source["first"] + offset, source["last"] + offset
            letters = list(map(str, _scattered([*source["letters"]], place, len(columns))))
            sources.append(
                source | {"first": first, "last": last, "offset": source["offset"] + offset, "letters": letters}
            )
    return Layout([header for header, _ in columns], lines, notes, sources, "si" if is_si else "")


def with_cells(layout: Layout, cells: dict[str, RawCell]) -> Layout:
    """Return a table with further columns that are the same in every row."""
    lines, width = PackedLines(), len(layout.headers)
    for number, own in layout.lines:
        lines.append((number, [*own, *[""] * (width - len(own)), *cells.values()]))
    sources = [source | {"letters": source["letters"] + [""] * len(cells)} for source in layout.sources]
    return Layout([*layout.headers, *cells], lines, layout.notes, sources, layout.system)


def _beside_metric(layout: Layout, is_si: bool) -> dict[str, RawCell]:
    """Return the cells to add to a table of bare numbers when the file also has a metric table.

    A table with only US units in its headers stays in US units. Otherwise, if a title says SI (`is_si`), the table gets
    a remark that leads to a question.
    """
    headings = list(map(read_heading, layout.headers))
    if layout.system or DEFAULT_SYSTEM in layout.headers or not any(each.kind and not each.unit for each in headings):
        return {}
    is_us = any(header_symbol(heading).startswith(("hp", "psi", "lb", "in", "ft")) for heading in headings)
    if is_us and not any(map(is_metric, headings)):
        return {DEFAULT_SYSTEM: "us"}
    return {"Text of another table": "In SI units"} if is_si else {}


def _numbered(headers: list[str]) -> list[tuple[str, int]]:
    return [(header, headers[:at].count(header)) for at, header in enumerate(headers)]


def _scattered(cells: list[RawCell], places: list[int], width: int) -> list[RawCell]:
    row: list[RawCell] = [""] * width
    for place, cell in zip(places, cells, strict=False):
        row[place] = cell
    return row
