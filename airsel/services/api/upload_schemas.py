"""The options of an upload, and its preview."""

from typing import Any, get_args

from marshmallow import Schema, fields, validate

from airsel.enquiries.preview import Use
from airsel.services.actions.uploads import MAX_REFERENCE


def _option(description: str, **rules: Any) -> fields.String:
    return fields.String(metadata={"description": description}, **rules)


def _text(description: str) -> fields.String:
    return _option(description, required=True, allow_none=True)


class BatchOptionsSchema(Schema):
    """The options of any batch."""

    email = _option("Where to send the summary and the workbook: addresses, separated by commas.")
    reference = _option("Your name for the batch.", validate=validate.Length(max=MAX_REFERENCE))
    customer = _option(
        "The customer's name, printed at the head of quote.pdf.", validate=validate.Length(max=MAX_REFERENCE)
    )


class ReadingOptionsSchema(Schema):
    """Options that supply what a spreadsheet does not state, or correct how it is read."""

    duty = _option("The duty of rows that name none.")
    units = _option("The units of numbers that have none: `us` or `si`.")
    columns = _option(
        'What the columns of a file hold, by header or letter, as a JSON object: `{"Plant air": "pressure (bar)", '
        '"Price": "ignore"}`. It is remembered for your next file with the same headers; `auto` forgets a choice.'
    )
    encoding = _option("The code page of a CSV file, such as `cp1250`.")
    decimal = _option("The decimal mark of numbers in text: `point` or `comma`.")
    sheet = _option("The name of the sheet to read, or `*` for all that hold requests.")


class SubmitOptionsSchema(BatchOptionsSchema, ReadingOptionsSchema):
    """The options of a new batch."""


class UploadSchema(SubmitOptionsSchema):
    """A spreadsheet with its options."""

    file = fields.Raw(
        required=True,
        metadata={"type": "string", "format": "binary", "description": "The spreadsheet: CSV, XLSX, XLS or ODS."},
    )


class ColumnPreviewSchema(Schema):
    """How a column is read."""

    letter = _option(
        "The column's letter in the file. Empty if its values come from an option or a title.", required=True
    )
    header = fields.String(required=True)
    use = _option(
        "`read`: fills `field`. `units`: holds another column's units of measure. `carried`: is only copied to the "
        "results. `ignored`: is left out of sizing on purpose. `unread`: is not understood, so its "
        "rows cannot be `selected`.",
        required=True,
        validate=validate.OneOf(get_args(Use)),
    )
    field = _text("The request field that the column fills.")
    unit = _text("The unit of measure of the column's numbers, unless a cell has its own.")
    unit_assumed = fields.Boolean(required=True)
    suggestion = _text(
        "The field that the column may hold. Choosing it in `columns` settles the question about the column."
    )
    choice = _text("The meaning that the option `columns` gives the column, now or remembered from an earlier file.")
    values = fields.List(fields.String(), required=True)


class RowPreviewSchema(Schema):
    """A row as it is read."""

    row = fields.Integer(required=True)
    request = fields.Dict(required=True)
    errors = fields.Dict(keys=fields.String(), values=fields.List(fields.String()), required=True)
    questions = fields.List(fields.String(), required=True)


class PreviewSchema(Schema):
    """How a file is read."""

    problem = _text("Why an upload with these options would be refused; null if it would be accepted.")
    sheets = fields.List(fields.String(), required=True)
    sheets_read = fields.List(fields.String(), required=True)
    header_row = fields.Integer(required=True, allow_none=True)
    total = fields.Integer(required=True)
    columns = fields.List(fields.Nested(ColumnPreviewSchema), required=True)
    rows = fields.List(fields.Nested(RowPreviewSchema), required=True, metadata={"description": "The first five rows."})
    notes = fields.List(fields.String(), required=True)
