"""A quote, and every way in which it changes.

A quote loads only the lines that a change touches, and adjusts its total by the change in their amounts. So an edit is
as fast on a large quote as on a small one. The store must write `head`, `edited`, `events` and `parts` atomically.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Protocol, cast

from airsel.catalog import default_catalog
from airsel.quotes import lines, machines
from airsel.quotes.articles import edition
from airsel.quotes.details import changed_details, describe_details, reprices
from airsel.quotes.pricing import EXACT, rounded, share_of_total, total_of
from airsel.quotes.records import Actor, Article, HistoryEntry, Proposal, QuoteHead, QuoteLine, Sizing
from airsel.quotes.sizings import answered
from airsel.selection.validation.loading import RequestError

AIRSEL = Actor("Airsel")  # the actor that the history names for the service's own changes
MAX_LINES = 50_000
_LINES_TOLD = 5  # when one change adds more lines than this, the history gives only their range of numbers
_REMOVED_KEPT = 20
_FOR_THE_TEAM = {"status", "outcome", "approval_asked", "comment"}  # details that no offer shows


class NoSuchLine(Exception):
    """The quote has no line, or no proposal, of this number."""


class NotNow(Exception):
    """The quote's state does not allow this. `details` go with the message; `later` means that a retry may work."""

    def __init__(self, message: str, *, later: bool = False, **details: Any) -> None:
        super().__init__(message)
        self.later, self.details = later, details


class NotAllowed(Exception):
    """The person's role does not allow this."""


class Saved(Protocol):
    """Reads what is stored of one quote."""

    def lines(self, numbers: Sequence[int]) -> list[QuoteLine]:
        """Return the stored lines with these numbers, skipping any that do not exist."""

    def part(self, name: str) -> Any:
        """Return the stored value of `Quote.parts[name]`; None if there is none."""


class Quote:
    """A quote as it was read, with the changes that have been made since."""

    def __init__(self, head: QuoteHead, actor: Actor, saved: Saved | None = None) -> None:
        self.head, self.actor, self._saved = head, actor, saved
        self.as_read: dict[int, QuoteLine] = {}
        self.edited: dict[int, QuoteLine | None] = {}  # None for a line that is removed
        self.events: list[HistoryEntry] = []
        self.parts: dict[str, Any] = {}  # other values to store, by name: "proposals", an enquiry's "table"
        self._is_counted = self._has_all = False

    # Reading

    def lines(self, numbers: Iterable[int] | None = None) -> list[QuoteLine]:
        """Return all lines in order, or only the lines with these `numbers`, skipping any that do not exist."""
        wanted = list(range(1, self.head["last_line"] + 1) if numbers is None else numbers)
        unread = [] if self._has_all else [n for n in wanted if n not in self.as_read and n not in self.edited]
        if self._saved and unread:
            self.as_read |= {line["number"]: line for line in self._saved.lines(unread)}
        return [line for number in wanted if (line := self.edited.get(number, self.as_read.get(number)))]

    def hold(self, all_lines: Iterable[QuoteLine]) -> None:
        """Cache all the quote's lines, which were read together with its head, so that none is read again."""
        self.as_read, self._has_all = {line["number"]: line for line in all_lines}, True

    def line(self, number: int) -> QuoteLine:
        """Return one line, or raise NoSuchLine."""
        if found := self.lines([number]):
            return found[0]
        raise NoSuchLine(f"The quote has no line {number}. It may have been removed.")

    def part(self, name: str) -> Any:
        """Return a named value that is stored beside the lines, such as "table"; None if there is none."""
        return self.parts[name] if name in self.parts else self._saved and self._saved.part(name)

    def proposals(self) -> list[Proposal]:
        """Return the customer's answers that are yet to be accepted or dismissed."""
        return list(self.part("proposals") or ()) if self.head["proposal_count"] else []

    # Editing

    def tell(self, text: str, actor: Actor | None = None) -> None:
        """Add an entry to the history."""
        self.events.append({"at": now(), "person": (actor or self.actor).name, "text": text})
        self.head["last_event"] += 1

    def count_edit(self, *, shows_on_offer: bool = True) -> None:
        """Increase the version, once per save, so that an edit based on the old version is refused."""
        if not self._is_counted:
            self.head["version"] += 1
        self._is_counted = True
        self.head["edited_since_offer"] |= shows_on_offer

    def change_details(self, given: Mapping[str, Any]) -> None:
        """Apply validated fields to the quote itself, as opposed to its lines. Raises RequestError."""
        old, new = self.head, changed_details(self.head, given, default_catalog().currency)
        said = describe_details(old, new) + ([f"Note: {given['comment']}"] if given.get("comment") else [])
        if not said:
            return
        self.head = new
        if reprices(old, new):
            self.head["total"] = total_of(self.lines(), new)
            self.head["goods"] = total_of((line for line in self.lines() if line["kind"] != "text"), new)
            self._follow_goods()
        if new["units"] != old["units"]:
            for line in self.lines():
                if line["kind"] == "machine":
                    self._put(lines.to_size(line, asked_for=True))
        for text in said:
            self.tell(text)
        self.count_edit(shows_on_offer=bool(given.keys() - _FOR_THE_TEAM))

    def add_lines(self, new: Sequence[QuoteLine]) -> list[int]:
        """Add lines at the end, and return their numbers. Raises RequestError."""
        if self.head["line_count"] + len(new) > MAX_LINES:
            raise RequestError({"lines": [f"A quote may have {MAX_LINES:,} lines at most."]})
        numbers = [self.head["last_line"] + place for place in range(1, len(new) + 1)]
        for number, line in zip(numbers, new, strict=True):
            self.edited[number], self.head["last_line"] = None, number
            priced = line if line["price_basis"] else self._with_price_basis(line)  # a copied line has its own
            self._put(priced | {"number": number})
            if len(new) <= _LINES_TOLD:
                self.tell(f"Added line {number}{' as an option' if line['optional'] else ''}: {lines.title_of(line)}.")
        if len(new) > _LINES_TOLD:
            self.tell(f"Added lines {numbers[0]} to {numbers[-1]}.")
        if new:
            self.count_edit()
        if technical := [number for number, line in zip(numbers, new, strict=True) if line["kind"] != "text"]:
            self._void_approval(f"line {technical[0]} was added")
        return numbers

    def change_line(self, number: int, given: Mapping[str, Any], said: Sequence[str] | None = ()) -> None:
        """Apply validated fields to a line. Raises NoSuchLine or RequestError.

        `said` describes, for the history, what has changed in the line's request. With None, no history is written.
        """
        old = self.line(number)
        new = lines.changed(old, given)
        new["enquired"] = given.get("enquired", old["enquired"])
        if given.keys() & {"unit_price", "percent"}:
            new = self._with_price_basis(new)
        if new == old:
            return
        self._put(new)
        self.count_edit()
        if said is not None:
            self.tell(f"Changed line {number}: {'; '.join([*said, *_describe_line(old, new)]) or 'saved it again'}.")
        is_other_order = (new["named"], new["specified"]) != (old["named"], old["specified"])
        if is_other_order or machines.is_technical_change(old["request"], new["request"]):
            self._void_approval(f"line {number} was changed")

    def remove_line(self, number: int) -> None:
        """Take a line off the quote. Raises NoSuchLine."""
        line = self.line(number)
        self._count(line, -1)
        self.edited[number] = None
        self._follow_goods()
        self.parts[f"removed:{number}"] = line
        self.head["removed"] = [*self.head["removed"], {"number": number, "title": lines.title_of(line)}]
        if self.head["removed"][_REMOVED_KEPT:]:
            self.parts[f"removed:{self.head['removed'].pop(0)['number']}"] = None
        self.count_edit()
        self.tell(f"Removed line {number}: {lines.title_of(line)}.")
        if line["kind"] != "text":
            self._void_approval(f"line {number} was removed")

    def restore_line(self, number: int) -> None:
        """Put one of the last lines that were removed back in its place. Raises NoSuchLine."""
        if not (line := self.part(f"removed:{number}")):
            raise NoSuchLine(f"Line {number} is not among the last {_REMOVED_KEPT} that were removed.")
        self.parts[f"removed:{number}"] = None
        self.head["removed"] = [each for each in self.head["removed"] if each["number"] != number]
        self._put(lines.renewed(line))
        self.count_edit()
        self.tell(f"Put back line {number}: {lines.title_of(line)}.")
        if line["kind"] != "text":
            self._void_approval(f"line {number} was put back")

    def agree_total(self, total: str) -> None:
        """Set the rebate, or add one, so that the quote comes to a total. Raises NotNow or RequestError."""
        self.require_sized()
        counted = (line for line in reversed(self.lines()) if not (line["optional"] or line["declined"]))
        rebate = next((line for line in counted if line["rebate"] and not line["percent"]), None)
        currency = self.head["currency"]
        before = EXACT.subtract(Decimal(self.head["total"]), share_of_total(rebate, self.head) if rebate else 0)
        if Decimal(total) > before:
            raise RequestError({"total": [f"A rebate cannot raise the total, which is {before} without one."]})
        if Decimal(rounded(Decimal(total), currency)) != Decimal(total):
            raise RequestError({"total": [f"Has more decimal places than {currency} has."]})
        amount = EXACT.subtract(before, Decimal(total))
        price = {"unit_price": rounded(amount, currency), "quantity": None, "discount": None}
        if rebate and amount:
            self.change_line(rebate["number"], price)
        elif rebate:
            self.remove_line(rebate["number"])
        elif amount:
            self.add_lines([lines.new_line({"description": "Special rebate", "rebate": True} | price)])

    def set_proposals(self, proposals: Sequence[Proposal]) -> None:
        """Replace the answers that wait for the salesperson."""
        self.parts["proposals"], self.head["proposal_count"] = list(proposals), len(proposals)

    # Sizing

    def assign(self, numbers: Iterable[int], job_id: str) -> None:
        """Record on some waiting lines the id of the job that will size them."""
        for line in self.lines(numbers):
            self.edited[line["number"]] = line | {"sizing_job": job_id}

    def record_sizing(self, number: int, article: Article | None, sizing: Sizing, sized_by: str) -> None:
        """Store a worker's result on a waiting line, and note in the history how it differs from the last one."""
        old = self.line(number)
        new = old | {"article": article, "sizing": sizing, "sizing_job": None, "edition": sized_by, "earlier": None}
        if new["price_basis"] and not new["price_basis"]["article"]:
            new["price_basis"] = new["price_basis"] | {"article": article["name"] if article else None}
        self._put(self._compared(old, new) if old["earlier"] else new)

    def refresh(self) -> None:
        """Size or look up again each line that came from another catalog or release, and each that failed to size."""
        current = edition(default_catalog())
        for line in self.lines():
            is_stale = line["edition"] not in (None, current)
            if line["kind"] == "machine" and (is_stale or lines.status_of(line) == "failed"):
                self._put(lines.to_size(line, asked_for=False))
            elif is_stale:
                try:
                    new = lines.looked_up(line)
                except RequestError:  # it has left the catalog
                    description = line["description"] or lines.title_of(line)
                    new = line | {"article": None, "edition": current, "description": description}
                self._put(self._compared(line | {"earlier": lines.state_of(line, asked_for=False)}, new))

    def size_again(self, number: int) -> None:
        """Unassign a waiting line whose job ended without a result, so that saving the quote queues a new job."""
        self._put(self.line(number) | {"sizing_job": None})

    # Approving and issuing

    def require_sized(self) -> None:
        """Raise NotNow unless the quote has lines, and all of them are sized."""
        if waiting := self.head["waiting_count"]:
            raise NotNow(f"The workers have yet to size {waiting:,} of the lines. Try again shortly.", later=True)
        if not self.head["line_count"]:
            raise NotNow("The quote has no lines yet.")

    def require_engineer(self) -> None:
        """Raise NotAllowed unless whoever is acting may approve."""
        if self.actor.role != "engineer":
            raise NotAllowed(
                "Only an engineer can approve a quote. An engineer's key is made with "
                "`airsel keys add TEAM --person NAME --role engineer`."
            )

    def approve(self) -> None:
        """Sign the lines as they stand. Raises NotAllowed or NotNow."""
        self.require_engineer()
        self.require_sized()
        self.head["approval"] = {"person": self.actor.name, "at": now()}
        self.head["approval_asked"] = False
        self.tell("Approved the lines.")
        self.count_edit()

    def mark_offered(self) -> None:
        """Record that the quote is issued as its next revision."""
        self.count_edit()
        self.head["revision"] += 1
        self.head.update({"edited_since_offer": False, "has_unseen_changes": False})
        if self.head["status"] != "won":
            self.head["status"] = "offered"
        for line in self.lines():
            if line["changed"]:
                self._put(line | {"changed": []})
        self.tell(f"Issued revision {self.head['revision']}, for {self.head['total']} {self.head['currency']}.")

    def _compared(self, old: QuoteLine, new: QuoteLine) -> QuoteLine:
        assert old["earlier"]
        said, is_technical = lines.differences(old["earlier"], new)
        if not said:
            return new
        text, new = "; ".join(said), lines.after_unit(new, old["earlier"]["name"])
        if old["earlier"]["asked_for"]:
            self.tell(f"Sized line {new['number']} again: {text}.", AIRSEL)
        else:
            self.tell(f"Checked line {new['number']} against today's catalog and release: {text}.", AIRSEL)
            new = new | {"changed": [*new["changed"], *said]}
            self.head["has_unseen_changes"] = True
            self.count_edit()
        if is_technical:
            self._void_approval(f"line {new['number']} now comes out differently")
        return new

    def _with_price_basis(self, line: QuoteLine) -> QuoteLine:
        if line["percent"] or not line["unit_price"]:
            return line | {"price_basis": None}
        article = line["article"]["name"] if line["article"] else None
        return line | {
            "price_basis": {"currency": self.head["currency"], "article": article, "goods": self.head["goods"]}
        }

    def _put(self, line: QuoteLine) -> None:
        for old in self.lines([line["number"]]):
            self._count(old, -1)
        if line["percent"]:
            price = EXACT.multiply(Decimal(self.head["goods"]), Decimal(line["percent"]).scaleb(-2))
            line = {**line, "unit_price": rounded(price, self.head["currency"])}
        self._count(line, 1)
        self.edited[line["number"]] = line
        if line["kind"] != "text":
            self._follow_goods()

    def _follow_goods(self) -> None:
        for line in self.lines(self.head["percent_lines"]):
            self._put(line)

    def _count(self, line: QuoteLine, sign: int) -> None:
        head = self.head
        share = share_of_total(line, head)
        head["total"] = rounded(EXACT.fma(share, sign, Decimal(head["total"])), head["currency"])
        if line["kind"] != "text":
            head["goods"] = rounded(EXACT.fma(share, sign, Decimal(head["goods"])), head["currency"])
        if line["percent"]:
            others = [number for number in head["percent_lines"] if number != line["number"]]
            head["percent_lines"] = sorted([*others, line["number"]]) if sign > 0 else others
        head["line_count"] += sign
        head["waiting_count"] += sign * lines.is_waiting(line)
        head["provisional_count"] += sign * (lines.status_of(line) == "provisional" and not line["declined"])

    def _void_approval(self, reason: str) -> None:
        if approval := self.head["approval"]:
            self.head["approval"] = None
            self.tell(f"The approval by {approval['person']} no longer holds, because {reason}.", AIRSEL)


def now() -> str:
    """Return the time as the history records it."""
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _describe_line(old: QuoteLine, new: QuoteLine) -> list[str]:
    said = []
    if new["named"] != old["named"]:
        said.append(f"it was {lines.title_of(old)} and is now {lines.title_of(new)}")
    before, after = cast(dict[str, Any], old), cast(dict[str, Any], new)
    for name in ("quantity", "unit_price", "percent", "discount", "delivery", "description", "reference"):
        if before[name] != after[name] and (name != "reference" or new["kind"] != "machine"):
            sign = " %" if name in ("discount", "percent") else ""
            was, is_now = (f"{each[name][:80]}{sign}" if each[name] else "not set" for each in (before, after))
            said.append(f"{name.replace('_', ' ')} from {was} to {is_now}")
    if new["optional"] != old["optional"]:
        said.append("it is now an option" if new["optional"] else "it now counts in the total")
    for text in old["specified"] | new["specified"]:
        if old["specified"].get(text) != new["specified"].get(text):
            said.append(answered((text, new["specified"].get(text, "open again"))))
    if new["declined"] != old["declined"]:
        said.append("it is declined" if new["declined"] else "it is offered again")
    if new["rebate"] != old["rebate"]:
        said.append("it is now a rebate" if new["rebate"] else "it is no longer a rebate")
    return said
