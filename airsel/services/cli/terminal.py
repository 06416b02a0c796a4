"""Plain text for the terminal."""

import shutil
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import click
import orjson

from airsel.quantities.display import format_quantity
from airsel.quantities.reading import System
from airsel.selection.notation.case_tables import brief_table, governing_case
from airsel.selection.notation.labels import (
    LABELS,
    VERDICTS,
    describe_failure,
    estimated_in_window,
    operating_window,
    window_labels,
)
from airsel.selection.notation.phrases import open_points, percent, safety_points
from airsel.selection.result import Candidate, ReportedPart, Result


def echo_json(data: Any) -> None:
    """Print JSON as UTF-8, whatever the terminal's encoding."""
    click.echo(orjson.dumps(data, option=orjson.OPT_INDENT_2))


def table(rows: Iterable[Sequence[str]], indent: str = "  ") -> list[str]:
    """Return rows as lines with their columns aligned.

    >>> table([("a", "1"), ("long", "2")], indent="")
    ['a     1', 'long  2']
    """
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [(indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def parts_table(parts: Iterable[ReportedPart]) -> list[str]:
    """Return a parts list as lines."""
    return table((f"{part['quantity']} ×", part["name"], part["part_number"] or "", part["options"]) for part in parts)


def bullets(sentences: Iterable[str]) -> list[str]:
    """Return sentences as a wrapped list."""
    width = min(shutil.get_terminal_size().columns, 120)
    return [textwrap.fill(each, width, initial_indent="  - ", subsequent_indent="    ") for each in sentences]


def sections(*titled: tuple[str, list[str]]) -> Iterator[str]:
    """Yield each section that has any lines, under its title."""
    for title, lines in titled:
        if lines:
            yield from ("", title, *lines)


def describe_result(result: Result) -> str:
    """Return a summary of a result as text for the terminal. The sheet and the JSON have the whole calculation."""
    system, chosen = result["units"], result["selection"]
    others = [
        (each["name"], each["arrangement"], format_quantity(each["torque"], system), each["verdict"], each["why"])
        for each in result["alternatives"]
    ]
    misses = [
        f"{miss['name']}: {'; '.join(describe_failure(c, system) for c in miss['checks'] if c['status'] == 'fail')}"
        for miss in result["nearest_misses"]
    ]
    questions, to_confirm = open_points(result)
    (safety, conditions), other = safety_points(result), result.get("companion")
    body = sections(
        ("Questions", bullets(f"{sentence} [{question['field']}]" for question, sentence in questions)),
        ("To confirm", bullets(to_confirm)),
        ("Warnings", bullets(result["warnings"])),
        ("Assumptions that bear on safety", bullets(safety)),
        ("What the site must provide", bullets(conditions)),
        (
            "The press's other unit",
            table([(other["name"] or "none fits", other["duty"], other["verdict"])] if other else []),
        ),
        (
            "Drive train",
            table((stage["label"], ", ".join(stage["figures"])) for stage in result.get("drive_train", [])),
        ),
        ("Requirement", [] if result["duty"] == "replace" else _figures(result["requirement"], system)),
        *(_candidate(chosen, system, result["device"]) if chosen else ()),
        ("Spares", parts_table(result.get("spares", []))),
        ("Alternatives", table(others)),
        ("Nearest misses", bullets(misses)),
        ("What would work", bullets(change["text"] for change in result["changes"])),
        (
            "Assumptions",
            bullets(each for each in result["assumptions"] if each not in result.get("safety_assumptions", [])),
        ),
        ("Notes", bullets(note for note in result["notes"] if note not in result["warnings"])),
    )
    return "\n".join([f"{VERDICTS[result['verdict']]}: {result['summary']}", *body])


def _figures(
    figures: Any, system: System, estimated: Collection[str] = (), names: dict[str, str] = LABELS
) -> list[str]:
    return table(
        (names[name], format_quantity(value, system) + (" (estimated)" if name in estimated else ""))
        for name, value in figures.items()
    )


def _candidate(unit: Candidate, system: System, device: str) -> Iterator[tuple[str, list[str]]]:
    checks = [
        (
            check["title"],
            format_quantity(check["demand"], system),
            format_quantity(check["limit"], system),
            percent(check),
            check["status"],
            check["basis"],
            governing_case(check, unit),
        )
        for check in unit["checks"]
    ]
    headings = ("", "demand", "limit", "used", "status", "basis", "case" if any(row[-1] for row in checks) else "")
    yield f"Checks of {unit['name']}", table([headings, *checks]) if checks else []
    if cases := brief_table(unit, system):
        yield "Load cases", table([cases.headings, *cases.rows])
    yield (
        "Operating window",
        _figures(operating_window(unit), system, estimated_in_window(unit), window_labels(unit, device)),
    )
    yield f"Parts ({unit['arrangement']}: {unit['arrangement_description']})", parts_table(unit["parts"])
