"""What a duty asks of any unit, and how a duty is declared."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from airsel.catalog.records import Device
from airsel.quantities.measures import PSI
from airsel.selection import formulas
from airsel.selection.inputs.request import Request
from airsel.selection.notation.worksheet import Worksheet

Fault = tuple[str, str]  # field, message


@dataclass(slots=True, kw_only=True)
class Engagement:
    """A start, reversal or stop. SI throughout; inertia and torques are referred to the shaft."""

    inertia: float
    start_speed: float  # negative in a reversal
    end_speed: float
    time: float  # of slipping
    opposing: float = 0  # works against the unit: a clutch's load and friction, a brake's overhauling load
    helping: float = 0  # a brake's friction
    lag: float = 0
    crank_ratio: float | None = None  # crank angle per shaft angle
    travel_per_rad: float | None = None  # of the fastest linear load

    @property
    def slip_speed(self) -> float:
        """The speed difference when the linings first touch."""
        return abs(self.end_speed - self.start_speed)

    @property
    def runs_away(self) -> bool:
        """Whether the load speeds up during the lag if nothing holds it back."""
        return self.lag > 0 and self.opposing > self.helping

    def runaway_speed(self, inertia: float) -> float:
        """Return the speed at the end of the lag, if the drive lets go at the signal."""
        return self.start_speed + (self.opposing - self.helping) / inertia * self.lag

    def torque(self, inertia: float) -> float:
        """Return the torque that does it in the time asked."""
        torque = formulas.acceleration_torque(inertia_kg_m2=inertia, speed_rad_s=self.slip_speed, time_s=self.time)
        return formulas.total_torque(inertia_torque_n_m=torque, opposing_n_m=self.opposing, helping_n_m=self.helping)

    def heat(self, inertia: float, time: float) -> float:
        """Return the kinetic energy plus the load's work while slipping. Friction is not counted on to take any."""
        speed = self.slip_speed
        heat = formulas.rotating_energy(inertia_kg_m2=inertia, speed_rad_s=speed)
        if self.opposing:
            angle = formulas.engagement_angle(speed_rad_s=speed, time_s=time)
            heat += formulas.torque_work(torque_n_m=self.opposing, angle_rad=angle)
        return heat

    def real_time(self, inertia: float, torque: float) -> float:
        """Return how long a unit of this torque slips: for ever, if the load is the stronger."""
        net = torque + self.helping - self.opposing
        if net <= 0:
            return float("inf")
        return formulas.acceleration_time(inertia_kg_m2=inertia, speed_rad_s=self.slip_speed, torque_n_m=net)

    def torque_text(self, inertia: str) -> str:
        """Return `torque` as an expression."""
        text = f"{inertia}·Δn/(cAccel·t)" + (" + ML" if self.opposing else "")
        return f"max(0, {text} − Mf)" if self.helping else text

    def heat_text(self, inertia: str, time: str) -> str:
        """Return `heat` as an expression."""
        return f"{inertia}·Δn²/cKinetic" + (f" + ML·Δn·{time}/cWork" if self.opposing else "")

    def time_text(self, torque: str) -> str:
        """Return `real_time` as an expression."""
        net = torque + (" + Mf" if self.helping else "") + (" − ML" if self.opposing else "")
        return f"Jt·Δn/(cAccel·{net})" if net == torque else f"Jt·Δn/(cAccel·({net}))"


@dataclass(slots=True, kw_only=True)
class Slip:
    """Continuous slip. With a roll, each figure is the worst between full roll and core."""

    heat_rate: float
    slip_speed: float
    drum_speeds: tuple[float, ...]  # between which the drum cools itself
    element_speed: float = 0  # at the full torque
    core_torque: float | None = None
    core_element_speed: float = 0


@dataclass(slots=True, kw_only=True)
class Demand:
    """The machine's needs, in SI, before any unit is tried."""

    device: Device
    torque: float  # before the service factor
    service_factor: float
    speed: float  # the highest running speed; 0 if it is not known
    sheet: Worksheet
    engagement: Engagement | None = None
    slip: Slip | None = None
    holding_torque: float | None = None
    stall_torque: float | None = None
    at_rest: bool = False  # never slips, so the static rating applies
    runs_locked: bool = False  # is rated at full speed, so an expanding element gains from it
    limits_torque: bool = False  # must slip at `torque`
    engine_driven: bool = False
    cyclic: bool = False
    fail_safe: bool = False
    default_pressure: float = 75 * PSI
    preferred_families: tuple[str, ...] = ()
    preferred_arrangement: str | None = None

    @property
    def design_holding_torque(self) -> float:
        """The holding torque with the service factor; 0 if there is nothing to hold."""
        return self.service_factor * (self.holding_torque or 0)


def _no_faults(request: Request) -> Iterable[Fault]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Duty:
    """One job that a clutch or brake can do."""

    name: str
    title: str
    description: str
    device: Device
    fields: tuple[str, ...]  # beside `fields.COMMON_FIELDS`
    required: tuple[str, ...] = ()
    some_of: tuple[str, ...] = ()  # at least one of these
    one_of: tuple[tuple[str, ...], ...] = ()  # exactly one of these groups, whole
    together: tuple[str, ...] = ()  # all or none
    faults: Callable[[Request], Iterable[Fault]] = _no_faults  # must allow for any field being None
    demand: Callable[[Request], Demand]
