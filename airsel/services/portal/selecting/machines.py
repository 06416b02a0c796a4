"""The machines that the home page offers, each a duty with what its name already says."""

from typing import NamedTuple


class MachineChoice(NamedTuple):
    """A way into a duty's form. `known` is filled in, and the template `drawings.html` draws it by its key."""

    title: str
    words: str
    duty: str
    known: tuple[tuple[str, str], ...] = ()


MACHINES = {
    "hoist": MachineChoice("Crane or hoist", "A brake that stops and holds, also for a winch", "hoist"),
    "press": MachineChoice("Press or shear", "Clutch and brake, from the tonnage", "press_clutch"),
    "conveyor": MachineChoice("Conveyor", "A brake for a level or downhill belt", "conveyor"),
    "mill": MachineChoice("Grinding mill", "A clutch that starts it under load", "start", (("machine", "ball mill"),)),
    "fan": MachineChoice("Fan or pump", "A clutch that brings it up to speed", "start"),
    "unwind": MachineChoice("Unwind stand", "A brake that keeps the web taut", "tension"),
    "rewind": MachineChoice("Rewind stand", "A slip clutch that winds the roll", "slip"),
    "engine": MachineChoice("Engine drive", "A clutch on a diesel or gas engine", "engine"),
    "marine": MachineChoice("Marine gear", "Ahead and astern clutches", "reverse", (("marine", "yes"),)),
    "replace": MachineChoice("An installed unit", "Its spares, and what can replace it", "replace"),
}
