"""The preview and its corrections: over the API, in the portal and at the command line."""

import json
import uuid

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from airsel.enquiries import read_spreadsheet
from airsel.services.actions import remembered
from airsel.services.cli.batch import command
from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore
from tests.services.portal.browsing import press
from tests.services.portal.conftest import browser, visit  # noqa: F401
from tests.workers.batches.quotes import all_rows, download, pdf_text, run


def enquiry():
    """Return a file with headers that no other test has. At 40 psi and a factor of 3, its clutch is a 215DC."""
    return f"Tag,HP,RPM,Utility,Margin,Bay,Price {uuid.uuid4().hex}\nC-1,125,880,40,3,7,900"


COLUMNS = {"Utility": "pressure (psi)", "Margin": "service_factor", "Bay": "ignore"}


def preview(service, text, **form):
    return service.post("/v1/batches/preview", files={"file": ("rfq.csv", text)}, data=form)


def test_the_api_previews_a_file_with_open_questions(service):
    found = preview(service, enquiry()).json()
    assert any("No duty is named" in text for text in found["rows"][0]["questions"])
    assert [(column["use"], column["field"], column["unit"], column["values"]) for column in found["columns"]] == [
        ("read", "reference", None, ["C-1"]),
        ("read", "power", "hp", ["125"]),
        ("read", "speed", "rpm", ["880"]),
        *(("unread", None, None, [value]) for value in ("40", "3", "7")),
        ("carried", None, None, ["900"]),
        ("read", "duty", None, ["transmit"]),
    ]


def test_unread_columns_are_questions_until_they_are_chosen_and_then_remembered(service):
    text = enquiry()
    path = run(service, text, duty="transmit")
    [row] = all_rows(service, path)
    assert (row["status"], len(row["questions"])) == ("provisional", 3)
    assert "column D (Utility)" in pdf_text(download(service, f"{path}/rows/2/sheet.pdf"))

    [row] = preview(service, text, duty="transmit", columns=json.dumps(COLUMNS)).json()["rows"]
    assert (row["request"]["pressure"], row["questions"]) == ({"value": "40", "unit": "psi"}, [])
    assert len(preview(service, text, duty="transmit").json()["rows"][0]["questions"]) == 3  # a preview keeps nothing

    for options in ({"columns": json.dumps(COLUMNS)}, {}):
        path = run(service, text, duty="transmit", **options)
        assert [(row["status"], row["unit"]) for row in all_rows(service, path)] == [("selected", "215DC")]
    assert any("chose before" in note for note in service.get(path).json()["notes"])
    assert preview(service, enquiry()).json()["columns"][3]["use"] == "unread"  # other headers

    run(service, text, duty="transmit", columns='{"Margin": "auto"}')
    assert [column["use"] for column in preview(service, text).json()["columns"][3:6]] == ["read", "unread", "ignored"]


@pytest.mark.parametrize(
    "form",
    [{"columns": "[1]"}, {"columns": '{"Bay": 1}'}, {"columns": '{"Nil": "ignore"}'}, {"duty": "x"}, {"units": "x"}],
)
def test_the_api_names_a_faulty_option(service, form):
    response = preview(service, enquiry(), **form)
    assert (response.status_code, list(response.json()["errors"])) == (422, list(form))


def test_choices_are_each_callers_own_bounded_and_expiring(service, monkeypatch):
    monkeypatch.setattr(remembered, "_MOST_FILES", 2)
    store = JobStore(Settings(redis_url=service.redis_url))
    owner = f"Example {uuid.uuid4()}"

    def recall(owner, header):
        return remembered.Remembered(store, owner).recall([header])

    before = set(store.redis.keys("airsel:columns:*"))
    for header in "ABC":
        memory = remembered.Remembered(store, owner)
        memory.recall([header])
        memory.keep({header: "ignore"})
    assert [recall(owner, header) for header in "ABC"] == [{}, {"B": "ignore"}, {"C": "ignore"}]
    assert recall("another", "C") == {}
    [key] = set(store.redis.keys("airsel:columns:*")) - before
    assert (b"Example" in key, store.redis.ttl(key) > 0) == (False, True)


def test_the_portal_shows_the_columns_takes_corrections_and_revises(service, visit):  # noqa: F811
    def check(text):
        page.get_by_label("Spreadsheet").set_input_files(
            {"name": "r.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )
        press(page, "Check the columns first")

    page, text = visit(service, "/batches/new"), enquiry()
    check(text)
    expect(page.get_by_label("HP: read as")).to_have_value("power")
    expect(page.get_by_label("HP: unit")).to_have_value("hp")
    page.get_by_label("Duty", exact=True).select_option("transmit")
    page.get_by_label("Utility: read as").select_option("pressure")
    page.get_by_label("Utility: unit").fill("psi")
    press(page, "Read it again")
    expect(page.get_by_text("Until you choose")).to_have_count(2)
    page.get_by_label("Margin: read as").select_option("service_factor")
    page.get_by_label("Bay: read as").select_option("ignore")
    press(page, "Size every row")
    expect(page.get_by_text("215DC").first).to_be_visible()

    first = page.url.partition("/quotes/")[2][:32]
    page.goto(f"/quotes/upload?revises={first}")
    check(text + "\nC-2,60,880,40,3,7,900")
    expect(page.get_by_label("Utility: read as")).to_have_value("pressure")
    page.get_by_label("Duty", exact=True).select_option("transmit")
    press(page, "Size every row")
    page.wait_for_url(f"**/quotes/{first}")
    revised = service.get(f"/v1/quotes/{first}", headers={"Prefer": "wait=30"}).json()
    assert [line["status"] for line in revised["lines"]] == ["selected"] * 2


def test_the_command_previews_with_the_same_options(tmp_path):
    (file := tmp_path / "rfq.csv").write_text(enquiry())
    arguments = [str(file), "--preview", "--duty", "transmit", "--units", "us", "--column", "Utility=pressure"]
    lines = [" ".join(line.split()) for line in CliRunner().invoke(command, arguments).output.splitlines()]
    assert {"D Utility pressure in psi (assumed) 40", "E Margin NOT READ 3"} <= set(lines)
    [row] = json.loads(CliRunner().invoke(command, [*arguments, "--json"]).output)["rows"]
    batch = read_spreadsheet(file.read_bytes(), duty="transmit", units="us", columns={"Utility": "pressure"})
    assert row["request"] == next(batch.rows())["request"]
    assert CliRunner().invoke(command, [str(file), "--column", "Utility"]).exit_code == 2
