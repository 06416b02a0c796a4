"""Builds the stages of a result's drive train diagram, labelled with the request's figures."""

from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.loads import with_motions
from airsel.selection.notation.worksheet import Worksheet
from airsel.selection.result import Stage, StageKind

_LOADS_SHOWN = 3

Shown = tuple[str, float | None, str]  # a text with {} in it, an SI value, and its kind of quantity


def stage(request: Request, kind: StageKind, label: str, *figures: Shown, always: bool = False) -> list[Stage]:
    """Return a list of one stage, showing the figures that are known. With none known it is empty, unless `always`."""
    texts = [text.format(request.display.text(value, of)) for text, value, of in figures if value]
    return [{"kind": kind, "label": label, "figures": texts}] if texts or always else []


def motor(request: Request, label: str = "Motor") -> list[Stage]:
    """Return the motor, if its power is given."""
    return stage(request, "motor", label, ("{}", request.power, "power"))


def unit(request: Request, demand: Demand, speed: float | None = None) -> list[Stage]:
    """Return the clutch or brake, with the speed of its shaft."""
    label = f"{request.brakes} brakes" if demand.device == "brake" and (request.brakes or 1) > 1 else demand.device
    return stage(request, demand.device, label.capitalize(), ("{}", speed or demand.speed, "speed"), always=True)


def gearing(request: Request, ratio: float | None) -> list[Stage]:
    """Return the gearing, unless there is none."""
    return stage(request, "gear", "Gearing", ("{} : 1", None if ratio == 1 else ratio, "number"))


def inertia(request: Request, label: str = "Inertia") -> list[Stage]:
    """Return the inertia that is given at the shaft."""
    return stage(request, "inertia", label, ("{}", request.inertia, "inertia"), ("GD² {}", request.gd2, "inertia"))


def shaft_train(request: Request, demand: Demand) -> list[Stage]:
    """Return the drive train of a duty that is described at the unit's own shaft."""
    driven, request = inertia(request), with_motions(request, demand.device, Worksheet())
    for number, load in enumerate(request.loads[:_LOADS_SHOWN], 1):
        figures = ("{}", load.mass, "mass"), ("{}", load.inertia, "inertia"), ("GD² {}", load.gd2, "inertia")
        size = ("Ø {}", load.diameter, "length"), ("k {}", load.radius_of_gyration, "length")
        moves = ("{}", load.velocity, "velocity"), ("{}", load.speed, "speed")
        kind: StageKind = "inertia" if load.kind != "linear" else "load" if load.hangs else "belt"
        driven += stage(
            request,
            kind,
            f"Load {number}, {load.motion}" if load.hangs else f"Load {number}",
            *figures,
            *size,
            *moves,
            always=True,
        )
    if rest := request.loads[_LOADS_SHOWN:]:
        driven += stage(request, "inertia", f"{len(rest)} more", always=True)
    torque = "{}", request.torque or request.load_torque or request.overhauling_torque, "torque"
    beyond = ("{}", request.driven_inertia, "inertia"), ("{}", request.driven_torque, "torque")
    if far := stage(request, "inertia", "Machine", *beyond):
        driven += gearing(request, request.ratio) + far
    machine = driven or stage(request, "inertia", "Machine", torque, always=True)
    return (
        motor(request, "Engine" if demand.engine_driven or request.marine else "Motor")
        + unit(request, demand)
        + machine
    )
