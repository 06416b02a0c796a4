"""A trial: the torque, inertia, times and heat of one unit, in one arrangement, in one duty. SI throughout.

A trip is one state of the machine, such as "loaded, lowering", and has its own `Demand` and `Trial`. Its load cases add
the state of the linings and of the drive.
"""

import math
from dataclasses import dataclass
from typing import Final

from airsel.catalog.records import Arrangement, Basis, Device, Figure, Half, Lining, Spring, Unit
from airsel.quantities.measures import PSI
from airsel.selection.checks import valve
from airsel.selection.checks.setting import set_the_air
from airsel.selection.inputs.request import Request, changed
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.notation.symbols import RATING_PRESSURE_PA
from airsel.selection.validation.catalog_terms import find_spring

# Section C's limits for expanding elements in continuous slip.
AIR_COOLED_SLIP_PA: Final = 20 * PSI
WATER_COOLED_SLIP_PA: Final = 30 * PSI
CREEP_M_S: Final = 0.25  # our estimate: below this speed, the rope's stretch takes the shock of a hard stop

_JUST_OVER: Final = 1 + 1e-9
_NOTHING: Final = Figure(0.0)


@dataclass(slots=True, init=False)  # an `__init__` that `dataclass` makes is not compiled
class HeatEvent:
    """An engagement whose heat is checked, with the symbols that its figures have in the working."""

    heat: float
    time: float
    heat_symbol: str
    time_symbol: str
    torque: float
    linings: str  # "new" or "worn", for a spring-applied brake

    def __init__(
        self, heat: float, time: float, heat_symbol: str, time_symbol: str, torque: float = 0.0, linings: str = ""
    ) -> None:
        self.heat, self.time, self.torque, self.linings = heat, time, torque, linings
        self.heat_symbol, self.time_symbol = heat_symbol, time_symbol


def turning_inertia(arrangement: Arrangement, device: Device) -> Figure:
    """Return what turns with the load: a brake's drum or discs, or the lighter half of a clutch."""
    drum, element = arrangement.drum_inertia_kg_m2, arrangement.element_inertia_kg_m2
    if device == "brake":
        return element if arrangement.water_cooled else drum
    return drum if drum.value <= element.value else element


class Trial:
    """The torque that a unit gives on one trip, and the torque that it needs once its own inertia is added.

    The trial of a duty's first trip holds the trials of the remaining trips in `others`. They share one pressure
    setting, except that emergency stops have their own.
    """

    __slots__ = (
        "arrangement", "centrifugal", "demand", "design_torque", "element_speed", "element_turns", "engagement",
        "events", "heat", "inertia", "lining", "max_pressure", "needed_torque", "others", "own_inertia", "parasitic",
        "pressure", "rating", "released_speed", "request", "runaway", "runaway_events", "setting_torque",
        "shaft", "slipping_need", "spring", "supply", "torque", "torque_new", "torque_per_pa", "torque_worn", "unit",
        "uplift",
    )  # fmt: skip

    def __init__(
        self,
        request: Request,
        demand: Demand,
        unit: Unit,
        arrangement: Arrangement,
        lining: Lining,
        *,
        rating: float | None = None,
        setting: float | None = None,
        is_first: bool = True,
    ) -> None:
        """Work out the unit's torques, engagements and heat.

        `rating` replaces the rated torque, for a brake with fewer springs. `setting` is the torque to set the air
        pressure for; if it is None, the setting is chosen here.
        """
        self.request, self.demand = request, demand
        self.unit, self.arrangement, self.lining = unit, arrangement, lining
        self.rating = rating or unit.torque_rating_n_m
        family = unit.family
        # The element turns in a clutch, and in the water-cooled brake, whose drum stands still.
        self.element_turns = demand.device == "clutch" or arrangement.water_cooled
        self.shaft = request.shaft_diameter  # the thinner of the unit's shafts; None if neither is given
        if (second := request.second_shaft_diameter) and self.joins_two_shafts:
            self.shaft = min(second, self.shaft or second)
        self.released_speed = request.freewheel_speed  # None if it is not known
        if demand.turns_released:
            self.released_speed = max(demand.speed, request.freewheel_speed or 0)
        self.uplift = family.static_uplift if demand.at_rest else 1.0
        self.max_pressure = family.max_pressure_pa or math.inf
        if demand.slip and family.construction == "expanding":
            self.max_pressure = WATER_COOLED_SLIP_PA if arrangement.water_cooled else AIR_COOLED_SLIP_PA
        supply = request.pressure or demand.default_pressure
        self.pressure = self.supply = supply if supply < self.max_pressure else self.max_pressure
        self.spring = self._choose_spring() if unit.springs else None
        self.parasitic = self.spring.parasitic_pa if self.spring else unit.parasitic_pa
        # A clutch is rated at its worst speed. That is full speed for a constricting element, which loses torque with
        # speed. An expanding element gains torque, so it is rated at rest unless it runs locked.
        self.element_speed = self.centrifugal = 0.0
        gains = demand.runs_locked and self.pressure > self.parasitic  # the air must first bring the shoes to the drum
        if demand.device == "clutch" and (gains or family.construction == "constricting"):
            self.element_speed, self.centrifugal = demand.speed, self.centrifugal_pressure(demand.speed)
        self.engagement = demand.engagement  # copied below if a valve gives this unit its own rise time
        self.own_inertia, self.needed_torque = _NOTHING, demand.torque
        self.inertia = self.slipping_need = 0.0
        if self.engagement:
            self._add_own_inertia(self.engagement)
        self.design_torque = demand.service_factor * self.needed_torque
        most = self.rating * self.uplift
        self.torque_per_pa = 0.0 if family.spring_applied else most * family.linings[lining] / RATING_PRESSURE_PA
        self.torque_new, self.torque_worn = most, most * unit.worn_multiplier.value
        self.torque = self.torque_new if request.wear == "new" else self.torque_worn
        self.setting_torque = self.torque_new
        self.events: tuple[HeatEvent, ...] = ()
        self.runaway: Engagement | None = None  # the stop that follows the lag, if the drive lets go at the signal
        self.runaway_events: tuple[HeatEvent, ...] = ()
        self.heat = 0.0  # the greatest heat of any one of `events`
        self.others: list[Trial] = []
        if is_first:
            for trip in demand.others:
                self.others.append(Trial(request, trip, unit, arrangement, lining, rating=rating, is_first=False))
            self._run_trips(setting)

    def again(
        self, request: Request | None = None, demand: Demand | None = None, setting: float | None = None
    ) -> "Trial":
        """Return a new trial of this unit with another request, demand or setting.

        The unit stays as it would be ordered: same arrangement, lining and rating, and the same release spring unless
        the request names one.
        """
        request = request or self.request
        if self.spring and not request.spring_force:
            request = changed(request, "spring_force", self.spring.force_n)
        return Trial(
            request,
            demand or self.demand,
            self.unit,
            self.arrangement,
            self.lining,
            rating=self.rating,
            setting=setting,
        )

    @property
    def trips(self) -> list["Trial"]:
        """The trials of all the duty's trips, this one first."""
        return [self, *self.others]

    @property
    def alike(self) -> list["Trial"]:
        """The trials of the trips that share the normal pressure setting: all but the emergency stops."""
        return [trip for trip in self.trips if not trip.demand.prefix]

    @property
    def emergency(self) -> list["Trial"]:
        """The trials of a tension brake's emergency stops, which have a pressure setting of their own."""
        return [trip for trip in self.others if trip.demand.prefix]

    @property
    def joins_two_shafts(self) -> bool:
        """Whether each half of the unit has a shaft of its own."""
        return self.demand.device == "clutch" and not self.arrangement.bearing_mounted

    @property
    def driven_half(self) -> Half:
        """The half of a clutch that is on the driven shaft: the lighter half.

        In continuous slip it is always the element, because the drum must turn with the drive to cool itself.
        """
        if self.demand.slip:
            return "element"
        arrangement = self.arrangement
        return "drum" if turning_inertia(arrangement, "clutch") is arrangement.drum_inertia_kg_m2 else "element"

    def shaft_of(self, half: Half) -> float | None:
        """Return the diameter of the shaft that carries one half of the unit, if it is given."""
        second = self.request.second_shaft_diameter
        return second if second and self.joins_two_shafts and half == self.driven_half else self.request.shaft_diameter

    @property
    def has_fewer_springs(self) -> bool:
        """Whether the brake is to be ordered for less than its rated torque."""
        return self.rating != self.unit.torque_rating_n_m

    @property
    def weakest_torque(self) -> float:
        """The least torque of a real engagement: with worn linings if spring-applied, else at the pressure setting."""
        return self.torque_worn if self.unit.family.spring_applied else self.setting_torque

    @property
    def torque_basis(self) -> Basis:
        """The weakest evidence behind `torque`."""
        unit = self.unit
        if self.has_fewer_springs:
            return "estimated"
        return unit.centrifugal_basis if self.centrifugal and unit.rating_basis == "published" else unit.rating_basis

    @property
    def missing_rating(self) -> str:
        """The name of the figure that the catalog lacks to rate `torque`; empty if it lacks none."""
        if self.unit.rating_basis == "estimated":
            return "a reliable torque rating"
        return "" if self.unit.worn_multiplier.known or self.request.wear == "new" else "the torque with worn linings"

    @property
    def hottest(self) -> HeatEvent:
        """The engagement that makes the most heat. In a tie, the last of `events` counts."""
        return max(reversed(self.events), key=lambda event: event.heat)

    @property
    def hardest(self) -> HeatEvent:
        """The real engagement with the most torque: with new linings, or at the pressure setting."""
        return self.events[0 if self.unit.family.spring_applied else -1]

    @property
    def slipping_centrifugal(self) -> float:
        """The part of `centrifugal` that counts while the unit slips: a loss counts, and a gain does not."""
        return min(self.centrifugal, 0.0)

    @property
    def locked_centrifugal(self) -> float:
        """The centrifugal pressure of a locked clutch at running speed.

        A gain counts only if the air pressure alone brings the shoes to the drum.
        """
        pressure = self.centrifugal_pressure(self.demand.speed)
        return pressure if pressure < 0 or self.pressure > self.parasitic else 0.0

    @property
    def valve_pressure(self) -> float:
        """The pressure that the valve fills the unit to, or empties it from."""
        release = self.unit.release_pressure_pa
        return release.value if release and release.known and not self.request.pressure else self.supply

    @property
    def required_torque(self) -> float:
        """The greatest of the design torques that the duty has."""
        demand = self.demand
        others = max(self.slipping_need, demand.holding_torque or 0, demand.running_torque or 0)
        return max(self.design_torque, demand.service_factor * others, demand.stall_torque or 0)

    def centrifugal_pressure(self, element_speed: float) -> float:
        """Return the centrifugal force on the shoes as a pressure: a gain if they expand, a loss if they constrict."""
        pressure = self.unit.centrifugal_pa_s2 * element_speed * element_speed
        return -pressure if self.unit.family.construction == "constricting" else pressure

    def air_torque(self, centrifugal: float) -> float:
        """Return an air-applied unit's torque at the operating pressure."""
        effective = self.pressure - self.parasitic + centrifugal
        return effective * self.torque_per_pa if effective > 0 else 0.0

    def pressure_for(self, torque: float, centrifugal: float | None = None) -> float:
        """Return the pressure at which an air-applied unit gives a torque."""
        return self.parasitic - (self.centrifugal if centrifugal is None else centrifugal) + torque / self.torque_per_pa

    def design_pressure(self) -> float:
        """Return the least pressure at which an air-applied unit has all of its design torques."""
        demand, factor = self.demand, self.demand.service_factor
        needs = [self.parasitic, self.pressure_for(max(self.design_torque, demand.design_holding_torque))]
        if self.engagement:
            needs.append(self.pressure_for(factor * self.slipping_need, self.slipping_centrifugal))
        if demand.running_torque:
            needs.append(self.pressure_for(factor * demand.running_torque, self.locked_centrifugal))
        if demand.stall_torque:
            needs.append(self.pressure_for(demand.stall_torque, 0))
        return max(needs)

    def hardest_stop(self) -> Engagement:
        """Return the stop with the highest final deceleration.

        A stop that ends while the torque is still rising can be harder if the drive has let go, because it starts
        faster and so reaches more torque.
        """
        assert self.engagement
        stop, runaway = self.engagement.with_help(), self.runaway
        if runaway and stop.rise:
            slows = runaway.deceleration(self.inertia, self.setting_torque)
            return runaway if slows > stop.deceleration(self.inertia, self.setting_torque) else stop
        return stop

    def deceleration(self, travel_per_rad: float) -> float:
        """Return the hardest stop's deceleration of a linear load that moves `travel_per_rad` per radian of shaft."""
        if self.engagement is None or not travel_per_rad:
            return 0.0
        return self.hardest_stop().deceleration(self.inertia, self.setting_torque) * travel_per_rad

    @property
    def shocked_per_rad(self) -> float:
        """The travel, per radian of the shaft, of a hanging load that must not be stopped too hard.

        It is 0 if no load hangs, if the load moves no faster than `CREEP_M_S`, or if the inertia is only assumed.
        """
        stop = self.engagement
        if (
            stop is None
            or self.demand.inertia_assumed
            or stop.hanging_per_rad * stop.slip_speed <= CREEP_M_S * _JUST_OVER
        ):
            return 0.0
        return stop.hanging_per_rad

    def _choose_spring(self) -> Spring:
        """Return the spring asked for, else the lightest that holds the shoes in at the speed when released."""
        request, springs, known = self.request, self.unit.springs, self.released_speed
        asked = find_spring(self.unit, request.spring_force) if request.spring_force else None
        if asked or not self.element_turns:
            return asked or springs[0]
        speed = (self.demand.speed if known is None else known) * (1 - 1e-9)
        for spring in springs:
            if spring.idle_speed_rad_s >= speed:
                return spring
        # No spring is strong enough. If the speed when released is unknown, the element must stop when released anyway,
        # so the lightest spring will do. Otherwise the strongest comes nearest.
        return springs[0 if known is None else -1]

    def _add_own_inertia(self, engagement: Engagement) -> None:
        request = self.request
        self.own_inertia = turning_inertia(self.arrangement, self.demand.device)
        turning = 1 + self.demand.brakes_out / self.demand.brakes  # a brake that has failed still has its discs
        self.inertia = engagement.inertia + self.own_inertia.value * turning
        if request.partner:
            self.inertia += request.partner.inertia.value * self.partner_share
        if request.valve_cv and request.estimates_rise:
            tau = valve.time_constant((self.unit.air_volume_m3 or 0) + (request.line_volume or 0), request.valve_cv)
            timing = valve.emptying_time if self.unit.family.spring_applied else valve.filling_time
            self.engagement = engagement = engagement.copy()
            engagement.rise = timing(tau, self.valve_pressure)
        self.slipping_need = engagement.torque(self.inertia)
        if self.demand.sized_on_slip:
            self.needed_torque = self.slipping_need

    @property
    def partner_share(self) -> float:
        """The factor on the inertia of a press's other unit: a clutch starts every brake, and brakes share a clutch."""
        return (self.request.brakes or 1) if self.demand.device == "clutch" else 1 / self.demand.brakes

    def _run_trips(self, setting: float | None) -> None:
        if not self.unit.family.spring_applied:
            for trips in (self.alike, self.emergency) if self.others else ([self],):
                if trips:
                    set_the_air(trips, setting)
        self._engage()
        for trip in self.others:
            trip._engage()

    def _engage(self) -> None:
        """Work out the engagements whose heat is checked, including the stops in which the drive lets go.

        A spring-applied brake makes its actual stop, with new and with worn linings. An air-applied unit engages in the
        requested time and at its pressure setting.
        """
        engagement, slip = self.engagement, self.demand.slip
        if engagement is None:
            if slip and slip.time:
                self.heat = slip.heat_rate * slip.time
                self.events = (HeatEvent(self.heat, slip.time, "W", "t", self.demand.torque),)
            return
        spring_applied = self.unit.family.spring_applied
        self.events = self._spring_stops(engagement, "") if spring_applied else self._air_engagements(engagement)
        self.heat = max(self.events[0].heat, self.events[-1].heat)
        if self.demand.device == "brake" and engagement.runs_away:
            self.runaway = stop = engagement.after_letting_go(self.inertia)
            self.runaway_events = (
                self._spring_stops(stop, "r") if spring_applied else (self._event(stop, self.setting_torque, "rp"),)
            )

    def _event(self, engagement: Engagement, torque: float, subscript: str, linings: str = "") -> HeatEvent:
        time = engagement.real_time(self.inertia, torque)
        return HeatEvent(engagement.heat(self.inertia, time), time, "W" + subscript, "t" + subscript, torque, linings)

    def _spring_stops(self, stop: Engagement, subscript: str) -> tuple[HeatEvent, ...]:
        return self._event(stop, self.torque_new, subscript + "n", "new"), self._event(
            stop, self.torque_worn, subscript + "w", "worn"
        )

    def _air_engagements(self, engagement: Engagement) -> tuple[HeatEvent, ...]:
        need = self.slipping_need
        if not need or engagement.time == math.inf:
            return (self._event(engagement, self.setting_torque, "p"),)
        time = engagement.allowed_time(self.inertia)
        asked = HeatEvent(engagement.heat(self.inertia, time), time, "Wt", engagement.time_symbol, need)
        return (asked,) if self.setting_torque <= need else (asked, self._event(engagement, self.setting_torque, "p"))
