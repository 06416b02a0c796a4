"""Works out a row's duty from everyday words, such as "Crusher clutch", and from the fields that the row gives."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from airsel.enquiries.names import DUTY_NAMES, WORDS, name_key, phrases, words_of
from airsel.enquiries.stems import found_in
from airsel.quantities.numbers import quote
from airsel.selection.duties import DUTIES

_INERTIA, _DRIVE = {"inertia", "gd2", "loads", "driven_inertia"}, {"power", "torque", "driven_torque"}
# A row fits a duty if it gives a field from each of the duty's sets.
# If the row says only "clutch" or "brake", it gets the first duty here that fits and is for that device.
_SIGNS: dict[str, tuple[set[str], ...]] = {
    "hoist": ({"load_weight", "line_pull"},),
    "conveyor": ({"belt_speed"},),
    "press": ({"crank_speed", "stroke"},),
    "press_clutch": ({"tonnage", "blade_length"},),
    "tension": ({"tension", "slip_power"},),
    "stop": (_INERTIA, {"time", "distance", "angle"}),
    "start": (_INERTIA, {"time"}),
    "transmit": (_DRIVE,),
}
_OTHER_SIGNS = {"hold": ({*_DRIVE, "loads"},), "reverse": (_INERTIA, {"time"}), "slip": ({*_DRIVE, "tension"},)}
_MACHINES = ("hoist", "conveyor", "press", "press_clutch")  # each includes its machine's stop or start
_NUMBERED = re.compile(r"(?i)\bno\b\W*\d|\dno\b|\d no\b")
_UNDERSTOOD = {*DUTY_NAMES}.union(*(WORDS[kind] for kind in ("fail_safe", "clutch", "brake", "plain", "filler")))
_LONGEST_PHRASE = 4


class DutyReading(NamedTuple):
    """The duty that some words were read as, and the other duties that the same words name."""

    duty: str
    passed_over: tuple[str, ...] = ()


def is_duty(text: str) -> bool:
    """Return whether a cell is the name of a duty, and no more."""
    return len(text) < 100 and _key(text) in DUTY_NAMES


def names_duty(text: str) -> bool:
    """Return whether a cell has a word for a duty, a clutch or a brake in it."""
    return is_duty(text) or any(_named(text[:200]))


@lru_cache(maxsize=1024)
def is_fail_safe(text: str) -> bool:
    """Return whether a text asks for a fail-safe (spring-applied) brake or an emergency stop."""
    return not _is_denied(text) and not (WORDS["emergency_stop"] | WORDS["fail_safe"]).isdisjoint(phrases(text))


@lru_cache(maxsize=1024)
def values_in(text: str) -> tuple[tuple[str, str], ...]:
    """Return the (field, value) pairs that a text's words imply, for yes/no and choice fields.

    >>> values_in("Downhill belt, SAHR"), values_in("Not a marine drive")
    ((('fail_safe', 'yes'), ('motion', 'lowering')), ())
    """
    springs = ["fail_safe yes"] if WORDS["fail_safe"].intersection(phrases(text)) else []
    pairs = (each.partition(" ") for each in (*springs, *found_in(text, "values")))
    return () if _is_denied(text) else tuple(dict.fromkeys((field, value) for field, _, value in pairs))


def _is_denied(text: str) -> bool:
    return not WORDS["negation"].isdisjoint(words_of(_NUMBERED.sub("", text[:2000])))


@lru_cache(maxsize=1024)
def is_plain(text: str) -> bool:
    """Return whether every word of a text is understood.

    >>> is_plain("Main hoist brake no. 2"), is_plain("Brake grabs when the air is off")
    (True, False)
    """
    words, at = words_of(text), 0
    while at < len(words):
        lengths = (n for n in range(_LONGEST_PHRASE, 0, -1) if "".join(words[at : at + n]) in _UNDERSTOOD)
        if not (length := next(lengths, int(words[at].isdigit()))):
            return False
        at += length
    return len(text) < 200


def duties_named(text: str) -> tuple[str, ...]:
    """Return every duty that some words name."""
    return _named(text[:200])[0]


def devices_named(text: str) -> frozenset[str]:
    """Return the devices that a text names: "clutch", "brake", both or neither."""
    return _named(text[:200])[1]


def names_device(text: str) -> bool:
    """Return whether a text mentions a clutch or a brake."""
    return not (WORDS["clutch"] | WORDS["brake"]).isdisjoint(phrases(text)) or bool(found_in(text, "devices"))


def likely_duty(given: Collection[str], *about: str) -> str | None:
    """Return the duty that a row's `given` fields suggest, or None. `about` are hints, the most reliable first.

    >>> likely_duty({"power", "speed"}, "Enquiry 7"), likely_duty({"torque", "speed"}, "Brake schedule")
    ('transmit', 'hold')
    """
    named = [_named(text[:200]) for text in about]
    devices = next((devices for _, devices in named if len(devices) == 1), frozenset())
    ordered = (
        *(d for d in _MACHINES if d != "press"),
        *(duty for duties, _ in named for duty in duties),
        *_SIGNS,
        "hold",
        "replace",
    )
    fitting = [duty for duty in ordered if _fits(duty, given) and (duty != "transmit" or "speed" in given)]
    return next((duty for duty in fitting if {DUTIES[duty].device} == devices), fitting[0] if fitting else None)


def read_duty(text: str, given: Collection[str], *, outright: bool) -> DutyReading | None:
    """Return the duty that a text names for a row with the `given` fields, or None if that is unclear.

    With `outright`, a text that is just a duty's name is accepted even if the fields do not fit that duty.

    >>> read_duty("Crusher clutch", {"power", "speed"}, outright=True).duty
    'transmit'
    """
    if outright and is_duty(text):
        return DutyReading(DUTY_NAMES[_key(text)])
    duties, devices = _named(text[:200])
    if len(devices) > 1 or (not duties and not devices):
        return None
    fitting = [duty for duty in duties if _fits(duty, given)]
    if machines := [duty for duty in fitting if duty in _MACHINES]:
        return DutyReading(machines[0]) if len(machines) == 1 else None
    if not fitting and devices and "hold" not in duties:
        # A row with a time as well as a power may be a start, so do not assume duty transmit.
        plain = (duty for duty in _SIGNS if duty != "transmit" or "time" not in given)
        fitting = [duty for duty in plain if DUTIES[duty].device in devices and _fits(duty, given)]
        del fitting[1:]
    if len(fitting) == 1:
        return DutyReading(fitting[0], tuple(duty for duty in duties if duty not in (fitting[0], "conveyor")))
    return None


def sole_duty(text: str) -> str | None:
    """Return the duty that a text names, whatever the row's fields; None unless it names exactly one."""
    duties, devices = _named(text[:200])
    return duties[0] if len(duties) == 1 and len(devices) < 2 else None


def unclear_duty(text: str) -> str:
    """Return the error message for a text that names no single duty. It lists the duties that may be meant."""
    duties, devices = _named(text[:200])
    offered = [name for name, duty in DUTIES.items() if name in duties or (not duties[1:] and duty.device in devices)]
    if not offered:
        return f"{quote(text)} is not a duty. Must be one of: {', '.join(DUTIES)}."
    choices = ", ".join(f"{name} ({DUTIES[name].title.lower()})" for name in offered)
    return f"{quote(text)} does not say which duty. Did you mean one of these: {choices}?"


_key = lru_cache(maxsize=1024)(name_key)


@lru_cache(maxsize=1024)
def _named(text: str) -> tuple[tuple[str, ...], frozenset[str]]:
    """Return the duties and the devices in some words."""
    found = [name_key(text), *phrases(text)]
    if _is_denied(text) and not WORDS["emergency_stop"].intersection(found):
        return (), frozenset()
    devices = frozenset(device for device in ("clutch", "brake") if WORDS[device].intersection(found))
    devices = devices or frozenset(found_in(text, "devices"))
    duties = dict.fromkeys([DUTY_NAMES[key] for key in found if key in DUTY_NAMES] or found_in(text, "duties"))
    if "press" in duties and "clutch" in devices:
        duties["press_clutch"] = None
    return tuple(d for d in duties if not devices or d == "replace" or DUTIES[d].device in devices), devices


def _fits(duty: str, given: Collection[str]) -> bool:
    signs = _SIGNS.get(duty) or _OTHER_SIGNS.get(duty) or ({"model", "part_number"} if duty == "replace" else _DRIVE,)
    return not any(sign.isdisjoint(given) for sign in signs)
