"""Reads the comments and text boxes of a sheet in an XLSX workbook."""

import posixpath
import re

from airsel.enquiries.cells import Sheet
from airsel.enquiries.formats.package import Handler, Package
from airsel.enquiries.records import column_index

_CELL = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
# What Excel writes in front of a comment that is a thread.
_THREADED = re.compile(r"(?s)\[Threaded comment\].*?Comment:")


class _Links(Handler):
    """Collects the parts that hold a sheet's comments and drawings."""

    def __init__(self) -> None:
        self.targets: dict[str, None] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if attributes.get("Type", "").endswith(("/comments", "/drawing")):
            self.targets[attributes.get("Target", "")] = None


class _Texts(Handler):
    """Adds the text of each comment and text box to a `Sheet`."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._cell, self._runs = sheet, "", list[str]()

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("comment", "sp"):
            self._cell, self._runs = attributes.get("ref", ""), []

    def end(self, name: str, text: str) -> None:
        if name in ("t", "p", "br"):
            self._runs.append(text if name == "t" else " ")
        elif name == "comment" and (cell := _CELL.match(self._cell)):
            self._sheet.comment(int(cell[2]), column_index(cell[1]), _THREADED.sub("", "".join(self._runs)))
        elif name == "sp":
            self._sheet.box("".join(self._runs))


def read_comments(package: Package, path: str, sheet: Sheet) -> None:
    """Add to `sheet` the comments and text boxes that its XML part, at `path`, links to."""
    folder, name = posixpath.split(path)
    links = _Links()
    if (listed := f"{folder}/_rels/{name}.rels").lower() in package.parts:
        package.parse(listed, links)
    for target in links.targets:
        part = posixpath.normpath(posixpath.join(f"/{folder}", target)).lstrip("/")
        if part.lower() in package.parts:
            package.parse(part, _Texts(sheet))
