"""Checks what people send for a quote and its lines. The API and the portal use the same schemas."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar, get_args

from marshmallow import Schema, ValidationError, fields, validate

from airsel.catalog import default_catalog
from airsel.quantities.numbers import ReadError, parse_number
from airsel.quotes.quote import MAX_LINES
from airsel.quotes.records import QuoteStatus
from airsel.selection.validation.loading import RequestError, RequestSchema, load_request

_PLAIN_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_ADDRESSES = RequestSchema().fields["email"]


def plain_text(text: str) -> str:
    """Return a text with its line breaks, and no other control characters."""
    return _CONTROLS.sub(" ", "\n".join(text.splitlines())).strip()


class Exact(fields.String):
    """A number that is kept as a decimal string. It may come as a JSON number, or as people write it: 1 250,50."""

    def __init__(self, description: str, most: int, *, places: int = 6, zero: bool = True, suffix: str = "") -> None:
        super().__init__(allow_none=True, metadata={"description": description, "type": ["string", "number"]})
        self._most, self._places, self._zero, self._suffix = most, places, zero, suffix

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValidationError("Must be a number.")
        if not (text := str(value).strip().removesuffix(self._suffix).strip()):
            return None
        try:
            number = Decimal(text) if _PLAIN_NUMBER.fullmatch(text) else self._as_written(text)
        except ReadError as error:
            raise ValidationError(str(error)) from error
        if not (0 <= number <= self._most and (number or self._zero)):
            raise ValidationError(f"Must be {'from 0 to' if self._zero else 'above 0, and at most'} {self._most:,}.")
        if number != round(number, self._places):
            raise ValidationError(f"Must have {self._places} decimal places at most.")
        return f"{abs(number):f}"

    def _as_written(self, text: str) -> Decimal:
        return Decimal(repr(parse_number(text))).normalize()


class Money(Exact):
    """A price or a total, in which 4,000 is four thousand."""

    def __init__(self, description: str) -> None:
        super().__init__(description, 10**12)

    def _as_written(self, text: str) -> Decimal:
        if (number := parse_number(text, thousands=True)) < 0:
            raise ValidationError("Cannot be negative. To take an amount off the total, make the line a rebate.")
        return Decimal(repr(number)).normalize()


class Text(fields.String):
    """Plain text, without control characters. Line breaks are kept only if `lines` is true."""

    def __init__(self, description: str, longest: int = 200, *, lines: bool = False) -> None:
        too_long = validate.Length(max=longest, error="Longer than the limit of {max} characters.")
        super().__init__(allow_none=True, validate=too_long, metadata={"description": description})
        self._lines = lines

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise ValidationError("Must be text.")
        text = plain_text(str(value))
        return text if self._lines else " ".join(text.split())


class Addresses(Text):
    """Email addresses, kept as one comma-separated string."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        text = super()._deserialize(value)
        return ", ".join(_ADDRESSES.deserialize(text)) if text else ""


class Currency(Text):
    """A currency's code."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not re.fullmatch("([A-Z]{3})?", code := super()._deserialize(value).upper()):
            raise ValidationError("Must be a three-letter code, such as USD or EUR.")
        return code


class Day(Text):
    """A date."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        text = super()._deserialize(value)
        try:
            return text and date.fromisoformat(text).isoformat()
        except ValueError:
            raise ValidationError("Must be a date, such as 2030-03-31.") from None


class Party(fields.Nested):
    """A customer or a salesperson. A plain string is taken as the name."""

    def _deserialize(self, value: Any, *arguments: Any, **keywords: Any) -> Any:
        return super()._deserialize({"name": value} if isinstance(value, str) else value, *arguments, **keywords)


class _Strict(Schema):
    error_messages: ClassVar[dict[str, str]] = {"type": "Must be an object of fields."}  # type: ignore[misc]


class CustomerSchema(_Strict):
    """Whom a quote is for. With a new name, what is not given is cleared."""

    name = Text("The name of the customer's company.", 2000)
    address = Text("The customer's postal address.", 500, lines=True)
    contact = Text("The person who gets the offer.")
    email = Addresses("The addresses to which offers are mailed, separated by commas.", 1000)


class SalespersonSchema(_Strict):
    """Who looks after a quote. If only a colleague's name is given, the email comes from their API key."""

    name = Text("The salesperson's name, printed on the offer.")
    email = Addresses("The address to which the customer's replies go.", 1000)
    phone = Text("The salesperson's phone number, printed on the offer.", 60)


class LineFieldsSchema(_Strict):
    """A line has a `request`; or a `model` or `part_number`; or only a `description`. Null clears a field."""

    request = fields.Dict(allow_none=True, metadata={"description": "A machine to size, as for a selection."})
    model = Text("A catalog model to offer without sizing it, such as `220DBB`.")
    elements = fields.Integer(allow_none=True, strict=True, validate=validate.Range(1, 3))
    arrangement = Text("The mounting arrangement of `model`, such as `E604`. Default: the model's first.")
    extra = Text("The name of a factory option or spare kit of `model`, to offer instead of the unit itself.")
    part_number = Text("The number of a catalog part, or of one of the site's own items.")
    description = Text("Free text. It is printed under whatever else the line offers.", 2000, lines=True)
    reference = Text("The customer's name for the line.", 2000)
    quantity = Exact(
        "The number of pieces. Default: the quantity that sizing gives, or else 1.", 100_000_000, places=3, zero=False
    )
    unit_price = Money("The price of one piece before discount, in the quote's currency. Default: the list price.")
    discount = Exact(
        "The line's discount, in percent. Default: the quote's, but none for free text.", 100, places=4, suffix="%"
    )
    delivery = Text("The delivery time, such as `6 weeks`. A bare number is days. Default: the price list's lead time.")
    optional = fields.Boolean(
        allow_none=True, metadata={"description": "Makes the line an option, left out of the total."}
    )
    declined = fields.Boolean(allow_none=True, metadata={"description": "Lists the line on the offer as not offered."})
    percent = Exact(
        "Prices a free-text line at this percentage of the goods: all in the total except free text.",
        100,
        places=4,
        suffix="%",
    )
    rebate = fields.Boolean(allow_none=True, metadata={"description": "Subtracts a free-text line from the total."})


class LineEditSchema(LineFieldsSchema):
    """The fields of a line to change. A `request` replaces the old one whole."""

    specified = fields.Dict(
        keys=fields.String(),
        values=Text("The ordering detail. Null puts it back in `to_specify`.", 200),
        metadata={
            "description": "Ordering details, keyed by the `text` of each `to_specify` entry that has no `field`."
        },
    )
    confirmed = fields.Boolean(
        metadata={"description": "Confirms that the line's row of the enquiry was read correctly."}
    )


class DetailsSchema(_Strict):
    """The fields of a quote itself. Null clears one."""

    reference = Text("The customer's enquiry or project number.", 2000)
    customer = Party(CustomerSchema, allow_none=True)
    salesperson = Party(SalespersonSchema, allow_none=True)
    currency = Currency("The quote's currency, such as EUR. Default: the price list's, or USD.")
    exchange_rate = Exact(
        "The amount of `currency` that one unit of the price list's currency buys.", 10**8, places=10, zero=False
    )
    discount = Exact(
        "The discount, in percent, on lines that have none of their own. It never applies to free text.",
        100,
        places=4,
        suffix="%",
    )
    valid_until = Day("The last day on which the offer is valid. Default: AIRSEL_OFFER_DAYS after it is issued.")
    units = fields.String(
        allow_none=True,
        validate=validate.OneOf(("us", "si")),
        metadata={
            "description": "The units of measure of every result and sheet. Default: those of each machine's request."
        },
    )
    note = Text("A note to the customer, printed on the offer under its items.", 4000, lines=True)
    envelopes = fields.Boolean(
        allow_none=True, metadata={"description": "Whether offers come with a STEP file of each sized unit's envelope."}
    )
    terms = Text("The terms of payment and delivery. Default: AIRSEL_SITE_TERMS.", 4000, lines=True)


class QuoteEditSchema(DetailsSchema):
    """The fields of a quote to change."""

    status = fields.String(
        validate=validate.OneOf(get_args(QuoteStatus)),
        metadata={"description": "`won` or `lost` closes the quote, and `draft` opens it again."},
    )
    outcome = Text("The customer's order number, or why the quote was lost. No offer shows it.", 500)
    comment = Text("A note for the team, which goes into the history.", 2000, lines=True)
    approval_asked = fields.Boolean(metadata={"description": "Lists the quote as one for an engineer to approve."})


class RebateSchema(_Strict):
    """The total that a quote is to be brought to by a rebate line."""

    total = Money("The total that the quote must come to, in its currency.")


class NewQuoteSchema(DetailsSchema):
    """A new quote. Any `lines` follow those of the `batch` or of the quote that it is a `copy` of."""

    lines = fields.List(fields.Nested(LineFieldsSchema), validate=validate.Length(max=MAX_LINES))
    batch = fields.String(allow_none=True, metadata={"description": "The id of a batch, whose rows become lines."})
    copy = fields.String(allow_none=True, metadata={"description": "The id of a quote to copy."})


class ReadingSchema(_Strict):
    """The answer to a question about an enquiry's file, which settles it for every line."""

    columns = fields.Dict(
        keys=fields.String(),
        values=fields.String(),
        metadata={"description": "What each column holds, keyed by its letter, such as a question's `answer`."},
    )
    units = fields.String(
        validate=validate.OneOf(("us", "si")),
        metadata={"description": "The units of measure of the numbers that the file gives without one."},
    )


def checked(schema: Schema, given: object) -> dict[str, Any]:
    """Return the fields that were given, or raise RequestError with every fault."""
    try:
        return dict(schema.load(given))  # type: ignore[arg-type]
    except ValidationError as error:
        raise RequestError(dict(_flat(error.messages, ""))) from error


def request_faults(given: Mapping[str, Any]) -> dict[str, list[str]]:
    """Return the faults of a line's request, under names such as "request.speed"."""
    try:
        if given.get("request") is not None:
            load_request(given["request"], default_catalog())
    except RequestError as error:
        return {f"request.{field}": messages for field, messages in error.errors.items()}
    return {}


def _flat(messages: Any, path: str) -> Iterator[tuple[str, list[str]]]:
    if isinstance(messages, dict):
        for name, each in messages.items():
            yield from _flat(each, path if name == "_schema" else f"{path}.{str(name)[:100]}")
    else:
        yield path.removeprefix(".") or "body", list(messages)
