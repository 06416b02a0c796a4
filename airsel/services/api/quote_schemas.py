"""The query and response schemas of /v1/quotes. The request bodies are in `airsel.quotes.schemas`."""

from typing import Any, get_args

from marshmallow import Schema, fields, validate

from airsel.quotes.records import LineKind, QuoteStatus, SizingStatus
from airsel.selection.report.result_schema import ResultSchema
from airsel.services.api.batch_schemas import FileQuestionSchema, count, text, texts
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
        metadata={"description": "Words that are all in its number, reference, customer, salesperson or lines."},
    )
    status = fields.String(validate=validate.OneOf(["", *get_args(QuoteStatus)]))


class GuardHeadersSchema(IdempotencyHeaderSchema):
    """The headers that protect a change to a quote from being repeated, or from overwriting a newer change."""

    if_match = fields.String(
        data_key="If-Match",
        metadata={"description": "The quote's `ETag`. The change is refused if someone else has made one since."},
    )


class QuoteSummarySchema(Schema):
    """A quote in a list."""

    id = fields.String(required=True)
    number = fields.String(required=True, metadata={"description": "Such as Q-0007. Each team counts its own."})
    reference = text("The customer's own.")
    version = count("Counts its edits. In quotation marks, it is the `ETag`.")
    status = fields.String(required=True, validate=validate.OneOf(get_args(QuoteStatus)))
    customer = _object("QuoteCustomer", "name", "address", "contact", "email")
    salesperson = _object("QuoteSalesperson", "name", "email", "phone")
    currency = fields.String(required=True)
    total = fields.String(required=True, metadata={"description": "The sum of the amounts that are not options."})
    approval = _APPROVAL
    revision = fields.Integer(required=True, allow_none=True, metadata={"description": "Of its latest offer."})
    outcome = text("The order's number, or why it was lost.")
    approval_asked = _flag("Whether someone has asked an engineer to approve it.")
    edited_since_offer = _flag("Whether it has changes that no offer has.")
    line_count = count("All its lines.")
    sizing_count = count("The lines that wait for a worker, and are not yet in the total.")
    proposal_count = count("The customer's answers that wait for the salesperson.")
    created_at = fields.DateTime(required=True)
    changed_at = fields.DateTime(required=True)


class QuotePageSchema(Schema):
    """Quotes, newest first."""

    items = _list(QuoteSummarySchema, "One page.")
    next = text("The address of the next page.")


class QuoteLineSchema(Schema):
    """A line. What does not apply is null or empty; money is a decimal string."""

    number = count("From 1. It never changes, and is not used again.")
    kind = fields.String(required=True, validate=validate.OneOf(get_args(LineKind)))
    request = fields.Raw(required=True, allow_none=True, metadata={"description": "Without its customer and email."})
    model = text("As it was sent.")
    elements = fields.Integer(required=True, allow_none=True)
    arrangement = text("As it was sent.")
    extra = text("As it was sent.")
    part_number = text("Of what is offered.")
    description = text("As it was sent.")
    reference = text("The customer's name for the line.")
    quantity = fields.Float(required=True)
    list_price = text("From the price list, in the quote's currency.")
    unit_price = text("As it was typed, or else the list price.")
    discount = text("The line's own, in percent.")
    applied_discount = text("Its own, or else the quote's.")
    amount = text("Quantity × unit price less the discount, rounded half up.")
    delivery = text("As it was typed, or else the lead time.")
    optional = _flag("Whether it stays outside the total.")
    declined = _flag("Whether the offer lists it as not offered.")
    percent = text("The share of the units and parts that is its price.")
    rebate = _flag("If so, its `unit_price` and `amount` are negative.")
    status = fields.String(
        required=True, allow_none=True, validate=validate.OneOf([*get_args(SizingStatus), "sizing", None])
    )
    unit = text("The name of what is offered, such as `215DBB`.")
    about = text("What that is.")
    summary = text("The answer in a sentence or two.")
    questions = fields.List(fields.Dict(), required=True, metadata={"description": "As in its result."})
    to_confirm = texts("What makes it provisional.")
    would_work = texts("Changes that make a unit pass.")
    warnings = texts("Notes that bear on safety or control.")
    to_specify = fields.List(fields.Dict(), required=True, metadata={"description": "What the order must still state."})
    specified = fields.Dict(keys=fields.String(), values=fields.String(), required=True)
    errors = fields.Dict(keys=fields.String(), values=fields.List(fields.String()), required=True)
    unread = texts("Text beside its row of an enquiry that was not understood.")
    changed = texts("How a new catalog or release has changed it since the last offer.")
    cautions = texts("Such as a price that was typed for another unit or currency.")


class EditedLineSchema(QuoteLineSchema):
    """A line, with the quote's total and version after the change."""

    total = fields.String(required=True, metadata={"description": "The quote's."})
    version = count("The quote's.")


class LineInFullSchema(EditedLineSchema):
    """A line with its result."""

    result = fields.Nested(ResultSchema, required=True, allow_none=True)


class ProposalSchema(Schema):
    """A customer's answer, which changes nothing until it is accepted."""

    number = count("From 1.")
    revision = count("Of the offer that asked.")
    lines = fields.List(fields.Integer(), required=True)
    question = fields.String(required=True)
    field = text("Of the request, which the answer would go into.")
    answer = fields.String(required=True)
    acceptable = _flag("If not, it is free text: edit the line as it requires, and dismiss it.")
    at = fields.DateTime(required=True)


class OfferEntrySchema(Schema):
    """An offer, as its quote lists it."""

    revision = count("From 1.")
    total = fields.String(required=True)
    currency = fields.String(required=True)
    valid_until = text("Its last day.")
    issued_at = fields.DateTime(required=True)
    issued_by = fields.String(required=True)


class QuoteSchema(QuoteSummarySchema):
    """A quote in full. After a change with `Prefer: return=minimal`, only the keys of its summary are there."""

    exchange_rate = text("How much of `currency` one of the price list's buys.")
    discount = text("In percent.")
    valid_until = text("The last day of its next offer.")
    units = text("Of every result, if they were chosen.")
    batch = text("The id of the batch that it was made from.")
    note = text("Printed on the offer.")
    terms = text("In place of the site's.")
    envelopes = _flag("Whether its offers come with STEP files.")
    removed = fields.List(fields.Dict(), required=True, metadata={"description": "The lines that can be put back."})
    needs_approval = _flag("Whether an offer must wait for an engineer.")
    lines = _list(QuoteLineSchema, "In order.")
    notes = texts("How its enquiry was read.")
    questions = _list(FileQuestionSchema, "About its enquiry. `POST …/reading` answers one for every line.")
    proposals = _list(ProposalSchema, "The customer's answers.")
    offers = _list(OfferEntrySchema, "Oldest first.")
    history = fields.List(_object("QuoteEvent", "at", "person", "text"), required=True)


class ReviewSchema(Schema):
    """What to check before an offer is issued."""

    revision = count("That the offer has, or would have.")
    changes = texts("Since the offer before, as the customer reads them.")
    obstacles = texts("What stops the offer.")
    resized = texts("How lines came out differently under a new catalog or release.")
    unread = texts("Every text of the enquiry that was not understood.")
    cautions = texts("Lines with no unit or no price, a missing address, and so on.")


class OfferSchema(Schema):
    """An offer."""

    number = fields.String(required=True, metadata={"description": "Of its quote."})
    revision = count("From 1.")
    status = fields.String(
        required=True, validate=validate.OneOf(get_args(Status)), metadata={"description": "Of its printing."}
    )
    error = text("Why it could not be printed.")
    issued = fields.Date(required=True)
    valid_until = text("Its last day.")
    currency = fields.String(required=True)
    total = fields.String(required=True)
    approval = _APPROVAL
    changes = texts("Since the offer before.")
    sheets = fields.List(fields.Integer(), required=True, metadata={"description": "The lines that have a sheet."})
    questions_url = text("Where the customer answers its questions, with no login.")
    email = fields.Nested(DeliverySchema, required=True, allow_none=True)


class IssuedSchema(OfferSchema, ReviewSchema):
    """An offer that has just been issued, with its review."""
