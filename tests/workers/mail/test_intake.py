"""What a caller may send, and sending again."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from jsonschema import Draft202012Validator
from werkzeug.exceptions import TooManyRequests

from airsel.services.actions import mail
from airsel.workers.store.jobs import JobOutcome
from tests.workers.mail.desk import BUYER, ENGINEER, STORES, statuses


def queued(desk):
    return len(desk.api.get("/v1/selections").json["items"])


def resend(desk, path, body=None, key=None):
    return desk.api.post(f"{path}/email", json=body, headers={"Idempotency-Key": key} if key else {})


@pytest.mark.parametrize(
    "email",
    [
        "buyer",
        f"{BUYER}\r\nBcc: other@example.com",
        f"{BUYER}>\r\nRCPT TO:<other@example.com",
        "=?utf-8?q?a=0D=0ABcc=3A?=@example.com",
        "buyer@example.net",
        "buyer@notexample.com",
        "buyer@sub.example.com",
        "buyer@example.com.example.net",
        "buyer@example.org",
        "buyer%example.net@example.com",
        [BUYER, ENGINEER, "third@example.com"],
        7,
    ],
    ids=str,
)
def test_it_refuses_addresses_alone_or_with_other_faults(desk, email):
    desk.configure(mail_allowed_domains="Example.com, *.example.org", mail_max_recipients=2)
    for others in ({}, {"speed": "fast"}):
        response = desk.post(email, **others)
        assert (response.status_code, set(response.json["errors"])) == (422, {"email", *others})
    assert queued(desk) == 0


def test_it_takes_allowed_domains_in_any_spelling(desk):
    desk.configure(mail_allowed_domains="example.com *.example.org bücher.example")
    delivery = desk.delivery(desk.select("Buyer@EXAMPLE.com; a@plant.example.org, b@Bücher.example"))
    assert list(statuses(delivery)) == ["Buyer@example.com", "a@plant.example.org", "b@xn--bcher-kva.example"]


def test_it_caps_recipients_an_hour(desk):
    desk.configure(mail_per_hour=3)
    path = desk.select([BUYER, ENGINEER])
    refused = desk.post([BUYER, ENGINEER])
    assert (refused.status_code, queued(desk)) == (429, 1)
    assert 3500 < int(refused.headers["Retry-After"]) <= 3600
    assert [resend(desk, path, {"email": STORES}).status_code for _ in range(2)] == [202, 429]
    assert (desk.post(BUYER).status_code, desk.post(None).status_code) == (429, 202)
    assert len(mail.admit(desk.store, "another caller", [BUYER])) == 1


def test_room_returns_as_the_hour_passes(desk):
    desk.configure(mail_per_hour=3)
    now = desk.store.redis.time()[0]
    desk.store.redis.zadd("airsel:mailed:local", {"a": now - 3601, "b": now - 3000, "c": now - 1000})
    assert int(desk.post([BUYER, ENGINEER]).headers["Retry-After"]) == pytest.approx(600, abs=60)
    assert int(desk.post([BUYER, ENGINEER, STORES]).headers["Retry-After"]) == pytest.approx(2600, abs=60)
    assert desk.post(BUYER).status_code == 202


def test_callers_at_once_cannot_pass_the_cap(desk):
    desk.configure(mail_per_hour=5)
    with ThreadPoolExecutor(8) as pool:
        attempts = [pool.submit(mail.admit, desk.store, "acme", [BUYER]) for _ in range(20)]
    assert sum(isinstance(attempt.exception(), TooManyRequests) for attempt in attempts) == 15


def test_repeats_and_refusals_do_not_count(desk):
    desk.configure(mail_per_hour=2)
    first = desk.post(BUYER, "one").json["id"]
    assert desk.post(BUYER, "one").json["id"] == first
    assert (desk.post(ENGINEER, "one").status_code, desk.post(BUYER, speed="fast").status_code) == (422, 422)
    assert desk.post(BUYER, "two").status_code == 202
    assert desk.post(BUYER, "one").json["id"] == first  # although the cap is now reached
    desk.api.delete(f"/v1/selections/{first}")
    assert (desk.post(BUYER, "one").status_code, queued(desk)) == (429, 1)


def test_mail_waits_for_its_selection_and_fails_with_it(desk):
    path = desk.post(BUYER).headers["Location"]
    assert statuses(desk.delivery(path)) == {BUYER: "queued"}
    assert resend(desk, path).status_code == 409
    desk.store.finish(desk.store.claim("singles"), JobOutcome(), "It went wrong.")
    assert desk.delivery(path)["recipients"] == [{"address": BUYER, "status": "failed", "detail": "It went wrong."}]
    assert resend(desk, path).status_code == 409


def test_it_resends_to_the_same_or_other_addresses(desk, smtp):
    desk.configure(**smtp.settings)
    smtp.rcpt_replies[BUYER] = ["550 Mailbox disabled"]
    path = desk.mail()
    for body in (None, {"email": [ENGINEER]}, {}):
        response = resend(desk, path, body)
        assert (response.status_code, response.json["status"]) == (202, "queued")
        desk.work("mail")
    assert [each.recipients for each in smtp.received] == [[BUYER], [ENGINEER], [ENGINEER]]
    assert len({each.message["Message-ID"] for each in smtp.received}) == 3
    delivery = desk.delivery(path)
    assert [each["status"] for each in (delivery, *delivery["earlier"])] == ["sent", "sent", "sent", "failed"]
    document = desk.api.get("/openapi.json").json
    Draft202012Validator(document | {"$ref": "#/components/schemas/Delivery"}).validate(delivery)


def test_it_mails_a_selection_that_had_no_address(desk, smtp):
    desk.configure(**smtp.settings)
    path = desk.mail(None)
    assert desk.delivery(path) is None
    assert list(resend(desk, path).json["errors"]) == ["email"]
    resend(desk, path, {"email": BUYER})
    assert (desk.settled(path, "mail")["status"], len(smtp.to(BUYER))) == ("sent", 1)


def test_a_resend_takes_the_place_of_a_waiting_message(desk, smtp):
    desk.configure(**smtp.settings, mail_retry_seconds=600)
    smtp.rcpt_replies[BUYER] = ["451 Try later"]
    path = desk.mail()
    assert resend(desk, path, {"email": ENGINEER}).json["earlier"][0]["status"] == "retrying"
    earlier = resend(desk, path, {"email": BUYER}).json["earlier"]
    assert [(each["status"], each["next_attempt_at"]) for each in earlier] == [("queued", None), ("replaced", None)]
    desk.work("mail", "mail", "mail")
    assert [each.recipients for each in smtp.received] == [[ENGINEER], [BUYER]]


def test_a_resend_is_safe_to_repeat_under_a_key(desk, smtp):
    desk.configure(**smtp.settings, mail_per_hour=1)
    path = desk.select(None)
    for _ in range(2):
        assert resend(desk, path, {"email": BUYER}, "one").status_code == 202
        desk.work("mail")
    assert len(smtp.received) == 1
    assert list(resend(desk, path, {"email": ENGINEER}, "one").json["errors"]) == ["Idempotency-Key"]
    assert list(resend(desk, path, {"email": BUYER, "message": "Hi"}, "one").json["errors"]) == ["Idempotency-Key"]


def test_it_checks_a_resend(desk):
    path = desk.mail(STORES)
    desk.configure(mail_allowed_domains="example.com")
    for body, field in [({}, "email"), ({"email": "x"}, "email"), ({"emails": BUYER}, "emails"), ([BUYER], "request")]:
        assert list(resend(desk, path, body).json["errors"]) == [field]
    for name, value in [("message", 7), ("message", "x" * 4001), ("attach", ["quote.pdf"])]:
        assert list(resend(desk, path, {"email": BUYER, name: value}).json["errors"]) == [name]
    assert desk.api.post(f"{path}/email", data={"email": BUYER}).status_code == 415
    assert resend(desk, path.replace("selections", "batches")).status_code == 404
    assert desk.delivery(path)["earlier"] == []
