"""Gives a row what its columns lack: the figures in its description, and the duty that its figures suggest."""

from airsel.enquiries.cells import RawCell, cell_at, is_figure, is_filled, text_of
from airsel.enquiries.duty_words import duties_named, likely_duty, read_duty, sole_duty
from airsel.enquiries.headers import Heading, read_heading, with_meaning
from airsel.enquiries.layout.beside import SECTION
from airsel.enquiries.layout.groups import MachineCells
from airsel.enquiries.layout.header_rows import is_core
from airsel.enquiries.names import COLUMN_FIELDS
from airsel.enquiries.prose import CONDITIONS, describes_machine, figures_in

_LIKELY_DUTY = with_meaning("Likely duty", "default duty?")
_SPARES = with_meaning("Duty of a part number", "default duty")


class Completer:
    """Completes the rows of one table. `shared` holds the cells that are added to every row, by header."""

    def __init__(
        self, headings: list[Heading], shared: dict[str, RawCell], titles: list[str], names: list[str]
    ) -> None:
        self._headings = headings
        timed = [name for name, heading in zip(names, headings, strict=False) if heading.key == "time"]
        self._about = [*timed, *titles, *names]
        self._shared = {key: text_of(cell) for header, cell in shared.items() if (key := read_heading(header).key)}
        self._duties = [at for at, heading in enumerate(headings) if heading.key == "duty"]
        self._has_duty_column = any(headings[at].role == "input" for at in self._duties)
        self._core = [at for at, heading in enumerate(headings) if is_core(heading.key)]
        self._texts = [at for at, h in enumerate(headings) if h.role == "unknown" or h.key in ("duty", "notes")]

    def complete(self, machine: MachineCells) -> None:
        """Add to a machine the figures found in its text and, if it has no duty, the duty that its fields suggest."""
        cells = machine.cells
        said = [text_of(cell_at(cells, at)) for at in self._duties]
        self._take_figures(machine, said)
        if self._has_duty_column or "duty" in self._shared or any(map(sole_duty, said)):
            return
        keys = [heading.key for at, heading in enumerate(self._headings) if is_filled(cell_at(cells, at))]
        keys += [*self._shared, *(read_heading(header).key for header in machine.added)]
        fields = {key.partition(".")[0] for key in keys if key}
        if any(read_duty(text, fields, outright=True) for text in said):
            return
        own = [cell for at, cell in enumerate(cells) if isinstance(cell, str) and at not in self._core]
        duty = likely_duty(fields, *own, text_of(machine.added.get(SECTION, "")), *self._about)
        if duty:
            machine.added[_SPARES if duty == "replace" else _LIKELY_DUTY] = duty

    def _take_figures(self, machine: MachineCells, said: list[str]) -> None:
        duties = [duty for text in (*said, self._shared.get("duty", "")) for duty in duties_named(text)]
        cells = machine.cells
        is_described = any(is_filled(cell_at(cells, at)) for at in self._core)
        texts = [text_of(cell_at(cells, at)) for at in self._texts]
        # Skip a cell that is just one figure, which is handled with its column. If the row's columns already describe
        # a machine, take only `CONDITIONS` from its remarks, but any field from a cell such as "200 kW / 985 rpm".
        texts = [text for text in texts if not is_figure(text) or text.count(" ") > 2]
        figures, is_open = figures_in("; ".join(texts), duties), not is_described or any(map(is_figure, texts))
        given = {
            *self._shared,
            *(h.key for at, h in enumerate(self._headings) if figures and is_filled(cell_at(cells, at))),
        }
        figures = {f: text for f, text in figures.items() if f not in given and (f in CONDITIONS or is_open)}
        if figures if is_described else describes_machine(figures):
            for field, figure in figures.items():
                machine.added[with_meaning(f"{COLUMN_FIELDS[field].label} in the text", f"default {field}")] = figure
            listed = "; ".join(f"{COLUMN_FIELDS[field].name} {figure}" for field, figure in figures.items())
            machine.asked.append(f"These figures were taken from its text: {listed}. Are they right, and is that all?")
