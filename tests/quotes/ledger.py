"""Seeded edits of a quote, and what it must come to: worked out in fractions, with none of Airsel's code."""

from fractions import Fraction
from math import floor

from tests.quotes.site import ITEMS, PRICES

MINOR_UNITS = {"USD": 100, "EUR": 100, "JPY": 1, "KWD": 1000}
LISTED = {**PRICES, **ITEMS, "220DBB": "11000.30"}


def half_up(amount, currency):
    return Fraction(floor(amount * MINOR_UNITS[currency] + Fraction(1, 2)), MINOR_UNITS[currency])


def amount(line, details):
    currency, named = details["currency"], line.get("part_number") or line.get("model")
    if line.get("unit_price"):
        price = Fraction(line["unit_price"])
    elif named:
        price = half_up(Fraction(LISTED[named]) * Fraction(details["exchange_rate"] or 1), currency)
    else:
        return None
    discount = line.get("discount") or (details["discount"] if named else None) or 0
    return half_up(Fraction(line.get("quantity") or 1) * price * (100 - Fraction(discount)) / 100, currency)


def total(lines, details):
    return sum(amount(line, details) or 0 for line in lines if not line.get("optional"))


def random_details(rng):
    currency = rng.choice(list(MINOR_UNITS))
    rate = None if currency == "USD" else f"{rng.uniform(0.2, 160):.{rng.randint(1, 6)}f}"
    return {"currency": currency, "exchange_rate": rate, "discount": _percent(rng)}


def random_terms(rng):
    return {
        "quantity": rng.choice([None, str(rng.randint(1, 999)), "2.5", "1000000"]),
        "unit_price": rng.choice([None, "0", "0.005", "1.005", f"{rng.uniform(0, 1e6):.{rng.randint(0, 4)}f}"]),
        "discount": _percent(rng),
        "optional": rng.random() < 0.2,
    }


def random_line(rng):
    named = rng.choice(list(LISTED))
    what = rng.choice([{"description": "Freight"}, {"model" if named == "220DBB" else "part_number": named}])
    return what | random_terms(rng)


def _percent(rng):
    return rng.choice([None, None, "0", "100", "50", "12.5", "33.333", str(rng.randint(1, 40))])
