"""Every route of the app, found from its URL map, so that a new one is covered too."""

import pytest

from airsel.services.app import create_app
from airsel.settings import Settings
from airsel.workers.store.keyring import KeyRing
from tests.selection.cases import example

PUBLIC = {"/healthz", "/readyz", "/openapi.json", "/docs", "/sign-in", "/sign-out"}
VALUES = {"row": 1, "number": 1, "name": "results.csv", "model": "220DBB", "duty": "stop", "revision": 1}
BY_LINK = "/questions/<job_id>"
FORM_TOKEN = "0" * 32


@pytest.fixture(scope="module")
def rules(site):
    found = create_app(Settings(redis_url=site.redis_url)).url_map.iter_rules()
    return [(method, rule) for rule in found for method in sorted(rule.methods - {"HEAD", "OPTIONS"})]


def send(client, method, rule, **values):
    old_form = {"form": "answer" if "answer" in rule.rule else "edit"}
    path = rule.build(VALUES | old_form | values, append_unknown=False)[1]
    email = {"email": "buyer@example.com"}
    form = email | {"csrf_token": FORM_TOKEN, "reference": "Q-2"}
    body = {"json": email} if path.startswith("/v1/") else {"data": form}
    if path.endswith("/revisions") and path.startswith("/v1/"):
        body = {"json": {"add": [{}]}}
    options = {"cookies": {"airsel_csrf": FORM_TOKEN}, "allow_redirects": False} | (
        body if method in ("POST", "PATCH") else {}
    )
    return client.request(method, path, **options)


def test_every_route_needs_a_key_unless_it_is_known_to_be_public(site, rules):
    for method, rule in rules:
        if rule.rule not in PUBLIC and not rule.endpoint.endswith(".static"):
            response = send(site.client, method, rule, job_id="0" * 32, quote_id="0" * 32, kind="selections")
            if rule.rule == BY_LINK:
                assert response.status_code == 403
                continue
            assert response.status_code == 401 or response.headers["Location"].startswith("/sign-in"), rule
    assert all(site.client.get(path).ok for path in PUBLIC - {"/sign-out"})


@pytest.mark.parametrize("kind", ["selections", "batches"])
def test_another_callers_job_looks_like_no_job(site, rules, kind):
    owner, stranger = (site.client.with_key(site.key(f"{name}-{kind}")) for name in ("owner", "stranger"))
    press = example("press-clutch")
    body = [press] if kind == "batches" else press

    def new_job(client=owner, **headers):
        response = client.post(f"/v1/{kind}", json=body, headers=headers)
        return client.ended(response.headers["Location"])["id"]

    job = new_job(**{"Idempotency-Key": "shared"})
    routes = [(method, rule) for method, rule in rules if "job_id" in rule.arguments and kind in rule.rule]
    assert len(routes) >= 10
    for method, rule in routes:
        assert send(stranger, method, rule, job_id=job, kind=kind).status_code == 404, (method, rule)
        # The same request from the owner shows that it was the caller who was refused, and not the address.
        own = send(owner, method, rule, job_id=job if method == "GET" else new_job(), kind=kind)
        assert own.ok or (own.status_code == 409 and "form" in rule.arguments), (method, rule)

    assert stranger.get(f"/v1/{kind}").json()["items"] == []
    job = job if kind == "selections" else new_job()  # the first has been opened as a quote
    assert job in owner.get(f"/{kind}").text
    assert job not in stranger.get(f"/{kind}").text
    assert new_job(stranger, **{"Idempotency-Key": "shared"}) != job


def test_another_teams_quote_looks_like_no_quote(site, rules):
    keys = KeyRing(site.store().redis)
    owner, stranger = (site.client.with_key(keys.add(team, "Eva", "engineer")[1]) for team in ("north", "south"))
    wait = {"Prefer": "wait=30"}

    def new_quote():
        quote = owner.post("/v1/quotes", json={"lines": [{"request": example("press-brake")}]}, headers=wait).json()
        assert owner.post(f"/v1/quotes/{quote['id']}/offers", headers=wait).status_code == 201
        return quote["id"]

    quote = new_quote()
    before = owner.get(f"/v1/quotes/{quote}").json()
    routes = [(method, rule) for method, rule in rules if "quote_id" in rule.arguments]
    assert len(routes) >= 40
    for method, rule in routes:
        theirs, unknown = (send(stranger, method, rule, quote_id=each) for each in (quote, "0" * 32))
        # A body that does not suit the route is refused before any quote is looked for.
        assert theirs.status_code == unknown.status_code in (404, 422), (method, rule)
        if method == "GET":
            assert (theirs.status_code, send(owner, method, rule, quote_id=quote).ok) == (404, True), rule
    for path, body in [("", {"note": "Ours"}), ("/lines/1", {"quantity": 2})]:
        assert stranger.patch(f"/v1/quotes/{quote}{path}", json=body).status_code == 404
    for path, body in [("/lines", {"description": "Ours"}), ("/reading", {"units": "si"}), ("/rebate", {"total": 1})]:
        assert stranger.post(f"/v1/quotes/{quote}{path}", json=body).status_code == 404
    for path in (f"/quotes/add?from={quote}&line=1", f"/quotes/upload?revises={quote}"):
        assert (stranger.get(path).status_code, owner.get(path).status_code) == (404, 200)
    assert owner.get(f"/v1/quotes/{quote}").json() == before
    assert (quote in owner.get("/quotes").text, quote in stranger.get("/quotes").text) == (True, False)
    assert stranger.get("/v1/quotes").json()["items"] == []


def test_every_route_that_takes_an_id_is_of_a_kind_that_is_tested(rules):
    for _, rule in rules:
        assert rule.arguments <= {*VALUES, "job_id", "quote_id", "kind", "filename", "form"}, rule
        is_tested = "selections" in rule.rule or "batches" in rule.rule or rule.rule == BY_LINK
        assert "job_id" not in rule.arguments or is_tested, rule
