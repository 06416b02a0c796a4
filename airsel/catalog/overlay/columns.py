"""The files of a site catalog and their columns."""

from collections.abc import Mapping
from typing import NamedTuple


class OverlayColumn(NamedTuple):
    """A column. Its kind is a quantity of `tables.QUANTITIES`, or text, name (of a model), count or money."""

    kind: str
    required: bool = False
    least: float | None = None  # inclusive; if None, the figure must be above 0
    most: float = 1e9  # as written, in any unit


_TEXT = OverlayColumn("text")
_MODEL = OverlayColumn("name", required=True)
_ELEMENTS = OverlayColumn("count", least=1, most=3)
_LENGTH = OverlayColumn("length")
_MASS = OverlayColumn("mass")
_INERTIA = OverlayColumn("inertia")
_LEAD_TIME = OverlayColumn("count", least=0, most=3650)
_PARASITIC = OverlayColumn("pressure", least=0)

FILES: Mapping[str, Mapping[str, OverlayColumn]] = {
    "sizes": {
        "model": _MODEL,
        "elements": _ELEMENTS,
        "part_number": _TEXT,
        "torque": OverlayColumn("torque"),
        "max_speed": OverlayColumn("speed", most=20_000),
        "cs": OverlayColumn("centrifugal", least=0, most=0.01),
        "friction_area": OverlayColumn("area"),
        "inertia": _INERTIA,
        "mass": _MASS,
        "air_volume": OverlayColumn("volume"),
        "parasitic_pressure": _PARASITIC,
        "idle_speed": OverlayColumn("speed", most=20_000),
        "worn_multiplier": OverlayColumn("ratio", most=1),
        "release_pressure": OverlayColumn("pressure"),
        "gear_part_number": _TEXT,
        "disc_mass": _MASS,
        "housing_mass": _MASS,
        "housing_inertia": _INERTIA,
        "housing_max_speed": OverlayColumn("speed", most=20_000),
    },
    "springs": {
        "model": _MODEL,
        "spring_force": OverlayColumn("force", required=True),
        "idle_speed": OverlayColumn("speed", required=True, most=20_000),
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
        "family": OverlayColumn("name"),
        "model": OverlayColumn("name"),
        "energy_per_area": OverlayColumn("energy_per_area", required=True),
        "power_per_area": OverlayColumn("power_per_area", required=True),
    },
    "power-curves": {
        "model": _MODEL,
        "elements": _ELEMENTS,
        "speed": OverlayColumn("speed", required=True, least=0, most=20_000),
        "power": OverlayColumn("power", required=True),
    },
    "service-factors": {
        "industry": OverlayColumn("text", required=True),
        "machine": OverlayColumn("text", required=True),
        "service_factor": OverlayColumn("ratio", required=True, least=1, most=10),
    },
    "prices": {
        "part_number": _TEXT,
        "model": OverlayColumn("name"),
        "elements": _ELEMENTS,
        "part": _TEXT,
        "price": OverlayColumn("money"),
        "currency": OverlayColumn("name"),
        "lead_time_days": _LEAD_TIME,
    },
    "items": {
        "part_number": OverlayColumn("text", required=True),
        "description": OverlayColumn("text", required=True),
        "price": OverlayColumn("money"),
        "currency": OverlayColumn("name"),
        "lead_time_days": _LEAD_TIME,
    },
}
# Any file may have these columns, for the site's own remarks.
COMMENTS = frozenset(("comment", "comments", "note", "notes", "remark", "remarks", "description"))
