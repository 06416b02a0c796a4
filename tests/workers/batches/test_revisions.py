"""A quote's revisions, through the API."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.service import problem
from tests.workers.batches.quotes import (
    GENERATOR,
    HEADER,
    all_rows,
    archive,
    csv_rows,
    download,
    generators,
    pdf_text,
    revise,
    run,
)

ROWS = "A,engine,1200,200,generator,1,North\nB,engine,fast,200,generator,1,South\nC,engine,1200,200,generator,3,East\n"


def changes(client, path):
    return client.get(f"{path}/changes").json()["items"]


def brief(items):
    return [(item["change"], item["row"], item["reference"]) for item in items]


def fields(item):
    return {each["field"]: (each["before"], each["after"]) for each in item["fields"]}


def everything(client, path):
    rows = all_rows(client, path)
    return rows, [client.get(f"{path}/rows/{row['row']}").json() for row in rows], changes(client, path)


def test_edits_make_a_revision_and_leave_the_earlier_one(service):
    first = run(service, HEADER + ROWS, reference="Mill")
    before = everything(service, first)
    edits = {
        "replace": {"3": GENERATOR | {"reference": "B"}},
        "remove": [4],
        "add": [GENERATOR | {"reference": "D", "pressure": 110}],
    }
    second = revise(service, first, edits, customer="Acme")
    batch = service.get(second).json()
    assert [batch[key] for key in ("revision", "previous", "reference", "customer")] == [2, first[-32:], "Mill", "Acme"]
    assert [batch[key] for key in ("total", "done", "invalid", "pending")] == [3, 3, 0, 0]
    assert [(row["row"], row["unit"]) for row in all_rows(service, second)] == [(n, "12CB350") for n in (2, 3, 5)]
    assert everything(service, first) == before
    assert service.get(first).json()["latest"] == batch["id"]
    assert [item["revision"] for item in service.get(f"{first}/revisions").json()["items"]] == [1, 2]

    fixed, added, removed = items = changes(service, second)
    assert brief(items) == [("changed", 3, "B"), ("added", 5, "D"), ("removed", 4, "C")]
    assert fields(fixed)["speed"] == ("fast", "1200 rpm")
    assert (fixed["before"]["status"], fixed["before"]["unit"], fixed["after"]["unit"]) == ("invalid", None, "12CB350")
    assert (added["before"], added["after"]["inputs"]) == (None, edits["add"][0])
    assert (removed["before"]["quantity"], removed["after"]) == (3, None)

    lines = csv_rows(download(service, f"{second}/results.csv"))
    assert [(line["Site"], line["pressure"]) for line in lines] == [("North", ""), ("South", ""), ("", "110")]
    sheets = archive(download(service, f"{second}/sheets.zip"))
    assert ["12CB350" in pdf_text(sheets.read(name)) for name in sheets.namelist()] == [True] * 3


def test_the_rows_of_a_file_are_matched_by_reference(service):
    same = "engine,1200,200,generator"
    first = run(service, f"{HEADER}A,{same},1\nP,{same},1\nP,{same},2\n,{same},7\nB,{same},1\nGone,{same},1\n")
    same = "generator,200 hp,1200 rpm,engine"
    text = (
        f"Qty,Reference,Drive,Power,Speed,Duty\n1,New,{same}\n4,B,{same}\n7,,{same}\n2,P,{same}\n5,P,{same}\n1,A,{same}"
    )
    second = revise(service, first, text)
    items = changes(service, second)
    assert brief(items) == [("added", 2, "New"), ("changed", 3, "B"), ("changed", 6, "P"), ("removed", 7, "Gone")]
    assert [fields(item) for item in items[1:3]] == [{"quantity": ("1", "4")}, {"quantity": ("1", "5")}]
    assert [items[1][side]["row"] for side in ("before", "after")] == [6, 3]
    rows, whole, _ = everything(service, second)
    assert [(row["row"], row["quantity"]) for row in rows] == list(enumerate([1, 4, 7, 2, 5, 1], 2))
    assert [row["result"]["quantity"] for row in whole] == [1, 4, 7, 2, 5, 1]


@pytest.mark.parametrize("name", ["results.csv", "results.xlsx"])
def test_json_edits_keep_their_meaning_in_a_metric_file_with_decimal_commas(service, name):
    first = run(service, "Reference;Duty;Speed (rpm);Power (kW);Drive\nA;engine;1.200;149,1;generator\n")
    bare = GENERATOR | {"reference": "1.5", "power": 200, "speed": "1,200", "pressure": "110.000", "units": "us"}
    bare["auxiliary_power"] = {"value": 1.125, "unit": "kW"}
    second = revise(service, first, {"add": [bare, GENERATOR | {"reference": "C", "speed": "1,200 rpm"}]})
    rows = all_rows(service, second)
    assert [(row["reference"], row["unit"]) for row in rows] == [("A", "12CB350"), ("1.5", "12CB350"), ("C", None)]
    assert "two ways" in rows[2]["errors"]["speed"][0]
    third = revise(service, second, {"remove": [4]})
    assert changes(service, revise(service, third, download(service, f"{third}/{name}"), name=name)) == []


def test_of_two_edits_at_once_the_later_is_told(service):
    first = run(service, generators(3))
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda row: service.post(f"{first}/revisions", json={"remove": [row]}), (1, 2, 3)))
    won, *lost = sorted(answers, key=lambda answer: answer.status_code)
    assert (won.status_code, won.json()["revision"]) == (202, 2)
    assert [problem(answer, 409)["latest"] for answer in lost] == [won.json()["id"]] * 2


def test_a_repeat_gives_the_first_revision_and_an_edit_may_follow_at_once(service):
    first, key = run(service, generators(1)), {"Idempotency-Key": uuid.uuid4().hex}
    made, again = (service.post(f"{first}/revisions", json={"add": [GENERATOR]}, headers=key) for _ in range(2))
    assert made.json()["id"] == again.json()["id"]
    problem(service.post(f"{first}/revisions", json={"remove": [1]}, headers=key), 422)
    assert service.get(revise(service, made.headers["Location"], {"remove": [1]})).json()["revision"] == 3


def test_faulty_edits_are_named_and_store_nothing(service):
    first = run(service, generators(2))
    for edits, field in [
        ([], "request"),
        ({}, "request"),
        ({"delete": [1]}, "delete"),
        ({"add": GENERATOR}, "add"),
        ({"add": [None]}, "add"),
        ({"replace": {"one": GENERATOR}}, "replace"),
        ({"replace": {"9": GENERATOR}}, "replace"),
        ({"remove": [True]}, "remove"),
        ({"remove": [1, 2]}, "remove"),
        ({"remove": [1], "replace": {"1": GENERATOR}}, "remove"),
    ]:
        assert list(problem(service.post(f"{first}/revisions", json=edits), 422)["errors"]) == [field], edits
    assert "file" in problem(service.post(f"{first}/revisions", files={"file": ("a.csv", "")}), 422)["errors"]
    assert service.get(first).json()["latest"] == first[-32:]
    odd = [{}, {"loads": [1], "speed": {"value": [], "unit": 1}}, {"loads": [{"a.b": 1}], "loads.x.y": 1}]
    second = revise(service, first, {"replace": {"1": odd[1], "2": odd[2]}, "add": odd[:1]})
    assert [item["after"]["status"] for item in changes(service, second)] == ["invalid"] * 3


def test_deleting_a_revision_leaves_the_others_whole(service):
    paths = [run(service, generators(25))]
    for row in (1, 2, 21):
        paths.append(revise(service, paths[-1], {"replace": {row: GENERATOR | {"quantity": 2}}}))
    kept = everything(service, paths[2])
    for path in (paths[0], paths[3], paths[1]):
        assert service.delete(path).status_code == 204
    assert everything(service, paths[2]) == kept
    last = revise(service, paths[2], {"remove": [3]})
    assert service.get(last).json()["revision"] == 5
    assert service.delete(last, params={"all_revisions": "true"}).status_code == 204
    problem(service.get(paths[2]), 404)


def test_a_search_finds_the_reference_customer_and_model(service):
    mark = uuid.uuid4().hex
    request = GENERATOR | {"reference": f"R-{mark}", "customer": "Müller & Söhne"}
    selection = service.select(request)["id"]
    first = run(service, [request | {"reference": f"{mark}-{n}"} for n in range(70)], reference="Pumps")
    second = revise(service, first, {"add": [GENERATOR]}, customer="Globex")

    def found(route, q, **more):
        return [item["id"] for item in service.get(route, params={"q": q, **more}).json()["items"]]

    for words in ("r-", "MULLER söhne", "12cb350"):
        assert found("/v1/selections", f"{words} {mark}") == [selection]
    assert found("/v1/selections", f"globex {mark}") == found("/v1/selections", mark, reference="müller") == []
    for words in ("pumps", "müller", "12CB350", f"{mark}-69"):
        assert found("/v1/batches", f"{words} {mark}") == [second[-32:], first[-32:]]
    assert found("/v1/batches", f"globex {mark}") == found("/v1/batches", mark, latest="true") == [second[-32:]]


def test_prices_are_on_both_sides_of_a_change_and_on_the_quotation(stack):
    # A 215DBB is element 146337 with gear 415302. A 209DBB has no price.
    (site := stack.folder / "site").mkdir()
    (site / "prices.csv").write_text("part_number,price,currency\n146337,1000.10,EUR\n415302,0.20,EUR\n")
    stack.redis()
    stack.worker("exports", catalog_dir=site, site_terms=r"Ex works.\nNet 30 days.")
    api, brake = stack.api(), {"duty": "hold", "speed": 120, "torque": 1000, "model": "215DBB", "customer": "Acme"}
    first = run(api, [brake, brake | {"model": "209DBB"}])
    second = revise(api, first, {"replace": {1: brake | {"quantity": 3}}})
    [item] = changes(api, second)
    assert [item[side]["line_price"] for side in ("before", "after")] == ["1000.30", "3000.90"]
    text = pdf_text(download(api, f"{second}/quote.pdf"))
    for words in ("Acme", "Revision 2", "1,000.30", "3,000.90 EUR", "leaves out item 2", "Ex works. Net 30 days."):
        assert words in text
