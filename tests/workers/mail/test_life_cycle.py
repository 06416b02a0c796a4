"""Real workers, killed and started again."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import orjson
import pytest

from airsel.workers.mail import handler
from airsel.workers.store.broker import Bell
from airsel.workers.store.jobs import JobFailed, NewJob
from tests.support.service import wait_for
from tests.support.smtp import SmtpServer
from tests.workers.mail.desk import BUYER, ENGINEER, PRESS_BRAKE, Desk, detail, pdf_text


def test_the_whole_service_sends_over_tls(stack, tmp_path):
    with SmtpServer("smtp+starttls", login=("quotes", "s3cret"), folder=tmp_path) as server:
        service = stack.up(**server.settings, concurrency=1, log_level="debug")
        path = service.submit(PRESS_BRAKE | {"email": BUYER})
        (sheet,) = server.wait(BUYER).attachments.values()
        assert sheet == service.get(f"{path}/sheet.pdf").content
        assert "220DBB" in pdf_text(sheet)
        again = service.post(f"{path}/email", json={"email": ENGINEER}, headers={"Prefer": "wait=30"})
        assert (again.status_code, again.json()["status"], len(server.to(ENGINEER))) == (200, "sent", 1)
    assert [word for word in ("buyer", "engineer", "s3cret") if word in service.process.output] == []


def test_a_faulty_setting_stops_the_worker(stack):
    stack.redis()
    worker = stack.worker("mail", smtp_url="smtp://127.0.0.1:s3cret")
    assert worker.popen.wait(60) == 2
    assert "AIRSEL_SMTP_URL must look like" in worker.output
    assert "s3cret" not in worker.output


def test_back_off_outlasts_an_outage_and_a_restart_of_everything(stack, smtp, monkeypatch):
    redis = stack.redis("--appendfsync", "always")
    desk = Desk(stack.store(), monkeypatch)
    desk.configure(**smtp.settings, mail_retry_seconds=4)
    smtp.stop()
    path = desk.select()
    worker = stack.worker("mail", **smtp.settings, mail_retry_seconds=4)
    wait_for(lambda: '"status":"queued"' in worker.output)
    worker.kill()
    redis.kill()
    smtp.start()
    redis.start()

    waiting = wait_for(lambda: desk.api.get(path).json.get("email"))
    assert (waiting["status"], waiting["attempts"]) == ("retrying", 1)
    due = datetime.fromisoformat(waiting["next_attempt_at"])
    assert due >= datetime.fromisoformat(waiting["created_at"]) + timedelta(seconds=4)
    worker.start()
    smtp.wait(BUYER)
    assert datetime.now(UTC) >= due
    delivery = desk.settled(path)
    assert (delivery["status"], delivery["attempts"], len(smtp.received)) == ("sent", 2, 1)


def test_a_crash_before_the_record_sends_a_copy_with_the_same_id(stack, smtp, monkeypatch):
    stack.redis()
    desk = Desk(stack.store(), monkeypatch)
    worker = stack.worker("mail", **smtp.settings, lease_seconds=2)
    smtp.answering.clear()
    path = desk.select()
    smtp.wait(BUYER)
    for process in worker.descendants():
        process.kill()
    smtp.answering.set()
    delivery = desk.settled(path)
    assert [each.message["Message-ID"] for each in smtp.received] == [delivery["message_id"]] * 2

    Bell(stack.redis_url).ring(["mail"] * 5)  # the task, five times more
    desk.settled(desk.select(ENGINEER))
    assert len(smtp.to(BUYER)) == 2


def test_copies_sent_by_workers_that_died_count_too(desk, redis_stack, smtp):
    desk.configure(**smtp.settings, mail_max_copies=1)
    path = desk.select()
    store = redis_stack.store(lease_seconds=0.5)
    smtp.answering.clear()
    with ThreadPoolExecutor() as pool:
        pool.submit(handler.run, store.claim("mail"), store)  # with nothing to keep its lease
        smtp.wait(BUYER)
        delivery = desk.settled(path, "mail")
        smtp.answering.set()
    assert (delivery["status"], len(smtp.received)) == ("failed", 1)
    assert detail(delivery).startswith("It may have arrived")


def test_a_message_that_the_first_release_stored_still_goes(desk, smtp):
    desk.configure(**smtp.settings)
    path = desk.select(None)
    selection = desk.store.get("local", "selection", path.rpartition("/")[2])
    desk.store.attach(selection, NewJob("mail", orjson.dumps({"to": [BUYER, ENGINEER]})))
    tried = desk.store.claim("mail")
    recipients = [
        {"address": BUYER, "status": "sent", "detail": "The mail server accepted the message."},
        {"address": ENGINEER, "status": "retrying", "detail": "The mail server could not be reached."},
    ]
    progress = {"recipients": recipients, "message_id": "<1@example.com>", "attempts": 1, "next_attempt_at": None}
    desk.store.write(tried, "progress", orjson.dumps(progress))
    desk.store.retry(tried, "The mail server could not be reached.", 0)
    assert desk.settled(path, "mail")["status"] == "sent"
    (mail,) = smtp.received
    assert (mail.recipients, mail.message["Message-ID"]) == ([ENGINEER], "<1@example.com>")


def test_it_sends_no_copy_when_redis_is_away_as_the_server_accepts(stack, smtp, monkeypatch):
    redis = stack.redis("--appendfsync", "always")
    desk = Desk(stack.store(), monkeypatch)
    desk.configure(**smtp.settings)
    path = desk.select()
    smtp.answering.clear()
    with ThreadPoolExecutor() as pool:
        pool.submit(desk.work, "mail")
        smtp.wait(BUYER)
        redis.kill()
        smtp.answering.set()
        time.sleep(0.3)
        redis.start()
    assert (desk.settled(path, "mail")["status"], len(smtp.received)) == ("sent", 1)


def test_a_run_that_dies_after_its_record_is_not_sent_again(desk, redis_stack, smtp):
    desk.configure(**smtp.settings)
    path = desk.select()
    store = redis_stack.store(lease_seconds=0.5)
    handler.run(store.claim("mail"), store)  # and never finished
    assert (desk.settled(path, "mail")["status"], smtp.offered) == ("sent", [BUYER])


def test_a_worker_that_lost_its_claim_sends_nothing(desk, redis_stack, smtp):
    desk.configure(**smtp.settings)
    path = desk.select()
    store = redis_stack.store(lease_seconds=0.5)
    frozen = store.claim("mail")
    wait_for(store.sweep)
    with pytest.raises(JobFailed, match="taken it over"):
        handler.run(frozen, store)
    assert (desk.settled(path, "mail")["status"], len(smtp.received)) == ("sent", 1)
