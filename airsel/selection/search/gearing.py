"""Restates a request for other gearing: the unit's shaft changes speed, and the machine does not."""

from typing import NamedTuple

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS
from airsel.selection.inputs.request import Request, altered, changed
from airsel.selection.mechanics.demand import Demand


class Regeared(NamedTuple):
    """A request with other gearing, and the fields that differ, as they would be written in it."""

    request: Request
    values: dict[str, str | None]


def gear_ratio(request: Request, demand: Demand) -> float | None:
    """Return the ratio that is given or assumed; None if the duty has none, or if two speeds imply it."""
    assumed = "ratio" in DUTIES[request.duty].fields and demand.sheet.figures.get("i") == 1
    return request.ratio or (1.0 if assumed else None)


def regeared(request: Request, demand: Demand, factor: float) -> Regeared:
    """Return the request with the unit's shaft turning `factor` times as fast.

    The machine keeps its energy, its weights and its own speeds, so every figure given at the shaft is rescaled.
    """
    display, values = request.display, dict[str, str | None]()

    def written(place: str, value: float, kind: str) -> float:
        number = float(f"{display.number(value, kind):.6g}")
        values[place] = f"{number:.10g} {display.unit[kind]}".rstrip()
        return display.si(number, kind)

    described = changed(request, "ratio", gear_ratio(request, demand))
    fields = {
        name: written(name, value * factor**spec.gearing, spec.kind)
        for name, spec in FIELDS.items()
        if spec.gearing and (value := getattr(described, name))
    }
    if request.angle and "nk" not in demand.sheet.figures:  # a press's angle is the crank's
        fields["angle"] = written("angle", request.angle * factor, "angle")
    speed = demand.sheet.figures.get("n", demand.speed)
    loads = tuple(
        load
        if load.speed or load.kind == "linear"
        else changed(load, "speed", written(f"loads.{index}.speed", speed, "speed"))
        for index, load in enumerate(request.loads)
    )
    return Regeared(altered(request, loads=loads, **fields), values)
