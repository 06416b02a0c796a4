"""A request as a form holds it: every value is text, and may be wrong."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

from marshmallow import Schema, ValidationError
from werkzeug.datastructures import MultiDict

from airsel.catalog import default_catalog
from airsel.quantities.reading import DEFAULT_UNITS, Kind, ReadError, System, parse_quantity_with_unit, written_unit
from airsel.quantities.typed import take_apart
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, LOAD_KINDS, MAX_LOADS, Field
from airsel.selection.validation.loading import RequestError, load_request
from airsel.selection.validation.schema import LoadSchema, RequestSchema, keyword

_TYPED = {name: spec for name, spec in FIELDS.items() if name not in ("units", "loads")}
_REQUEST, _LOAD = RequestSchema(), LoadSchema()
_NO_UNIT = re.compile(r"[\d\s.,'’+−/-]+")
_UNIT_OF = "unit-of-"
_OF_A_LOAD = re.compile(r"loads\.([0-9]{1,3})\.(\w+)")


def spec_of(name: str) -> Field | None:
    """Return the field that a name such as "speed" or "loads.0.mass" stands for, if a person can type it."""
    return LOAD_FIELDS.get(load[2]) if (load := _OF_A_LOAD.fullmatch(name)) else _TYPED.get(name)


def bare_unit(spec: Field, units: System) -> str:
    """Return the unit of measure in which a bare number is read, or "" if the field is not a quantity."""
    return DEFAULT_UNITS[units].get(cast(Kind, spec.kind), "")


@dataclass
class FormDraft:
    """What has been typed so far. Blank fields are left out."""

    duty: str
    units: System = "us"
    values: dict[str, str] = field(default_factory=dict)
    loads: list[dict[str, str]] = field(default_factory=list)
    # For a line from an enquiry: by field, the unit of its column's bare numbers.
    column_units: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_request(cls, raw: Any) -> Self:
        """Return the draft of a raw request, with every value as text.

        The request may come from a faulty row, and so may hold values of any type and lack a duty.
        """
        raw = raw if isinstance(raw, Mapping) else {}
        loads = raw["loads"][:MAX_LOADS] if isinstance(raw.get("loads"), list) else []
        return cls(
            keyword(str(raw.get("duty") or "")),
            "si" if keyword(str(raw.get("units") or "")) == "si" else "us",
            _spelled(raw, _TYPED, _REQUEST),
            [_with_kind(_spelled(load, LOAD_FIELDS, _LOAD)) for load in loads if isinstance(load, Mapping)],
        )

    @classmethod
    def from_form(cls, duty: str, form: "MultiDict[str, str]") -> Self:
        """Read a posted form, whose loads are numbered from 0."""
        draft = cls(duty, "si" if form.get("units") == "si" else "us", _typed(form, _TYPED))
        while len(draft.loads) < MAX_LOADS and form.get(f"loads.{len(draft.loads)}.kind") in LOAD_KINDS:
            draft.loads.append(_typed(form, LOAD_FIELDS, f"loads.{len(draft.loads)}."))
        units = ((name.removeprefix(_UNIT_OF), unit[:40]) for name, unit in form.items() if name.startswith(_UNIT_OF))
        draft.column_units = {name: unit for name, unit in units if spec_of(name)}
        return draft

    def in_columns(self, units: Mapping[str, str]) -> Self:
        """Read bare numbers from now on in the `units` of their spreadsheet columns, which are given by field.

        Values already in the draft are rewritten to keep their meaning.

        >>> draft = FormDraft("stop", "us", {"pressure": "6 bar", "inertia": "750"})
        >>> draft.in_columns({"pressure": "bar", "inertia": "kg·m²"}).values
        {'pressure': '6', 'inertia': '750 lb·ft²'}
        """
        for name, unit in units.items():
            (values, key), spec = self._place(name), spec_of(name)
            if spec and key in values:
                text = with_unit(values[key], spec, bare_unit(spec, self.units))
                figure = text.removesuffix(written_unit(text)).strip()
                values[key] = figure if written_unit(text) == unit and is_bare(figure, spec) else text
        self.column_units = dict(units)
        return self

    def unit_of(self, name: str, spec: Field) -> str:
        """Return the unit in which a bare number in a field is read."""
        return self.column_units.get(name) or bare_unit(spec, self.units)

    def get(self, name: str) -> str:
        """Return the text of a field of the request or of one of its loads."""
        values, key = self._place(name)
        return values.get(key, "")

    def amend(self, form: "MultiDict[str, str]") -> None:
        """Overwrite the fields that a partial form posts, and keep the others. A field posted blank is removed."""
        for name in filter(spec_of, form):
            values, key = self._place(name)
            values.pop(key, None)
            if text := _joined(form, name):
                values[key] = text

    def merged(self, base: "FormDraft", latest: "FormDraft") -> tuple["FormDraft", dict[str, str]]:
        """Merge this draft with `latest`, where both are edits of `base`. Return the merged draft and the clashes.

        A field that this draft changed keeps its value, and every other field comes from `latest`. The loads count as
        one field. The clashes are the fields that both changed differently, each with its text in `latest`.
        """
        base.switch_units(self.units)
        latest.switch_units(self.units)
        texts = {name: (latest if self.get(name) == base.get(name) else self).get(name) for name in _TYPED}
        clashes = {name: latest.get(name) for name in _TYPED if latest.get(name) not in (base.get(name), texts[name])}
        loads = latest.loads if self.loads == base.loads else self.loads
        if latest.loads not in (base.loads, loads):
            clashes["loads"] = "other loads"
        duty = latest.duty if self.duty == base.duty and latest.duty in DUTIES else self.duty
        return replace(
            self, duty=duty, values={name: text for name, text in texts.items() if text}, loads=loads
        ), clashes

    def errors(self) -> dict[str, list[str]]:
        """Return the validation errors of the draft's request, by field."""
        try:
            load_request(self.request(), default_catalog())
        except RequestError as error:
            return error.errors
        return {}

    def _place(self, name: str) -> tuple[dict[str, str], str]:
        if not (load := _OF_A_LOAD.fullmatch(name)):
            return self.values, name
        return self.loads[int(load[1])] if int(load[1]) < len(self.loads) and load[2] != "kind" else {}, load[2]

    def request(self) -> dict[str, Any]:
        """Return the request to submit."""
        full = replace(self, values=dict(self.values), loads=[dict(load) for load in self.loads])
        for name, unit in self.column_units.items():
            (values, key), spec = full._place(name), spec_of(name)
            if spec and key in values:
                values[key] = with_unit(values[key], spec, unit)
        return {"duty": self.duty, "units": self.units, **full.values, **({"loads": full.loads} if self.loads else {})}

    def switch_units(self, units: System) -> int:
        """Change the system of units, and return how many numbers had their old unit written out to keep their meaning.

        >>> draft = FormDraft("stop", "us", {"inertia": "750", "speed": "300", "pressure": "6 bar"})
        >>> draft.switch_units("si"), draft.values
        (1, {'inertia': '750 lb·ft²', 'speed': '300', 'pressure': '6 bar'})
        >>> draft = FormDraft("stop", "us", {"inertia": "about 750", "pressure": "80-90 max"})
        >>> draft.switch_units("si"), draft.values
        (2, {'inertia': 'about 750 lb·ft²', 'pressure': '80-90 psi max'})
        """
        pinned = 0
        places = [(self.values, FIELDS, ""), *((load, LOAD_FIELDS, f"loads.{n}.") for n, load in enumerate(self.loads))]
        for values, specs, prefix in places:
            for name, text in values.items():
                old = bare_unit(specs[name], self.units)
                if old != bare_unit(specs[name], units) and prefix + name not in self.column_units:
                    values[name] = with_unit(text, specs[name], old)
                if (
                    values[name] == text
                    and old
                    and (meant := _unit(text, specs[name], self.units)) != _unit(text, specs[name], units)
                ):
                    # A press's "ton" differs between the systems, so write out which ton was meant.
                    values[name] = f"{text.removesuffix(written_unit(text)).strip()} {meant}"
                pinned += values[name] != text
        self.units = units
        return pinned


def is_bare(text: str, spec: Field) -> bool:
    """Return whether a quantity is written without a unit."""
    # "1,5,0" cannot be parsed, but counts as bare, so that it is still in the same unit once the user corrects it.
    return _unit(text, spec, "us") is None or bool(_NO_UNIT.fullmatch(text))


def with_unit(text: str, spec: Field, unit: str) -> str:
    """Return `text` with `unit` added, unless it has a unit. The text may be a phrase, like "about 750" or "5 to 6"."""
    if is_bare(text, spec):
        return f"{text} {unit}"
    if typed := take_apart(text, lambda unit: False):
        head, tail = (
            (text[: text.rindex(typed.remark)], typed.remark)
            if typed.remark and text.endswith(typed.remark)
            else (text, "")
        )
        return re.sub(r"(?s)(.*[0-9]k?|.+)", lambda figure: f"{figure[0]} {unit}", head, count=1) + tail
    return text


def _unit(text: str, spec: Field, units: System) -> str | None:
    """Return the unit written in a quantity: None if there is none, and "" if the text cannot be parsed."""
    try:
        return parse_quantity_with_unit(text, cast(Kind, spec.kind), units, thousands=True)[1]
    except ReadError:
        return ""


def _typed(form: "MultiDict[str, str]", specs: Mapping[str, Field], prefix: str = "") -> dict[str, str]:
    texts = {name: _joined(form, prefix + name) for name in specs}
    return {name: text for name, text in texts.items() if text}


def _joined(form: "MultiDict[str, str]", name: str) -> str:
    return ", ".join(form.getlist(name)).replace("\r\n", "\n").strip()


def _with_kind(load: dict[str, str]) -> dict[str, str]:
    """Return a load with a valid `kind`. If its own is missing or unknown, use the kind that has most of its fields."""
    if load.get("kind") in LOAD_KINDS:
        return load
    return load | {"kind": max(LOAD_KINDS, key=lambda kind: len(load.keys() & LOAD_KINDS[kind]))}


def _spelled(raw: Mapping[str, Any], specs: Mapping[str, Field], schema: Schema) -> dict[str, str]:
    given = {name: raw[name] for name in specs if raw.get(name) not in (None, []) and str(raw[name]).strip()}
    for name, value in given.items():
        if specs[name].kind in ("boolean", "choice", "names"):  # normalize to the one spelling that the form offers
            with suppress(ValidationError):
                given[name] = schema.fields[name].deserialize(value)
    return {name: _text(value) for name, value in given.items()}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return f"{value.get('value', '')} {value.get('unit', '')}"
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return str(value).strip()
