"""Builds the files that the spreadsheet tests read, and reads them."""

import csv
import io
import re
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from airsel.catalog.loader import default_catalog
from airsel.enquiries import read_spreadsheet
from airsel.enquiries.records import RowError, load_row, questions_of
from airsel.pdf_templates import SheetStyle
from airsel.workers.batches.files import write_file
from airsel.workers.batches.quote import BatchExport
from airsel.workers.batches.sizing import size_rows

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


def as_xls(rows, edit=lambda sheet: None):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell != "":
                sheet.write(number, column, cell)
    edit(sheet)
    book.save(file)
    return file.getvalue()


def as_ods(rows, styles=""):
    """Return an OpenDocument workbook. A row or a cell that starts with "<" is its XML."""

    def cell(value):
        if isinstance(value, str) and value.startswith("<"):
            return value
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return (
            f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"
            if value != ""
            else "<table:table-cell/>"
        )

    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f'<office:spreadsheet><table:table table:name="Sheet">{body}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr("content.xml", content, zipfile.ZIP_DEFLATED)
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


def sized(batch):
    """Return each row's digest."""
    return [each.digest for each in size_rows(batch.table, list(batch.rows()))]


def exported(batch, name, digests=None):
    """Return one of the files that a batch gives."""
    digests, file = digests or sized(batch), io.BytesIO()
    quote = BatchExport("enquiry", date(2027, 1, 1), batch.table, lambda: zip(batch.rows(), digests, strict=True))
    write_file(name, quote, SheetStyle(), file)
    return file.getvalue()


def grid(text):
    """Return the rows of a table whose cells are parted by bars. A number is a number."""
    rows = [[cell.strip() for cell in line.split("|")] for line in text.strip("\n").split("\n")]
    return [[float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell for cell in row] for row in rows]


def questions(batch):
    """Return the questions on each row's cells."""
    return [[question["question"] for question in questions_of(batch.table, row)] for row in batch.rows()]


def read(data, **options):
    return outcomes(read_spreadsheet(data.encode() if isinstance(data, str) else data, **options))


def with_columns(cells, **options):
    """Return the outcome of a sound request with these columns added."""
    cells = {"Duty": "stop", "Speed": "900 rpm", "Time": "2 s", "Load 9 kind": "rotating", "Load 9 J": "3 kgm2"} | cells
    return read(as_csv([cells, cells.values()]), **options)[0]
