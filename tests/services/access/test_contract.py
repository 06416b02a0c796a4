"""Schemathesis holds the running service to its own OpenAPI document."""

import sys
from pathlib import Path

import pytest

CONFIG = Path(__file__).with_name("schemathesis.toml")


@pytest.mark.slow
def test_it_finds_no_server_error_and_no_mismatch(site, stack, press_brake, monkeypatch):
    key = site.key("contract")
    caller = site.client.with_key(key)
    batch = caller.post("/v1/batches", json=[press_brake, {}]).headers["Location"]
    monkeypatch.setenv("BATCH_ID", caller.ended(batch)["id"])
    monkeypatch.setenv("SELECTION_ID", caller.select(press_brake)["id"])
    quote = caller.post("/v1/quotes", json={"lines": [{"request": press_brake}]}).json()["id"]
    assert caller.post(f"/v1/quotes/{quote}/offers").status_code == 201
    monkeypatch.setenv("QUOTE_ID", quote)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    run = stack.run(
        *(Path(sys.executable).with_name("schemathesis"), "--config-file", CONFIG, "run"),
        *(f"{site.client.url}/openapi.json", "--header", f"Authorization: Bearer {key}"),
    )
    assert run.popen.wait() == 0, run.output
    operations = sum(
        len(item.keys() - {"parameters"}) for item in site.client.get("/openapi.json").json()["paths"].values()
    )
    assert f"Tested: {operations}" in run.output
