"""Reads the rows of a stored table again, once a question about a column or the whole file is answered."""

from collections.abc import Iterable, Mapping

from airsel.enquiries.cells import RawCell
from airsel.enquiries.choices import read_choices
from airsel.enquiries.headers import without_meaning
from airsel.enquiries.layout.grid import DEFAULT_SYSTEM
from airsel.enquiries.limits import OptionError
from airsel.enquiries.notation import Notation
from airsel.enquiries.records import Row, Table, column_index, column_letter, exported_header, subject_of
from airsel.enquiries.rows import RowReader
from airsel.enquiries.rows.columns import column_readers
from airsel.quantities.numbers import quote


def answer(table: Table, rows: Iterable[Row], columns: Mapping[str, str], units: str) -> tuple[Table, list[Row]]:
    """Apply the user's answers, given as the options `columns` and `units`, or raise `OptionError`.

    Return the updated table, and only the rows that the answers affect.
    """
    choices, before = read_choices(None, units, columns), [exported_header(column) for column in table["columns"]]
    letters = [column["letter"] for column in table["columns"]]
    headers = choices.apply(before, [*map(without_meaning, before)], letters, first=True)
    if unmatched := [key for key in columns if key not in choices.used]:
        raise OptionError("columns", f"There is no column {quote(unmatched[0])}.")
    changed = [at for at, header in enumerate(before) if header != headers[at]]
    if choices.units and DEFAULT_SYSTEM not in headers:
        headers, letters = [*headers, DEFAULT_SYSTEM], [*letters, column_letter(column_index(letters[-1]) + 1)]
    old, new = (_reader(table, each, letters) for each in (before, headers))
    found, answered = [], {letters[at] for at in changed}
    for row in rows:
        cells: list[RawCell] = [*row["cells"], *[""] * (len(headers) - len(row["cells"]))]
        lacks_units = choices.units and "units" in map(subject_of, row.get("doubts", ()))
        if lacks_units:
            cells[headers.index(DEFAULT_SYSTEM)] = choices.units
        if lacks_units or any(cells[at] != "" for at in changed):
            found.append(_again(row, old.read((row["row"], [*row["cells"]])), new.read((row["row"], cells))))
        elif moved := [doubt for doubt in row.get("doubts", ()) if subject_of(doubt) in answered]:
            # An edit has put the cell's value into a column of its own, so there is nothing to read again.
            found.append(row | {"doubts": [doubt for doubt in row["doubts"] if doubt not in moved]})
    kept = [
        each.column if at in changed or at >= len(before) else table["columns"][at]
        for at, each in enumerate(new.columns)
    ]
    said = [f"{quote(kept[at]['header'])} as {headers[at].rpartition('[as ')[2][:-1]}" for at in changed]
    said += [f"numbers without a unit in {choices.units.upper()} units"] if choices.units else []
    notes = [note for note in table["notes"] if not (choices.units and note.startswith("Units assumed"))]
    return table | {
        "columns": kept,
        "notes": [*notes, f"Read as you answered: {', '.join(said)}."] if said else notes,
    }, found


def _reader(table: Table, headers: list[str], letters: list[str]) -> RowReader:
    notation = Notation(table["decimal"], point_in_doubt=table.get("numbers") == Notation(None, True).name)
    readers = column_readers(headers, notation)
    for reader in readers:
        reader.column["letter"] = letters[reader.index]
    return RowReader(readers, notation)


def _again(stored: Row, before: Row, now: Row) -> Row:
    """Return the re-read row `now`, without the questions that an edit of the `stored` row has already settled.

    `before` is the same row read under the old headers.
    """
    settled = [doubt for doubt in before.get("doubts", ()) if doubt not in stored.get("doubts", ())]
    doubts = [doubt for doubt in now.get("doubts", ()) if doubt not in settled]
    return now | {"doubts": doubts, "formats": stored.get("formats", [])}
