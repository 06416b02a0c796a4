"""Lays a draft out as a form: which fields a duty shows, in what order, with which errors."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from airsel.catalog import default_catalog
from airsel.selection.duties import DUTIES
from airsel.selection.inputs import service_factors
from airsel.selection.inputs.fields import COMMON_FIELDS, FIELDS, LOAD_FIELDS, LOAD_KINDS, Field
from airsel.services.portal.draft import Draft, bare_unit, is_bare

_CONDITIONS = ("machine", "service_factor", "pressure", "cycles_per_minute", "fail_safe")
_QUOTE = ("reference", "customer", "quantity", "email", "notes")
_SPACE = (
    "shaft_diameter",
    "allowable_shear_stress",
    "max_diameter",
    "max_length",
    "freewheel_speed",
    "ambient_temperature",
)
_BRAKES_ONLY = ("fail_safe", "wear")
_WHILE_SLIPPING = ("cycles_per_minute", "lining", *_BRAKES_ONLY)
_MEANINGLESS = {"press": ("machine",), "slip": _WHILE_SLIPPING, "tension": _WHILE_SLIPPING}

LOAD_WORDS = {
    "rotating": ("Known inertia", "Give its inertia or its GD²."),
    "cylinder": ("Roll, disc or shaft", "Give its diameter, and either its weight or its length and material."),
    "linear": ("Moving or hoisted mass", "Give its weight and velocity, and say if it rises or lowers."),
}

# A quoted piece is the user's own text, and stays as it is.
_JARGON = re.compile(
    rf'"[^"]*"| for duty \w+|duty (?P<duty>{"|".join(DUTIES)})\b|\b(?:gd2|{"|".join(n for n in FIELDS if "_" in n)})\b'
)


@dataclass(frozen=True)
class Control:
    """One field, ready to print."""

    name: str
    spec: Field
    value: str
    unit: str  # of a bare number
    own_unit: bool  # the value brings a unit of its own
    required: bool
    error: str
    options: list[tuple[str, str]]  # (value, words) to choose from; for text, suggestions


class Fault(NamedTuple):
    """A line of the error summary."""

    target: str
    label: str
    message: str


class Form:
    """The sections of one duty's form. Each is a list of field names, which `control` turns into what to print."""

    def __init__(self, draft: Draft, errors: Mapping[str, list[str]]) -> None:
        duty = DUTIES[draft.duty]
        self.draft, self.duty = draft, duty
        self.errors = {name: in_plain_words(" ".join(messages)) for name, messages in errors.items()}
        unused = (*_MEANINGLESS.get(duty.name, ()), *(_BRAKES_ONLY if duty.device == "clutch" else ()))
        offered = {*duty.fields, *COMMON_FIELDS}.difference(unused)
        self._left = [name for name in FIELDS if name != "units" and (name in offered or self.in_use([name]))]
        self._order: list[str] = []

        self.required = self._take(duty.required)
        self.one_of = [self._take(group) for group in duty.one_of]
        self.some_of = self._take(duty.some_of)
        self.together = self._take(duty.together)
        self.optional = self._take(("speed", *duty.fields))
        self.conditions = self._take(_CONDITIONS)
        self.folded = {
            "Shaft, space and surroundings": self._take(_SPACE),
            "Narrow the choice of unit": self._take(name for name in self._left if name not in _QUOTE),
        }
        self.quote = self._take(_QUOTE)

    def in_use(self, names: Iterable[str]) -> bool:
        """Return whether any of these fields holds a value or an error, and so must be in sight."""
        return any(
            name in self.draft.values or name in self.errors or (name == "loads" and self.draft.loads) for name in names
        )

    def control(self, name: str) -> Control:
        """Return a field of the request itself."""
        return self._control(name, FIELDS[name], self.draft.values.get(name, ""))

    def load_controls(self, index: int) -> list[Control]:
        """Return the fields of one load."""
        load = self.draft.loads[index]
        names = dict.fromkeys(("name", *LOAD_KINDS[load["kind"]], *load))
        return [
            self._control(f"loads.{index}.{name}", LOAD_FIELDS[name], load.get(name, ""))
            for name in names
            if name != "kind"
        ]

    def faults(self) -> list[Fault]:
        """Return every error in the form's order, with the label of its field."""
        faults = [Fault(name, _label(name), message) for name, message in self.errors.items()]
        places = {name: place for place, name in enumerate(self._order)}
        return sorted(faults, key=lambda fault: places.get(fault.target.partition(".")[0], 0))

    def _take(self, names: Iterable[str]) -> list[str]:
        taken = [name for name in dict.fromkeys(names) if name in self._left]
        self._left = [name for name in self._left if name not in taken]
        self._order += taken
        return taken

    def _control(self, name: str, spec: Field, value: str) -> Control:
        unit, error = bare_unit(spec, self.draft.units), self.errors.get(name, "")
        own_unit = bool(unit and value) and not is_bare(value, spec)
        return Control(name, spec, value, unit, own_unit, name in self.duty.required, error, self._options(name, spec))

    def _options(self, name: str, spec: Field) -> list[tuple[str, str]]:
        catalog = default_catalog()
        if name == "fail_safe":
            return [("", "Decide from the duty"), ("yes", "Yes: spring-applied only"), ("no", "No: any brake")]
        if name == "families":
            known = {family.name: family.description for family in catalog.families.values()}
            # A family that has left the catalog since must stay in sight, to be unticked.
            chosen = filter(None, self.draft.values.get(name, "").split(", "))
            return [*known.items(), *((family, "not in the catalog") for family in chosen if family not in known)]
        if name == "model":
            return list({unit.model: unit.family.description for unit in catalog.units}.items())
        if name == "machine":
            return [(service_factors.label(row), "") for row in catalog.service_factors if row.factor]
        choices = ("yes", "no") if spec.kind == "boolean" else spec.choices
        return [("", "Not stated"), *((c, c.replace("_", " ").capitalize()) for c in choices)] if choices else []


def in_plain_words(message: str) -> str:
    """Return a message with the form's labels in place of the request's keys.

    >>> in_plain_words('"ram_weight" is unknown. Give service_factor.'), in_plain_words("Required for duty stop.")
    ('"ram_weight" is unknown. Give service factor.', 'Required.')
    """

    def plain(match: re.Match[str]) -> str:
        if match["duty"]:
            return f"“{DUTIES[match['duty']].title}”"
        if spec := FIELDS.get(match[0]):
            return spec.label if spec.label.isupper() else spec.label.lower()
        return match[0] if match[0].startswith('"') else ""

    return _JARGON.sub(plain, message)


def _label(name: str) -> str:
    if load := re.fullmatch(r"loads\.(\d+)\.(\w+)", name):
        return f"Load {int(load[1]) + 1}, {LOAD_FIELDS[load[2]].label}"
    return FIELDS[name].label if name in FIELDS else "Request"
