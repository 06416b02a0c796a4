"""Each shortcut gives what the long way does."""

import pytest

from airsel.catalog import default_catalog
from airsel.selection.checks.reach import out_of_reach
from airsel.selection.duties import demand_of
from airsel.selection.inputs.request import changed
from airsel.selection.search.candidates import best_of, rank, try_all
from airsel.selection.search.changes import _CHOICES
from airsel.selection.search.levers import _OF_THE_UNIT
from airsel.selection.validation.loading import load_request
from tests.selection.cases import run
from tests.selection.random_machines import DUTIES as SAMPLED
from tests.selection.random_machines import random_machines


@pytest.fixture(scope="module")
def machines():
    sample = random_machines(390, seed=21, duties=[duty for duty in SAMPLED if duty != "replace"])
    requests = [load_request(machine, default_catalog()) for machine in sample]
    return [(request, demand_of(request)) for request in requests]


def test_a_unit_that_is_dismissed_at_a_glance_fails_its_checks(machines):
    dismissed = [
        outcome
        for request, demand in machines
        for entrant, outcome in try_all(request, demand, default_catalog())
        if out_of_reach(request, demand, entrant.unit, entrant.lining)
    ]
    assert len(dismissed) > 1000
    assert all(outcome.failed for outcome in dismissed)


def test_the_best_unit_is_the_first_of_all_that_pass(machines):
    for request, demand in machines:
        tried = try_all(request, demand, default_catalog())
        first = min((outcome for _, outcome in tried if not outcome.failed), key=rank, default=None)
        best = best_of(request, demand, [entrant for entrant, _ in tried])
        assert (best and best.trial.arrangement) is (first and first.trial.arrangement)


def test_the_fields_for_which_a_search_keeps_the_demand_do_not_change_it(machines):
    turned = set()
    for request, demand in machines:
        changes = [(field, value) for field, value, _ in _CHOICES] + [("pressure", 5e5), ("second_shaft_diameter", 0.1)]
        changes += [(field, 1.5 * getattr(request, field)) for field in _OF_THE_UNIT if getattr(request, field)]
        for field, value in changes:
            assert demand_of(changed(request, field, value)) == demand, field
            turned.add(field)
    assert turned >= _OF_THE_UNIT - {"pull_out"}


def test_a_change_is_found_although_a_far_greater_one_fails_again():
    belt = {"belt_speed": 731.6, "speed": 1289, "motion": "level", "moving_mass": 49384, "coast_time": 26.58}
    belt |= {
        "duty": "conveyor",
        "service_factor": 1.2,
        "cycles_per_minute": 14.13,
        "shaft_diameter": 1.234,
        "lag": 0.02,
    }
    assert run(**belt, distance=1700)["verdict"] == "provisional"
    assert run(**belt, distance=171_800)["verdict"] == "no_fit"
    assert "distance" in [change["field"] for change in run(**belt, distance=171.8)["changes"]]
