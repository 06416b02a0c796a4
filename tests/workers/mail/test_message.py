"""What a recipient gets."""

import re
from html import escape

import pytest

from airsel.selection.inputs.examples import load_examples
from tests.workers.mail.desk import BUYER, ENGINEER, UNPOWERED, pdf_text


@pytest.fixture
def read(desk, smtp):
    """Mail a selection; return the message as the server took it, and the result."""
    desk.configure(**smtp.settings, mail_from='"Łódź Drives, Inc." <quotes@example.com>')

    def mailed(**fields):
        path = desk.mail([BUYER, ENGINEER], **fields)
        return smtp.received[-1], desk.api.get(path).json["result"]

    return mailed


def test_it_sends_text_and_html_with_the_sheet(read):
    mail, _ = read(reference="Q-1042", customer="Acme Presses")
    assert (mail.sender, mail.recipients) == ("quotes@example.com", [BUYER, ENGINEER])
    assert mail.message["From"].addresses[0].display_name == "Łódź Drives, Inc."
    assert mail.message["To"] == f"{BUYER}, {ENGINEER}"
    assert mail.message["Subject"] == "Selected: 220DBB (Q-1042)"
    assert (mail.message["MIME-Version"], mail.message["Auto-Submitted"]) == ("1.0", "auto-generated")
    for text in (mail.body("plain"), mail.body("html"), pdf_text(mail.attachments["selection-Q-1042.pdf"])):
        assert all(fact in text for fact in ("220DBB", "146300", "Acme Presses"))


def test_a_provisional_result_does_not_read_as_final(read):
    mail, result = read(request=UNPOWERED)
    assert result["verdict"] == "provisional"
    assert re.match("Provisional: .*, confirm before ordering", mail.message["Subject"])
    assert result["to_confirm"]
    for item in result["to_confirm"] + result["warnings"]:
        assert item in mail.body("plain")
        assert escape(item) in mail.body("html")
    assert "Selected" not in mail.body("plain")


def test_questions_stand_first_and_once(read):
    mail, result = read(request=UNPOWERED)
    (question,) = result["questions"]
    assert question["field"] == "power"
    assert mail.body().replace("\r\n", "\n").split("\n\n")[2].startswith("Questions that could change the unit:")
    assert (mail.body().count(question["question"]), mail.body("html").count(escape(question["question"]))) == (1, 1)


def test_a_replacement_does_not_read_as_checked(read):
    mail, result = read(request={"duty": "replace", "model": "16CB500"})
    assert mail.message["Subject"] == "Replacement: 16CB500, not checked against the duty"
    assert "every check" not in mail.body()
    assert result["safety_assumptions"][0] in mail.body()


def test_the_clutch_of_a_press_names_its_brake(read):
    mail, result = read(request=load_examples()["press-clutch"])
    assert f"Matching brake: {result['companion']['name']}, selected" in mail.body()


def test_a_personal_message_opens_the_mail_and_stays_text(desk, smtp):
    desk.configure(**smtp.settings)
    path = desk.select(None)
    words = "Dear Łucja,\n\n<b>As agreed</b> &amp; {{ 7*7 }}\n.\nBcc: other@example.net\n..two dots"
    sent = desk.api.post(f"{path}/email", json={"email": BUYER, "message": words.replace("\n", "\r\n") + "\0"})
    assert sent.json["message"] == words
    desk.work("mail")
    (mail,) = smtp.received
    assert (mail.recipients, mail.message["Bcc"], len(mail.attachments)) == ([BUYER], None, 1)
    assert mail.body().replace("\r\n", "\n").startswith(f"{words}\n\n")
    assert escape(words).replace("\n", "<br>") in mail.body("html")


def test_no_fit_names_no_unit_and_says_what_would_work(read):
    mail, result = read(max_diameter="10 in")
    assert mail.message["Subject"].startswith("No fit: no unit is selected")
    assert "Element number" not in mail.body()
    assert result["changes"][0]["text"] in mail.body()
    assert len(mail.attachments) == 1


@pytest.mark.parametrize(
    "reference",
    [
        "Q-7\r\nBcc: other@example.net\r\n\r\nbody",
        "=?utf-8?q?Q-7=0D=0ABcc:_other@example.net?=",
        "Q-7\u2028Bcc: other@example.net\x85X: 1",
        '<img src=x onerror="alert(1)">&amp;',
        '../../etc/passwd"; filename="run.exe',
        "Zażółć 株式会社 \u202efdp.exe",
        "ż" * 2000,
        "x" * 2000,
    ],
    ids=["line break", "encoded word", "unicode break", "markup", "path", "direction", "long wide", "long"],
)
def test_user_text_stays_text(read, reference):
    plain, _ = read(reference="Q-7")
    mail, _ = read(reference=reference, customer=reference)
    assert mail.recipients == [BUYER, ENGINEER]
    assert mail.message.keys() == plain.message.keys()
    shown = " ".join(reference.replace("\u202e", " ").split())[:79]
    assert mail.message["Subject"].startswith(f"Selected: 220DBB ({shown}")
    assert f"Customer: {shown}" in mail.body("plain")
    assert escape(shown) in mail.body("html")
    assert re.findall(r"<\w+", mail.body("html")).count("<img") == 0
    assert [bool(re.fullmatch(r"selection[\w-]{1,41}\.pdf", name)) for name in mail.attachments] == [True]
    assert mail.content.isascii()
    assert max(map(len, mail.content.split(b"\r\n"))) <= 998
    assert not any(part.defects for part in mail.message.walk())
