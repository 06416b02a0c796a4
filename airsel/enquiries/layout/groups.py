"""Merges consecutive rows that describe one machine, each giving a part of its inertia, into one row."""

from collections.abc import Iterator
from math import isclose

from airsel.enquiries.cells import Line, RawCell, cell_at, is_filled, text_of
from airsel.enquiries.headers import Heading
from airsel.enquiries.layout.lines import number_in
from airsel.enquiries.layout.tables import Found
from airsel.enquiries.names import WORDS, name_key
from airsel.quantities.numbers import quote

_MOST_PARTS = 30


class MachineCells:
    """One machine: its rows `number` to `last`, its cells, the cells `added` by header, and the questions `asked`."""

    def __init__(self, line: Line) -> None:
        self.number, self.cells = line
        self.added: dict[str, RawCell] = {}
        self.asked: list[str] = []
        self.last = self.number


class Grouper:
    """Reads the machines of one table."""

    def __init__(self, table: Found, headers: list[str], headings: list[Heading]) -> None:
        self._table, self._headings = table, headings

        def columns(*keys: str) -> list[int]:
            return [at for at, heading in enumerate(headings) if heading.key in keys]

        self._inertias, self._speeds, self._references = (
            columns("inertia", "gd2"),
            columns("speed"),
            columns("reference"),
        )
        self._duties, texts = columns("duty"), columns("notes", "customer")
        self._inputs = [at for at, heading in enumerate(headings) if heading.key and at not in texts]
        self._names = [at for at, header in enumerate(headers) if name_key(header[:100]) in WORDS["part_header"]]
        self._first_load = max((heading.load or 0 for heading in headings), default=0) + 1

    def machines(self) -> Iterator[MachineCells]:
        """Yield each machine."""
        group: list[Line] = []
        for line in self._table.lines:
            if group and (self._table.is_exported(line[1]) or not self._belongs(line, group[0][1])):
                yield from self._read(group)
                group = []
            group.append(line)
        yield from self._read(group) if group else ()

    def _own(self, line: Line) -> set[int]:
        """Return the indexes of a line's filled input columns, except those filled from a merged cell above."""
        merged = self._table.filled_in.get(line[0], ())
        filled = {at for at, cell in enumerate(line[1]) if cell != "" and is_filled(cell)}
        return filled.intersection(self._inputs).difference(merged)

    def _reference(self, cells: list[RawCell]) -> str:
        return " ".join(text_of(cell) for at in self._references if is_filled(cell := cell_at(cells, at)))

    def _belongs(self, line: Line, head: list[RawCell]) -> bool:
        """Return whether a line may continue the machine whose first row is `head`."""
        number, cells = line
        merged = self._table.filled_in.get(number, set())
        if merged.intersection(self._references):
            return True
        reference = self._reference(cells)
        is_orphan = not self._has_duty(cells) and self._has_duty(head)
        if reference and reference != self._reference(head):
            # Its "reference" may be the name of a part.
            return is_orphan and self._own(line) - {*self._references} <= {*self._inertias}
        if is_orphan and not reference and self._reference(head):
            return True
        if not any(is_filled(cell_at(cells, at)) for at in self._inertias) or self._new(line, head):
            return False
        is_tag = reference and all(self._headings[at].role == "default" for at in self._references)
        return bool(self._is_partial(line, head) or is_tag or (reference and self._names) or (merged and not reference))

    def _new(self, line: Line, head: list[RawCell]) -> set[int]:
        """Return the inputs in which a line differs from `head`, other than inertia and speed."""
        return {at for at in self._own(line) if line[1][at] != cell_at(head, at)} - {*self._inertias, *self._speeds}

    def _has_duty(self, cells: list[RawCell]) -> bool:
        return any(is_filled(cell_at(cells, at)) for at in self._duties)

    def _is_partial(self, line: Line, head: list[RawCell]) -> bool:
        """Return whether a line lacks a time, distance, angle or speed that `head` has."""
        lacking = {at for at in self._inputs if is_filled(cell_at(head, at))} - self._own(line)
        return any(self._headings[at].key in ("time", "distance", "angle", "speed") for at in lacking)

    def _is_part(self, line: Line, head: list[RawCell]) -> bool:
        """Return whether a line holds nothing new but an inertia, with its speed."""
        own = self._own(line)
        if not own:
            return True
        return not (self._new(line, head) or own.isdisjoint(self._inertias)) and self._is_partial(line, head)

    def _read(self, group: list[Line]) -> Iterator[MachineCells]:
        head = group[0][1]
        if len(group) == 1:
            yield MachineCells(group[0])
        elif len(group) <= _MOST_PARTS and all(self._is_part(line, head) for line in group[1:]):
            yield self._joined(group)
        else:
            span = f"{self._table.where(group[0][0]).capitalize()} to {self._table.where(group[-1][0])}"
            references = {self._reference(cells) for _, cells in group}
            is_shared = len(references) == 1 and any(references)
            shared = f"share the reference {quote(references.pop())}" if is_shared else "may belong together"
            for line in group:
                machine = MachineCells(line)
                machine.asked.append(f"{span} of the enquiry {shared}. Are they one machine?")
                yield machine

    def _joined(self, group: list[Line]) -> MachineCells:
        machine, head = MachineCells(group[0]), group[0][1]
        machine.last, machine.cells = group[-1][0], [*head, *[""] * (len(self._headings) - len(head))]
        parts = [
            (cells, at)
            for number, cells in group
            for at in self._inertias
            if is_filled(cell_at(cells, at)) and at not in self._table.filled_in.get(number, ())
        ]
        units = [at for at, heading in enumerate(self._headings) if heading.role == "unit"]
        for load, (cells, at) in enumerate(
            parts if any(cells is not head for cells, _ in parts) else (), self._first_load
        ):
            machine.cells[at] = ""
            machine.added |= {f"Load {load} name": cell for name in self._names[:1] if (cell := cell_at(cells, name))}
            speeds = [each for each in self._speeds if cell_at(cells, each) not in ("", cell_at(head, each))]
            for each in (at, *speeds[:1]):
                heading = self._headings[each]
                suffix = f" ({heading.unit})" if heading.unit else ""
                machine.added[f"Load {load} {heading.field}{suffix}"] = cells[each]
                for unit in (unit for unit in units if self._headings[unit].field == heading.field):
                    machine.added[f"Load {load} {heading.field} unit"] = cell_at(cells, unit) or cell_at(head, unit)
            if speeds and not machine.asked:
                machine.asked.append(
                    "The parts of this machine turn at different speeds. Is the unit on the shaft of the first, "
                    "and is each inertia given at its own speed?"
                )
        *before, last = [number_in(cells[at]) for cells, at in parts] or [0]
        if len(before) > 1 and last and isclose(last, sum(before)):
            machine.asked.append("The last inertia of this machine is the sum of the others. Is it their total?")
        # Keep the later rows' other cells, such as notes, by joining them to the first row's.
        for at in set(range(len(self._headings))) - {*self._inputs, *units}:
            texts = dict.fromkeys(text_of(cell) for _, cells in group if (cell := cell_at(cells, at)) != "")
            if list(texts) not in ([], [text_of(machine.cells[at])]):
                machine.cells[at] = "; ".join(texts)
        return machine
