"""What a line costs. All arithmetic is exact, and an amount is rounded once."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from typing import NamedTuple

from airsel.quotes.records import Article, QuoteHead, QuoteLine

# ISO 4217: the currencies whose smallest unit is not a hundredth.
_PLACES = {
    **dict.fromkeys("BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF".split(), 0),  # noqa: SIM905
    **dict.fromkeys(("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"), 3),
    **dict.fromkeys(("CLF", "UYW"), 4),
}
EXACT = Context(prec=80, rounding=ROUND_HALF_UP)  # more digits than any product of the figures that a quote takes


class LinePrice(NamedTuple):
    """A line's figures as decimal strings. Without a price it has no amount."""

    quantity: str
    list_price: str | None  # in the quote's currency
    unit_price: str | None
    discount: str | None
    amount: str | None


def rounded(amount: Decimal, currency: str) -> str:
    """Return an amount rounded half up to the currency's smallest unit.

    >>> [rounded(Decimal("1234.5655"), currency) for currency in ("USD", "JPY", "KWD")]
    ['1234.57', '1235', '1234.566']
    """
    return f"{amount.quantize(Decimal(1).scaleb(-places_of(currency)), context=EXACT):f}"


def places_of(currency: str) -> int:
    """Return how many decimals a currency has."""
    return _PLACES.get(currency, 2)


def quantity_of(line: QuoteLine) -> str:
    """Return a line's own quantity, or else its request's."""
    return line["quantity"] or str(line["sizing"]["quantity"] if line["sizing"] else 1)


def price_of(line: QuoteLine, head: QuoteHead) -> LinePrice:
    """Return quantity × unit price less the discount. The quote's discount never applies to a line of text."""
    quantity, listed = quantity_of(line), _list_price(line["article"], head)
    discount = line["discount"] or (None if line["kind"] == "text" else head["discount"])
    price = line["unit_price"] or listed
    if price is None or line["declined"] or (line["kind"] == "machine" and not line["article"]):  # no unit is offered
        return LinePrice(quantity, listed, line["unit_price"], discount, None)
    if line["rebate"] and Decimal(price):
        price = f"-{price}"
    with localcontext(EXACT):
        amount = Decimal(quantity) * Decimal(price) * (100 - Decimal(discount or 0)) / 100
    return LinePrice(quantity, listed, _padded(price, head["currency"]), discount, rounded(amount, head["currency"]))


def share_of_total(line: QuoteLine, head: QuoteHead) -> Decimal:
    """Return what a line adds to the total: nothing if it is an option or has no price."""
    return Decimal(0 if line["optional"] else price_of(line, head).amount or 0)


def total_of(lines: Iterable[QuoteLine], head: QuoteHead) -> str:
    """Return the sum of the amounts that are not options."""
    with localcontext(EXACT):
        return rounded(sum((share_of_total(line, head) for line in lines), Decimal(0)), head["currency"])


def _list_price(article: Article | None, head: QuoteHead) -> str | None:
    """Return the article's list price in the quote's currency; None if it has no price or cannot be converted.

    A converted price is rounded, so that the customer can work out the amount from the printed price.
    """
    if not (article and article["price"]):
        return None
    if article["currency"] == head["currency"]:
        return article["price"]
    if head["exchange_rate"] and head["list_currency"] in (None, article["currency"]):
        return rounded(EXACT.multiply(Decimal(article["price"]), Decimal(head["exchange_rate"])), head["currency"])
    return None


def _padded(price: str, currency: str) -> str:
    """Return a price with the currency's decimals, or with its own if it has more."""
    usual = rounded(Decimal(price), currency)
    return usual if Decimal(usual) == Decimal(price) else price
