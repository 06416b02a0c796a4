"""What every deployment must do, seen over HTTP and in a mailbox alone."""

from tests.support.service import problem
from tests.workers.batches.quotes import GENERATOR, HEADER, archive, csv_rows, download, pdf_text, run


def test_it_takes_a_selection_to_its_sheet(site):
    path = site.sales.submit(GENERATOR | {"reference": "Standby set"})
    assert site.sales.ended(path)["result"]["selection"]["model"] == "12CB350"
    text = pdf_text(download(site.sales, f"{path}/sheet.pdf"))
    assert "12CB350" in text
    assert "Standby set" in text


def test_it_names_every_faulty_field_and_queues_nothing(site):
    answer = site.sales.post("/v1/selections", json=GENERATOR | {"speed": "fast", "colour": "red", "reference": "Bad"})
    assert set(problem(answer, 422)["errors"]) == {"speed", "colour"}
    assert site.sales.get("/v1/selections?reference=Bad").json()["items"] == []


def test_it_sizes_a_batch_and_exports_it(site):
    path = run(site.sales, HEADER + "A-1,engine,1200,200,generator,2,North\nA-2,engine,fast,200,generator,1,South\n")
    good, bad = csv_rows(download(site.sales, f"{path}/results.csv"))
    assert (good["Site"], good["Result: unit"], bad["Result: verdict"]) == ("North", "12CB350", "invalid")
    sheets = archive(download(site.sales, f"{path}/sheets.zip"))
    (name,) = sheets.namelist()
    assert "12CB350" in pdf_text(sheets.read(name))


def test_it_mails_the_sheet(site):
    path = site.sales.submit(GENERATOR | {"email": "buyer@example.com"})
    message = site.mail_to("buyer@example.com")
    assert [part.get_content() for part in message.iter_attachments()] == [download(site.sales, f"{path}/sheet.pdf")]


def test_it_keeps_callers_apart(site):
    selection, batch = site.sales.submit(GENERATOR), run(site.sales, [GENERATOR])
    for path in (selection, f"{selection}/sheet.pdf", batch, f"{batch}/results.csv"):
        problem(site.works.get(path), 404)
        problem(site.stranger.get(path), 401)
    problem(site.works.delete(selection), 404)
    assert site.works.get("/v1/selections").json()["items"] == []
    assert site.sales.ended(selection)["status"] == "done"
