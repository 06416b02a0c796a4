"""How a duty is declared."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from airsel.catalog.records import Device
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand, Fault
from airsel.selection.mechanics.omissions import Omission
from airsel.selection.mechanics.states import State
from airsel.selection.result import Stage


def _nothing(request: Any) -> tuple[()]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Duty:
    """One job that a clutch or brake can do."""

    name: str
    title: str
    description: str
    device: Device | Literal["either"]
    fields: tuple[str, ...]  # the fields that it takes in addition to `fields.COMMON_FIELDS`
    required: tuple[str, ...] = ()
    some_of: tuple[str, ...] = ()  # at least one of these
    one_of: tuple[tuple[str, ...], ...] = ()  # exactly one of these groups, whole
    together: tuple[str, ...] = ()  # all or none
    faults: Callable[[Request], Iterable[Fault]] = _nothing  # finds conflicting values; any field may be None
    demand: Callable[[Request], Demand]  # builds the demand of one trip; may raise `Conflict`
    instead: tuple[str, ...] = ()  # with any of these, `one_of` may be left out
    presence: Callable[[Collection[str]], Iterable[Fault]] = _nothing  # further rules on which fields are given
    train: Callable[[Request, Demand], list[Stage]] | None = None  # replaces the default drive train
    states: tuple[State, ...] = ()  # the machine's states; each combination of their values is one trip
    left_out: tuple[Omission, ...] = ()  # rules for omitted fields, which override `defaults.SHARED`
    has_gearing: bool = False  # the duty applies `ratio` itself, as the gearing to its drum, pulley or crank
    idle: tuple[str, ...] = ()  # other duties' fields that cannot affect this duty's choice of unit
    stand_ins: tuple[tuple[str, str], ...] = ()  # (a field, the power field that can be derived from it)

    def may_matter(self, field: str) -> bool:
        """Return whether a field that the duty has no use for suggests that it is the wrong duty."""
        return self.name != "replace" and field != "part_number" and field not in self.idle
