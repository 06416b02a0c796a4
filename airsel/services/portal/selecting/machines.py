"""The machines that the home page offers. Each is a duty, with any fields that the machine's name implies."""

from typing import NamedTuple


class MachineChoice(NamedTuple):
    """A machine on the home page, which opens the form of its `duty` with the `known` fields filled in.

    The template `drawings.html` picks the machine's picture by its key in `MACHINES`.
    """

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
