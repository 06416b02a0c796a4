"""A site's own figures in the selection. All figures here are made up for the tests."""

import pytest
from pytest import approx

import airsel
from tests.selection.cases import checks, example, says

HEAVY_START = {"duty": "start", "speed": 900, "inertia": 4350, "time": 8, "pressure": 110, "service_factor": 1}
CB_BRAKE = {"duty": "stop", "speed": 500, "inertia": 300, "time": 1, "cycles_per_minute": 4, "model": "16CB500"}
CB_TABLES = {
    "sizes": "model,friction_area [in2],inertia [lb-ft2]\n16CB500,200,50\n",
    "arrangements": (
        "model,elements,arrangement,drum_inertia [lb-ft2],element_inertia [lb-ft2],spider_diameter [in]\n"
        "16CB500,1,brake,20,50,\n16CB500,2,brake,40,100,\n"
        "16CB500,1,spider,20,70,24\n16CB500,1,ventilated_adapter,20,70,24\n"
    ),
}
CB_CURVE = "model,speed [rpm],power [hp]\n16CB500,0,2\n16CB500,1000,6\n"


@pytest.fixture
def site(tmp_path):
    def load(**files):
        for name, text in files.items():
            (tmp_path / f"{name.replace('_', '-')}.csv").write_text(text)
        return airsel.load_catalog(tmp_path)

    return load


def test_an_energy_curve_replaces_the_estimate_and_changes_the_version(site):
    request = {**HEAVY_START, "families": "E", "power": 200, "freewheel_speed": 0}
    curve = "family,energy_per_area [ft-lb/in2],power_per_area [hp/in2]\nE,1000,1.0\nE,3000,0.5\n"
    before, after = airsel.select(request), airsel.select(request, catalog=site(energy_curves=curve))
    assert (before["verdict"], after["verdict"], after["selection"]["model"]) == ("provisional", "selected", "21.5E475")
    per_area = (4350 + 39 + 12) * 900**2 / 5868 / 236
    check = checks(after)["heat_single"]
    assert (check["basis"], check["limit"]["value"]) == ("published", approx(1 - (per_area - 1000) / 4000, rel=1e-3))
    assert "energy-curves.csv" in check["source"]
    assert after["catalog_version"] != before["catalog_version"]


def test_a_power_curve_turns_a_provisional_cb_into_a_selected_one(site):
    assert airsel.select(CB_BRAKE, catalog=site(**CB_TABLES))["verdict"] == "provisional"
    assert airsel.select(CB_BRAKE, catalog=site(power_curves=CB_CURVE))["verdict"] == "selected"


@pytest.mark.parametrize(
    ("fields", "kt"),
    [
        ({}, 0.5),
        ({"elements": 2}, 0.8),
        ({"duty": "start"}, 1.0),
        ({"duty": "start", "arrangement": "ventilated_adapter"}, 1.67),
    ],
)
def test_it_applies_kt_to_the_curve(site, fields, kt):
    result = airsel.select({**CB_BRAKE, **fields}, catalog=site(**CB_TABLES, power_curves=CB_CURVE))
    check = checks(result)["heat_cyclic"]
    assert check["limit"]["value"] == approx(4 * kt)
    assert check["substituted"].endswith(f"≤ 4 × {kt:g}")


@pytest.mark.parametrize("speeds", ["100,6\n16CB500,400", "600,6\n16CB500,900"])
def test_a_curve_is_not_extended_past_its_ends(site, speeds):
    curve = f"model,speed [rpm],power [hp]\n16CB500,{speeds},8\n"
    result = airsel.select(CB_BRAKE, catalog=site(**CB_TABLES, power_curves=curve))
    assert checks(result)["heat_cyclic"]["status"] == "unknown"
    assert says(result["to_confirm"], "off the site's curve")


def test_prices_add_up_exactly_and_only_when_every_part_has_one(site):
    header = "part_number,price,currency,lead_time_days\n"
    partly = airsel.select(example("press-brake"), catalog=site(prices=header + "146300,0.10,USD,30\n"))["selection"]
    assert (partly["price"], partly["parts"][0]["price"]["amount"]) == (None, "0.10")
    catalog = site(prices=header + "146300,0.10,USD,30\n416059,0.20,USD,45\n")
    unit = airsel.select(example("press-brake"), catalog=catalog)["selection"]
    assert (unit["price"], unit["lead_time_days"]) == ({"amount": "0.30", "currency": "USD"}, 45)


def test_a_site_service_factor_fills_an_unreadable_row(site):
    catalog = site(service_factors="industry,machine,service_factor\nChemical,Agitators,2.25\n")
    result = airsel.select({"duty": "hold", "torque": 100, "machine": "agitators"}, catalog=catalog)
    assert result["requirement"]["service_factor"] == 2.25
