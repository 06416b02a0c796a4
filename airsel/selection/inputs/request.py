"""A validated request. Every number is SI: rad/s, rad, N·m, kg·m², W, Pa, m, kg, K, cycles per second."""

from dataclasses import dataclass
from typing import Literal

from airsel.catalog.records import Lining, ServiceFactor
from airsel.quantities.display import DISPLAYS, Display
from airsel.quantities.reading import System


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
    motion: Literal["level", "rising", "lowering"] | None = None
    incline: float | None = None

    @property
    def hangs(self) -> bool:
        """Whether gravity pulls this load along its path."""
        return self.motion in ("rising", "lowering")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The fields of `fields.FIELDS`; None where one was left out."""

    duty: str
    units: System = "us"
    speed: float | None = None
    pressure: float | None = None
    service_factor: float | None = None
    machine: str | None = None
    machine_row: ServiceFactor | None = None  # the row that `machine` names, if it has a factor
    cycles_per_minute: float | None = None
    shaft_diameter: float | None = None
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

    @property
    def display(self) -> Display:
        """The units in which the result is written."""
        return DISPLAYS[self.units]


def present(value: float | None) -> float:
    """Return a field that validation has made sure of."""
    if value is None:
        raise ValueError("A required field is missing: build requests with load_request()")
    return value
