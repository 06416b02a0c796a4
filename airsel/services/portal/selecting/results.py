"""The page of a result, be it a selection's or that of a quote's line."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import orjson
from flask import Response

from airsel.quantities.reading import System
from airsel.selection.notation.labels import describe_failure
from airsel.selection.notation.phrases import MARKS, open_points
from airsel.selection.result import Candidate, Outcome, Question, Rejected, Result
from airsel.services.actions import selections
from airsel.services.actions.revisions import RowChange
from airsel.services.context import current_store
from airsel.services.portal.draft import FormDraft, spec_of
from airsel.services.portal.form import Control, control
from airsel.services.portal.pages import page
from airsel.services.portal.selecting.new import EditedLine
from airsel.workers.store.jobs import Job


class Rejections(NamedTuple):
    """The rejected units: by the first check that they fail, or by why they are of the wrong kind."""

    by_check: dict[str, list[Rejected]]
    by_reason: dict[str, list[Rejected]]


class Asked(NamedTuple):
    """A question, its wording with the assumption and the limit, and the form control that answers it."""

    question: Question
    sentence: str
    control: Control | None


class Unspecified(NamedTuple):
    """Something that the order must still state, and the form control that answers it."""

    text: str
    control: Control | None


def of(job: Job) -> Result | None:
    """Return a selection's result; None until it has one."""
    return orjson.loads(selections.result_json(current_store(), job)) if job.status == "done" else None


def show(
    job: Job,
    result: Result,
    *,
    delivery: dict[str, Any] | None = None,
    raw: Mapping[str, Any] | None = None,
    change: RowChange | None = None,
    **_: object,
) -> Response:
    """Return the page of a selection. Any other keyword, such as an earlier release's `row`, is ignored."""
    return _page(
        result,
        FormDraft.from_request(raw or result),
        job=job,
        line=None,
        delivery=delivery,
        change=change,
        source={"selection": job.id},
    )


def show_line(quote_number: str, line: EditedLine, result: Result, draft: FormDraft) -> Response:
    """Return the page of a quote's line."""
    source = {"from": line.quote_id, "line": line.number}
    return _page(result, draft, quote_number=quote_number, line=line, delivery=None, change=None, source=source)


def _page(result: Result, draft: FormDraft, **context: Any) -> Response:
    questions, rejections = asked(draft, open_points(result)[0]), _rejections(result)
    context["to_specify"] = _to_specify(result, draft)
    return page("result.html", result=result, asked=questions, rejections=rejections, failures=_failures, **context)


def _to_specify(result: Result, draft: FormDraft) -> list[Unspecified]:
    items = result["selection"].get("to_specify", []) if result["selection"] else []
    return [
        Unspecified(each["text"], control(draft, each["field"], scope="order-") if each["field"] else None)
        for each in items
    ]


def asked(draft: FormDraft, questions: Sequence[tuple[Question, str]], scope: str = "") -> list[Asked]:
    """Return each question with the control that answers it. If two ask about one field, only the first gets it."""
    found: list[Asked] = []
    for question, sentence in questions:
        name = question["field"]
        has_field = spec_of(name) and all(each.question["field"] != name for each in found)
        answer = control(draft, name, required=len(questions) == 1, scope=scope) if has_field else None
        found.append(Asked(question, sentence, answer))
    return found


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
