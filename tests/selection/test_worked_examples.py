"""The catalog's worked examples and its engine table, through the engine."""

import csv
from pathlib import Path

import pytest

import airsel
from tests.selection.cases import WORKED_EXAMPLES, checks, run


@pytest.mark.parametrize("case", WORKED_EXAMPLES, ids=lambda case: case["name"])
def test_it_gives_the_catalogs_answer(case):
    result = airsel.select(case["request"])
    for path, expected in case["expect"].items():
        found = result
        for key in path.split("."):
            found = found[key]
        if isinstance(expected, list):
            assert found == {"value": pytest.approx(expected[0], rel=0.01), "unit": expected[1]}, path
        else:
            assert found == (pytest.approx(expected, rel=0.01) if isinstance(expected, float) else expected), path


def engine_table():
    with (Path(airsel.__file__).parent / "catalog" / "data" / "engine-capacity.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    return [
        (column.split()[0], int(row["speed [rpm]"]), int(cell))
        for row in rows
        for column, cell in row.items()
        if cell and column.endswith("[hp]")
    ]


def test_it_reproduces_all_125_cells_of_the_engine_table():
    cells = engine_table()
    assert len(cells) == 125
    for model, rpm, printed_hp in cells:
        result = run(duty="engine", model=model, speed=rpm, power=printed_hp, drive="compound")
        hp = checks(result)["torque"]["limit"]["value"] * rpm / 63025 / 1.8
        assert hp == pytest.approx(printed_hp, abs=0.03 * printed_hp if model == "12CB350" else 1), (model, rpm)


def test_it_refuses_a_speed_above_the_last_row_of_the_engine_table():
    assert checks(run(duty="engine", model="16CB500", speed=1800, power=10))["speed"]["status"] == "pass"
    assert checks(run(duty="engine", model="16CB500", speed=1801, power=10))["speed"]["status"] == "fail"
