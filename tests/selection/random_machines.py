"""Seeded random machines of every duty, in bare US units."""

import math
import random

# The SI value of one of each field's US unit, written out here apart from the product's tables.
_TORQUE, _INERTIA, _POWER = 0.1129848290276167, 0.0421401100938048, 0.7456998715822702
TO_SI = {
    **dict.fromkeys(("torque", "load_torque", "friction_torque", "overhauling_torque"), _TORQUE),
    **dict.fromkeys(("inertia", "gd2"), _INERTIA),
    **dict.fromkeys(("power", "slip_power"), _POWER),
    **dict.fromkeys(("distance", "stroke", "roll_diameter", "core_diameter", "diameter", "bore", "length"), 25.4),
    **dict.fromkeys(("shaft_diameter", "max_diameter", "max_length"), 25.4),
    **dict.fromkeys(("mass", "ram_weight"), 0.45359237),
    **dict.fromkeys(("velocity", "web_speed"), 0.00508),
    "pressure": 0.06894757293168361,
    "tension": 4.4482216152605,
}


def in_si(fields):
    converted = {name: value * TO_SI[name] if name in TO_SI else value for name, value in fields.items()}
    if "ambient_temperature" in fields:
        converted["ambient_temperature"] = (fields["ambient_temperature"] - 32) / 1.8
    if "loads" in fields:
        converted["loads"] = [in_si(load) for load in fields["loads"]]
    return {**converted, "units": "si"} if "duty" in fields else converted


def random_machines(count, seed):
    rng = random.Random(seed)
    return [_Maker(rng).machine(DUTIES[index % len(DUTIES)]) for index in range(count)]


DUTIES = ("transmit", "start", "reverse", "slip", "overload", "engine", "stop", "hold", "press", "tension")


class _Maker:
    def __init__(self, rng):
        self.rng = rng

    def span(self, low, high):
        return math.exp(self.rng.uniform(math.log(low), math.log(high)))

    def some(self, chance, **fields):
        return {name: value for name, value in fields.items() if self.rng.random() < chance}

    def machine(self, duty):
        span = self.span
        common = self.some(0.4, pressure=span(40, 150), service_factor=span(1, 3), cycles_per_minute=span(0.1, 20))
        common |= self.some(0.12, shaft_diameter=span(1, 10), max_diameter=span(15, 60), max_length=span(8, 30))
        common |= self.some(0.12, freewheel_speed=span(100, 1500), ambient_temperature=self.rng.uniform(-30, 220))
        common |= self.some(0.1, wear="new", lining="slip", elements=2)
        return {"duty": duty, **common, **getattr(self, duty)(span(30, 1800))}

    def linear(self):
        motion = self.rng.choice(["level", "rising", "lowering"])
        slope = self.some(0.5 * (motion != "level"), incline=self.span(5, 80))
        load = {"kind": "linear", "mass": self.span(100, 5e4), "velocity": self.span(10, 400), "motion": motion}
        return load | slope | self.some(0.5, efficiency=self.span(0.6, 1))

    def moving(self, speed):
        span = self.span
        size = self.rng.choice([{"mass": span(50, 3000)}, {"length": span(2, 60), "material": "steel"}])
        loads = [
            self.linear(),
            {"kind": "rotating", "gd2": span(1, 5000), "speed": span(20, 1000)},
            {"kind": "cylinder", "diameter": span(8, 40), "bore": span(1, 6), **size},
        ]
        return {"speed": speed, "inertia": span(1, 2e4), **self.some(0.5, loads=loads, gd2=span(1, 1000))}

    def web(self):
        span = self.span
        sizes = {"roll_diameter": span(20, 70), "core_diameter": span(6, 18)}
        return {"tension": span(10, 1000), "web_speed": span(30, 1000), **sizes}

    def transmit(self, speed):
        load = self.rng.choice([{"power": self.span(1, 3000)}, {"torque": self.span(100, 2e6)}])
        return {"speed": speed, **load, **self.some(0.4, engage_at_rest=True)}

    def start(self, speed):
        extras = self.some(0.4, load_torque=self.span(100, 1e5), friction_torque=500, initial_speed=speed / 3)
        return {**self.moving(speed), "time": self.span(0.2, 20), **extras}

    def reverse(self, speed):
        return self.start(speed) | self.some(0.5, reverse_speed=speed / 2, marine=True)

    def slip(self, speed):
        web = self.web()
        rewind = {**web, "speed": 1.1 * web["web_speed"] * 12 / (math.pi * web["core_diameter"])}
        return self.rng.choice([rewind, {"speed": speed, "output_speed": 0.8 * speed, "torque": self.span(50, 2e4)}])

    def overload(self, speed):
        return {"speed": speed, "torque": self.span(100, 2e6)}

    def engine(self, speed):
        converter = self.rng.choice([{}, {"converter_ratio": self.span(1.5, 4), "output_speed": 0.8 * speed}])
        return {"speed": speed, "power": self.span(20, 1500), **converter, **self.some(0.5, idle_speed=speed / 2)}

    def stop(self, speed):
        fields = self.moving(speed) | self.some(
            0.3, overhauling_torque=self.span(100, 1e5), friction_torque=500, lag=0.02
        )
        limits = [{"time": self.span(0.1, 20)}, {"angle": self.span(300, 2e4)}]
        limits += [{"distance": self.span(3, 200)}] * ("loads" in fields)
        return fields | self.rng.choice(limits) | self.some(0.3, fail_safe=True)

    def hold(self, speed):
        hanging = {"speed": speed, "loads": [{**self.linear(), "motion": "lowering"}]}
        return self.rng.choice([hanging, {"torque": self.span(100, 5e6)}])

    def press(self, speed):
        ram = self.rng.choice([{}, {"stroke": self.span(2, 20), "ram_weight": self.span(500, 3e4), "lag": 0.01}])
        return {**self.moving(speed), "angle": self.span(10, 90), "crank_speed": self.span(10, 100), **ram}

    def tension(self, speed):
        return self.rng.choice([self.web(), {"speed": speed / 3, "slip_power": self.span(0.1, 100)}])
