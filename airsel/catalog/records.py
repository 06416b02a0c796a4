"""Typed catalog records. Every number is SI; rotational speeds are rad/s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

Basis = Literal["published", "derived", "estimated"]
Device = Literal["clutch", "brake"]
Construction = Literal["constricting", "expanding", "disc"]
Lining = Literal["standard", "slip"]
Confidence = Literal["sure", "likely", "undecidable"]
Half = Literal["drum", "element"]  # the two halves of a unit; a disc type's discs and gear count as its drum

TRAITS = ("hoisting", "starts_under_load", "usually_vc", "heavy_tension")
STACKS = {1: "single", 2: "dual", 3: "triple"}  # by the number of elements


class Figure(NamedTuple):
    """A figure that the catalog may lack.

    When `known` is false, `value` is the bound most favourable to the unit: the least diameter, length or inertia
    it can have (0 if nothing bounds it), or the most friction area, torque or speed (infinity if nothing does).
    """

    value: float
    known: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class Family:
    """The rules that all sizes of one product line share."""

    name: str  # "DBB"
    description: str  # "spring-applied disc brake"
    construction: Construction
    source: str  # "Section E"
    spring_applied: bool  # a brake only; air releases it
    at_rest_only: bool  # may never slip
    cyclic: bool
    continuous_slip: bool
    max_pressure_pa: float | None
    max_cycles_per_s: float | None
    static_uplift: float  # static torque ÷ rated torque; 1 where the rating is already static
    linings: Mapping[Lining, float]  # torque multiplier of each lining offered; the first is the rated one
    cyclic_heat_w_m2: float | None  # the printed cyclic capacity per friction area
    ambient_range_k: tuple[float, float] | None
    parallel_alignment_m: float | None
    angular_alignment: float | None  # gap per unit of diameter
    devices: frozenset[Device] = frozenset(("clutch", "brake"))


@dataclass(frozen=True, slots=True)
class Spring:
    """A release spring of an E or VE element."""

    force_n: float
    parasitic_pa: float
    idle_speed_rad_s: float


@dataclass(frozen=True, slots=True)
class Dimension:
    """One line of a dimension table: a length, or text such as a thread, a count or a bolt pattern."""

    symbol: str  # the catalog's letter, or "" where it gives none
    description: str  # "" where the meaning of the letter is not certain
    source: str  # "Form E601"
    length_m: float | None = None
    text: str | None = None
    tolerance_m: tuple[float, float] | None = None  # plus and minus, both positive


@dataclass(frozen=True, slots=True)
class Part:
    """One line of a parts list."""

    name: str  # "Drum hub, tapped holes"
    part_number: str | None
    quantity: int
    mass_kg: float | None  # per piece
    source: str
    bored: bool = False  # ordered with the shaft's bore and keyway
    is_element: bool = False  # ordered with the lining and release spring
    price: Decimal | None = None  # per piece, from the site's price list
    lead_time_days: int | None = None
    half: Half = "element"
    feeds_air: bool = False  # a rotorseal or its hose, which no assembly number includes
    clutch_only: bool = False  # not needed where the same arrangement is a brake
    needs_price: bool = True  # false if the assembly still has a total when this line has no price


class OtherFigure(NamedTuple):
    """The less favourable reading of a figure that the catalog leaves in doubt."""

    column: str  # the figure's column in its table: "torque", "inertia", …
    ratio: float  # this reading ÷ the figure that is used
    excess: float  # this reading minus the figure that is used, in SI
    of_element: bool  # the figure is the element's, not a drum's or a hub's


@dataclass(frozen=True, slots=True)
class Erratum:
    """A catalog misprint or doubt, and what is done about it."""

    form: str
    size: str
    column: str
    printed: str
    used: str
    confidence: Confidence
    why: str
    other: OtherFigure | None = None  # set only in `Arrangement.errata`, where a check could depend on the figure


@dataclass(frozen=True, slots=True)
class Outline:
    """What a schematic of the assembly needs; a figure that the catalog lacks is left out of `lengths_m`.

    Keys: outside_diameter, length, friction_diameter, lining_width, element_width, element_diameter (the outside of
    a constricting element, the inside of an expanding one), drum_width, hub_diameter, hub_length, bore_max,
    pilot_diameter, bolt_circle, bolt_hole.
    """

    lengths_m: Mapping[str, float]
    letters: Mapping[str, str]  # key → catalog letter, only where that meaning is certain
    bolt_count: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Arrangement:
    """One way to mount a unit, with everything that depends on the mounting."""

    name: str  # the form ("E604"), or a plain name where the catalog has none ("spider")
    description: str  # "coupling arrangement"
    source: str
    devices: frozenset[Device]
    water_cooled: bool  # then the element is on the shaft and the drum stands still
    part_number: str | None  # of the whole assembly, where the catalog gives one
    outside_diameter_m: Figure
    length_m: Figure
    mass_kg: float | None
    bore_range_m: tuple[float, float] | None  # the bores that every hub of the arrangement accepts; None if unknown
    drum_inertia_kg_m2: Figure  # drum and its hub, or discs and gear
    element_inertia_kg_m2: Figure  # element with its hub, adapter or spider, or a disc unit's housing
    drum_mass_kg: float | None
    drum_diameter_m: Figure | None  # outside of the drum; None for disc types
    spider_diameter_m: Figure | None  # outside of a constricting clutch's spider or adapter; None if it has none
    max_peripheral_speed_m_s: float  # of the spider or adapter
    heat_factor: float | None  # Section B's Kt, which applies to a CB or VC power curve
    rotorseal: str | None
    balance: str | None  # what the factory balances routinely, and to which grade
    parts: tuple[Part, ...]
    dimensions: tuple[Dimension, ...]  # the element's, then the arrangement's, then its components'
    outline: Outline
    notes: tuple[str, ...]
    errata: tuple[Erratum, ...]  # those that touch the element, this arrangement or its parts
    plain_drum: bool = False  # the drum listed has no cooling vanes
    misfit: str = ""  # why the listed parts do not fit together; "" if no such fault is known
    reach_m: float | None = None  # a dimension that may be a radius beyond the outside diameter
    hub_bores_m: Mapping[Half, tuple[float, float]] | None = None  # where the form gives each hub its own range
    bearing_mounted: bool = False  # both halves sit on one shaft


def parts_of(arrangement: Arrangement, device: Device | None) -> tuple[Part, ...]:
    """Return the parts to order for a clutch or for a brake. With no device, return only the parts that both need."""
    return tuple(part for part in arrangement.parts if device == "clutch" or not part.clutch_only)


@dataclass(frozen=True, slots=True)
class Curve:
    """A thermal graph from a site's catalog folder, as points in rising order of x."""

    points: tuple[tuple[float, float], ...]
    source: str


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    """One to three elements, or a disc clutch or brake. The figures are those of all its elements together."""

    model: str
    family: Family
    elements: int
    discs: int | None
    part_number: str | None
    source: str  # "Section C, Form E601"
    torque_rating_n_m: float  # at 75 psi effective, or with new linings if spring-applied
    rating_basis: Basis
    worn_multiplier: Figure  # 1 if air-applied
    max_speed_rad_s: Figure  # of the discs, for a disc type
    speed_basis: Basis
    housing_max_speed_rad_s: float | None  # DC only
    centrifugal_pa_s2: float  # Cs in Pa per (rad/s)², never negative; 0 where none applies
    centrifugal_basis: Basis
    parasitic_pa: float  # 0 if spring-applied, or if `springs` gives it
    parasitic_assumed: bool  # not printed for this size
    springs: tuple[Spring, ...]  # lightest first
    idle_speed_rad_s: float | None  # EB and ER
    release_pressure_pa: Figure | None  # spring-applied only
    friction_area_m2: Figure
    friction_diameter_m: float  # the drum or disc diameter in the size's name
    inertia_kg_m2: float | None  # as printed for the element, or for discs and gear
    mass_kg: float | None
    air_volume_m3: float | None  # with worn linings
    energy_curve: Curve | None  # J/m² → W/m², for one engagement
    power_curve: Curve | None  # rad/s → W, cyclic or continuous; for CB and VC the single element's, before Kt
    arrangements: tuple[Arrangement, ...]  # the preferred first; at least one for each device the unit can be
    notes: tuple[str, ...]
    spares: tuple[Part, ...] = ()  # the parts inside the unit, where the catalog numbers them (FHB)


def unit_title(unit: Unit) -> str:
    """Return a unit's name for people: "16E475", "dual 16E475"."""
    return f"{STACKS[unit.elements]} {unit.model}" if unit.elements > 1 else unit.model


@dataclass(frozen=True, slots=True)
class ServiceFactor:
    """A row of Section Y's service factor table."""

    industry: str
    machine: str
    factor: float | None
    footnote: str  # "presses", "engines", …; "" if none
    confidence: Literal["sure", "likely", "unreadable"]
    source: str
    traits: tuple[str, ...] = ()  # words from `TRAITS`
    duties: tuple[str, ...] = ()  # Airsel's duties that replace the catalog procedure in the footnote
    drive: str = ""  # the matching driven machine in Section X's engine factors, if any
    names: tuple[str, ...] = ()  # other names for the machine


class Item(NamedTuple):
    """Something that the site sells by its number."""

    part_number: str
    description: str
    price: Decimal | None
    lead_time_days: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Catalog:
    """The bundled tables with any site overlay applied."""

    version: str  # a hash of all the data
    families: Mapping[str, Family]
    units: tuple[Unit, ...]
    service_factors: tuple[ServiceFactor, ...]
    errata: tuple[Erratum, ...]
    currency: str | None  # of the site's price list
    items: tuple[Item, ...] = ()  # the site's own: valves, kits, services
    # By number and model. The model is blank unless the part is an element or an assembly.
    part_prices: Mapping[tuple[str, str], Item] = field(default_factory=dict)
