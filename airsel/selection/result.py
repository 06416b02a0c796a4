"""The shape of a result. It is plain JSON data, and holds everything that a sheet or a page prints."""

from typing import Literal, NotRequired, TypedDict

from airsel.catalog.records import Basis, Confidence, Construction, Device
from airsel.quantities.display import Quantity

Verdict = Literal["selected", "provisional", "no_fit"]
Status = Literal["pass", "fail", "unknown"]
ChartName = Literal["torque", "heat", "heat_rate", "speed", "torque_time", "temperature"]
StageKind = Literal[
    "motor", "flywheel", "clutch", "brake", "gear", "inertia",
    "drum", "falls", "load", "counterweight", "crank", "ram", "belt", "roll", "web",
]  # fmt: skip
AirKind = Literal[
    "filter", "regulator", "check_valve", "receiver", "bypassed_regulator", "valve", "modulating_valve",
    "flow_control", "quick_release", "rotorseal", "clutch", "brake",
]  # fmt: skip


class Input(TypedDict):
    """One field of the request, as it was read, in the result's units."""

    field: str
    label: str
    text: str


class Requirement(TypedDict):
    """What the machine alone needs, without the unit's own inertia."""

    torque: Quantity
    design_torque: Quantity
    service_factor: float
    speed: NotRequired[Quantity]
    inertia: NotRequired[Quantity]
    time: NotRequired[Quantity]
    energy: NotRequired[Quantity]
    heat_rate: NotRequired[Quantity]
    holding_torque: NotRequired[Quantity]
    stall_torque: NotRequired[Quantity]
    running_torque: NotRequired[Quantity]


class Step(TypedDict):
    """One line of the calculation. `substituted` is arithmetic that gives `result`."""

    label: str
    symbol: str
    formula: str
    substituted: str
    result: Quantity | None
    source: str
    basis: Basis


class Symbol(TypedDict):
    """What a symbol in the formulas stands for."""

    symbol: str
    meaning: str
    unit: str


class Outcome(TypedDict):
    """How a check came out. A figure that is missing or unbounded is null."""

    name: str
    title: str
    status: Status
    basis: Basis
    demand: Quantity | None
    limit: Quantity | None
    utilization: float | None
    reason: NotRequired[str]  # instead of figures, when the unit is of the wrong kind for the duty


class ReportedCheck(Outcome):
    """A check with its working: `formula` and `substituted` read "demand ≤ limit"."""

    formula: str
    substituted: str
    source: str
    remark: str
    case: NotRequired[str]  # the name of the load case that governs it
    same_in_all_cases: NotRequired[bool]


class ReportedLoadCase(TypedDict):
    """What the unit does in one combination of the machine's states. A stop that never ends has no `time`."""

    name: str
    trip: str  # `name` without the lining wear and whether the drive lets go
    linings: NotRequired[str]
    torque: NotRequired[Quantity]  # the torque that the unit gives
    inertia: NotRequired[Quantity]  # including the unit's own inertia
    load_torque: NotRequired[Quantity]  # acts against the unit; negative if it helps
    time: NotRequired[Quantity]  # from the signal, as are the angle and the distance
    crank_angle: NotRequired[Quantity]
    distance: NotRequired[Quantity]
    deceleration: NotRequired[Quantity]
    energy: NotRequired[Quantity]
    peak_speed: NotRequired[Quantity]


class ReportedDimension(TypedDict):
    """A length (`value`, with `inch` and `mm` ready to print, tolerance included) or a `text`."""

    symbol: str
    description: str
    source: str
    value: Quantity | None
    inch: str | None
    mm: str | None
    text: str | None


class ReportedOutline(TypedDict):
    """The figures of a schematic; keys are those of `airsel.catalog.records.Outline`."""

    construction: Construction
    lengths: dict[str, Quantity]
    letters: dict[str, str]
    bolt_count: int | None
    discs: int | None


class Price(TypedDict):
    """An exact decimal amount from the site's price list."""

    amount: str
    currency: str


class ReportedPart(TypedDict):
    """One line of the parts list. The weight and price are per piece."""

    name: str
    part_number: str | None
    quantity: int
    weight: Quantity | None
    options: str
    source: str
    price: Price | None
    lead_time_days: int | None
    in_assembly: NotRequired[bool]  # the assembly's number includes this part, so only one of the two is ordered


class ToSpecify(TypedDict):
    """Something that the order must still state. `field` is the request field that supplies it, or null."""

    field: str | None
    text: str


class Extra(TypedDict):
    """An option or a spare kit. The number is null where our copy of the catalog has none."""

    name: str
    text: str
    part_number: str | None


class Extras(TypedDict):
    """What may be ordered with a unit."""

    order_options: list[Extra]
    spare_kits: list[Extra]


class Note(TypedDict):
    """A piece of advice, and the section of the catalog that it rests on."""

    text: str
    source: str


class AirDevice(TypedDict):
    """One device of the air system, which is listed from the supply to the unit. `figures` are ready to print."""

    kind: AirKind
    label: str
    figures: list[str]


class AirSystem(TypedDict):
    """The air system for a duty."""

    devices: list[AirDevice]
    port: str | None  # the pipe thread of the unit's inlet
    least_valve_cv: float | None  # an estimate; null unless a start or stop has a limit and the cavity is known
    notes: list[Note]


class Options(TypedDict):
    """What to state on the order."""

    lining: str
    spring_force: Quantity | None
    bore: Quantity | None


class UnitName(TypedDict):
    """Which unit is meant. `name` is for people: "dual 12E475"."""

    name: str
    model: str
    family: str
    elements: int


class Candidate(UnitName):
    """A unit in an arrangement, with every check."""

    description: str
    verdict: Verdict
    part_number: str | None
    arrangement: str
    arrangement_description: str
    assembly_part_number: str | None
    torque: Quantity | None
    torque_basis: Basis
    energy: Quantity | None
    max_cycles_per_minute: float | None
    outside_diameter: Quantity | None
    length: Quantity | None
    weight: Quantity | None
    governing_check: str | None
    checks: list[ReportedCheck]
    settings: dict[str, Quantity]  # the operating window; keys of `labels.LABELS`
    installation: dict[str, Quantity | str]  # keys of `labels.LABELS`
    estimated: list[str]  # which of energy, max_cycles_per_minute, cases and the settings are estimates
    options: Options
    parts: list[ReportedPart]
    price: Price | None  # only when every part has a price; a hose or an unsized rotorseal may lack one
    lead_time_days: int | None
    dimensions: list[ReportedDimension]
    outline: ReportedOutline
    to_confirm: list[str]
    why: str  # why it is shown: "Best fit", "Next size up", "Nearest miss", …
    cases: NotRequired[list[ReportedLoadCase]]  # absent from results stored by releases 0.1.0 and 0.2.0
    differences: NotRequired[list[str]]  # duty replace: where this unit falls short of the installed unit
    # Only the selected unit has the keys below. Results stored by earlier releases may lack them.
    to_specify: NotRequired[list[ToSpecify]]
    order_options: NotRequired[list[Extra]]
    spare_kits: NotRequired[list[Extra]]
    air_system: NotRequired[AirSystem]
    installing: NotRequired[list[Note]]
    upkeep: NotRequired[list[Note]]


class AlsoFits(UnitName):
    """A unit that fails no check but ranks behind the alternatives."""

    arrangement: str
    verdict: Verdict
    differences: NotRequired[list[str]]


class Rejected(UnitName):
    """A unit and the checks it failed."""

    arrangement: str | None
    checks: list[Outcome]


class Remedy(UnitName):
    """A unit that passes once the request is changed as `text` says."""

    text: str
    verdict: Verdict


class Change(Remedy):
    """A change of one field. `value` goes into the request; null leaves the field out."""

    field: str
    value: str | None


class CombinedChange(Remedy):
    """Changes of several fields that work only together."""

    values: dict[str, str | None]


class Series(TypedDict):
    """One series of a chart: a line, or the operating point of the duty."""

    label: str
    style: Literal["line", "dashed", "point"]
    points: list[list[float]]


class Chart(TypedDict):
    """A chart ready to draw. Axis titles include the unit."""

    name: ChartName
    title: str
    x_title: str
    y_title: str
    scale: Literal["linear", "log"]
    series: list[Series]


class ReportedErratum(TypedDict):
    """A catalog misprint or doubt that touches the unit."""

    form: str
    size: str
    column: str
    printed: str
    used: str
    confidence: Confidence
    why: str


class Question(TypedDict):
    """A question about a missing or doubtful fact whose answer could change the unit.

    `limit` is the worst answer with which the unit still passes, if that is known.
    """

    field: str  # the request field that answers it: "power", "loads.0.motion"
    question: str
    assumed: str
    limit: Quantity | None


class Companion(TypedDict):
    """The clutch that goes with a press's brake, or the reverse. Name, model and elements are null if none fits."""

    duty: str
    name: str | None
    model: str | None
    elements: int | None
    verdict: Verdict


class Stage(TypedDict):
    """One stage of the drive train, which is listed from the motor to the load. `figures` are ready to print."""

    kind: StageKind
    label: str
    figures: list[str]


class Result(TypedDict):
    """A selection. On `no_fit`, the calculation, charts and errata are those of the first nearest miss, if any."""

    verdict: Verdict
    summary: str
    duty: str
    duty_title: str
    device: Device
    units: Literal["us", "si"]
    reference: str | None
    customer: str | None
    customer_notes: str | None
    quantity: int
    application: list[Input]
    requirement: Requirement
    selection: Candidate | None
    alternatives: list[Candidate]
    also_fit: list[AlsoFits]
    rejected: list[Rejected]
    nearest_misses: list[Candidate]
    changes: list[Change]
    combined_change: CombinedChange | None  # changes that work only together; `summary` describes them too
    calculation: list[Step]
    symbols: list[Symbol]
    charts: list[Chart]
    to_confirm: list[str]
    assumptions: list[str]
    notes: list[str]
    warnings: list[str]  # the notes that bear on safety or control
    errata: list[ReportedErratum]
    catalog_version: str
    # A result that release 0.1.0 stored has none of these.
    questions: NotRequired[list[Question]]  # `to_confirm` starts with one sentence for each, in this order
    safety_assumptions: NotRequired[list[str]]  # the assumptions that bear on safety
    companion: NotRequired[Companion | None]
    drive_train: NotRequired[list[Stage]]
    spares: NotRequired[list[ReportedPart]]  # duty replace: the parts inside the installed unit
    # A result that release 0.1.0 or 0.2.0 stored lacks this key.
    conditions: NotRequired[list[str]]  # the safety assumptions that the site must meet
