"""The query and response schemas of /v1/quotes. The request bodies are in `airsel.quotes.schemas`."""

from typing import Any, get_args

from marshmallow import Schema, fields, validate

from airsel.quotes.records import LineKind, QuoteStatus, SizingStatus
from airsel.selection.report.result_schema import ResultSchema
from airsel.services.api.batch_schemas import FileQuestionSchema, count, objects, text, texts
from airsel.services.api.mail import DeliverySchema
from airsel.services.api.messages import IdempotencyHeaderSchema, PageQuerySchema
from airsel.workers.store.jobs import Status


def _object(name: str, *keys: str, nullable: bool = False) -> fields.Nested:
    schema = Schema.from_dict({key: fields.String(required=True) for key in keys}, name=name)
    return fields.Nested(schema, required=True, allow_none=nullable)


def _list(schema: Any, description: str) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), required=True, metadata={"description": description})


def _flag(description: str) -> fields.Boolean:
    return fields.Boolean(required=True, metadata={"description": description})


_APPROVAL = _object("Approval", "person", "at", nullable=True)


class QuoteQuerySchema(PageQuerySchema):
    """The query of a list of quotes."""

    class Meta:
        exclude = ("reference",)

    q = fields.String(
        validate=validate.Length(max=2000),
        metadata={"description": "Words to find in a quote's number, reference, customer, salesperson or lines."},
    )
    status = fields.String(validate=validate.OneOf(["", *get_args(QuoteStatus)]))


class GuardHeadersSchema(IdempotencyHeaderSchema):
    """The headers that protect a change to a quote from being repeated, or from overwriting a newer change."""

    if_match = fields.String(
        data_key="If-Match",
        metadata={"description": "The quote's `ETag`. The change is refused if the quote has changed since."},
    )


class QuoteSummarySchema(Schema):
    """A quote in a list."""

    id = fields.String(required=True)
    number = fields.String(
        required=True, metadata={"description": "The quote's number, such as Q-0007. Each team counts its own."}
    )
    reference = text("The customer's enquiry or project number.")
    version = count("The quote's version, which rises with each edit. In quotation marks, it is the `ETag`.")
    status = fields.String(required=True, validate=validate.OneOf(get_args(QuoteStatus)))
    customer = _object("QuoteCustomer", "name", "address", "contact", "email")
    salesperson = _object("QuoteSalesperson", "name", "email", "phone")
    currency = fields.String(required=True)
    total = fields.String(
        required=True, metadata={"description": "The sum of the lines' amounts, without the options."}
    )
    approval = _APPROVAL
    revision = fields.Integer(
        required=True,
        allow_none=True,
        metadata={"description": "The revision number of the latest offer; null before the first."},
    )
    outcome = text("The customer's order number, or why the quote was lost.")
    approval_asked = _flag("Whether someone has asked an engineer to approve the quote.")
    edited_since_offer = _flag("Whether the quote has changes that are not yet in an offer.")
    line_count = count("The number of lines, including options.")
    sizing_count = count("The number of lines that are waiting to be sized, and so are not yet in the total.")
    proposal_count = count("The number of the customer's answers that are yet to be accepted or dismissed.")
    created_at = fields.DateTime(required=True)
    changed_at = fields.DateTime(required=True)


class QuotePageSchema(Schema):
    """Quotes, newest first."""

    items = _list(QuoteSummarySchema, "The quotes on this page, newest first.")
    next = text("The address of the next page.")


class QuoteLineSchema(Schema):
    """A line. What does not apply is null or empty; money is a decimal string."""

    number = count("The line's number, counted from 1. It never changes, and is not used again.")
    kind = fields.String(required=True, validate=validate.OneOf(get_args(LineKind)))
    request = fields.Raw(
        required=True,
        allow_none=True,
        metadata={"description": "The machine to size, without `customer` and `email`, which the quote holds."},
    )
    model = text("The catalog model that was asked for, on a line that is not sized.")
    elements = fields.Integer(required=True, allow_none=True)
    arrangement = text("The mounting arrangement that was asked for with `model`.")
    extra = text("The factory option or spare kit of `model` that the line offers.")
    part_number = text("The part number of the unit, part or item that the line offers.")
    description = text("The free text that was typed for the line.")
    reference = text("The customer's name for the line.")
    quantity = fields.Float(required=True)
    list_price = text("The price of one piece in the price list, converted to the quote's currency.")
    unit_price = text("The price of one piece before discount: the typed price, or else `list_price`.")
    discount = text("The line's own discount, in percent.")
    applied_discount = text("The discount used, in percent: the line's own, or else (except on free text) the quote's.")
    amount = text("Quantity × unit price less the discount, rounded half up.")
    delivery = text("The delivery time that was typed, or else the price list's lead time.")
    optional = _flag("Whether the line is an option, which is left out of the total.")
    declined = _flag("Whether the offer lists the line as not offered.")
    percent = text("A free-text line's price, as a percentage of the goods: all in the total except free text.")
    rebate = _flag("Whether the line lowers the total. If so, its `unit_price` and `amount` are negative.")
    status = fields.String(
        required=True, allow_none=True, validate=validate.OneOf([*get_args(SizingStatus), "sizing", None])
    )
    unit = text("The name of the unit, part or item that the line offers, such as `215DBB`.")
    about = text("The description of `unit` that the offer prints, with any part number.")
    summary = text("The result of sizing the line, in a sentence or two.")
    questions = objects("The open questions about the machine, as in a result's `questions`.")
    to_confirm = texts("What must be confirmed before a provisional line is ordered.")
    would_work = texts("If no unit fits: changes to the request that would make one pass.")
    warnings = texts("Notes that bear on safety or control.")
    to_specify = objects("Ordering details that are still to be given, such as bores and keyway.")
    specified = fields.Dict(keys=fields.String(), values=fields.String(), required=True)
    errors = fields.Dict(keys=fields.String(), values=fields.List(fields.String()), required=True)
    unread = texts("Text in the line's row of the enquiry that Airsel did not understand.")
    changed = texts("How a new catalog or release of Airsel has changed the line since the last offer.")
    cautions = texts("What to check before issuing, such as a price that was typed for another unit or currency.")


class EditedLineSchema(QuoteLineSchema):
    """A line, with the quote's total and version after the change."""

    total = fields.String(required=True, metadata={"description": "The total of the whole quote."})
    version = count("The quote's version. In quotation marks, it is the `ETag`.")


class LineInFullSchema(EditedLineSchema):
    """A line with its result."""

    result = fields.Nested(ResultSchema, required=True, allow_none=True)


class ProposalSchema(Schema):
    """A customer's answer, which changes nothing until it is accepted."""

    number = count("The proposal's number within the quote, counted from 1.")
    revision = count("The revision number of the offer that asked the question.")
    lines = fields.List(fields.Integer(), required=True)
    question = fields.String(required=True)
    field = text("The request field that accepting the answer would set; null if there is none.")
    answer = fields.String(required=True)
    acceptable = _flag("Whether Airsel can apply the answer. If not, edit the line yourself, and dismiss the answer.")
    at = fields.DateTime(required=True)


class OfferEntrySchema(Schema):
    """An offer, as its quote lists it."""

    revision = count("The offer's revision number, counted from 1.")
    total = fields.String(required=True)
    currency = fields.String(required=True)
    valid_until = text("The last day on which the offer is valid.")
    issued_at = fields.DateTime(required=True)
    issued_by = fields.String(required=True)


class QuoteSchema(QuoteSummarySchema):
    """A quote in full. After a change with `Prefer: return=minimal`, only the keys of its summary are there."""

    exchange_rate = text("The amount of `currency` that one unit of the price list's currency buys.")
    discount = text("The discount, in percent, on lines that have none of their own. It never applies to free text.")
    valid_until = text("The last day on which the next offer is valid; null for AIRSEL_OFFER_DAYS after its issue.")
    units = text("`us` or `si`, for every result and sheet; null if each machine keeps the units of its request.")
    batch = text("The id of the batch that the quote was made from, if any.")
    note = text("A note to the customer, printed on the offer.")
    terms = text("The quote's own terms of payment and delivery; null if AIRSEL_SITE_TERMS applies.")
    envelopes = _flag("Whether offers come with a STEP file of each sized unit's envelope.")
    removed = objects("The `number` and `title` of each removed line that can be restored.")
    needs_approval = _flag("Whether an engineer must approve the quote before an offer is issued.")
    lines = _list(QuoteLineSchema, "The quote's lines, in order of number.")
    notes = texts("Notes on how the uploaded enquiry was read.")
    questions = _list(
        FileQuestionSchema, "Questions about the enquiry's file. `POST …/reading` answers one for every line."
    )
    proposals = _list(ProposalSchema, "The customer's answers that are yet to be accepted or dismissed.")
    offers = _list(OfferEntrySchema, "The offers issued from the quote, oldest first.")
    history = fields.List(_object("QuoteEvent", "at", "person", "text"), required=True)


class ReviewSchema(Schema):
    """What to check before an offer is issued."""

    revision = count("The revision number that the offer has, or would have if it were issued now.")
    changes = texts("What has changed since the previous offer, as the customer reads it.")
    obstacles = texts("The reasons why the offer cannot be issued yet.")
    resized = texts("How lines changed when they were sized again with a new catalog or release of Airsel.")
    unread = texts("Text in the enquiry that Airsel did not understand.")
    cautions = texts("Warnings that do not stop the offer, such as a line with no price, or a missing address.")


class OfferSchema(Schema):
    """An offer."""

    number = fields.String(required=True, metadata={"description": "The number of the offer's quote, such as Q-0007."})
    revision = count("The offer's revision number, counted from 1.")
    status = fields.String(
        required=True,
        validate=validate.OneOf(get_args(Status)),
        metadata={"description": "The status of the job that prints the offer's PDF and sheets."},
    )
    error = text("Why the offer could not be printed.")
    issued = fields.Date(required=True)
    valid_until = text("The last day on which the offer is valid.")
    currency = fields.String(required=True)
    total = fields.String(required=True)
    approval = _APPROVAL
    changes = texts("What has changed since the previous offer, as the customer reads it.")
    sheets = fields.List(
        fields.Integer(),
        required=True,
        metadata={"description": "The numbers of the lines that have a selection sheet."},
    )
    questions_url = text("The page on which the customer answers the offer's questions, with no login.")
    email = fields.Nested(DeliverySchema, required=True, allow_none=True)


class IssuedSchema(OfferSchema, ReviewSchema):
    """An offer that has just been issued, with its review."""
