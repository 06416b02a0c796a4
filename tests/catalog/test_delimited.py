"""Files as spreadsheets save them."""

from decimal import Decimal

import pytest

from airsel.catalog.delimited import DelimitedError, read_delimited
from airsel.catalog.overlay.decimals import parse_number

ROWS = [(1, ["name", "Wk²"]), (2, ["Müller, A; B", "1,5"])]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_it_reads_any_usual_form(encoding, delimiter, newline):
    text = f'name{delimiter}Wk²{newline}"Müller, A; B"{delimiter}"1,5"{newline}'
    content = read_delimited(text.encode(encoding))
    assert (list(content.rows()), content.encoding_guessed) == (ROWS, encoding == "cp1252")


def test_it_is_not_misled_by_decimal_commas():
    assert read_delimited(b"Prices, 2026\na;b\n1,5;2,5\n3,5;4,5\n").delimiter == ";"


def test_it_obeys_a_sep_line_which_a_spreadsheet_hides():
    assert list(read_delimited(b"sep=;\r\na,b;c\r\n").rows()) == [(1, ["a,b", "c"])]


def test_it_numbers_rows_as_a_spreadsheet_does():
    rows = read_delimited(b'a,b\n"two\nlines",1\n,\n\nlast,2\n').rows()
    assert [number for number, _ in rows] == [1, 2, 5]


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"PK\x03\x04rest", "workbook"), (b"\xff\xfea\0b", "cut short"), (b"a,b,c,d\0e,f,g", "not text")],
)
def test_it_rejects_what_is_not_text(data, message):
    with pytest.raises(DelimitedError, match=message):
        read_delimited(data)


def test_it_names_the_row_of_an_unclosed_quote():
    with pytest.raises(DelimitedError) as caught:
        list(read_delimited(b'a,b\n1,2\n"3,4\n5,6\n').rows())
    assert caught.value.row == 3


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        *[("1,5", None, "1.5"), ("0,250", None, "0.25"), ("1.250", ".", "1.25"), ("1,234.50", None, "1234.5")],
        *[("1.234.567", None, "1234567"), ("13\u00a0300", None, "13300"), ("1,2E-05", None, "0.000012")],
        *[
            ("37 E-06", None, "0.000037"),
            (".5", None, "0.5"),
            ("9.995E+01", None, "99.95"),
            ("1'250.5", None, "1250.5"),
        ],
    ],
)
def test_it_reads_a_number_exactly(text, mark, value):
    assert parse_number(text, mark) == Decimal(value)


@pytest.mark.parametrize(("text", "mark"), [("13,300", "."), ("13.300", ","), ("13,300", None)])
def test_it_gives_both_readings_of_an_ambiguous_number(text, mark):
    with pytest.raises(ValueError, match=r"13\.3 or 13300"):
        parse_number(text, mark)


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1e999", "1_000", "1 1/2", "12 in", "$5", "1,2,3", ".", "-", "1 5", "٣"]
)
def test_it_rejects_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text, ".")


def test_it_refuses_a_row_too_long_to_hold():
    with pytest.raises(DelimitedError, match="1,000,000 characters") as caught:
        list(read_delimited(b"a,b\n" + b'"x\ny",' * 200_000).rows())
    assert caught.value.row == 2
