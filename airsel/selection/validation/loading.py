"""Turns what a caller sent into a `Request`, or names every faulty field at once."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from airsel.catalog.records import Catalog
from airsel.quantities.display import DISPLAYS
from airsel.quantities.reading import System
from airsel.selection.duties import DUTIES, demand_of
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS
from airsel.selection.inputs.machine_words import not_hoisting
from airsel.selection.inputs.readings import FieldReading
from airsel.selection.inputs.request import Request, changed, changed_at
from airsel.selection.mechanics.demand import Conflict, Demand, Fault
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.loads import without_motion
from airsel.selection.mechanics.press_pair import companion_request
from airsel.selection.mechanics.stopping import braking_faults
from airsel.selection.validation.catalog_terms import resolve_terms
from airsel.selection.validation.field_reader import FieldReader
from airsel.selection.validation.presence import presence_faults, unused_fields
from airsel.selection.validation.schema import Angular, Bare, Decimal, PerWidth, RequestSchema

_MOST_PLI = 25

__all__ = ["Request", "RequestError", "RequestSchema", "load_request"]


class RequestError(ValueError):
    """A request with faults. `errors` maps each field, such as "speed" or "loads.0.mass", to its messages."""

    def __init__(self, errors: dict[str, list[str]]) -> None:
        super().__init__(errors)
        self.errors = errors

    def __str__(self) -> str:
        return "\n".join(f"{field}: {message}" for field, messages in self.errors.items() for message in messages)


def load_request(raw: object, catalog: Catalog, *, decimal: Decimal = None) -> Request:
    """Validate a request. A null or blank field counts as left out.

    `decimal` is the decimal mark of the source, if that is known; it settles numbers such as "1,500".
    """
    if not isinstance(raw, Mapping):
        raise RequestError({"request": ['Must be an object of fields, such as {"duty": "stop", …}.']})
    reader = FieldReader(raw, decimal)
    values, given, faults, readings = reader.values(), reader.given, reader.faults, reader.readings
    duty = DUTIES.get(values.setdefault("duty", ""))
    if duty:
        left_out = {each.field: each.note for each in readings if each.value is None}
        faults.add((field, f"{text} {left_out.get(field, '')}".strip()) for field, text in presence_faults(duty, given))
        readings = _put_aside(duty, values, given, readings)
        readings += _beside_a_ratio(duty, values)
    faults.add(resolve_terms(values, given, catalog))
    faults.add(_total_tension(values, given, readings))
    request = Request(**values, readings=tuple(readings), is_angular=isinstance(values.get("deceleration"), Angular))
    if duty:
        unread = {field.partition(".")[0] for field in faults}
        faults.add(fault for fault in related_faults(request) if not ("loads" in unread and fault[0] in _NEED_LOADS))
    if not faults:
        request = _level_if_need_be(_at_the_worse_ends(request))
        faults.add(_conflicts(request))
    if faults:
        raise RequestError(dict(faults))
    return request


# Faults on these fields depend on the loads, so they are not reported while any load has a fault of its own.
_NEED_LOADS = ("loads", "distance", "deceleration")


def related_faults(request: Request) -> Iterator[Fault]:
    """Yield what is impossible or contradictory among fields that are each valid."""
    duty = DUTIES[request.duty]
    yield from duty.faults(request)
    yield from braking_faults(request)
    if request.fail_safe and duty.device == "clutch" and duty.name != "press_clutch":
        yield "fail_safe", f"Only brakes are spring-applied, and duty {duty.name} needs a clutch."


def demand_if_possible(request: Request) -> Demand | None:
    """Return the demand of a request that was altered after validation; None if it would now be refused."""
    try:
        return None if any(related_faults(request)) else demand_of(request)
    except Conflict:
        return None


def _level_if_need_be(request: Request) -> Request:
    """Return the request as a non-hoisting drive, if it is valid only when its loads move on the level.

    On a hoisting machine, a load with no `motion` is assumed to hang. If that makes the request impossible, the drive
    may be the crane's trolley instead.
    """
    if request.hoists and without_motion(request) and demand_if_possible(request) is None:
        level = changed(request, "machine_traits", not_hoisting(request.machine_traits))
        return level if demand_if_possible(level) else request
    return request


def _put_aside(
    duty: Duty, values: dict[str, Any], given: Collection[str], readings: list[FieldReading]
) -> list[FieldReading]:
    """Move the fields that the duty does not use to `values["unused"]`. Return `readings` with a note for each."""
    unused = [(name, values.pop(name)) for name in unused_fields(duty, given) if name in values]
    if not unused:
        return readings
    values["unused"] = tuple(unused)
    readings = [each for each in readings if each.field.partition(".")[0] not in dict(unused)]
    for name, value in unused:
        note = f"Duty {duty.name} has no use for the {FIELDS[name].name}."
        asks = f"{note} Is the duty right? If so, leave that field out." if value and duty.may_matter(name) else ""
        readings.append(FieldReading(name, None, note, asks, "sized without it"))
    return readings


def _beside_a_ratio(duty: Duty, values: dict[str, Any]) -> list[FieldReading]:
    """Return a note or a question about a `ratio` that nothing uses.

    An unused ratio suggests that a figure given for the unit's shaft really belongs beyond the gearing.
    """
    if "ratio" not in values or duty.has_gearing or values.keys() & {"tension", "driven_torque", "driven_inertia"}:
        return []
    places = [name for name, spec in FIELDS.items() if spec.gearing < 0 and values.get(name)]
    if not places and not any(load.kind != "linear" and not load.speed for load in values.get("loads", ())):
        return [FieldReading("ratio", None, "The gear ratio sizes nothing: no figure is given beyond the gearing.")]
    field = next(iter(places), "ratio")
    what = " and the ".join(FIELDS[name].name for name in places) or "load with no speed"
    asks = (
        f"Is the {what} at the unit's own shaft? If so, leave the ratio out. "
        "If it is beyond the gearing, give it as driven_torque or driven_inertia, or as a load with its own speed."
    )
    return [FieldReading(field, None, "", asks, "at the unit's shaft")]


def _at_the_worse_ends(request: Request) -> Request:
    """Return the request with each figure that was typed as a range set to the end that needs more torque.

    If both ends need the same torque, the end that the field's `worse` names is kept.
    """
    for index, reading in enumerate(request.readings):
        if len(reading.others) == 1:
            other = changed_at(request, reading.field, reading.others[0])
            if _need(other) > _need(request) * (1 + 1e-9):
                spec = FIELDS.get(reading.field) or LOAD_FIELDS[reading.field.rpartition(".")[2]]
                shown = request.display.exact(reading.others[0], "number" if spec.kind == "integer" else spec.kind)
                turned = reading._replace(value=reading.others[0], others=(reading.value,), assumed=shown)
                request = changed(
                    other, "readings", (*request.readings[:index], turned, *request.readings[index + 1 :])
                )
    return request


def _need(request: Request) -> float:
    """Return the highest design torque of any trip, for comparing the two ends of a range.

    An impossible request returns infinity, so that its end is chosen and its fault is reported.
    """
    demand = demand_if_possible(request)
    if demand is None:
        return math.inf
    return max(trip.service_factor * max(trip.torque, trip.holding_torque or 0) for trip in demand.trips)


def _conflicts(request: Request) -> Iterator[Fault]:
    """Yield the contradictions that show only as the machine is worked out, for either unit of a press."""
    for each in filter(None, (request, companion_request(request))):
        if faults := list(related_faults(each)):
            yield from faults
            return
        try:
            demand_of(each)
        except Conflict as conflict:
            yield from conflict.faults


def _total_tension(values: dict[str, Any], given: Collection[str], readings: list[FieldReading]) -> Iterator[Fault]:
    """Convert a tension per width in `values` to the total tension. Yield a fault if `web_width` is missing.

    If the tension or the width was typed as a range, its other end in `readings` is converted to a total too.
    """
    tension, width = values.get("tension"), values.get("web_width", 0)
    if isinstance(tension, Bare) and width:
        tension = _bare_beside_a_width(tension, values.get("units", "us"), readings)
    if isinstance(tension, PerWidth):
        values["tension_per_width"], values["tension"] = float(tension), tension * width
        if "web_width" not in given:
            yield "web_width", "Required: the tension is a force per width."
        for index, each in enumerate(readings):
            if (each.field == "tension" and each.value) or (each.field == "web_width" and each.others):
                others = tuple(other * (width if each.field == "tension" else tension) for other in each.others)
                readings[index] = each._replace(field="tension", value=values["tension"], others=others)


def _bare_beside_a_width(tension: float, system: System, readings: list[FieldReading]) -> float:
    """Return a tension that has no unit as either per width or the total, and add a question asking which it is.

    A small number in US units is taken as pounds per linear inch (PLI). Any other is taken as the total.
    """
    display = DISPLAYS[system]
    number = display.number(tension, "force")
    total, each = (f"{number:.10g} {display.unit[kind]}" for kind in ("force", "line_force"))
    per_width = system == "us" and number <= _MOST_PLI
    asks = f"Beside a width, the tension can be the total or per width. Is it {total} or {each}?"
    readings.append(FieldReading("tension", None, "", asks, each if per_width else total))
    return PerWidth(display.si(number, "line_force")) if per_width else tension
