"""The one message of a batch."""

import re
from html import escape
from io import BytesIO
from urllib.parse import urlsplit

import pytest
from openpyxl import load_workbook

from airsel.workers.batches import exports
from airsel.workers.mail.records import USUAL_FILES
from airsel.workers.store.keyring import KeyRing
from tests.support.service import wait_for
from tests.workers.mail.desk import BUYER, ENGINEER, PRESS_BRAKE, UNPOWERED, Desk, pdf_text

ROWS = [PRESS_BRAKE, UNPOWERED, PRESS_BRAKE | {"speed": "fast", "email": ENGINEER}]


def sized(desk, **options):
    """Put a batch through, build none of its files, and return its address."""
    return ended(desk, desk.api.post("/v1/batches", json=ROWS, query_string=options))


def ended(desk, response):
    assert response.status_code == 202, response.text
    path = response.headers["Location"]
    wait_for(lambda: desk.work("batch", "exports") or desk.api.get(path).json["status"] == "done")
    return path


def test_it_waits_for_the_files_and_sends_one_message(desk, smtp):
    desk.configure(**smtp.settings)
    path = sized(desk, email=BUYER, reference="Line 4 <b>")
    desk.work("mail")
    waiting = {"address": BUYER, "status": "queued", "detail": "The batch's files are not built yet."}
    assert desk.delivery(path)["recipients"] == [waiting]
    desk.work("exports", "exports")
    delivery = desk.settled(path, "mail")
    assert (delivery["status"], delivery["attempts"]) == ("sent", 1)

    (mail,) = smtp.received
    assert mail.recipients == [BUYER]
    assert mail.message["Subject"] == "Bulk quote: 1 of 3 rows selected, 1 provisional (Line 4 <b>)"
    assert "1 row must be confirmed before ordering. 1 row got no unit" in mail.body()
    assert list(mail.attachments) == ["summary.pdf", "results.xlsx"]
    assert "220DBB" in pdf_text(mail.attachments["summary.pdf"])
    assert any("220DBB" in row for row in load_workbook(BytesIO(mail.attachments["results.xlsx"])).active.values)


def test_it_sends_a_revisions_quote_with_a_message_and_sends_the_same_again(desk, redis_stack, monkeypatch, smtp):
    desk = Desk(redis_stack.store(site_name="Acme Drives"), monkeypatch)
    desk.configure(**smtp.settings)
    first = sized(desk, reference="Q-7")
    path = ended(desk, desk.api.post(f"{first}/revisions", json={"remove": [3]}, query_string={"customer": "Ann & Co"}))
    order = {"email": BUYER, "attach": ["quote.pdf"], "message": "Dear Ann,\nas agreed."}
    for body in (order, {}):
        assert desk.api.post(f"{path}/email", json=body).status_code == 202
        delivery = desk.settled(path, "mail", "exports")
        assert (delivery["attach"], delivery["message"]) == (["quote.pdf"], order["message"])
    assert len(smtp.received) == 2
    for mail in smtp.received:
        assert mail.message["Subject"] == "Quote Q-7, revision 2 from Acme Drives"
        assert mail.attachments == {"quote.pdf": desk.api.get(f"{path}/quote.pdf").data}
        assert mail.body().splitlines()[:2] == ["Dear Ann,", "as agreed."]
        assert "The quote has 2 items." in mail.body()
        assert "Ann &amp; Co" in mail.body("html")
        assert "workbook" not in mail.body()


@pytest.mark.parametrize(("attach", "said"), [(None, "2 rows have open"), (["quote.pdf"], "2 items have open")])
def test_it_counts_the_rows_with_open_questions(desk, smtp, attach, said):
    desk.configure(**smtp.settings)
    rows = [UNPOWERED, PRESS_BRAKE, UNPOWERED, {"duty": "replace", "model": "220DBB"}]
    path = ended(desk, desk.api.post("/v1/batches", json=rows))
    desk.api.post(f"{path}/email", json={"email": BUYER, "attach": attach})
    for name in attach or USUAL_FILES:  # or the message would wait for them
        desk.api.get(f"{path}/{name}", headers={"Prefer": "wait=0"})
        desk.work("exports")
    desk.settled(path, "mail")
    assert f"{said} questions. 3 {said.split()[1]} must be confirmed" in smtp.received[0].body()


def test_a_quote_does_not_replace_the_results_that_wait(desk):
    path = sized(desk, email=BUYER)
    for attach in ([], ["sheets.zip"], [["quote.pdf"]], {"quote.pdf": 1}):
        assert list(desk.api.post(f"{path}/email", json={"attach": attach}).json["errors"]) == ["attach"]
    assert desk.api.post(f"{path}/email", json={"attach": ["quote.pdf"]}).json["earlier"][0]["status"] == "queued"


def test_a_quote_that_was_sent_is_never_built_again(desk, redis_stack, monkeypatch, smtp):
    desk.configure(**smtp.settings)
    path = sized(desk)
    desk.api.post(f"{path}/email", json={"email": BUYER, "attach": ["quote.pdf", "summary.pdf"]})
    desk.settled(path, "mail", "exports")
    batch = desk.store.get("local", "batch", path.rpartition("/")[2])
    built = {each.id: 0 for each in desk.store.children(batch, "export")}
    desk.store.redis.zadd("airsel:expiry", built, xx=True)  # as if their time were up
    desk.store.sweep()
    assert (len(built), len(desk.store.children(batch, "export"))) == (2, 1)
    later = Desk(redis_stack.store(site_terms="Cash in advance."), monkeypatch)
    assert later.api.get(f"{path}/quote.pdf").data == smtp.received[0].attachments["quote.pdf"]


def mailed(desk, smtp, fits):
    """Mail a batch that had no address, with room to attach only some files."""
    path = sized(desk)
    for name in ("summary.pdf", "results.xlsx"):
        exports.fetch(desk.store, desk.store.get("local", "batch", path.rpartition("/")[2]), name)
    desk.work("exports", "exports")
    room = sum(len(desk.api.get(f"{path}/{name}").data) for name in fits) + 1
    desk.configure(**smtp.settings, mail_max_attachment_mb=room / 1e6)
    assert desk.api.post(f"{path}/email", json={"email": BUYER}).status_code == 202
    assert desk.settled(path, "mail")["status"] == "sent"
    assert list(smtp.received[0].attachments) == fits
    return path, smtp.received[0]


@pytest.mark.parametrize(
    ("fits", "linked"), [(["summary.pdf"], ["results.xlsx"]), ([], ["summary.pdf", "results.xlsx"])]
)
def test_it_links_to_what_is_too_large(desk, redis_stack, monkeypatch, smtp, fits, linked):
    desk = Desk(redis_stack.store(public_url="http://localhost"), monkeypatch)
    path, mail = mailed(desk, smtp, fits)
    urls = re.findall(r"http://\S+", mail.body())
    assert [urlsplit(url).path for url in urls] == [f"{path}/{name}" for name in linked]
    files = [desk.api.get(f"{path}/{name}").data for name in linked]
    KeyRing(desk.store.redis).add("local")
    wait_for(lambda: desk.api.get(path).status_code == 401)
    assert [desk.api.get(url).data for url in urls] == files
    assert all(f'href="{escape(url)}"' in mail.body("html") for url in urls)


def test_with_no_public_address_it_names_the_batch(desk, smtp):
    path, mail = mailed(desk, smtp, [])
    assert "summary.pdf and results.xlsx are too large to attach" in mail.body()
    assert f"(batch {path.rpartition('/')[2]})" in mail.body()


def test_deleting_a_batch_removes_its_saved_message(desk, tmp_path):
    path = sized(desk, email=BUYER)
    assert desk.settled(path, "mail", "exports", "exports")["status"] == "saved"
    assert len(list((tmp_path / "mail").iterdir())) == 1
    desk.api.delete(path)
    assert list((tmp_path / "mail").iterdir()) == []
