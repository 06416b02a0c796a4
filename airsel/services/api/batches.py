"""/v1/batches: a batch's status, rows and files."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec

import orjson
from flask import Response, abort, g, request, url_for
from redis import RedisError

from airsel.services.actions import batches
from airsel.services.actions.selections import NoSuchJob
from airsel.services.api import batch_schemas as schemas
from airsel.services.api.messages import awaited, json_response, wait_asked
from airsel.services.api.openapi import PREFER, RETRY_AFTER_HEADER, Blueprint, content, problems
from airsel.services.api.problems import problem
from airsel.services.context import current_caller, current_store
from airsel.workers.batches.digests import Digest, errors_by_field
from airsel.workers.batches.exports import MEDIA_TYPES
from airsel.workers.store.jobs import Job

P = ParamSpec("P")

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches", description="Size the rows of a spreadsheet.")

_RETRY_AFTER = {"Retry-After": "2"}
BUILDING = content(
    f"The file is still being built after {batches.EXPORT_WAIT_S} s, or after the `Prefer: wait`. Ask again.",
    schemas.BuildingSchema,
) | {"headers": RETRY_AFTER_HEADER}
_LOCATION = {"headers": {"Location": {"description": "The batch's address.", "schema": {"type": "string"}}}}
ACCEPTED = {
    200: content("The batch ended within the wait that was asked for.", schemas.BatchSchema) | _LOCATION,
    202: content("The batch is stored, and each row will be accounted for.", schemas.BatchAcceptedSchema) | _LOCATION,
    **problems(400, 404, 413, 415, 422, 503),
}
_ROW_FIELDS = [name for name in schemas.RowSummarySchema().fields if name != "errors"]


@blueprint.operation(
    "GET",
    "",
    query=schemas.BatchQuerySchema,
    responses={200: content("One page of batches.", schemas.BatchPageSchema), **problems(422)},
)
def list_batches(**query: Any) -> Response:
    """List your batches, newest first."""
    jobs, query["cursor"] = batches.history(current_store(), current_caller(), **query)
    items = batches.summaries(current_store(), jobs)
    return json_response({"items": items, "next": query["cursor"] and url_for(".list_batches", **query)})


@blueprint.operation(
    "GET",
    "/<job_id>",
    parameters=[PREFER],
    responses={200: content("The batch, in any status.", schemas.BatchSchema), **problems(404)},
)
def get_batch(job_id: str) -> Response:
    """Read a batch's status, counts and notes."""
    return json_response(batches.describe(current_store(), awaited(find(job_id))))


@blueprint.operation(
    "POST", "/<job_id>/cancel", responses={200: content("The batch.", schemas.BatchSchema), **problems(404)}
)
def cancel_batch(job_id: str) -> Response:
    """Stop a batch.

    Finished rows are kept and can be exported; the others are `not_run`. A batch that has ended is left as it is.
    """
    job = batches.cancel(current_store(), current_caller(), job_id)
    g.job_id = job.id
    return json_response(batches.describe(current_store(), job))


@blueprint.operation(
    "DELETE",
    "/<job_id>",
    query=schemas.DeletionSchema,
    responses={204: {"description": "The batch is deleted."}, **problems(404)},
)
def delete_batch(job_id: str, all_revisions: bool = False) -> Response:
    """Delete a batch with its rows, results, files and mail. Its other revisions are not affected."""
    batches.delete(current_store(), current_caller(), job_id, all_revisions=all_revisions)
    g.job_id = job_id
    return Response(status=204)


@blueprint.operation(
    "GET",
    "/<job_id>/rows",
    query=schemas.RowQuerySchema,
    responses={200: content("One page of rows.", schemas.RowPageSchema), **problems(404, 422)},
)
def list_rows(job_id: str, **query: Any) -> Response:
    """List a batch's rows, also while it runs."""
    statuses = query.get("status", [])
    statuses = [*statuses, *batches.FAULTY] if "faulty" in statuses else statuses
    found, query["after"] = batches.rows(current_store(), find(job_id), query["after"], query["limit"], statuses)
    following = query["after"] and url_for(".list_rows", job_id=job_id, **query)
    return json_response({"items": list(map(_row_summary, found)), "next": following})


@blueprint.operation(
    "GET", "/<job_id>/rows/<int:row>", responses={200: content("The row.", schemas.RowSchema), **problems(404)}
)
def get_row(job_id: str, row: int) -> Response:
    """Read one row's whole result."""
    digest, result = _of_row(batches.row, current_store(), find(job_id), row)
    return json_response(_row_summary(digest) | {"result": orjson.Fragment(result) if result else None})


def _file_operation(rule: str) -> Callable[[Callable[P, Response]], Callable[P, Response]]:
    file = content("The file.", media_type=MEDIA_TYPES[rule.rpartition(".")[2]])
    return blueprint.operation(
        "GET", f"/<job_id>/{rule}", parameters=[PREFER], responses={200: file, 202: BUILDING, **problems(404, 409)}
    )


@_file_operation("rows/<int:row>/sheet.pdf")
def get_row_sheet(job_id: str, row: int) -> Response:
    """Download one row's selection sheet."""
    return _built(_of_row(batches.row_sheet, current_store(), find(job_id), row, wait_for_file_s()))


@_file_operation("results.csv")
def get_results_csv(job_id: str) -> Response:
    """Download the rows with their results, as CSV that can be corrected and uploaded again."""
    return _export(job_id, "results.csv")


@_file_operation("results.xlsx")
def get_results_xlsx(job_id: str) -> Response:
    """Download the rows with their results, the consolidated parts and the totals, as a workbook."""
    return _export(job_id, "results.xlsx")


@_file_operation("sheets.zip")
def get_sheets_zip(job_id: str) -> Response:
    """Download the selection sheet of every row that has a result."""
    return _export(job_id, "sheets.zip")


@_file_operation("summary.pdf")
def get_summary_pdf(job_id: str) -> Response:
    """Download the summary, with the consolidated parts list."""
    return _export(job_id, "summary.pdf")


@_file_operation("quote.pdf")
def get_quote_pdf(job_id: str) -> Response:
    """Download the offer for the customer: a line for each machine, the open questions, prices and terms."""
    return _export(job_id, "quote.pdf")


def not_ready(error: batches.NotReady) -> Response:
    """Return the 409 for a batch or file that is not ready, with Retry-After if asking again can succeed."""
    return problem(409, str(error), headers=_RETRY_AFTER if error.later else None)


def _export_failed(error: batches.ExportFailed) -> Response:
    return problem(503, f"The file could not be built. {error} Ask again to build it anew.", headers=_RETRY_AFTER)


blueprint.register_error_handler(batches.NotReady, not_ready)
blueprint.register_error_handler(batches.ExportFailed, _export_failed)


def accepted(job: Job) -> Response:
    """Return the response to a POST that stored a batch, after any `Prefer: wait`. `ACCEPTED` is its OpenAPI entry."""
    job = awaited(job)
    headers = {"Location": url_for("batches.get_batch", job_id=job.id)}
    if job.ended and wait_asked():
        with suppress(RedisError):  # the caller must learn the id of a job that is stored
            return json_response(batches.describe(current_store(), job), 200, headers)
    revision = {"revision": job.revision, "previous": job.previous} if job.previous else {}
    return json_response({"id": job.id, "status": job.status, **revision}, 202, headers)


def download(file: batches.File) -> Response:
    """Stream a file, with its Content-Length if known, so that a client can tell if the transfer is cut short."""
    headers = saved_as(f"{file.batch_id[:8]}-{file.name}")
    if not file.growing:  # a growing file is sent chunked, which also reveals a cut
        headers["Content-Length"] = str(file.size)
    return Response(file.pieces(), headers=headers, mimetype=file.media_type)


def saved_as(name: str, prefix: str = "airsel-") -> dict[str, str]:
    """Return the header that names a download."""
    return {"Content-Disposition": f'{"inline" if name.endswith(".pdf") else "attachment"}; filename="{prefix}{name}"'}


def find(job_id: str) -> Job:
    """Return the caller's batch, and name it in the request's log line."""
    job = batches.find(current_store(), current_caller(), job_id)
    g.job_id = job.id
    return job


def _of_row(read: Callable[P, Any], *arguments: P.args, **keywords: P.kwargs) -> Any:
    try:
        return read(*arguments, **keywords)
    except NoSuchJob:
        abort(404, "The batch has no row with this number.")


def wait_for_file_s() -> int:
    """Return the seconds that a download waits for its file to be built: as `Prefer` asks, or else the default."""
    return wait_asked() if "wait" in request.headers.get("Prefer", "").lower() else batches.EXPORT_WAIT_S


def _export(job_id: str, name: str) -> Response:
    return _built(batches.export(current_store(), awaited(find(job_id)), name, wait_for_file_s()))


def _built(file: batches.File | None) -> Response:
    return download(file) if file else building()


def building() -> Response:
    """Return the 202 response for a file that is still being built."""
    return json_response({"status": "building", "detail": "The file is being built. Ask again."}, 202, _RETRY_AFTER)


def _row_summary(digest: Digest) -> dict[str, Any]:
    known: dict[str, Any] = {"questions": [], "unread": [], **digest}
    return {name: known[name] for name in _ROW_FIELDS} | {"errors": errors_by_field(digest["faults"])}
