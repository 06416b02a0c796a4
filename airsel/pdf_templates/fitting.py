"""What the buyer and the fitter need beyond the parts: the air system, installing and upkeep, options and spares."""

from collections.abc import Sequence

from airsel.pdf_templates.air_circuit import circuit
from airsel.pdf_templates.layout.blocks import Strip, height_of, paragraph, section, stack
from airsel.pdf_templates.layout.flow import split
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import SMALL
from airsel.selection.notation.phrases import extra, with_source
from airsel.selection.result import Candidate, Note

_NARROWEST_COLUMN = 200


def air_system(pen: Pen, unit: Candidate, width: float) -> list[Strip]:
    """Return the schematic and its notes."""
    air = unit.get("air_system")
    body = [circuit(pen, air["devices"], width), *_notes(pen, air["notes"], width)] if air else []
    return section(pen, "Air system", width, body)


def installing(pen: Pen, unit: Candidate, width: float) -> list[Strip]:
    """Return the notes on installing, then those on upkeep."""
    notes = [*unit.get("installing", []), *unit.get("upkeep", [])]
    return section(pen, "Installing and upkeep", width, _notes(pen, notes, width))


def extras(pen: Pen, unit: Candidate, width: float) -> list[Strip]:
    """Return the options and the spare kits, a paragraph of each."""
    body = []
    for title, listed in (("Options", unit.get("order_options")), ("Spares", unit.get("spare_kits"))):
        if listed:
            body += paragraph(pen, f"{title}: {'; '.join(map(extra, listed))}.", width, SMALL, "•")
    return section(pen, "Options and spares, if wanted", width, body)


def _notes(pen: Pen, notes: Sequence[Note], width: float) -> list[Strip]:
    """Return a bulleted list: in two columns of about the same height, if there is room for two."""
    each, lefts = split(width, 2 if width > 2 * _NARROWEST_COLUMN else 1, gutter=10)
    items = [strip for note in notes for strip in paragraph(pen, with_source(note), each, SMALL, "•")]
    if len(lefts) == 1 or not items:
        return items
    cut = min(range(len(items), 0, -1), key=lambda at: max(height_of(items[:at]), height_of(items[at:])))
    return [Strip(max(stack(pen, items[:cut], lefts[0], 0), stack(pen, items[cut:], lefts[1], 0)), pen.take())]
