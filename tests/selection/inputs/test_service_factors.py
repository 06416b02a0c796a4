from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airsel.catalog import default_catalog
from airsel.catalog.records import ServiceFactor
from airsel.selection.inputs.service_factors import MachineError, label, resolve, search


@pytest.fixture(scope="module")
def catalog():
    return default_catalog()


def refusal(catalog, text):
    with pytest.raises(MachineError) as error:
        resolve(catalog, text)
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "expected", "factor"),
    [
        ("crusher", "Mining & Cement: Crushers", 3.0),
        ("mining/crushers", "Mining & Cement: Crushers", 3.0),
        ("CRUSHERS (mining)", "Mining & Cement: Crushers", 3.0),
        ("crushr", "Mining & Cement: Crushers", 3.0),
        ("cement conveyer drive", "Mining & Cement: Conveyors", 2.0),
        ("drag line", "Mining & Cement: Dragline", 3.0),
        ("bandsaw", "Lumber: Band Saw", 2.5),
        ("brewery labelling", "Breweries: Labeling", 1.8),
        ("material handling hoist", "Material Handling: Cranes & Hoists", 2.0),
        ("construction pump", "Construction: Pumps", 1.8),
        ("marine PTO", "Marine: Power Take-off", 1.8),
        ("printing press", "Printing: Presses", 2.0),
        ("slitter", "Metalworking: Slitters", 2.0),
    ],
)
def test_it_resolves_a_clear_name(catalog, text, expected, factor):
    row = resolve(catalog, text)
    assert (label(row), row.factor) == (expected, factor)


def test_every_label_finds_its_own_row(catalog):
    for row in search(catalog, "", limit=1000):
        for text in (label(row), f"{row.machine} / {row.industry}".upper()):
            assert search(catalog, text)[0] is row
            if row.factor is None:
                assert label(row) in refusal(catalog, text)
            else:
                assert resolve(catalog, text) is row


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("winch", ["Construction: Winches (1.5)", "Fishing: Hoists & Winches (2.0)"]),
        ("conveyor", ["Steel: Conveyors (2.0)", "Construction: Conveyors (no factor)"]),
        ("crane", ["Overhead Crane (2.5)", "Cranes & Hoists (2.0)"]),
        ("mill", ["Rubber: Mills (2.5)", "Grinding Mills (no factor)"]),
        ("fan", ["Ventilating Fan (2.5)", "Locomotive Fan (2.5)"]),
        ("rock crusher", ["Crushers (3.0)"]),
        ("grinder", ["Blade Grinder (1.8)"]),
        ("masher", ["Laundry: Washers (2.5)"]),
        ("Cement: See Mining", ["Crushers (3.0)", "Pulverizers (2.5)"]),
    ],
)
def test_it_lists_choices_instead_of_guessing(catalog, text, choices):
    message = refusal(catalog, text)
    assert [choice for choice in choices if choice not in message] == []


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("forging press", "duty press"),
        ("generator set", "duty engine"),
        ("engine", "duty engine"),
        ("propulsion", "duty reverse"),
        ("unwind stand", "duty tension"),
        ("dynamometer absorber", "heat"),
        ("damper", "torsional analysis"),
        ("ball mill", "grinding mills"),
        ("yankee dryer", "paper machines"),
        ("sand reel", "well drilling"),
        ("yarder", "unreadable"),
        ("kiln", "no readable figure"),
        ("zeppelin", "not the name of a machine"),
        ("", "not the name of a machine"),
    ],
)
def test_it_says_why_there_is_no_number(catalog, text, advice):
    message = refusal(catalog, text)
    assert advice in message
    assert "service_factor" in message


@pytest.mark.parametrize(
    "text",
    ["press", "Presses", "pres", "punch press", "press brake", "flywheel", "fly wheel", "flywheel crusher", "shear"],
)
def test_a_flywheel_machine_never_gets_a_table_factor(catalog, text):
    assert "flywheel-driven" in refusal(catalog, text)


def test_a_site_catalog_has_its_own_rows(catalog):
    added = ServiceFactor("Górnictwo", "Kruszarka", 3.5, "", "sure", "site")
    press = ServiceFactor("Forge", "Hammer", 2.0, "presses", "sure", "site")
    site = replace(catalog, service_factors=(*catalog.service_factors, added, press))
    assert resolve(site, "gornictwo kruszarka") is added
    assert "flywheel-driven" in refusal(site, "Forge: Hammer")
    assert "not the name" in refusal(catalog, "gornictwo kruszarka")


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("cru", "Mining & Cement: Crushers"),
        ("crushing", "Mining & Cement: Crushers"),
        ("convayers STEEL", "Steel: Conveyors"),
        ("mill tube", "Steel: Tube Mills"),
        ("jaw crusher", "Mining & Cement: Crushers"),
    ],
)
def test_search_puts_the_best_match_first(catalog, query, first):
    assert label(search(catalog, query)[0]) == first


def test_search_by_industry_lists_its_machines(catalog):
    assert {row.machine for row in search(catalog, "laundry")} == {"Bar Soap Extruders", "Extractors", "Washers"}


def test_search_finds_nothing_for_nonsense(catalog):
    assert search(catalog, "zzzz") == search(catalog, "?!") == []


def test_an_empty_query_lists_the_machines_in_order(catalog):
    machines = [row for row in catalog.service_factors if row.machine != "See Mining"]
    assert search(catalog, " ", limit=1000) == machines
    assert search(catalog, "") == machines[:20]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.text() | st.lists(st.sampled_from(["steel", "mill", "tube", "press", "paper", "see", "&"])).map(" ".join))
def test_any_text_gives_a_factor_or_a_machine_error(catalog, text):
    assert len(search(catalog, text, limit=3)) <= 3
    try:
        row = resolve(catalog, text)
    except MachineError:
        return
    assert row.factor >= 1
