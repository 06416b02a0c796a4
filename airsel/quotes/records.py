"""The plain records that a quote is made of. They are stored as JSON, so money and quantities are decimal strings."""

from typing import Any, Literal, NamedTuple, TypedDict

from airsel.quantities.reading import System
from airsel.selection.result import Question, ToSpecify

FORMAT = 1  # the version of the stored format of quotes and offers

QuoteStatus = Literal["draft", "offered", "won", "lost"]
# A machine is sized. A unit or a part is from the catalog, an item is the site's own, and text is only described.
LineKind = Literal["machine", "unit", "part", "item", "text"]
SizingStatus = Literal["selected", "provisional", "no_fit", "invalid", "failed"]
Role = Literal["sales", "engineer"]


class Actor(NamedTuple):
    """Whoever is changing a quote."""

    name: str
    role: Role = "sales"
    email: str = ""


class Customer(TypedDict):
    """Whom a quote is for. What is not known is blank."""

    name: str
    address: str
    contact: str
    email: str


class Salesperson(TypedDict):
    """Who looks after a quote, and gets the customer's replies."""

    name: str
    email: str
    phone: str


class Approval(TypedDict):
    """An engineer's signature under the lines as they stand."""

    person: str
    at: str


class HistoryEntry(TypedDict):
    """One entry of a quote's history."""

    at: str
    person: str
    text: str


class Article(TypedDict):
    """What a line offers, as the catalog has it."""

    name: str
    about: str
    part_number: str | None
    price: str | None  # the price of one, from the site's price list
    currency: str | None
    lead_time_days: int | None
    unit: dict[str, Any] | None  # for a whole unit: its model, elements and arrangement
    contents: list[str]  # what a whole unit consists of, and what must be ordered separately
    to_specify: list[ToSpecify]  # what its order must state


class CustomerQuestion(TypedDict):
    """A question in words that a customer can answer."""

    text: str
    field: str | None  # the request field that the answer goes into
    column: str | None  # the enquiry's column, whose interpretation an answer of yes confirms


class Sizing(TypedDict):
    """The facts that a quote needs from a machine's result. The full result is stored separately."""

    status: SizingStatus
    summary: str
    task: str  # what the unit has to do
    units: System
    quantity: int  # the number of machines in the request, times the units on each
    per_machine: int
    figures: dict[str, str]  # by label, in the customer's own units
    customer_questions: list[CustomerQuestion]
    caveats: list[str]  # for the customer: reasons, besides the questions, why the unit is not yet certain
    warnings: list[str]
    errata: list[str]  # warnings about catalog errata; the team settles them, since the customer has no copy
    no_envelope: str  # why it has no CAD envelope; empty if it has one
    questions: list[Question]  # these four are for the team
    to_confirm: list[str]
    would_work: list[str]
    faults: list[Any]  # each is an `airsel.enquiries.records.RowFault`
    fingerprint: str | None  # a hash of the result's technical content
    result: str | None  # the name under which the result is stored


class EarlierState(TypedDict):
    """A snapshot of a line's unit, status and list price from before it was sized or looked up again."""

    name: str | None
    about: str | None
    status: str | None
    price: str | None
    fingerprint: str | None
    asked_for: bool  # whether someone's edit caused this, and not a new catalog or release


class PriceBasis(TypedDict):
    """The circumstances in which a price was typed, kept so that the review can warn when they change."""

    currency: str
    article: str | None
    goods: str  # the quote's `goods` total at the time


class QuoteLine(TypedDict):
    """One line. Its number never changes, and is never used again."""

    number: int
    kind: LineKind
    request: Any  # a machine's request, without its customer and email
    row: Any  # the `airsel.enquiries.records.Row` of a machine that came in an enquiry
    enquired: Any  # what its enquiry last asked for: a machine's request, or another line's fields
    named: dict[str, Any]  # for a unit, part or item: its model, elements, arrangement, extra or part_number
    specified: dict[str, str]  # answers to the `to_specify` entries that have no request field, by the entry's text
    description: str
    reference: str
    quantity: str | None  # None means the request's quantity, or else 1
    unit_price: str | None  # typed, in the quote's currency; None means the list price
    price_basis: PriceBasis | None
    discount: str | None  # in percent; None means the quote's discount
    delivery: str
    written_for: dict[str, str]  # by field: the earlier unit for which its delivery or description was typed
    optional: bool
    declined: bool  # the offer says that we do not offer it
    percent: str | None  # prices the line at this percentage of the quote's `goods`
    rebate: bool  # its amount is taken off the total
    article: Article | None
    sizing: Sizing | None  # None for a machine that waits for a worker
    sizing_job: str | None  # the only job that may record its sizing
    edition: str | None  # the release and catalog version that produced its article and sizing
    earlier: EarlierState | None
    changed: list[str]  # how a new catalog or release has changed the line since the last offer


class RemovedLine(TypedDict):
    """The number and title of a removed line. The line itself is stored separately."""

    number: int
    title: str


class Proposal(TypedDict):
    """A customer's answer, which changes nothing until the salesperson accepts it."""

    number: int
    revision: int
    lines: list[int]
    question: CustomerQuestion
    answer: str
    at: str


class QuoteHead(TypedDict):
    """All of a quote but its lines, history and proposals. It stays small however many lines there are."""

    format: int
    version: int  # increases with each edit that a person should see; an edit for an older version is refused
    status: QuoteStatus
    reference: str
    customer: Customer
    former_customers: list[str]
    salesperson: Salesperson
    currency: str
    exchange_rate: str | None  # how much of `currency` one unit of `list_currency` buys
    list_currency: str | None
    discount: str | None
    valid_until: str | None
    units: System | None  # None means each request's own units
    note: str
    terms: str  # replaces the site's terms, unless it is empty
    envelopes: bool  # whether an offer comes with its units' CAD envelopes
    outcome: str  # the order's number, or why it was lost
    batch: str | None  # the id of the batch that the quote was made from
    approval: Approval | None
    approval_asked: bool
    total: str
    goods: str  # the part of the total that is not lines of text
    percent_lines: list[int]  # the numbers of the lines that are priced as a percentage of `goods`
    line_count: int
    waiting_count: int  # machines that wait for a worker
    provisional_count: int
    proposal_count: int
    removed: list[RemovedLine]  # the last few, which can be put back
    last_line: int
    last_event: int
    last_proposal: int
    revision: int  # of the latest offer
    edited_since_offer: bool
    has_unseen_changes: bool
