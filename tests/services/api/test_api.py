"""The HTTP API of a shared `airsel up`."""

import io
import json
import re
import uuid
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest
from prometheus_client.parser import text_string_to_metric_families
from pypdf import PdfReader

from tests.support.service import ROOT, problem, wait_for

WORKED_EXAMPLES = json.loads((ROOT / "tests" / "data" / "worked-examples.json").read_bytes())
JSON = {"Content-Type": "application/json"}


def listed(service, reference):
    return [item["id"] for item in service.get("/v1/selections", params={"reference": reference}).json()["items"]]


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.get("/metrics").text)
    return next(s.value for family in families for s in family.samples if (s.name, s.labels) == (name, labels))


@pytest.fixture
def unique(press_brake):
    return press_brake | {"reference": f"Q-{uuid.uuid4().hex[:12]}"}


@pytest.mark.parametrize("example", WORKED_EXAMPLES, ids=lambda example: example["name"])
def test_it_reproduces_a_worked_example(service, example):
    job = service.select(example["request"])
    assert job["status"] == "done"
    for path, expected in example["expect"].items():
        found = job["result"]
        for key in path.split("."):
            found = found[key]
        if isinstance(expected, list):
            assert found == {"value": pytest.approx(expected[0], rel=0.01), "unit": expected[1]}, path
        else:
            assert found == (expected if isinstance(expected, str) else pytest.approx(expected, rel=0.01)), path


def test_a_request_comes_back_as_a_result_and_a_sheet(service, unique):
    accepted = service.post("/v1/selections", json=unique)
    assert (accepted.status_code, accepted.json()["status"]) == (202, "queued")
    assert accepted.headers["Location"] == f"/v1/selections/{accepted.json()['id']}"

    job = service.ended(accepted.headers["Location"])
    sheet = service.get(accepted.headers["Location"] + "/sheet.pdf")
    text = PdfReader(io.BytesIO(sheet.content)).pages[0].extract_text()
    assert (job["request"], sheet.headers["Content-Type"]) == (unique, "application/pdf")
    assert job["result"]["selection"]["model"] in text
    assert unique["reference"] in text


def test_prefer_wait_gives_the_result_at_once(service, press_brake):
    response = service.post("/v1/selections", json=press_brake, headers={"Prefer": "respond-async, wait=30"})
    assert response.status_code == 200
    assert response.json() == service.get(response.headers["Location"]).json()
    assert response.json()["status"] == "done"


def test_a_422_names_every_faulty_field_and_queues_nothing(service, unique):
    response = service.post("/v1/selections", json=unique | {"speed": "fast", "pressure": "9 kW", "colour": "red"})
    assert set(problem(response, 422)["errors"]) == {"speed", "pressure", "colour"}
    assert listed(service, unique["reference"]) == []


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        pytest.param(b"", 400, "not valid JSON", id="empty"),
        pytest.param(b'{"duty": ', 400, "line 1", id="cut short"),
        pytest.param(b'{"speed": 1, "speed": 2}', 400, "'speed' appears twice", id="repeated key"),
        pytest.param(b'{"speed": NaN}', 400, "not valid JSON", id="NaN"),
        pytest.param(b'{"speed": 1e999}', 400, "not valid JSON", id="infinite"),
        pytest.param(b'{"notes": "\\ud800"}', 400, "not valid JSON", id="half a character"),
        pytest.param(b"[" * 500 + b"]" * 500, 400, "nested", id="deep"),
        pytest.param(b"[" * 30000 + b"]" * 30000, 400, "JSON", id="very deep"),
        pytest.param(b"[]", 422, "faults", id="not an object"),
        pytest.param(b" " * 65535 + b"{}", 413, "64 kB", id="a byte too long"),
        pytest.param(b" " * 99999 + b"{}", 413, "64 kB", id="too long"),
    ],
)
def test_it_refuses_a_bad_body(service, body, status, words):
    assert words in problem(service.post("/v1/selections", data=body, headers=JSON), status)["detail"]


def test_it_refuses_a_long_body_of_unknown_length(service, press_brake):
    chunks = iter([json.dumps(press_brake).encode(), b" " * 70000])
    problem(service.post("/v1/selections", data=chunks, headers=JSON), 413)


@pytest.mark.parametrize("body", [b" " * 100_000, iter([b" " * 100_000])], ids=["long", "of unknown length"])
def test_an_unread_body_does_not_cost_the_caller_its_next_request(service, body):
    problem(service.post("/v1/selections", data=body, headers={"Content-Type": "text/plain"}), 415)
    problem(service.post("/v1/selections", json={}), 422)


def test_every_error_is_a_problem_document(service):
    problem(service.post("/v1/selections", data={"duty": "stop"}), 415)
    problem(service.get("/v1/nothing"), 404)
    problem(service.get("/v1/selections", headers={"X-Long": "x" * 9000}), 431)
    problem(service.get("/v1/selections/unknown/sheet.pdf"), 404)
    assert set(problem(service.get("/v1/selections?limit=0&cursor=x"), 422)["errors"]) == {"limit", "cursor"}
    assert list(problem(service.get("/v1/batches/any/rows?status=x&status=y"), 422)["errors"]) == ["status"]
    wrong_method = service.put("/v1/selections")
    problem(wrong_method, 405)
    assert {"GET", "POST"} <= set(wrong_method.headers["Allow"].split(", "))


def test_an_idempotency_key_makes_one_job(service, unique):
    def post(body):
        return service.post("/v1/selections", json=body, headers={"Idempotency-Key": unique["reference"]})

    with ThreadPoolExecutor(6) as pool:
        ids = {response.json()["id"] for response in pool.map(post, [unique, dict(reversed(unique.items()))] * 3)}
    assert list(problem(post(unique | {"notes": "Changed."}), 422)["errors"]) == ["Idempotency-Key"]
    assert listed(service, unique["reference"]) == list(ids)


def test_the_list_is_newest_first_in_pages(service, unique):
    paths = [service.submit(unique | {"reference": f"{unique['reference']} Łódź & {n}"}) for n in range(3)]
    first = service.get("/v1/selections", params={"reference": f"{unique['reference']} ŁÓDŹ &", "limit": 2}).json()
    second = service.get(first["next"]).json()
    assert [f"/v1/selections/{item['id']}" for item in first["items"] + second["items"]] == paths[::-1]
    assert second["next"] is None


def test_a_deleted_selection_is_gone(service, unique):
    path = f"/v1/selections/{service.select(unique)['id']}"
    assert service.delete(path).status_code == 204
    for response in (service.get(path), service.get(f"{path}/sheet.pdf"), service.delete(path)):
        problem(response, 404)
    assert listed(service, unique["reference"]) == []


def test_it_serves_the_catalog(service):
    assert {unit["family"] for unit in service.get("/v1/catalog/units?family=dbb").json()} == {"DBB"}
    assert [unit["elements"] for unit in service.get("/v1/catalog/units/21.5E475?units=si").json()] == [1, 2]
    assert "conveyor" in json.dumps(service.get("/v1/catalog/machines?q=conveyer").json()[0]).lower()
    assert [unit["model"] for unit in service.get("/v1/catalog/search?q=146300").json()] == ["220DBB"]
    assert service.get("/v1/catalog/search?q=nothing").json() == []
    assert "printed" in service.get("/v1/catalog/errata").json()[0]
    problem(service.get("/v1/catalog/units/1X1"), 404)
    assert list(problem(service.get("/v1/catalog/units?family=XX"), 422)["errors"]) == ["family"]


def test_the_openapi_document_describes_a_real_answer(service, press_brake):
    document = service.get("/openapi.json").json()
    operation = document["paths"]["/v1/selections"]["post"]
    schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
    jsonschema.validate(service.select(press_brake), schema | {"components": document["components"]})
    assert {parameter["name"] for parameter in operation["parameters"]} == {"Idempotency-Key", "Prefer"}


def test_the_docs_page_needs_nothing_from_outside(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.get("/docs").text)
    assert assets
    assert all(asset.startswith("/") and service.get(asset).ok for asset in assets)


def test_metrics_count_a_job(service, press_brake):
    assert service.get("/readyz").ok
    before = metric(service, "airsel_jobs_ended_total", kind="selection", status="done")
    service.select(press_brake)
    after = metric(service, "airsel_jobs_ended_total", kind="selection", status="done")
    assert before < after <= metric(service, "airsel_job_seconds_count", kind="selection")


def test_logs_are_json_with_the_job_id_and_no_request_text(service, unique):
    job = service.select(unique | {"customer": "Acme Presses", "email": "buyer@example.com"})
    listed(service, unique["reference"])

    def loggers():
        lines = [line for line in service.process.output.splitlines() if job["id"] in line]
        return {json.loads(line)["logger"] for line in lines}

    wait_for(lambda: loggers() >= {"airsel.services.app", "airsel.workers.runner"})
    assert not [text for text in ("Acme", "buyer@", unique["reference"]) if text in service.process.output]


def test_a_preview_answers_at_once_and_stores_nothing(service, unique):
    preview = service.post("/v1/selections/preview", json=unique | {"email": "buyer@example.com"})
    assert (preview.status_code, listed(service, unique["reference"])) == (200, [])
    assert preview.json() == service.select(unique)["result"]
    assert "speed" in problem(service.post("/v1/selections/preview", json=unique | {"speed": "fast"}), 422)["errors"]
