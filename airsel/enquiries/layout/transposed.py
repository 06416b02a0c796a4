"""Turns a data sheet, with a machine in each column, into a table with one in each row."""

from itertools import islice

from airsel.enquiries.cells import RawCell, Sheet, cell_at, column_letter, is_figure, is_filled, text_of
from airsel.enquiries.headers import known_heading, with_meaning
from airsel.enquiries.layout.asides import Aside
from airsel.enquiries.limits import MAX_COLUMNS, over_limit
from airsel.enquiries.names import WORDS, name_key
from airsel.enquiries.packed_lines import PackedLines


def transpose(sheet: Sheet, lines: PackedLines, labels: int) -> tuple[Sheet, PackedLines, list[Aside]]:
    """Return the transposed sheet, its lines, and its titles and headings. `labels` is the column of row labels.

    Line 1 is then column A, and cell 0 is row 1.
    """
    rows, asides = dict[int, list[RawCell]](), []
    for number, cells in islice(lines, 2 * MAX_COLUMNS):
        filled = [at for at, cell in enumerate(cells) if cell != ""]
        label = text_of(cell_at(cells, labels))
        is_title = not rows and label.endswith(":") and not known_heading(label)
        if (filled[-1] <= labels and not known_heading(label)) or is_title:
            asides.append(Aside(0, f"{column_letter(filled[0])}{number}", [cells[at] for at in filled]))
        else:
            rows[number] = cells
    if len(lines) > 2 * MAX_COLUMNS or max(rows) > MAX_COLUMNS:
        raise over_limit(f"{MAX_COLUMNS} rows for a sheet with a machine in each column")
    _join_cases(rows, labels)
    _name_machines(rows, labels)
    turned = PackedLines()
    for at in range(max(map(len, rows.values()))):
        cells = [cell_at(rows.get(number, []), at) for number in range(1, max(rows) + 1)]
        if any(cell != "" for cell in cells):
            turned.append((at + 1, cells))
    merges = [merge._replace(column=merge.column - 1) for merge in sheet.merges_across]
    marks = Sheet(iter(()), None, sheet.notes, merges)
    marks.hidden_rows.update(at + 1 for at in sheet.hidden_columns)
    marks.hidden_columns.update(number - 1 for number in sheet.hidden_rows)
    marks.boxes.extend(sheet.boxes)
    marks.comments.update({(at + 1, number - 1): text for (number, at), text in sheet.comments.items()})
    for number in rows.keys() & sheet.struck:
        for at in range(sheet.struck[number].bit_length()):
            if sheet.struck[number] >> at & 1:
                marks.strike(at + 1, number - 1)
    return marks, turned, asides


def _join_cases(rows: dict[int, list[RawCell]], labels: int) -> None:
    """Make one machine of the columns Min, Normal and Max. A figure that differs among them becomes a range."""
    keys = [name_key(text_of(cell)) for cell in rows[min(rows)]]
    cases = [at for at, key in enumerate(keys) if at > labels and key in WORDS["min"] | WORDS["max"] | WORDS["filler"]]
    if len(cases) < 2 or len({keys[at] for at in cases}) < len(cases) or cases[-1] - cases[0] >= len(cases):
        return
    cases.sort(key=lambda at: (keys[at] in WORDS["max"]) - (keys[at] in WORDS["min"]))
    for number, cells in rows.items():
        given = list(dict.fromkeys(cell for at in cases if is_filled(cell := cell_at(cells, at))))
        cells += [""] * (max(cases) + 1 - len(cells))
        for at in cases:
            cells[at] = ""
        if number > min(rows) and given:
            ends = given if not all(map(is_figure, given)) else [given[0], given[-1]]
            cells[min(cases)] = " to ".join(map(text_of, ends)) if given[1:] else given[0]


def _name_machines(rows: dict[int, list[RawCell]], labels: int) -> None:
    """Take the first row, such as "Parameter, Unit, C-1, C-2", for the references unless its label is known."""
    cells = rows[min(rows)]
    label = text_of(cell_at(cells, labels))
    if not known_heading(label) and not any(is_figure(cell) and not str(cell).isdigit() for cell in cells):
        headings = (known_heading(text_of(cell_at(others, labels))) for others in rows.values())
        is_named = any(heading and heading.key == "reference" for heading in headings)
        if label.lower() in ("", "parameter", "description", "data", "field", "item", "position"):
            cells[labels] = "Item" if is_named else with_meaning(label, "reference")
