"""One unit, in one arrangement, put to one duty: its torque, inertia, times and heat. SI throughout."""

from dataclasses import replace
from typing import NamedTuple

from airsel.catalog.records import Arrangement, Basis, Figure, Lining, Spring, Unit
from airsel.quantities.measures import PSI
from airsel.selection.duties.demand import Demand, Engagement
from airsel.selection.inputs.request import Request
from airsel.selection.notation.symbols import RATING_PRESSURE_PA
from airsel.selection.validation.catalog_terms import find_spring

# Section C's limits for expanding elements in continuous slip.
AIR_COOLED_SLIP_PA = 20 * PSI
WATER_COOLED_SLIP_PA = 30 * PSI

_NOTHING = Figure(0.0)


class Event(NamedTuple):
    """An engagement whose heat is checked, with the symbols that its figures have in the working."""

    heat: float
    time: float
    heat_symbol: str
    time_symbol: str


class Trial:
    """What a unit gives in a duty, and what the duty asks of it once its own inertia is added."""

    __slots__ = (
        "arrangement",
        "centrifugal",
        "demand",
        "element_speed",
        "events",
        "inertia",
        "lining",
        "max_pressure",
        "needed_torque",
        "own_inertia",
        "parasitic",
        "pressure",
        "request",
        "runaway",
        "runaway_events",
        "spring",
        "torque",
        "torque_new",
        "torque_per_pa",
        "torque_worn",
        "unit",
        "uplift",
    )

    def __init__(self, request: Request, demand: Demand, unit: Unit, arrangement: Arrangement, lining: Lining) -> None:
        self.request, self.demand, self.unit, self.arrangement, self.lining = request, demand, unit, arrangement, lining
        family = unit.family
        self.uplift = family.static_uplift if demand.at_rest else 1.0
        self.max_pressure = family.max_pressure_pa or float("inf")
        if demand.slip and family.construction == "expanding":
            self.max_pressure = WATER_COOLED_SLIP_PA if arrangement.water_cooled else AIR_COOLED_SLIP_PA
        self.pressure = min(request.pressure or demand.default_pressure, self.max_pressure)
        self.spring = self._choose_spring() if unit.springs else None
        self.parasitic = self.spring.parasitic_pa if self.spring else unit.parasitic_pa
        self.element_speed = self._rated_speed()
        self.centrifugal = self.centrifugal_pressure(self.element_speed)
        rating = unit.torque_rating_n_m * self.uplift
        if family.spring_applied:
            self.torque_per_pa = 0.0
            self.torque_new, self.torque_worn = rating, rating * unit.worn_multiplier.value
            self.torque = self.torque_new if request.wear == "new" else self.torque_worn
        else:
            self.torque_per_pa = rating * family.linings[lining] / RATING_PRESSURE_PA
            self.torque = self.torque_new = self.torque_worn = self.air_torque(self.centrifugal)
        engagement = demand.engagement
        self.runaway: Engagement | None = None  # the stop that follows the lag, if the drive lets go at the signal
        self.runaway_events: tuple[Event, ...] = ()
        if engagement:
            self.own_inertia = self._own_inertia()
            self.inertia = engagement.inertia + self.own_inertia.value
            self.needed_torque = engagement.torque(self.inertia)
            self.events = self._events(engagement)
            if demand.fail_safe and engagement.runs_away:
                self.runaway = replace(engagement, start_speed=engagement.runaway_speed(self.inertia))
                self.runaway_events = self._events(self.runaway, "r")
        else:
            self.own_inertia, self.inertia, self.needed_torque, self.events = _NOTHING, 0.0, demand.torque, ()

    @property
    def element_turns(self) -> bool:
        """Whether the element is on a shaft: in a clutch, and in the water-cooled brake, whose drum stands still."""
        return self.demand.device == "clutch" or self.arrangement.water_cooled

    @property
    def design_torque(self) -> float:
        """The torque needed, with the unit's own inertia and the service factor."""
        return self.demand.service_factor * self.needed_torque

    @property
    def torque_basis(self) -> Basis:
        """The weakest evidence behind `torque`."""
        unit = self.unit
        return unit.centrifugal_basis if self.centrifugal and unit.rating_basis == "published" else unit.rating_basis

    @property
    def missing_rating(self) -> str:
        """What keeps `torque` from being a rating, if anything does."""
        if self.unit.rating_basis == "estimated":
            return "a reliable torque rating"
        return "" if self.unit.worn_multiplier.known or self.request.wear == "new" else "the torque with worn linings"

    @property
    def heat(self) -> float:
        """The most heat that one engagement makes."""
        return self.events[-1].heat  # worn linings slip longer, so the load does more work

    def centrifugal_pressure(self, element_speed: float) -> float:
        """Return what the shoes' own weight adds to the pressure: a gain if they expand, a loss if they constrict."""
        pressure = self.unit.centrifugal_pa_s2 * element_speed * element_speed
        return -pressure if self.unit.family.construction == "constricting" else pressure

    def air_torque(self, centrifugal: float) -> float:
        """Return an air-applied unit's torque at the operating pressure."""
        return max(0.0, self.pressure - self.parasitic + centrifugal) * self.torque_per_pa

    def pressure_for(self, torque: float, centrifugal: float | None = None) -> float:
        """Return the pressure at which an air-applied unit gives a torque."""
        return self.parasitic - (self.centrifugal if centrifugal is None else centrifugal) + torque / self.torque_per_pa

    def _rated_speed(self) -> float:
        """Return the element's speed at the worst point of the engagement."""
        demand = self.demand
        if demand.device == "brake":
            return 0.0
        gains = demand.runs_locked and self.pressure > self.parasitic  # the air must first bring the shoes to the drum
        return demand.speed if gains or self.unit.family.construction == "constricting" else 0.0

    def _choose_spring(self) -> Spring:
        """Return the spring asked for, else the lightest that holds the shoes in, else the one that comes nearest."""
        request, springs = self.request, self.unit.springs
        asked = find_spring(self.unit, request.spring_force) if request.spring_force else None
        if asked:
            return asked
        if not request.freewheel_speed or not self.element_turns:
            return springs[0]
        speed = request.freewheel_speed * (1 - 1e-9)
        return next((spring for spring in springs if spring.idle_speed_rad_s >= speed), springs[-1])

    def _own_inertia(self) -> Figure:
        """Return what turns with the load: a brake's drum or discs, or the lighter half of a clutch."""
        drum, element = self.arrangement.drum_inertia_kg_m2, self.arrangement.element_inertia_kg_m2
        return drum if self.demand.device == "brake" or drum.value <= element.value else element

    def _events(self, engagement: Engagement, mark: str = "") -> tuple[Event, ...]:
        """Air can be set to take the time asked; springs take the time they take, new and worn."""
        inertia = self.inertia
        if not self.unit.family.spring_applied:
            return (Event(engagement.heat(inertia, engagement.time), engagement.time, "Wt", "t"),)
        new, worn = engagement.real_time(inertia, self.torque_new), engagement.real_time(inertia, self.torque_worn)
        return (
            Event(engagement.heat(inertia, new), new, f"W{mark}n", f"t{mark}n"),
            Event(engagement.heat(inertia, worn), worn, f"W{mark}w", f"t{mark}w"),
        )
