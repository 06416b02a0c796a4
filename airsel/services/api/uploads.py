"""Uploads to /v1/batches, their preview, and the spreadsheet template."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from flask import Response, abort, request
from werkzeug.exceptions import RequestEntityTooLarge

from airsel import enquiries
from airsel.enquiries import MAX_ROWS, MAX_UPLOAD_BYTES, OptionError, SpreadsheetError
from airsel.selection.inputs.examples import load_examples
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import uploads
from airsel.services.api.batches import ACCEPTED, accepted, saved_as
from airsel.services.api.messages import IdempotencyHeaderSchema, json_response
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.api.upload_schemas import PreviewSchema, ReadingOptionsSchema, SubmitOptionsSchema, UploadSchema
from airsel.services.context import current_caller, current_store
from airsel.workers.batches.exports import MEDIA_TYPES
from airsel.workers.store.jobs import Job

blueprint = Blueprint("uploads", __name__, url_prefix="/v1/batches", description="Send a spreadsheet to be sized.")

_FORM_BYTES = 100_000  # for the other fields of an upload
_TOO_LARGE = f"The upload is over the limit of {MAX_UPLOAD_BYTES // 2**20} MB. Split it into smaller files."
_UPLOAD_FIELDS = UploadSchema().fields.keys()
_template_xlsx, _template_csv = cache(enquiries.template_xlsx), cache(enquiries.template_csv)


@blueprint.operation(
    "POST",
    "",
    query=SubmitOptionsSchema,
    headers=IdempotencyHeaderSchema,
    parameters=[PREFER],
    requestBody={
        "required": True,
        "content": {
            "multipart/form-data": {"schema": UploadSchema},
            "application/json": {
                "schema": {"type": "array", "minItems": 1, "maxItems": MAX_ROWS, "items": {}},
                "example": [load_examples()["press-brake"]],
            },
        },
    },
    responses=ACCEPTED,
)
def submit_batch(idempotency_key: str | None = None, **options: str) -> Response:
    """Upload a spreadsheet, or send a list of requests.

    A faulty row does not stop the batch: the row ends `invalid`. With a JSON list, the options go in the query.
    """
    return accepted(_submit(options, idempotency_key))


@blueprint.operation(
    "POST",
    "/preview",
    query=ReadingOptionsSchema,
    requestBody={"required": True, "content": {"multipart/form-data": {"schema": UploadSchema}}},
    responses={200: content("How the spreadsheet would be read.", PreviewSchema), **problems(400, 413, 415, 422)},
)
def preview_batch(**options: str) -> Response:
    """See how a spreadsheet would be read, column by column, with its first rows.

    Nothing is sized, stored or mailed. Correct the reading with the options `columns`, `duty`, `units` and `sheet`.
    """
    with received(options) as upload:
        if upload.name is None:
            abort(415, "Send a spreadsheet as the field `file` of multipart/form-data.")
        return json_response(uploads.preview(current_store(), current_caller(), upload.data, upload.options))


def _submit(options: dict[str, str], key: str | None) -> Job:
    store, owner = current_store(), current_caller()
    with received(options) as upload:
        if upload.name is None:
            return uploads.submit_json(store, owner, upload.data, upload.options, key)
        return uploads.submit_file(store, owner, upload.data, upload.name, upload.options, key)


class Upload(NamedTuple):
    """What was posted. `name` is None for a JSON body."""

    data: bytes
    name: str | None
    options: dict[str, str]


@contextmanager
def received(options: dict[str, str]) -> Iterator[Upload]:
    """Yield the posted file or JSON body, with its options. A `SpreadsheetError` in the block becomes a 413 or 422."""
    request.max_content_length = MAX_UPLOAD_BYTES + _FORM_BYTES
    try:
        if request.is_json:
            if len(data := request.get_data(cache=False)) > MAX_UPLOAD_BYTES:
                abort(413, _TOO_LARGE)
            yield Upload(data, None, options)
        elif request.mimetype == "multipart/form-data":
            _check_form()
            file = request.files["file"]
            yield Upload(file.read(MAX_UPLOAD_BYTES + 1), file.filename or "", options | request.form.to_dict())
        else:
            abort(415, "Send a spreadsheet as the field `file` of multipart/form-data, or a list as application/json.")
    except RequestEntityTooLarge:
        abort(413, _TOO_LARGE)
    except SpreadsheetError as error:
        if error.too_large:
            abort(413, str(error))
        is_choice = isinstance(error, OptionError) and error.option in uploads.CHOICES
        field = (
            error.option if isinstance(error, OptionError) and is_choice else "request" if request.is_json else "file"
        )
        raise RequestError({field: [str(error)]}) from error


def _check_form() -> None:
    errors = {name[:100]: ["Unknown field."] for name in request.form if name not in _UPLOAD_FIELDS}
    errors |= {name[:100]: ["Only the field `file` takes a file."] for name in request.files if name != "file"}
    errors |= {name: ["Give it once."] for name in _UPLOAD_FIELDS if request.form.getlist(name)[1:]}
    if len(request.files.getlist("file")) != 1:
        errors["file"] = ["Attach one CSV file or workbook. With curl: -F file=@enquiry.xlsx"]
    if errors:
        raise RequestError(errors)


@blueprint.operation("GET", "/template.xlsx", responses={200: content("The template.", media_type=MEDIA_TYPES["xlsx"])})
def get_template_xlsx() -> Response:
    """Download a workbook to fill in, with drop-downs, help and an example of each duty."""
    return Response(_template_xlsx(), headers=saved_as("template.xlsx"), mimetype=MEDIA_TYPES["xlsx"])


@blueprint.operation("GET", "/template.csv", responses={200: content("The template.", media_type=MEDIA_TYPES["csv"])})
def get_template_csv() -> Response:
    """Download the template as CSV."""
    return Response(_template_csv(), headers=saved_as("template.csv"), mimetype=MEDIA_TYPES["csv"])
