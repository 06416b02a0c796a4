"""The options of an upload."""

from typing import Any

from marshmallow import Schema, fields, validate

from airsel.services.actions.uploads import MAX_REFERENCE


def _option(description: str, **rules: Any) -> fields.String:
    return fields.String(metadata={"description": description}, **rules)


class BatchOptionsSchema(Schema):
    """The options of any batch."""

    email = _option("Where to send the summary and the workbook: addresses, separated by commas.")
    reference = _option("Your name for the batch.", validate=validate.Length(max=MAX_REFERENCE))


class UploadSchema(BatchOptionsSchema):
    """A spreadsheet with its options."""

    file = fields.Raw(required=True, metadata={"type": "string", "format": "binary", "description": "CSV or XLSX."})
    encoding = _option("The code page of a CSV file, such as `cp1250`.")
    decimal = _option("The decimal mark of numbers in text: `point` or `comma`.")
    sheet = _option("The name of the sheet to read.")
