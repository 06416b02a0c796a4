"""Rebates, alternatives, slips of the finger, and what the team keeps to itself."""

import pytest

from tests.quotes.site import BRAKE
from tests.workers.batches.quotes import pdf_text

FREIGHT = {"description": "Freight", "unit_price": "450"}
KITS = {"part_number": "VK-12", "quantity": 2}  # 771.10


def test_a_rebate_brings_the_quote_to_an_agreed_total_and_is_not_copied(office):
    path = office.ann.quote(KITS, FREIGHT)
    for total, rebate in (("1,000", "-221.10"), ("1200", "-21.10")):
        quote = office.ann.post(f"{path}/rebate", {"total": total})
        assert [line["amount"] for line in quote["lines"]] == ["771.10", "450.00", rebate]
    assert office.ann.post(f"{path}/offers")["total"] == "1200.00"
    assert office.ann.post("/v1/quotes", {"copy": quote["id"]})["total"] == "1221.10"
    for total in ("1221.11", "10.005", None):
        assert list(office.ann.post(f"{path}/rebate", {"total": total}, status=422)["errors"]) == ["total"]
    assert len(office.ann.post(f"{path}/rebate", {"total": "1221.10"})["lines"]) == 2


def test_only_text_is_a_rebate_and_no_offer_is_for_less_than_nothing(office):
    path = office.ann.quote(KITS, {"description": "Goodwill", "unit_price": 800, "rebate": True})
    assert list(office.ann.patch(f"{path}/lines/1", {"rebate": True}, status=422)["errors"]) == ["rebate"]
    assert office.ann.post(f"{path}/review")["obstacles"] == ["The rebate is more than the other lines come to."]


def test_a_removed_line_comes_back_in_its_place_with_its_price(office):
    path = office.ann.quote({"request": BRAKE, "unit_price": "9000", "quantity": 2}, FREIGHT)
    office.ann.call("DELETE", f"{path}/lines/1")
    assert office.ann.get(path)["removed"] == [{"number": 1, "title": "220DBB"}]
    assert office.bo.post(f"{path}/lines/1/restore")["total"] == "18450.00"
    assert [line["unit"] for line in office.ann.get(path)["lines"]] == ["220DBB", None]
    office.bo.post(f"{path}/lines/1/restore", status=404)


def test_two_units_for_one_task_are_not_both_in_the_total_unnoticed(office):
    path = office.ann.quote({"request": BRAKE}, {"request": BRAKE | {"model": "225DBB"}}, {"request": BRAKE})
    doubled = "Line 2: it is an alternative to line 1, and both are in the total."
    assert [each for each in office.ann.post(f"{path}/review")["cautions"] if "alternative" in each] == [doubled]
    office.ann.patch(f"{path}/lines/2", {"optional": True})
    assert doubled not in office.ann.post(f"{path}/review")["cautions"]


@pytest.mark.parametrize(("price", "share"), [("38.55", "10 %"), ("3855.50", "1000 %"), ("300", None)])
def test_a_price_far_from_the_list_is_flagged(office, price, share):
    cautions = office.ann.get(office.ann.quote(KITS | {"unit_price": price}))["lines"][0]["cautions"]
    assert cautions == ([f"its price, after any discount, is {share} of the list price of 385.55"] if share else [])


def test_notes_and_the_outcome_stay_with_the_team(office):
    path = office.ann.quote(KITS)
    office.ann.post(f"{path}/offers")
    quote = office.bo.patch(path, {"comment": "Call on Monday", "status": "won", "outcome": "PO 4471"})
    assert (quote["outcome"], quote["edited_since_offer"]) == ("PO 4471", False)
    assert office.ann.history(path)[-1] == ("Bo Chen", "Note: Call on Monday")
    assert len(office.ann.get("/v1/quotes?q=4471")["items"]) == 1
    assert office.ann.patch(path, {"status": "draft"})["outcome"] is None


def test_what_was_typed_for_one_unit_is_flagged_on_another(office):
    path = office.ann.quote({"request": BRAKE, "delivery": "ex stock", "description": "Reserved"})
    line = office.ann.patch(f"{path}/lines/1", {"request": BRAKE | {"model": "225DBB"}})
    assert [each for each in line["cautions"] if "typed" in each] == [
        f"its {name} was typed for the 220DBB, and it is now the 225DBB" for name in ("delivery", "description")
    ]
    assert "delivery" not in str(office.ann.patch(f"{path}/lines/1", {"delivery": "ex stock"})["cautions"])


def test_a_copy_for_a_rival_has_nothing_of_the_first_customer_unnoticed(office):
    line = KITS | {"description": "As for Alpha bid 4471"}
    first = office.ann.get(office.ann.quote(line, customer="Alpha Contractors", note="Best price", terms="Net 90"))
    again, rival = (office.ann.post("/v1/quotes", {"copy": first["id"]} | to) for to in ({}, {"customer": "Beta"}))
    assert [(each["note"], each["terms"]) for each in (again, rival)] == [("Best price", "Net 90"), (None, None)]
    assert rival["lines"][0]["cautions"] == ["its reference, description or notes still name Alpha Contractors"]


def test_a_percentage_follows_the_goods_and_a_fixed_rebate_is_flagged_when_they_change(office):
    rebate = {"description": "Goodwill", "unit_price": 20, "rebate": True}
    path = office.ann.quote({"description": "Export packing", "percent": "7.5"}, KITS, FREIGHT, rebate)
    assert office.ann.get(path)["total"] == "1258.93"  # 771.10 + 57.83 + 450 - 20
    assert office.ann.get(path)["lines"][3]["cautions"] == []
    assert office.ann.patch(f"{path}/lines/2", {"quantity": 1})["total"] == "844.47"  # 385.55 + 28.92 + 430
    quote = office.ann.patch(path, {"discount": 10})
    assert quote["total"] == "803.03"  # 347.00 + 26.03 + 430
    assert quote["lines"][3]["cautions"] == [
        "this rebate was set when the goods came to 771.10, and they now come to 347.00"
    ]
    office.ann.call("DELETE", f"{path}/lines/2")
    assert office.ann.get(path)["total"] == "430.00"
    assert office.ann.patch(f"{path}/lines/1", {"unit_price": 5})["percent"] is None


def test_a_declined_line_promises_nothing(office):
    path = office.ann.quote(KITS, {"request": BRAKE, "declined": True})
    offer = office.ann.post(f"{path}/offers")
    text = pdf_text(office.ann.get(f"{path}/offers/1.pdf"))
    assert (offer["total"], offer["sheets"]) == ("771.10", [])
    assert [words in text for words in ("We do not offer this", "on request", "no price")] == [True, False, False]


def test_the_issuer_is_told_of_a_press_with_one_unit(office):
    path = office.ann.quote({"request": BRAKE})
    assert "no clutch for this press" in str(office.ann.post(f"{path}/review")["cautions"])
