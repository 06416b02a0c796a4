"""The dynamics of a start, reversal or stop. After the lag, the torque rises on a straight ramp and then holds.

The load acts in full from the moment the linings touch. With J·Δω the momentum to be removed and L the net load, every
figure follows from J·Δω + L·t = ∫M·dt, in one form if the slipping outlasts the ramp and in another if it does not.
"""

import math
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Literal

Limit = Literal["time", "slip_angle", "driven_angle", "torque"]


@dataclass(slots=True)
class Engagement:
    """A start, reversal or stop. SI throughout; inertia and torques are referred to the shaft."""

    inertia: float
    start_speed: float  # negative in a reversal
    end_speed: float
    time: float  # the slipping time if the torque had no ramp; infinite if the request sets no limit
    opposing: float = 0  # works against the unit: a clutch's load and friction, a brake's overhauling load
    helping: float = 0  # a brake's friction
    lag: float = 0
    crank_ratio: float | None = None  # crank angle per shaft angle
    travel_per_rad: float | None = None  # travel of the fastest linear load per radian of the shaft
    rise: float = 0
    limit: Limit = "time"  # the quantity that the request fixes, which must also be met with a ramp
    given_torque: float = 0  # used if `limit` is "torque"; the time then follows from the inertia
    uncredited: float = 0  # torque of a net weight that helps; ignored in sizing, but it makes the stop harder
    hanging_per_rad: float = 0  # travel per radian of the fastest hanging load
    level_per_rad: float = 0  # travel per radian of the fastest load that rests on a track or belt

    @property
    def load_per_rad(self) -> float:
        """The travel of the fastest linear load per radian of the shaft; 0 if there is none, as on a bare hook."""
        return max(self.hanging_per_rad, self.level_per_rad)

    @property
    def slip_speed(self) -> float:
        """The speed difference when the linings first touch."""
        return abs(self.end_speed - self.start_speed)

    @property
    def runs_away(self) -> bool:
        """Whether the load speeds up before the brake has its torque, if nothing else holds it back."""
        return self.opposing > self.helping and self.lag + self.rise > 0

    @property
    def time_symbol(self) -> str:
        """The symbol of `allowed_time` in the working."""
        return "ta" if self.limit == "torque" or (self.rise and self.limit != "time") else "t"

    def copy(self) -> "Engagement":
        """Return a copy to alter.

        Each unit tried needs several copies, and `dataclasses.replace` would take longer than the unit's checks.
        """
        return Engagement(*_figures_of(self))

    def with_help(self) -> "Engagement":
        """Return the engagement as it really runs, with the `uncredited` weight added to the helping torque."""
        if not self.uncredited:
            return self
        helped = self.copy()
        helped.helping, helped.uncredited = self.helping + self.uncredited, 0.0
        return helped

    def after_letting_go(self, inertia: float) -> "Engagement":
        """Return the stop that follows the lag, if the drive lets go at the signal, with the time left for it."""
        stop = self.copy()
        stop.start_speed = speed = self.runaway_speed(inertia)
        if self.limit == "slip_angle":
            stop.time = max((self.start_speed * (self.time + self.lag) - speed * self.lag) / speed, 0.0)
        return stop

    def deceleration(self, inertia: float, torque: float) -> float:
        """Return how fast the shaft slows as it comes to rest. On a long ramp the torque has not yet built by then."""
        reached = torque * min(self.real_time(inertia, torque) / self.rise, 1.0) if self.rise else torque
        return max(reached + self.helping - self.opposing, 0.0) / inertia

    def torque_at(self, inertia: float, deceleration: float) -> float:
        """Return the torque that gives a `deceleration`; 0 if the shaft slows faster than that with no brake."""
        load = self.opposing - self.helping
        reached = max(inertia * deceleration + load, 0.0)
        return reached * max(self.rise * (reached / 2 - load) / (inertia * self.slip_speed), 1.0)

    def runaway_speed(self, inertia: float) -> float:
        """Return the speed at the end of the lag, if the drive lets go at the signal."""
        return self.start_speed + (self.opposing - self.helping) / inertia * self.lag

    def peak_speed(self, inertia: float, torque: float) -> float:
        """Return the slip speed at the point of the ramp where the torque has grown to the load's."""
        load = max(self.opposing - self.helping, 0.0)
        if not load or not self.rise:
            return self.slip_speed
        if not torque:
            return math.inf
        return self.slip_speed + load * load * self.rise / (2 * torque * inertia)

    def allowed_time(self, inertia: float) -> float:
        """Return the slipping time that keeps within what was asked. A ramp uses up more angle in the same time."""
        time, rise = self.time, self.rise
        if self.limit == "torque":
            return self.real_time(inertia, self.given_torque)
        if not rise or self.limit == "time" or time == math.inf:
            return time
        if self.limit == "driven_angle":
            return 1.5 * time if 1.5 * time < rise else (rise + time) / 2 + math.sqrt(time**2 / 4 - rise**2 / 12)
        speed, gain = self.slip_speed, (self.opposing - self.helping) / inertia
        angle = speed * time / 2
        if speed + gain * time <= 0:  # friction alone is enough
            return time
        if speed + gain * rise <= 0 or angle < (4 * speed + gain * rise) * rise / 6:
            return 3 * angle / (speed + math.sqrt(speed**2 + 1.5 * gain * angle))
        half, mean = angle + gain * rise**2 / 6, speed + gain * rise / 2
        return (half + math.sqrt(half**2 - mean * rise * (angle - speed * rise / 3))) / mean

    def torque(self, inertia: float) -> float:
        """Return the torque needed to meet the request's limit (Section Y, formulas 1 and 2); never negative."""
        if self.limit == "torque":
            return self.given_torque
        rise = self.rise
        time = self.allowed_time(inertia) if rise else self.time
        mean = inertia * abs(self.end_speed - self.start_speed) / time + self.opposing - self.helping
        if mean <= 0:
            return 0.0
        if not rise or time == math.inf:
            return mean
        return mean * (time / (time - rise / 2) if time >= rise else 2 * rise / time)

    def real_time(self, inertia: float, torque: float) -> float:
        """Return the slipping time at this torque; infinite if the torque does not exceed the net load."""
        load, rise = self.opposing - self.helping, self.rise
        if torque <= load:
            return math.inf
        momentum = inertia * abs(self.end_speed - self.start_speed)
        time = (momentum + torque * rise / 2) / (torque - load)
        if time >= rise or not torque:
            return time
        return rise * (load + math.sqrt(load * load + 2 * torque * momentum / rise)) / torque

    def slip_angle(self, inertia: float, time: float) -> float:
        """Return the angle through which the unit slips in an engagement that lasts `time`."""
        speed, rise = abs(self.end_speed - self.start_speed), self.rise
        if not rise or time == math.inf:
            return speed * time / 2
        gain = (self.opposing - self.helping) / inertia
        if time < rise:
            return (4 * speed + gain * time) * time / 6
        return (speed * (3 * time**2 - rise**2) + gain * rise * time * (1.5 * time - rise)) / (6 * time - 3 * rise)

    def heat(self, inertia: float, time: float) -> float:
        """Return the heat of slipping for `time`: the kinetic energy plus the work of the net load."""
        speed, load = self.end_speed - self.start_speed, self.opposing - self.helping
        kinetic = inertia * speed * speed / 2
        if not load:
            return kinetic
        heat = kinetic + load * self.slip_angle(inertia, time)
        return heat if heat > 1e-9 * kinetic else 0.0

    def slip_at(self, inertia: float, torque: float, time: float) -> float:
        """Return the slip speed some time after the linings touch."""
        impulse = torque * (time - self.rise / 2 if time >= self.rise else time * time / (2 * self.rise))
        return self.slip_speed + ((self.opposing - self.helping) * time - impulse) / inertia

    def torque_text(self, inertia: str, time: str = "t") -> str:
        """Return the mean torque over the slipping time, as an expression."""
        text = f"{inertia}·Δn/(cAccel·{time})" + (" + ML" if self.opposing else "")
        return f"max(0, {text} − Mf)" if self.helping else text

    def heat_text(self, inertia: str, time: str) -> str:
        """Return `heat` as an expression. On a ramp it needs the angle of slip."""
        kinetic, work = f"{inertia}·Δn²/cKinetic", "θs/cTurn" if self.rise else f"Δn·{time}/cWork"
        if self.helping:
            return f"max(0, {kinetic} {'+ (ML − Mf)' if self.opposing else '− Mf'}·{work})"
        return f"{kinetic} + ML·{work}" if self.opposing else kinetic

    def time_text(self, torque: str) -> str:
        """Return `real_time` as an expression, for an engagement that outlasts any ramp."""
        net = torque + (" + Mf" if self.helping else "") + (" − ML" if self.opposing else "")
        if self.rise:
            return f"(Jt·Δn/cAccel + {torque}·tr/2)/({net})"
        return f"Jt·Δn/(cAccel·{net})" if net == torque else f"Jt·Δn/(cAccel·({net}))"


_figures_of = attrgetter(*[each.name for each in fields(Engagement)])
