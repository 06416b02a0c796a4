"""A unit's envelope: the cylinder that encloses it, with notes on what the cylinder leaves out.

Every figure is read from a result or a catalog listing, so a stored result keeps its envelope when the catalog changes.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from airsel.catalog.air_feed import ROTORSEAL
from airsel.quantities.display import Quantity
from airsel.quantities.measures import INCH, MM
from airsel.selection.result import Result

WARNING = "NOT FOR CONSTRUCTION"

_MM_PER = {"mm": 1.0, "in": INCH / MM}
_NEEDED = {"outside_diameter": "outside diameter", "length": "overall length"}
# Outline dimensions that the envelope must also enclose, in case one exceeds the unit's stated diameter or length.
_ACROSS = ("outside_diameter", "pilot_diameter", "element_diameter", "friction_diameter")
_ALONG = ("length", "element_width", "lining_width", "drum_width", "hub_length")
_REACH = "P"  # a dimension of Forms E608 to E610 that may be a radius; arrangements.csv names it too
_LONGEST_STEM = 60


class NoEnvelope(Exception):
    """The space that a unit takes is not known. The message is a sentence that says why."""


@dataclass(frozen=True, slots=True)
class Envelope:
    """A cylinder on the Z axis, from 0 to its length, with the sentences that must go with it."""

    unit: str  # "dual 16E475"
    arrangement: str
    diameter_mm: float
    length_mm: float
    bore_mm: float | None
    notes: tuple[str, ...]
    origin: tuple[str, ...] = ()  # the reference, the customer and the catalog's version

    @property
    def size(self) -> str:
        """The diameter, length and bore, as a sentence."""
        bore = f", bore {_text(self.bore_mm)}" if self.bore_mm else ""
        return f"Diameter {_text(self.diameter_mm)}, length {_text(self.length_mm)}{bore}."

    @property
    def file_name(self) -> str:
        """A name that any file system takes. Letters of every script are kept."""
        stem = re.sub(r"[^\w.]+", "-", f"{self.unit}-{self.arrangement}").strip("-.")
        return f"{stem[:_LONGEST_STEM]}-envelope.step"


def of_result(result: Result) -> Envelope:
    """Return the envelope of a result's unit, bored for the request's shaft. Raises NoEnvelope."""
    unit = result["selection"]
    if unit is None:
        raise NoEnvelope("No unit is selected, so there is no envelope.")
    # If two hubs have different bores, only the smaller bore is clear along the unit's whole length.
    options: Mapping[str, Any] = unit["options"]
    bores = [_mm(options[name]) for name in options if "bore" in name and isinstance(options[name], dict)]
    envelope = _envelope(unit, unit["arrangement"], unit, [result["device"]], min(bores, default=None))
    given = {"Reference": result["reference"], "Customer": result["customer"], "Catalog": result["catalog_version"]}
    return replace(envelope, origin=tuple(f"{label}: {text}" for label, text in given.items() if text))


def of_listing(unit: Mapping[str, Any], arrangement: Mapping[str, Any]) -> Envelope:
    """Return the envelope of a unit in one of its arrangements, as `describe_unit` lists them. Raises NoEnvelope."""
    return _envelope(unit, arrangement["name"], arrangement, arrangement["devices"], None)


def or_reason(find: Callable[..., Envelope], *arguments: Any) -> Envelope | str:
    """Return `find(*arguments)`, or the message of its NoEnvelope. This is for templates, which cannot catch errors."""
    try:
        return find(*arguments)
    except NoEnvelope as error:
        return str(error)


def _envelope(
    unit: Mapping[str, Any], name: str, assembly: Mapping[str, Any], devices: Collection[str], shaft: float | None
) -> Envelope:
    if missing := [words for key, words in _NEEDED.items() if not assembly[key]]:
        raise NoEnvelope(
            f"There is no envelope of the {unit['name']}: the catalog does not give its {' or its '.join(missing)} "
            "in this arrangement. Ask the factory for a drawing."
        )
    outline = {key: _mm(length) for key, length in assembly["outline"]["lengths"].items()}
    diameter = max(_mm(assembly["outside_diameter"]), *_diameters(assembly, outline))
    length = max([_mm(assembly["length"]), *(outline[key] for key in _ALONG if key in outline)])
    notes = []
    if (reach := _reach(assembly)) > diameter / 2:
        notes.append(
            f"The diameter is twice dimension {_REACH}, taken as a radius, though its meaning is not certain. "
            f"The outside diameter alone is {_text(diameter)}."
        )
        diameter = 2 * reach
    bore = shaft if shaft and shaft < diameter and _takes(assembly, shaft) else None
    notes.append(_about_the_bore(shaft, bore))
    if bore and "clutch" in devices and assembly["outline"]["construction"] != "disc":
        notes.append("A hub on a second shaft may have a smaller bore.")
    notes.append(f"Left out, so allow room for: {'; '.join(_left_out(assembly, devices))}.")
    return Envelope(unit["name"], name, diameter, length, bore, tuple(notes))


def _diameters(assembly: Mapping[str, Any], outline: Mapping[str, float]) -> Iterator[float]:
    """Yield every diameter that the envelope must enclose, in mm.

    The stated outside diameter is not enough: a 25DC's register is wider than its casting, and a site catalog may
    give a drum or a spider that is wider still.
    """
    yield from (outline[key] for key in _ACROSS if key in outline)
    for dimension in assembly["dimensions"]:
        if dimension["value"] and dimension["description"].lower().endswith("outside diameter"):
            yield _mm(dimension["value"])


def _reach(assembly: Mapping[str, Any]) -> float:
    """Return dimension P in mm, which may be a radius that reaches beyond the outside diameter; 0 if there is none.

    Also return 0 if the outside diameter has no catalog letter, which means that the site supplied it. The site's
    figure is then trusted, as it is for `max_diameter`.
    """
    if "outside_diameter" not in assembly["outline"]["letters"]:
        return 0.0
    return max((_mm(d["value"]) for d in assembly["dimensions"] if d["symbol"] == _REACH and d["value"]), default=0.0)


def _takes(assembly: Mapping[str, Any], shaft: float) -> bool:
    """Return whether the catalog says that the hubs can be bored for a shaft."""
    least, largest = (assembly["installation"].get(key) for key in ("bore_min", "bore_max"))
    return bool(largest) and (_mm(least) if least else 0.0) <= shaft <= _mm(largest)


def _about_the_bore(shaft: float | None, bore: float | None) -> str:
    if bore:
        return "The bore runs the whole length and has no keyway."
    if shaft:
        return f"It has no bore, since the catalog does not say that this unit takes a shaft of {_text(shaft)}."
    return "It has no bore, since no shaft diameter is given."


def _left_out(assembly: Mapping[str, Any], devices: Collection[str]) -> Iterator[str]:
    parts = [part["name"] for part in assembly["parts"]]
    if any(name.startswith(ROTORSEAL) for name in parts):
        yield "the rotorseal and its hose at the end of the shaft, whose dimensions the catalog does not give"
    elif "clutch" in devices:
        yield "the rotorseal and hose that feed a turning clutch, whose dimensions the catalog does not give"
    if any(name.startswith("Water-cooled") for name in parts):
        yield "the water pipes"
    if assembly["outline"]["construction"] == "disc":
        yield "any end of the gear that stands out, since its place along the shaft is not known"
    yield "air fittings, valves and pipes"
    yield "mounting bolts, supports and the guard"
    yield "the tolerances of manufacture"
    yield "access to fit and service the unit"


def _mm(length: Quantity) -> float:
    return round(length["value"] * _MM_PER[length["unit"]], 4)


def _text(length_mm: float) -> str:
    return f"{length_mm:.2f}".rstrip("0").removesuffix(".") + " mm"
