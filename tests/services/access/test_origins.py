"""An open service keeps to its own machine and its own pages; CORS lets in the sites that are named."""

import pytest

from tests.support.service import problem

SALES = "https://sales.example.com"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example.com"},
        {"Host": "localhost.example.com:8000"},
        {"Host": "127.0.0.1.example.com"},
        {"X-Forwarded-For": "192.0.2.1"},
        {"Forwarded": "for=192.0.2.1"},
        {"Via": "1.1 proxy"},
    ],
)
def test_an_open_service_refuses_other_hosts_and_proxies(service, headers):
    for path in ("/v1/selections", "/metrics", "/openapi.json"):
        assert "airsel keys add" in problem(service.get(path, headers=headers), 403)["detail"]


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:1", "[::1]:8000"])
def test_an_open_service_answers_to_loopback_names(service, host):
    assert service.get("/v1/selections", headers={"Host": host}).ok


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example.com"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_an_open_service_refuses_changes_from_other_sites(service, press_brake, headers):
    own = service.post("/v1/selections", json=press_brake, headers={"Origin": service.url}).headers["Location"]
    problem(service.post("/v1/selections", json=press_brake, headers=headers), 403)
    problem(service.delete(own, headers=headers), 403)
    assert "Access-Control-Allow-Origin" not in service.get(own, headers=headers).headers
    assert service.delete(own, headers={"Sec-Fetch-Site": "same-origin"}).status_code == 204


def test_an_allowed_site_may_use_an_open_service(stack, press_brake):
    stack.redis()
    api = stack.api(cors_origins="http://localhost:3000, HTTPS://Sales.example.com:443/")
    response = api.post("/v1/selections", json=press_brake, headers={"Origin": SALES, "Sec-Fetch-Site": "cross-site"})
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (202, SALES)


def test_an_allowed_site_gets_a_preflight_and_can_read_errors(site, press_brake):
    preflight = site.client.options(
        "/v1/selections", headers={"Origin": SALES, "Access-Control-Request-Method": "POST"}
    )
    assert preflight.ok
    assert {"Authorization", "Idempotency-Key"} <= set(preflight.headers["Access-Control-Allow-Headers"].split(", "))
    assert "Access-Control-Allow-Credentials" not in preflight.headers

    accepted = site.client.with_key(site.key("cors")).post(
        "/v1/selections", json=press_brake, headers={"Origin": SALES}
    )
    refused = site.client.post("/v1/selections", json=press_brake, headers={"Origin": SALES})
    assert (accepted.status_code, refused.status_code) == (202, 401)
    for response in (preflight, accepted, refused):
        assert (response.headers["Access-Control-Allow-Origin"], response.headers["Vary"]) == (SALES, "Origin")
    assert "Location" in accepted.headers["Access-Control-Expose-Headers"]
    other = site.client.options("/v1/selections", headers={"Origin": f"{SALES}.example.org"})
    assert "Access-Control-Allow-Origin" not in other.headers
