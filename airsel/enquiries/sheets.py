"""Opens a file of any format, and chooses the sheets that hold its requests."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from airsel.enquiries.cells import Book, Line, Sheet, column_letter, text_of
from airsel.enquiries.choices import Choices
from airsel.enquiries.formats.mail import Mail, is_mail, read_mail
from airsel.enquiries.formats.marks import ods_marks, xls_marks
from airsel.enquiries.formats.other_workbooks import OtherWorkbook
from airsel.enquiries.formats.package import Package
from airsel.enquiries.formats.text_file import PASTE, SAVE_AS, read_text_file
from airsel.enquiries.formats.web_page import WebPage
from airsel.enquiries.formats.workbook import Workbook
from airsel.enquiries.layout import NO_HEADER, Header, guess_header, read_top
from airsel.enquiries.layout.asides import Aside, gives_settings
from airsel.enquiries.layout.parts import may_be_a_demand
from airsel.enquiries.limits import OptionError, SeveralSheets, SpreadsheetError
from airsel.enquiries.remarks import MAIL, loose_numbers, read_remark, read_statement
from airsel.enquiries.template import GUIDE_TITLES
from airsel.quantities.numbers import quote
from airsel.selection.inputs.fields import COMMON_FIELDS

ALL_SHEETS = "*"
_MOST_SHEETS = 200
_LONGEST_MAIL = 20_000


class Opened(NamedTuple):
    """A sheet whose top lines have been read. `name` is None for a text file."""

    name: str | None
    sheet: Sheet
    top: list[Line]


class Contents(NamedTuple):
    """The sheets of a file: those to read, each with its header, and the others."""

    chosen: list[tuple[Opened, Header]]
    others: list[Opened]
    names: list[str]
    with_requests: list[str]


def open_file(data: bytes, encoding: str | None, wanted: str | None) -> tuple[list[Opened], list[str]]:
    """Open the `wanted` sheet, or else every visible one. Return those, and the names of all the file's sheets.

    The file's format is detected from its content.
    """
    if not data.strip():
        raise SpreadsheetError("The file is empty.")
    if is_mail(data):
        return _open_mail(read_mail(data), encoding, wanted)
    return _open(data, encoding, wanted)


def _open(data: bytes, encoding: str | None, wanted: str | None) -> tuple[list[Opened], list[str]]:
    if not (book := _open_book(data)):
        sheet = read_text_file(data, encoding)
        return [Opened(None, sheet, read_top(sheet))], []
    names = [name for name in book.names if wanted and name.casefold() == wanted.strip().casefold()]
    if not names and wanted and not wants_all(wanted):
        raise OptionError("sheet", f"There is no sheet {quote(wanted)}. The sheets are {listed(book.names)}.")
    if len(names := names or book.visible) > _MOST_SHEETS:
        raise SpreadsheetError(f"The workbook has over {_MOST_SHEETS} sheets. Name one with the option sheet.")
    sheets = zip(names, map(book.sheet, names), strict=True)
    return [Opened(name, sheet, read_top(sheet)) for name, sheet in sheets], book.names


def _open_mail(mail: Mail, encoding: str | None, wanted: str | None) -> tuple[list[Opened], list[str]]:
    """Return the sheets of a mail's attachments, with its body as a cover sheet, and the attachments' sheet names.

    If no spreadsheet is attached, the body is the enquiry.
    """
    text = mail.text if mail.text.strip() else WebPage(mail.page).text
    notes = [f"Attached, and not read: {listed(mail.others)}."] if mail.others else []
    if not mail.tables:
        sheet = read_text_file((f"<html>{mail.page}" if "<table" in mail.page.lower() else text).encode(), None)
        if not guess_header(top := read_top(sheet), Choices().meant) and notes:
            raise SpreadsheetError(f"The mail's text describes no machine. {notes[0]} {PASTE}")
        sheet.notes.extend(notes)
        return [Opened(None, sheet, top)], []
    opened = []
    for name, data in list(mail.tables.items())[:_MOST_SHEETS]:
        for each in _open(data, encoding, None)[0]:
            each.sheet.notes.extend(notes)
            opened.append(each._replace(name=f"{name}: {each.name}" if each.name else name))
    names = [each.name or "" for each in opened]
    if wanted and not wants_all(wanted) and not (opened := [each for each in opened if each.name == wanted.strip()]):
        raise OptionError("sheet", f"There is no sheet {quote(wanted)}. The sheets are {listed(names)}.")
    paragraphs = [" ".join(each.split()) for each in re.split(r"\n\s*\n", text[:_LONGEST_MAIL]) if each.strip()]
    cover: list[Line] = [(number, [each]) for number, each in enumerate(paragraphs, start=1)]
    return [*opened, Opened(MAIL, Sheet(iter(())), cover)], names


def wants_all(wanted: str | None) -> bool:
    """Return whether the option `sheet` asks for every sheet with requests."""
    return (wanted or "").strip().lower() in (ALL_SHEETS, "all")


def _open_book(data: bytes) -> Book | None:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        package = Package(data)
        if "content.xml" not in package.parts or b"opendocument.text" in data[:200]:
            return Workbook(data)
        if b"encryption-data" in package.head("META-INF/manifest.xml"):
            raise SpreadsheetError("The workbook has a password. Save it without one.")
        marks = ods_marks(package)  # before calamine runs, because this enforces the limit on unpacked size
        return OtherWorkbook(data, lambda: marks)
    if not data.startswith(b"\xd0\xcf\x11\xe0"):
        return None
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise SpreadsheetError("The workbook has a password. Save it without one.")
    if "WordDocument".encode("utf-16-le") in data or "__substg1.0_".encode("utf-16-le") in data:
        raise SpreadsheetError(f"The file is a Word document or an Outlook message. {PASTE}")
    if "Workbook".encode("utf-16-le") not in data:
        raise SpreadsheetError(f"The file is in an old Office format, and no workbook of Excel 97 or later. {SAVE_AS}")
    return OtherWorkbook(data, partial(xls_marks, data))


def choose_sheets(opened: list[Opened], names: list[str], choices: Choices, *, read_all: bool) -> Contents:
    """Choose the one sheet that has requests, or with `read_all` every such sheet. If none has, take the likeliest."""
    found = [(each, header) for each in opened if (header := guess_header(each.top, choices.meant))]
    found = [(each, header) for each, header in found if each.top[0][1][0] not in GUIDE_TITLES]
    if not found:
        place = f"Sheet {quote(opened[0].name)}: " if opened and opened[0].name else ""
        raise SpreadsheetError(place + NO_HEADER)
    filled = [(each, header) for each, header in found if header.across or each.top[-1][0] > header.row] or found
    best = max(header.rank for _, header in filled)
    # If one sheet has a duty column, a sheet without one may be just a list of motors. Skip it, unless the user gave a
    # duty or asked for all sheets.
    least = min(best, 1) if choices.duty or read_all else best
    chosen = (
        [pair for pair in filled if pair[1].rank >= least] if best else [max(filled, key=lambda p: len(p[1].fields))]
    )
    with_requests = [each.name or "" for each, _ in chosen]
    if chosen[1:] and not read_all:
        raise SeveralSheets(
            f"More than one sheet holds requests: {listed(with_requests)}. "
            f"Name one with the option sheet, or set it to {ALL_SHEETS} to read them all."
        )
    tables = {each.name for each, header in found if header.rank and not header.across}
    tables |= {each.name for each, _ in chosen}
    return Contents(chosen, [each for each in opened if each.name not in tables], names, with_requests)


def cover_notes(others: list[Opened]) -> Iterator[Aside]:
    """Yield the lines at the top of other sheets that state units or conditions, as a cover sheet may."""
    for name, _, top in others:
        if name == MAIL:
            yield from _of_a_mail([text_of(cells[0]) for _, cells in top])
            continue
        for number, cells in top if top and top[0][1][0] not in GUIDE_TITLES else ():
            first = next(at for at, cell in enumerate(cells) if cell != "")
            aside = Aside(number, f"{(name or '')[:40]}!{column_letter(first)}{number}", [c for c in cells if c != ""])
            if (
                len(aside.cells) <= 3
                and " " in aside.text
                and (gives_settings(aside) or _states_conditions(aside.text))
            ):
                yield aside


def _of_a_mail(paragraphs: list[str]) -> Iterator[Aside]:
    """Yield each paragraph that may affect the rows, then the others joined as one. Short greetings are dropped."""
    rest = []
    for number, text in enumerate(paragraphs, start=1):
        if read_remark(text) or may_be_a_demand(text) or loose_numbers(text):
            yield Aside(number, f"paragraph {number} of {MAIL}", [text])
        elif len(text.split()) > 5:
            rest.append(text)
    if rest:
        yield Aside(0, MAIL, [" ".join(rest)[:400]])


def _states_conditions(text: str) -> bool:
    if not (remark := read_remark(text)):
        return False
    has_figure = any(kind in ("pressure", "temperature", "rate") for kind, _ in remark.figures)
    return has_figure or any(read_statement(text)) or not remark.fields.isdisjoint(COMMON_FIELDS)


def listed(names: list[str]) -> str:
    """Return up to 50 names in quotes, separated by commas, for a message."""
    return ", ".join(map(quote, names[:50])) + (", …" if names[50:] else "")
