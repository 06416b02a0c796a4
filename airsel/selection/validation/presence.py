"""Which fields must be given, which go together, and which exclude each other."""

from collections.abc import Collection, Iterable, Iterator

from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import COMMON_FIELDS, FIELDS
from airsel.selection.mechanics.demand import Fault
from airsel.selection.mechanics.duty import Duty
from airsel.selection.mechanics.equivalents import gearing_faults, with_stand_ins
from airsel.selection.mechanics.sizing import ramp_faults


def unused_fields(duty: Duty, given: Collection[str]) -> list[str]:
    """Return the known fields that a duty has no use for."""
    return [name for name in given if name in FIELDS and name not in duty.fields and name not in COMMON_FIELDS]


def presence_faults(duty: Duty, given: Collection[str]) -> Iterator[Fault]:
    """Yield the faults for missing or mutually exclusive fields.

    If another duty would accept the request as it is, each message suggests that duty.
    """
    unused = unused_fields(duty, given)
    if not (faults := list(_faults_in(duty, {*given} - {*unused}))):
        return
    others = [each.name for each in DUTIES.values() if unused and each.device == duty.device and _takes(each, given)]
    hint = f" Or use duty {others[0]}, which takes {', '.join(unused[:5])}." if others else ""
    yield from ((field, message + hint) for field, message in faults)


def _takes(duty: Duty, given: Collection[str]) -> bool:
    return not unused_fields(duty, given) and not any(_faults_in(duty, given))


def _faults_in(duty: Duty, given: Collection[str]) -> Iterator[Fault]:
    yield from gearing_faults(duty, given)
    given = with_stand_ins(duty, given)
    yield from _missing(duty.required, given, f"Required for duty {duty.name}.")
    if duty.some_of and not any(name in given for name in duty.some_of):
        yield duty.some_of[0], f"Required: give at least one of {', '.join(duty.some_of)}."
    if any(name in given for name in duty.together):
        yield from _missing(duty.together, given, f"Required: {' and '.join(duty.together)} go together.")
    begun = any(name in given for group in duty.one_of for name in group)
    if duty.one_of and (begun or not any(name in given for name in duty.instead)):
        yield from _one_of(duty.one_of, given, duty.instead)
    yield from duty.presence(given)
    yield from ramp_faults(given)


def load_kind(given: Collection[str]) -> str:
    """Infer the kind of a load from its fields, for a load with no `kind`."""
    if "velocity" in given:
        return "linear"
    return "cylinder" if "diameter" in given and "inertia" not in given and "gd2" not in given else "rotating"


def load_presence_faults(kind: str, given: Collection[str]) -> Iterator[Fault]:
    """Yield the faults for a load's missing or mutually exclusive fields.

    Once the load's inertia is determined, extra figures about its shape are not a fault.
    """
    if kind == "rotating":
        if "radius_of_gyration" in given or not ("inertia" in given or "gd2" in given):
            yield from _one_of((("inertia",), ("gd2",), ("mass", "radius_of_gyration")), given)
        else:
            yield from _one_of((("inertia",), ("gd2",)), given)
    elif kind == "linear":
        yield from _missing(("mass", "velocity"), given, "Required for a linear load.")
    else:
        yield from _missing(("diameter",), given, "Required for a cylinder.")
        if "mass" not in given:
            yield from _one_of((("mass",), ("length", "density" if "density" in given else "material")), given)


def _missing(names: Iterable[str], given: Collection[str], message: str) -> Iterator[Fault]:
    return ((name, message) for name in names if name not in given)


def _one_of(
    groups: tuple[tuple[str, ...], ...], given: Collection[str], instead: Iterable[str] = ()
) -> Iterator[Fault]:
    begun = [group for group in groups if any(name in given for name in group)]
    if len(begun) == 1 and all(name in given for name in begun[0]):
        return
    joint = ", or " if any(group[1:] for group in groups) else " or "
    choices = joint.join(" and ".join(group) for group in groups)
    if not begun:
        yield groups[0][0], f"Required: give {joint.join([choices, *instead])}."
    elif len(begun) == 1:
        yield from _missing(begun[0], given, f"Required: give {choices}.")
    else:
        clashing = [name for group in begun for name in group if name in given]
        yield from ((name, f"Contradictory: give only one of {choices}.") for name in clashing)
