"""The template to fill in: every column, and an example row for each duty."""

import csv
import io
from datetime import datetime
from typing import Any

import xlsxwriter

from airsel.enquiries.headers import NOT_USED, quantity_kind
from airsel.enquiries.limits import MAX_ROWS
from airsel.enquiries.names import COLUMN_FIELDS
from airsel.enquiries.records import Cell, cell_text
from airsel.quantities.reading import DEFAULT_UNITS
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.examples import load_examples
from airsel.selection.inputs.fields import COMMON_FIELDS, LOAD_FIELDS, Field

GUIDE_TITLE = "How to fill in this template"
# A sheet that starts with one of these is a guide, and is not read. Customers still hold templates with the second.
GUIDE_TITLES = (GUIDE_TITLE, "How to fill in a bulk quote")

_LOADS = 2
# Columns that were added to the template stand at its end, so that the others keep their letters.
_ADDED = (
    *("spare_brakes", "min_deceleration", "overspeed_limit", "empty_mass"),
    *("deceleration", "driven_torque", "driven_inertia", "lift", "rope_weight", "capacity"),
    *("second_shaft_diameter", "keyway", "air_entry"),
)
_LONGEST_HELP = 255  # Excel's limit for a cell's input message
_GUIDE = (
    "Write one request in each row of the Requests sheet, in place of the examples.",
    "Choose a duty, fill the columns that it uses and leave the others blank. Select a cell to see its help.",
    "Write a unit in the cell (5.5 bar) or in the header: Air supply (bar). Other numbers follow the Units column.",
    "For more loads, copy the Load 2 columns and number them 3, 4 and so on.",
    "Delete or move columns as you like. Your own columns are carried through to the results.",
    f"A column of your own with numbers in it is asked about, unless you add {NOT_USED} to its header.",
)


def template_csv() -> bytes:
    """Return the template as CSV, with the byte-order mark that tells Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([list(_columns()), *([cell_text(cell) for cell in row] for row in _example_rows())])
    return text.getvalue().encode("utf-8-sig")


def template_xlsx() -> bytes:
    """Return the template as a workbook, with drop-downs, help and a guide."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.set_properties(
            {"title": "Airsel batch template", "created": datetime(2026, 1, 1)}
        )  # the same bytes each time
        header = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "vcenter"})
        _write_requests(book, header)
        _write_guide(book, header)
    return file.getvalue()


def _columns() -> dict[str, tuple[int | None, str, Field]]:
    """Return the load number, name and description of each column, by its header."""
    names = dict.fromkeys(("reference", "duty", "customer", "quantity", *COLUMN_FIELDS))
    own = {COLUMN_FIELDS[name].label: (None, name, COLUMN_FIELDS[name]) for name in names if name not in _ADDED}
    added = {COLUMN_FIELDS[name].label: (None, name, COLUMN_FIELDS[name]) for name in _ADDED}
    loads = {
        f"Load {number} {spec.label if name == 'gd2' else spec.label.lower()}": (number, name, spec)
        for number in range(1, _LOADS + 1)
        for name, spec in LOAD_FIELDS.items()
    }
    return {**own, **loads, **added}


def _example_rows() -> list[list[Cell]]:
    examples = {example["duty"]: example for example in load_examples().values()}
    columns = _columns().values()
    return [[_example_cell(examples[duty], load, name) for load, name, _ in columns] for duty in DUTIES]


def _example_cell(example: dict[str, Any], load: int | None, name: str) -> Cell:
    source = example if load is None else dict(enumerate(example.get("loads", []), start=1)).get(load, {})
    value: Cell | list[str] = source.get(name, "")
    if isinstance(value, bool):
        return "yes" if value else "no"  # Excel translates TRUE and FALSE when it saves CSV.
    return ", ".join(value) if isinstance(value, list) else value


def _write_requests(book: Any, header_format: Any) -> None:
    sheet, rows = book.add_worksheet("Requests"), _example_rows()
    text_format, left = book.add_format({"num_format": "@"}), book.add_format({"align": "left"})
    for index, (header, (load, name, spec)) in enumerate(_columns().items()):
        cells = [row[index] for row in rows]
        width = max(len(cell_text(cell)) for cell in (header, *cells)) + 3
        # A ratio is formatted as text, or Excel would turn 30:1 into a time.
        sheet.set_column(index, index, width, text_format if spec.kind == "text" or name == "ratio" else left)
        sheet.write_string(0, index, header, header_format)
        sheet.write_column(1, index, cells)
        prompt = {"validate": "any", "input_title": header, "input_message": _help(load, name, spec)}
        choices = ("yes", "no") if spec.kind == "boolean" else spec.choices
        drop_down = {"validate": "list", "source": list(choices)} if choices else {}
        sheet.data_validation(0, index, 0, index, prompt)
        sheet.data_validation(1, index, MAX_ROWS, index, prompt | drop_down)
    sheet.set_row(0, 22)
    sheet.freeze_panes(1, 2)


def _help(load: int | None, name: str, spec: Field) -> str:
    parts = [spec.help]
    if kind := quantity_kind(spec):
        us, si = DEFAULT_UNITS["us"][kind], DEFAULT_UNITS["si"][kind]
        parts.append(f"A bare number is in {us}" + ("." if us == si else f", or {si} if Units is si."))
    if users := [duty.name for duty in DUTIES.values() if ("loads" if load else name) in duty.fields]:
        parts.append(f"For: {', '.join(users)}.")
    text = " ".join(parts)
    return text if len(text) <= _LONGEST_HELP else " ".join(parts[:-1])[:_LONGEST_HELP]


def _write_guide(book: Any, header_format: Any) -> None:
    sheet, wrapped = book.add_worksheet("Guide"), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    sheet.set_column(0, 0, 12)
    sheet.set_column(1, 2, 60)
    sheet.write_string(0, 0, GUIDE_TITLE, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_column(2, 0, _GUIDE)
    top = len(_GUIDE) + 3
    sheet.write_row(top, 0, ("Duty", "What it is", "Its own columns"), header_format)
    rows = [(duty.name, duty.description, _labels(duty.fields)) for duty in DUTIES.values()]
    for number, row in enumerate([*rows, ("any", "Columns that every duty takes.", _labels(COMMON_FIELDS))], top + 1):
        sheet.write_row(number, 0, row, wrapped)
        sheet.set_row(number, 15 * (max(map(len, row)) // 60 + 1) + 4)


def _labels(names: tuple[str, ...]) -> str:
    return ", ".join(COLUMN_FIELDS[name].label if name in COLUMN_FIELDS else "Load 1, Load 2…" for name in names)
