"""The form holds any request, and shows every field that a duty takes."""

import pytest
from werkzeug.datastructures import MultiDict

import airsel
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.examples import load_examples
from airsel.selection.inputs.fields import COMMON_FIELDS
from airsel.services.portal.draft import FormDraft
from airsel.services.portal.form import Form


def shown(draft):
    return [name for each in Form(draft, {}).sections for names in (each.names, *each.folds.values()) for name in names]


@pytest.mark.parametrize("name", load_examples())
def test_it_gives_an_example_the_same_result(name):
    example = load_examples()[name]
    assert airsel.select(FormDraft.from_request(example).request()) == airsel.select(example)


@pytest.mark.parametrize(
    ("field", "sent", "typed"),
    [
        ("lag", 0, "0"),
        ("lag", 1e-05, "1e-05"),
        ("speed", {"value": 5, "unit": "1/min"}, "5 1/min"),
        ("families", ["dbb", "DBAS/dbav"], "DBB, DBAS, DBAV"),
        ("fail_safe", False, "no"),
        ("fail_safe", 0, "no"),
        ("fail_safe", "Y", "yes"),
        ("fail_safe", None, None),
        ("wear", " New ", "new"),
        ("wear", " ", None),
        ("reference", 1041, "1041"),
    ],
)
def test_it_spells_a_stored_value_as_its_control_does(field, sent, typed):
    assert FormDraft.from_request({"duty": "Stop", field: sent}).values.get(field) == typed


@pytest.mark.parametrize("duty", DUTIES)
def test_it_shows_each_field_of_a_duty_once_and_no_other(duty):
    names = shown(FormDraft(duty))
    assert len(names) == len(set(names))
    assert {*DUTIES[duty].fields} <= set(names) <= {*DUTIES[duty].fields, *COMMON_FIELDS}
    assert ("speed" in names) == (duty != "replace")
    assert [name for each in Form(FormDraft(duty), {}).sections for name in each.folds.get("Other figures", ())] == []


def test_it_hides_a_meaningless_field_unless_it_holds_a_value():
    assert "wear" not in shown(FormDraft("start"))
    assert "wear" in shown(FormDraft("start", values={"wear": "new"}))


def test_it_keeps_the_meaning_of_numbers_when_the_units_change():
    values = {"inertia": "1,500", "shaft_diameter": "1 1/2", "ambient_temperature": "-4", "pressure": "high"}
    draft = FormDraft(
        "stop", "us", values | {"service_factor": "2"}, [{"kind": "linear", "mass": "900", "incline": "15"}]
    )
    assert draft.switch_units("si") == 4
    assert draft.request() == {
        "duty": "stop",
        "units": "si",
        "inertia": "1,500 lb·ft²",
        "shaft_diameter": "1 1/2 in",
        "ambient_temperature": "-4 °F",
        "pressure": "high",
        "service_factor": "2",
        "loads": [{"kind": "linear", "mass": "900 lb", "incline": "15"}],
    }


@pytest.mark.parametrize(
    ("units", "other", "typed", "kept"),
    [
        ("us", "si", "200", "200 short ton"),
        ("us", "si", "1,200 tons", "1,200 short ton"),
        ("si", "us", "200 ton", "200 tf"),
        ("si", "us", "2 MN", "2 MN"),
    ],
)
def test_it_keeps_the_kind_of_ton_when_the_units_change(units, other, typed, kept):
    draft = FormDraft("press_clutch", units, {"tonnage": typed})
    assert (draft.switch_units(other), draft.values) == (typed != kept, {"tonnage": kept})


def test_it_amends_only_fields_that_the_request_can_have():
    draft = FormDraft("stop", "si", {"time": "2", "lag": "1"}, [{"kind": "linear"}])
    posted = {"lag": " ", "loads.0.motion": "level", "loads.0.kind": "x", "loads.1.mass": "1", "units": "us", "x": "1"}
    draft.amend(MultiDict(posted))
    assert draft == FormDraft("stop", "si", {"time": "2"}, [{"kind": "linear", "motion": "level"}])


def test_it_reads_no_more_than_a_hundred_loads():
    form = MultiDict({f"loads.{index}.kind": "rotating" for index in range(150)})
    assert len(FormDraft.from_form("stop", form).loads) == 100
