"""The bundled catalog, against figures read from the printed forms."""

from collections import Counter

import pytest
from pytest import approx

from airsel.catalog import load_catalog
from airsel.catalog.tables import DATA, table
from airsel.quantities import measures as m

CATALOG = load_catalog()
UNITS = {(unit.model, unit.elements): unit for unit in CATALOG.units}
MOUNTED = [(unit, arrangement) for unit in CATALOG.units for arrangement in unit.arrangements]


def arrangement(model, name, elements=1):
    return next(a for a in UNITS[model, elements].arrangements if a.name == name)


def test_it_has_every_size():
    assert Counter(unit.family.name for unit in CATALOG.units) == {
        **{"CB": 22, "CM": 15, "VC": 1, "E": 19, "VE": 3, "EB": 11, "ER": 10},
        **{"DBAS": 6, "DBAV": 7, "DBB": 17, "DBBS": 16, "DC": 16, "FHB": 1},
    }
    assert len(UNITS) == 144


def test_it_loads_a_drum_element_in_si():
    unit = UNITS["16E475", 1]
    assert (unit.part_number, unit.source) == ("142214", "Section C, Form E601")
    assert unit.torque_rating_n_m == approx(2430, rel=1e-3)
    assert unit.max_speed_rad_s == (approx(136.1, rel=1e-3), True)
    assert unit.centrifugal_pa_s2 * 104.72**2 == approx(1.3 * 6895, rel=1e-3)
    assert unit.friction_area_m2 == (approx(0.1077, rel=1e-3), True)
    assert (unit.inertia_kg_m2, unit.mass_kg, unit.air_volume_m3) == approx((0.59, 19, 1.15e-3), rel=5e-3)
    springs = [(s.force_n / m.POUND_FORCE, s.parasitic_pa / m.PSI, s.idle_speed_rad_s / m.RPM) for s in unit.springs]
    assert springs == [approx((30, 2, 390)), approx((80, 5, 620)), approx((150, 10, 870))]


def test_it_loads_a_disc_brake():
    unit, flange = UNITS["215DBB", 1], arrangement("215DBB", "flange")
    assert (unit.discs, unit.worn_multiplier, unit.friction_diameter_m) == (2, (0.66, True), approx(0.381))
    assert unit.release_pressure_pa == (approx(60 * m.PSI), True)
    assert [(part.part_number, part.bored) for part in flange.parts] == [("146337", False), ("415302", True)]
    assert flange.drum_inertia_kg_m2 == (approx(0.42, rel=0.01), True)
    assert flange.bore_range_m == approx((0.078, 0.108), abs=5e-4)
    assert (flange.outside_diameter_m.value, flange.length_m.value) == approx((0.481, 0.283), abs=5e-4)


@pytest.mark.parametrize(
    ("model", "psi", "assumed"),
    [
        *[("12CB350", 2, False), ("26CM475", 5, False), ("20VC1000", 4, False), ("3ER125", 20, False)],
        *[("8EB250", 7, False), ("9EB325", 7, True), ("12ER350", 6, False), ("24EB475", 7, True)],
        *[("109DC", 3, False), ("438DC", 6, False), ("16E475", 0, False), ("215DBB", 0, False)],
    ],
)
def test_it_finds_the_parasitic_pressure(model, psi, assumed):
    assert (UNITS[model, 1].parasitic_pa / m.PSI, UNITS[model, 1].parasitic_assumed) == (approx(psi), assumed)


def test_it_gives_every_expanding_element_an_idle_limit():
    for unit in CATALOG.units:
        assert bool(unit.springs) == (unit.family.name in ("E", "VE"))
        assert bool(unit.idle_speed_rad_s) == (unit.family.name in ("EB", "ER"))


def test_it_mounts_every_unit_as_each_device_it_can_be():
    for unit in CATALOG.units:
        expected = {"brake"} if unit.family.spring_applied else {"clutch", "brake"}
        devices = {device for a in unit.arrangements for device in a.devices}
        assert devices == ({"clutch"} if unit.family.name == "CM" else expected), unit.model


@pytest.mark.parametrize(
    ("model", "elements", "names"),
    [
        ("19E475", 1, "E604 E606 E608 E610"),
        ("40E700", 1, "E604 E606 E608"),
        ("30E600", 2, "E605 E607 E609"),
        ("8EB250", 1, "EB705 EB707 EB709"),
        ("12EB350", 1, "EB706 EB708 EB710"),
        ("9EB325", 1, "element"),
        ("24VE475", 1, "components components"),
        ("12ER350", 1, "ER717 components"),
        ("35CM500", 1, "forward_drum reverse_drum"),
        ("20VC1000", 1, "spider ventilated_adapter brake"),
    ],
)
def test_it_lists_the_preferred_arrangement_first(model, elements, names):
    assert [a.name for a in UNITS[model, elements].arrangements] == names.split()


def test_it_lists_parts_that_add_up_to_the_weight_of_the_form():
    complete = [(u, a) for u, a in MOUNTED if a.name[0] == "E" and a.drum_inertia_kg_m2.known]
    assert len(complete) == 55
    off = {
        (unit.model, a.name)
        for unit, a in complete
        if sum(part.quantity * (part.mass_kg or 0) for part in a.parts) != approx(a.mass_kg, rel=0.035)
    }
    assert off == {("8EB250", "EB705")}  # an erratum


def test_it_repeats_each_elements_torque_in_every_form():
    checked = 0
    for unit, a in MOUNTED:
        if (DATA / f"{a.name}.csv").exists() and a.name[0] == "E":
            assert table(a.name).by_size[unit.model]["torque"] == unit.torque_rating_n_m
            checked += 1
    assert checked == 87


def test_it_builds_a_dual_coupling_from_its_components():
    coupling = arrangement("16E475", "E605", elements=2)
    parts = [(part.part_number, part.quantity) for part in coupling.parts]
    assert parts == [("142214", 2), ("012135", 1), ("402291", 1), ("401317", 1), ("402266", 1), (None, 1), (None, 1)]
    assert coupling.parts[-2].name == "Rotorseal B3"
    assert coupling.drum_inertia_kg_m2 == (approx((155 + 1.5) * m.LB_FT2), True)
    assert coupling.element_inertia_kg_m2 == (approx((38 + 1) * m.LB_FT2), True)
    assert coupling.bore_range_m == approx((1.75 * m.INCH, 3 * m.INCH))


def test_it_bores_the_element_or_ring_that_is_its_own_hub():
    assert [part.bored for part in arrangement("6EB200", "EB705").parts] == [True, False, True, False, False]
    assert [part.bored for part in arrangement("6EB200", "EB709").parts] == [False, False, True]
    assert [part.bored for part in arrangement("14E475", "E605", 2).parts[:3]] == [False, True, False]


def test_it_cools_only_e610_with_water():
    assert {a.name for _, a in MOUNTED if a.water_cooled} == {"E610"}


def test_it_gives_dimensions_their_tolerance_and_source():
    register = next(d for d in arrangement("30E600", "E604").dimensions if d.symbol == "G")
    assert (register.length_m, register.source) == (approx(0.5334), "Section C, Form E601")
    assert register.tolerance_m == approx((0.000127, 0))


@pytest.mark.parametrize(
    ("model", "count", "hole", "circle"),
    [("225DBB", 12, 16.7, 730.3), ("325DBB", 12, 19.8, 730.3), ("109DC", 6, 13.5, 282.5), ("221DBAV", 6, 27, 584.2)],
)
def test_it_finds_the_bolt_circle(model, count, hole, circle):
    outline = arrangement(model, "flange").outline
    assert outline.bolt_count == count
    assert (outline.lengths_m["bolt_hole"], outline.lengths_m["bolt_circle"]) == approx(
        (hole / 1e3, circle / 1e3), 3e-3
    )


def test_it_keeps_every_outline_within_its_envelope():
    for unit, a in MOUNTED:
        lengths = a.outline.lengths_m
        across = [lengths.get(key, 0) for key in ("friction_diameter", "bolt_circle", "hub_diameter", "pilot_diameter")]
        along = [lengths.get(key, 0) for key in ("lining_width", "element_width", "drum_width", "hub_length")]
        assert max(across) <= a.outside_diameter_m.value, (unit.model, a.name)
        assert max(along) <= a.length_m.value, (unit.model, a.name)


def test_it_never_reconstructs_a_dimension():
    assert arrangement("309DBB", "flange").length_m == (approx(9.06 * m.INCH), False)
    assert arrangement("115DBB", "flange").bore_range_m is None
    assert arrangement("19E475", "E610").length_m == (approx(8.94 * m.INCH), True)
    assert "bolt_circle" not in arrangement("215DBB", "flange").outline.lengths_m


def test_it_leaves_the_unprinted_fhb_figures_unknown():
    unit = UNITS["138FHB", 1]
    flange = unit.arrangements[0]
    figures = (unit.worn_multiplier, unit.release_pressure_pa, unit.friction_area_m2, flange.drum_inertia_kg_m2)
    assert not any(figure.known for figure in (*figures, flange.outside_diameter_m))
    assert (flange.length_m, len(unit.spares)) == ((approx(0.46939, abs=1e-5), True), 30)


def test_it_marks_the_vc_torque_as_an_estimate_and_credits_its_source():
    assert UNITS["20VC1000", 1].rating_basis == "estimated"
    assert "clutchengineering.com" in UNITS["20VC1000", 1].source


def test_it_shows_a_sheet_only_its_own_errata():
    shown = [(e.column, e.printed, e.used) for e in arrangement("48CM650", "forward_drum").errata]
    assert shown == [("inertia", "900 lb·ft²", "2020 lb·ft²"), ("max speed", "900 rpm", "900 rpm")]
    assert arrangement("26CM475", "forward_drum").errata == ()  # only its SI area is misprinted
    assert [e.column for e in arrangement("19E475", "E604").errata] == ["centrifugal constant"]
    assert arrangement("19E475", "E608").errata == ()


def test_it_names_what_the_factory_balances():
    assert arrangement("16E475", "E604").balance == "ISO 1940; ventilated drum: grade 16, one plane"
    assert "grade 6.3" in arrangement("120DBBS", "flange").balance
    assert arrangement("215DBB", "flange").balance is None


def test_it_gives_a_service_factor_only_where_one_is_readable():
    factors = {(row.industry, row.machine): row for row in CATALOG.service_factors}
    assert factors["Agricultural", "Grain Elevator"].factor == 2.5
    assert factors["Metalworking", "Coining Press"].footnote == "presses"
    assert all(row.factor is None for row in factors.values() if row.footnote or row.confidence == "unreadable")


def test_it_refers_only_to_sizes_and_arrangements_that_exist():
    names = {model for model, _ in UNITS} | CATALOG.families.keys()
    for note in table("notes").rows:
        assert set(note.words("applies_to")) <= names
        assert set(note.words("arrangements")) <= {a.name for _, a in MOUNTED}
    for row in (*table("letters").rows, *table("tolerances").rows):
        tables = row.words("tables")
        assert not tables or any(row.text("column") in table(name).units for name in tables), row.cells
