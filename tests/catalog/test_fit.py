"""In every parts list, the pieces that bolt together fit by the catalog's own dimensions, or the list says not."""

import pytest

import airsel
from airsel.catalog import default_catalog

# The flange, and the bolt circle and holes that must lie within it.
JOINTS = [
    ("Drum hub flange diameter", "Drum bolt circle", "Drum mounting holes, diameter if through"),
    ("Element hub flange diameter", "Element bolt circle", "Element mounting holes, diameter"),
]
ARRANGEMENTS = [(unit, arrangement) for unit in default_catalog().units for arrangement in unit.arrangements]


def misfits(unit, arrangement):
    sizes = {each.description: each.length_m for each in arrangement.dimensions if each.length_m}
    found = [
        f for f, circle, hole in JOINTS if {f, circle, hole} <= sizes.keys() and sizes[f] < sizes[circle] + sizes[hole]
    ]
    for inner, outer, slack in (
        ("Drum hub body diameter", "Drum register", 0),
        ("Diameter over the friction surface, released", "Drum inside diameter", 0),
        ("Drum outside diameter", "Diameter inside the linings, released", 0),
        ("Adapter ring bolt circle", "Element bolt circle", 1e-5),
        ("Element bolt circle", "Adapter ring bolt circle", 1e-5),
    ):
        found += [inner] * (sizes.get(inner, 0) > sizes.get(outer, 9) + slack)
    return found


def test_the_joints_are_found_among_the_dimensions():
    named = [{each.description for each in arrangement.dimensions} for _, arrangement in ARRANGEMENTS]
    assert all(sum(set(joint) <= names for names in named) > 30 for joint in JOINTS)


def test_just_the_lists_that_do_not_fit_are_marked():
    faulty = {(unit.model, arrangement) for unit, arrangement in ARRANGEMENTS if misfits(unit, arrangement)}
    assert faulty == {(unit.model, arrangement) for unit, arrangement in ARRANGEMENTS if arrangement.misfit}
    assert {model for model, _ in faulty} == {"19VE475", "24VE475", "24EB475", "24ER475"}


@pytest.mark.parametrize("model", ["19VE475", "24VE475", "24EB475", "24ER475"])
def test_such_a_list_is_never_selected(model):
    for duty in ({"duty": "hold"}, {"duty": "transmit", "speed": 50, "engage_at_rest": True}):
        result = airsel.select({**duty, "torque": 100, "model": model})
        assert result["verdict"] == "provisional"
        assert any("bolt circle" in erratum["why"] for erratum in result["errata"])
