"""The queries and bodies of /v1/batches."""

from typing import Any, get_args

from marshmallow import Schema, fields, validate

from airsel.selection.report.result_schema import ResultSchema
from airsel.services.api.mail import DeliverySchema
from airsel.services.api.selections import SearchSchema
from airsel.workers.batches.digests import RowStatus
from airsel.workers.store.jobs import Status


def count(description: str) -> fields.Integer:
    """Return a required integer field for a response schema."""
    return fields.Integer(required=True, metadata={"description": description})


def text(description: str) -> fields.String:
    """Return a required string field, which may be null, for a response schema."""
    return fields.String(required=True, allow_none=True, metadata={"description": description})


def texts(description: str) -> fields.List[str]:
    """Return a required list of strings for a response schema."""
    return fields.List(fields.String(), required=True, metadata={"description": description})


def objects(description: str) -> fields.List[Any]:
    """Return a required list of JSON objects for a response schema."""
    return fields.List(fields.Dict(), required=True, metadata={"description": description})


class BatchQuerySchema(SearchSchema):
    """The query of a list of batches."""

    latest = fields.Boolean(metadata={"description": "List only the latest revision of each batch."})


class DeletionSchema(Schema):
    """Whether to delete one revision of a batch or all of them."""

    all_revisions = fields.Boolean(metadata={"description": "Delete all revisions of the batch, not just this one."})


class RowQuerySchema(Schema):
    """The query of a list of rows."""

    status = fields.List(
        fields.String(validate=validate.OneOf([*get_args(RowStatus), "faulty"])),
        metadata={"description": "List only rows with one of these statuses. `faulty` means `invalid` or `failed`."},
    )
    after = fields.Integer(
        load_default=0,
        validate=validate.Range(0),
        metadata={"description": "List only rows with a higher number than this."},
    )
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class BatchAcceptedSchema(Schema):
    """A batch that has been stored."""

    id = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf(get_args(Status)))
    revision = fields.Integer(
        metadata={"description": "The revision number. Only a revised batch has this and `previous`."}
    )
    previous = fields.String()


class BatchSummarySchema(BatchAcceptedSchema):
    """A batch in a list."""

    total = count("All rows: `done` + `invalid` + `failed` + `not_run` + `pending`.")
    done = count("Rows with a result: `selected` + `provisional` + `no_fit`.")
    selected = count("Rows whose unit passes every check.")
    provisional = count("Rows whose unit must be confirmed before it is ordered.")
    no_fit = count("Rows that no unit fits.")
    invalid = count("Rows with faulty cells.")
    failed = count("Rows stopped by an internal error.")
    not_run = count("Rows left when the batch was cancelled.")
    pending = count("Rows still to be sized.")
    reference = text("Your name for the batch.")
    name = text("The name of the uploaded file.")
    customer = text("The `customer` that was sent with the batch or a revision, or else the one that the rows name.")
    revision = count("The revision number, counted from 1. The number of a deleted revision is not used again.")
    previous = text("The id of the revision that this one was made from, which may have been deleted.")
    latest = fields.String(
        required=True,
        metadata={"description": "The id of the latest revision, which is the only one that can be revised."},
    )
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class FileQuestionSchema(Schema):
    """A question about a column or the whole file. A revision with `columns` or `units` settles it for every row."""

    column = fields.String(required=True)
    field = text("The request field in question; `units` if the question is about all numbers without a unit.")
    question = fields.String(required=True)
    answer = fields.String(
        required=True,
        metadata={"description": "The value to send in `columns` or `units` to confirm what Airsel assumed."},
    )


class BatchSchema(BatchSummarySchema):
    """A batch in full."""

    error = text("Why the batch as a whole failed.")
    notes = texts("How the file was read. Show them to the person who sent it.")
    questions = fields.List(fields.Nested(FileQuestionSchema), required=True)
    unused_columns = texts("The headers of the columns that are copied to the results but not used for sizing.")
    email = fields.Nested(DeliverySchema, required=True, allow_none=True)


class BatchPageSchema(Schema):
    """Batches, newest first."""

    items = fields.List(fields.Nested(BatchSummarySchema), required=True)
    next = text("The address of the next page.")


class RowSummarySchema(Schema):
    """A row in a list. What does not apply is null or empty."""

    row = count("The row's number in the spreadsheet, or its position in a JSON list, counted from 1.")
    reference = text("The `reference` of the row's request.")
    status = fields.String(required=True, validate=validate.OneOf(get_args(RowStatus)))
    summary = text("The result of sizing the row, in a sentence or two.")
    quantity = fields.Integer(required=True, allow_none=True)
    unit = text("The name of the selected unit, such as `215DBB` or `dual 12E475`.")
    arrangement = text("The unit's mounting arrangement, such as `E610`.")
    part_number = text("The part number of the selected unit.")
    governing_check = text("The title of the check that is nearest to its limit.")
    utilization = fields.Float(required=True, allow_none=True)
    to_confirm = texts("What must be confirmed before a provisional row is ordered.")
    questions = objects("The open questions about the machine, as in a result's `questions`.")
    unread = texts("Text in the row that Airsel did not understand.")
    would_work = texts("For `no_fit`: changes to the request that would make a unit pass.")
    warnings = texts("Notes that bear on safety or control.")
    unit_price = text("The list price of one assembly, as an exact decimal; null unless all its parts have a price.")
    line_price = text("`unit_price` × `quantity`.")
    currency = text("The currency of the site's price list.")
    errors = fields.Dict(
        keys=fields.String(),
        values=fields.List(fields.String()),
        required=True,
        metadata={
            "description": "Error messages by field, each with its row and column. The key `row` is for the whole row."
        },
    )


class RowSchema(RowSummarySchema):
    """A row in full."""

    result = fields.Nested(ResultSchema, required=True, allow_none=True)


class RowPageSchema(Schema):
    """Rows, in the spreadsheet's order."""

    items = fields.List(fields.Nested(RowSummarySchema), required=True)
    next = text("The address of the next page.")


class BuildingSchema(Schema):
    """The response while a file is still being built."""

    status = fields.String(required=True, validate=validate.OneOf(["building"]))
    detail = fields.String(required=True)
