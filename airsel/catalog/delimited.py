"""Read delimited text as spreadsheets save it: any usual encoding, and commas, semicolons or tabs."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=([,;\t|])"?(\r\n|\r|\n)', re.IGNORECASE)
_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_MAX_ROW_CHARACTERS = 1_000_000
_SAMPLE_ROWS = 50
_SAMPLE_CHARACTERS = 200_000


class DelimitedError(ValueError):
    """The bytes are not delimited text. `row` is the spreadsheet row where reading stopped, if one is to blame."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True, slots=True)
class Delimited:
    """A decoded file."""

    text: str
    delimiter: str
    encoding_guessed: bool  # not Unicode, so read as Windows-1252: a letter outside ASCII may be the wrong one

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the spreadsheet row number and the trimmed cells of each row that is not blank."""
        number = length = 0

        def lines() -> Iterator[str]:
            # Quoted line breaks let one row span any number of lines, and the reader holds all its cells at once.
            nonlocal length
            for line in io.StringIO(self.text, newline=""):
                length += len(line)
                if length > _MAX_ROW_CHARACTERS:
                    raise DelimitedError(f"has a row of more than {_MAX_ROW_CHARACTERS:,} characters", number + 1)
                yield line

        reader = csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            for number, record in enumerate(reader, start=1):
                length = 0
                cells = [cell.strip() for cell in record]
                if any(cells):
                    yield number, cells
        except csv.Error as error:
            raise DelimitedError(f"cannot be split into cells ({error}); check its quotes", number + 1) from error


def read_delimited(data: bytes) -> Delimited:
    r"""Decode a file and find its delimiter.

    >>> list(read_delimited("size;bore\n\n12E475;1,5\n".encode("utf-16")).rows())
    [(1, ['size', 'bore']), (3, ['12E475', '1,5'])]
    """
    text, guessed = _decode(data)
    if declared := _DECLARED_DELIMITER.match(text):
        return Delimited(text[declared.end() :], declared[1], guessed)
    # A comma between digits may be a decimal mark, so it is no evidence for the delimiter.
    sample = _COMMA_IN_NUMBER.sub("", text[:_SAMPLE_CHARACTERS])
    return Delimited(text, max(_DELIMITERS, key=lambda delimiter: _score(sample, delimiter)), guessed)


def _decode(data: bytes) -> tuple[str, bool]:
    if data.startswith(_WORKBOOKS):
        raise DelimitedError("is a workbook or an archive, not text; save it as CSV")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    guessed = False
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise DelimitedError("is damaged or cut short; save it again as CSV UTF-8") from error
        text, guessed = data.decode("cp1252", errors="replace"), True
    if "\0" in text:
        raise DelimitedError("is not text; save it as CSV")
    # Some tools add a second byte-order mark, or end with the DOS end-of-file mark.
    return text.lstrip("\ufeff").rstrip("\x1a"), guessed


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 without a byte-order mark, by the zero byte in each ASCII character. Return its encoding."""
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _score(sample: str, delimiter: str) -> tuple[int, int]:
    """Rate a delimiter by the rows it splits, then by the cells it makes."""
    widths = []
    try:
        for record in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), _SAMPLE_ROWS):
            if len(record) > 1:
                widths.append(len(record))
    except csv.Error:
        pass  # Score the rows before the damage. `Delimited.rows` reports the error later.
    return len(widths), sum(widths)
