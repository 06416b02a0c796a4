"""The selection sheet: which sections it has, and in what order."""

import datetime
from operator import itemgetter

from airsel.pdf_templates import answer, choices, details, fitting, working
from airsel.pdf_templates.cases import case_table
from airsel.pdf_templates.charts import charts
from airsel.pdf_templates.document import Document, Frame
from airsel.pdf_templates.drive_train import diagram
from airsel.pdf_templates.layout.blocks import Strip, bullets, gap, height_of, section, stack
from airsel.pdf_templates.layout.flow import GUTTER, split
from airsel.pdf_templates.outline import schematic
from airsel.pdf_templates.style import UNSIGNED, SheetStyle, Signatures
from airsel.quantities.reading import System
from airsel.selection.notation.case_tables import brief_table, full_table
from airsel.selection.notation.phrases import LEGEND, open_points
from airsel.selection.result import Candidate, Result

Sections = list[list[Strip]]
Columns = list[tuple[float, list[Strip]]]  # each with its left edge

_PLAIN = SheetStyle()
_MOST_PAGES = 4
_TALLEST_FOOT = 200  # a taller list of safety assumptions is not pinned to page one's foot, so it can cross pages
# The type scales to try, each with the most lines of calculation that usually fit four Letter pages with a drawing.
_SCALES = {1: 26, 0.93: 36, 0.87: 54, 0.84: 60}


def render_sheet(
    result: Result, *, issued: datetime.date, style: SheetStyle = _PLAIN, signatures: Signatures = UNSIGNED
) -> bytes:
    """Return the sheet of a result as a PDF. Raises `LogoError` if the style's logo cannot be read."""
    largest, *smaller = _scales(result)
    document, overruns = _lay_out(result, style, signatures, largest)
    for scale in smaller:
        if overruns:
            # On a tie the larger type stays.
            document, overruns = min(
                (document, overruns), _lay_out(result, style, signatures, scale), key=itemgetter(1)
            )
    chosen = result["selection"]
    subject = "No fit: no unit is selected"
    if chosen:
        subject = f"{chosen['name']}: {chosen['verdict'] if chosen['checks'] else 'no duty was checked'}"
    reference, version = result["reference"] or "", result["catalog_version"]
    return document.finish(Frame("Selection sheet", subject, reference, issued, version, LEGEND))


def _scales(result: Result) -> list[float]:
    """Return the type scales that are likely to fit, largest first. Each try costs a whole layout."""
    chosen = result["selection"]
    lines = len(result["calculation"]) + 2 * len(chosen["checks"]) + len(chosen.get("cases", [])) // 2 if chosen else 0
    return [scale for scale, most in _SCALES.items() if lines <= most] or list(_SCALES)


def _lay_out(result: Result, style: SheetStyle, signatures: Signatures, scale: float) -> tuple[Document, int]:
    """Lay out the sheet at one scale. Return the document and its overrun, which is 0 if everything fits.

    The answer and the drive train each add 1 if they run past page one, and so does each page beyond `_MOST_PAGES`.
    """
    document = Document(style, result["units"], answer.SIGNATURES_HEIGHT + 6, scale)
    pen, width, flow = document.pen, document.width, document.flow
    chosen, miss = result["selection"], next(iter(result["nearest_misses"]), None)
    # Each section about a unit that failed says so in its own heading, in case its page is read alone.
    caveat = f" for {miss['name']}, which is NOT SELECTED" if miss else ""
    foot = _answer(document, result, chosen or miss, caveat, signatures)
    answer_overruns = len(flow.pages) > 1
    drive_train_overruns = _after_the_parts(document, result)
    drawing, for_the_fitter = _unit(document, chosen, result["units"]) if chosen else ([], [])
    if result["duty"] == "replace":
        _closing(document, drawing, [*_replacement(document, result), *for_the_fitter])
    else:
        remarks = _application(document, result, _remarks(document, result, caveat))
        last = [*remarks, *for_the_fitter, choices.alternatives(pen, result, width), choices.others(pen, result, width)]
        _closing(document, drawing, _working(document, result, chosen or miss, caveat, last))
    document.foot_of_first_page(foot)
    return document, answer_overruns + drive_train_overruns + max(len(flow.pages) - _MOST_PAGES, 0)


def _answer(document: Document, result: Result, unit: Candidate | None, caveat: str, signatures: Signatures) -> Strip:
    """Add the answer, and return the foot of page one: the signatures, under the assumptions that bear on safety."""
    pen, width, add = document.pen, document.width, document.flow.add
    questions, points = open_points(result)
    safety = answer.safety(pen, result, width)
    foot = safety if height_of(safety) < _TALLEST_FOOT else []
    document.flow.reserve(height_of(foot))
    add([*answer.job(pen, result, width), *answer.verdict(pen, result, width), *answer.companion(pen, result, width)])
    add(answer.callout(pen, "Questions to answer before ordering", [sentence for _, sentence in questions], width))
    add(answer.callout(pen, "Confirm before ordering", points, width))
    add([] if foot else safety)
    advice = "A change would give a better unit" if result["selection"] else "Any one of these changes would work"
    add(answer.callout(pen, advice, choices.changes(result), width))
    add(answer.callout(pen, f"Warnings{caveat}", result["warnings"], width))
    add(choices.nearest_misses(pen, result, width))
    if unit and unit["checks"]:
        add(section(pen, f"Checks{caveat}", width, answer.checks(pen, unit, result["units"], width)))
        add(case_table(pen, f"Load cases{caveat}", brief_table(unit, result["units"]), width))
    if result["selection"]:
        add(answer.parts(pen, result, result["selection"], width))
    height = stack(pen, [*foot, gap(4), answer.signatures(pen, width, signatures)], 0, 0)
    return Strip(height, pen.take())


def _after_the_parts(document: Document, result: Result) -> bool:
    """Add what is still to specify and the drive train. Return whether the drive train misses page one."""
    pen, width, flow = document.pen, document.width, document.flow
    train = section(pen, "Drive train", width, diagram(pen, result.get("drive_train", []), width))
    to_specify = answer.to_specify(pen, result["selection"], width) if result["selection"] else []
    # If page one has room for the drive train but not for both, the list to specify comes second.
    is_crowded = flow.fits(train) and not flow.fits([*to_specify, *train])
    flow.add(train if is_crowded else [*to_specify, *train])
    overruns = len(flow.pages) > 1
    flow.add(to_specify if is_crowded else [])
    return overruns


def _remarks(document: Document, result: Result, caveat: str) -> Sections:
    """Return the assumptions, notes and errata: sections that can go wherever there is room."""
    pen, width = document.pen, document.width
    notes = [note for note in result["notes"] if note not in result["warnings"]]
    assumptions = [text for text in result["assumptions"] if text not in result.get("safety_assumptions", [])]
    return [
        section(pen, "Assumptions", width, bullets(pen, assumptions, width)),
        section(pen, f"Notes{caveat}", width, bullets(pen, notes, width)),
        section(pen, f"Catalog errata{caveat}", width, details.errata(pen, result, width)),
    ]


def _application(document: Document, result: Result, remarks: Sections) -> Sections:
    """Add the inputs, requirement and operating window. Fill page one with the `remarks` that fit; return the rest."""
    pen, flow, chosen = document.pen, document.flow, result["selection"]
    each, lefts = split(document.width, 3 if chosen else 2, gutter=12)
    columns = [working.application(pen, result, each), working.requirement(pen, result, each)]
    if chosen:
        columns.append(working.window(pen, chosen, result["units"], each, result["device"]))
    if not flow.fits(*columns):
        remarks = flow.fill(remarks)
    flow.beside(*zip(lefts, columns, strict=True))
    flow.add(working.descriptions(pen, result, document.width))
    if len(flow.pages) == 1:
        remarks = flow.fill(remarks)
        flow.turn()
    return remarks


def _working(document: Document, result: Result, unit: Candidate | None, caveat: str, last: Sections) -> Sections:
    """Add the calculation, load cases, checks' working, symbols and charts.

    Sections from `last` fill any gap before a block that needs a new page. Return the sections that are left.
    """
    pen, width, flow, units = document.pen, document.width, document.flow, result["units"]

    def add_whole(strips: list[Strip], fillers: Sections) -> Sections:
        fillers = fillers if flow.fits(strips) else flow.fill(fillers)
        flow.beside((0, strips))
        return fillers

    flow.add(section(pen, f"Calculation{caveat}", width, working.calculation(pen, result, width)))
    if unit:
        last = add_whole(case_table(pen, f"Every load case{caveat}", full_table(unit, units), width), last)
        flow.add(section(pen, f"Working of the checks{caveat}", width, working.check_working(pen, result, unit, width)))
    flow.add(section(pen, "Symbols", width, working.symbols(pen, result, width)))
    return add_whole(section(pen, f"Charts{caveat}", width, charts(pen, result["charts"], units, width)), last)


def _replacement(document: Document, result: Result) -> Sections:
    """Add the spares, alternatives and inputs of a `replace` duty, which has no calculation.

    Return the sections that are still to be placed.
    """
    pen, width, add = document.pen, document.width, document.flow.add
    add(answer.spares(pen, result, width))
    add(choices.alternatives(pen, result, width))
    add([*working.application(pen, result, width / 3), *working.descriptions(pen, result, width)])
    return [*_remarks(document, result, ""), choices.others(pen, result, width)]


def _closing(document: Document, drawing: Columns, sections: Sections) -> None:
    """Add the drawing and the last sections. If the drawing needs a new page, sections fill the gap before it."""
    flow = document.flow
    if drawing:
        if not flow.fits(*(strips for _, strips in drawing)):
            sections = flow.fill(sections)
        flow.beside(*drawing)
    for strips in sections:
        flow.add(strips)


def _unit(document: Document, unit: Candidate, units: System) -> tuple[Columns, Sections]:
    """Return two columns, the outline and the dimensions, and the sections to print at full width.

    The notes on installing and the options each join the shorter column, unless they take less height at full width.
    """
    pen, width = document.pen, document.width
    left_width = width * 0.47
    right_width = width - left_width - GUTTER
    left = section(pen, "Outline", left_width, schematic(pen, unit, units, left_width))
    right = details.dimensions(pen, unit, right_width)
    others = [fitting.air_system(pen, unit, width)]

    def shorter() -> tuple[list[Strip], float]:
        return (left, left_width) if height_of(left) < height_of(right) else (right, right_width)

    column, narrow = shorter()
    column += working.labelled(pen, "Installation", unit["installation"], units, narrow)
    for part in (fitting.installing, fitting.extras):
        column, narrow = shorter()
        beside, across = part(pen, unit, narrow), part(pen, unit, width)
        if height_of(beside) - abs(height_of(left) - height_of(right)) < height_of(across):
            column += beside
        else:
            others.append(across)
    return [(0, left), (left_width + GUTTER, right)], others
