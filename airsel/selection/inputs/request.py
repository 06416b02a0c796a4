"""A validated request. Every number is SI: rad/s, rad, N·m, kg·m², W, Pa, m, kg, K, cycles per second."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from airsel.catalog.part_numbers import Use
from airsel.catalog.records import Figure, Lining, ServiceFactor
from airsel.quantities.display import DISPLAYS, Display
from airsel.quantities.reading import System
from airsel.selection.inputs.readings import FieldReading

Motion = Literal["level", "rising", "lowering"]
PRESS_DUTIES = ("press", "press_clutch")  # of a press's brake and of its clutch
_Record = TypeVar("_Record")


@dataclass(frozen=True, kw_only=True)
class Load:
    """One moving part of the machine."""

    kind: Literal["rotating", "cylinder", "linear"]
    name: str | None = None
    efficiency: float | None = None
    inertia: float | None = None
    gd2: float | None = None
    speed: float | None = None
    diameter: float | None = None
    bore: float | None = None
    length: float | None = None
    material: str | None = None
    density: float | None = None
    mass: float | None = None
    velocity: float | None = None
    motion: Motion | None = None
    incline: float | None = None
    radius_of_gyration: float | None = None
    title: str | None = None  # the name in the printed calculation, for a load that a duty builds itself

    def __hash__(self) -> int:
        # A search hashes loads often, so hash only three fields, which tell most loads apart.
        return hash((self.mass, self.inertia, self.velocity))

    @property
    def hangs(self) -> bool:
        """Whether gravity pulls this load along its path."""
        return self.motion in ("rising", "lowering")

    @property
    def rides(self) -> bool:
        """Whether this load rests on a track or belt, level or sloping, where it can skid."""
        return not self.hangs or (self.incline or math.pi / 2) < math.pi / 2 * (1 - 1e-9)


class Partner(NamedTuple):
    """A press's other unit: the brake for its clutch, or the reverse. Its inertia adds to that of the machine."""

    name: str
    inertia: Figure
    release_pressure: float = 0.0  # of a spring-applied brake, which shares the clutch's air
    air_volume: float | None = None  # None if the catalog does not give it


@dataclass(frozen=True, kw_only=True)
class Request:
    """The fields of `fields.FIELDS`; None where one was left out."""

    duty: str
    units: System = "us"
    speed: float | None = None
    pressure: float | None = None
    service_factor: float | None = None
    machine: str | None = None
    machine_row: ServiceFactor | None = None  # the row that `machine` names
    machine_rows: int = 1  # how many rows the name fits
    machine_traits: frozenset[str] = frozenset()
    machine_is_unknown: bool = False  # a machine is named, but no row of the table is that machine
    cycles_per_minute: float | None = None
    shaft_diameter: float | None = None
    second_shaft_diameter: float | None = None
    keyway: str | None = None
    air_entry: Literal["radial", "face"] | None = None
    allowable_shear_stress: float | None = None
    max_diameter: float | None = None
    max_length: float | None = None
    freewheel_speed: float | None = None
    ambient_temperature: float | None = None
    fail_safe: bool | None = None
    wear: Literal["worn", "new"] | None = None
    lining: Lining | None = None
    spring_force: float | None = None
    arrangement: str | None = None
    families: tuple[str, ...] = ()
    model: str | None = None
    elements: int | None = None
    reference: str | None = None
    customer: str | None = None
    notes: str | None = None
    quantity: int = 1
    email: tuple[str, ...] = ()

    power: float | None = None
    torque: float | None = None
    engage_at_rest: bool | None = None
    inertia: float | None = None
    gd2: float | None = None
    loads: tuple[Load, ...] = ()
    time: float | None = None
    angle: float | None = None
    distance: float | None = None
    lag: float | None = None
    load_torque: float | None = None
    friction_torque: float | None = None
    overhauling_torque: float | None = None
    initial_speed: float | None = None
    reverse_speed: float | None = None
    marine: bool | None = None
    output_speed: float | None = None
    drive: str | None = None
    auxiliary_power: float | None = None
    idle_speed: float | None = None
    converter_ratio: float | None = None
    crank_speed: float | None = None
    stroke: float | None = None
    ram_weight: float | None = None
    tension: float | None = None
    web_speed: float | None = None
    roll_diameter: float | None = None
    core_diameter: float | None = None
    slip_power: float | None = None
    rise_time: float | None = None
    valve_cv: float | None = None
    line_volume: float | None = None
    coast_time: float | None = None
    max_deceleration: float | None = None
    brakes: int | None = None
    pull_out: float | None = None
    ratio: float | None = None
    tonnage: float | None = None
    rated_distance: float | None = None
    blade_length: float | None = None
    thickness: float | None = None
    shear_strength: float | None = None
    rod_length: float | None = None
    start_angle: float | None = None
    load_weight: float | None = None
    dead_weight: float | None = None
    counterweight: float | None = None
    line_pull: float | None = None
    drum_diameter: float | None = None
    rope_diameter: float | None = None
    layers: int | None = None
    falls: int | None = None
    hoist_speed: float | None = None
    efficiency: float | None = None
    belt_speed: float | None = None
    moving_mass: float | None = None
    effective_tension: float | None = None
    web_width: float | None = None
    slip_time: float | None = None
    roll_weight: float | None = None
    motion: Motion | None = None
    part_number: str | None = None
    spare_brakes: int | None = None
    min_deceleration: float | None = None
    overspeed_limit: float | None = None
    empty_mass: float | None = None
    deceleration: float | None = None
    driven_torque: float | None = None
    driven_inertia: float | None = None
    lift: float | None = None
    rope_weight: float | None = None
    capacity: float | None = None

    readings: tuple[FieldReading, ...] = ()
    unused: tuple[tuple[str, Any], ...] = ()  # the fields that the duty has no use for, with their values
    has_unread_text: bool = field(default=False, compare=False)  # its enquiry has text that was not understood
    is_angular: bool = False  # `deceleration` is the shaft's, in rad/s²
    tension_per_width: float | None = None  # as it was given; `tension` is always the total
    installed: tuple[Use, ...] = ()  # what `model` or `part_number` names, in duty replace
    partner: Partner | None = None

    # The state of the machine in one load case. All are false in the request as it was submitted.
    empty: bool = False  # the machine carries no load
    turned: bool = False  # the hanging loads move opposite to the way described
    emergency: bool = False  # a roll is being stopped, and not held in tension
    supposed: bool = False  # a variant of the submitted request, so its figures need not agree with each other

    @property
    def estimates_rise(self) -> bool:
        """Whether the rise time is estimated from `valve_cv`. A given `rise_time` overrides the estimate."""
        return bool(self.valve_cv) and self.rise_time is None

    @property
    def hoists(self) -> bool:
        """Whether the machine lifts loads."""
        return self.duty == "hoist" or "hoisting" in self.machine_traits

    @property
    def display(self) -> Display:
        """The units in which the result is written."""
        return DISPLAYS[self.units]


def present(value: float | None) -> float:
    """Return a value that validation guarantees is not None, narrowing its type. Raise `ValueError` if it is None."""
    if value is None:
        raise ValueError("A required field is missing: build requests with load_request()")
    return value


def altered(record: _Record, **fields: Any) -> _Record:
    """Return a request or load with some fields changed. Raise `TypeError` for a field that it does not have.

    It does the job of `dataclasses.replace`, which takes longer to copy a request's hundred fields than it takes to
    check a unit.
    """
    own = vars(record)
    if unknown := [name for name in fields if name not in own]:
        raise TypeError(f"{type(record).__name__} has no field {', '.join(unknown)}")
    other = object.__new__(type(record))
    object.__setattr__(other, "__dict__", own | fields)
    return other


def changed(record: _Record, name: str, value: Any) -> _Record:
    """Return a request or load with the field of this name changed."""
    return altered(record, **{name: value})


def value_at(request: Request, path: str) -> Any:
    """Return a field such as "speed" or "loads.0.mass"."""
    *place, name = path.split(".")
    return getattr(request.loads[int(place[1])] if place else request, name)


def changed_at(request: Request, path: str, value: Any) -> Request:
    """Return a request with a field such as "speed" or "loads.0.mass" changed."""
    *place, name = path.split(".")
    if not place:
        return changed(request, name, value)
    loads = list(request.loads)
    loads[int(place[1])] = changed(loads[int(place[1])], name, value)
    return changed(request, "loads", tuple(loads))
