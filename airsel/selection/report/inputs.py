"""Lists the request as it was read, so that a reader can spot a misread unit of measure."""

from typing import Any

from airsel.quantities.display import Display
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS, Field
from airsel.selection.inputs.request import Load, Request
from airsel.selection.result import Input

# These fields are printed in the sheet's heading, or are private.
_NOT_LISTED = ("units", "reference", "customer", "notes", "quantity", "email")
_LISTED = [(name, spec) for name, spec in FIELDS.items() if name not in _NOT_LISTED]


def application(request: Request) -> list[Input]:
    """Return each field that was given, in the result's units."""
    display, inputs = request.display, list[Input]()
    for name, spec in _LISTED:
        value = getattr(request, name)
        if name == "loads":
            inputs += [_load(index, load, display) for index, load in enumerate(value)]
        elif value is not None and value != ():
            inputs.append({"field": name, "label": spec.label, "text": _as_read(request, name, value)})
    for name, value in request.unused:
        text = f"{len(value)} given" if name == "loads" else _as_read(request, name, value)
        inputs.append({"field": name, "label": f"{FIELDS[name].label} (not used)", "text": text})
    return inputs


def _as_read(request: Request, name: str, value: Any) -> str:
    if name == "tension" and request.tension_per_width:
        return request.display.exact(request.tension_per_width, "line_force")
    if name == "deceleration" and request.is_angular:
        return request.display.exact(value, "speed_rate")
    return _text(value, FIELDS[name], request.display)


def _load(index: int, load: Load, display: Display) -> Input:
    figures = [
        f"{spec.name} {_text(value, spec, display)}"
        for name, spec in LOAD_FIELDS.items()
        if name not in ("kind", "name") and (value := getattr(load, name)) is not None
    ]
    title = f"{load.name} ({load.kind})" if load.name else load.kind
    return {"field": f"loads.{index}", "label": f"Load {index + 1}", "text": f"{title}: {', '.join(figures)}"}


def _text(value: Any, spec: Field, display: Display) -> str:
    if spec.kind == "boolean":
        return "yes" if value else "no"
    if spec.kind == "names":
        return ", ".join(value)
    if spec.kind == "choice":
        return str(value).replace("_", " ")
    if isinstance(value, str):
        return value
    return display.exact(value, "number" if spec.kind == "integer" else spec.kind)
