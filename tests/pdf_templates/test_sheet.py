"""What the selection sheet says, for every duty, family and verdict."""

import io

import pdfplumber
import pytest

from airsel.catalog import default_catalog, load_catalog
from airsel.pdf_templates.charts import axis
from airsel.quantities.display import format_quantity
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.examples import load_examples
from airsel.selection.notation.case_tables import CaseTable, brief_table, governing_case
from airsel.selection.notation.labels import operating_window, window_labels
from airsel.selection.notation.phrases import percent
from tests.pdf_templates.reading import Text, example, pages, result_of, sheet, tidy_pages, whole

FAMILIES = sorted({unit.family.name for unit in default_catalog().units})
SETTINGS = [("us", "letter"), ("si", "a4"), ("us", "a4"), ("si", "letter")]
EVERY_LIMIT = {
    "shaft_diameter": "2.5 in",
    "max_diameter": "70 in",
    "max_length": "60 in",
    "ambient_temperature": "30 C",
    "customer": "Example Works",
}


def drive_train(result):
    return [stage["label"] + "".join(stage["figures"]) for stage in result["drive_train"]]


def assert_answers(result, first):
    unit = result["selection"]
    wanted = [result["verdict"].upper(), unit["name"], unit["arrangement_description"], result["summary"], "Checked by"]
    wanted += [*result["to_confirm"], *result["warnings"], *(check["title"] for check in unit["checks"])]
    wanted += result["safety_assumptions"]
    wanted += ["".join(row) for row in (brief_table(unit, result["units"]) or CaseTable([], [], "")).rows]
    wanted += [governing_case(check, unit) for check in unit["checks"]]
    wanted += drive_train(result) * (len(result["to_confirm"]) < 4)  # a crowded page gives its room to what is open
    wanted += [part["part_number"] or part["name"] for part in unit["parts"]]
    if setting := unit["settings"].get("pressure_setting"):
        wanted.append(f"Pressure setting {format_quantity(setting, result['units'])}")
    assert [text for text in wanted if text not in first] == []
    assert first.count("(governs)") == 1


def assert_complete(result, texts, most_pages):
    unit, units, text = result["selection"], result["units"], Text("".join(texts))
    wanted = [*drive_train(result), *result["assumptions"], *(erratum["why"] for erratum in result["errata"])]
    wanted += [case["name"][1:] for case in unit["cases"] if "time" in case]
    wanted += [given["label"] + given["text"] for given in result["application"]]
    for step in result["calculation"]:
        wanted += [step["formula"] + step["substituted"] + format_quantity(step["result"], units), step["source"]]
    for check in unit["checks"]:
        wanted += [check["formula"] + check["substituted"], check["source"], check["remark"]]
    for key, value in {**result["requirement"], **operating_window(unit), **unit["installation"]}.items():
        wanted.append(window_labels(unit, result["device"])[key] + format_quantity(value, units))
    wanted += [(size["inch"] or size["text"]) + (size["mm"] or "") for size in unit["dimensions"]]
    wanted += [symbol["symbol"] + symbol["meaning"] for symbol in result["symbols"]]
    wanted += [chart[key] for chart in result["charts"] for key in ("title", "x_title", "y_title")]
    wanted += [other["name"] for other in [*result["alternatives"], *result["also_fit"]]]
    wanted += [other["checks"][0].get("reason", other["name"]) for other in result["rejected"]]
    air = unit["air_system"]
    wanted += [each["text"][1:] for each in unit["to_specify"]]
    wanted += [each["name"] for each in [*unit["order_options"], *unit["spare_kits"]]]
    wanted += [each["label"] + "".join(each["figures"]) for each in air["devices"]]
    wanted += [
        note["text"][:-1] + f"({note['source']})" for note in [*air["notes"], *unit["installing"], *unit["upkeep"]]
    ]
    assert [each for each in [*wanted, "Schematic"] if each not in text] == []
    assert [note for note in result["notes"] if text.count(note) != 1] == []
    assert 2 <= len(texts) <= most_pages
    for number, page in enumerate(texts, 1):
        assert f"Issued 2026-03-09 · Catalog {result['catalog_version']} Page {number} of {len(texts)}" in page
        assert "not the manufacturer's approval" in page


def assert_good_sheet(result, paper, most_pages=4):
    texts = tidy_pages(sheet(result, paper=paper))
    assert_answers(result, texts[0])
    assert_complete(result, texts, most_pages)


def test_the_examples_cover_every_duty():
    assert {raw["duty"] for raw in load_examples().values()} == set(DUTIES)


@pytest.mark.parametrize(("turn", "name"), list(enumerate(name for name in load_examples() if "replace" not in name)))
def test_it_prints_every_duty_whole_and_tidy(turn, name):
    units, paper = SETTINGS[turn % 4]
    assert_good_sheet(example(name, units=units), paper)


@pytest.mark.parametrize(("turn", "family"), list(enumerate(FAMILIES)))
def test_it_prints_every_family_whole_and_tidy(turn, family):
    units, paper = SETTINGS[turn % 4]
    asked = {"torque": "500 lb-in", "families": [family], "units": units}
    result = result_of({"duty": "transmit", "speed": "100 rpm", "engage_at_rest": True, **asked})
    if not result["selection"]:
        result = result_of({"duty": "hold", **asked})
    assert result["selection"]["family"] == family
    assert_good_sheet(result, paper)


@pytest.mark.parametrize(("family", "most_pages"), [("CB", 4), ("E", 5)])  # an E's dimensions nearly fill a page
def test_a_job_with_every_limit_keeps_its_answer_on_page_one(family, most_pages):
    assert_good_sheet(example("fan-start", families=[family], **EVERY_LIMIT), "letter", most_pages)


@pytest.mark.parametrize(("units", "paper"), SETTINGS)
def test_every_example_takes_two_to_four_pages(units, paper):
    counts = {sheet(example(name, units=units), paper=paper).count(b"/Type /Page\n") for name in load_examples()}
    assert counts <= {2, 3, 4}


def test_it_prints_the_catalogs_press_brake():
    first = pages(sheet(example("press-brake")))[0]
    assert "SELECTED" in first
    assert "Element number 146300 Torque available 66,990 lb·in Pressure setting 60 psi" in first


def test_it_marks_estimates_and_explains_the_marks():
    first = pages(sheet(example("press-brake")))[0]
    assert "4000 ft·lb/in² ‡" in first
    assert "°F rise ‡" in first
    assert "66,990 lb·in ‡" not in first
    assert "‡ Estimated" in first


def test_it_marks_a_derived_rating():
    result = example("engine-generator")
    assert result["selection"]["torque_basis"] == "derived"
    first = pages(sheet(result))[0]
    assert f"{format_quantity(result['selection']['torque'], result['units'])} †" in first
    assert "† Derived" in first


def test_no_fit_says_on_every_page_that_nothing_is_selected():
    result = example("press-brake", cycles_per_minute=200)
    first, *later = tidy_pages(sheet(result))
    miss = result["nearest_misses"][0]
    assert "NO FIT" in first
    assert "FAIL" in first
    assert f"Checks for {miss['name']}, which is NOT SELECTED" in first
    assert result["changes"]
    assert all(change["text"] in first for change in result["changes"])
    assert all(other["name"] in first for other in result["nearest_misses"])
    assert all("no unit is selected" in page for page in later)
    assert all(miss["part_number"] not in page for page in [first, *later])


def test_no_fit_needs_no_nearest_miss():
    result = example("press-brake", families=["CB"])
    assert not result["nearest_misses"]
    first, second = tidy_pages(sheet(result))
    assert result["summary"] in first
    assert "Torque to stop" in second


def test_it_prints_a_brake_that_never_stops():
    load = {"kind": "linear", "mass": "200 t", "velocity": "24 m/min", "motion": "lowering"}
    text = Text("".join(tidy_pages(sheet(example("hoist-stop", model="109DBB", loads=[load])))))
    assert "unbounded" in text
    assert "never stops" in text


def test_prices_appear_only_with_a_price_list(tmp_path):
    rows = ["part_number,price,currency,lead_time_days", "146300,12345.60,EUR,21", "416059,0.45,EUR,1"]
    (tmp_path / "prices.csv").write_text("\n".join(rows))
    priced = tidy_pages(sheet(result_of(load_examples()["press-brake"], load_catalog(tmp_path))))[0]
    assert "12,345.60 21 days" in priced
    assert "Price of one assembly 12,346.05 EUR" in priced
    assert "Price" not in whole(sheet(example("press-brake")))


def test_an_assembly_and_its_parts_are_one_thing_to_order(tmp_path):
    request = {"duty": "transmit", "speed": 100, "torque": 500, "model": "8EB250", "keyway": "<b>{3/8}</b> (wide"}
    first = pages(sheet(result_of(request)))[0]
    assert "Order either assembly 104306 or these parts of it, not both Element 143117" in first
    assert "the assembly does not include them Rotorseal" in first
    assert "keyway <b>{3/8}</b> (wide" in first
    (tmp_path / "prices.csv").write_text(
        "part_number,model,part,price,currency\n104306,,,9,EUR\n,8EB250,Rotorseal,1,EUR"
    )
    whole_unit = pages(sheet(result_of(request, load_catalog(tmp_path))))[0]
    assert "Price of one assembly 10.00 EUR without the air hose" in whole_unit
    assert "143117" not in whole_unit


def test_the_outline_and_the_bars_are_to_scale():
    with pdfplumber.open(io.BytesIO(sheet(example("press-brake")))) as document:
        filled, box = next(
            (a, b)
            for a, b in zip(document.pages[0].rects, document.pages[0].rects[1:], strict=False)
            if round(a["height"]) == round(b["height"]) == 6
        )
        drawing = next(page for page in document.pages if page.search("Schematic"))
        [envelope] = [
            shape
            for shape in [*drawing.rects, *drawing.curves]
            if shape["dash"] and shape["dash"][0] == [3.5, 2] and shape["height"] > 150
        ]
    # The 220DBB is 23.82 in across and 13.04 in long, and gives 66,990 lb·in worn where 55,048 are needed.
    assert envelope["height"] / envelope["width"] == pytest.approx(23.82 / 13.04, rel=0.002)
    assert filled["width"] / box["width"] == pytest.approx(55_048 / 66_990, rel=0.002)


def test_the_outline_shows_only_the_sizes_that_are_known():
    text = whole(sheet(example("engine-generator", model="12CB350", units="us")))
    assert "Ø12.00 friction" in text
    assert text.count("Ø") == 1
    assert "no dimension table" in text


@pytest.mark.parametrize(
    ("share", "status", "text"),
    [
        (0.82, "pass", "82%"),
        (1.001, "fail", ">100%"),
        (0.001, "pass", "<1%"),
        (40, "fail", ">999%"),
        (0.289, "unknown", "≥28%"),
    ],
)
def test_a_share_never_rounds_to_mislead(share, status, text):
    assert percent({"utilization": share, "status": status}) == text


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[1e-9], [1, 1], [0.3, 1e12], [100, 1000], [7e5]])
def test_an_axis_holds_its_values_with_few_ticks(values, log):
    found = axis(values, log)
    assert 2 <= len(found.ticks) <= 7
    assert all(0 <= found.share(value) <= 1 for value in values)
