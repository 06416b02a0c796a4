"""Adds up the rows of a batch: statuses, parts and prices."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from airsel.workers.batches.digests import Digest, all_counts, times


class TallyKey(NamedTuple):
    """Parts with the same key share a line of the parts list. Provisional rows' parts never join selected rows'."""

    provisional: bool
    name: str
    part_number: str
    options: str
    price: str


class PartLine(NamedTuple):
    """A line of the consolidated parts list."""

    article: TallyKey
    quantity: int
    line_price: str | None


class Tally:
    """The totals of the rows of a batch that has ended."""

    def __init__(self, digests: Iterable[Digest]) -> None:
        self.currency: str | None = None  # None without a price list
        self.amounts = {"selected": Decimal(0), "provisional": Decimal(0)}
        self.left_out = Counter[str]()  # the rows that the amounts leave out, by status
        self._statuses, self._systems, self._versions = Counter[str](), Counter[str](), Counter[str]()
        self._articles = Counter[TallyKey]()
        for digest in digests:
            self._add(digest)
        self.counts = all_counts(self._statuses.total(), self._statuses, ended=True)
        self.total = sum(self.amounts.values(), Decimal(0))
        self.is_priced = self.left_out.total() < self.counts["total"]
        self.metric = self._systems["si"] > self._systems["us"]
        self.catalog_version = ", ".join(self._versions) or "not used"
        self.parts = [PartLine(each, n, times(each.price or None, n)) for each, n in sorted(self._articles.items())]

    def in_currency(self, digest: Digest) -> bool:
        """Return whether a row's prices are in the totals' currency. The price list's currency can change mid-batch."""
        return digest["currency"] == self.currency

    def _add(self, digest: Digest) -> None:
        status, quantity = digest["status"], digest["quantity"] or 0
        self._statuses[status] += 1
        self.currency = self.currency or digest["currency"]
        if digest["units"] and digest["catalog_version"]:
            self._systems[digest["units"]] += 1
            self._versions[digest["catalog_version"]] += 1
        counted = self.in_currency(digest)
        if counted and digest["line_price"]:
            self.amounts[status] += Decimal(digest["line_price"])
        else:
            self.left_out[status] += 1
        for part in digest["parts"]:
            price = part["price"] if counted else None
            texts = (part["name"], part["part_number"] or "", part["options"], price or "")
            self._articles[TallyKey(status == "provisional", *texts)] += part["quantity"] * quantity
