"""The formulas of catalog Section Y, corrected, in coherent SI units.

"No. 2" in a docstring is the catalog's formula number. Nos. 5, 9, 20, 25 and 30 are inputs and not formulas.
"""

import math

from airsel.quantities.measures import GRAVITY


def _divisor(value: float, name: str) -> float:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return value


def total_torque(*, inertia_torque_n_m: float, opposing_n_m: float = 0, helping_n_m: float = 0) -> float:
    """Return the torque [N·m] to start or stop: M = Ma ± Mf ± Mw, and never negative (No. 1).

    >>> total_torque(inertia_torque_n_m=300.0, opposing_n_m=50, helping_n_m=20)
    330.0
    """
    return max(0.0, inertia_torque_n_m + opposing_n_m - helping_n_m)


def acceleration_torque(*, inertia_kg_m2: float, speed_rad_s: float, time_s: float) -> float:
    """Return the constant torque [N·m] that changes an inertia's speed: M = J·ω/t (No. 2).

    >>> acceleration_torque(inertia_kg_m2=0.5, speed_rad_s=150, time_s=0.25)
    300.0
    """
    return inertia_kg_m2 * speed_rad_s / _divisor(time_s, "time_s")


def design_load(*, load: float, service_factor: float) -> float:
    """Return a design torque or power: load·SF (Nos. 3, 4 and 24).

    >>> design_load(load=200, service_factor=1.5)
    300.0
    """
    return load * service_factor


def torque_from_power(*, power_w: float, speed_rad_s: float) -> float:
    """Return the torque [N·m] of a power at a speed: M = P/ω (No. 6, printed without the speed).

    >>> torque_from_power(power_w=15000, speed_rad_s=100)
    150.0
    """
    return power_w / _divisor(speed_rad_s, "speed_rad_s")


def shaft_torque(*, stress_pa: float, diameter_m: float, bore_m: float = 0) -> float:
    """Return the torque [N·m] that puts a shear stress on a round shaft: M = τ·π·(D⁴ − d⁴)/(16·D) (Nos. 7 and 8).

    >>> round(shaft_torque(stress_pa=16e6, diameter_m=0.1))
    3142
    """
    return stress_pa * math.pi * _divisor(diameter_m**4 - bore_m**4, "the shaft's wall") / (16 * diameter_m)


def torque_from_work(*, work_j: float, angle_rad: float) -> float:
    """Return the torque [N·m] that does some work over an angle: M = W/θ (No. 10).

    >>> torque_from_work(work_j=600, angle_rad=2)
    300.0
    """
    return work_j / _divisor(angle_rad, "angle_rad")


def total_energy(*energies_j: float) -> float:
    """Return the sum [J] of frictional, linear, potential, rotational and working energy (No. 11).

    >>> total_energy(100, 250)
    350.0
    """
    return math.fsum(energies_j)


def torque_work(*, torque_n_m: float, angle_rad: float) -> float:
    """Return the work [J] of a torque over an angle: W = M·θ (No. 12).

    >>> torque_work(torque_n_m=300, angle_rad=2.0)
    600.0
    """
    return torque_n_m * angle_rad


def friction_work(*, force_n: float, distance_m: float, torque_n_m: float, angle_rad: float) -> float:
    """Return the work [J] of sliding and turning friction: W = F·s + M·θ (No. 13).

    >>> friction_work(force_n=10, distance_m=3, torque_n_m=5, angle_rad=2.0)
    40.0
    """
    return force_n * distance_m + torque_n_m * angle_rad


def linear_energy(*, mass_kg: float, velocity_m_s: float, reverse_m_s: float = 0) -> float:
    """Return the heat [J] of starting, stopping or reversing a mass: W = ½·m·(vf + vr)² (Nos. 14 and 19).

    >>> linear_energy(mass_kg=10, velocity_m_s=2, reverse_m_s=1)
    45.0
    """
    return 0.5 * mass_kg * (velocity_m_s + reverse_m_s) ** 2


def delivered_energy(*, power_w: float, time_s: float) -> float:
    """Return the energy [J] that a prime mover gives in a time: W = P·t (No. 15).

    >>> delivered_energy(power_w=2000, time_s=1.5)
    3000.0
    """
    return power_w * time_s


def potential_energy(*, mass_kg: float, height_m: float) -> float:
    """Return the energy [J] of a mass raised by a height: W = m·g·h (No. 16).

    >>> round(potential_energy(mass_kg=100, height_m=2))
    1961
    """
    return mass_kg * GRAVITY * height_m


def rotating_energy(*, inertia_kg_m2: float, speed_rad_s: float, reverse_rad_s: float = 0) -> float:
    """Return the heat [J] of starting, stopping or reversing an inertia: W = ½·J·(ωf + ωr)² (Nos. 17 and 18).

    >>> rotating_energy(inertia_kg_m2=2, speed_rad_s=10)
    100.0
    """
    return 0.5 * inertia_kg_m2 * (speed_rad_s + reverse_rad_s) ** 2


def mean_power(*, energy_j: float, time_s: float) -> float:
    """Return the mean power [W] of some energy or heat over a time: P = W/t (Nos. 21 and 26).

    >>> mean_power(energy_j=3000, time_s=1.5)
    2000.0
    """
    return energy_j / _divisor(time_s, "time_s")


def torque_power(*, torque_n_m: float, speed_rad_s: float) -> float:
    """Return the power [W] of a torque at a speed: P = M·ω (No. 22).

    >>> torque_power(torque_n_m=150, speed_rad_s=100.0)
    15000.0
    """
    return torque_n_m * speed_rad_s


def cyclic_power(*, energy_j: float, cycles_per_s: float) -> float:
    """Return the mean heat rate [W] of repeated engagements: P = W·f (No. 23).

    >>> cyclic_power(energy_j=6000, cycles_per_s=0.25)
    1500.0
    """
    return energy_j * cycles_per_s


def acceleration_time(*, inertia_kg_m2: float, speed_rad_s: float, torque_n_m: float) -> float:
    """Return the time [s] that a net torque takes to change an inertia's speed: t = J·ω/M (No. 27).

    >>> acceleration_time(inertia_kg_m2=0.5, speed_rad_s=150, torque_n_m=300)
    0.25
    """
    return inertia_kg_m2 * speed_rad_s / _divisor(torque_n_m, "torque_n_m")


def time_to_velocity(*, velocity_m_s: float, acceleration_m_s2: float) -> float:
    """Return the time [s] to reach a velocity from rest: t = v/a (No. 28).

    >>> time_to_velocity(velocity_m_s=3, acceleration_m_s2=2)
    1.5
    """
    return velocity_m_s / _divisor(acceleration_m_s2, "acceleration_m_s2")


def time_over_distance(*, distance_m: float, acceleration_m_s2: float) -> float:
    """Return the time [s] to cover a distance from rest: t = √(2·s/a) (No. 29).

    >>> time_over_distance(distance_m=9, acceleration_m_s2=2)
    3.0
    """
    return math.sqrt(2 * distance_m / _divisor(acceleration_m_s2, "acceleration_m_s2"))


def engagement_angle(*, speed_rad_s: float, time_s: float, lag_s: float = 0) -> float:
    """Return the angle [rad] of a uniform start or stop, with full speed during the lag (Nos. 31 to 33).

    >>> engagement_angle(speed_rad_s=10, time_s=2, lag_s=0.5)
    15.0
    """
    return speed_rad_s * (time_s / 2 + lag_s)


def velocity_after_time(*, initial_m_s: float, acceleration_m_s2: float, time_s: float) -> float:
    """Return the velocity [m/s] after a time: v = v₀ + a·t, where a < 0 when slowing (No. 34).

    >>> velocity_after_time(initial_m_s=5, acceleration_m_s2=-2, time_s=1.5)
    2.0
    """
    return initial_m_s + acceleration_m_s2 * time_s


def velocity_after_distance(*, initial_m_s: float, acceleration_m_s2: float, distance_m: float) -> float:
    """Return the velocity [m/s] after a distance: v = √(v₀² + 2·a·s) (No. 35).

    >>> velocity_after_distance(initial_m_s=3, acceleration_m_s2=2, distance_m=4)
    5.0
    """
    return math.sqrt(initial_m_s**2 + 2 * acceleration_m_s2 * distance_m)


def distance_travelled(*, initial_m_s: float, time_s: float, acceleration_m_s2: float = 0) -> float:
    """Return the distance [m] covered in a time: s = v₀·t + ½·a·t² (Nos. 36 and 37, printed without the ½).

    >>> distance_travelled(initial_m_s=3, time_s=1, acceleration_m_s2=2)
    4.0
    """
    return initial_m_s * time_s + 0.5 * acceleration_m_s2 * time_s**2


def temperature_rise(*, heat_j: float, mass_kg: float, heat_capacity_j_kg_k: float) -> float:
    """Return the mean temperature rise [K] of a mass that takes some heat: ΔT = W/(m·c) (No. 38).

    >>> temperature_rise(heat_j=54400, mass_kg=10, heat_capacity_j_kg_k=544)
    10.0
    """
    return heat_j / _divisor(mass_kg * heat_capacity_j_kg_k, "the heat capacity of the mass")


def peripheral_velocity(*, speed_rad_s: float, diameter_m: float) -> float:
    """Return the velocity [m/s] at a diameter: v = ω·D/2 (No. 39, solved for v).

    >>> peripheral_velocity(speed_rad_s=100, diameter_m=0.5)
    25.0
    """
    return speed_rad_s * diameter_m / 2


def speed_for_velocity(*, velocity_m_s: float, diameter_m: float) -> float:
    """Return the speed [rad/s] that gives a velocity at a diameter: ω = 2·v/D (No. 39).

    >>> speed_for_velocity(velocity_m_s=25, diameter_m=0.5)
    100.0
    """
    return 2 * velocity_m_s / _divisor(diameter_m, "diameter_m")
