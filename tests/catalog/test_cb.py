"""The CB figures against the engine capacity table that they come from."""

import csv
import math
import subprocess
import sys
from pathlib import Path

import pytest

from airsel.catalog import load_catalog
from airsel.catalog.tables import DATA
from airsel.quantities import measures as m

CB = {(unit.model, unit.elements): unit for unit in load_catalog().units if unit.family.name == "CB"}
HEADER, *ROWS = csv.reader((DATA / "engine-capacity.csv").read_text(encoding="utf-8").splitlines()[1:])
CELLS = [
    (title.split()[0], int(row[0]), int(hp))
    for row in ROWS
    for title, hp in zip(HEADER[1:], row[1:], strict=True)
    if hp
]


def torque_at_110_psi(unit, rpm):
    pressure = 110 * m.PSI - unit.parasitic_pa - unit.centrifugal_pa_s2 * (rpm * m.RPM) ** 2
    return pressure / (75 * m.PSI) * unit.torque_rating_n_m / m.LB_IN


def test_it_ships_what_the_script_derives(tmp_path):
    subprocess.run([sys.executable, Path(__file__).parents[2] / "scripts" / "derive_cb.py", tmp_path], check=True)
    for name in ("CB-technical.csv", "CB-dual.csv"):
        assert (tmp_path / name).read_text() == (DATA / name).read_text()


@pytest.mark.parametrize("elements", [1, 2])
def test_it_reproduces_all_125_cells(elements):
    assert len(CELLS) == 125
    for model, rpm, hp in CELLS:
        each = torque_at_110_psi(CB[model, elements], rpm) * rpm / 63025 / 1.8 / elements
        assert each == pytest.approx(hp, abs=0.03 * hp if model == "12CB350" else 1), (model, rpm)


def test_it_gives_the_torque_of_the_generator_example():
    assert torque_at_110_psi(CB["12CB350", 1], 1200) == pytest.approx(16140, rel=0.01)


def test_it_calls_only_the_printed_ratings_published():
    published = {
        model: round(unit.torque_rating_n_m / m.LB_IN)
        for (model, elements), unit in CB.items()
        if elements == 1 and unit.rating_basis != "derived"
    }
    assert published == {"12CB350": 13300, "16CB500": 35200}


def test_it_stops_each_size_at_its_last_row():
    for (model, _), unit in CB.items():
        last = max(rpm for size, rpm, _ in CELLS if size == model)
        assert (unit.max_speed_rad_s.value / m.RPM, unit.speed_basis) == (pytest.approx(last), "derived")


def test_it_knows_the_spider_of_the_single_12cb350_only():
    known = [(key, a.name) for key, u in CB.items() for a in u.arrangements if (a.spider_diameter_m or (0, False))[1]]
    assert known == [(("12CB350", 1), "spider")]
    assert CB["20CB500", 1].arrangements[0].spider_diameter_m == (pytest.approx(26 * m.INCH), False)


def test_it_bounds_the_friction_area_by_the_name():
    assert CB["16CB500", 2].friction_area_m2 == (pytest.approx(2 * math.pi * 16 * 5 * m.SQUARE_INCH), False)


def test_it_gives_each_arrangement_its_kt():
    factors = {(n, a.name): a.heat_factor for n in (1, 2) for a in CB["16CB500", n].arrangements}
    assert list(factors.values()) == [1.0, 1.67, 0.5, 1.6, 2.67, 0.8]
    assert CB["16CB500", 1].arrangements[1].max_peripheral_speed_m_s == pytest.approx(33, abs=0.5)
