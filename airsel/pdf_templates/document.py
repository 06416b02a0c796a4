"""The frame that every document shares: paper, letterhead, running head and footer."""

import datetime
import io
import zlib
from typing import Any, NamedTuple, cast

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.embedding import deflated_stream
from airsel.pdf_templates.layout.flow import Flow
from airsel.pdf_templates.layout.fonts import Encoder, printable, text_font
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import CAPTION, CELL, RULE, SMALL, TextStyle, measure, shorten, wrap
from airsel.pdf_templates.style import SheetStyle, read_logo
from airsel.quantities.reading import System

# Streams are compressed; spelling them out in ASCII as well would only make every stored sheet a quarter larger.
rl_config.useA85 = 0

_MARGIN = 40
_TOP = 32
_LETTERHEAD = 36
_FOOTER = 54  # from the bottom edge up to the footer's rule
_LOGO_WIDTH = 144
_ZLIB_LEVEL = 3  # half the time of the default, for a file 5 % larger
_DISCLAIMER = "Calculated by Airsel. This is not the manufacturer's approval."


class Frame(NamedTuple):
    """The text of every page's header and footer. `subject` heads each page after the first."""

    title: str
    subject: str
    reference: str
    issued: datetime.date
    catalog_version: str
    legend: str = ""


class Document:
    """A PDF being laid out: draw with `pen`, add strips to `flow`, then call `finish`.

    `scale` shrinks what flows on the pages, but not their frame.
    """

    def __init__(self, style: SheetStyle, units: System, first_page_reserve: float = 0, scale: float = 1) -> None:
        paper = style.paper or ("letter" if units == "us" else "a4")
        size = {"letter": LETTER, "a4": A4}[paper]
        self._style, self._height = style, size[1]
        # Starting in our font keeps Helvetica, which is not embedded, out of the file. The stubs mistype that argument.
        font = cast(Any, text_font().fontName)
        self._canvas = Canvas(io.BytesIO(), size, invariant=1, initialFontName=font, lang="en")
        self.pen = Pen([Encoder(self._canvas, bold) for bold in (False, True)])
        self._scale, self._frame_width = scale, size[0] - 2 * _MARGIN
        self.width: float = self._frame_width / scale
        self._bottom = (self._height - _FOOTER - 6) / scale
        first_top, later_top = (_TOP + _LETTERHEAD + 8) / scale, (_TOP + 20) / scale
        self.flow = Flow((first_top, self._bottom - first_page_reserve), (later_top, self._bottom))

    def foot_of_first_page(self, strip: Strip) -> None:
        """Put a strip in the space reserved at the foot of the first page."""
        self.flow.pages[0].append((strip.drawn, 0, self._bottom - strip.height))

    def finish(self, frame: Frame) -> bytes:
        """Frame the pages and return the PDF."""
        canvas, pen = self._canvas, self.pen
        title, subject, issued = frame.title, frame.subject, frame.issued
        canvas.setTitle(printable(f"{title}: {frame.reference or subject}"))
        canvas.setSubject(printable(subject))
        canvas.setAuthor(printable(self._style.site_name or "Airsel"))
        canvas.setCreator("Airsel")
        canvas.setDateFormatter(lambda *_: f"D:{issued:%Y%m%d}")
        for number, page in enumerate(self.flow.pages, 1):
            if number == 1:
                self._letterhead(title, issued)
            else:
                self._running_head(title, subject)
            self._footer(frame, f"Page {number} of {len(self.flow.pages)}")
            canvas.translate(_MARGIN, self._height)
            canvas.addLiteral(pen.take())
            for placed in page:
                pen.place(*placed)
            canvas.scale(self._scale, self._scale)
            canvas.addLiteral(pen.take())
            canvas.showPage()
        for shown in cast(Any, canvas)._doc.Pages.pages:  # the canvas has no setting for the zlib level
            shown.Contents = deflated_stream(zlib.compress(shown.stream.encode(), _ZLIB_LEVEL))
        return bytes(canvas.getpdfdata())

    def _letterhead(self, title: str, issued: datetime.date) -> None:
        pen, large = self.pen, TextStyle(17, bold=True)
        pen.text(0, _TOP + 17, title, large)
        pen.text(0, _TOP + 30, f"Airflex clutches and brakes · {issued.isoformat()}", CELL.muted)
        right = self._frame_width - self._logo()
        style, room = TextStyle(10, bold=True).right, right - measure(title, large) - 40
        lines = wrap(self._style.site_name, style, room)
        lines[1:] = [shorten(" ".join(lines[1:]), style, room)] if lines[1:] else []
        pen.lines(right - room, _TOP + (_LETTERHEAD - len(lines) * style.leading) / 2, room, lines, style)
        pen.rule(0, _TOP + _LETTERHEAD + 3, self._frame_width, 1.6)

    def _logo(self) -> float:
        """Draw the logo, if there is one, and return the width it takes."""
        if self._style.logo is None:
            return 0
        logo = read_logo(self._style.logo)
        scale = min(_LOGO_WIDTH / logo.width, (_LETTERHEAD - 2) / logo.height)
        width, height = logo.width * scale, logo.height * scale
        bottom = self._height - _TOP - (_LETTERHEAD + height) / 2
        self._canvas.drawImage(ImageReader(logo.copy()), _MARGIN + self._frame_width - width, bottom, width, height)
        return width + 10

    def _running_head(self, title: str, subject: str) -> None:
        left = " · ".join(filter(None, (title, self._style.site_name)))
        self.pen.text(0, _TOP + 8, shorten(left, CELL, self._frame_width * 0.45), CELL.muted)
        self.pen.text(
            self._frame_width, _TOP + 8, shorten(subject, CELL.strong, self._frame_width * 0.53), CELL.strong.right
        )
        self.pen.rule(0, _TOP + 12, self._frame_width, 0.4, RULE)

    def _footer(self, frame: Frame, page: str) -> None:
        pen, top = self.pen, self._height - _FOOTER
        pen.rule(0, top, self._frame_width)
        stamp = f"Issued {frame.issued.isoformat()} · Catalog {frame.catalog_version}"
        reference = shorten(frame.reference, SMALL, self._frame_width - measure(stamp, SMALL) - 80)
        pen.text(0, top + 10, " · ".join(filter(None, (reference, stamp))), SMALL)
        pen.text(self._frame_width, top + 10, page, SMALL.strong.right)
        pen.text(0, top + 19, _DISCLAIMER, CAPTION)
        pen.text(self._frame_width, top + 19, frame.legend, CAPTION.right)
