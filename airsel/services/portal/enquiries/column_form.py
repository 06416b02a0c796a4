"""The form in which a file's columns are checked and corrected."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from airsel.enquiries.choices import AUTOMATIC, read_choices
from airsel.enquiries.headers import IGNORE, known_heading
from airsel.enquiries.limits import MAX_COLUMNS, OptionError
from airsel.enquiries.names import COLUMN_FIELDS
from airsel.enquiries.preview import ColumnPreview
from airsel.quantities.spellings import MEASURES
from airsel.selection.inputs.fields import LOAD_FIELDS

FIELD_OPTIONS = sorted(((name, spec.label) for name, spec in COLUMN_FIELDS.items()), key=lambda option: option[1])
FIELD_OPTIONS += [(f"loads.{number}.inertia", f"Load {number} inertia") for number in (1, 2, 3, 4)]
UNIT_LISTS = {kind: [unit.symbol for unit in units[:8]] for kind, units in MEASURES.items()}


class ColumnControl(NamedTuple):
    """The form's row for one column. `field` is its drop-down's value: a field, "ignore", or "" for "not read"."""

    column: ColumnPreview
    key: str  # the header or letter that names the column in the option `columns`
    field: str
    label: str  # the field's label, shown for a guess or for a field that the drop-down lacks
    unit: str
    kind: str
    suggestion: str


def controls(columns: list[ColumnPreview]) -> list[ColumnControl]:
    """Return a row of the form for each column that has a header or a value."""
    headers = [column["header"] for column in columns]
    found = []
    for column in columns:
        if column["header"] or column["values"]:
            is_clear = column["header"] and (headers.count(column["header"]) == 1 or not column["letter"])
            found.append(_control(column, column["header"] if is_clear else column["letter"]))
    return found


def _control(column: ColumnPreview, key: str) -> ColumnControl:
    field = column["field"] or (IGNORE if column["use"] == "ignored" else "")
    label, heading = _label(column["field"]), known_heading(field)
    if column["use"] == "units":
        field, label, heading = f"{field} unit", f"Unit of {label.lower()}", None
    elif column["suggestion"] and column["field"]:
        field = ""  # leave a guessed field unselected, so that selecting it confirms the guess
    unit = "" if column["unit_assumed"] else column["unit"] or ""
    return ColumnControl(
        column, key, field, label, unit, (heading and heading.kind) or "", _label(column["suggestion"])
    )


def _label(field: str | None) -> str:
    if field and field.startswith("loads."):
        _, number, name = field.split(".")
        return f"Load {number} {LOAD_FIELDS[name].name}"
    return COLUMN_FIELDS[field].label if field else ""


def posted_choices(form: Mapping[str, str]) -> dict[str, str]:
    """Return the option `columns`: what was chosen on earlier pages, and what was changed on this one."""
    choices: dict[str, str] = {}
    for number in range(MAX_COLUMNS):
        key, field, unit, was_field, was_unit, earlier = (
            form.get(f"{name}-{number}", "").strip()
            for name in ("key", "field", "unit", "was-field", "was-unit", "choice")
        )
        if not key:
            continue
        if (field, unit) == (was_field, was_unit):
            choices |= {key: earlier} if earlier else {}
        elif field in ("", IGNORE):
            choices[key] = field or AUTOMATIC
        else:
            # If the field was changed but the unit was not, the unit belongs to the old field.
            is_stale = was_field not in ("", field) and unit == was_unit
            choices[key] = f"{field} ({unit})" if unit and not is_stale else field
    return choices


def sound_choices(choices: Mapping[str, str]) -> dict[str, str]:
    """Return the choices that have no fault, so that one slip does not undo the rest."""
    sound: dict[str, str] = {}
    for key, choice in choices.items():
        with suppress(OptionError):
            sound |= read_choices(None, None, {key: choice}).columns
    return sound
