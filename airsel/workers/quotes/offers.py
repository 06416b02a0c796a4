"""How an offer is laid out in the job store.

An offer is an `offer` job, `<quote id>-rev<revision>`. Its payload is the `Offer`, and its output is the PDF. Each of
its parts, `<offer id>-<index>`, has some results as its payload and their sheets as outputs. So everything that an
offer prints is frozen when it is issued, before any worker sees it.
"""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

import orjson
import zstandard

from airsel.pdf_templates import SheetStyle, Signatures, render_sheet
from airsel.quotes.offer import Offer, OfferItem, Seller, file_stem
from airsel.quotes.sizings import with_specified, without_prices
from airsel.settings import Settings
from airsel.workers.batches.sheets_zip import Entry, directory, packed
from airsel.workers.batches.stored import queue_for
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.jobs import Job, NewJob
from airsel.workers.store.quote_store import NoSuchQuote

KIND = "offer"
SHEETS = "offer_sheets"
PDF = "pdf"

_SHEETS_PER_PART = 10


def seller(settings: Settings) -> Seller:
    """Return the seller's details for an offer, from the site's current settings."""
    return Seller(settings.site_name, settings.site_address, settings.site_terms, settings.offer_days)


def offer_id(quote_id: str, revision: int) -> str:
    """Return the id of an offer's job."""
    return f"{quote_id}-rev{revision}"


def new_offer(quote_id: str, offer: Offer, result_of: Callable[[int], bytes]) -> NewJob:
    """Return the job that prints an offer. `result_of` gives the result of an item that has a sheet."""
    job_id, numbers = offer_id(quote_id, offer["revision"]), with_sheets(offer)
    heading = {name: value for name, value in offer.items() if name not in ("items", "questions", "changes")}
    by_number = {item["number"]: item for item in offer["items"]}
    parts = []
    for index, start in enumerate(range(0, len(numbers), _SHEETS_PER_PART)):
        items = [(by_number[n], orjson.Fragment(result_of(n))) for n in numbers[start : start + _SHEETS_PER_PART]]
        # Compressed now, since every part stays in memory until the offer is stored.
        payload = zstandard.compress(orjson.dumps([heading, items]))
        parts.append(NewJob(SHEETS, payload, id=f"{job_id}-{index}", queue=queue_for(len(numbers))))
    return NewJob(KIND, orjson.dumps(offer), id=job_id, parts=parts)


def with_sheets(offer: Offer) -> list[int]:
    """Return the numbers of the items that have a sheet."""
    return [item["number"] for item in offer["items"] if item["has_sheet"]]


def print_sheet(offer: Offer, item: OfferItem, result: Any, style: SheetStyle) -> bytes:
    """Return an item's sheet, which has the offer's customer, quantity, answers and approval, and no price."""
    name = f"{offer['number']} item {item['number']}"
    shown = with_specified(without_prices(result), item["specified"]) | {
        "reference": f"{name}: {result['reference']}" if result["reference"] else name,
        "customer": offer["customer"]["name"] or None,
        "quantity": max(round(float(item["quantity"])), 1),
    }
    approval = offer["approval"]
    signatures = Signatures(offer["salesperson"]["name"])
    if approval:
        signatures = signatures._replace(approved_by=approval["person"], approved_on=approval["at"][:10])
    return render_sheet(shown, issued=date.fromisoformat(offer["issued"]), style=style, signatures=signatures)


class StoredOffer:
    """Reads an offer, and its files once its job is done. Any method may raise NoSuchQuote."""

    def __init__(self, store: JobStore, job: Job) -> None:
        self._store, self.job = store, job
        self.offer: Offer = orjson.loads(_present(store.payload(job)))
        self.stem, self.sheet_numbers = file_stem(self.offer), with_sheets(self.offer)
        self._envelope_numbers = {item["number"] for item in self.offer["items"] if item["has_envelope"]}

    def pdf(self) -> bytes:
        """Return the offer's PDF."""
        return _present(self._store.output(self.job, PDF))

    def sheet(self, number: int) -> tuple[str, bytes]:
        """Return the file name and the sheet of an item among `sheet_numbers`."""
        return f"{self.stem}-sheet-{number}.pdf", self._output(number, str(number))

    def files(self, number: int) -> list[tuple[str, bytes]]:
        """Return an item's sheet, and its CAD envelope if the offer has one."""
        if number not in self._envelope_numbers:
            return [self.sheet(number)]
        return [self.sheet(number), (f"{self.stem}-envelope-{number}.step", self._output(number, f"{number}.step"))]

    def _output(self, number: int, name: str) -> bytes:
        index = self.sheet_numbers.index(number) // _SHEETS_PER_PART
        part = self._store.get(self.job.owner, SHEETS, f"{self.job.id}-{index}")
        return _present(self._store.output(part, name) if part else None)

    def sheets_zip(self) -> Iterator[bytes]:
        """Yield an archive of the sheets and envelopes, an item at a time. Its bytes are always the same."""
        day, entries = date.fromisoformat(self.offer["issued"]), list[Entry]()
        for number in self.sheet_numbers:
            segment = packed(self.files(number), day)
            entries += segment.entries
            yield segment.data
        yield directory(entries, day)


def _present(data: bytes | None) -> bytes:
    if data is None:
        raise NoSuchQuote
    return data
