"""A row's digest: the few facts that lists and exports need, so that they never have to unpack its full result."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NotRequired, TypedDict, get_args

from airsel.enquiries.records import Row, RowFault, Table, cell_text, describe_unread, fault_at, subject_of
from airsel.enquiries.records import RowStatus as RowStatus
from airsel.enquiries.records import errors_by_field as errors_by_field
from airsel.quantities.reading import System
from airsel.selection.notation.phrases import share_of
from airsel.selection.result import Candidate, Question, ReportedPart, Result, Verdict

ANSWERED: tuple[Verdict, ...] = get_args(Verdict)
FAULTY: tuple[RowStatus, ...] = ("invalid", "failed")


class DigestPart(TypedDict):
    """A part of one assembly."""

    name: str
    part_number: str | None
    options: str
    quantity: int
    price: str | None


class Digest(TypedDict):
    """The outcome of sizing one row. A field that does not apply is None or empty; prices are exact decimal strings."""

    row: int
    reference: str | None
    status: RowStatus
    summary: str | None
    quantity: int | None
    unit: str | None
    arrangement: str | None
    part_number: str | None
    parts: list[DigestPart]
    governing_check: str | None
    utilization: float | None
    to_confirm: list[str]  # the sentences of the questions come first
    questions: NotRequired[list[Question]]  # absent from digests stored by release 0.1.0
    subjects: NotRequired[list[str]]  # `subject_of` each question about the row's cells; those questions come first
    unread: NotRequired[list[str]]  # the texts that were not understood
    would_work: list[str]
    warnings: list[str]
    unit_price: str | None
    line_price: str | None
    currency: str | None  # of the price list in force when the row was sized
    units: System | None
    catalog_version: str | None
    faults: list[RowFault]


def unanswered(row: Row, status: RowStatus, faults: Sequence[RowFault] = ()) -> Digest:
    """Return the digest of a row that has no result."""
    reference = row["request"].get("reference") if isinstance(row["request"], dict) else None
    return {
        "row": row["row"],
        "reference": cell_text(reference)[:2000] or None if isinstance(reference, str | int | float) else None,
        "status": status,
        "summary": None,
        "quantity": None,
        "unit": None,
        "arrangement": None,
        "part_number": None,
        "parts": [],
        "governing_check": None,
        "utilization": None,
        "to_confirm": [],
        "questions": [],
        "subjects": [subject_of(doubt) for doubt in row.get("doubts", ())],
        "unread": [describe_unread(each) for each in row.get("unread", ())],
        "would_work": [],
        "warnings": [],
        "unit_price": None,
        "line_price": None,
        "currency": None,
        "units": None,
        "catalog_version": None,
        "faults": list(faults),
    }


def failed(row: Row, message: str) -> Digest:
    """Return the digest of a row that failed through Airsel's fault, and not because of its input."""
    return unanswered(row, "failed", [fault_at(row["row"], None, None, message)])


def answered(row: Row, result: Result, currency: str | None) -> Digest:
    """Return the digest of a row's result."""
    digest = unanswered(row, result["verdict"]) | {
        "reference": result["reference"],
        "summary": result["summary"],
        "quantity": result["quantity"],
        "to_confirm": result["to_confirm"],
        "questions": result.get("questions", []),
        "would_work": [change["text"] for change in (*result["changes"], result["combined_change"]) if change],
        "warnings": result["warnings"],
        "currency": currency,
        "units": result["units"],
        "catalog_version": result["catalog_version"],
    }
    if (chosen := result["selection"]) is None:
        return digest
    governing = next((check for check in chosen["checks"] if check["name"] == chosen["governing_check"]), None)
    price = chosen["price"]["amount"] if chosen["price"] else None
    return digest | {
        "unit": chosen["name"],
        "arrangement": chosen["arrangement"],
        "part_number": chosen["part_number"],
        "parts": [_part(part, chosen) for part in chosen["parts"]],
        "governing_check": governing["title"] if governing else None,
        "utilization": share_of(governing) if governing else None,
        "unit_price": price,
        "line_price": times(price, result["quantity"]),
    }


def _part(part: ReportedPart, chosen: Candidate) -> DigestPart:
    # The consolidated parts list mixes units, so a part not identified by its number or size must name its unit.
    name = part["name"]
    if name == "Element":
        name += f" {chosen['model']}"
    elif name.startswith(("Element, dual", "Complete")) or not (part["part_number"] or name.startswith("Rotorseal ")):
        name += f" for {chosen['name']}"
    return {
        "name": name,
        "part_number": part["part_number"],
        "options": part["options"],
        "quantity": part["quantity"],
        "price": part["price"]["amount"] if part["price"] else None,
    }


def times(price: str | None, quantity: int) -> str | None:
    """Return price × quantity as an exact decimal string; None if there is no price.

    >>> times("0.10", 3)
    '0.30'
    """
    return None if price is None else f"{Decimal(price) * quantity:f}"


def asked_for_all(table: Table, digest: Digest) -> set[int]:
    """Return the indexes of a row's questions that its table asks once for all rows, such as a column's meaning."""
    subjects = set(map(subject_of, table.get("questions", ())))
    return {at for at, subject in enumerate(digest.get("subjects", ())) if subject in subjects and digest["summary"]}


def count_statuses(digests: Iterable[Digest]) -> Counter[str]:
    """Return how many rows have each status."""
    return Counter(digest["status"] for digest in digests)


def all_counts(total: int, sized: Mapping[str, int], *, ended: bool) -> dict[str, int]:
    """Return the row count of every status, given the counts for the rows sized so far. `done` rows have a result."""
    counts: dict[str, int] = {status: sized.get(status, 0) for status in (*ANSWERED, *FAULTY)}
    rest = total - sum(counts.values())
    done = sum(counts[status] for status in ANSWERED)
    return {"total": total, "done": done, **counts, "not_run": rest * ended, "pending": rest * (not ended)}
