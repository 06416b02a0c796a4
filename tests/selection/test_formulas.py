"""Section Y's formulas against its own US forms (with the review's corrections), worked here by hand."""

import pytest

from airsel.quantities.measures import DEGREE, FOOT, FPM, FT_LB, HP, INCH, LB_FT2, LB_IN, POUND, POUND_FORCE, PSI, RPM
from airsel.selection import formulas as f

J, N = {"inertia_kg_m2": 750 * LB_FT2}, {"speed_rad_s": 300 * RPM}
M, WT = {"torque_n_m": 9000 * LB_IN}, {"mass_kg": 2500 * POUND}
A, V0 = {"acceleration_m_s2": 4 * FOOT}, {"initial_m_s": 600 * FPM}
W = {"energy_j": 11650 * FT_LB}

CASES = {
    "1": (f.total_torque, {"inertia_torque_n_m": 900, "opposing_n_m": 250, "helping_n_m": 50}, 1, 1100),
    "2": (f.acceleration_torque, {**J, **N, "time_s": 0.17}, LB_IN, 51_700),
    "3, 4, 24": (f.design_load, {"load": 50, "service_factor": 2}, 1, 100),
    "6": (f.torque_from_power, {"power_w": 200 * HP, **N}, LB_IN, 63025 * 200 / 300),
    "7": (f.shaft_torque, {"stress_pa": 8000 * PSI, "diameter_m": 2 * INCH}, LB_IN, 12_566),
    "8": (f.shaft_torque, {"stress_pa": 8000 * PSI, "diameter_m": 2 * INCH, "bore_m": INCH}, LB_IN, 11_781),
    "10": (f.torque_from_work, {"work_j": 100 * FT_LB, "angle_rad": 30 * DEGREE}, LB_IN, 687.5 * 100 / 30),
    "12": (f.torque_work, {**M, "angle_rad": 150 * DEGREE}, FT_LB, 9000 * 150 / 687.5),
    "13": (
        f.friction_work,
        {"force_n": 40 * POUND_FORCE, "distance_m": 5 * FOOT, **M, "angle_rad": 150 * DEGREE},
        FT_LB,
        40 * 5 + 9000 * 150 / 687.5,
    ),
    "14": (f.linear_energy, {**WT, "velocity_m_s": 600 * FPM}, FT_LB, 2500 * 600**2 / 2.32e5),
    "15": (f.delivered_energy, {"power_w": 20 * HP, "time_s": 3}, FT_LB, 550 * 20 * 3),
    "16": (f.potential_energy, {**WT, "height_m": 4 * FOOT}, FT_LB, 2500 * 4),
    "17": (f.rotating_energy, {**J, **N}, FT_LB, 750 * 300**2 / 5873),
    "18": (f.rotating_energy, {**J, **N, "reverse_rad_s": 100 * RPM}, FT_LB, 750 * 400**2 / 5873),
    "19": (f.linear_energy, {**WT, "velocity_m_s": 600 * FPM, "reverse_m_s": 200 * FPM}, FT_LB, 2500 * 800**2 / 2.32e5),
    "21, 26": (f.mean_power, {"energy_j": 600_000 * FT_LB, "time_s": 8}, HP, 600_000 / (550 * 8)),
    "22": (f.torque_power, {**M, **N}, HP, 9000 * 300 / 63025),
    "23": (f.cyclic_power, {**W, "cycles_per_s": 16 / 60}, HP, 11650 * 16 / 33000),
    "27": (f.acceleration_time, {**J, **N, **M}, 1, 750 * 300 / (25.58 * 9000)),
    "28": (f.time_to_velocity, {"velocity_m_s": 600 * FPM, **A}, 1, 600 / (60 * 4)),
    "29": (f.time_over_distance, {"distance_m": 18 * FOOT, **A}, 1, 3),
    "31-33": (f.engagement_angle, {**N, "time_s": 0.2, "lag_s": 0.05}, DEGREE, 3 * 300 * 0.2 + 6 * 300 * 0.05),
    "34": (f.velocity_after_time, {**V0, **A, "time_s": 2}, FPM, 600 + 60 * 4 * 2),
    "35": (f.velocity_after_distance, {**V0, **A, "distance_m": 28 * FOOT}, FPM, 1080),
    "36": (f.distance_travelled, {**V0, "time_s": 2}, FOOT, 20),
    "37": (f.distance_travelled, {**V0, **A, "time_s": 2}, FOOT, 28),
    "38": (
        f.temperature_rise,
        {"heat_j": 1300 * 1055, "mass_kg": 100 * POUND, "heat_capacity_j_kg_k": 544},
        5 / 9,
        100,
    ),
    "39": (f.speed_for_velocity, {"velocity_m_s": 5660 * FPM, "diameter_m": 18 * INCH}, RPM, 1200),
    "39 for v": (f.peripheral_velocity, {"speed_rad_s": 1200 * RPM, "diameter_m": 18 * INCH}, FPM, 5660),
}


@pytest.mark.parametrize("number", CASES)
def test_it_agrees_with_the_catalogs_form(number):
    formula, arguments, unit, expected = CASES[number]
    assert formula(**arguments) / unit == pytest.approx(expected, rel=2e-3)


def test_it_adds_energies():
    assert f.total_energy(1, 20, 300, 4000, 50_000) == 54_321


@pytest.mark.parametrize("time_s", [0, -1, float("nan"), float("inf")])
def test_it_refuses_to_divide_by_an_impossible_time(time_s):
    with pytest.raises(ValueError, match="time_s"):
        f.acceleration_torque(**J, **N, time_s=time_s)
