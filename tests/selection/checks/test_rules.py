"""The engineering rules one at a time, each against the catalog's figures."""

import pytest
from pytest import approx

import airsel
from airsel.catalog import default_catalog
from tests.selection.cases import checks, failures, requirement, run, says, settings, subject

CARRY = {"duty": "transmit", "torque": 100, "speed": 500, "pressure": 100}
HOLD = {"duty": "hold", "torque": 100}
START = {"duty": "start", "speed": 500, "inertia": 100, "time": 2}
STOP = {"duty": "stop", "speed": 500, "inertia": 100, "time": 2}
HOIST = {"kind": "linear", "mass": 10000, "velocity": 100, "motion": "lowering", "efficiency": 0.8}
HOIST_TORQUE = 10000 * 100 * 12 / (2 * 3.141593 * 500)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({**CARRY, "model": "30CM500"}, (100 - 5 - 48e-6 * 500**2) / 75 * 188000),
        ({**CARRY, "model": "35CM500"}, (100 - 5 - 58e-6 * 500**2) / 75 * 264000),
        ({**CARRY, "model": "30CM500", "pressure": 200}, (150 - 5 - 12) / 75 * 188000),
        ({**CARRY, "model": "24E475", "lining": "standard"}, (100 - 10 + 0.55) / 75 * 52000 * 1.5),
        ({**CARRY, "model": "24E475", "elements": 2, "spring_force": 150}, (100 - 10 + 0.55) / 75 * 104000),
        ({**CARRY, "model": "12EB350", "lining": "slip"}, (100 - 6 + 0.85) / 75 * 7500 * 0.65),
        ({**CARRY, "model": "12EB350", "engage_at_rest": True}, (100 - 6 + 0.85) / 75 * 7500 * 1.25),
        ({**CARRY, "model": "12ER350", "engage_at_rest": True}, (100 - 6) / 75 * 12300),
        ({**CARRY, "model": "325DC", "pressure": 150}, (120 - 5) / 75 * 480000),
        ({**START, "model": "24E475", "freewheel_speed": 0}, (75 - 2) / 75 * 52000),
        ({**START, "model": "30CM500"}, (75 - 5 - 12) / 75 * 188000),
        ({**STOP, "model": "16CB500"}, (75 - 2) / 75 * 35200),
        ({**STOP, "model": "238DBBS"}, 1_200_000 * 0.8),
        ({**STOP, "model": "217DBAV", "wear": "new"}, 38000),
        ({**HOLD, "model": "217DBAV"}, 38000 * 0.66 * 1.15),
        ({**HOLD, "model": "16E475"}, (75 - 2) / 75 * 21500 * 1.25),
        ({"duty": "tension", "slip_power": 1, "speed": 100, "model": "16E475"}, (20 - 2) / 75 * 21500),
    ],
)
def test_it_rates_torque_by_the_familys_rule(fields, expected):
    assert subject(run(**fields))["torque"]["value"] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "inertia"),
    [
        ({**STOP, "model": "16E475"}, 60 + 1.5),  # drum and hub
        ({**START, "model": "16E475"}, 14 + 3),  # the lighter half: element and hub
        ({**START, "model": "215DC"}, 10),  # discs and gear
        ({**STOP, "model": "129DBAS"}, 152),
    ],
)
def test_it_adds_the_units_own_inertia(fields, inertia):
    result = run(**fields)
    assert checks(result)["torque"]["demand"]["value"] == approx(1.5 * (100 + inertia) * 500 / (25.603 * 2), rel=1e-4)
    assert requirement(result, "inertia") == 100


def test_it_sums_inertia_gd2_and_loads():
    loads = [
        {"kind": "rotating", "gd2": 400, "speed": 250},
        {"kind": "cylinder", "diameter": 24, "mass": 200},
        {"kind": "linear", "mass": 4000, "velocity": 500},
    ]
    expected = 100 + 40 / 4 + 100 / 4 + 200 * 1**2 / 2 + 4000 / (2 * 3.141593) ** 2
    assert requirement(run(**START, gd2=40, loads=loads), "inertia") == approx(expected)


def test_losses_work_against_a_clutch_and_for_a_brake_but_never_hold():
    lifting = run(**{**START, "inertia": None, "time": 1e5}, loads=[{**HOIST, "motion": "rising"}])
    lowering = run(**{**STOP, "inertia": None, "time": 1e5}, loads=[HOIST])
    assert requirement(lifting, "torque") == approx(HOIST_TORQUE / 0.8, rel=1e-4)
    assert requirement(lowering, "torque") == approx(HOIST_TORQUE * 0.8, rel=1e-4)
    assert requirement(lowering, "holding_torque") == approx(HOIST_TORQUE)


def test_a_rising_load_gets_no_credit_in_a_stop_and_must_still_be_held():
    result = run(**STOP, loads=[{**HOIST, "motion": "rising", "efficiency": 1}])
    assert requirement(result, "torque") == approx(requirement(result, "inertia") * 500 / (25.603 * 2), rel=1e-4)
    assert checks(result)["holding_torque"]["demand"]["value"] == approx(1.5 * HOIST_TORQUE)


@pytest.mark.parametrize("limit", [{"time": 0.6}, {"angle": 6 * 500 * 0.1 + 3 * 500 * 0.5}])
def test_lag_comes_out_of_the_time_or_angle(limit):
    assert requirement(run(**{**STOP, "time": None, **limit}, lag=0.1), "time") == approx(0.5)


def test_friction_helps_a_stop_and_takes_its_share_of_the_heat():
    result = run(**STOP, friction_torque=300)
    assert requirement(result, "torque") == approx(100 * 500 / (25.603 * 2) - 300, rel=1e-4)
    assert requirement(result, "energy") == approx(100 * 500**2 / 5868 - 300 / 12 * 500 * 2 * 3.141593 / 60, rel=1e-4)


def test_a_running_start_slips_only_through_the_difference():
    assert requirement(run(**START, initial_speed=200), "energy") == approx(100 * 300**2 / 5868, rel=1e-4)


def test_a_reversal_makes_four_times_the_heat_of_a_start():
    assert requirement(run(**{**START, "duty": "reverse"}), "energy") == approx(4 * 100 * 500**2 / 5868, rel=1e-4)


def test_a_hanging_load_admits_only_spring_applied_brakes_unless_told():
    assert failures(run(**STOP, loads=[HOIST]), "215DC") == {"fail_safe"}
    assert says(run(**STOP, loads=[HOIST], fail_safe=False, model="215DC")["warnings"], "lets go if the air fails")


@pytest.mark.parametrize(
    ("fields", "model", "check"),
    [
        ({**STOP, "cycles_per_minute": 1}, "117DBAS", "cyclic_duty"),
        ({**STOP, "cycles_per_minute": 1}, "120DBBS", "cyclic_duty"),
        ({**STOP, "cycles_per_minute": 1}, "138FHB", "cyclic_duty"),
        ({**START, "cycles_per_minute": 1}, "26CM475", "cyclic_duty"),
        ({**START, "cycles_per_minute": 11}, "34E600", "cycle_rate"),
        (START, "24ER475", "engage_at_rest"),
        (START, "215DBB", "device"),
        ({"duty": "tension", "slip_power": 1, "speed": 100}, "16CB500", "continuous_slip"),
        ({**STOP, "pressure": 80}, "117DBAS", "release_pressure"),
        ({**CARRY, "speed": 1100}, "115DC", "housing_speed"),
        ({**CARRY, "speed": 900}, "40CM550", "peripheral_speed"),
        ({**CARRY, "freewheel_speed": 900}, "16E475", "idle_speed"),
        ({"duty": "engine", "power": 100, "speed": 1200, "idle_speed": 750}, "16CB500", "engagement_speed"),
        ({"duty": "tension", "slip_power": 1, "speed": 500}, "16E475", "slip_speed"),
        ({**STOP, "shaft_diameter": 3}, "215DBB", "bore"),
        ({**STOP, "shaft_diameter": 4.3}, "215DBB", "bore"),
        ({**STOP, "max_diameter": 18}, "215DBB", "diameter"),
        ({**STOP, "max_length": 11}, "215DBB", "length"),
        ({**STOP, "ambient_temperature": 210}, "16E475", "ambient_temperature"),
        ({**STOP, "ambient_temperature": "-30 °C"}, "117DBAS", "ambient_temperature"),
    ],
)
def test_it_rejects_a_unit_for_the_right_reason(fields, model, check):
    assert check in failures(run(**fields), model)


def test_a_dc_brakes_housing_does_not_limit_its_speed():
    assert run(**{**STOP, "speed": 1100}, model="115DC")["verdict"] == "selected"


def test_exactly_the_release_pressure_is_enough_in_any_unit():
    assert run(**STOP, model="215DBB", pressure="413.6854375901 kPa")["verdict"] == "selected"
    assert settings(run(**STOP, model="150DBBS"))["release_pressure"] == 120


@pytest.mark.parametrize(("freewheel", "spring"), [(None, 80), (390, 30), (391, 80), (700, 150)])
def test_it_takes_the_lightest_spring_that_serves(freewheel, spring):
    result = run(**CARRY, model="16E475", freewheel_speed=freewheel)
    assert result["selection"]["options"]["spring_force"]["value"] == spring
    assert says(result["notes"], "idle limit") == (spring == 30)


def test_new_linings_bring_a_warning_with_the_worn_torque():
    assert says(run("press-brake", wear="new")["warnings"], "37,620 lb·in", "below")


def test_a_brake_that_cannot_stop_its_load_when_worn_fails_even_if_sized_new():
    result = run(**STOP, overhauling_torque=40000, service_factor=1, wear="new", model="215DBB")
    assert (checks(result)["torque"]["status"], result["verdict"]) == ("pass", "no_fit")


def test_a_missing_figure_fails_at_its_best_bound_or_stays_unknown():
    light, heavy = (run(**{**STOP, "inertia": wk2, "time": 60}, model="12CB350") for wk2 in (100, 13000))
    assert (checks(light)["heat_energy"]["status"], light["verdict"]) == ("unknown", "provisional")
    assert says(light["to_confirm"], "friction area")
    assert checks(heavy)["heat_energy"]["status"] == "fail"  # 13000·500²/5868/(π·12·3.5) = 4197 > 4000


def test_the_one_vc_size_is_always_provisional():
    result = run(**HOLD, model="20VC1000")
    assert (result["verdict"], result["selection"]["torque_basis"]) == ("provisional", "estimated")


@pytest.mark.parametrize(("share", "verdict"), [(0.49, "selected"), (0.51, "provisional"), (1.01, "no_fit")])
def test_an_estimate_above_half_its_limit_needs_confirming(share, verdict):
    result = run(duty="tension", slip_power=share * 0.012 * 167, speed=100, model="16E475", arrangement="E608")
    assert result["verdict"] == verdict
    assert bool(result["to_confirm"]) == (verdict == "provisional")


def test_a_seal_with_no_printed_range_passes_only_in_an_ordinary_room():
    assert run(**STOP, model="215DBB", ambient_temperature=70)["verdict"] == "selected"
    assert checks(run(**STOP, model="215DBB", ambient_temperature=150))["ambient_temperature"]["status"] == "unknown"


def test_a_spring_brakes_shaft_takes_its_whole_torque():
    stress = checks(run(**STOP, model="215DBB", shaft_diameter=4))["shaft_stress"]
    assert (stress["demand"]["value"], stress["basis"]) == (approx(16 * 57000 / (3.141593 * 4**3)), "estimated")


def test_it_gives_air_alignment_balance_and_temperature_rise():
    unit = run(**STOP, model="16E475", cycles_per_minute=4, pressure=90)["selection"]
    facts, free_air = unit["installation"], 70 * (90 + 14.696) / 14.696
    assert facts["air_per_engagement"]["value"] == approx(free_air, rel=1e-4)
    assert facts["air_per_minute"] == {"value": approx(4 * free_air / 1728, rel=1e-4), "unit": "ft³/min"}
    assert facts["receiver_volume"]["value"] == 20 * 70
    assert facts["parallel_alignment"]["value"] == 0.010
    assert "16" in facts["balance"]
    assert unit["settings"]["temperature_rise"]["value"] == approx(
        161.5 * 500**2 / 5868 / 778.2 / (120 * 0.13), rel=2e-3
    )
    assert "temperature_rise" in unit["estimated"]


def test_it_lists_an_orderable_assembly():
    unit = run(**CARRY, model="16E475", arrangement="form e604", shaft_diameter=3)["selection"]
    element = next(part for part in unit["parts"] if part["part_number"] == "142214")
    assert (element["weight"]["value"], element["options"]) == (42, "slip linings, 80 lbf release springs")
    assert "510364" in [part["part_number"] for part in unit["parts"]]
    assert any("bore 3 in" in part["options"] for part in unit["parts"])
    assert unit["price"] is None


def test_it_offers_the_next_size_a_dual_and_each_other_family():
    result = run(duty="engine", power=332, speed=1200, drive="compound")
    offered = {unit["why"]: (unit["model"], unit["elements"]) for unit in result["alternatives"]}
    assert offered["Next size up"] == ("18CB500", 1)
    assert offered["Best dual"] == ("12CB350", 2)
    assert offered["Best E"] == ("12E475", 2)  # 32,544 against 31,387 lb·in; 16E475 is too weak, 19E475 too slow


@pytest.mark.parametrize("unit", default_catalog().units, ids=lambda unit: f"{unit.elements}x{unit.model}")
def test_every_size_can_be_selected_in_every_arrangement(unit):
    for arrangement in unit.arrangements:
        duty = {"duty": "transmit", "engage_at_rest": True} if "clutch" in arrangement.devices else {"duty": "hold"}
        load = {"duty": "tension", "slip_power": 0.1} if arrangement.water_cooled else {**duty, "torque": 100}
        result = run(**load, speed=100, model=unit.model, elements=unit.elements, arrangement=arrangement.name)
        assert (result["selection"]["model"], result["selection"]["arrangement"]) == (unit.model, arrangement.name)


def test_a_caller_may_alter_its_result_without_harm_to_the_next():
    run("press-brake")["selection"]["parts"].clear()
    assert airsel.select({**STOP, "model": "220DBB"})["selection"]["parts"]
    assert run("press-brake")["selection"]["parts"]


FALLING = {
    **STOP,
    "speed": 900,
    "inertia": 40,
    "lag": 0.4,
    "loads": [{"kind": "linear", "mass": 40000, "velocity": 200, "motion": "lowering"}],
}


def test_an_emergency_stop_must_survive_the_drive_letting_go():
    # 16,977 lb·in on 40 + 50 + 10 lb·ft² for 0.4 s adds 1738 rpm, and 215DBB may turn at 2400.
    result = run(**FALLING, model="215DBB")
    assert checks(result)["runaway_speed"]["demand"]["value"] == approx(900 + 1738, rel=1e-3)
    assert failures(result, "215DBB") == {"runaway_speed"}
    assert failures(run(**FALLING, fail_safe=False, model="215DBB"), "215DBB") == {"runaway_speed"}


def test_an_emergency_stop_must_keep_its_distance_when_the_drive_lets_go():
    assert failures(run(**{**FALLING, "time": None, "lag": 0.3}, distance=24, model="215DBB"), "215DBB") == {
        "runaway_stop"
    }


def test_centrifugal_gain_is_no_substitute_for_air_and_is_pointed_out():
    assert "torque" in failures(run(**{**CARRY, "speed": 900, "pressure": 1}), "24EB475")
    assert says(run(duty="transmit", speed=1750, torque=5143, model="12EB350")["warnings"], "at rest it is 6900 lb·in")


def test_a_slip_clutch_fails_if_its_shoes_alone_carry_the_torque():
    result = run(duty="slip", speed=1430, output_speed=1400, torque=1, model="12EB350")
    assert checks(result)["slip_setting"]["demand"]["value"] == approx(3.4e-6 * 1400**2)
    assert failures(result, "12EB350") == {"slip_setting"}


def test_the_water_cooled_brakes_element_turns_and_has_an_idle_limit():
    brake = {"duty": "tension", "slip_power": 30, "speed": 200, "model": "19E475", "arrangement": "E610"}
    assert "idle_speed" in failures(run(**brake, freewheel_speed=700), "19E475")
    assert run(**brake, freewheel_speed=400)["selection"]["options"]["spring_force"]["value"] == 80


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        ({"duty": "engine", "speed": 1200, "power": 200, "machine": "crushers", "drive": "generator"}, "below the 3"),
        ({**CARRY, "machine": "crushers", "service_factor": 1.2}, "below the 3"),
        ({**STOP, "time": 0.2, "rise_time": 0.5}, "before the torque has built"),
        ({**STOP, "loads": [HOIST], "service_factor": 1.2}, "below 1.3"),
        (
            {**STOP, "loads": [{**HOIST, "mass": 100, "velocity": 150}], "fail_safe": True, "model": "209DBB"},
            "stopped at 0.55 g",
        ),
        ({**STOP, "fail_safe": True, "model": "215DBB"}, "where 2 s is allowed"),
        ({**STOP, "cycles_per_minute": 31}, "longer than one whole cycle"),
        ({**START, "time": 5, "inertia": 1, "loads": [{**HOIST, "motion": "rising"}]}, "what the load needs"),
        ({**START, "power": 50}, "Once the clutch has locked"),
        ({**HOLD, "model": "220DC"}, "gear part number in doubt"),
        ({**HOLD, "model": "438DC"}, "rating in doubt"),
        ({**HOLD, "model": "138FHB"}, "120 psi"),
    ],
)
def test_it_warns_of_what_the_checks_do_not_show(fields, warning):
    assert says(run(**fields)["warnings"], warning)


def test_the_cycle_rate_cannot_outrun_the_slipping_time():
    unit = run(duty="stop", speed=100, time=10, inertia=50, model="115DC")["selection"]
    assert unit["max_cycles_per_minute"] == 6


def test_a_unit_of_unknown_size_does_not_outrank_a_documented_one():
    assert run(duty="hold", torque=20000)["selection"]["model"] == "115DC"


def test_weights_on_one_shaft_offset_each_other_and_all_add_inertia():
    cage, counter = {**HOIST, "efficiency": 1}, {**HOIST, "efficiency": 1, "mass": 6000, "motion": "rising"}
    inertia = 100 + 16000 * (100 / 500 / (2 * 3.141593)) ** 2
    for duty, net in ((STOP, 0.4), (START, 0), ({**START, "duty": "reverse", "reverse_speed": 0.01}, 0.4)):
        result = run(**duty, loads=[cage, counter])
        assert requirement(result, "holding_torque") == approx(0.4 * HOIST_TORQUE)
        assert requirement(result, "torque") == approx(inertia * 500 / (25.603 * 2) + net * HOIST_TORQUE, rel=1e-4)


@pytest.mark.parametrize(
    "fields",
    [
        {**STOP, "overhauling_torque": 10},
        {**STOP, "machine": "winch"},
        {**HOLD, "machine": "No. 2 skip hoist", "service_factor": 2},
    ],
)
def test_a_load_that_can_run_away_gets_a_spring_applied_brake(fields):
    assert failures(run(**fields), "215DC") == {"fail_safe"}


def test_a_clutch_must_slip_before_its_motor_stalls():
    start = {**START, "power": 10, "time": 1, "rise_time": 0}  # 1260 lb·in rated, and 1963 to start with a 109DC
    assert [run(**start, pull_out=most, model="109DC")["verdict"] for most in ("160%", 1.5)] == ["selected", "no_fit"]


def test_power_sizes_nothing_in_a_stop_with_inertia():
    result = run(**STOP, power=500)
    assert requirement(result, "torque") == requirement(run(**STOP), "torque")
    assert says(result["assumptions"], "power sizes nothing")


def test_a_dual_drum_element_sheds_one_point_six_times_the_heat():
    single, dual = (checks(run(**STOP, cycles_per_minute=1, model="16E475", elements=n))["heat_cyclic"] for n in (1, 2))
    assert (single["limit"]["value"], dual["limit"]["value"]) == (approx(0.012 * 167), approx(1.6 * 0.012 * 167))


@pytest.mark.parametrize("elements", [2, 3])
def test_cm_elements_stack(elements):
    unit = run(**CARRY, model="30CM500", elements=elements)["selection"]
    assert unit["torque"]["value"] == approx(elements * (100 - 5 - 12) / 75 * 188000)
    assert (unit["parts"][0]["part_number"], unit["parts"][0]["quantity"]) == ("146212", elements)


def test_people_see_the_heat_of_one_engagement_as_a_temperature():
    result = run(duty="start", speed=900, inertia=4350, time=8, pressure=110, service_factor=1, model="14E475")
    heat = (4350 + 8 + 1) * 900**2 / 5868
    rise = 6.884 * (heat / 139 * heat / (550 * 8 * 139)) ** 0.5
    assert settings(result)["surface_temperature_rise"] == approx(rise, rel=1e-3)
    assert f"{rise:.0f} °F rise against 271 °F rise" in result["summary"]
    assert checks(result)["heat_single"]["limit"] == {"value": 1550, "unit": "ft·lb·hp/in⁴"}
    (curve, _) = next(chart for chart in result["charts"] if chart["name"] == "temperature")["series"]
    assert max(curve["points"], key=lambda point: point[1]) == [approx(4), approx(rise, rel=1e-3)]


def test_a_ceiling_on_deceleration_fails_a_brake_that_is_too_strong():
    stop = {**STOP, "loads": [{**HOIST, "efficiency": 1}], "model": "209DBB"}
    inertia = 100 + 1 + 10000 * (100 / 500 / (2 * 3.141593)) ** 2
    slows = 100 / 60 / (inertia * 500 / (25.603 * (14000 - HOIST_TORQUE)))
    assert settings(run(**stop))["deceleration"] == approx(slows, rel=1e-3)
    softer = run(**stop, max_deceleration=f"{0.99 * slows / 32.174} g")
    assert (softer["verdict"], settings(softer)["torque_to_order"] < 14000) == ("provisional", True)
    assert failures(run(**stop, max_deceleration=0.1 * slows), "209DBB") == {"deceleration"}


def test_a_press_with_no_lag_says_how_much_it_can_bear():
    bearable = (150 - 3 * 300 * 783 * 300 / (25.603 * 66990)) / (6 * 300)
    assert says(run("press-brake")["conditions"], f"a lag of {int(bearable * 1e4) / 1e4} s")
    assert [run("press-brake", model="220DBB", lag=bearable * x, rise_time=0)["verdict"] for x in (0.99, 1.01)] == [
        "selected",
        "no_fit",
    ]


def test_a_clutch_with_too_little_air_to_move_has_no_chart_of_its_start():
    result = run(**{**CARRY, "pressure": 1}, inertia=1, model="215DC")
    assert (result["verdict"], [chart["name"] for chart in result["charts"]]) == ("no_fit", ["torque"])
