"""What the messages say. The verdict comes first, so that a subject that is cut short still tells it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from airsel.pdf_templates.choices import changes
from airsel.quotes.offer import Offer, by_text, long_date, questions_by_item, title_of, warnings_by_item
from airsel.selection.notation.labels import VERDICTS
from airsel.selection.notation.phrases import arrangement, money, open_points, safety_points
from airsel.selection.result import Result
from airsel.workers.mail.letter import Letter, LetterLink, Tone, one_line
from airsel.workers.mail.records import USUAL_FILES

_TONES: dict[str, Tone] = {"selected": "good", "provisional": "caution", "no_fit": "bad"}
_ROWS = {**VERDICTS, "invalid": "Invalid", "failed": "Failed"}
_LISTED = 12  # the most entries of each list that an offer's letter prints
_QUESTIONS = "The open questions are in the quote. Your answers could change what we offer."
_FILES = {
    "summary.pdf": "The summary lists the parts.",
    "results.xlsx": "The workbook has each row with its result, to correct and upload again.",
}


class AboutBatch(NamedTuple):
    """The facts that a batch's letter gives besides its row counts."""

    files: Sequence[str] = USUAL_FILES
    questioned: int = 0  # the rows with open questions
    revision: int = 1
    customer: str = ""


_FIRST = AboutBatch()


def selection_letter(result: Result, site_name: str) -> Letter:
    """Return the letter that goes with a sheet."""
    unit, verdict = result["selection"], result["verdict"]
    headline = f"{VERDICTS[verdict]}: {unit['name'] if unit else 'no unit is selected'}"
    closing = "The attached sheet gives every check, figure and assumption."
    if unit and result["duty"] == "replace":
        headline = f"Replacement: {unit['name']}, not checked against the duty"
        closing = "The attached sheet gives the unit's parts, spares and dimensions, and any others that fit."
    elif verdict == "provisional":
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
    if other := result.get("companion"):
        offered = f"{other['name']}, {VERDICTS[other['verdict']].lower()}; it is not on this sheet"
        label = "Matching brake" if result["device"] == "clutch" else "Matching clutch"
        facts[label] = offered if other["name"] else "None fits"
    questions, to_confirm = open_points(result)
    safety, conditions = safety_points(result)
    return Letter(
        subject=_subject(headline, result["reference"]),
        tone=_TONES[verdict],
        headline=headline,
        lead=result["summary"],
        lists=[
            ("Questions that could change the unit", [sentence for _, sentence in questions]),
            ("Confirm before ordering", to_confirm),
            ("Warnings" if unit else "Warnings for the nearest miss", result["warnings"]),
            ("Assumptions that bear on safety", safety),
            ("What the site must provide", conditions),
            ("Any one of these changes would work", changes(result)),
        ],
        facts=_given(facts.items()),
        closing=[closing],
        footer=_footer(site_name),
    )


def batch_letter(
    counts: Mapping[str, int], *, file_name: str, reference: str, site_name: str, about: AboutBatch = _FIRST
) -> Letter:
    """Return the letter that goes with a batch's working files."""
    total, provisional = counts["total"], counts["provisional"]
    headline = f"Bulk quote{_revision(about)}: {counts['selected']:,} of {_counted(total, 'row')} selected"
    headline += f", {provisional:,} provisional" if provisional else ""
    with_no_unit = "got no unit; the workbook says why" if "results.xlsx" in about.files else "got no unit"
    facts = [("Reference", reference), ("Customer", about.customer), ("File", file_name), ("Rows", f"{total:,}")]
    facts += [(label, f"{counts[status]:,}") for status, label in _ROWS.items() if counts[status]]
    return Letter(
        subject=_subject(headline, reference or file_name),
        tone=_tone(counts),
        headline=headline,
        lead=_cautions(counts, about, "row", with_no_unit) or "Every row has a unit that passes every check.",
        lists=[],
        facts=_given(facts),
        closing=_about_files(about),
        footer=_footer(site_name),
    )


def quote_letter(counts: Mapping[str, int], *, reference: str, site_name: str, about: AboutBatch) -> Letter:
    """Return the letter that goes with quote.pdf, which a customer reads."""
    headline = f"Quote{f' {one_line(reference, 80)}' if reference else ''}{_revision(about)}"
    cautions = _cautions(counts, about, "item", "could not be offered yet")
    return Letter(
        subject=f"{headline} from {site_name}" if site_name else headline,
        tone=_tone(counts),
        headline=headline,
        lead=f"The quote has {_counted(counts['total'], 'item')}. {cautions}".strip(),
        lists=[],
        facts=_given([("Customer", about.customer), ("From", site_name)]),
        closing=([_QUESTIONS] if about.questioned else []) + _about_files(about),
        footer=_footer(site_name),
    )


def offer_letter(offer: Offer) -> Letter:
    """Return the letter that goes with an offer."""
    headline, items, person = f"Quote {title_of(offer)}", offer["items"], offer["salesperson"]
    is_priced = any(item["amount"] and not item["optional"] for item in items)
    leaves_out = any(not (item["amount"] or item["optional"] or item["declined"]) for item in items)
    total = f"{money(offer['total'], offer['units'])} {offer['currency']}"
    has_sheets, is_certain = any(item["has_sheet"] for item in items), all(item["is_certain"] for item in items)
    lead = "Our offer comes with this message" + (", with a selection sheet for each machine." if has_sheets else ".")
    facts = {
        "For": offer["customer"]["name"],
        "Your reference": offer["reference"],
        "Total": (f"{total}, without the items that have no price yet" if leaves_out else total) if is_priced else "",
        "Valid until": offer["valid_until"] and long_date(offer["valid_until"]),
        "Your contact": ", ".join(filter(None, (person["name"], person["email"], person["phone"]))),
    }
    lists = {
        "Our questions to you": by_text("Item", questions_by_item(offer)),
        "Safety warnings": by_text("Item", warnings_by_item(offer)),
        f"Changes since revision {offer['revision'] - 1}": offer["changes"],
    }
    return Letter(
        subject=_subject(f"{headline} from {offer['seller']}" if offer["seller"] else headline, offer["reference"]),
        tone="good" if is_certain else "caution",
        headline=headline,
        lead=lead if is_certain else f"{lead} Some items are still to be confirmed.",
        lists=[(title, _first_few(texts)) for title, texts in lists.items()],
        facts=_given(facts.items()),
        closing=[],
        links=[LetterLink("our questions, with no login", url, "Answer")] if (url := offer["questions_url"]) else [],
        footer=_footer(offer["seller"]),
    )


def _first_few(texts: Sequence[str]) -> list[str]:
    rest = [f"The offer has {len(texts) - _LISTED:,} more."] if texts[_LISTED:] else []
    return [*(one_line(text, 1000) for text in texts[:_LISTED]), *rest]


def too_large(names: Sequence[str], batch_id: str, links_expire: datetime | None, noun: str = "batch") -> str:
    """Return how to get the files that are not attached."""
    one = len(names) == 1
    opening = f"{' and '.join(names)} {'is' if one else 'are'} too large to attach."
    if links_expire is None:
        return f"{opening} Ask whoever requested this {noun} to download {'it' if one else 'them'} ({noun} {batch_id})."
    until = f"{links_expire.day} {links_expire:%B %Y, %H:%M} UTC"
    return f"{opening} {'The link works' if one else 'The links work'}, with no sign-in, until {until}."


def sheet_name(result: Result) -> str:
    """Return the sheet's file name, which keeps only the letters and digits of the reference."""
    words = re.findall(r"[^\W_]+", (result["reference"] or "")[:40])
    return "-".join(["selection", *words]) + ".pdf"


def _subject(headline: str, reference: str | None) -> str:
    return f"{headline} ({one_line(reference, 80)})" if reference else headline


def _given(facts: Iterable[tuple[str, str | None]]) -> list[tuple[str, str]]:
    return [(label, one_line(value)) for label, value in facts if value]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _revision(about: AboutBatch) -> str:
    return f", revision {about.revision}" if about.revision > 1 else ""


def _cautions(counts: Mapping[str, int], about: AboutBatch, noun: str, with_no_unit: str) -> str:
    cautions = [
        (about.questioned, f"{'has' if about.questioned == 1 else 'have'} open questions"),
        (counts["provisional"], "must be confirmed before ordering"),
        (counts["total"] - counts["selected"] - counts["provisional"], with_no_unit),
    ]
    return " ".join(f"{_counted(count, noun)} {words}." for count, words in cautions if count)


def _tone(counts: Mapping[str, int]) -> Tone:
    if counts["selected"] == counts["total"]:
        return "good"
    return "caution" if counts["selected"] or counts["provisional"] else "bad"


def _about_files(about: AboutBatch) -> list[str]:
    sentences = [_FILES[name] for name in about.files if name in _FILES]
    return [" ".join(sentences)] if sentences else []


def _footer(site_name: str) -> str:
    return f"Calculated by Airsel{f' for {site_name}' if site_name else ''}. This is not the manufacturer's approval."
