"""The summary of a batch."""

from airsel.pdf_templates import render_summary
from tests.pdf_templates.reading import ISSUED, pages, tidy_pages, whole

NONE = dict.fromkeys(["total", "selected", "provisional", "no_fit", "invalid", "failed", "not_run"], 0)
PART = {"name": "Element", "part_number": "146300", "options": "slip linings", "quantity": 3}


def row(number, **changes):
    blank = {"quantity": 3, "unit": "220DBB", "arrangement": "flange", "status": "selected", "error": ""}
    return {"row": number, "reference": f"Press {number}", **blank, "to_confirm": [], "line_price": None, **changes}


def summary(**changes):
    empty = {"counts": NONE, "unused_columns": [], "rows": [], "parts": [], "total": None}
    batch = {"title": "Łódź <b>.xlsx", "units": "us", "catalog_version": "abc123", **empty, **changes}
    return render_summary(batch, issued=ISSUED)


def test_it_accounts_for_every_row_with_exact_prices():
    [page] = tidy_pages(
        summary(
            counts={**NONE, "total": 3, "selected": 1, "provisional": 1, "invalid": 1},
            unused_columns=["Tag", "Owner"],
            rows=[
                row(2, line_price="27021597764222.979"),
                row(3, status="provisional", to_confirm=["Ask for the bore."]),
                row(4, status="invalid", unit="", arrangement="", quantity=None, error="Speed: give a unit."),
            ],
            parts=[{**PART, "unit_price": "9007199254740.993", "line_price": "27021597764222.979"}],
            total={"amount": "27021597764222.979", "currency": "USD", "unpriced_rows": 2},
        )
    )
    assert "Łódź <b>.xlsx Rows 3 Selected 1 Provisional 1 No fit 0 Invalid 1 Failed 0 Not run 0" in page
    assert "Total 27,021,597,764,222.979 USD The total leaves out 2 rows" in page
    assert "Columns not used: Tag, Owner" in page
    assert "Element 146300 slip linings 3 9,007,199,254,740.993 27,021,597,764,222.979" in page
    assert "3 Press 3 3 220DBB flange Provisional no price Confirm: Ask for the bore." in page
    assert "4 Press 4 Invalid Speed: give a unit." in page


def test_it_has_no_prices_without_a_price_list():
    parts = [{**PART, "unit_price": None, "line_price": None}]
    text = whole(summary(counts={**NONE, "total": 1, "selected": 1}, rows=[row(2)], parts=parts))
    assert "146300" in text
    assert "price" not in text.lower()


def test_it_reads_only_the_rows_it_prints_and_says_so():
    rows = (row(number) for number in range(1, 50_001))
    texts = pages(summary(counts={**NONE, "total": 50_000, "selected": 50_000}, rows=rows))
    assert next(rows)["row"] == 1001
    assert "Only the first 1000 of 50,000 rows are listed. The workbook has them all." in texts[0]
    assert "Press 1000" in texts[-1]
    assert all("Row Reference Quantity Unit" in page for page in texts)


def test_long_texts_are_cut_with_notice():
    rows = [row(50_001, reference="W" * 2000, status="failed", error="x" * 5000)]
    [page] = tidy_pages(summary(counts={**NONE, "total": 1, "failed": 1}, rows=rows, units="si"))
    assert page.count("cut here; the workbook has it all") == 2


def test_an_empty_batch_has_a_page():
    [page] = pages(summary())
    assert "Page 1 of 1" in page
