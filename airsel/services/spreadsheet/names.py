"""The names that people give to columns and duties."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, Field
from airsel.selection.validation.schema import DUTY_FIELD

COLUMN_FIELDS = {"duty": DUTY_FIELD} | {name: spec for name, spec in FIELDS.items() if name != "loads"}

# Only names with one meaning: "Motor speed" is not here, as the motor may be geared to the shaft.
# "name=unit" is a name that says its unit.
_INERTIA = "wk2, wr2, j, moment of inertia, mass moment of inertia"
_SYNONYMS = {
    "duty": "duty type, type of duty",
    "units": "unit system, system of units",
    "speed": "rpm=rpm, shaft rpm=rpm, clutch rpm=rpm, brake rpm=rpm, clutch speed, brake speed, running speed, "
    "operating speed",
    "power": "hp=hp, bhp=hp, horsepower=hp, motor hp=hp, engine hp=hp, motor horsepower=hp, kw=kW, kilowatts=kW, "
    "motor kw=kW, engine kw=kW, motor power, engine power, rated power",
    "torque": "shaft torque, holding torque, slip torque, nm=N·m, lb in=lb·in, in lb=lb·in, lb ft=lb·ft, ft lb=lb·ft",
    "inertia": f"{_INERTIA}, load inertia, total inertia, load wk2, load wr2, total wk2, total wr2",
    "gd2": "load gd2, total gd2",
    "time": "stop time, stopping time, braking time, start time, starting time, acceleration time, accel time, "
    "deceleration time, decel time",
    "angle": "stop angle, braking angle, crank angle",
    "distance": "stop distance, braking distance",
    "lag": "valve lag, lag time, valve delay",
    "idle_speed": "idle rpm=rpm",
    "output_speed": "output rpm=rpm",
    "crank_speed": "crank rpm=rpm, crankshaft rpm=rpm, crankshaft speed",
    "stroke": "stroke length",
    "ram_weight": "ram mass, ram and die weight",
    "auxiliary_power": "aux power, aux hp=hp, auxiliary hp=hp",
    "web_speed": "line speed",
    "roll_diameter": "roll dia, roll od, max roll diameter",
    "core_diameter": "core dia, core od",
    "pressure": "psi=psi, psig=psi, bar=bar, barg=bar, kpa=kPa, air psi=psi, air, air pressure, supply pressure, "
    "air supply pressure, operating pressure",
    "service_factor": "sf, safety factor",
    "machine": "machine type",
    "cycles_per_minute": "cpm=cpm, cycles min=cpm, cycles per min=cpm, stops per minute=cpm, stops min=cpm, "
    "starts per minute=cpm, engagements per minute=cpm, cycles per hour=cph, cycles h=cph, cycles hr=cph, "
    "stops per hour=cph, starts per hour=cph",
    "shaft_diameter": "shaft dia, shaft size",
    "max_diameter": "maximum diameter, max dia, max od",
    "max_length": "maximum length",
    "ambient_temperature": "ambient, ambient temp",
    "fail_safe": "spring applied",
    "elements": "number of elements, no of elements",
    "families": "family",
    "reference": "ref, ref no, reference no, reference number, quote ref, quote no, quote number",
    "customer": "customer name, client",
    "notes": "note",
    "quantity": "qty",
    "email": "email address",
}
_LOAD_SYNONYMS = {"kind": "type", "inertia": _INERTIA, "speed": "rpm=rpm", "diameter": "dia, od", "mass": "wt"}


class Name(NamedTuple):
    """The field that a name stands for, and the unit that it implies."""

    field: str
    spec: Field
    unit: str | None = None


def name_key(text: str) -> str:
    """Return a name without its case, spaces and punctuation.

    >>> name_key("Wk²"), name_key("Fail-safe?")
    ('wk2', 'failsafe')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _names(specs: Mapping[str, Field], synonyms: Mapping[str, str]) -> dict[str, Name]:
    names = {name_key(text): Name(field, spec) for field, spec in specs.items() for text in (field, spec.label)}
    for field, entries in synonyms.items():
        for entry in entries.split(","):
            text, _, unit = entry.partition("=")
            names[name_key(text)] = Name(field, specs[field], unit or None)
    return names


NAMES = _names(COLUMN_FIELDS, _SYNONYMS)
LOAD_NAMES = _names(LOAD_FIELDS, _LOAD_SYNONYMS)
DUTY_NAMES = {name_key(text): duty.name for duty in DUTIES.values() for text in (duty.name, duty.title)}
