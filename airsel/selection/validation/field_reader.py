"""Reads the fields of a request and of its loads, one by one, noting each fault and each doubtful reading."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from marshmallow import Schema, ValidationError, missing

from airsel.quantities.numbers import DecimalMark, quote
from airsel.quantities.reading import System
from airsel.quantities.spellings import MEASURES
from airsel.quantities.typed import is_not_known
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, LOAD_KINDS, MAX_LOADS, Field
from airsel.selection.inputs.readings import FieldReading
from airsel.selection.inputs.request import Load
from airsel.selection.mechanics.demand import Fault
from airsel.selection.mechanics.loads import load_faults
from airsel.selection.validation.presence import load_kind, load_presence_faults
from airsel.selection.validation.schema import LoadSchema, RequestSchema, keyword, notation, thousands
from airsel.selection.validation.second_look import (
    POINT_OR_THOUSANDS,
    FigureStyle,
    NoReading,
    SecondLook,
    style_of,
    text_of,
)

_REQUEST, _LOAD = RequestSchema(), LoadSchema()
_REQUEST_NAMES = frozenset({"duty", *FIELDS})
_FIGURES = frozenset({*MEASURES, "number", "integer"})
_FREE_TEXT = ("reference", "customer", "notes", "name", "machine")
# If a load's kind does not use one of these, no question is asked: they cannot matter beside an inertia or a mass.
_OF_A_SHAPE = ("diameter", "bore", "length", "material", "density")


class Faults(dict[str, list[str]]):
    """Fault messages by field. Only a field's first fault is kept, since later ones mostly follow from it."""

    def add(self, faults: Iterable[Fault], prefix: str = "") -> None:
        """Note the faults of fields that have none yet."""
        for field, message in faults:
            self.setdefault(prefix + field, [message])


class FieldReader:
    """Reads one request. A null or blank field counts as left out, and so does one that says "TBC"."""

    def __init__(self, raw: Mapping[Any, Any], decimal: DecimalMark | None) -> None:
        self.faults, self.readings = Faults(), list[FieldReading]()
        self.given = self._filled(raw, FIELDS)
        units = self.given.get("units")
        self._declared = keyword(units) if isinstance(units, str) else None
        self._system: System = "si" if self._declared == "si" else "us"
        self._decimal = decimal

    def values(self) -> dict[str, Any]:
        """Return the fields that could be read."""
        token, grouping = notation.set((self._system, self._decimal)), thousands.set(self._declared == "us")
        try:
            values = self._read(_REQUEST, {k: v for k, v in self.given.items() if k != "loads"}, _REQUEST_NAMES)
            return values | {"loads": self._loads(self.given.get("loads", []))}
        finally:
            notation.reset(token)
            thousands.reset(grouping)

    @cached_property
    def _style(self) -> FigureStyle:
        return style_of(self._figure_texts(), self._system, self._decimal, self._declared is not None)

    def _figure_texts(self) -> Iterator[str]:
        loads = self.given.get("loads")
        holders = [(load, LOAD_FIELDS) for load in loads[:MAX_LOADS]] if isinstance(loads, list | tuple) else []
        for holder, specs in [(self.given, FIELDS), *holders]:
            for name, value in holder.items() if isinstance(holder, Mapping) else ():
                if name in specs and specs[name].kind in _FIGURES:
                    yield text_of(value if not isinstance(value, dict) or isinstance(value.get("value"), str) else "")

    def _filled(self, raw: Mapping[Any, Any], specs: Mapping[str, Field], prefix: str = "") -> dict[str, Any]:
        given = {}
        for name, value in raw.items():
            is_known = name in _REQUEST_NAMES or name in LOAD_FIELDS
            if is_known and (value is None or value == [] or (isinstance(value, str) and not value.strip())):
                continue
            text = value.get("value") if isinstance(value, dict) else value
            if name in specs and name not in _FREE_TEXT and isinstance(text, str) and is_not_known(text):
                note = f"The {specs[name].name} is given as {quote(text.strip())}, and so is left out."
                self.readings.append(FieldReading(prefix + name, None, note))
            else:
                given[str(name)] = value
        return given

    def _read(self, schema: Schema, given: dict[str, Any], names: Collection[str], prefix: str = "") -> dict[str, Any]:
        self.faults.add((_unknown(name, names) for name in given if name not in names), prefix)
        values = {}
        # Field by field, since `schema.load` would walk a hundred fields to find the ten that are given.
        for name, field in schema.fields.items():
            if name in given or field.required:
                try:
                    values[name] = self._value(prefix + name, field, given.get(name, missing))
                except ValidationError as error:
                    self.faults.add([(name, " ".join(map(str, error.messages)))], prefix)
                except NoReading as error:
                    self.faults.add([(name, str(error))], prefix)
        return values

    def _value(self, path: str, field: Any, typed: Any) -> Any:
        if field.spec.kind not in _FIGURES:
            return field.deserialize(typed)
        try:
            value = field.deserialize(typed)
        except ValidationError:
            if (reading := SecondLook(path, field.spec, field.deserialize, self._style).reading(typed)) is None:
                raise
            self.readings.append(reading)
            return reading.value
        if POINT_OR_THOUSANDS.match(text_of(typed)):
            doubt = SecondLook(path, field.spec, field.deserialize, self._style).doubt_about_point(typed, value)
            self.readings += [doubt] if doubt else []
        return value

    def _loads(self, entries: object) -> tuple[Load, ...]:
        if not isinstance(entries, list | tuple):
            self.faults.add([("loads", "Must be a list of loads.")])
            return ()
        if len(entries) > MAX_LOADS:
            self.faults.add([("loads", f"More than the limit of {MAX_LOADS} loads.")])
            return ()
        return tuple(filter(None, (self._load(index, entry) for index, entry in enumerate(entries))))

    def _load(self, index: int, entry: object) -> Load | None:
        if not isinstance(entry, Mapping):
            self.faults.add([(f"loads.{index}", "Must be an object with a kind and its fields.")])
            return None
        prefix = f"loads.{index}."
        given = self._filled(entry, LOAD_FIELDS, prefix)
        if "kind" not in given and not any(load_presence_faults(load_kind(given), given)):
            given["kind"] = load_kind(given)
        values = self._read(_LOAD, given, LOAD_FIELDS, prefix)
        if (kind := values.get("kind")) is None:
            return None
        for name in [name for name in values if name != "kind" and name not in LOAD_KINDS[kind]]:
            del values[name]
            self.readings = [each for each in self.readings if each.field != prefix + name]
            note = f"Load {index + 1}, as a {kind} load, has no use for its {LOAD_FIELDS[name].name}."
            asks = "" if name in _OF_A_SHAPE else f"{note} Is its kind right? If so, leave that out."
            self.readings.append(FieldReading(prefix + name, None, note, asks, "sized without it"))
        load = Load(**values)
        self.faults.add(load_presence_faults(kind, given), prefix)
        self.faults.add(load_faults(load), prefix)
        return load


def _unknown(name: str, names: Collection[str]) -> Fault:
    name = name[:100].encode(errors="replace").decode()
    near = difflib.get_close_matches(keyword(name), names, n=1)
    return name, "Unknown field." + (f" Did you mean {near[0]}?" if near else "")
