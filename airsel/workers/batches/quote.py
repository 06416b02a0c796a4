"""A batch that has ended, as its files show it: the customer's columns, and the result columns after them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from airsel.enquiries.records import (
    RESULT_PREFIX,
    Row,
    RowFault,
    Table,
    column_letter,
    describe_fault,
    doubt_as_fault,
    exported_header,
    fault_at,
)
from airsel.enquiries.records import unused_columns as unused_columns
from airsel.workers.batches.digests import Digest, DigestPart
from airsel.workers.batches.tally import Tally

Value = str | int | float | bool | Decimal

NOT_RUN = "Not run: the batch was stopped before this row."
NOT_UNDERSTOOD = "Not understood"
_EMAIL_NOTE = "No mail is sent to the addresses in the rows: the service mails a batch only to its own recipients."
_ANSWER = ("row", "verdict", "unit", "arrangement", "part number")
_PRICES = ("unit price", "line price")
LONG_TEXTS = ("errors", "to confirm or change", "warnings", "parts")


@dataclass
class BatchExport:
    """The data for a batch's exported files. `records()` rereads the rows, so they are never all in memory."""

    title: str
    issued: date
    table: Table
    records: Callable[[], Iterator[tuple[Row, Digest]]]

    @cached_property
    def tally(self) -> Tally:
        """The batch's totals: its counts, parts and prices."""
        return Tally(digest for _, digest in self.records())

    @cached_property
    def result_columns(self) -> dict[str, str]:
        """The header of each result column, by its name. There are prices only with a price list."""
        currency = self.tally.currency
        names = (*_ANSWER, *(_PRICES if currency else ()), "governing check", "utilization", *LONG_TEXTS)
        if "numbers" in self.table:
            names += ("numbers",)
        return {name: f"{RESULT_PREFIX} {name}" + (f" ({currency})" if name in _PRICES else "") for name in names}

    @property
    def headers(self) -> list[str]:
        """The header row."""
        return [
            *map(exported_header, self.table["columns"]),
            *self.result_columns.values(),
        ]

    def line(self, row: Row, digest: Digest, number: int | None = None) -> list[Value]:
        """Return one row's cells. With `number`, its messages cite that row of the export instead of the upload's."""
        digest = self._cited_at(row, digest, number) if number else digest
        blanks = [""] * (len(self.table["columns"]) - len(row["cells"]))
        results: dict[str, Value | None] = {
            "row": digest["row"],
            "verdict": digest["status"],
            "unit": digest["unit"],
            "arrangement": digest["arrangement"],
            "part number": digest["part_number"],
            "unit price": self._price(digest, digest["unit_price"]),
            "line price": self._price(digest, digest["line_price"]),
            "governing check": digest["governing_check"],
            "utilization": digest["utilization"] and round(digest["utilization"], 3),
            "errors": errors_text(digest),
            "to confirm or change": " ".join(filter(None, [why_no_fit(digest), *digest["to_confirm"]])),
            "numbers": self.table.get("numbers"),
            "warnings": " ".join(
                [*digest["warnings"], *(f"{NOT_UNDERSTOOD}: {each}." for each in digest.get("unread", ()))]
            ),
            "parts": "; ".join(map(_describe_part, digest["parts"])),
        }
        values = ("" if value is None else value for value in map(results.get, self.result_columns))
        return [*row["cells"], *blanks, *values]

    @cached_property
    def _letters(self) -> dict[str | None, str]:
        return {column["letter"]: column_letter(at) for at, column in enumerate(self.table["columns"])}

    def _cited_at(self, row: Row, digest: Digest, number: int) -> Digest:
        """Return a digest whose faults and questions name the cells of the export."""

        def moved(fault: RowFault) -> RowFault:
            letter = self._letters.get(fault["column"])
            return fault_at(number, None, fault["field"], fault["message"]) | {
                "column": letter,
                "header": fault["header"],
            }

        # The questions about the row's cells come first in the digest, in the same order as its doubts.
        texts = [*digest["to_confirm"]]
        for at, (doubt, question) in enumerate(zip(row.get("doubts", ()), digest.get("questions", ()), strict=False)):
            if doubt["message"] in question["question"]:
                texts[at] = texts[at].replace(question["question"], describe_fault(moved(doubt_as_fault(row, doubt))))
        return digest | {"faults": list(map(moved, digest["faults"])), "to_confirm": texts}

    def _price(self, digest: Digest, amount: str | None) -> Decimal | None:
        return Decimal(amount) if amount and self.tally.in_currency(digest) else None


def with_email_note(table: Table, rows: Iterable[Row]) -> Table:
    """Return the table, with a note if any row asks for mail."""
    places = [index for index, column in enumerate(table["columns"]) if column["field"] == "email"]
    if places and any(any(row["cells"][place : place + 1]) for row in rows for place in places):
        return table | {"notes": [*table["notes"], _EMAIL_NOTE]}
    return table


def why_no_fit(digest: Digest) -> str:
    """Return why nothing fits and what would work; nothing for a row of another status."""
    if digest["status"] != "no_fit":
        return ""
    changes = "; ".join(text.removesuffix(".") for text in digest["would_work"])
    return f"{digest['summary']} What would work: {changes}." if changes else digest["summary"] or ""


def errors_text(digest: Digest) -> str:
    """Return why a row has no result; nothing if it has one."""
    return NOT_RUN if digest["status"] == "not_run" else " ".join(map(describe_fault, digest["faults"]))


def _describe_part(part: DigestPart) -> str:
    number = f" #{part['part_number']}" if part["part_number"] else ""
    options = f" [{part['options']}]" if part["options"] else ""
    return f"{part['quantity']} × {part['name']}{number}{options}"
