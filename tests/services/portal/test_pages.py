"""The portal over plain HTTP: guards, statuses and what each page says."""

import re
import secrets

import pytest

from airsel.catalog import default_catalog
from airsel.selection.inputs.examples import load_examples
from airsel.services.portal.form import in_plain_words
from tests.services.portal.browsing import PRESS, Visitor, page_of, text_of

STOP = {"speed": "600", "inertia": "40", "time": "2"}


@pytest.fixture
def visitor(service):
    return Visitor(service)


def count(service, reference):
    return len(service.get("/v1/selections", params={"reference": reference}).json()["items"])


@pytest.mark.parametrize("name", load_examples())
def test_it_shows_an_example_and_its_result(service, visitor, name):
    example = load_examples()[name]
    assert f'value="{example["reference"]}"' in visitor.get(f"/new/{example['duty']}?example={name}").text
    job = service.select(example)
    result, words = job["result"], text_of(visitor.get(f"/selections/{job['id']}"))
    for sentence in [result["summary"], *result["warnings"], *result["to_confirm"], *result["assumptions"]]:
        assert words.count(" ".join(in_plain_words(sentence).split())) == 1, sentence
    assert [unit["name"] for unit in result["rejected"] + result["also_fit"] if f" {unit['name']} " not in words] == []


def test_it_previews_the_form_of_each_machine_with_no_fault_but_blanks(visitor):
    links = re.findall(r'href="(/new/\w+\?kind=\w+)"', visitor.get("/").text)
    assert len(links) == 10
    for link in links:
        words = text_of(visitor.get(link))
        assert ("as soon as the form has enough" in words, "is not the name of a machine" in words) == (True, False)


def test_it_finds_a_selection_by_its_customer_or_model(service, visitor):
    customer = secrets.token_hex(4)
    service.select(PRESS | {"customer": f"{customer} Forge", "model": "325DBB"})
    assert [customer in text_of(visitor.get(f"/selections?q={q}")) for q in ("forge", "325dbb", "16E")] == [
        True,
        True,
        False,
    ]


def test_it_has_a_page_for_every_family_and_model(visitor):
    catalog = default_catalog()
    for family in catalog.families:
        links = set(re.findall(r'href="(/catalog/units/[^"#]+)', visitor.get(f"/catalog/families/{family}").text))
        assert len(links) == len({unit.model for unit in catalog.units if unit.family.name == family})
        assert {visitor.get(link).status_code for link in links} == {200}


def test_it_shows_the_catalog_in_the_units_chosen_last(visitor):
    assert "21,500 lb·in" in text_of(visitor.get("/catalog/units/16E475"))
    visitor.get("/catalog?units=si")
    assert "2429 N·m" in text_of(visitor.get("/catalog/units/16E475"))  # 21,500 × 0.112985
    assert 'name="units" value="si"' in visitor.get("/new/stop").text


def test_it_marks_catalog_figures_that_are_not_published(visitor):
    assert re.search(r"14CB400 \S+ [\d,]+ lb·in † \d+ rpm †", text_of(visitor.get("/catalog/families/CB")))


def test_it_queues_a_form_once_until_it_is_changed(service, visitor):
    fields = STOP | {"reference": secrets.token_hex()}
    first, second = (visitor.post("/new/stop", fields).headers["Location"] for _ in range(2))
    assert first == second
    assert visitor.post("/new/stop", fields | {"time": "3"}).headers["Location"] != first
    assert count(service, fields["reference"]) == 2


@pytest.mark.parametrize(
    "forgery",
    [
        {"fields": {"csrf_token": None}},
        {"fields": {"csrf_token": "0" * 32}},
        {"fields": {"csrf_token": "é"}},
        {"headers": {"Cookie": "other=1"}},
        {"headers": {"Sec-Fetch-Site": "cross-site"}},
    ],
)
def test_it_refuses_a_forged_post(service, visitor, forgery):
    fields = STOP | {"reference": secrets.token_hex()} | forgery.get("fields", {})
    response = visitor.post("/new/stop", fields, headers=forgery.get("headers"))
    assert (response.status_code, "Not allowed" in text_of(response)) == (403, True)
    assert count(service, fields["reference"]) == 0


@pytest.mark.parametrize(
    "path",
    [
        "/nothing",
        "/new/fly",
        "/new/stop?example=press-brake",
        "/selections/123",
        "/selections/123/sheet.pdf",
        "/selections?cursor=x",
        "/batches/123",
        "/batches/123/rows/1/edit",
        "/batches/add",
        "/batches/add?selection=123",
        "/catalog/units/99X",
    ],
)
def test_it_answers_a_wrong_address_with_a_page(visitor, path):
    response = visitor.get(path)
    assert (response.status_code, "Page not found" in text_of(response)) == (404, True)
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")


def test_it_leaves_the_api_its_problem_documents(visitor):
    for path in ("/v1/nothing", "/v1/selections/123"):
        assert visitor.get(path).headers["Content-Type"] == "application/problem+json"


def test_it_names_the_limit_of_an_upload_or_refuses_a_long_form(visitor):
    response = visitor.post("/batches/new", {}, files={"file": ("big.csv", b"x" * (21 << 20))})
    assert (response.status_code, "over the limit of 20 MB" in text_of(response)) == (413, True)
    response = visitor.post("/new/stop", STOP | {"notes": "x" * 300_000})
    assert (response.status_code, "Too large" in text_of(response)) == (413, True)


def test_it_pages_through_the_history_of_a_reference(service, visitor):
    tag = secrets.token_hex(4)
    for number in range(27):
        service.submit(PRESS | {"model": "220DBB", "reference": f"{tag}-{number}"})
    first = visitor.get(f"/selections?reference={tag.upper()}").text
    second = visitor.get(re.search(r'href="([^"]+)">Older', first)[1].replace("&amp;", "&")).text
    assert re.findall(rf"{tag}-(\d+)", first + second) == [str(number) for number in range(26, -1, -1)]


def test_it_runs_an_alternative_without_mailing_it(service, visitor):
    path = page_of(service, PRESS | {"email": "buyer@example.com"})
    job = service.ended("/v1" + visitor.post(f"{path}/again", {"model": "320DBB"}).headers["Location"])
    assert (job["result"]["selection"]["model"], job["email"]) == ("320DBB", None)


def test_it_keeps_what_was_typed_when_the_service_refuses(stack):
    server = stack.redis()
    visitor = Visitor(stack.api(max_queue=1, rate_limit=3))

    def post(time):
        response = visitor.post("/new/stop", STOP | {"time": time, "loads.0.kind": "rotating", "loads.0.gd2": "7.25"})
        if response.status_code != 303:
            assert f'name="time" value="{time}"' in response.text
            assert 'name="loads.0.gd2" value="7.25"' in response.text
            assert "That did not go through" in text_of(response)
            assert int(response.headers["Retry-After"]) > 0
        return response.status_code

    assert [post("1"), post("2"), post("3")] == [303, 503, 429]
    assert "Too many requests" in text_of(visitor.get("/"))
    server.kill()
    assert post("4") == 503
    assert "The service is busy or restarting" in text_of(visitor.get("/selections"))
