"""Rechecks a unit with the other possible reading of each catalog figure that the errata cannot settle."""

from dataclasses import replace
from functools import lru_cache

from airsel.catalog.records import Arrangement, Erratum, Figure, OtherFigure, Unit
from airsel.selection.checks.every_trip import run_checks
from airsel.selection.checks.trial import Trial


def decisive_errata(trial: Trial) -> list[Erratum]:
    """Return the errata whose other reading would make the unit fail a check."""
    found = []
    for erratum in trial.arrangement.errata:
        if erratum.other and _bears_on(trial, erratum.other):
            unit, arrangement = _read_otherwise(trial.unit, trial.arrangement, erratum.other)
            rating = trial.rating if trial.has_fewer_springs else None
            again = Trial(trial.request, trial.demand, unit, arrangement, trial.lining, rating=rating)
            if any(check.status == "fail" for check in run_checks(again)):
                found.append(erratum)
    return found


def _bears_on(trial: Trial, other: OtherFigure) -> bool:
    """Return whether the other reading of a figure could make the unit fail.

    A larger centrifugal constant only adds to the torque, which does no harm unless the clutch must slip.
    """
    return other.column != "cs" or bool(trial.demand.slip or trial.demand.limits_torque)


@lru_cache(maxsize=256)
def _read_otherwise(unit: Unit, arrangement: Arrangement, other: OtherFigure) -> tuple[Unit, Arrangement]:
    column, ratio = other.column, other.ratio
    if column == "torque":
        return replace(unit, torque_rating_n_m=ratio * unit.torque_rating_n_m), arrangement
    if column == "cs":
        return replace(unit, centrifugal_pa_s2=ratio * unit.centrifugal_pa_s2), arrangement
    if column == "friction_area":
        return replace(unit, friction_area_m2=_plus(unit.friction_area_m2, other.excess)), arrangement
    if column == "idle_speed":
        springs = tuple(replace(spring, idle_speed_rad_s=ratio * spring.idle_speed_rad_s) for spring in unit.springs)
        return replace(unit, springs=springs), arrangement
    if column == "bore_max" and (bores := arrangement.bore_range_m):
        return unit, replace(arrangement, bore_range_m=(bores[0], bores[1] + other.excess))
    if column == "inertia" and other.of_element:
        return unit, replace(arrangement, element_inertia_kg_m2=_plus(arrangement.element_inertia_kg_m2, other.excess))
    if column == "inertia":
        return unit, replace(arrangement, drum_inertia_kg_m2=_plus(arrangement.drum_inertia_kg_m2, other.excess))
    raise ValueError(f"No check is tried on another figure of {column}")


def _plus(figure: Figure, excess: float) -> Figure:
    return Figure(figure.value + excess, figure.known)
