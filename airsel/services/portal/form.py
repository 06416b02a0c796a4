"""Lays a draft out as a form: which fields a duty shows, in what order, with which errors."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from airsel.catalog import default_catalog
from airsel.selection.duties import DUTIES
from airsel.selection.inputs import service_factors
from airsel.selection.inputs.fields import COMMON_FIELDS, FIELDS, LOAD_KINDS, Field
from airsel.services.portal.draft import FormDraft, is_bare, spec_of
from airsel.services.portal.sections import HELP, QUOTE, SECTIONS, SERVICE, Section

_BRAKES_ONLY = ("fail_safe", "wear")
_WHILE_SLIPPING = ("cycles_per_minute", "lining", *_BRAKES_ONLY)
_MEANINGLESS = {
    "press": ("machine",),
    "press_clutch": ("machine",),
    "slip": _WHILE_SLIPPING,
    "tension": _WHILE_SLIPPING,
    "replace": {*COMMON_FIELDS}.difference(QUOTE.names, *(each.names for each in SECTIONS["replace"])),
}
_SUGGESTIONS = 6

LOAD_WORDS = {
    "rotating": ("Known inertia", "Give its inertia, its GD², or its weight and radius of gyration."),
    "cylinder": ("Roll, disc or shaft", "Give its diameter, and either its weight or its length and material."),
    "linear": ("Moving or hoisted mass", "Give its weight and velocity, and say if it is level, rises or lowers."),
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
    unit: str  # the unit of measure in which a bare number is read
    own_unit: bool  # whether the value is written with a unit of its own
    required: bool
    error: str
    options: list[tuple[str, str]]  # (value, words) to choose from; for text, suggestions
    scope: str = ""  # a prefix for the id, if the same field appears elsewhere on the page

    @property
    def id(self) -> str:
        """The id of the field's HTML element."""
        return self.scope + self.name


class FormFault(NamedTuple):
    """A line of the error summary."""

    target: str
    label: str
    message: str


class Form:
    """The sections of one duty's form. Each holds field names, which `control` turns into what to print."""

    def __init__(self, draft: FormDraft, errors: Mapping[str, list[str]]) -> None:
        duty = DUTIES[draft.duty]
        self.draft, self.duty = draft, duty
        self.errors = {name: in_plain_words(" ".join(messages)) for name, messages in errors.items()}
        self.machines = machines_like(draft.get("machine"))
        unused = (*_MEANINGLESS.get(duty.name, ()), *(_BRAKES_ONLY if duty.device == "clutch" else ()))
        offered = {*duty.fields, *COMMON_FIELDS}.difference(unused)
        self._left = [name for name in FIELDS if name != "units" and (name in offered or self.in_use([name]))]
        self._order: list[str] = []

        *own, service, quote = map(self._fill, [*SECTIONS.get(duty.name, ()), SERVICE, QUOTE])
        service.folds["Other figures"] = self._take(self._left)
        self.sections = [each for each in (*own, service, quote) if each.names or any(each.folds.values())]

    def in_use(self, names: Iterable[str]) -> bool:
        """Return whether any of these fields holds a value or an error, and so must be shown."""
        return any(
            name in self.draft.values or name in self.errors or (name == "loads" and self.draft.loads) for name in names
        )

    def control(self, name: str) -> Control:
        """Return the control for a field of the request or of one of its loads."""
        return control(self.draft, name, self.errors.get(name, ""), required=name in self.duty.required)

    def load_controls(self, index: int) -> list[Control]:
        """Return the fields of one load."""
        load = self.draft.loads[index]
        names = dict.fromkeys(("name", *LOAD_KINDS[load["kind"]], *load))
        return [self.control(f"loads.{index}.{name}") for name in names if name != "kind"]

    def faults(self) -> list[FormFault]:
        """Return every error in the form's order, with the label of its field."""
        faults = [FormFault(name, label(name), message) for name, message in self.errors.items()]
        places = {name: place for place, name in enumerate(self._order)}
        return sorted(faults, key=lambda fault: places.get(fault.target.partition(".")[0], 0))

    def _fill(self, section: Section) -> Section:
        names = self._take(section.names)
        return section._replace(names=names, folds={title: self._take(each) for title, each in section.folds.items()})

    def _take(self, names: Iterable[str]) -> list[str]:
        taken = [name for name in names if name in self._left]
        self._left = [name for name in self._left if name not in taken]
        self._order += taken
        return taken


def control(draft: FormDraft, name: str, error: str = "", *, required: bool = False, scope: str = "") -> Control:
    """Return the control for a field such as "speed" or "loads.0.motion", filled in from the draft."""
    spec, value = spec_of(name) or FIELDS[name], draft.get(name)
    spec = replace(spec, help=HELP.get(draft.duty, {}).get(name, spec.help))
    unit = draft.unit_of(name, spec)
    # A value with no digits will be typed over with a number, so the default unit stays visible beside it.
    own_unit = bool(unit) and any(map(str.isdecimal, value)) and not is_bare(value, spec)
    return Control(name, spec, value, unit, own_unit, required, error, _options(name, spec, value), scope)


def _options(name: str, spec: Field, value: str) -> list[tuple[str, str]]:
    catalog = default_catalog()
    if name == "families":
        known = {family.name: family.description for family in catalog.families.values()}
        # A chosen family that is no longer in the catalog must still be listed, so that it can be unticked.
        chosen = filter(None, value.split(", "))
        return [*known.items(), *((family, "not in the catalog") for family in chosen if family not in known)]
    if name == "model":
        return list({unit.model: unit.family.description for unit in catalog.units}.items())
    if name == "machine":
        return [(service_factors.label(row), "") for row in catalog.service_factors if row.factor]
    if name == "fail_safe":
        choices = {"": "Decide from the duty", "yes": "Yes: spring-applied only", "no": "No: any brake"}
    elif offered := ("yes", "no") if spec.kind == "boolean" else spec.choices:
        choices = {"": "Choose…" if name.endswith("motion") else "Not stated"}
        choices |= {each: each.replace("_", " ").capitalize() for each in offered}
    else:
        return []
    # A value from a spreadsheet that is not among the choices is listed too, and is refused until another is chosen.
    return list((choices | {value: choices.get(value, value)}).items())


def machines_like(text: str) -> list[str]:
    """Return the names to offer for a machine that is not in the table."""
    catalog = default_catalog()
    if not text or service_factors.is_listed(catalog, text[:200]):
        return []
    return [service_factors.label(row) for row in service_factors.search(catalog, text[:200], _SUGGESTIONS)]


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


def label(name: str) -> str:
    """Return what the form calls a field.

    >>> label("loads.1.mass"), label("speed")
    ('Load 2, Weight', 'Shaft speed')
    """
    if not (spec := spec_of(name) or FIELDS.get(name)):
        return "Request"
    return f"Load {int(name.split('.')[1]) + 1}, {spec.label}" if "." in name else spec.label
