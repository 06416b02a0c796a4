"""The other units: alternatives, nearest misses, and what became of the rest."""

from collections import defaultdict

from airsel.pdf_templates.layout.blocks import Cell, Strip, TableBlock, TableColumn, paragraph, section
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import CAPTION, CELL, SMALL
from airsel.quantities.reading import System
from airsel.selection.notation.labels import VERDICTS, describe_failure
from airsel.selection.notation.phrases import MARKS, arrangement, days, figure, money, percent, pressure_setting
from airsel.selection.result import Candidate, Result, UnitName

_ASK_FOR_SHEET = (
    "Each alternative has its own notes, and a provisional one has points to confirm: ask for its sheet first."
)
_SIZE_FIRST = (
    "Torque, size, cooling, cycling and release air are compared. "
    "Size the duty, and compare the mountings, before changing to another unit."
)


def alternatives(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the chosen unit and its alternatives, figure against figure."""
    chosen = result["selection"]
    if not chosen or not result["alternatives"]:
        return []
    offered = [chosen, *result["alternatives"]]
    currency = next((unit["price"]["currency"] for unit in offered if unit["price"]), None)
    columns = [
        TableColumn("Unit", 14, SMALL.strong),
        TableColumn("Why shown", 13, SMALL),
        TableColumn("Mounting", 12, SMALL),
    ]
    checked = bool(chosen["checks"])
    if checked:
        columns += [TableColumn("Checks", 10, SMALL), TableColumn("Governing check", 26, SMALL)]
    columns.append(TableColumn("Torque available", 17, SMALL.right))
    columns += [TableColumn(title, 10, SMALL.right) for title in ("Setting", "Diameter", "Length", "Weight")]
    if currency:
        columns.append(TableColumn(f"Price, {currency}", 12, SMALL.right))
    table = TableBlock(pen, width, columns, padding=1.4)
    for unit in offered:
        price = [_price(unit, result["units"])] if currency else []
        names = [unit["name"], unit["why"], unit["arrangement"].replace("_", " ")]
        table.row(
            [*names, *(_outcome(unit) if checked else []), *_figures(unit, result["units"]), *price],
            " ".join(unit.get("differences", [])),
        )
    advice = _ASK_FOR_SHEET if checked else _SIZE_FIRST
    return section(pen, "Alternatives", width, [*table.strips, *paragraph(pen, advice, width, CAPTION)])


def nearest_misses(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return the units that came closest, and why each fails."""
    table = TableBlock(
        pen, width, [TableColumn("Unit", 13, CELL.strong), TableColumn("Arrangement", 32), TableColumn("Fails", 55)]
    )
    for unit in result["nearest_misses"]:
        failures = [
            describe_failure(check, result["units"]) + MARKS[check["basis"]]
            for check in unit["checks"]
            if check["status"] == "fail"
        ]
        table.row([unit["name"], arrangement(unit), "\n".join(failures)])
    return section(pen, "Nearest misses: do not order these for this duty", width, table.strips)


def changes(result: Result) -> list[str]:
    """Return the changes that would work, in words."""
    return [
        change["text"] + (", provisionally" if change["verdict"] == "provisional" else "")
        for change in result["changes"]
    ]


def others(pen: Pen, result: Result, width: float) -> list[Strip]:
    """Return every other unit, grouped by its verdict or by the first check that it fails."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for fit in sorted(result["also_fit"], key=lambda fit: fit["verdict"] != "selected"):
        passes = "Also pass" if fit["verdict"] == "selected" else "Also pass, provisionally"
        groups["Fit, but are not its equal" if fit.get("differences") else passes].append(_name(fit))
    for unit in result["rejected"]:
        first = unit["checks"][0]
        if "reason" not in first:
            groups[f"Fail: {first['title'].lower()}"].append(_name(unit))
    table = TableBlock(pen, width, [TableColumn("", 1, SMALL), TableColumn("", 3.8, CAPTION)], padding=1.2)
    for title, names in groups.items():
        table.row([f"{title}\xa0({len(names)})", ", ".join(names)])
    # A whole family is rejected for the same reason, so naming each size would add nothing.
    reasons = [unit["checks"][0]["reason"] for unit in result["rejected"] if "reason" in unit["checks"][0]]
    if reasons:
        table.row([f"Not of the kind needed\xa0({len(reasons)})", ". ".join(dict.fromkeys(reasons)) + "."])
    return section(pen, "Other units considered", width, table.strips)


def _name(unit: UnitName) -> str:
    return unit["name"].replace(" ", "\xa0")


def _outcome(unit: Candidate) -> list[Cell]:
    governing = "".join(
        f"{check['title']} {percent(check)}".rstrip() + MARKS[check["basis"]]
        for check in unit["checks"]
        if check["name"] == unit["governing_check"]
    )
    # "Selected" would read as if every alternative were.
    return ["All pass" if unit["verdict"] == "selected" else VERDICTS[unit["verdict"]], governing]


def _figures(unit: Candidate, units: System) -> list[Cell]:
    sizes = (unit["outside_diameter"], unit["length"], unit["weight"])
    return [
        figure(unit["torque"], units, unit["torque_basis"]),
        pressure_setting(unit, units) or "–",
        *(figure(size, units) if size else "–" for size in sizes),
    ]


def _price(unit: Candidate, units: System) -> str:
    lead_time = "" if unit["lead_time_days"] is None else days(unit["lead_time_days"])
    return f"{money(unit['price']['amount'] if unit['price'] else None, units)}\n{lead_time}"
