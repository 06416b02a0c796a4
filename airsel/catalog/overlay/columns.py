"""The files of a site catalog and their columns."""

from collections.abc import Mapping
from typing import NamedTuple


class Column(NamedTuple):
    """A column. Its kind is a quantity of `tables.QUANTITIES`, or text, name (of a model), count or money."""

    kind: str
    required: bool = False
    least: float | None = None  # inclusive; if None, the figure must be above 0
    most: float = 1e9  # as written, in any unit


_TEXT = Column("text")
_MODEL = Column("name", required=True)
_ELEMENTS = Column("count", least=1, most=3)
_LENGTH = Column("length")
_MASS = Column("mass")
_INERTIA = Column("inertia")
_LEAD_TIME = Column("count", least=0, most=3650)
_PARASITIC = Column("pressure", least=0)

FILES: Mapping[str, Mapping[str, Column]] = {
    "sizes": {
        "model": _MODEL,
        "elements": _ELEMENTS,
        "part_number": _TEXT,
        "torque": Column("torque"),
        "max_speed": Column("speed", most=20_000),
        "cs": Column("centrifugal", least=0, most=0.01),
        "friction_area": Column("area"),
        "inertia": _INERTIA,
        "mass": _MASS,
        "air_volume": Column("volume"),
        "parasitic_pressure": _PARASITIC,
        "idle_speed": Column("speed", most=20_000),
        "worn_multiplier": Column("ratio", most=1),
        "release_pressure": Column("pressure"),
        "gear_part_number": _TEXT,
        "disc_mass": _MASS,
        "housing_mass": _MASS,
        "housing_inertia": _INERTIA,
        "housing_max_speed": Column("speed", most=20_000),
    },
    "springs": {
        "model": _MODEL,
        "spring_force": Column("force", required=True),
        "idle_speed": Column("speed", required=True, most=20_000),
        "parasitic_pressure": _PARASITIC,
    },
    "arrangements": {
        "model": _MODEL,
        "elements": _ELEMENTS,
        "arrangement": _TEXT,
        "part_number": _TEXT,
        "outside_diameter": _LENGTH,
        "length": _LENGTH,
        "mass": _MASS,
        "bore_min": _LENGTH,
        "bore_max": _LENGTH,
        "drum_inertia": _INERTIA,
        "element_inertia": _INERTIA,
        "drum_mass": _MASS,
        "drum_diameter": _LENGTH,
        "spider_diameter": _LENGTH,
        "rotorseal": _TEXT,
    },
    "energy-curves": {
        "family": Column("name"),
        "model": Column("name"),
        "energy_per_area": Column("energy_per_area", required=True),
        "power_per_area": Column("power_per_area", required=True),
    },
    "power-curves": {
        "model": _MODEL,
        "elements": _ELEMENTS,
        "speed": Column("speed", required=True, least=0, most=20_000),
        "power": Column("power", required=True),
    },
    "service-factors": {
        "industry": Column("text", required=True),
        "machine": Column("text", required=True),
        "service_factor": Column("ratio", required=True, least=1, most=10),
    },
    "prices": {
        "part_number": _TEXT,
        "model": Column("name"),
        "elements": _ELEMENTS,
        "part": _TEXT,
        "price": Column("money"),
        "currency": Column("name"),
        "lead_time_days": _LEAD_TIME,
    },
    "items": {
        "part_number": Column("text", required=True),
        "description": Column("text", required=True),
        "price": Column("money"),
        "currency": Column("name"),
        "lead_time_days": _LEAD_TIME,
    },
}
# Any file may have these columns, for the site's own remarks.
COMMENTS = frozenset(("comment", "comments", "note", "notes", "remark", "remarks", "description"))
