"""What a machine asks of any unit, and what a unit then does in one load case."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from airsel.catalog.records import Device
from airsel.quantities.measures import PSI
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.notation.worksheet import Worksheet

Fault = tuple[str, str]  # field, message


_AGREEMENT = 0.05


class Conflict(ValueError):
    """Raised by a duty whose figures contradict each other. Validation turns it into a fault of each field."""

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self.faults = [(field, message) for field in fields]


def must_agree(request: Request, field: str, kind: str, worked_out: float, source: str, *others: str) -> None:
    """Raise `Conflict` if a given field differs by more than 5 % from the value `worked_out` from other fields.

    The message quotes both values, with the phrase `source` before the derived one. The fault is also reported on the
    fields in `others`.
    """
    given = getattr(request, field)
    if given is not None and not request.supposed and abs(given - worked_out) > _AGREEMENT * max(given, worked_out):
        text = request.display.text
        both = f"{source} {text(worked_out, kind)}, but {field} is {text(given, kind)}"
        raise Conflict(f"Contradictory: {both}. Correct one, or leave one out.", field, *others)


@dataclass(slots=True, kw_only=True)
class Slip:
    """Continuous slip. With a roll, each figure is the worst between full roll and core."""

    heat_rate: float
    slip_speed: float
    drum_speeds: tuple[float, ...]  # the ends of the drum's speed range, on which its cooling depends
    element_speed: float = 0  # while the torque is highest, as at full roll
    core_torque: float | None = None
    core_element_speed: float = 0
    time: float | None = None  # the duration of one run; None if the slip never ends


class LoadCase:
    """What a unit does in one combination of the machine's states. A figure that does not apply is None."""

    torque: float | None = None  # the torque that the unit gives
    inertia: float | None = None  # including the unit's own inertia
    load_torque: float | None = None  # acts against the unit; negative if it helps
    time: float | None = None  # from the signal; infinite if the slipping never ends
    angle: float | None = None
    crank_angle: float | None = None
    distance: float | None = None
    deceleration: float | None = None  # of the fastest linear load
    level_deceleration: float = 0  # of the fastest load that rests on a track or belt
    energy: float | None = None
    peak_speed: float | None = None
    overspeed: float = 1  # the peak speed divided by the running speed

    def __init__(self, name: str = "", trip: str = "", linings: str = "") -> None:
        self.name = name
        self.trip = trip  # `name` without the lining wear and whether the drive lets go
        self.linings = linings  # "new" or "worn", for a spring-applied brake


@dataclass(slots=True, kw_only=True)
class Demand:
    """What the machine needs on one trip, in SI, before any unit is tried.

    A trip is one combination of the machine's states, such as "loaded, lowering". The first trip's demand holds the
    demands of the remaining trips in `others`.
    """

    device: Device
    torque: float  # before the service factor
    service_factor: float
    speed: float  # the highest running speed; 0 if it is not known
    sheet: Worksheet
    engagement: Engagement | None = None
    slip: Slip | None = None
    holding_torque: float | None = None
    stall_torque: float | None = None
    ram_torque: float = 0  # of a press's ram at mid-stroke
    at_rest: bool = False  # the unit never slips, so its static rating applies
    runs_locked: bool = False  # the clutch is rated locked, so an expanding element gains centrifugal torque
    limits_torque: bool = False  # the clutch must slip at `torque`
    engine_driven: bool = False
    cyclic: bool = False
    fail_safe: bool = False
    default_pressure: float = 75 * PSI
    preferred_families: tuple[str, ...] = ()
    preferred_arrangement: str | None = None
    running_torque: float | None = None  # what the clutch carries once locked, as distinct from the torque to engage
    sized_on_slip: bool = True  # `torque` is that of the engagement, so the unit's own inertia adds to it
    full_pressure: bool = False  # an air-applied unit engages at full pressure, not at a lower setting
    turns_released: bool = False  # both halves are known to keep turning while the unit is released
    factor_assumed: bool = False  # the machine named has no service factor
    inertia_assumed: bool = False  # the motor's inertia is not given, so the real deceleration is unknown
    would_run_away: bool = False  # the load hangs or drives, so it moves if the brake does not hold it
    brakes: int = 1  # the number of brakes that act
    brakes_out: int = 0  # the number of brakes that have failed, but whose discs still turn
    trip: str = ""  # the machine's state in words: "loaded, lowering"
    both_ways: bool = False  # another trip runs the other way
    prefix: str = ""  # starts the check names of a trip with its own air pressure, as in "emergency_"
    others: tuple["Demand", ...] = ()

    @property
    def trips(self) -> tuple["Demand", ...]:
        """This trip and the others."""
        return (self, *self.others)

    @property
    def design_holding_torque(self) -> float:
        """The holding torque with the service factor; 0 if there is nothing to hold."""
        return self.service_factor * (self.holding_torque or 0)


def needs(given: Collection[str], field: str, *others: str) -> Iterator[Fault]:
    """Yield a fault for each of `others` that is missing although `field` is given."""
    if field in given:
        yield from ((other, f"Required with {field}.") for other in others if other not in given)
