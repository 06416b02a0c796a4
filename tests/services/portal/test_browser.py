"""Selections and the catalog, in Chromium, against real workers."""

import io
import re
import secrets

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from airsel.selection.inputs.examples import load_examples
from tests.services.portal.browsing import (
    PRESS,
    Visitor,
    fill,
    follow,
    lines,
    page_of,
    press,
    stored,
    unfold,
    upload,
    verdict,
)
from tests.support.service import wait_for

pytestmark = pytest.mark.slow

MARKUP = '<img src=x onerror=alert(1)>"></textarea><i>{{7*7}}</i>'


def tab_to(page, selector):
    for _ in range(120):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
            return
    pytest.fail(f"Tab never reaches {selector}")


def test_it_goes_from_the_form_to_the_pdf(service, visit):
    page, reference = visit(service), secrets.token_hex(4)
    follow(page, "Stop a press")
    typed = {"Shaft speed": "300", "Stopping angle": "15", "Crank speed": "30", "Inertia": "750", "Cycle rate": "15"}
    fill(page, typed | {"Service factor": "1", "Reference": reference})
    page.get_by_role("button", name="Select a brake").dblclick()
    expect(verdict(page)).to_contain_text("220DBB")
    # The catalog rates it at 101,500 lb·in, and at 0.66 of that when worn.
    expect(page.locator(".checks tbody tr").first).to_contain_text("66,990 lb·in")
    sheet = page.request.get(page.get_by_role("link", name="Open the PDF sheet").get_attribute("href"))
    first_page = PdfReader(io.BytesIO(sheet.body())).pages[0].extract_text()
    assert ("220DBB" in first_page, reference in first_page) == (True, True)

    page.reload()
    follow(page, "History")
    page.get_by_label("Reference").fill(reference)
    press(page, "Search")
    page.wait_for_url(f"**={reference}")
    expect(page.locator("tbody tr")).to_have_count(1)
    follow(page, reference)
    follow(page, "Delete")
    press(page, "Delete for good")
    expect(page.get_by_role("status")).to_have_text("Deleted.")
    assert service.get(f"/v1/selections?reference={reference}").json()["items"] == []


def test_it_puts_errors_beside_their_fields_and_keeps_what_was_typed(service, visit):
    page = visit(service, "/new/start")
    follow(page, "Load an example")
    diameter = page.get_by_role("group", name="Load 2").get_by_label("Diameter")
    diameter.fill("5 kg")
    page.get_by_label("Shaft speed").fill("50/60")
    page.get_by_text("Shaft, space and surroundings").click()
    page.get_by_label("Length available").fill("-3")
    press(page, "Select a clutch")

    summary = page.get_by_role("alert")
    expect(summary).to_be_focused()
    expect(summary.get_by_role("link")).to_have_text(["Shaft speed", "Load 2, Diameter", "Length available"])
    expect(page.get_by_label("Shaft speed")).to_have_accessible_description(re.compile("separate numbers"))
    expect(page.get_by_label("Length available")).to_be_visible()
    expect(page.get_by_label("Reference")).to_have_value("Mine fan start")
    follow(page, "Load 2, Diameter")
    expect(diameter).to_be_focused()
    expect(diameter).to_have_value("5 kg")
    expect(diameter).to_have_attribute("aria-invalid", "true")
    expect(diameter).to_have_accessible_description(re.compile("is a mass"))


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no-scripts"])
def test_it_adds_loads_and_switches_units_without_changing_a_number(service, visit, scripts):
    page = visit(service, "/new/stop", java_script_enabled=scripts)
    fill(page, {"Shaft speed": "600", "Time": "2"})
    press(page, "Add a known inertia")
    expect(page.get_by_role("group", name="Load 1").get_by_label("Name")).to_be_focused()
    press(page, "Add a moving or hoisted mass")
    page.get_by_role("group", name="Load 2").get_by_label("Weight").fill("1000")
    press(page, "Remove load 1")
    expect(page.get_by_role("group", name="Load 2")).to_have_count(0)
    expect(page.get_by_label("Velocity")).to_have_accessible_description(re.compile("^fpm"))
    press(page, "SI units")
    expect(page.get_by_label("Weight")).to_have_value("1000 lb")
    expect(page.get_by_label("Velocity")).to_have_accessible_description(re.compile("^m/s"))
    page.get_by_label("Velocity").fill("2")
    page.get_by_label("Velocity").press("Enter")
    unfold(page, "What you entered")
    expect(page.get_by_text("linear: weight 453.59 kg, velocity 2 m/s")).to_be_visible()


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no-scripts"])
def test_it_offers_machines_to_click_and_gives_a_load_no_motion(service, visit, scripts):
    page = visit(service, "/new/stop", java_script_enabled=scripts)
    fill(page, {"Shaft speed": "600", "Time": "2"})
    press(page, "Add a moving or hoisted mass")
    expect(page.get_by_label("Motion")).to_have_value("")
    fill(page, {"Weight": "9000", "Velocity": "200"})
    page.get_by_label("Machine", exact=True).fill("crusher thing")
    if not scripts:
        page.locator("#preview").get_by_role("button").first.click()
    press(page, "Mining & Cement: Crushers")
    expect(page.get_by_label("Machine", exact=True)).to_have_value("Mining & Cement: Crushers")
    expect(page.locator("#preview")).to_contain_text("Does load 1 move on the level")
    press(page, "Select a brake")
    page.get_by_label("Motion").select_option("lowering")
    press(page, "Answer and run again")
    expect(page.locator("#changes")).to_contain_text("Load 1 motion was not given → now lowering")


def test_it_works_by_keyboard_alone(service, visit):
    page = visit(service)
    tab_to(page, "[href='/new/transmit']")
    page.keyboard.press("Enter")
    page.wait_for_url("**/new/transmit")
    tab_to(page, "#machine")
    page.keyboard.type("crushr")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("Crushers")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Machine")).to_have_value("Mining & Cement: Crushers")
    for field, text in {"#power": "125", "#speed": "880"}.items():
        tab_to(page, field)
        page.keyboard.type(text)
    tab_to(page, "button.primary")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Service factor 3, for Mining & Cement: Crushers")).to_be_attached()
    tab_to(page, "#others summary")
    page.keyboard.press("Enter")
    tab_to(page, "#others .folded summary")
    page.keyboard.press("Enter")
    expect(page.locator("#others a").first).to_be_visible()


@pytest.mark.parametrize("fail_safe", [None, False])
def test_it_edits_a_request_of_the_api_and_gets_the_same_result_without_mail(service, visit, fail_safe):
    request = {
        "duty": "Stop",
        "units": "metric",
        "speed": {"value": 980, "unit": "1/min"},
        "time": 1.5,
        "lag": 0,
        "fail_safe": fail_safe,
        "families": ["DC", "dbb"],
        "wear": "NEW",
        "quantity": 2.0,
        "customer": "Łódź Cranes\nDock 4",
        "notes": "First line\nSecond line",
        "email": ["buyer@example.com"],
        "loads": [
            {"kind": "linear", "mass": 2000, "velocity": "24 m/min", "motion": "Lowering", "efficiency": "90%"},
            {"kind": "cylinder", "diameter": 400, "length": 80, "material": "cast iron", "bore": None},
        ],
    }
    first = service.select(request)
    page = visit(service, f"/selections/{first['id']}")
    follow(page, "Edit and run again")
    expect(page.get_by_label("Email")).to_have_accessible_description(re.compile("buyer@example.com"))
    press(page, "Select a brake")
    expect(verdict(page)).to_be_visible()
    second = stored(service, page)
    assert second["id"] != first["id"]
    assert second["email"] is None
    assert second["result"].pop("application") != []  # it lists the families in the order given
    assert second["result"] == {key: value for key, value in first["result"].items() if key != "application"}


@pytest.mark.parametrize("limits", [{"max_diameter": 300}, {"max_diameter": 200, "max_length": 50}], ids=["one", "two"])
def test_it_applies_a_change_that_makes_a_unit_fit(service, visit, limits):
    page = visit(service, page_of(service, load_examples()["fan-start"] | limits))
    expect(verdict(page)).to_contain_text("No fit")
    expect(page.locator("meter.fail").first).to_be_visible()
    result = stored(service, page)["result"]
    promised = result["changes"][0] if len(limits) == 1 else result["combined_change"]
    press(page, "Apply and run")
    expect(verdict(page).get_by_role("heading")).to_have_text(promised["name"])


def test_it_says_up_front_what_to_confirm(service, visit):
    page = visit(service, page_of(service, load_examples()["fan-start"] | {"families": "CB"}))
    expect(verdict(page)).to_contain_text("Provisional")
    expect(page.get_by_role("heading", name="Confirm with the factory")).to_be_in_viewport()
    expect(page.locator(".outcome.unknown").first).to_have_text("Confirm")


def test_it_shows_delivery_and_sends_again(service, visit):
    page = visit(service, page_of(service, PRESS))
    page.get_by_label("Send to").fill("buyer.example.com")
    press(page, "Send the sheet")
    expect(page.get_by_label("Send to")).to_have_accessible_description(re.compile("is not an email address"))
    expect(page.get_by_label("Send to")).to_have_value("buyer.example.com")
    page.get_by_label("Send to").fill("buyer@example.com")
    press(page, "Send")
    expect(page.locator("#delivery")).to_contain_text("Not sent: saved as a file buyer@example.com")
    press(page, "Send again")
    expect(page.get_by_text("Earlier messages 1")).to_be_visible()


def test_it_prints_markup_as_text(service, visit):
    loads = [{"kind": "rotating", "inertia": 5, "name": MARKUP}]
    path = page_of(service, PRESS | {"reference": MARKUP, "customer": MARKUP, "notes": MARKUP, "loads": loads})
    page = visit(service)
    for address in (path, f"{path}/delete", "/selections?reference=onerror", f"/selections?reference=no{MARKUP}"):
        page.goto(address)
        expect(page.locator("main")).to_contain_text(MARKUP)
        expect(page.locator("main :is(img, i)")).to_have_count(0)
    page.goto(f"{path}/edit")
    page.get_by_label("Shaft speed").fill("<i>fast</i>")
    press(page, "Select a brake")
    expect(page.get_by_role("alert")).to_contain_text("<i>fast</i>")
    for label in ("Reference", "Notes", "Name"):
        expect(page.get_by_label(label)).to_have_value(MARKUP)


def test_it_refuses_a_form_whose_token_is_not_the_browsers(service, visit):
    page = visit(service, "/new/press?example=press-brake")
    page.context.clear_cookies()
    press(page, "Select a brake")
    expect(page.get_by_role("heading", level=1)).to_have_text("Not allowed")


def test_it_keeps_each_of_many_alternatives_readable_on_a_phone(service, visit):
    page = visit(service, page_of(service, {"duty": "transmit", "speed": 300, "torque": 9000}))
    page.set_viewport_size({"width": 390, "height": 844})
    unfold(page, "Alternatives")
    names = page.locator("#alternatives th a")
    assert names.count() == 1 + len(stored(service, page)["result"]["alternatives"]) > 8
    assert names.evaluate_all("all => all.filter(each => each.getClientRects().length > 1)") == []
    assert page.locator("#alternatives .scroll").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_it_compares_the_ticked_alternatives(service, visit):
    page = visit(service, page_of(service, PRESS))
    unfold(page, "Alternatives")
    page.get_by_role("checkbox", name="Compare").nth(1).check()
    press(page, "Compare the ticked units")
    expect(page.locator(".compared thead th")).to_have_count(2)
    page.get_by_role("checkbox", name="325DBB").check()
    press(page, "Compare")
    expect(page.locator(".compared thead th").last).to_have_text("325DBB")


def test_it_fits_a_phone_and_labels_every_control(service, visit):
    long = {"reference": "R" * 300, "customer": "C" * 300, "notes": "N" * 300, "email": "b" * 60 + "@example.com"}
    result, no_fit = (page_of(service, load_examples()["fan-start"] | more) for more in (long, {"max_diameter": 300}))
    page = visit(service, "/batches/new", viewport={"width": 320, "height": 640})
    upload(page, f"Duty,Speed,Torque,Reference\ntransmit,900,5000,{'R' * 200}\ntransmit,{'x' * 200},1,\n", "n" * 200)
    expect(lines(page).last).to_contain_text("Faulty")
    quote = page.url
    link = service.post(f"/v1/quotes/{quote[-32:]}/offers").json()["questions_url"]
    pages = ["/", "/new/hold", "/new/tension", result, f"{result}/edit", f"{result}/delete", no_fit, "/selections"]
    pages += ["/quotes/upload", quote, "/quotes", "/nothing", "/catalog", "/catalog/families/E", link]
    pages += [
        f"{quote}/{rest}" for rest in ("lines/1", "lines/2/edit", "lines/2/duty", "details", "review", "offers/1")
    ]
    pages += [f"{quote}/copy", f"/batches/add?selection={result.rpartition('/')[2]}"]
    pages += [f"{result}/compare?unit=209DC,flange&unit=215DC,flange&unit=438DC,flange", f"{quote}/lines/1/compare"]
    pages += ["/new/press_clutch?example=press-clutch", "/catalog/search?q=515", "/catalog/units/138FHB"]
    for path in [*pages, "/catalog/units/16E475", "/catalog/machines", "/catalog/errata"]:
        page.goto(path)
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, path
        controls = page.locator("input:not([type=hidden]), select, textarea")
        assert controls.evaluate_all("all => all.filter(each => !each.labels.length).map(each => each.name)") == []
        ids = page.locator("[id]").evaluate_all("all => all.map(each => each.id)")
        assert len(ids) == len(set(ids)), path


def test_it_takes_a_spreadsheet_to_its_downloads(service, visit):
    page, name = visit(service), f"{secrets.token_hex(4)}.csv"
    follow(page, "Upload")
    with page.expect_download() as template:
        follow(page, "Download as CSV")
    assert "duty" in template.value.path().read_text(encoding="utf-8-sig").lower()
    page.get_by_label("Customer").fill("Acme")
    upload(page, "PK\x03\x04 and no more", "torn.xlsx")
    expect(page.get_by_label("Spreadsheet")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("Customer")).to_have_value("Acme")

    rows = ["Reference,Duty,RPM,Torque,Model,Site", "Q-1,transmit,900,5000,16E475,Dock", "Q-2,transmit,<i>fast</i>,1,,"]
    upload(page, "\n".join(rows), name)
    expect(lines(page).last).to_contain_text('Row 3, column C (RPM): "<i>fast</i>"')
    expect(page.get_by_text(re.compile("Not used.*Site"))).to_be_visible()
    with page.expect_download() as results:
        follow(page, "Results as CSV")
    assert results.value.path().read_text(encoding="utf-8-sig").splitlines()[1].startswith(rows[1])
    follow(page, "16E475")
    expect(verdict(page)).to_contain_text("16E475")
    sheet = page.get_by_role("link", name="Open the PDF sheet").get_attribute("href")
    assert wait_for(lambda: page.request.get(sheet).body().startswith(b"%PDF"))

    page.goto(f"/batches?reference={name}")
    follow(page, "Q-")
    follow(page, "Delete")
    press(page, "Delete for good")
    expect(page.get_by_role("status")).to_have_text("Deleted.")
    assert service.get("/v1/quotes", params={"q": name}).json()["items"] == []


def test_it_follows_jobs_live(stack, visit):
    prices = "part_number,price,currency,lead_time_days\n146300,9800.10,USD,60\n416059,1200.20,USD,7\n"
    (site := stack.folder / "site").mkdir()
    (site / "prices.csv").write_text(prices)
    stack.redis()
    api = stack.api()
    selection, quote = visit(api, "/new/press?example=press-brake"), visit(api, "/quotes/upload")
    press(selection, "Select a brake")
    expect(selection.get_by_role("status")).to_contain_text("Waiting for a worker")
    upload(quote, "Duty,Speed,Torque\n" + "transmit,900,5000\n" * 3)
    expect(quote.get_by_role("progressbar")).to_have_attribute("max", "3")

    stack.worker("singles,batch,exports", catalog_dir=site)
    expect(selection.get_by_role("region", name="Key figures")).to_contain_text("11,000.30 USD")
    expect(lines(quote).last).to_contain_text("DC")


def test_it_signs_in_and_out(stack, visit):
    stack.redis()
    key, api = stack.key("sales"), stack.api()
    api.with_key(stack.key("rival")).submit(PRESS)
    page = visit(api, "/selections")
    page.get_by_label("Access key").fill("wrong")
    press(page, "Sign in")
    expect(page.get_by_label("Access key")).to_have_accessible_description(re.compile("not valid"))
    page.get_by_label("Access key").fill(key)
    press(page, "Sign in")
    expect(page.get_by_text("No selections yet")).to_be_visible()
    expect(page.get_by_role("banner")).to_contain_text("sales")

    form = page.context.new_page()
    form.goto("/new/press?example=press-brake")
    press(page, "Sign out")
    expect(page.get_by_role("status")).to_have_text("You are signed out.")
    press(form, "Select a brake")
    expect(form.get_by_role("alert")).to_contain_text("You are signed out")
    expect(form.get_by_label("Ram weight")).to_have_value("2500 lb")

    visitor = Visitor(api, "/sign-in")
    for elsewhere in ("//example.com", "/\\example.com", "/\t/example.com", "https://example.com"):
        assert visitor.post("/sign-in", {"key": key}, params={"next": elsewhere}).headers["Location"] == "/"
