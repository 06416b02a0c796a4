"""The page of a result, be it a selection's or a batch row's."""

from typing import Any, NamedTuple

from flask import Response

from airsel.quantities.reading import System
from airsel.selection.notation.labels import describe_failure
from airsel.selection.notation.phrases import MARKS
from airsel.selection.result import Candidate, Outcome, Rejected, Result
from airsel.services.portal.pages import page
from airsel.workers.store.jobs import Job


class Rejections(NamedTuple):
    """The rejected units: by the first check that they fail, or by why they are of the wrong kind."""

    by_check: dict[str, list[Rejected]]
    by_reason: dict[str, list[Rejected]]


def show(job: Job, result: Result, *, row: int | None = None, delivery: dict[str, Any] | None = None) -> Response:
    """Return the page. With a `row`, the job is its batch."""
    groups = _rejections(result)
    return page(
        "result.html", job=job, result=result, row=row, delivery=delivery, rejections=groups, failures=_failures
    )


def _rejections(result: Result) -> Rejections:
    groups = Rejections({}, {})
    for unit in result["rejected"]:
        first = unit["checks"][0]
        if "reason" in first:
            groups.by_reason.setdefault(first["reason"], []).append(unit)
        else:
            groups.by_check.setdefault(first["title"], []).append(unit)
    return groups


def _failures(unit: Candidate | Rejected, units: System) -> list[str]:
    """Return each check that a unit fails, in words."""
    failed: list[Outcome] = [check for check in unit["checks"] if check["status"] == "fail"]
    return [describe_failure(check, units) + MARKS[check["basis"]] for check in failed]
