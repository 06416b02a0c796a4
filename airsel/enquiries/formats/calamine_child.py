"""A program that prints the values of the .xls or .ods workbook on its input, as lines of JSON.

calamine builds a dense grid, which one far-away cell makes gigabytes large, and aborts when memory runs out. So it has
a process of its own, with a limit. Nothing of Airsel is imported, which keeps the start quick.
"""

import io
import json
import resource
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta


def _serial(value: date | time | timedelta) -> list[float]:
    """Return a date or time as a spreadsheet's serial number, wrapped in a list to tell it from a plain number."""
    epoch = datetime(1899, 12, 30)
    if isinstance(value, time):
        value = datetime.combine(epoch, value)
    if isinstance(value, date):
        value = (value if isinstance(value, datetime) else datetime.combine(value, time())) - epoch
    return [value / timedelta(days=1)]


def main(memory: int, most_output: int) -> None:
    """Print {"name", "visible", "merges"} for each sheet, then [row, [[column, value], …]] for each of its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, visible = book.get_sheet_by_name(about.name), about.visible == SheetVisibleEnum.Visible
        print(json.dumps({"name": about.name, "visible": visible, "merges": sheet.merged_cell_ranges or []}))
        for number, values in enumerate(sheet.iter_rows() if sheet.start else (), start=1):
            first = sheet.start[1] if sheet.start else 0
            if values.count("") < len(values):
                cells = [(column, value) for column, value in enumerate(values, first) if value != ""]
                most_output -= sys.stdout.write(json.dumps([number, cells], default=_serial) + "\n")
                if most_output < 0:
                    raise MemoryError


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
