"""What a customer is asked."""

import random
import re

import pytest

import airsel
from airsel.quotes.questions import about_faults, about_result
from airsel.selection.inputs.fields import FIELDS
from tests.selection.random_machines import random_machines

JARGON = re.compile("|".join(["[Dd]uty", r"\bfield\b", "Required", *(name for name in FIELDS if "_" in name)]))


@pytest.mark.parametrize(
    ("request_", "question"),
    [
        ({"duty": "start", "machine": "Fan"}, "In how many seconds must the fan reach full speed?"),
        ({"duty": "stop", "machine": "{device} <b>"}, "In how many seconds must the machine come to rest?"),
    ],
)
def test_a_missing_time_is_asked_for_in_the_machines_own_terms(request_, question):
    assert [each["text"] for each in about_faults(["time"], request_)] == [question]


def test_whatever_is_left_out_is_asked_as_a_question_without_our_field_names():
    rng, asked = random.Random(1), []
    for request in random_machines(300, seed=5):
        for name in rng.sample(sorted(request), 2):
            del request[name]
        try:
            asked += about_result(airsel.select(request)["questions"], request)
        except airsel.RequestError as error:
            asked += about_faults(error.errors, request)
    texts = {each["text"] for each in asked}
    assert len(texts) > 20
    assert [text for text in texts if "?" not in text or JARGON.search(text)] == []
