"""A font that caches its embedded subsets. ReportLab's own would build and compress them again for every document."""

import threading
import zlib
from functools import lru_cache
from typing import Any, NamedTuple

from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream
from reportlab.pdfbase.ttfonts import FF_NONSYMBOLIC, FF_SYMBOLIC, SUBSETN, TTFont, makeToUnicodeCMap

# Guards what ReportLab shares between threads: each font's read position, and the registry of fonts.
LOCK = threading.RLock()


class SharedFont(TTFont):
    """A TrueType font that threads and documents can share."""

    def addObjects(self, doc: Any) -> None:
        """Add to a document the subsets, of up to 256 characters each, that it has used."""
        face: Any = self.face
        for number, code_points in enumerate(self.state[doc].subsets):
            name = (SUBSETN(number) + b"+" + face.name + face.subfontNameX).decode()
            subset = _subset(face, name, tuple(code_points))
            descriptor = {
                "Type": "/FontDescriptor",
                "FontName": PDFName(name),
                "Flags": face.flags & ~FF_NONSYMBOLIC | FF_SYMBOLIC,
                "FontBBox": PDFArray(face.bbox),
                "ItalicAngle": face.italicAngle,
                "Ascent": face.ascent,
                "Descent": face.descent,
                "CapHeight": face.capHeight,
                "StemV": face.stemV,
                "FontFile2": deflated_stream(subset.program, Length1=subset.length),
            }
            font = {
                "Type": "/Font",
                "Subtype": "/TrueType",
                "BaseFont": PDFName(name),
                "FirstChar": 0,
                "LastChar": len(code_points) - 1,
                "Widths": subset.widths,
                "ToUnicode": deflated_stream(subset.to_unicode),
                "FontDescriptor": doc.Reference(PDFDictionary(descriptor)),
            }
            key = self.getSubsetInternalName(number, doc).removeprefix("/")
            doc.idToObject["BasicFonts"].dict[key] = doc.Reference(PDFDictionary(font))
        del self.state[doc]


class _Subset(NamedTuple):
    program: bytes  # compressed, like `to_unicode`
    length: int  # of the program before it was compressed
    to_unicode: bytes
    widths: bytes  # a PDF array


@lru_cache(maxsize=32)
def _subset(face: Any, name: str, code_points: tuple[int, ...]) -> _Subset:
    with LOCK:
        program = face.makeSubset(code_points)
    to_unicode = makeToUnicodeCMap(name, code_points).encode()
    widths = " ".join(f"{face.getCharWidth(code_point):g}" for code_point in code_points)
    return _Subset(zlib.compress(program), len(program), zlib.compress(to_unicode), f"[{widths}]".encode())


def deflated_stream(compressed: bytes, **entries: int) -> PDFStream:
    """Return a stream of data that zlib has compressed already."""
    return PDFStream(PDFDictionary({"Filter": "/FlateDecode", **entries}), compressed)
