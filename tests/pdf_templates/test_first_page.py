"""What must stand on page one, and where."""

import io
from typing import get_args

import pdfplumber

from airsel.selection.result import StageKind
from tests.pdf_templates.reading import Text, example, pages, result_of, sheet, tidy_pages, whole

NEW_KEYS = ("questions", "safety_assumptions", "companion", "drive_train", "spares")


def tops(pdf, *texts):
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        return [document.pages[0].search(text, regex=False)[0]["top"] for text in texts]


def test_questions_come_first_and_safety_stands_above_the_signatures():
    result = example("press-brake") | {
        "questions": [{"field": "lag", "question": "How long?", "assumed": "none", "limit": None}],
        "to_confirm": ["How long is the lag?", "Ask the factory."],
        "assumptions": ["The air is dry.", "The ram is balanced."],
        "safety_assumptions": ["The ram is balanced."],
        "conditions": [],
        "companion": {"name": "dual 16CB500", "duty": "press_clutch", "verdict": "provisional"},
    }
    pdf = sheet(result)
    order = ["Matching clutch: dual 16CB500, provisional", "Questions", "How long is the lag?", "Confirm before"]
    order += ["Ask the factory.", "Parts list", "bear on safety", "The ram is balanced.", "Checked by"]
    found = tops(pdf, *order)
    assert found == sorted(found)
    assert found[-1] - found[-2] < 25
    assert [whole(pdf).count(text) for text in [*result["assumptions"], *result["to_confirm"]]] == [1] * 4


def test_more_safety_assumptions_than_a_page_holds_lose_nothing():
    texts = [f"Load {number} is taken as hanging." for number in range(70)]
    first, *later = tidy_pages(sheet(example("pump-coupling") | {"assumptions": texts, "safety_assumptions": texts}))
    assert texts[0] in first
    assert "Checked by" in first
    assert [text for text in texts if text not in Text("".join([first, *later]))] == []


def test_a_long_drive_train_keeps_its_order_and_its_figures():
    stages = [
        {"kind": kind, "label": f"The {kind}", "figures": [f"{1000 + number} rpm", "123,456,789 lb·ft²"]}
        for number, kind in enumerate(get_args(StageKind))
    ]
    text = "".join(tidy_pages(sheet(example("pump-coupling") | {"drive_train": stages})))
    assert "".join(stage["label"] + "".join(stage["figures"]) for stage in stages) in Text(text)


def test_a_result_without_the_keys_added_since_the_first_release_prints():
    result = {key: value for key, value in example("press-brake").items() if key not in NEW_KEYS}
    pdf = sheet(result)
    assert result["summary"] in pages(pdf)[0]
    assert all(text in whole(pdf) for text in result["assumptions"])


def test_a_result_from_before_the_order_was_complete_prints():
    result = example("rewind-clutch")
    for key in ("to_specify", "order_options", "spare_kits", "air_system", "installing", "upkeep"):
        del result["selection"][key]
    for part in result["selection"]["parts"]:
        del part["in_assembly"]
    text = whole(sheet(result))
    assert "Assembly part number 104307" in text
    assert [title for title in ("Still to specify", "Air system", "Installing", "Options") if title in text] == []


def test_it_says_when_the_other_half_of_a_pair_has_no_fit():
    companion = {"name": None, "duty": "press_clutch", "verdict": "no_fit"}
    assert "No matching clutch fits." in pages(sheet(example("press-brake") | {"companion": companion}))[0]


def test_a_replacement_lists_its_spares_and_claims_no_check():
    result = result_of({"duty": "replace", "model": "138FHB"})
    first, *later = tidy_pages(sheet(result))
    text = Text("".join([first, *later]))
    assert "No duty was checked" in first
    assert all("138FHB: no duty was checked" in page for page in later)
    assert "Friction Lining S/A 308589 16" in first
    assert [part for part in result["spares"] if part["name"] + part["part_number"] not in text] == []
    assert [word for word in ("SELECTED", "Calculation", "Needed by the machine") if word in text] == []


def test_the_alternatives_to_an_installed_unit_do_not_claim_to_pass():
    result = result_of({"duty": "replace", "model": "16E475"})
    first = pages(sheet(result))[0]
    assert result["alternatives"]
    assert all(other["name"] + other["why"] in first for other in result["alternatives"])
    assert "compare the mountings" in first
    assert "Governing check" not in first
