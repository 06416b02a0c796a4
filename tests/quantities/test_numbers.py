import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airsel.quantities.numbers import ReadError, parse_number

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
marks = st.sampled_from([None, ".", ","])

READABLE = {
    0.125: ["0,125", "0.125", ".125", ",125", "1/8", "⅛", "1 / 8", "1⁄8", "125e-3", "1,25E−1"],
    1.5: ["1.500", "1,5", "1,50", "1,5000", "1 1/2", "1-1/2", "1½", "1 ½", "1-½", "3/2", " +1.5 "],
    -1.5: ["-1.5", "−1,5", "–1.5", "-1 1/2", "-1-1/2", "-1½"],
    1 + 1 / 3: ["1 1/3", "1⅓"],
    22.24: ["22,24"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5", "1\u00a0234.5", "1\u2009234,5", "1\u202f234,5", "1'234.5", "1’234,5"],
    1234.567: ["1234,567", "1 234,567", "1.234,567"],
    1500: ["1500", "1500.", "1 500", "1.5e3", "1,5E+3"],
    1234567: ["1,234,567", "1.234.567", "1 234 567"],
}


@pytest.mark.parametrize(("text", "expected"), [(text, value) for value, texts in READABLE.items() for text in texts])
def test_it_reads_numbers_as_people_type_them(text, expected):
    assert parse_number(text) == expected


@pytest.mark.parametrize(
    ("text", "large", "small"),
    [("39,091", "39091", "39.091"), ("1,500", "1500", "1.5"), ("10,000", "10000", "10"), ("−1,250", "-1250", "-1.25")],
)
def test_it_refuses_an_ambiguous_comma_with_both_readings(text, large, small):
    with pytest.raises(ReadError) as error:
        parse_number(text)
    assert f"Write {large} if" in str(error.value)
    assert f"or {small} if" in str(error.value)


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [("1,500", ".", 1500), ("1,500", ",", 1.5), ("1.500", ".", 1.5), ("1.500", ",", 1500), ("1 1/2", ",", 1.5)],
)
def test_a_known_convention_settles_the_reading(text, decimal, expected):
    assert parse_number(text, decimal) == expected


@pytest.mark.parametrize(
    ("text", "decimal", "advice"),
    [("22,24", ".", "22.24"), ("1.234,5", ".", "1234.5"), ("0.125", ",", "0,125"), ("1,234,567", ",", "1234567")],
)
def test_it_refuses_a_number_that_contradicts_the_convention(text, decimal, advice):
    with pytest.raises(ReadError, match=f"If you mean {advice},"):
        parse_number(text, decimal)


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "-", ".", ",", "5,", "nan", "inf", "1e999", "1e-999", "1e", "0x10", "1_000", "--1", "10³", "٣"),
        *("1,23,456", "1.2.3", "12 34", "1,234 567.0", "1200-1800", "9**9**9", "5 kW", "1\n2", "9" * 5000),
        *("1/0", "11/2", "1 3/2", "1200/1800", "1.5/2", "1/2/3"),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_it_refuses_what_is_not_one_finite_number(text):
    with pytest.raises(ReadError):
        parse_number(text)


def test_it_drops_the_sign_of_zero():
    assert str(parse_number("-0")) == "0.0"


def test_a_message_is_short_and_printable():
    with pytest.raises(ReadError) as error:
        parse_number("\ud800\x1b" * 1000)
    assert str(error.value).isprintable()
    assert len(str(error.value)) < 100


@seeded
@given(st.text() | st.text("0123456789.,' /-+−eE½\u00a0", max_size=12), marks)
def test_any_text_gives_a_finite_number_or_a_read_error(text, decimal):
    try:
        value = parse_number(text, decimal)
    except ReadError:
        return
    assert math.isfinite(value)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_json_numbers_round_trip(value):
    assert parse_number(repr(value)) == value


@seeded
@given(st.floats(-1e12, 1e12), st.integers(0, 5), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_numbers_round_trip_and_are_never_misread(value, places, style):
    text = f"{value:,.{places}f}".translate(str.maketrans(",.", style))
    expected = float(f"{value:.{places}f}")
    assert parse_number(text, style[1]) == expected
    if text.count(",") == 1 and text.lstrip("-").replace(",", "").isdigit() and text[-4:-3] == ",":
        return  # "1,500" needs the convention
    if style == ".," and places == 0:
        return  # and without it "1.500" is a decimal
    assert parse_number(text) == expected
