"""The air system for a duty, and the notes on installing and upkeep."""

import math
from typing import get_args

import pytest

from airsel.catalog import default_catalog
from airsel.catalog.guidance import OF_THE_DUTY, OF_THE_UNIT, Topic
from airsel.catalog.tables import table
from airsel.selection.inputs.fields import FIELDS
from tests.selection.cases import example, run, says, settings

STOP = {"duty": "stop", "speed": 300, "inertia": 750, "time": 0.4, "service_factor": 1, "model": "215DBB"}
HOLD = {"duty": "hold", "torque": 100}
CLUTCH = {"duty": "transmit", "speed": 100, "torque": 100}


def air(result):
    return result["selection"]["air_system"]


def devices(result):
    return {device["kind"]: device["figures"] for device in air(result)["devices"]}


def notes(**request):
    unit = run(**request)["selection"]
    return [note["text"] for note in [*unit["air_system"]["notes"], *unit["installing"], *unit["upkeep"]]]


@pytest.mark.parametrize(
    ("request_", "after_the_receiver"),
    [
        (example("conveyor-hold"), "valve brake"),
        (example("crane-hoist"), "valve quick_release brake"),
        (example("press-clutch"), "valve quick_release rotorseal clutch"),
        (example("fan-start"), "bypassed_regulator valve rotorseal clutch"),
        (example("engine-generator"), "valve flow_control rotorseal clutch"),
        (example("unwind-tension"), "regulator valve rotorseal brake"),
        (example("unwind-tension", roll_weight=1500, time=8), "bypassed_regulator valve rotorseal brake"),
        (example("press-brake", families=["DBAV"]), "valve flow_control quick_release brake"),
        (example("fan-start", machine="belt conveyor"), "bypassed_regulator modulating_valve rotorseal clutch"),
    ],
)
def test_each_duty_has_its_own_devices(request_, after_the_receiver):
    kinds = [device["kind"] for device in air(run(**request_))["devices"]]
    assert kinds == f"filter regulator check_valve receiver {after_the_receiver}".split()


def test_a_clutch_that_starts_gently_has_both_its_pressures():
    result = run("fan-start")
    engaging = float(devices(result)["bypassed_regulator"][0].removesuffix(" bar"))
    assert (devices(result)["regulator"], engaging) == (
        ["6 bar"],
        pytest.approx(settings(result)["pressure_setting"], 0.01),
    )


def test_a_press_has_one_receiver_for_both_units():
    # Section E: the cavity of a 220DC is 160 in³ with worn linings, and that of a 215DBB is 75 in³.
    results = [run("press-clutch"), run("press-clutch", duty="press")]
    assert [result["selection"]["model"] for result in results] == ["220DC", "215DBB"]
    for result in results:
        assert result["selection"]["installation"]["receiver_volume"]["value"] == pytest.approx(20 * (160 + 75))
        assert devices(result)["regulator"] == ["80 psi"]
    assert devices(run("press-brake"))["receiver"][0] == "over 2660 in³"  # its clutch is not known


def test_the_least_valve_is_that_of_a_calculation_by_hand():
    # A 215DBB has Wk² = 10 lb·ft², a cavity of 75 in³, releases at 60 psi and gives 0.66 of its rating when worn.
    at_once = 760 * 300 / (25.58 * 0.66 * 57_000)
    longest_rise = 2 * (0.4 - at_once)  # a straight ramp loses half its time
    assert longest_rise < 0.4
    rise_at_cv_1 = 75 / 250.2 * (math.log(74.7 / 19.7) + 0.06)
    least = rise_at_cv_1 / longest_rise
    assert least <= air(run(**STOP))["least_valve_cv"] <= 1.1 * least


@pytest.mark.parametrize("name", ["press-brake", "hoist-stop", "fan-start", "marine-reverse"])
def test_the_unit_passes_with_the_least_valve_and_fails_with_less(name):
    first = run(name)
    cv, same = air(first)["least_valve_cv"], {key: first["selection"][key] for key in ("model", "arrangement")}
    with_it = run(name, **same, valve_cv=cv, rise_time=None)
    assert air(with_it)["least_valve_cv"] == cv
    assert run(name, **same, valve_cv=0.9 * cv, rise_time=None)["verdict"] == "no_fit"
    if proviso := devices(first)["valve"][1:]:
        assert float(proviso[0].split()[3]) == pytest.approx(settings(with_it)["pressure_setting"], 0.01)
    else:
        assert settings(with_it)["pressure_setting"] == settings(first)["pressure_setting"]


@pytest.mark.parametrize("request_", [{**HOLD, "model": "215DBB"}, CLUTCH, {**STOP, "model": "16CB500"}])
def test_there_is_no_least_valve_without_a_limit_or_a_cavity(request_):
    assert air(run(**request_))["least_valve_cv"] is None


@pytest.mark.parametrize(
    ("request_", "said", "not_said"),
    [
        ({**HOLD, "model": "115DBB"}, ["cannot be adjusted", "horizontal", "pressure switch"], ["Shore", "Drill"]),
        ({**HOLD, "model": "215DBB"}, ["Adjust the brake for it", "interference", "Guard"], ["cannot be adjusted"]),
        ({**HOLD, "model": "217DBAS"}, ["once", "diaphragm", "kerosene"], ["tube"]),
        ({**HOLD, "model": "138FHB"}, ["oil, heavy dust"], ["interference", "load slip"]),
        (example("crane-hoist"), ["load slip"], []),
        ({**HOLD, "model": "16E475"}, ["down to 0.18 in", "to 16.09 in", "72 Shore A"], ["Drill", "gap", "horizontal"]),
        ({**CLUTCH, "model": "16E475"}, ["Drill", "gap", "vaned"], ["just beyond", "shoulder bolts"]),
        ({**CLUTCH, "model": "16E475", "arrangement": "E606"}, ["just beyond", "room along"], ["gap"]),
        ({**CLUTCH, "model": "16E475", "speed": 1200}, ["shoulder bolts"], []),
        ({**CLUTCH, "model": "26CM475"}, ["down to 0.21 in", "down to 25.81 in"], ["interference"]),
        ({**CLUTCH, "model": "4EB125"}, ["3.88 in"], ["Reline"]),
        (example("engine-generator"), ["only at idle"], ["cyclic", "Replace the drum"]),
        ({**CLUTCH, "model": "16CB500", "cycles_per_minute": 2}, ["on the driven shaft"], ["idle"]),
    ],
)
def test_a_note_is_given_only_where_it_applies(request_, said, not_said):
    texts = notes(**request_)
    assert [words for words in [*said, *not_said] if says(texts, words)] == said


@pytest.mark.parametrize("name", ["notes", "ordering"])
def test_the_tables_use_only_known_words(name):
    catalog = default_catalog()
    names = {*catalog.families, *(unit.model for unit in catalog.units)}
    for row in table(name).rows:
        assert set(row.words("applies_to")) <= names
        assert {word.removeprefix("not_") for word in row.words("when")} <= OF_THE_UNIT | OF_THE_DUTY
        assert row.text("field") in ("", *FIELDS)
        if "topic" in row or "when" in row:
            assert row.text("topic") in get_args(Topic)
            assert row.text("section") in ("B", "C", "E", "X", "Y")
