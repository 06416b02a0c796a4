"""The embedded fonts: which one prints each character, how wide it is, and how a document encodes it."""

import io
import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from importlib.resources import files
from typing import Any, TypeVar

import pymupdf_fonts
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from airsel.pdf_templates.layout.embedding import LOCK, SharedFont

WIDEST_ASCII = 1.1  # em, in either weight

_REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
_TEXT_FONTS = {False: "figo", True: "figbo"}  # FiraGO, by boldness
_FALLBACKS = ("notos", "cjk")
# Every document encodes these characters first, so that most share one font subset, which is built only once.
_USUAL = "²³⁴·×÷−–—≤≥±°Ø•…‘’“”†‡√ΔΣαβηθπρτω"
_ORDINARY = re.compile(f"[ -~\n\xa0{_USUAL}]*")  # matches text that `printable` need not change
# In the text fonts these characters keep their ASCII codes, and a PDF string needs no escape for them.
_PLAIN = {code: chr(code) for code in range(32, 127) if code not in b"()\\"}

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Lazy(dict[_Key, _Value]):
    """A dict that computes and caches missing values, so that `str.translate` and `map` run at plain dict speed."""

    def __init__(self, find: Callable[[_Key], _Value]) -> None:
        self._find = find

    def __missing__(self, key: _Key) -> _Value:
        value = self[key] = self._find(key)
        return value


def text_font(bold: bool = False) -> TTFont:
    """Return the font of all text that needs no fallback."""
    return _font(_TEXT_FONTS[bold])


def printable(text: str) -> str:
    """Return the text as it will print: accents composed, and a visible mark for a character that no font has."""
    if _ORDINARY.fullmatch(text):
        return text
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").translate(_PRINTED)


def em_width(text: str, bold: bool) -> float:
    """Return the width of printable text at a size of one point."""
    return sum(map(_WIDTHS[bold].__getitem__, text))


class Encoder:
    """Turns printable text of one weight into the inside of a PDF string, for one document.

    Text is set at size 1 and scaled by the text matrix. So a character of another font can be encoded once, as
    "end the string, change font, show it, change back".
    """

    def __init__(self, canvas: Any, bold: bool) -> None:
        document = canvas._doc  # a font keeps its subsets by document, and the canvas has no accessor for its own
        self._document, self._bold = document, bold
        text_font(bold).splitString(_USUAL, document)
        self.font_name: str = text_font(bold).getSubsetInternalName(0, document)
        self.codes = Lazy(self._encode)
        self.codes.update(_PLAIN)

    def _encode(self, code_point: int) -> str:
        character = chr(code_point)
        font = _font_for(character, self._bold) or text_font(self._bold)
        [(subset, [code])] = font.splitString(character, self._document)
        name = font.getSubsetInternalName(subset, self._document)
        escaped = _PLAIN.get(code) or f"\\{code:03o}"
        return escaped if name == self.font_name else f")Tj {name} 1 Tf({escaped})Tj {self.font_name} 1 Tf("


def _font(name: str) -> TTFont:
    with LOCK:
        return _load(name)


@cache
def _load(name: str) -> TTFont:
    if name == "cjk":
        data = files(__package__).joinpath("wqy-microhei.ttc").read_bytes()  # NOTICE gives its source and licence
    else:
        data = pymupdf_fonts.fontbuffers[name]()
    font = SharedFont(f"airsel-{name}", io.BytesIO(data), asciiReadable=name in _TEXT_FONTS.values())
    pdfmetrics.registerFont(font)
    return font


def _font_for(character: str, bold: bool) -> TTFont | None:
    fonts = map(_font, (_TEXT_FONTS[bold], *_FALLBACKS))
    return next((font for font in fonts if font.face.charToGlyph.get(ord(character))), None)


def _printed(code_point: int) -> str:
    character = chr(code_point)
    if character in "\n\r\v\f\x85\u2028\u2029":
        return "\n"
    if character.isspace():
        return "\xa0" if character in "\xa0\u2007\u202f" else " "
    if unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return ""  # joiners, direction marks and variation selectors have no shape of their own
    # Set left to right, Hebrew and Arabic would read backwards.
    unfit = unicodedata.category(character) == "Cc" or unicodedata.bidirectional(character) in ("R", "AL")
    return _REPLACEMENT if unfit or not _font_for(character, bold=False) else character


def _character_width(character: str, bold: bool) -> float:
    character = " " if character.isspace() else character
    font = _font_for(character, bold) or text_font(bold)
    return float(font.stringWidth(character, 1))


_PRINTED = Lazy(_printed)
_WIDTHS = {bold: Lazy[str, float](partial(_character_width, bold=bold)) for bold in (False, True)}
