"""Turns a CSV file, a workbook or a list of requests into the rows of a batch, and makes the template."""

from airsel.services.spreadsheet.limits import MAX_ROWS, MAX_UPLOAD_BYTES, OptionError, SpreadsheetError
from airsel.services.spreadsheet.preview import Preview, preview_spreadsheet
from airsel.services.spreadsheet.reader import Batch, read_spreadsheet
from airsel.services.spreadsheet.request_list import add_requests, read_requests
from airsel.services.spreadsheet.template import template_csv, template_xlsx

__all__ = [
    "MAX_ROWS",
    "MAX_UPLOAD_BYTES",
    "Batch",
    "OptionError",
    "Preview",
    "SpreadsheetError",
    "add_requests",
    "preview_spreadsheet",
    "read_requests",
    "read_spreadsheet",
    "template_csv",
    "template_xlsx",
]
