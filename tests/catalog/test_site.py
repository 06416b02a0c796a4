"""What a site's catalog folder can add and change."""

import dataclasses
import re
from decimal import Decimal
from pathlib import Path

import pytest
from pytest import approx

from airsel.catalog import default_catalog, load_catalog
from airsel.catalog.overlay.columns import FILES
from airsel.catalog.records import Figure
from airsel.quantities import measures as m

BUNDLED = load_catalog()
TEMPLATES = Path(__file__).parents[2] / "examples" / "site-catalog"
PRICES = "part_number,model,elements,part,price,currency,lead_time_days\n"


def unit(catalog, model, elements=1):
    return next(u for u in catalog.units if (u.model, u.elements) == (model, elements))


def gaps(record):
    values = {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    return {name for name, value in values.items() if value is None or (isinstance(value, Figure) and not value.known)}


def test_it_ships_empty_templates_with_every_column():
    assert load_catalog(TEMPLATES).version == BUNDLED.version
    for name, columns in FILES.items():
        (header,) = (TEMPLATES / f"{name}.csv").read_text().splitlines()
        assert [title.split()[0] for title in header.split(",")] == [*columns, "comment"]


def test_it_keeps_the_bundled_figure_of_a_blank_cell(site_catalog):
    catalog = site_catalog(sizes="model,torque [N-m],max_speed [rpm]\n14cb400,2000,\n")
    changed = unit(catalog, "14CB400")
    assert (changed.torque_rating_n_m, changed.rating_basis) == (2000, "published")
    assert (changed.max_speed_rad_s.value, changed.speed_basis) == (approx(2150 * m.RPM), "derived")
    assert changed.source.startswith("Site catalog, sizes.csv row 2")
    assert len(changed.notes) == len(unit(BUNDLED, "14CB400").notes) - 1
    assert catalog.version != BUNDLED.version
    assert unit(load_catalog(), "14CB400").rating_basis == "derived"


def test_it_carries_a_singles_figures_to_its_dual_unless_that_has_its_own(site_catalog):
    catalog = site_catalog(sizes="model,elements,torque [N-m],max_speed [rpm]\n14CB400,2,,900\n14CB400,,2000,1000\n")
    dual = unit(catalog, "14CB400", 2)
    assert (dual.torque_rating_n_m, dual.max_speed_rad_s.value) == (4000, approx(900 * m.RPM))


@pytest.mark.parametrize(("model", "elements"), [("16CB500", 1), ("16CB500", 2), ("20VC1000", 1)])
def test_it_completes_a_size(site_catalog, model, elements):
    catalog = site_catalog(
        sizes="model,elements,part_number,torque [lb-in],friction_area [in2],inertia [lb-ft2],mass [lb],"
        "air_volume [in3]\n"
        f"{model},{elements},X1,30000,200,40,70,100\n",
        arrangements="model,elements,arrangement,part_number,outside_diameter [in],length [in],mass [lb],bore_min [in],"
        "bore_max [in],drum_inertia [lb-ft2],element_inertia [lb-ft2],drum_mass [lb],spider_diameter [in],rotorseal\n"
        f"{model},{elements},Spider,X2,30,14,300,2,4,20,60,80,30,C2\n",
    )
    done = unit(catalog, model, elements)
    spider = done.arrangements[0]
    assert gaps(spider) == {"reach_m", "hub_bores_m"}  # only some forms of E elements have these
    not_for_cb = {"discs", "housing_max_speed_rad_s", "idle_speed_rad_s", "release_pressure_pa"}
    assert gaps(done) == not_for_cb | {"energy_curve", "power_curve"}
    assert (done.rating_basis, spider.errata) == ("published", ())
    assert (spider.parts[0].part_number, spider.parts[0].quantity, spider.parts[-2].name) == ("X1", 1, "Rotorseal C2")
    assert spider.outline.lengths_m["length"] == approx(14 * m.INCH)
    assert "length_m" in gaps(done.arrangements[1])


def test_it_lets_a_named_arrangement_win_over_a_row_for_all(site_catalog):
    catalog = site_catalog(arrangements="model,arrangement,length [mm]\n16CB500,brake,200\n16CB500,,300\n")
    assert [a.length_m for a in unit(catalog, "16CB500").arrangements] == [(0.3, True), (0.3, True), (0.2, True)]


def test_it_puts_a_changed_element_inertia_into_the_arrangements(site_catalog):
    coupling = unit(site_catalog(sizes="model,inertia [lb-ft2]\n40E700,1100\n"), "40E700").arrangements[0]
    assert coupling.element_inertia_kg_m2.value == approx((1100 + 98) * m.LB_FT2)
    assert "inertia" not in [erratum.column for erratum in coupling.errata]


def test_it_adds_a_size_to_every_family(site_catalog):
    rows = ["8CB250,1,0,,,", "55CM700,1,0,,,", "11.5VC500,1,0,,,", "44E700,1,0,,,", "30VE600,1,0,,,", "5EB150,1,0,9,9,"]
    rows += ["27ER475,1,,9,9,", "520DC,1,,9,,9", *(f"{m},1,,,," for m in ("133DBAS", "133DBAV", "509DBB", "160DBBS"))]
    catalog = site_catalog(
        sizes="model,torque [N-m],cs [psi/rpm2],parasitic_pressure [psi],idle_speed [rpm],housing_max_speed [rpm]\n"
        + "\n".join([*rows, "238FHB,1,,,,"]),
        springs="model,spring_force [N],idle_speed [rpm]\n44E700,445,200\n30VE600,356,300\n",
    )
    new = catalog.units[144:]
    assert [u.family.name for u in new] == [
        "CB",
        "CM",
        "VC",
        "E",
        "VE",
        "EB",
        "ER",
        "DC",
        *["DBAS", "DBAV", "DBB", "DBBS", "FHB"],
    ]
    for added in new:
        assert {device for a in added.arrangements for device in a.devices} == added.family.devices
        assert {"max_speed_rad_s", "friction_area_m2"} <= gaps(added)
    assert (new[0].parasitic_pa, new[3].springs[0].parasitic_pa) == approx((5 * m.PSI, 5 * m.PSI))


def test_it_adds_the_dual_of_a_site_size(site_catalog):
    catalog = site_catalog(sizes="model,elements,torque [N-m],cs [psi/rpm2]\n14VC500,2,,\n14VC500,1,900,0.00002\n")
    dual = unit(catalog, "14VC500", 2)
    assert (dual.torque_rating_n_m, dual.arrangements[0].heat_factor) == (1800, 1.6)


def test_it_replaces_a_spring_of_single_and_dual(site_catalog):
    catalog = site_catalog(springs="model,spring_force [lb],idle_speed [rpm]\n16E475,80,500\n")
    assert [s.idle_speed_rad_s / m.RPM for s in unit(catalog, "16E475", 2).springs] == approx([390, 500, 870])


def test_it_prefers_a_models_energy_curve_to_its_familys(site_catalog):
    header = "family,model,energy_per_area [J/cm2],power_per_area [kW/cm2]\n"
    catalog = site_catalog(energy_curves=header + "e,,200,0.1\ne,,100,0.2\n,16E475,100,0.4\n,16E475,300,0.3\n")
    assert unit(catalog, "19E475", 2).energy_curve.points == ((1e6, 2e6), (2e6, 1e6))
    assert unit(catalog, "16E475").energy_curve.source == "Site catalog, energy-curves.csv rows 4 to 5"
    assert unit(catalog, "16EB475").energy_curve is None


def test_it_shares_a_power_curve_with_the_dual_only_where_kt_applies(site_catalog):
    catalog = site_catalog(
        power_curves="model,speed [rpm],power [kW]\n16CB500,0,1\n16CB500,30,2\n16E475,0,1\n16E475,9,2"
    )
    assert unit(catalog, "16CB500", 2).power_curve.points == ((0, 1000), (approx(3.1416, 1e-4), 2000))
    assert unit(catalog, "16E475").power_curve
    assert unit(catalog, "16E475", 2).power_curve is None


def test_it_adds_and_replaces_service_factors(site_catalog):
    catalog = site_catalog(service_factors="industry,machine,service_factor\nchemical,KILNS,2.5\nFood,Dough Mixer,2\n")
    own = [(row.machine, row.factor, row.confidence) for row in catalog.service_factors if "Site" in row.source]
    assert own == [("KILNS", 2.5, "sure"), ("Dough Mixer", 2, "sure")]
    assert len(catalog.service_factors) == len(BUNDLED.service_factors) + 1


def test_it_prices_parts_exactly(site_catalog):
    rows = "142214,,,,1000.10,usd,14\n402266,,,,,,30\n,,,Rotorseal B3,0.30,USD,\n"
    catalog = site_catalog(prices=PRICES + rows)
    parts = unit(catalog, "16E475", 2).arrangements[0].parts
    assert [(p.price, p.lead_time_days) for p in parts if p.price or p.lead_time_days] == [
        (Decimal("1000.10"), 14),
        (None, 30),
        (Decimal("0.30"), None),
    ]
    assert (catalog.currency, BUNDLED.currency) == ("USD", None)


def test_it_prices_by_model_where_numbers_are_shared_or_missing(site_catalog):
    catalog = site_catalog(prices=PRICES + ",117DBAS,,,1,EUR,\n,16CB500,,,2,EUR,\n,16CB500,2,spider,3,EUR,\n")
    prices = {
        key: [part.price for part in unit(catalog, *key).arrangements[0].parts[:2]]
        for key in [("117DBAS", 1), ("117DBAV", 1), ("16CB500", 1), ("16CB500", 2)]
    }
    assert list(prices.values()) == [[1, None], [None, None], [2, None], [2, 3]]


def test_it_lists_a_priced_assembly_in_place_of_its_components(site_catalog):
    parts = unit(site_catalog(prices=PRICES + "104305,,,,5,EUR,\n143022,,,,2,EUR,\n"), "6EB200").arrangements[0].parts
    assert [(part.part_number, part.price) for part in parts] == [("104305", 5), (None, None), (None, None)]


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffMODEL,Friction Area (in²),Inertia (lb·ft²)\r\n 16CB500 , 200.5 ,1.250\r\n,,\r\n",
        "Our sizes;;\n\nmodel;friction_area [in2];inertia [lb-ft2]\n16CB500;200,5;1,250\n".encode("utf-16"),
        "model\tfriction_area [in²]\tinertia [lb-ft2]\tcomment\n16CB500\t200.5\t1.25\tgeprüft\n".encode("cp1252"),
    ],
)
def test_it_reads_a_resaved_file_the_same(site_catalog, content):
    clean = site_catalog(sizes="model,friction_area [in2],inertia [lb-ft2]\n16CB500,200.5,1.25\n")
    assert site_catalog(sizes=content).version == clean.version != BUNDLED.version


def test_it_caches_the_default_catalog_by_folder(site_catalog, tmp_path, monkeypatch):
    own = site_catalog(sizes="model,torque [N-m]\n14CB400,2000\n")
    monkeypatch.setenv("AIRSEL_CATALOG_DIR", str(tmp_path))
    assert default_catalog() is default_catalog()
    assert default_catalog().version == own.version
    monkeypatch.setenv("AIRSEL_CATALOG_DIR", "")
    assert default_catalog().version == BUNDLED.version


def test_it_loads_the_examples_of_the_manual(site_catalog):
    manual = (Path(__file__).parents[2] / "docs" / "site-catalog.md").read_text(encoding="utf-8")
    sections = (re.match(r"([a-z-]+)\.csv\n.*?```csv\n(.*?)```", text, re.DOTALL) for text in manual.split("\n## "))
    catalog = site_catalog(**dict(match.groups() for match in sections if match))
    cb = unit(catalog, "16CB500")
    assert (len(catalog.units), cb.part_number, cb.arrangements[0].parts[1].price) == (146, "X-100", 640)
    assert cb.energy_curve and cb.power_curve and cb.arrangements[0].spider_diameter_m.known
