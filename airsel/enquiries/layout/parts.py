"""Folds a table's titles, options and remarks into its headers and cells, so that its export reads the same.

A title's units go into the headers. The options and a title's values become "Default …" columns, text that may bear on
the rows becomes a "Text in A1" column, and what the layout leaves open becomes the column "Open question".
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

from airsel.enquiries.cells import RawCell, Sheet, cell_at, text_of
from airsel.enquiries.choices import Choices
from airsel.enquiries.duty_words import names_device, values_in
from airsel.enquiries.headers import (
    IGNORE,
    OPEN_QUESTION,
    TEXT_IN,
    Heading,
    read_heading,
    with_meaning,
    without_meaning,
)
from airsel.enquiries.layout.asides import Aside, Said, gives_settings, read_asides
from airsel.enquiries.layout.beside import Beside, group_headers, section_headings
from airsel.enquiries.layout.completion import Completer
from airsel.enquiries.layout.evidence import by_evidence
from airsel.enquiries.layout.grid import Layout
from airsel.enquiries.layout.groups import Grouper
from airsel.enquiries.layout.tables import Found
from airsel.enquiries.names import COLUMN_FIELDS, WORDS, phrases
from airsel.enquiries.packed_lines import PackedLines
from airsel.enquiries.prose import CONDITIONS, figures_in
from airsel.enquiries.records import Source
from airsel.enquiries.remarks import read_remark
from airsel.quantities.numbers import quote

# Heads the cells that run past the header of a text file, so that the fault survives an export.
OVERFLOW = "(past the header)"

_SAMPLE = 100
_MOST_REMARKS = 5
_LONGEST_REMARK = 500


def finish(table: Found, sheet: Sheet, choices: Choices, name: str | None) -> Layout:
    """Return a table as a `Layout`, with a line for each machine. Pass the sheet's `name` if messages must cite it."""
    named = max((end for end, text in enumerate(table.headers, start=1) if text), default=0)
    comma_width = len(table.names) if sheet.delimiter == "," else None
    shifted = {number for number, cells in table.lines if is_shifted(cells, comma_width)} if comma_width else set()
    width = max(table.lines.width, named, (comma_width or 0) + 1 if shifted else 0)
    letters = [table.letter(at) for at in range(width)]
    headers = [*table.headers, *[OVERFLOW if sheet.delimiter else ""] * width][:width]
    headers = choices.apply(headers, [*table.names, *[""] * width][:width], letters, first=table.is_first)
    headers, said = _read_headers(table, headers, choices)
    headings = list(map(read_heading, headers))
    beside = Beside(table, sheet, headers, headings)
    shared = _shared_cells(table, said, choices, headings, [*beside.asides()])
    titles = [each.text for each in table.titles if each.number < table.row]
    completer = Completer(headings, shared, titles, headers)

    lines, added = PackedLines(), dict.fromkeys(shared)
    joined, withdrawn = [], {}
    for machine in Grouper(table, headers, headings).machines():
        number, cells = machine.number, machine.cells
        if why := beside.why_withdrawn(machine):
            withdrawn[number] = why
            continue
        beside.add_to(machine)
        completer.complete(machine)
        if number in shifted and comma_width and not any(cells[comma_width:]):
            cells = [*cells[:comma_width], "(blank)"]
        if more := shared | machine.added | ({OPEN_QUESTION: " ".join(machine.asked)} if machine.asked else {}):
            added |= dict.fromkeys(more)
            cells = [*cells[:width], *[""] * (width - len(cells)), *(more.get(header, "") for header in added)]
        if machine.last > number:
            joined.append(f"{table.where(number)} to {table.where(machine.last)}")
        lines.append((number, cells[: width + len(added)]))

    headers += choices.apply_to_added([*added])
    numbers = lines.numbers or [table.row]
    source: Source = {
        "first": numbers[0],
        "last": numbers[-1],
        "offset": 0,
        "sheet": name,
        "across": table.across,
        "letters": letters + [""] * len(added),
    }
    notes = _notes(table, sheet, said, joined, withdrawn, width)
    prefix = f"Sheet {quote(name)}: " if name else ""
    return Layout(headers, lines, [prefix + note for note in notes], [source], said.system)


def _read_headers(table: Found, headers: list[str], choices: Choices) -> tuple[list[str], Said]:
    """Return the headers with what the titles and the cells add to them, and what else the titles say."""
    sample = [cells for _, cells in islice(table.lines, _SAMPLE)]
    strays = [at for at, text in enumerate(headers) if _is_remark(text) and not any(cell_at(c, at) for c in sample)]
    sections = section_headings(table)
    starts = {each.number for each in sections}
    titles = [aside for aside in table.titles if aside.number not in starts]
    said = read_asides([*titles, *(Aside(0, table.cell(table.row, at), [headers[at]]) for at in strays)])
    headers = [
        with_meaning(text, IGNORE) if at in strays and at >= table.lines.width else text
        for at, text in enumerate(headers)
    ]
    fresh = [cells for cells in sample if not table.is_exported(cells)]
    about = [choices.duty] if choices.duty else [each.text for each in (*table.titles, *sections[:10])]
    headers = by_evidence(headers, fresh, group_headers(table), about, has_duty=bool(choices.duty))
    return [_with_stated_unit(header, said) for header in headers], said


def is_shifted(cells: list[RawCell], width: int | None) -> bool:
    """Return whether a row of a comma-separated file is too long, and two neighbours could be halves of one number."""
    return bool(width and len(cells) > width) and any(
        str(left)[-1:].isdigit() and str(right)[:1].isdigit() for left, right in pairwise(cells)
    )


def _is_remark(header: str) -> bool:
    """Return whether a cell of the header row is a remark about the table, such as "All in SI"."""
    remark = read_remark(header) if read_heading(header).role == "unknown" else None
    return bool(remark and (remark.systems or remark.figures))


def _with_stated_unit(header: str, said: Said) -> str:
    heading = read_heading(header)
    unit = said.units.get(heading.field or "") or said.units.get(heading.kind or "")
    if not (unit and heading.kind) or heading.unit:
        return header
    plain = f"{header} ({unit})"
    is_enough = header == without_meaning(header) and read_heading(plain).unit
    return plain if is_enough else with_meaning(header, replace(heading, unit=unit).meaning)


def _shared_cells(
    table: Found, said: Said, choices: Choices, headings: list[Heading], boxes: list[Aside]
) -> dict[str, RawCell]:
    """Return the cells that every row of the table gets, by their headers."""
    settings: dict[str, RawCell] = {"Duty": choices.duty, "Units": choices.units or said.system}
    cells = {f"Default {label.lower()}": value for label, value in settings.items() if value}
    for label, value in said.settings.items():
        if not (choices.duty and read_heading(label).key == "duty"):
            cells[_with_stated_unit(f"Default {label}", said)] = value
    sections = {each.number for each in section_headings(table)}
    others = [aside for aside in table.others if aside.number not in sections]
    unread = [*said.unread, *(aside for aside in others if read_remark(aside.text) or gives_settings(aside))]
    if choices.units and said.system not in ("", choices.units):
        unread += [aside for aside in table.titles if aside.cell in said.sources]
    if not any(heading.kind and not heading.unit for heading in headings):
        unread = [aside for aside in unread if aside.says_more_than_units]
    # Skip section headings and group headers, which `Beside` attaches to the rows.
    taken = sections | ({table.row - 1} if group_headers(table) else set())
    demands = [each for each in (*table.titles, *others) if each.number not in taken and may_be_a_demand(each.text)]
    return cells | remark_cells([*unread, *boxes, *demands])


def may_be_a_demand(text: str) -> bool:
    """Return whether a title or footer may state a requirement: it is a sentence that mentions a clutch or a brake."""
    return len(text.split()) > 3 and names_device(text) and not WORDS["title"].intersection(phrases(text))


def remark_cells(asides: Iterable[Aside]) -> dict[str, RawCell]:
    """Return the cells, by header, that attach some remarks to every row, with any `CONDITIONS` found in them."""
    texts = {aside.text: aside.cell for aside in asides}
    short = [(cell, text) for text, cell in texts.items() if len(text) <= _LONGEST_REMARK][:_MOST_REMARKS]
    cells: dict[str, RawCell] = {f"{TEXT_IN}{cell}": text for cell, text in short}
    for cell, text in short:
        said = {field: figure for field, figure in figures_in(text).items() if field in CONDITIONS}
        for field, value in (said | {field: value for field, value in values_in(text) if field == "fail_safe"}).items():
            cells[with_meaning(f"{COLUMN_FIELDS[field].label} in {cell}", f"default {field}?")] = value
    if len(short) < len(texts):
        others = [cell for text, cell in texts.items() if (cell, text) not in short]
        cells[f"{OPEN_QUESTION} on text"] = (
            f"Text in {_listed(others, str)} of the enquiry was not read. Does it apply?"
        )
    return cells


def _notes(
    table: Found, sheet: Sheet, said: Said, joined: list[str], withdrawn: dict[int, str], width: int
) -> list[str]:
    numbers = table.lines.numbers
    hidden = [number for number in numbers if number in sheet.hidden_rows]
    columns = sorted(at for at in sheet.hidden_columns if at < width)
    more = [number for number in table.header_rows if number != table.row]
    stated = [said.system.upper()] if said.system else []
    stated += said.units.values()
    stated += [f"{label} {text_of(value)}" for label, value in said.settings.items()]
    noun = "row" if table.across else "column"
    notes = {
        f"The header is {table.where(table.row)}, and each further column is a machine.": table.across,
        f"The header is row {table.row}.": not table.across and table.row > 1,
        f"Read with the header, as units or sub-columns: {_listed(more, table.where)}.": more,
        f"Read from {', '.join(said.sources[:10])}, for every row: {', '.join(dict.fromkeys(stated))[:300]}.": stated,
        f"Left out as a title, a heading, a total or a footer: {_listed(table.left_out, table.where)}.": table.left_out,
        f"Read as one machine: {_listed(joined, str)}.": joined,
        f"Hidden, and sized all the same: {_listed(hidden, table.where)}.": hidden,
        f"Hidden, and read all the same: {noun} {_listed(columns, table.letter)}.": columns,
        f"Left out as withdrawn: {_listed([*withdrawn], lambda n: f'{table.where(n)} ({withdrawn[n]})')}.": withdrawn,
    }
    return [note for note, applies in notes.items() if applies]


def _listed(items: list[Any], name: Callable[[Any], str]) -> str:
    return ", ".join(map(name, sorted(items)[:50])) + (f" and {len(items) - 50:,} more" if items[50:] else "")
