"""/v1/batches."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, ParamSpec

import orjson
from flask import Response, abort, g, request, url_for
from redis import RedisError
from werkzeug.exceptions import RequestEntityTooLarge

from airsel.selection.inputs.examples import load_examples
from airsel.selection.validation.loading import RequestError
from airsel.services import spreadsheet
from airsel.services.actions import batches
from airsel.services.actions.selections import NoSuchJob
from airsel.services.api import batch_schemas as schemas
from airsel.services.api.messages import IdempotencyHeaderSchema, PageQuerySchema, awaited, json_response, wait_asked
from airsel.services.api.openapi import PREFER, RETRY_AFTER_HEADER, Blueprint, content, problems
from airsel.services.api.problems import problem
from airsel.services.context import current_caller, current_store
from airsel.services.spreadsheet import MAX_ROWS, MAX_UPLOAD_BYTES, SpreadsheetError
from airsel.workers.batches.digests import Digest, errors_by_field
from airsel.workers.batches.exports import MEDIA_TYPES
from airsel.workers.store.jobs import Job

P = ParamSpec("P")

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches", description="Size the rows of a spreadsheet.")

_FORM_BYTES = 100_000  # for the other fields of an upload
_TOO_LARGE = f"The upload is over the limit of {MAX_UPLOAD_BYTES // 2**20} MB. Split it into smaller files."
_RETRY_AFTER = {"Retry-After": "2"}
_LOCATION = {"headers": {"Location": {"description": "The batch's address.", "schema": {"type": "string"}}}}
_BUILDING = content(
    f"Still being built after {batches.EXPORT_WAIT_S} s, or after the wait that was asked for.", schemas.BuildingSchema
) | {"headers": RETRY_AFTER_HEADER}
_ROW_FIELDS = [name for name in schemas.RowSummarySchema().fields if name != "errors"]
_UPLOAD_FIELDS = schemas.UploadSchema().fields.keys()
_template_xlsx, _template_csv = cache(spreadsheet.template_xlsx), cache(spreadsheet.template_csv)


@blueprint.operation(
    "POST",
    "",
    query=schemas.BatchOptionsSchema,
    headers=IdempotencyHeaderSchema,
    parameters=[PREFER],
    requestBody={
        "required": True,
        "content": {
            "multipart/form-data": {"schema": schemas.UploadSchema},
            "application/json": {
                "schema": {"type": "array", "minItems": 1, "maxItems": MAX_ROWS, "items": {}},
                "example": [load_examples()["press-brake"]],
            },
        },
    },
    responses={
        200: content("The batch ended within the wait that was asked for.", schemas.BatchSchema) | _LOCATION,
        202: content("The batch is stored, and each row will be accounted for.", schemas.BatchAcceptedSchema)
        | _LOCATION,
        **problems(400, 404, 413, 415, 422, 503),
    },
)
def submit_batch(idempotency_key: str | None = None, **options: str) -> Response:
    """Upload a spreadsheet, or send a list of requests.

    A faulty row does not refuse the batch: it ends `invalid`. With a JSON list, the options go in the query.
    """
    job = awaited(_submit(options, idempotency_key))
    headers = {"Location": url_for(".get_batch", job_id=job.id)}
    if job.ended and wait_asked():
        with suppress(RedisError):  # the caller must learn the id of a job that is stored
            return json_response(batches.describe(current_store(), job), 200, headers)
    return json_response({"id": job.id, "status": job.status}, 202, headers)


def _submit(options: dict[str, str], key: str | None) -> Job:
    store, owner = current_store(), current_caller()
    request.max_content_length = MAX_UPLOAD_BYTES + _FORM_BYTES
    try:
        if request.is_json:
            if len(data := request.get_data(cache=False)) > MAX_UPLOAD_BYTES:
                abort(413, _TOO_LARGE)
            return batches.submit_json(store, owner, data, options, key)
        if request.mimetype != "multipart/form-data":
            abort(415, "Send a spreadsheet as the field `file` of multipart/form-data, or a list as application/json.")
        _check_form()
        file = request.files["file"]
        options |= request.form.to_dict()
        return batches.submit_file(store, owner, file.read(MAX_UPLOAD_BYTES + 1), file.filename or "", options, key)
    except RequestEntityTooLarge:
        abort(413, _TOO_LARGE)
    except SpreadsheetError as error:
        if error.too_large:
            abort(413, str(error))
        raise RequestError({"request" if request.is_json else "file": [str(error)]}) from error


def _check_form() -> None:
    errors = {name[:100]: ["Unknown field."] for name in request.form if name not in _UPLOAD_FIELDS}
    errors |= {name[:100]: ["Only the field `file` takes a file."] for name in request.files if name != "file"}
    errors |= {name: ["Give it once."] for name in _UPLOAD_FIELDS if request.form.getlist(name)[1:]}
    if len(request.files.getlist("file")) != 1:
        errors["file"] = ["Attach one CSV or XLSX file. With curl: -F file=@quote.xlsx"]
    if errors:
        raise RequestError(errors)


@blueprint.operation(
    "GET", "", query=PageQuerySchema, responses={200: content("One page.", schemas.BatchPageSchema), **problems(422)}
)
def list_batches(**query: Any) -> Response:
    """List your batches, newest first."""
    jobs, query["cursor"] = batches.history(current_store(), current_caller(), **query)
    items = []
    for job in jobs:
        with suppress(NoSuchJob):
            items.append(batches.summary(current_store(), job))
    return json_response({"items": items, "next": query["cursor"] and url_for(".list_batches", **query)})


@blueprint.operation("GET", "/template.xlsx", responses={200: content("The template.", media_type=MEDIA_TYPES["xlsx"])})
def get_template_xlsx() -> Response:
    """Download a workbook to fill in, with drop-downs, help and an example of each duty."""
    return Response(_template_xlsx(), headers=_saved_as("template.xlsx"), mimetype=MEDIA_TYPES["xlsx"])


@blueprint.operation("GET", "/template.csv", responses={200: content("The template.", media_type=MEDIA_TYPES["csv"])})
def get_template_csv() -> Response:
    """Download the template as CSV."""
    return Response(_template_csv(), headers=_saved_as("template.csv"), mimetype=MEDIA_TYPES["csv"])


@blueprint.operation(
    "GET",
    "/<job_id>",
    parameters=[PREFER],
    responses={200: content("The batch, in any status.", schemas.BatchSchema), **problems(404)},
)
def get_batch(job_id: str) -> Response:
    """Read a batch's status, counts and notes."""
    return json_response(batches.describe(current_store(), awaited(_find(job_id))))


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


@blueprint.operation("DELETE", "/<job_id>", responses={204: {"description": "It is gone."}, **problems(404)})
def delete_batch(job_id: str) -> Response:
    """Delete a batch with its rows, results, files and mail."""
    batches.delete(current_store(), current_caller(), job_id)
    g.job_id = job_id
    return Response(status=204)


@blueprint.operation(
    "GET",
    "/<job_id>/rows",
    query=schemas.RowQuerySchema,
    responses={200: content("One page.", schemas.RowPageSchema), **problems(404, 422)},
)
def list_rows(job_id: str, **query: Any) -> Response:
    """List a batch's rows, also while it runs."""
    statuses = query.get("status", [])
    statuses = [*statuses, *batches.FAULTY] if "faulty" in statuses else statuses
    found, query["after"] = batches.rows(current_store(), _find(job_id), query["after"], query["limit"], statuses)
    following = query["after"] and url_for(".list_rows", job_id=job_id, **query)
    return json_response({"items": list(map(_row_summary, found)), "next": following})


@blueprint.operation(
    "GET", "/<job_id>/rows/<int:row>", responses={200: content("The row.", schemas.RowSchema), **problems(404)}
)
def get_row(job_id: str, row: int) -> Response:
    """Read one row's whole result."""
    digest, result = _of_row(batches.row, current_store(), _find(job_id), row)
    return json_response(_row_summary(digest) | {"result": orjson.Fragment(result) if result else None})


def _file_operation(rule: str) -> Callable[[Callable[P, Response]], Callable[P, Response]]:
    file = content("The file.", media_type=MEDIA_TYPES[rule.rpartition(".")[2]])
    return blueprint.operation(
        "GET", f"/<job_id>/{rule}", parameters=[PREFER], responses={200: file, 202: _BUILDING, **problems(404, 409)}
    )


@_file_operation("rows/<int:row>/sheet.pdf")
def get_row_sheet(job_id: str, row: int) -> Response:
    """Download one row's selection sheet."""
    return _built(_of_row(batches.row_sheet, current_store(), _find(job_id), row, _wait_s()))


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


def _not_ready(error: batches.NotReady) -> Response:
    return problem(409, str(error), headers=_RETRY_AFTER if error.later else None)


def _export_failed(error: batches.ExportFailed) -> Response:
    return problem(503, f"The file could not be built. {error} Ask again to build it anew.", headers=_RETRY_AFTER)


blueprint.register_error_handler(batches.NotReady, _not_ready)
blueprint.register_error_handler(batches.ExportFailed, _export_failed)


def download(file: batches.File) -> Response:
    """Stream a file. Its length goes first, so that a client can tell if the transfer is cut short."""
    headers = _saved_as(f"{file.batch_id[:8]}-{file.name}") | {"Content-Length": str(file.size)}
    return Response(file.pieces(), headers=headers, mimetype=file.media_type)


def _saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'{"inline" if name.endswith(".pdf") else "attachment"}; filename="airsel-{name}"'}


def _find(job_id: str) -> Job:
    job = batches.find(current_store(), current_caller(), job_id)
    g.job_id = job.id
    return job


def _of_row(read: Callable[P, Any], *arguments: P.args, **keywords: P.kwargs) -> Any:
    try:
        return read(*arguments, **keywords)
    except NoSuchJob:
        abort(404, "The batch has no row with this number.")


def _wait_s() -> int:
    return wait_asked() if "wait" in request.headers.get("Prefer", "").lower() else batches.EXPORT_WAIT_S


def _export(job_id: str, name: str) -> Response:
    return _built(batches.export(current_store(), awaited(_find(job_id)), name, _wait_s()))


def _built(file: batches.File | None) -> Response:
    if file:
        return download(file)
    return json_response({"status": "building", "detail": "The file is being built. Ask again."}, 202, _RETRY_AFTER)


def _row_summary(digest: Digest) -> dict[str, Any]:
    known: dict[str, Any] = dict(digest)
    return {name: known[name] for name in _ROW_FIELDS} | {"errors": errors_by_field(digest["faults"])}
