"""Signed links."""

import time
from datetime import UTC, datetime, timedelta

import pytest

from airsel.workers.store.links import signed_url
from tests.support.service import problem


@pytest.fixture
def owner(site):
    return site.client.with_key(site.key("linker"))


def link_to_sheet(site, job_id, **settings):
    store = site.store(public_url=site.client.url, **settings)
    link = signed_url(store, store.get("linker", "selection", job_id), f"/v1/selections/{job_id}/sheet.pdf")
    return link.url.removeprefix(site.client.url), link.expires


def test_a_link_opens_one_path_for_reading_until_the_job_is_deleted(site, owner, press_brake):
    job, other = owner.select(press_brake)["id"], owner.select(press_brake)["id"]
    link, expires = link_to_sheet(site, job)
    path, _, query = link.partition("?")
    assert abs(expires - datetime.now(UTC) - timedelta(days=7)) < timedelta(minutes=1)
    assert site.client.get(link).content == owner.get(path).content
    assert "linker" not in link

    for elsewhere in (f"/v1/selections/{job}", f"/v1/selections/{other}/sheet.pdf", "/v1/selections", "/metrics"):
        problem(site.client.get(f"{elsewhere}?{query}"), 403)
    problem(site.client.delete(f"/v1/selections/{job}?{query}"), 401)

    owner.delete(f"/v1/selections/{job}")
    problem(site.client.get(link), 404)


def test_an_altered_or_expired_link_is_refused(site, owner, press_brake):
    job, other = owner.select(press_brake)["id"], owner.select(press_brake)["id"]
    link, expires = link_to_sheet(site, job, link_days=0.00001)
    stamp = int(expires.timestamp())
    for altered in (link[:-1], link + "ż", link.replace(f"={stamp}", f"={stamp + 999}"), link.replace(job, other)):
        assert "not valid" in problem(site.client.get(altered), 403)["detail"]
    time.sleep(max(stamp - time.time(), 0) + 0.05)
    assert "expired" in problem(site.client.get(link), 403)["detail"]


def test_there_is_no_link_without_a_public_address(site, owner, press_brake):
    job_id, store = owner.select(press_brake)["id"], site.store()
    assert signed_url(store, store.get("linker", "selection", job_id), "/") is None
