"""How each answer of a real server ends."""

import logging
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from airsel.settings import SettingsError, read_settings
from airsel.workers.mail.settings import MailLimits, MailSettings
from airsel.workers.store.jobs import QUEUES
from tests.support.service import variables, wait_for
from tests.support.smtp import SmtpServer
from tests.workers.mail.desk import BUYER, ENGINEER, STORES, detail, logged, pdf_text, statuses

LOGIN = ("quotes@example.com", "s3cret/#%: word")
TLS_SCHEMES = ["smtp+starttls", "smtps"]


@pytest.mark.parametrize("scheme", ["smtp", *TLS_SCHEMES])
def test_it_logs_in_and_delivers(desk, tmp_path, scheme):
    with SmtpServer(scheme, login=LOGIN, folder=tmp_path) as server:
        desk.configure(**server.settings)
        delivery = desk.delivery(desk.mail())
    (mail,) = server.received
    assert (delivery["status"], delivery["message_id"]) == ("sent", mail.message["Message-ID"])
    assert (server.logins, mail.encrypted) == ([LOGIN], scheme != "smtp")
    assert "220DBB" in pdf_text(*mail.attachments.values())
    assert not (tmp_path / "mail").exists()


@pytest.mark.parametrize("scheme", TLS_SCHEMES)
@pytest.mark.parametrize("fault", ["unknown authority", "other name"])
def test_a_bad_certificate_gets_neither_password_nor_message(desk, tmp_path, scheme, fault):
    name = "other.example.com" if fault == "other name" else "127.0.0.1"
    with SmtpServer(scheme, login=LOGIN, folder=tmp_path, certified_name=name) as server:
        desk.configure(**server.settings | ({"smtp_ca_file": ""} if fault == "unknown authority" else {}))
        delivery = desk.delivery(desk.mail())
    assert delivery["status"] == "retrying"
    assert "certificate is not trusted" in detail(delivery)
    assert (server.logins, server.offered) == ([], [])


@pytest.mark.parametrize(("scheme", "reason"), [("smtp+starttls", "STARTTLS"), ("smtps", "No encrypted connection")])
def test_it_never_falls_back_to_plain_text(desk, scheme, reason):
    with SmtpServer(login=LOGIN) as server:
        desk.configure(smtp_url=server.settings["smtp_url"].replace("smtp", scheme, 1))
        delivery = desk.delivery(desk.mail())
    assert (delivery["status"], server.logins, server.offered) == ("retrying", [], [])
    assert reason in detail(delivery)


def test_a_refused_login_holds_the_mail_until_it_is_mended(desk, caplog):
    with SmtpServer(login=LOGIN) as server:
        desk.configure(smtp_url=f"smtp://quotes:wrong@127.0.0.1:{server.port}", mail_retry_seconds=0.1)
        path = desk.mail()
        held = desk.delivery(path)
        assert (held["status"], detail(held)) == ("retrying", "The mail server refused the service's login: 535 5.7.8")
        assert '"code":535,"enhanced_code":"5.7.8"' in logged(caplog)
        desk.configure(**server.settings)
        assert (desk.settled(path, "mail")["status"], len(server.received)) == ("sent", 1)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ("530 5.7.57 Client not authenticated to send mail", "retrying"),
        ("550 5.7.30 Basic authentication is not supported", "retrying"),
        ("552 5.3.4 Message too big", "failed"),
    ],
)
def test_a_demand_for_a_login_holds_the_mail_at_any_step(desk, smtp, caplog, reply, status):
    desk.configure(**smtp.settings)
    smtp.sender_replies.append(reply)
    assert desk.delivery(desk.mail())["status"] == status
    assert f'"enhanced_code":"{reply.split()[1]}"' in logged(caplog)


@pytest.mark.parametrize(
    ("user", "mail_from", "sender"),
    [
        ("quotes@example.com", "", "quotes@example.com"),
        ("quotes@example.com", "sales@example.org", "sales@example.org"),
        ("apikey", "", "airsel@localhost"),
        ("me@example.com\\shared", "", "airsel@localhost"),
    ],
)
def test_the_sender_is_the_login_if_that_is_an_address_and_none_is_set(desk, user, mail_from, sender):
    with SmtpServer(login=(user, "word")) as server:
        desk.configure(**server.settings, mail_from=mail_from)
        desk.mail()
    (mail,) = server.received
    assert mail.sender == mail.message["From"].addresses[0].addr_spec == sender


@pytest.mark.parametrize(
    ("step", "reply", "status"),
    [
        ("data", "554 5.2.252 SendAsDenied; quotes@example.com not allowed to send as sales@example.com", "retrying"),
        ("data", "550 5.7.60 SMTP; Client does not have permissions to send as quotes@example.com", "retrying"),
        ("data", "554 5.2.0 STOREDRV.Submission.Exception:SendAsDeniedException; quotes@example.com", "retrying"),
        ("rcpt", "550 5.7.60 SMTP; quotes@example.com does not have permissions", "retrying"),
        ("rcpt", "553 5.7.1 <sales@example.com>: Sender address rejected: not owned by user quotes", "retrying"),
        ("sender", "550 Not from quotes@example.com", "retrying"),
        ("data", "550 5.7.1 This message from QUOTES@example.com looks like spam", "failed"),
        ("rcpt", "550 5.7.1 The recipient has blocked sales@example.com", "failed"),
    ],
)
def test_a_refused_sender_holds_the_mail_and_no_reply_shows_the_mailbox(desk, caplog, step, reply, status):
    with SmtpServer(login=LOGIN) as smtp:
        desk.configure(**smtp.settings, mail_from="sales@example.com", mail_retry_seconds=0.1)
        replies = {"sender": smtp.sender_replies, "rcpt": smtp.rcpt_replies[BUYER], "data": smtp.data_replies[BUYER]}
        replies[step].append(reply)
        path = desk.mail()
        first = desk.delivery(path)
        assert (first["status"], reply[:3] in detail(first)) == (status, True)
        assert [word for word in ("quotes", "sales@") if word in (str(first) + logged(caplog)).lower()] == []
        assert desk.settled(path, "mail")["status"] == ("sent" if status == "retrying" else "failed")


def test_the_answer_to_the_message_has_longer_than_any_other_step(desk, smtp):
    assert MailSettings().smtp_final_timeout_seconds == 600 <= QUEUES["mail"] / 2
    desk.configure(**smtp.settings, smtp_timeout_seconds=0.5)
    path = desk.select()
    smtp.answering.clear()
    with ThreadPoolExecutor() as pool:
        pool.submit(desk.work, "mail")
        smtp.wait(BUYER)
        time.sleep(0.8)
        smtp.answering.set()
    assert (desk.delivery(path)["status"], len(smtp.received)) == ("sent", 1)


def test_a_relay_that_never_answers_the_message_gets_three_copies(desk, smtp):
    desk.configure(**smtp.settings, smtp_final_timeout_seconds=0.1, mail_retry_seconds=0.1)
    smtp.rcpt_replies[ENGINEER] = ["450 4.2.0 Greylisted"] * 3
    smtp.answering.clear()
    path = desk.mail([BUYER, ENGINEER])

    def given_up():
        desk.store.sweep()
        desk.work("mail")
        return statuses(desk.delivery(path))[BUYER] == "failed"

    wait_for(given_up)
    smtp.answering.set()
    desk.configure(smtp_final_timeout_seconds=60)
    delivery = desk.settled(path, "mail")
    assert detail(delivery).startswith("It may have arrived: it went to the mail server 3 times")
    assert (len(smtp.to(BUYER)), len(smtp.to(ENGINEER)), statuses(delivery)[ENGINEER]) == (3, 1, "sent")


def test_a_copy_that_was_put_off_does_not_count(desk, smtp):
    desk.configure(**smtp.settings, mail_max_copies=1, mail_retry_seconds=0.1)
    smtp.data_replies[BUYER] = ["451 4.3.0 Try later"] * 2
    assert (desk.settled(desk.mail(), "mail")["status"], len(smtp.received)) == ("sent", 1)


def test_each_recipient_has_its_own_outcome_and_gets_one_copy(desk, smtp):
    desk.configure(**smtp.settings, mail_retry_seconds=0.1)
    smtp.rcpt_replies.update({ENGINEER: ["450 4.2.0 Greylisted"] * 2, STORES: ["550 5.1.1 No such user"]})
    path = desk.mail([BUYER, ENGINEER, STORES])
    first = desk.delivery(path)
    assert (first["status"], statuses(first)) == ("retrying", {BUYER: "sent", ENGINEER: "retrying", STORES: "failed"})
    assert first["recipients"][2]["detail"] == "The mail server refused this address: 550 5.1.1 No such user"

    last = desk.settled(path, "mail")
    assert (last["status"], statuses(last)) == ("partial", {BUYER: "sent", ENGINEER: "sent", STORES: "failed"})
    assert (last["attempts"], last["next_attempt_at"]) == (3, None)
    assert smtp.offered == [BUYER, ENGINEER, STORES, ENGINEER, ENGINEER]
    assert [mail.recipients for mail in smtp.received] == [[BUYER], [ENGINEER]]
    assert {mail.message["Message-ID"] for mail in smtp.received} == {last["message_id"]}


@pytest.mark.parametrize(("reply", "ending"), [("451 Try later", ("sent", 2, 1)), ("554 Spam", ("failed", 1, 0))])
def test_the_reply_to_the_message_decides(desk, smtp, reply, ending):
    desk.configure(**smtp.settings, mail_retry_seconds=0.1)
    smtp.data_replies[BUYER] = [reply]
    path = desk.mail([BUYER, ENGINEER])
    assert reply in detail(desk.delivery(path))
    delivery = desk.settled(path, "mail")
    assert (delivery["status"], delivery["attempts"], len(smtp.to(ENGINEER))) == ending
    assert (desk.api.get(path).json["status"], desk.api.get(f"{path}/sheet.pdf").status_code) == ("done", 200)


def test_a_silent_server_is_left(desk):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        desk.configure(smtp_url=f"smtp://127.0.0.1:{silent.getsockname()[1]}", smtp_timeout_seconds=0.2)
        delivery = desk.delivery(desk.mail())
    assert (delivery["status"], detail(delivery)) == ("retrying", "The mail server did not answer, or broke off.")


def test_it_gives_up_in_the_end(desk, smtp):
    smtp.stop()
    desk.configure(**smtp.settings, mail_retry_seconds=0.1, mail_give_up_hours=0.5 / 3600)
    delivery = desk.settled(desk.select(), "mail")
    assert delivery["status"] == "failed"
    assert detail(delivery) == f"Given up at attempt {delivery['attempts']}. The mail server could not be reached."


def test_the_log_has_no_address_password_or_reply(desk, caplog):
    caplog.set_level(logging.DEBUG, "airsel")
    with SmtpServer(login=LOGIN) as server:
        desk.configure(**server.settings)
        server.rcpt_replies[BUYER] = ["550 No mailbox named buyer here"]
        server.data_replies[ENGINEER] = [f"452 <{ENGINEER}> is over quota"]
        desk.mail([BUYER, ENGINEER])
    log = logged(caplog)
    assert '"code":550' in log
    assert '"code":452' in log
    assert [word for word in ("buyer", "engineer", "example.com", "s3cret", "quota", "[hidden]") if word in log] == []


@pytest.mark.parametrize(
    ("url", "reason"),
    [
        ("smtp://quotes:s3cret@mail.example.com", "unencrypted"),
        ("smtp://quotes:s3cret@localhost.example.com", "unencrypted"),
        ("smtps://quotes:s3cret/x@mail.example.com", "percent-encoded"),
        ("smtps://:s3cret@mail.example.com", "both a user and a password"),
        ("smtps://s3cret@mail.example.com", "both a user and a password"),
        ("smtps://quotes:s3cretż@mail.example.com", "ASCII"),
        ("smtp://mail.example.com?starttls=s3cret", "must look like"),
        ("https://quotes:s3cret@mail.example.com", "must look like"),
    ],
)
def test_it_refuses_a_faulty_url_without_quoting_it(url, reason):
    with pytest.raises(SettingsError, match=f"AIRSEL_SMTP_URL .*{reason}") as error:
        read_settings(MailSettings, {"AIRSEL_SMTP_URL": url})
    assert "s3cret" not in str(error.value)


@pytest.mark.parametrize(("scheme", "port"), [("smtp", 25), ("smtp+starttls", 587), ("smtps", 465)])
def test_each_scheme_has_its_port(scheme, port):
    assert read_settings(MailSettings, {"AIRSEL_SMTP_URL": f"{scheme}://mail.example.com"}).smtp_url.port == port


@pytest.mark.parametrize(
    ("settings", "name", "value"),
    [
        (MailSettings, "mail_from", "quotes"),
        (MailSettings, "mail_from", "a@example.com, b@example.com"),
        (MailSettings, "mail_from", "a@example.com\nBcc: b@example.com"),
        (MailSettings, "smtp_ca_file", __file__),
        (MailLimits, "mail_allowed_domains", "@example.com"),
        (MailLimits, "mail_allowed_domains", ","),
    ],
)
def test_it_names_a_faulty_setting(settings, name, value):
    with pytest.raises(SettingsError, match=f"AIRSEL_{name.upper()} must"):
        read_settings(settings, variables({name: value}))
