"""A faulty site catalog is refused, with the file, row and column of every fault."""

import pickle

import pytest

from airsel.catalog import CatalogError, load_catalog

TORQUE = "model,torque [lb-in]\n"
SPRINGS = "model,spring_force [lbf],idle_speed [rpm]\n"
ENERGY = "family,model,energy_per_area [J/cm2],power_per_area [kW/cm2]\n"
POWER = "model,elements,speed [rpm],power [hp]\n"
FACTORS = "industry,machine,service_factor\n"
PRICES = "part_number,model,elements,part,price,currency\n"

CASES = [
    ("sizes", "", None, None, "no header row"),
    ("size", TORQUE, None, None, "not a catalog file"),
    ("sizes", "model,torqe [lb-in]\n", 1, "torqe [lb-in]", "did you mean torque"),
    ("sizes", "model,torque\n", 1, "torque", "needs its unit"),
    ("sizes", "model,torque [psi]\n", 1, "torque [psi]", "needs its unit"),
    ("sizes", "model,torque [N-m],Torque [lb-in]\n", 1, "Torque [lb-in]", "twice"),
    ("sizes", "elements,torque [N-m]\n", 1, "model", "missing"),
    ("sizes", "16CB500,1\n" + TORQUE, 1, None, "above the header"),
    ("sizes", TORQUE + "16CB500,13,300\n", 2, None, "3 cells"),
    ("sizes", TORQUE + '16CB500,"13,300"\n', 2, "torque", "13.3 or 13300"),
    ("sizes", "model;torque [lb-in]\n16CB500;13.300\n", 2, "torque", "13.3 or 13300"),
    ("sizes", "model,\n16CB500,5\n", 2, None, "no heading"),
    ("sizes", TORQUE + "16CB500,NaN\n", 2, "torque", "not a number"),
    ("sizes", TORQUE + "16CB500,0\n", 2, "torque", "above 0"),
    ("sizes", TORQUE + ",5\n", 2, "model", "filled in"),
    ("sizes", TORQUE + "16CB500,5\n\n16cb500,6\n", 4, "model", "repeats row 2"),
    ("sizes", TORQUE + "16C8500,5\n", 2, "model", "did you mean 16CB500"),
    ("sizes", TORQUE + "17CB500,5\n", 2, "cs", "new size"),
    ("sizes", "model,torque [N-m],cs [psi/rpm2]\n44E700,5,0\n", 2, "model", "springs.csv"),
    ("sizes", "model,elements\n215DBB,2\n", 2, "elements", "only drum elements"),
    ("sizes", "model,elements\n16CB500,1.5\n", 2, "elements", "whole number"),
    ("sizes", "model,cs [psi/rpm2]\n16CB500,20\n", 2, "cs", "0 to 0.01"),
    ("sizes", "model,worn_multiplier\n16CB500,0.7\n", 2, "worn_multiplier", "does not apply"),
    ("sizes", "model,worn_multiplier\n138FHB,66\n", 2, "worn_multiplier", "at most 1"),
    ("sizes", "model,friction_area [in2]\n16CB500,1500\n", 2, "friction_area", "drum surface"),
    ("sizes", "model,release_pressure [bar]\n215DBB,60\n", 2, "release_pressure", "highest pressure"),
    ("sizes", "model,part_number\n16CB500,1.42E+05\n", 2, "part_number", "turned into a number"),
    ("springs", SPRINGS + "16CB500,30,400\n", 2, "model", "no release springs"),
    ("springs", SPRINGS + "16E475,55,400\n", 2, "parasitic_pressure", "is needed"),
    ("springs", SPRINGS + "16E475,30,400\n16E475,30,410\n", 3, "spring_force", "repeats row 2"),
    ("arrangements", "model,arrangement\n16CB500,E604\n", 2, "arrangement", "spider, ventilated_adapter, brake"),
    ("arrangements", "model,elements\n19VE475,2\n", 2, "elements", "no dual"),
    ("arrangements", "model,bore_max [in]\n16CB500,4\n", 2, "bore_min", "is needed"),
    ("arrangements", "model,bore_min [in]\n215DBB,5\n", 2, "bore_min", "above the largest"),
    ("arrangements", "model,spider_diameter [in]\n215DBB,20\n", 2, "spider_diameter", "does not apply"),
    ("arrangements", "model,spider_diameter [mm]\n16CB500,23\n", 2, "spider_diameter", "check its unit"),
    ("arrangements", "model,part_number\n16CB500,X1\n", 2, "part_number", "name its arrangement"),
    ("energy_curves", ENERGY + "E,16E475,1,1\n", 2, "family", "either"),
    ("energy_curves", ENERGY + "XY,,1,1\n", 2, "family", "not one of"),
    ("energy_curves", ENERGY + "E,,1,1\n", 2, "energy_per_area", "at least two"),
    ("energy_curves", ENERGY + "E,,1,1\nE,,2,2\n", 3, "power_per_area", "must fall"),
    ("power_curves", POWER + "16CB500,2,0,1\n", 2, "elements", "Kt"),
    ("power_curves", POWER + "16E475,,9,1\n16E475,1,9,2\n", 3, "speed", "repeats row 2"),
    ("service_factors", FACTORS + "Food,Mixer,0.5\n", 2, "service_factor", "1 to 10"),
    ("service_factors", (FACTORS + "Food,Młyn,2\n").encode("cp1250"), 2, "machine", "code page"),
    ("prices", PRICES + "146148,,,,5,USD\n", 2, "part_number", "117DBAS and 117DBAV"),
    ("prices", PRICES + "12135,,,,5,USD\n", 2, "part_number", "leading zeros"),
    ("prices", PRICES + "142214,,,,5,USD\n,16E475,,,6,USD\n", 3, "model", "same part as row 2"),
    ("prices", PRICES + "142214,,,,5,USD\n142215,,,,6,EUR\n", 3, "currency", "one currency"),
    ("prices", PRICES + "142214,,,,5,\n", 2, "currency", "three-letter"),
    ("prices", PRICES + "142214,,,,1.250,EUR\n", 2, "price", "1.25 or 1250"),
    ("prices", PRICES + "142214,,,,,\n", 2, "price", "price, a lead time"),
    ("prices", PRICES + ",16CB500,2,,5,USD\n", 2, "model", "two single elements"),
    ("prices", PRICES + ",16CB500,,Gear,5,USD\n", 2, "part", "no such part"),
    ("prices", PRICES + ",,,Spider,5,USD\n", 2, "part", "give a part number"),
]


@pytest.mark.parametrize(("name", "content", "row", "column", "message"), CASES, ids=[case[-1] for case in CASES])
def test_it_reports_one_fault_in_its_place(site_catalog, name, content, row, column, message):
    with pytest.raises(CatalogError) as caught:
        site_catalog(**{name: content})
    (fault,) = caught.value.faults
    assert (fault.file, fault.row, fault.column) == (f"{name.replace('_', '-')}.csv", row, column)
    assert message in fault.message


def test_it_reports_all_faults_at_once_but_not_their_echoes(site_catalog):
    with pytest.raises(CatalogError) as caught:
        site_catalog(sizes=TORQUE + "17CB500,x\n16CB500,-1\n", prices=PRICES + ",17CB500,,,5,USD\n1,,,,5,USD\n")
    assert [(fault.file, fault.row) for fault in caught.value.faults] == [
        ("prices.csv", 3),
        ("sizes.csv", 2),
        ("sizes.csv", 3),
    ]
    assert "sizes.csv, row 3, column torque: is -1" in str(pickle.loads(pickle.dumps(caught.value)))


def test_it_rejects_a_missing_folder(tmp_path):
    with pytest.raises(CatalogError, match="absent: cannot be opened"):
        load_catalog(tmp_path / "absent")


def test_it_rejects_a_workbook_that_was_never_saved_as_csv(site_catalog, tmp_path):
    (tmp_path / "Prices.xlsx").write_bytes(b"PK\x03\x04")
    with pytest.raises(CatalogError, match=r"save it as prices\.csv"):
        site_catalog()
    assert site_catalog(prices=PRICES).currency is None
