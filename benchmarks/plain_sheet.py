"""The baseline for a sheet: its text in plain platypus, a Paragraph per cell, with no chart or drawing."""

import html
import io
import json
import shutil
import subprocess
import sys
from datetime import date
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import pymupdf_fonts
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from airsel import Result
from airsel.pdf_templates import render_sheet, working
from airsel.pdf_templates.layout import blocks

Rows = list[list[str]]


def texts_of(results: list[Result]) -> list[list[Rows]]:
    """Return the text of each sheet. It is taken from the plain source, since compiled code cannot be patched."""
    with TemporaryDirectory() as folder:
        for package in ("airsel", "benchmarks"):
            source = Path(__file__).parents[1] / package
            shutil.copytree(source, Path(folder, package), ignore=shutil.ignore_patterns("*.so"))
        command = [sys.executable, "-m", __name__]
        found = subprocess.check_output(command, input=json.dumps(results), cwd=folder, text=True)
    return json.loads(found)


def _text_of(result: Result) -> list[Rows]:
    """Return the tables and lists that the real sheet lays out. Headings and captions are left out."""
    tables: dict[object, Rows] = {}
    real_row, real_pairs, real_paragraph = blocks.TableBlock.row, working.pairs, blocks.paragraph

    def row(table: Any, cells: Any, note: str = "") -> None:
        texts = [cell if isinstance(cell, str) else cell[0] for cell in cells if not callable(cell)]
        tables.setdefault(table, []).append(texts)
        real_row(table, cells, note)

    def pairs(pen: Any, rows: Any, width: float) -> Any:
        tables[object()] = rows = [list(pair) for pair in rows]
        return real_pairs(pen, rows, width)

    def paragraph(pen: Any, text: str, *rest: Any) -> Any:
        tables[object()] = [[text]]
        return real_paragraph(pen, text, *rest)

    with (
        patch.object(blocks.TableBlock, "row", row),
        patch.object(working, "pairs", pairs),
        patch.object(blocks, "paragraph", paragraph),
    ):
        render_sheet(result, issued=date.today())
    legend = [[symbol["symbol"], f"{symbol['meaning']}, {symbol['unit']}"] for symbol in result["symbols"]]
    # A sheet that would overrun is laid out again in smaller type; count its text once.
    return [
        rows for index, rows in enumerate(tables.values()) if rows and rows not in list(tables.values())[:index]
    ] + [legend] * bool(legend)


@cache
def _style() -> ParagraphStyle:
    registerFont(TTFont("Plain", io.BytesIO(pymupdf_fonts.fontbuffers["figo"]())))
    return ParagraphStyle("cell", fontName="Plain", fontSize=7.6, leading=9.7)


def render_plain(tables: list[Rows]) -> bytes:
    """Return the PDF."""
    story = [
        Table([[Paragraph(html.escape(cell), _style()) for cell in row] for row in rows], 520 / max(map(len, rows)))
        for rows in tables
    ]
    file = io.BytesIO()
    SimpleDocTemplate(file, pagesize=LETTER, leftMargin=40, rightMargin=40, topMargin=40, bottomMargin=40).build(story)
    return file.getvalue()


if __name__ == "__main__":
    json.dump([_text_of(result) for result in json.load(sys.stdin)], sys.stdout)
