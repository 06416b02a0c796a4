"""Bulk quotes: the upload."""

from collections.abc import Mapping

import orjson
from flask import Blueprint, Response, g, request

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import uploads
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts
from airsel.services.portal.pages import page
from airsel.services.spreadsheet import MAX_ROWS, MAX_UPLOAD_BYTES, SpreadsheetError
from airsel.services.spreadsheet.limits import MEGABYTE, over_limit

blueprint = Blueprint("uploads", __name__, url_prefix="/batches")

TOO_LARGE = str(over_limit(f"{MAX_UPLOAD_BYTES // MEGABYTE} MB"))

_OPTIONS = {
    "reference": "Reference",
    "email": "Email",
    "sheet": "Sheet",
    "decimal": "Decimal",
    "encoding": "Encoding",
}


@blueprint.get("/new")
def blank() -> Response:
    """Offer the template and take a file."""
    return show_form()


@blueprint.post("/new")
def upload() -> Response:
    """Queue a spreadsheet, or show the form with the reason why not."""
    file = request.files.get("file")
    if not (file and file.filename):
        return show_form(errors={"file": ["Choose a CSV or XLSX file."]})
    data, options = file.read(MAX_UPLOAD_BYTES + 1), {name: posts.typed(name) for name in _OPTIONS}
    options["reference"] = options["reference"].strip() or file.filename  # History finds a batch by this alone
    key = posts.once(data, orjson.dumps([file.filename, options]))
    try:
        job = uploads.submit_file(current_store(), current_caller(), data, file.filename, options, key)
    except SpreadsheetError as error:
        return show_form(errors={"file": [str(error)]}, status=413 if error.too_large else 422)
    except RequestError as error:
        return show_form(errors=error.errors)
    g.job_id = job.id
    return posts.see("batches.show", job_id=job.id)


def show_form(
    *, errors: Mapping[str, list[str]] | None = None, alert: posts.Alert | None = None, status: int = 422
) -> Response:
    """Return the upload form; `status` applies if it has errors."""
    messages = {name: " ".join(texts) for name, texts in (errors or {}).items()}
    return page(
        "upload.html",
        status if errors else 200,
        errors=messages,
        faults=[(name, _OPTIONS.get(name, "Spreadsheet"), message) for name, message in messages.items()],
        alert=alert,
        limits={"rows": MAX_ROWS, "bytes": MAX_UPLOAD_BYTES, "mb": MAX_UPLOAD_BYTES // MEGABYTE, "words": TOO_LARGE},
    )
