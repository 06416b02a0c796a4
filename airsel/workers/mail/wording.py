"""What the messages say. The verdict comes first, so that a subject that is cut short still tells it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from airsel.pdf_templates.choices import changes
from airsel.selection.notation.labels import VERDICTS
from airsel.selection.notation.phrases import arrangement
from airsel.selection.result import Result
from airsel.workers.mail.letter import Letter, Tone, one_line

_TONES: dict[str, Tone] = {"selected": "good", "provisional": "caution", "no_fit": "bad"}
_ROWS = {**VERDICTS, "invalid": "Invalid", "failed": "Failed"}


def selection_letter(result: Result, site_name: str) -> Letter:
    """Return the letter that goes with a sheet."""
    unit, verdict = result["selection"], result["verdict"]
    headline = f"{VERDICTS[verdict]}: {unit['name'] if unit else 'no unit is selected'}"
    if verdict == "provisional":
        headline += ", confirm before ordering"
    facts = {"Reference": result["reference"], "Customer": result["customer"], "Duty": result["duty_title"]}
    if unit:
        facts |= {
            "Unit": f"{unit['name']}, {unit['description']}",
            "Arrangement": arrangement(unit),
            "Element number": unit["part_number"],
            "Assembly number": unit["assembly_part_number"],
            "Quantity": str(result["quantity"]),
        }
    return Letter(
        subject=_subject(headline, result["reference"]),
        tone=_TONES[verdict],
        headline=headline,
        lead=result["summary"],
        lists=[
            ("Confirm before ordering", result["to_confirm"]),
            ("Warnings" if unit else "Warnings for the nearest miss", result["warnings"]),
            ("Any one of these changes would work", changes(result)),
        ],
        facts=_given(facts.items()),
        closing=["The attached sheet gives every check, figure and assumption."],
        footer=_footer(site_name),
    )


def batch_letter(counts: Mapping[str, int], *, file_name: str, reference: str, site_name: str) -> Letter:
    """Return the letter that goes with a bulk quote."""
    total, provisional = counts["total"], counts["provisional"]
    unsized = total - counts["selected"] - provisional
    headline = f"Bulk quote: {counts['selected']:,} of {_rows(total)} selected"
    headline += f", {provisional:,} provisional" if provisional else ""
    cautions = [
        provisional and f"{_rows(provisional)} must be confirmed before ordering.",
        unsized and f"{_rows(unsized)} got no unit; the workbook says why.",
    ]
    facts = [(label, f"{counts[status]:,}") for status, label in _ROWS.items() if counts[status]]
    return Letter(
        subject=_subject(headline, reference or file_name),
        tone="good" if not any(cautions) else "bad" if unsized == total else "caution",
        headline=headline,
        lead=" ".join(text for text in cautions if text) or "Every row has a unit that passes every check.",
        lists=[],
        facts=_given([("Reference", reference), ("File", file_name), ("Rows", f"{total:,}"), *facts]),
        closing=[
            "The summary lists the parts. The workbook has each row with its result, to correct and upload again."
        ],
        footer=_footer(site_name),
    )


def too_large(names: Sequence[str], batch_id: str, links_expire: datetime | None) -> str:
    """Return how to get the files that are not attached."""
    one = len(names) == 1
    opening = f"{' and '.join(names)} {'is' if one else 'are'} too large to attach."
    if links_expire is None:
        return f"{opening} Ask whoever requested this quote to download {'it' if one else 'them'} (batch {batch_id})."
    until = f"{links_expire.day} {links_expire:%B %Y, %H:%M} UTC"
    return f"{opening} {'The link works' if one else 'The links work'}, with no sign-in, until {until}."


def sheet_name(result: Result) -> str:
    """Return the sheet's file name: of the reference, only letters and digits."""
    words = re.findall(r"[^\W_]+", (result["reference"] or "")[:40])
    return "-".join(["selection", *words]) + ".pdf"


def _subject(headline: str, reference: str | None) -> str:
    return f"{headline} ({one_line(reference, 80)})" if reference else headline


def _given(facts: Iterable[tuple[str, str | None]]) -> list[tuple[str, str]]:
    return [(label, one_line(value)) for label, value in facts if value]


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def _footer(site_name: str) -> str:
    return f"Calculated by Airsel{f' for {site_name}' if site_name else ''}. This is not the manufacturer's approval."
