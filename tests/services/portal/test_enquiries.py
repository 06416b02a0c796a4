"""An enquiry in the portal, in Chromium: pasted, asked about once, and mended in its own units."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.services.portal.browsing import lines, press


def pasted(service, visit, text):
    page = visit(service, "/batches/new")
    page.get_by_label("Or paste it").fill(text)
    press(page, "Size every row")
    sized(page)
    return page


def sized(page):
    expect(page.locator("#lines")).to_be_visible()
    expect(page.locator("#progress")).to_have_count(0)


def result(service, page, line):
    return service.get(f"/v1/quotes/{page.url.split('/')[-1].partition('#')[0]}/lines/{line}").json()


def test_a_mended_cell_is_in_the_unit_of_its_column_and_stays_there(service, visit):
    page = pasted(service, visit, "Tag\tDuty\tRPM\tInertia kgm2\tTime (s)\tAir (bar)\nB1\tstop\t900\tlots\t4\tplant")
    expect(lines(page).locator(".unit:visible")).to_have_text(["kgm2", "bar"])
    page.get_by_label("Inertia").fill("35")
    page.get_by_label("Air supply").fill("6")
    press(page, "Fix line 1")
    sized(page)
    found = result(service, page, 1)["result"]
    given = {each["field"]: each["text"] for each in found["application"]}
    assert (found["units"], given["inertia"], given["pressure"]) == ("si", "35 kg·m²", "6 bar")

    page.get_by_role("link", name="Edit the machine of line 1").click()
    expect(page.get_by_label("Air supply")).to_have_value("6")
    page.get_by_label("Air supply").fill("5")
    page.get_by_label("Air supply").press("Enter")
    sized(page)
    data = page.request.get(page.url.partition("#")[0] + "/files/results.xlsx").body()
    header, cells = openpyxl.load_workbook(io.BytesIO(data))["Results"].values
    assert (header[3:6], cells[3:6]) == (("Inertia kgm2", "Time (s)", "Air (bar)"), (35, 4, 5))


def test_one_answer_settles_a_column_for_every_row(service, visit):
    rows = "".join(f"\nC{n},transmit,{50 + n},900,5,{n},Paint <b>blue</b>" for n in range(3))
    page = pasted(service, visit, "Tag,Duty,Power,RPM,Rig air (bar),Bay class,Remarks" + rows)
    asked = page.locator("#file-questions form")
    expect(asked).to_have_count(3)
    expect(lines(page).first).to_contain_text('Not understood: Remarks: "Paint <b>blue</b>"')
    for words in ("Yes, for every line", "Yes, for every line", "Leave the column out"):
        asked.first.get_by_role("button", name=words).click()
        sized(page)
    expect(asked).to_have_count(0)
    assert [result(service, page, row)["status"] for row in (1, 2, 3)] == ["selected"] * 3


def test_bare_numbers_are_asked_about_once_and_stay_open_through_another_edit(service, visit):
    page = pasted(service, visit, "Ref,Duty,Torque,Speed,Air pressure\nA,transmit,2500,960,6\nB,transmit,900,960,x")
    page.get_by_label("Air supply").fill("6 bar")
    press(page, "Fix line 2")
    sized(page)
    assert result(service, page, 2)["status"] == "provisional"
    press(page, "They are in SI")
    sized(page)
    found = [result(service, page, row) for row in (1, 2)]
    torques = [each["text"] for row in found for each in row["result"]["application"] if each["field"] == "torque"]
    assert ([row["status"] for row in found], torques) == (["selected"] * 2, ["2500 N·m", "900 N·m"])


def test_figures_from_a_mail_are_selected_only_once_they_are_confirmed(service, visit):
    page = pasted(service, visit, "Hello,\nwe need a disconnect clutch for 75 kW at 980 rpm, with 6 bar air.\nThanks")
    expect(lines(page)).to_contain_text("power 75 kW; shaft speed 980 rpm; air supply 6 bar")
    assert result(service, page, 1)["status"] == "provisional"
    press(page, "Confirm it as it was read")
    sized(page)
    assert result(service, page, 1)["status"] == "selected"
