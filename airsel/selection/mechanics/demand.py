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
    """Raise `Conflict` with both values if a field that is given is not within 5 % of what `source` gives."""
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
    drum_speeds: tuple[float, ...]  # between which the drum cools itself
    element_speed: float = 0  # at the full torque
    core_torque: float | None = None
    core_element_speed: float = 0
    time: float | None = None  # of one run, if it is limited


class LoadCase:
    """What a unit does in one combination of the machine's states. A figure that does not apply is None."""

    torque: float | None = None  # of the unit
    inertia: float | None = None  # with the unit's own
    load_torque: float | None = None  # against the unit; negative if it helps
    time: float | None = None  # from the signal; infinite if the slipping never ends
    angle: float | None = None
    crank_angle: float | None = None
    distance: float | None = None
    deceleration: float | None = None  # of the fastest linear load
    level_deceleration: float = 0  # of the fastest that rests on a track or belt
    energy: float | None = None
    peak_speed: float | None = None
    overspeed: float = 1  # the peak speed over the running speed

    def __init__(self, name: str = "", trip: str = "", linings: str = "") -> None:
        self.name = name
        self.trip = trip  # the name without the linings and the drive
        self.linings = linings  # "new" or "worn", for a spring-applied brake


@dataclass(slots=True, kw_only=True)
class Demand:
    """The machine's needs on one trip, in SI, before any unit is tried. The first trip holds the `others`."""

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
    at_rest: bool = False  # never slips, so the static rating applies
    runs_locked: bool = False  # is rated at full speed, so an expanding element gains from it
    limits_torque: bool = False  # must slip at `torque`
    engine_driven: bool = False
    cyclic: bool = False
    fail_safe: bool = False
    default_pressure: float = 75 * PSI
    preferred_families: tuple[str, ...] = ()
    preferred_arrangement: str | None = None
    running_torque: float | None = None  # to carry once locked, beside the torque to engage
    sized_on_slip: bool = True  # `torque` is that of the engagement, so the unit's own inertia adds to it
    full_pressure: bool = False  # an air-applied unit engages with all the air that it has
    turns_released: bool = False  # both halves are known to keep turning
    factor_assumed: bool = False  # the machine named has no service factor
    inertia_assumed: bool = False  # the motor's is not given, so how hard the stop is cannot be known
    would_run_away: bool = False  # the load hangs or drives, so it moves if the brake does not hold it
    brakes: int = 1  # that act
    brakes_out: int = 0  # that have failed, but whose discs still turn
    trip: str = ""  # the machine's state in words: "loaded, lowering"
    both_ways: bool = False  # another trip runs the other way
    prefix: str = ""  # of the names of its checks, if it has a pressure of its own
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
