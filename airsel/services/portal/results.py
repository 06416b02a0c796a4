"""The page of a result, be it a selection's or a batch row's."""

from collections import defaultdict
from typing import Any, NamedTuple

from flask import Response

from airsel.pdf_templates.figures import MARKS
from airsel.selection.labels import describe_failure
from airsel.selection.result import Candidate, Outcome, Rejected, Result
from airsel.selection.units import System
from airsel.services.portal.pages import page
from airsel.workers.jobs import Job


class Rejections(NamedTuple):
    """The units whose first failure is the same."""

    title: str
    units: list[Rejected]


def show(job: Job, result: Result, *, row: int | None = None, delivery: dict[str, Any] | None = None) -> Response:
    """Return the page. With a `row`, the job is its batch."""
    groups = _rejections(result)
    return page(
        "result.html", job=job, result=result, row=row, delivery=delivery, rejections=groups, failures=_failures
    )


def _rejections(result: Result) -> list[Rejections]:
    """Group the rejected units: first those that fail on figures, then those of the wrong kind."""
    groups: defaultdict[tuple[bool, str], list[Rejected]] = defaultdict(list)
    for unit in result["rejected"]:
        first = unit["checks"][0]
        groups["reason" in first, first.get("reason") or f"Fails on {first['title'].lower()}"].append(unit)
    ranked = sorted(groups.items(), key=lambda group: (group[0][0], -len(group[1])))
    return [Rejections(title, units) for (_, title), units in ranked]


def _failures(unit: Candidate | Rejected, units: System) -> list[str]:
    """Return each check that a unit fails, in words."""
    failed: list[Outcome] = [check for check in unit["checks"] if check["status"] == "fail"]
    return [describe_failure(check, units) + MARKS[check["basis"]] for check in failed]
