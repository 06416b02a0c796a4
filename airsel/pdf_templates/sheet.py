"""The selection sheet: which sections it has, and in what order."""

import datetime

from airsel.pdf_templates import answer
from airsel.pdf_templates.document import Document
from airsel.pdf_templates.layout.blocks import bullets, section
from airsel.pdf_templates.style import SheetStyle
from airsel.selection.result import Result


def render_sheet(result: Result, *, issued: datetime.date, style: SheetStyle = SheetStyle()) -> bytes:  # noqa: B008
    """Return the sheet of a result as a PDF. Raises `LogoError` if the style's logo cannot be read."""
    document = Document(style, result["units"], first_page_reserve=answer.SIGNATURES_HEIGHT + 6)
    pen, width, flow, unit = document.pen, document.width, document.flow, result["selection"]
    flow.add([*answer.job(pen, result, width), *answer.verdict(pen, result, width)])
    flow.add(answer.callout(pen, "Confirm before ordering", result["to_confirm"], width))
    flow.add(answer.callout(pen, "Warnings", result["warnings"], width))
    if unit:
        flow.add(section(pen, "Checks", width, answer.checks(pen, unit, result["units"], width)))
        flow.add(answer.parts(pen, result, unit, width))
    flow.add(section(pen, "Notes", width, bullets(pen, result["notes"], width)))
    document.foot_of_first_page(answer.signatures(pen, width))
    return document.finish(
        title="Selection sheet",
        subject=result["summary"],
        reference=result["reference"] or "",
        issued=issued,
        catalog_version=result["catalog_version"],
    )
