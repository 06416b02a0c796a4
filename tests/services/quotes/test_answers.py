"""The link through which a customer answers."""

from html import unescape
from urllib.parse import urlsplit

import pytest

from airsel.selection.inputs.examples import load_examples
from tests.services.portal.browsing import hidden_fields

HOIST = load_examples()["crane-hoist"] | {"inertia": None}


@pytest.fixture
def asked(office):
    """A quote's address, and the link to the questions of its first offer."""
    lines = [{"request": HOIST}, {"request": HOIST | {"model": "215DBB"}, "optional": True}]
    path = office.ann.quote(*lines, {"description": "Secret freight", "unit_price": "4711"}, customer="Erie")
    link = urlsplit(office.ann.post(f"{path}/offers")["questions_url"])
    return path, f"{link.path}?{link.query}"


def answer(office, link, **answers):
    hidden = hidden_fields(office.client.get(link).text)
    return office.client.post(link, data=hidden | {name.removeprefix("q"): text for name, text in answers.items()})


def test_it_shows_the_questions_and_nothing_else(office, asked):
    path, link = asked
    page = unescape(office.client.get(link).text)
    assert page.count("What is the inertia of the motor") == 1
    assert [each for each in ("Secret", "4711", "4,711", "DBB", 'href="/quotes', "north") if each in page] == []
    token = link.partition("?")[2]
    second = urlsplit(office.ann.post(f"{path}/offers")["questions_url"]).path
    for address in (f"{second}?{token}", f"{path}?{token}", f"{path}/offers/1.pdf?{token}", link[:-1] + "x", second):
        assert office.client.get(address).status_code == 403, address
    office.ann.get(link.partition("?")[0], status=403)
    office.ann.call("DELETE", path)
    assert office.client.get(link).status_code == 404


def test_an_answer_changes_nothing_until_it_is_accepted(office, asked):
    path, link = asked
    office.eva.post(f"{path}/approval")
    before = office.ann.get(path)
    refused = answer(office, link, q0="heavy", remark="Call me")
    assert (refused.status_code, "Call me" in refused.text, office.ann.get(path)["proposals"]) == (422, True, [])
    for figure in ("9", "0.6", "0.6"):
        assert answer(office, link, q0=figure, remark="<b>Call</b> me").status_code == 303
    quote = office.ann.get(path)
    assert (quote["lines"], quote["approval"]) == (before["lines"], before["approval"])
    remark, inertia = quote["proposals"]
    assert (inertia["answer"], inertia["lines"], remark["acceptable"]) == ("0.6 kg·m²", [1, 2], False)

    office.bo.post(f"{path}/proposals/{remark['number']}/accept", status=409)
    office.bo.call("DELETE", f"{path}/proposals/{remark['number']}")
    quote = office.bo.post(f"{path}/proposals/{inertia['number']}/accept")
    assert [line["request"]["inertia"] for line in quote["lines"][:2]] == ["0.6 kg·m²"] * 2
    assert (quote["lines"][0]["status"], quote["approval"], quote["proposals"]) == ("selected", None, [])
    assert any(person == "Bo Chen" and "<b>Call</b> me" in text for person, text in office.ann.history(path))
    office.bo.post(f"{path}/proposals/{inertia['number']}/accept", status=404)
