"""Sizes read straight from the catalog's CSV files, without the code that loads them."""

import csv
import re

from airsel.cad import NoEnvelope
from airsel.cad.envelope import of_listing
from airsel.catalog import default_catalog
from airsel.selection.report.listing import describe_unit
from tests.support.service import ROOT

FORMS = ["E604", "E605", "E606", "E607", "E608", "E609", "E610", "ER716", "ER717"]
FORMS += ["EB705", "EB706", "EB707", "EB708", "EB709", "EB710"]
DUAL_FORMS = {"E605", "E607", "E609"}
# The table of lengths and its letter, then the table of diameters and its letters.
DISCS = [
    ("DBA808-solid", "D", "DBA808-basic", ["G"]),
    ("DBA808-ventilated", "D", "DBA808-basic", ["G"]),
    ("DBB-dimensions", "D", "DBB-basic", ["J", "J2"]),
    ("DBBS-dimensions", "D", "DBBS-basic", ["J", "J2"]),
    ("DC-dimensions", "W4", "DC-basic", ["J", "J2"]),
]


def rows(table):
    lines = (ROOT / "airsel" / "catalog" / "data" / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def mm(row, letter):
    return float(row.get(f"{letter} [in]") or 0) * 25.4


def printed_sizes():
    """Return (diameter, length) by unit and arrangement, wherever the catalog prints both."""
    sizes = {}
    for form in FORMS:
        for row in rows(form):
            name = f"dual {row['size']}" if form in DUAL_FORMS else row["size"]
            sizes[name, form] = max(mm(row, "H"), 2 * mm(row, "P")), mm(row, "D")
    for lengths, along, diameters, across in DISCS:
        for row in rows(lengths):
            discs = re.sub(r"^\d0?", "", row["size"])  # a 209DBB has two discs of the 9DBB
            (basic,) = (each for each in rows(diameters) if discs in each["size"].split())
            sizes[row["size"], "flange"] = max(mm(basic, letter) for letter in across), mm(row, along)
    del sizes["dual 40E700", "E609"]  # not offered: no other form has its element
    return {key: size for key, size in sizes.items() if all(size)}


def listed(units="si", catalog=None):
    """Return the envelope of every arrangement of every unit, or its refusal."""
    catalog, found = catalog or default_catalog(), {}
    for model in dict.fromkeys(unit.model for unit in catalog.units):
        for unit in describe_unit(catalog, model, units):
            for each in unit["arrangements"]:
                try:
                    found[unit["name"], each["name"]] = of_listing(unit, each)
                except NoEnvelope as error:
                    found[unit["name"], each["name"]] = error
    return found
