"""Webhooks to a receiver on loopback, checked with the specification's own library."""

import json
import re
import time

import pytest
from click.testing import CliRunner
from standardwebhooks import WebhookVerificationError

from airsel.services.cli import main
from airsel.workers.store import endpoints
from airsel.workers.store.jobs import JobOutcome
from airsel.workers.store.keyring import KeyRing
from tests.support.receiver import Receiver, Reply
from tests.support.service import wait_for
from tests.workers.mail.desk import PRESS_BRAKE, logged


class Site:
    """A `Desk`, its operator's command line, and the receiver of the caller `local`."""

    def __init__(self, desk, receiver):
        self.desk, self.store, self.api, self.receiver = desk, desk.store, desk.api, receiver
        desk.configure(redis_url=desk.store.settings.redis_url, webhook_retry_seconds=0.1)
        self.secret = self.keys("webhook", "local", f"{receiver.url}/hook?token=s3cret").stdout.strip()

    def keys(self, *arguments, code=0):
        result = CliRunner().invoke(main, ["keys", *arguments])
        assert result.exit_code == code, result.output
        return result

    def webhook(self, path):
        return self.store.get("local", "webhook", f"{path.rpartition('/')[2]}-webhook")

    def attempt(self):
        """Put a selection through, make one attempt at its webhook, and return its address."""
        path = self.desk.select(None)
        self.desk.work("webhooks")
        return path

    def settled(self, path):
        def ended():
            self.store.sweep()
            self.desk.work("exports", "webhooks")
            return (job := self.webhook(path)) and job.ended and job

        return wait_for(ended)

    def event(self, path):
        assert self.settled(path).status == "done"
        (posted,) = self.receiver.about(path)
        return posted.event(self.secret)


@pytest.fixture
def site(desk):
    with Receiver() as receiver:
        yield Site(desk, receiver)


def test_it_announces_a_selection(site):
    path = site.desk.select(None, reference='Łódź "7"\r\nX: 1')
    job = site.api.get(path).json
    assert site.event(path) == {
        "type": "selection.done",
        "timestamp": job["finished_at"],
        "data": {
            "id": job["id"],
            "status": "done",
            "reference": job["reference"],
            "error": None,
            "path": path,
            "verdict": "selected",
        },
    }
    (posted,) = site.receiver.posts
    assert (posted.path, posted.headers["Content-Type"]) == ("/hook?token=s3cret", "application/json")
    with pytest.raises(WebhookVerificationError):
        posted._replace(body=posted.body.replace(b"selected", b"no_fit")).event(site.secret)


def test_it_announces_a_selection_that_failed(site):
    path = site.desk.post(None).headers["Location"]
    site.store.finish(site.store.claim("singles"), JobOutcome(), "It went wrong.")
    event = site.event(path)
    assert event["type"] == "selection.failed"
    assert (event["data"]["error"], event["data"]["verdict"]) == ("It went wrong.", None)


def test_it_announces_a_batch_and_its_revision_and_none_of_their_parts(site):
    first = site.api.post("/v1/batches", json=[PRESS_BRAKE, PRESS_BRAKE | {"speed": "fast"}]).headers["Location"]
    event = site.event(first)
    counts = event["data"]["counts"]
    assert (event["type"], counts["total"], counts["selected"], counts["invalid"]) == ("batch.done", 2, 1, 1)
    assert (event["data"]["revision"], event["data"]["previous"]) == (1, None)

    second = site.api.post(f"{first}/revisions", json={"remove": [2]}).headers["Location"]
    data = site.event(second)["data"]
    assert (data["revision"], data["previous"], data["counts"]["total"]) == (2, event["data"]["id"], 1)
    assert len(site.receiver.posts) == 2


def test_it_announces_a_cancelled_batch_once(site):
    path = site.api.post("/v1/batches", json=[PRESS_BRAKE]).headers["Location"]
    batch = site.store.get("local", "batch", path.rpartition("/")[2])
    for _ in range(2):  # as when two callers cancel at once
        site.store.cancel(batch)
    event = site.event(path)
    assert (event["type"], event["data"]["counts"]["not_run"]) == ("batch.cancelled", 1)


def test_a_deleted_job_and_another_callers_are_not_announced(site):
    site.api.delete(site.desk.post(None).headers["Location"])
    site.api.delete(site.desk.select(None))
    key = KeyRing(site.store.redis).add("other")[1]
    wait_for(lambda: site.api.get("/v1/selections").status_code == 401)
    site.api.post("/v1/selections", json=PRESS_BRAKE, headers={"Authorization": f"Bearer {key}"})
    site.desk.work("singles")
    assert len(site.store.redis.keys("airsel:job:*")) == 1
    assert site.store.claim("webhooks") is None


def test_it_repeats_the_same_event_and_follows_no_redirect(site, caplog):
    moved = [Reply(status, (("Location", f"{site.receiver.url}/other"),)) for status in (302, 307)]
    site.receiver.replies = [*moved, Reply(500)]
    assert site.settled(site.attempt()).status == "done"
    posts = site.receiver.posts
    assert [each.event(site.secret)["type"] for each in posts] == ["selection.done"] * 4
    assert len({(each.path, each.headers["webhook-id"], each.body) for each in posts}) == 1
    assert re.findall('"caller":"local","code":([0-9]+)', logged(caplog)) == ["302", "307", "500"]
    assert [word for word in ("s3cret", "whsec", "127.0.0.1") if word in logged(caplog)] == []


@pytest.mark.parametrize(
    ("asked", "pause_s"),
    [
        ("7200 ", 7200),
        ("%a, %d %b %Y %H:%M:%S GMT", 7200),
        ("%A, %d-%b-%y %H:%M:%S GMT", 7200),
        ("%a %b %e %H:%M:%S %Y", 7200),
        pytest.param("9" * 5000, 48 * 3600, id="past the last try"),
        ("Sun, 06 Nov 1994 08:49:37 GMT", 0),
        ("Sun, 66 Nov 99999999999999999999 08:49:37 GMT", 0),
        ("soon", 0),
    ],
)
def test_it_waits_as_long_as_it_is_asked_to(site, asked, pause_s):
    asked = time.strftime(asked, time.gmtime(time.time() + pause_s)) if "%" in asked else asked
    site.receiver.replies = [Reply(429, (("Retry-After", asked),))]
    job = site.webhook(site.attempt())
    due_s = site.store.redis.zscore("airsel:due", job.id) / 1e6
    assert due_s - job.created.timestamp() == pytest.approx(pause_s, abs=20)


@pytest.mark.parametrize(("status", "hours"), [(410, 48), (503, 0)])
def test_it_gives_up(site, status, hours):
    site.desk.configure(webhook_give_up_hours=hours)
    site.receiver.replies = [Reply(status)]
    path = site.attempt()
    assert (site.webhook(path).status, site.api.get(path).json["status"]) == ("failed", "done")


def test_a_410_disables_the_address_until_it_is_set_again(site):
    site.receiver.replies = [Reply(410)]
    first, waiting = site.desk.select(None), site.desk.select(None)
    assert [site.settled(path).status for path in (first, waiting)] == ["failed", "failed"]
    site.secret = site.keys("webhook", "local", "--rotate").stdout.strip()
    assert (site.webhook(site.attempt()), len(site.receiver.posts)) == (None, 1)
    assert "disabled" in site.keys("list").output
    assert "disabled" in site.keys("webhook", "local").output

    assert site.keys("webhook", "local", site.receiver.url).stdout.strip() == site.secret
    assert site.event(site.attempt())["type"] == "selection.done"


def test_a_410_from_an_earlier_address_leaves_the_new_one_alone(site):
    site.receiver.replies = [Reply(410)]
    site.receiver.keep = lambda _: site.keys("webhook", "local", f"{site.receiver.url}/new")
    assert site.settled(site.attempt()).status == "done"
    assert "disabled" not in site.keys("list").output


def test_it_checks_the_certificate_and_leaves_an_answer_that_drips(site, tmp_path):
    with Receiver(tmp_path) as secure:
        assert site.keys("webhook", "local", secure.url).stdout.strip() == site.secret
        path = site.attempt()
        assert (site.webhook(path).error, secure.posts) == ("The receiver has a certificate that is not trusted.", [])
        site.desk.configure(webhook_ca_file=secure.ca_file, webhook_timeout_seconds=0.5)
        secure.answering.clear()
        assert site.webhook(site.attempt()).error == "The receiver did not answer in time, or broke off."
        secure.answering.set()
        assert site.settled(path).status == "done"


def test_after_a_rotation_both_secrets_sign_for_a_time(site, monkeypatch):
    second = site.keys("webhook", "local", "--rotate").stdout.strip()
    (posted,) = site.receiver.about(site.attempt())
    assert second != site.secret
    assert posted.event(second) == posted.event(site.secret)

    monkeypatch.setattr(endpoints, "OVERLAP_HOURS", 0)
    third = site.keys("webhook", "local", "--rotate").stdout.strip()
    (posted,) = site.receiver.about(site.attempt())
    assert posted.event(third)
    with pytest.raises(WebhookVerificationError):
        posted.event(second)


def test_each_secret_keeps_its_own_time_through_later_rotations(site):
    old, ended = endpoints.new_secret(), time.time() + 3600
    as_released = {"url": site.receiver.url, "secret": site.secret, "old_secret": old, "old_until": ended}
    site.store.redis.hset("airsel:access:webhooks", "local", json.dumps(as_released))
    secrets = [old, site.secret, *(site.keys("webhook", "local", "--rotate").stdout.strip() for _ in range(2))]
    (posted,) = site.receiver.about(site.attempt())
    assert [posted.event(secret)["type"] for secret in secrets] == ["selection.done"] * 4


def test_removing_the_address_stops_what_waits(site):
    path = site.desk.select(None)
    assert site.receiver.url in site.keys("list").output
    site.keys("webhook", "local", "--remove")
    site.settled(path)
    assert (site.receiver.posts, site.webhook(site.desk.select(None))) == ([], None)


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["sails", "http://127.0.0.1/hook"], "No key has the caller sails"),
        (["sails", "--rotate"], "has no webhook"),
        (["local", "127.0.0.1/hook"], "must look like"),
        (["local", "ftp://127.0.0.1/hook"], "must look like"),
        (["local", "http://127.0.0.1:port/"], "must look like"),
        (["local", "http://me:word@127.0.0.1/"], "no login"),
        (["local", "http://127.0.0.1/a b"], "no spaces"),
        (["local", "http://127.0.0.1/", "--remove"], "--remove takes"),
    ],
)
def test_the_command_refuses_a_slip(site, arguments, fault):
    assert fault in site.keys("webhook", *arguments, code=2).output
    assert site.receiver.url in site.keys("webhook", "local").output
