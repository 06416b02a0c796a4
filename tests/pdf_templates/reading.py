"""Makes sheets, and reads them back as a PDF viewer would."""

import datetime
import io
from collections import defaultdict

import pdfplumber
import pypdf

from airsel.catalog import default_catalog
from airsel.pdf_templates import SheetStyle, render_sheet
from airsel.selection.engine import select
from airsel.selection.inputs.examples import load_examples
from airsel.selection.validation.loading import load_request

ISSUED = datetime.date(2026, 3, 9)
SIDE_MARGIN, END_MARGIN = 39, 28


def result_of(raw, catalog=None):
    catalog = catalog or default_catalog()
    return select(load_request(raw, catalog), catalog)


def example(name, **changes):
    return result_of({**load_examples()[name], **changes})


def sheet(result, **style):
    return render_sheet(result, issued=ISSUED, style=SheetStyle(**style))


class Text(str):
    """Text that is searched without regard to spaces or to where its lines wrap."""

    def __new__(cls, text):
        return super().__new__(cls, "".join(text.split()))

    def __contains__(self, text):
        return super().__contains__(Text(text))

    def count(self, text):
        return super().count(Text(text))


def pages(pdf):
    return [Text(page.extract_text()) for page in pypdf.PdfReader(io.BytesIO(pdf), strict=True).pages]


def whole(pdf):
    return Text("".join(pages(pdf)))


def tidy_pages(pdf):
    """Return each page's text, having checked that nothing is outside the margins and no two characters overlap."""
    texts = []
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        for page in document.pages:
            for things in page.objects.values():
                for thing in things:
                    assert SIDE_MARGIN <= thing["x0"] <= thing["x1"] <= page.width - SIDE_MARGIN, thing
                    assert END_MARGIN <= thing["top"] <= thing["bottom"] <= page.height - END_MARGIN, thing
            assert not _overlaps(page.chars), f"page {page.page_number}"
            texts.append(Text("".join(char["text"] for char in page.chars)))
    return texts


def _overlaps(chars):
    found, cells = [], defaultdict(list)
    for char in chars:
        if char["text"].isspace():
            continue
        left, top, right, bottom = box = char["x0"] + 0.3, char["top"] + 0.5, char["x1"] - 0.3, char["bottom"] - 0.5
        for cell in {(x // 24, y // 24) for x in (left, right) for y in (top, bottom)}:
            found += [
                (char["text"], text, box)
                for text, other in cells[cell]
                if left < other[2] and other[0] < right and top < other[3] and other[1] < bottom
            ]
            cells[cell].append((char["text"], box))
    return found
