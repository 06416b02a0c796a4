"""The machines that the home page offers, each a duty with what its name already says."""

from typing import NamedTuple


class Machine(NamedTuple):
    """A way into a duty's form. `known` is filled in, and the template `drawings.html` draws it by its key."""

    title: str
    words: str
    duty: str
    known: tuple[tuple[str, str], ...] = ()


MACHINES = {
    "hoist": Machine("Crane or hoist", "A brake that stops and holds, also for a winch", "hoist"),
    "press": Machine("Press or shear", "Clutch and brake, from the tonnage", "press_clutch"),
    "conveyor": Machine("Conveyor", "A brake for a level or downhill belt", "conveyor"),
    "mill": Machine("Grinding mill", "A clutch that starts it under load", "start", (("machine", "ball mill"),)),
    "fan": Machine("Fan or pump", "A clutch that brings it up to speed", "start"),
    "unwind": Machine("Unwind stand", "A brake that keeps the web taut", "tension"),
    "rewind": Machine("Rewind stand", "A slip clutch that winds the roll", "slip"),
    "engine": Machine("Engine drive", "A clutch on a diesel or gas engine", "engine"),
    "marine": Machine("Marine gear", "Ahead and astern clutches", "reverse", (("marine", "yes"),)),
    "replace": Machine("An installed unit", "Its spares, and what can replace it", "replace"),
}
