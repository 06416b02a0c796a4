"""Builds the files that the spreadsheet tests read, and reads them."""

import csv
import io
import zipfile

import openpyxl

from airsel.catalog.loader import default_catalog
from airsel.services.spreadsheet import read_spreadsheet
from airsel.workers.batches.rows import RowError, load_row

SHEET = "xl/worksheets/sheet1.xml"


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    edit(book.active)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def repack(data, part, change, method=zipfile.ZIP_DEFLATED):
    """Return a workbook with one of its parts changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", method, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def outcomes(batch):
    """Return each row's request, or its list of faults."""
    found = []
    for row in batch.rows():
        try:
            found.append(load_row(batch.table, row, default_catalog()))
        except RowError as error:
            found.append(error.faults)
    return found


def read(data, **options):
    return outcomes(read_spreadsheet(data.encode() if isinstance(data, str) else data, **options))


def with_columns(cells, **options):
    """Return the outcome of a sound request with these columns added."""
    cells = {"Duty": "stop", "Speed": "900 rpm", "Time": "2 s", "Load 9 kind": "rotating", "Load 9 J": "3 kgm2"} | cells
    return read(as_csv([cells, cells.values()]), **options)[0]
