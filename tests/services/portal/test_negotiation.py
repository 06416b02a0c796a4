"""A team takes a messy enquiry to its second offer, in Chromium."""

import re
from contextlib import closing
from fractions import Fraction

import pytest
from playwright.sync_api import expect

from airsel.workers.store.keyring import KeyRing
from tests.quotes.ledger import half_up
from tests.quotes.site import write_site
from tests.services.portal.browsing import fill, follow, lines, press, upload
from tests.support.service import Stack
from tests.support.smtp import SmtpServer
from tests.workers.batches.quotes import pdf_text

pytestmark = pytest.mark.slow

ENQUIRY = """Enquiry 4711;;;;;;;;
;;;;;;;;
Tag;Application;Motor kW;RPM;Inertia kgm2;Time (s);Rig air (bar);Qty;Remarks
M1;transmit;132;740;;;5,5;2;Paint blue, please
B2;stop;;900;ask Jana;4;6;1;
F3;start;75;980;4;;6;1;
X4;stop;;600;12;;6;1;
"""
PHONE = {"viewport": {"width": 360, "height": 740}}


@pytest.fixture
def smtp():
    with SmtpServer() as server:
        yield server


@pytest.fixture
def team(tmp_path, smtp, visit):
    """Opens a tab in which one of the team is signed in."""
    with closing(Stack(tmp_path)) as stack:
        site = {"site_name": "Example Drives", "site_address": "12 Mill Road", "approval": "always"}
        service = stack.up(catalog_dir=write_site(tmp_path / "site"), **site, **smtp.settings)

        def tab(person, role="sales"):
            _, key = KeyRing(stack.store().redis).add("north", person, role, f"{person[:2].lower()}@example.com")
            page = visit(service, "/quotes")
            expect(page.get_by_text("belongs to the team local")).to_be_visible()
            page.get_by_label("Access key").fill(key)
            press(page, "Sign in")
            return page

        tab.service = service
        yield tab


def approve(page, quote):
    page.goto(quote)
    follow(page, "Review and approve")
    press(page, "Approve the lines")
    expect(page.get_by_role("region", name="Team")).to_contain_text("Approved by Eva Novak")


def issue_and_send(page, quote, revision):
    page.goto(quote)
    follow(page, "Review and issue")
    press(page, f"Issue revision {revision}")
    press(page, "Send the offer with its sheets")
    expect(page.locator("#delivery")).to_contain_text("Sent jana@example.com")


def test_a_messy_enquiry_goes_through_answers_a_discount_a_handover_and_approval_to_two_offers(team, smtp, visit):
    ann, bo, eva = team("Ann Lee"), team("Bo Chen"), team("Eva Novak", "engineer")
    follow(ann, "Upload")
    upload(ann, ENQUIRY, "Anfrage 4711.csv")
    expect(lines(ann)).to_contain_text(["Provisional", "Faulty", "Provisional", "Faulty"])
    quote = ann.url
    press(ann, "Yes, for every line")
    expect(lines(ann).first).to_contain_text("Selected")
    lines(ann).nth(3).get_by_label("Time").fill("3")
    press(ann, "Fix line 4")
    expect(lines(ann).nth(3)).not_to_contain_text("No unit yet")
    follow(ann, "Edit the details")
    fill(ann, {"Customer": "Nordwerk", "Address": "Hafenstraße 5\nHamburg", "Customer’s email": "jana@example.com"})
    fill(ann, {"Currency": "EUR", "Exchange rate": "0,9137"})
    press(ann, "Save the details")
    for named, description, price in [("VK-12", "", ""), ("", "Freight to Hamburg", "450")]:
        ann.get_by_label("Model or part number").fill(named)
        fill(ann, {"Description": description, "Price each": price})
        press(ann, "Add the line")
    fill(ann, {f"Price each of line {n}": price for n, price in {1: "7999.99", 3: "4100", 4: "5 250,50"}.items()})
    press(ann, "Save the lines")

    follow(ann, "Review and issue")
    expect(ann.get_by_role("main")).to_contain_text('Line 1: Remarks: "Paint blue, please"')
    expect(ann.get_by_text("An engineer must approve every offer")).to_be_visible()
    expect(ann.get_by_role("button", name=re.compile("Issue|Approve"))).to_have_count(0)
    approve(eva, quote)
    issue_and_send(ann, quote, 1)
    first = smtp.wait("jana@example.com")

    phone = visit(team.service, re.search(r"/questions/\S+", first.body())[0], **PHONE)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    phone.get_by_label("What is the inertia (Wk² or J) of all that turns").fill("12,5")
    phone.get_by_label("anything else").fill("Can you do 10 % off?")
    press(phone, "Send the answers")
    expect(phone.get_by_role("status")).to_contain_text("Ann Lee will look at your answers")

    ann.goto(quote)
    follow(ann, "Hand it over")
    ann.get_by_label("Salesperson", exact=True).fill("Bo Chen")
    press(ann, "Save the details")
    bo.reload()
    expect(bo.locator("tbody tr")).to_contain_text(re.compile("Nordwerk.*Offered.*has answered.*EUR.*Bo Chen", re.S))
    follow(bo, "Q-0001")
    expect(lines(bo).nth(1)).to_contain_text("Faulty")
    press(bo, re.compile("Accept.*12,5 kg·m²"))
    expect(lines(bo).nth(1)).not_to_contain_text("No unit yet")
    expect(bo.get_by_role("region", name="Team")).to_contain_text("Needs approval")
    press(bo, re.compile("Dismiss.*Can you do"))
    follow(bo, "Edit the details")
    fill(bo, {"Discount %": "7,5"})
    press(bo, "Save the details")
    fill(bo, {"Price each of line 2": "6000", "Discount % of line 2": "10"})
    bo.get_by_label("Option: line 5").check()
    press(bo, "Save the lines")
    less = Fraction(925, 1000)
    amounts = [2 * Fraction("7999.99") * less, 5400, 4100 * less, Fraction("5250.5") * less, 450]
    total = f"{float(sum(half_up(each, 'EUR') for each in amounts)):,.2f}"
    expect(bo.locator("#prices")).to_contain_text(f"Total {total} EUR")
    approve(eva, quote)
    issue_and_send(bo, quote, 2)

    second = smtp.to("jana@example.com")[1]
    assert [each.message["Reply-To"] for each in (first, second)] == ["an@example.com", "bo@example.com"]
    assert list(second.attachments) == ["Q-0001-rev2.pdf", *(f"Q-0001-rev2-sheet-{n}.pdf" for n in (1, 2, 3, 4))]
    offer = pdf_text(second.attachments["Q-0001-rev2.pdf"])
    for words in (
        "Hafenstraße 5",
        "Bo Chen",
        total.replace(",", " "),
        "Item 2: we can now offer",
        "Inertia 12.5 kg·m²",
    ):
        assert words in offer
    assert "Checked by Eva Novak" in pdf_text(second.attachments["Q-0001-rev2-sheet-2.pdf"])
    assert bo.request.get(f"{quote}/offers/1.pdf").body() == first.attachments["Q-0001-rev1.pdf"]
    bo.goto(quote)
    press(bo, "Mark as won")
    history = bo.locator("#history")
    for entry in ("Marked the quote as won. Bo Chen", "Approved the lines. Eva Novak", "over to Bo Chen. Ann Lee"):
        expect(history).to_contain_text(entry)
