"""Enquiries that order parts, and revised enquiries."""

import pytest

from airsel.quotes.records import Actor
from airsel.services.actions.quoting import starting
from airsel.services.actions.quoting.editing import Member

HEADER = "Tag,Duty,Torque (lb-in),Speed (rpm),Shaft diameter (in)\n"


def upload(office, text, path=None):
    member, data = Member(office.store, "north", Actor("Ann Lee")), text.encode()
    if path:
        starting.upload_revised(member, path.rpartition("/")[2], data, "new.csv", {}, "")
    return path or f"/v1/quotes/{starting.upload(member, data, 'enquiry.csv', {}, '').id}"


def ordered(office, path):
    return [(line["kind"], line["quantity"], line["amount"]) for line in office.ann.get(path)["lines"]]


@pytest.mark.parametrize(
    "text",
    [
        "Part number,Description,Qty\n416059,gear,2\nVK-12,valve kit,4\n,friction discs for 220DBB,1\n",
        "Hello,\nplease quote: 2 x 416059\n4 x VK-12 valve kit\n1 set of friction discs for 220DBB\nThanks, Jo",
        "1. Gear 416059 x2\n2. VK-12, qty 4\n3. 220DBB friction discs - 1 pc",
    ],
)
def test_a_list_of_spares_is_priced_as_those_parts(office, text):
    assert ordered(office, upload(office, text)) == [("part", 2, "2400.40"), ("item", 4, "1542.20"), ("text", 1, None)]


def test_a_row_that_asks_to_replace_a_unit_gets_the_whole_unit(office):
    assert ordered(office, upload(office, "Duty,Part number\nreplace,146300\n")) == [("machine", 1, "11000.30")]


def test_a_revised_list_of_spares_keeps_our_prices(office):
    path = upload(office, "2 x 416059\n4 x VK-12")
    office.ann.patch(f"{path}/lines/2", {"unit_price": "300"})
    assert ordered(office, upload(office, "5 x VK-12", path)) == [("item", 5, "1500.00")]


def test_a_revised_enquiry_keeps_our_figures_unless_it_changes_them_too(office):
    path = upload(office, f"{HEADER}A,hold,9000,90,2\nB,hold,9000,90,2\nC,hold,9000,90,2\n")
    for line in office.ann.get(path)["lines"]:
        ours = line["request"] | {"fail_safe": True, "shaft_diameter": "2.25 in"}
        office.ann.patch(f"{path}/lines/{line['number']}", {"request": ours})
    for _ in range(2):
        upload(office, f"{HEADER}A,hold,9000,90,2\nB,hold,12000,90,2\nC,hold,9000,90,1.75\n", path)
        results = [office.ann.get(f"{path}/lines/{n}")["result"] for n in (1, 2, 3)]
        given = [{each["field"]: each["text"] for each in result["application"]} for result in results]
        assert [(each["torque"], each["shaft_diameter"], each["fail_safe"].lower()) for each in given] == [
            ("9000 lb·in", "2.25 in", "yes"),
            ("12,000 lb·in", "2.25 in", "yes"),
            ("9000 lb·in", "1.75 in", "yes"),
        ]


def test_a_number_that_the_enquiry_calls_something_else_is_flagged(office):
    path = upload(office, "Part number,Description,Qty\n416059,Friction disc,4\n416059,Gears,1\n")
    assert [line["cautions"] for line in office.ann.get(path)["lines"]] == [
        ["the enquiry calls it “Friction disc”, and the number is that of: Gear"],
        [],
    ]


def test_a_question_about_the_file_is_settled_for_a_line_that_was_edited_first(office):
    path = upload(office, "Tag,Power (hp),Speed (rpm)\nA,50,900\n")  # its duty is inferred, and asked about
    quote = office.ann.get(path)
    office.ann.patch(f"{path}/lines/1", {"request": quote["lines"][0]["request"] | {"speed": 950}})
    answers = {each["column"]: each["answer"] for each in quote["questions"]}
    assert answers
    assert office.ann.post(f"{path}/reading", {"columns": answers})["questions"] == []


def test_an_answer_about_the_file_repeated_with_its_key_is_applied_once(office):
    path = upload(office, "Tag,Power (hp),Speed (rpm)\nA,50,900\n")
    body = {"columns": {each["column"]: each["answer"] for each in office.ann.get(path)["questions"]}}
    first, second = (office.ann.post(f"{path}/reading", body, Idempotency_Key="a") for _ in range(2))
    assert second["history"] == first["history"]
    office.ann.post(f"{path}/reading", {"units": "si"}, status=422, Idempotency_Key="a")


def test_the_history_names_the_new_line_that_voided_the_approval(office):
    path = upload(office, "2 x 416059")
    office.eva.post(f"{path}/approval")
    upload(office, "2 x 416059\n1 set of friction discs for 220DBB\n4 x VK-12", path)
    assert [kind for kind, *_ in ordered(office, path)] == ["part", "text", "item"]
    assert office.ann.history(path)[-1][1] == "The approval by Eva Novak no longer holds, because line 3 was added."
