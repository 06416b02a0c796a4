"""Reads an upload that is not a workbook."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse, islice

from airsel.catalog.delimited import Delimited, DelimitedError, read_delimited
from airsel.enquiries.cells import Line, RawCell, Sheet
from airsel.enquiries.formats.web_page import WebPage, is_web_page
from airsel.enquiries.headers import is_any_unit, known_heading
from airsel.enquiries.limits import (
    HEADER_SEARCH_ROWS,
    MAX_READ_COLUMNS,
    SpreadsheetError,
    too_many_columns,
    too_many_rows,
)
from airsel.enquiries.names import NAMES, name_key
from airsel.enquiries.prose import machines_in
from airsel.enquiries.stems import found_in
from airsel.quantities.numbers import quote

SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."
PASTE = "Copy its table or its text, and paste that into the portal's paste box or a text file."
_OTHER_FILES = (
    (rb"%PDF-", "a PDF", PASTE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", SAVE_AS),
    (rb"\x1f\x8b|Rar!|7z\xbc\xaf", "an archive", SAVE_AS),
    (rb"\{\\rtf", "a text document", PASTE),
    (rb"(?is)(\xef\xbb\xbf)?\s*<\?xml(?!.*html)", "XML", SAVE_AS),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"', "JSON", SAVE_AS),
)
_OTHER_ENCODINGS = ("cp1251", "gb18030", "cp932", "cp1250")
_CHARSET = re.compile(rb"(?i)<meta[^>]{1,200}charset=[\"']?([\w-]{1,30})")
_CODE_PAGES = re.compile(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|shift_jis|euc|gb|big5|ascii|tis")
# Other code pages, read as Windows-1252, give runs of accented letters or signs in the middle of words.
_MISREAD = re.compile(r"\ufffd|[^\x00-\x7f\xa0]{4}|[A-Za-z][£¥¹³¿¯ŸŒ‚„†‡ˆ‰ƒ¤¢][a-z]|\b[£¥¯][^\W\d]|Ã[\xa0-\xbf]")
_NAME_ENCODING = "Save it as CSV UTF-8, or set the option encoding, such as cp1250, cp1251 or shift_jis."
# No file within the limits has so long a line, or `_MAX_LINES` lines. Both are cheap to check before splitting cells.
_ENDLESS_LINE = re.compile(r"(?<![^\r\n])[^\r\n]{1000000}")
_LONGEST_PROSE = 50_000
_MAX_LINES = 2_000_000


def read_text_file(data: bytes, encoding: str | None) -> Sheet:
    """Decode delimited text, a web page, or the text of a mail."""
    for signature, kind, advice in _OTHER_FILES:
        if re.match(signature, data[:200]):
            raise SpreadsheetError(f"The file is {kind}, not a spreadsheet. {advice}")
    try:
        file, notes = read_delimited(_to_utf8(data, encoding) if encoding else data), []
        if file.encoding_guessed and (encoding := _likely_encoding(data)):
            file, notes = read_delimited(_to_utf8(data, encoding)), [f"The file was read in the encoding {encoding}."]
    except DelimitedError as error:
        raise SpreadsheetError(f"The file {error}.") from error
    notes += [_guess_note(file.text)] if file.encoding_guessed else []
    if is_web_page(file.text):
        page = WebPage(file.text)
        sheet = page.sheet if "<table" in file.text.lower() else _of_prose(page.text) or page.sheet
        return replace(sheet, notes=notes)
    if max(file.text.count("\n"), file.text.count("\r")) > _MAX_LINES:
        raise too_many_rows()
    if _ENDLESS_LINE.search(file.text):
        raise too_many_columns("the line of over a million characters")
    prose = None if _is_table(file) else _of_prose(file.text)
    return replace(prose, notes=notes) if prose else Sheet(_lines(file), file.delimiter, notes)


def _is_table(file: Delimited) -> bool:
    """Return whether a row names two fields, or has a bare number and as many cells as the row above."""
    above = 0
    with suppress(DelimitedError):
        for _, cells in islice(file.rows(), HEADER_SEARCH_ROWS):
            has_number = any(re.fullmatch(r"[\d.,]+", cell) for cell in cells[1:])
            if (has_number and len(cells) == above) or sum(bool(known_heading(cell)) for cell in cells[:200]) > 1:
                return True
            above = len(cells)
    return False


def _of_prose(text: str) -> Sheet | None:
    """Return running text as a table with the description of a machine in each row, if it has any."""
    if len(text) > _LONGEST_PROSE or not (machines := machines_in(text)):
        return None
    rows: list[list[RawCell]] = [["Item", "Description"]]
    rows += [[number, each] for number, each in enumerate(machines, start=1)]
    return Sheet(enumerate(rows, start=1))


def _likely_encoding(data: bytes) -> str | None:
    """Return the code page that a web page declares, or else the one that decodes the most known names and units.

    Return None if no code page is clearly better than Windows-1252.
    """
    if stated := _CHARSET.search(data[:5000]):
        return stated[1].decode()
    scores = dict.fromkeys(("cp1252", *_OTHER_ENCODINGS), 0)
    for encoding in scores:
        with suppress(UnicodeDecodeError):
            words = set(re.findall(r"[^\W\d_]{2,}", data.decode(encoding)[:3000]))
            scores[encoding] = sum(map(_is_known, filterfalse(str.isascii, words)))
    best = max(scores, key=scores.__getitem__)
    is_clear = scores[best] > 1 or (scores[best] and _MISREAD.search(data[:3000].decode("cp1252", errors="replace")))
    return best if best != "cp1252" and is_clear else None


def _is_known(word: str) -> bool:
    return name_key(word) in NAMES or is_any_unit(word) or bool(found_in(word, "counts") or found_in(word, "devices"))


def _to_utf8(data: bytes, encoding: str) -> bytes:
    try:
        if not _CODE_PAGES.match(codecs.lookup(encoding).name):
            raise LookupError(encoding)
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        raise SpreadsheetError(f"The file is not in the encoding {quote(encoding)}. {_NAME_ENCODING}") from error
    except (LookupError, ValueError) as error:
        raise SpreadsheetError(f"The encoding {quote(encoding)} is not known. {_NAME_ENCODING}") from error


def _guess_note(text: str) -> str:
    if odd := _MISREAD.search(text):
        sample = quote(text[max(0, odd.start() - 10) : odd.end() + 10])
        raise SpreadsheetError(f"The file does not say its encoding, and {sample} looks misread. {_NAME_ENCODING}")
    return f"The file was read as Windows-1252 (Western European). Are any letters wrong? {_NAME_ENCODING}"


def _lines(file: Delimited) -> Iterator[Line]:
    try:
        for number, texts in file.rows():
            if any(texts[MAX_READ_COLUMNS:]):
                raise too_many_columns(f"row {number}")
            cells: list[RawCell] = [*texts[:MAX_READ_COLUMNS]]
            yield number, cells
    except DelimitedError as error:
        raise SpreadsheetError(f"Row {error.row} {error}.") from error
