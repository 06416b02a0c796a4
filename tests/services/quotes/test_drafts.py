"""Working on a quote through the API."""

import io
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import airsel
from airsel.quotes.records import Actor
from airsel.services.actions.quoting import drafts
from airsel.services.actions.quoting.editing import Guard, Member, idempotency
from tests.quotes import ledger
from tests.quotes.site import BRAKE
from tests.workers.batches.quotes import GENERATOR, csv_rows

FREIGHT = {"description": "Freight", "unit_price": "450"}
NO_WAIT = {"Prefer": "wait=0"}


def test_it_prices_every_kind_of_line_and_leaves_the_result_alone(office):
    lines = [{"request": BRAKE | {"quantity": 2}}, {"model": "220DBB", "optional": True}, {"part_number": "416059"}]
    path = office.ann.quote(*lines, {"part_number": "VK-12", "discount": 0}, FREIGHT, discount=10)
    quote = office.ann.get(path)
    assert [(line["kind"], line["quantity"], line["amount"]) for line in quote["lines"]] == [
        ("machine", 2, "19800.54"),  # 2 × 11,000.30 less a tenth
        ("unit", 1, "9900.27"),
        ("part", 1, "1080.18"),
        ("item", 1, "385.55"),
        ("text", 1, "450.00"),
    ]
    assert (quote["number"], quote["status"], quote["total"]) == ("Q-0001", "draft", "21716.27")
    before = office.ann.get(f"{path}/lines/1")["result"]
    assert before == airsel.select(BRAKE | {"quantity": 2})
    with office.no_workers():
        edited = office.ann.patch(f"{path}/lines/1", {"unit_price": "10000", "quantity": 3, "delivery": 10})
    assert (edited["amount"], edited["total"], edited["delivery"]) == ("27000.00", "28915.73", "10 days")
    assert (office.ann.get(f"{path}/lines/1")["result"], office.ann.get(path)["offers"]) == (before, [])
    assert [row["amount"] for row in csv_rows(office.ann.get(f"{path}/lines.csv"))][::4] == ["27000.00", "450.00"]


def test_seeded_quotes_come_to_what_a_separate_calculation_gives(office):
    rng = random.Random(7)
    for _ in range(12):
        lines, details = [ledger.random_line(rng) for _ in range(rng.randint(2, 25))], ledger.random_details(rng)
        path = office.ann.quote(*lines, **details)
        office.ann.patch(f"{path}/lines/2", change := ledger.random_terms(rng))
        office.ann.call("DELETE", f"{path}/lines/1")
        assert Fraction(office.ann.get(path)["total"]) == ledger.total([lines[1] | change, *lines[2:]], details)


def test_machines_are_sized_by_the_workers_and_an_edit_meanwhile_wins(office):
    with office.no_workers():
        created = office.ann.call("POST", "/v1/quotes", {"lines": [{"request": BRAKE}]}, **NO_WAIT)
        assert (created.json["lines"][0]["status"], created.json["total"]) == ("sizing", "0.00")
        path = created.headers["Location"]
        office.ann.patch(f"{path}/lines/1", {"request": GENERATOR}, If_Match=created.headers["ETag"], **NO_WAIT)
    quote = office.ann.get(path)
    assert (quote["lines"][0]["unit"], quote["sizing_count"], quote["version"]) == ("12CB350", 0, 2)


def test_a_machine_with_several_brakes_counts_them_all(office):
    path = office.ann.quote({"request": {"duty": "hold", "torque": 9000, "speed": 90, "brakes": 2, "quantity": 3}})
    assert office.ann.get(path)["lines"][0]["quantity"] == 6
    assert office.ann.patch(f"{path}/lines/1", {"quantity": 3})["cautions"] == [
        "each machine needs 2, and the quantity is 3"
    ]


def test_it_names_each_fault_by_its_line_and_stores_nothing(office):
    lines = [{"request": BRAKE | {"speed": "fast"}}, {}, {"model": "999X"}, {"request": BRAKE, "model": "220DBB"}]
    assert list(office.ann.post("/v1/quotes", {"lines": lines}, status=422)["errors"]) == [
        "lines.0.request.speed",
        "lines.1.description",
        "lines.2.model",
        "lines.3.model",
    ]
    faulty = {"customer": {"email": "nobody"}, "currency": "euro", "valid_until": "soon", "lines": [{"quantity": 0}]}
    assert set(office.ann.post("/v1/quotes", faulty, status=422)["errors"]) == {
        "customer.email",
        "currency",
        "valid_until",
        "lines.0.quantity",
    }
    no_rate = {"currency": "EUR", "lines": [{"model": "220DBB"}]}
    assert list(office.ann.post("/v1/quotes", no_rate, status=422)["errors"]) == ["exchange_rate"]
    assert office.ann.get("/v1/quotes")["items"] == []
    assert office.ann.get(office.ann.quote(FREIGHT))["number"] == "Q-0001"


def test_of_edits_at_once_none_is_lost(office):
    path = office.ann.quote(*[FREIGHT] * 12)
    with ThreadPoolExecutor(6) as pool:
        edits = [pool.submit(office.ann.patch, f"{path}/lines/{n}", {"quantity": n}) for n in range(1, 13)]
        edits += [pool.submit(office.bo.post, f"{path}/lines", {"request": BRAKE}) for _ in range(4)]
        assert all(each.result() for each in edits)
    quote = office.ann.get(path)
    assert [line["number"] for line in quote["lines"]] == list(range(1, 17))
    assert Fraction(quote["total"]) == 78 * 450 + 4 * Fraction("11000.30")


def test_the_later_of_two_edits_of_one_version_is_refused(office):
    path = office.ann.quote(FREIGHT)
    tag = office.ann.call("GET", path).headers["ETag"]
    office.bo.patch(f"{path}/lines/1", {"discount": 5}, If_Match=tag)
    for method, where, body in [
        ("PATCH", "/lines/1", {"discount": 9}),
        ("PATCH", "", {"note": "Late"}),
        ("POST", "/lines", FREIGHT),
        ("DELETE", "/lines/1", None),
        ("POST", "/offers", None),
        ("DELETE", "", None),
    ]:
        office.ann.call(method, path + where, body, status=412, If_Match=tag)
    assert office.ann.history(path)[-1] == ("Bo Chen", "Changed line 1: discount from not set to 5 %.")


def test_a_repeat_with_its_key_adds_nothing(office):
    made = [office.ann.post("/v1/quotes", {"lines": [FREIGHT]}, Idempotency_Key="a")["id"] for _ in range(2)]
    path = f"/v1/quotes/{made[0]}"
    added = [office.ann.post(f"{path}/lines", FREIGHT, Idempotency_Key="b")["number"] for _ in range(2)]
    issued = [office.ann.post(f"{path}/offers", Idempotency_Key="c")["revision"] for _ in range(2)]
    assert (made[1], added, issued) == (made[0], [2, 2], [1, 1])
    office.ann.post(f"{path}/lines", {"model": "220DBB"}, status=422, Idempotency_Key="b")


@pytest.mark.parametrize(
    ("method", "where", "body", "other"),
    [
        ("PATCH", "", {"comment": "Rang them."}, {"comment": "Wrote to them."}),
        ("PATCH", "/lines/1", {"quantity": 2}, {"quantity": 3}),
        ("DELETE", "/lines/1", None, None),
        ("POST", "/rebate", {"total": "400"}, {"total": "300"}),
    ],
)
def test_a_change_repeated_with_its_key_is_made_once(office, method, where, body, other):
    path = office.ann.quote(FREIGHT)
    for _ in range(2):
        office.ann.call(method, path + where, body, If_Match='"1"', Idempotency_Key="a")
    if other:
        office.ann.call(method, path + where, other, status=422, Idempotency_Key="a")
    office.ann.call("DELETE", path, status=422, Idempotency_Key="a")
    assert office.ann.get(path)["version"] == 2


def test_the_repeat_of_a_change_that_altered_nothing_does_not_undo_a_later_one(office):
    path = office.ann.quote(FREIGHT, note="First")
    office.ann.patch(path, {"note": "First"}, Idempotency_Key="a")
    office.bo.patch(path, {"note": "Second"})
    assert office.ann.patch(path, {"note": "First"}, Idempotency_Key="a")["note"] == "Second"


def test_a_quote_is_deleted_with_a_key_when_redis_is_full(office):
    path = office.ann.quote(FREIGHT)
    limit = office.store.redis.config_get("maxmemory")["maxmemory"]
    with office.no_workers():
        office.store.redis.config_set("maxmemory", 1)
        try:
            drafts.delete(Member(office.store, "north", Actor("Ann Lee")), path[-32:], Guard(1, idempotency("a")))
        finally:
            office.store.redis.config_set("maxmemory", limit)
    office.ann.get(path, status=404)


def test_a_copy_for_another_customer_has_the_lines_and_nothing_of_the_first(office):
    customer = {"name": "Erie Stamping", "address": "1 Erie Way", "email": "buyer@erie.example.com"}
    path = office.ann.quote({"request": BRAKE}, FREIGHT, FREIGHT, customer=customer, reference="Erie 7", discount=5)
    office.ann.call("DELETE", f"{path}/lines/2")
    office.eva.post(f"{path}/approval")
    office.ann.post(f"{path}/offers")
    copy = office.bo.call("POST", "/v1/quotes", {"copy": path[-32:], "customer": "Lakeside"})
    assert "erie" not in copy.text.lower()
    wanted = {"number": "Q-0002", "status": "draft", "approval": None, "offers": [], "total": "10900.29"}
    assert {name: copy.json[name] for name in wanted} == wanted
    assert copy.json["salesperson"]["name"] == "Bo Chen"


def test_it_lists_and_searches_a_teams_quotes_and_no_others(office):
    first = office.ann.quote({"request": BRAKE | {"reference": "Shear 4"}}, customer="Łódź Mills")
    second, third = office.bo.quote(FREIGHT), office.bo.quote({"part_number": "VK-12"})
    assert office.rival.get(office.rival.quote(FREIGHT))["number"] == "Q-0001"
    office.ann.patch(second, {"status": "lost"})
    office.ann.patch(second, {"status": "offered"}, status=422)

    def found(query):
        return [f"/v1/quotes/{each['id']}" for each in office.eva.get(f"/v1/quotes?{query}")["items"]]

    assert (found(""), found("status=lost"), found("status=draft")) == (
        [third, second, first],
        [second],
        [third, first],
    )
    assert found("q=lodz+shear+220dbb") == found("q=q-0001") == [first]
    office.ann.post(f"{first}/lines", {"part_number": "VK-12"})
    assert found("q=valve") == [third, first]
    assert office.ann.get(office.ann.get("/v1/quotes?limit=2")["next"])["items"][0]["customer"]["name"] == "Łódź Mills"
    office.rival.post("/v1/quotes", {"copy": first[-32:]}, status=404)


def test_a_batch_becomes_a_quote_whose_rows_keep_their_doubts(office):
    text = "Tag,Duty,Power (hp),RPM,Rig air (psi),Remarks\nA,transmit,50,900,80,Paint it blue\nB,transmit,x,900,80,\n"
    headers = {"Authorization": f"Bearer {office.ann.key}", "Prefer": "wait=20"}
    file = (io.BytesIO(text.encode()), "rfq.csv")
    batch = office.client.post("/v1/batches", data={"file": file, "customer": "Acme"}, headers=headers).json
    office.rival.post("/v1/quotes", {"batch": batch["id"]}, status=404)
    path = office.ann.quote(batch=batch["id"])
    quote = office.ann.get(path)
    assert (quote["customer"]["name"], [line["status"] for line in quote["lines"]]) == (
        "Acme",
        ["provisional", "invalid"],
    )
    assert quote["lines"][0]["unread"] == ['Remarks: "Paint it blue"']
    mended = office.ann.patch(f"{path}/lines/2", {"request": quote["lines"][1]["request"] | {"power": "60 hp"}})
    assert mended["status"] == "provisional"  # nobody has said what its rig air is
    (question,) = quote["questions"]
    answered = office.ann.post(f"{path}/reading", {"columns": {question["column"]: question["answer"]}})
    assert [line["status"] for line in answered["lines"]] == ["selected", "selected"]
    assert office.ann.post(f"{path}/review")["unread"] == ['Line 1: Remarks: "Paint it blue"']
    assert office.ann.get(f"/v1/batches/{batch['id']}")["revision"] == 1
