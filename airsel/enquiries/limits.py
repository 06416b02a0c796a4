"""The limits of an upload, and the errors that refuse one."""

from airsel.enquiries.records import MAX_RESULT_COLUMNS

MEGABYTE = 1024 * 1024
MAX_UPLOAD_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 50_000
MAX_COLUMNS = 200
# A file at the limit must still be read when it comes back with its results.
MAX_READ_COLUMNS = MAX_COLUMNS + MAX_RESULT_COLUMNS
HEADER_SEARCH_ROWS = 50


class SpreadsheetError(ValueError):
    """A file that cannot be read at all. The message says what to do; `too_large` means that it is over a limit."""

    def __init__(self, message: str, *, too_large: bool = False) -> None:
        super().__init__(message)
        self.too_large = too_large


class OptionError(SpreadsheetError):
    """A fault in an upload option, rather than in the file. `option` is the option's name."""

    def __init__(self, option: str, message: str) -> None:
        super().__init__(message)
        self.option = option


class SeveralSheets(SpreadsheetError):
    """A workbook in which more than one sheet holds requests, and none was chosen."""


def over_limit(limit: str, advice: str = "Split it into smaller files.") -> SpreadsheetError:
    """Return the error for a file that is over the given limit."""
    return SpreadsheetError(f"The file is over the limit of {limit}. {advice}", too_large=True)


def too_many_rows() -> SpreadsheetError:
    """Return the error for a file with too many rows."""
    return over_limit(f"{MAX_ROWS:,} rows")


def too_many_columns(where: str) -> SpreadsheetError:
    """Return the error for a file with a cell too far to the right."""
    return over_limit(f"{MAX_COLUMNS} columns", f"Remove columns that are not needed: see {where}.")


def too_large_unpacked() -> SpreadsheetError:
    """Return the error for a workbook that is too large when unpacked."""
    return over_limit(f"{MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked")
