"""Joins the tables of a file into the one that is read."""

from dataclasses import dataclass, field

from airsel.services.spreadsheet.cells import RawCell
from airsel.services.spreadsheet.headers import read_heading
from airsel.services.spreadsheet.limits import MAX_READ_COLUMNS, MAX_ROWS, too_many_columns, too_many_rows
from airsel.services.spreadsheet.notation import header_symbol, is_metric
from airsel.services.spreadsheet.packed_lines import PackedLines
from airsel.workers.batches.rows import Source

_UNITS = "Default units"


@dataclass(frozen=True)
class Layout:
    """A table whose headers and cells say all there is to say. `sources` tell where its rows stood."""

    headers: list[str]
    lines: PackedLines
    notes: list[str]
    sources: list[Source] = field(default_factory=list)


def join(layouts: list[Layout]) -> Layout:
    """Return tables as one, in which like headers share a column and the rows of a further sheet number on."""
    notes = list(dict.fromkeys(note for layout in layouts for note in layout.notes))[:200]
    layouts = [layout for layout in layouts if layout.lines] or layouts[:1]
    if len(layouts) == 1:
        return Layout(layouts[0].headers, layouts[0].lines, notes, layouts[0].sources)
    if sum(len(layout.lines) for layout in layouts) > MAX_ROWS:
        raise too_many_rows()
    if any(is_metric(read_heading(header)) for layout in layouts for header in layout.headers):
        layouts = [with_cells(each, {_UNITS: "us"}) if _is_us(each.headers) else each for each in layouts]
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
    return Layout([header for header, _ in columns], lines, notes, sources)


def with_cells(layout: Layout, cells: dict[str, RawCell]) -> Layout:
    """Return a table with further columns that are the same in every row."""
    lines, width = PackedLines(), len(layout.headers)
    for number, own in layout.lines:
        lines.append((number, [*own, *[""] * (width - len(own)), *cells.values()]))
    sources = [source | {"letters": source["letters"] + [""] * len(cells)} for source in layout.sources]
    return Layout([*layout.headers, *cells], lines, layout.notes, sources)


def _is_us(headers: list[str]) -> bool:
    """Return whether a table's own headers show that its bare numbers are in US units."""
    headings = list(map(read_heading, headers))
    has_bare = any(heading.kind and not heading.unit for heading in headings)
    is_us = any(header_symbol(heading).startswith(("hp", "psi", "lb", "in", "ft")) for heading in headings)
    return has_bare and is_us and _UNITS not in headers and not any(map(is_metric, headings))


def _numbered(headers: list[str]) -> list[tuple[str, int]]:
    return [(header, headers[:at].count(header)) for at, header in enumerate(headers)]


def _scattered(cells: list[RawCell], places: list[int], width: int) -> list[RawCell]:
    row: list[RawCell] = [""] * width
    for place, cell in zip(places, cells, strict=False):
        row[place] = cell
    return row
