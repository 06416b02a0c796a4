"""From a machine, a part number or an enquiry to a quote, in Chromium."""

import io
import re
import secrets
from contextlib import closing

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from airsel.selection.inputs.examples import load_examples
from tests.quotes.site import write_site
from tests.services.portal.browsing import (
    PRESS,
    Visitor,
    fill,
    follow,
    lines,
    page_of,
    press,
    text_of,
    unfold,
    upload,
    verdict,
)
from tests.support.service import Stack
from tests.workers.batches.quotes import GENERATOR

pytestmark = pytest.mark.slow

PUMP = {"duty": "transmit", "speed": 900, "torque": 5000}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """A service with a price list."""
    with closing(Stack(tmp_path_factory.mktemp("shop"))) as processes:
        yield processes.up(catalog_dir=write_site(tmp_path_factory.mktemp("site")))


def quote_of(service, *requests):
    """Start a quote through the API, and return the address of its page."""
    body = {"lines": [{"request": each} for each in requests]}
    return "/quotes/" + service.post("/v1/quotes", json=body, headers={"Prefer": "wait=30"}).json()["id"]


def batch_of(service, *requests):
    """Put a batch through the API, and return the address of its page."""
    return "/batches/" + service.ended(service.post("/v1/batches", json=requests).headers["Location"])["id"]


def missing(pdf, *words):
    """Return the words that a PDF does not print, in any case."""
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).lower().split())
    return [each for each in words if each.lower() not in text]


def test_it_quotes_the_clutch_and_brake_of_a_200_ton_press(shop, visit):
    page = visit(shop)
    follow(page, "Press or shear")
    preview = page.get_by_role("complementary", name="Preview")
    expect(preview.get_by_role("link", name="Tonnage")).to_be_visible()
    fill(page, {"Tonnage": "200", "Rated distance": "0.25", "Stroke": "8", "Connecting rod": "30"})
    fill(page, {"Crank speed": "40", "Gear ratio": "7.5:1", "Cycle rate": "12", "Stopping angle": "25"})
    fill(page, {"Ram weight": "4000", "Lag": "30 ms", "Air supply": "80", "Customer": "Erie Stamping"})
    # c = 33.75 in and tan α = 0.04378, so 400,000 lbf × c × tan α ÷ 7.5 = 78,800 lb·in, times a factor of 1.5.
    expect(preview).to_contain_text("Torque needed118,200 lb·in")
    expect(preview.get_by_role("group", name="Drive train")).to_contain_text("7.5 : 1")
    follow(preview, "What is the inertia")
    page.keyboard.type("250")
    expect(page.get_by_role("status")).to_have_text("220DC · Selected")
    assert shop.get("/v1/selections?q=Erie").json()["items"] == []
    press(page, "Select clutch and brake")

    expect(verdict(page)).to_contain_text("Matching brake: 215DBB")
    unfold(page, "Parts, settings")
    unfold(page, "Charts")
    expect(page.get_by_role("img", name="Outline of the 220DC")).to_be_visible()
    expect(page.get_by_role("img", name="Torque against time")).to_be_visible()
    press(page, "Open the brake")
    expect(verdict(page).get_by_role("heading")).to_have_text("215DBB")
    page.go_back()
    result = page.url
    follow(page, "Add to quote")
    fill(page, {"Reference": "RFQ 200"})
    press(page, "Add to the quote")
    expect(lines(page)).to_contain_text(["220DC", "215DBB"])
    offer = page.get_by_role("link", name="Preview the PDF").get_attribute("href")
    assert missing(page.request.get(offer).body(), "not an offer", "RFQ 200", "Erie Stamping", "220DC", "215DBB") == []
    fill(page, {"Price each of line 1": "12000", "Price each of line 2": "7830"})
    press(page, "Save the lines")

    page.goto(result)
    unfold(page, "Alternatives")
    other = page.locator("#alternatives tbody tr").nth(1)
    name = other.get_by_role("link").first.inner_text()
    follow(other, "Add to quote")
    press(page, "Add to the quote")
    expect(lines(page).nth(2)).to_contain_text(re.compile(f"{name}.*Option", re.S))
    assert page.locator("#lines li:not(.option) h3").filter(has_text="215DBB").count() == 1
    expect(page.locator("#prices")).to_contain_text("Total 19,830.00 USD")
    page.goto(result)
    follow(page, "Add to quote")
    press(page, "Add to the quote")
    expect(page.get_by_role("alert")).to_contain_text("The quote already has this")

    page.goto("/quotes?q=erie")
    follow(page, "Q-")
    follow(page, "Edit the machine of line 2")
    fill(page, {"Tonnage": "400"})
    press(page, "Save the line")
    expect(page.locator("#history")).to_contain_text("Changed line 1: Tonnage from 200")
    expect(lines(page).first).to_contain_text("Its price was typed for the 220DC")


def test_it_finds_a_spare_by_its_number_and_quotes_it(shop, visit):
    page = visit(shop)
    page.get_by_label("Model or part number").fill("416751 07")
    press(page, "Search")
    expect(page.locator("tbody tr")).to_contain_text("138FHB")
    follow(page, "Outer Apply Spring")
    spare = page.locator(".sought")
    expect(spare.get_by_role("cell")).to_contain_text(["Outer Apply Spring", "416751-07", "36", "12.35"])
    expect(spare).to_be_in_viewport()
    page.go_back()
    follow(page, "Add the part to a quote")
    fill(page, {"Quantity": "36"})
    press(page, "Add to the quote")
    expect(lines(page)).to_contain_text(re.compile("Outer Apply Spring.*416751-07.*444.60", re.S))  # 36 × 12.35
    page.get_by_label("Model or part number").fill("138fhb")
    press(page, "Add the line")
    expect(lines(page).last).to_contain_text(re.compile("138FHB.*Provisional.*No duty was checked", re.S))


@pytest.mark.parametrize("scripts", [True, False], ids=["on a result", "on a quote, without scripts"])
def test_it_takes_the_answer_to_a_question_in_place(shop, visit, scripts):
    request = load_examples()["crane-hoist"] | {"inertia": None}
    path = page_of(shop, request) if scripts else quote_of(shop, request)
    page = visit(shop, path, java_script_enabled=scripts, viewport={"width": 390, "height": 844})
    if scripts:
        expect(page.get_by_text("What is the inertia of the motor")).to_be_in_viewport()
    fill(page, {"Inertia": "0.6"})
    press(page, "Answer")
    told = "Inertia was not given → now 0.6 kg·m²" if scripts else "Inertia from not given to 0.6 kg·m²"
    expect(page.locator("#changes" if scripts else "#history")).to_contain_text(told)
    expect(verdict(page) if scripts else lines(page)).to_contain_text("Selected")


def test_a_result_has_its_answer_and_questions_on_the_first_screen_and_folds_the_working(shop, visit):
    path = page_of(shop, load_examples()["crane-hoist"] | {"inertia": None})
    page = visit(shop, path, viewport={"width": 1280, "height": 720})
    for part in (verdict(page), page.get_by_role("button", name="Answer and run again")):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight") < 2000


def test_a_revised_enquiry_keeps_the_prices_of_the_lines_that_it_still_has(shop, visit):
    page, header = visit(shop, "/quotes/upload"), "Reference,Customer,Duty,RPM,Torque (lb-in),Model\n"
    mixer, pulper = "Mixer,Lakeside,transmit,900,5000,16E475\n", "Pulper,Lakeside,transmit,{},4000,14E475\n"
    upload(page, header + mixer + pulper.format("ask Jim"), "RFQ 77.csv")
    expect(lines(page).last).to_contain_text('column D (RPM): "ask Jim"')
    fill(page, {"Shaft speed": "soon"})
    press(page, "Fix line 2")
    expect(page.get_by_role("alert")).to_contain_text('"soon"')
    fill(page, {"Shaft speed": "720"})
    press(page, "Save the line")
    expect(lines(page)).to_contain_text(["16E475", "14E475"])
    fill(page, {"Price each of line 2": "2500", "Description": "Freight", "Price each": "90"})
    press(page, "Save the lines")
    fill(page, {"Description": "Freight", "Price each": "90"})
    press(page, "Add the line")
    follow(page, "Upload a revised enquiry")
    upload(page, header + "Fan,Lakeside,transmit,600,900,\n" + pulper.format(750), "RFQ 77b.csv")
    expect(lines(page)).to_contain_text(["Pulper", "Freight", "Fan"])
    expect(page.locator("#history")).to_contain_text("Changed line 2: Shaft speed from 720 rpm to 750 rpm")
    expect(page.locator("#prices")).to_contain_text("Total 2,590.00 USD")


def test_it_settles_an_unread_column(shop, visit):
    page = visit(shop, "/batches/new")
    upload(page, "Duty,RPM,WK2 (lb-ft2),Time,Peak shock torque\nstop,600,40,2,9000\n")
    expect(page.locator("#file-questions")).to_contain_text('"9000" was not read')
    copied = Visitor(shop).get("/quotes/add", params={"from": page.url.rpartition("/")[2], "line": 1})
    assert (copied.status_code, "Answer it first" in text_of(copied)) == (409, True)
    press(page, "Leave the column out")
    expect(lines(page)).to_contain_text("Selected")


def test_it_builds_copies_and_deletes_a_quote_without_scripts(shop, visit):
    customer, result = secrets.token_hex(4), page_of(shop, PRESS)
    page = visit(shop, "/quotes", java_script_enabled=False)
    press(page, "New quote")
    fill(page, {"Customer": customer, "Discount %": "lots"})
    press(page, "Save the details")
    expect(page.get_by_label("Discount %")).to_have_attribute("aria-invalid", "true")
    fill(page, {"Discount %": ""})
    press(page, "Save the details")
    follow(page, "Size a machine")
    page.goto(result)
    follow(page, "Add to quote")
    expect(page.get_by_role("radio", name=customer)).to_be_checked()
    fill(page, {"Quantity": "some"})
    press(page, "Add to the quote")
    expect(page.get_by_label("Quantity")).to_have_attribute("aria-invalid", "true")
    fill(page, {"Quantity": "3"})
    press(page, "Add to the quote")
    expect(page.locator("#prices")).to_contain_text("Total 33,000.90 USD")  # 3 × (9,800.10 + 1,200.20)
    follow(page, "Copy")
    press(page, "Make the copy")
    press(page, "Remove line 1")
    expect(lines(page)).to_contain_text("No lines yet")
    follow(page, "Delete")
    press(page, "Delete for good")
    assert [each["total"] for each in shop.get("/v1/quotes", params={"q": customer}).json()["items"]] == ["33000.90"]


def test_it_tells_the_later_of_two_edits_of_one_field_and_keeps_all_others(shop, visit):
    path = quote_of(shop, PUMP, PUMP | {"speed": 600})
    page, form = visit(shop, path), visit(shop, f"{path}/lines/1/edit")
    shop.patch(
        f"/v1{path}/lines/1", json={"quantity": 5, "discount": 3, "request": PUMP | {"speed": 950, "pressure": 80}}
    )
    fill(page, {"Quantity of line 1": "7", "Quantity of line 2": "2"})
    press(page, "Save the lines")
    expect(page.get_by_role("alert")).to_contain_text("A colleague has set this to “5” meanwhile")
    press(page, "Save the lines")
    expect(page.get_by_role("alert")).to_have_count(0)
    fill(form, {"Shaft speed": "800", "Torque": "5500"})
    press(form, "Save the line")
    expect(form.get_by_role("alert")).to_contain_text("A colleague has set this to “950” meanwhile")
    press(form, "Save the line")
    expect(lines(form)).to_have_count(2)
    first, second = shop.get(f"/v1{path}").json()["lines"]
    assert (first["quantity"], first["discount"], second["quantity"]) == (7, "3", 2)
    assert first["request"] == {"duty": "transmit", "speed": "800", "torque": "5500", "pressure": "80"}
    press(page, "Remove line 1")
    expect(page.get_by_role("alert")).to_contain_text("has changed line 1 meanwhile, so it was not removed")

    follow(page, "Review and issue")
    shop.patch(f"/v1{path}", json={"discount": 40})
    press(page, "Issue revision 1")
    expect(page.get_by_role("alert")).to_contain_text("The quote has changed since you opened that page")


def test_a_stored_batch_is_listed_and_opens_as_one_quote(shop):
    name, visitor = secrets.token_hex(4), Visitor(shop)
    path = batch_of(shop, PRESS | {"customer": name})
    assert "11,000.30 USD" in text_of(listed := visitor.get(f"/quotes?q={name}"))
    assert path in listed.text
    for address in (
        path,
        f"{path}/changes",
        f"{path}/rows/1",
        f"{path}/rows/9",
        f"/batches/add?batch={path[-32:]}&row=1",
    ):
        assert "220DBB" in text_of(visitor.get(address))
    assert len(shop.get(f"/v1/quotes?q={name}").json()["items"]) == 1
    assert path not in visitor.get(f"/batches?q={name}").text
    assert "Your change is not saved" in text_of(visitor.post(f"{path}/rows/1/again", {"quantity": "5"}))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (5, "What must the unit in line 1 do?"),
        (PUMP | {"duty": "fly"}, "What must the unit in line 1 do?"),
        (PUMP | {"lining": "felt", "fail_safe": "perhaps", "families": 7}, "3 fields need your attention"),
        (PUMP | {"speed": {"value": 5}, "colour": "red"}, "Unknown field"),
        ({"duty": "stop", "speed": 9, "time": 1, "loads": [{"mass": 9, "velocity": 1}, 3]}, "moving or hoisted mass"),
    ],
)
def test_it_opens_any_faulty_row_in_a_form(shop, row, words):
    path, visitor = batch_of(shop, row), Visitor(shop)
    assert "Faulty" in text_of(visitor.get(path))
    assert words in text_of(visitor.get(f"{path}/rows/1/edit"))


def test_it_haggles_and_completes_the_order(shop, visit):
    page = visit(shop, quote_of(shop, GENERATOR))
    page.get_by_role("link", name="Order and spares").click()
    fill(page, {"Keyway": "DIN 6885", "The element's rim: single or dual flange": "dual flange"})
    press(page, "Save the order")
    page.get_by_role("link", name="Order and spares").click()
    expect(page.get_by_label("The element's rim")).to_have_value("dual flange")
    expect(page.get_by_label("Keyway")).to_have_count(0)
    press(page, "Quick release valve")
    for typed in ("1.200", "$1,200"):
        expect(page.get_by_role("alert")).to_have_count(0 if typed == "1.200" else 1)
        page.get_by_label("Price each of line 2").fill(typed)
        page.get_by_label("Price each of line 1").fill("5000")
        page.get_by_label("Bring the total to").fill("6,000")
        press(page, "Save the lines")
    expect(lines(page).locator(".amount")).to_contain_text(["5,000.00", "1,200.00", "-200.00"])
    page.get_by_label("Description", exact=True).fill("Surcharge")
    page.locator("#new-unit_price").fill("4%")
    press(page, "Add the line")
    expect(lines(page).last.locator(".amount")).to_contain_text("248.00")  # of 6,200
    page.get_by_label("Price each of line 4").fill("7,5 %")
    press(page, "Save the lines")
    expect(lines(page).last.locator(".amount")).to_contain_text("465.00")


def test_a_unit_that_is_added_by_its_model_has_an_order_to_complete(shop, visit):
    quote = shop.post("/v1/quotes", json={"lines": [{"model": "220DBB"}]}).json()
    page = visit(shop, f"/quotes/{quote['id']}")
    follow(page, "Order and spares")
    fill(page, {"The bore and keyway of the gear": "4 in, 1 x 1/2 in"})
    press(page, "Save the order")
    expect(lines(page)).to_have_count(1)
    line = shop.get(f"/v1/quotes/{quote['id']}/lines/1").json()
    assert (line["to_specify"], list(line["specified"].values())) == ([], ["4 in, 1 x 1/2 in"])
