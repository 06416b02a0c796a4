"""The marshmallow schema of a request, built from `fields.FIELDS`.

The schema reads each field alone. The `loading` module checks the fields against each other.
"""

import re
from collections.abc import Mapping
from contextvars import ContextVar
from typing import Any, Literal

from marshmallow import Schema, ValidationError, fields

from airsel.quantities.display import DISPLAYS
from airsel.quantities.measures import RPM, kelvin
from airsel.quantities.numbers import ReadError, parse_number, parse_ratio
from airsel.quantities.reading import System, is_unit, parse_quantity, written_unit
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, MAX_LOADS, MAX_RECIPIENTS, MAX_TEXT, Field

Decimal = Literal[".", ","] | None

# The units of bare numbers and the decimal mark, for the request being read.
notation: ContextVar[tuple[System, Decimal]] = ContextVar("notation", default=("us", None))
# Whether the request says `units: us`, which settles that the comma of "1,500" groups thousands.
thousands: ContextVar[bool] = ContextVar("thousands", default=False)

# The limits of a quantity, in SI: far beyond any real machine, yet narrow enough that no product of inputs overflows.
_RANGE = (1e-6, 1e10)
_RANGES = {"speed": (1e-3 * RPM, 1e5 * RPM), "temperature": (kelvin(-200), kelvin(2000))}
_SPELLINGS = {
    "metric": "si",
    "imperial": "us",
    "english": "us",
    "aluminium": "aluminum",
    "grey_iron": "gray_iron",
    "cast_iron": "gray_iron",
    "carbon_steel": "steel",
    "mild_steel": "steel",
    "stainless": "stainless_steel",
    "lo_co": "slip",
    **dict.fromkeys(("o", "radial_hole"), "radial"),
    **dict.fromkeys(("o4", "o₄", "face_port"), "face"),
    **dict.fromkeys(("horizontal", "flat"), "level"),
    **dict.fromkeys(("up", "upward", "upwards", "uphill", "raising", "lifting", "hoisting", "ascending"), "rising"),
    **dict.fromkeys(("down", "downward", "downwards", "downhill", "falling", "descending"), "lowering"),
}
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
_SCALAR = ["string", "number", "null"]


def keyword(text: str) -> str:
    """Return a choice as it is spelled in the tables.

    >>> keyword(" Rotary table ")
    'rotary_table'
    """
    word = re.sub(r"[\s-]+", "_", text.strip().lower())
    return _SPELLINGS.get(word, word)


class _Input(fields.Field[Any]):
    """A field that `fields.Field` describes."""

    def __init__(self, spec: Field) -> None:
        super().__init__(metadata={"description": spec.help, **self.json_schema(spec)})
        self.spec = spec

    def json_schema(self, spec: Field) -> dict[str, Any]:
        return {"type": _SCALAR}

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        try:
            return self.read(value)
        except ReadError as error:
            raise ValidationError(str(error)) from error


class _Quantity(_Input):
    def json_schema(self, spec: Field) -> dict[str, Any]:
        us, si = (display.unit[spec.kind] for display in DISPLAYS.values())
        bare = us if us == si else f"{us} (us) or {si} (si)"
        return {"type": [*_SCALAR, "object"], "description": f"{spec.help} A bare number is in {bare}."}

    def read(self, value: Any) -> float:
        return self.read_as(value, self.spec.kind)

    def read_as(self, value: Any, kind: Any) -> float:
        system, decimal = notation.get()
        number = parse_quantity(value, kind, system, decimal, thousands=thousands.get())
        low, high = _RANGES.get(kind, _RANGE)
        if low <= number <= high or (number == 0 and self.spec.zero):
            return abs(number)
        if number <= 0 and kind != "temperature":
            raise ReadError("Must not be negative." if self.spec.zero else "Must be greater than zero.")
        display = DISPLAYS[system]
        raise ReadError(f"Must be between {display.text(low, kind)} and {display.text(high, kind)}.")


class PerWidth(float):
    """A tension that was given for each unit of the web's width."""


class Bare(float):
    """A tension that was given with no unit."""


class _Tension(_Quantity):
    def read(self, value: Any) -> float:
        unit = written_unit(value)
        if is_unit(unit, "line_force"):
            return PerWidth(self.read_as(value, "line_force"))
        return super().read(value) if unit else Bare(super().read(value))


class Angular(float):
    """A deceleration that was given as the shaft's angular deceleration, such as "50 rpm/s"."""


class _Deceleration(_Quantity):
    def read(self, value: Any) -> float:
        if is_unit(written_unit(value), "speed_rate"):
            return Angular(self.read_as(value, "speed_rate"))
        return super().read(value)


class _Number(_Input):
    def read(self, value: Any) -> float:
        low, high = self.spec.limits or (0, 1)
        if isinstance(value, str):
            value = self.from_text(value.strip())
        elif isinstance(value, bool) or not isinstance(value, int | float):
            raise ReadError("Must be a number.")
        if not low <= value <= high:
            raise ReadError(f"Must be from {low} to {high}" + (", or a percentage such as 90%." if high == 1 else "."))
        return float(value)

    def from_text(self, text: str) -> float:
        return parse_number(text.removesuffix("%"), notation.get()[1]) / (100 if text.endswith("%") else 1)


class _Ratio(_Number):
    def from_text(self, text: str) -> float:
        return parse_ratio(text, notation.get()[1])


class _Integer(_Number):
    def from_text(self, text: str) -> float:
        return parse_number(text, notation.get()[1], thousands=thousands.get())

    def read(self, value: Any) -> int:
        number = super().read(value)
        if not number.is_integer():
            raise ReadError("Must be a whole number.")
        return int(number)


class _Boolean(_Input):
    def json_schema(self, spec: Field) -> dict[str, Any]:
        return {"type": ["boolean", *_SCALAR]}

    def read(self, value: Any) -> bool:
        word = keyword(value) if isinstance(value, str) else value
        if word in (True, "true", "yes", "y", "on", "1"):
            return True
        if word in (False, "false", "no", "n", "off", "0"):
            return False
        raise ReadError("Must be true or false (or yes or no).")


class _Choice(_Input):
    def json_schema(self, spec: Field) -> dict[str, Any]:
        return {"type": ["string", "null"], "enum": [*spec.choices, None]}

    def read(self, value: Any) -> str:
        word = keyword(value) if isinstance(value, str) else None
        if word is None or word not in self.spec.choices:
            raise ReadError(f"Must be one of: {', '.join(self.spec.choices)}.")
        return word


class _Text(_Input):
    def json_schema(self, spec: Field) -> dict[str, Any]:
        return {"type": ["string", "integer", "null"], "maxLength": MAX_TEXT}

    def read(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise ReadError("Must be text.")
        text = str(value).strip()
        if len(text) > MAX_TEXT:
            raise ReadError(f"Longer than the limit of {MAX_TEXT:,} characters.")
        if _CONTROL.search(text):
            raise ReadError("Holds a control character or broken Unicode.")
        return text


class _Names(_Input):
    def json_schema(self, spec: Field) -> dict[str, Any]:
        return {"type": ["array", "string", "null"], "items": {"type": "string"}}

    def read(self, value: Any) -> tuple[str, ...]:
        entries = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(entry, str) for entry in entries):
            raise ReadError("Must be a list of text, or text separated by commas.")
        text = _Text(self.spec).read(",".join(entries))
        return tuple(dict.fromkeys(self.entry(name) for name in self.split(text) if name))

    def split(self, text: str) -> list[str]:
        return re.split(r"[\s,;/]+", text)

    def entry(self, name: str) -> str:
        return name.upper()


class _Addresses(_Names):
    def split(self, text: str) -> list[str]:
        addresses = [part.strip() for part in re.split(r"[,;]", text) if part.strip()]
        if len(addresses) > MAX_RECIPIENTS:
            raise ReadError(f"More than the limit of {MAX_RECIPIENTS} addresses.")
        return addresses

    def entry(self, name: str) -> str:
        from email_validator import EmailNotValidError, validate_email  # slow to import, and seldom needed

        try:
            address = validate_email(name, check_deliverability=False, allow_smtputf8=False, test_environment=True)
        except EmailNotValidError as error:
            raise ReadError(f"{name[:80]!r} is not an email address. {error}") from error
        return address.ascii_email or address.normalized


_READERS: dict[str, type[_Input]] = {
    "number": _Number,
    "integer": _Integer,
    "boolean": _Boolean,
    "choice": _Choice,
    "text": _Text,
    "names": _Names,
    "addresses": _Addresses,
}
_OWN_READERS: dict[str, type[_Input]] = {"tension": _Tension, "deceleration": _Deceleration, "ratio": _Ratio}


def _schema(name: str, specs: Mapping[str, Field], **others: fields.Field[Any]) -> type[Schema]:
    readers = {
        k: (_OWN_READERS.get(k) or _READERS.get(spec.kind, _Quantity))(spec)
        for k, spec in specs.items()
        if k not in others
    }
    return Schema.from_dict({**others, **readers}, name=name)


def _required_choice(spec: Field) -> _Choice:
    choice = _Choice(spec)
    choice.required = True
    choice.metadata = {"description": spec.help, "type": "string", "enum": list(spec.choices)}
    choice.error_messages["required"] = f"Required. One of: {', '.join(spec.choices)}."
    return choice


DUTY_FIELD = Field("choice", "Duty", "What the clutch or brake has to do.", tuple(DUTIES))

LoadSchema = _schema("Load", LOAD_FIELDS, kind=_required_choice(LOAD_FIELDS["kind"]))
RequestSchema = _schema(
    "Request",
    FIELDS,
    duty=_required_choice(DUTY_FIELD),
    loads=fields.List(
        fields.Nested(LoadSchema),
        allow_none=True,
        metadata={"description": FIELDS["loads"].help, "maxItems": MAX_LOADS},
    ),
)
