"""Units side by side, and the links to their envelopes."""

import re
from html import unescape
from urllib.parse import urlencode

import pytest

import airsel
from airsel.services.portal.selecting import side_by_side
from tests.quotes.site import write_site
from tests.services.portal.browsing import PRESS, Visitor, page_of, text_of

# The catalog's rules for its press example: the 220DBB is the smallest, and any larger DBB passes too.
BEST, LARGE = "220DBB,flange", "325DBB,flange"


@pytest.fixture
def visitor(service):
    return Visitor(service)


@pytest.fixture(scope="module")
def press(service):
    return page_of(service, PRESS)


def compare(visitor, page, *units):
    return visitor.get(f"{page}/compare?" + urlencode({"unit": units, "compare": ""}, doseq=True))


def table(response):
    """Return the cells of the comparison, by the label of their row."""
    assert response.status_code == 200, text_of(response)
    rows = re.findall(r'(?s)<th scope="row">(.*?)</th>(.*?)</tr>', response.text)
    return {
        label: [" ".join(unescape(re.sub("<[^>]*>", " ", cell)).split()) for cell in cells.split("</td>")[:-1]]
        for label, cells in reversed(rows)
    }


def link(response, name):
    return unescape(re.search(rf'href="([^"]*/{name}[^"]*)"', response.text)[1])


def test_it_compares_the_selected_unit_with_one_that_the_result_only_names(service, visitor, press):
    result = service.get(f"/v1{press}").json()["result"]
    assert "325DBB" in [unit["name"] for unit in result["also_fit"]]
    rows = table(compare(visitor, press, BEST, LARGE))
    assert rows["Outside diameter"] == ["23.82 in", "30.89 in"]
    assert rows["Length"] == ["13.04 in", "16.69 in"]
    assert rows["Largest bore"] == ["6 in", "7.5 in"]
    assert "Price each" not in rows
    shares = [int(re.match(r"\d+", cell)[0]) for cell in rows["Speed"]]
    assert shares == [round(100 * 300 / rpm) for rpm in (1850, 1400)]  # their highest speeds


@pytest.mark.parametrize(
    ("units", "message"),
    [
        ([], "Pick two or three units to compare. You picked none."),
        ([BEST, BEST], "Pick two or three units to compare. You picked 1."),
        ([BEST, LARGE, "320DBB,flange", "225DBB,flange"], "Pick two or three units to compare. You picked 4."),
        ([BEST, "109DBB,flange"], "“109DBB” is not among the units that pass."),
        ([BEST, "<i>"], "“<i>” is not among the units that pass."),
    ],
)
def test_it_says_what_is_wrong_with_the_picks_and_keeps_them(visitor, press, units, message):
    response = compare(visitor, press, *units)
    assert (response.status_code, message in text_of(response)) == (422, True)
    assert f'value="{BEST}" checked' in response.text


def test_it_says_when_there_is_nothing_to_compare(service, visitor):
    page = page_of(service, PRESS | {"model": "215DBB"})
    assert "No unit passes" in text_of(visitor.get(f"{page}/compare"))


def test_it_compares_every_substitute_for_an_installed_unit(service, visitor):
    page = page_of(service, {"duty": "replace", "model": "109DBB", "max_diameter": 60, "max_length": 40})
    others = service.get(f"/v1{page}").json()["result"]["also_fit"]
    for unit in (others[0], others[-1]):
        response = compare(visitor, page, "109DBB,flange", f"{unit['name']},{unit['arrangement']}")
        assert table(response)["Outside diameter"][0] == "12.37 in"
        assert f"Compare 109DBB, {unit['name']} " in text_of(response)


def test_a_quotes_line_has_a_comparison_and_an_envelope(service, visitor):
    quote = service.post("/v1/quotes", json={"lines": [{"request": PRESS}]}, headers={"Prefer": "wait=30"}).json()
    line = f"/quotes/{quote['id']}/lines/1"
    shown = visitor.get(line)
    assert link(shown, "compare") == f"{line}/compare"
    assert table(compare(visitor, line, LARGE, BEST))["Length"] == ["16.69 in", "13.04 in"]
    assert "220DBB flange envelope" in visitor.get(link(shown, "envelope.step")).text


def test_a_row_of_an_enquiry_is_sized_again_as_its_file_was_read(service, visitor):
    rows = "Duty;Speed [rpm];Torque [kN·m];Service factor\ntransmit;300;1,500;1,0\n"
    batch = service.ended(service.post("/v1/batches", files={"file": ("rfq.csv", rows)}).headers["Location"])
    quote = service.post("/v1/quotes", json={"batch": batch["id"]}, headers={"Prefer": "wait=30"}).json()
    line = f"/quotes/{quote['id']}/lines/1"
    picks = re.findall(r'name="unit" value="([^"]+)"', visitor.get(f"{line}/compare").text)
    found = table(compare(visitor, line, picks[0], "438DC,flange"))
    assert (found["Verdict"][1].endswith("Also passes"), found["Length"][1]) == (True, "635 mm")  # 25 in


def test_it_shows_prices_and_lead_times_where_there_are_any(tmp_path):
    result = airsel.select(PRESS, catalog=airsel.load_catalog(write_site(tmp_path)))
    rows = side_by_side.figures([result["selection"], result["alternatives"][0]], result)["Price and delivery"]
    assert rows == [("Price each", ["11,000.30 USD", "not listed"]), ("Lead time", ["21 days", "not listed"])]


def test_the_pages_link_to_an_envelope_or_say_why_there_is_none(service, visitor, press):
    for page in (press, "/catalog/units/220DBB"):
        shown = visitor.get(page)
        assert "not for construction . Diameter 605.03 mm, length 331.22 mm." in text_of(shown)
        assert "Left out" in shown.text
        assert visitor.get(link(shown, "envelope.step")).text.startswith("ISO-10303-21;")
    for page in (page_of(service, {"duty": "replace", "model": "309DBB"}), "/catalog/units/309DBB"):
        shown = visitor.get(page)
        assert ("does not give its overall length" in shown.text, "envelope.step" in shown.text) == (True, False)
