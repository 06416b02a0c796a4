"""Batches over HTTP, through real workers."""

import io
import uuid

import jsonschema
import pytest

import airsel
from airsel.selection.duties import DUTIES
from tests.selection.random_machines import random_machines
from tests.workers.batches.quotes import (
    GENERATOR,
    HEADER,
    all_rows,
    archive,
    csv_rows,
    download,
    generators,
    pdf_text,
    post,
    run,
    workbook,
)

MIXED = (
    "Quote for the mill\n\n"
    + HEADER
    + "A-1,engine,1200,200,generator,2,North\n"
    + "A-2,engine,fast,200,generator,1,South\n"
    + "\n"
    + "A-3,transmit,9000,90000,,1,East\n"
)


@pytest.fixture(scope="module")
def mixed(service):
    return run(service, MIXED, reference="Mill")


def test_it_accounts_for_each_of_1000_mixed_rows(service):
    requests = [machine | {"reference": f"M{n}"} for n, machine in enumerate(random_machines(1000, seed=5), 1)]
    bad = range(7, 1001, 41)
    for number in bad:
        requests[number - 1] = [requests[number - 1] | {"pressure": "high"}, {"duty": "fly"}, 42][number % 3]
    path = run(service, requests)

    batch, rows = service.get(path).json(), all_rows(service, path, "limit=333")
    assert [batch[name] for name in ("total", "done", "invalid", "failed", "pending")] == [1000, 975, 25, 0, 0]
    assert [row["row"] for row in rows] == list(range(1, 1001))
    assert [row["row"] for row in all_rows(service, path, "status=faulty&limit=10")] == list(bad)
    assert all(row["errors"] if row["row"] in bad else row["reference"] == f"M{row['row']}" for row in rows)
    for number in (1, 100, 101, 555, 1000):
        assert service.get(f"{path}/rows/{number}").json()["result"] == airsel.select(requests[number - 1])
    exported = csv_rows(download(service, f"{path}/results.csv"))
    assert [line["Result: verdict"] for line in exported] == [row["status"] for row in rows]
    assert service.delete(path).status_code == 204


def test_it_reports_a_bad_row_by_its_row_and_column(service, mixed):
    good, bad, impossible = all_rows(service, mixed)
    assert (good["row"], good["unit"], good["quantity"], good["errors"]) == (4, "12CB350", 2, {})
    assert (bad["row"], bad["reference"], bad["status"]) == (5, "A-2", "invalid")
    assert bad["errors"]["speed"][0].startswith("Row 5, column C (RPM): ")
    assert (impossible["row"], impossible["status"], impossible["unit"]) == (7, "no_fit", None)
    assert service.get(mixed).json()["unused_columns"] == ["Site"]
    assert [service.get(f"{mixed}/rows/{n}").status_code for n in (0, 5, 6, 8, 10**30)] == [404, 200, 404, 404, 404]


def test_it_serves_a_sheet_for_each_row_with_a_result(service, mixed):
    sheets = archive(download(service, f"{mixed}/sheets.zip"))
    first, second = sheets.namelist()
    assert (first[:10], second) == ("00004-A-1-", "00007-A-3-no_fit.pdf")
    assert "12CB350" in pdf_text(sheets.read(first))
    assert download(service, f"{mixed}/rows/4/sheet.pdf") == sheets.read(first)
    refusal = service.get(f"{mixed}/rows/5/sheet.pdf")
    assert (refusal.status_code, "Retry-After" in refusal.headers) == (409, False)


def test_its_summary_lists_every_row(service, mixed):
    text = pdf_text(download(service, f"{mixed}/summary.pdf"))
    assert all(words in text for words in ("Mill", "12CB350", "Row 5, column C (RPM)", "No unit fits"))


def test_a_corrected_workbook_can_be_uploaded_again(service, mixed):
    book = workbook(download(service, f"{mixed}/results.xlsx"))
    book["Results"]["C3"] = 1200
    book.save(file := io.BytesIO())
    again = run(service, file.getvalue(), name="results.xlsx")
    assert [row["unit"] for row in all_rows(service, again)] == ["12CB350", "12CB350", None]
    assert list(csv_rows(download(service, f"{again}/results.csv"))[0]).count("Result: verdict") == 1


@pytest.mark.parametrize("template", ["template.xlsx", "template.csv"])
@pytest.mark.parametrize("export", ["results.xlsx", "results.csv"])
def test_the_templates_results_read_back_as_the_template(service, template, export):
    first = run(service, download(service, f"/v1/batches/{template}"))
    second = run(service, download(service, f"{first}/{export}"))
    assert service.get(first).json()["done"] == len(DUTIES)
    for number in range(2, 12):
        assert service.get(f"{second}/rows/{number}").json() == service.get(f"{first}/rows/{number}").json()


def test_it_answers_in_full_within_a_wait(service):
    response = service.post("/v1/batches", json=generators(2), headers={"Prefer": "wait=30"})
    assert (response.status_code, response.json()["status"], response.json()["done"]) == (200, "done", 2)


def test_it_makes_one_batch_for_a_repeated_key(service):
    def send(text, **form):
        return service.post("/v1/batches", files={"file": text}, data=form, headers={"Idempotency-Key": key})

    key = str(uuid.uuid4())
    assert send(MIXED).json()["id"] == send(MIXED).json()["id"]
    for other in (send(MIXED + "A-4,hold\n"), send(MIXED, decimal="comma")):
        assert list(other.json()["errors"]) == ["Idempotency-Key"]


def test_it_passes_the_reading_options_on(service):
    text = "Reference;Duty;RPM;HP;Drive\nŁódź;engine;1.200;200;generator\n".encode("cp1250")
    [row] = all_rows(service, run(service, text, encoding="cp1250", decimal="comma"))
    assert (row["reference"], row["unit"]) == ("Łódź", "12CB350")


def test_it_says_that_a_rows_own_email_sends_nothing(service):
    batch = service.get(run(service, [GENERATOR, GENERATOR | {"email": "buyer@example.com"}])).json()
    assert (batch["done"], batch["email"]) == (2, None)
    assert "No mail is sent" in batch["notes"][0]


def test_it_lists_and_deletes_batches(service):
    reference = str(uuid.uuid4())
    older, newer = (run(service, MIXED, name="../x/quote.csv", reference=reference) for _ in range(2))
    page = service.get("/v1/batches", params={"reference": reference, "limit": 1}).json()
    assert [(item["id"], item["name"], item["total"]) for item in page["items"]] == [(newer[-32:], "quote.csv", 3)]
    assert service.get(page["next"]).json()["items"][0]["id"] == older[-32:]
    assert service.post(f"{older}/cancel").json()["status"] == "done"
    assert service.delete(older).status_code == 204
    assert {service.get(older + rest).status_code for rest in ("", "/rows", "/rows/4", "/results.csv")} == {404}


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        ({"data": "Duty,RPM"}, 415, "multipart/form-data"),
        ({"files": {"upload": MIXED}}, 422, "Attach one"),
        ({"files": {"file": ""}}, 422, "empty"),
        ({"files": {"file": MIXED}, "data": {"decimals": "comma"}}, 422, "Unknown field"),
        ({"files": {"file": MIXED}, "data": {"email": "nobody"}}, 422, "not an email address"),
        ({"files": {"file": MIXED}, "data": {"reference": "x" * 2001}}, 422, "2,000"),
        ({"files": {"file": bytes(20 * 2**20 + 1)}}, 413, "20 MB"),
        ({"json": GENERATOR}, 422, "must be a list"),
        ({"json": [{}] * 50_001}, 413, "50,000 rows"),
        ({"json": [{}] * 1_000_001}, 413, "JSON values"),
        ({"data": "[{", "headers": {"Content-Type": "application/json"}}, 400, "not valid JSON"),
    ],
)
def test_it_refuses_what_it_cannot_read(service, sent, status, words):
    response = service.post("/v1/batches", **sent)
    assert (response.status_code, words in response.text) == (status, True), response.text


def test_its_answers_match_the_openapi_document(service, mixed):
    document = service.get("/openapi.json").json()
    answers = {
        "/v1/batches": "/v1/batches",
        "/v1/batches/{job_id}": post(service, generators(30)),
        "/v1/batches/{job_id}/rows": f"{mixed}/rows",
        "/v1/batches/{job_id}/rows/{row}": f"{mixed}/rows/4",
    }
    for rule, path in answers.items():
        schema = document["paths"][rule]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
        jsonschema.validate(service.get(path).json(), schema | {"components": document["components"]})
