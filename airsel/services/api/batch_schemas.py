"""The queries and bodies of /v1/batches."""

from typing import get_args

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


class BatchQuerySchema(SearchSchema):
    """The query of a list of batches."""

    latest = fields.Boolean(metadata={"description": "Only the latest revision of each batch."})


class DeletionSchema(Schema):
    """Whether to delete one revision of a batch or all of them."""

    all_revisions = fields.Boolean(metadata={"description": "The whole quote, and not this revision alone."})


class RowQuerySchema(Schema):
    """The query of a list of rows."""

    status = fields.List(
        fields.String(validate=validate.OneOf([*get_args(RowStatus), "faulty"])),
        metadata={"description": "Only rows with one of these. `faulty` is `invalid` and `failed`."},
    )
    after = fields.Integer(load_default=0, validate=validate.Range(0), metadata={"description": "A row number."})
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class BatchAcceptedSchema(Schema):
    """A batch that has been stored."""

    id = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf(get_args(Status)))
    revision = fields.Integer(metadata={"description": "Given for a revision, as is `previous`."})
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
    reference = text("As it was sent.")
    name = text("The name of the uploaded file.")
    customer = text("As it was sent with a revision, or else the one that the rows name.")
    revision = count("From 1. The number of a deleted revision is not used again.")
    previous = text("The id of the revision that this was made from, which may be gone.")
    latest = fields.String(required=True, metadata={"description": "The id of the revision that can be revised."})
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class FileQuestionSchema(Schema):
    """A question about a column or the whole file. A revision with `columns` or `units` settles it for every row."""

    column = fields.String(required=True)
    field = text("The field that it bears on; `units` if it is about all numbers without a unit.")
    question = fields.String(required=True)
    answer = fields.String(required=True, metadata={"description": "The choice that confirms what was assumed."})


class BatchSchema(BatchSummarySchema):
    """A batch in full."""

    error = text("Why the batch as a whole failed.")
    notes = texts("How the file was read. Show them to the person who sent it.")
    questions = fields.List(fields.Nested(FileQuestionSchema), required=True)
    unused_columns = texts("The headers of the columns that are only carried through.")
    email = fields.Nested(DeliverySchema, required=True, allow_none=True)


class BatchPageSchema(Schema):
    """Batches, newest first."""

    items = fields.List(fields.Nested(BatchSummarySchema), required=True)
    next = text("The address of the next page.")


class RowSummarySchema(Schema):
    """A row in a list. What does not apply is null or empty."""

    row = count("Its number in the spreadsheet, or its place from 1 in a JSON list.")
    reference = text("The row's own.")
    status = fields.String(required=True, validate=validate.OneOf(get_args(RowStatus)))
    summary = text("The answer in a sentence or two.")
    quantity = fields.Integer(required=True, allow_none=True)
    unit = text("Such as `215DBB` or `dual 12E475`.")
    arrangement = text("Such as `E610`.")
    part_number = text("The unit's.")
    governing_check = text("The title of the check that is nearest to its limit.")
    utilization = fields.Float(required=True, allow_none=True)
    to_confirm = texts("What makes the row provisional.")
    questions = fields.List(fields.Dict(), required=True, metadata={"description": "As in its result."})
    unread = texts("Text beside the row that was not understood.")
    would_work = texts("For `no_fit`: changes that make a unit pass.")
    warnings = texts("Notes that bear on safety or control.")
    unit_price = text("Of one assembly: an exact decimal, if the site's price list has all of its parts.")
    line_price = text("`unit_price` × `quantity`.")
    currency = text("Of the site's price list.")
    errors = fields.Dict(
        keys=fields.String(),
        values=fields.List(fields.String()),
        required=True,
        metadata={"description": "Messages by field, each with its row and column. `row` is the row as a whole."},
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
