"""The sections of a result that depend on the catalog alone. Each result gets its own copy of them."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from airsel.catalog import records
from airsel.catalog.records import Arrangement, Device, Figure, Unit, parts_of
from airsel.quantities.display import Display, Quantity
from airsel.quantities.measures import INCH, MM
from airsel.selection.result import Price, ReportedDimension, ReportedErratum, ReportedOutline, ReportedPart, UnitName


class Assembly(NamedTuple):
    """An arrangement in the reader's units."""

    outside_diameter: Quantity | None
    length: Quantity | None
    weight: Quantity | None
    dimensions: list[ReportedDimension]
    outline: ReportedOutline
    installation: dict[str, Quantity | str]
    price: Price | None
    lead_time_days: int | None


def unit_name(unit: Unit) -> UnitName:
    """Return the keys that say which unit is meant."""
    return {
        "name": records.unit_title(unit),
        "model": unit.model,
        "family": unit.family.name,
        "elements": unit.elements,
    }


def known(figure: Figure | None, kind: str, display: Display) -> Quantity | None:
    """Return a figure as a quantity, or None if it is only a bound."""
    return display.quantity(figure.value, kind) if figure and figure.known else None


def assembly(
    unit: Unit, arrangement: Arrangement, currency: str | None, display: Display, device: Device | None = None
) -> Assembly:
    """Return the size, dimensions, mounting facts and price of an arrangement. See `parts_of` for the `device`."""
    outline, listed = arrangement.outline, parts_of(arrangement, device)
    prices = [part.price * part.quantity for part in listed if part.price is not None]
    lead_times = [part.lead_time_days for part in listed if part.lead_time_days is not None]
    needed = [part for part in listed if part.needs_price]
    return Assembly(
        known(arrangement.outside_diameter_m, "length", display),
        known(arrangement.length_m, "length", display),
        display.optional(arrangement.mass_kg, "mass"),
        [_copy(dimension) for dimension in _dimensions(arrangement, display)],
        {
            "construction": unit.family.construction,
            "lengths": {name: display.quantity(length, "length") for name, length in outline.lengths_m.items()},
            "letters": dict(outline.letters),
            "bolt_count": outline.bolt_count,
            "discs": unit.discs,
        },
        _installation(unit, arrangement, display),
        _price(sum(prices, Decimal(0)), currency) if all(part.price is not None for part in needed) else None,
        max(lead_times, default=None) if all(part.lead_time_days is not None for part in needed) else None,
    )


def parts(
    arrangement: Arrangement,
    device: Device,
    to_state: Callable[[records.Part], str],
    currency: str | None,
    display: Display,
) -> list[ReportedPart]:
    """Return the parts list. `to_state` gives the text that the order must state for a part."""
    number = arrangement.part_number
    listed = []
    for part in parts_of(arrangement, device):
        line = _part(part, to_state(part), currency, display)
        line["in_assembly"] = number is not None and part.part_number != number and not part.feeds_air
        listed.append(line)
    return listed


def spares(unit: Unit, currency: str | None, display: Display) -> list[ReportedPart]:
    """Return the parts inside a unit, where the catalog numbers them."""
    return [_part(part, "", currency, display) for part in unit.spares]


def _part(part: records.Part, options: str, currency: str | None, display: Display) -> ReportedPart:
    return {
        "name": part.name,
        "part_number": part.part_number,
        "quantity": part.quantity,
        "weight": display.optional(part.mass_kg, "mass"),
        "options": options,
        "source": part.source,
        "price": _price(part.price, currency),
        "lead_time_days": part.lead_time_days,
    }


def errata(arrangement: Arrangement) -> list[ReportedErratum]:
    """Return the errata that touch an arrangement."""
    return [erratum(entry) for entry in arrangement.errata]


def erratum(entry: records.Erratum) -> ReportedErratum:
    """Return an erratum as plain data."""
    return {
        "form": entry.form,
        "size": entry.size,
        "column": entry.column,
        "printed": entry.printed,
        "used": entry.used,
        "confidence": entry.confidence,
        "why": entry.why,
    }


def _price(amount: Decimal | None, currency: str | None) -> Price | None:
    return None if amount is None or currency is None else {"amount": f"{amount:f}", "currency": currency}


def _installation(unit: Unit, arrangement: Arrangement, display: Display) -> dict[str, Quantity | str]:
    family, facts = unit.family, dict[str, Quantity | str]()
    if arrangement.rotorseal:
        facts["rotorseal"] = arrangement.rotorseal
    if arrangement.bore_range_m:
        low, high = arrangement.bore_range_m
        if low:
            facts["bore_min"] = display.quantity(low, "length")
        facts["bore_max"] = display.quantity(high, "length")
    if family.parallel_alignment_m:
        facts["parallel_alignment"] = display.quantity(family.parallel_alignment_m, "length")
    if family.angular_alignment:
        length = display.unit["length"]
        facts["angular_alignment"] = {"value": family.angular_alignment, "unit": f"{length}/{length} of diameter"}
    facts["balance"] = arrangement.balance or "Only when ordered"
    return facts


@lru_cache(maxsize=2048)
def _dimensions(arrangement: Arrangement, display: Display) -> list[ReportedDimension]:
    """Return an arrangement's dimension table. It is slow to format, so it is cached: callers must copy its lines."""
    return [_dimension(dimension, display) for dimension in arrangement.dimensions]


def _copy(dimension: ReportedDimension) -> ReportedDimension:
    copy = dimension.copy()
    if value := dimension["value"]:
        copy["value"] = value.copy()
    return copy


def _dimension(dimension: records.Dimension, display: Display) -> ReportedDimension:
    length, inch, mm = dimension.length_m, None, None
    if length is not None:
        inches, tolerance = length / INCH, dimension.tolerance_m
        places = 3 if tolerance or abs(inches - round(inches, 2)) > 1e-6 else 2
        inch, mm = f"{inches:.{places}f}", f"{length / MM + 1e-9:.{places - 1}f}"  # ties round up
        if tolerance:
            plus, minus = tolerance
            inch += f" +{plus / INCH:.3f}/−{minus / INCH:.3f}"
            mm += f" +{plus / MM:.2f}/−{minus / MM:.2f}"
    return {
        "symbol": dimension.symbol,
        "description": dimension.description,
        "source": dimension.source,
        "value": display.optional(length, "length"),
        "inch": inch,
        "mm": mm,
        "text": dimension.text,
    }
