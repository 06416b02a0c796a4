import random
from fractions import Fraction

import pytest

from airsel.quotes.details import new_head
from airsel.quotes.lines import new_line
from airsel.quotes.pricing import price_of
from airsel.quotes.quote import Quote
from airsel.quotes.records import Actor
from airsel.quotes.review import doubts_of
from airsel.quotes.schemas import LineFieldsSchema, checked
from airsel.selection.validation.loading import RequestError
from tests.quotes import ledger

pytestmark = pytest.mark.usefixtures("priced")


def draft(*lines, **details):
    quote = Quote(new_head(Actor("Ann"), "USD"), Actor("Ann"))
    quote.change_details(details)
    quote.add_lines(list(map(new_line, lines)))
    return quote


@pytest.mark.parametrize("seed", range(40))
def test_the_total_agrees_with_a_separate_calculation_after_every_edit(seed):
    rng = random.Random(seed)
    details, lines = ledger.random_details(rng), {}
    quote = draft(**details)
    for _ in range(60):
        step = rng.choice(["add", "add", "change", "change", "remove", "details"]) if lines else "add"
        number = rng.choice(list(lines)) if lines else None
        if step == "add":
            line = ledger.random_line(rng)
            lines[quote.add_lines([new_line(line)])[0]] = line
        elif step == "change":
            change = dict(rng.sample(list(ledger.random_terms(rng).items()), 2))
            quote.change_line(number, change)
            lines[number] = lines[number] | change
        elif step == "remove":
            quote.remove_line(number)
            del lines[number]
        else:
            quote.change_details(details := ledger.random_details(rng))
        assert Fraction(quote.head["total"]) == ledger.total(lines.values(), details)
    for number, line in lines.items():
        found = price_of(quote.line(number), quote.head).amount
        assert (found and Fraction(found)) == ledger.amount(line, details)


@pytest.mark.parametrize(
    ("line", "details", "amount"),
    [
        ({"description": "Shim", "unit_price": "0.125", "quantity": "3"}, {}, "0.38"),  # and not 3 × 0.13
        ({"description": "Shim", "unit_price": "1.005"}, {}, "1.01"),  # a float would give 1.00
        ({"description": "Freight", "unit_price": "450"}, {"discount": "10"}, "450.00"),
        ({"description": "Freight", "unit_price": "450", "discount": "10"}, {}, "405.00"),
        ({"part_number": "VK-12", "discount": "0"}, {"discount": "10"}, "385.55"),
        ({"part_number": "VK-12"}, {"discount": "10"}, "347.00"),  # 346.995
        ({"part_number": "VK-12", "quantity": "2"}, {"currency": "JPY", "exchange_rate": "150"}, "115666"),
        ({"part_number": "VK-12"}, {"currency": "EUR"}, None),
        ({"model": "215DBB"}, {}, None),
    ],
)
def test_an_amount_is_rounded_half_up_once(line, details, amount):
    quote = draft(line, **details)
    assert price_of(quote.line(1), quote.head).amount == amount


def test_a_typed_price_is_doubted_once_its_currency_or_unit_has_changed():
    quote = draft({"model": "220DBB", "unit_price": "9000"})
    quote.change_details({"currency": "EUR", "exchange_rate": "0.9"})
    quote.change_line(1, {"model": "225DBB"})
    assert list(doubts_of(quote.line(1), quote.head)) == [
        "its price was typed in USD, and now counts as EUR",
        "its price was typed for the 220DBB, and it is now the 225DBB",
    ]
    quote.change_line(1, {"unit_price": "9000"})
    assert list(doubts_of(quote.line(1), quote.head)) == []


@pytest.mark.parametrize(
    ("typed", "read"),
    [("1 250,50", "1250.5"), ("1,250.50", "1250.5"), (19.99, "19.99"), ("1.250", "1.250"), ("", None)],
)
def test_a_price_is_read_as_people_type_it(typed, read):
    assert checked(LineFieldsSchema(), {"unit_price": typed}) == {"unit_price": read}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("unit_price", each) for each in ("1,2,5", "-1", "NaN", "1e400", "0.0000001", True, [1], "9" * 40)),
        *(("discount", each) for each in ("100.01", -5, "lots")),
        *(("quantity", each) for each in (0, "1.2345", 10**9)),
        ("colour", "red"),
    ],
)
def test_a_figure_with_no_sound_reading_is_refused_by_name(field, value):
    with pytest.raises(RequestError) as refusal:
        checked(LineFieldsSchema(), {field: value})
    assert list(refusal.value.errors) == [field]
