"""The upload of an enquiry, which opens as a draft quote, and the page that shows how its columns are read."""

import base64
from collections.abc import Mapping
from typing import Any

import orjson
from flask import Blueprint, Response, g, request

from airsel.enquiries import MAX_ROWS, MAX_UPLOAD_BYTES, OptionError, SpreadsheetError
from airsel.enquiries.limits import MEGABYTE, SeveralSheets, over_limit
from airsel.enquiries.sheets import ALL_SHEETS
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import uploads
from airsel.services.actions.quoting import starting
from airsel.services.api.quotes import member
from airsel.services.context import current_caller, current_store
from airsel.services.portal import jobs, posts
from airsel.services.portal.enquiries import column_form
from airsel.services.portal.pages import page

blueprint = Blueprint("uploads", __name__)

TOO_LARGE = str(over_limit(f"{MAX_UPLOAD_BYTES // MEGABYTE} MB"))

_OPTIONS = {
    "reference": "Reference",
    "customer": "Customer",
    "duty": "Duty",
    "units": "Units",
    "sheet": "Sheet",
    "decimal": "Decimal",
    "encoding": "Encoding",
}
# The preview page carries a file up to this size in its form, so that nothing is stored on the server. A larger file
# must be chosen again.
_CARRIED_BYTES = 10 * MEGABYTE
_PASTED = "Pasted enquiry"
_FORM_PARTS = 1500  # six for each column

Errors = Mapping[str, list[str]]


@blueprint.url_value_preprocessor
def _make_room(*_: Any) -> None:
    """Raise Flask's limits on a form's size and number of fields, before anything reads the form."""
    request.max_form_memory_size, request.max_form_parts = MAX_UPLOAD_BYTES, _FORM_PARTS


@blueprint.get("/batches/new")
@blueprint.get("/quotes/upload")
def blank() -> Response:
    """Offer the template and take a file: for a new quote, or for the one that `revises` names."""
    _revised()
    return show_form()


@blueprint.post("/batches/new")
@blueprint.post("/quotes/upload")
def upload() -> Response:
    """Preview the posted spreadsheet, or put it on a new or revised quote. On a fault, show the form with the error."""
    name, data = _posted_file()
    if name != _PASTED and posts.typed("pasted").strip():
        return show_form(errors={"file": ["Send a file or pasted text, and not both."]})
    if not name:
        return show_form(errors={"file": ["Choose a file, or paste a table or the text of a mail."]})
    options = {option: posts.typed(option) for option in _OPTIONS} | {uploads.IN_KIND: "yes"}
    # Column choices apply only to the worksheet for which they were made.
    if (choices := column_form.posted_choices(request.form)) and options["sheet"] == posts.typed("was-sheet"):
        options["columns"] = orjson.dumps(choices).decode()
    if posts.typed("step") == "preview":
        return _preview(name, data, options, {})
    try:
        return _submit(name, data, options)
    except SpreadsheetError as error:
        if error.too_large:
            return show_form(errors={"file": [str(error)]}, status=413)
        return _preview(name, data, options, _errors(error))
    except RequestError as error:
        is_checked = "filename" in request.form
        return _preview(name, data, options, error.errors) if is_checked else show_form(errors=error.errors)


def _posted_file() -> tuple[str, bytes]:
    if (file := request.files.get("file")) and file.filename:
        return file.filename, file.read(MAX_UPLOAD_BYTES + 1)
    if posts.typed("pasted").strip():
        return _PASTED, posts.typed("pasted").encode(errors="replace")
    try:
        data = base64.b64decode(posts.typed("content"), validate=True)
    except ValueError:
        data = b""
    return posts.typed("filename") if data else "", data


def _revised() -> str | None:
    """Return the id of the quote that the file revises, if any. An old link names a batch, which opens as a quote."""
    who, named = member(), request.args.get("revises")
    if named and not who.quotes.existing(who.team, [named]):
        return starting.open_batch(who, jobs.find("batch", named)).id
    return named


def _submit(name: str, data: bytes, options: dict[str, str]) -> Response:
    revised = _revised()
    key = posts.once(data, orjson.dumps([name, options, revised]))
    if revised:
        quote = starting.upload_revised(member(), revised, data, name, options, key)
    else:
        quote = starting.upload(member(), data, name, options, key)
    g.job_id = quote.id
    return posts.see("quote.show", quote_id=quote.id)


def _errors(error: SpreadsheetError) -> Errors:
    if isinstance(error, OptionError):
        return {error.option: [str(error)]}
    return {"sheet" if isinstance(error, SeveralSheets) else "file": [str(error)]}


def _preview(name: str, data: bytes, options: dict[str, str], errors: Errors) -> Response:
    try:
        preview = uploads.preview(current_store(), current_caller(), data, options)
    except SpreadsheetError as error:
        if isinstance(error, OptionError) and error.option == "columns" and options.get("columns"):
            posted = orjson.loads(options["columns"])
            sound = column_form.sound_choices(posted)
            columns = orjson.dumps(sound).decode() if sound != posted else ""
            return _preview(name, data, options | {"columns": columns}, _errors(error))
        return show_form(errors=_errors(error), status=413 if error.too_large else 422)
    is_several = len(preview["sheets_read"]) > 1
    controls = column_form.controls(preview["columns"])
    return page(
        "upload_preview.html",
        422 if errors else 200,
        **_messages(errors),
        name=name,
        content=base64.b64encode(data).decode() if len(data) <= _CARRIED_BYTES else "",
        preview=preview,
        problem=None if errors or is_several else preview["problem"],
        sheet=ALL_SHEETS if is_several else options["sheet"],
        controls=controls,
        field_options=column_form.FIELD_OPTIONS,
        unit_lists=column_form.UNIT_LISTS,
    )


def show_form(*, errors: Errors | None = None, alert: posts.Alert | None = None, status: int = 422) -> Response:
    """Return the upload form; `status` applies if it has errors."""
    return page(
        "upload.html",
        status if errors else 200,
        **_messages(errors or {}),
        alert=alert,
        limits={"rows": MAX_ROWS, "bytes": MAX_UPLOAD_BYTES, "mb": MAX_UPLOAD_BYTES // MEGABYTE, "words": TOO_LARGE},
    )


def _messages(errors: Errors) -> dict[str, Any]:
    messages = {name: " ".join(texts) for name, texts in errors.items()}
    labels = _OPTIONS | {"columns": "Columns"}
    return {"errors": messages, "faults": [(n, labels.get(n, "Spreadsheet"), text) for n, text in messages.items()]}
