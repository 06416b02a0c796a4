"""The order: what each line must state, what is still to specify, and what else may be ordered."""

from collections.abc import Iterator

from airsel.catalog.guidance import Topic, guidance
from airsel.catalog.records import Arrangement, Device, Part, Unit, parts_of
from airsel.selection.checks.trial import Trial
from airsel.selection.report.advice import applying
from airsel.selection.result import Extra, Extras, ToSpecify

_ROTORSEAL_SIZE = "The size of the rotorseal and its hose"
_AIR_ENTRIES = {"radial": "air entry O (radial hole)", "face": "air entry O4 (port in the hub face)"}


def extras(unit: Unit, arrangement: Arrangement) -> Extras:
    """Return the options and spare kits of a unit. They do not depend on its duty."""

    def of(topic: Topic) -> list[Extra]:
        rows = (row for row in guidance(unit, arrangement) if row.topic == topic)
        return [{"name": row.name, "text": row.text, "part_number": row.part_number} for row in rows]

    return {"order_options": of("option"), "spare_kits": of("kit")}


def air_entry(trial: Trial) -> str | None:
    """Return the air entry that the request names, if the unit has that choice."""
    entry = trial.request.air_entry
    return entry if entry and any(row.field == "air_entry" for row in applying(trial, "specify")) else None


def to_state(trial: Trial, part: Part) -> str:
    """Return what the order must say on one line of the parts list."""
    phrases = [", ".join(_of_the_element(trial))] if part.is_element else []
    if part.bored:
        phrases.append(_bores(trial, part))
    return "; ".join(phrase for phrase in phrases if phrase)


def to_specify(trial: Trial) -> list[ToSpecify]:
    """Return the details that the order needs and the request does not give."""
    request = trial.request
    found = list(_open_bores(trial))
    for row in applying(trial, "specify"):
        if row.field is None or getattr(request, row.field) is None:
            found.append({"field": row.field, "text": row.text})
    if trial.element_turns and not trial.arrangement.rotorseal:
        found.append({"field": None, "text": _ROTORSEAL_SIZE})
    return found


def to_specify_without_duty(unit: Unit, arrangement: Arrangement, device: Device) -> list[ToSpecify]:
    """Return what the order of a unit must state if it is ordered by its model alone, as a replacement is."""
    bored = [part.name.partition(",")[0].lower() for part in parts_of(arrangement, device) if part.bored]
    rows = (row for row in guidance(unit, arrangement) if row.topic == "specify" and row.holds({device, "replace"}))
    texts = [*(f"The bore and keyway of the {name}" for name in bored), *(row.text for row in rows)]
    if (device == "clutch" or arrangement.water_cooled) and not arrangement.rotorseal:
        texts.append(_ROTORSEAL_SIZE)
    return [{"field": None, "text": text} for text in texts]


def _of_the_element(trial: Trial) -> Iterator[str]:
    text = trial.request.display.text
    if trial.has_fewer_springs:
        yield f"fewer springs, for {text(trial.rating, 'torque')} with new linings"
    if len(trial.unit.family.linings) > 1:
        yield f"{trial.lining} linings"
    if trial.spring:
        yield f"{text(trial.spring.force_n, 'force')} release springs"
    for row in applying(trial, "state"):
        yield row.text
    if entry := air_entry(trial):
        yield _AIR_ENTRIES[entry]


def _bores(trial: Trial, part: Part) -> str:
    """Return the bore and keyway to state for a part. A whole assembly on two different shafts gets both bores."""
    keyway, exact = trial.request.keyway, trial.request.display.exact

    def bore(shaft: float | None) -> str:
        return f"bore {exact(shaft, 'length')}" if shaft else "state the bore"

    drum, element = trial.shaft_of("drum"), trial.shaft_of("element")
    if part.part_number and part.part_number == trial.arrangement.part_number and drum != element:
        bores = f"drum hub: {bore(drum)}, element: {bore(element)}"
    else:
        bores = bore(drum if part.half == "drum" else element)
    return f"{bores}, keyway {keyway}" if keyway else f"{bores} and keyway"


def _open_bores(trial: Trial) -> Iterator[ToSpecify]:
    request = trial.request
    bored = [part for part in parts_of(trial.arrangement, trial.demand.device) if part.bored]
    if not bored:
        return
    if trial.joins_two_shafts and not trial.unit.discs:
        if not request.shaft_diameter:
            yield {"field": "shaft_diameter", "text": "The diameter of the driving shaft"}
        if not request.second_shaft_diameter:
            yield {"field": "second_shaft_diameter", "text": "The diameter of the driven shaft, if it differs"}
    elif not trial.shaft_of(bored[0].half):
        carries = " that carries the gear" if trial.unit.discs and trial.joins_two_shafts else ""
        yield {"field": "shaft_diameter", "text": f"The diameter of the shaft{carries}"}
    if not request.keyway:
        yield {"field": "keyway", "text": "The size of the keyway"}
