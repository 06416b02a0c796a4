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
    customer = _option("Heads quote.pdf.", validate=validate.Length(max=MAX_REFERENCE))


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
        required=True, metadata={"type": "string", "format": "binary", "description": "CSV, XLSX, XLS or ODS."}
    )


class ColumnPreviewSchema(Schema):
    """How a column is read."""

    letter = _option("Where it stands in the file. Empty if an option or a title gave it.", required=True)
    header = fields.String(required=True)
    use = _option(
        "`unread` keeps its rows from being selected; `carried` does not; `units` are those of another column.",
        required=True,
        validate=validate.OneOf(get_args(Use)),
    )
    field = _text("The request's field.")
    unit = _text("Of its numbers, unless a cell has its own.")
    unit_assumed = fields.Boolean(required=True)
    suggestion = _text("The field that it may be. Choosing that ends the question on it.")
    choice = _text("What the option `columns` says of it, or said before.")
    values = fields.List(fields.String(), required=True)


class RowPreviewSchema(Schema):
    """A row as it is read."""

    row = fields.Integer(required=True)
    request = fields.Dict(required=True)
    errors = fields.Dict(keys=fields.String(), values=fields.List(fields.String()), required=True)
    questions = fields.List(fields.String(), required=True)


class PreviewSchema(Schema):
    """How a file is read."""

    problem = _text("Why an upload would be refused, until an option mends that.")
    sheets = fields.List(fields.String(), required=True)
    sheets_read = fields.List(fields.String(), required=True)
    header_row = fields.Integer(required=True, allow_none=True)
    total = fields.Integer(required=True)
    columns = fields.List(fields.Nested(ColumnPreviewSchema), required=True)
    rows = fields.List(fields.Nested(RowPreviewSchema), required=True, metadata={"description": "The first five."})
    notes = fields.List(fields.String(), required=True)
