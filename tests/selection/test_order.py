"""Each family's order, held against the ordering instructions and the tables of the catalog's text."""

import pytest

import airsel
from airsel.catalog import default_catalog
from airsel.selection.report.order import extras
from tests.enquiries.files import read
from tests.selection.cases import checks, run, says

CLUTCH = {"duty": "transmit", "speed": 100, "torque": 100, "engage_at_rest": True}
BRAKE = {"duty": "hold", "torque": 100}
SEAL, HOSE = ("Rotorseal", None), ("Air hose", None)
TWO_BORES, ONE_BORE = ["shaft_diameter", "second_shaft_diameter", "keyway"], ["shaft_diameter", "keyway"]
GEAR = {"Gear": "bore"}

# request, lines as (start of the name, number), what a line must state, fields left open, words of what else is open
ORDERS = {
    # Section B: an element is described by its valves, their fittings, its lining and its rim.
    "CB": (
        {**CLUTCH, "model": "14CB400", "elements": 2},
        [("Element", None), ("Spider", None), ("Drum", None), SEAL, HOSE],
        {"Element": "standard linings, one of the two dual drilled", "Spider": "bore", "Drum": "bore"},
        TWO_BORES,
        ["1 or 2", "side connection, quick release valve or pipe adapter", "single or dual flange", "rotorseal"],
    ),
    "VC": (
        {**BRAKE, "model": "20VC1000"},
        [("Element", None), ("Drum", None)],
        {"Element": "standard linings"},
        ONE_BORE,
        ["1, 2 or 4", "side connection"],
    ),
    "CM": (
        {**CLUTCH, "model": "26CM475"},
        [("Element", "146211"), ("Drum", "512239"), SEAL, HOSE],
        {"Element": "standard linings"},
        [],
        ["valves", "side connection", "gearbox flanges", "rotorseal"],
    ),
    # Section C: spring force and lining must be specified; the rotorseal and hose are not included.
    "E": (
        {**CLUTCH, "model": "14E475", "spring_force": 80},
        [
            *(("Element", "142213"), ("Element hub", "402245"), ("Ventilated drum", "510079"), ("Drum hub", "402264")),
            *(("Rotorseal B3", None), HOSE),
        ],
        {"Element": "slip linings, 80 lbf release springs", "Element hub": "bore", "Drum hub": "bore"},
        TWO_BORES,
        [],
    ),
    "VE": (
        {**BRAKE, "model": "19VE475", "lining": "standard"},
        [("Element", "143215"), ("Adapter ring", "12119"), ("Ventilated drum", "412715"), ("Drum hub", "402266")],
        {"Element": "standard linings, 30 lbf release springs"},
        ONE_BORE,
        [],
    ),
    # Forms EB701 and ER703: the air entry must be specified.
    "EB": (
        {**CLUTCH, "model": "8EB250"},
        [("Element", "143117"), ("Ventilated drum", "402228"), ("Drum hub", "402543"), SEAL, HOSE],
        {"Element": "bore", "Drum hub": "bore"},
        [*TWO_BORES, "air_entry"],
        ["rotorseal"],
    ),
    "ER": (
        {**CLUTCH, "model": "3ER125"},  # it has hole O alone
        [("Element", "512175"), ("Drum", None), SEAL, HOSE],
        {"Element": "bore"},
        TWO_BORES,
        ["rotorseal"],
    ),
    # Section E: the gear is ordered apart, with its bore and keyway.
    "DBAS": ({**BRAKE, "model": "117DBAS"}, [("Element", "146148"), ("Gear", "413113")], GEAR, ONE_BORE, []),
    "DBAV": (
        {**BRAKE, "model": "117DBAV"},
        [("Element", "146148"), ("Gear", "413113")],
        {**GEAR, "Element": "hose and flow control"},
        ONE_BORE,
        [],
    ),
    "DBB": ({**BRAKE, "model": "220DBB"}, [("Element", "146300"), ("Gear", "416059")], GEAR, ONE_BORE, []),
    "DBBS": ({**BRAKE, "model": "220DBBS"}, [("Element", "146322"), ("Gear", "416059")], GEAR, ONE_BORE, []),
    "DC": (
        {**CLUTCH, "model": "220DC"},
        [("Element", "146317"), ("Gear", "415959"), SEAL, HOSE],
        GEAR,
        ONE_BORE,
        ["housing bolts to", "rotorseal"],
    ),
    "FHB": ({**BRAKE, "model": "138FHB"}, [("Element", None)], {}, ["shaft_diameter"], ["motor or frame"]),
}


def order(**request):
    return run(**request)["selection"]


def stated(unit):
    return {part["name"].partition(",")[0]: part["options"] for part in unit["parts"]}


def open_fields(unit):
    return [each["field"] for each in unit["to_specify"] if each["field"]]


@pytest.mark.parametrize("family", default_catalog().families)
def test_each_familys_order_follows_the_catalogs_instructions(family):
    request, lines, to_state, fields, others = ORDERS[family]
    unit = order(**request)
    assert [
        (part["name"].partition(",")[0].removesuffix(" and hub"), part["part_number"]) for part in unit["parts"]
    ] == lines
    on_lines = {name.removesuffix(" and hub"): text for name, text in stated(unit).items()}
    assert [name for name, words in to_state.items() if words not in on_lines[name]] == []
    assert all("keyway" in text for text in on_lines.values() if "bore" in text)
    assert open_fields(unit) == fields
    left = [each["text"] for each in unit["to_specify"] if not each["field"]]
    assert [words in text for words, text in zip(others, left, strict=True)] == [True] * len(others)


def test_answers_go_on_the_order_and_leave_the_verdict_alone():
    request = {**CLUTCH, "model": "8EB250", "shaft_diameter": 2, "second_shaft_diameter": 1.5}
    unit = order(**request, keyway="DIN 6885", air_entry="O4")
    assert open_fields(unit) == []
    # The element, 1 lb·ft² against the drum's 2, is the lighter half, and so is on the driven shaft.
    assert stated(unit)["Element"].endswith("air entry O4 (port in the hub face); bore 1.5 in, keyway DIN 6885")
    assert stated(unit)["Drum hub"] == "bore 2 in, keyway DIN 6885"
    assert unit["verdict"] == order(**request)["verdict"] == "selected"


def test_each_shaft_is_held_against_its_own_hub():
    # Form E605, size 12: the drum hub takes 1.50 to 2.50 in, and the adapter hub 2.75 to 3.75 in.
    request = {**CLUTCH, "model": "12E475", "elements": 2, "shaft_diameter": 2}
    fitting = run(**request, second_shaft_diameter=3)
    assert [checks(fitting)[name]["limit"]["value"] for name in ("bore", "second_bore")] == [2.5, 3.75]
    # The bearing-mounted form takes 2 in, but is for one shaft, so it is no way out.
    too_thick = run(**request, second_shaft_diameter=4)
    assert too_thick["verdict"] == "no_fit"
    assert {"second_shaft_diameter": "3.75 in"}.items() <= {
        c["field"]: c["value"] for c in too_thick["changes"]
    }.items()


@pytest.mark.parametrize("shafts", [(2, 3), (3, 2)])
def test_the_thinner_shaft_has_the_stress(shafts):
    result = run(**CLUTCH, model="14E475", service_factor=1, shaft_diameter=shafts[0], second_shaft_diameter=shafts[1])
    assert checks(result)["shaft_stress"]["demand"]["value"] == pytest.approx(16 * 100 / (3.14159 * 2**3), rel=1e-4)


def test_a_brake_says_that_it_has_no_use_for_a_second_shaft_or_an_air_entry():
    result = run(**BRAKE, model="220DBB", shaft_diameter=5, second_shaft_diameter=0.1, air_entry="O")
    assert stated(result["selection"]) == {"Element": "", "Gear": "bore 5 in and keyway"}
    assert says(result["assumptions"], "second shaft", "not used")
    assert says(result["assumptions"], "air entry", "not used")


def test_only_a_turning_element_has_a_rotorseal():
    assert list(stated(order(**BRAKE, model="220DC"))) == ["Element", "Gear"]
    assert list(stated(run("unwind-tension")["selection"]))[-2:] == ["Rotorseal B3", "Air hose"]  # Form E610


@pytest.mark.parametrize(("model", "valves"), [("14CB400", "two valves"), ("16CB500", "four valves")])
def test_a_cycled_constricting_element_has_the_most_inlets(model, valves):
    unit = order(duty="start", speed=100, inertia=1, time=1, cycles_per_minute=2, model=model)
    assert valves in stated(unit)["Element"]
    assert not says([each["text"] for each in unit["to_specify"]], "number of air valves")


def test_an_eb_assembly_holds_all_but_the_rotorseal_and_hose():
    unit = order(**CLUTCH, model="8EB250")
    assert unit["assembly_part_number"] == "104306"
    assert [part["in_assembly"] for part in unit["parts"]] == [True, True, True, False, False]


def test_a_replacement_asks_what_the_installed_element_has():
    assert open_fields(order(duty="replace", model="16E475"))[-2:] == ["lining", "spring_force"]
    assert open_fields(order(duty="replace", model="16E475", lining="slip", spring_force=80)) == TWO_BORES


@pytest.mark.parametrize(("hose", "total"), [("", "3.00"), (",220DC,Air hose,0.5,USD", "3.50")])
def test_a_total_needs_no_price_for_the_hose_or_an_unlisted_rotorseal(tmp_path, hose, total):
    rows = f"part_number,model,part,price,currency\n146317,,,1,USD\n415959,,,2,USD\n{hose}"
    (tmp_path / "prices.csv").write_text(rows)
    catalog = airsel.load_catalog(tmp_path)
    prices = [
        airsel.select({**each, "model": "220DC"}, catalog=catalog)["selection"]["price"] for each in (CLUTCH, BRAKE)
    ]
    assert [price["amount"] for price in prices] == [total, "3.00"]


@pytest.mark.parametrize(
    ("model", "offered", "not_offered"),
    [
        ("16E475", ["Split side housings", "rivet kit", "Torque bar", "Butt-end tube"], []),
        ("19VE475", ["rivet kit", "Torque bar"], ["Split", "Butt-end"]),
        ("6EB200", ["lockwire kit"], []),
        ("4EB125", [], ["lockwire kit"]),
        ("14CB400", ["Slotted rim", "High-coefficient"], ["Turned-down"]),
        ("16CB500", ["Turned-down"], []),
        ("109DBB", ["Split friction discs", "1/2-14"], ["3/4-14"]),
        ("225DBB", ["3/4-14"], ["1/2-14", "1-11"]),
        ("138DBB", ["1-11 1/2"], ["3/4-14"]),
        ("220DBBS", [], ["Split", "Plumbing"]),
        ("217DBAS", ["800 series"], ["Split"]),
        ("138FHB", ["308589"], []),
    ],
)
def test_it_offers_the_options_and_kits_that_the_catalog_names(model, offered, not_offered):
    unit = next(unit for unit in default_catalog().units if unit.model == model)
    listed = extras(unit, unit.arrangements[0])
    assert [words for words in [*offered, *not_offered] if words in str(listed)] == offered
    assert listed.items() <= order(duty="replace", model=model).items()


def test_a_spreadsheet_gives_the_orders_fields():
    header = "Duty,Speed,Torque,Shaft dia,Second shaft dia,Keyway,Air entry"
    (row,) = read(f"{header}\ntransmit,100,100,2,1.5,1/2 x 1/4 in,O4".encode())
    assert (row.second_shaft_diameter, row.keyway, row.air_entry) == (pytest.approx(0.0381), "1/2 x 1/4 in", "face")
