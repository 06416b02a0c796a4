"""What any release has stored, in a data folder or a backup, opens whole in this one."""

import json
import re
import shutil
from contextlib import closing
from fractions import Fraction
from html import unescape

import pytest

from airsel.workers.store.endpoints import Endpoints
from airsel.workers.store.job_store import connect
from airsel.workers.store.usage import used_bytes
from tests.formats.reading import RELEASES, answer_questions, ask, read
from tests.quotes.ledger import half_up
from tests.support.receiver import Receiver
from tests.support.service import Stack, problem, wait_for
from tests.workers.batches.quotes import (
    GENERATOR,
    all_rows,
    archive,
    csv_rows,
    download,
    pdf_text,
    revise,
    run,
    workbook,
)


@pytest.fixture(scope="module", params=sorted(path.name for path in RELEASES.iterdir()))
def release(request):
    return RELEASES / request.param


@pytest.fixture(scope="module")
def recorded(release):
    return json.loads((release / "recorded.json").read_bytes())


@pytest.fixture(scope="module", params=["folder", "backup"])
def client(request, release, recorded, tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("formats"))) as stack:
        if request.param == "folder":
            shutil.copytree(release / "data", stack.folder / "data")
        else:
            stack.command("restore", release / "airsel.backup", "--data-dir", stack.folder / "data")
        site = {"catalog_dir": release / "catalog"} if (release / "catalog").exists() else {}
        client = stack.up(**site).with_key(recorded["key"])
        client.stack = stack
        yield client


@pytest.fixture(scope="module")
def quotes(recorded):
    return recorded.get("quotes") or pytest.skip("The release had no quotes.")


@pytest.fixture
def sales(client, quotes):
    """The client of the salesperson who made the quotes."""
    return client.with_key(quotes["keys"]["sales"])


def trimmed(now, then):
    """Return an answer without the keys that releases have added since it was recorded."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: trimmed(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(trimmed, now, then))
    return now


def page(client, path):
    answer = client.get(path.removeprefix("/v1"), allow_redirects=False)
    assert answer.status_code == 200, path
    return unescape(answer.text)


def test_it_finishes_the_job_that_was_queued(client, recorded):
    queued = recorded["queued"]
    assert client.ended(queued["path"])["result"]["selection"]["model"] == "12CB350"
    again = client.post(
        "/v1/selections", json=queued["request"], headers={"Idempotency-Key": queued["idempotency_key"]}
    )
    assert queued["path"].endswith(again.json()["id"])


def test_it_gives_the_same_results_sheets_rows_and_mail_states(client, recorded):
    for path, then in recorded["answers"].items():
        assert trimmed(read(client, path), then) == then, path


def test_it_lists_the_jobs_for_their_key_alone(client, recorded):
    def listed(route):
        return [f"{route}/{item['id']}" for item in client.get(route).json()["items"]]

    assert listed("/v1/selections") == [recorded["queued"]["path"], *reversed(recorded["selections"])]
    assert listed("/v1/batches") == [*reversed(recorded.get("revisions", [])), recorded["batch"]]
    problem(client.get("/v1/selections", headers={"Authorization": None}), 401)


def test_their_results_give_envelopes_and_comparisons(client, recorded):
    for path in recorded["selections"]:
        unit, answer = client.get(path).json()["result"]["selection"], client.get(f"{path}/envelope.step")
        assert answer.status_code == (200 if unit and unit["outside_diameter"] and unit["length"] else 409)
        picks = re.findall(r'name="unit" value="([^"]+)"', page(client, f"{path}/compare"))
        if picks:
            assert "Verdict" in page(client, f"{path}/compare?unit={picks[0]}&unit={picks[1]}")


def test_it_shows_them_in_the_portal(client, recorded):
    for path in recorded["selections"]:
        then = recorded["answers"][path]
        assert then["reference"] in page(client, "/selections")
        assert then["reference"] in page(client, f"{path}/edit")
        unit = client.get(path).json()["result"]["selection"]
        assert (unit["model"] if unit else then["reference"]) in page(client, path)
    assert "stores@example.com" in page(client, recorded["selections"][0])
    assert "Mill" in page(client, "/batches")
    assert "A-2" in page(client, recorded["batch"])
    assert "12CB350" in page(client, f"{recorded['batch']}/rows/2")


def test_it_exports_the_batch(client, recorded):
    batch = recorded["batch"]
    rows = recorded["answers"][f"{batch}/rows"]["items"]
    lines = csv_rows(download(client, f"{batch}/results.csv"))
    assert [(line["Reference"], line["Result: verdict"]) for line in lines] == [
        (row["reference"], row["status"]) for row in rows
    ]
    assert "Łódź" in list(workbook(download(client, f"{batch}/results.xlsx"))["Results"].values)[2]
    assert "12CB350" in pdf_text(download(client, f"{batch}/summary.pdf"))
    sheets = archive(download(client, f"{batch}/sheets.zip"))
    chosen, no_fit = (pdf_text(sheets.read(name)) for name in sheets.namelist())
    assert "12CB350" in chosen
    assert "A-3" in no_fit


def test_it_searches_them(client, recorded):
    def found(route, q):
        return [f"{route}/{item['id']}" for item in client.get(route, params={"q": q}).json()["items"]]

    for _ in range(2):  # the first search of a job of 0.1.0 puts its terms into the index
        assert found("/v1/selections", "przyklad") == [recorded["selections"][1]]
        assert found("/v1/selections", "220dbb") == [recorded["selections"][0]]
        assert found("/v1/batches", "12CB350 a-3") == [recorded["batch"]]


def test_it_counts_them_against_their_caller(client, recorded):
    redis = connect(client.redis_url, 5)
    callers = ["sales", recorded["quotes"]["team"]] if "quotes" in recorded else ["sales"]

    def adds_up(caller):
        jobs = [redis.hmget(key, "owner", "size", "parent", "retention") for key in redis.keys("airsel:job:*")]
        # A job with a parent and a time of its own, or a part of one, is soon dropped and is not counted.
        sizes = [
            size
            for owner, size, parent, time in jobs
            if owner == caller.encode() and not (parent and (time or b"." in parent))
        ]
        return all(sizes) and used_bytes(redis)[caller] == sum(map(int, sizes))

    wait_for(lambda: all(map(adds_up, callers)))


def test_it_keeps_a_callers_webhook_secret_and_columns(client, recorded):
    if not (crm := recorded.get("crm")):
        pytest.skip("The release had neither.")
    with Receiver() as receiver:
        client.stack.command("keys", "webhook", "crm", receiver.url, redis_url=client.redis_url)
        batch = run(caller := client.with_key(crm["key"]), crm["file"])
        assert wait_for(lambda: receiver.posts)[0].event(crm["secret"])["data"]["path"] == batch
    assert all_rows(caller, batch)[0]["unit"] == "12CB350"


def test_it_keeps_a_disabled_webhook_with_its_earlier_secrets(client, recorded):
    then = recorded.get("disabled_webhook") or pytest.skip("The release disabled no webhook.")
    assert trimmed(Endpoints(connect(client.redis_url, 5)).get("erp")._asdict(), then) == then


def test_it_revises_the_batch(client, recorded):
    latest = [recorded["batch"], *recorded.get("revisions", [])][-1]
    first = client.get(f"{recorded['batch']}/rows/2").json()
    revised = revise(client, latest, {"replace": {3: GENERATOR | {"reference": "A-2", "quantity": 9}}})
    assert [(row["unit"], row["quantity"]) for row in all_rows(client, revised)][:2] == [("12CB350", 2), ("12CB350", 9)]
    assert client.get(f"{revised}/rows/2").json() == first
    assert [item["reference"] for item in client.get(f"{revised}/changes").json()["items"]] == ["A-2"]
    assert "12CB350" in pdf_text(download(client, f"{revised}/quote.pdf"))
    assert client.delete(revised).status_code == 204


def test_it_gives_the_same_quotes_lines_offers_and_files(sales, quotes):
    for path, then in quotes["answers"].items():
        assert trimmed(read(sales, path), then) == then, path


def test_it_lists_and_searches_the_quotes_for_their_team_alone(client, sales, quotes):
    def found(query):
        return [f"/v1/quotes/{item['id']}" for item in ask(sales, "GET", f"/v1/quotes?{query}")["items"]]

    paths = quotes["paths"]
    assert found("") == list(reversed(paths.values()))
    assert found("q=erie+220dbb") == [paths["negotiated"]]
    assert (found("status=won"), found("status=lost")) == ([paths["won"]], [paths["lost"]])
    problem(client.get(paths["negotiated"]), 404)


def test_it_shows_the_quotes_in_the_portal(sales, quotes):
    listing = page(sales, "/quotes")
    for path in quotes["paths"].values():
        if not (then := quotes["answers"].get(path)):
            continue  # it was left to the workers
        shown = page(sales, path)
        texts = [then["number"], *(each["text"] for each in then["history"])]
        texts += [each["answer"] for each in then["proposals"]] + [each["unit"] or "" for each in then["lines"]]
        assert [text for text in texts if text not in shown] == []
        assert then["number"] in listing
        assert then["customer"]["name"] in page(sales, f"{path}/details")
        for offer in then["offers"]:
            assert f"{float(offer['total']):,.2f}" in page(sales, f"{path}/offers/{offer['revision']}")
        for line in (each for each in then["lines"] if each["kind"] == "machine" and each["unit"]):
            assert line["unit"] in page(sales, f"{path}/lines/{line['number']}")
    assert "jo@example.com" in page(sales, f"{quotes['paths']['negotiated']}/offers/2")
    assert quotes["answers"][quotes["paths"]["won"]]["number"] in page(sales, quotes["batch"])


def test_it_finishes_the_work_on_a_quote_that_was_queued(sales, quotes):
    path = quotes["paths"]["queued"]
    assert ask(sales, "GET", path)["lines"][0]["unit"] == "225DBB"
    wait_for(lambda: ask(sales, "GET", f"{path}/offers/1")["status"] == "done")
    for file in ("1.pdf", "1/sheets/1.pdf"):  # the offer was issued before the line was edited
        assert "220DBB" in pdf_text(download(sales, f"{path}/offers/{file}"))
    preview = wait_for(lambda: (got := sales.get(f"{path[3:]}/files/draft.pdf")).status_code == 200 and got.content)
    assert "225DBB" in pdf_text(preview)


def test_it_repeats_nothing_and_uses_no_quote_number_twice(sales, quotes):
    path = quotes["paths"]["negotiated"]
    started, issued = (ask(sales, "POST", e["path"], e["body"], Idempotency_Key=e["key"]) for e in quotes["repeats"])
    assert (started["id"], issued["revision"]) == (path[-32:], 2)
    copy = ask(sales, "POST", "/v1/quotes", {"copy": started["id"]})
    assert int(copy["number"][2:]) == int(quotes["last_number"][2:]) + 1
    assert (copy["salesperson"]["name"], copy["salesperson"]["email"]) == ("Ann Lee", "ann@example.com")
    ask(sales, "DELETE", f"/v1/quotes/{copy['id']}")


# The tests from here on change the stored quotes, so they come last.


def test_it_still_shows_a_changed_price_before_the_next_offer(sales, quotes):
    path = quotes["paths"]["repriced"]
    refusal = problem(sales.post(f"{path}/offers"), 409)
    assert quotes["answers"][path]["lines"][0]["changed"][0] in refusal["resized"][0]
    assert ask(sales, "POST", f"{path}/offers")["total"] == quotes["answers"][path]["total"]


def test_it_settles_the_question_about_an_enquiry(sales, quotes):
    path = quotes["paths"]["enquiry"]
    columns = {each["column"]: each["answer"] for each in quotes["answers"][path]["questions"]}
    quote = ask(sales, "POST", f"{path}/reading", {"columns": columns})
    assert quote["questions"] == []
    assert [(line["reference"], bool(line["unit"])) for line in quote["lines"]] == [
        ("A", True),
        ("B", False),
        ("C", False),
    ]


def test_it_edits_a_quote_and_issues_its_next_offer(client, sales, quotes):
    path, removed = quotes["paths"]["negotiated"], quotes["removed"]
    then = quotes["answers"][path]
    lines = {line["reference"]: line for line in then["lines"]}
    link = quotes["answers"][f"{path}/offers/2"]["questions_url"]
    assert "inertia" in answer_questions(sales, link, {"remark": "We order in June."})
    inertia, *remarks = ask(sales, "GET", path)["proposals"]
    assert [each["answer"] for each in remarks] == [then["proposals"][1]["answer"], "We order in June."]
    accepted = ask(sales, "POST", f"{path}/proposals/{inertia['number']}/accept")
    assert (accepted["lines"][1]["request"]["inertia"], accepted["approval"]) == (then["proposals"][0]["answer"], None)
    ask(sales, "POST", f"{path}/lines/{removed['number']}/restore")
    ask(sales, "PATCH", f"{path}/lines/{lines['Kits']['number']}", {"quantity": 7})

    ask(sales, "POST", f"{path}/review")  # a later release sizes the lines again here
    seen = {"If_Match": sales.get(path).headers["ETag"]}
    ask(client.with_key(quotes["keys"]["engineer"]), "POST", f"{path}/approval", **seen)
    offer = ask(sales, "POST", f"{path}/offers")
    total = total_after(then, [*then["lines"], removed], kits=7)
    assert (offer["revision"], Fraction(offer["total"]), offer["approval"]["person"]) == (3, total, "Eva Novak")
    assert offer["changes"][-1] == f"The total was {float(then['total']):,.2f} USD and is now {float(total):,.2f} USD."
    wait_for(lambda: ask(sales, "GET", f"{path}/offers/3")["status"] == "done")
    assert f"{float(total):,.2f}" in pdf_text(download(sales, f"{path}/offers/3.pdf"))
    assert read(sales, f"{path}/offers/2.pdf") == quotes["answers"][f"{path}/offers/2.pdf"]


def total_after(quote, lines, kits):
    """Return what recorded lines come to with another number of kits, worked out with none of Airsel's code."""
    goods = texts = share = 0
    for line in (each for each in lines if each["amount"] and not each["optional"]):
        if line["reference"] == "Kits":
            goods += half_up(kits * Fraction(line["list_price"]) * (1 - Fraction(quote["discount"]) / 100), "USD")
        elif line["percent"]:
            share = Fraction(line["percent"]) / 100
        elif line["kind"] == "text":
            texts += Fraction(line["amount"])
        else:
            goods += Fraction(line["amount"])
    return goods + half_up(goods * share, "USD") + texts
