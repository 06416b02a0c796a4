"""A client that openapi-python-client makes from the OpenAPI document, with no settings of its own."""

import subprocess
import sys
from importlib import import_module

import pytest

from tests.support.service import problem


@pytest.fixture(scope="module")
def generated(service, tmp_path_factory):
    """Imports a module of the client. The generator warns of whatever it has to leave out, and that fails here."""
    folder = tmp_path_factory.mktemp("client")
    (folder / "openapi.json").write_bytes(service.get("/openapi.json").content)
    (folder / "config.yaml").write_text("post_hooks: []")  # they only format the code
    options = ["--path", "openapi.json", "--config", "config.yaml", "--meta", "none", "--fail-on-warning"]
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield lambda name: import_module(f"airsel_client.{name}")


@pytest.fixture
def call(service, generated):
    with generated("client").Client(service.url, httpx_args={"trust_env": False}) as client:
        yield lambda name, *arguments, **more: generated(f"api.{name}").sync(*arguments, client=client, **more)


def test_it_submits_a_request_and_gets_the_pdf(service, generated, call, press_brake):
    request = generated("models").Request.from_dict(press_brake)
    job = call("selections.submit_selection", body=request, prefer="wait=30")
    in_full = service.get(f"/v1/selections/{job.id}").json()
    assert job.result.selection.model == in_full["result"]["selection"]["model"]
    sheet = call("selections.get_sheet", job.id).payload.read()
    assert sheet.startswith(b"%PDF")
    assert sheet == service.get(f"/v1/selections/{job.id}/sheet.pdf").content


def test_it_gets_the_files_of_a_batch(service, call, press_brake):
    batch = service.ended(service.post("/v1/batches", json=[press_brake]).headers["Location"])["id"]
    assert call("batches.get_results_xlsx", batch, prefer="wait=30").payload.read(2) == b"PK"
    assert press_brake["reference"] in call("batches.get_results_csv", batch, prefer="wait=30")


def test_every_body_has_a_schema(service):
    paths = service.get("/openapi.json").json()["paths"]
    bodies = {
        (path, status, media_type): body
        for path, item in paths.items()
        for method in item.keys() - {"parameters"}
        for status, response in item[method]["responses"].items()
        for media_type, body in response.get("content", {}).items()
    }
    assert ("/v1/selections/{job_id}/sheet.pdf", "200", "application/pdf") in bodies
    assert [place for place, body in bodies.items() if not body.get("schema")] == []


def test_a_file_has_its_own_type_unless_the_caller_prefers_the_general_one(service, press_brake):
    sheet = f"/v1/selections/{service.select(press_brake)['id']}/sheet.pdf"
    general = "application/octet-stream"
    for accept, wanted in ((None, "application/pdf"), ("*/*", "application/pdf"), (general, general)):
        assert service.get(sheet, headers={"Accept": accept}).headers["Content-Type"] == wanted
    problem(service.get("/v1/selections/none/sheet.pdf", headers={"Accept": general}), 404)
