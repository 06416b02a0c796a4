"""Portal sessions, through the portal's own sign-in form."""

import re

from airsel.workers.store.keyring import KeyRing
from tests.support.service import Client, problem, wait_for


def post_form(browser, path, headers=None, **fields):
    token = re.search(r'name="csrf_token" value="(\w+)"', browser.get("/sign-in").text)[1]
    return browser.post(path, data=fields | {"csrf_token": token}, headers=headers, allow_redirects=False)


def signed_in(service, key, headers=None):
    """Return a client that has signed in, and the attributes of its cookie."""
    browser = Client(service.port, service.process, service.redis_url)
    (cookie,) = post_form(browser, "/sign-in", headers, key=key).raw.headers.getlist("Set-Cookie")
    return browser, set(cookie.split("; "))


def test_a_session_serves_downloads_until_sign_out(site, press_brake):
    key = site.key("session")
    sheet = f"/v1/selections/{site.client.with_key(key).select(press_brake)['id']}/sheet.pdf"
    browser, attributes = signed_in(site.client, f" {key}\n")
    assert {"HttpOnly", "SameSite=Lax", "Max-Age=43200"} <= attributes
    assert "Secure" not in attributes
    assert "Secure" in signed_in(site.client, key, {"X-Forwarded-Proto": "https"})[1]
    assert browser.get(sheet).content.startswith(b"%PDF")

    token = browser.cookies["airsel_session"]
    assert not site.store().redis.keys(f"*{token}*")
    problem(site.client.with_key(token).get(sheet), 401)
    post_form(browser, "/sign-out")
    assert "airsel_session" not in browser.cookies
    problem(site.client.get(sheet, cookies={"airsel_session": token}), 401)


def test_revoking_a_key_ends_its_sessions_and_no_others(site):
    keys = [site.key("revoked") for _ in range(2)]
    first, second = (signed_in(site.client, key)[0] for key in keys)
    KeyRing(site.store().redis).revoke(keys[0].split("_")[1])
    assert [browser.get("/v1/selections").status_code for browser in (first, second)] == [401, 200]


def test_another_site_cannot_use_or_begin_a_session(site, press_brake):
    key = site.key("forged")
    browser = signed_in(site.client, key)[0]
    for origin in ("https://other.example.com", "https://sales.example.com"):
        problem(browser.post("/v1/selections", json=press_brake, headers={"Origin": origin}), 403)
        assert post_form(browser, "/sign-in", {"Origin": origin}, key=key).status_code == 403
    assert browser.post("/v1/selections", json=press_brake, headers={"Origin": browser.url}).status_code == 202


def test_a_session_expires_and_wrong_keys_are_limited(stack):
    stack.redis()
    key = stack.key("sales")
    api = stack.api(session_hours=0.0005, sign_in_limit=2, public_url="https://airsel.example.com")
    assert [post_form(api, "/sign-in", key="wrong").status_code for _ in range(3)] == [422, 422, 429]
    cookie = post_form(api, "/sign-in", key=key).headers["Set-Cookie"]
    assert "; Secure" in cookie
    session = {"Cookie": cookie.partition(";")[0]}
    assert api.get("/v1/selections", headers=session).ok
    wait_for(lambda: api.get("/v1/selections", headers=session).status_code == 401)
