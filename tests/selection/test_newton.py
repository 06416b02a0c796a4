"""The engine's closed forms against a model that steps Newton's law through time, and shares no code with it.

Everything here is SI. The unit's torque and own inertia are read from the result, since the catalog tests hold those.
"""

import math
import random
from dataclasses import dataclass

import pytest
from pytest import approx

import airsel

G, RPM = 9.80665, math.pi / 30


@dataclass
class Rig:
    """A shaft whose slip speed the unit must remove. `load` works against the unit; a negative one helps it."""

    inertia: float
    slip: float
    load: float
    lag: float = 0
    rise: float = 0

    def run(self, torque, *, lets_go=False):
        """Return the time and the slip angle from the signal, the heat, and the highest speed."""
        speed = self.slip + lets_go * self.load / self.inertia * self.lag
        angle, time, heat, peak = (self.slip + speed) / 2 * self.lag, 0.0, 0.0, speed
        step = (self.inertia * speed + torque * self.rise) / (torque - self.load) / 1500
        while speed > 1e-12 * self.slip:
            tick = min(step, self.rise / 200) if time < self.rise else step
            applied = torque * min(1, (time + tick / 2) / self.rise) if self.rise else torque
            change = (self.load - applied) / self.inertia
            tick = min(tick, -speed / change) if change < 0 else tick
            turned = (speed + change * tick / 2) * tick
            speed, time, angle, heat = speed + change * tick, time + tick, angle + turned, heat + applied * turned
            peak = max(peak, speed)
        return self.lag + time, angle, heat, peak


def spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def with_loads(rng, speed, motions):
    """Return a request's moving parts, their inertia at the shaft, and the net weight that drives it forward."""
    inertia, weight = spread(rng, 2, 60), 0.0
    fields = {"inertia": inertia, "loads": [{"kind": "rotating", "inertia": 8, "speed": speed / RPM / 2}]}
    for motion in motions:
        mass, velocity, incline = spread(rng, 200, 3000), spread(rng, 0.2, 2), rng.uniform(20, 90)
        slope = {} if motion == "level" else {"incline": incline}
        fields["loads"].append({"kind": "linear", "mass": mass, "velocity": velocity, "motion": motion, **slope})
        inertia += mass * (velocity / speed) ** 2
        pull = mass * G * math.sin(math.radians(incline)) * velocity / speed
        weight += {"level": 0, "lowering": pull, "rising": -pull}[motion]
    return fields, inertia + 2, weight


def machine(duty, rng):
    """Return a request and its rig. A net weight that helps gets no credit, as the method says."""
    speed, time = spread(rng, 100, 700) * RPM, spread(rng, 0.3, 4)
    rise, lag, friction = (rng.choice([0, spread(rng, *span)]) for span in ((0.05, 1.5), (0.02, 0.1), (20, 200)))
    motions = rng.choices(["level", "rising", "lowering"], k=rng.randint(0, 3))
    fields, inertia, weight = with_loads(rng, speed, motions)
    request = {"duty": duty, "units": "si", "speed": speed / RPM, "pressure": 7, "rise_time": rise, "time": time}
    if duty == "start":
        initial = rng.choice([0, speed / 3])
        extra = {"friction_torque": friction, "load_torque": 100, "initial_speed": initial / RPM}
        return request | fields | extra, Rig(inertia, speed - initial, max(-weight, 0) + friction + 100, 0, rise)
    if duty == "reverse":
        extra = {"friction_torque": friction, "reverse_speed": speed / 2 / RPM}
        return request | fields | extra, Rig(inertia, 1.5 * speed, abs(weight) + friction, 0, rise)
    if duty == "transmit":
        return request | fields | {"power": 5}, Rig(inertia, speed, max(-weight, 0), 0, rise)
    if duty == "engine":
        extra = {"power": 5, "idle_speed": speed / 2 / RPM, "families": "DC"}
        return request | fields | extra, Rig(inertia, speed / 2, max(-weight, 0), 0, rise)
    if duty == "press_clutch":
        extra = {"tonnage": 200, "rated_distance": 3, "stroke": 100, "ratio": 8, "inertia": inertia, "start_angle": 40}
        return request | extra | {"time": None}, Rig(inertia, speed, 0, 0, rise)
    request |= {"lag": lag} | rng.choice([{}, {"time": None, "angle": math.degrees(speed * time / 2)}])
    if duty == "stop":
        extra = {"friction_torque": friction, "fail_safe": rng.random() < 0.6}
        return request | fields | extra, Rig(inertia, speed, max(weight, 0) - friction, lag, rise)
    if duty == "press":
        angle = {"angle": request["angle"] / 8} if "angle" in request else {}
        return request | fields | {"ratio": 8} | angle, Rig(inertia, speed, max(weight, 0), lag, rise)
    mass, velocity = spread(rng, 1000, 20000), spread(rng, 0.3, 2)
    if request.pop("angle", None):
        request["distance"] = 1000 * velocity * time / 2
    moving = mass * (velocity / speed) ** 2
    if duty == "hoist":
        counter = rng.choice([0, 0.3])
        extra = {"load_weight": mass, "counterweight": counter * mass, "hoist_speed": velocity, "inertia": inertia}
        load = (1 - counter) * mass * G * velocity / speed
        return request | extra, Rig(inertia + (1 + counter) * moving, speed, load, lag, rise)
    motion, tension = rng.choice(["level", "lowering"]), 0.01 * mass * G
    extra = {"moving_mass": mass, "belt_speed": velocity, "effective_tension": tension, "motion": motion}
    return request | extra, Rig(
        moving, speed, tension * velocity / speed * (1 if motion == "lowering" else -1), lag, rise
    )


def close(value):
    return approx(value, rel=2e-3)


def figure(holder, name):
    return holder[name]["value"]


DUTIES = ("start", "reverse", "transmit", "engine", "stop", "press", "hoist", "conveyor", "press_clutch")


@pytest.mark.parametrize("duty", DUTIES)
def test_time_angle_and_heat_follow_newtons_law(duty):
    rng, compared = random.Random(duty), 0
    for _ in range(30):
        request, rig = machine(duty, rng)
        result = airsel.select(request)
        unit, needs = result["selection"], result["requirement"]
        if duty in ("start", "reverse", "stop", "press", "conveyor") and figure(needs, "torque"):
            time, angle, heat, _ = rig.run(figure(needs, "torque"))
            assert (time - rig.lag, heat) == (close(figure(needs, "time")), close(figure(needs, "energy"))), request
            assert reached(request, rig, time, angle) == close(1), request
        if unit is None:
            continue
        steps = {step["symbol"]: step["result"]["value"] for step in reversed(result["calculation"]) if step["result"]}
        rig.inertia += steps["Jt"] - figure(needs, "inertia")
        compare_real_engagements(request, rig, unit, steps)
        compared += 1
    assert compared >= 20


def reached(request, rig, time, angle):
    """Return the share that a stop uses of what was asked."""
    if request.get("angle"):
        return math.degrees(angle) / request.get("ratio", 1) / request["angle"]
    if request.get("distance"):
        return 1000 * angle * request.get("belt_speed", request.get("hoist_speed")) / rig.slip / request["distance"]
    return time / request["time"]


def compare_real_engagements(request, rig, unit, steps):
    settings, checks = unit["settings"], {check["name"]: check for check in unit["checks"]}
    if "torque_new" in settings:
        torques = {"new": figure(settings, "torque_new"), "worn": figure(settings, "torque_worn")}
        heats = [rig.run(torque)[2] for torque in torques.values()]
    else:
        torques = {"new": figure(checks.get("start_torque", checks["torque"]), "limit")}
        heats = [rig.run(torque)[2] for torque in (steps["Mp"], steps.get("Mu")) if torque]
    assert figure(unit, "energy") == close(max(heats)), request
    for linings, torque in torques.items():
        time, angle, _, _ = rig.run(torque)
        assert figure(settings, f"time_{linings}") == close(time), request
        assert figure(settings, f"angle_{linings}") == close(math.degrees(angle)), request
    if request["duty"] == "press_clutch":
        time, angle, _, _ = rig.run(steps["Mu"])
        assert math.degrees(rig.slip * time - angle) / 8 == close(40), request
    if "runaway_speed" in checks:
        time, angle, _, peak = rig.run(torques["worn"], lets_go=True)
        assert figure(checks["runaway_speed"], "demand") == close(peak / RPM), request
        assert checks["runaway_stop"]["utilization"] == close(reached(request, rig, time, angle)), request


@pytest.mark.parametrize("rise", [0, 0.4, 8])
def test_the_emergency_stop_of_a_full_roll_follows_newtons_law(rise):
    roll = {"roll_diameter": 1200, "core_diameter": 300, "roll_weight": 900, "web_speed": 2, "tension": 1500}
    result = airsel.select({"duty": "tension", "units": "si", **roll, "ratio": 2, "time": 0.3, "rise_time": rise})
    rig = Rig(900 * (0.6**2 + 0.15**2) / 2 / 2**2, 2 * 2 / 0.6, 0, 0, rise)
    time, _, heat, _ = rig.run(figure(result["requirement"], "torque"))
    assert (time, heat) == (close(0.3), close(figure(result["requirement"], "energy")))


@pytest.mark.parametrize(("model", "seconds"), [("16E475", 0.25), ("215DBB", None)])
def test_a_valve_fills_and_empties_as_its_flow_law_says(model, seconds):
    request = {"duty": "stop", "speed": 300, "inertia": 100, "time": 3, "pressure": 75, "valve_cv": 1, "line_volume": 0}
    unit = airsel.select({**request, "model": model})["selection"]
    cavity = figure(unit["installation"], "receiver_volume") / 10 * 0.016387  # dm³
    supply, air, time = 6.1843, 1.01325, 0.0  # bar, absolute
    pressure, target = (air, air + 0.9 * (supply - air)) if seconds else (supply, air + 0.34474)
    while (pressure < target) == bool(seconds):
        high, low = (supply, pressure) if seconds else (pressure, air)
        flow = 4.1 * high * math.sqrt(1 - (max(low / high - 0.3, 0) / 0.7) ** 2)
        pressure, time = pressure + (1 if seconds else -1) * flow / cavity * 1e-4, time + 1e-4
    assert figure(unit["settings"], "rise_time") == approx(time, rel=5e-3) == approx(seconds or time, abs=0.005)
    assert "rise_time" in unit["estimated"]
