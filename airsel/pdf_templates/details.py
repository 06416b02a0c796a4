"""The catalog's facts about the unit: dimensions and errata."""

from itertools import groupby

from airsel.pdf_templates.layout.blocks import Strip, TableBlock, TableColumn, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import CAPTION, SMALL
from airsel.selection.result import Candidate, Result


def dimensions(pen: Pen, unit: Candidate, width: float) -> list[Strip]:
    """Return a table of every dimension in inches and millimetres, grouped by the catalog form that gives it."""
    columns = [TableColumn("Letter", 7.5, SMALL.strong), TableColumn("Dimension", 52, SMALL)]
    table = TableBlock(
        pen, width, [*columns, TableColumn("in", 18, SMALL.right), TableColumn("mm", 16, SMALL.right)], padding=0.7
    )
    for source, listed in groupby(unit["dimensions"], key=lambda dimension: dimension["source"]):
        table.group(source)
        for dimension in listed:
            values = [dimension["inch"] or dimension["text"] or "", dimension["mm"] or ""]
            table.row([dimension["symbol"], dimension["description"] or ("see the form", CAPTION), *values])
    missing = "The catalog data has no dimension table for this unit. Ask the factory for a drawing."
    return section(pen, "Dimensions", width, table.strips or paragraph(pen, missing, width))


def errata(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return a table of the catalog's errata that concern the unit."""
    shares = {"Where": 26, "Printed": 13, "Used": 13, "Confidence": 10, "Why": 44}
    table = TableBlock(pen, width, [TableColumn(title, share, SMALL) for title, share in shares.items()], padding=1.4)
    for erratum in result["errata"]:
        where = ", ".join(filter(None, (erratum["form"], erratum["size"], erratum["column"])))
        table.row([where, erratum["printed"], erratum["used"], erratum["confidence"], erratum["why"]])
    return table.strips
