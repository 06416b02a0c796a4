"""The rows of a comparison: one figure or check of each unit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from airsel.catalog.records import Basis
from airsel.quantities.display import Quantity
from airsel.quantities.reading import System
from airsel.selection.notation import labels, phrases
from airsel.selection.result import Candidate, ReportedCheck, Result

# The settings that a buyer chooses by. The sheet has the rest.
_PERFORMANCE = (
    "torque_to_order",
    "torque_new",
    "release_pressure",
    "time_new",
    "time_worn",
    "crank_angle_new",
    "crank_angle_worn",
    "distance_new",
    "distance_worn",
    "deceleration",
    "temperature_rise",
    "max_cycles_per_minute",
)
_INSTALLATION = ("bore_min", "bore_max", "air_per_engagement")
_SIZE = ("Outside diameter", "Length", "Weight")
_NONE, _UNKNOWN = "–", "not known"

Cells = dict[str, str]  # one unit's column of the table, by row label


class ComparisonRow(NamedTuple):
    """A label, and a text for each unit."""

    label: str
    cells: list[str]


def figures(units: Sequence[Candidate], result: Result) -> dict[str, list[ComparisonRow]]:
    """Return the rows under each heading. A row that no unit has is left out, and so is a heading with no rows."""
    system = result["units"]
    groups: dict[str, tuple[Callable[[Candidate], Cells], str]] = {
        "Price and delivery": (lambda unit: _terms(unit, system), "not listed"),
        "Performance": (lambda unit: _performance(unit, result), _NONE),
        "Size and installation": (lambda unit: _size(unit, system), _UNKNOWN),
    }
    found = {title: _rows([cells(unit) for unit in units], blank) for title, (cells, blank) in groups.items()}
    return {title: rows for title, rows in found.items() if rows}


def checks(units: Sequence[Candidate]) -> dict[str, list[ReportedCheck | None]]:
    """Return, for each check title that any unit has, every unit's check of that title, or None where it has none."""
    by_title = [{check["title"]: check for check in unit["checks"]} for unit in units]
    return {title: [each.get(title) for each in by_title] for own in by_title for title in own}


def _rows(columns: list[Cells], blank: str) -> list[ComparisonRow]:
    names = dict.fromkeys(label for column in columns for label in column)
    return [
        ComparisonRow(label, [column.get(label) or blank for column in columns])
        for label in names
        if label in _SIZE or any(column.get(label) for column in columns)
    ]


def _terms(unit: Candidate, system: System) -> Cells:
    price, days = unit["price"], unit["lead_time_days"]
    return {
        "Price each": f"{phrases.money(price['amount'], system)} {price['currency']}" if price else "",
        "Lead time": "" if days is None else phrases.days(days),
    }


def _performance(unit: Candidate, result: Result) -> Cells:
    """Return a unit's performance figures, by label.

    A spring-applied unit is timed with new and with worn linings, and an air-applied unit at full supply pressure.
    """
    system, window, estimated = result["units"], labels.operating_window(unit), labels.estimated_in_window(unit)
    names = labels.window_labels(unit, result["device"])
    cells = {
        "Torque available": _text(unit["torque"], system, unit["torque_basis"]),
        labels.LABELS["pressure_setting"]: phrases.pressure_setting(unit, system) or "",
    }
    for key in _PERFORMANCE:
        cells[names[key]] = _text(window.get(key), system, "estimated" if key in estimated else "published")
    return cells


def _size(unit: Candidate, system: System) -> Cells:
    sizes = (unit["outside_diameter"], unit["length"], unit["weight"])
    cells = {label: _text(size, system) for label, size in zip(_SIZE, sizes, strict=True)}
    cells |= {labels.LABELS[key]: _text(unit["installation"].get(key), system) for key in _INSTALLATION}
    return cells | {"Element number": unit["part_number"] or "", "Assembly number": unit["assembly_part_number"] or ""}


def _text(figure: Quantity | str | None, system: System, basis: Basis = "published") -> str:
    return "" if figure is None else phrases.figure(figure, system, basis)
