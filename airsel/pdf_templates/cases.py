"""The tables of load cases: a brief one on page one, and a full one among the calculations."""

from airsel.pdf_templates.layout.blocks import Strip, TableBlock, TableColumn, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import CAPTION, TextStyle
from airsel.selection.notation.case_tables import CaseTable

_LINE = TextStyle(7.2)


def case_table(pen: Pen, title: str, cases: CaseTable | None, width: float) -> list[Strip]:
    """Return a table of cases as a section; nothing if there is none."""
    if cases is None:
        return []
    first, *others = cases.headings
    table = TableBlock(
        pen, width, [TableColumn(first, 2.9, _LINE), *(TableColumn(each, 1, _LINE.right) for each in others)], 0.7
    )
    for row in cases.rows:
        table.row(row)
    return section(pen, title, width, [*table.strips, *paragraph(pen, cases.legend, width, CAPTION)])
