"""The working state while a row becomes a request: which cell gives each field, and the questions about the others."""

import re
from collections.abc import Iterator
from dataclasses import replace
from math import isclose
from typing import Any, NamedTuple

from airsel.enquiries.duty_words import (
    devices_named,
    duties_named,
    is_duty,
    is_fail_safe,
    read_duty,
    sole_duty,
    unclear_duty,
)
from airsel.enquiries.headers import FREE_TEXT, Heading
from airsel.enquiries.records import Cell, Doubt, RowFault, Unread, cell_text, fault_at
from airsel.enquiries.rows.columns import ColumnReader
from airsel.enquiries.scales import scale_text
from airsel.quantities.numbers import printable, quote
from airsel.quantities.reading import DEFAULT_UNITS, System
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import COMMON_FIELDS
from airsel.selection.mechanics.duty import Duty
from airsel.selection.validation.schema import keyword

WITHOUT_IT = "sized without it"
_MOST = 10  # faults or doubts kept per row: a message for every cell would be a hundred times the size of the file
_LONGEST_TEXT = 300
_AGREEMENT = 0.02  # the relative difference allowed between two columns that give the same field
# Fields for which only the worse end of a range affects the selection.
_ONE_SIDED = ("pressure", "torque", "power", "inertia", "gd2", "cycles_per_minute", "load_weight", "service_factor")
_PLACES = {name: frozenset((*duty.fields, *COMMON_FIELDS)) for name, duty in DUTIES.items()}
_STOPPING = re.compile(r"(?i)stop|brak|decel|brems|fre(i)?na")


class Given(NamedTuple):
    """A cell that was read."""

    reader: ColumnReader
    cell: Cell
    value: Any

    @property
    def shown(self) -> str:
        """The cell's text in quotes, for a message."""
        return quote(cell_text(self.cell))


class RowDraft:
    """The cells of one row that were read, by field."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.given: dict[str, Given] = {}
        self.rivals: list[Given] = []  # further cells for a field that is given
        self.refused: list[Given] = []  # cells that could not be read, with the error message as their value
        self.duties: list[Given] = []
        self.texts: list[Given] = []  # duty cells that are more than a duty's name, and may hold other facts
        self.idle: list[Given] = []  # cells for fields that the row's duty does not use
        self.faults: list[RowFault] = []
        self.doubts: list[Doubt] = []
        self.unread: list[Unread] = []
        self.implied: dict[str, Any] = {}  # the duty, and fields implied by the row's words, such as fail_safe

    def fault(self, reader: ColumnReader, message: str) -> None:
        """Record a fault in a cell, which keeps the row from being sized."""
        if len(self.faults) < _MOST:
            self.faults.append(fault_at(self.number, reader.column, reader.key, message))

    def ask(
        self, reader: ColumnReader, message: str, assumed: str = WITHOUT_IT, field: str | None = None, answer: str = ""
    ) -> None:
        """Add a question about a cell, which keeps the row from being `selected` until it is answered.

        With an `answer`, the choice that confirms what was assumed, the question is asked once for the whole file.
        """
        letter, header = reader.column["letter"], excerpt(reader.column["header"], 100)
        field = field or reader.heading.path
        doubt: Doubt = {"column": letter, "header": header, "field": field, "message": message, "assumed": assumed}
        if len(self.doubts) < _MOST:
            self.doubts.append(doubt | {"answer": answer} if answer else doubt)

    def show(self, reader: ColumnReader, text: str) -> None:
        """Keep a text that was not understood, to be shown beside the row."""
        if len(self.unread) < _MOST:
            self.unread.append({"header": excerpt(reader.column["header"], 100), "text": excerpt(text, _LONGEST_TEXT)})

    def set_fail_safe(self) -> None:
        """Require a spring-applied brake, if the row's duty is for a brake."""
        if (duty := DUTIES.get(self.implied.get("duty", ""))) and duty.device == "brake":
            self.implied["fail_safe"] = True

    @property
    def system(self) -> System:
        """The units of the row's bare numbers."""
        units = self.given.get("units")
        return "si" if units and isinstance(units.value, str) and keyword(units.value) == "si" else "us"

    def bare(self) -> Iterator[tuple[Given, str]]:
        """Yield each quantity that has no unit, with the unit that it is taken in."""
        defaults = DEFAULT_UNITS[self.system]
        for given in self.given.values():
            reader = given.reader
            if reader.kind and not isinstance(given.value, dict) and reader.unit_of(given.value) == "":
                yield given, defaults[reader.kind]

    def settle(self) -> None:
        """Choose the duty, put aside what it has no use for, and choose among the cells for each field."""
        duty = DUTIES.get(self._read_duty())
        for given in self.refused:
            if _has_place(given, duty):
                self.fault(given.reader, given.value)
            elif duty:
                self._put_aside(given, duty.name)
        for key, given in list(self.given.items()):
            if duty and (key not in _PLACES[duty.name] or key == "fail_safe") and not _has_place(given, duty):
                self._put_aside(self.given.pop(key), duty.name)
        for rival in self.rivals:
            if rival.reader.key in self.given:
                self._choose(rival)
        for given in (*self.given.values(), *self.duties[:1]):
            self._ask_about_guess(given)

    def _ask_about_guess(self, given: Given) -> None:
        """Ask once about a column whose meaning was inferred, or that may give the wrong end of a range."""
        reader, heading = given.reader, given.reader.heading
        is_unsure = heading.role in ("likely", "max", "min") and _rank(given) > 1
        is_guessed = heading.guess == "field" or (heading.guess == "unit" and reader.unit_of(given.cell) == "")
        if not (heading.spec and (is_unsure or is_guessed)):
            return
        answer = replace(heading, guess="", role="default" if heading.role == "default" else "input").meaning
        unit = f"{reader.symbol} {scale_text(heading.scale) if heading.scale else ''}".strip()
        if heading.key == "duty":
            self.ask(
                reader,
                "No duty is named. Is it the one that each row's figures suggest?",
                f"it is, such as {given.cell}",
                answer=answer,
            )
        elif heading.role == "default":
            self.ask(
                reader, f"{given.shown} was taken from that text. Does it hold for every row?", "it does", answer=answer
            )
        elif heading.guess == "unit" and not is_unsure:
            self.ask(reader, f"Are the numbers in this column in {unit}?", "they are", answer=answer)
        else:
            what = f"the {heading.spec.name}" + (f" that the unit must be sized for, in {unit}" if unit else "")
            self.ask(reader, f"Is this column {what}?", "it is", answer=answer)

    def request(self) -> tuple[dict[str, Any], list[int]]:
        """Return the request, and the numbers that the headers give its loads."""
        request: dict[str, Any] = {"duty": self.implied["duty"]} if "duty" in self.implied else {}
        loads: dict[int, dict[Any, Any]] = {}
        for key, (reader, _, value) in self.given.items():
            if reader.heading.load is None:
                request[key] = value
            else:
                loads.setdefault(reader.heading.load, {})[reader.heading.field] = value
        for load in loads.values():
            if "inertia" in load or "gd2" in load:
                load.setdefault("kind", "rotating")
        if loads:
            request["loads"] = [loads[number] for number in sorted(loads)]
        return self.implied | request, sorted(loads)

    def _read_duty(self) -> str:
        """Take the duty from the Duty column, else from Application, else from the default."""
        if len(self.duties) == 1 and (text := cell_text(self.duties[0].cell)) in DUTIES:
            self.implied["duty"] = text
            return text
        fields = {key.partition(".")[0] for key in (*self.given, *(each.reader.key or "" for each in self.refused))}
        cells = sorted(self.duties, key=lambda given: given.reader.heading.role == "default")
        self.texts = [given for given in cells if not is_duty(cell_text(given.cell))]
        for position, given in enumerate(cells):
            text, is_last = cell_text(given.cell), position == len(cells) - 1
            if given.reader.heading.role == "default" and not devices_named(
                text
            ):  # "Press" in one column, and "Clutch" in the next
                others = (cell_text(each.cell) for each in cells if each is not given)
                text = " ".join(
                    [text, *(each for each in others if devices_named(each) and not duties_named(each))][:2]
                )
            reading = read_duty(text, fields, outright=is_last or given.reader.heading.role != "default")
            if not reading or (reading.duty == "start" and not sole_duty(text) and self._is_timed_as_stop()):
                continue
            self.implied["duty"] = reading.duty
            if is_fail_safe(text):
                self.set_fail_safe()
            for other in cells:
                named = sole_duty(cell_text(other.cell))
                is_own = other is not given and other.reader.heading.role != "default" and named != reading.duty
                is_lifting = other is not given and named == "hoist" != reading.duty and "loads" not in fields
                if is_own or is_lifting or (other is given and reading.passed_over):
                    self.ask(other.reader, f"Which duty does {other.shown} mean?", reading.duty)
            self.duties = [given]
            return reading.duty
        for given in cells[:1]:
            # If the words name one duty, validation says what the row lacks for it.
            if duty := sole_duty(cell_text(given.cell)):
                self.implied["duty"] = duty
                self.ask(given.reader, f"Which duty does {given.shown} mean?", duty)
                return duty
            self.fault(given.reader, unclear_duty(cell_text(given.cell)))
        return ""

    def _is_timed_as_stop(self) -> bool:
        return "time" in self.given and bool(_STOPPING.search(self.given["time"].reader.column["header"]))

    def _put_aside(self, given: Given, duty: str) -> None:
        self.idle.append(given)
        is_harmless = not DUTIES[duty].may_matter(given.reader.key or "") or given.value is False
        if not (is_harmless or given.reader.heading.role == "default" or cell_text(given.cell) == "0"):
            self.ask(given.reader, f"{given.shown} has no place in duty {duty}. Is the duty right?", field="duty")

    def _choose(self, rival: Given) -> None:
        key = rival.reader.key or ""
        chosen, other = sorted((self.given[key], rival), key=_rank)
        self.given[key] = chosen
        if key in FREE_TEXT or other.reader.heading.role == "default" or chosen.value == other.value:
            return
        ours, theirs = (each.reader.size_of(each.value, self.system) for each in (chosen, other))
        if ours and theirs and isclose(ours, theirs, rel_tol=_AGREEMENT):
            return
        first = chosen.reader.column
        if _rank(chosen) == _rank(other) and other.reader.heading.role != "likely":
            self.fault(
                other.reader,
                f"Column {first['letter']}, {quote(first['header'])}, gives this too. Fill only one of them.",
            )
            return
        # At a given power, the lower speed has the greater torque.
        is_one_sided = key in _ONE_SIDED or (key == "speed" and "power" not in self.given)
        is_milder = bool(ours and theirs and (theirs > ours if key == "pressure" else theirs < ours))
        if not (is_one_sided and is_milder and other.reader.heading.role != "likely"):
            assumed = f"sized on {chosen.shown} of {quote(first['header'])} alone"
            self.ask(other.reader, f"Must the unit also be sized for {other.shown}?", assumed)


def excerpt(text: str, length: int) -> str:
    """Return the start of a text, on one line."""
    return printable(text[:length]) + ("…" if text[length:] else "")


def _has_place(given: Given, duty: Duty | None) -> bool:
    heading = given.reader.heading
    if not (duty and heading.key) or heading.key == "duty":
        return True
    if heading.key == "fail_safe" and heading.role == "default":
        return duty.device != "clutch"
    return heading.key.partition(".")[0] in _PLACES[duty.name]


def _rank(given: Given) -> int:
    return rank(given.reader.heading)


def rank(heading: Heading) -> int:
    """Return a column's priority among several that give the same field; the lowest wins.

    The order is: the worse end of a range, a plain value, the milder end, a likely match, and a default.
    """
    worst, best = ("min", "max") if heading.key == "pressure" else ("max", "min")
    order = (worst, "input", best, "likely", "default")
    return order.index(heading.role) if heading.role in order else len(order)
