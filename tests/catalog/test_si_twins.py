"""Every US figure against the SI figure that the catalog prints beside it."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest

from airsel.catalog.tables import DATA

TWINS = Path(__file__).with_name("si")
# The exact factor, and how far off the factor is that the catalog's tables were converted with.
FACTORS = {
    ("in", "mm"): (25.4, 0),
    ("in2", "cm2"): (6.4516, 0.0006),  # 6.45
    ("in3", "dm3"): (0.016387, 0.003),  # 0.0164
    ("lb", "kg"): (0.45359, 0.003),  # 0.453
    ("lb-ft2", "kg-m2"): (0.04214, 0.0035),  # 0.042
    ("lb-in", "N-m"): (0.112985, 0.001),  # 0.1129 and 0.113
    ("psi", "bar"): (0.068948, 0.01),  # 0.068 and 0.069
    ("psi/rpm2", "bar/rpm2"): (0.068948, 0),
    ("hp", "kW"): (0.7457, 0.001),  # 0.745
}
# Tables that the catalog prints once for both systems, or that are not printed tables.
NO_TWIN = {"CB-dual", "CB-technical", "FHB-spares", "arrangements", "balance", "components", "errata", "idle-speeds"}
NO_TWIN |= {"letters", "notes", "ordering", "service-factors", "springs"}


def read(path):
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines()[1:])
    units = {name: unit.rstrip("]") for name, _, unit in (title.partition(" [") for title in header)}
    return units, [dict(zip(units, row, strict=True)) for row in rows]


def half_step(text):
    return 0.5 * 10.0 ** Decimal(text).as_tuple().exponent


def agree(us, si, units):
    if not units[0] or not si:
        return us == si
    if units == ("degF", "degC"):
        return round((float(us) - 32) / 1.8) == float(si)
    if units[0] == units[1]:
        return abs(float(us) - float(si)) <= half_step(si) * (units[0] == "deg")
    factor, slack = FACTORS[units]
    rounding = half_step(si)
    if units[1] == "N-m" and si.endswith("0"):  # rounded to tens, or to three digits
        rounding = max(5, 0.5 * 10 ** (len(si) - 3))
    return abs(float(us) * factor - float(si)) <= rounding + half_step(us) * factor + slack * float(si)


def differences(name):
    us_units, us_rows = read(DATA / f"{name}.csv")
    si_units, si_rows = read(TWINS / f"{name}.csv")
    # The 50DBBS has no SI row.
    us_rows = [row for row in us_rows if row.get("size") != "50DBBS" or name != "DBBS-basic"]
    for us, si in zip(us_rows, si_rows, strict=True):
        for column in si_units.keys() & us_units.keys():
            units = us_units[column], si_units[column]
            if us[column] and "assumed" not in filter(us.get, us) and not agree(us[column], si[column], units):
                yield from ((size, column) for size in si.get("size", si.get("speed")).split())


def errata():
    return read(DATA / "errata.csv")[1]


def listed_exceptions(name):
    sizes = {size for row in read(TWINS / f"{name}.csv")[1] for size in row.get("size", "").split()}
    rows = (row for row in errata() if row["si_differs"] and name in row["tables"].split())
    return {(size, row["column"]) for row in rows for size in row["sizes"].split() if size in sizes}


@pytest.mark.parametrize("name", sorted(path.stem for path in TWINS.glob("*.csv")))
def test_it_differs_from_the_si_print_just_where_an_erratum_says(name):
    assert set(differences(name)) == listed_exceptions(name)


def test_it_has_a_twin_for_every_table_printed_twice():
    assert {path.stem for path in DATA.glob("*.csv")} - {path.stem for path in TWINS.glob("*.csv")} == NO_TWIN


def test_it_has_a_twin_for_every_figure_of_a_size():
    for path in TWINS.glob("*.csv"):
        us_units, si_units = read(DATA / path.name)[0], read(path)[0]
        if "size" in us_units:
            assert {column for column, unit in us_units.items() if unit} <= si_units.keys(), path.name


def test_it_would_notice_a_slipped_digit():
    assert agree("5.50", "140", ("in", "mm"))
    assert not agree("5.56", "140", ("in", "mm"))
    assert not agree("11800", "1280", ("lb-in", "N-m"))


def test_it_holds_the_figure_that_each_erratum_says_is_used():
    for erratum in errata():
        sizes, column = set(erratum["sizes"].split()), erratum["column"]
        tables = [read(DATA / f"{name}.csv") for name in erratum["tables"].split()]
        assert all(column in units for units, _ in tables), erratum
        rows = [row for units, rows in tables if "size" in units for row in rows if sizes & {*row["size"].split()}]
        if "size" in tables[0][0] and sizes != {"all"}:
            assert {size for row in rows for size in row["size"].split()} >= sizes, erratum
        if erratum["used"]:
            assert {row[column] or "unknown" for row in rows} <= {erratum["used"]}, erratum
