"""Picks the rows of the catalog's guidance that apply to a unit in its duty."""

from collections.abc import Sequence
from functools import lru_cache

from airsel.catalog.guidance import Guidance, Topic, guidance, named_lengths
from airsel.catalog.records import Arrangement, Unit
from airsel.quantities.display import Display
from airsel.selection.checks.speed import DRUM_RIM_M_S
from airsel.selection.checks.trial import Trial
from airsel.selection.notation.worksheet import placeholders
from airsel.selection.result import Note

FAST_M_S = DRUM_RIM_M_S / 2  # at the friction diameter; our estimate of where balance begins to matter


def applying(trial: Trial, topic: Topic) -> tuple[Guidance, ...]:
    """Return the rows of one topic that hold for a unit in its duty."""
    return _holding(trial.unit, trial.arrangement, topic, _facts(trial))


def advice(trial: Trial, topic: Topic) -> list[Note]:
    """Return the notes of one topic that hold for a unit in its duty."""
    return _notes(applying(trial, topic), trial.arrangement, trial.request.display)


def for_any_duty(unit: Unit, arrangement: Arrangement, display: Display) -> list[Note]:
    """Return the notes that follow from the arrangement alone. A clutch-or-brake arrangement counts as a clutch."""
    clutch = "clutch" in arrangement.devices
    facts = _true(
        clutch=clutch, turning=clutch or arrangement.water_cooled, two_shafts=clutch and not arrangement.bearing_mounted
    )
    rows = [row for row in guidance(unit, arrangement) if row.topic in ("air", "installing", "upkeep")]
    return _notes([row for row in rows if row.holds(facts)], arrangement, display)


@lru_cache(maxsize=4096)
def _holding(unit: Unit, arrangement: Arrangement, topic: Topic, facts: frozenset[str]) -> tuple[Guidance, ...]:
    return tuple(row for row in guidance(unit, arrangement) if row.topic == topic and row.holds(facts))


@lru_cache(maxsize=16)  # called for the same trial once for each topic
def _facts(trial: Trial) -> frozenset[str]:
    request, demand = trial.request, trial.demand
    return _true(
        clutch=demand.device == "clutch",
        turning=trial.element_turns,
        two_shafts=trial.joins_two_shafts and not trial.unit.discs,
        cyclic=demand.cyclic,
        slip=demand.slip is not None,
        engine=demand.engine_driven,
        fast=max(demand.speed, request.freewheel_speed or 0.0) * trial.unit.friction_diameter_m / 2 > FAST_M_S,
        holds_load=demand.device == "brake" and (demand.would_run_away or request.hoists),
        replace=bool(request.installed),
    )


def _true(**facts: bool) -> frozenset[str]:
    return frozenset(word for word, holds in facts.items() if holds)


def _notes(rows: Sequence[Guidance], arrangement: Arrangement, display: Display) -> list[Note]:
    """Return the rows as notes with their lengths filled in, skipping a row that needs a length the catalog lacks."""
    lengths, notes = named_lengths(arrangement), list[Note]()
    for row in rows:
        names = placeholders(row.text)
        if all(name in lengths for name in names):
            figures = {name: display.text(lengths[name], "length") for name in names}
            notes.append({"text": row.text.format(**figures), "source": row.source})
    return notes
