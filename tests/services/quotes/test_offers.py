"""Approving, issuing and sending, and what the customer gets."""

from datetime import date, timedelta

import pytest

from airsel.quotes import articles
from airsel.selection.inputs.examples import load_examples
from tests.quotes.site import BRAKE, PRICES
from tests.workers.batches.quotes import archive, generators, pdf_text

ERIE = {"name": "Erie Stamping", "address": "1 Lake Road\nErie", "contact": "Jo Park", "email": "jo@example.com"}
FREIGHT = {"description": "Freight", "unit_price": "450"}
VAGUE = {"duty": "start", "inertia": "50 kg m2", "speed": "900 rpm", "time": "4 s"}


def lacking(text, *words):
    return [each for each in words if each not in text]


def test_an_offer_is_frozen_and_the_next_says_what_changed(office):
    path = office.ann.quote({"request": BRAKE}, FREIGHT, customer=ERIE)
    first = office.ann.post(f"{path}/offers", status=201)
    files = [f"{path}/offers/1{rest}" for rest in (".pdf", "/sheets.zip", "/sheets/1.pdf")]
    then = list(map(office.ann.get, files))
    until = date.today() + timedelta(30)
    assert (first["revision"], first["changes"], first["valid_until"]) == (1, [], until.isoformat())
    words = ("Q-0001", "Erie Stamping 1 Lake Road", "Example Drives 12 Mill Road", "Ann Lee", "11,450.30 USD")
    assert lacking(pdf_text(then[0]), *words, f"Valid until: {until.day} {until:%B %Y}", "Net 30 days.") == []
    assert archive(then[1]).read("Q-0001-rev1-sheet-1.pdf") == then[2]

    office.restart(site_terms="Cash in advance.")
    office.ann.patch(f"{path}/lines/1", {"discount": 10})
    office.ann.call("DELETE", f"{path}/lines/2")
    office.ann.post(f"{path}/lines", {"part_number": "VK-12", "optional": True})
    assert [office.ann.get(path)[name] for name in ("status", "revision", "edited_since_offer")] == ["offered", 1, True]
    assert office.ann.post(f"{path}/offers")["changes"] == [
        "Item 1: the discount is now 10 %.",
        "Item 2 is no longer offered: Freight.",
        "Item 3 is a new option: Valve kit.",
        "The text of our terms has changed.",
        "The total was 11,450.30 USD and is now 9,900.27 USD.",
    ]
    assert (
        lacking(pdf_text(office.ann.get(f"{path}/offers/2.pdf")), "Changes since revision 1", "Options, not in") == []
    )
    assert list(map(office.ann.get, files)) == then
    assert 'filename="Q-0001-rev1.pdf"' in office.ann.call("GET", files[0]).headers["Content-Disposition"]


def test_an_edit_between_issuing_and_printing_does_not_reach_the_offer(office):
    path = office.ann.quote({"request": BRAKE})
    with office.no_workers():
        office.ann.post(f"{path}/offers", Prefer="wait=0")
        office.ann.get(f"{path}/offers/1.pdf", status=202, Prefer="wait=0")
        office.ann.call("DELETE", f"{path}/lines/1")
    assert "220DBB" in pdf_text(office.ann.get(f"{path}/offers/1/sheets/1.pdf"))


def test_after_a_change_of_customer_nothing_names_the_old_one(office):
    path = office.ann.quote({"request": BRAKE | {"customer": "Erie Stamping"}})
    assert office.ann.get(path)["customer"]["name"] == "Erie Stamping"
    office.ann.patch(path, {"customer": ERIE, "discount": 20})
    office.ann.post(f"{path}/offers")
    assert "Erie" not in office.ann.call("PATCH", path, {"customer": {"name": "Lakeside"}, "discount": 0}).text
    office.ann.post(f"{path}/offers")
    for file in (".pdf", "/sheets/1.pdf"):
        text = pdf_text(office.ann.get(f"{path}/offers/2{file}"))
        assert ("Lakeside" in text, "Erie" in text, "20 %" in text) == (True, False, False)
    office.ann.patch(f"{path}/lines/1", {"description": "As Erie Stamping has it"})
    assert (
        "Line 1: its reference, description or notes still name Erie Stamping."
        in (office.ann.post(f"{path}/review")["cautions"])
    )


def test_a_new_catalog_is_shown_before_anything_is_issued(office):
    path = office.ann.quote({"request": BRAKE}, {"part_number": "416059"}, {"part_number": "VK-12"})
    office.eva.post(f"{path}/approval")
    office.use_catalog("dearer", prices=PRICES | {"416059": "1300.20"})
    assert office.ann.post(f"{path}/offers", status=409, Idempotency_Key="a")["resized"] == [
        "Line 1: the list price was 11000.30 USD and is now 11100.30 USD.",
        "Line 2: the list price was 1200.20 USD and is now 1300.20 USD.",
    ]
    issued = office.ann.post(f"{path}/offers", Idempotency_Key="a")  # the refusal has not used up the key
    assert (issued["revision"], issued["total"], issued["approval"]["person"]) == (1, "12786.05", "Eva Novak")

    office.use_catalog("derated", sizes="model,torque [lb-in]\n220DBB,20000\n")
    assert "the unit was 220DBB and is now" in office.ann.post(f"{path}/offers", status=409)["resized"][0]
    assert office.ann.get(path)["approval"] is None


def test_a_line_of_another_release_is_sized_again_and_issued_if_it_is_the_same(office, monkeypatch):
    path = office.ann.quote({"request": BRAKE})
    office.eva.post(f"{path}/approval")
    monkeypatch.setattr(articles, "_release", lambda: "99.0")
    assert office.ann.post(f"{path}/offers")["approval"]["person"] == "Eva Novak"
    assert office.store.redis.hget("airsel:metrics", "ended:done:lines") == b"2"


@pytest.mark.parametrize(
    ("method", "where", "body", "holds"),
    [
        ("PATCH", "", {"discount": 5, "customer": "Other", "salesperson": "Bo Chen", "note": "Hello"}, True),
        ("PATCH", "/lines/1", {"quantity": 4, "unit_price": 9, "delivery": "soon", "optional": True}, True),
        ("PATCH", "/lines/1", {"reference": "Shear"}, True),
        ("PATCH", "/lines/1", {"request": BRAKE | {"speed": "300 rpm", "quantity": 2}}, True),
        ("POST", "/lines", FREIGHT, True),
        ("PATCH", "/lines/1", {"request": BRAKE | {"inertia": 751}}, False),
        ("PATCH", "/lines/2", {"model": "215DBB"}, False),
        ("POST", "/lines", {"request": BRAKE}, False),
        ("DELETE", "/lines/2", None, False),
    ],
)
def test_only_a_technical_edit_voids_an_approval(office, method, where, body, holds):
    path = office.ann.quote({"request": BRAKE}, {"model": "220DBB"})
    office.eva.post(f"{path}/approval")
    with office.no_workers():
        office.ann.call(method, path + where, body, Prefer="wait=0")
        assert bool(office.ann.get(path, Prefer="wait=0")["approval"]) == holds
    assert bool(office.ann.get(path)["approval"]) == holds
    assert any("approval by Eva Novak no longer holds" in text for _, text in office.ann.history(path)) != holds


@pytest.mark.parametrize(
    ("rule", "request_", "is_needed"),
    [("never", VAGUE, False), ("provisional", BRAKE, False), ("provisional", VAGUE, True), ("always", BRAKE, True)],
)
def test_the_site_says_which_offers_need_an_engineer(office, rule, request_, is_needed):
    office.restart(approval=rule)
    path = office.ann.quote({"request": request_})
    office.ann.post(f"{path}/offers", status=409 if is_needed else 201)
    office.ann.post(f"{path}/approval", status=403)
    office.eva.post(f"{path}/approval")
    revision = office.ann.post(f"{path}/offers")["revision"]
    sheet = pdf_text(office.ann.get(f"{path}/offers/{revision}/sheets/1.pdf"))
    assert "Prepared by Ann Lee Checked by Eva Novak Signature Approved in Airsel" in sheet
    assert is_needed or "Eva" not in pdf_text(office.ann.get(f"{path}/offers/1/sheets/1.pdf"))


def test_an_empty_or_expired_quote_is_not_issued(office):
    office.ann.post(f"{office.ann.quote()}/offers", status=409)
    late = office.ann.quote(FREIGHT, valid_until="2020-01-31")
    assert "31 January 2020" in office.ann.post(f"{late}/offers", status=409)["detail"]


def test_the_customer_gets_the_offer_its_sheets_and_someone_to_reply_to(office, smtp):
    hoist = load_examples()["hoist-stop"]
    path = office.ann.quote({"request": BRAKE, "discount": 50}, {"request": hoist}, {"request": VAGUE}, customer=ERIE)
    office.ann.post(f"{path}/offers")
    office.ann.patch(path, {"salesperson": "Bo Chen"})
    assert office.ann.post(f"{path}/offers/1/email", {"message": "Dear Jo"})["status"] == "sent"
    (mail,) = smtp.to("jo@example.com")
    assert (mail.message["Reply-To"], mail.message["Subject"]) == (
        "bo@example.com",
        "Quote Q-0001, revision 1 from Example Drives",
    )
    assert list(mail.attachments) == ["Q-0001-rev1.pdf", *(f"Q-0001-rev1-sheet-{n}.pdf" for n in (1, 2, 3))]
    assert mail.attachments["Q-0001-rev1.pdf"] == office.ann.get(f"{path}/offers/1.pdf")
    offer, lines = pdf_text(mail.attachments["Q-0001-rev1.pdf"]), office.ann.get(path)["lines"]
    warnings = [" ".join(text.split()) for line in lines for text in line["warnings"]]
    assert (bool(warnings), lacking(offer, *warnings, "Inertia 50 kg m2")) == (True, [])
    assert "9,800" not in pdf_text(mail.attachments["Q-0001-rev1-sheet-1.pdf"])  # the offer alone has prices
    assert "kg·m²" in pdf_text(mail.attachments["Q-0001-rev1-sheet-3.pdf"])
    assert office.ann.get(f"{path}/offers/1")["questions_url"] in mail.body()
    assert office.ann.history(path)[-1] == ("Ann Lee", "Mailed revision 1 to jo@example.com.")


def test_many_sheets_go_as_an_archive_and_one_that_is_too_large_as_a_link(office, smtp, monkeypatch):
    office.restart(public_url="http://localhost")
    path = office.ann.quote(*({"request": each} for each in generators(12)))
    office.ann.post(f"{path}/offers")
    assert list(office.ann.post(f"{path}/offers/1/email", status=422)["errors"]) == ["email"]
    office.ann.post(f"{path}/offers/1/email", {"email": "a@example.com"})
    sheets = smtp.wait("a@example.com").attachments["Q-0001-rev1-sheets.zip"]
    assert len(archive(sheets).namelist()) == 12
    monkeypatch.setenv("AIRSEL_MAIL_MAX_ATTACHMENT_MB", "0.1")
    office.ann.post(f"{path}/offers/1/email", {"email": "b@example.com"})
    mail = smtp.wait("b@example.com")
    link = next(word for word in mail.body().split() if "sheets.zip?link=" in word)
    assert (list(mail.attachments), office.client.get(link).data) == (["Q-0001-rev1.pdf"], sheets)
